//! Helpers for wording messages that quote a user's text.

/// No word of a message is longer; a name may fill a whole file.
const LONGEST_WORD: usize = 72;

/// Whether a terminal would act on a character, or reorder the text around it, instead of showing it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text with each unprintable character escaped.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Makes a message printable, and cuts the middle out of any enormous word.
pub fn tidy(message: &str) -> String {
    if message.is_ascii() && message.len() <= LONGEST_WORD {
        return printable(message);
    }
    let shorten = |word: &str| {
        let mut starts = word.char_indices().map(|(at, _)| at);
        match (starts.nth(LONGEST_WORD - 12), starts.nth_back(8), starts.next()) {
            (Some(head), Some(tail), Some(_)) => printable(&format!("{}...{}", &word[..head], &word[tail..])),
            _ => printable(word),
        }
    };
    message.split(' ').map(shorten).collect::<Vec<_>>().join(" ")
}

/// "1 argument", "2 arguments".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The candidate that `word` is most likely a slip for. Of equally close ones, the first wins.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.len() > LONGEST_WORD {
        return None;
    }
    // Short names are all close to one another, so only their case may differ.
    let allowed = word.len() / 3;
    let lowercase = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|&candidate| candidate != word && candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_stays_short_and_inert() {
        assert_eq!(tidy("found `\u{1B}[2J\u{202E}`"), "found `\\u{1b}[2J\\u{202e}`");
        assert_eq!(tidy(&format!("`{}`", "a".repeat(10_000))).len(), LONGEST_WORD);
    }

    #[test]
    fn only_a_plausible_slip_is_suggested() {
        assert_eq!(closest("countr", ["count", "total"]), Some("count"));
        assert_eq!(closest("N", ["m", "n"]), Some("n"));
        assert_eq!(closest("x", ["y"]), None);
    }
}
