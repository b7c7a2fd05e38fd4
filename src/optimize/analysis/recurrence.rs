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
}

/// Leaves out divisions by a power of two, which are nearly free.
pub fn recurrent_divisions(repeated: &Loop) -> BTreeSet<Span> {
    let mut tracer = Tracer::default();
    repeated.round().for_each(|statement| tracer.statement(statement, false));
    let feeds_itself = |division: Span, source: &Source| match source {
        Source::Start(id) => {
            tracer.variables.get(id).is_some_and(|end| end.contains(&Source::Division(division)))
        }
        Source::Division(_) => false,
    };
    let recurrent = tracer
        .dividends
        .iter()
        .filter(|(span, sources)| sources.iter().any(|each| feeds_itself(**span, each)));
    recurrent.map(|(span, _)| *span).collect()
}

pub fn is_slow_division(expr: &Expr) -> bool {
    let is_shift =
        |divisor: &Expr| divisor.constant().is_some_and(|value| value.unsigned_abs().is_power_of_two());
    expr.division().is_some_and(|division| !is_shift(division.divisor))
        && !matches!(expr.kind, ExprKind::Primitive(Primitive::Wrap, _))
}

impl Tracer {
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
        expr.operands(&mut |operand| sources.extend(self.sources(operand)));
        if is_slow_division(expr) {
            self.dividends.entry(expr.span).or_default().extend(&sources);
            sources.insert(Source::Division(expr.span));
        }
        sources
    }
}
