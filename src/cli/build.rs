//! `build`, `run` and `check`.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus};

use super::args::{BuildArgs, CheckArgs, Kind, RunArgs};
use super::options::SourceArgs;
use super::report::{self, Failure};
use super::{crash, destination, remarks};
use crate::codegen::DebugInfo;
use crate::diagnostic::printable;
use crate::driver::front::{self, Listing};
use crate::driver::{self, Emit, Input, Options, Subject};
use crate::inspect;
use crate::os::{self, Scratch, Supervised};
use crate::source::SourceFile;

pub fn build(args: &BuildArgs) -> Result<(), Failure> {
    let destination = destination::of_build(args)?;
    let compiled = |emit| compile(&args.job, emit);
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

pub fn run(args: &RunArgs) -> Result<ExitCode, Failure> {
    let status = execute(&compile(args, Emit::Executable)?)
        .map_err(|error| Failure::Message(format!("cannot run the program: {}", os::reason(&error))))?;
    // A shell would say this of a program that it had started itself.
    if status.signal().is_some_and(|signal| signal != libc::SIGPIPE) {
        report::say(&format!("cminus: the program was ended by {status}\n"));
    }
    Ok(os::shell_status(status).into())
}

fn execute(executable: &[u8]) -> io::Result<ExitStatus> {
    let folder = Scratch::new()?;
    let child = Supervised::program(&mut Command::new(folder.write_executable("program", executable)?))?;
    // A running program needs its file no more, so nothing is left however the run ends.
    drop(folder);
    child.wait()
}

/// Goes through every file, whatever the earlier ones gave.
pub fn check(args: &CheckArgs) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for path in &args.files {
        let checked = read_source(path).and_then(|source| {
            report::accept(front::analyze(&source, args.source.language()), &source, &args.source)
        });
        if let Err(failure) = checked {
            failure.report();
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

fn compile(args: &RunArgs, emit: Emit) -> Result<Vec<u8>, Failure> {
    let debug = if args.debug { DebugInfo::Full } else { DebugInfo::None };
    let options = Options { debug, ..args.code.options(&args.source) };
    let input = Input::read(&args.file)?;
    let subject = subject(&input, &args.source, &options)?;
    if !args.remarks {
        return Ok(driver::compile(subject, &options, emit)?);
    }
    let Input::Source(source) = &input else {
        return Err(Failure::Message("--remarks needs a source file, to place its remarks in".into()));
    };
    let (bytes, account) = driver::compile_with_remarks(subject, &options, emit)?;
    remarks::print(&inspect::remarks(&account, source), source, &args.source);
    Ok(bytes)
}

/// Takes a source file through the front end, and prints what that has to say.
pub fn subject<'a>(input: &'a Input, args: &SourceArgs, options: &Options) -> Result<Subject<'a>, Failure> {
    let subject = match input {
        Input::Ir { name, bytes } => Subject::Ir { name, bytes },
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
        Input::Ir { name, .. } => {
            Err(Failure::Message(format!("{} is LLVM IR, but this needs a source file", printable(&name))))
        }
    }
}
