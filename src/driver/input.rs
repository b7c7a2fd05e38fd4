//! Reading what is to be compiled.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::native::Native;
use super::{Error, front};
use crate::backend::{Code, Elf};
use crate::source::{MAX_SOURCE_BYTES, SourceFile};

pub const BITCODE_MAGIC: &[u8] = b"BC\xc0\xde";

pub enum Input {
    Source(SourceFile),
    /// LLVM IR, as text or as bitcode.
    Ir {
        name: String,
        bytes: Vec<u8>,
    },
    Native(Native),
}

impl Input {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Input, Error> {
        let bytes = read_limited(path)?;
        let name =
            if path == Path::new("-") { "<stdin>".into() } else { path.to_string_lossy().into_owned() };
        let ends_in = |suffix: &str| path.extension().is_some_and(|extension| extension == suffix);
        if ends_in("ll") || ends_in("bc") || bytes.starts_with(BITCODE_MAGIC) {
            return Ok(Input::Ir { name, bytes });
        } else if Elf::of(&bytes) == Some(Elf::Object) {
            return Ok(Input::Native(Native { name, code: Code::Object, bytes }));
        }
        let source = SourceFile::decode(&name, &bytes);
        // A source file may have any name, even this one.
        if (ends_in("s") || ends_in("S"))
            && has_label_or_directive(source.text())
            && front::analyze(&source, front::Language::default()).value.is_none()
        {
            return Ok(Input::Native(Native { name, code: Code::Assembly, bytes }));
        }
        Ok(Input::Source(source))
    }
}

fn has_label_or_directive(text: &str) -> bool {
    let mut first_words = text.lines().filter_map(|line| line.split_whitespace().next());
    first_words.any(|word| word.starts_with('.') || word.ends_with(':'))
}

/// Reads a file that is no larger than a source may be. `-` is standard input.
pub fn read_limited(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut fill = |reader: &mut dyn Read| reader.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
    let read = if path == Path::new("-") {
        fill(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| fill(&mut file))
    };
    if read.map_err(|error| Error::Read(path.into(), error))? as u64 > MAX_SOURCE_BYTES {
        return Err(Error::TooLarge(path.into()));
    }
    Ok(bytes)
}
