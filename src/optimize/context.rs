//! What a transformation has to work with.

use std::collections::HashMap;
use std::rc::Rc;

use super::analysis::aliases::Aliases;
use super::analysis::effects::Effects;
use super::analysis::ranges::Range;
use super::cost::{Model, Target};
use super::report::{Facts, Remark};
use super::transformation::{Effort, Transformation};
use super::tree::{Scalar, replace_loops};
use crate::source::Span;
use crate::typed::*;

pub struct Context<'a> {
    /// The body of the function at hand is out on loan.
    pub program: &'a mut Program,
    pub target: Target,
    pub effort: Effort,
    pub effects: Rc<Effects>,
    pub aliases: Rc<Aliases>,
    /// The range of the elements of each array that has been analysed.
    pub element_ranges: HashMap<VarId, Range>,
    pub transformation: Transformation,
    pub function: FunctionId,
    pub facts: Facts,
    pub remarks: Vec<Remark>,
    enabled: Vec<Transformation>,
}

impl<'a> Context<'a> {
    pub fn new(
        program: &'a mut Program,
        target: Target,
        effort: Effort,
        enabled: Vec<Transformation>,
    ) -> Context<'a> {
        let effects = Rc::new(Effects::of(program));
        Context {
            aliases: Rc::new(Aliases::of(program, &effects)),
            effects,
            target,
            effort,
            element_ranges: HashMap::new(),
            transformation: Transformation::SeparateEffects,
            function: program.main,
            facts: Facts::default(),
            remarks: Vec::new(),
            enabled,
            program,
        }
    }

    pub fn is_enabled(&self, transformation: Transformation) -> bool {
        self.enabled.contains(&transformation)
    }

    /// Needed after a change to the functions, to their calls, or to which globals they touch.
    pub fn analyze_again(&mut self) {
        self.effects = Rc::new(Effects::of(self.program));
        self.aliases = Rc::new(Aliases::of(self.program, &self.effects));
    }

    pub fn cost(&self) -> Model<'_> {
        Model { program: self.program, effects: &self.effects, aliases: &self.aliases, target: self.target }
    }

    /// Callees come before their callers.
    pub fn each_function(&mut self, mut transform: impl FnMut(&mut Context<'_>, &mut Block)) {
        for function in self.effects.bottom_up.clone() {
            let mut body = std::mem::take(&mut self.program.functions[function.0].body);
            self.function = function;
            transform(self, &mut body);
            self.program.functions[function.0].body = body;
        }
    }

    /// Offers each loop, outer ones first, for replacement. What replaces a loop is not searched again.
    pub fn each_loop(&mut self, replace: impl Fn(&mut Context<'_>, &mut Loop, Span) -> Option<Block>) {
        self.each_function(|context, body| {
            replace_loops(body, &mut |repeated, span| replace(context, repeated, span))
        });
    }

    /// The function at hand, without its body.
    pub fn signature(&self) -> &Function {
        &self.program.functions[self.function.0]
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

    pub fn add_variable(&mut self, name: &str, ty: Type, extents: Vec<Extent>, storage: Storage) -> VarId {
        let (name, span) = (name.into(), Span::default());
        self.program.variables.push(Variable {
            name,
            ty,
            extents,
            storage,
            initial_elements: Vec::new(),
            span,
        });
        VarId(self.program.variables.len() - 1)
    }

    /// A new variable that is declared just like another.
    pub fn duplicate(&mut self, id: VarId) -> VarId {
        self.program.variables.push(self.variable(id).clone());
        VarId(self.program.variables.len() - 1)
    }

    pub fn temporary(&mut self, name: &str, ty: Type) -> Scalar {
        Scalar { id: self.add_variable(name, ty, Vec::new(), Storage::Temporary), ty }
    }

    pub fn global(&mut self, name: &str, ty: Type, initial: Option<Constant>) -> Scalar {
        Scalar { id: self.add_variable(name, ty, Vec::new(), Storage::Global(initial)), ty }
    }

    /// A global array that starts with these integers.
    pub fn add_table(&mut self, name: &str, ty: Type, values: &[i64]) -> VarId {
        let table =
            self.add_variable(name, ty, vec![Extent::Fixed(values.len() as u32)], Storage::Global(None));
        let given = (0..).zip(values).filter(|(_, value)| **value != 0);
        self.program.variables[table.0].initial_elements = given
            .map(|(offset, &value)| InitialElement { offset, value: Constant::Integer(value) })
            .collect();
        table
    }

    /// A temporary with the name and type of a scalar.
    pub fn twin(&mut self, id: VarId) -> Scalar {
        let (name, ty) = (self.variable(id).name.clone(), self.variable(id).ty);
        self.temporary(&name, ty)
    }

    /// Computes `value` into a new temporary, at the end of `block`.
    pub fn bind(&mut self, name: &str, value: Expr, block: &mut Block) -> Scalar {
        let temporary = self.temporary(name, value.ty);
        block.push(temporary.set(value));
        temporary
    }

    /// Adds a function that is a part or a variant of another, and is named after it.
    pub fn add_function(
        &mut self,
        after: FunctionId,
        parameters: Vec<VarId>,
        result: Type,
        body: Block,
    ) -> FunctionId {
        let (id, original) = (FunctionId(self.program.functions.len()), &self.program.functions[after.0]);
        let name = format!("{}.{}", original.source_name(), id.0);
        let function = Function {
            name,
            parameters,
            result,
            body,
            span: original.span,
            end: original.end,
            recurses_forever: original.recurses_forever,
        };
        self.program.functions.push(function);
        id
    }

    pub fn done(&mut self, span: Span, message: impl Into<String>) {
        self.done_by(self.transformation, span, message);
    }

    pub fn done_by(&mut self, transformation: Transformation, span: Span, message: impl Into<String>) {
        self.remarks.push(Remark { transformation, span, done: true, message: message.into() });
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
