//! Declares and resolves names, and works out why one is unknown.

use super::Checker;
use super::scope::{Meaning, Symbol, SymbolId};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::source::Span;
use crate::syntax::ast::{Item, Name, Stmt, StmtKind};
use crate::syntax::{absent_word, run_together};

/// How a name is used, which decides what it could be a slip for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Variable,
    Function,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn declare(&mut self, name: Name<'a>, meaning: Meaning) {
        let Err(earlier) = self.scopes.declare(name.text, Some(name.span), meaning.clone()) else { return };
        self.redeclared(name, earlier);
        // Later uses could mean either declaration.
        let earlier = &mut self.scopes.get_mut(earlier).meaning;
        match (&*earlier, &meaning) {
            (Meaning::Variable(_, first), Meaning::Variable(_, second)) if first == second => {}
            _ => *earlier = Meaning::Faulty,
        }
    }

    pub(super) fn redeclared(&mut self, name: Name, earlier: SymbolId) {
        let error = match self.scopes.get(earlier).span {
            None => Diagnostic::new(
                Code::Redeclared,
                name.span,
                format!("`{}` is a built-in function", name.text),
            )
            .help("remove this declaration, or choose another name"),
            Some(first) => {
                let error = Diagnostic::new(
                    Code::Redeclared,
                    name.span,
                    format!("`{}` is declared twice", name.text),
                )
                .label("declared again here")
                .also(first, "first declared here")
                .help("rename or remove one of them");
                let head = self
                    .current
                    .function
                    .and_then(|function| function.signature.as_ref())
                    .map(|head| head.span);
                if head.is_some_and(|head| {
                    head.range().contains(&first.range().start) && head.end <= name.span.start
                }) {
                    error.note("parameters share a scope with the outermost block of their function")
                } else {
                    error
                }
            }
        };
        self.sink.push(error);
    }

    pub(super) fn find(&self, name: &str, role: Role) -> Option<SymbolId> {
        let skips_variables = role == Role::Function && self.rules.calls_skip_variables;
        skips_variables.then(|| self.scopes.find_function(name)).flatten().or_else(|| self.scopes.find(name))
    }

    /// Finds a name's declaration, and counts this as a use of it.
    pub(super) fn resolve(&mut self, name: Name<'a>, role: Role) -> Option<SymbolId> {
        if self.current.earlier_parameters.contains(name.text) {
            return self.fail(super::extent::parameter_as_length(name));
        }
        let Some(id) = self.find(name.text, role) else {
            if !self.program.doubtful_names.contains(name.text) && self.current.undeclared.insert(name.text) {
                let error = self.joined_declaration(name).unwrap_or_else(|| self.undeclared(name, role));
                self.sink.push(error);
            }
            return None;
        };
        let is_recursion =
            role == Role::Function && self.current.function.is_some_and(|own| own.name.text == name.text);
        let symbol = self.scopes.get_mut(id);
        if !is_recursion {
            symbol.first_use.get_or_insert(name.span);
        }
        (!matches!(symbol.meaning, Meaning::Faulty)).then_some(id)
    }

    /// Adds a label at the symbol's declaration, if it has one.
    pub(super) fn with_declaration(&self, error: Diagnostic, id: SymbolId, label: &str) -> Diagnostic {
        match self.scopes.get(id).span {
            Some(span) => error.also(span, label),
            None => error,
        }
    }

    fn undeclared(&self, Name { text, span }: Name, role: Role) -> Diagnostic {
        let what = if role == Role::Function { "the function " } else { "" };
        let error = Diagnostic::new(Code::Undeclared, span, format!("{what}`{text}` is not declared"));
        if !self.sink.would_show_error_at(span.start) {
            return error;
        }
        let body = self
            .current
            .function
            .and_then(|function| function.body.as_ref())
            .filter(|_| role == Role::Variable);
        let local =
            body.and_then(|body| body.statements.iter().find_map(|statement| find_local(statement, text)));
        if let Some(declaration) = local.or_else(|| self.find_global(text)) {
            if declaration.start < span.start {
                return error
                    .also(declaration, "this declaration ended with its block")
                    .help("move the declaration to a block that holds both places");
            }
            return Diagnostic::new(
                Code::UsedBeforeDeclaration,
                span,
                format!("`{text}` is used before its declaration"),
            )
            .also(declaration, "it is declared here")
            .help("move the declaration above its first use");
        }
        if let Some(error) = absent_word(self.rules, text, span).or_else(|| self.missing_space(text, span)) {
            return error;
        }
        let fits = |symbol: &&Symbol| match symbol.meaning {
            Meaning::Function(_) => role == Role::Function,
            Meaning::Struct(_) => false,
            _ => role == Role::Variable,
        };
        let names = self.scopes.in_reach().filter(fits).map(|symbol| symbol.name);
        match closest(text, names.chain(self.rules.keywords.iter().copied())) {
            Some(meant) => error.help(format!("did you mean `{meant}`?")).edit(span, meant),
            None if role == Role::Function => error.help("define it above the function that calls it"),
            None if self.source.text()[span.end as usize..].starts_with('[') => {
                error.help(format!("declare it first, as in `int {text}[10];`"))
            }
            None => error.help(format!("declare it first, as in `int {text};`")),
        }
    }

    /// `intx;`, after which `x` is not reported.
    fn joined_declaration(&mut self, Name { text, span }: Name<'a>) -> Option<Diagnostic> {
        let (before, after) = self.source.text().split_at(span.start as usize);
        let is_statement =
            after[text.len()..].starts_with(';') && before.trim_end().ends_with([';', '{', '}']);
        let (ty, rest) = self.rules.split_type(text).filter(|_| is_statement)?;
        self.current.undeclared.insert(rest);
        run_together(ty.name(), text, span)
    }

    /// `return0;` and `elsex = 1;`
    fn missing_space(&self, word: &str, span: Span) -> Option<Diagnostic> {
        let is_operand = |rest: &str| {
            rest.starts_with(|first: char| first.is_ascii_digit())
                || self.scopes.find(rest).is_some()
                || self.rules.is_reserved(rest)
        };
        let before = self.source.text()[..span.start as usize].trim_end_matches([' ', '\t']);
        let starts_statement = before.ends_with([';', '{', '}', ')', '\n', '\r']) || before.ends_with("else");
        let keyword = ["return", "else"]
            .into_iter()
            .find(|keyword| word.strip_prefix(keyword).is_some_and(is_operand))?;
        run_together(keyword, word, span).filter(|_| starts_statement)
    }

    fn find_global(&self, text: &str) -> Option<Span> {
        self.program.items.iter().filter_map(Item::name).find(|name| name.text == text).map(|name| name.span)
    }
}

fn find_local(statement: &Stmt, text: &str) -> Option<Span> {
    let find = |inner: &Stmt| find_local(inner, text);
    match &statement.kind {
        StmtKind::Declare(variables) => {
            variables.iter().find(|found| found.name.text == text).map(|found| found.name.span)
        }
        StmtKind::Block(block) => block.statements.iter().find_map(find),
        StmtKind::If { arms, otherwise } => {
            arms.iter().map(|arm| &arm.body).chain(otherwise.as_deref()).find_map(find)
        }
        StmtKind::While(arm) | StmtKind::Repeat(arm) => find(&arm.body),
        StmtKind::ForEach(parts) => find(&parts.body),
        StmtKind::Switch(switch) => switch.cases.iter().find_map(|case| find(&case.body)),
        StmtKind::For(parts) => parts.start.iter().chain([&parts.body]).find_map(find),
        _ => None,
    }
}
