//! One printing of IR in LLVM's trace, cut down to what its pass worked on.
//!
//! LLVM 19 can print the function around a loop only by printing the whole module, and then does so for every pass.
//! Cut down, its trace reads as that of later versions does.

use super::texts::{Texts, ir_texts};

pub struct Dump {
    pub texts: Texts,
    /// Whether a function that is not among the texts is gone.
    pub is_module: bool,
}

impl Dump {
    /// `heading` is like `Dump After SROAPass on main ***`.
    pub fn read(heading: &str, text: &str) -> Self {
        let is_module = holds_module(text);
        let mut texts = ir_texts(text, is_module);
        let named = named_functions(heading);
        let is_printed = |name: &&str| texts.iter().any(|(printed, _)| printed == name);
        // A heading abbreviates a long list, and does not quote an odd name.
        if !is_module || named.is_empty() || !named.iter().all(is_printed) {
            return Self { texts, is_module };
        }
        texts.retain(|(name, _)| named.contains(&name.as_str()));
        Self { texts, is_module: false }
    }
}

pub fn holds_module(text: &str) -> bool {
    text.contains("; ModuleID = ")
}

/// Empty for a pass over the whole module.
fn named_functions(heading: &str) -> Vec<&str> {
    let unit = heading.strip_suffix(" ***").and_then(|rest| rest.split_once(" on ")).map(|(_, unit)| unit);
    let Some(unit) = unit.filter(|&unit| unit != "[module]") else { return Vec::new() };
    match unit.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(calling_each_other) => calling_each_other.split(", ").collect(),
        None => vec![unit.split_once(" in function ").map_or(unit, |(_loop, function)| function)],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_module_is_cut_down_only_to_functions_that_it_has() {
        let module = "; ModuleID = 'm'\ndefine void @f() {\n}\ndefine void @g() {\n}\n";
        let kept = |unit| {
            let dump = Dump::read(&format!("Dump After SomePass on {unit} ***"), module);
            (dump.is_module, dump.texts.into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(" "))
        };
        assert_eq!(kept("g"), (false, "g".into()));
        assert_eq!(kept("loop %while.cond in function f"), (false, "f".into()));
        assert_eq!(kept("(g, f)"), (false, "f g".into()));
        for whole in ["[module]", "(f, ..., g)"] {
            assert_eq!(kept(whole), (true, "(globals) f g".into()));
        }
    }
}
