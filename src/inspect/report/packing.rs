//! The page's data as it stands in the file: JSON, or for a large report, that JSON compressed.

use base64::prelude::{BASE64_STANDARD, Engine};

/// Up to this size the page stays text that can be searched.
const MOST_PLAIN_BYTES: usize = 2 << 20;
/// On zlib's scale. Higher levels take several times as long, for a few per cent.
const EFFORT: u8 = 3;

/// A JSON value without `<`, so that it cannot close its element: the data itself, or a string of its zlib stream.
pub fn for_page(json: &str) -> String {
    if json.len() <= MOST_PLAIN_BYTES {
        return json.replace('<', "\\u003c");
    }
    format!(
        "\"{}\"",
        BASE64_STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(json.as_bytes(), EFFORT))
    )
}
