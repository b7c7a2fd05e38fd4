//! Runs a search in blocks: one vector test says whether anything happens in the next rounds.
//!
//! Most rounds of a search are *quiet*: they neither leave the loop nor find a new best. A block is first tried
//! on copies of the variables, without its stores and without branches. If it is quiet it then runs without its
//! tests, which often leaves nothing to do; if not, it runs round by round.
//!
//! Legal because the trial has no effect, counts a possible fault as an event, and up to the first event
//! computes what the loop would: no load in it follows a store to the same element.

use std::collections::{BTreeSet, HashMap};

use super::events::{Step, split};
use super::fast::{FastLoop, Site, each_fast_loop};
use crate::optimize::analysis::motion::Motion;
use crate::optimize::arithmetic::doubles;
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::optimize::query::Access;
use crate::typed::*;

const BLOCK: i64 = 32;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, |pass, site| site.replacement = look_ahead(pass, site));
}

fn look_ahead(pass: &mut Pass<'_>, Site { fast, repeated, .. }: &Site) -> Option<Block> {
    let tests =
        repeated.condition.clone().conjuncts().into_iter().skip(1).filter(|test| test.constant().is_none());
    let mut steps: Vec<_> = tests.map(|test| Step::Event(!test)).collect();
    split(&repeated.body, &mut steps)?;
    split(&repeated.step, &mut steps)?;
    if steps.iter().all(|step| matches!(step, Step::Usual(_))) {
        return None;
    }
    let written = pass.effects.footprint(&path(&steps, false)).writes;
    let steps: Vec<_> = steps.into_iter().flat_map(|step| without_faults(pass, step, &written)).collect();
    if !suits(pass, fast, &steps) {
        return None;
    }
    pass.done(fast.span, format!("tested {BLOCK} rounds of this search at a time"));

    let (round, count) = (fast.round, fast.count);
    let (mut skipping, found) = trial(pass, &steps, &written);
    skipping.push(Stmt::break_if(found.get().at_least(Expr::int(1))));
    skipping.extend(one_block(pass, path(&steps, false).body));
    let fits = count.get().exact(Arithmetic::Subtract, round.get()).at_least(Expr::long(BLOCK));

    // Short searches are common, so the first block always goes round by round.
    let mut body = Vec::new();
    let stop = pass.bind("stop", (round.get() + Expr::long(BLOCK)).min(count.get()), &mut body);
    let mut one_by_one = repeated.clone().left_as_written();
    one_by_one
        .condition
        .rewrite(&mut |expr| expr.rename(&mut |id| if id == count.id { stop.id } else { id }));
    body.extend(
        [
            Stmt::looping(one_by_one),
            Stmt::break_if(round.get().below(stop.get())),
            Stmt::repeat(fits, skipping),
        ]
        .map(|each| each.at(fast.span)),
    );
    Some(vec![Stmt::repeat(round.get().below(count.get()), body).at(fast.span)])
}

/// A quiet round, as a loop for the analyses.
fn path(steps: &[Step], with_events: bool) -> Loop {
    let statements = steps.iter().filter_map(|step| match step {
        Step::Usual(statement) => Some(statement.clone()),
        Step::Event(event) => with_events.then(|| Stmt::eval(event.clone())),
    });
    Loop {
        condition: Expr::boolean(true),
        body: statements.collect(),
        step: Vec::new(),
        hints: LoopHints::default(),
    }
}

/// Puts an event before the step for each of its divisions, and each fixed element, that could fault.
fn without_faults(pass: &Pass<'_>, mut step: Step, written: &BTreeSet<VarId>) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut defuse = |expr: &mut Expr| {
        if let Some((operator, dividend, divisor)) =
            expr.division().filter(|_| expr.is_risky() && doubles::is_convertible(expr))
        {
            steps.push(Step::Event(divisor.clone().below(Expr::int(1))));
            *expr = doubles::without_fault(operator, dividend, divisor);
        } else if let ExprKind::Load(place) = &mut expr.kind
            && !pass.aliases.any_may_be(written, place.variable)
            && place.subscripts.iter().all(|subscript| subscript.index.is_fixed(written))
        {
            for (dimension, subscript) in place.subscripts.iter_mut().enumerate() {
                steps.push(Step::Event(!subscript.index.clone().within(place.variable, dimension)));
                *subscript = Subscript::clamped(subscript.index.take(), place.variable, dimension);
            }
        }
    };
    match &mut step {
        Step::Usual(statement) => statement.rewrite(&mut defuse),
        Step::Event(event) => event.rewrite(&mut defuse),
    }
    steps.push(step);
    steps
}

fn suits(pass: &Pass<'_>, fast: &FastLoop, steps: &[Step]) -> bool {
    let mut round = path(steps, true);
    let motion = Motion::of(&mut round, &pass.effects);
    let is_carried =
        |&id: &VarId| id != fast.round.id && !pass.variable(id).is_array() && motion.carries(&round, id);
    let accesses = round.accesses();
    let moves = |access: &&Access<'_>| {
        access.place.subscripts.iter().any(|each| each.index.any(|part| part.names(fast.round.id)))
    };
    let walks_far = |access: &Access<'_>| {
        fast.row_track(access.place).is_some_and(|track| track.line.direction().is_some())
            && !pass.aliases.is_short(access.place.variable)
    };
    let sees_store = accesses.iter().filter(|store| store.is_store).any(|store| {
        let reaches = |load: &&Access<'_>| {
            !load.is_store && pass.aliases.may_be_same(load.place.variable, store.place.variable)
        };
        accesses
            .iter()
            .filter(reaches)
            .any(|load| fast.lead(load.place, store.place).is_none_or(|lead| lead <= 0))
    });
    let has_work = accesses.iter().any(|access| moves(&access)) || round.any(|expr| expr.ty == Type::Double);
    has_work
        && accesses.iter().filter(moves).all(walks_far)
        && !sees_store
        && !round.any(Expr::is_risky)
        && !motion.written.iter().any(is_carried)
}

/// Gives the code, and the variable that is positive after it unless the block is quiet.
fn trial(pass: &mut Pass<'_>, steps: &[Step], written: &BTreeSet<VarId>) -> (Block, Scalar) {
    let (mut out, mut copies) = (Vec::new(), HashMap::new());
    for &id in written {
        if !pass.variable(id).is_array() {
            let copy = pass.twin(id);
            out.push(copy.set(pass.scalar(id).get()));
            copies.insert(id, copy.id);
        }
    }
    let found = pass.bind("found", Expr::int(0), &mut out);
    let tried = steps.iter().filter_map(|step| match step {
        Step::Event(event) => Some(found.set(found.get() | event.clone().flattened().to(Type::Int))),
        Step::Usual(statement) => statement.assignment()?.0.subscripts.is_empty().then(|| statement.clone()),
    });
    let mut round: Block = tried.collect();
    round.rewrite(&mut |expr| expr.rename(&mut |id| copies.get(&id).copied().unwrap_or(id)));
    out.extend(one_block(pass, round));
    (out, found)
}

fn one_block(pass: &mut Pass<'_>, body: Block) -> Block {
    let mut out = Vec::new();
    let lane = pass.bind("lane", Expr::long(0), &mut out);
    let hints = LoopHints { vectorize: Vectorize::Whole, ..LoopHints::default() };
    out.push(Stmt::looping(Loop {
        condition: lane.get().below(Expr::long(BLOCK)),
        body,
        step: vec![lane.advance(1)],
        hints,
    }));
    out
}
