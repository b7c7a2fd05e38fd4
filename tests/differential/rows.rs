//! Reshapes the arrays of any kernel for SysY, so that its arguments become rows that overlap; and for C--, so that
//! they become members.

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
    add_dimension(program, array, 0, Extent::Fixed(SPARE_ROWS + 1), Expr::Int(row));
}

/// `a[i]` becomes `a.right[i]`, `a[1].right[i]` or, unless it is an argument, `a[i].y`; and `n` becomes `n.y`.
pub fn put_in_structs(program: &mut Program, variables: &[VarId], random: &mut Random) {
    for &variable in variables {
        let (rank, member) = (program.variables[variable].extents.len(), Expr::Int(random.between(0, 1)));
        let mut is_argument = false;
        each_use(program, variable, |place| is_argument |= place.subscripts.len() < rank);
        if !random.percent(if rank == 0 { 15 } else { 70 }) {
            continue;
        }
        let depth = if is_argument { 0 } else { random.below(rank + 1) };
        add_dimension(program, variable, depth, Extent::Members(2), member);
        if random.percent(25) {
            add_dimension(program, variable, 0, Extent::Fixed(2), Expr::Int(1));
        }
    }
}

fn add_dimension(program: &mut Program, variable: VarId, depth: usize, extent: Extent, subscript: Expr) {
    program.variables[variable].extents.insert(depth, extent);
    each_use(program, variable, |place| place.subscripts.insert(depth, subscript.clone()));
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
