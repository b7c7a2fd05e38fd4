//! Checks the program's outline: its functions, their prototypes, and `main`.

use std::collections::HashSet;
use std::rc::Rc;

use super::scope::{Meaning, Owner};
use super::{Checker, Current, flow};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::dialect::{Feature, Type};
use crate::source::Span;
use crate::syntax::ast::{self, Item};
use crate::typed::{self, FunctionId};

impl<'a> Checker<'a, '_> {
    /// Checks the whole program, and finds `main`.
    pub(super) fn items(&mut self) -> Option<FunctionId> {
        let items = &self.program.items;
        let functions = || {
            items
                .iter()
                .filter_map(|item| if let Item::Function(function) = item { Some(function) } else { None })
        };
        for function in functions().filter(|function| function.body.is_some()) {
            let id = FunctionId(self.definitions.len());
            self.definitions.entry(function.name.text).or_insert((id, function));
        }
        self.scopes.open(Owner::File, Span::at(0));
        self.rules.builtins.iter().for_each(|&builtin| self.declare_builtin(builtin));
        let mut undeclared = functions();
        for item in items {
            match item {
                Item::Variable(variable) => self.global(variable),
                Item::Struct(definition) => _ = self.record(definition),
                Item::Function(function) => {
                    let ahead = if self.rules.forward_calls { usize::MAX } else { 1 };
                    undeclared.by_ref().take(ahead).for_each(|function| self.declare_function(function));
                    self.function(function);
                }
            }
        }
        self.check_prototypes_are_defined();
        self.main()
    }

    fn declare_function(&mut self, function: &'a ast::Function<'a>) {
        let name = function.name;
        let signature = function.signature.as_ref().and_then(|head| self.signature(head)).map(Rc::new);
        let Err(id) = self.scopes.declare(name.text, Some(name.span), Meaning::Function(signature.clone()))
        else {
            return;
        };
        let earlier = self.scopes.get(id);
        let first_definition = self.definitions.get(name.text).map(|(_, first)| first.name.span);
        let is_redefinition = function.body.is_some() && first_definition != Some(name.span);
        let agrees = match (&earlier.meaning, &signature) {
            (Meaning::Function(Some(first)), Some(second)) => first.matches(second),
            (meaning, _) => !matches!(meaning, Meaning::Variable(..)),
        };
        match (&earlier.meaning, earlier.span, signature) {
            (Meaning::Function(Some(first)), Some(span), Some(second)) if !is_redefinition && !agrees => {
                let message = format!("`{}` does not match its earlier declaration", name.text);
                let error = Diagnostic::new(Code::PrototypeMismatch, name.span, message)
                    .label(format!("this is `{second}`"))
                    .also(span, format!("this is `{first}`"))
                    .help("give both the same result and the same parameters");
                self.sink.push(error);
            }
            (Meaning::Function(_) | Meaning::Faulty, Some(_), _) if !is_redefinition => {}
            // A program that is also meant for a C compiler declares the library's functions.
            (Meaning::Function(_), None, _)
                if agrees && function.body.is_none() && self.rules.library_prototypes => {}
            _ => self.redeclared(name, id),
        }
        if !agrees {
            self.scopes.get_mut(id).meaning = Meaning::Faulty;
        }
    }

    fn function(&mut self, function: &'a ast::Function<'a>) {
        let name = function.name;
        let parameters = function.signature.iter().flat_map(|head| &head.parameters);
        let Some(body) = &function.body else { return self.prototype_parameters(parameters) };
        self.current = Current { function: Some(function), ..Current::default() };
        self.scopes.open(Owner::Function(name.text), name.span.to(body.end));
        let parameters = parameters.flat_map(|parameter| self.parameter(parameter)).collect();
        let statements = self.statements(&body.statements);
        self.scopes.close();
        self.current = Current::default();

        let result = function.signature.as_ref().map_or(Type::Void, |head| head.result.ty);
        if let Some(head) =
            function.signature.as_ref().filter(|_| result != Type::Void && name.text != "main")
        {
            self.check_end(name, head.result, body, &statements);
        }
        // A second definition is an error, so the list is only used when it is in the order of `definitions`.
        self.functions.push(typed::Function {
            recurses_forever: false,
            name: name.text.to_owned(),
            parameters,
            result: self.lower(result),
            body: statements,
            span: name.span,
            end: body.end,
        });
    }

    fn prototype_parameters(&mut self, parameters: impl Iterator<Item = &'a ast::Variable<'a>>) {
        let mut names = HashSet::new();
        for parameter in parameters {
            let ast::Name { text, span } = parameter.name;
            if self.has_a_value_type(parameter) && !text.is_empty() && !names.insert(text) {
                let error =
                    Diagnostic::new(Code::Redeclared, span, format!("two parameters are named `{text}`"));
                self.sink.push(error.help("rename one of them"));
            }
        }
    }

    /// Checks that a function with a result cannot end without giving one.
    fn check_end(
        &mut self,
        name: ast::Name,
        result: ast::TypeName,
        body: &ast::Block,
        lowered: &typed::Block,
    ) {
        if !flow::reaches_end(lowered) {
            // A faulty statement that may have been meant to return has become an `Exit`.
            let is_faulty = lowered.last().is_some_and(|last| matches!(last.kind, typed::StmtKind::Exit));
            if !flow::ends_in_return(&body.statements) && !is_faulty {
                self.feature(Feature::NoFinalReturn, body.end);
            }
            return;
        }
        let (code, label) = if self.rules.implicit_result {
            (Code::ImplicitResult, "reaching this point returns zero")
        } else {
            (Code::MissingReturn, "this point can be reached")
        };
        let help = if flow::returns_anywhere(lowered) {
            "add a `return` for the case in which none of the others runs"
        } else if self.rules.types.contains(&Type::Void) {
            "add a `return` with a value, or make the function `void`"
        } else {
            "add a `return` with a value"
        };
        let diagnostic =
            Diagnostic::new(code, body.end, format!("`{}` can end without returning a value", name.text))
                .label(label)
                .also(result.span, format!("its result is declared as `{}`", result.ty))
                .help(help);
        self.sink.push(diagnostic);
    }

    fn check_prototypes_are_defined(&mut self) {
        for symbol in self.scopes.all() {
            if let (Meaning::Function(Some(_)), Some(prototype), Some(call)) =
                (&symbol.meaning, symbol.span, symbol.first_use)
                && !self.definitions.contains_key(symbol.name)
                && !self.program.doubtful_names.contains(symbol.name)
            {
                let error = Diagnostic::new(
                    Code::NeverDefined,
                    call,
                    format!("`{}` is called but never defined", symbol.name),
                )
                .also(prototype, "this only declares it")
                .help("give the function a body: a program is one file, and no library is linked");
                self.sink.push(error);
            }
        }
    }

    fn main(&mut self) -> Option<FunctionId> {
        let Some(&(id, main)) = self.definitions.get("main") else {
            let is_certain = self.program.outline_is_sound && !self.program.doubtful_names.contains("main");
            return if is_certain { self.fail(self.missing_main()) } else { None };
        };
        if let Some(head) = &main.signature {
            self.check_main_signature(head);
        }
        let later = self.program.items.iter().filter_map(Item::name).find(|name| name.span > main.name.span);
        // A second `main` has been reported as that.
        let is_misplaced = |later: &ast::Name| {
            later.text != "main" || self.scopes.find("main").is_some() && !self.sink.has_errors()
        };
        if let Some(later) =
            later.filter(is_misplaced).filter(|_| self.rules.main_is_last && self.program.outline_is_sound)
        {
            let error = Diagnostic::new(
                Code::MainNotLast,
                later.span,
                format!("`{}` is declared after `main`", later.text),
            )
            .also(main.name.span, "`main` must be the last declaration")
            .help("move `main` to the end of the file");
            self.sink.push(error);
        }
        Some(id)
    }

    fn check_main_signature(&mut self, head: &ast::Signature) {
        match head.result.ty {
            Type::Void if self.rules.has(Feature::VoidMain) => {}
            Type::Void => {
                let error = self.gate.judge(Feature::VoidMain, head.result.span);
                error.into_iter().for_each(|error| self.sink.push(error.edit(head.result.span, "int")));
            }
            Type::Int => self.feature(Feature::IntMain, head.result.span),
            other => {
                let error = Diagnostic::new(
                    Code::MainSignature,
                    head.result.span,
                    format!("`main` cannot return `{other}`"),
                );
                let usual = self.rules.main_result();
                self.sink.push(
                    error.help(format!("declare it as `{usual}`")).edit(head.result.span, usual.name()),
                );
            }
        }
        if !head.parameters.is_empty() {
            let error = Diagnostic::new(Code::MainSignature, head.span, "`main` takes no parameters")
                .help(format!("remove them, and read values with `{}`", self.rules.how_to_read))
                .edit(head.span, self.rules.no_parameters());
            self.sink.push(error);
        }
    }

    fn missing_main(&self) -> Diagnostic {
        let message = "the program has no `main` function";
        let help = format!(
            "a program starts at `{} main{} {{ ... }}`",
            self.rules.main_result(),
            self.rules.no_parameters()
        );
        let declared = |name| self.scopes.find(name).and_then(|id| self.scopes.get(id).span);
        if let Some(span) = declared("main") {
            return Diagnostic::new(Code::MissingMain, span, message)
                .label("this does not define a function")
                .help(help);
        }
        let functions = self.functions.iter().map(|function| function.name.as_str());
        if let Some(span) = closest("main", functions).and_then(declared) {
            return Diagnostic::new(Code::MissingMain, span, message)
                .help("did you mean `main`?")
                .edit(span, "main");
        }
        let end = Span::at(self.source.text().trim_end().len() as u32);
        let label = if end.end == 0 { "the file is empty" } else { "the file ends here" };
        Diagnostic::new(Code::MissingMain, end, message).label(label).help(help)
    }
}
