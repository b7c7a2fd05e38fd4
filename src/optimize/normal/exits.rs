//! Adds a `break` where a round makes its loop's condition false.
//!
//! ```text
//! while (i < n && !found) {                 while (i < n && !found) {
//!     if (a[i] == key) found = 1;               if (a[i] == key) { found = 1; i = i + 1; break; }
//!     i = i + 1;                                i = i + 1;
//! }                                         }
//! ```
//!
//! C- has no `break`, so a search ends with `found = 1` or `i = n`. With those paths out of the loop its counters
//! move evenly on all others, and value ranges then show the flag's test to be idle. Legal because the rest of
//! the round is still run, and the condition would have been tested next.

use crate::optimize::analysis::induction::assigned_scalars;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::tree::{Jump, always_leaves, each_statement};
use crate::typed::*;

/// The rest of a round is copied to each exit, if it is no larger.
const LARGEST_REST: usize = 24;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        if Jump::Continue.leaves(&repeated.body) {
            return None;
        }
        let condition = super::folded(context, repeated.condition.clone());
        let search = Search { context, flag_tests: flag_tests(context, &condition, repeated), condition };
        if search.add_exits(&mut repeated.body, Values::default(), &repeated.step) {
            context.done(span, "left this loop at once where its condition has been made false");
        }
        None
    });
}

/// The operands of the condition that test one flag each, as far as nothing before them can fault. A *flag* is
/// a variable that the loop sets without regard to its old value.
fn flag_tests(context: &Context<'_>, condition: &Expr, repeated: &Loop) -> Vec<(VarId, Expr)> {
    let written = context.effects.footprint(repeated).writes;
    let is_flag = |id: VarId| {
        let mut holds = true;
        each_statement(&repeated.body, &mut |statement| {
            holds &= !statement
                .scalar_assignment()
                .is_some_and(|(target, value)| target.id == id && value.mentions(id));
        });
        holds && !repeated.step.any(|expr| expr.names(id))
    };
    let flag_of = |test: Expr| {
        let tested = match &test.kind {
            ExprKind::Not(flag) => flag,
            ExprKind::Compare(_, flag, value) if value.is_fixed(&written) => flag,
            _ => &test,
        };
        tested.variable().filter(|&id| is_flag(id)).map(|id| (id, test.clone()))
    };
    condition.clone().conjuncts().into_iter().take_while(Expr::is_silent).filter_map(flag_of).collect()
}

struct Search<'a, 'p> {
    context: &'a Context<'p>,
    condition: Expr,
    flag_tests: Vec<(VarId, Expr)>,
}

impl Search<'_, '_> {
    /// `rest` is what the round runs after the block. True if an exit was added.
    fn add_exits(&self, block: &mut Block, mut values: Values, rest: &[Stmt]) -> bool {
        let mut added = false;
        for position in 0..block.len() {
            let (statement, later) = block[position..].split_at_mut(1);
            let is_near_end = later.len() <= LARGEST_REST && later.size() + rest.size() <= LARGEST_REST;
            if let Some((_, sides)) = statement[0].as_branch_mut().filter(|_| is_near_end) {
                let rest = [later, rest].concat();
                if !holds(&rest, &mut |kind| kind.is_loop() || kind.is_declaration()) {
                    for side in sides {
                        added |= self.end_side(side, values.clone(), &rest);
                    }
                }
            }
            let Some(after) = self.run(statement, values) else { break };
            values = after;
        }
        added
    }

    fn end_side(&self, side: &mut Block, values: Values, rest: &[Stmt]) -> bool {
        let added_inside = self.add_exits(side, values.clone(), rest);
        let set_here = assigned_scalars(
            &side.iter().filter(|it| it.assignment().is_some()).cloned().collect::<Block>()[..],
        );
        if always_leaves(side) || set_here.is_empty() {
            return added_inside;
        }
        let at_end = self.run(&mut [&side[..], rest].concat(), values);
        let verdict = |test: &Expr| at_end.as_ref().and_then(|values| values.decide(test));
        let leave = [rest, &[Stmt::made(StmtKind::Break)]].concat();
        if verdict(&self.condition) == Some(false) {
            side.extend(leave);
            return true;
        }
        let is_settled_here = |id: VarId| {
            set_here.iter().any(|scalar| scalar.id == id)
                && !self.context.effects.footprint(rest).writes.contains(&id)
        };
        let Some((_, test)) =
            self.flag_tests.iter().find(|(id, test)| is_settled_here(*id) && verdict(test).is_none())
        else {
            return added_inside;
        };
        side.push(Stmt::when(!test.clone(), leave));
        true
    }

    fn run(&self, code: &mut [Stmt], values: Values) -> Option<Values> {
        Runner::new(&self.context.effects, |_, _| {}).block(code, values)
    }
}
