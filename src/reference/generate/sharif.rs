//! Makes up `switch`, and `for` over a list.

use super::Writer;
use crate::reference::model::{Action, Arm, Block, Expr, Place, Type};

impl Writer<'_> {
    pub(super) fn switch(&mut self, depth: u32) -> Action {
        let value = if self.random.percent(50) { self.expression(Type::Int, 1) } else { self.subscript() };
        let first = self.random.between(0, 2);
        let mut labels: Vec<_> = (first..=first + self.random.between(1, 2)).map(Some).collect();
        labels.extend(self.random.percent(70).then_some(None));
        let mut arms: Vec<_> =
            labels.into_iter().map(|label| Arm { label, body: self.block(depth) }).collect();
        // The first arm leaves under an `if`, whose `endif` gives the dialect away as `switch` does not.
        let leave = Action::If(self.condition(), vec![Action::Break.into()].into(), Block::default());
        arms[0].body.statements.push(leave.into());
        for arm in &mut arms[1..] {
            arm.body.statements.extend(self.random.percent(65).then(|| Action::Break.into()));
        }
        Action::Switch(value, arms)
    }

    pub(super) fn loop_over_list(&mut self, depth: u32) -> Option<Action> {
        let target = self.random.try_pick(&self.visible(|variable| variable.extents.is_empty()))?;
        let mut others = self.visible(|_| true);
        others.retain(|&other| other != target);
        let mut assignments = vec![];
        for _ in 0..self.random.between(2, 4) {
            let item = self.random.try_pick(&others)?;
            assignments.push(Place::whole(target).assign(Expr::Load(self.element_of(item))));
        }
        let mut body = self.block(depth);
        body.statements.insert(0, Action::Print(Expr::variable(target)).into());
        Some(Action::ForEach(assignments, body))
    }
}
