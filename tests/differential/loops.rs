//! Builds counted loops, in the many ways that people write them.

use crate::model::{Action, Block, Dialect, Expr, Extent, Operator, Place, Program, Stmt, Type, VarId};
use crate::random::Random;

/// Takes `counter` through `low` up to but not including `high`, in either direction.
pub struct Counted {
    pub counter: VarId,
    pub low: Expr,
    pub high: Expr,
    pub stride: Expr,
    pub upward: bool,
}

fn plus(expr: Expr, offset: i32) -> Expr {
    match expr {
        Expr::Int(value) => Expr::Int(value.wrapping_add(offset)),
        _ if offset < 0 => Operator::Subtract.of(expr, Expr::Int(-offset)),
        _ => Operator::Add.of(expr, Expr::Int(offset)),
    }
}

impl Counted {
    pub fn up_to(counter: VarId, high: Expr) -> Self {
        Self { counter, low: Expr::Int(0), high, stride: Expr::Int(1), upward: true }
    }

    pub fn around(self, mut body: Block, dialect: Dialect, random: &mut Random) -> Vec<Stmt> {
        use Operator::{Add, Greater, GreaterEqual, Less, LessEqual, NotEqual, Subtract};
        let counter = || Expr::variable(self.counter);
        let set = |value| Place::whole(self.counter).assign(value);
        let (first, last, beyond) = if self.upward {
            (self.low, plus(self.high.clone(), -1), self.high)
        } else {
            (plus(self.high, -1), self.low.clone(), plus(self.low, -1))
        };
        let [before, up_to, after] =
            if self.upward { [Less, LessEqual, Greater] } else { [Greater, GreaterEqual, Less] };
        let condition = match random.below(12) {
            0 if self.stride == Expr::Int(1) => NotEqual.of(counter(), beyond),
            1 => after.of(beyond, counter()),
            2..=4 => up_to.of(counter(), last),
            5..=8 if !self.upward => up_to.of(counter(), last),
            _ => before.of(counter(), beyond),
        };
        let step = set(match (self.upward, random.percent(10)) {
            (true, true) => Add.of(self.stride.clone(), counter()),
            (true, false) => Add.of(counter(), self.stride.clone()),
            (false, _) => Subtract.of(counter(), self.stride.clone()),
        });
        // Stepping first is how a `while` loop makes room for `continue`.
        if dialect.has_loop_control() && random.percent(12) {
            let leave = Action::If(
                Expr::Not(Box::new(condition)),
                vec![Action::Break.into()].into(),
                Block::default(),
            );
            body.statements.splice(..0, [step.into(), leave.into()]);
            let before_first = if self.upward { Subtract } else { Add }.of(first, self.stride);
            return vec![set(before_first).into(), Action::While(Expr::Int(1), body).into()];
        }
        if dialect.has_loop_control() && random.percent(if dialect == Dialect::Minic { 75 } else { 20 }) {
            return vec![Action::For([set(first), condition, step], body).into()];
        }
        body.statements.push(step.into());
        if dialect == Dialect::Sharif && random.percent(40) {
            let repeat =
                Action::Repeat { body, until: Expr::Not(Box::new(condition.clone())), until_line: 0 };
            return vec![
                set(first).into(),
                Action::If(condition, vec![repeat.into()].into(), Block::default()).into(),
            ];
        }
        vec![set(first).into(), Action::While(condition, body).into()]
    }
}

/// Runs the statements that `visit` makes for each element of a variable, or once for a scalar.
pub fn for_each_element(
    program: &mut Program,
    variable: VarId,
    random: &mut Random,
    visit: impl FnOnce(Place) -> Vec<Stmt>,
) -> Stmt {
    let extents = program.variables[variable].extents.clone();
    let counters: Vec<_> = extents.iter().map(|_| program.add_variable("e", Type::Int, vec![])).collect();
    let mut statements =
        visit(Place { variable, subscripts: counters.iter().map(|&id| Expr::variable(id)).collect() });
    for (&counter, extent) in counters.iter().zip(extents).rev() {
        let length = match extent {
            Extent::Fixed(length) => Expr::Int(length),
            Extent::Of(size) => Expr::variable(size),
            Extent::Passed => unreachable!("a parameter's length cannot be named"),
            Extent::Members(count) => {
                statements =
                    (0..count).flat_map(|member| with_constant(&statements, counter, member)).collect();
                continue;
            }
        };
        statements = Counted::up_to(counter, length).around(statements.into(), program.dialect, random);
    }
    Action::Block(Block { locals: counters, statements }).into()
}

fn with_constant(statements: &[Stmt], variable: VarId, value: i32) -> Vec<Stmt> {
    let mut block = Block::from(statements.to_vec());
    block.visit_expressions(&mut |part| {
        if *part == Expr::variable(variable) {
            *part = Expr::Int(value);
        }
    });
    block.statements
}
