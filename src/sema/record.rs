//! Defines structs, and declares variables of them.
//!
//! The typed tree has no structs. Each number in one becomes an array of its own, a *leaf*, with the dimensions of
//! every array on the way to it. A single number gets a last dimension of 1, so that it can be passed by reference.
//!
//! ```text
//! struct { struct Point corner[4]; int sides; } shape;      int shape.corner.x[4][1], shape.corner.y[4][1];
//!                                                           int shape.sides[1];
//! ```
//!
//! `shape` and `shape.corner` are variables too, but `Void` and never stored: they give faults and debuggers their
//! names. A variable's *parts*, leaves or not, have consecutive ids in the order of the source.

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use super::Checker;
use super::scope::Meaning;
use super::signature::Shape;
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::typed::{self, Extent, Storage, VarId};

/// Nesting multiplies members, and each is a variable.
const MOST_MEMBERS: usize = 1000;

#[derive(Debug)]
pub struct Record {
    pub tag: Option<String>,
    /// The whole definition.
    pub span: Span,
    pub members: Vec<Member>,
    /// How many parts a variable has, counting itself.
    pub parts: usize,
}

#[derive(Debug)]
pub struct Member {
    pub name: String,
    pub span: Span,
    pub shape: Shape,
    pub extents: Vec<Extent>,
    /// How many parts it lies after its struct's own.
    pub offset: usize,
}

/// Two structs are the same only if they have one definition.
impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.span == other.span
    }
}

impl Eq for Record {}

impl fmt::Display for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "struct {}", self.tag.as_deref().unwrap_or("{...}"))
    }
}

impl<'a> Checker<'a, '_> {
    /// A variable's type, with these lengths for its rows. None if its struct is wrong.
    pub(super) fn shape(&mut self, variable: &'a ast::Variable<'a>, rows: Rc<[u32]>) -> Option<Shape> {
        let record = match &variable.structure {
            Some(written) => Some(self.record(written)?),
            None => None,
        };
        Some(Shape { ty: variable.ty.ty, record, dimensions: variable.dimensions.len(), rows })
    }

    pub(super) fn record(&mut self, written: &'a ast::Struct<'a>) -> Option<Rc<Record>> {
        if let Some(known) = self.records.get(&written.span) {
            return known.clone();
        }
        let record = match &written.members {
            Some(members) => self.define_struct(written, members),
            None => self.find_struct(written.tag?),
        };
        self.records.insert(written.span, record.clone());
        record
    }

    fn find_struct(&mut self, Name { text, span }: Name<'a>) -> Option<Rc<Record>> {
        let error = match self.scopes.find_tag(text).map(|id| &self.scopes.get(id).meaning) {
            Some(Meaning::Struct(Definition::Complete(record))) => return Some(record.clone()),
            Some(Meaning::Struct(Definition::Open)) => {
                Diagnostic::new(Code::StructDefinition, span, format!("`struct {text}` cannot hold itself"))
                    .help("keep the structs in an array, and let a member hold a subscript of it")
            }
            Some(_) => return None,
            None if self.program.doubtful_names.contains(text) || !self.current.undeclared.insert(text) => {
                return None;
            }
            None => {
                let error =
                    Diagnostic::new(Code::Undeclared, span, format!("`struct {text}` is not defined"));
                let tags =
                    self.scopes.in_reach().filter(|symbol| matches!(symbol.meaning, Meaning::Struct(_)));
                match self
                    .sink
                    .would_show_error_at(span.start)
                    .then(|| closest(text, tags.map(|symbol| symbol.name)))
                    .flatten()
                {
                    Some(meant) => error.help(format!("did you mean `{meant}`?")).edit(span, meant),
                    None => error
                        .help(format!("define it above its first use, as in `struct {text} {{ int x; }};`")),
                }
            }
        };
        self.fail(error)
    }

    fn define_struct(
        &mut self,
        written: &ast::Struct<'a>,
        members: &'a [ast::Variable<'a>],
    ) -> Option<Rc<Record>> {
        let symbol = written.tag.and_then(|tag| {
            let declared = self.scopes.declare(tag.text, Some(tag.span), Meaning::Struct(Definition::Open));
            declared.map_err(|earlier| self.redeclared(tag, earlier)).ok()
        });
        let record = self.lay_out(written, members).map(Rc::new);
        if let Some(symbol) = symbol {
            self.scopes.get_mut(symbol).meaning =
                Meaning::Struct(record.clone().map_or(Definition::Faulty, Definition::Complete));
        }
        record
    }

    fn lay_out(&mut self, written: &ast::Struct, members: &'a [ast::Variable<'a>]) -> Option<Record> {
        let tag = written.tag.map(|tag| tag.text.to_owned());
        let mut record = Record { tag, span: written.span, members: Vec::new(), parts: 1 };
        let mut names = HashMap::new();
        for variable in members {
            let Name { text, span } = variable.name;
            if let Some(first) = names.insert(text, span) {
                let error =
                    Diagnostic::new(Code::Redeclared, span, format!("two members are named `{text}`"));
                self.sink.push(error.also(first, "first declared here").help("rename or remove one of them"));
            }
            if let Some(member) = self.member(variable, record.parts) {
                record.parts += member.shape.record.as_ref().map_or(1, |inner| inner.parts);
                record.members.push(member);
            }
        }
        if record.parts > MOST_MEMBERS + 1 {
            let place = written.tag.map_or(Span::at(written.span.start), |tag| tag.span);
            let error =
                Diagnostic::new(Code::StructTooLarge, place, "this struct has more than 1,000 members")
                    .note("the members of the structs in it count too; an array counts once")
                    .help("gather members of one type into an array");
            return self.fail(error);
        }
        (!written.is_faulty && record.members.len() == members.len()).then_some(record)
    }

    fn member(&mut self, variable: &'a ast::Variable<'a>, offset: usize) -> Option<Member> {
        let extents = self.extents(variable, None);
        let shape = self.shape(variable, self.row_type(extents.as_deref().unwrap_or_default()))?;
        Some(Member {
            name: variable.name.text.to_owned(),
            span: variable.name.span,
            shape,
            extents: extents?,
            offset,
        })
    }

    /// Adds a variable that is a struct, or an array of them, and all its parts. `whole` has the leaves' storage.
    pub(super) fn add_parts(&mut self, whole: typed::Variable, record: &Record) -> VarId {
        let id = self.add_variable(typed::Variable { storage: Storage::Temporary, ..whole.clone() });
        for member in &record.members {
            let mut part = typed::Variable {
                name: format!("{}.{}", whole.name, member.name),
                ty: self.lower(member.shape.ty),
                ..whole.clone()
            };
            part.extents.extend(&member.extents);
            if let Some(inner) = &member.shape.record {
                self.add_parts(part, inner);
                continue;
            }
            if member.extents.is_empty() {
                part.extents.push(Extent::Fixed(1));
            }
            self.add_variable(part);
        }
        id
    }

    /// The variables that hold a part's numbers. Anything but a struct is its own only leaf.
    pub(super) fn leaves(&self, part: VarId, shape: &Shape) -> Vec<VarId> {
        let parts = part.0..part.0 + shape.record.as_ref().map_or(1, |record| record.parts);
        parts.filter(|&index| self.variables[index].ty != self.lower(Type::Struct)).map(VarId).collect()
    }
}

/// What a tag stands for.
#[derive(Clone)]
pub enum Definition {
    /// Its members are being checked.
    Open,
    Complete(Rc<Record>),
    Faulty,
}
