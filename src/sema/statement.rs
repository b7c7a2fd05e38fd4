//! Checks statements and lowers them.

use super::convert::{constant, zero};
use super::scope::{Meaning, Owner};
use super::{Checker, lint};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Feature, Type};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{self, Arm, Block, Constant, Expr, Loop, LoopHints, Stmt, StmtKind};

impl<'a> Checker<'a, '_> {
    pub(super) fn statements(&mut self, statements: &'a [ast::Stmt<'a>]) -> Block {
        let mut block = Vec::with_capacity(statements.len());
        statements.iter().for_each(|statement| self.statement(statement, &mut block));
        if self.program.outline_is_sound {
            lint::misleading_indentation(statements, self.source, self.sink);
        }
        block
    }

    /// A branch, a loop's body or a block, in a scope of its own.
    pub(super) fn body(&mut self, statement: &'a ast::Stmt<'a>) -> Block {
        self.scopes.open(Owner::Block, statement.span);
        let block = match &statement.kind {
            ast::StmtKind::Block(block) => self.statements(&block.statements),
            _ => self.statements(std::slice::from_ref(statement)),
        };
        self.scopes.close();
        block
    }

    fn statement(&mut self, statement: &'a ast::Stmt<'a>, block: &mut Block) {
        let span = statement.span;
        let kind = match &statement.kind {
            ast::StmtKind::Declare(variables) => {
                return variables.iter().for_each(|variable| self.local(variable, block));
            }
            ast::StmtKind::Struct(definition) => return drop(self.record(definition)),
            ast::StmtKind::Empty => return,
            ast::StmtKind::Expr(expression) if self.copies_struct(expression) => {
                return drop(self.assign_struct(expression, block));
            }
            ast::StmtKind::Expr(expression) => self.effect(expression).map(StmtKind::Eval).or_else(|| {
                // `return0;` was meant to return.
                self.text(span).starts_with("return").then_some(StmtKind::Exit)
            }),
            ast::StmtKind::Read(target) => self.read_into(target, span).map(StmtKind::Eval),
            ast::StmtKind::Print { value, newline } => self.print(value, *newline, span).map(StmtKind::Eval),
            ast::StmtKind::Block(_) => Some(StmtKind::Block(self.body(statement))),
            ast::StmtKind::If { arms, otherwise } => Some(self.if_statement(arms, otherwise.as_deref())),
            ast::StmtKind::While(arm) => {
                lint::empty_body(arm, "while", self.sink);
                Some(self.loop_statement(Some(&arm.condition), None, &arm.body))
            }
            ast::StmtKind::For(parts) => return self.for_statement(parts, span, block),
            ast::StmtKind::ForEach(parts) => return block.extend(self.for_each(parts, span)),
            ast::StmtKind::Repeat(arm) => Some(self.repeat(arm)),
            ast::StmtKind::Switch(switch) => return block.extend(self.switch(switch, span)),
            ast::StmtKind::Break => {
                (self.current.switch_depth > 0 || self.in_loop("break", span)).then_some(StmtKind::Break)
            }
            ast::StmtKind::Continue => self.in_loop("continue", span).then_some(StmtKind::Continue),
            ast::StmtKind::Return(value) => Some(StmtKind::Return(self.return_value(value.as_ref(), span))),
            ast::StmtKind::Exit => Some(StmtKind::Exit),
            ast::StmtKind::Error(names) => {
                debug_assert!(self.sink.has_errors(), "a statement was spoiled without a reason");
                names
                    .iter()
                    .for_each(|name| _ = self.scopes.declare(name.text, Some(name.span), Meaning::Faulty));
                // What could not be parsed may have been meant to return.
                Some(StmtKind::Exit)
            }
        };
        debug_assert!(self.sink.has_errors() || kind.is_some(), "a statement was dropped without a reason");
        block.extend(kind.map(|kind| Stmt { kind, span }));
    }

    /// A faulty condition counts as true, so that a loop around a `return` draws no second error.
    pub(super) fn test(&mut self, condition: &'a ast::Expr<'a>) -> Expr {
        lint::assignment_as_condition(condition, self.sink);
        self.condition(condition).unwrap_or_else(|| always(condition.span))
    }

    fn if_statement(&mut self, arms: &'a [ast::Arm<'a>], otherwise: Option<&'a ast::Stmt<'a>>) -> StmtKind {
        if let (Some(last), None) = (arms.last(), otherwise) {
            lint::empty_body(last, "if", self.sink);
        }
        let arms = arms
            .iter()
            .map(|arm| Arm { condition: self.test(&arm.condition), body: self.body(&arm.body) })
            .collect();
        StmtKind::If { arms, otherwise: otherwise.map(|body| self.body(body)).unwrap_or_default() }
    }

    fn for_statement(&mut self, parts: &'a ast::For<'a>, span: Span, block: &mut Block) {
        self.scopes.open(Owner::Block, span);
        let mut whole = self.statements(parts.start.as_slice());
        let kind = self.loop_statement(parts.condition.as_ref(), parts.step.as_ref(), &parts.body);
        self.scopes.close();
        whole.push(Stmt { kind, span });
        if matches!(whole[0].kind, StmtKind::Declare { .. }) {
            block.push(Stmt { kind: StmtKind::Block(whole), span });
        } else {
            block.append(&mut whole);
        }
    }

    fn loop_statement(
        &mut self,
        condition: Option<&'a ast::Expr<'a>>,
        step: Option<&'a ast::Expr<'a>>,
        body: &'a ast::Stmt<'a>,
    ) -> StmtKind {
        let condition = condition.map_or_else(|| always(body.span), |condition| self.test(condition));
        let step =
            step.and_then(|step| Some(Stmt { kind: StmtKind::Eval(self.effect(step)?), span: step.span }));
        let body = self.loop_body(body);
        StmtKind::Loop(Box::new(Loop {
            condition,
            body,
            step: Vec::from_iter(step),
            hints: LoopHints::default(),
        }))
    }

    pub(super) fn loop_body(&mut self, body: &'a ast::Stmt<'a>) -> Block {
        self.current.loop_depth += 1;
        let body = self.body(body);
        self.current.loop_depth -= 1;
        body
    }

    fn in_loop(&mut self, keyword: &str, span: Span) -> bool {
        // Where the dialect lacks the statement, that has been reported instead.
        if self.current.loop_depth == 0 && self.rules.has(Feature::Break) {
            let or_switch =
                if keyword == "break" && self.rules.is_reserved("switch") { " or `switch`" } else { "" };
            let error = Diagnostic::new(
                Code::OutsideLoop,
                span,
                format!("`{keyword}` is outside any loop{or_switch}"),
            );
            self.sink.push(error.help("to leave a function, use `return`"));
        }
        self.current.loop_depth > 0
    }

    fn return_value(&mut self, value: Option<&'a ast::Expr<'a>>, span: Span) -> Option<Expr> {
        let function = self.current.function?;
        let Some(result) = function.signature.as_ref().map(|head| head.result) else {
            return value.and_then(|value| self.value(value)).map(|value| value.expr);
        };
        let name = function.name.text;
        let declared = format!("its result is declared as `{}`", result.ty);
        match (value, result.ty) {
            (None, Type::Void) => None,
            (Some(value), Type::Void) => {
                self.check_alone(value);
                let error = Diagnostic::new(
                    Code::ReturnMismatch,
                    value.span,
                    format!("`{name}` cannot return a value"),
                );
                self.fail(
                    error
                        .also(result.span, declared)
                        .help("remove the value, or give the function a result type"),
                )
            }
            (Some(value), ty) => self.value_for(value, ty, Some(result.span)),
            // Where a bare `return` is itself an extension, it is as good as reaching the end.
            (None, ty)
                if self.rules.extensions.contains(&Feature::BareReturn) && self.rules.implicit_result =>
            {
                Some(zero(self.lower(ty), span))
            }
            (None, _) => {
                let error =
                    Diagnostic::new(Code::ReturnMismatch, span, format!("`{name}` must return a value"));
                // Where no `return` may be bare, that has been reported instead.
                if self.rules.has(Feature::BareReturn) {
                    self.sink.push(
                        error.also(result.span, declared).help("give a value, or make the function `void`"),
                    );
                }
                None
            }
        }
    }
}

pub fn always(span: Span) -> Expr {
    constant(Constant::Integer(1), typed::Type::Bool, span)
}
