//! Keeps a function that is given a row, or a member of an element, from running on into the next.
//!
//! In the typed tree, the length that is passed with a row reaches to the end of its variable. So a parameter that
//! is given rows, and only arguments of one length, has that length fixed.

use std::collections::HashMap;

use crate::typed::{Argument, ExprKind, Extent, Program, VarId, Walk};

/// What is known of the first lengths of a parameter's arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Lengths {
    /// None if they differ.
    only: Option<u32>,
    has_row: bool,
}

impl Lengths {
    fn with(self, other: Lengths) -> Lengths {
        Lengths {
            only: self.only.filter(|_| self.only == other.only),
            has_row: self.has_row || other.has_row,
        }
    }
}

pub fn confine_parameters(program: &mut Program) {
    let mut pending = Vec::new();
    let mut passed_on: HashMap<VarId, Vec<VarId>> = HashMap::new();
    for function in &program.functions {
        function.body.visit(&mut |expr| {
            let ExprKind::Call(callee, arguments) = &expr.kind else { return };
            for (argument, &parameter) in arguments.iter().zip(&program.functions[callee.0].parameters) {
                let Argument::Array(place) = argument else { continue };
                let given = place.subscripts.len();
                match program.variables[place.variable.0].extents[given].fixed() {
                    only @ Some(_) => pending.push((parameter, Lengths { only, has_row: given > 0 })),
                    None => passed_on.entry(place.variable).or_default().push(parameter),
                }
            }
        });
    }
    let mut known: HashMap<VarId, Lengths> = HashMap::new();
    while let Some((parameter, more)) = pending.pop() {
        let lengths = known.get(&parameter).map_or(more, |earlier| earlier.with(more));
        if known.insert(parameter, lengths) != Some(lengths) {
            pending.extend(passed_on.get(&parameter).into_iter().flatten().map(|&next| (next, lengths)));
        }
    }
    for (parameter, lengths) in known {
        if let (Lengths { only: Some(length), has_row: true }, [first @ Extent::Runtime, ..]) =
            (lengths, &mut program.variables[parameter.0].extents[..])
        {
            *first = Extent::Fixed(length);
        }
    }
}
