//! `build`, `run` and `check`.

use std::io::{self, IsTerminal};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{ExitCode, ExitStatus};
use std::time::{Duration, Instant};

use super::args::{BuildArgs, CheckArgs, Kind, RunArgs};
use super::compare_args::ProfiledRunArgs;
use super::options::SourceArgs;
use super::report::{self, Failure};
use super::{byproducts, crash, destination, profile, remarks};
use crate::backend;
use crate::diagnostic::{Format, printable};
use crate::driver::front::{self, Listing};
use crate::driver::{self, Emit, Input, Options, PhaseTime, Subject};
use crate::inspect;
use crate::os::{self, Scratch, Supervised};
use crate::source::SourceFile;

const BACKTRACE_ADVICE: &str = "note: run with --backtrace to see the calls that led here";

pub fn build(args: &BuildArgs) -> Result<(), Failure> {
    if args.syntax_only {
        return check_file(&args.job.file, &args.job.source);
    }
    let destination = destination::of_build(args)?;
    let compiled = |emit| compile(&args.job, &args.job.options(emit), emit, args.output.as_deref());
    let listed = |listing| list(&args.job, listing);
    let bytes = match args.kind() {
        Kind::Exe => compiled(Emit::Executable)?,
        Kind::Obj => compiled(Emit::Object)?,
        Kind::Asm => compiled(Emit::Assembly)?,
        Kind::LlvmIr => compiled(Emit::Ir)?,
        Kind::LlvmBc => compiled(Emit::Bitcode)?,
        Kind::Cfg => inspect::graphviz(&String::from_utf8_lossy(&compiled(Emit::Ir)?)).into_bytes(),
        Kind::Tokens => listed(Listing::Tokens)?,
        Kind::ParseTree => listed(Listing::ParseTree)?,
        Kind::Ast => listed(Listing::Ast)?,
        Kind::Symbols => listed(Listing::Symbols)?,
    };
    destination.write(&bytes, args.kind() == Kind::Exe)
}

pub fn run(run: &ProfiledRunArgs) -> Result<ExitCode, Failure> {
    let args = &run.job;
    let fault_advice = (io::stderr().is_terminal() && !args.extras.backtrace).then_some(BACKTRACE_ADVICE);
    let options = Options { fault_advice, ..args.options(Emit::Executable) };
    let status = if run.profile {
        execute_counting(args, &options)?
    } else {
        execute(&compile(args, &options, Emit::Executable, None)?)?
    };
    // A shell would say this of a program that it had started itself.
    if status.signal().is_some_and(|signal| signal != libc::SIGPIPE) {
        report::say(&format!("cminus: the program was ended by {status}\n"));
    }
    Ok(os::shell_status(status).into())
}

fn execute_counting(args: &RunArgs, options: &Options) -> Result<ExitStatus, Failure> {
    let start = Instant::now();
    let input = Input::read(&args.file)?;
    let subject = subject(&input, &args.source, options)?;
    if args.remarks || args.extras.time_report || args.extras.save_temps.is_some() || options.backtrace {
        // What these say or leave is of the build without counters.
        compile_subject(
            &input,
            subject.clone(),
            Job { args, options, emit: Emit::Executable, output: None },
            start.elapsed(),
        )?;
    }
    let metered = inspect::Metered::build(subject, options)?;
    let status = execute(metered.executable())?;
    let source = if let Input::Source(source) = &input { Some(source) } else { None };
    report::say(&profile::describe(&metered.profile()?, source));
    Ok(status)
}

fn execute(executable: &[u8]) -> Result<ExitStatus, Failure> {
    let failed = |error| Failure::Message(format!("cannot run the program: {}", os::reason(&error)));
    let folder = Scratch::new().map_err(failed)?;
    let path = folder.write_executable("program", executable).map_err(failed)?;
    let mut command =
        backend::launcher(&path, executable).map_err(|missing| Failure::Message(missing.to_string()))?;
    let child = Supervised::program(&mut command).map_err(failed)?;
    // A running program needs its file no more, so nothing is left however the run ends. An emulator has yet to
    // open it.
    let _kept = (command.get_program() != path).then_some(folder);
    child.wait().map_err(failed)
}

pub fn check(args: &CheckArgs) -> Result<(), Failure> {
    args.files.iter().try_for_each(|path| check_file(path, &args.source))
}

fn check_file(path: &Path, args: &SourceArgs) -> Result<(), Failure> {
    let source = read_source(path)?;
    report::accept(front::analyze(&source, args.language()), &source, args).map(drop)
}

fn compile(args: &RunArgs, options: &Options, emit: Emit, output: Option<&Path>) -> Result<Vec<u8>, Failure> {
    let start = Instant::now();
    let input = Input::read(&args.file)?;
    if let Input::Native(native) = &input {
        if args.remarks || options.backtrace || options.passes.is_some() {
            return Err(needs_source(&native.name, native.description()));
        }
        return Ok(native.link(options, emit)?);
    }
    let subject = subject(&input, &args.source, options)?;
    compile_subject(&input, subject, Job { args, options, emit, output }, start.elapsed())
}

struct Job<'a> {
    args: &'a RunArgs,
    options: &'a Options,
    emit: Emit,
    output: Option<&'a Path>,
}

fn compile_subject(
    input: &Input,
    subject: Subject<'_>,
    job: Job<'_>,
    front_end: Duration,
) -> Result<Vec<u8>, Failure> {
    let Job { args, options, emit, output } = job;
    let mut phases = vec![PhaseTime { name: "Front end", time: front_end }];
    if args.code.fast_math && !matches!(args.source.error_format, Format::Json) {
        report::say("note: -Ofast is -O3 here; floats stay exact, as at every level\n");
    }
    if options.backtrace && matches!(input, Input::Ir { .. }) {
        return Err(Failure::Message("--backtrace needs a source file, to find its calls in".into()));
    }
    if args.extras.save_temps.is_some() {
        byproducts::save_stages(&subject, emit, args, output)?;
    }
    if args.extras.time_report {
        let bytes = driver::compile_timed(subject.clone(), options, emit, &mut phases)?;
        byproducts::report_times(&phases);
        if !args.remarks {
            return Ok(bytes);
        }
    }
    if !args.remarks {
        return Ok(driver::compile(subject, options, emit)?);
    }
    let Input::Source(source) = input else {
        return Err(Failure::Message("--remarks needs a source file, to place its remarks in".into()));
    };
    let (bytes, account) = driver::compile_with_remarks(subject, options, emit)?;
    remarks::print(&inspect::remarks(&account, source), source, &args.source);
    Ok(bytes)
}

/// Takes a source file through the front end, and prints what that has to say.
pub fn subject<'a>(input: &'a Input, args: &SourceArgs, options: &Options) -> Result<Subject<'a>, Failure> {
    let subject = match input {
        Input::Ir { name, bytes } => Subject::Ir { name, bytes },
        Input::Native(native) => return Err(needs_source(&native.name, native.description())),
        Input::Source(source) => {
            Subject::Program(report::accept(front::analyze(source, options.language), source, args)?, source)
        }
    };
    crash::expect_trouble_from(matches!(input, Input::Ir { .. }), options);
    Ok(subject)
}

fn list(args: &RunArgs, listing: Listing) -> Result<Vec<u8>, Failure> {
    let source = read_source(&args.file)?;
    report::accept(front::list(&source, args.source.language(), listing), &source, &args.source)
        .map(String::into_bytes)
}

pub fn read_source(path: &Path) -> Result<SourceFile, Failure> {
    match Input::read(path)? {
        Input::Source(source) => Ok(source),
        Input::Ir { name, .. } => Err(needs_source(&name, "LLVM IR")),
        Input::Native(native) => Err(needs_source(&native.name, native.description())),
    }
}

fn needs_source(name: &str, what: &str) -> Failure {
    Failure::Message(format!("{} is {what}, but this needs a source file", printable(name)))
}
