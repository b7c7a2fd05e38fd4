//! Runs a loop while compiling, as far as its variables are constants: *partial evaluation*.
//!
//! ```text
//! bit = 1; while (bit < 8) { if (6 / bit % 2 == 1) s = s + a[bit]; bit = bit * 2; }
//!
//! s = s + a[2]; s = s + a[4]; bit = 8;
//! ```
//!
//! That pays where the counter decides branches, inner loops or divisors, which then fold away. Legal because each
//! round is a copy of the loop's own, and each test that is dropped has been folded to a constant.

use std::collections::BTreeSet;

use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::{LARGEST_EVALUATED, LARGEST_LOOP, MOST_ROUNDS_EVALUATED};
use crate::optimize::normal;
use crate::optimize::transformation::Effort;
use crate::optimize::tree::{Jump, Scalar, each_statement};
use crate::typed::*;

/// The expressions that may be copied in trying, for each outermost loop.
const FUEL: usize = 12_000;
/// How far before a loop its variables' first values are looked for.
const PREAMBLE: usize = 24;

pub fn run(context: &mut Context<'_>) {
    if context.effort == Effort::Utmost {
        context.each_function(|context, body| _ = block(context, body, None));
    }
}

/// `fuel` is that of the loop whose round this is. True if a loop was replaced.
fn block(context: &mut Context<'_>, statements: &mut Block, mut fuel: Option<&mut usize>) -> bool {
    let mut replaced = false;
    for mut statement in std::mem::take(statements) {
        let (remarks, mut own_fuel) = (context.remarks.len(), FUEL);
        let rounds = statement.as_loop().and_then(|repeated| {
            let known =
                constants_after(context, &statements[statements.len().saturating_sub(PREAMBLE)..], repeated);
            evaluated(context, repeated, known, fuel.as_deref_mut().unwrap_or(&mut own_fuel))
        });
        if let Some(rounds) = rounds {
            context.done(
                statement.span,
                "wrote out each round of this loop, and worked out what its counter decides",
            );
            statements.extend(rounds);
            replaced = true;
        } else {
            context.remarks.truncate(remarks);
            statement.blocks_mut(&mut |inner| replaced |= block(context, inner, fuel.as_deref_mut()));
            statements.push(statement);
        }
    }
    replaced
}

/// Assignments that give the loop's variables the constants which they hold after the code.
fn constants_after(context: &Context<'_>, code: &[Stmt], repeated: &Loop) -> Block {
    let straight = code
        .iter()
        .rposition(|it| it.holds(|kind| kind.is_loop() || kind.is_jump()))
        .map_or(0, |last| last + 1);
    let values =
        Runner::new(&context.effects, |_, _| {}).block(&mut code[straight..].to_vec(), Values::default());
    let mut variables = BTreeSet::new();
    repeated.visit(&mut |expr| variables.extend(expr.scalar().filter(|it| it.ty.is_word())));
    let constant = |variable: Scalar| {
        let value = values.as_ref()?.variable(variable)?.as_constant()?;
        Some(variable.set(Expr::int(value).to(variable.ty)))
    };
    variables.into_iter().filter_map(constant).collect()
}

fn evaluated(
    context: &mut Context<'_>,
    repeated: &Loop,
    mut known: Block,
    fuel: &mut usize,
) -> Option<Block> {
    if known.is_empty() || !is_promising(repeated) {
        return None;
    }
    let (mut out, mut rounds) = (Vec::new(), 0);
    while goes_on(context, repeated, &known)? {
        *fuel = fuel.checked_sub(repeated.size())?;
        let mut round: Block = known.iter().chain(repeated.round()).cloned().collect();
        normal::tidy(context, &mut round);
        if block(context, &mut round, Some(fuel)) {
            normal::tidy(context, &mut round);
        }
        let restated = std::mem::replace(&mut known, constants_after(context, &round, repeated)).len();
        out.extend(round.into_iter().skip(restated));
        rounds += 1;
        if rounds > MOST_ROUNDS_EVALUATED
            || residue(&out) > LARGEST_EVALUATED
            || holds(&out, &mut StmtKind::is_hot_loop)
        {
            return None;
        }
    }
    let induction = Induction::of(repeated, &context.effects);
    context.cost().is_straight_faster(repeated, &induction, rounds, &out).then_some(out)
}

/// Whether the loop runs to its end, and holds something that a constant could decide.
fn is_promising(repeated: &Loop) -> bool {
    let decides = repeated.holds(|kind| matches!(kind, StmtKind::If { .. } | StmtKind::Loop(_)))
        || repeated.any(|expr| expr.division().is_some() || matches!(expr.kind, ExprKind::Conditional(..)));
    decides
        && !repeated.hints.as_written
        && repeated.size() <= LARGEST_LOOP
        && !repeated.holds(StmtKind::is_declaration)
        && ![Jump::Break, Jump::Continue, Jump::Return].iter().any(|jump| jump.leaves(&repeated.body))
}

/// `None` if the constants do not settle the loop's condition.
fn goes_on(context: &mut Context<'_>, repeated: &Loop, known: &[Stmt]) -> Option<bool> {
    let mut test = [known, &[Stmt::made(StmtKind::Return(Some(repeated.condition.clone())))]].concat();
    normal::tidy(context, &mut test);
    let StmtKind::Return(Some(condition)) = &test.last()?.kind else { return None };
    condition.constant().map(|truth| truth != 0)
}

/// The size of what will be left once constants have gone to their uses.
fn residue(code: &[Stmt]) -> usize {
    let mut size = code.size();
    each_statement(code, &mut |statement| {
        let is_constant = statement.scalar_assignment().is_some_and(|(_, value)| value.is_atom());
        size -= if is_constant { statement.size() } else { 0 };
    });
    size
}
