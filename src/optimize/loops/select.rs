//! Computes both sides of a small `if` in an innermost loop and picks one.
//!
//! That lets a loop be vectorised, and spares it a branch that depends on the data. Legal because the side not
//! taken has no effect: its results are dropped, and its stores put back what was there, which no other thread
//! exists to see. Where either side could fault, a test that it will not comes first, and the `if` as written
//! stands behind it.

use super::events::improves_best;
use super::fast::each_fast_loop;
use super::speculate::{Outcome, Speculator};
use super::vector;
use crate::optimize::analysis::motion::Motion;
use crate::optimize::build::all;
use crate::optimize::pass::Pass;
use crate::typed::*;

/// The most operations that both sides may take together. A mispredicted branch costs about as much.
const DEAREST_SCALAR: usize = 14;
const DEAREST_VECTOR: usize = 40;

enum Aim {
    Vectorize,
    /// The loop's counters and invariants are what a processor predicts well.
    AvoidMispredictions(Motion),
}

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, |pass, site| {
        if vector::is_candidate(pass, &site.fast, &mut site.repeated) {
            block(pass, &mut site.repeated.body, &Aim::Vectorize);
        }
    });
    pass.each_loop(|pass, repeated, _| {
        if repeated.is_innermost() && !repeated.any(Expr::is_call) {
            let aim = Aim::AvoidMispredictions(Motion::of(repeated, &pass.effects));
            block(pass, &mut repeated.body, &aim);
        }
        None
    });
}

fn block(pass: &mut Pass<'_>, statements: &mut Block, aim: &Aim) {
    for mut statement in std::mem::take(statements) {
        match without_branch(pass, &statement, aim) {
            Some(replacement) => statements.extend(replacement),
            None => {
                statement.blocks_mut(&mut |inner| block(pass, inner, aim));
                statements.push(statement);
            }
        }
    }
}

fn without_branch(pass: &mut Pass<'_>, statement: &Stmt, aim: &Aim) -> Option<Block> {
    let (condition, yes, no) = statement.as_branch().filter(|_| statement.size() <= 200)?;
    let taken = pass.temporary("taken", Type::Bool);
    // A condition that cannot fault stays in view, so that a minimum can be recognised.
    let test = if condition.is_total() { condition.clone().flattened() } else { taken.get() };
    let mut speculator = Speculator { pass, preconditions: Vec::new() };
    let outcome = speculator.branch(&test, yes, no, &Outcome::default())?;
    let preconditions = speculator.preconditions;
    let pays = match aim {
        Aim::Vectorize => {
            cost(&outcome, &test) <= DEAREST_VECTOR
                && preconditions.iter().all(|test| !test.any(|part| part.element().is_some()))
        }
        Aim::AvoidMispredictions(motion) => {
            cost(&outcome, &test) + preconditions.len() <= DEAREST_SCALAR
                && is_erratic(statement, &outcome, motion)
        }
    };
    if !pays {
        return None;
    }
    pass.done(condition.span, "computed both sides of this `if` and picked one, without a branch");
    let mut out =
        Vec::from_iter((!condition.is_total()).then(|| taken.set(condition.clone()).at(statement.span)));
    let straight = commit(pass, outcome);
    if preconditions.is_empty() {
        out.extend(straight);
    } else {
        let as_written = vec![Stmt::branch(test, yes.clone(), no.clone())];
        out.push(Stmt::branch(all(preconditions.into_iter().map(Expr::likely)), straight, as_written));
    }
    Some(out)
}

/// Whether the branch is likely to go either way at random.
fn is_erratic(statement: &Stmt, outcome: &Outcome, motion: &Motion) -> bool {
    let Some((condition, yes, _)) = statement.as_branch() else { return false };
    let varies = |id: VarId| motion.written.contains(&id) && !motion.steps.contains_key(&id);
    let on_data = condition.any(|part| part.element().is_some() || part.variable().is_some_and(varies));
    // A lone conditional store is usually an improvement on a best so far, and those soon become rare.
    let lone_store = matches!(outcome.stores.as_slice(), [store] if store.condition.is_some());
    let counts = outcome.scalars.iter().any(|(&id, value)| value.any(|part| is_step_of(part, id)));
    on_data && !improves_best(condition, yes) && (!lone_store || counts)
}

fn is_step_of(expr: &Expr, id: VarId) -> bool {
    matches!(&expr.kind, ExprKind::Arithmetic(_, left, right) if left.variable() == Some(id) && right.constant().is_some())
}

/// Counts each distinct operation once, since LLVM will share equal ones. The test is made either way.
fn cost(outcome: &Outcome, test: &Expr) -> usize {
    let mut operations: Vec<&Expr> = Vec::new();
    let stored = outcome.stores.iter().flat_map(|store| [&store.value].into_iter().chain(&store.condition));
    for value in outcome.scalars.values().chain(stored) {
        value.visit(&mut |part| {
            let is_free = part.variable().is_some()
                || matches!(part.kind, ExprKind::Constant(_) | ExprKind::Convert(_) | ExprKind::Not(_))
                || part.ty == Type::Long;
            if !is_free
                && !test.any(|known| known.same_as(part))
                && !operations.iter().any(|known| known.same_as(part))
            {
                operations.push(part);
            }
        });
    }
    let weight = |operation: &&Expr| if operation.has_variable_divisor() { 5 } else { 1 };
    operations.iter().map(weight).sum::<usize>()
        + outcome.stores.iter().map(|store| 1 + usize::from(store.condition.is_some())).sum::<usize>()
}

/// Computes everything from the old state first, and only then changes it.
fn commit(pass: &mut Pass<'_>, outcome: Outcome) -> Block {
    let (mut computing, mut changing) = (Vec::new(), Vec::new());
    for mut store in outcome.stores {
        for subscript in
            store.place.subscripts.iter_mut().filter(|subscript| subscript.check != Check::Proven)
        {
            subscript.index = pass.bind("index", subscript.index.take(), &mut computing).get();
        }
        let old = store.place.clone().load(store.value.ty);
        let new = pass.bind("stored", store.value, &mut computing).get();
        changing.push(store.place.store(match store.condition {
            Some(condition) => pass.bind("stores", condition, &mut computing).get().select(new, old),
            None => new,
        }));
    }
    for (id, value) in outcome.scalars {
        let next = pass.twin(id);
        computing.push(next.set(value));
        changing.push(pass.scalar(id).set(next.get()));
    }
    computing.append(&mut changing);
    computing
}
