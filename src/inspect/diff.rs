//! Line diffs that see through renumbering.
//!
//! Lines are first matched with the numbers in their names left out. The matched definitions then give a
//! renaming, and a pair of lines stays matched only if its operands agree under it. So `%7` becoming `%9`
//! everywhere is no change, while one use of `%7` turning to another value is.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};

const CONTEXT_LINES: usize = 2;
/// After this a diff is still right, but may not be the shortest.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Our typed tree, which has no numbered names to ignore.
    Tree,
    Ir,
    Assembly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Keep,
    Remove,
    Add,
}

impl Edit {
    pub fn sign(self) -> char {
        match self {
            Edit::Keep => ' ',
            Edit::Remove => '-',
            Edit::Add => '+',
        }
    }
}

/// A line, split into what renumbering leaves alone and the names that it may change.
struct Shape<'a> {
    blurred: String,
    names: Vec<&'a str>,
    defines_first_name: bool,
}

impl<'a> Shape<'a> {
    fn of(line: &'a str, syntax: Syntax) -> Self {
        let is_label =
            !line.starts_with(' ') && line.split(' ').next().is_some_and(|word| word.ends_with(':'));
        let defines_first_name = is_label || line.starts_with("  %");
        let mut shape = Shape { blurred: String::new(), names: Vec::new(), defines_first_name };
        let is_name = |c: char| c.is_ascii_alphanumeric() || "._%!".contains(c);
        for (position, piece) in line.split_inclusive(|c| !is_name(c)).enumerate() {
            let word = piece.trim_end_matches(|c| !is_name(c));
            let is_numbered = match syntax {
                Syntax::Tree => false,
                Syntax::Ir => word.starts_with(['%', '!']) || (is_label && position == 0),
                Syntax::Assembly => {
                    word.starts_with(".L") || word.starts_with("%bb.") || (is_label && position > 0)
                }
            };
            if is_numbered {
                shape.blurred.extend(piece.chars().filter(|c| !c.is_ascii_digit()));
                shape.names.push(word.trim_start_matches('%'));
            } else {
                shape.blurred += piece;
            }
        }
        shape
    }

    fn defined(&self) -> Option<&'a str> {
        self.names.first().copied().filter(|_| self.defines_first_name)
    }
}

/// The edits that turn `old` into `new`. In each run of changes the removals come first.
pub fn edits(old: &[&str], new: &[&str], syntax: Syntax) -> Vec<Edit> {
    let [old, new] =
        [old, new].map(|lines| lines.iter().map(|line| Shape::of(line, syntax)).collect::<Vec<_>>());
    let [old_keys, new_keys] =
        [&old, &new].map(|side| side.iter().map(|shape| &shape.blurred).collect::<Vec<_>>());
    let operations = capture_diff_slices_deadline(
        Algorithm::Patience,
        &old_keys,
        &new_keys,
        Some(Instant::now() + PATIENCE),
    );
    let equal = operations.iter().filter(|operation| matches!(operation, DiffOp::Equal { .. }));
    let pairs: Vec<_> =
        equal.flat_map(|operation| operation.old_range().zip(operation.new_range())).collect();

    let renaming: HashMap<_, _> =
        pairs.iter().filter_map(|&(from, to)| old[from].defined().zip(new[to].defined())).collect();
    let taken: HashSet<_> = renaming.values().collect();
    let agrees = |(before, after): (&&str, &&str)| {
        before == after || renaming.get(before).map_or(!taken.contains(after), |renamed| renamed == after)
    };
    let kept = pairs.iter().filter(|&&(from, to)| old[from].names.iter().zip(&new[to].names).all(agrees));

    let (mut edits, mut next) = (Vec::new(), (0, 0));
    for &(from, to) in kept.chain(&[(old.len(), new.len())]) {
        edits.extend(std::iter::repeat_n(Edit::Remove, from - next.0));
        edits.extend(std::iter::repeat_n(Edit::Add, to - next.1));
        edits.push(Edit::Keep);
        next = (from + 1, to + 1);
    }
    // The last pair only marked the end.
    edits.pop();
    edits
}

/// The changed lines and a few around them, each after its sign, with `...` for a gap. Empty if none changed.
pub fn unified(old: &[&str], new: &[&str], syntax: Syntax) -> Vec<String> {
    let edits = edits(old, new, syntax);
    let (mut old, mut new) = (old.iter(), new.iter());
    let (mut shown, mut skipped) = (Vec::new(), false);
    for (at, &edit) in edits.iter().enumerate() {
        let before = if edit == Edit::Add { None } else { old.next() };
        let after = if edit == Edit::Remove { None } else { new.next() };
        let near = &edits[at.saturating_sub(CONTEXT_LINES)..edits.len().min(at + CONTEXT_LINES + 1)];
        if near.iter().all(|&edit| edit == Edit::Keep) {
            skipped = !shown.is_empty();
            continue;
        }
        shown.extend(std::mem::take(&mut skipped).then(|| "...".to_owned()));
        shown.extend(after.or(before).map(|line| format!("{}{line}", edit.sign())));
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changes(old: &[&str], new: &[&str], syntax: Syntax) -> Vec<String> {
        unified(old, new, syntax).into_iter().filter(|line| line.starts_with(['+', '-'])).collect()
    }

    #[test]
    fn renumbering_is_no_change() {
        let old = ["3:", "  %4 = load i32, ptr %a1", "  %add5 = add i32 %4, 1", "  br label %3"];
        let new = ["7:", "  %8 = load i32, ptr %a2", "  %add = add i32 %8, 1", "  br label %7"];
        assert!(unified(&old, &new, Syntax::Ir).is_empty());
        let [old, new] = [[".LBB0_1: # %if.end3", "  jmp .LBB0_1"], [".LBB2_5: # %if.end", "  jmp .LBB2_5"]];
        assert!(unified(&old, &new, Syntax::Assembly).is_empty());
    }

    #[test]
    fn another_operand_constant_or_register_is_a_change() {
        let old = ["  %1 = load i32, ptr @a", "  %2 = load i32, ptr @b", "  ret i32 %1"];
        let new = ["  %5 = load i32, ptr @a", "  %6 = load i32, ptr @b", "  ret i32 %6"];
        assert_eq!(changes(&old, &new, Syntax::Ir), ["-  ret i32 %1", "+  ret i32 %6"]);
        assert_eq!(changes(&["  ret i32 1"], &["  ret i32 2"], Syntax::Ir).len(), 2);
        assert_eq!(changes(&["  incq %r8"], &["  incq %r9"], Syntax::Assembly).len(), 2);
    }

    #[test]
    fn distant_lines_are_left_out() {
        let (old, new) = (["a", "1", "2", "3", "4", "5", "b"], ["1", "2", "3", "4", "5", "c"]);
        assert_eq!(unified(&old, &new, Syntax::Tree), ["-a", " 1", " 2", "...", " 4", " 5", "-b", "+c"]);
    }
}
