//! Peels the first round off a loop whose inner loop can run in no other.
//!
//! ```text
//! while (i < n) { while (j < m) a; b; }      becomes      if (i < n) { while (j < m) a; b; while (i < n) b; }
//! ```
//!
//! Legal because the inner loop ends only when its condition is false, and nothing else in the outer loop changes
//! what that condition reads.

use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_LOOP;
use crate::optimize::tree::Jump;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, outer, span| {
        if outer.size() > LARGEST_LOOP
            || [Jump::Break, Jump::Continue].iter().any(|jump| jump.leaves(&outer.body))
        {
            return None;
        }
        let later_rounds =
            (0..outer.body.len()).find_map(|position| without_spent_loop(context, outer, position))?;
        context
            .done(span, "ran the first round of this loop apart, since its inner loop can run in no other");
        let first_round = [Stmt::scoped(outer.body.clone()), outer.step.clone()].concat();
        Some(vec![Stmt::when(
            outer.condition.clone(),
            [first_round, vec![Stmt::looping(later_rounds).at(span)]].concat(),
        )])
    });
}

fn without_spent_loop(context: &Context<'_>, outer: &Loop, position: usize) -> Option<Loop> {
    let inner = outer.body[position]
        .as_loop()
        .filter(|inner| inner.condition.is_total() && !Jump::Break.leaves(&inner.body))?;
    let mut rest = outer.clone();
    rest.body.remove(position);
    inner.condition.is_fixed(&context.effects.footprint(&rest).writes).then_some(rest)
}
