//! Runs many rounds of a loop at once, one in each lane of a vector.
//!
//! ```text
//! while (i < n) {                        while (rounds remain) {
//!     if (a[i] == key) return i;             events = a[i .. i+16] == key;            // the trial
//!     b[i] = a[i] / d;                       quotients = a[i .. i+16] / d;
//!     i = i + 1;                             done = the lanes before the first event;
//! }                                          b[i .. i+done] = quotients; i = i + done; // the commit
//!                                            if (done < 16) run some rounds as written;
//!                                        }
//! ```
//!
//! A block of rounds is first *tried*, with no effect. Whatever a lane cannot do there is an *event*: leaving the
//! loop, printing, failing a check, or touching what another lane stores. Only the lanes before the first event
//! are then *committed*, and the loop as written takes over for a while. Legal because those lanes computed just
//! what their rounds would have, and everything else happens in the loop as written, in order.
//!
//! Inner loops run in all lanes together until the last lane has left. Loops that LLVM vectorises well by itself
//! are left to it.

mod ahead;
mod assemble;
mod commit;
mod division;
mod events;
mod expressions;
mod lanes;
mod memory;
mod neighbour;
mod nested;
mod plan;
mod records;
mod scalars;
mod scans;
mod widen;

use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::piecemeal::stored_piecemeal;
use crate::optimize::analysis::usage::ReadCounts;
use crate::optimize::context::Context;
use crate::optimize::cost::{Target, VectorLoop, growth};
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::replace_loops;
use crate::source::Span;
use crate::typed::*;
use assemble::Vectorized;
use plan::Plan;

/// Why a loop stays as it is, to follow "did not vectorise this loop:". Empty if that is not worth saying.
type Obstacle = &'static str;

pub fn run(context: &mut Context<'_>) {
    if context.target == Target::Scalar {
        return;
    }
    let piecemeal = stored_piecemeal(context.program, &context.effects, &context.aliases);
    context.each_function(|context, body| {
        let reads = ReadCounts::of(body.as_slice());
        replace_loops(body, &mut |repeated, span| {
            repeated.hints.stays_scalar =
                repeated.is_innermost() && context.cost().would_stall(repeated, &piecemeal);
            if repeated.hints.stays_scalar {
                context.missed(
                    span,
                    "did not vectorise this loop: it is short, and its elements are used one by one elsewhere",
                );
                return None;
            }
            vectorize(context, repeated, span, &reads)
        });
    });
}

fn vectorize(context: &mut Context<'_>, repeated: &Loop, span: Span, reads: &ReadCounts) -> Option<Block> {
    if repeated.size() > growth::LARGEST_LOOP
        || repeated.any(|expr| expr.callee().is_some() && repeated.is_innermost())
    {
        return None;
    }
    let whole = first_plan(context, repeated, reads);
    let has_scans = whole.as_ref().is_ok_and(|plan| !plan.scans.is_empty());
    let whole = whole.and_then(|plan| attempt(context, repeated, span, &plan));
    let outcome = whole.or_else(|obstacle| {
        let other = match (repeated.is_innermost(), has_scans) {
            (false, _) => ahead::plan(context, repeated, reads),
            // A value that seldom changes costs less as an event.
            (true, true) => Plan::whole(context, repeated, reads, false),
            (true, false) => Err(obstacle),
        };
        other.and_then(|plan| attempt(context, repeated, span, &plan)).map_err(|_| obstacle)
    });
    match outcome {
        Err(obstacle) if !obstacle.is_empty() && repeated.is_innermost() => {
            context.missed(span, format!("did not vectorise this loop: {obstacle}"))
        }
        _ => {}
    }
    outcome.ok()
}

fn first_plan(context: &mut Context<'_>, repeated: &Loop, reads: &ReadCounts) -> Result<Plan, Obstacle> {
    let can_scan = context.is_enabled(Transformation::ScanRecurrences) && repeated.is_innermost();
    let plan = Plan::whole(context, repeated, reads, can_scan)?;
    if plan.scans.is_empty() || context.target.has_masks() {
        return Ok(plan);
    }
    // With no masks to keep a best-so-far in lanes, it looks like a scan, but costs less as an event.
    Ok(Plan::whole(context, repeated, reads, false).unwrap_or(plan))
}

fn attempt(context: &mut Context<'_>, repeated: &Loop, span: Span, plan: &Plan) -> Result<Block, Obstacle> {
    let vectorized = assemble::block_loop(context, plan, repeated)?;
    let (induction, cost) = (Induction::of(repeated, &context.effects), context.cost());
    if vectorized.needs.iter().any(|&need| !context.is_enabled(need)) {
        return Err("");
    }
    if vectorized.needs.is_empty()
        && !vectorized.is_irregular
        && !cost.is_too_short_for_llvm(repeated, &induction)
    {
        return Err("");
    }
    if !cost.has_sign_of_length(repeated, &induction)
        || !(plan.scans.is_empty() || cost.repays_scan(repeated, &induction))
    {
        return Err("it is likely to have too few rounds");
    }
    if plan.starts_eventful && repeated.is_innermost() && !cost.repays_looking_ahead(repeated, &induction) {
        return Err("it ends too soon to repay a test of many rounds");
    }
    let (Vectorized { setup, block, finish, .. }, tail) =
        (&vectorized, plan.tail.as_deref().unwrap_or_default());
    if !cost.is_vector_faster(
        repeated,
        &induction,
        VectorLoop { setup, block, finish, tail, scans: plan.scans.len() },
    ) {
        return Err("vector instructions would be no faster on this CPU");
    }
    let lanes = context.target.lanes();
    let nest = if repeated.is_innermost() { "" } else { ", with the loops inside it" };
    context.done(span, format!("vectorised this loop{nest}: each instruction handles {lanes} rounds"));
    for &need in &vectorized.needs {
        context.done_by(need, span, explanation(need));
    }
    Ok(assemble::with_fallback(context, plan, vectorized, repeated, span))
}

fn explanation(need: Transformation) -> &'static str {
    match need {
        Transformation::LookAhead => "tested many rounds of this search at a time",
        Transformation::HoistElements => {
            "kept an element in a register while nothing else in this loop touches it"
        }
        Transformation::ScanRecurrences => {
            "worked out for many rounds at once what each hands on to the next"
        }
        Transformation::DivideByDoubles => "divided through doubles, so that this loop can be vectorised",
        Transformation::OrderDependences => {
            "tested how far this loop's loads are from its stores, so that it can be vectorised"
        }
        _ => "ran both sides of each `if` in this loop, each for its own lanes",
    }
}
