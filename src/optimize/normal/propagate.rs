//! Carries constants and copies forward to their uses, reuses loaded values, and folds each expression.
//!
//! ```text
//! n = 8; m = k; t = a[m];           n = 8; m = k; t = a[k];
//! x = a[m] * (n + 1);       becomes x = t * 9;
//! ```
//!
//! Legal because a definition is used only where it holds on every path, and a load or division that has passed
//! its check once would pass it again.

use super::definitions::Definitions;
use super::fold::Folder;
use crate::optimize::context::Context;
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::always_leaves;
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>, code: &mut Block) {
    let definitions = Definitions::new(context.aliases.clone());
    let mut propagator = Propagator { context, definitions, written: Vec::new(), remainders: Vec::new() };
    propagator.block(code);
    for span in propagator.remainders {
        context.done_by(Transformation::FindRemainders, span, "computed this as a remainder");
    }
}

struct Propagator<'a, 'p> {
    context: &'a Context<'p>,
    definitions: Definitions,
    /// Every write so far, in order.
    written: Vec<VarId>,
    remainders: Vec<Span>,
}

impl Propagator<'_, '_> {
    fn block(&mut self, block: &mut Block) {
        block.iter_mut().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &mut Stmt) {
        if let Some((condition, sides)) = statement.as_branch_mut() {
            self.expression(condition);
            return self.branch(condition.constant(), sides);
        }
        match &mut statement.kind {
            StmtKind::Block(block) => self.block(block),
            StmtKind::Loop(repeated) => self.repeat(repeated),
            StmtKind::Declare { variable, sizes } => {
                sizes.iter_mut().for_each(|size| self.expression(size));
                let (id, ty) = (*variable, self.context.variable(*variable).ty);
                self.write(id, (!self.context.variable(id).is_array()).then(|| Expr::zero(ty)).as_ref());
            }
            StmtKind::Return(Some(value)) => self.expression(value),
            StmtKind::Eval(expr) => self.effect(expr),
            _ => {}
        }
    }

    fn effect(&mut self, expr: &mut Expr) {
        self.expression(expr);
        match &expr.kind {
            ExprKind::Assign(place, value) if !value.is_call() => {
                self.write(place.variable, Some(value.as_ref()).filter(|_| place.subscripts.is_empty()));
            }
            _ => self.forget_writes(expr),
        }
    }

    fn branch(&mut self, known: Option<i64>, [yes, no]: [&mut Block; 2]) {
        if let Some(truth) = known {
            return self.block(if truth != 0 { yes } else { no });
        }
        let (before, first_write) = (self.definitions.written.clone(), self.written.len());
        self.block(yes);
        let after_yes = std::mem::replace(&mut self.definitions.written, before);
        self.block(no);
        if always_leaves(no) {
            self.definitions.written = after_yes;
        } else if !always_leaves(yes) {
            self.definitions.merge(&after_yes, self.written[first_write..].iter().copied());
        }
    }

    /// All that the loop writes is unknown at the start of its condition and its step, and after it.
    fn repeat(&mut self, repeated: &mut Loop) {
        self.forget_writes(repeated);
        let at_start = self.definitions.written.clone();
        self.expression(&mut repeated.condition);
        for part in [&mut repeated.body, &mut repeated.step] {
            self.block(part);
            self.definitions.written = at_start.clone();
        }
    }

    fn forget_writes(&mut self, code: &impl Walk) {
        self.context.effects.footprint(code).writes.into_iter().for_each(|id| self.write(id, None));
    }

    fn write(&mut self, id: VarId, value: Option<&Expr>) {
        self.written.push(id);
        match value {
            Some(value) => self.definitions.define(id, value),
            None => self.definitions.forget(id),
        }
    }

    fn expression(&mut self, whole: &mut Expr) {
        let remainders =
            self.context.is_enabled(Transformation::FindRemainders).then_some(&mut self.remainders);
        let (definitions, context) = (&self.definitions, self.context);
        let mut folder = Folder { definitions, remainders };
        whole.rewrite(&mut |expr| {
            folder.fold(expr);
            let copied =
                expr.variable().and_then(|id| definitions.of(id)).filter(|value| value.is_atom()).cloned();
            if let Some(known) =
                copied.or_else(|| definitions.holder(expr).map(|id| context.scalar(id).get()))
            {
                *expr = known.at(expr.span);
            }
        });
    }
}
