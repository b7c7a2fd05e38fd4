//! Makes up functions, statements and expressions at random, with no shape in mind.

use crate::loops::Counted;
use crate::model::{
    Action, Block, Dialect, Expr, Extent, FunctionId, Operator, Place, Program, Stmt, Type, VarId,
};
use crate::random::Random;

const EDGES: [i32; 14] = [
    i32::MAX,
    i32::MAX - 1,
    i32::MIN,
    i32::MIN + 1,
    1 << 30,
    65536,
    46341,
    -1,
    -128,
    127,
    128,
    255,
    256,
    16_777_217,
];
const FLOATS: [f32; 8] = [0.0, 0.1, 0.5, 1.0, 1.5, 3.3, 1000.25, 3e9];

/// Adds some globals and functions. The last function takes nothing and calls the others.
pub fn add_functions(program: &mut Program, random: &mut Random) {
    let length = random.pick(&[4, 9, 20, 37, 70, 150]);
    let mut writer = Writer::new(program, random, length);
    for _ in 0..writer.random.between(3, 6) {
        let global = writer.new_variable("g", 50);
        writer.program.globals.push(global);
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
        Self { program, random, scope: vec![], counters: vec![], callable, result: Type::Void, length }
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
            if self.is(Dialect::Minic) && self.length < 30 && self.random.percent(30) {
                extents.push(Extent::Fixed(self.length));
            }
        }
        let ty = self.new_type();
        self.scope.push(self.program.add_variable(name, ty, extents));
        self.scope[self.scope.len() - 1]
    }

    /// An array parameter takes after a global, so that there is something to pass.
    fn new_parameter(&mut self) -> VarId {
        let model = self.random.pick(&self.scope);
        let (ty, dimensions) =
            (self.program.variables[model].ty, self.program.variables[model].extents.len());
        self.program.add_variable("p", ty, vec![Extent::Passed; dimensions])
    }

    fn function(&mut self, name: &str, result: Type, parameters: Vec<VarId>) {
        let outer = self.scope.len();
        self.scope.extend(&parameters);
        self.result = result;
        let id = self.program.add_function(name, result, parameters);
        let mut body =
            Block { locals: (0..3).map(|_| self.new_variable("v", 20)).collect(), statements: vec![] };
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
        let locals = (0..self.random.pick(&[0, 0, 0, 1, 2])).map(|_| self.new_variable("t", 25)).collect();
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
        if self.is(Dialect::Minic) && !self.counters.is_empty() && self.random.percent(70) {
            return if self.random.percent(60) { Action::Break } else { Action::Continue };
        }
        if self.is(Dialect::Michigan) && self.random.percent(10) {
            return Action::Exit;
        }
        Action::Return((self.result != Type::Void).then(|| self.expression(2)))
    }

    fn integer(&mut self) -> i32 {
        if self.random.percent(15) { self.random.pick(&EDGES) } else { self.random.between(-3, 20) }
    }

    fn place(&mut self, depth: u32) -> Option<Place> {
        let variable = self.random.try_pick(&self.scope)?;
        Some(self.place_in(variable, depth))
    }

    fn place_in(&mut self, variable: VarId, depth: u32) -> Place {
        let dimensions = self.program.variables[variable].extents.len();
        Place { variable, subscripts: (0..dimensions).map(|_| self.subscript(depth)).collect() }
    }

    fn subscript(&mut self, depth: u32) -> Expr {
        let counter = self.random.try_pick(&self.counters).map(Expr::variable);
        match (self.random.below(24), counter) {
            (0..=3, _) if depth > 0 => {
                let wrap = self.program.functions.iter().rposition(|function| function.name == "wrap");
                Expr::Call(
                    wrap.expect("the prelude has `wrap`"),
                    vec![self.expression(depth - 1), Expr::Int(self.length)],
                )
            }
            (4, Some(counter)) => {
                self.random.pick(&[Operator::Add, Operator::Subtract]).of(counter, Expr::Int(1))
            }
            (5, Some(counter)) => Operator::Subtract.of(Expr::Int(self.length - 1), counter),
            (6, Some(counter)) => Operator::Divide.of(counter, Expr::Int(2)),
            (7..=21, Some(counter)) => counter,
            _ => Expr::Int(self.random.between(0, self.length - 1)),
        }
    }

    fn call(&mut self, depth: u32, may_be_void: bool) -> Option<Expr> {
        let id = self.random.try_pick(&self.callable)?;
        if self.program.functions[id].result == Type::Void && !may_be_void {
            return None;
        }
        let arguments = self.program.functions[id].parameters.clone().into_iter().map(|parameter| {
            let variables = &self.program.variables;
            let shape = |id: VarId| (variables[id].ty, variables[id].extents.len());
            if variables[parameter].extents.is_empty() {
                return Some(self.expression(depth.saturating_sub(1)));
            }
            let arrays: Vec<_> =
                self.scope.iter().copied().filter(|&id| shape(id) == shape(parameter)).collect();
            self.random.try_pick(&arrays).map(Expr::variable)
        });
        Some(Expr::Call(id, arguments.collect::<Option<_>>()?))
    }

    fn condition(&mut self, depth: u32) -> Expr {
        match self.random.below(10) {
            0 | 1 if depth > 0 => {
                self.random.pick(&Operator::LOGICAL).of(self.condition(depth - 1), self.condition(depth - 1))
            }
            2 if depth > 0 => Expr::Not(Box::new(self.condition(depth - 1))),
            3 => self.expression(depth),
            _ => self
                .random
                .pick(&Operator::COMPARISONS)
                .of(self.expression(depth), self.expression(depth.min(1))),
        }
    }

    pub fn expression(&mut self, depth: u32) -> Expr {
        let compound = if depth > 0 { self.compound(depth - 1) } else { None };
        let leaf = compound.or_else(|| match self.random.below(10) {
            0 | 1 => self.random.try_pick(&self.counters).map(Expr::variable),
            2..=7 => self.place(depth).map(Expr::Load),
            8 if self.program.dialect.number_types().contains(&Type::Float) => {
                Some(Expr::Float(self.random.pick(&FLOATS)))
            }
            _ => None,
        });
        leaf.unwrap_or_else(|| Expr::Int(self.integer()))
    }

    fn compound(&mut self, depth: u32) -> Option<Expr> {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        Some(match self.random.below(24) {
            0..=9 => self
                .random
                .pick(&[Add, Add, Subtract, Multiply])
                .of(self.expression(depth), self.expression(depth)),
            10..=12 => {
                let dividend = self.expression(depth);
                let divisor = match self.random.below(5) {
                    0 => self.expression(depth),
                    1 => Add.of(Multiply.of(self.expression(0), Expr::Int(2)), Expr::Int(1)),
                    _ => Expr::Int(self.random.pick(&[2, 3, 7, 8, 10, -1, -4, 1000, i32::MIN])),
                };
                let is_float =
                    self.program.type_of(&dividend).common(self.program.type_of(&divisor)) == Type::Float;
                let has_remainder = !is_float && !self.is(Dialect::Michigan);
                (if has_remainder && self.random.percent(40) { Remainder } else { Divide })
                    .of(dividend, divisor)
            }
            13 => self.condition(depth),
            14 => Expr::Negate(Box::new(self.expression(depth))),
            15..=17 => self.call(depth + 1, false)?,
            18 if !self.is(Dialect::Michigan) => self.place(depth)?.assign(self.expression(depth)),
            19 | 20 if self.is(Dialect::Minic) => {
                let (yes, no) = (self.expression(depth), self.expression(depth));
                let alike = self.program.type_of(&yes) == self.program.type_of(&no);
                alike.then(|| Expr::Choose(Box::new([self.condition(depth), yes, no])))?
            }
            _ => return None,
        })
    }
}
