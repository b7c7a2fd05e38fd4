//! Runs a search in blocks: one vector test says whether anything happens in the next rounds.
//!
//! Most rounds of a search are *quiet*: they neither leave the loop nor find a new best. A block is first tried
//! on copies of the variables, without its stores and without branches. If it is quiet it then runs without its
//! tests, which often leaves nothing to do; if not, it runs round by round.
//!
//! Legal because the trial has no effect, cannot fault, and up to the first round that is not quiet computes
//! what the loop would: no load in it follows a store to the same element.

use std::collections::HashMap;

use super::fast::{Site, each_fast_loop};
use crate::optimize::analysis::motion::Motion;
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::optimize::query::always_leaves;
use crate::typed::*;

const BLOCK: i64 = 32;

enum Step<'a> {
    /// An assignment that quiet rounds make.
    Usual(&'a Stmt),
    /// True in a round that is not quiet.
    Event(Expr),
}

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, |pass, site| site.replacement = look_ahead(pass, site));
}

fn look_ahead(pass: &mut Pass<'_>, Site { fast, repeated, .. }: &Site) -> Option<Block> {
    let tests =
        repeated.condition.clone().conjuncts().into_iter().skip(1).filter(|test| test.constant().is_none());
    let mut steps: Vec<_> = tests.map(|test| Step::Event(!test)).collect();
    split(&repeated.body, &mut steps)?;
    split(&repeated.step, &mut steps)?;
    let usual = steps
        .iter()
        .filter_map(|step| if let Step::Usual(statement) = step { Some((*statement).clone()) } else { None });
    let mut quiet = Loop {
        condition: Expr::boolean(true),
        body: usual.collect(),
        step: Vec::new(),
        hints: LoopHints::default(),
    };
    let motion = Motion::of(&mut quiet, &pass.effects);
    let events: Block = steps
        .iter()
        .filter_map(|step| if let Step::Event(event) = step { Some(Stmt::eval(event.clone())) } else { None })
        .collect();
    let everything = Loop { step: events, ..quiet.clone() };

    let accesses = everything.accesses();
    let walks = accesses
        .iter()
        .all(|access| fast.row_track(access.place).is_some_and(|track| track.line.direction().is_some()));
    let sees_store = accesses.iter().filter(|store| store.is_store).any(|store| {
        let mut loads = accesses.iter().filter(|load| {
            !load.is_store && pass.aliases.may_be_same(load.place.variable, store.place.variable)
        });
        loads.any(|load| fast.lead(load.place, store.place).is_none_or(|lead| lead <= 0))
    });
    let is_carried =
        |&id: &VarId| id != fast.round.id && !pass.variable(id).is_array() && motion.carries(&quiet, id);
    let searches = !everything.step.is_empty() && !accesses.is_empty();
    if !searches
        || !walks
        || sees_store
        || everything.any(Expr::is_risky)
        || motion.written.iter().any(is_carried)
    {
        return None;
    }
    pass.done(fast.span, format!("tested {BLOCK} rounds of this search at a time"));

    let (round, count) = (fast.round, fast.count);
    let (mut skipping, found) = trial(pass, &steps, &motion);
    skipping.push(Stmt::break_if(found.get().at_least(Expr::int(1))));
    skipping.extend(one_block(pass, quiet.body));
    let skipping = Stmt::repeat(
        count.get().exact(Arithmetic::Subtract, round.get()).at_least(Expr::long(BLOCK)),
        skipping,
    );

    // Short searches are common, so the first block always goes round by round.
    let mut body = Vec::new();
    let stop = pass.bind("stop", (round.get() + Expr::long(BLOCK)).min(count.get()), &mut body);
    let mut one_by_one = repeated.clone().left_as_written();
    one_by_one
        .condition
        .rewrite(&mut |expr| expr.rename(&mut |id| if id == count.id { stop.id } else { id }));
    body.extend([
        Stmt::looping(one_by_one).at(fast.span),
        Stmt::break_if(round.get().below(stop.get())),
        skipping.at(fast.span),
    ]);
    Some(vec![Stmt::repeat(round.get().below(count.get()), body).at(fast.span)])
}

/// `None` if quiet rounds do not all take one path.
fn split<'a>(block: &'a [Stmt], steps: &mut Vec<Step<'a>>) -> Option<()> {
    for statement in block {
        let Some((condition, yes, no)) = statement.as_branch() else {
            steps.push(Step::Usual(statement.assignment().map(|_| statement)?));
            continue;
        };
        let (event, usual) = match event_in(statement) {
            Some(event) => (event, no),
            None if leaves_loop(no) => (!condition.clone(), yes),
            None => return None,
        };
        steps.push(Step::Event(event));
        split(usual, steps)?;
    }
    Some(())
}

/// The condition under which the first side of an `if` does anything, if that should be rare.
fn event_in(statement: &Stmt) -> Option<Expr> {
    let (condition, yes, no) = statement.as_branch()?;
    // LLVM vectorises a bare minimum or maximum by itself.
    if leaves_loop(yes) || (sets_record(condition, yes) && yes.len() > 1) {
        return Some(condition.clone());
    }
    match yes.as_slice() {
        [inner] if no.is_empty() && inner.as_branch()?.2.is_empty() => {
            Some(condition.clone() & event_in(inner)?)
        }
        _ => None,
    }
}

fn leaves_loop(side: &[Stmt]) -> bool {
    always_leaves(side) && !holds(side, &mut |kind| matches!(kind, StmtKind::Continue))
}

/// Whether this is `if (x < best) best = x`, with perhaps more on that side.
pub fn sets_record(condition: &Expr, side: &[Stmt]) -> bool {
    let replaces = |best: &Expr, rival: &Expr| {
        side.iter().filter_map(Stmt::assignment).any(|(place, value)| {
            // The best so far may be known by its position, as in `if (a[j] < a[best]) best = j`.
            let by_position =
                || best.element().is_some() && best.any(|part| part.variable() == Some(place.variable));
            (best.variable() == Some(place.variable) && value.same_as(rival))
                || (value.variable().is_some() && by_position())
        })
    };
    condition.any(|part| match &part.kind {
        ExprKind::Compare(Comparison::Equal | Comparison::NotEqual, ..) => false,
        ExprKind::Compare(_, left, right) => replaces(left, right) || replaces(right, left),
        _ => false,
    })
}

/// Gives the code, and the variable that is positive after it unless the block is quiet.
fn trial(pass: &mut Pass<'_>, steps: &[Step<'_>], quiet: &Motion) -> (Block, Scalar) {
    let (mut out, mut copies) = (Vec::new(), HashMap::new());
    for &id in &quiet.written {
        if !pass.variable(id).is_array() {
            let copy = pass.twin(id);
            out.push(copy.set(pass.scalar(id).get()));
            copies.insert(id, copy.id);
        }
    }
    let found = pass.bind("found", Expr::int(0), &mut out);
    let tried = steps.iter().filter_map(|step| match step {
        Step::Event(event) => Some(found.set(found.get() | event.clone().flattened().to(Type::Int))),
        Step::Usual(statement) => statement
            .assignment()
            .filter(|(place, _)| place.subscripts.is_empty())
            .map(|_| (*statement).clone()),
    });
    let mut round: Block = tried.collect();
    round.rewrite(&mut |expr| expr.rename(&mut |id| copies.get(&id).copied().unwrap_or(id)));
    out.extend(one_block(pass, round));
    (out, found)
}

fn one_block(pass: &mut Pass<'_>, body: Block) -> Block {
    let mut out = Vec::new();
    let lane = pass.bind("lane", Expr::long(0), &mut out);
    let hints = LoopHints { vectorize_whole: true, ..LoopHints::default() };
    out.push(Stmt::looping(Loop {
        condition: lane.get().below(Expr::long(BLOCK)),
        body,
        step: vec![lane.advance(1)],
        hints,
    }));
    out
}
