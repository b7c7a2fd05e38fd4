//! Lets each lane keep its own best so far, with all that goes with it, and picks the winner at the end.
//!
//! ```text
//! if (a[i] < a[at]) at = i;      becomes      if (a[i] < best) { at = i; when = turn; } best = min(best, a[i]);
//! ```
//!
//! Legal because the round that the loop ends up with is the best of all, and so the best of its lane; among equals it
//! is the first, or for `<=` the last. A lane's best is never better than the true one, so each lane evaluates and
//! checks at least what its round would have.

use super::events;
use super::lanes::Wide;
use super::scalars::{combined, identity};
use super::widen::Widener;
use crate::optimize::context::Context;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::tree::{Branch, Scalar, all};
use crate::typed::*;
use std::collections::BTreeSet;

pub struct Record {
    /// What a new record sets in the source.
    variables: Vec<Scalar>,
    best: Scalar,
    /// The number of the round that set it, or -1.
    pub when: Scalar,
    /// How a rival must compare with the best.
    comparison: Comparison,
}

impl Record {
    pub fn each_variable(&self) -> impl Iterator<Item = Scalar> + '_ {
        self.variables.iter().copied().chain([self.best, self.when])
    }
}

/// `if (others && (unset || rival < standard)) assignments`, taken apart.
struct Contest {
    assignments: Vec<(Scalar, Expr)>,
    others: Vec<Expr>,
    /// Such as `at == -1`. It may hold only before the first record.
    unset: Expr,
    comparison: Comparison,
    rival: Expr,
    standard: Expr,
}

/// Rewrites each `if` of the trial that keeps a record which nothing else in it looks at.
pub fn keep_in_lanes(context: &mut Context<'_>, trial: &mut Loop, guard: &mut Guard) -> Vec<Record> {
    let whole = trial.clone();
    let mut finder =
        Finder { written: context.effects.footprint(&whole).writes, whole, turn: None, records: Vec::new() };
    finder.block(context, &mut trial.body, guard);
    trial.body.extend(finder.turn.map(|turn| turn.set(turn.get() + Expr::int(1))));
    finder.records
}

struct Finder {
    whole: Loop,
    written: BTreeSet<VarId>,
    /// Counts the rounds.
    turn: Option<Scalar>,
    records: Vec<Record>,
}

impl Finder {
    fn block(&mut self, context: &mut Context<'_>, block: &mut Block, guard: &mut Guard) {
        for statement in block {
            if let Some(contest) = self.contest(context, statement) {
                *statement = self.rewritten(context, contest, guard);
            } else if let Some((_, sides)) = statement.as_branch_mut() {
                sides.into_iter().for_each(|side| self.block(context, side, guard));
            }
        }
    }

    fn contest(&self, context: &Context<'_>, statement: &Stmt) -> Option<Contest> {
        let Branch { condition, yes, .. } = statement.as_branch().filter(|branch| branch.no.is_empty())?;
        let assignments: Vec<_> = yes
            .iter()
            .map(|it| it.scalar_assignment().map(|(target, value)| (target, value.clone())))
            .collect::<Option<_>>()?;
        let is_own = |id: VarId| assignments.iter().any(|(target, _)| target.id == id);
        let looks = |expr: &Expr| expr.any(|part| part.variable().is_some_and(is_own));
        let is_private = |(target, value): &(Scalar, Expr)| {
            let is_set_once = assignments.iter().filter(|(other, _)| other == target).count() == 1;
            is_set_once && !looks(value) && mentions(&self.whole, target.id) == mentions(statement, target.id)
        };
        let (tests, others): (Vec<_>, _) = condition.clone().conjuncts().into_iter().partition(looks);
        let [test] = &tests[..] else { return None };
        // What the guard can evaluate, and what stays the same until the next record.
        let is_settled = |expr: &Expr| {
            let changes = |place: &Place| {
                !is_own(place.variable) && context.aliases.any_may_overlap(&self.written, place.variable)
            };
            !expr.any(|part| {
                part.place().is_some_and(changes) || (part.division().is_some() && part.is_risky())
            })
        };
        let (unset, ranks): (Vec<_>, Vec<_>) =
            test.clone().chain(Logical::Or).into_iter().partition(|it| it.is_total() && is_settled(it));
        let [rank] = &ranks[..] else { return None };
        let (comparison, left, right) =
            rank.comparison().filter(|(it, left, _)| !it.is_equality() && left.ty.is_word())?;
        let (comparison, rival, standard) =
            if looks(right) { (comparison, left, right) } else { (comparison.mirrored(), right, left) };
        let takes_over =
            !looks(rival) && is_settled(standard) && substituted(standard, &assignments).same_as(rival);
        let unset = unset.into_iter().reduce(Expr::or_else).unwrap_or(Expr::boolean(false));
        let (rival, standard) = (rival.clone(), standard.clone());
        (takes_over && assignments.iter().all(is_private)).then_some(Contest {
            assignments,
            others,
            unset,
            comparison,
            rival,
            standard,
        })
    }

    fn rewritten(&mut self, context: &mut Context<'_>, contest: Contest, guard: &mut Guard) -> Stmt {
        let Contest { assignments, others, unset, comparison, rival, standard } = contest;
        let turn = *self.turn.get_or_insert_with(|| guard.bind(context, "turn", Expr::int(0)));
        let (standard, exists) = clamped(standard);
        let (kind, was_unset) =
            (kind(comparison.holds(0, 1)), guard.bind(context, "unset", unset.clone().flattened()));
        guard.require(was_unset.get() | exists);
        let worst = || identity(kind, standard.ty);
        let best = guard.bind(context, "best", was_unset.get().select(worst(), standard.clone()));
        let when = guard.bind(context, "when", Expr::int(-1));

        let mut steps = Vec::new();
        let (may_stay_unset, may_be_worst) = (
            !is_subscript_test(&substituted(&unset, &assignments), &rival),
            may_hold(context, &rival, &worst()),
        );
        let rival = context.bind("rival", rival, &mut steps);
        let mut takeover: Block =
            assignments.iter().map(|(target, value)| target.set(value.clone())).collect();
        takeover.push(when.set(turn.get()));
        if unset.constant().is_none() {
            steps.extend(
                may_be_worst.then(|| events::unless(!(was_unset.get() & rival.get().equals(worst())))),
            );
            takeover.extend(may_stay_unset.then(|| events::unless(!unset)));
        }
        steps.push(Stmt::when(rival.get().compare(comparison, best.get()), takeover));
        // Apart from the test, so that the next block waits only for this.
        steps.push(best.set(combined(kind, best.get(), rival.get())));
        let variables = assignments.into_iter().map(|(target, _)| target).collect();
        self.records.push(Record { variables, best, when, comparison });
        Stmt::when(all(others), steps)
    }
}

fn kind(is_least: bool) -> Reduction {
    if is_least { Reduction::Min } else { Reduction::Max }
}

/// Whether a test asks if the rival's own subscript is negative, which it is not once the rival has been loaded.
fn is_subscript_test(test: &Expr, rival: &Expr) -> bool {
    let Some((comparison, value, limit)) = test.comparison().filter(|(_, value, _)| value.ty == Type::Int)
    else {
        return false;
    };
    let is_negative = matches!(
        (comparison, limit.constant()),
        (Comparison::Less, Some(..=0)) | (Comparison::Equal | Comparison::LessEqual, Some(..0))
    );
    is_negative
        && rival.element().is_some_and(|place| place.subscripts.iter().any(|it| it.index.same_as(value)))
}

fn may_hold(context: &Context<'_>, rival: &Expr, number: &Expr) -> bool {
    let range = rival.element().and_then(|place| context.element_ranges.get(&place.variable));
    range.zip(number.constant()).is_none_or(|(range, number)| range.contains(number))
}

fn mentions(code: &impl Walk, id: VarId) -> usize {
    let mut count = 0;
    code.visit(&mut |expr| count += usize::from(expr.names(id)));
    count
}

fn substituted(expr: &Expr, assignments: &[(Scalar, Expr)]) -> Expr {
    let mut expr = expr.clone();
    expr.rewrite(&mut |part| {
        if let Some((_, value)) = assignments.iter().find(|(target, _)| part.scalar() == Some(*target)) {
            *part = value.clone();
        }
    });
    expr
}

/// The expression made safe to evaluate anywhere, and whether it is still the same.
fn clamped(expr: Expr) -> (Expr, Expr) {
    let (mut expr, mut exists) = (expr.speculated(), Expr::boolean(true));
    expr.rewrite(&mut |part| {
        let Some(place) = part.place_mut() else { return };
        for (dimension, subscript) in place.subscripts.iter_mut().enumerate() {
            exists = exists.take() & subscript.index.clone().within(place.variable, dimension);
            *subscript = Subscript::clamped(subscript.index.take(), place.variable, dimension);
        }
    });
    (expr, exists)
}

impl Widener<'_, '_> {
    /// Gives the code that sets the record's variables from the lane that won, while they stand for their vectors.
    pub fn pick_winner(&mut self, record: &Record) -> Stmt {
        let (lanes, when, best) = (self.lanes, self.value_of(record.when), self.value_of(record.best));
        let extreme = |kind: Reduction, among: Wide, values: Wide| {
            let others = Wide::Uniform(identity(kind, values.ty()));
            lanes.operation(
                VectorOperation::Reduce(kind),
                values.ty(),
                vec![lanes.spread(lanes.select(among, values, others))],
            )
        };
        let (is_set, mut code) =
            (lanes.compare(Comparison::GreaterEqual, when.clone(), Wide::number(0, Type::Int)), Vec::new());
        let winning = extreme(kind(record.comparison.holds(0, 1)), is_set.clone(), best.clone());
        let winning = self.context.bind("winning", winning, &mut code);
        let is_tied =
            lanes.and(is_set.clone(), lanes.compare(Comparison::Equal, best, Wide::Uniform(winning.get())));
        let turn = extreme(kind(!record.comparison.holds(0, 0)), is_tied, when);
        let lane = self.context.bind("lane", turn & Expr::int(lanes.width.cast_signed() - 1), &mut code);
        code.extend(record.variables.iter().map(|&it| it.set(lanes.lane(self.value_of(it), lane.get()))));
        Stmt::when(lanes.any(is_set), code)
    }
}
