//! Expands the choices in a kernel's text.
//!
//! - `${a|b|c}` is one of its parts and `${3..9}` a number; they nest.
//! - A line `let NAME = text` expands the text once, and every `$NAME` repeats the result.
//! - A line `any NAME = text` makes every `$NAME` expand the text afresh.
//! - A line that starts with `#` is a comment.

use std::collections::HashMap;

use crate::random::Random;

#[derive(Default)]
pub struct Template {
    definitions: HashMap<String, String>,
}

impl Template {
    pub fn define(&mut self, name: &str, text: &str) {
        self.definitions.insert(name.to_owned(), text.to_owned());
    }

    /// Definitions stay in force for later files.
    pub fn expand_file(&mut self, file: &str, random: &mut Random) -> String {
        let mut code = String::new();
        for line in file.lines().filter(|line| !line.starts_with('#')) {
            let definition =
                |keyword| line.strip_prefix(keyword).and_then(|rest: &str| rest.split_once(" = "));
            if let Some((name, text)) = definition("let ") {
                self.define(name, &self.expand(text, random));
            } else if let Some((name, text)) = definition("any ") {
                self.define(name, text);
            } else {
                code += line;
                code += "\n";
            }
        }
        self.expand(&code, random)
    }

    fn expand(&self, mut text: &str, random: &mut Random) -> String {
        let mut expanded = String::new();
        while let Some((plain, rest)) = text.split_once('$') {
            expanded += plain;
            let inner = if let Some(choice) = rest.strip_prefix('{') {
                let parts;
                (parts, text) = split_choice(choice);
                random.pick(&parts)
            } else {
                let name;
                (name, text) =
                    rest.split_at(rest.find(|c: char| !c.is_ascii_uppercase()).unwrap_or(rest.len()));
                self.definitions.get(name).unwrap_or_else(|| panic!("${name} is not defined"))
            };
            let inner = self.expand(inner, random);
            expanded += &range(&inner).map_or(inner, |(low, high)| random.between(low, high).to_string());
        }
        expanded + text
    }
}

fn range(text: &str) -> Option<(i32, i32)> {
    let (low, high) = text.split_once("..")?;
    Some((low.parse().ok()?, high.parse().ok()?))
}

/// Splits `a|b}rest` into its parts and the rest.
fn split_choice(text: &str) -> (Vec<&str>, &str) {
    let (mut parts, mut start, mut depth) = (vec![], 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '{' => depth += 1,
            '}' if depth > 0 => depth -= 1,
            '|' | '}' if depth == 0 => {
                parts.push(&text[start..at]);
                start = at + 1;
                if character == '}' {
                    return (parts, &text[start..]);
                }
            }
            _ => {}
        }
    }
    panic!("a choice is not closed: {text}")
}
