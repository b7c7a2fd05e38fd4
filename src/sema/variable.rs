//! Checks the declarations of globals, locals and parameters, and the memory that they need.

use std::rc::Rc;

use super::convert::{assignment, constant};
use super::copy::Located;
use super::known::Demand;
use super::scope::Meaning;
use super::signature::Shape;
use super::{Checker, Checks};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Service, Type};
use crate::syntax::ast::{self, ExprKind};
use crate::typed::{self, Constant, Extent, Place, Stmt, StmtKind, Storage, VarId};

const GLOBAL_VALUE: Demand = Demand {
    rule: "a global's initial value must be a constant",
    help: "assign it at the start of `main` instead",
};
const CONSTANT_VALUE: Demand = Demand {
    rule: "a constant's value must be known at compile time",
    help: "compute it from numbers and other constants, or remove `const`",
};

/// Code and data must lie within 2 GiB of each other; this leaves 128 MiB for the code.
const MAX_GLOBAL_BYTES: u64 = 1920 << 20;

impl<'a> Checker<'a, '_> {
    pub(super) fn global(&mut self, variable: &'a ast::Variable<'a>) {
        let extents = self.extents(variable, None);
        let Some((id, shape)) = self.declare_variable(variable, extents, Storage::Global(None)) else {
            return;
        };
        self.leaves(id, &shape).into_iter().for_each(|leaf| self.reserve_global(leaf));
        if shape.record.is_some() {
            return;
        }
        let value = self.constant_start(id, variable);
        self.variables[id.0].storage = Storage::Global(value);
    }

    pub(super) fn local(&mut self, variable: &'a ast::Variable<'a>, block: &mut typed::Block) {
        let is_array = !variable.dimensions.is_empty();
        // A constant array is the same in every call, so one copy serves them all.
        if variable.is_const && is_array {
            return self.global(variable);
        }
        let mut sizes = Vec::new();
        let extents = self.extents(variable, Some(&mut sizes));
        let Some((id, shape)) = self.declare_variable(variable, extents, Storage::Local) else { return };
        if shape.record.is_some() {
            return self.local_struct(
                variable,
                Located { part: id, shape, subscripts: Vec::new(), span: variable.name.span },
                block,
            );
        }
        let span = variable.name.span;
        block.push(Stmt { kind: StmtKind::Declare { variable: id, sizes }, span });
        if is_array {
            self.reserve_stack(id);
            let elements = self.initial_elements(id, variable).unwrap_or_default();
            return self.fill(id, elements, block);
        }
        let value = if variable.is_const {
            self.constant_start(id, variable).map(|value| constant(value, self.variables[id.0].ty, span))
        } else {
            self.initial_value(variable)
        };
        let place = Place { span, ..Place::whole(id) };
        block.extend(value.map(|value| Stmt { kind: StmtKind::Eval(assignment(place, value)), span }));
    }

    fn local_struct(&mut self, variable: &'a ast::Variable<'a>, whole: Located, block: &mut typed::Block) {
        for leaf in self.leaves(whole.part, &whole.shape) {
            self.reserve_stack(leaf);
            block.push(Stmt {
                kind: StmtKind::Declare { variable: leaf, sizes: Vec::new() },
                span: whole.span,
            });
        }
        match variable.initializer.as_deref() {
            Some(ast::Initializer::Value(value)) if whole.shape.dimensions == 0 => {
                _ = self.copy_into(&whole, value, block)
            }
            Some(written) => {
                let error = Diagnostic::new(
                    Code::ArrayAsValue,
                    written.span(),
                    "an array of structs cannot have an initial value",
                );
                self.sink.push(error.help("assign to one element at a time"));
            }
            None => {}
        }
    }

    /// Computes what a global or a constant starts as. An array keeps its elements; a scalar's value is returned.
    fn constant_start(&mut self, id: VarId, variable: &'a ast::Variable<'a>) -> Option<Constant> {
        let demand = if variable.is_const { CONSTANT_VALUE } else { GLOBAL_VALUE };
        let start = self.under(Some(demand), |this| match &variable.initializer {
            None if variable.is_const => this.fail(without_value(variable)),
            None => Some(None),
            Some(written) if variable.dimensions.is_empty() => {
                let value = this.initial_value(variable)?;
                this.compute(&value, written.span(), demand).map(Some)
            }
            Some(_) => {
                this.variables[id.0].initial_elements = this.constant_elements(id, variable, demand)?;
                Some(None)
            }
        });
        match (start, self.scopes.find(variable.name.text).filter(|_| variable.is_const)) {
            (Some(value), Some(_)) => _ = self.constants.insert(id, value),
            (None, Some(symbol)) => self.scopes.get_mut(symbol).meaning = Meaning::Faulty,
            (_, None) => {}
        }
        start.flatten()
    }

    pub(super) fn reserve_global(&mut self, id: VarId) {
        let before = self.global_bytes;
        self.global_bytes = before.saturating_add(self.fixed_bytes(id));
        if before <= MAX_GLOBAL_BYTES && self.global_bytes > MAX_GLOBAL_BYTES {
            let error = Diagnostic::new(
                Code::GlobalsTooLarge,
                self.variables[id.0].span,
                "the global variables need too much memory",
            )
            .label(format!("this brings them to {} MiB", self.global_bytes.div_ceil(1 << 20)))
            .help(format!("keep them within {} MiB", MAX_GLOBAL_BYTES >> 20));
            self.sink.push(error);
        }
    }

    /// A struct is a parameter for each of its leaves.
    pub(super) fn parameter(&mut self, variable: &'a ast::Variable<'a>) -> Vec<VarId> {
        let extents = self.parameter_extents(variable);
        let declared = self.declare_variable(variable, extents, Storage::Parameter);
        declared.map(|(id, shape)| self.leaves(id, &shape)).unwrap_or_default()
    }

    fn parameter_extents(&mut self, variable: &ast::Variable) -> Option<Vec<Extent>> {
        // A size written on a parameter is only a remark, but a variable that it names is not unused.
        for size in variable.dimensions.iter().filter_map(|dimension| dimension.size.as_ref()) {
            if let ExprKind::Variable(name, _) = size.kind
                && let Some(id) = self.scopes.find(name.text)
            {
                self.scopes.get_mut(id).first_use.get_or_insert(name.span);
            }
        }
        let mut extents = vec![Extent::Runtime; variable.dimensions.len()];
        match self.rows.get(&variable.name.span) {
            Some(Some(rows)) => _ = extents.splice(1.., rows.iter().copied().map(Extent::Fixed)),
            Some(None) => return None,
            None => {}
        }
        // Reading a file or a list of numbers into an array needs its length.
        let may_be_read_into = self.lower(variable.ty.ty) == typed::Type::Char
            || self.rules.offers(|service| matches!(service, Service::ReadArray(_)));
        let carries_length = self.checks == Checks::All || may_be_read_into;
        if let Some(first) = extents.first_mut().filter(|_| !carries_length) {
            *first = Extent::Unknown;
        }
        Some(extents)
    }

    pub(super) fn has_a_value_type(&mut self, variable: &ast::Variable) -> bool {
        let ast::TypeName { ty, span } = variable.ty;
        if ty == Type::Void {
            let subject = if variable.name.text.is_empty() {
                "a parameter".to_owned()
            } else {
                format!("`{}`", variable.name.text)
            };
            let error = Diagnostic::new(
                Code::VoidVariable,
                variable.name.span,
                format!("{subject} cannot be `void`"),
            )
            .note("`void` means no value, so only a function's result can have it")
            .help("use `int`")
            .edit(span, "int");
            self.sink.push(error);
        }
        ty != Type::Void
    }

    /// The lengths that are part of an array's type.
    pub(super) fn row_type(&self, extents: &[Extent]) -> Rc<[u32]> {
        if self.rules.nested_arrays {
            extents.iter().skip(1).filter_map(|extent| extent.fixed()).collect()
        } else {
            Rc::default()
        }
    }

    fn declare_variable(
        &mut self,
        variable: &'a ast::Variable<'a>,
        extents: Option<Vec<Extent>>,
        storage: Storage,
    ) -> Option<(VarId, Shape)> {
        let name = variable.name;
        let shape = self.shape(variable, self.row_type(extents.as_deref().unwrap_or_default()));
        let (true, Some(extents), Some(shape)) = (self.has_a_value_type(variable), extents, shape) else {
            self.declare(name, Meaning::Faulty);
            return None;
        };
        let lowered = typed::Variable {
            name: name.text.to_owned(),
            ty: self.lower(shape.ty),
            extents,
            storage,
            initial_elements: Vec::new(),
            span: name.span,
        };
        let id = match &shape.record {
            Some(record) => self.add_parts(lowered, record),
            None => self.add_variable(lowered),
        };
        self.declare(name, Meaning::Variable(id, shape.clone()));
        if let Some(symbol) =
            self.scopes.find(name.text).filter(|&symbol| self.scopes.get(symbol).span == Some(name.span))
        {
            let symbol = self.scopes.get_mut(symbol);
            symbol.is_const = variable.is_const;
            symbol.is_parameter = storage == Storage::Parameter;
        }
        Some((id, shape))
    }

    /// A variable's size; zero if that is only known at run time.
    pub(super) fn fixed_bytes(&self, id: VarId) -> u64 {
        let variable = &self.variables[id.0];
        let count = |extent: &Extent| if let Extent::Fixed(count) = *extent { u64::from(count) } else { 0 };
        variable.extents.iter().map(count).fold(variable.ty.bytes(), u64::saturating_mul)
    }

    fn reserve_stack(&mut self, id: VarId) {
        let before = self.current.frame_bytes;
        let after = before.saturating_add(self.fixed_bytes(id));
        self.current.frame_bytes = after;
        if before <= typed::STACK_BYTES && after > typed::STACK_BYTES {
            let error = Diagnostic::new(
                Code::FrameTooLarge,
                self.variables[id.0].span,
                "this function's arrays do not fit on the stack",
            )
            .label(format!("this brings them to {} MiB", after.div_ceil(1 << 20)))
            .note(format!("a program's stack holds {} MiB", typed::STACK_BYTES >> 20))
            .help("make the array global, or smaller");
            self.sink.push(error);
        }
    }
}

fn without_value(constant: &ast::Variable) -> Diagnostic {
    let ast::Name { text, span } = constant.name;
    Diagnostic::new(Code::ConstantWithoutValue, span, format!("the constant `{text}` has no value"))
        .note("a constant cannot be assigned to later")
        .help("give it a value here with `=`, or remove `const`")
}
