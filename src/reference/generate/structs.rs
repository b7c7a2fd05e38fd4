//! Declares structs, and copies them.

use super::{Feature, Writer};
use crate::reference::model::{Action, Extent, Stmt, Type};

impl Writer<'_> {
    pub(super) fn declare_structs(&mut self, setup: &mut Vec<Stmt>) {
        let (pair, row) = (Extent::Members(2), Extent::Fixed(self.draft.length));
        let mut larger = vec![("line", vec![pair, pair])];
        if self.recipe.allows(Feature::Arrays) {
            larger.extend([
                ("path", vec![row, pair]),
                ("halves", vec![pair, row]),
                ("shape", vec![pair, row, pair]),
            ]);
        }
        for (name, extents) in [("point", vec![pair]), larger.swap_remove(self.random.below(larger.len()))] {
            let local = self.declare_shaped(name, Type::Int, extents, setup);
            self.draft.scope.locals.push(local);
        }
    }

    pub(super) fn copy(&mut self) -> Option<Action> {
        let target = self.random.try_pick(&self.visible(|variable| !variable.struct_depths().is_empty()))?;
        let depth = self.random.pick(&self.variable(target).struct_depths());
        let shape = self.variable(target).extents[depth..].to_vec();
        let source = self.random.pick(&self.visible(|variable| variable.extents.ends_with(&shape)));
        let target = self.part_of(target, depth);
        let source = self.part_of(source, self.variable(source).extents.len() - shape.len());
        (target != source).then_some(Action::Copy(target, source))
    }
}
