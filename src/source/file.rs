//! A decoded source file, indexed so that an offset becomes a line and column quickly.

use encoding_rs::Encoding;

use super::{Position, Span, encoding};

/// Finding a column counts at most this many bytes, however long its line is.
const STRIDE: usize = 256;

/// A program's name and text. A line ends with LF, CRLF or CR.
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    encoding: &'static Encoding,
    line_starts: Vec<u32>,
    /// How many characters come before each multiple of [`STRIDE`] bytes.
    characters_before: Vec<u32>,
}

impl SourceFile {
    /// Reads UTF-8, UTF-16 or UTF-32, or else a legacy code page. Any bytes give some text.
    pub fn decode(name: &str, bytes: &[u8]) -> SourceFile {
        let (text, encoding) = encoding::decode(bytes);
        SourceFile::indexed(name, text, encoding)
    }

    /// Takes text that an editor has decoded, and keeps every offset in it.
    pub fn from_text(name: &str, text: &str) -> SourceFile {
        SourceFile::indexed(name, encoding::without_final_ctrl_z(text).to_owned(), encoding_rs::UTF_8)
    }

    fn indexed(name: &str, text: String, encoding: &'static Encoding) -> SourceFile {
        let bytes = text.as_bytes();
        let ends_line =
            |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let mut line_starts = vec![0];
        line_starts.extend((0..bytes.len()).filter(ends_line).map(|at| at as u32 + 1));
        let mut characters_before = vec![0];
        characters_before.extend(bytes.chunks(STRIDE).scan(0, |total, chunk| {
            *total += count_characters(chunk);
            Some(*total)
        }));
        SourceFile { name: name.to_owned(), text, encoding, line_starts, characters_before }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where a byte of the text is. Columns count characters, so a tab is one.
    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = self.character_index(offset) - self.character_index(self.line_starts[line - 1]) + 1;
        Position { line: line as u32, column }
    }

    /// A line without its terminator; empty if there is no such line.
    pub fn line(&self, number: u32) -> &str {
        self.slice(self.line_span(number))
    }

    /// A final terminator starts no further line; an empty file has one line.
    pub fn line_count(&self) -> u32 {
        let unused = !self.text.is_empty() && self.line_starts.last() == Some(&(self.text.len() as u32));
        self.line_starts.len() as u32 - u32::from(unused)
    }

    pub(crate) fn line_span(&self, number: u32) -> Span {
        let start_of = |index: usize| self.line_starts.get(index).map_or(self.text.len(), |&at| at as usize);
        let (start, end) = (start_of((number as usize).wrapping_sub(1)), start_of(number as usize));
        let line = self.text.get(start..end).unwrap_or_default();
        Span::new(start, start + line.trim_end_matches(['\n', '\r']).len())
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The bytes that a piece of the text had in the file, or UTF-8 if the file is Unicode.
    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text).0.into_owned()
    }

    fn character_index(&self, offset: u32) -> u32 {
        let offset = self.text.len().min(offset as usize);
        let stride = offset / STRIDE;
        self.characters_before[stride] + count_characters(&self.text.as_bytes()[stride * STRIDE..offset])
    }
}

fn count_characters(utf8: &[u8]) -> u32 {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_terminator_ends_one_line() {
        let source = SourceFile::decode("a", b"one\r\ntwo\rthree\n\nfive\n");
        let lines: Vec<_> = (0..=6).map(|number| source.line(number)).collect();
        assert_eq!(lines, ["", "one", "two", "three", "", "five", ""]);
        assert_eq!(source.line_count(), 5);
        assert_eq!(source.position(10), Position { line: 3, column: 2 });
    }

    #[test]
    fn columns_count_characters_on_a_long_line() {
        let text = format!("\n{}x", "공".repeat(1000));
        let source = SourceFile::decode("a", text.as_bytes());
        assert_eq!(source.position(3001), Position { line: 2, column: 1001 });
        assert_eq!(source.position(u32::MAX), Position { line: 2, column: 1002 });
    }
}
