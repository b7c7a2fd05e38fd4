//! What a user may ask of LLVM beyond a target and a level.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;

use super::{Level, switches};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Att,
    Intel,
}

/// Where one is `None`, the level decides.
#[derive(Clone, Debug, Default)]
pub struct Preferences {
    pub inline: Option<bool>,
    pub unroll: Option<bool>,
    pub vectorize: Option<bool>,
    /// The CPU to arrange the code for, without using its newer instructions.
    pub tune: Option<String>,
    /// For an object that someone else links: C compilers make position-independent executables by default.
    pub position_independent: bool,
    pub syntax: Syntax,
    pub uncommented_assembly: bool,
}

impl Preferences {
    pub(super) fn overrule(&self, options: PassBuilderOptions) -> PassBuilderOptions {
        if let Some(unroll) = self.unroll {
            options.set_loop_unrolling(unroll);
        }
        // Interleaving is the vectoriser's way of unrolling.
        if self.unroll == Some(false) || self.vectorize == Some(false) {
            options.set_loop_interleaving(false);
        }
        options
    }

    /// What must follow a level's pipeline, because that lacks it.
    pub(super) fn further_passes(&self, level: Level) -> &'static str {
        match (self.vectorize, level) {
            (Some(true), Level::O1) => {
                ",function(loop-vectorize,instcombine<no-verify-fixpoint>,simplifycfg)"
            }
            _ => "",
        }
    }

    /// Whether these change LLVM for the whole process while their passes run.
    pub fn needs_own_switches(&self) -> bool {
        self.vectorize == Some(false)
    }

    /// Has the passes that `optimize` runs on `module` heed these.
    pub fn enforce<T>(&self, module: &Module<'_>, optimize: impl FnOnce() -> T) -> T {
        self.mark_functions(module);
        if !self.needs_own_switches() {
            return optimize();
        }
        // A level's pipeline overrides the options for this, but not the switches.
        switches::with_switches(&[c"-vectorize-loops=false", c"-vectorize-slp=false"], optimize)
    }

    /// Inlining has no switch of the pipeline's, so each function must refuse it.
    fn mark_functions(&self, module: &Module<'_>) {
        if self.inline != Some(false) {
            return;
        }
        let [never, always] = ["noinline", "alwaysinline"].map(Attribute::get_named_enum_kind_id);
        for function in module.get_functions().filter(|function| function.count_basic_blocks() > 0) {
            if function.get_enum_attribute(AttributeLoc::Function, always).is_none() {
                function.add_attribute(
                    AttributeLoc::Function,
                    module.get_context().create_enum_attribute(never, 0),
                );
            }
        }
    }
}
