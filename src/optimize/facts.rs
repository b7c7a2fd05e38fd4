//! What code generation may assume about memory. The default assumes nothing.

use std::collections::HashSet;

use crate::typed::VarId;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub(super) exclusive: HashSet<VarId>,
    pub(super) regions: Vec<VarId>,
}

impl Facts {
    /// Whether, during a call, no other name reaches this array parameter's memory with either of the two
    /// writing to it.
    pub fn is_exclusive(&self, parameter: VarId) -> bool {
        self.exclusive.contains(&parameter)
    }

    /// A representative of all the variables that may share memory with this one.
    pub fn region(&self, variable: VarId) -> Option<VarId> {
        self.regions.get(variable.0).copied()
    }
}
