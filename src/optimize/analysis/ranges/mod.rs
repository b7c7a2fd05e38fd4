//! The *value range* of every integer expression and of every array's elements, for the whole program.
//!
//! This is abstract interpretation: the program is run on intervals until they stop growing. Scalars are
//! followed statement by statement, and into and out of calls; an array has one interval for all its elements.
//! A check teaches as much as a test does, since the program goes on only if it passed: after `a[i]`, `i` lies
//! within `a`, and so does whatever is stored from it.

mod conditions;
mod expressions;
mod solver;
mod statements;
mod value;

use std::collections::HashMap;

pub use value::{Range, Value};

use super::aliases::Aliases;
use super::effects::Effects;
use crate::optimize::tree::VarMap;
use crate::typed::*;

/// A place in the tree, for as long as the tree is not changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Site(usize);

impl Site {
    fn of<T>(node: &T) -> Site {
        Site(std::ptr::from_ref(node).addr())
    }
}

pub struct Ranges {
    /// For each function, each expression in the order of [`Walk::visit`]; `None` if it is never reached.
    pub expressions: Vec<Vec<Option<Value>>>,
    /// By region.
    pub elements: HashMap<VarId, Range>,
    extents: HashMap<(VarId, usize), Range>,
    round_ends: HashMap<Site, VarMap<Value>>,
}

impl Ranges {
    /// For a program whose effects are separated. `None` if the ranges do not settle in reasonable time.
    pub fn of(program: &Program, effects: &Effects, aliases: &Aliases) -> Option<Ranges> {
        solver::Solver::new(program, effects, aliases).solve()
    }

    pub fn extent(&self, program: &Program, array: VarId, dimension: usize) -> Range {
        extent(program, &self.extents, array, dimension)
    }

    /// What a variable that the loop assigns can hold as a round ends.
    pub fn after_round(&self, repeated: &Loop, id: VarId) -> Option<Range> {
        Some(self.round_ends.get(&Site::of(repeated))?.get(id)?.range)
    }
}

fn extent(
    program: &Program,
    known: &HashMap<(VarId, usize), Range>,
    array: VarId,
    dimension: usize,
) -> Range {
    match program.variables[array.0].extents[dimension].fixed() {
        Some(length) => Range::only(length.into()),
        None => known.get(&(array, dimension)).copied().unwrap_or(Range::new(1, i32::MAX.into())),
    }
}
