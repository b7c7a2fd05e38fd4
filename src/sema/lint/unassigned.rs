//! Finds a local that is read before anything can have been assigned to it.
//!
//! The walk follows the order of evaluation. A read with no assignment before it is a suspect. Under a
//! condition inside a loop it may be meant for a later round, so an assignment further down that loop
//! clears it, unless the assignment itself needs the old value.

use crate::diagnostic::{Code, Diagnostic, Sink};
use crate::source::Span;
use crate::typed::{Block, Expr, ExprKind, Place, Program, StmtKind, Storage};

#[derive(Clone, Copy)]
enum State {
    Untouched,
    /// Read here first. An assignment within the loop of this number would excuse that.
    Suspect(Span, Option<usize>),
    Cleared,
}

struct Walk {
    states: Vec<State>,
    loops_seen: usize,
    /// The number of the outermost loop around this point.
    current_loop: Option<usize>,
    /// Whether this point may be skipped in a round of that loop.
    is_guarded: bool,
}

pub fn check(program: &Program, sink: &mut Sink) {
    let initial = |variable: &crate::typed::Variable| {
        if variable.storage == Storage::Local && !variable.is_array() {
            State::Untouched
        } else {
            State::Cleared
        }
    };
    let mut walk = Walk {
        states: program.variables.iter().map(initial).collect(),
        loops_seen: 0,
        current_loop: None,
        is_guarded: false,
    };
    program.functions.iter().for_each(|function| walk.block(&function.body));
    for (variable, state) in program.variables.iter().zip(walk.states) {
        if let State::Suspect(read, _) = state {
            let message = format!("`{}` is read before it is given a value", variable.name);
            let warning = Diagnostic::new(Code::ReadBeforeAssignment, read, message)
                .also(variable.span, "it is declared here")
                .note("it starts at zero with this compiler, but could hold anything with another")
                .help("assign to it first");
            sink.push(warning);
        }
    }
}

impl Walk {
    fn block(&mut self, block: &Block) {
        for statement in block {
            match &statement.kind {
                StmtKind::Declare { sizes, .. } => sizes.iter().for_each(|size| self.expression(size)),
                StmtKind::Eval(value) | StmtKind::Return(Some(value)) => self.expression(value),
                StmtKind::Block(inner) => self.block(inner),
                StmtKind::If { arms, otherwise } => {
                    self.expression(&arms[0].condition);
                    let mut skips_rest = false;
                    self.guarded(|walk| {
                        for (index, arm) in arms.iter().enumerate() {
                            if index > 0 {
                                walk.expression(&arm.condition);
                            }
                            walk.block(&arm.body);
                            skips_rest |=
                                arm.body.last().is_some_and(|last| matches!(last.kind, StmtKind::Continue));
                        }
                        walk.block(otherwise);
                    });
                    self.is_guarded |= skips_rest;
                }
                StmtKind::Loop(parts) => {
                    let outer = (self.current_loop, self.is_guarded);
                    self.loops_seen += 1;
                    self.current_loop.get_or_insert(self.loops_seen);
                    self.expression(&parts.condition);
                    // An inner loop may have no rounds the first time.
                    self.is_guarded |= outer.0.is_some();
                    self.block(&parts.body);
                    self.block(&parts.step);
                    (self.current_loop, self.is_guarded) = outer;
                }
                StmtKind::Return(None) | StmtKind::Break | StmtKind::Continue | StmtKind::Exit => {}
            }
        }
    }

    fn guarded(&mut self, walk: impl FnOnce(&mut Walk)) {
        let outer = std::mem::replace(&mut self.is_guarded, self.current_loop.is_some());
        walk(self);
        self.is_guarded = outer;
    }

    fn subscripts(&mut self, place: &Place) {
        place.subscripts.iter().for_each(|subscript| self.expression(&subscript.index));
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Load(place) => {
                self.subscripts(place);
                if let state @ State::Untouched = &mut self.states[place.variable.0] {
                    *state = State::Suspect(place.span, self.current_loop.filter(|_| self.is_guarded));
                }
            }
            ExprKind::Assign(place, value) => {
                self.subscripts(place);
                self.expression(value);
                let state = &mut self.states[place.variable.0];
                *state = match *state {
                    State::Suspect(read, _) if read.start > place.span.start => State::Suspect(read, None),
                    State::Suspect(_, excuse) if excuse.is_none() || excuse != self.current_loop => *state,
                    _ => State::Cleared,
                };
            }
            ExprKind::Logical(_, left, right) => {
                self.expression(left);
                self.guarded(|walk| walk.expression(right));
            }
            ExprKind::Conditional(condition, first, second) => {
                self.expression(condition);
                self.guarded(|walk| [first, second].into_iter().for_each(|arm| walk.expression(arm)));
            }
            _ => expr.operands(&mut |operand| self.expression(operand)),
        }
    }
}
