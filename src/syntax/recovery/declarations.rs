//! Explains syntax errors in declarations and in the heads of functions.

use super::{found, gap_before, mismatch, report};
use crate::diagnostic::{Code, Diagnostic, closest};
use crate::dialect::{Feature, Type};
use crate::source::Span;
use crate::syntax::context::{Context, Health};
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;
use crate::syntax::words::{absent_word, run_together};

pub fn name(context: &mut Context, node: &Node) {
    let text = context.text(node.span);
    let error = if node.rule == Rule::reserved_name {
        let message = format!("`{text}` is a keyword of {}, so it cannot be a name", context.rules.title);
        Diagnostic::new(Code::ExpectedName, node.span, message).help("choose another name")
    } else {
        let what = format!("a name after `{}`", context.previous_text(node.span.start));
        let error = mismatch(context, Code::ExpectedName, node.span.start, &what);
        match (context.previous_text(node.span.start), context.next_text(node.span.start)) {
            _ if !text.is_empty() => error.note("a name must begin with a letter"),
            (_, "[") => error.help("the brackets go after the name, as in `int a[10];`"),
            (",", ";") => error.help("remove the last `,`"),
            _ => error,
        }
    };
    report(context, node, error);
}

pub fn missing_type(context: &mut Context, node: &Node, parent: &Node) {
    let at = Span::at(node.span.start);
    if parent.rule == Rule::declaration {
        let error = mismatch(context, Code::ExpectedType, at.start, "a type after `const`");
        return report(
            context,
            node,
            error.help("a constant has a type, as a variable does").edit(at, "int "),
        );
    }
    let Some(name) = parent.child(Rule::name) else {
        let mut error = mismatch(context, Code::ExpectedType, at.start, "a parameter");
        if context.next_text(at.start) == ")" {
            error = error.help("remove the last `,`");
        }
        return report(context, node, error);
    };
    let text = context.text(name.span);
    let joined_type = context.rules.split_type(text).filter(|&(_, name)| name == "main");
    let error = if let Some(error) = joined_type.and_then(|(ty, _)| run_together(ty.name(), text, name.span))
    {
        context.doubtful_names.insert("main");
        error
    } else if parent.rule == Rule::function && !context.rules.types.contains(&Type::Void) {
        Diagnostic::new(Code::ExpectedType, name.span, format!("the function `{text}` needs a result type"))
            .help("begin with `int`")
            .edit(at, "int ")
    } else if parent.rule == Rule::function {
        Diagnostic::new(Code::ExpectedType, name.span, format!("the function `{text}` needs a result type"))
            .help("begin with `void` if it returns nothing, or with `int` if it returns a number")
            .edit(at, if context.text(parent.span).contains("return ") { "int " } else { "void " })
    } else if let Some(error) = absent_word(context.rules, text, name.span).filter(|_| text == "void") {
        error
    } else if let Some(ty) = closest(text, context.rules.types.iter().map(|ty| ty.name())) {
        misspelt(context, name.span, ty)
    } else {
        Diagnostic::new(Code::ExpectedType, name.span, format!("the parameter `{text}` needs a type"))
            .help("every parameter has a type of its own")
            .edit(at, "int ")
    };
    context.error(name.span, error);
}

/// `const` belongs only at the start of a variable's declaration.
pub fn qualifier(context: &mut Context, node: &Node, parent: &Node) {
    let with_space = Span {
        start: node.span.start,
        end: context.next_token(node.span.end).unwrap_or(node.span).start.max(node.span.end),
    };
    let error = |message| Diagnostic::new(Code::UnexpectedToken, node.span, message);
    let error = match parent.rule {
        Rule::function => error("a function's result cannot be `const`").help("remove it"),
        Rule::parameter => error("a parameter cannot be `const`").help("remove it"),
        _ if node.rule == Rule::CONST => return,
        _ if parent.child(Rule::CONST).is_some() => error("`const` is written twice").help("remove it"),
        _ => {
            error("`const` goes before the type").help("move it").edit(Span::at(parent.span.start), "const ")
        }
    };
    context.slip(node.span, error.edit(with_space, ""));
}

pub fn misspelt(context: &Context, span: Span, keyword: &str) -> Diagnostic {
    let word = context.text(span);
    let error = Diagnostic::new(Code::MisspeltKeyword, span, format!("`{word}` is not a keyword"))
        .help(format!("did you mean `{keyword}`?"))
        .edit(span, keyword);
    if word.eq_ignore_ascii_case(keyword) {
        error.note("capital and small letters are different")
    } else {
        error
    }
}

/// Where the dialect has no `for` at all, that is reported instead.
pub fn capital_for(context: &mut Context, node: &Node) {
    if context.rules.has(Feature::ForLoop) {
        context.slip(node.span, misspelt(context, node.span, "for"));
    }
}

/// Two words in a row, the first of which is no type.
pub fn unknown_type(context: &mut Context, node: &Node, parent: &Node) {
    let span = node.children.first().map_or(node.span, |first| first.span);
    let word = context.text(span);
    let error = if let Some(error) = absent_word(context.rules, word, span) {
        error
    } else if let Some(keyword) = closest(word, context.rules.reserved_words()) {
        misspelt(context, span, keyword)
    } else if context.starts_line(span.end) {
        Diagnostic::new(
            Code::UnexpectedToken,
            span,
            format!("`{word}` is neither a declaration nor a whole statement"),
        )
    } else if context.rules.builtins.iter().any(|builtin| builtin.name == word) {
        Diagnostic::new(Code::UnexpectedToken, span, format!("a call of `{word}` needs parentheses")).help(
            format!(
                "print with `{}`, and read with `{}`",
                context.rules.how_to_print, context.rules.how_to_read
            ),
        )
    } else if parent.rule == Rule::declaration && word == "then" {
        Diagnostic::new(Code::UnexpectedToken, span, "`if` takes no `then`").help("remove it")
    } else {
        let types: Vec<_> = context.rules.types.iter().map(|ty| format!("`{ty}`")).collect();
        let error = Diagnostic::new(Code::ExpectedType, span, format!("`{word}` is not a type"))
            .note(format!("the types of {} are {}", context.rules.title, types.join(", ")));
        if parent.rule == Rule::declaration {
            error
                .label("two names in a row begin a declaration")
                .help("write a type here, or put an operator such as `=` between the names")
        } else {
            error.help("write one of those")
        }
    };
    context.error(node.span, error);
}

pub fn comma(context: &mut Context, node: &Node) {
    let error = mismatch(context, Code::UnexpectedToken, node.span.start, "`,` or `)` after a parameter");
    let place =
        if node.span.start == node.span.end { gap_before(context, node.span.start) } else { node.span };
    report(context, node, error.help("separate parameters with `,`").edit(place, ","));
}

pub fn parameters(context: &mut Context, node: &Node) {
    let error = mismatch(context, Code::UnexpectedToken, node.span.start, "a parameter list");
    let none = context.rules.no_parameters();
    let gap = gap_before(context, node.span.start);
    report(
        context,
        node,
        error.help(format!("a function without parameters has `{none}` after its name")).edit(gap, none),
    );
}

/// Only a prototype may leave its parameters unnamed.
pub fn unnamed_parameters(context: &mut Context, list: &Node) {
    for parameter in list.all(Rule::parameter).filter(|parameter| parameter.child(Rule::name).is_none()) {
        let Some(ty) = parameter.specifier() else { continue };
        let is_void = context.text(parameter.span) == Type::Void.name();
        let error = match (is_void, list.children.len()) {
            (true, 1) => continue,
            (true, _) => {
                Diagnostic::new(Code::VoidVariable, ty.span, "`void` must be the whole parameter list")
                    .help("remove it: `(void)` means that there are no parameters")
            }
            (false, _) => Diagnostic::new(Code::ExpectedName, parameter.span, "this parameter needs a name")
                .help("write the name after the type, as in `int n` or `int a[]`"),
        };
        context.error(parameter.span, error);
    }
}

pub fn semicolon_before_body(context: &mut Context, node: &Node) {
    let error =
        Diagnostic::new(Code::UnexpectedToken, node.span, "a `;` separates this function from its body");
    context.slip(node.span, error.help("remove it").edit(node.span, ""));
}

/// A function's head that neither `{` nor `;` follows.
pub fn body(context: &mut Context, node: &Node) {
    let gap = gap_before(context, node.span.start);
    let message =
        format!("expected `{{` to begin the function's body, found {}", found(context, node.span.start));
    let error = Diagnostic::new(Code::UnexpectedToken, gap, message);
    let error = if node.children.is_empty() && node.span.start == node.span.end {
        error.help("give the function a body in braces")
    } else {
        error.help("add it after the parameters").edit(gap, " {")
    };
    let head_end = context.previous_token(node.span.start).unwrap_or(gap);
    context.stumble(head_end, error);
    context.mark(head_end, Health::Doubtful);
    context.outline_is_sound = false;
}
