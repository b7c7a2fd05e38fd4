//! Divisions that each round must wait for, because the next round's dividend is made from the result.
//!
//! Such a loop runs at the speed of that chain: it cannot be vectorised, and its checks cost nothing. This
//! analysis only steers choices; no transformation's legality rests on it.

use std::collections::{BTreeMap, BTreeSet};

use crate::source::Span;
use crate::typed::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    /// A variable's value at the start of the round.
    Start(VarId),
    Division(Span),
}

type Sources = BTreeSet<Source>;

#[derive(Default)]
struct Tracer {
    variables: BTreeMap<VarId, Sources>,
    dividends: BTreeMap<Span, Sources>,
    divisors: BTreeMap<Span, Sources>,
}

/// Leaves out divisions by a power of two, which are nearly free.
pub fn recurrent_divisions(repeated: &Loop) -> BTreeSet<Span> {
    let tracer = Tracer::of(repeated);
    let feeds_itself = |(division, sources): &(&Span, &Sources)| tracer.waits_for(sources, **division);
    tracer.dividends.iter().filter(feeds_itself).map(|(span, _)| *span).collect()
}

/// The recurrent divisions whose divisor does not wait for them.
pub fn recurrent_with_early_divisor(repeated: &Loop) -> BTreeSet<Span> {
    let (tracer, mut recurrent) = (Tracer::of(repeated), recurrent_divisions(repeated));
    recurrent
        .retain(|division| !tracer.divisors.get(division).is_some_and(|it| tracer.waits_for(it, *division)));
    recurrent
}

pub fn is_slow_division(expr: &Expr) -> bool {
    let is_shift =
        |divisor: &Expr| divisor.constant().is_some_and(|value| value.unsigned_abs().is_power_of_two());
    expr.division().is_some_and(|division| !is_shift(division.divisor))
        && !matches!(expr.kind, ExprKind::Primitive(Primitive::Wrap, _))
}

impl Tracer {
    fn of(repeated: &Loop) -> Tracer {
        let mut tracer = Tracer::default();
        repeated.round().for_each(|statement| tracer.statement(statement, false));
        tracer
    }

    /// Whether one of the sources comes from this division in the last round.
    fn waits_for(&self, sources: &Sources, division: Span) -> bool {
        sources.iter().any(|source| match source {
            Source::Start(id) => {
                self.variables.get(id).is_some_and(|end| end.contains(&Source::Division(division)))
            }
            Source::Division(_) => false,
        })
    }
    fn statement(&mut self, statement: &Stmt, conditional: bool) {
        if let Some((place, value)) = statement.assignment().filter(|(place, _)| place.subscripts.is_empty())
        {
            let mut sources = self.sources(value);
            if conditional {
                sources.extend(self.variable(place.variable));
            }
            self.variables.insert(place.variable, sources);
            return;
        }
        statement.parts(&mut |part| {
            if let Part::Block(block) = part {
                block.iter().for_each(|inner| self.statement(inner, true));
            }
        });
    }

    fn variable(&self, id: VarId) -> Sources {
        self.variables.get(&id).cloned().unwrap_or_else(|| [Source::Start(id)].into())
    }

    fn sources(&mut self, expr: &Expr) -> Sources {
        let mut sources = expr.variable().map(|id| self.variable(id)).unwrap_or_default();
        let mut last_operand = Sources::new();
        expr.operands(&mut |operand| {
            last_operand = self.sources(operand);
            sources.extend(&last_operand);
        });
        if is_slow_division(expr) {
            self.divisors.entry(expr.span).or_default().extend(last_operand);
            self.dividends.entry(expr.span).or_default().extend(&sources);
            sources.insert(Source::Division(expr.span));
        }
        sources
    }
}
