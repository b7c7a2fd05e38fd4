//! Makes up what only Sharif's C-minus has, and C--'s structs.

use super::Writer;
use crate::model::{Action, Arm, Block, Dialect, Expr, Extent, MAX_RANK, Operator, Place};

impl Writer<'_> {
    pub(super) fn own_statement(&mut self, depth: u32) -> Option<Action> {
        match self.program.dialect {
            Dialect::Sharif if depth > 0 && self.random.percent(14) => Some(self.switch(depth - 1)),
            Dialect::Sharif if depth > 0 && self.random.percent(10) => self.loop_over_list(depth - 1),
            Dialect::Nanjing if self.random.percent(25) => self.copy(),
            _ => None,
        }
    }

    /// Labels may repeat, and `default` may stand anywhere.
    fn switch(&mut self, depth: u32) -> Action {
        let value = Operator::Remainder.of(self.expression(2), Expr::Int(5));
        let mut labels: Vec<_> =
            (0..self.random.between(1, 4)).map(|_| Some(self.random.between(0, 4))).collect();
        if self.random.percent(60) {
            labels.insert(self.random.below(labels.len() + 1), None);
        }
        let arms = labels.into_iter().map(|label| {
            let mut statements =
                Vec::from_iter(self.random.percent(85).then(|| Action::Block(self.block(depth)).into()));
            statements.extend(self.random.percent(50).then(|| Action::Break.into()));
            Arm { label, body: statements.into() }
        });
        Action::Switch(value, arms.collect())
    }

    fn loop_over_list(&mut self, depth: u32) -> Option<Action> {
        let target = self.place(0).filter(|place| place.subscripts.is_empty())?;
        let items: Option<Vec<Place>> = (0..self.random.between(1, 4)).map(|_| self.place(1)).collect();
        let assignments = items?.into_iter().map(|item| target.clone().assign(Expr::Load(item))).collect();
        let mut body = self.block(depth);
        if self.random.percent(40) {
            let jump = if self.random.percent(50) { Action::Break } else { Action::Continue };
            body.statements
                .insert(0, Action::If(self.condition(1), vec![jump.into()].into(), Block::default()).into());
        }
        Some(Action::ForEach(assignments, body))
    }

    /// Puts structs round, between or within a variable's dimensions.
    pub(super) fn add_members(&mut self, extents: &mut Vec<Extent>) {
        while extents.len() < MAX_RANK && self.random.percent(45) {
            extents.insert(
                self.random.below(extents.len() + 1),
                Extent::Members(self.random.pick(&[1, 2, 2, 2, 2, 3])),
            );
        }
    }

    fn copy(&mut self) -> Option<Action> {
        let target = self.random.try_pick(&self.scope)?;
        let variables = &self.program.variables;
        let depth = self.random.try_pick(&variables[target].struct_depths())?;
        let shape = &variables[target].extents[depth..];
        let alike: Vec<_> =
            self.scope.iter().copied().filter(|&id| variables[id].extents.ends_with(shape)).collect();
        let source = self.random.pick(&alike);
        let source_depth = variables[source].extents.len() - shape.len();
        Some(Action::Copy(self.part_of(target, depth, 1), self.part_of(source, source_depth, 1)))
    }
}
