//! Copies a small function that calls itself more than once into itself.
//!
//! That saves most of its calls, and brings equal ones into one body for `merge`. Legal because a
//! [`Template`]'s copy does what the call did.

use super::template::{Template, call_in};
use crate::optimize::pass::Pass;
use crate::typed::*;

const DEEPEST: usize = 2;
const LARGEST_RESULT: usize = 400;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(unroll);
}

fn unroll(pass: &mut Pass<'_>, body: &mut Block) {
    let function = pass.function;
    let calls = |body: &Block| {
        let mut count = 0;
        body.visit(&mut |expr| {
            count += usize::from(matches!(expr.kind, ExprKind::Call(callee, _) if callee == function))
        });
        count
    };
    let size = body.size();
    let fits = |body: &Block| body.size() + calls(body) * size <= LARGEST_RESULT;
    if calls(body) < 2 || !fits(body) {
        return;
    }
    let Some(template) = Template::new(pass, function, body) else { return };
    for _ in 0..DEEPEST {
        if fits(body) {
            expand_calls(pass, &template, body);
        }
    }
    let Function { name, span, .. } = &pass.program.functions[function.0];
    pass.done(*span, format!("inlined `{name}` into itself, so that it makes fewer calls"));
}

fn expand_calls(pass: &mut Pass<'_>, template: &Template, block: &mut Block) {
    for mut statement in std::mem::take(block) {
        if call_in(&statement).is_some_and(|(callee, _)| callee == pass.function) {
            block.extend(template.expand(pass, &statement));
        } else {
            statement.blocks_mut(&mut |inner| expand_calls(pass, template, inner));
            block.push(statement);
        }
    }
}
