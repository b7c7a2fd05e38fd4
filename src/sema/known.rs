//! Values that must be known at compile time: what constants hold, and why an expression is not one.

use super::{Checker, constant};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::{Constant, Expr, ExprKind, Place};

/// Why a value is needed at compile time, in the words of the error for one that is not known.
#[derive(Clone, Copy)]
pub struct Demand {
    pub rule: &'static str,
    pub help: &'static str,
}

impl<'a> Checker<'a, '_> {
    /// What a place holds, if it is a constant or a known element of one.
    pub(super) fn known_value(&self, place: &Place) -> Option<Constant> {
        if let Some(scalar) = self.constants.get(&place.variable)? {
            return Some(*scalar);
        }
        let array = &self.variables[place.variable.0];
        let mut offset = 0_u64;
        for (subscript, extent) in place.subscripts.iter().zip(&array.extents) {
            let Constant::Integer(index) = constant::evaluate(&subscript.index)? else { return None };
            let length = u64::from(extent.fixed()?);
            let index = u64::try_from(index).ok().filter(|&index| index < length)?;
            offset = offset.checked_mul(length)?.checked_add(index)?;
        }
        Some(match array.initial_elements.binary_search_by_key(&offset, |element| element.offset) {
            Ok(found) => array.initial_elements[found].value,
            Err(_) => constant::convert(Constant::Integer(0), array.ty),
        })
    }

    /// Runs a check of code that is computed at compile time, if there is a demand for that.
    pub(super) fn under<T>(&mut self, demand: Option<Demand>, check: impl FnOnce(&mut Self) -> T) -> T {
        self.current.needs_constant = demand.is_some();
        let result = check(self);
        self.current.needs_constant = false;
        result
    }

    /// The value of an expression that is written at `span`, or else an error.
    pub(super) fn compute(&mut self, value: &Expr, span: Span, demand: Demand) -> Option<Constant> {
        constant::evaluate(value)
            .or_else(|| self.fail(self.not_computed(constant::obstacle(value), span, demand)))
    }

    fn not_computed(&self, obstacle: &Expr, whole: Span, demand: Demand) -> Diagnostic {
        let not_constant = |span| Diagnostic::new(Code::NotConstant, span, demand.rule).help(demand.help);
        match &obstacle.kind {
            ExprKind::Arithmetic(_, _, divisor) => {
                let error = Diagnostic::new(Code::FaultInConstant, obstacle.span, "this divides by zero")
                    .label("the compiler computes this, and division by zero has no result")
                    .help("change the divisor");
                let is_plain = matches!(divisor.kind, ExprKind::Constant(_));
                if is_plain { error.also(divisor.span, "this is 0") } else { error }
            }
            ExprKind::Load(place) if self.constants.contains_key(&place.variable) => {
                let array = &self.variables[place.variable.0];
                let lengths: String = array
                    .extents
                    .iter()
                    .filter_map(|extent| extent.fixed())
                    .map(|length| format!("[{length}]"))
                    .collect();
                Diagnostic::new(
                    Code::FaultInConstant,
                    place.span,
                    format!("this element is out of bounds for `{}`", array.name),
                )
                .also(array.span, format!("it is declared as `{}{lengths}`", array.name))
                .help("each subscript runs from 0 to one less than its length")
            }
            ExprKind::Load(place) if self.rules.has_constants() => {
                let variable = &self.variables[place.variable.0];
                let is_own = self.scopes.find(&variable.name).is_some_and(|id| self.scopes.get(id).is_const);
                if is_own {
                    not_constant(place.span)
                        .label(format!("`{}` has no value until its declaration ends", variable.name))
                } else {
                    not_constant(place.span)
                        .label(format!("`{}` is a variable", variable.name))
                        .also(variable.span, "it is declared without `const`")
                }
            }
            _ => not_constant(whole).label("this cannot be computed before the program starts"),
        }
    }
}
