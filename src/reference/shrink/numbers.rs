//! Lowers large numbers, in a program or in its input. Each later step is then quicker to try.

use super::outline::{Edit, Outline};

/// Long input is mostly data, and its sizes come first.
const MOST_NUMBERS: usize = 40;

pub fn lower(outline: &Outline) -> Vec<Edit> {
    let large = (0..outline.tokens.len())
        .filter_map(|at| Some((at, outline.word(at).parse::<u32>().ok().filter(|&number| number >= 100)?)));
    let lowered = |(at, number): (usize, u32)| {
        [1, number / 100, number / 10].map(|less| outline.replace(at..at + 1, &less.to_string()))
    };
    large.take(MOST_NUMBERS).flat_map(lowered).collect()
}
