//! Edits inside a statement.

use super::outline::{Edit, Outline, Span};

const OPERATORS: [&str; 16] =
    ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "and", "or", "="];
const TYPES: [&str; 6] = ["void", "int", "uint", "float", "char", "bool"];
const NUMBERS: [&str; 3] = ["0", "1", "2"];

fn is_declared_at(outline: &Outline, at: usize) -> bool {
    outline.is_name(at) && TYPES.contains(&outline.word(at.wrapping_sub(1)))
}

pub fn simplify(outline: &Outline) -> Vec<Edit> {
    let mut edits = vec![];
    for at in 0..outline.tokens.len() {
        match outline.word(at) {
            "=" | "return" => {
                let ends = |&next: &usize| matches!(outline.word(next), ";" | "," | ")");
                let end = outline.outermost(at + 1..outline.tokens.len()).find(ends);
                edits.extend(end.into_iter().flat_map(|end| simplify_whole(outline, at + 1..end)));
                edits.extend(end.map(|end| outline.remove(at..end)));
            }
            "(" | "[" => {
                let items = outline.items(outline.inside(at));
                edits.extend(items.into_iter().flat_map(|item| simplify_whole(outline, item)));
            }
            "{" if matches!(outline.word(at.wrapping_sub(1)), "=" | "," | "{") => {
                edits.extend(drop_items(outline, outline.inside(at)))
            }
            "-" | "+" | "!" | "not" | "const" => edits.push(outline.remove(at..at + 1)),
            _ if is_declared_at(outline, at) && outline.word(at + 1) != "(" => {
                let end = outline
                    .outermost(at..outline.tokens.len())
                    .find(|&next| matches!(outline.word(next), ";" | ")"));
                edits.extend(end.into_iter().flat_map(|end| drop_items(outline, at..end)));
            }
            _ => {}
        }
        if let Some(operand) = outline.operand(at).filter(|_| !is_declared_at(outline, at)) {
            edits.extend(simplify_operand(outline, operand));
        }
    }
    edits
}

fn drop_items(outline: &Outline, list: Span) -> Vec<Edit> {
    let items = outline.items(list);
    (0..items.len()).rev().map(|index| outline.remove_item(&items, index)).collect()
}

/// A number for a whole expression, or one side of any of its operators.
fn simplify_whole(outline: &Outline, whole: Span) -> Vec<Edit> {
    let mut edits = Vec::from(NUMBERS.map(|number| outline.replace(whole.clone(), number)));
    for operator in outline.outermost(whole.clone()).filter(|&at| OPERATORS.contains(&outline.word(at))) {
        edits.extend([outline.remove(operator..whole.end), outline.remove(whole.start..operator + 1)]);
    }
    edits
}

fn simplify_operand(outline: &Outline, operand: Span) -> Vec<Edit> {
    let mut edits = vec![];
    if OPERATORS.contains(&outline.word(operand.end)) {
        edits.push(outline.remove(operand.start..operand.end + 1));
    }
    if OPERATORS.contains(&outline.word(operand.start.wrapping_sub(1))) {
        edits.push(outline.remove(operand.start - 1..operand.end));
    }
    edits.extend(NUMBERS.map(|number| outline.replace(operand.clone(), number)));
    for bracket in outline.outermost(operand.clone()).filter(|&at| matches!(outline.word(at), "(" | "[")) {
        let items = outline.items(outline.inside(bracket));
        edits.extend(items.into_iter().map(|item| outline.replace(operand.clone(), outline.text(item))));
    }
    edits
}

/// Removes a variable's declaration, and uses another variable or a number in its place.
pub fn merge_names(outline: &Outline) -> Vec<Edit> {
    let variables =
        (0..outline.tokens.len()).filter(|&at| is_declared_at(outline, at) && outline.word(at + 1) != "(");
    let mut names: Vec<_> = variables.map(|at| outline.word(at)).collect();
    names.sort_unstable();
    names.dedup();
    let mut edits = vec![];
    for list in &outline.lists {
        for declaration in list
            .iter()
            .filter(|span| is_declared_at(outline, span.start + 1) && outline.word(span.end - 1) == ";")
        {
            let old = outline.word(declaration.start + 1);
            let uses: Vec<_> =
                (declaration.end..list[list.len() - 1].end).filter(|&at| outline.word(at) == old).collect();
            for new in NUMBERS.iter().chain(&names) {
                let renamed = uses.iter().flat_map(|&at| outline.replace(at..at + 1, new));
                edits.push(renamed.chain(outline.remove(declaration.clone())).collect());
            }
        }
    }
    edits
}
