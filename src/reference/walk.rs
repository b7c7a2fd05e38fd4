//! Visits the parts of a model, to read or change them.

use super::model::{Action, Block, Expr, Extent, Initializer, Place, Program, VarId};

impl Expr {
    pub fn children(&mut self) -> Vec<&mut Expr> {
        match self {
            Expr::Int(_) | Expr::Float(_) => vec![],
            Expr::Load(place) => place.subscripts.iter_mut().collect(),
            Expr::Assign(place, value) => place.subscripts.iter_mut().chain([&mut **value]).collect(),
            Expr::Negate(operand) | Expr::Not(operand) | Expr::Convert(_, operand) => vec![operand],
            Expr::Binary(_, left, right) => vec![left, right],
            Expr::Choose(parts) => parts.iter_mut().collect(),
            Expr::Call(_, arguments) | Expr::Library(_, arguments) | Expr::Sequence(arguments) => {
                arguments.iter_mut().collect()
            }
        }
    }

    pub fn visit(&mut self, visitor: &mut dyn FnMut(&mut Expr)) {
        visitor(self);
        self.children().into_iter().for_each(|child| child.visit(visitor));
    }

    /// Whether evaluating it twice is the same as evaluating it once.
    pub fn is_repeatable(&self) -> bool {
        let mut repeatable = true;
        self.clone().visit(&mut |part| repeatable &= !matches!(part, Expr::Assign(..) | Expr::Call(..)));
        repeatable
    }
}

impl Initializer {
    pub fn each_value(&mut self, each: &mut dyn FnMut(&mut Expr)) {
        match self {
            Initializer::Value(value) => each(value),
            Initializer::List(items) => items.iter_mut().for_each(|item| item.each_value(each)),
        }
    }

    pub fn visit(&mut self, visitor: &mut dyn FnMut(&mut Expr)) {
        self.each_value(&mut |value| value.visit(visitor));
    }
}

impl Action {
    pub fn blocks(&mut self) -> Vec<&mut Block> {
        match self {
            Action::Block(body)
            | Action::While(_, body)
            | Action::For(_, body)
            | Action::ForEach(_, body)
            | Action::Repeat { body, .. } => vec![body],
            Action::Switch(_, arms) => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            Action::If(_, then, otherwise) => vec![then, otherwise],
            _ => vec![],
        }
    }

    fn expressions(&mut self) -> Vec<&mut Expr> {
        match self {
            Action::Eval(expr)
            | Action::Print(expr)
            | Action::If(expr, ..)
            | Action::While(expr, _)
            | Action::Switch(expr, _)
            | Action::Repeat { until: expr, .. } => {
                vec![expr]
            }
            Action::PrintArray(count, place) => [count].into_iter().chain(&mut place.subscripts).collect(),
            Action::Read(place, _) | Action::ReadArray(place, _) => place.subscripts.iter_mut().collect(),
            Action::For(header, _) => header.iter_mut().collect(),
            Action::ForEach(assignments, _) => assignments.iter_mut().collect(),
            Action::Copy(target, source) => {
                target.subscripts.iter_mut().chain(&mut source.subscripts).collect()
            }
            Action::Return(value) => value.iter_mut().collect(),
            Action::Block(_) | Action::Break | Action::Continue | Action::Exit => vec![],
        }
    }
}

impl Block {
    /// Visits this block, then those inside it.
    pub fn visit_blocks(&mut self, visitor: &mut dyn FnMut(&mut Block)) {
        visitor(self);
        for statement in &mut self.statements {
            statement.action.blocks().into_iter().for_each(|block| block.visit_blocks(visitor));
        }
    }

    pub fn visit_expressions(&mut self, visitor: &mut dyn FnMut(&mut Expr)) {
        self.visit_blocks(&mut |block| {
            for statement in &mut block.statements {
                statement.action.expressions().into_iter().for_each(|expr| expr.visit(visitor));
            }
        });
    }

    pub fn visit_places(&mut self, visitor: &mut dyn FnMut(&mut Place)) {
        self.visit_expressions(&mut |expr| {
            if let Expr::Load(place) | Expr::Assign(place, _) = expr {
                visitor(place);
            }
        });
        self.visit_blocks(&mut |block| {
            for statement in &mut block.statements {
                match &mut statement.action {
                    Action::Read(place, _) | Action::ReadArray(place, _) | Action::PrintArray(_, place) => {
                        visitor(place)
                    }
                    Action::Copy(target, source) => [target, source].into_iter().for_each(&mut *visitor),
                    _ => {}
                }
            }
        });
    }
}

impl Program {
    /// Drops the functions that `main` cannot reach and the variables that nothing names.
    pub fn prune(&mut self) {
        let mut called = vec![false; self.functions.len()];
        let mut named = vec![false; self.variables.len()];
        called[self.main()] = true;
        for &function in self.defined.iter().rev() {
            if called[function] {
                let body = &mut self.functions[function].body;
                body.visit_places(&mut |place| named[place.variable] = true);
                body.visit_expressions(&mut |expr| {
                    if let Expr::Call(callee, _) = expr {
                        called[*callee] = true;
                    }
                });
                // An initial value names only what was declared before it.
                let mut locals: Vec<VarId> = vec![];
                body.visit_blocks(&mut |block| locals.extend(&block.locals));
                for local in locals.into_iter().rev() {
                    if let (true, Some(initial)) = (named[local], &mut self.variables[local].initial) {
                        initial.visit(&mut |expr| match expr {
                            Expr::Load(place) => named[place.variable] = true,
                            Expr::Call(callee, _) => called[*callee] = true,
                            _ => {}
                        });
                    }
                }
            }
        }
        for (id, variable) in self.variables.iter().enumerate() {
            for extent in &variable.extents {
                if let Extent::Of(size) = *extent {
                    named[size] |= named[id];
                }
            }
        }
        let is_named = |variable: &VarId| named[*variable];
        self.defined.retain(|&function| called[function]);
        self.globals.retain(is_named);
        for function in &mut self.functions {
            function.body.visit_blocks(&mut |block| block.locals.retain(is_named));
        }
    }
}
