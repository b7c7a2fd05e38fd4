//! Building a program several ways, and timing the builds or their executables by turns.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;
use wait4::Wait4;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// With these two lines and the support file, a strict C- program is a C program.
const PRELUDE: &str = "int input(void); void output(int);\n#define main program_main\n";
const SUPPORT: &str = include_str!("support.c");

#[derive(Clone, Copy)]
pub enum Job {
    Compile,
    Run,
}

pub struct Bench {
    folder: TempDir,
    runs: usize,
}

impl Bench {
    pub fn new(runs: usize) -> Result<Bench> {
        let bench = Bench { folder: TempDir::new()?, runs };
        fs::write(bench.folder().join("support.c"), SUPPORT)?;
        bench.finish(Command::new("gcc").args(["-O2", "-Wall", "-Wextra", "-Werror", "-c", "support.c"]))?;
        Ok(bench)
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// In seconds, for each build: a compiler's name and its options. Every executable's output is checked.
    pub fn best_times(&self, program: &Path, builds: &[String], job: Job) -> Result<Vec<f64>> {
        let source = program.with_extension("cm");
        let text = fs::read_to_string(&source).map_err(|error| format!("{}: {error}", source.display()))?;
        fs::write(self.folder().join("program.c"), format!("{PRELUDE}{text}"))?;
        let mut best = vec![f64::INFINITY; builds.len()];
        for run in 0..self.runs {
            for (index, build) in builds.iter().enumerate() {
                let executable = self.folder().join(format!("program{index}"));
                let (compile, execute) =
                    (|| self.compile(build, &source, &executable), || self.execute(&executable, program));
                if run == 0 {
                    compile()?;
                    execute()?;
                }
                best[index] = best[index].min(match job {
                    Job::Compile => compile()?,
                    Job::Run => execute()?,
                });
            }
        }
        Ok(best)
    }

    /// Gives the wall time.
    fn compile(&self, build: &str, source: &Path, executable: &Path) -> Result<f64> {
        let mut words = build.split_whitespace();
        let mut command = match words.next().unwrap_or_default() {
            "cminus" => Command::new(env!("CARGO_BIN_EXE_cminus")),
            peer => Command::new(peer),
        };
        if build.starts_with("cminus") {
            command.arg(source);
        } else {
            command.args(["program.c", "support.o"]);
        }
        let start = Instant::now();
        self.finish(command.args(words).args(["-w", "-o"]).arg(executable))?;
        Ok(start.elapsed().as_secs_f64())
    }

    /// Gives the CPU time.
    fn execute(&self, executable: &Path, program: &Path) -> Result<f64> {
        let (input, output) = (File::open(program.with_extension("in"))?, self.folder().join("output"));
        let seconds = self.finish(Command::new(executable).stdin(input).stdout(File::create(&output)?))?;
        if fs::read(output)? != fs::read(program.with_extension("out"))? {
            return Err(format!("{} printed the wrong output", program.display()).into());
        }
        Ok(seconds)
    }

    /// Gives the CPU time.
    fn finish(&self, command: &mut Command) -> Result<f64> {
        let ended = command.current_dir(self.folder()).spawn().and_then(|mut child| child.wait4());
        let used = ended.map_err(|error| format!("{command:?}: {error}"))?;
        if !used.status.success() {
            return Err(format!("{command:?}: {}", used.status).into());
        }
        Ok((used.rusage.utime + used.rusage.stime).as_secs_f64())
    }
}
