//! Reads LLVM's commented assembly into functions, without the directives but with what they say of lines.

use super::ir::{Line, Listing};

const BEGIN: &str = " -- Begin function ";
const END: &str = " -- End function";
/// Constants that the instructions refer to.
const DATA: [&str; 8] = [".byte", ".short", ".hword", ".long", ".word", ".quad", ".xword", ".zero"];
/// Labels that only debug information refers to.
const MARKERS: [&str; 2] = ["Ltmp", "Lfunc_"];

pub fn functions(assembly: &str) -> Vec<Listing> {
    let (mut functions, mut open, mut origins) = (Vec::new(), None::<Listing>, Vec::new());
    // Each target has its own sign for a comment.
    let mut comment = "#";
    for raw in assembly.lines() {
        if raw.starts_with("\t.file") {
            // A file's name may look like any of what follows.
            continue;
        }
        if let Some((before, name)) = raw.split_once(BEGIN).filter(|_| open.is_none()) {
            comment = before.split_whitespace().last().unwrap_or(comment);
            open = Some(Listing { name: name.to_owned(), lines: Vec::new() });
            origins.clear();
        } else if let Some(location) = raw.trim_start().strip_prefix(".loc\t") {
            origins = source_lines(location);
        } else if raw.ends_with(END) {
            functions.extend(open.take());
        } else if let Some(function) = &mut open {
            function.lines.extend(line(raw, comment, &origins));
        }
    }
    functions
}

/// Reads `1 9 12 ... # f.cm:9:12 @[ f.cm:35:21 ]`, where the brackets hold the calls inlined through.
fn source_lines(location: &str) -> Vec<u32> {
    let callers = location.split(" @[ ").skip(1).map(|call| call.rsplit(':').nth(1));
    let numbers = [location.split_whitespace().nth(1)].into_iter().chain(callers);
    numbers.filter_map(|number| number?.parse().ok()).filter(|&line| line != 0).collect()
}

fn line(raw: &str, comment: &str, origins: &[u32]) -> Option<Line> {
    let separator = format!(" {comment} ");
    let (code, remark) = raw.split_once(&separator).unwrap_or((raw, ""));
    let mut words = code.split_whitespace();
    let first = words.next()?;
    if !raw.starts_with(char::is_whitespace) {
        let is_marker = MARKERS.iter().any(|marker| first.trim_start_matches('.').starts_with(marker));
        let block = if remark.starts_with('%') { format!("{separator}{remark}") } else { String::new() };
        return (!is_marker).then(|| Line { text: format!("{}{block}", code.trim_end()), ..Line::default() });
    }
    let is_code = !first.starts_with('.') && !first.starts_with(comment);
    (is_code || DATA.contains(&first)).then(|| Line {
        text: format!("  {first:7} {}", words.collect::<Vec<_>>().join(" ")).trim_end().to_owned(),
        origins: origins.to_vec(),
        ..Line::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_immediate_is_no_comment_where_comments_start_otherwise() {
        let assembly = "\t.p2align\t2    // -- Begin function f\nf:    // @f\n.Lfunc_begin0:\n\t.cfi_startproc\n\
            .LBB0_1:    // %while.body\n\t.loc\t1 9 12    // a:b.cm:9:12 @[ a:b.cm:35:21 ]\n\
            \tadd\tw0, w0, #1    // =1\n        // -- End function\n\t.word\t7\n";
        let [function] = &functions(assembly)[..] else { panic!("one function") };
        assert_eq!(function.texts(), ["f:", ".LBB0_1: // %while.body", "  add     w0, w0, #1"]);
        assert_eq!(function.lines[2].origins, [9, 35]);
    }
}
