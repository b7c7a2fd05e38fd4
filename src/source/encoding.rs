//! Turns a file's bytes into text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text without its byte-order mark and final Ctrl-Z, and the encoding in which to print its strings.
///
/// Bytes that are not Unicode are read as Windows-1252. No guess at the real code page is needed: every
/// token is ASCII, and this one gives each byte back unchanged when a string is encoded again.
pub fn decode(bytes: &[u8]) -> (String, &'static Encoding) {
    let (mut text, encoding) = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => (utf32(rest, u32::from_le_bytes), UTF_8),
        [0, 0, 0xFE, 0xFF, rest @ ..] => (utf32(rest, u32::from_be_bytes), UTF_8),
        _ => {
            let unmarked = unmarked_utf16(bytes)
                .unwrap_or_else(|| if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
            let (text, encoding, _) = unmarked.decode(bytes);
            (text.into_owned(), encoding.output_encoding())
        }
    };
    text.truncate(without_final_ctrl_z(&text).len());
    (text, encoding)
}

pub fn without_final_ctrl_z(text: &str) -> &str {
    text.trim_end().strip_suffix('\u{1A}').map_or(text, |before| before.trim_end_matches('\u{1A}'))
}

/// In UTF-16, ASCII text has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(4096);
    let mostly_ascii = |low: usize| {
        let ascii = units().filter(|unit| unit[1 - low] == 0 && matches!(unit[low], b'\t'..=b'~'));
        ascii.count() * 2 > units().count()
    };
    [UTF_16LE, UTF_16BE].into_iter().enumerate().find(|&(low, _)| mostly_ascii(low)).map(|(_, found)| found)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, _) = bytes.as_chunks();
    units.iter().map(|&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "int x; /* número */\r\n";

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{FEFF}{TEXT}")] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes), (TEXT.to_owned(), UTF_8));
            }
        }
        let wide: Vec<u8> = "\u{FEFF}é;".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_eq!(decode(&wide).0, "é;");
    }

    #[test]
    fn legacy_bytes_survive_a_round_trip() {
        let bytes: Vec<u8> = (b' '..=0xFF).collect();
        let (text, encoding) = decode(&bytes);
        assert_eq!(encoding.encode(&text).0, bytes);
    }

    #[test]
    fn only_a_final_ctrl_z_is_dropped() {
        assert_eq!(decode(b"a\x1Ab\r\n\x1A\x1A\r\n").0, "a\x1Ab\r\n");
    }
}
