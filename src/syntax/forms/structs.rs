//! Checks what the grammar lets a struct do, and the language does not.

use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::context::Context;
use crate::syntax::grammar::Rule;
use crate::syntax::tree::Node;

pub fn members(context: &mut Context, node: &Node) {
    if node.children.is_empty() {
        let error = Diagnostic::new(Code::StructDefinition, node.span, "this struct has no members");
        context.error(node.span, error.help("declare at least one between the braces"));
    }
    let declarators = node.all(Rule::declaration).flat_map(|declaration| declaration.all(Rule::declarator));
    for initializer in declarators.filter_map(|declarator| declarator.child(Rule::initializer)) {
        let error = Diagnostic::new(
            Code::StructDefinition,
            initializer.span,
            "a member cannot have an initial value",
        )
        .help("assign to the member once a variable is declared; it starts at zero");
        context.slip(initializer.span, error);
    }
}

pub fn result(context: &mut Context, function: &Node) {
    if let Some(result) = function.child(Rule::struct_type) {
        let error = Diagnostic::new(Code::StructAsValue, result.span, "a function cannot return a struct")
            .help("take the struct as a parameter and fill it in: it is passed by reference");
        context.error(result.span, error);
    }
}
