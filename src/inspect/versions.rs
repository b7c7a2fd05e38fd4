//! Every version of each function that LLVM printed, from which the whole module at any time is put together again.
//!
//! LLVM can print the module after each pass, but the cost of that grows with the square of the program. The texts
//! here lack attributes and metadata, which promise things to optimisers and change nothing that a program does.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ir::{split_name, without_attachments};
use super::texts::GLOBALS;

/// Its operand is metadata. Another call that does nothing keeps the count.
const SCOPE_DECLARATION: &str = "@llvm.experimental.noalias.scope.decl(metadata !";
const NOTHING: &str = "  call void @llvm.donothing()";

#[derive(Default)]
pub struct Versions {
    now: usize,
    /// By function, each text with the time from which it holds. An empty text is a deletion.
    texts: BTreeMap<String, Vec<(usize, String)>>,
    /// Types, declarations and constants, by name. A pass over one function may add them without printing them.
    declarations: BTreeMap<String, String>,
    /// Functions that have changed unseen, with the times of their first and last such change.
    out_of_date: BTreeMap<String, Range<usize>>,
    /// Times at which some function's text is not known.
    unknown: Vec<Range<usize>>,
}

impl Versions {
    pub fn now(&self) -> usize {
        self.now
    }

    pub fn tick(&mut self) {
        self.now += 1;
    }

    pub fn record(&mut self, name: &str, lines: &[String]) {
        let runnable = lines.iter().map(|line| if line.contains(SCOPE_DECLARATION) { NOTHING } else { line });
        let text = runnable.flat_map(|line| [line, "\n"]).collect();
        let unseen = self.out_of_date.remove(name);
        let since = unseen.as_ref().map_or(self.now, |changes| changes.end);
        self.unknown.extend(unseen);
        self.texts.entry(name.to_owned()).or_default().push((since, text));
    }

    pub fn learn_declarations(&mut self, module: &str) {
        for line in module.lines() {
            let name = match line.as_bytes() {
                [b'%', ..] => line.split(" = ").next(),
                [b'@', ..] if line.contains(" constant ") => symbol(line),
                _ => symbol(line).filter(|_| line.starts_with("declare ")),
            };
            if let Some(name) = name.filter(|&name| !self.declarations.contains_key(name)) {
                self.declarations.insert(name.to_owned(), without_attachments(line).to_owned());
            }
        }
    }

    /// The parameters of these functions have just changed, so the next text of each caller holds from now.
    pub fn expect_callers_to_change(&mut self, callees: &[String]) {
        let calls: Vec<_> = callees.iter().map(|callee| format!("@{callee}(")).collect();
        for (name, versions) in self.texts.iter().filter(|(name, _)| !callees.contains(name)) {
            if versions.last().is_some_and(|(_, text)| calls.iter().any(|call| text.contains(call))) {
                self.out_of_date.entry(name.clone()).or_insert(self.now..self.now).end = self.now;
            }
        }
    }

    pub fn is_out_of_date(&self, name: &str) -> bool {
        self.out_of_date.contains_key(name)
    }

    pub fn module_at(&self, time: usize) -> Option<String> {
        if self.unknown.iter().any(|times| times.contains(&time)) {
            return None;
        }
        let text_of = |name: &str| {
            let version = self.texts.get(name).and_then(|all| all.iter().rfind(|(since, _)| *since <= time));
            version.map_or("", |(_, text)| text)
        };
        let globals: std::collections::BTreeSet<_> = text_of(GLOBALS).lines().filter_map(symbol).collect();
        let is_defined = |name: &str| globals.contains(name) || !text_of(name).is_empty();
        let missing = self.declarations.iter().filter(|(name, _)| !is_defined(name));
        let declarations = missing.flat_map(|(_, line)| [line, "\n"]);
        Some(declarations.chain(self.texts.keys().map(|name| text_of(name))).collect())
    }
}

fn symbol(line: &str) -> Option<&str> {
    Some(split_name(line.split_once('@')?.1).0)
}
