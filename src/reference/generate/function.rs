//! Makes up functions, and calls of them.

use std::mem;

use super::{Feature, Scope, Writer};
use crate::reference::dialect::Form;
use crate::reference::model::{Action, Block, Expr, Extent, FunctionId, Operator, Stmt, Type, VarId};

const NAMES: [&str; 8] = ["mix", "tally", "blend", "adjust", "weigh", "fold", "shift", "probe"];
/// More than any usual machine passes in registers.
const PARAMETERS: [&str; 9] = ["x", "y", "z", "p", "q", "r", "s", "u", "w"];

/// Letters only, as the book's names are.
fn function_name(number: usize) -> String {
    let (mut name, mut round) = (NAMES[number % NAMES.len()].to_owned(), number / NAMES.len());
    while round > 0 {
        name.push(char::from(b'A' + (round % 26) as u8));
        round /= 26;
    }
    name
}

impl Writer<'_> {
    /// Adds a function, and gives a statement that calls it.
    pub(super) fn function_and_call(&mut self) -> Option<Vec<Stmt>> {
        let arrays = self.visible(|variable| !variable.extents.is_empty());
        let globals = Scope { variables: self.draft.program.globals.clone(), ..Scope::default() };
        let outer = mem::replace(&mut self.draft.scope, globals);
        let id = self.function(&arrays);
        self.draft.scope = outer;
        let call = self.call(id, 1)?;
        let is_void = self.draft.program.functions[id].result == Type::Void;
        Some(vec![if is_void { Action::Eval(call) } else { Action::Print(call) }.into()])
    }

    /// `arrays` are those that its caller could pass.
    fn function(&mut self, arrays: &[VarId]) -> FunctionId {
        let result = if self.random.percent(25) { Type::Void } else { self.new_type() };
        let recurses = result != Type::Void
            && self.recipe.allows(Feature::Branches)
            && self.tries(Feature::Recursion, 30);
        let mut parameters =
            Vec::from_iter(recurses.then(|| self.draft.program.add_variable("n", Type::Int, vec![])));
        parameters.extend(self.parameters(arrays));
        self.draft.scope.variables.extend(&parameters[usize::from(recurses)..]);
        self.draft.scope.result = Some(result).filter(|&result| result != Type::Void);

        let mut statements = vec![];
        if self.random.percent(60) {
            let (name, ty) = (self.random.pick(&["t", "t", "a", "total"]), self.new_type());
            self.declare_local(name, ty, 0, &mut statements);
        }
        if self.tries(Feature::Arrays, 12) {
            self.declare_local("spare", Type::Int, 1, &mut statements);
        }
        for _ in 0..self.random.between(1, 2) {
            statements.extend(self.statement(1));
        }
        let value = self.draft.scope.result.map(|ty| self.result_from(&parameters, ty));
        let name = function_name(self.draft.program.functions.len());
        let base = recurses.then(|| self.expression(result, 0));
        let id = self.draft.program.add_function(&name, result, parameters);
        match (value, base) {
            (Some(value), Some(base)) => statements.extend(self.recursion(id, base, value)),
            (value, _) => statements.extend(value.map(|value| Action::Return(Some(value)).into())),
        }
        self.draft.program.functions[id].body =
            Block { locals: mem::take(&mut self.draft.scope.locals), statements };
        id
    }

    fn parameters(&mut self, arrays: &[VarId]) -> Vec<VarId> {
        let mut parameters = vec![];
        if let Some(array) = self.random.try_pick(arrays).filter(|_| self.random.percent(45)) {
            let (ty, mut extents) = (self.variable(array).ty, self.variable(array).extents.clone());
            if self.has(Form::Structs) {
                extents.drain(..self.random.below(extents.len()));
            }
            if !self.has(Form::SizedParameter) {
                extents[0] = Extent::Passed;
            }
            if extents.len() == 1 || self.recipe.dialect.has_rows() {
                parameters.push(self.draft.program.add_variable("v", ty, extents));
            }
        }
        let count = self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 5, PARAMETERS.len()]);
        for name in &PARAMETERS[..count] {
            let ty = self.new_type();
            parameters.push(self.draft.program.add_variable(name, ty, vec![]));
        }
        parameters
    }

    /// Most parameters count toward the result, and their order too.
    fn result_from(&mut self, parameters: &[VarId], ty: Type) -> Expr {
        let mut value = self.expression(ty, 1);
        for (&parameter, operator) in
            parameters.iter().zip([Operator::Add, Operator::Subtract].iter().cycle())
        {
            if self.random.percent(75) {
                value = operator.of(value, Expr::Load(self.element_of(parameter)));
            }
        }
        value
    }

    /// Ends a function whose first parameter counts down.
    fn recursion(&mut self, id: FunctionId, base: Expr, value: Expr) -> [Stmt; 2] {
        self.draft.recursive.push(id);
        let mut arguments: Vec<_> =
            self.draft.program.functions[id].parameters.iter().copied().map(Expr::variable).collect();
        let is_last = Operator::LessEqual.of(arguments[0].clone(), Expr::Int(0));
        arguments[0] = Operator::Subtract.of(arguments[0].clone(), Expr::Int(1));
        let call = Expr::Call(id, arguments);
        let sum = if self.random.percent(50) {
            Operator::Add.of(call, value)
        } else {
            Operator::Add.of(value, call)
        };
        let stop = Action::If(is_last, vec![Action::Return(Some(base)).into()].into(), Block::default());
        [stop.into(), Action::Return(Some(sum)).into()]
    }

    pub(super) fn any_call(&mut self, result: Type, depth: u32) -> Option<Expr> {
        let functions = &self.draft.program.functions;
        let fitting: Vec<_> = (0..functions.len()).filter(|&id| functions[id].result == result).collect();
        let id = self.random.try_pick(&fitting)?;
        self.call(id, depth)
    }

    fn call(&mut self, id: FunctionId, depth: u32) -> Option<Expr> {
        let parameters = self.draft.program.functions[id].parameters.clone();
        let depth = if parameters.len() > 3 { 0 } else { depth };
        let mut arguments = vec![];
        for parameter in parameters {
            let parameter = self.variable(parameter).clone();
            arguments.push(if arguments.is_empty() && self.draft.recursive.contains(&id) {
                Expr::Int(self.random.between(1, 4))
            } else if parameter.extents.is_empty() {
                self.expression(parameter.ty, depth)
            } else {
                let arrays = self.visible(|array| array.subscripts_to_fit(&parameter).is_some());
                let variable = self.random.try_pick(&arrays)?;
                let count = self.variable(variable).subscripts_to_fit(&parameter)?;
                Expr::Load(self.part_of(variable, count))
            });
        }
        Some(Expr::Call(id, arguments))
    }
}
