//! The normal form of branches and loops.
//!
//! ```text
//! if (a) { if (b) s; }                     becomes    if (a && b) s;
//! if (a) return 0; if (b) return 0;                   if (a || b) return 0;
//! if (a) x = y; else x = z;                           x = a ? y : z;
//! while (1) { if (a) break; s; }                      while (!a) s;
//! while (i < n / 2) s;                                bound = n / 2; while (i < bound) s;
//! ```
//!
//! A side that leaves comes first and has no `else`, and no loop has a `continue` or a separate step. Legal
//! because every path still evaluates the same things in the same order.

use crate::optimize::context::Context;
use crate::optimize::tree::{Jump, always_leaves, declares, same_statement, without_jumps};
use crate::source::Span;
use crate::typed::*;

/// No rule builds a larger expression, so that length never becomes depth.
const LARGEST_EXPRESSION: usize = 300;
/// Each `continue` that goes nests the rest of its round once more.
const LARGEST_RESTRUCTURED_LOOP: usize = 1500;

pub fn run(context: &mut Context<'_>, block: &mut Block) {
    for mut statement in std::mem::take(block) {
        if always_leaves(block) {
            break;
        }
        statement.blocks_mut(&mut |inner| run(context, inner));
        match statement.kind {
            StmtKind::If { mut arms, otherwise } if arms.len() == 1 => {
                let Arm { condition, body } = arms.remove(0);
                If { condition, yes: body, no: otherwise, span: statement.span }.normalize(block);
            }
            StmtKind::Loop(repeated) => repeat(context, *repeated, statement.span, block),
            StmtKind::Block(inner) => block.extend(Stmt::scoped(inner)),
            _ => block.push(statement),
        }
    }
}

struct If {
    condition: Expr,
    yes: Block,
    no: Block,
    span: Span,
}

impl If {
    fn normalize(mut self, out: &mut Block) {
        if let Some(truth) = self.condition.constant() {
            return out.extend(Stmt::scoped(if truth != 0 { self.yes } else { self.no }));
        }
        let mut after = self.take_common_end();
        if self.yes.is_empty() && self.no.is_empty() {
            out.push(Stmt::eval(self.condition));
            return out.append(&mut after);
        }
        let else_comes_first = self.yes.is_empty() || (always_leaves(&self.no) && !always_leaves(&self.yes));
        if else_comes_first && !self.condition.is_likely() {
            std::mem::swap(&mut self.yes, &mut self.no);
            self.condition = !self.condition;
        }
        if always_leaves(&self.yes) {
            after.splice(..0, Stmt::scoped(std::mem::take(&mut self.no)));
        }
        self.absorb_inner_test();
        self.absorb_earlier_exit(out);
        out.push(
            self.as_choice().unwrap_or_else(|| Stmt::branch(self.condition, self.yes, self.no).at(self.span)),
        );
        out.append(&mut after);
    }

    fn take_common_end(&mut self) -> Block {
        let pairs = self.yes.iter().rev().zip(self.no.iter().rev());
        let common = pairs.take_while(|(yes, no)| same_statement(yes, no)).count();
        self.no.truncate(self.no.len() - common);
        self.yes.split_off(self.yes.len() - common)
    }

    fn can_join(&self, other: &Expr) -> bool {
        !self.condition.is_likely()
            && !other.is_likely()
            && self.condition.size() + other.size() <= LARGEST_EXPRESSION
    }

    fn absorb_inner_test(&mut self) {
        if let [only] = &self.yes[..]
            && let Some(inner) = only
                .as_branch()
                .filter(|inner| same_block(inner.no, &self.no) && self.can_join(inner.condition))
        {
            let span = self.condition.span;
            (self.condition, self.yes) =
                (self.condition.take().and_then(inner.condition.clone()).at(span), inner.yes.clone());
        } else if let [only] = &self.no[..]
            && let Some(inner) = only
                .as_branch()
                .filter(|inner| same_block(inner.yes, &self.yes) && self.can_join(inner.condition))
        {
            let span = self.condition.span;
            (self.condition, self.no) =
                (self.condition.take().or_else(inner.condition.clone()).at(span), inner.no.clone());
        }
    }

    fn absorb_earlier_exit(&mut self, out: &mut Block) {
        if let Some(earlier) = out.last().and_then(Stmt::as_branch)
            && earlier.no.is_empty()
            && always_leaves(earlier.yes)
            && same_block(earlier.yes, &self.yes)
            && self.can_join(earlier.condition)
        {
            self.span = earlier.condition.span;
            self.condition = earlier.condition.clone().or_else(self.condition.take()).at(self.span);
            out.pop();
        }
    }

    fn as_choice(&self) -> Option<Stmt> {
        let [only] = &self.yes[..] else { return None };
        let (target, yes) = only.scalar_assignment()?;
        let no = match &self.no[..] {
            [] => target.get(),
            [other] => other.scalar_assignment().filter(|(other, _)| *other == target)?.1.clone(),
            _ => return None,
        };
        let choice = self.condition.clone().choose(yes.clone(), no).at(self.condition.span);
        (!choice.has_effects() && choice.size() <= LARGEST_EXPRESSION)
            .then(|| target.set(choice).at(self.span))
    }
}

fn same_block(first: &Block, second: &Block) -> bool {
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| same_statement(a, b))
}

fn repeat(context: &mut Context<'_>, mut repeated: Loop, span: Span, out: &mut Block) {
    if repeated.condition.constant() == Some(0) {
        return;
    }
    if Jump::Continue.leaves(&repeated.body) && repeated.size() <= LARGEST_RESTRUCTURED_LOOP {
        let skipped = context.temporary("skipped", Type::Bool);
        repeated.body = without_jumps(repeated.body, Jump::Continue, skipped);
    }
    if !Jump::Continue.leaves(&repeated.body) {
        repeated.body.append(&mut repeated.step);
    }
    if let Some(exit) = repeated.body.first().and_then(Stmt::as_branch)
        && matches!((&exit.yes[..], &exit.no[..]), ([Stmt { kind: StmtKind::Break, .. }], []))
        && repeated.condition.size() <= LARGEST_EXPRESSION
    {
        repeated.condition = repeated.condition.and_then(!exit.condition.clone());
        repeated.body.remove(0);
    }
    // A loop that is always left is no loop.
    if always_leaves(&repeated.body)
        && matches!(repeated.body.last(), Some(Stmt { kind: StmtKind::Break, .. }))
        && !declares(&repeated.body)
    {
        let once = &repeated.body[..repeated.body.len() - 1];
        if !Jump::Break.leaves(once) && !Jump::Continue.leaves(once) {
            return out.push(Stmt::when(repeated.condition, once.to_vec()).at(span));
        }
    }
    hoist_bound(context, &mut repeated, out);
    out.push(Stmt::looping(repeated).at(span));
}

/// The condition's first comparison is made at least once, so a side that cannot change may be evaluated first.
fn hoist_bound(context: &mut Context<'_>, repeated: &mut Loop, out: &mut Block) {
    let mut first = &repeated.condition;
    while let ExprKind::Logical(_, left, _) = &first.kind {
        first = left;
    }
    let Some((_, left, right)) = first.comparison() else { return };
    let is_opaque = |part: &Expr| {
        part.element().is_some()
            || part.division().is_some()
            || matches!(part.kind, ExprKind::Primitive(Primitive::Min | Primitive::Max, _))
    };
    let Some((bound, _)) = [(left, right), (right, left)]
        .into_iter()
        .find(|(bound, other)| bound.any(is_opaque) && other.is_silent())
    else {
        return;
    };
    let written = context.effects.footprint(repeated).writes;
    if !bound.any(|part| {
        part.place().is_some_and(|place| context.aliases.any_may_overlap(&written, place.variable))
    }) {
        let bound = bound.clone();
        let held = context.bind("bound", bound.clone(), out);
        repeated.rewrite(&mut |expr| {
            if expr.same_as(&bound) {
                *expr = held.get();
            }
        });
    }
}
