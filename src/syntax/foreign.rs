//! Names the pieces of C that a dialect lacks, and says how to write the same thing without them.

use super::ast::Operator;
use super::context::Context;
use super::grammar::Rule;
use super::tree::Node;
use super::words::absent_word;
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Dialect, Rules};
use crate::source::Span;

/// Reports the node if it is C that the dialect lacks.
pub fn check(context: &mut Context, node: &Node, parent: &Node) {
    let title = context.rules.title;
    let absent =
        |code, span, what: &str| Diagnostic::new(code, span, format!("{what} is not part of {title}"));
    let keyword = node.children.first().map_or(node.span, |first| first.span);
    let diagnostic = match node.rule {
        Rule::c_do_statement => absent(Code::AbsentStatement, keyword, "a `do` loop")
            .help("write `again = 1; while (again) { ... again = condition; }`"),
        Rule::c_switch_statement => {
            Dialect::name_owners(absent(Code::AbsentStatement, keyword, "`switch`"), |other| {
                other.is_reserved("switch")
            })
            .help("write `if (x == 1) { ... } else if (x == 2) { ... }`")
        }
        Rule::c_aggregate => {
            let word = context.text(keyword);
            let help = if context.rules.is_reserved("struct") {
                "define a plain struct, and write `struct Tag` as its type"
            } else {
                "use a separate variable or array for each member"
            };
            Dialect::name_owners(
                absent(Code::AbsentType, keyword, &format!("`{word}`")).help(help),
                |other| other.is_reserved(word),
            )
        }
        Rule::c_initializer_list => Dialect::name_owners(
            absent(Code::AbsentForm, node.span, "a list of initial values"),
            Rules::has_constants,
        )
        .help("assign to each element in a statement; every element starts at zero"),
        Rule::c_conditional if context.rules.keywords.contains(&"cond") => {
            absent(Code::AbsentOperator, node.opener(), "the `?:` operator").help("write `cond(test) a : b`")
        }
        Rule::c_conditional => {
            absent(Code::AbsentOperator, node.opener(), "the `?:` operator").help("use `if` and `else`")
        }
        Rule::c_pointer => pointer(context, node.span),
        Rule::c_prefix | Rule::c_suffix => affix(context, node, parent),
        Rule::c_assign => compound_assignment(context, node, parent),
        Rule::operator if Operator::spelt(context.text(node.span)).is_none() => {
            operator(context, node, parent)
        }
        Rule::call => match library_call(context, node) {
            Some(diagnostic) => return context.error(node.span, diagnostic),
            None => return,
        },
        _ => return,
    };
    context.error(Span::at(node.span.start), diagnostic);
}

/// Whether an expression that is no call or assignment gets a better message than "it only computes a value".
pub fn may_explain(context: &Context, expression: &Node) -> bool {
    let is_foreign = |node: &Node| {
        matches!(node.rule, Rule::c_suffix | Rule::c_assign)
            || node.child(Rule::c_prefix).is_some()
            || context.text(node.span).starts_with("return")
                && context.text(node.span).ends_with(|last: char| last.is_ascii_digit())
            || absent_word(context.rules, context.text(node.span), node.span).is_some()
    };
    expression.children.iter().any(is_foreign)
}

fn pointer(context: &Context, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Pointer, span, format!("{} has no pointers", context.rules.title))
        .help("use an array and an index; an array parameter such as `int a[]` is passed by reference")
}

/// A call with a string or an address among its arguments, which cannot be to the program's own function.
fn library_call(context: &Context, call: &Node) -> Option<Diagnostic> {
    let [name, arguments] = &*call.children else { return None };
    let is_foreign = |argument: &Node| context.text(argument.span).starts_with(['"', '&']);
    arguments
        .children
        .iter()
        .any(is_foreign)
        .then(|| absent_word(context.rules, context.text(name.span), name.span))?
}

fn affix(context: &Context, node: &Node, parent: &Node) -> Diagnostic {
    let (text, title) = (context.text(node.span), context.rules.title);
    let absent = |what: &str| {
        Diagnostic::new(Code::AbsentOperator, node.span, format!("{what} is not part of {title}"))
    };
    match text {
        "++" | "--" => {
            let (error, sign) = (absent(&format!("`{text}`")), &text[..1]);
            let whole = parent.span;
            let is_statement = matches!(
                (context.previous_text(whole.start), context.next_text(whole.end)),
                (";" | "{" | "}" | ")" | "else", ";") | (";", ")") | ("(", ";")
            );
            match parent.child(Rule::variable).filter(|_| is_statement && parent.children.len() == 2) {
                Some(variable) => {
                    let variable = context.text(variable.span);
                    error
                        .help("write the assignment out")
                        .edit(whole, format!("{variable} = {variable} {sign} 1"))
                }
                None => error.help(format!("write `x = x {sign} 1;` as a statement of its own")),
            }
        }
        "~" => absent("the `~` operator").help("write `0 - x - 1` for `~x`"),
        _ if text.starts_with('(') => {
            absent("a cast").help("assign the value to a variable of the type that you want")
        }
        _ if text.starts_with("->") && context.rules.is_reserved("struct") => pointer(context, node.span)
            .help("write `.`: a struct is passed by reference already")
            .edit(node.span, text.replacen("->", ".", 1)),
        _ if text.starts_with('.') && context.rules.is_reserved("struct") => {
            Diagnostic::new(Code::NoSuchMember, node.span, "only a variable can have members")
                .help("write the struct's name directly before the `.`")
        }
        _ if text.starts_with(['.', '-']) => {
            let error =
                Diagnostic::new(Code::AbsentType, node.span, format!("nothing has members in {title}"));
            Dialect::name_owners(error, |other| other.is_reserved("struct"))
                .help("keep each member, or an array's length, in a variable of its own")
        }
        _ => pointer(context, node.span),
    }
}

/// The step of a C `for` loop as a plain assignment.
pub fn spell_out_step(step: &str) -> String {
    for sign in ["+", "-", "*", "/"] {
        let twice = sign.repeat(2);
        if let Some(name) = step.strip_suffix(&twice).or(step.strip_prefix(&twice)) {
            return format!("{name} = {name} {sign} 1");
        }
        if let Some((name, amount)) = step.split_once(&format!("{sign}=")) {
            let (name, amount) = (name.trim(), amount.trim());
            let is_simple = amount.chars().all(char::is_alphanumeric);
            return if is_simple {
                format!("{name} = {name} {sign} {amount}")
            } else {
                format!("{name} = {name} {sign} ({amount})")
            };
        }
    }
    step.to_owned()
}

fn compound_assignment(context: &Context, node: &Node, expression: &Node) -> Diagnostic {
    let text = context.text(node.span);
    let error = Diagnostic::new(
        Code::AbsentOperator,
        node.span,
        format!("`{text}` is not part of {}", context.rules.title),
    );
    let sign = text.trim_end_matches('=');
    match &*expression.children {
        _ if sign == ":" => error.help("assignment is written `=`").edit(node.span, "="),
        [target, _, value] if Operator::spelt(sign).is_some() => {
            let error = error
                .help("write the assignment out")
                .edit(node.span, format!("= {} {sign}", context.text(target.span)));
            match value.sole_operand() {
                Some(_) => error,
                None => error.edit(Span::at(value.span.start), "(").edit(Span::at(value.span.end), ")"),
            }
        }
        _ => error.help("write the assignment out, with `=` and arithmetic"),
    }
}

fn operator(context: &Context, node: &Node, expression: &Node) -> Diagnostic {
    let text = context.text(node.span);
    if matches!(context.next_text(expression.span.start), "cout" | "cin") {
        let first = expression.children.first().map_or(node.span, |first| first.span);
        if let Some(diagnostic) = absent_word(context.rules, context.text(first), first) {
            return diagnostic;
        }
    }
    let error = Diagnostic::new(
        Code::AbsentOperator,
        node.span,
        format!("`{text}` is not an operator of {}", context.rules.title),
    );
    let meant = match text {
        "===" => "==",
        "!==" | "<>" => "!=",
        "=<" => "<=",
        "=>" => ">=",
        "&" | "|" => {
            let word = if text == "&" { "and" } else { "or" };
            let logical =
                if context.rules.keywords.contains(&word) { word.to_owned() } else { text.repeat(2) };
            return error
                .note("there are no bitwise operators")
                .help(format!("to join two tests, write `{logical}`"));
        }
        "<<" => return error.help("multiply by a power of two"),
        ">>" => return error.help("divide by a power of two"),
        _ => return error.help("there are no powers or bitwise operators: compute the result in a loop"),
    };
    error.help(format!("write `{meant}`")).edit(node.span, meant)
}
