//! The symbol table: every scope and what it declares, and which declarations are visible now.

use std::collections::HashMap;
use std::fmt::Write;
use std::rc::Rc;

use super::record::Definition;
use super::signature::{Shape, Signature};
use crate::source::{Position, SourceFile, Span};
use crate::typed::{self, Extent, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId(usize);

pub struct Symbol<'a> {
    pub name: &'a str,
    /// None for a built-in function.
    pub span: Option<Span>,
    pub meaning: Meaning,
    pub is_const: bool,
    pub is_parameter: bool,
    /// Where it is first used, not counting a function's calls to itself.
    pub first_use: Option<Span>,
    scope: usize,
    /// The declaration of the same name that this one hides.
    hides: Option<SymbolId>,
}

#[derive(Clone)]
pub enum Meaning {
    Variable(VarId, Shape),
    /// Has no signature if its head had a syntax error.
    Function(Option<Rc<Signature>>),
    /// A struct's tag. Tags neither hide other names nor clash with them.
    Struct(Definition),
    /// Its declaration was wrong, so no use of it is judged.
    Faulty,
}

impl Meaning {
    fn is_tag(&self) -> bool {
        matches!(self, Meaning::Struct(_))
    }
}

#[derive(Clone, Copy)]
pub enum Owner<'a> {
    File,
    Function(&'a str),
    Block,
}

pub struct Scope<'a> {
    pub owner: Owner<'a>,
    pub span: Span,
    pub depth: usize,
    pub symbols: Vec<SymbolId>,
}

#[derive(Default)]
pub struct Scopes<'a> {
    symbols: Vec<Symbol<'a>>,
    /// In the order in which they open.
    scopes: Vec<Scope<'a>>,
    open: Vec<usize>,
    visible: HashMap<&'a str, SymbolId>,
    visible_tags: HashMap<&'a str, SymbolId>,
}

impl<'a> Scopes<'a> {
    pub(super) fn open(&mut self, owner: Owner<'a>, span: Span) {
        self.scopes.push(Scope { owner, span, depth: self.open.len(), symbols: Vec::new() });
        self.open.push(self.scopes.len() - 1);
    }

    pub(super) fn close(&mut self) {
        let Some(scope) = self.open.pop() else { return };
        for id in &self.scopes[scope].symbols {
            let symbol = &self.symbols[id.0];
            let visible = if symbol.meaning.is_tag() { &mut self.visible_tags } else { &mut self.visible };
            match symbol.hides {
                Some(hidden) => visible.insert(symbol.name, hidden),
                None => visible.remove(symbol.name),
            };
        }
    }

    /// Fails with the earlier declaration if the innermost scope already has the name.
    pub(super) fn declare(
        &mut self,
        name: &'a str,
        span: Option<Span>,
        meaning: Meaning,
    ) -> Result<SymbolId, SymbolId> {
        let scope = self.open.last().copied().unwrap_or_default();
        let hides = if meaning.is_tag() { self.find_tag(name) } else { self.find(name) };
        if let Some(earlier) = hides.filter(|&earlier| self.get(earlier).scope == scope) {
            return Err(earlier);
        }
        let id = SymbolId(self.symbols.len());
        if meaning.is_tag() { &mut self.visible_tags } else { &mut self.visible }.insert(name, id);
        self.symbols.push(Symbol {
            name,
            span,
            meaning,
            is_const: false,
            is_parameter: false,
            first_use: None,
            scope,
            hides,
        });
        self.scopes[scope].symbols.push(id);
        Ok(id)
    }

    pub(super) fn find_tag(&self, name: &str) -> Option<SymbolId> {
        self.visible_tags.get(name).copied()
    }

    pub(super) fn find(&self, name: &str) -> Option<SymbolId> {
        self.visible.get(name).copied()
    }

    /// The function of this name, whatever variables hide it.
    pub(super) fn find_function(&self, name: &str) -> Option<SymbolId> {
        let mut namesakes = std::iter::successors(self.find(name), |&id| self.get(id).hides);
        namesakes.find(|&id| matches!(self.get(id).meaning, Meaning::Function(_)))
    }

    pub(super) fn hidden_by(&self, id: SymbolId) -> Option<&Symbol<'a>> {
        self.get(id).hides.map(|hidden| self.get(hidden))
    }

    pub(super) fn get(&self, id: SymbolId) -> &Symbol<'a> {
        &self.symbols[id.0]
    }

    pub(super) fn get_mut(&mut self, id: SymbolId) -> &mut Symbol<'a> {
        &mut self.symbols[id.0]
    }

    pub(super) fn all(&self) -> &[Symbol<'a>] {
        &self.symbols
    }

    /// In the order in which they open.
    pub(super) fn every_scope(&self) -> &[Scope<'a>] {
        &self.scopes
    }

    /// The symbols of the open scopes, innermost first.
    pub(super) fn in_reach(&self) -> impl Iterator<Item = &Symbol<'a>> {
        self.open.iter().rev().flat_map(|&scope| &self.scopes[scope].symbols).map(|&id| self.get(id))
    }

    /// The table as `--emit symbols` shows it. Blocks that declare nothing are left out.
    pub fn listing(&self, program: &typed::Program, source: &SourceFile) -> String {
        let mut text = String::new();
        let mut shown_depths: Vec<usize> = Vec::new();
        for scope in &self.scopes {
            shown_depths.retain(|&depth| depth < scope.depth);
            let lines = [scope.span.start, scope.span.end].map(|offset| source.position(offset).line);
            let lines = match lines {
                [first, last] if first == last => format!("line {first}"),
                [first, last] => format!("lines {first}-{last}"),
            };
            let title = match scope.owner {
                Owner::File => "global scope".to_owned(),
                Owner::Function(name) => format!("function {name}, {lines}"),
                Owner::Block if scope.symbols.is_empty() => continue,
                Owner::Block => format!("block, {lines}"),
            };
            let indent = "  ".repeat(shown_depths.len().min(32));
            shown_depths.push(scope.depth);
            let _ = writeln!(text, "{}{indent}{title}", if text.is_empty() { "" } else { "\n" });
            let rows: Vec<_> = scope.symbols.iter().map(|&id| row(self.get(id), program, source)).collect();
            let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0).min(40);
            let (names, kinds, types) = (width(0), width(1), width(2));
            for [name, kind, ty, place] in &rows {
                let _ = writeln!(text, "{indent}  {name:names$}  {kind:kinds$}  {ty:types$}  {place}");
            }
        }
        text
    }
}

/// A symbol's name, kind, type and place.
fn row(symbol: &Symbol, program: &typed::Program, source: &SourceFile) -> [String; 4] {
    let storage = if symbol.is_const { "constant" } else { "variable" };
    let (kind, ty) = match &symbol.meaning {
        Meaning::Function(signature) => {
            ("function", signature.as_ref().map(ToString::to_string).unwrap_or_default())
        }
        Meaning::Variable(id, shape) => match &program.variables[id.0] {
            _ if symbol.is_parameter => ("parameter", shape.to_string()),
            variable if variable.is_array() => {
                let size = |extent: &Extent| {
                    if let Extent::Fixed(size) = extent { size.to_string() } else { "*".to_owned() }
                };
                let sizes: Vec<_> = variable.extents.iter().map(size).collect();
                let separator = if shape.rows.is_empty() { ", " } else { "][" };
                (storage, format!("{}[{}]", shape.element(), sizes.join(separator)))
            }
            _ => (storage, shape.to_string()),
        },
        Meaning::Struct(Definition::Complete(record)) => {
            let members: Vec<_> = record.members.iter().map(|member| member.name.as_str()).collect();
            ("struct", format!("{{{}}}", members.join(", ")))
        }
        Meaning::Struct(_) | Meaning::Faulty => ("", String::new()),
    };
    let place = match symbol.span.map(|span| source.position(span.start)) {
        Some(Position { line, column }) => format!("declared at {line}:{column}"),
        None => "built in".to_owned(),
    };
    [symbol.name.to_owned(), kind.to_owned(), ty, place]
}
