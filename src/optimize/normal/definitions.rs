//! What each scalar was last assigned, for as long as that expression would still give the same value.
//!
//! Every write gets a time. A definition holds if it is its variable's last write, and nothing that it reads has
//! been written since.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::optimize::analysis::aliases::Aliases;
use crate::optimize::tree::VarMap;
use crate::typed::*;

const LARGEST_DEFINITION: usize = 24;
/// How many loads and divisions are remembered, to be found again.
const REMEMBERED: usize = 8;

pub struct Definitions {
    aliases: Rc<Aliases>,
    /// By time: the value written then, if it is known and small.
    values: Vec<Option<Expr>>,
    /// The time of each region's last write on the path to here.
    pub written: VarMap<usize>,
    costly: VecDeque<VarId>,
}

impl Definitions {
    pub fn new(aliases: Rc<Aliases>) -> Definitions {
        Definitions { aliases, values: Vec::new(), written: VarMap::default(), costly: VecDeque::new() }
    }

    pub fn forget(&mut self, id: VarId) {
        self.written.insert(self.aliases.region(id), self.values.len());
        self.values.push(None);
    }

    pub fn define(&mut self, id: VarId, value: &Expr) {
        let is_usable = !value.is_call() && value.size() <= LARGEST_DEFINITION;
        self.written.insert(id, self.values.len());
        self.values.push(is_usable.then(|| value.clone()));
        if is_usable && is_costly(value) {
            self.costly.push_front(id);
            self.costly.truncate(REMEMBERED);
        }
    }

    /// Where two paths meet, a variable that they wrote at different times has a new, unknown value.
    pub fn merge(&mut self, other: &VarMap<usize>, written_on_either: impl IntoIterator<Item = VarId>) {
        for id in written_on_either {
            let region = self.aliases.region(id);
            if self.written.get(region) != other.get(region) {
                self.forget(id);
            }
        }
    }

    pub fn of(&self, id: VarId) -> Option<&Expr> {
        let time = self.written.get(id)?;
        let is_newer = |place: &Place| self.written.get(self.aliases.region(place.variable)) >= Some(time);
        self.values[time].as_ref().filter(|value| !value.any(|part| part.place().is_some_and(is_newer)))
    }

    /// A variable's definition, or else the expression itself.
    pub fn resolve<'a>(&'a self, expr: &'a Expr) -> &'a Expr {
        expr.variable().and_then(|id| self.of(id)).unwrap_or(expr)
    }

    pub fn are_equal(&self, first: &Expr, second: &Expr) -> bool {
        first.same_as(second) || self.resolve(first).same_as(self.resolve(second))
    }

    /// A variable that holds the value of this load or division.
    pub fn holder(&self, expr: &Expr) -> Option<VarId> {
        let holds = |id: &VarId| self.of(*id).is_some_and(|value| value.same_as(expr));
        is_costly(expr).then(|| self.costly.iter().copied().find(holds))?
    }
}

fn is_costly(expr: &Expr) -> bool {
    (expr.element().is_some() && !expr.is_store()) || expr.division().is_some()
}
