//! Copies small functions into the loops that call them, so that each loop can be studied whole.
//!
//! Calls outside loops are left to LLVM, except in functions that may be copied in their turn. Legal because a
//! [`Template`]'s copy does what the call did.

use super::template::{Template, call_in};
use crate::optimize::pass::Pass;
use crate::typed::*;

const LARGEST_CALLEE: usize = 120;
/// For a function that is called from one place only, and so vanishes.
const LARGEST_SINGLE_USE: usize = 500;
/// How much one caller may grow.
const BUDGET: usize = 2000;

pub fn run(pass: &mut Pass<'_>) {
    let mut uses = vec![0; pass.program.functions.len()];
    for function in &pass.program.functions {
        function.body.visit(&mut |expr| {
            if let ExprKind::Call(callee, _) = expr.kind {
                uses[callee.0] += 1;
            }
        });
    }
    pass.each_function(|pass, body| {
        let is_helper = pass.function != pass.program.main && !holds(body, &mut |kind| kind.is_loop());
        Inliner { pass, uses: &uses, budget: BUDGET }.block(body, is_helper);
    });
}

struct Inliner<'a, 'p> {
    pass: &'a mut Pass<'p>,
    /// How many places call each function.
    uses: &'a [usize],
    budget: usize,
}

impl Inliner<'_, '_> {
    fn block(&mut self, block: &mut Block, wanted: bool) {
        for mut statement in std::mem::take(block) {
            match wanted.then(|| self.expansion(&statement)).flatten() {
                Some(expansion) => block.extend(expansion),
                None => {
                    let wanted = wanted || statement.kind.is_loop();
                    statement.blocks_mut(&mut |inner| self.block(inner, wanted));
                    block.push(statement);
                }
            }
        }
    }

    fn expansion(&mut self, statement: &Stmt) -> Option<Block> {
        let (callee, call) = call_in(statement)?;
        if self.pass.effects.is_recursive(callee) || !self.pass.separated[callee.0] {
            return None;
        }
        let body = &self.pass.program.functions[callee.0].body;
        let largest = if self.uses[callee.0] == 1 { LARGEST_SINGLE_USE } else { LARGEST_CALLEE };
        let size = Some(body.size()).filter(|&size| size <= largest.min(self.budget))?;
        let template = Template::new(self.pass, callee, body)?;
        self.budget -= size;
        let (name, caller) = (self.pass.function_name(callee), self.pass.function_name(self.pass.function));
        self.pass.done(call.span, format!("inlined `{name}` into `{caller}`"));
        Some(template.expand(self.pass, statement))
    }
}
