//! Checks the declarations of globals, locals and parameters, and the memory that they need.

use super::scope::{Meaning, Shape};
use super::{Checker, Checks, constant};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Feature, Type};
use crate::syntax::ast::{self, ExprKind};
use crate::typed::{self, Constant, Expr, Extent, Place, Stmt, StmtKind, Storage, VarId};

/// Code and data must lie within 2 GiB of each other; this leaves 128 MiB for the code.
const MAX_GLOBAL_BYTES: u64 = 1920 << 20;

impl<'a> Checker<'a, '_> {
    pub(super) fn global(&mut self, variable: &'a ast::Variable<'a>) {
        let extents = self.extents(variable, None);
        let Some(id) = self.declare_variable(variable, extents, Storage::Global(None)) else { return };
        let before = self.global_bytes;
        self.global_bytes = before.saturating_add(self.fixed_bytes(id));
        if before <= MAX_GLOBAL_BYTES && self.global_bytes > MAX_GLOBAL_BYTES {
            let error = Diagnostic::new(
                Code::GlobalsTooLarge,
                variable.name.span,
                "the global variables need too much memory",
            )
            .label(format!("this brings them to {} MiB", self.global_bytes.div_ceil(1 << 20)))
            .help(format!("keep them within {} MiB", MAX_GLOBAL_BYTES >> 20));
            self.sink.push(error);
        }
        if let Some(value) = self.initial_value(variable) {
            match constant::evaluate(&value) {
                Some(constant) => self.variables[id.0].storage = Storage::Global(Some(constant)),
                None => {
                    let span = variable.initializer.as_ref().map_or(value.span, |written| written.span);
                    let error = Diagnostic::new(
                        Code::NotConstant,
                        span,
                        "a global's initial value must be a constant",
                    )
                    .label("this cannot be computed before the program starts")
                    .help("assign it at the start of `main` instead");
                    self.sink.push(error);
                }
            }
        }
    }

    pub(super) fn local(&mut self, variable: &'a ast::Variable<'a>, block: &mut typed::Block) {
        let mut sizes = Vec::new();
        let extents = self.extents(variable, Some(&mut sizes));
        let Some(id) = self.declare_variable(variable, extents, Storage::Local) else { return };
        let span = variable.name.span;
        block.push(Stmt { kind: StmtKind::Declare { variable: id, sizes }, span });
        if !variable.dimensions.is_empty() {
            self.reserve_stack(id);
        }
        if let Some(value) = self.initial_value(variable) {
            let (ty, place) = (value.ty, Place { variable: id, named: id, subscripts: Vec::new(), span });
            let assignment = Expr { kind: typed::ExprKind::Assign(place, Box::new(value)), ty, span };
            block.push(Stmt { kind: StmtKind::Eval(assignment), span });
        }
    }

    pub(super) fn parameter(&mut self, variable: &'a ast::Variable<'a>) -> Option<VarId> {
        // A size written on a parameter is only a remark, but a variable that it names is not unused.
        for size in variable.dimensions.iter().filter_map(|dimension| dimension.size.as_ref()) {
            if let ExprKind::Variable(name, _) = size.kind
                && let Some(id) = self.scopes.find(name.text)
            {
                self.scopes.get_mut(id).first_use.get_or_insert(name.span);
            }
        }
        let mut extents = vec![Extent::Runtime; variable.dimensions.len()];
        // A byte array may have a file read into it, which needs its length.
        let carries_length = self.checks == Checks::All || self.lower(variable.ty.ty) == typed::Type::Char;
        if let Some(first) = extents.first_mut().filter(|_| !carries_length) {
            *first = Extent::Unknown;
        }
        self.declare_variable(variable, Some(extents), Storage::Parameter)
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

    fn declare_variable(
        &mut self,
        variable: &ast::Variable<'a>,
        extents: Option<Vec<Extent>>,
        storage: Storage,
    ) -> Option<VarId> {
        let name = variable.name;
        let Some(extents) = self.has_a_value_type(variable).then_some(extents).flatten() else {
            self.declare(name, Meaning::Faulty);
            return None;
        };
        let ty = self.lower(variable.ty.ty);
        let id = self.add_variable(typed::Variable {
            name: name.text.to_owned(),
            ty,
            extents,
            storage,
            initial_elements: Vec::new(),
            span: name.span,
        });
        self.declare(name, Meaning::Variable(id, Shape::of(variable)));
        Some(id)
    }

    fn initial_value(&mut self, variable: &'a ast::Variable<'a>) -> Option<Expr> {
        let value = variable.initializer.as_ref()?;
        if variable.dimensions.is_empty() {
            return self.value_for(value, variable.ty.ty, Some(variable.name.span));
        }
        let error = Diagnostic::new(Code::ArrayAsValue, value.span, "an array cannot have an initial value");
        self.fail(error.help("assign to each element in a statement; every element starts at zero"))
    }

    /// `computed` takes the sizes that are only known at run time; a global has nowhere to put them.
    fn extents(
        &mut self,
        variable: &'a ast::Variable<'a>,
        mut computed: Option<&mut Vec<Expr>>,
    ) -> Option<Vec<Extent>> {
        let extents: Vec<_> = variable
            .dimensions
            .iter()
            .map(|dimension| self.extent(variable, dimension, computed.as_deref_mut()))
            .collect();
        extents.into_iter().collect()
    }

    fn extent(
        &mut self,
        array: &ast::Variable,
        dimension: &'a ast::Dimension<'a>,
        computed: Option<&mut Vec<Expr>>,
    ) -> Option<Extent> {
        let name = array.name.text;
        let Some(size) = &dimension.size else {
            let error =
                Diagnostic::new(Code::ArraySize, dimension.span, format!("the array `{name}` needs a size"))
                    .note("only a parameter may leave it out")
                    .help(format!("write the number of elements, as in `{} {name}[10];`", array.ty.ty));
            return self.fail(error);
        };
        let is_literal =
            matches!(size.kind, ExprKind::Int(_) | ExprKind::Char(_) | ExprKind::Float(_) | ExprKind::Error);
        if !is_literal && !self.rules.has(Feature::ComputedSize) {
            // The name of a macro has been reported with its `#define`.
            if !self.program.doubtful_names.contains(self.text(size.span)) {
                self.feature(Feature::ComputedSize, size.span);
            }
            return None;
        }
        let value = self.value(size)?;
        let value = self.whole_number(value, size.span, "an array's size")?;
        match (constant::evaluate(&value), computed) {
            (Some(Constant::Integer(count @ 1..=0x7FFF_FFFF)), _) => Some(Extent::Fixed(count as u32)),
            (Some(Constant::Integer(count)), _) => self.fail(
                Diagnostic::new(
                    Code::ArraySize,
                    size.span,
                    format!("the array `{name}` cannot have {count} elements"),
                )
                .help("give it a size from 1 to 2147483647"),
            ),
            (_, Some(computed)) => {
                computed.push(value);
                Some(Extent::Runtime)
            }
            (_, None) => self.fail(
                Diagnostic::new(Code::NotConstant, size.span, "a global array's size must be a constant")
                    .label("this cannot be computed before the program starts")
                    .help("write a number, or declare the array inside a function"),
            ),
        }
    }

    /// A variable's size; zero if that is only known at run time.
    fn fixed_bytes(&self, id: VarId) -> u64 {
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
