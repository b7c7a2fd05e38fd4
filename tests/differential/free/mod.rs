//! Makes up functions, statements and expressions at random, with no shape in mind.

mod expression;
mod own_forms;

pub use expression::constant_condition;

use crate::initial::give_literals;
use crate::loops::Counted;
use crate::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, Type, VarId,
};
use crate::random::Random;

/// Adds some globals and functions. The last function takes nothing and calls the others.
pub fn add_functions(program: &mut Program, random: &mut Random) {
    let length = random.pick(&[4, 9, 20, 37, 70, 150]);
    let mut writer = Writer::new(program, random, length);
    for _ in 0..writer.random.between(3, 6) {
        let global = writer.new_variable("g", 50);
        writer.program.globals.push(global);
    }
    if writer.is(Dialect::Sysy) {
        let constant = writer.new_constant();
        writer.program.globals.push(constant);
    }
    for _ in 0..writer.random.between(1, 3) {
        let parameters = (0..writer.random.between(0, 4)).map(|_| writer.new_parameter()).collect();
        let result = if writer.random.percent(35) { Type::Void } else { writer.new_type() };
        writer.function("f", result, parameters);
    }
    writer.function("run", Type::Void, vec![]);
}

pub struct Writer<'a> {
    program: &'a mut Program,
    random: &'a mut Random,
    scope: Vec<VarId>,
    /// What may be read besides.
    constants: Vec<VarId>,
    /// Variables that are likely to be good subscripts.
    counters: Vec<VarId>,
    callable: Vec<FunctionId>,
    result: Type,
    /// Subscripts mostly stay below this, and no new array is shorter.
    length: i32,
}

impl<'a> Writer<'a> {
    fn new(program: &'a mut Program, random: &'a mut Random, length: i32) -> Self {
        let callable =
            program.defined.iter().copied().filter(|&id| program.functions[id].name != "run").collect();
        Self {
            program,
            random,
            scope: vec![],
            constants: vec![],
            counters: vec![],
            callable,
            result: Type::Void,
            length,
        }
    }

    /// A writer of code to put into an existing function, which sees `globals` besides its own variables.
    pub fn inside(
        program: &'a mut Program,
        random: &'a mut Random,
        id: FunctionId,
        globals: &[VarId],
    ) -> Self {
        let mut writer = Self::new(program, random, 4);
        let function = &writer.program.functions[id];
        writer.scope = [globals, &function.parameters, &function.body.locals].concat();
        writer.scope.retain(|&variable| !writer.program.variables[variable].is_const);
        let is_counter = |id: &VarId| ["i", "j", "k"].contains(&writer.program.variables[*id].name.as_str());
        writer.counters = writer.scope.iter().copied().filter(is_counter).collect();
        writer.callable.retain(|&callee| callee < id);
        writer.result = function.result;
        writer
    }

    fn is(&self, dialect: Dialect) -> bool {
        self.program.dialect == dialect
    }

    fn new_type(&mut self) -> Type {
        if self.is(Dialect::Minic) && self.random.percent(10) {
            return Type::Bool;
        }
        self.random.pick(self.program.dialect.number_types())
    }

    fn new_variable(&mut self, name: &str, array_chance: usize) -> VarId {
        let mut extents = vec![];
        if self.random.percent(array_chance) {
            extents.push(Extent::Fixed(self.length + self.random.pick(&[0, 0, 1, 3, 40])));
            let chance = if self.is(Dialect::Sysy) { 65 } else { 30 };
            while extents.len() < self.program.dialect.greatest_rank()
                && self.length.pow(extents.len() as u32 + 1) < 900
                && self.random.percent(chance)
            {
                extents.push(Extent::Fixed(self.length));
            }
        }
        if self.is(Dialect::Nanjing) {
            self.add_members(&mut extents);
        }
        let ty = self.new_type();
        let variable = self.program.add_variable(name, ty, extents);
        if self.is(Dialect::Sysy) && self.random.percent(50) {
            give_literals(&mut self.program.variables[variable], self.random);
        }
        self.scope.push(variable);
        variable
    }

    fn new_constant(&mut self) -> VarId {
        let constant = self.new_variable("c", 70);
        self.scope.pop();
        self.constants.push(constant);
        give_literals(&mut self.program.variables[constant], self.random);
        self.program.variables[constant].is_const = true;
        constant
    }

    /// A few of its initial values are computed, even from the variable itself.
    fn new_local(&mut self, name: &str, array_chance: usize) -> VarId {
        let local = self.new_variable(name, array_chance);
        if let Some(mut initial) = self.program.variables[local].initial.take() {
            let (ty, chance) = (self.program.variables[local].ty, self.random.pick(&[0, 4, 30]));
            initial.each_value(&mut |value| {
                let computed = self.random.percent(chance).then(|| self.expression(1));
                if let Some(computed) =
                    computed.filter(|computed| self.program.type_of(computed).common(ty) == ty)
                {
                    *value = computed;
                }
            });
            self.program.variables[local].initial = Some(initial);
        }
        local
    }

    /// An array parameter takes after a global, so that there is something to pass.
    fn new_parameter(&mut self) -> VarId {
        let model = self.random.pick(&self.scope);
        let model = &self.program.variables[model];
        let mut extents = vec![Extent::Passed; model.extents.len()];
        if self.program.dialect.has_rows() && !extents.is_empty() {
            extents = model.extents[self.random.below(extents.len())..].to_vec();
            if extents[0].members().is_none() {
                extents[0] = Extent::Passed;
            }
        }
        self.program.add_variable("p", model.ty, extents)
    }

    fn function(&mut self, name: &str, result: Type, parameters: Vec<VarId>) {
        let outer = self.scope.len();
        self.scope.extend(&parameters);
        self.result = result;
        let id = self.program.add_function(name, result, parameters);
        let mut body =
            Block { locals: (0..3).map(|_| self.new_local("v", 20)).collect(), statements: vec![] };
        if name == "run" {
            for variable in self.scope.clone() {
                body.statements.extend(self.initialise(variable));
            }
        }
        for _ in 0..self.random.between(1, 5) {
            body.statements.extend(self.statement(3));
        }
        if result != Type::Void {
            body.statements.push(Action::Return(Some(self.expression(3))).into());
        }
        self.program.functions[id].body = body;
        self.callable.extend([id; 4]);
        self.scope.truncate(outer);
    }

    fn initialise(&mut self, id: VarId) -> Vec<Stmt> {
        let variable = &self.program.variables[id];
        match (variable.ty, variable.extents.len()) {
            (Type::Int, 0) => vec![Action::Read(Place::whole(id), self.integer()).into()],
            (_, 0) => vec![Place::whole(id).assign(self.expression(1)).into()],
            _ => self.counted_loop(|writer| {
                vec![writer.place_in(id, 0).assign(writer.expression(2)).into()].into()
            }),
        }
    }

    fn block(&mut self, depth: u32) -> Block {
        let outer = self.scope.len();
        let locals = (0..self.random.pick(&[0, 0, 0, 1, 2])).map(|_| self.new_local("t", 25)).collect();
        let statements = (0..self.random.between(1, 3)).flat_map(|_| self.statement(depth)).collect();
        self.scope.truncate(outer);
        Block { locals, statements }
    }

    fn counted_loop(&mut self, body: impl FnOnce(&mut Self) -> Block) -> Vec<Stmt> {
        let counter = self.program.add_variable("i", Type::Int, vec![]);
        let high = match self.random.below(8) {
            0 | 1 => self.subscript(1),
            _ if self.counters.len() > 1 => Expr::Int(self.length.min(4)),
            2 | 3 => Expr::Int(self.length - 1),
            _ => Expr::Int(self.length),
        };
        let low = Expr::Int(self.random.pick(&[0, 0, 0, 1, 1, 2]));
        let stride = Expr::Int(self.random.pick(&[1, 1, 1, 1, 2, 3]));
        self.counters.push(counter);
        let body = body(self);
        self.counters.pop();
        let counted = Counted { counter, low, high, stride, upward: self.random.percent(70) };
        let statements = counted.around(body, self.program.dialect, self.random);
        vec![Action::Block(Block { locals: vec![counter], statements }).into()]
    }

    pub fn statement(&mut self, depth: u32) -> Vec<Stmt> {
        if let Some(action) = self.own_statement(depth) {
            return vec![action.into()];
        }
        let action = match self.random.below(20) {
            0..=4 if depth > 0 => return self.counted_loop(|writer| writer.block(depth - 1)),
            5..=7 if depth > 0 => {
                let (condition, then) = (self.condition(2), self.block(depth - 1));
                Action::If(
                    condition,
                    then,
                    if self.random.percent(50) { self.block(depth - 1) } else { Block::default() },
                )
            }
            8 => Action::If(self.condition(1), vec![self.jump().into()].into(), Block::default()),
            9 => Action::Print(self.expression(2)),
            10 | 11 => match self.call(2, true) {
                Some(call) => Action::Eval(call),
                None => return vec![],
            },
            _ => {
                let Some(place) = self.place(2) else { return vec![] };
                let mut value = self.expression(3);
                if self.random.percent(40) {
                    value = self
                        .random
                        .pick(&[Operator::Add, Operator::Subtract])
                        .of(Expr::Load(place.clone()), value);
                }
                Action::Eval(place.assign(value))
            }
        };
        vec![action.into()]
    }

    fn jump(&mut self) -> Action {
        if self.program.dialect.has_loop_control() && !self.counters.is_empty() && self.random.percent(70) {
            return if self.random.percent(60) { Action::Break } else { Action::Continue };
        }
        if self.is(Dialect::Michigan) && self.random.percent(10) {
            return Action::Exit;
        }
        Action::Return((self.result != Type::Void).then(|| self.expression(2)))
    }
}
