//! Reshapes the arrays of any kernel for SysY, so that its arguments become rows that overlap.

use crate::initial::give_literals;
use crate::model::{Expr, Extent, Operator, Place, Program, VarId};
use crate::random::Random;

/// How many rows an argument may be shifted by.
const SPARE_ROWS: i32 = 2;

/// Gives some of these variables another dimension, and some an initial value.
pub fn reshape(program: &mut Program, variables: &[VarId], random: &mut Random) {
    for &variable in variables {
        if program.variables[variable].initial.is_some() {
            continue;
        }
        if let [Extent::Fixed(length)] = program.variables[variable].extents[..] {
            match random.below(6) {
                0 | 1 => cut_into_rows(program, variable, length, random),
                2 => put_in_table(program, variable, random),
                _ => {}
            }
        }
        if random.percent(25) {
            give_literals(&mut program.variables[variable], random);
        }
    }
}

/// `a[i]` becomes `a[i / 4][i % 4]`, and each argument `a` becomes one of the first rows.
fn cut_into_rows(program: &mut Program, array: VarId, length: i32, random: &mut Random) {
    let columns = random.pick(&[1, 1, 2, 3, 4, 8]);
    let rows = (length + columns - 1) / columns + SPARE_ROWS;
    program.variables[array].extents = vec![Extent::Fixed(rows), Extent::Fixed(columns)];
    each_use(program, array, |place| {
        place.subscripts = match place.subscripts.pop() {
            None => vec![Expr::Int(random.between(0, SPARE_ROWS))],
            Some(index) if columns == 1 => vec![index, Expr::Int(0)],
            Some(index) => [Operator::Divide, Operator::Remainder]
                .map(|operator| operator.of(index.clone(), Expr::Int(columns)))
                .into(),
        };
    });
}

/// `a[i]` becomes `a[1][i]`. As an argument it then reaches into the rows below.
fn put_in_table(program: &mut Program, array: VarId, random: &mut Random) {
    let row = random.between(0, SPARE_ROWS);
    program.variables[array].extents.insert(0, Extent::Fixed(SPARE_ROWS + 1));
    each_use(program, array, |place| place.subscripts.insert(0, Expr::Int(row)));
}

fn each_use(program: &mut Program, array: VarId, mut edit: impl FnMut(&mut Place)) {
    for function in &mut program.functions {
        function.body.visit_places(&mut |place| {
            if place.variable == array {
                edit(place);
            }
        });
    }
}
