//! A program's text, and places in it.

mod change;
mod encoding;
mod file;

pub(crate) use change::Change;
pub use file::SourceFile;

/// The largest source file that the compiler takes, in bytes.
pub const MAX_SOURCE_BYTES: u64 = 64 << 20;

/// A range of bytes in the decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit: decoding at most triples a file of [`MAX_SOURCE_BYTES`].
    pub(crate) fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// The gap just before a byte.
    pub(crate) fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    /// From the start of this span to the end of a later one.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Whether a cursor at this offset is in the span, or at either end of it.
    pub(crate) fn touches(self, offset: u32) -> bool {
        (self.start..=self.end).contains(&offset)
    }

    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as an editor shows it. Both numbers start at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}
