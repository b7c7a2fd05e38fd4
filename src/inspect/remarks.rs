//! What was inlined, vectorised and hoisted, and what was not: ours and LLVM's, in plain words, each once.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::ir::{self, source_name};
use crate::backend;
use crate::driver::Account;
use crate::optimize::Transformation;
use crate::source::{Position, SourceFile};

pub const INLINE: &str = "inline";
pub const VECTORIZE: &str = "loop-vectorize";
const HOIST: &str = "licm";
const LOOP_KEYWORDS: [&str; 3] = ["while", "for", "repeat"];

/// Ends LLVM's remark on a loop that we told it to leave: a fallback, of no interest to the user.
const SPARE_COPY: &str = " disabled";

/// A phrase of LLVM's reason for leaving a loop scalar, and ours. The first that is found counts.
const OBSTACLES: [(&str, &str); 16] = [
    ("call instruction", "it calls a function, or reads or prints"),
    ("early exit", "it can stop early, at a check or a return"),
    ("uncountable", "its number of rounds is not known when it starts"),
    ("number of loop iterations", "its number of rounds is not known when it starts"),
    ("induction variable", "it has no counter that moves in equal steps"),
    ("reorder floating-point", "adding floats in another order would change the result"),
    (
        "identified as reduction",
        "a value is carried from round to round, and is no simple sum, minimum or maximum",
    ),
    ("used outside the loop", "a value from its last round is needed afterwards"),
    ("unsafe dependent memory", "one round may read or overwrite what another writes"),
    ("array bounds", "its subscripts depend on data, so two rounds may touch one element"),
    ("reorder memory", "its arrays may overlap"),
    ("invariant address", "every round writes to the same place"),
    ("control flow", "its branches cannot be turned into selects"),
    ("switch", "its branches cannot be turned into selects"),
    ("-os", "the extra code is not wanted at -Os"),
    ("trip count", "it runs too few rounds"),
];

/// A phrase of LLVM's reason for leaving a call alone, and ours.
const INLINING_OBSTACLES: [(&str, &str); 4] = [
    ("recursive", "it is recursive"),
    ("too costly", "it is too large for what that would save"),
    ("alloca", "it has an array of run-time size"),
    ("increases the cost", "its caller would become too large to inline"),
];

#[derive(Clone, Debug, Serialize)]
pub struct Remark {
    pub line: u32,
    pub column: u32,
    /// LLVM's `inline`, `loop-vectorize` or `licm`, or the name of one of our transformations.
    pub pass: &'static str,
    pub done: bool,
    pub message: String,
}

impl Remark {
    fn new(at: Position, pass: &'static str, done: bool, message: String) -> Self {
        Self { line: at.line, column: at.column, pass, done, message }
    }
}

/// In the order of the source.
pub fn explain(account: &Account, source: &SourceFile) -> Vec<Remark> {
    let own = account.own_remarks.iter().map(|remark| {
        let at = source.position(remark.span.start);
        Remark::new(at, remark.transformation.name(), remark.done, remark.message.clone())
    });
    let mut llvm = translate(&account.llvm_remarks, source.name());
    let stuck = lines_with_loads_left(account, source);
    llvm.retain(|remark| remark.done || remark.pass != HOIST || stuck.contains(&remark.line));
    llvm.retain(|remark| remark.pass != VECTORIZE || starts_loop(source, remark));
    without_repeats(own.chain(llvm).collect())
}

/// Ours and LLVM's try the same loops.
pub fn is_vectorizer(pass: &str) -> bool {
    pass == VECTORIZE || pass == Transformation::VectorizeLoops.name()
}

/// LLVM also speaks of loops that it or we made, as from a recursion.
fn starts_loop(source: &SourceFile, remark: &Remark) -> bool {
    let rest = source.line(remark.line).chars().skip((remark.column as usize).saturating_sub(1));
    LOOP_KEYWORDS.contains(&rest.take_while(|letter| letter.is_alphanumeric()).collect::<String>().as_str())
}

/// LLVM complains of a load at each attempt to hoist it, though a later one may succeed. And in code that we
/// transformed, the complaint may be about a copy that is kept for rare cases.
fn lines_with_loads_left(account: &Account, source: &SourceFile) -> BTreeSet<u32> {
    let instructions = ir::functions(&account.ir).into_iter().flat_map(|function| function.lines);
    let loads = instructions.filter(|line| line.opcode() == Some("load"));
    let mut lines: BTreeSet<_> = loads.filter_map(|load| load.origins.first().copied()).collect();
    for remark in account.own_remarks.iter().filter(|remark| remark.done) {
        let [first, last] = [remark.span.start, remark.span.end].map(|offset| source.position(offset).line);
        (first..=last).for_each(|line| _ = lines.remove(&line));
    }
    lines
}

/// Inlining and versioning copy code, and each copy draws its own remarks. A success speaks for them all.
fn without_repeats(mut remarks: Vec<Remark>) -> Vec<Remark> {
    let kind = |pass| if is_vectorizer(pass) { VECTORIZE } else { pass };
    let subject = |remark: &Remark| (remark.line, remark.column, kind(remark.pass));
    let done: BTreeSet<_> = remarks.iter().filter(|remark| remark.done).map(subject).collect();
    let (mut missed, mut said) = (BTreeSet::new(), BTreeSet::new());
    remarks
        .retain(|remark| remark.done || (!done.contains(&subject(remark)) && missed.insert(subject(remark))));
    remarks.sort_by_key(|remark| (remark.line, remark.column));
    remarks.retain(|remark| said.insert((remark.line, remark.message.clone())));
    remarks
}

fn translate(messages: &[String], file: &str) -> Vec<Remark> {
    let mut remarks = Vec::new();
    // LLVM gives its reasons first, each at the instruction to blame, and then its verdict at the loop.
    let mut reasons = String::new();
    let mut hoisted: BTreeMap<u32, (Position, BTreeSet<&str>)> = BTreeMap::new();
    for message in messages.iter().filter(|message| !message.ends_with(SPARE_COPY)) {
        let (at, text) = locate(message, file);
        if backend::is_relay(text) {
            continue;
        }
        if let Some(reason) = text.strip_prefix("loop not vectorized: ") {
            reasons.extend([reason, "\n"]);
        } else if let Some((done, message)) = vectorization(text, &reasons) {
            reasons.clear();
            remarks.extend(at.map(|at| Remark::new(at, VECTORIZE, done, message)));
        } else if let Some(at) = at {
            remarks.extend(inlining(text).map(|(done, message)| Remark::new(at, INLINE, done, message)));
            remarks.extend(
                memory_motion(text).map(|(done, message)| Remark::new(at, HOIST, done, message.into())),
            );
            if let Some(work) = text.strip_prefix("hoisting ").and_then(kind_of_work) {
                hoisted.entry(at.line).or_insert((at, BTreeSet::new())).1.insert(work);
            }
        }
    }
    remarks.extend(hoisted.into_values().map(|(at, work)| {
        let work = Vec::from_iter(work).join(" and ");
        Remark::new(
            at,
            HOIST,
            true,
            format!("moved {work} out of the loop, as every round gives the same result"),
        )
    }));
    remarks
}

/// Splits `FILE:LINE:COLUMN: text`. Code that the optimiser made up has no place.
fn locate<'a>(message: &'a str, file: &str) -> (Option<Position>, &'a str) {
    let (place, text) = message.strip_prefix(file).unwrap_or(message).split_once(": ").unwrap_or_default();
    let mut numbers = place.rsplit(':').map(|number| number.parse().unwrap_or(0));
    let at = numbers.next().zip(numbers.next()).map(|(column, line)| Position { line, column });
    (at.filter(|at| at.line != 0), text)
}

fn reason<'a>(table: &[(&str, &'a str)], text: &str) -> Option<&'a str> {
    let text = text.to_lowercase();
    table.iter().find(|(phrase, _)| text.contains(phrase)).map(|&(_, plain)| plain)
}

fn vectorization(text: &str, reasons: &str) -> Option<(bool, String)> {
    if let Some(rest) = text.strip_prefix("vectorized loop (vectorization width: ") {
        let width = rest.split(',').next()?.replace("vscale x", "a multiple of");
        return Some((true, format!("vectorised this loop: each instruction handles {width} elements")));
    }
    let why = if text == "loop not vectorized" {
        reason(&OBSTACLES, reasons).or(reasons.lines().next()).unwrap_or("LLVM found no way to")
    } else if text.contains("vectorization is not beneficial") || text.starts_with("interleaved loop") {
        "vector instructions would be no faster on this CPU"
    } else if text.contains("safe to reorder") {
        reason(&OBSTACLES, text)?
    } else {
        return None;
    };
    Some((false, format!("did not vectorise this loop: {why}")))
}

fn inlining(text: &str) -> Option<(bool, String)> {
    let ["", callee, verb, caller, rest] = text.splitn(5, '\'').collect::<Vec<_>>()[..] else { return None };
    if caller == crate::codegen::ENTRY_SYMBOL || !verb.contains("inlined into") {
        return None;
    }
    // The optimiser has made this function to stay apart, and the user knows of no such call.
    if callee != source_name(callee) && text.contains("noinline") {
        return None;
    }
    let (callee, caller) = (source_name(callee), source_name(caller));
    if !verb.contains("not") {
        return Some((true, format!("inlined `{callee}` into `{caller}`")));
    }
    let why = reason(&INLINING_OBSTACLES, rest).or(rest.rsplit(": ").next())?;
    Some((false, format!("did not inline `{callee}`: {why}")))
}

fn memory_motion(text: &str) -> Option<(bool, &'static str)> {
    if text.starts_with("Moving accesses to memory location") {
        Some((true, "kept this value in a register during the loop, and stored it afterwards"))
    } else if !text.contains("load with loop-invariant address") {
        None
    } else if text.contains("conditionally") {
        Some((false, "left this load in the loop: not every round reaches it"))
    } else {
        Some((false, "left this load in the loop: a store or a call there may change the value"))
    }
}

/// `None` for conversions and the like, which have no counterpart in the source.
fn kind_of_work(opcode: &str) -> Option<&'static str> {
    match opcode {
        "load" => Some("a load"),
        "call" => Some("a call"),
        "add" | "sub" | "mul" | "shl" | "sdiv" | "udiv" | "srem" | "urem" => Some("arithmetic"),
        "fadd" | "fsub" | "fmul" | "fdiv" => Some("arithmetic"),
        _ => None,
    }
}
