//! Regroups nested minima or maxima so that the operand which comes from the last round is compared last.
//!
//! In `min(min(above, left), diagonal)` each round waits for two comparisons after `left` is known; regrouped,
//! for one. Legal because both operations are associative and commutative, and no operand can fault.

use std::collections::{BTreeSet, HashMap};

use crate::optimize::analysis::accumulation::reduction;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::context::Context;
use crate::source::Span;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        regroup(context, repeated, span);
        None
    });
}

#[derive(Default)]
struct Chains {
    /// The variables that wait for the last round.
    late: BTreeSet<VarId>,
    /// The variables that hold an extreme, and its operands in temporaries that nothing else assigns.
    extremes: HashMap<VarId, (Primitive, [Expr; 2])>,
}

fn regroup(context: &mut Context<'_>, repeated: &mut Loop, span: Span) {
    if !repeated.body.iter().all(|statement| statement.assignment().is_some()) || repeated.any(Expr::is_call)
    {
        return;
    }
    let induction = Induction::of(repeated, &context.effects);
    let late = induction
        .carried()
        .filter(|&carried| reduction(&repeated.body, carried).is_none())
        .map(|carried| carried.id);
    let mut chains = Chains { late: late.collect(), ..Chains::default() };
    let (mut body, mut shortened) = (Vec::new(), false);
    for mut statement in repeated.body.clone() {
        if let StmtKind::Eval(Expr { kind: ExprKind::Assign(place, value), .. }) = &mut statement.kind
            && place.subscripts.is_empty()
        {
            shortened |= chains.assign(context, place.variable, value, &mut body);
        }
        body.push(statement);
    }
    if shortened {
        repeated.body = body;
        context.done(span, "regrouped minima or maxima, so that each round waits less for the last");
    }
}

impl Chains {
    /// True if the chain to `target` became shorter.
    fn assign(
        &mut self,
        context: &mut Context<'_>,
        target: VarId,
        value: &mut Expr,
        out: &mut Block,
    ) -> bool {
        let (is_late, mut shortened) = (self.is_late(value), false);
        let mut extreme = value.variable().and_then(|id| self.extremes.get(&id).cloned());
        if let ExprKind::Primitive(kind @ (Primitive::Min | Primitive::Max), _) = value.kind
            && value.is_silent()
        {
            let (late, early): (Vec<_>, Vec<_>) =
                self.operands(kind, value).into_iter().partition(|each| self.is_late(each));
            shortened = early.len() > 1 && !late.is_empty();
            let join =
                |operands: Vec<Expr>| operands.into_iter().reduce(|left, right| left.primitive(kind, right));
            if let (Some(late), Some(early)) = (join(late), join(early)) {
                let (late, early) = (context.bind("late", late, out), context.bind("early", early, out));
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
