//! Checks literals, variables and assignments, and sends other expressions to the module that knows them.

use super::convert::{Value, bridge, cast, constant, load, with_article};
use super::names::Role;
use super::{Checker, lint};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{self, Constant, Expr, ExprKind};

impl<'a> Checker<'a, '_> {
    /// Checks an expression whose value is dropped.
    pub(super) fn effect(&mut self, expression: &'a ast::Expr<'a>) -> Option<Expr> {
        let span = expression.span;
        match &expression.unparenthesized().kind {
            ast::ExprKind::Read => Some(self.skip_word(span)),
            ast::ExprKind::ReadFile(name) => self.open_input(name, span),
            ast::ExprKind::Choice(parts) => {
                let [condition, first, second] = &**parts;
                let (condition, first, second) =
                    (self.condition(condition), self.effect(first), self.effect(second));
                let kind = ExprKind::Conditional(Box::new(condition?), Box::new(first?), Box::new(second?));
                Some(Expr { kind, ty: typed::Type::Void, span })
            }
            _ => {
                let value = self.expression(expression)?;
                lint::unused_comparison(expression, self.sink);
                Some(value.expr)
            }
        }
    }

    /// Reports the errors within an expression, when nothing is known of what it should be.
    pub(super) fn check_alone(&mut self, expression: &'a ast::Expr<'a>) {
        match &expression.kind {
            _ if self.involves_struct(expression) => _ = self.access(expression),
            ast::ExprKind::Variable(name, subscripts)
                if subscripts.is_empty() || self.is_array(expression) =>
            {
                self.resolve(*name, Role::Variable);
                subscripts.iter().for_each(|index| _ = self.value(index));
            }
            ast::ExprKind::String(_) | ast::ExprKind::ReadFile(_) => {}
            _ => _ = self.expression(expression),
        }
    }

    /// Checks an expression that must have a value.
    pub(super) fn value(&mut self, expression: &'a ast::Expr<'a>) -> Option<Value> {
        let value = self.expression(expression)?;
        if value.ty != Type::Void {
            return Some(value);
        }
        let expression = expression.unparenthesized();
        let error = |subject: &str| {
            Diagnostic::new(Code::VoidValue, expression.span, format!("{subject} gives no value"))
                .label("a value is needed here")
        };
        let error = match expression.kind {
            ast::ExprKind::Call(name, _) => {
                let error = error(&format!("`{}`", name.text)).help("call it in a statement of its own");
                self.with_declaration(
                    error,
                    self.find(name.text, Role::Function)?,
                    "it is declared as `void`",
                )
            }
            _ => error("reading a file").help("make it a statement of its own"),
        };
        self.fail(error)
    }

    fn expression(&mut self, expression: &'a ast::Expr<'a>) -> Option<Value> {
        let span = expression.span;
        let literal = |value, ty| Some(Value { expr: constant(value, self.lower(ty), span), ty });
        match &expression.kind {
            ast::ExprKind::Int(value) => literal(Constant::Integer((*value).into()), Type::Int),
            ast::ExprKind::Float(value) => literal(Constant::Floating((*value).into()), Type::Float),
            ast::ExprKind::Char(byte) if self.rules.wide_char => {
                literal(Constant::Integer((*byte).into()), Type::Char)
            }
            ast::ExprKind::Char(byte) => literal(Constant::Integer(byte.cast_signed().into()), Type::Char),
            ast::ExprKind::Bool(value) => literal(Constant::Integer((*value).into()), Type::Bool),
            ast::ExprKind::EndOfFile => literal(Constant::Integer(-1), Type::Int),
            ast::ExprKind::String(_) if !self.rules.types.contains(&Type::Char) => self.fail(
                Diagnostic::new(Code::StringAsValue, span, "a string is not a value")
                    .help("print it with `putf`, whose first argument is the only place for one"),
            ),
            ast::ExprKind::String(_) => self.fail(
                Diagnostic::new(Code::StringAsValue, span, "a string is not a value")
                    .note("a string can be printed, but not stored or computed with")
                    .help("for a `char`, write one character in single quotes"),
            ),
            ast::ExprKind::Variable(name, subscripts) if !self.involves_struct(expression) => {
                let (place, ty) = self.place(*name, subscripts, span)?;
                let kind = self.known_value(&place).map_or(ExprKind::Load(place), ExprKind::Constant);
                Some(Value { expr: Expr { kind, ty: self.lower(ty), span }, ty })
            }
            ast::ExprKind::Variable(..) | ast::ExprKind::Member(_) => {
                let (place, ty) = self.member_place(expression)?;
                Some(Value { expr: load(place, self.lower(ty)), ty })
            }
            ast::ExprKind::Call(name, arguments) => self.call(*name, arguments, span),
            ast::ExprKind::Parenthesized(inner) => self.expression(inner),
            ast::ExprKind::Plus(operand) => self.value(operand),
            ast::ExprKind::Negate(operand) => self.negate(operand, span),
            ast::ExprKind::Not(operand) => {
                let operand = self.condition(operand)?;
                Some(self.verdict(ExprKind::Not(Box::new(operand)), span))
            }
            ast::ExprKind::Chain(first, links) => self.chain(first, links),
            ast::ExprKind::Assign { target, value, .. } => self.assign(target, value, span),
            ast::ExprKind::Choice(parts) => self.choice(parts, span),
            ast::ExprKind::Read => self.read_as(Type::Int, span),
            ast::ExprKind::ReadFile(_) => self.fail(
                Diagnostic::new(Code::TypeMismatch, span, "a file can only be read into a `char` array")
                    .help("declare one, as in `char data[1000];`, and write `data = readfile(name);`"),
            ),
            ast::ExprKind::Error => {
                debug_assert!(self.sink.has_errors(), "an expression was spoiled without a reason");
                None
            }
        }
    }

    fn assign(&mut self, target: &'a ast::Expr<'a>, value: &'a ast::Expr<'a>, span: Span) -> Option<Value> {
        let found = match (&target.kind, &value.kind) {
            (ast::ExprKind::Variable(name, subscripts), ast::ExprKind::ReadFile(file))
                if subscripts.is_empty() =>
            {
                return self.read_file(*name, file, span);
            }
            (ast::ExprKind::Variable(name, subscripts), _) if !self.involves_struct(target) => {
                self.target(*name, subscripts, target.span)
            }
            _ => self.member_place(target),
        };
        let Some((place, ty)) = found else {
            self.check_alone(value);
            return None;
        };
        let declaration =
            matches!(target.kind, ast::ExprKind::Variable(..)).then(|| self.variables[place.variable.0].span);
        let value = self.value_for(value, ty, declaration)?;
        Some(Value {
            expr: Expr { kind: ExprKind::Assign(place, Box::new(value)), ty: self.lower(ty), span },
            ty,
        })
    }

    fn choice(&mut self, [condition, first, second]: &'a [ast::Expr<'a>; 3], span: Span) -> Option<Value> {
        let (test, left, right) = (self.condition(condition), self.value(first), self.value(second));
        let (left, right) = (left?, right?);
        let Some(ty) =
            (left.ty == right.ty).then_some(left.ty).or_else(|| self.common_type(left.ty, right.ty))
        else {
            let error = Diagnostic::new(
                Code::TypeMismatch,
                second.span,
                "the two results of `cond` have different types",
            )
            .label(format!("this is {}", with_article(right.ty)))
            .also(first.span, format!("this is {}", with_article(left.ty)))
            .help(bridge(right.ty, left.ty));
            return self.fail(error);
        };
        let [left, right] = [left, right].map(|arm| Box::new(cast(arm.expr, self.lower(ty))));
        Some(Value {
            expr: Expr {
                kind: ExprKind::Conditional(Box::new(test?), left, right),
                ty: self.lower(ty),
                span,
            },
            ty,
        })
    }
}
