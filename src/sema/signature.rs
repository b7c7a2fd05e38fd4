//! The types of variables and functions, as declarations give them.

use std::fmt;
use std::rc::Rc;

use super::record::Record;
use super::{Checker, Current};
use crate::dialect::{Service, Type};
use crate::source::Span;
use crate::syntax::ast;

/// The type of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    pub ty: Type,
    /// Which struct, if `ty` is one.
    pub record: Option<Rc<Record>>,
    pub dimensions: usize,
    /// The lengths of the dimensions after the first, in a dialect where they are part of the type.
    pub rows: Rc<[u32]>,
}

impl Shape {
    pub fn new(ty: Type, dimensions: usize) -> Shape {
        Shape { ty, record: None, dimensions, rows: Rc::default() }
    }

    /// What is left after some subscripts.
    pub fn subscripted(&self, count: usize) -> Shape {
        let rows = self.rows.get(count..).unwrap_or_default().into();
        Shape { dimensions: self.dimensions.saturating_sub(count), rows, ..self.clone() }
    }

    /// The type without its dimensions.
    pub fn element(&self) -> String {
        self.record.as_ref().map_or_else(|| self.ty.to_string(), ToString::to_string)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_open_rows = self.dimensions > 1 + self.rows.len();
        let first = if has_open_rows { "[,]" } else { ["", "[]"][self.dimensions.min(1)] };
        write!(formatter, "{}{first}", self.element())?;
        self.rows.iter().try_for_each(|length| write!(formatter, "[{length}]"))
    }
}

pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Parameter>,
    /// What it does, if it is built in.
    pub service: Option<Service>,
}

pub struct Parameter {
    pub shape: Shape,
    pub span: Option<Span>,
}

impl Signature {
    pub fn matches(&self, other: &Signature) -> bool {
        let shape = |parameter: &Parameter| parameter.shape.clone();
        self.result == other.result
            && self.parameters.iter().map(shape).eq(other.parameters.iter().map(shape))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.service == Some(Service::PrintFormatted) {
            return write!(formatter, "(string, ...) -> {}", self.result);
        }
        let shapes: Vec<_> = self.parameters.iter().map(|parameter| parameter.shape.to_string()).collect();
        write!(formatter, "({}) -> {}", shapes.join(", "), self.result)
    }
}

impl<'a> Checker<'a, '_> {
    /// None if the length of some parameter's rows is wrong.
    pub(super) fn signature(&mut self, head: &'a ast::Signature<'a>) -> Option<Signature> {
        let parameters: Vec<_> =
            head.parameters.iter().map(|parameter| self.parameter_type(parameter)).collect();
        self.current = Current::default();
        let parameters = parameters.into_iter().collect::<Option<_>>()?;
        Some(Signature { result: head.result.ty, parameters, service: None })
    }

    fn parameter_type(&mut self, parameter: &'a ast::Variable<'a>) -> Option<Parameter> {
        let rows = if self.rules.nested_arrays && parameter.dimensions.len() > 1 {
            let rows = self.row_lengths(parameter);
            self.rows.insert(parameter.name.span, rows.clone());
            rows
        } else {
            Some(Rc::default())
        };
        self.current.earlier_parameters.insert(parameter.name.text);
        let shape = self.shape(parameter, rows?)?;
        Some(Parameter { shape, span: Some(parameter.span()) })
    }
}
