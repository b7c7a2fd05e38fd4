//! Reads LLVM's printed IR into functions and blocks, without the metadata but with what it says of lines.

use std::collections::HashMap;

use serde::Serialize;

/// Ends the symbol of a function that is called like one of the toolchain's.
pub const RENAMED: &str = ".user";

/// A function's text, as IR or as assembly.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub name: String,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Line {
    pub text: String,
    /// Its source line, then those of the calls that it was inlined through.
    pub origins: Vec<u32>,
    /// Which of a branch's two targets is marked as seldom taken.
    #[serde(skip)]
    pub rare_target: Option<usize>,
    /// How often an instruction ran, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u64>,
}

#[cfg(test)]
impl Listing {
    pub fn texts(&self) -> Vec<&str> {
        self.lines.iter().map(|line| line.text.as_str()).collect()
    }
}

impl Line {
    /// What an IR instruction does, such as `load`. `None` for any other line.
    pub fn opcode(&self) -> Option<&str> {
        let instruction = self.text.strip_prefix("  ").filter(|rest| !rest.starts_with([' ', ']', ';']))?;
        let operation = match instruction.strip_prefix('%') {
            Some(named) => split_name(named).1.strip_prefix(" = ")?,
            None => instruction,
        };
        operation.split(' ').find(|word| !word.ends_with("tail"))
    }

    /// The name of the IR block that starts here.
    pub fn label(&self) -> Option<&str> {
        let (name, rest) = split_name(&self.text);
        (!name.is_empty() && rest == ":").then_some(name)
    }
}

/// Splits off the name, bare or in quotes, that `text` starts with.
pub fn split_name(text: &str) -> (&str, &str) {
    if let Some(parts) = text.strip_prefix('"').and_then(|quoted| quoted.split_once('"')) {
        return parts;
    }
    text.split_at(
        text.find(|c: char| !c.is_ascii_alphanumeric() && !"._$-".contains(c)).unwrap_or(text.len()),
    )
}

/// The source function that a symbol stands for. Copies and renamings add a suffix after a dot.
pub fn source_name(symbol: &str) -> &str {
    symbol.split('.').next().unwrap_or(symbol)
}

/// The functions that a module, or a part of one, defines.
pub fn functions(ir: &str) -> Vec<Listing> {
    let metadata = Metadata::of(ir);
    let (mut functions, mut open, mut previous) = (Vec::new(), None::<Listing>, "");
    for raw in ir.lines() {
        if raw.starts_with("define ") {
            let name = split_name(raw.split_once('@').unwrap_or_default().1).0.to_owned();
            let attributes = previous.starts_with("; Function Attrs:").then(|| metadata.line(previous));
            open = Some(Listing { name, lines: attributes.into_iter().collect() });
        }
        if let Some(function) =
            open.as_mut().filter(|_| !raw.is_empty() && !raw.trim_start().starts_with("#dbg_"))
        {
            function.lines.push(metadata.line(raw));
        }
        if raw == "}" {
            functions.extend(open.take());
        }
        previous = raw;
    }
    functions
}

/// The definitions of a module's global variables.
pub fn globals(ir: &str) -> Vec<String> {
    ir.lines().filter(|line| line.starts_with('@')).map(|line| without_attachments(line).to_owned()).collect()
}

/// Drops `, !name !7` and `#2` from a line's end. They refer to parts of the module that are not shown.
pub fn without_attachments(mut text: &str) -> &str {
    while let Some((rest, last)) = text.rsplit_once(' ').filter(|(_, last)| is_reference(last)) {
        text = match rest.rsplit_once(" !") {
            Some((before, _)) if last.starts_with('!') => before.trim_end_matches(','),
            _ => rest,
        };
    }
    text
}

fn is_reference(word: &str) -> bool {
    word.strip_prefix(['!', '#']).is_some_and(|number| number.parse::<u32>().is_ok())
}

fn number_after(text: &str, marker: &str) -> Option<u32> {
    text.split_once(marker)?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// Reads `!{!"branch_weights", i32 127, i32 1}`.
fn rare_target(node: &str) -> Option<usize> {
    const ODDS: u64 = 16;
    let weights = node.split_once("\"branch_weights\"")?.1.trim_end_matches('}').split(", i32 ").skip(1);
    let weights: Vec<u64> =
        weights.map(|weight| weight.parse::<u32>().ok().map(u64::from)).collect::<Option<_>>()?;
    let [first, second] = weights[..] else { return None };
    [first * ODDS < second, second * ODDS < first].iter().position(|&is_rare| is_rare)
}

/// The metadata that says something of a line, by its number.
#[derive(Default)]
struct Metadata {
    /// A line, and the location that it was inlined at.
    locations: HashMap<u32, (u32, Option<u32>)>,
    rare_targets: HashMap<u32, usize>,
}

impl Metadata {
    fn of(ir: &str) -> Self {
        let mut metadata = Self::default();
        for line in ir.lines().filter(|line| line.starts_with('!')) {
            let Some(id) = number_after(line, "!") else { continue };
            if let Some(number) = number_after(line, "!DILocation(line: ") {
                metadata.locations.insert(id, (number, number_after(line, "inlinedAt: !")));
            } else if let Some(target) = rare_target(line) {
                metadata.rare_targets.insert(id, target);
            }
        }
        metadata
    }

    fn line(&self, raw: &str) -> Line {
        let first = number_after(raw, "!dbg !").and_then(|id| self.locations.get(&id));
        let chain = std::iter::successors(first, |(_, caller)| self.locations.get(caller.as_ref()?));
        // The bound is for edited IR, whose chain could be a circle.
        let origins =
            chain.take(self.locations.len()).map(|&(line, _)| line).filter(|&line| line != 0).collect();
        let rare_target = number_after(raw, "!prof !").and_then(|id| self.rare_targets.get(&id).copied());
        let text = match raw.strip_suffix(" {") {
            Some(header) => format!("{} {{", without_attachments(header)),
            None if raw.starts_with([' ', ';']) => without_attachments(raw).to_owned(),
            None => raw.rsplit_once("; ").map_or(raw, |(label, _predecessors)| label.trim_end()).to_owned(),
        };
        Line { text, origins, rare_target, count: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MODULE: &str = r#"@g = global i32 0, align 4, !dbg !0

; Function Attrs: nounwind
define internal i32 @"odd name"(i32 %x) #0 !dbg !5 {
entry:
    #dbg_value(i32 %x, !1, !DIExpression(), !7)
  %"a = b" = tail call i32 @f(i32 %x) #3, !dbg !7, !prof !2
  switch i32 %x, label %done [
    i32 1, label %done
  ], !dbg !8

done:                                             ; preds = %entry, %entry
  ret i32 0, !dbg !9
}

!7 = !DILocation(line: 3, column: 1, scope: !5, inlinedAt: !8)
!8 = distinct !DILocation(line: 20, column: 1, scope: !5)
!9 = !DILocation(line: 0, scope: !5)
"#;

    #[test]
    fn metadata_is_hidden_and_its_lines_are_kept() {
        let [function] = &functions(MODULE)[..] else { panic!("one function") };
        assert_eq!(function.name, "odd name");
        assert_eq!(function.texts()[1], r#"define internal i32 @"odd name"(i32 %x) {"#);
        assert_eq!(function.texts()[3], r#"  %"a = b" = tail call i32 @f(i32 %x)"#);
        assert_eq!(function.lines[3].origins, [3, 20]);
        assert!(function.lines[8].origins.is_empty());
        assert_eq!(globals(MODULE), ["@g = global i32 0, align 4"]);
    }

    #[test]
    fn instructions_and_labels_are_told_from_other_lines() {
        let lines = &functions(MODULE)[0].lines;
        assert_eq!(lines.iter().filter_map(Line::opcode).collect::<Vec<_>>(), ["call", "switch", "ret"]);
        assert_eq!(lines.iter().filter_map(Line::label).collect::<Vec<_>>(), ["entry", "done"]);
    }
}
