//! The semantic pass: resolves names, checks types, and lowers the AST to the typed tree.
//!
//! Whatever checks an expression gives `None` once an error has been reported in it, and its callers then
//! stay silent, so one mistake gives one message.

mod access;
mod argument;
mod call;
mod constant;
mod convert;
mod copy;
mod expression;
mod extent;
mod fill;
mod flow;
mod format;
mod function;
pub(crate) mod index;
mod initializer;
mod io;
mod known;
mod library;
mod lint;
mod loops;
mod names;
mod operator;
mod place;
mod readonly;
mod record;
mod row_lengths;
mod scope;
mod signature;
mod statement;
mod switch;
mod variable;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub(crate) use scope::Scopes;

use crate::diagnostic::{Diagnostic, Sink};
use crate::dialect::{Dialect, Feature, Gate, Rules};
use crate::source::{SourceFile, Span};
use crate::syntax::ast;
use crate::typed;

/// Which subscripts a program checks as it runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Checks {
    /// Both ends of every array, also through parameters.
    #[default]
    All,
    /// Only that a subscript is not below zero.
    Negative,
    None,
}

impl Checks {
    pub const ALL: [Checks; 3] = [Checks::All, Checks::Negative, Checks::None];

    /// The name that `--checks` takes.
    pub fn name(self) -> &'static str {
        match self {
            Checks::All => "all",
            Checks::Negative => "negative",
            Checks::None => "none",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub dialect: Dialect,
    pub strict: bool,
    pub checks: Checks,
}

/// Reports every semantic error. There is a typed tree only if `sink` holds no error at the end.
/// An `index` is filled in, whatever the errors.
pub(crate) fn check<'a>(
    program: &'a ast::Program<'a>,
    source: &'a SourceFile,
    options: Options,
    sink: &mut Sink,
    index: Option<&mut index::Index>,
) -> Option<(typed::Program, Scopes<'a>)> {
    let mut checker = Checker {
        program,
        source,
        rules: options.dialect.rules(),
        gate: Gate::new(options.dialect, options.strict),
        checks: options.checks,
        sink,
        scopes: Scopes::default(),
        variables: Vec::new(),
        functions: Vec::new(),
        definitions: HashMap::new(),
        constants: HashMap::new(),
        rows: HashMap::new(),
        records: HashMap::new(),
        global_bytes: 0,
        current: Current::default(),
    };
    let main = checker.items();
    if let Some(index) = index {
        *index = checker.index();
    }
    let Checker { variables, functions, scopes, rules, sink, .. } = checker;
    let main = main.filter(|_| !sink.has_errors())?;
    let negative_subscript_notice = rules.negative_subscript_notice.map(str::to_owned);
    let mut program = typed::Program { variables, functions, main, negative_subscript_notice };
    readonly::check(&program, &scopes, sink);
    if sink.has_errors() {
        return None;
    }
    if !rules.rows_run_on && rules.nested_arrays {
        row_lengths::confine_parameters(&mut program);
    }
    lint::mark_endless_recursion(&mut program, sink);
    lint::check_program(&program, &scopes, sink);
    Some((program, scopes))
}

struct Checker<'a, 'd> {
    program: &'a ast::Program<'a>,
    source: &'a SourceFile,
    rules: &'static Rules,
    gate: Gate,
    checks: Checks,
    sink: &'d mut Sink,
    scopes: Scopes<'a>,
    variables: Vec<typed::Variable>,
    functions: Vec<typed::Function>,
    /// The first definition of each function, which a call may come before.
    definitions: HashMap<&'a str, (typed::FunctionId, &'a ast::Function<'a>)>,
    /// Each constant whose declaration is complete, with its value unless it is an array.
    constants: HashMap<typed::VarId, Option<typed::Constant>>,
    /// The lengths that each array parameter gives its rows, by the place of its name; none if one is wrong.
    rows: HashMap<Span, Option<Rc<[u32]>>>,
    /// What each `struct ...` in the source has been found to mean, by its place; none if it is wrong.
    records: HashMap<Span, Option<Rc<record::Record>>>,
    global_bytes: u64,
    current: Current<'a>,
}

/// What is known of the function being checked.
#[derive(Default)]
struct Current<'a> {
    function: Option<&'a ast::Function<'a>>,
    loop_depth: u32,
    switch_depth: u32,
    chain_depth: u32,
    frame_bytes: u64,
    /// Whether the expression being checked must be computed now, so that a fault in it is an error.
    needs_constant: bool,
    /// In a function's head, the parameters so far.
    earlier_parameters: HashSet<&'a str>,
    /// The undeclared names that have been reported here.
    undeclared: HashSet<&'a str>,
}

impl<'a> Checker<'a, '_> {
    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.sink.push(error);
        None
    }

    fn feature(&mut self, feature: Feature, span: Span) {
        if let Some(diagnostic) = self.gate.judge(feature, span) {
            self.sink.push(diagnostic);
        }
    }

    fn text(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    fn add_variable(&mut self, variable: typed::Variable) -> typed::VarId {
        self.variables.push(variable);
        typed::VarId(self.variables.len() - 1)
    }

    fn add_temporary(&mut self, name: &str, ty: typed::Type, span: Span) -> typed::Place {
        let variable = self.add_variable(typed::Variable {
            name: name.to_owned(),
            ty,
            extents: Vec::new(),
            storage: typed::Storage::Temporary,
            initial_elements: Vec::new(),
            span,
        });
        typed::Place { span, ..typed::Place::whole(variable) }
    }
}
