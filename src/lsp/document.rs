//! A file that the editor has open.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use serde::Deserialize;

use super::hints::Hints;
use super::position::{Range, offset};
use super::snapshot::Snapshot;
use crate::driver::front::Language;
use crate::source::{MAX_SOURCE_BYTES, SourceFile};
use crate::syntax::Memory;

#[derive(Default)]
pub struct Document {
    /// Only its ending matters, to recognise the dialect by.
    name: String,
    pub text: String,
    pub version: Option<i64>,
    pub language: Language,
    /// Whether the editor has the diagnostics of this version.
    pub is_published: bool,
    pub hints: Hints,
    memory: Memory,
    snapshot: Option<Snapshot>,
}

#[derive(Deserialize)]
pub struct TextChange {
    /// None for the whole text.
    pub range: Option<Range>,
    pub text: String,
}

impl Document {
    pub fn new(uri: &str) -> Document {
        Document { name: uri.to_owned(), ..Document::default() }
    }

    pub fn change(&mut self, TextChange { range, text }: TextChange) {
        match range {
            Some(Range { start, end }) => {
                let (start, end) = (offset(&self.text, start), offset(&self.text, end));
                self.text.replace_range(start.min(end)..start.max(end), &text);
            }
            None => self.text = text,
        }
        self.invalidate();
    }

    pub fn invalidate(&mut self) {
        (self.snapshot, self.is_published) = (None, false);
    }

    /// None if the text is larger than the compiler takes.
    pub fn examined(&mut self) -> Option<(&Snapshot, &Hints)> {
        if self.snapshot.is_none() && self.text.len() as u64 <= MAX_SOURCE_BYTES {
            // A panic must not leave half-updated memory behind.
            let mut memory = std::mem::take(&mut self.memory);
            self.snapshot = Some(Snapshot::new(
                SourceFile::from_text(&self.name, &self.text),
                self.language,
                &mut memory,
            ));
            self.memory = memory;
        }
        Some((self.snapshot.as_ref()?, &self.hints))
    }
}

/// The file that a `file:` URI names.
pub fn path_of(uri: &str) -> Option<PathBuf> {
    let mut parts = uri.strip_prefix("file://")?.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    Some(OsString::from_vec(bytes).into())
}

pub fn uri_of(path: PathBuf) -> String {
    let encode = |byte: u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.into_os_string().into_vec().into_iter().map(encode).collect::<String>())
}
