//! Which scalars a piece of code reads before it sets them, and which it always sets.

use std::collections::{BTreeSet, HashMap};

use crate::optimize::tree::{Jump, VarMap};
use crate::typed::*;

/// For code whose effects are separated. It does not see into calls.
#[derive(Default)]
pub struct Usage {
    /// The *upward exposed* variables: some path reads the value that they had on entry.
    pub exposed: BTreeSet<VarId>,
    /// Set on every path that reaches the end. `None` if none does.
    set: Option<VarMap<()>>,
}

impl Usage {
    pub fn of(block: &[Stmt]) -> Usage {
        let mut usage = Usage::default();
        usage.set = usage.block(block, VarMap::default());
        usage
    }

    /// Of one round, from the test of the condition to the next.
    pub fn of_round(repeated: &Loop) -> Usage {
        let mut usage = Usage::default();
        usage.set = usage.round(repeated, VarMap::default());
        usage
    }

    pub fn always_sets(&self, id: VarId) -> bool {
        self.set.as_ref().is_none_or(|set| set.contains(id))
    }

    fn round(&mut self, repeated: &Loop, before: VarMap<()>) -> Option<VarMap<()>> {
        self.read(&repeated.condition, &before);
        let finished = self.block(&repeated.body, before.clone());
        self.block(&repeated.step, if Jump::Continue.leaves(&repeated.body) { before } else { finished? })
    }

    fn block(&mut self, block: &[Stmt], before: VarMap<()>) -> Option<VarMap<()>> {
        block.iter().try_fold(before, |set, statement| self.statement(statement, set))
    }

    fn statement(&mut self, statement: &Stmt, mut set: VarMap<()>) -> Option<VarMap<()>> {
        if let Some(branch) = statement.as_branch() {
            self.read(branch.condition, &set);
            let sides = [self.block(branch.yes, set.clone()), self.block(branch.no, set)];
            return sides.into_iter().flatten().reduce(|yes, no| yes.intersection(&no));
        }
        match &statement.kind {
            StmtKind::Block(block) => return self.block(block, set),
            StmtKind::Loop(repeated) => _ = self.round(repeated, set.clone()),
            _ => self.read(statement, &set),
        }
        if let Some((scalar, _)) = statement.scalar_assignment() {
            set.insert(scalar.id, ());
        }
        (!statement.kind.is_jump()).then_some(set)
    }

    fn read(&mut self, code: &impl Walk, set: &VarMap<()>) {
        code.visit(&mut |expr| self.exposed.extend(expr.variable().filter(|&id| !set.contains(id))));
    }
}

/// How many times each scalar is read in some code.
pub struct ReadCounts(HashMap<VarId, usize>);

impl ReadCounts {
    pub fn of(code: &(impl Walk + ?Sized)) -> ReadCounts {
        let mut counts = HashMap::new();
        code.visit(&mut |expr| {
            expr.variable().into_iter().for_each(|id| *counts.entry(id).or_default() += 1)
        });
        ReadCounts(counts)
    }

    pub fn is_read(&self, id: VarId) -> bool {
        self.0.contains_key(&id)
    }

    /// Whether the variable is also read outside a part of this code.
    pub fn is_read_outside(&self, part: &ReadCounts, id: VarId) -> bool {
        self.0.get(&id) != part.0.get(&id)
    }
}
