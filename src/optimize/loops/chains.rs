//! Regroups nested minima or maxima so that the operand which comes from the last round is compared last.
//!
//! In `min(min(above, left), diagonal)` each round waits for two comparisons after `left` is known; regrouped,
//! for one. Legal because both operations are associative and commutative, and no operand can fault.

use std::collections::{BTreeSet, HashMap};

use super::fast::{Site, each_fast_loop};
use super::vector;
use crate::optimize::analysis::motion::Motion;
use crate::optimize::pass::Pass;
use crate::typed::*;

pub fn run(pass: &mut Pass<'_>) {
    each_fast_loop(pass, regroup);
}

#[derive(Default)]
struct Chains {
    /// The variables that wait for the last round.
    late: BTreeSet<VarId>,
    /// The variables that hold an extreme, and its operands in temporaries that nothing else assigns.
    extremes: HashMap<VarId, (Primitive, [Expr; 2])>,
}

fn regroup(pass: &mut Pass<'_>, Site { fast, repeated, .. }: &mut Site) {
    let is_straight = repeated.body.iter().all(|statement| statement.assignment().is_some());
    if !is_straight || vector::is_candidate(pass, fast, repeated) {
        return;
    }
    let motion = Motion::of(repeated, &pass.effects);
    let is_carried =
        |&&id: &&VarId| id != fast.round.id && !pass.variable(id).is_array() && motion.carries(repeated, id);
    let mut chains =
        Chains { late: motion.written.iter().filter(is_carried).copied().collect(), ..Chains::default() };
    let (mut body, mut shortened) = (Vec::new(), false);
    for mut statement in repeated.body.clone() {
        if let StmtKind::Eval(Expr { kind: ExprKind::Assign(place, value), .. }) = &mut statement.kind
            && place.subscripts.is_empty()
        {
            shortened |= chains.assign(pass, place.variable, value, &mut body);
        }
        body.push(statement);
    }
    if shortened {
        repeated.body = body;
        pass.done(fast.span, "regrouped minima or maxima, so that each round waits less for the last");
    }
}

impl Chains {
    /// True if the chain to `target` became shorter.
    fn assign(&mut self, pass: &mut Pass<'_>, target: VarId, value: &mut Expr, out: &mut Block) -> bool {
        let (is_late, mut shortened) = (self.is_late(value), false);
        let mut extreme = value.variable().and_then(|id| self.extremes.get(&id).cloned());
        if let ExprKind::Primitive(kind @ (Primitive::Min | Primitive::Max), _) = value.kind
            && value.is_total()
        {
            let (late, early): (Vec<_>, Vec<_>) =
                self.operands(kind, value).into_iter().partition(|each| self.is_late(each));
            shortened = early.len() > 1 && !late.is_empty();
            let join =
                |operands: Vec<Expr>| operands.into_iter().reduce(|left, right| left.primitive(kind, right));
            if let (Some(late), Some(early)) = (join(late), join(early)) {
                let (late, early) = (pass.bind("late", late, out), pass.bind("early", early, out));
                self.late.insert(late.id);
                *value = late.get().primitive(kind, early.get());
                extreme = Some((kind, [late.get(), early.get()]));
            }
        }
        self.late.remove(&target);
        self.late.extend(is_late.then_some(target));
        self.extremes.remove(&target);
        self.extremes.extend(extreme.map(|extreme| (target, extreme)));
        shortened
    }

    fn operands(&self, kind: Primitive, expr: &Expr) -> Vec<Expr> {
        match (&expr.kind, expr.variable().and_then(|id| self.extremes.get(&id))) {
            (ExprKind::Primitive(inner, operands), _) if *inner == kind => {
                operands.iter().flat_map(|operand| self.operands(kind, operand)).collect()
            }
            (_, Some((inner, operands))) if *inner == kind => operands.to_vec(),
            _ => vec![expr.clone()],
        }
    }

    fn is_late(&self, expr: &Expr) -> bool {
        expr.any(|part| part.variable().is_some_and(|id| self.late.contains(&id)))
    }
}
