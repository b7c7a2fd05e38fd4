//! Copies small functions into the code that calls them often, so that each loop can be studied whole.
//!
//! ```text
//! while (i < n) { s = max(s, a[i]); ... }      becomes      while (i < n) { x = s; y = a[i]; s = x > y ? x : y; ... }
//! ```
//!
//! Calls that run once are left to LLVM. Legal because a [`Template`]'s copy does what the call did.

use super::template::Template;
use super::uses::{Uses, clear_unused};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::{CallSite, INLINING_BUDGET};
use crate::optimize::normal;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    let uses = Uses::of(context);
    context.each_function(|context, body| {
        let mut inliner = Inliner { context, uses: &uses, budget: INLINING_BUDGET };
        inliner.block(body, false);
        if inliner.budget < INLINING_BUDGET {
            normal::simplify(context, body, &[]);
        }
    });
    clear_unused(context);
}

struct Inliner<'a, 'p> {
    context: &'a mut Context<'p>,
    uses: &'a Uses,
    budget: usize,
}

impl Inliner<'_, '_> {
    fn block(&mut self, block: &mut Block, is_in_loop: bool) {
        for mut statement in std::mem::take(block) {
            match self.expansion(&statement, is_in_loop) {
                Some(expansion) => block.extend(expansion),
                None => {
                    let is_in_loop = is_in_loop || statement.kind.is_loop();
                    statement.blocks_mut(&mut |inner| self.block(inner, is_in_loop));
                    block.push(statement);
                }
            }
        }
    }

    fn expansion(&mut self, statement: &Stmt, is_in_loop: bool) -> Option<Block> {
        let call = statement.call()?;
        let callee = call.callee().filter(|&callee| !self.context.effects.is_recursive(callee))?;
        let body = &self.context.program.functions[callee.0].body;
        let site = CallSite {
            callee_size: body.size(),
            callee_has_loop: holds(body, &mut StmtKind::is_loop),
            is_only_call: self.uses.calls[callee.0] == 1,
            is_in_loop,
            passes_local_array: call
                .passed_arrays()
                .iter()
                .any(|array| self.context.variable(array.variable).storage == Storage::Local),
            caller_is_hot: self.uses.is_hot[self.context.function.0],
        };
        if !site.is_worth_inlining() || site.callee_size >= self.budget {
            return None;
        }
        let expansion = Template::new(self.context, callee, body.clone())?.expand(self.context, statement)?;
        self.budget -= site.callee_size + 1;
        let (name, caller) =
            (self.context.program.functions[callee.0].source_name(), self.context.signature().source_name());
        self.context.done(call.span, format!("inlined `{name}` into `{caller}`"));
        Some(expansion)
    }
}
