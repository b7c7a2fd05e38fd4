//! What a program declares and where each name reaches, for an editor.
//!
//! Names are found by their place in the text rather than in the AST, so code with a syntax error has them too.

mod describe;

use std::collections::HashMap;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EntryId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function,
    Variable,
    Constant,
    Parameter,
    Struct,
    Member,
}

pub struct Entry {
    pub name: String,
    pub kind: Kind,
    /// The name in its definition, or else in its declaration. None if it is built in.
    pub span: Option<Span>,
    /// All of a function or a struct; otherwise as `span`.
    pub extent: Option<Span>,
    /// As source code, such as `int a[10]`.
    pub declaration: String,
    /// A function's, each as it stands in `declaration`.
    pub parameters: Vec<String>,
    /// What a built-in function does.
    pub purpose: Option<&'static str>,
    /// The definition of the struct that it is, or holds.
    record: Option<Span>,
    /// Where it is first declared.
    visible_from: u32,
}

/// What the tokens around a name say that it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Value,
    /// A call, in a dialect where it looks past variables.
    Call,
    Tag,
}

#[derive(Default)]
pub struct Index {
    entries: Vec<Entry>,
    /// Those that declare anything, in the order in which they open. The first is the file's.
    scopes: Vec<Scope>,
    declared_at: HashMap<Span, EntryId>,
    members: HashMap<Span, Vec<EntryId>>,
}

#[derive(Default)]
struct Scope {
    span: Span,
    parent: Option<usize>,
    names: HashMap<String, EntryId>,
    tags: HashMap<String, EntryId>,
}

impl Index {
    pub fn get(&self, id: EntryId) -> &Entry {
        &self.entries[id.0]
    }

    pub fn all(&self) -> &[Entry] {
        &self.entries
    }

    pub fn declared_at(&self, name: Span) -> Option<EntryId> {
        self.declared_at.get(&name).copied()
    }

    /// A global is found even above its declaration: that is an error at worst, and the meaning is plain.
    pub fn find(&self, name: &str, offset: u32, usage: Use) -> Option<EntryId> {
        self.scopes_at(offset).find_map(|scope| {
            let id = *if usage == Use::Tag { &scope.tags } else { &scope.names }.get(name)?;
            let entry = self.get(id);
            let is_hidden = entry.visible_from > offset || usage == Use::Call && entry.kind != Kind::Function;
            (scope.parent.is_none() || !is_hidden).then_some(id)
        })
    }

    /// What can be named at an offset, innermost first.
    pub fn in_reach(&self, offset: u32, usage: Use) -> Vec<EntryId> {
        let of_scope = |scope: &Scope| {
            let names = if usage == Use::Tag { &scope.tags } else { &scope.names };
            let is_meant = |(name, id): &(&String, &EntryId)| self.find(name, offset, usage) == Some(**id);
            let mut ids: Vec<_> = names.iter().filter(is_meant).map(|(_, &id)| id).collect();
            ids.sort_by_key(|id| id.0);
            ids
        };
        self.scopes_at(offset).flat_map(of_scope).collect()
    }

    /// The members of a struct, or of the struct that a variable or a member holds.
    pub fn members(&self, owner: &Entry) -> &[EntryId] {
        owner.record.and_then(|record| self.members.get(&record)).map_or(&[], Vec::as_slice)
    }

    fn scopes_at(&self, offset: u32) -> impl Iterator<Item = &Scope> {
        let latest = self.scopes.partition_point(|scope| scope.span.start <= offset).checked_sub(1);
        let around = std::iter::successors(latest, |&scope| self.scopes[scope].parent)
            .map(|scope| &self.scopes[scope]);
        around.filter(move |scope| scope.parent.is_none() || offset < scope.span.end)
    }

    fn add(&mut self, entry: Entry) -> EntryId {
        let id = EntryId(self.entries.len());
        self.declared_at.extend(entry.span.map(|span| (span, id)));
        self.entries.push(entry);
        id
    }
}
