//! Runs one function's statements on ranges.

use super::solver::{LoopSummary, Solver, State, constant};
use super::{Range, Site, Value};
use crate::typed::*;

pub struct Visit<'s, 'a> {
    pub solver: &'s mut Solver<'a>,
    pub function: FunctionId,
    /// For the innermost loop.
    jumps: Jumps,
    returned: Option<(State, Value)>,
}

#[derive(Default)]
struct Jumps {
    broken: Option<State>,
    continued: Option<State>,
}

/// What holds after either of two paths; `None` is a path that does not arrive.
pub fn join(first: Option<State>, second: Option<State>) -> Option<State> {
    first.into_iter().chain(second).reduce(|first, second| first.union(&second, &Value::join))
}

impl<'s, 'a> Visit<'s, 'a> {
    /// The state and the result with which the function returns, if it can.
    pub fn function(
        solver: &'s mut Solver<'a>,
        function: FunctionId,
        entry: State,
    ) -> Option<(State, Value)> {
        let definition = &solver.program.functions[function.0];
        let mut visit = Visit { solver, function, jumps: Jumps::default(), returned: None };
        if let Some(state) = visit.block(&definition.body, entry) {
            visit.leave(state, constant(Constant::Integer(0), definition.result));
        }
        visit.returned
    }

    fn leave(&mut self, state: State, result: Value) {
        self.returned = Some(match self.returned.take() {
            Some((other, earlier)) => (other.union(&state, &Value::join), earlier.join(result)),
            None => (state, result),
        });
    }

    fn block(&mut self, block: &[Stmt], state: State) -> Option<State> {
        block.iter().try_fold(state, |state, statement| self.statement(statement, state))
    }

    fn statement(&mut self, statement: &Stmt, mut state: State) -> Option<State> {
        match &statement.kind {
            StmtKind::Declare { variable, sizes } => self.declare(*variable, sizes, &mut state)?,
            StmtKind::Eval(expr) => _ = self.evaluate(expr, &mut state)?,
            StmtKind::Block(block) => return self.block(block, state),
            StmtKind::If { arms, otherwise } => {
                let (mut after, mut untaken) = (None, Some(state));
                for arm in arms {
                    let outcomes = self.test(&arm.condition, untaken);
                    after = join(after, outcomes.yes.and_then(|state| self.block(&arm.body, state)));
                    untaken = outcomes.no;
                }
                return join(after, untaken.and_then(|state| self.block(otherwise, state)));
            }
            StmtKind::Loop(repeated) => return self.repeat(repeated, &state),
            StmtKind::Break => self.jumps.broken = join(self.jumps.broken.take(), Some(state.clone())),
            StmtKind::Continue => {
                self.jumps.continued = join(self.jumps.continued.take(), Some(state.clone()))
            }
            StmtKind::Return(value) => {
                let result = value
                    .as_ref()
                    .map_or(Some(Value::any(Type::Void)), |value| self.evaluate(value, &mut state))?;
                self.leave(state.clone(), result);
            }
            StmtKind::Exit => {}
        }
        (!statement.kind.is_jump()).then_some(state)
    }

    fn declare(&mut self, id: VarId, sizes: &[Expr], state: &mut State) -> Option<()> {
        let variable = &self.solver.program.variables[id.0];
        if !variable.is_array() {
            state.insert(id, constant(Constant::Integer(0), variable.ty));
        }
        let computed =
            (0..variable.extents.len()).filter(|&dimension| variable.extents[dimension].fixed().is_none());
        let allowed = Value::within(Range::new(1, STACK_BYTES.cast_signed()));
        for (dimension, size) in computed.zip(sizes) {
            let length = self.evaluate(size, state)?.limited(allowed)?;
            self.constrain(size, allowed, state)?;
            self.solver.allow_extent(id, dimension, length.range);
        }
        Some(())
    }

    /// What earlier visits saw at the end of a round is kept, so a nest costs little more than its size.
    fn repeat(&mut self, repeated: &Loop, entry: &State) -> Option<State> {
        let site = Site::of(repeated);
        let mut summary = self.solver.loops.remove(&site).unwrap_or_else(|| self.first_summary(repeated));
        let enclosing = std::mem::take(&mut self.jumps);
        let exit = loop {
            let outcomes =
                self.test(&repeated.condition, Some(entry.union(&summary.round_end, &Value::join)));
            let finished = outcomes.yes.and_then(|state| self.block(&repeated.body, state));
            let Jumps { broken, continued } = std::mem::take(&mut self.jumps);
            let mut grew = false;
            if let Some(end) = join(finished, continued).and_then(|state| self.block(&repeated.step, state)) {
                for &id in &summary.assigned {
                    grew |= self.solver.absorb(&mut summary.round_end, id, end.get(id), Some(site));
                }
            }
            if !grew || self.solver.fuel == 0 {
                break join(outcomes.no, broken);
            }
        };
        self.jumps = enclosing;
        self.solver.loops.insert(site, summary);
        exit
    }

    fn first_summary(&self, repeated: &Loop) -> LoopSummary {
        let written = self.solver.effects.footprint(repeated).writes.into_iter();
        let assigned = written.filter(|id| !self.solver.program.variables[id.0].is_array()).collect();
        LoopSummary { assigned, ..LoopSummary::default() }
    }
}
