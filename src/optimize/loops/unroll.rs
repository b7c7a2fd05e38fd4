//! Writes out a loop of a few rounds, such as one over a cell's neighbours.
//!
//! LLVM would too, but only now does the loop around it become an innermost one for the transformations that
//! follow. Legal because the rounds are counted by running them on symbols, and the tests that are dropped have
//! no effects.

use crate::optimize::analysis::symbolic::{Runner, Values};
use crate::optimize::pass::Pass;
use crate::typed::*;

const MOST_ROUNDS: usize = 8;
const LARGEST_RESULT: usize = 250;
/// How far before a loop its counter's first value is looked for.
const PREAMBLE: usize = 4;

pub fn run(pass: &mut Pass<'_>) {
    pass.each_function(block);
}

fn block(pass: &mut Pass<'_>, statements: &mut Block) {
    for mut statement in std::mem::take(statements) {
        statement.blocks_mut(&mut |inner| block(pass, inner));
        let StmtKind::Loop(repeated) = &statement.kind else {
            statements.push(statement);
            continue;
        };
        let assignments =
            statements.iter().rev().take(PREAMBLE).take_while(|each| each.assignment().is_some()).count();
        let start = statements.len() - assignments;
        match written_out(pass, repeated, &mut statements[start..]) {
            Some(rounds) => {
                pass.done(statement.span, "wrote out each round of this loop");
                statements.extend(rounds);
            }
            None => statements.push(statement),
        }
    }
}

fn written_out(pass: &Pass<'_>, repeated: &Loop, preamble: &mut [Stmt]) -> Option<Block> {
    if repeated.holds(|kind| kind.is_loop() || kind.is_jump() || kind.is_declaration()) {
        return None;
    }
    let run = |code: &mut [Stmt], values| Runner::new(&pass.effects, |_, _| {}).block(code, values);
    let (mut values, mut out) = (run(preamble, Values::default())?, Vec::new());
    for _ in 0..=MOST_ROUNDS.min(LARGEST_RESULT / repeated.size()) {
        if !values.decide(&repeated.condition)? {
            return Some(out);
        }
        let mut round: Block = repeated.round().cloned().collect();
        values = run(&mut round, values)?;
        out.extend(round);
    }
    None
}
