//! Evaluates expressions on ranges. Each function gives `None` where the program cannot go on.

use super::solver::{State, constant};
use super::statements::{Visit, join};
use super::{Range, Site, Value, extent};
use crate::typed::*;

impl Visit<'_, '_> {
    pub fn evaluate(&mut self, expr: &Expr, state: &mut State) -> Option<Value> {
        self.solver.fuel = self.solver.fuel.checked_sub(1)?;
        let value = match &expr.kind {
            ExprKind::Constant(value) => constant(*value, expr.ty),
            ExprKind::Load(place) if place.subscripts.is_empty() => {
                state.get(place.variable).unwrap_or(Value::any(expr.ty))
            }
            ExprKind::Load(place) => {
                self.subscripts(place, state)?;
                self.solver.load(place.variable, self.function)
            }
            ExprKind::Assign(place, value) => self.assign(place, value, state)?,
            ExprKind::Not(_) | ExprKind::Compare(..) | ExprKind::Logical(..) => {
                return self.truth(expr, state);
            }
            ExprKind::Conditional(condition, yes, no) => self.choose(condition, [yes, no], state)?,
            ExprKind::Negate(operand) => {
                Value::only(0).exactly(Arithmetic::Subtract, self.evaluate(operand, state)?).wrapped(expr.ty)
            }
            ExprKind::Convert(operand) => self.evaluate(operand, state)?.wrapped(expr.ty),
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments, Site::of(expr), state)?,
            ExprKind::Io(io) => self.input_or_output(io, expr, state)?,
            _ => self.operation(expr, state)?,
        };
        self.record(expr, value);
        Some(value)
    }

    pub fn record(&mut self, expr: &Expr, value: Value) {
        if let Some(recorded) = &mut self.solver.recorded {
            recorded.insert(Site::of(expr), value);
        }
    }

    fn operands(&mut self, expr: &Expr, state: &mut State) -> Option<Vec<Value>> {
        let mut operands = Vec::new();
        expr.operands(&mut |operand| operands.push(operand));
        operands.into_iter().map(|operand| self.evaluate(operand, state)).collect()
    }

    fn operation(&mut self, expr: &Expr, state: &mut State) -> Option<Value> {
        if let Some((operator, left, right)) = expr.operation() {
            let (left, right_value) = (self.evaluate(left, state)?, self.evaluate(right, state)?);
            if expr.division().is_some() {
                self.exclude(right, right_value, 0, state)?;
            }
            return Some(left.exactly(operator, right_value).wrapped(expr.ty));
        }
        Some(match (&expr.kind, &self.operands(expr, state)?[..]) {
            (ExprKind::Primitive(Primitive::Min, _), &[left, right]) => left.extreme(right, i64::min),
            (ExprKind::Primitive(Primitive::Max, _), &[left, right]) => left.extreme(right, i64::max),
            (ExprKind::Primitive(Primitive::Select, _), &[_, yes, no]) => yes.join(no),
            _ => Value::any(expr.ty),
        })
    }

    fn truth(&mut self, condition: &Expr, state: &mut State) -> Option<Value> {
        let outcomes = self.test(condition, Some(state.clone()));
        let value = outcomes.value()?;
        *state = join(outcomes.yes, outcomes.no)?;
        Some(value)
    }

    fn choose(&mut self, condition: &Expr, arms: [&Expr; 2], state: &mut State) -> Option<Value> {
        let outcomes = self.test(condition, Some(state.clone()));
        let (mut value, mut after): (Option<Value>, _) = (None, None);
        for (arm, taken) in arms.into_iter().zip([outcomes.yes, outcomes.no]) {
            let Some(mut taken) = taken else { continue };
            let Some(given) = self.evaluate(arm, &mut taken) else { continue };
            value = Some(value.map_or(given, |other| other.join(given)));
            after = join(after, Some(taken));
        }
        *state = after?;
        value
    }

    fn assign(&mut self, place: &Place, value: &Expr, state: &mut State) -> Option<Value> {
        self.subscripts(place, state)?;
        let value = self.evaluate(value, state)?;
        if place.subscripts.is_empty() {
            state.insert(place.variable, value);
        } else {
            self.solver.store(place.variable, value, Site::of(place));
        }
        Some(value)
    }

    fn extent(&self, array: VarId, dimension: usize) -> Range {
        extent(self.solver.program, &self.solver.extents, array, dimension)
    }

    fn subscripts(&mut self, place: &Place, state: &mut State) -> Option<()> {
        for (dimension, Subscript { index, check }) in place.subscripts.iter().enumerate() {
            let value = self.evaluate(index, state)?;
            let most = match check {
                Check::None => continue,
                // It tests the sign bit, which tells nothing of a `uint`'s range that is worth knowing.
                Check::Negative => Range::ALL.most,
                Check::Bounds | Check::Implied | Check::Proven => {
                    self.extent(place.variable, dimension).most - 1
                }
            };
            let allowed = Value::within(Range::new(0, most));
            value.limited(allowed)?;
            self.constrain(index, allowed, state)?;
        }
        Some(())
    }

    fn input_or_output(&mut self, io: &Io, whole: &Expr, state: &mut State) -> Option<Value> {
        self.operands(whole, state)?;
        if let Io::ReadFile { into, .. } | Io::ReadArray(Place { variable: into, .. }) = io {
            self.solver.store(*into, Value::any(self.solver.program.variables[into.0].ty), Site::of(whole));
        }
        Some(match io {
            Io::ReadByte { .. } if whole.ty == Type::Int => Value::within(Range::new(-1, 255)),
            _ => Value::any(whole.ty),
        })
    }

    fn call(
        &mut self,
        callee: FunctionId,
        arguments: &[Argument],
        site: Site,
        state: &mut State,
    ) -> Option<Value> {
        let (mut passed, mut grew) = (Vec::new(), false);
        for (&parameter, argument) in self.solver.program.functions[callee.0].parameters.iter().zip(arguments)
        {
            match argument {
                Argument::Value(value) => passed.push((parameter, Some(self.evaluate(value, state)?))),
                Argument::Array(array) => {
                    if self.pass_array(array, parameter, state)? {
                        self.solver.stale.insert(callee);
                    }
                }
            }
        }
        let globals = self.solver.functions[callee.0].globals.clone();
        passed.extend(globals.iter().map(|&id| (id, state.get(id))));
        let earlier = self.solver.functions[callee.0].entry.take();
        grew |= earlier.is_none();
        let mut entry = earlier.unwrap_or_default();
        for (id, value) in passed {
            grew |= self.solver.absorb(&mut entry, id, value, Some(site));
        }
        self.solver.functions[callee.0].entry = Some(entry);
        self.solver.stale.extend(grew.then_some(callee));
        self.solver.consult(callee, self.function);

        let (summary, written) =
            (&self.solver.functions[callee.0], &self.solver.effects.summary(callee).writes);
        let exit = summary.exit.as_ref()?;
        for id in globals {
            let (before, Some(after)) = (state.get(id), exit.get(id)) else { continue };
            // The callee's checks hold of what it only reads, too.
            let kept = before.filter(|_| !written.contains(&id));
            state.insert(id, kept.map_or(Some(after), |before| before.limited(after))?);
        }
        summary.result
    }

    /// True if the parameter can now have an extent that it could not before.
    fn pass_array(&mut self, array: &Place, parameter: VarId, state: &mut State) -> Option<bool> {
        self.subscripts(array, state)?;
        let (given, mut grew) = (array.subscripts.len(), false);
        for dimension in 0..self.solver.program.variables[parameter.0].extents.len() {
            let mut length = self.extent(array.variable, given + dimension);
            if dimension == 0 && given > 0 {
                length.most = i32::MAX.into();
            }
            grew |= self.solver.allow_extent(parameter, dimension, length);
        }
        Some(grew)
    }
}
