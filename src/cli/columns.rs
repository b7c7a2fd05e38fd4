//! The columns that `compare` is asked for: its levels, and the text of each `--with`.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{CommandFactory, FromArgMatches, Parser};

use super::compare_args::CompareArgs;
use super::habits;
use super::options::{CodeArgs, SourceArgs};
use super::report::{self, Failure};
use crate::backend::Preferences;
use crate::diagnostic::printable;
use crate::driver::front::{self, Language, Warnings};
use crate::driver::{self, Options};
use crate::inspect::{Column, Recipe};
use crate::source::SourceFile;
use crate::typed::Program;

#[derive(Parser)]
#[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    source: SourceArgs,
}

/// A column, before there is a program.
pub struct Request {
    name: String,
    kind: Kind,
}

enum Kind {
    Level(Options),
    Flags(Options),
    Ir { file: String, bytes: Vec<u8>, options: Options },
    C(Vec<String>),
}

/// Each once, in the order given.
pub fn requests(args: &CompareArgs, source: &SourceArgs) -> Result<Vec<Request>, Failure> {
    let shared = args.tuning.options(source);
    let mut requests: Vec<Request> = Vec::new();
    for &level in &args.levels {
        if requests.iter().all(|earlier| earlier.name != level.name()) {
            requests.push(Request {
                name: level.name().into(),
                kind: Kind::Level(Options { level, ..shared.clone() }),
            });
        }
    }
    for (at, text) in args.with.iter().enumerate() {
        if !args.with[..at].contains(text) {
            requests.push(Request { name: text.clone(), kind: read_with(text, &shared)? });
        }
    }
    Ok(requests)
}

impl Request {
    pub fn ir_file(&self) -> Option<&Path> {
        match &self.kind {
            Kind::Ir { file, .. } => Some(Path::new(file)),
            _ => None,
        }
    }

    pub fn options(&self) -> Option<&Options> {
        match &self.kind {
            Kind::Level(options) | Kind::Flags(options) | Kind::Ir { options, .. } => Some(options),
            Kind::C(_) => None,
        }
    }

    /// `program` is the source as the command's own flags read it.
    pub fn column(
        &self,
        program: &Program,
        source: &SourceFile,
        args: &SourceArgs,
    ) -> Result<Column, Failure> {
        let recipe = match &self.kind {
            Kind::Level(options) => Recipe::Source { program: program.clone(), options: options.clone() },
            Kind::Flags(options) => {
                let mut analysis = front::analyze(source, options.language);
                let program = match analysis.value.take() {
                    Some(program) => program,
                    None => report::accept(analysis, source, args)?,
                };
                Recipe::Source { program, options: options.clone() }
            }
            Kind::Ir { file, bytes, options } => {
                Recipe::Ir { file: file.clone(), bytes: bytes.clone(), options: options.clone() }
            }
            Kind::C(command) => Recipe::C { command: command.clone() },
        };
        Ok(Column { name: self.name.clone(), is_level: matches!(self.kind, Kind::Level(_)), recipe })
    }
}

fn read_with(text: &str, shared: &Options) -> Result<Kind, Failure> {
    let refusal = |why: &str| Failure::Usage(format!("--with '{}': {}", printable(text), printable(why)));
    let is_ir = |word: &str| word.ends_with(".ll") || word.ends_with(".bc");
    // A file's name needs no quotes of its own.
    let words = if is_ir(text) && Path::new(text).exists() {
        Some(vec![text.to_owned()])
    } else {
        shlex::split(text)
    };
    let words = words.ok_or_else(|| refusal("a quotation mark is not closed"))?;
    match &words[..] {
        [] => Err(refusal("give flags such as -O2, an IR file, or a C compiler")),
        [file, flags @ ..] if is_ir(file) => {
            let Parsed { mut options, names_level } =
                parse_flags(flags, shared).map_err(|why| refusal(&why))?;
            // It is the file that is to be measured, not what our optimiser makes of it.
            if !names_level {
                options.passes.get_or_insert_default();
            }
            Ok(Kind::Ir { file: file.clone(), bytes: driver::read_limited(Path::new(file))?, options })
        }
        [first, ..] if first.starts_with('-') => {
            Ok(Kind::Flags(parse_flags(&words, shared).map_err(|why| refusal(&why))?.options))
        }
        _ => Ok(Kind::C(words)),
    }
}

struct Parsed {
    options: Options,
    names_level: bool,
}

/// What the flags leave unsaid is as in `shared`.
fn parse_flags(flags: &[String], shared: &Options) -> Result<Parsed, String> {
    let reason = |error: clap::Error| {
        error.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
    };
    let mut grammar = Flags::command();
    grammar.build();
    let words =
        habits::respell(&Vec::from_iter(flags.iter().map(OsString::from)), &mut grammar).map_err(reason)?;
    let matches = grammar.try_get_matches_from(words).map_err(reason)?;
    let is_given = |id| matches.value_source(id) == Some(ValueSource::CommandLine);
    let Flags { code, source } = Flags::from_arg_matches(&matches).map_err(reason)?;
    let own = code.options(&source);
    if own.target.is_some() {
        return Err("a column must run on this machine, so it cannot have --target".into());
    }
    let language = Language {
        dialect: own.language.dialect.or(shared.language.dialect),
        strict: own.language.strict || (shared.language.strict && !is_given("no_strict")),
        checks: if is_given("checks") { own.language.checks } else { shared.language.checks },
        warnings: Warnings::Hide,
    };
    let preferences = Preferences {
        inline: own.preferences.inline.or(shared.preferences.inline),
        unroll: own.preferences.unroll.or(shared.preferences.unroll),
        vectorize: own.preferences.vectorize.or(shared.preferences.vectorize),
        tune: own.preferences.tune.or_else(|| shared.preferences.tune.clone()),
        ..own.preferences
    };
    let options = Options {
        language,
        preferences,
        cpu: own.cpu.or_else(|| shared.cpu.clone()),
        disabled: own.disabled.into_iter().chain(shared.disabled.iter().copied()).collect(),
        linker: if is_given("linker") { own.linker } else { shared.linker },
        ..own
    };
    Ok(Parsed { options, names_level: is_given("level") })
}
