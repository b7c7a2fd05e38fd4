//! Checks initial values, and works out which element each value in a list is for.
//!
//! A cursor moves through the array row after row. A value fills the element at the cursor. An inner list
//! fills the largest row that starts there, and the cursor then moves past all of that row.

use super::convert::cast;
use super::known::Demand;
use super::{Checker, constant};
use crate::diagnostic::{Code, Diagnostic, count};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Initializer};
use crate::typed::{Expr, InitialElement, VarId};

/// An element that a list gives a value to.
pub struct Element {
    /// Counted row after row.
    pub offset: u64,
    pub value: Expr,
    pub written: Span,
}

/// An array that is being filled.
struct Filling<'a> {
    array: &'a ast::Variable<'a>,
    /// How many elements are left after each number of subscripts: all of them first, and 1 last.
    sizes: Vec<u64>,
    elements: Vec<Element>,
    is_sound: bool,
}

/// The array itself, or a row of it.
#[derive(Clone, Copy)]
struct Part {
    start: u64,
    subscripts: usize,
}

impl Filling<'_> {
    /// A part as the program would write it, such as `m[1]`.
    fn name(&self, part: Part) -> String {
        let index = |pair: &[u64]| format!("[{}]", part.start % pair[0] / pair[1]);
        self.array.name.text.to_owned()
            + &self.sizes.windows(2).take(part.subscripts).map(index).collect::<String>()
    }

    fn element_name(&self, offset: u64) -> String {
        self.name(Part { start: offset, subscripts: self.sizes.len() - 1 })
    }

    /// The largest row of `outer` that starts at the cursor.
    fn row_at(&self, cursor: u64, outer: Part) -> Option<Part> {
        let mut depths = outer.subscripts + 1..self.sizes.len() - 1;
        depths
            .find(|&depth| cursor.is_multiple_of(self.sizes[depth]))
            .map(|subscripts| Part { start: cursor, subscripts })
    }

    fn too_many(&self, part: Part, extra: Span) -> Diagnostic {
        let (name, size) = (self.name(part), self.sizes[part.subscripts]);
        let last = self.element_name(part.start + size - 1);
        let help = if part.subscripts == 0 {
            "remove what is left over, or make the array larger"
        } else {
            "remove what is left over, or close this row's braces sooner"
        };
        Diagnostic::new(Code::InitializerShape, extra, format!("too many initial values for `{name}`"))
            .label(format!("the cursor is already past `{last}`, the last element"))
            .note(format!("`{name}` has {}", count(size as usize, "element")))
            .help(help)
    }

    fn misplaced_braces(&self, part: Part, cursor: u64, list: Span) -> Diagnostic {
        let element = self.element_name(cursor);
        let opener = Span { start: list.start, end: list.start + 1 };
        let dimensions = self.sizes.len() - 1;
        if part.subscripts + 1 == dimensions {
            return Diagnostic::new(Code::InitializerShape, opener, "a single element takes no braces")
                .label(format!("the cursor stands at `{element}`"))
                .help("remove these braces")
                .edit(opener, "")
                .edit(Span { start: list.end - 1, end: list.end }, "");
        }
        let row = self.sizes[dimensions - 1];
        let row_name = self.name(Part { start: cursor, subscripts: dimensions - 1 });
        let missing = (row - cursor % row) as usize;
        Diagnostic::new(Code::InitializerShape, opener, "these braces open in the middle of a row")
            .label(format!("the cursor stands at `{element}`"))
            .note("inner braces fill a whole row, so they must open where one starts")
            .help(format!(
                "give `{row_name}` {} first, or put its values in braces of their own",
                count(missing, "more value")
            ))
    }
}

impl<'a> Checker<'a, '_> {
    /// A scalar's initial value, if it has one that is right.
    pub(super) fn initial_value(&mut self, variable: &'a ast::Variable<'a>) -> Option<Expr> {
        let ast::Name { text, span: name } = variable.name;
        let (items, list) = match variable.initializer.as_deref()? {
            Initializer::Value(value) => return self.value_for(value, variable.ty.ty, Some(name)),
            Initializer::List(items, list) => (items, *list),
        };
        let error = Diagnostic::new(
            Code::InitializerShape,
            list,
            format!("`{text}` is not an array, so its value takes no braces"),
        );
        self.fail(match &items[..] {
            [] => error.help("write a number").edit(list, "0"),
            [Initializer::Value(only)] => error.help("remove the braces").edit(list, self.text(only.span)),
            _ => error
                .help("give it one value, or make it an array")
                .edit(Span::at(name.end), format!("[{}]", items.len())),
        })
    }

    /// The elements that an array's declaration gives values to, in order, if it is right.
    pub(super) fn initial_elements(
        &mut self,
        id: VarId,
        array: &'a ast::Variable<'a>,
    ) -> Option<Vec<Element>> {
        let items = match array.initializer.as_deref()? {
            Initializer::List(items, _) => items,
            Initializer::Value(value) => return self.fail(self.value_for_array(value)),
        };
        let mut sizes = vec![1_u64];
        for extent in self.variables[id.0].extents.iter().rev() {
            // An array that is too large to count has been reported.
            sizes.push(sizes.last()?.checked_mul(extent.fixed()?.into())?);
        }
        sizes.reverse();
        let mut filling = Filling { array, sizes, elements: Vec::new(), is_sound: true };
        self.list(&mut filling, items, Part { start: 0, subscripts: 0 })?;
        filling.is_sound.then_some(filling.elements)
    }

    /// The same for a global or a constant, without the zeros.
    pub(super) fn constant_elements(
        &mut self,
        id: VarId,
        array: &'a ast::Variable<'a>,
        demand: Demand,
    ) -> Option<Vec<InitialElement>> {
        let mut known = Vec::new();
        for Element { offset, value, written } in self.initial_elements(id, array)? {
            let value = self.compute(&value, written, demand)?;
            known.extend((!constant::is_zero(value)).then_some(InitialElement { offset, value }));
        }
        Some(known)
    }

    fn value_for_array(&self, value: &ast::Expr) -> Diagnostic {
        if !self.rules.has_constants() {
            return Diagnostic::new(Code::ArrayAsValue, value.span, "an array cannot have an initial value")
                .help("assign to each element in a statement; every element starts at zero");
        }
        let error =
            Diagnostic::new(Code::InitializerShape, value.span, "an array's initial values go in braces");
        if self.is_array(value) || matches!(value.kind, ast::ExprKind::String(_)) {
            return error.help("list the elements, as in `{1, 2, 3}`, or assign to them in a loop");
        }
        error
            .help("add them; the elements after the first are then zero")
            .edit(Span::at(value.span.start), "{")
            .edit(Span::at(value.span.end), "}")
    }

    /// Fails at the first item that has no place, after which the cursor means nothing.
    fn list(&mut self, filling: &mut Filling<'a>, items: &'a [Initializer<'a>], part: Part) -> Option<()> {
        let mut cursor = part.start;
        for item in items {
            if cursor - part.start == filling.sizes[part.subscripts] {
                return self.fail(filling.too_many(part, item.span()));
            }
            match item {
                Initializer::Value(written) => {
                    match self.element(filling, cursor, written) {
                        Some(value) => {
                            filling.elements.push(Element { offset: cursor, value, written: written.span })
                        }
                        None => filling.is_sound = false,
                    }
                    cursor += 1;
                }
                Initializer::List(inner, span) => {
                    let row = filling
                        .row_at(cursor, part)
                        .or_else(|| self.fail(filling.misplaced_braces(part, cursor, *span)))?;
                    self.list(filling, inner, row)?;
                    cursor += filling.sizes[row.subscripts];
                }
            }
        }
        Some(())
    }

    fn element(&mut self, filling: &Filling, cursor: u64, written: &'a ast::Expr<'a>) -> Option<Expr> {
        let (value, declared) = (self.value(written)?, filling.array.ty);
        if value.ty == Type::Float && declared.ty != Type::Float {
            let error = Diagnostic::new(
                Code::TypeMismatch,
                written.span,
                "a `float` cannot stand in the list of an `int` array",
            )
            .label(format!("the cursor stands at `{}`", filling.element_name(cursor)))
            .also(declared.span, "the elements are declared as `int`")
            .help("write a whole number, or make the array `float`");
            return self.fail(error);
        }
        Some(cast(value.expr, self.lower(declared.ty)))
    }
}
