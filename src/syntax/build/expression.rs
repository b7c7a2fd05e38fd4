//! Builds the AST of an expression, grouping the grammar's flat lists by the dialect's precedence.

use super::{error, name};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::Truth;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Link, Operator, Step};
use crate::syntax::context::Context;
use crate::syntax::grammar::Rule;
use crate::syntax::literal;
use crate::syntax::tree::Node;

pub fn build<'s>(context: &mut Context<'s, '_>, node: &Node) -> Expr<'s> {
    kind(context, node).map_or(error(node.span), |kind| Expr { kind, span: node.span })
}

fn boxed<'s>(context: &mut Context<'s, '_>, node: &Node) -> Box<Expr<'s>> {
    Box::new(build(context, node))
}

fn list<'s, 'n>(context: &mut Context<'s, '_>, parents: impl Iterator<Item = &'n Node>) -> Box<[Expr<'s>]> {
    parents.flat_map(|parent| parent.all(Rule::expression)).map(|node| build(context, node)).collect()
}

fn kind<'s>(context: &mut Context<'s, '_>, node: &Node) -> Option<ExprKind<'s>> {
    Some(match (node.rule, &*node.children) {
        (Rule::expression, [target @ .., operator, value]) if operator.rule == Rule::assign => {
            assignment(context, target, operator.span, value)?
        }
        (Rule::expression, parts) => operation(context, parts, 0)?.kind,
        (Rule::low_negation, [_, parts @ ..]) => ExprKind::Not(Box::new(operation(context, parts, 0)?)),
        (Rule::unary, [operator, operand]) => match (context.text(operator.span), operand.rule) {
            ("-", Rule::number) => literal::number(context, operand.span, true),
            ("+", _) => ExprKind::Plus(boxed(context, operand)),
            ("-", _) => ExprKind::Negate(boxed(context, operand)),
            _ => ExprKind::Not(boxed(context, operand)),
        },
        (Rule::number, _) => literal::number(context, node.span, false),
        (Rule::quoted, _) => literal::quoted(context, node.span),
        (Rule::boolean, _) => ExprKind::Bool(context.text(node.span) == "true"),
        (Rule::end_of_file, _) => ExprKind::EndOfFile,
        (Rule::parenthesized, [inner]) => ExprKind::Parenthesized(boxed(context, inner)),
        (Rule::variable, [.., last]) if last.rule == Rule::member => member(context, node)?,
        (Rule::variable, _) => {
            ExprKind::Variable(name(context, node)?, list(context, node.all(Rule::subscripts)))
        }
        (Rule::call, _) => ExprKind::Call(name(context, node)?, list(context, node.all(Rule::arguments))),
        (Rule::choice, [_, condition, first, second]) => {
            ExprKind::Choice(Box::new([condition, first, second].map(|part| build(context, part))))
        }
        (Rule::read_call, _) => ExprKind::Read,
        (Rule::readfile_call, [_, file]) => ExprKind::ReadFile(boxed(context, file)),
        _ => return None,
    })
}

fn member<'s>(context: &mut Context<'s, '_>, variable: &Node) -> Option<ExprKind<'s>> {
    let step = |node: &Node| {
        let name = name(context, node)?;
        let last = node.all(Rule::subscripts).last().map_or(name.span, |brackets| brackets.span);
        Some(Step {
            name,
            subscripts: list(context, node.all(Rule::subscripts)),
            span: variable.span.to(last),
        })
    };
    let steps = [variable].into_iter().chain(variable.all(Rule::member)).map(step);
    steps.collect::<Option<_>>().map(ExprKind::Member)
}

fn assignment<'s>(
    context: &mut Context<'s, '_>,
    target: &[Node],
    operator: Span,
    value: &Node,
) -> Option<ExprKind<'s>> {
    let target = operation(context, target, 0)?;
    let value = boxed(context, value);
    let what = match target.kind {
        ExprKind::Variable(..) | ExprKind::Member(_) => {
            return Some(ExprKind::Assign { target: Box::new(target), operator, value });
        }
        ExprKind::Error => return None,
        ExprKind::Call(..) => "the result of a call",
        ExprKind::Parenthesized(_) => "an expression in parentheses",
        ExprKind::Int(_) | ExprKind::Float(_) => "a number",
        _ => "a computed value",
    };
    let mut diagnostic =
        Diagnostic::new(Code::NotAssignable, target.span, format!("cannot assign to {what}"))
            .label("only a variable or an array element can stand before `=`");
    let is_statement =
        matches!(context.previous_text(target.span.start), ";" | "{" | "}" | ")" | "else" | "=");
    match &target.kind {
        ExprKind::Call(name, arguments) if arguments.len() == 1 && is_statement => {
            let subscript = format!("{}[{}]", name.text, context.text(arguments[0].span));
            diagnostic =
                diagnostic.help("an array element is written with brackets").edit(target.span, subscript);
        }
        _ if !is_statement => diagnostic = diagnostic.help("to compare, write `==`").edit(operator, "=="),
        _ if matches!(value.kind, ExprKind::Variable(..)) => {
            diagnostic = diagnostic.help("the variable that takes the value goes on the left")
        }
        _ => {}
    }
    context.slip(target.span, diagnostic);
    None
}

/// Groups `operand (operator operand)*`, none of whose operators is looser than `level`.
fn operation<'s>(context: &mut Context<'s, '_>, parts: &[Node], level: usize) -> Option<Expr<'s>> {
    if let [operand] = parts {
        return Some(build(context, operand));
    }
    let (source, operators) = (context.source, context.rules.precedence.get(level)?);
    let splits = |part: &Node| part.rule == Rule::operator && operators.contains(&source.slice(part.span));
    let mut operands = parts.split(splits);
    let first = operation(context, operands.next()?, level + 1)?;
    let mut links = Vec::with_capacity(parts.iter().filter(|part| splits(part)).count());
    for (node, operand) in parts.iter().filter(|part| splits(part)).zip(operands) {
        let operator = Operator::spelt(source.slice(node.span))?;
        links.push(Link { operator, span: node.span, operand: operation(context, operand, level + 1)? });
    }
    let span = parts.first()?.span.to(parts.last()?.span);
    match &links[..] {
        [] => Some(first),
        [left, right, ..] if left.operator.is_comparison() && !may_chain(context, left.operator) => {
            chained_comparison(context, left, right);
            Some(error(span))
        }
        _ => Some(Expr { kind: ExprKind::Chain(Box::new(first), links), span }),
    }
}

fn may_chain(context: &Context, operator: Operator) -> bool {
    // Where comparisons give `bool`, the result of one cannot be ordered.
    let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
    context.rules.comparisons_chain && (is_equality || context.rules.truth != Truth::Bool)
}

fn chained_comparison(context: &mut Context, left: &Link, right: &Link) {
    let and = if context.rules.keywords.contains(&"and") { "and" } else { "&&" };
    let middle = left.operand.span;
    let diagnostic = Diagnostic::new(Code::ChainedComparison, right.span, "comparisons do not chain")
        .also(left.span, "this is already a comparison")
        .help(format!("make two comparisons, and join them with `{and}`"))
        .edit(Span::at(middle.end), format!(" {and} {}", context.text(middle)));
    context.slip(right.span, diagnostic);
}
