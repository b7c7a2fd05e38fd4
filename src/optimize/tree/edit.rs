//! Changing code in place.

use crate::source::Span;
use crate::typed::*;

impl Expr {
    /// Replaces the variables that this operation, apart from its operands, names.
    pub fn rename(&mut self, new_name: &mut impl FnMut(VarId) -> VarId) {
        use VectorOperation::{Gather, Load, Store};
        let mut rename = |id: &mut VarId| *id = new_name(*id);
        match &mut self.kind {
            ExprKind::Load(place)
            | ExprKind::Assign(place, _)
            | ExprKind::Io(Io::ReadArray(place) | Io::WriteArray { array: place, .. }) => {
                rename(&mut place.variable)
            }
            ExprKind::Call(_, arguments) => {
                for argument in arguments {
                    if let Argument::Array(array) = argument {
                        rename(&mut array.variable);
                    }
                }
            }
            ExprKind::Io(Io::ReadFile { name: FileName::Array(name), into }) => {
                [name, into].into_iter().for_each(rename)
            }
            ExprKind::Io(Io::ReadFile { into: array, .. } | Io::OpenInput(FileName::Array(array)))
            | ExprKind::Primitive(
                Primitive::Extent(array, _)
                | Primitive::Address(array)
                | Primitive::Vector(Load(array) | Gather(array) | Store(array), _),
                _,
            ) => rename(array),
            _ => {}
        }
    }

    /// Fit to be evaluated where the program would not have: a sum that is proven not to wrap might there.
    pub fn speculated(mut self) -> Expr {
        self.rewrite(&mut |part| {
            if let ExprKind::Primitive(Primitive::Exact(operator), operands) = &mut part.kind
                && matches!(operator, Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)
            {
                part.kind = ExprKind::Arithmetic(
                    *operator,
                    Box::new(operands[0].take()),
                    Box::new(operands[1].take()),
                );
            }
        });
        self
    }

    /// Drops the branches of `&&`, `||` and choices. The whole expression must be harmless to evaluate.
    pub fn flattened(mut self) -> Expr {
        self.rewrite(&mut |part| match &mut part.kind {
            ExprKind::Logical(Logical::And, left, right) => *part = left.take() & right.take(),
            ExprKind::Logical(Logical::Or, left, right) => *part = left.take() | right.take(),
            ExprKind::Conditional(condition, yes, no) => {
                *part = condition.take().select(yes.take(), no.take())
            }
            _ => {}
        });
        self.speculated()
    }
}

impl Loop {
    /// Marks this loop, and those inside it, as a fallback.
    pub fn left_as_written(mut self) -> Loop {
        replace_loops(&mut self.body, &mut |inner, span| {
            Some(vec![Stmt::looping(inner.clone().left_as_written()).at(span)])
        });
        self.hints.as_written = true;
        self
    }
}

/// Offers each statement, outer ones first, for replacement. What replaces one is not searched again.
pub fn replace_statements(block: &mut Block, replace: &mut impl FnMut(&mut Stmt) -> Option<Block>) {
    for mut statement in std::mem::take(block) {
        match replace(&mut statement) {
            Some(replacement) => block.extend(replacement),
            None => {
                statement.blocks_mut(&mut |inner| replace_statements(inner, replace));
                block.push(statement);
            }
        }
    }
}

/// The same for each loop that is no fallback.
pub fn replace_loops(block: &mut Block, replace: &mut impl FnMut(&mut Loop, Span) -> Option<Block>) {
    replace_statements(block, &mut |statement| match &mut statement.kind {
        StmtKind::Loop(repeated) if !repeated.hints.as_written => replace(repeated, statement.span),
        _ => None,
    });
}
