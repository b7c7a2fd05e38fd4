//! Keeps LLVM's work on a large program in proportion to its size.
//!
//! LLVM inlines any function that has one caller, so a whole program can end up in `main`, where several of its
//! passes take quadratic time. Not inlining is always legal, and costs a function with a loop next to nothing.

use std::collections::HashSet;

use super::pass::Pass;
use crate::typed::{ExprKind, FunctionId, StmtKind, Walk, holds};

/// In expressions. A smaller program is quick to compile in one piece.
const LARGE_PROGRAM: usize = 4000;
/// In expressions, with those of all that may be inlined into it.
const LARGEST_INLINED: usize = 200;

/// With four times as many in one function, LLVM takes about a minute.
const MOST_LOOPS: usize = 500;

/// The functions that were written too large to optimise.
pub fn unoptimized(pass: &mut Pass<'_>) -> HashSet<FunctionId> {
    let mut found = HashSet::new();
    for id in pass.effects.bottom_up.clone() {
        let (function, mut loops) = (&pass.program.functions[id.0], 0);
        let has_too_many = holds(&function.body, &mut |kind| {
            loops += usize::from(kind.is_loop());
            loops > MOST_LOOPS
        });
        if has_too_many {
            pass.missed(
                function.span,
                format!("left `{}` unoptimised: it has over {MOST_LOOPS} loops", function.name),
            );
            found.insert(id);
        }
    }
    found
}

/// The functions that LLVM must not inline.
pub fn kept_apart(pass: &Pass<'_>) -> HashSet<FunctionId> {
    let functions = &pass.program.functions;
    let mut apart = HashSet::new();
    if functions.iter().map(|function| function.body.size()).sum::<usize>() < LARGE_PROGRAM {
        return apart;
    }
    // What a call of each function adds to its caller.
    let mut growth = vec![0; functions.len()];
    for &id in &pass.effects.bottom_up {
        let (body, mut size) = (&functions[id.0].body, 0);
        body.visit(&mut |expr| {
            size += 1 + if let ExprKind::Call(callee, _) = expr.kind { growth[callee.0] } else { 0 }
        });
        if size > LARGEST_INLINED || holds(body, &mut |statement| matches!(statement, StmtKind::Loop(_))) {
            apart.insert(id);
        } else {
            growth[id.0] = size;
        }
    }
    apart
}
