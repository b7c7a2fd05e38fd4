//! What a transformation has to work with.

use std::collections::HashMap;
use std::rc::Rc;

use super::analysis::aliases::Aliases;
use super::analysis::effects::Effects;
use super::build::{Scalar, replace_loops};
use super::loops::fast::FastLoop;
use super::{Facts, Remark, Transformation};
use crate::source::Span;
use crate::typed::*;

/// Larger functions are left to LLVM, which bounds the work done here.
const LARGEST_FUNCTION: usize = 10_000;

pub struct Pass<'a> {
    /// The body of the function at hand is out on loan.
    pub program: &'a mut Program,
    pub effects: Rc<Effects>,
    pub aliases: Aliases,
    pub transformation: Transformation,
    pub function: FunctionId,
    /// Which functions have their effects separated. Transformations of functions see no others.
    pub separated: Vec<bool>,
    /// By the flag that chooses each.
    pub fast_loops: HashMap<VarId, FastLoop>,
    pub facts: Facts,
    pub remarks: Vec<Remark>,
}

impl<'a> Pass<'a> {
    pub fn new(program: &'a mut Program) -> Pass<'a> {
        let effects = Rc::new(Effects::of(program));
        Pass {
            aliases: Aliases::of(program, &effects),
            effects,
            transformation: Transformation::SeparateEffects,
            function: program.main,
            separated: vec![false; program.functions.len()],
            fast_loops: HashMap::new(),
            facts: Facts::default(),
            remarks: Vec::new(),
            program,
        }
    }

    /// Needed after a change to which globals a function touches.
    pub fn analyze_again(&mut self) {
        self.effects = Rc::new(Effects::of(self.program));
        self.aliases = Aliases::of(self.program, &self.effects);
    }

    /// Callees come before their callers.
    pub fn each_function(&mut self, mut transform: impl FnMut(&mut Pass<'_>, &mut Block)) {
        for function in self.effects.bottom_up.clone() {
            let body = &mut self.program.functions[function.0].body;
            let separating = self.transformation == Transformation::SeparateEffects;
            let is_manageable =
                || body.size() <= LARGEST_FUNCTION && !self.facts.unoptimized.contains(&function);
            if self.separated[function.0] || (separating && is_manageable()) {
                let mut body = std::mem::take(body);
                self.function = function;
                transform(self, &mut body);
                self.program.functions[function.0].body = body;
            }
        }
    }

    /// Offers each loop, outer ones first, for replacement. What replaces a loop is not searched again.
    pub fn each_loop(&mut self, replace: impl Fn(&mut Pass<'_>, &mut Loop, Span) -> Option<Block>) {
        self.each_function(|pass, body| {
            replace_loops(body, &mut |repeated, span| replace(pass, repeated, span))
        });
    }

    /// Operands come before the expression that they belong to.
    pub fn each_expression(&mut self, rewrite: impl Fn(&mut Pass<'_>, &mut Expr)) {
        self.each_function(|pass, body| body.rewrite(&mut |expr| rewrite(pass, expr)));
    }

    pub fn variable(&self, id: VarId) -> &Variable {
        &self.program.variables[id.0]
    }

    pub fn scalar(&self, id: VarId) -> Scalar {
        Scalar { id, ty: self.variable(id).ty }
    }

    pub fn is_global(&self, id: VarId) -> bool {
        matches!(self.variable(id).storage, Storage::Global(_))
    }

    pub fn declares_array(&self, statement: &StmtKind) -> bool {
        matches!(statement, StmtKind::Declare { variable, .. } if self.variable(*variable).is_array())
    }

    pub fn function_name(&self, function: FunctionId) -> &str {
        &self.program.functions[function.0].name
    }

    pub fn add_variable(&mut self, name: &str, ty: Type, extents: Vec<Extent>, storage: Storage) -> VarId {
        self.program.variables.push(Variable {
            name: name.into(),
            ty,
            extents,
            storage,
            initial_elements: Vec::new(),
            span: Span::default(),
        });
        VarId(self.program.variables.len() - 1)
    }

    pub fn temporary(&mut self, name: &str, ty: Type) -> Scalar {
        Scalar { id: self.add_variable(name, ty, Vec::new(), Storage::Temporary), ty }
    }

    /// A temporary with the name and type of a scalar.
    pub fn twin(&mut self, id: VarId) -> Scalar {
        let Variable { name, ty, .. } = self.variable(id).clone();
        self.temporary(&name, ty)
    }

    /// Computes `value` into a new temporary, at the end of `block`.
    pub fn bind(&mut self, name: &str, value: Expr, block: &mut Block) -> Scalar {
        let temporary = self.temporary(name, value.ty);
        block.push(temporary.set(value));
        temporary
    }

    pub fn done(&mut self, span: Span, message: impl Into<String>) {
        self.remarks.push(Remark {
            transformation: self.transformation,
            span,
            done: true,
            message: message.into(),
        });
    }

    pub fn missed(&mut self, span: Span, message: impl Into<String>) {
        self.remarks.push(Remark {
            transformation: self.transformation,
            span,
            done: false,
            message: message.into(),
        });
    }
}
