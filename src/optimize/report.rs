//! What the optimiser gives back beside the tree: facts for code generation, and remarks for the user.

use std::collections::HashSet;
use std::rc::Rc;

use super::analysis::aliases::Aliases;
use super::transformation::Transformation;
use crate::source::Span;
use crate::typed::{FunctionId, VarId};

/// What code generation may assume. The default assumes nothing.
#[derive(Clone, Default)]
pub struct Facts {
    pub(super) exclusive: HashSet<VarId>,
    pub(super) aliases: Option<Rc<Aliases>>,
    /// The functions that must not be inlined.
    pub kept_apart: HashSet<FunctionId>,
}

impl Facts {
    /// Whether, during a call, no other name reaches this array parameter's memory with either of the two
    /// writing to it.
    pub fn is_exclusive(&self, parameter: VarId) -> bool {
        self.exclusive.contains(&parameter)
    }

    /// A representative of all the variables that may share memory with this one.
    pub fn region(&self, variable: VarId) -> Option<VarId> {
        self.aliases.as_ref().map(|aliases| aliases.region(variable))
    }
}

/// What a transformation did at a place in the source, or why it could not.
#[derive(Clone, Debug)]
pub struct Remark {
    pub transformation: Transformation,
    pub span: Span,
    pub done: bool,
    pub message: String,
}
