//! Copies a small function that calls itself more than once into itself.
//!
//! That saves most of its calls, and brings equal ones into one body for `merge`. Legal because a
//! [`Template`]'s copy does what the call did.

use super::template::{Template, own_calls};
use crate::optimize::pass::Pass;
use crate::typed::*;

const DEEPEST: usize = 2;
const LARGEST_RESULT: usize = 400;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(unroll);
}

fn unroll(pass: &mut Pass<'_>, body: &mut Block) {
    let function = pass.function;
    let calls = |body: &Block| own_calls(function, body);
    let size = body.size();
    let fits = |body: &Block| body.size() + calls(body) * size <= LARGEST_RESULT;
    if calls(body) < 2 || !fits(body) {
        return;
    }
    let Some(template) = Template::new(pass, function, body) else { return };
    for _ in 0..DEEPEST {
        if fits(body) {
            template.expand_own_calls(pass, body);
        }
    }
    let Function { name, span, .. } = &pass.program.functions[function.0];
    pass.done(*span, format!("inlined `{name}` into itself, so that it makes fewer calls"));
}
