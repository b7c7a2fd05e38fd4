//! What two versions of a text have in common at their starts and at their ends.

use super::Span;

#[derive(Clone, Copy)]
pub struct Change {
    /// The first byte that differs.
    pub start: u32,
    /// Where the common end begins in the old text.
    old_end: u32,
    /// How much longer the new text is, in wrapping arithmetic.
    growth: u32,
}

impl Change {
    pub fn between(old: &str, new: &str) -> Change {
        let same = |(old, new): &(&u8, &u8)| old == new;
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let start = old.iter().zip(new).take_while(same).count();
        let common_end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(same).count();
        let growth = (new.len() as u32).wrapping_sub(old.len() as u32);
        Change { start: start as u32, old_end: (old.len() - common_end) as u32, growth }
    }

    /// Whether all the old text from this offset on is still there.
    pub fn is_before(self, offset: u32) -> bool {
        self.old_end <= offset
    }

    /// Where a span that lies after the change is now.
    pub fn moved(self, span: Span) -> Span {
        Span { start: span.start.wrapping_add(self.growth), end: span.end.wrapping_add(self.growth) }
    }
}
