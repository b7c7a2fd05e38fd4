//! Lowers the initial values of a local array, which starts as all zeros.
//!
//! A few values become assignments. Many constants become a table and a loop, so that the code stays small:
//!
//! ```text
//! int a[100][2] = {3, 1, 4, ...};      while (k < 200) { a[k / 2][k % 2] = a.values[k]; k = k + 1; }
//! ```

use super::convert::{assignment, constant, load, number, statement};
use super::initializer::Element;
use super::{Checker, constant::evaluate, constant::is_zero};
use crate::typed::{
    Argument, Arithmetic, Block, Check, Comparison, Constant, Expr, ExprKind, Extent, InitialElement, Io,
    Loop, LoopHints, Place, Stmt, StmtKind, Storage, Subscript, Type, VarId, Variable, Walk,
};

/// More constants than this are copied from a table.
const MOST_ASSIGNED: usize = 32;

/// If the zeros between the constants outnumber them so many times, a second table holds their offsets.
const SPARSE: u64 = 4;

impl Checker<'_, '_> {
    pub(super) fn fill(&mut self, array: VarId, mut elements: Vec<Element>, block: &mut Block) {
        if self.sink.has_errors() {
            return;
        }
        // Only the list itself can see in which order the elements are set.
        let sees_order = elements.iter().any(|element| element.value.any(|part| mentions(part, array)));
        if !sees_order {
            elements.retain(|element| !evaluate(&element.value).is_some_and(is_zero));
        }
        let known = |element: &Element| {
            Some(InitialElement { offset: element.offset, value: evaluate(&element.value)? })
        };
        let constants: Vec<_> = elements.iter().filter_map(known).collect();
        if constants.len() > MOST_ASSIGNED && !sees_order {
            elements.retain(|element| known(element).is_none());
            self.copy_from_table(array, constants, block);
        }
        for Element { offset, value, written } in elements {
            let place = self.element_at(array, &number(offset, written));
            block.push(statement(assignment(place, value)));
        }
    }

    fn copy_from_table(&mut self, array: VarId, mut constants: Vec<InitialElement>, block: &mut Block) {
        let Variable { ty, span, .. } = self.variables[array.0];
        let counter = self.add_temporary("k", Type::Int, span);
        let k = || load(counter.clone(), Type::Int);
        let mut rounds = constants.last().map_or(0, |last| last.offset + 1);
        let mut offset = k();
        if rounds > SPARSE * constants.len() as u64 {
            rounds = constants.len() as u64;
            let pack = |(element, position): (&mut InitialElement, u64)| {
                let value = Constant::Integer(std::mem::replace(&mut element.offset, position) as i64);
                (!is_zero(value)).then_some(InitialElement { offset: position, value })
            };
            let offsets = constants.iter_mut().zip(0..).filter_map(pack).collect();
            let offsets = self.table(array, "offsets", Type::Int, rounds, offsets);
            offset = load(self.element_at(offsets, &k()), Type::Int);
        }
        let values = self.table(array, "values", ty, rounds, constants);
        let copy = assignment(self.element_at(array, &offset), load(self.element_at(values, &k()), ty));
        let advance = assignment(counter.clone(), arithmetic(Arithmetic::Add, k(), 1));
        let more = ExprKind::Compare(Comparison::Less, Box::new(k()), Box::new(number(rounds, span)));
        let copying = Loop {
            condition: Expr { kind: more, ty: Type::Bool, span },
            body: vec![statement(copy), statement(advance)],
            step: Vec::new(),
            hints: LoopHints::default(),
        };
        block.push(statement(assignment(counter.clone(), number(0, span))));
        block.push(Stmt { kind: StmtKind::Loop(Box::new(copying)), span });
    }

    fn table(
        &mut self,
        array: VarId,
        role: &str,
        ty: Type,
        length: u64,
        initial_elements: Vec<InitialElement>,
    ) -> VarId {
        let Variable { name, span, .. } = &self.variables[array.0];
        let table = self.add_variable(Variable {
            name: format!("{name}.{role}"),
            ty,
            extents: vec![Extent::Fixed(length as u32)],
            storage: Storage::Global(None),
            initial_elements,
            span: *span,
        });
        self.reserve_global(table);
        table
    }

    /// The element at an offset that is within the array.
    fn element_at(&self, array: VarId, offset: &Expr) -> Place {
        let extents = &self.variables[array.0].extents;
        let mut subscripts = Vec::with_capacity(extents.len());
        let mut stride = 1;
        for (dimension, length) in
            extents.iter().map(|extent| u64::from(extent.fixed().unwrap_or(1))).enumerate().rev()
        {
            let row = if stride == 1 {
                offset.clone()
            } else {
                arithmetic(Arithmetic::Divide, offset.clone(), stride)
            };
            let index = if dimension == 0 { row } else { arithmetic(Arithmetic::Remainder, row, length) };
            subscripts.push(Subscript { index, check: Check::None });
            stride *= length;
        }
        subscripts.reverse();
        Place { subscripts, span: offset.span, ..Place::whole(array) }
    }
}

fn mentions(expr: &Expr, array: VarId) -> bool {
    match &expr.kind {
        ExprKind::Load(place) | ExprKind::Io(Io::ReadArray(place)) => place.variable == array,
        ExprKind::Call(_, arguments) => arguments
            .iter()
            .any(|argument| matches!(argument, Argument::Array(place) if place.variable == array)),
        _ => false,
    }
}

fn arithmetic(operator: Arithmetic, left: Expr, right: u64) -> Expr {
    let span = left.span;
    let kind = ExprKind::Arithmetic(operator, Box::new(left), Box::new(number(right, span)));
    let result = Expr { kind, ty: Type::Int, span };
    evaluate(&result).map_or(result, |value| constant(value, Type::Int, span))
}
