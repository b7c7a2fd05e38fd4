//! Running LLVM's optimisation passes.

use inkwell::module::Module;

use super::{Level, Machine, tuning};

#[derive(Debug, thiserror::Error)]
#[error("cannot run the pipeline `{pipeline}`: {message}")]
pub struct PipelineError {
    pipeline: String,
    message: String,
}

/// Runs the user's own pipeline if there is one, and otherwise that of the machine's level.
pub fn run_pipeline(module: &Module<'_>, machine: &Machine, custom: Option<&str>) -> Result<(), PipelineError> {
    let pipeline = match custom {
        Some(custom) => without_fixpoint_check(custom),
        None if machine.level == Level::O0 => return Ok(()),
        None => tuning::pipeline(machine.level),
    };
    module.run_passes(&pipeline, &machine.llvm, tuning::pass_options(machine.level)).map_err(|message| {
        PipelineError { pipeline: custom.unwrap_or(&pipeline).to_owned(), message: message.to_string() }
    })
}

/// A bare `instcombine` is LLVM's self-test, which aborts when one round is not enough.
fn without_fixpoint_check(pipeline: &str) -> String {
    let steps = pipeline.split_inclusive([',', '(', ')']).map(|step| {
        match step.trim_end_matches([',', ')']) {
            "instcombine" => step.replace("instcombine", "instcombine<no-verify-fixpoint>"),
            _ => step.to_owned(),
        }
    });
    steps.collect()
}
