//! Copies a small function into itself, which saves most of its calls.
//!
//! Legal because a [`Template`]'s copy does what the call did.

use super::template::Template;
use super::uses::{branches_out, own_calls};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::LARGEST_RECURSION;
use crate::optimize::normal;
use crate::typed::*;

const DEEPEST: usize = 2;

pub fn run(context: &mut Context<'_>) {
    context.each_function(unroll);
}

fn unroll(context: &mut Context<'_>, body: &mut Block) {
    let (function, size) = (context.function, body.size());
    let fits = |body: &Block| body.size() + own_calls(function, body) * size <= LARGEST_RECURSION;
    if !(branches_out(function, body) || works_after_call(function, body))
        || !fits(body)
        || holds(body, &mut StmtKind::is_loop)
        || context.signature().recurses_forever
    {
        return;
    }
    let Some(template) = Template::new(context, function, body.clone()) else { return };
    for _ in 0..DEEPEST {
        if fits(body) {
            template.expand_own_calls(context, body);
        }
    }
    normal::simplify(context, body, &[]);
    let (span, name) = (context.signature().span, context.signature().source_name());
    context.done(span, format!("inlined `{name}` into itself, so that it makes fewer calls"));
}

/// Whether a result of its one call goes into more than a sum or a product. If not, LLVM makes a loop of it.
fn works_after_call(function: FunctionId, body: &Block) -> bool {
    let is_own_call = |statement: &Stmt| statement.call().is_some_and(|call| call.callee() == Some(function));
    let after = body.iter().position(is_own_call).map_or(&[][..], |position| &body[position + 1..]);
    after.len() > 1
}
