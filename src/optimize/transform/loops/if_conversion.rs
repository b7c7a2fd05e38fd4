//! Removes branches that a processor cannot predict: *if-conversion*.
//!
//! ```text
//! if (a[i] <= a[j]) { x = a[i]; i = i + 1; }        first = a[i] <= a[j];
//! else              { x = a[j]; j = j + 1; }        x = select(first, a[i], a[j]); i = i + first; j = j + !first;
//!
//! if (!row[c] && !up[r + c] && !down[r - c]) ...    if (!row[c] & !up[r + c] & !down[r - c]) ...
//! ```
//!
//! Legal because what would not have been evaluated has no effect: its results are dropped, and its stores put back
//! what was there, which no other thread exists to see. Where it could fault, a test that it will not comes first,
//! and the code as written stands behind it.

use std::collections::BTreeSet;

use super::speculate::{Outcome, Speculator};
use crate::optimize::analysis::induction::{Induction, assigned_scalars};
use crate::optimize::context::Context;
use crate::optimize::cost::branches::{improves_best, is_coin_toss, is_erratic, seldom_holds, tests_code};
use crate::optimize::tree::{Branch, Jump, Scalar, all, always_leaves, without_jumps};
use crate::typed::*;

const LARGEST_BRANCH: usize = 200;
/// More tests than this at once waste too much work where an early one decides.
const MOST_JOINED: usize = 6;

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| {
        block(context, body, None);
        if context.effects.is_recursive(context.function) {
            choose_result(context, body);
        }
    });
}

/// `around` is the innermost loop that the block is in.
fn block(context: &mut Context<'_>, statements: &mut Block, around: Option<&Around<'_>>) {
    for mut statement in std::mem::take(statements) {
        if let StmtKind::Loop(repeated) = &mut statement.kind {
            if !repeated.hints.as_written {
                let is_tight = repeated.is_innermost() && !repeated.any(Expr::is_call);
                let (induction, in_subscripts) =
                    (Induction::of(repeated, &context.effects), in_loads(repeated));
                let around = Around {
                    induction: &induction,
                    is_tight,
                    in_subscripts: &in_subscripts,
                    is_in_dispatch: false,
                };
                block(context, &mut repeated.body, Some(&around));
            }
        } else if let Some(replacement) =
            around.and_then(|around| without_branch(context, &statement, around))
        {
            statements.extend(replacement);
            continue;
        } else {
            if let (Some(around), Some((condition, _))) = (around, statement.as_branch_mut()) {
                join_tests(context, condition, around.induction);
            }
            let dispatches = statement.as_branch().is_some_and(|branch| tests_code(branch.condition));
            let inside = around
                .map(|around| Around { is_in_dispatch: around.is_in_dispatch || dispatches, ..*around });
            statement.blocks_mut(&mut |inner| block(context, inner, inside.as_ref()));
        }
        statements.push(statement);
    }
}

/// `if (n % 2 == 1) return x; return y;`, with which many a recursion ends, hangs on a digit of its data.
fn choose_result(context: &mut Context<'_>, body: &mut Block) -> Option<()> {
    let [.., last_test, Stmt { kind: StmtKind::Return(Some(no)), .. }] = &body[..] else { return None };
    let branch = last_test
        .as_branch()
        .filter(|it| it.no.is_empty() && it.condition.any(|part| part.division().is_some()))?;
    let [Stmt { kind: StmtKind::Return(Some(yes)), .. }] = &branch.yes[..] else { return None };
    let cost = context.cost();
    (yes.is_total() && no.is_total() && cost.is_speculation_cheap(cost.cycles(yes) + cost.cycles(no), 1))
        .then_some(())?;
    let (span, chosen) =
        (last_test.span, branch.condition.clone().select(yes.clone().flattened(), no.clone().flattened()));
    context.done(span, "computed both results and picked one, without a branch");
    body.splice(body.len() - 2.., [Stmt::made(StmtKind::Return(Some(chosen))).at(span)]);
    Some(())
}

struct Around<'a> {
    induction: &'a Induction,
    /// It has no calls and no inner loops.
    is_tight: bool,
    /// The variables that say where it loads from.
    in_subscripts: &'a BTreeSet<VarId>,
    /// The code at hand is one of the cases of an operation's code.
    is_in_dispatch: bool,
}

fn in_loads(repeated: &Loop) -> BTreeSet<VarId> {
    let mut variables = BTreeSet::new();
    repeated.visit(&mut |expr| {
        if expr.element().is_some() && !expr.is_store() {
            expr.visit(&mut |part| variables.extend(part.variable()));
        }
    });
    variables
}

fn without_branch(context: &mut Context<'_>, statement: &Stmt, around: &Around<'_>) -> Option<Block> {
    let choice = statement.scalar_assignment().and_then(|(target, value)| match &value.kind {
        ExprKind::Conditional(condition, yes, no) => {
            let side = |value: &Expr| {
                Vec::from_iter((value.scalar() != Some(target)).then(|| target.set(value.clone())))
            };
            Some(Stmt::branch(condition.as_ref().clone(), side(yes), side(no)))
        }
        _ => None,
    });
    let branch = choice
        .as_ref()
        .unwrap_or(statement)
        .as_branch()
        .filter(|_| around.is_tight && statement.size() <= LARGEST_BRANCH)?;
    converted(context, branch, around).or_else(|| {
        // A first test that is easy to predict, or guards the others, may stay a branch.
        let (ExprKind::Logical(Logical::And, ..), true) = (&branch.condition.kind, branch.no.is_empty())
        else {
            return None;
        };
        let mut tests = branch.condition.clone().conjuncts();
        let first = tests.remove(0);
        let rest = without_branch(
            context,
            &Stmt::when(all(tests).at(branch.condition.span), branch.yes.clone()),
            around,
        )?;
        Some(vec![Stmt::when(first, rest)])
    })
}

fn converted(
    context: &mut Context<'_>,
    Branch { condition, yes, no }: Branch<'_>,
    around: &Around<'_>,
) -> Option<Block> {
    let keeps_best = improves_best(condition, yes)
        && assigned_scalars(yes.as_slice()).iter().any(|it| around.induction.carries(it.id));
    if !is_erratic(condition, around.induction) || keeps_best || always_leaves(yes) || always_leaves(no) {
        return None;
    }
    // An interpreter's jump is easily foreseen, and as a choice it would hold up the fetch of the next instruction.
    let moves_on = |it: &Scalar| around.induction.carries(it.id) && around.in_subscripts.contains(&it.id);
    if (around.is_in_dispatch || tests_code(condition))
        && [yes, no].iter().any(|side| assigned_scalars(side.as_slice()).iter().any(moves_on))
    {
        return None;
    }
    let taken = context.temporary("taken", Type::Bool);
    if condition.any(|part| matches!(part.kind, ExprKind::Logical(..)) && !part.is_total()) {
        return None;
    }
    let leaves = [yes, no]
        .iter()
        .any(|side| Jump::Break.leaves(side))
        .then(|| context.temporary("leaves", Type::Bool));
    let [straight_yes, straight_no] = [yes, no].map(|side| match leaves {
        Some(leaves) => without_jumps(side.clone(), Jump::Break, leaves),
        None => side.clone(),
    });
    let mut speculator = Speculator::after(context, condition);
    let outcome = speculator.branch(&taken.get(), &straight_yes, &straight_no, &Outcome::default())?;
    let preconditions = speculator.preconditions;
    // A lone conditional store is usually an improvement on a best so far, and those soon become rare.
    let is_lone_store =
        matches!(outcome.stores.as_slice(), [store] if store.condition.is_some()) && !outcome.counts();
    // Stores that might go anywhere hold up later loads, which costs more than a branch that seldom fails.
    if outcome.stores.iter().any(|store| store.condition.is_some()) && seldom_holds(condition) {
        return None;
    }
    let cycles = outcome.cycles(&context.cost(), condition, &preconditions);
    if is_lone_store
        || !context.cost().is_speculation_cheap(cycles, if is_coin_toss(condition) { 2 } else { 1 })
    {
        return None;
    }
    context.done(condition.span, "computed both sides of this `if` and picked one, without a branch");
    let test = if condition.is_total() { condition.clone().flattened() } else { condition.clone() };
    let (mut out, mut straight) = (vec![taken.set(test).at(condition.span)], outcome.committed(context));
    straight.extend(leaves.map(|leaves| Stmt::break_if(leaves.get())));
    if preconditions.is_empty() {
        out.extend(straight);
    } else {
        let as_written = vec![Stmt::branch(taken.get(), yes.clone(), no.clone())];
        out.push(Stmt::branch(all(preconditions.into_iter().map(Expr::likely)), straight, as_written));
    }
    Some(out)
}

/// Makes one branch of a run of tests on data, in a chain of `&&` or of `||`.
fn join_tests(context: &mut Context<'_>, condition: &mut Expr, induction: &Induction) {
    let ExprKind::Logical(operator, ..) = condition.kind else { return };
    let link = |left: Expr, right: Expr| {
        if operator == Logical::And { left.and_then(right) } else { left.or_else(right) }
    };
    let is_joinable = |test: &Expr| {
        let is_indirect = |element: &Place| {
            element.subscripts.iter().any(|it| it.index.any(|part| part.element().is_some()))
        };
        let is_far = |part: &Expr| {
            part.element().is_some_and(|it| is_indirect(it) || !context.cost().is_cached(it.variable))
        };
        is_erratic(test, induction) && test.any(|part| part.element().is_some()) && !test.any(is_far)
    };
    let (tests, mut joined, mut count) = (condition.clone().chain(operator), Vec::new(), 0);
    for group in tests
        .chunk_by(|first, second| is_joinable(first) && is_joinable(second))
        .flat_map(|run| run.chunks(MOST_JOINED))
    {
        let Some(as_written) = group.iter().cloned().reduce(link) else { continue };
        let mut speculator = Speculator { context, preconditions: Vec::new(), known_safe: Vec::new() };
        let together = speculator.value(&as_written, &Outcome::default()).filter(|together| {
            let cost = context.cost();
            let extra = cost.cycles(together) - cost.cycles(&group[0]);
            group.len() > 1 && cost.is_speculation_cheap(extra, group.len() - 1)
        });
        count += usize::from(together.is_some());
        joined.push(match together {
            Some(together) if speculator.preconditions.is_empty() => together,
            Some(together) => {
                all(speculator.preconditions.into_iter().map(Expr::likely)).choose(together, as_written)
            }
            None => as_written,
        });
    }
    if let Some(joined) = joined.into_iter().reduce(link).filter(|_| count > 0) {
        context.done(condition.span, "made several of these tests at once, with one branch");
        *condition = joined;
    }
}
