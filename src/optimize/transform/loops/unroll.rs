//! Writes out a loop of a few rounds, such as one over a cell's neighbours.
//!
//! ```text
//! d = x - 1; while (d <= x + 1) { s = s + a[d]; d = d + 1; }      becomes      s = s + a[x - 1] + a[x] + a[x + 1];
//! ```
//!
//! LLVM would too, but only now does the loop around it become an innermost one for the transformations that
//! follow. Legal because the rounds are counted by running them on symbols, and the tests that are dropped have
//! no effects. Where both bounds hang on a variable, a guard first shows that neither wraps.

use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::most_rounds_unrolled;
use crate::optimize::normal;
use crate::optimize::tree::{Jump, all, without_jumps};
use crate::typed::*;

/// How far before a loop its counter's first value is looked for.
const PREAMBLE: usize = 8;
/// How far from their variable relative bounds may lie.
const NEAR: i32 = 1 << 10;

pub fn run(context: &mut Context<'_>) {
    context.each_function(block);
}

fn block(context: &mut Context<'_>, statements: &mut Block) {
    for mut statement in std::mem::take(statements) {
        statement.blocks_mut(&mut |inner| block(context, inner));
        let assignments =
            statements.iter().rev().take(PREAMBLE).take_while(|each| each.assignment().is_some()).count();
        let start = statements.len() - assignments;
        match statement
            .as_loop()
            .and_then(|repeated| written_out(context, repeated, &mut statements[start..]))
        {
            Some(Unrolled { guard, rounds }) => {
                context.done(statement.span, "wrote out each round of this loop");
                let as_written = statement
                    .as_loop()
                    .map(|repeated| Stmt::looping(repeated.clone().left_as_written()).at(statement.span));
                statements.extend(match guard {
                    Some(guard) => {
                        vec![Stmt::branch(guard.likely(), rounds, as_written.into_iter().collect())]
                    }
                    None => rounds,
                });
            }
            None => statements.push(statement),
        }
    }
}

struct Unrolled {
    guard: Option<Expr>,
    rounds: Block,
}

fn written_out(context: &mut Context<'_>, repeated: &Loop, preamble: &mut [Stmt]) -> Option<Unrolled> {
    let most_rounds = most_rounds_unrolled(hot_size(&repeated.body) + repeated.step.size(), context.effort);
    if repeated.holds(|kind| kind.is_hot_loop() || kind.is_declaration())
        || Jump::Continue.leaves(&repeated.body)
    {
        return None;
    }
    let effects = context.effects.clone();
    let induction = Induction::of(repeated, &effects);
    let entry = Runner::new(&effects, |_, _| {}).block(preamble, Values::default())?;
    let mut tests = repeated.condition.clone().conjuncts();
    let other_tests = tests.split_off(1.min(tests.len()));
    let (comparison, left, right) = tests.first()?.comparison()?;
    let [left_line, right_line] = [left, right].map(|side| induction.line(Values::default().of(side)?));
    let (left_line, right_line) = (left_line?, right_line?);
    let ((base, left_start), (right_base, right_start)) =
        (entry.restate(&left_line.start)?.split(), entry.restate(&right_line.start)?.split());
    let strides = [left_line.stride.as_constant()?, right_line.stride.as_constant()?];
    let is_relative = base != Polynomial::default();
    let at = |start: i32, stride: i32, round: usize| {
        let value = start.wrapping_add(stride.wrapping_mul(round as i32));
        let is_exact = !is_relative || ((-NEAR..NEAR).contains(&value) && left.ty == Type::Int);
        is_exact
            .then(|| if left.ty.is_signed() { i64::from(value) } else { i64::from(value.cast_unsigned()) })
    };
    let holds_in = |round| {
        Some(comparison.holds(at(left_start, strides[0], round)?, at(right_start, strides[1], round)?))
    };
    let count = (0..=most_rounds)
        .find(|&round| holds_in(round) != Some(true))
        .filter(|&round| holds_in(round).is_some() && base == right_base)?;

    let one_round: Block =
        [Stmt::break_if(!all(other_tests))].into_iter().chain(repeated.round().cloned()).collect();
    let left_early = context.temporary("left.early", Type::Bool);
    let mut rounds =
        without_jumps(std::iter::repeat_n(one_round, count).flatten().collect(), Jump::Break, left_early);
    normal::tidy(context, &mut rounds);
    let base = left.clone() - Expr::integer(left_start.into(), left.ty);
    let guard = is_relative.then(|| {
        base.clone().at_least(Expr::int(i32::MIN + NEAR)).and_then(base.below(Expr::int(i32::MAX - NEAR)))
    });
    Some(Unrolled { guard, rounds })
}

/// Fallbacks cost little to compile, and mostly go once value ranges are known.
fn hot_size(block: &[Stmt]) -> usize {
    let size = |statement: &Stmt| match statement.as_branch() {
        Some(branch) if branch.condition.is_likely() => hot_size(branch.yes),
        _ => statement.size(),
    };
    block.iter().map(size).sum()
}
