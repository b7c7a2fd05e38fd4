//! `build`, `run` and `check`.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use super::args::{BuildArgs, CheckArgs, CodeArgs, Kind, RunArgs, SourceArgs};
use super::report::{self, Failure};
use crate::driver::front::{self, Listing};
use crate::driver::{self, Emit, Input};
use crate::source::SourceFile;

pub fn build(args: &BuildArgs) -> Result<(), Failure> {
    let kind = args.kind();
    let destination = destination(args)?;
    let compiled = |emit| compile(&args.file, &args.source, &args.code, emit);
    let listed = |listing| list(&args.file, &args.source, listing);
    let bytes = match kind {
        Kind::Exe => compiled(Emit::Executable),
        Kind::Obj => compiled(Emit::Object),
        Kind::Asm => compiled(Emit::Assembly),
        Kind::LlvmIr => compiled(Emit::Ir),
        Kind::LlvmBc => compiled(Emit::Bitcode),
        Kind::Tokens => listed(Listing::Tokens),
        Kind::ParseTree => listed(Listing::ParseTree),
        Kind::Ast => listed(Listing::Ast),
        Kind::Symbols => listed(Listing::Symbols),
    }?;
    match destination {
        Some(path) => Ok(driver::write_output(&path, &bytes, kind == Kind::Exe)?),
        None => report::print(&bytes),
    }
}

pub fn run(args: &RunArgs) -> Result<ExitCode, Failure> {
    let executable = compile(&args.file, &args.source, &args.code, Emit::Executable)?;
    let failed = |error| Failure::Message(format!("cannot run the program: {error}"));
    let folder = tempfile::Builder::new().prefix("cminus-").tempdir().map_err(failed)?;
    let path = folder.path().join("program");
    driver::write_output(&path, &executable, true)?;
    let status = Command::new(&path).status().map_err(failed)?;
    Ok(ExitCode::from(status.code().or(status.signal().map(|signal| 128 + signal)).unwrap_or(1) as u8))
}

/// Goes through every file, whatever the earlier ones gave.
pub fn check(args: &CheckArgs) -> Result<(), Failure> {
    let mut outcome = Ok(());
    for path in &args.files {
        let checked = read_source(path)
            .and_then(|source| report::accept(front::analyze(&source, args.source.language()), &source, &args.source));
        if let Err(failure) = checked {
            failure.report();
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

fn compile(path: &Path, source_args: &SourceArgs, code: &CodeArgs, emit: Emit) -> Result<Vec<u8>, Failure> {
    let options = code.options(source_args);
    Ok(match Input::read(path)? {
        Input::Ir { name, bytes } => driver::compile_ir(&name, &bytes, &options, emit)?,
        Input::Source(source) => {
            let program = report::accept(front::analyze(&source, options.language), &source, source_args)?;
            driver::compile_program(program, &source, &options, emit)?
        }
    })
}

fn list(path: &Path, args: &SourceArgs, listing: Listing) -> Result<Vec<u8>, Failure> {
    let source = read_source(path)?;
    report::accept(front::list(&source, args.language(), listing), &source, args).map(String::into_bytes)
}

pub fn read_source(path: &Path) -> Result<SourceFile, Failure> {
    match Input::read(path)? {
        Input::Source(source) => Ok(source),
        Input::Ir { name, .. } => Err(Failure::Message(format!("{name} is LLVM IR, but this needs a source file"))),
    }
}

/// `None` is standard output.
fn destination(args: &BuildArgs) -> Result<Option<PathBuf>, Failure> {
    let suffix = match args.kind() {
        Kind::Exe => Some(""),
        Kind::Obj => Some(".o"),
        Kind::Asm => Some(".s"),
        Kind::LlvmIr => Some(".ll"),
        Kind::LlvmBc => Some(".bc"),
        Kind::Tokens | Kind::ParseTree | Kind::Ast | Kind::Symbols => None,
    };
    let path = match (&args.output, suffix) {
        (Some(path), _) if path != Path::new("-") => path.clone(),
        (None, Some(suffix)) => {
            let mut name = args.file.file_stem().filter(|stem| *stem != "-").unwrap_or("a".as_ref()).to_owned();
            name.push(suffix);
            name.into()
        }
        _ => return Ok(None),
    };
    if is_same_file(&path, &args.file) {
        return Err(Failure::Message(format!("the output {} is the source file; name another with -o", path.display())));
    }
    Ok(Some(path))
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()));
    identity(first).is_some_and(|first| Some(first) == identity(second))
}
