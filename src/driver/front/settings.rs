//! `cminus.toml`, which says how to read the programs in its folder and those below.

use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::diagnostic::{closest, printable};
use crate::dialect::Dialect;
use crate::driver::{read_limited, shown};
use crate::sema::Checks;
use crate::source::SourceFile;

const FILE_NAME: &str = "cminus.toml";
const KEYS: [&str; 3] = ["dialect", "strict", "checks"];

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// None if there is no such file.
    pub path: Option<PathBuf>,
    pub dialect: Option<Dialect>,
    pub strict: Option<bool>,
    pub checks: Option<Checks>,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SettingsError(String);

impl Settings {
    /// Those of a source file. For `-`, which is standard input, they are the current folder's.
    pub fn of_file(file: &Path) -> Result<Settings, SettingsError> {
        Self::of_folder(file.parent().unwrap_or(file))
    }

    /// Only the nearest file counts. The folder need not exist yet.
    pub fn of_folder(folder: &Path) -> Result<Settings, SettingsError> {
        let real = Path::new(".").join(folder).ancestors().find_map(|folder| folder.canonicalize().ok());
        let mut places =
            real.iter().flat_map(|folder| folder.ancestors()).map(|folder| folder.join(FILE_NAME));
        places.find(|path| path.is_file()).map_or_else(|| Ok(Settings::default()), Self::read)
    }

    fn read(path: PathBuf) -> Result<Settings, SettingsError> {
        let bytes = read_limited(&path).map_err(|error| SettingsError(error.to_string()))?;
        let (name, file) = (shown(&path), SourceFile::decode(FILE_NAME, &bytes));
        let wrong_at = |offset: usize, problem: &str| {
            SettingsError(format!("{name}:{}: {problem}", file.position(offset as u32).line))
        };
        let table = DeTable::parse(file.text())
            .map_err(|error| wrong_at(error.span().unwrap_or_default().start, &printable(error.message())))?;
        let mut settings = Settings { path: Some(path), ..Settings::default() };
        for (key, value) in table.get_ref() {
            settings
                .set(key.get_ref(), value.get_ref())
                .map_err(|problem| wrong_at(key.span().start, &problem))?;
        }
        Ok(settings)
    }

    fn set(&mut self, key: &str, value: &DeValue) -> Result<(), String> {
        match key {
            "dialect" => self.dialect = Some(one_of(&Dialect::ALL, Dialect::name, key, value)?),
            "strict" => {
                self.strict = Some(value.as_bool().ok_or("`strict` must be true or false, without quotes")?)
            }
            "checks" => self.checks = Some(one_of(&Checks::ALL, Checks::name, key, value)?),
            _ => {
                let advice = closest(key, KEYS).map_or_else(
                    || "the keys are `dialect`, `strict` and `checks`".to_owned(),
                    |meant| format!("did you mean `{meant}`?"),
                );
                return Err(format!("unknown key `{}`; {advice}", printable(key)));
            }
        }
        Ok(())
    }
}

fn one_of<T: Copy>(
    choices: &[T],
    name: fn(T) -> &'static str,
    key: &str,
    value: &DeValue,
) -> Result<T, String> {
    choices.iter().copied().find(|&choice| value.as_str() == Some(name(choice))).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&choice| format!("{:?}", name(choice))).collect();
        format!("`{key}` must be one of {}", names.join(", "))
    })
}
