//! The interpreter's memory: one list of cells, which variables take from its end and rows are views into.

use std::ops::Range;

use super::{Fault, Machine, Stop, Unfairness, Uses};
use crate::reference::dialect::Form;
use crate::reference::model::{Dialect, Expr, Extent, Initializer, MAX_RANK, Place, Type, VarId};
use crate::reference::value::Value;

const MAX_ARRAY_BYTES: i64 = 256 << 20;

#[derive(Clone, Copy)]
pub struct Cell {
    value: Value,
    /// What it would be to read the cell now.
    unset: Option<Unfairness>,
    uses: Uses,
}

/// Where a variable's cells are just now.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    first_cell: usize,
    /// Those past the variable's rank are 1.
    extents: [i64; MAX_RANK],
    /// It is a row or a member in C--, where a subscript past its end may or may not be a fault.
    is_loosely_checked: bool,
}

impl Binding {
    /// How many cells are left after some subscripts.
    fn cells_after(self, subscripts: usize) -> usize {
        self.extents[subscripts..].iter().fold(1, |cells, &length| cells.saturating_mul(length as usize))
    }
}

impl Machine<'_> {
    pub(super) fn load(&mut self, cell: usize) -> Value {
        let conflicts = self.sequencing.read(&mut self.cells[cell].uses);
        self.note(conflicts.then_some(Unfairness::Order));
        self.note(self.cells[cell].unset);
        self.cells[cell].value
    }

    pub(super) fn store(&mut self, cell: usize, value: Value) {
        let cell = &mut self.cells[cell];
        (cell.value, cell.unset) = (value, None);
        let conflicts = self.sequencing.write(&mut cell.uses);
        self.note(conflicts.then_some(Unfairness::Order));
    }

    pub(super) fn declare(&mut self, id: VarId) -> Result<(), Stop> {
        let variable = &self.program.variables[id];
        let mut extents = [1; MAX_RANK];
        let mut bytes = variable.ty.bytes();
        self.line = variable.line;
        for (length, extent) in extents.iter_mut().zip(&variable.extents) {
            *length = match *extent {
                Extent::Fixed(length) | Extent::Members(length) => length.into(),
                Extent::Of(size) => self.load(self.bindings[size].first_cell).integer(),
                Extent::Passed => unreachable!("a parameter is bound, not declared"),
            };
            bytes *= *length;
            if bytes > MAX_ARRAY_BYTES && self.depth == 0 {
                return Err(Stop::Useless);
            } else if !(1..=MAX_ARRAY_BYTES).contains(&bytes) {
                return Err(Stop::Fault(Fault::ArraySize));
            }
        }
        let binding = Binding { first_cell: self.cells.len(), extents, is_loosely_checked: false };
        let count = binding.cells_after(0);
        if self.cells.len() + count > self.budget.cells {
            return Err(Stop::Useless);
        }
        self.steps += count / 16;
        self.bindings[id] = binding;
        let unset = match self.depth {
            _ if variable.initial.is_some() => None,
            0 => (!self.program.dialect.has(Form::ZeroedGlobals)).then_some(Unfairness::UnsetGlobal),
            _ => Some(Unfairness::UnsetLocal),
        };
        let zero = Cell { value: Value::Int(0).convert(variable.ty), unset, uses: Uses::default() };
        self.cells.resize(self.cells.len() + count, zero);
        if let Some(initial) = &variable.initial {
            self.initialise(initial, variable.ty, binding, 0)?;
        }
        Ok(())
    }

    /// Fills the part of an array that has this many subscripts and starts at `part.first_cell`.
    fn initialise(
        &mut self,
        initial: &Initializer,
        ty: Type,
        part: Binding,
        subscripts: usize,
    ) -> Result<(), Stop> {
        match initial {
            Initializer::Value(value) => {
                let value = self.evaluate(value)?;
                self.cells[part.first_cell].value = self.converted(value, ty);
            }
            Initializer::List(items) => {
                let mut filled = 0_usize;
                for item in items {
                    let starts_here = |&inner: &usize| filled.is_multiple_of(part.cells_after(inner));
                    let row = (subscripts + 1..MAX_RANK)
                        .find(starts_here)
                        .filter(|_| matches!(item, Initializer::List(_)));
                    let inner = row.unwrap_or(MAX_RANK);
                    self.initialise(
                        item,
                        ty,
                        Binding { first_cell: part.first_cell + filled, ..part },
                        inner,
                    )?;
                    filled += part.cells_after(inner);
                }
            }
        }
        Ok(())
    }

    /// Runs `body`, then gives `variables` back the cells that they had in an outer call.
    pub(super) fn scoped<T>(
        &mut self,
        variables: &[VarId],
        body: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if variables.is_empty() {
            return body(self);
        }
        let outer: Vec<_> = variables.iter().map(|&variable| self.bindings[variable]).collect();
        let cells = self.cells.len();
        let result = body(self)?;
        self.cells.truncate(cells);
        for (&variable, binding) in variables.iter().zip(outer) {
            self.bindings[variable] = binding;
        }
        Ok(result)
    }

    pub(super) fn pass(&mut self, parameter: VarId, argument: &Expr) -> Result<Binding, Stop> {
        let parameter = &self.program.variables[parameter];
        match argument {
            Expr::Load(array) if !parameter.extents.is_empty() => self.part(array),
            _ => {
                let value = self.evaluate(argument)?;
                let value = self.converted(value, parameter.ty);
                self.cells.push(Cell { value, unset: None, uses: Uses::default() });
                Ok(Binding {
                    first_cell: self.cells.len() - 1,
                    extents: [1; MAX_RANK],
                    is_loosely_checked: false,
                })
            }
        }
    }

    /// An array or a row, whose first extent, except in C--, reaches to the end of the whole.
    fn part(&mut self, array: &Place) -> Result<Binding, Stop> {
        let (whole, subscripts) = (self.bindings[array.variable], array.subscripts.len());
        let first_cell = self.locate(array)?;
        let mut extents = [1; MAX_RANK];
        extents[..MAX_RANK - subscripts].copy_from_slice(&whole.extents[subscripts..]);
        if self.program.dialect == Dialect::Nanjing {
            return Ok(Binding {
                first_cell,
                extents,
                is_loosely_checked: whole.is_loosely_checked || subscripts > 0,
            });
        }
        let cells_left = whole.first_cell + whole.cells_after(0) - first_cell;
        extents[0] = (cells_left / whole.cells_after(subscripts + 1)) as i64;
        Ok(Binding { first_cell, extents, is_loosely_checked: false })
    }

    pub(super) fn copy(&mut self, target: &Place, source: &Place) -> Result<(), Stop> {
        let (target, source) = (self.part(target)?, self.part(source)?);
        self.steps += source.cells_after(0) / 16;
        for offset in 0..source.cells_after(0) {
            let value = self.load(source.first_cell + offset);
            self.store(target.first_cell + offset, value);
        }
        Ok(())
    }

    /// The first cells of an array or a row.
    pub(super) fn first_cells(&mut self, array: &Place, count: i64) -> Result<Range<usize>, Stop> {
        let part = self.part(array)?;
        let count =
            usize::try_from(count).ok().filter(|&count| count <= part.cells_after(0)).ok_or(Stop::Useless)?;
        self.steps += count;
        Ok(part.first_cell..part.first_cell + count)
    }

    pub(super) fn locate(&mut self, place: &Place) -> Result<usize, Stop> {
        let binding = self.bindings[place.variable];
        let mut offset = 0;
        self.sequencing.begin_operands();
        for (depth, (subscript, length)) in place.subscripts.iter().zip(binding.extents).enumerate() {
            let index = self.evaluate(subscript)?.integer();
            if index < 0 || index >= length {
                if binding.is_loosely_checked && depth == 0 {
                    return Err(Stop::Useless);
                }
                self.behaviour.bad_index = Some(index);
                if index < 0 && self.program.dialect == Dialect::CminusF {
                    self.write("negative index exception\n");
                    return Err(Stop::Exit);
                }
                return Err(Stop::Fault(Fault::Subscript { index, length }));
            }
            offset = offset * length + index;
            self.sequencing.next_operand();
        }
        self.sequencing.end_operands();
        Ok(binding.first_cell + offset as usize * binding.cells_after(place.subscripts.len()))
    }
}
