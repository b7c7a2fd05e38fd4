//! Edits of whole statements. Later ones are tried first, since nothing depends on them.

use super::outline::{Edit, Outline, Span};

pub fn drop_comments(outline: &Outline) -> Vec<Edit> {
    let each: Edit = outline.comments.iter().map(|comment| (comment.bytes.clone(), String::new())).collect();
    [each.clone()].into_iter().chain(each.into_iter().map(|one| vec![one])).collect()
}

/// Removes half of a block, then each quarter, and so on down to pairs and single statements.
pub fn drop_runs(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    let Some((file, blocks)) = outline.lists.split_last() else { return edits };
    for list in blocks.iter().rev().chain([file]) {
        let mut length = list.len();
        while length > 0 {
            edits
                .extend(list.rchunks(length).map(|run| outline.remove(run[0].start..run[run.len() - 1].end)));
            length /= 2;
        }
    }
    edits
}

/// Puts what a statement controls or holds in its place, or drops its `else`.
pub fn unwrap(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    for statement in outline.statements.iter().rev() {
        let whole = statement.span.clone();
        match (outline.word(whole.start), &statement.parts[..]) {
            ("{", _) => edits.push(outline.replace(whole.clone(), outline.text(outline.inside(whole.start)))),
            ("if" | "while" | "for", parts) => {
                for part in parts {
                    if outline.word(part.start) == "{" {
                        edits.push(outline.replace(whole.clone(), outline.text(outline.inside(part.start))));
                    }
                    edits.push(outline.replace(whole.clone(), outline.text(part.clone())));
                }
                if let [then, otherwise] = parts {
                    edits.push(outline.remove(then.end..otherwise.end));
                }
            }
            _ => {}
        }
    }
    edits
}

/// The position of the `=` in an assignment or a declaration.
fn equals_sign(outline: &Outline, statement: &Span) -> Option<usize> {
    let is_simple = outline.word(statement.end - 1) == ";"
        && !matches!(outline.word(statement.start), "if" | "while" | "for");
    outline.outermost(statement.clone()).find(|&at| is_simple && outline.word(at) == "=")
}

/// Prints a value where it is computed, so that whatever carried it to the output can go.
pub fn print_early(outline: &Outline) -> Vec<Edit> {
    let print = |statement: &Span| {
        let value = match outline.word(statement.start) {
            "if" | "while" => outline.inside(statement.start + 1),
            _ => equals_sign(outline, statement)? + 1..statement.end - 1,
        };
        Some(outline.replace(statement.clone(), &format!("{}({});", outline.printer, outline.text(value))))
    };
    outline.statements.iter().rev().filter_map(|statement| print(&statement.span)).collect()
}

/// Writes the value of `x = value;` for later uses of `x`, and removes the assignment if it can.
pub fn substitute(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    for list in outline.lists.iter().rev() {
        for statement in list.iter().rev() {
            let Some(sign) = equals_sign(outline, statement).filter(|&sign| sign > statement.start) else {
                continue;
            };
            let target =
                (statement.start..sign).find(|&at| outline.is_name(at)).unwrap_or(statement.start)..sign;
            let value = sign + 1..statement.end - 1;
            let text = outline.text(value.clone());
            let text = if outline.operand(value.start) == Some(value) {
                text.to_owned()
            } else {
                format!("({text})")
            };
            let later = (statement.end..list[list.len() - 1].end).filter_map(|at| outline.operand(at));
            let uses: Vec<_> = later
                .filter(|operand| outline.text(operand.clone()) == outline.text(target.clone()))
                .filter(|operand| outline.word(operand.end) != "=")
                .map(|operand| outline.replace(operand, &text))
                .collect();
            edits.push([outline.remove(statement.clone()), uses.concat()].concat());
            edits.extend(
                uses.iter().take(1).map(|first| [&outline.remove(statement.clone())[..], first].concat()),
            );
            edits.extend(uses);
        }
    }
    edits
}
