//! Looks up in a table what a chain of tests on one value would pick.
//!
//! ```text
//! m == 2 ? 28 : m == 4 || m == 6 || m == 9 || m == 11 ? 30 : 31      becomes      table[min(max(m, 1), 12) - 1]
//! ```
//!
//! Legal because the table holds the chain's own result for each value up to one past its lowest and highest constant,
//! and beyond those every test comes out the same.

use crate::optimize::context::Context;
use crate::optimize::normal;
use crate::typed::*;

const FEWEST_TESTS: usize = 4;
const LONGEST_TABLE: i64 = 256;

pub fn run(context: &mut Context<'_>) {
    let variables = context.program.variables.len();
    context.each_function(block);
    if context.program.variables.len() > variables {
        context.analyze_again();
    }
}

fn block(context: &mut Context<'_>, statements: &mut Block) {
    for statement in
        statements.iter_mut().filter(|it| !it.as_loop().is_some_and(|inner| inner.hints.as_written))
    {
        statement.parts_mut(&mut |part| match part {
            Part::Block(inner) => block(context, inner),
            Part::Expr(expr) => outermost_chains(context, expr),
        });
    }
}

fn outermost_chains(context: &mut Context<'_>, expr: &mut Expr) {
    match looked_up(context, expr) {
        Some(element) => *expr = element,
        None => expr.operands_mut(&mut |operand| outermost_chains(context, operand)),
    }
}

fn looked_up(context: &mut Context<'_>, chain: &Expr) -> Option<Expr> {
    let mut tests = Tests::default();
    matches!(chain.kind, ExprKind::Conditional(..)).then(|| tests.collect(chain))??;
    let (low, high) = (tests.constants.iter().min()? - 1, tests.constants.iter().max()? + 1);
    let fits = high - low < LONGEST_TABLE && i32::try_from(low).and(i32::try_from(high)).is_ok();
    let key = tests.key.filter(|key| {
        key.ty == Type::Int && chain.ty == Type::Int && fits && tests.constants.len() >= FEWEST_TESTS
    })?;
    let results: Vec<_> =
        (low..=high).map(|value| result(context, chain, key, value)).collect::<Option<_>>()?;

    context.done(chain.span, "looked the result of these tests up in a table");
    let table = context.add_table("results", Type::Int, &results);
    let [low, high] = [low, high].map(|end| Expr::integer(end, Type::Int));
    let index = key.clone().max(low.clone()).min(high) - low;
    Some(Place::proven(table, index).checked_by(Check::None).load(Type::Int).at(chain.span))
}

fn result(context: &Context<'_>, chain: &Expr, key: &Expr, value: i64) -> Option<i64> {
    let mut chain = chain.clone();
    chain.rewrite(&mut |part| {
        if let ExprKind::Compare(_, tested, _) = &mut part.kind
            && tested.same_as(key)
        {
            **tested = Expr::integer(value, Type::Int);
        }
    });
    normal::folded(context, chain).constant()
}

#[derive(Default)]
struct Tests<'a> {
    /// What all of them test, as the first does: only there can it fault.
    key: Option<&'a Expr>,
    constants: Vec<i64>,
}

impl<'a> Tests<'a> {
    /// `None` unless the expression is made of constants and of tests of the key against them.
    fn collect(&mut self, expr: &'a Expr) -> Option<()> {
        match &expr.kind {
            ExprKind::Constant(_) if self.key.is_some() => Some(()),
            ExprKind::Compare(_, tested, constant) => {
                self.constants.push(constant.constant()?);
                self.key.get_or_insert(tested).same_as(tested).then_some(())
            }
            ExprKind::Convert(operand) | ExprKind::Not(operand) => self.collect(operand),
            ExprKind::Logical(_, left, right) => self.collect(left).and_then(|()| self.collect(right)),
            ExprKind::Conditional(condition, yes, no) => {
                [condition, yes, no].into_iter().try_for_each(|part| self.collect(part))
            }
            _ => None,
        }
    }
}
