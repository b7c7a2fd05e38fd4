//! Refuses a constant array as the argument of a function that may change it.

use std::collections::{HashMap, HashSet};

use super::scope::{Meaning, Scopes};
use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::source::Span;
use crate::typed::{Argument, ExprKind, Io, Place, Program, VarId, Walk};

pub fn check(program: &Program, scopes: &Scopes, sink: &mut Sink) {
    let constants: HashSet<VarId> = scopes
        .all()
        .iter()
        .filter_map(|symbol| match &symbol.meaning {
            Meaning::Variable(id, shape) if symbol.is_const && shape.dimensions > 0 => Some(*id),
            _ => None,
        })
        .collect();
    if constants.is_empty() {
        return;
    }
    let Uses { mut changes, mut arguments } = Uses::of(program);
    // A change to a parameter is a change to each of its arguments.
    while let Some(Change { array, store }) = changes.pop() {
        if constants.contains(&array.variable) {
            sink.push(changed(program, array, store));
        }
        let passed = arguments.remove(&array.variable).unwrap_or_default();
        changes.extend(passed.into_iter().map(|array| Change { array, store }));
    }
}

struct Change<'p> {
    array: &'p Place,
    /// Where the element is stored in the end.
    store: Span,
}

#[derive(Default)]
struct Uses<'p> {
    changes: Vec<Change<'p>>,
    /// What is passed to each array parameter.
    arguments: HashMap<VarId, Vec<&'p Place>>,
}

impl<'p> Uses<'p> {
    fn of(program: &'p Program) -> Self {
        let mut uses = Uses::default();
        for function in &program.functions {
            function.body.visit(&mut |expr| match &expr.kind {
                ExprKind::Assign(array, _) | ExprKind::Io(Io::ReadArray(array)) => {
                    uses.changes.push(Change { array, store: array.span })
                }
                ExprKind::Call(callee, arguments) => {
                    for (argument, &parameter) in
                        arguments.iter().zip(&program.functions[callee.0].parameters)
                    {
                        if let Argument::Array(array) = argument {
                            uses.arguments.entry(parameter).or_default().push(array);
                        }
                    }
                }
                _ => {}
            });
        }
        uses
    }
}

fn changed(program: &Program, array: &Place, store: Span) -> Diagnostic {
    let constant = &program.variables[array.variable.0];
    let error = Diagnostic::new(
        Code::ConstantChanged,
        array.span,
        format!("this call may change the constant `{}`", constant.name),
    )
    .also(constant.span, "it is declared here")
    .help("to make it a variable, remove `const` from its declaration");
    if store == array.span { error } else { error.also(store, "its elements are changed here") }
}
