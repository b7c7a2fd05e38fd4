//! Places as the protocol counts them: lines from 0, and columns in UTF-16 units.

use serde::{Deserialize, Serialize};

use crate::source::Span;

/// Finding a column counts at most this many bytes, however long its line is.
const STRIDE: usize = 256;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// The offset of a position. One beyond its line is at that line's end, and one within a character at its start.
pub fn offset(text: &str, position: Position) -> usize {
    let start = line_starts(text).nth(position.line as usize).unwrap_or(text.len());
    let mut units = 0;
    let mut ends_here = |character: char| {
        units += character.len_utf16();
        matches!(character, '\n' | '\r') || units > position.character as usize
    };
    text[start..]
        .char_indices()
        .find(|&(_, character)| ends_here(character))
        .map_or(text.len(), |(at, _)| start + at)
}

fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1))
}

/// Turns offsets in one text into positions.
pub struct Ruler {
    line_starts: Vec<usize>,
    /// How many units come before each multiple of [`STRIDE`] bytes.
    units_before: Vec<u32>,
}

impl Ruler {
    pub fn new(text: &str) -> Ruler {
        let totals = text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += count_units(chunk);
            Some(*total)
        });
        Ruler {
            line_starts: line_starts(text).collect(),
            units_before: [0].into_iter().chain(totals).collect(),
        }
    }

    pub fn position(&self, text: &str, offset: u32) -> Position {
        let offset = text.len().min(offset as usize);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let units =
            |at: usize| self.units_before[at / STRIDE] + count_units(&text.as_bytes()[at - at % STRIDE..at]);
        Position { line: line as u32, character: units(offset) - units(self.line_starts[line]) }
    }

    pub fn range(&self, text: &str, span: Span) -> Range {
        Range { start: self.position(text, span.start), end: self.position(text, span.end) }
    }
}

fn count_units(utf8: &[u8]) -> u32 {
    utf8.iter().map(|&byte| u32::from(byte & 0xC0 != 0x80) + u32::from(byte >= 0xF0)).sum()
}
