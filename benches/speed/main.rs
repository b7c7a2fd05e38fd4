//! Times cminus beside gcc and clang. Run it with `scripts/bench`; `docs/performance.md` has the method.

mod measure;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use measure::{Bench, Job, Result};

#[derive(Parser)]
#[command(name = "scripts/bench")]
struct Arguments {
    /// What to measure [default: all but `saving`]
    #[arg(short, long)]
    what: Vec<What>,
    /// The level for all three compilers [default: 3, and both 0 and 2 for `compile`]
    #[arg(short = 'O')]
    level: Option<String>,
    /// Leave out -march=native
    #[arg(long)]
    portable: bool,
    /// The transformation that `saving` turns off
    #[arg(long, required_if_eq("what", "saving"))]
    without: Option<String>,
    /// Each figure is the best of this many runs
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// The folder in benches/ that holds the programs
    #[arg(long, default_value = "programs")]
    set: String,
    /// Programs in that folder [default: all]
    programs: Vec<String>,
    /// Passed by Cargo.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum What {
    /// The executables' CPU time, ours with every check
    Run,
    /// Ours with every check, against ours with none
    Checks,
    /// Wall time from source to executable
    Compile,
    /// Reading and printing five million integers
    Io,
    /// Ours, against ours without one transformation
    Saving,
}

const PEERS: [&str; 2] = ["gcc", "clang-22"];
/// No program counts as more than ten times as fast, so that one collapse cannot hide many losses.
const LEAST_RATIO: f64 = 0.1;
const ECHO: &str = "void main(void) { int n; n = input(); while (n > 0) { output(input()); n = n - 1; } }";

fn main() -> ExitCode {
    run(Arguments::parse()).map_or_else(
        |error| {
            eprintln!("bench: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(mut arguments: Arguments) -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(&arguments.set);
    if arguments.programs.is_empty() {
        for entry in fs::read_dir(&folder)? {
            arguments
                .programs
                .extend(entry?.file_name().to_string_lossy().strip_suffix(".cm").map(String::from));
        }
        arguments.programs.sort();
    }
    if arguments.what.is_empty() {
        arguments.what = vec![What::Run, What::Checks, What::Compile, What::Io];
    }
    let bench = Bench::new(arguments.runs)?;
    let level = format!("-O{}", arguments.level.as_deref().unwrap_or("3"));
    let flags = if arguments.portable { level } else { format!("{level} -march=native") };
    let beside_peers =
        |flags: &str| ["cminus", PEERS[0], PEERS[1]].map(|compiler| format!("{compiler} {flags}"));
    // The peers see the whole program, as we do.
    let [ours, gcc, clang] = beside_peers(&flags);
    let racing_peers = [ours, format!("{gcc} -flto"), format!("{clang} -flto -fuse-ld=lld")];
    let beside_itself = |option: &str| [format!("cminus {flags}"), format!("cminus {flags} {option}")];
    let all = |title, builds: &[String], job| table(&bench, title, builds, job, &folder, &arguments.programs);
    for what in &arguments.what {
        match what {
            What::Run => all("Run time", &racing_peers, Job::Run)?,
            What::Checks => all("Run time", &beside_itself("--checks none"), Job::Run)?,
            What::Saving => {
                let option = format!("-fno-{}", arguments.without.as_deref().unwrap_or_default());
                all("Run time", &beside_itself(&option), Job::Run)?;
            }
            What::Compile => {
                for level in arguments.level.as_deref().map_or(vec!["0", "2"], |level| vec![level]) {
                    all("Compile time", &beside_peers(&format!("-O{level}")), Job::Compile)?;
                }
            }
            What::Io => {
                write_echo(bench.folder())?;
                table(&bench, "Run time", &racing_peers, Job::Run, bench.folder(), &["echo".into()])?;
            }
        }
    }
    Ok(())
}

/// Prints Markdown. The ratio is the first build's time over the best of the others'.
fn table(
    bench: &Bench,
    title: &str,
    builds: &[String],
    job: Job,
    folder: &Path,
    programs: &[String],
) -> Result<()> {
    println!("\n{title} in ms\n\n| Program | {} | Ratio |", builds.join(" | "));
    println!("|---|{}", "--:|".repeat(builds.len() + 1));
    let mut ratios = Vec::new();
    for program in programs {
        let times = bench.best_times(&folder.join(program), builds, job)?;
        let ratio = times[0] / times[1..].iter().copied().fold(f64::INFINITY, f64::min);
        let ratio = ratio.max(LEAST_RATIO);
        let cells: Vec<_> = times.iter().map(|seconds| format!("{:.1}", seconds * 1000.0)).collect();
        println!("| {program} | {} | {ratio:.2} |", cells.join(" | "));
        ratios.push(ratio);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    ratios.sort_by(f64::total_cmp);
    let middle = [ratios.len().saturating_sub(1) / 2, ratios.len() / 2].map(|index| ratios.get(index));
    let ([Some(below), Some(above)], Some(worst)) = (middle, ratios.last()) else {
        return Err("there are no programs".into());
    };
    println!("\nGeometric mean {mean:.2}, median {:.2}, worst {worst:.2}", (below + above) / 2.0);
    Ok(())
}

/// The numbers have every length and both signs, in no order that a processor could learn.
fn write_echo(folder: &Path) -> Result<()> {
    const COUNT: usize = 5_000_000;
    let (mut numbers, mut state) = (String::new(), 1_u64);
    for _ in 0..COUNT {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        writeln!(numbers, "{}", (state >> 32) as i32 >> ((state >> 24) % 28))?;
    }
    fs::write(folder.join("echo.cm"), ECHO)?;
    fs::write(folder.join("echo.in"), format!("{COUNT}\n{numbers}"))?;
    Ok(fs::write(folder.join("echo.out"), numbers)?)
}
