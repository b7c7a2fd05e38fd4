//! Reads and writes framed messages. `lsp-server`'s own reader stops at the first bad one; this goes on.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::ErrorCode;
use serde_json::json;

use super::Event;
use crate::source::MAX_SOURCE_BYTES;

/// JSON takes at most six bytes for one.
const LONGEST_MESSAGE: u64 = 7 * MAX_SOURCE_BYTES;
const LONGEST_HEADER: u64 = 64 << 10;
const LENGTH_HEADER: &str = "content-length:";

pub fn read_all(mut input: impl BufRead, events: &Sender<Event>) {
    while let Ok(Some(event)) = read_one(&mut input) {
        if events.send(event).is_err() {
            return;
        }
    }
    let _ = events.send(Event::InputEnded);
}

fn read_one(input: &mut impl BufRead) -> io::Result<Option<Event>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    if length > LONGEST_MESSAGE {
        return Ok(Some(Event::Malformed(format!("a message cannot have {length} bytes"))));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    let text = String::from_utf8_lossy(&body);
    let message =
        serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    Ok(Some(message.map_or_else(|error| Event::Malformed(error.to_string()), Event::Message)))
}

/// Skips anything up to the end of some headers that give a length, even the rest of an earlier message.
fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once(LENGTH_HEADER) {
            Some((_, number)) => length = number.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return Ok(length),
            None => {}
        }
    }
}

/// An editor's text may hold half of a UTF-16 pair, which Rust's cannot. U+FFFD is as wide.
fn without_lone_surrogates(json: &str) -> String {
    let unit_at = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(&byte) = json.as_bytes().get(at) {
        at += match (byte, unit_at(at)) {
            (_, Some(0xD800..0xDC00)) if matches!(unit_at(at + 6), Some(0xDC00..0xE000)) => 12,
            (_, Some(0xD800..0xE000)) => {
                mended.replace_range(at..at + 6, "\\ufffd");
                6
            }
            (b'\\', _) => 2,
            _ => 1,
        };
    }
    mended
}

/// The answer to a message without a readable id, which `lsp-server` has no form for.
pub fn write_parse_error(output: &mut impl Write, message: &str) -> io::Result<()> {
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": message });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
}
