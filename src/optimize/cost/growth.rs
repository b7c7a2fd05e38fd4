//! How much code the transformations may add, in expressions. These keep compile time in proportion to the source.

use crate::optimize::transformation::Effort;
use crate::optimize::tree::each_statement;
use crate::typed::{Expr, ExprKind, Stmt, Walk};

/// No larger loop is copied or vectorised.
pub const LARGEST_LOOP: usize = 700;

/// A loop that runs once, for no more rounds than this, is over in about a millisecond.
pub const MOST_MINOR_ROUNDS: u32 = 1 << 22;

/// How much inlining may add to one function.
pub const INLINING_BUDGET: usize = 2500;

/// What the copies of one function for different arrays may come to.
pub const SPECIALIZATION_BUDGET: usize = 500;

/// What a function may grow to by taking in calls of itself.
pub const LARGEST_RECURSION: usize = 400;

/// Several of LLVM's passes take quadratic time in one function. Up to this [`weight`] that does not show.
pub const HEAVIEST_FUNCTION: usize = 2500;

/// A loop gives LLVM as much work as this many expressions outside one.
const LOOP_WEIGHT: usize = 80;
/// So many expressions of plain arithmetic weigh as one. LLVM is quicker with them in one piece than in parts.
const PLAIN_PER_WEIGHT: usize = 8;

pub fn weight(code: &[Stmt]) -> usize {
    let mut loops = 0;
    each_statement(code, &mut |statement| loops += usize::from(statement.kind.is_hot_loop()));
    let own = |it: &Stmt| it.size().div_ceil(if is_plain_arithmetic(it) { PLAIN_PER_WEIGHT } else { 1 });
    code.iter().map(own).sum::<usize>() + LOOP_WEIGHT * loops
}

/// Whether it makes no branch and stores no element.
fn is_plain_arithmetic(statement: &Stmt) -> bool {
    let may_branch = |expr: &Expr| {
        expr.is_call()
            || expr.has_variable_divisor()
            || matches!(expr.kind, ExprKind::Logical(..) | ExprKind::Conditional(..))
            || expr.element().is_some_and(|it| !it.has_constant_subscripts())
    };
    statement.scalar_assignment().is_some_and(|(_, value)| !value.any(may_branch))
}

/// A call that could be replaced by its callee's body.
pub struct CallSite {
    pub callee_size: usize,
    pub callee_has_loop: bool,
    /// The callee would vanish.
    pub is_only_call: bool,
    pub is_in_loop: bool,
    /// Whether the caller's array is zeroed in vain shows only with the callee in view.
    pub passes_local_array: bool,
    /// The caller may run many times.
    pub caller_is_hot: bool,
}

impl CallSite {
    pub fn is_worth_inlining(&self) -> bool {
        let runs_often =
            self.is_in_loop || (self.caller_is_hot && (!self.callee_has_loop || self.passes_local_array));
        runs_often
            && self.callee_size
                <= if self.is_only_call {
                    500
                } else if self.callee_has_loop {
                    80
                } else {
                    120
                }
    }
}

/// How many rounds of a loop of this size may be written out.
pub fn most_rounds_unrolled(size: usize, effort: Effort) -> usize {
    let budget = if effort == Effort::Utmost { 520 } else { 300 };
    (budget / size.max(1)).min(9)
}

/// The limits of a loop that is written out because its counter decides much of its work.
pub const MOST_ROUNDS_EVALUATED: u32 = 64;
pub const LARGEST_EVALUATED: usize = 500;
