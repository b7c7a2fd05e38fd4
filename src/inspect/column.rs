//! One build of a program, as a column of a comparison.

use crate::backend::{self, CProgram, LinkError};
use crate::driver::{self, Error, Linked, Options, Subject, front};
use crate::source::SourceFile;
use crate::typed::{Program, Storage, Type};

pub struct Column {
    /// `O2`, or the text of `--with`.
    pub name: String,
    /// Whether it is one of `--levels`.
    pub is_level: bool,
    pub recipe: Recipe,
}

pub enum Recipe {
    /// The program as the front end gave it for these options.
    Source {
        program: Program,
        options: Options,
    },
    Ir {
        file: String,
        bytes: Vec<u8>,
        options: Options,
    },
    /// A C compiler and its flags.
    C {
        command: Vec<String>,
    },
}

impl Column {
    pub fn heading(&self) -> String {
        if self.is_level { format!("-{}", self.name) } else { self.name.clone() }
    }

    pub(super) fn is_from_source(&self) -> bool {
        matches!(self.recipe, Recipe::Source { .. })
    }

    /// `None` for another compiler's build.
    pub(super) fn options(&self) -> Option<&Options> {
        match &self.recipe {
            Recipe::Source { options, .. } | Recipe::Ir { options, .. } => Some(options),
            Recipe::C { .. } => None,
        }
    }

    pub(super) fn job<'a>(&'a self, source: &'a SourceFile) -> Option<(Subject<'a>, &'a Options)> {
        match &self.recipe {
            Recipe::Source { program, options } => Some((Subject::Program(program.clone(), source), options)),
            Recipe::Ir { file, bytes, options } => Some((Subject::Ir { name: file, bytes }, options)),
            Recipe::C { .. } => None,
        }
    }

    /// All the way from the text, as a user's build goes. The inner error is another compiler's complaint.
    pub(super) fn build(
        &self,
        source: &SourceFile,
        program: &Program,
    ) -> Result<Result<Linked, String>, Error> {
        match &self.recipe {
            Recipe::Source { program, options } => {
                let program =
                    front::analyze(source, options.language).value.unwrap_or_else(|| program.clone());
                driver::compile_and_link(Subject::Program(program, source), options).map(Ok)
            }
            Recipe::Ir { file, bytes, options } => {
                driver::compile_and_link(Subject::Ir { name: file, bytes }, options).map(Ok)
            }
            Recipe::C { command } => match build_as_c(command, source, program) {
                Ok(linked) => Ok(Ok(linked)),
                Err(LinkError::Failed(_, said)) => Ok(Err(said.replace("program.c", source.name()))),
                Err(LinkError::Missing(name)) => Ok(Err(format!("there is no command `{name}`"))),
                Err(LinkError::Start(_, error)) => Ok(Err(crate::os::reason(&error))),
                Err(error) => Err(error.into()),
            },
        }
    }
}

fn build_as_c(command: &[String], source: &SourceFile, program: &Program) -> Result<Linked, LinkError> {
    let globals = program.variables.iter().filter(|variable| matches!(variable.storage, Storage::Global(_)));
    let functions = program.functions.iter().map(|function| function.name.as_str());
    let as_c = CProgram {
        text: source.text(),
        own_names: globals.map(|variable| variable.name.as_str()).chain(functions).collect(),
        main_is_void: program.functions[program.main.0].result == Type::Void,
    };
    let object = as_c.compile(command)?;
    Ok(Linked { executable: backend::link_c(&object, command)?, object })
}
