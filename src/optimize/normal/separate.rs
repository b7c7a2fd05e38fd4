//! Gives each effect a statement of its own: the form that every other transformation works on.
//!
//! Afterwards an assignment, a call, input or output is a whole statement, or a call or input is the whole
//! right side of an assignment to a scalar. All other expressions only read, though they may fault. Each `if`
//! has one arm, and only arrays are declared in inner blocks.
//!
//! Legal because everything is still evaluated in order: an operand that stands before an effect is first
//! saved in a temporary, and a subscript that does is first checked.

use std::collections::HashSet;

use crate::optimize::context::Context;
use crate::optimize::tree::all;
use crate::typed::*;

/// A longer chain of `else if` is cut into pieces, so that its length does not become depth.
const LONGEST_CHAIN: usize = 128;

pub fn run(context: &mut Context<'_>) {
    // Loops are tested against an array's length whether or not their subscripts are checked.
    for extent in context.program.variables.iter_mut().flat_map(|variable| &mut variable.extents) {
        if *extent == Extent::Unknown {
            *extent = Extent::Runtime;
        }
    }
    context.each_function(separate);
}

fn separate(context: &mut Context<'_>, body: &mut Block) {
    let parameters = &context.program.functions[context.function.0].parameters;
    let names = parameters
        .iter()
        .chain(body.iter().filter_map(declared))
        .map(|&id| context.variable(id).name.clone())
        .collect();
    let mut separator = Separator { context, names, hoisted: Vec::new() };
    let mut out = Vec::new();
    for statement in std::mem::take(body) {
        match statement.kind {
            StmtKind::Declare { ref sizes, .. } if sizes.is_empty() => out.push(statement),
            _ => separator.statement(statement, &mut out),
        }
    }
    *body = separator.hoisted;
    body.append(&mut out);
}

fn declared(statement: &Stmt) -> Option<&VarId> {
    match &statement.kind {
        StmtKind::Declare { variable, .. } => Some(variable),
        _ => None,
    }
}

fn expressions(argument: &Argument) -> Vec<&Expr> {
    match argument {
        Argument::Value(value) => vec![value],
        Argument::Array(array) => array.subscripts.iter().map(|subscript| &subscript.index).collect(),
    }
}

struct Separator<'a, 'p> {
    context: &'a mut Context<'p>,
    /// The names in the function's outermost scope.
    names: HashSet<String>,
    hoisted: Block,
}

impl Separator<'_, '_> {
    fn block(&mut self, block: Block) -> Block {
        let mut out = Vec::new();
        block.into_iter().for_each(|statement| self.statement(statement, &mut out));
        out
    }

    fn statement(&mut self, Stmt { kind, span }: Stmt, out: &mut Block) {
        let kind = match kind {
            StmtKind::Declare { variable, .. } if !self.context.variable(variable).is_array() => {
                // A debugger would confuse two variables of one name in one scope.
                if self.names.insert(self.context.variable(variable).name.clone()) {
                    self.hoisted.push(Stmt { kind, span });
                } else {
                    self.context.program.variables[variable.0].storage = Storage::Temporary;
                }
                let scalar = self.context.scalar(variable);
                scalar.set(Expr::zero(scalar.ty)).kind
            }
            StmtKind::Eval(expr) => return self.effect(expr, out),
            StmtKind::Block(block) => match self.block(block) {
                block if block.iter().any(|inner| inner.kind.is_declaration()) => StmtKind::Block(block),
                block => return out.extend(block),
            },
            StmtKind::Declare { variable, sizes } => {
                StmtKind::Declare { variable, sizes: self.sizes(variable, sizes, out) }
            }
            StmtKind::If { arms, otherwise } => return self.chain(arms, otherwise, out),
            StmtKind::Loop(repeated) => StmtKind::Loop(Box::new(self.repeated(*repeated))),
            StmtKind::Return(Some(value)) => StmtKind::Return(Some(self.value(value, out))),
            kind => kind,
        };
        out.push(Stmt { kind, span });
    }

    fn chain(&mut self, arms: Vec<Arm>, otherwise: Block, out: &mut Block) {
        if arms.len() <= LONGEST_CHAIN {
            let otherwise = self.block(otherwise);
            return out.extend(self.nest(arms, otherwise));
        }
        let undecided = self.context.bind("undecided", Expr::boolean(true), out);
        for piece in arms.chunks(LONGEST_CHAIN) {
            let nested = self.nest(piece.to_vec(), vec![undecided.set(Expr::boolean(true))]);
            out.push(Stmt::when(
                undecided.get(),
                [vec![undecided.set(Expr::boolean(false))], nested].concat(),
            ));
        }
        out.push(Stmt::when(undecided.get(), self.block(otherwise)));
    }

    fn nest(&mut self, arms: Vec<Arm>, otherwise: Block) -> Block {
        arms.into_iter().rfold(otherwise, |otherwise, arm| {
            let mut nested = Vec::new();
            let condition = self.value(arm.condition, &mut nested);
            nested.push(Stmt::branch(condition, self.block(arm.body), otherwise));
            nested
        })
    }

    /// Each size is checked before the next is evaluated. A declaration that is sure to fault does that here.
    fn sizes(&mut self, variable: VarId, sizes: Vec<Expr>, out: &mut Block) -> Vec<Expr> {
        if !sizes.iter().any(Expr::has_effects) {
            return sizes;
        }
        let array = self.context.variable(variable);
        let fixed = array.extents.iter().filter_map(|extent| extent.fixed()).map(u64::from);
        let most = STACK_BYTES / fixed.fold(array.ty.bytes(), u64::saturating_mul);
        let (count, mut saved, mut product) = (sizes.len(), Vec::new(), Expr::long(1));
        for size in sizes {
            if !saved.is_empty() {
                let is_wrong = product.clone().below(Expr::long(1))
                    | Expr::long(most.cast_signed()).below(product.clone());
                let sizes =
                    saved.iter().cloned().chain(std::iter::repeat(Expr::int(1))).take(count).collect();
                out.push(Stmt::when(is_wrong, vec![Stmt::made(StmtKind::Declare { variable, sizes })]));
            }
            let size = self.value(size, out);
            let size = self.context.bind("size", size, out).get();
            product = product * size.clone().to(Type::Long);
            saved.push(size);
        }
        saved
    }

    /// The condition keeps its operands up to the first with an effect; the others move into the body.
    fn repeated(&mut self, repeated: Loop) -> Loop {
        let mut kept = repeated.condition.conjuncts();
        let moved = kept.split_off(kept.iter().position(Expr::has_effects).unwrap_or(kept.len()));
        let mut body = Vec::new();
        for conjunct in moved {
            let holds = self.value(conjunct, &mut body);
            body.push(Stmt::break_if(!holds));
        }
        body.extend(self.block(repeated.body));
        Loop { condition: all(kept), body, step: self.block(repeated.step), hints: repeated.hints }
    }

    /// For an expression whose value is not used.
    fn effect(&mut self, mut expr: Expr, out: &mut Block) {
        match expr.kind {
            ExprKind::Sequence(steps) => return steps.into_iter().for_each(|step| self.effect(step, out)),
            ExprKind::Conditional(condition, yes, no) => {
                let condition = self.value(*condition, out);
                let [yes, no] = [yes, no].map(|arm| self.block(vec![Stmt::eval(*arm)]));
                return out.push(Stmt::branch(condition, yes, no));
            }
            ExprKind::Assign(ref place, ref mut value) if place.subscripts.is_empty() && value.is_call() => {
                self.operands(value, out);
            }
            ExprKind::Assign(ref mut place, ref mut value) => {
                self.subscripts(place, &[value], out);
                **value = self.value(value.take(), out);
            }
            ExprKind::Call(..) | ExprKind::Io(_) => self.operands(&mut expr, out),
            _ => expr = self.value(expr, out),
        }
        if !expr.is_silent() {
            out.push(Stmt::eval(expr));
        }
    }

    /// Moves the effects to `out`, and gives an expression that reads the value after them.
    fn value(&mut self, mut expr: Expr, out: &mut Block) -> Expr {
        if !expr.has_effects() {
            return expr;
        }
        let (ty, span) = (expr.ty, expr.span);
        match expr.kind {
            ExprKind::Call(..) | ExprKind::Io(_) => {
                self.operands(&mut expr, out);
                let result = self.context.temporary("result", ty);
                out.push(result.set(expr).at(span));
                result.get()
            }
            ExprKind::Assign(mut place, value) => {
                let saved = self.context.temporary("assigned", ty);
                let saving = Expr::made(ExprKind::Assign(Place::whole(saved.id), value), ty);
                self.subscripts(&mut place, &[&saving], out);
                self.effect(saving, out);
                out.push(place.store(saved.get()).at(span));
                saved.get()
            }
            ExprKind::Sequence(mut steps) => {
                let last = steps.pop().unwrap_or(Expr::zero(ty));
                steps.into_iter().for_each(|step| self.effect(step, out));
                self.value(last, out)
            }
            ExprKind::Logical(Logical::And, left, right) => {
                self.choice(*left, [*right, Expr::boolean(false)], out)
            }
            ExprKind::Logical(Logical::Or, left, right) => {
                self.choice(*left, [Expr::boolean(true), *right], out)
            }
            ExprKind::Conditional(condition, yes, no) => self.choice(*condition, [*yes, *no], out),
            ExprKind::Load(ref mut place) => {
                self.subscripts(place, &[], out);
                expr
            }
            _ => {
                self.operands(&mut expr, out);
                expr
            }
        }
    }

    fn choice(&mut self, condition: Expr, arms: [Expr; 2], out: &mut Block) -> Expr {
        let chosen = self.context.temporary("chosen", arms[0].ty);
        let condition = self.value(condition, out);
        let [yes, no] = arms.map(|arm| self.block(vec![chosen.set(arm)]));
        out.push(Stmt::branch(condition, yes, no));
        chosen.get()
    }

    fn operands(&mut self, expr: &mut Expr, out: &mut Block) {
        match &mut expr.kind {
            ExprKind::Call(_, arguments) => self.arguments(arguments, out),
            ExprKind::Io(Io::ReadArray(array)) => self.subscripts(array, &[], out),
            ExprKind::Io(Io::WriteArray { count, array }) => {
                **count = self.value(count.take(), out);
                self.protect(count, array.subscripts.iter().map(|subscript| &subscript.index), out);
                self.subscripts(array, &[], out);
            }
            _ => {
                let mut operands = Vec::new();
                expr.operands_mut(&mut |operand| operands.push(operand));
                let mut rest = operands.as_mut_slice();
                while let Some((operand, later)) = rest.split_first_mut() {
                    **operand = self.value(operand.take(), out);
                    self.protect(operand, later.iter().map(|each| &**each), out);
                    rest = later;
                }
            }
        }
    }

    fn arguments(&mut self, arguments: &mut [Argument], out: &mut Block) {
        let last_effect =
            arguments.iter().rposition(|argument| expressions(argument).into_iter().any(Expr::has_effects));
        let mut rest = &mut arguments[..last_effect.map_or(0, |last| last + 1)];
        while let Some((argument, later)) = rest.split_first_mut() {
            let following: Vec<_> = later.iter().flat_map(expressions).collect();
            match argument {
                Argument::Array(array) => self.subscripts(array, &following, out),
                Argument::Value(value) => {
                    *value = self.value(value.take(), out);
                    self.protect(value, following.into_iter(), out);
                }
            }
            rest = later;
        }
    }

    /// `following` is what will be evaluated between finding the place and using it.
    fn subscripts(&mut self, place: &mut Place, following: &[&Expr], out: &mut Block) {
        for dimension in 0..place.subscripts.len() {
            let mut index = self.value(place.subscripts[dimension].index.take(), out);
            let later = place.subscripts[dimension + 1..].iter().map(|subscript| &subscript.index);
            let effects_follow = self.protect(&mut index, later.chain(following.iter().copied()), out);
            place.subscripts[dimension].index = index;
            if effects_follow && place.subscripts[dimension].is_checked() {
                out.push(self.probe(place, dimension));
                place.subscripts[dimension].take_as_checked();
            }
        }
    }

    /// Every dimension has an element 0, so this load checks the one subscript alone.
    fn probe(&self, place: &Place, dimension: usize) -> Stmt {
        let array = self.context.variable(place.variable);
        let mut subscripts =
            vec![Subscript { index: Expr::int(0), check: Check::Proven }; array.extents.len()];
        subscripts[dimension] = place.subscripts[dimension].clone();
        Stmt::eval(Place { subscripts, ..*place }.load(array.ty)).at(place.span)
    }

    /// Saves `operand` if the effects of `later` could change it or overtake its fault. True if there are any.
    fn protect<'e>(
        &mut self,
        operand: &mut Expr,
        later: impl Iterator<Item = &'e Expr>,
        out: &mut Block,
    ) -> bool {
        let effectful: Vec<_> = later.filter(|expr| expr.has_effects()).collect();
        let overwritten = |id: VarId| {
            effectful.iter().any(|expr| self.context.effects.footprint(*expr).writes.contains(&id))
        };
        if !effectful.is_empty()
            && (!operand.is_total() || operand.any(|part| part.variable().is_some_and(overwritten)))
        {
            *operand = self.context.bind("saved", operand.take(), out).get();
        }
        !effectful.is_empty()
    }
}
