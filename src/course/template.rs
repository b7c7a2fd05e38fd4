//! A command with places for file names. It is split into words first, so a name is never read as syntax.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::str::FromStr;

pub const SOURCE: &str = "{source}";
pub const OUTPUT: &str = "{output}";
pub const FOLDER: &str = "{dir}";

const SHELL_SYNTAX: [&str; 9] = ["|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1"];

#[derive(Clone, Debug)]
pub struct Template {
    program: String,
    arguments: Vec<String>,
}

/// What stands for each place.
pub struct Files<'a> {
    pub source: &'a Path,
    pub output: &'a Path,
    pub folder: &'a Path,
}

impl FromStr for Template {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words = shlex::split(text).ok_or("a quote is not closed")?;
        if let Some(syntax) = words.iter().find(|word| SHELL_SYNTAX.contains(&word.as_str())) {
            return Err(format!(
                "no shell reads this command, so `{syntax}` would mean nothing; put the steps in a script"
            ));
        }
        let (program, arguments) = words.split_first().ok_or("the command is empty")?;
        Ok(Self { program: program.clone(), arguments: arguments.to_vec() })
    }
}

impl Template {
    pub fn mentions(&self, place: &str) -> bool {
        self.arguments.iter().chain([&self.program]).any(|word| word.contains(place))
    }

    pub fn starts_output(&self) -> bool {
        self.program.contains(OUTPUT)
    }

    pub fn command(&self, files: &Files) -> Command {
        let mut command = Command::new(fill(&self.program, files));
        command.args(self.arguments.iter().map(|word| fill(word, files)));
        command
    }
}

fn fill(mut word: &str, files: &Files) -> OsString {
    let places = [(SOURCE, files.source), (OUTPUT, files.output), (FOLDER, files.folder)];
    let mut filled = OsString::new();
    while let Some((at, place, path)) =
        places.iter().filter_map(|&(place, path)| Some((word.find(place)?, place, path))).min()
    {
        filled.push(&word[..at]);
        filled.push(path);
        word = &word[at + place.len()..];
    }
    filled.push(word);
    filled
}
