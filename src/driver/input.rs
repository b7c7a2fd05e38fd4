//! Reading what is to be compiled.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Error;
use crate::source::{MAX_SOURCE_BYTES, SourceFile};

const BITCODE_MAGIC: &[u8] = b"BC\xc0\xde";

pub enum Input {
    Source(SourceFile),
    /// LLVM IR, as text or as bitcode.
    Ir {
        name: String,
        bytes: Vec<u8>,
    },
}

impl Input {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Input, Error> {
        let from_stdin = path == Path::new("-");
        let mut bytes = Vec::new();
        let mut fill = |reader: &mut dyn Read| reader.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
        let read = if from_stdin {
            fill(&mut io::stdin())
        } else {
            File::open(path).and_then(|mut file| fill(&mut file))
        };
        if read.map_err(|error| Error::Read(path.into(), error))? as u64 > MAX_SOURCE_BYTES {
            return Err(Error::TooLarge(path.into()));
        }
        let name = if from_stdin { "<stdin>".into() } else { path.to_string_lossy().into_owned() };
        let is_ir = path.extension().is_some_and(|extension| extension == "ll" || extension == "bc");
        Ok(if is_ir || bytes.starts_with(BITCODE_MAGIC) {
            Input::Ir { name, bytes }
        } else {
            Input::Source(SourceFile::decode(&name, &bytes))
        })
    }
}
