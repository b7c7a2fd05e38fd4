//! Ties code that our own optimiser inlined to the calls that it stands for.
//!
//! LLVM's inliner leaves the chain of calls on each instruction. Ours leaves the callee's lines, and a remark at the
//! call. So where one function calls another on several lines, each copy is tied to them all.

use std::collections::{BTreeSet, HashMap};

use crate::inspect::ir::{Line, source_name};
use crate::inspect::outline::Outline;
use crate::inspect::remarks::{INLINE, Remark};

struct Call<'a> {
    caller: &'a str,
    line: u32,
}

pub struct CallLines<'a> {
    outline: &'a Outline,
    /// The calls that we inlined, by callee.
    ours: HashMap<&'a str, Vec<Call<'a>>>,
    /// The functions that LLVM inlined, by the line of the call.
    llvms: HashMap<u32, Vec<&'a str>>,
    /// By callee and host.
    known: HashMap<[String; 2], BTreeSet<u32>>,
}

impl<'a> CallLines<'a> {
    pub fn new(remarks: &'a [Remark], outline: &'a Outline) -> Self {
        let mut calls = Self { outline, ours: HashMap::new(), llvms: HashMap::new(), known: HashMap::new() };
        for remark in remarks.iter().filter(|remark| remark.done && remark.pass.contains(INLINE)) {
            // A remark on inlining names the callee first.
            let Some(callee) = remark.message.split('`').nth(1).map(source_name) else { continue };
            if remark.pass == INLINE {
                calls.llvms.entry(remark.line).or_default().push(callee);
            } else if let Some(caller) = outline.function_at(remark.line) {
                calls.ours.entry(callee).or_default().push(Call { caller, line: remark.line });
            }
        }
        calls
    }

    /// `line` stands in the function `symbol`.
    pub fn add_to(&mut self, line: &mut Line, symbol: &str) {
        let mut added = BTreeSet::new();
        for (depth, &origin) in line.origins.iter().enumerate() {
            let Some(author) = self.outline.author(origin, symbol) else { continue };
            let hosts = match line.origins.get(depth + 1) {
                Some(call) => self.llvms.get(call).cloned().unwrap_or_default(),
                None => vec![source_name(symbol)],
            };
            for host in hosts.iter().filter(|_| !hosts.contains(&author)) {
                added.extend(self.between(author, host, &mut Vec::new()));
            }
        }
        added.retain(|call| !line.origins.contains(call));
        line.origins.extend(added);
    }

    /// The lines of the calls through which `callee` came into `host`.
    fn between(&mut self, callee: &'a str, host: &str, path: &mut Vec<&'a str>) -> BTreeSet<u32> {
        let key = [callee, host].map(str::to_owned);
        if let Some(lines) = self.known.get(&key) {
            return lines.clone();
        }
        let calls: Vec<_> =
            self.ours.get(callee).into_iter().flatten().map(|call| (call.caller, call.line)).collect();
        let mut lines = BTreeSet::new();
        path.push(callee);
        for (caller, line) in calls {
            let goes_on = caller != host && !path.contains(&caller);
            let outer = if goes_on { self.between(caller, host, path) } else { BTreeSet::new() };
            if caller == host || !outer.is_empty() {
                lines.extend(outer.into_iter().chain([line]));
            }
        }
        path.pop();
        self.known.insert(key, lines.clone());
        lines
    }
}
