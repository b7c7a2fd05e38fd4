//! Finds recursion without a base case.
//!
//! All the functions on a cycle of calls start as suspects. One is cleared if some path through it avoids
//! every call of a suspect: it returns, ends the program or loops for ever. Those that are left never return.

use std::collections::BTreeSet;

use super::call_graph::CallGraph;
use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::sema::constant;
use crate::source::Span;
use crate::typed::{Block, Expr, ExprKind, Logical, Program, Stmt, StmtKind, holds};

/// A warning marks at most so many calls.
const MOST_MARKED: usize = 4;

/// Warns of each such recursion, and sets `recurses_forever` on its functions.
pub fn mark_endless_recursion(program: &mut Program, sink: &mut Sink) {
    let graph = CallGraph::of(program);
    let has_exit =
        |&index: &usize| holds(&program.functions[index].body, &mut |kind| matches!(kind, StmtKind::Exit));
    let may_exit = graph.leading_to((0..program.functions.len()).filter(has_exit).collect());
    for group in graph.recursions() {
        let endless = endless_functions(program, &graph, &may_exit, group);
        if let Some(warning) = warning(program, &endless, &may_exit) {
            sink.push(warning);
        }
        endless.iter().for_each(|&index| program.functions[index].recurses_forever = true);
    }
}

fn endless_functions(
    program: &Program,
    graph: &CallGraph,
    may_exit: &[bool],
    group: Vec<usize>,
) -> BTreeSet<usize> {
    let mut suspects = BTreeSet::from_iter(group);
    let mut pending = suspects.clone();
    while !pending.is_empty() {
        for index in std::mem::take(&mut pending) {
            if suspects.contains(&index)
                && unavoidable_calls(&program.functions[index].body, &suspects, may_exit).is_none()
            {
                suspects.remove(&index);
                pending.extend(graph.callers(index).filter(|caller| suspects.contains(caller)));
            }
        }
    }
    suspects
}

fn warning(program: &Program, endless: &BTreeSet<usize>, may_exit: &[bool]) -> Option<Diagnostic> {
    let functions: Vec<_> = endless.iter().map(|&index| &program.functions[index]).collect();
    let message = match functions[..] {
        [] => return None,
        [only] => format!("`{}` calls itself on every path", only.name),
        [first, second] => format!("`{}` and `{}` call each other on every path", first.name, second.name),
        [first, second, third] => {
            format!("`{}`, `{}` and `{}` call one another on every path", first.name, second.name, third.name)
        }
        [first, ..] => format!(
            "`{}` and {} other functions call one another on every path",
            first.name,
            functions.len() - 1
        ),
    };
    let warning = Diagnostic::new(Code::EndlessRecursion, functions[0].span, message)
        .label("once it is called, the recursion goes on until the stack overflows")
        .help("add a base case: an `if` that returns before the call");
    let calls = functions
        .iter()
        .filter_map(|function| unavoidable_calls(&function.body, endless, may_exit))
        .flatten();
    Some(calls.take(MOST_MARKED).fold(warning, |warning, call| warning.also(call, "recursive call")))
}

/// The calls of suspects, one of which every path through a body runs into; none if some path does not.
fn unavoidable_calls(body: &Block, suspects: &BTreeSet<usize>, may_exit: &[bool]) -> Option<Vec<Span>> {
    let mut search =
        Search { suspects, may_exit, calls: Vec::new(), escapes: false, breaks: false, continues: false };
    let reaches_end = search.block(body);
    (!reaches_end && !search.escapes).then_some(search.calls)
}

/// Follows the paths through a function. Each method says whether any path gets past the code.
struct Search<'a> {
    suspects: &'a BTreeSet<usize>,
    may_exit: &'a [bool],
    /// The calls at which paths have stopped.
    calls: Vec<Span>,
    escapes: bool,
    /// Whether a path has left the innermost loop by `break`.
    breaks: bool,
    continues: bool,
}

impl Search<'_> {
    fn block(&mut self, block: &Block) -> bool {
        block.iter().all(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Stmt) -> bool {
        match &statement.kind {
            StmtKind::Declare { sizes, .. } => sizes.iter().all(|size| self.expression(size)),
            StmtKind::Eval(value) => self.expression(value),
            StmtKind::Block(block) => self.block(block),
            StmtKind::If { arms, otherwise } => {
                let mut gets_past = false;
                for arm in arms {
                    if !self.expression(&arm.condition) {
                        return gets_past;
                    }
                    match constant::holds(&arm.condition) {
                        Some(true) => return self.block(&arm.body) || gets_past,
                        Some(false) => {}
                        None => gets_past |= self.block(&arm.body),
                    }
                }
                self.block(otherwise) || gets_past
            }
            StmtKind::Loop(parts) => {
                let holds = constant::holds(&parts.condition);
                if !self.expression(&parts.condition) || holds == Some(false) {
                    return holds.is_some();
                }
                let outer = [&mut self.breaks, &mut self.continues].map(std::mem::take);
                let repeats = (self.block(&parts.body) || self.continues) && self.block(&parts.step);
                let can_end = self.breaks || holds.is_none();
                [self.breaks, self.continues] = outer;
                self.escapes |= repeats && !can_end;
                can_end
            }
            StmtKind::Break => {
                self.breaks = true;
                false
            }
            StmtKind::Return(Some(value)) if !self.expression(value) => false,
            StmtKind::Continue => {
                self.continues = true;
                false
            }
            StmtKind::Return(_) | StmtKind::Exit => {
                self.escapes = true;
                false
            }
        }
    }

    fn expression(&mut self, expr: &Expr) -> bool {
        let mut gets_past = true;
        match &expr.kind {
            ExprKind::Logical(operator, left, right) => {
                let needs_right = || constant::holds(left) == Some(*operator == Logical::And);
                return self.expression(left) && (self.expression(right) || !needs_right());
            }
            ExprKind::Conditional(condition, first, second) => {
                return self.expression(condition) && (self.expression(first) | self.expression(second));
            }
            _ => expr.operands(&mut |operand| gets_past = gets_past && self.expression(operand)),
        }
        match expr.kind {
            ExprKind::Call(callee, _) if gets_past && self.suspects.contains(&callee.0) => {
                self.calls.push(expr.span);
                return false;
            }
            ExprKind::Call(callee, _) => self.escapes |= gets_past && self.may_exit[callee.0],
            _ => {}
        }
        gets_past
    }
}
