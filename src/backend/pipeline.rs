//! Running LLVM's optimisation passes.

use inkwell::module::Module;

use super::{Level, Machine, relay, tuning};
use crate::diagnostic::printable;

#[derive(Debug, thiserror::Error)]
#[error("cannot run the pipeline `{}`: {}", printable(.pipeline), printable(.message.trim_end()))]
pub struct PipelineError {
    pipeline: String,
    message: String,
}

/// Runs the user's own pipeline if there is one, and otherwise that of the machine's level.
pub fn run_pipeline(
    module: &Module<'_>,
    machine: &Machine,
    custom: Option<&str>,
) -> Result<(), PipelineError> {
    let run = |pipeline: &str, level| run_passes(module, machine, pipeline, level);
    let failed = |pipeline: &str, message: String| PipelineError { pipeline: pipeline.to_owned(), message };
    match custom {
        // LLVM takes a whole list to be of the kind of its first pass, and would refuse `mem2reg,inline`.
        Some(custom) => outermost_steps(custom)
            // A pass that is named is wanted, whichever level the machine code is for.
            .try_for_each(|step| run(&without_fixpoint_check(&step), Level::O3))
            .and_then(|()| module.verify().map_err(|message| message.to_string()))
            .map_err(|message| failed(custom, message)),
        None if machine.level == Level::O0 => Ok(()),
        None => {
            let pipeline =
                tuning::pipeline(machine.level) + machine.preferences.further_passes(machine.level);
            run(&pipeline, machine.level).map_err(|message| failed(&pipeline, message))
        }
    }
}

fn run_passes(module: &Module<'_>, machine: &Machine, pipeline: &str, level: Level) -> Result<(), String> {
    let run = |pipeline| {
        module
            .run_passes(pipeline, &machine.llvm, machine.preferences.overrule(tuning::pass_options(level)))
            .map_err(|message| message.to_string())
    };
    if !relay::is_needed(pipeline) {
        return run(pipeline);
    }
    relay::insert(module).map_err(|error| error.to_string())?;
    run(pipeline)?;
    if relay::remain(module) { run("always-inline") } else { Ok(()) }
}

/// Splits at the commas outside brackets, and drops white space.
fn outermost_steps(pipeline: &str) -> impl Iterator<Item = String> {
    let mut depth = 0_i64;
    let steps = pipeline.split(move |character| {
        depth += i64::from("(<".contains(character)) - i64::from(")>".contains(character));
        character == ',' && depth == 0
    });
    steps.map(|step| step.split_whitespace().collect::<String>()).filter(|step| !step.is_empty())
}

/// A bare `instcombine` is LLVM's self-test, which aborts when one round is not enough.
fn without_fixpoint_check(pipeline: &str) -> String {
    let steps =
        pipeline.split_inclusive([',', '(', ')']).map(|step| match step.trim_end_matches([',', ')']) {
            "instcombine" => step.replace("instcombine", "instcombine<no-verify-fixpoint>"),
            _ => step.to_owned(),
        });
    steps.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_outer_commas_part_steps() {
        let steps: Vec<_> = outermost_steps("mem2reg, function(sroa, gvn),,default<O1>").collect();
        assert_eq!(steps, ["mem2reg", "function(sroa,gvn)", "default<O1>"]);
    }

    #[test]
    fn only_a_bare_instcombine_is_changed() {
        assert_eq!(
            without_fixpoint_check("function(aggressive-instcombine,instcombine)"),
            "function(aggressive-instcombine,instcombine<no-verify-fixpoint>)"
        );
    }
}
