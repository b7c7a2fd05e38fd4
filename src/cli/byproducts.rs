//! What a build leaves besides its output when it is asked to: `-save-temps` and `-ftime-report`.

use std::path::Path;
use std::time::Duration;

use super::args::RunArgs;
use super::destination::{self, Destination};
use super::options::SavePlace;
use super::report::{self, Failure};
use crate::driver::{self, Emit, PhaseTime, Subject};

const STAGES: [(Emit, &str); 4] =
    [(Emit::Ir, ".ll"), (Emit::Bitcode, ".bc"), (Emit::Assembly, ".s"), (Emit::Object, ".o")];

/// Writes each stage that comes before `last`, as `--emit` would.
pub fn save_stages(
    subject: &Subject<'_>,
    last: Emit,
    args: &RunArgs,
    output: Option<&Path>,
) -> Result<(), Failure> {
    let folder = output.and_then(Path::parent).filter(|_| args.extras.save_temps == Some(SavePlace::Obj));
    for (emit, suffix) in STAGES.into_iter().take_while(|&(emit, _)| emit != last) {
        let path = folder.unwrap_or(Path::new("")).join(destination::default_name(&args.file, suffix));
        let destination = Destination::Named(path);
        // IR that was given as the input is its own stage.
        if destination.spare(&args.file, "source").is_ok() {
            destination.write(&driver::compile(subject.clone(), &args.options(emit), emit)?, false)?;
        }
    }
    Ok(())
}

pub fn report_times(phases: &[PhaseTime]) {
    let total: Duration = phases.iter().map(|phase| phase.time).sum();
    let row = |name: &str, time: Duration| {
        let share = 100.0 * time.div_duration_f64(total);
        format!("{:>10.2} ms {share:>5.1}%  {name}\n", 1000.0 * time.as_secs_f64())
    };
    let rows: String = phases.iter().map(|phase| row(phase.name, phase.time)).collect();
    report::say(&format!("Time report, by the wall clock:\n{rows}{}", row("Total", total)));
}
