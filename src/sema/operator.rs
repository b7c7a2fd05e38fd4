//! Checks unary minus and chains of binary operators.

use super::convert::{Value, assignment, bridge, cast, constant, load, with_article};
use super::{Checker, constant::evaluate, lint};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Type;
use crate::source::Span;
use crate::syntax::ast::{self, Link, Operator};
use crate::typed::{Arithmetic, Comparison, Expr, ExprKind, Logical};

enum Operation {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Logical(Logical),
}

fn operation(operator: Operator) -> Operation {
    match operator {
        Operator::Add => Operation::Arithmetic(Arithmetic::Add),
        Operator::Subtract => Operation::Arithmetic(Arithmetic::Subtract),
        Operator::Multiply => Operation::Arithmetic(Arithmetic::Multiply),
        Operator::Divide => Operation::Arithmetic(Arithmetic::Divide),
        Operator::Remainder => Operation::Arithmetic(Arithmetic::Remainder),
        Operator::Less => Operation::Compare(Comparison::Less),
        Operator::LessEqual => Operation::Compare(Comparison::LessEqual),
        Operator::Greater => Operation::Compare(Comparison::Greater),
        Operator::GreaterEqual => Operation::Compare(Comparison::GreaterEqual),
        Operator::Equal => Operation::Compare(Comparison::Equal),
        Operator::NotEqual => Operation::Compare(Comparison::NotEqual),
        Operator::And => Operation::Logical(Logical::And),
        Operator::Or => Operation::Logical(Logical::Or),
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn negate(&mut self, operand: &'a ast::Expr<'a>, span: Span) -> Option<Value> {
        let value = self.value(operand)?;
        let Some(ty) = self.common_type(value.ty, value.ty).filter(|&ty| ty != Type::Bool) else {
            let error = Diagnostic::new(Code::TypeMismatch, span, "`-` needs a number, not a `bool`");
            return self.fail(error.help("the opposite of a `bool` is written `not b`"));
        };
        let operand = cast(value.expr, self.lower(ty));
        Some(Value { expr: Expr { ty: operand.ty, kind: ExprKind::Negate(Box::new(operand)), span }, ty })
    }

    /// Groups a chain to the left. A long one is cut into pieces, so that its length does not become depth.
    pub(super) fn chain(&mut self, first: &'a ast::Expr<'a>, links: &'a [Link<'a>]) -> Option<Value> {
        // The heights of chains within chains add up, so the inner ones are cut shorter.
        let piece = if self.current.chain_depth < 8 { 64 } else { 4 };
        self.current.chain_depth += 1;
        let mut earlier = Vec::new();
        let mut so_far = self.value(first);
        let mut span = first.span;
        for (index, link) in links.iter().enumerate() {
            if index > 0 && index % piece == 0 {
                so_far = so_far
                    .map(|value| Value { expr: self.set_aside(value.expr, &mut earlier), ty: value.ty });
            }
            let operand = self.value(&link.operand);
            so_far = so_far.zip(operand).and_then(|(left, right)| self.binary(left, span, link, right));
            span = span.to(link.operand.span);
        }
        self.current.chain_depth -= 1;
        let Value { expr, ty } = so_far?;
        if earlier.is_empty() {
            return Some(Value { expr, ty });
        }
        let lowered = expr.ty;
        earlier.push(expr);
        Some(Value { expr: Expr { kind: ExprKind::Sequence(earlier), ty: lowered, span }, ty })
    }

    /// Stores a partial result in a temporary, and gives the expression that reads it back.
    pub(super) fn set_aside(&mut self, partial: Expr, earlier: &mut Vec<Expr>) -> Expr {
        let (ty, span) = (partial.ty, partial.span);
        if let Some(value) = evaluate(&partial) {
            return constant(value, ty, span);
        }
        let place = self.add_temporary("partial", ty, span);
        earlier.push(assignment(place.clone(), partial));
        load(place, ty)
    }

    fn binary(&mut self, left: Value, left_span: Span, link: &Link, right: Value) -> Option<Value> {
        // A fault is reported at the operator.
        let span = link.span;
        match operation(link.operator) {
            Operation::Logical(operator) => {
                let (left, right) = (self.truth(left, left_span), self.truth(right, link.operand.span));
                Some(self.verdict(ExprKind::Logical(operator, Box::new(left?), Box::new(right?)), span))
            }
            Operation::Compare(operator) => {
                let (left, right, _) = self.operands(left, left_span, link, right)?;
                Some(self.verdict(ExprKind::Compare(operator, left, right), span))
            }
            Operation::Arithmetic(operator) => {
                let (left, right, ty) = self.operands(left, left_span, link, right)?;
                if !self.current.needs_constant {
                    lint::division_by_zero(operator, &right, link, self.sink);
                }
                Some(Value {
                    expr: Expr { ty: left.ty, kind: ExprKind::Arithmetic(operator, left, right), span },
                    ty,
                })
            }
        }
    }

    /// Converts both operands to their common type.
    fn operands(
        &mut self,
        left: Value,
        left_span: Span,
        link: &Link,
        right: Value,
    ) -> Option<(Box<Expr>, Box<Expr>, Type)> {
        let help = match (self.common_type(left.ty, right.ty), link.operator) {
            (Some(Type::Float), Operator::Remainder) => {
                "a remainder needs whole numbers: assign to an `int` variable first"
            }
            (Some(Type::Bool), operator) if !matches!(operator, Operator::Equal | Operator::NotEqual) => {
                bridge(Type::Bool, Type::Int)
            }
            (Some(ty), _) => {
                let [left, right] = [left, right].map(|operand| Box::new(cast(operand.expr, self.lower(ty))));
                return Some((left, right, ty));
            }
            (None, _) if left.ty == Type::Bool || right.ty == Type::Bool => bridge(Type::Bool, Type::Int),
            (None, _) if !self.rules.numbers_mix => self.bridge(left.ty, right.ty),
            (None, _) => "assign the `char` to an `int` variable first",
        };
        let [first, second] = [left.ty, right.ty].map(with_article);
        let message = format!("`{}` cannot take {first} and {second}", self.text(link.span));
        let error = Diagnostic::new(Code::TypeMismatch, link.span, message)
            .also(left_span, format!("this is {first}"))
            .also(link.operand.span, format!("this is {second}"));
        self.fail(error.help(help))
    }
}
