//! Checks the sizes in the declarations of arrays.

use std::rc::Rc;

use super::known::Demand;
use super::{Checker, constant};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Feature;
use crate::syntax::ast::{self, ExprKind};
use crate::typed::{Constant, Expr, Extent};

const GLOBAL_SIZE: Demand = Demand {
    rule: "a global array's size must be a constant",
    help: "write a number, or declare the array inside a function",
};
const ANY_SIZE: Demand = Demand {
    rule: "an array's size must be a constant",
    help: "write a number, or a name that is declared with `const`",
};

impl<'a> Checker<'a, '_> {
    /// `computed` takes the sizes that are only known at run time; a global has nowhere to put them.
    pub(super) fn extents(
        &mut self,
        variable: &'a ast::Variable<'a>,
        mut computed: Option<&mut Vec<Expr>>,
    ) -> Option<Vec<Extent>> {
        let extents: Vec<_> = variable
            .dimensions
            .iter()
            .map(|dimension| match &dimension.size {
                Some(size) => self.extent(variable, size, computed.as_deref_mut()),
                None => self.fail(missing_size(variable, dimension)),
            })
            .collect();
        extents.into_iter().collect()
    }

    /// The lengths of a parameter's dimensions after the first.
    pub(super) fn row_lengths(&mut self, parameter: &'a ast::Variable<'a>) -> Option<Rc<[u32]>> {
        let length = |dimension: &'a ast::Dimension<'a>| match &dimension.size {
            Some(size) => self.extent(parameter, size, None)?.fixed(),
            None => self.fail(
                Diagnostic::new(Code::ArraySize, dimension.span, "this dimension needs a size")
                    .note("a parameter leaves out only the size of its first dimension")
                    .help("write the length of the argument's rows, as in `int a[][10]`"),
            ),
        };
        let lengths: Vec<_> = parameter.dimensions.iter().skip(1).map(length).collect();
        lengths.into_iter().collect()
    }

    fn extent(
        &mut self,
        array: &ast::Variable,
        size: &'a ast::Expr<'a>,
        computed: Option<&mut Vec<Expr>>,
    ) -> Option<Extent> {
        let is_literal =
            matches!(size.kind, ExprKind::Int(_) | ExprKind::Char(_) | ExprKind::Float(_) | ExprKind::Error);
        if !is_literal && !self.rules.has(Feature::ComputedSize) && !self.rules.has_constants() {
            // The name of a macro has been reported with its `#define`.
            if !self.program.doubtful_names.contains(self.text(size.span)) {
                self.feature(Feature::ComputedSize, size.span);
            }
            return None;
        }
        let demand = if self.rules.has_constants() {
            Some(ANY_SIZE)
        } else {
            computed.is_none().then_some(GLOBAL_SIZE)
        };
        let value = self.under(demand, |this| this.value(size))?;
        let value = self.whole_number(value, size.span, "an array's size")?;
        let known = match demand {
            Some(demand) => Some(self.compute(&value, size.span, demand)?),
            None => constant::evaluate(&value),
        };
        match known {
            Some(Constant::Integer(count @ 1..=0x7FFF_FFFF)) => Some(Extent::Fixed(count as u32)),
            Some(Constant::Integer(count)) => {
                let message = format!("the array `{}` cannot have {count} elements", array.name.text);
                self.fail(
                    Diagnostic::new(Code::ArraySize, size.span, message)
                        .help("give it a size from 1 to 2147483647"),
                )
            }
            _ => {
                computed?.push(value);
                Some(Extent::Runtime)
            }
        }
    }
}

/// `int f(int n, int a[][n])`
pub fn parameter_as_length(name: ast::Name) -> Diagnostic {
    Diagnostic::new(Code::NotConstant, name.span, ANY_SIZE.rule)
        .label(format!("`{}` is a parameter", name.text))
        .help(ANY_SIZE.help)
}

fn missing_size(array: &ast::Variable, dimension: &ast::Dimension) -> Diagnostic {
    let name = array.name.text;
    let error = Diagnostic::new(Code::ArraySize, dimension.span, format!("the array `{name}` needs a size"))
        .note("only a parameter may leave it out");
    match array.initializer.as_deref() {
        Some(ast::Initializer::List(items, _)) if array.dimensions.len() == 1 && !items.is_empty() => {
            error.help("write the number of elements").edit(dimension.span, format!("[{}]", items.len()))
        }
        _ => error.help(format!("write the number of elements, as in `{} {name}[10];`", array.ty.ty)),
    }
}
