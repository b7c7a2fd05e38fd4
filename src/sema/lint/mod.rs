//! Warnings about code that is legal but probably wrong. Each stays silent where it could be meant.

mod call_graph;
mod indentation;
mod recursion;
mod unassigned;

pub use indentation::misleading_indentation;
pub use recursion::mark_endless_recursion;

use super::scope::{Meaning, Scopes};
use super::{constant, flow};
use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Operator};
use crate::typed::{self, Arithmetic, Constant, Extent, Stmt, StmtKind};

/// The warnings that need the whole program, and so one without errors.
pub fn check_program(program: &typed::Program, scopes: &Scopes, sink: &mut Sink) {
    unused(scopes, sink);
    unassigned::check(program, sink);
    for function in &program.functions {
        flow::find_unreachable(&function.body, &mut |cause, rest| unreachable(cause, rest, sink));
    }
}

fn unused(scopes: &Scopes, sink: &mut Sink) {
    for symbol in
        scopes.all().iter().filter(|symbol| symbol.first_use.is_none() && !symbol.name.starts_with('_'))
    {
        let (name, Some(span)) = (symbol.name, symbol.span) else { continue };
        let warning = match symbol.meaning {
            Meaning::Function(_) if name != "main" => {
                Diagnostic::new(Code::UnusedFunction, span, format!("the function `{name}` is never called"))
            }
            Meaning::Variable(..) if !symbol.is_parameter => {
                let kind = if symbol.is_const { "constant" } else { "variable" };
                Diagnostic::new(Code::UnusedVariable, span, format!("the {kind} `{name}` is never used"))
            }
            _ => continue,
        };
        sink.push(warning.help("remove it, unless it was meant to be used"));
    }
}

fn unreachable(cause: &Stmt, rest: &[Stmt], sink: &mut Sink) {
    let Some(first) = rest.first() else { return };
    // A last `return` is often added just to be safe, and the strict rules ask for one after `while (1)`.
    if matches!(rest, [Stmt { kind: StmtKind::Return(_), .. }])
        && !matches!(cause.kind, StmtKind::Return(Some(_)))
    {
        return;
    }
    let label = match cause.kind {
        StmtKind::Loop(_) => "this loop never ends, unless it returns",
        StmtKind::If { .. } => "no branch of this `if` goes on to the next statement",
        _ => "control never goes past this",
    };
    sink.push(
        Diagnostic::new(Code::Unreachable, first.span, "this code can never run")
            .also(cause.span, label)
            .help("move it up, or remove it"),
    );
}

/// `if (x = 1)`. Keeping what a call gives, as in `while (x = input())`, is an idiom.
pub fn assignment_as_condition(condition: &ast::Expr, sink: &mut Sink) {
    if let ExprKind::Assign { operator, value, .. } = &condition.kind
        && !has_effect(value)
    {
        let warning = Diagnostic::new(
            Code::AssignmentAsCondition,
            *operator,
            "this condition assigns instead of comparing",
        )
        .note("if it is meant to, put it in a second pair of parentheses")
        .help("to compare, write `==`")
        .edit(*operator, "==");
        sink.push(warning);
    }
}

/// `while (c);` and `if (c);`, where the condition does nothing by itself.
pub fn empty_body(arm: &ast::Arm, keyword: &str, sink: &mut Sink) {
    if matches!(arm.body.kind, ast::StmtKind::Empty) && !has_effect(&arm.condition) {
        let warning = Diagnostic::new(
            Code::EmptyBody,
            arm.body.span,
            format!("this `;` is the whole body of the `{keyword}`"),
        )
        .label("what follows is not controlled by the condition")
        .help("remove the `;`")
        .edit(arm.body.span, "");
        sink.push(warning);
    }
}

/// `x == 1;`
pub fn unused_comparison(statement: &ast::Expr, sink: &mut Sink) {
    if let ExprKind::Chain(left, links) = &statement.kind
        && let (ExprKind::Variable(..) | ExprKind::Member(_), [link]) = (&left.kind, &links[..])
        && link.operator == Operator::Equal
    {
        let warning = Diagnostic::new(
            Code::UnusedComparison,
            link.span,
            "this statement compares, and drops the answer",
        );
        sink.push(warning.help("to assign, write `=`").edit(link.span, "="));
    }
}

pub fn constant_subscript(
    array: &typed::Variable,
    dimension: usize,
    index: &typed::Expr,
    span: Span,
    sink: &mut Sink,
) {
    let Some(Constant::Integer(index)) = constant::evaluate(index) else { return };
    let warning = || {
        Diagnostic::new(
            Code::SubscriptOutOfRange,
            span,
            format!("index {index} is out of bounds for `{}`", array.name),
        )
    };
    match array.extents[dimension] {
        Extent::Fixed(length) if !(0..i64::from(length)).contains(&index) => sink.push(
            warning()
                .also(array.span, format!("its length is {length}"))
                .help(format!("its subscripts run from 0 to {}", length - 1)),
        ),
        _ if index < 0 => sink.push(warning().help("subscripts start at 0")),
        _ => {}
    }
}

pub fn division_by_zero(operator: Arithmetic, divisor: &typed::Expr, link: &ast::Link, sink: &mut Sink) {
    if matches!(operator, Arithmetic::Divide | Arithmetic::Remainder)
        && constant::evaluate(divisor) == Some(Constant::Integer(0))
    {
        let warning =
            Diagnostic::new(Code::DivisionByZero, link.span.to(link.operand.span), "this divides by zero");
        sink.push(warning.label("the program stops with a fault if it gets here"));
    }
}

/// Whether evaluating the expression may do more than compute. What could not be parsed may.
fn has_effect(expression: &ast::Expr) -> bool {
    match &expression.kind {
        ExprKind::Call(..)
        | ExprKind::Assign { .. }
        | ExprKind::Read
        | ExprKind::ReadFile(_)
        | ExprKind::Error => true,
        ExprKind::Variable(_, subscripts) => subscripts.iter().any(has_effect),
        ExprKind::Member(steps) => steps.iter().flat_map(|step| &step.subscripts).any(has_effect),
        ExprKind::Parenthesized(inner)
        | ExprKind::Plus(inner)
        | ExprKind::Negate(inner)
        | ExprKind::Not(inner) => has_effect(inner),
        ExprKind::Chain(first, links) => {
            has_effect(first) || links.iter().any(|link| has_effect(&link.operand))
        }
        ExprKind::Choice(parts) => parts.iter().any(has_effect),
        _ => false,
    }
}
