//! Computes the next values of a *linear congruential generator* many at a time. C- has no `rand`, so programs
//! bring their own.
//!
//! ```text
//! seed = (seed * a + c) % m;      becomes      if (next == 128) next = refill(seed);
//!                                              seed = ahead[next]; next = next + 1;
//! ```
//!
//! Each step waits a dozen cycles for the last, but the value `k` steps on is `(seed * A[k] + C[k]) % m`, and those
//! can be computed side by side. Legal because no step from a seed in `0..m` wraps; any other seed takes one step as
//! written, and any other assignment to the variable empties the table.

use std::collections::BTreeMap;

use crate::optimize::analysis::symbolic::Values;
use crate::optimize::context::Context;
use crate::optimize::cost::Target;
use crate::optimize::transform::calls::uses::Uses;
use crate::optimize::tree::{Scalar, replace_statements};
use crate::typed::*;

const AHEAD: i32 = 128;

#[derive(Clone, Copy, PartialEq)]
struct Generator {
    multiplier: i64,
    increment: i64,
    modulus: i64,
}

/// How a variable is assigned.
#[derive(Default)]
struct Assignments {
    /// Its steps that may run often, with their functions.
    steps: Vec<(Generator, FunctionId)>,
    /// It gets other values too, each of which wastes the rest of a table.
    is_set_often: bool,
    is_set_beside_step: bool,
}

struct Table {
    generator: Generator,
    values: VarId,
    /// Where the next value stands, as a `Long`.
    next: Scalar,
    refill: FunctionId,
    /// For a local variable.
    owner: Option<FunctionId>,
}

pub fn run(context: &mut Context<'_>) {
    if context.target == Target::Scalar {
        return;
    }
    context.analyze_again();
    let (is_hot, mut found) = (Uses::of(context).is_hot, BTreeMap::new());
    for (index, function) in context.program.functions.iter().enumerate() {
        survey(&function.body, FunctionId(index), is_hot[index], &mut found);
    }
    let tables: BTreeMap<_, _> = found
        .into_iter()
        .filter_map(|(seed, found)| Some((seed, Table::new(context, seed, &found)?)))
        .collect();
    if tables.is_empty() {
        return;
    }
    context.each_function(|context, body| {
        read_from_tables(context, body, &tables, false);
        let own = tables.values().filter(|table| table.owner == Some(context.function));
        body.splice(..0, own.map(Table::emptied));
    });
    context.analyze_again();
}

/// Notes the assignments of a function or of a loop's round.
fn survey(code: &[Stmt], function: FunctionId, repeats: bool, found: &mut BTreeMap<Scalar, Assignments>) {
    let (mut stepped, mut set, mut waiting) = (Vec::new(), Vec::new(), Vec::from_iter(code));
    while let Some(statement) = waiting.pop() {
        match (statement.as_loop(), statement.scalar_assignment()) {
            (Some(inner), _) if inner.hints.as_written => {}
            (Some(inner), _) => survey(&inner.body, function, true, found),
            (_, Some((target, value))) => match Generator::of(target, value) {
                Some(generator) => stepped.push((target, generator)),
                None => set.push(target),
            },
            _ => statement.parts(&mut |part| {
                if let Part::Block(inner) = part {
                    waiting.extend(inner);
                }
            }),
        }
    }
    if !repeats {
        return;
    }
    set.iter().for_each(|&seed| found.entry(seed).or_default().is_set_often = true);
    for (seed, generator) in stepped {
        let assignments = found.entry(seed).or_default();
        assignments.steps.push((generator, function));
        assignments.is_set_beside_step |= set.contains(&seed);
    }
}

fn read_from_tables(
    context: &mut Context<'_>,
    block: &mut Block,
    tables: &BTreeMap<Scalar, Table>,
    is_fallback: bool,
) {
    replace_statements(block, &mut |statement| {
        if let StmtKind::Loop(inner) = &mut statement.kind
            && inner.hints.as_written
        {
            statement.blocks_mut(&mut |inner| read_from_tables(context, inner, tables, true));
            return Some(vec![statement.clone()]);
        }
        let (seed, value) = statement.scalar_assignment()?;
        let table = tables.get(&seed)?;
        if is_fallback || Generator::of(seed, value) != Some(table.generator) {
            return Some(vec![statement.clone(), table.emptied()]);
        }
        context.done(
            value.span,
            format!("computed the next {AHEAD} values of `{}` at once", context.variable(seed.id).name),
        );
        Some(table.step(seed).into_iter().map(|it| it.at(statement.span)).collect())
    });
}

impl Generator {
    fn of(seed: Scalar, value: &Expr) -> Option<Generator> {
        let (Arithmetic::Remainder, dividend, divisor) = value.operation()? else { return None };
        let modulus = divisor.constant().filter(|it| (3..=1 << 30).contains(it) && it.count_ones() > 1)?;
        let (scaled, increment) = Values::default().of(dividend)?.split();
        let [(multiplier, [factor])] = scaled.terms().collect::<Vec<_>>()[..] else { return None };
        let generator = Generator { multiplier: multiplier.into(), increment: increment.into(), modulus };
        let never_wraps =
            increment >= 0 && generator.multiplier * (modulus - 1) + generator.increment <= i32::MAX.into();
        (*factor == seed && multiplier > 1 && never_wraps).then_some(generator)
    }

    /// The generators that take one step, two steps and so on at once.
    fn leaps(self) -> impl Iterator<Item = Generator> {
        let further = move |last: &Generator| {
            let multiplier = last.multiplier * self.multiplier % self.modulus;
            Some(Generator {
                multiplier,
                increment: (last.increment * self.multiplier + self.increment) % self.modulus,
                ..self
            })
        };
        std::iter::successors(Some(Generator { multiplier: 1, increment: 0, ..self }), further).skip(1)
    }
}

impl Table {
    fn new(context: &mut Context<'_>, seed: Scalar, found: &Assignments) -> Option<Table> {
        let &(generator, function) = found.steps.first()?;
        let owner = (!context.is_global(seed.id)).then_some(function);
        let is_wasteful = found.is_set_beside_step || (owner.is_some() && found.is_set_often);
        // Each run of a function has its own local, and they cannot share a table.
        let has_many_runs = owner.is_some_and(|owner| context.effects.is_recursive(owner));
        if is_wasteful || has_many_runs || found.steps.iter().any(|(other, _)| *other != generator) {
            return None;
        }
        let name = context.variable(seed.id).name.clone();
        let next = match owner {
            Some(_) => context.temporary(&format!("{name}.next"), Type::Long),
            None => {
                context.global(&format!("{name}.next"), Type::Long, Some(Constant::Integer(AHEAD.into())))
            }
        };
        let values = context.add_table(&format!("{name}.ahead"), seed.ty, &[0; AHEAD as usize]);
        let parameter =
            Scalar { id: context.add_variable(&name, seed.ty, Vec::new(), Storage::Parameter), ty: seed.ty };
        let body = refill(context, generator, parameter, values);
        let refill = context.add_function(function, vec![parameter.id], Type::Long, body);
        context.facts.kept_apart.insert(refill);
        Some(Table { generator, values, next, refill, owner })
    }

    fn emptied(&self) -> Stmt {
        self.next.set(Expr::long(AHEAD.into()))
    }

    fn step(&self, seed: Scalar) -> Block {
        let refill = Expr::made(ExprKind::Call(self.refill, vec![Argument::Value(seed.get())]), Type::Long);
        vec![
            Stmt::branch(
                self.next.get().below(Expr::long(AHEAD.into())).likely(),
                Vec::new(),
                vec![self.next.set(refill)],
            ),
            seed.set(element(self.values, self.next.get()).load(seed.ty)),
            self.next.advance(1),
        ]
    }
}

/// Fills the table with what follows the seed, and gives the place of the first value.
fn refill(context: &mut Context<'_>, generator: Generator, seed: Scalar, values: VarId) -> Block {
    let (name, modulus) = (context.variable(seed.id).name.clone(), generator.modulus);
    let leave = |position: i32| Stmt::made(StmtKind::Return(Some(Expr::long(position.into()))));
    let [a, c, m] = [generator.multiplier, generator.increment, modulus].map(|it| Expr::integer(it, seed.ty));
    let one_step = element(values, Expr::int(AHEAD - 1))
        .store((seed.get() * a + c).arithmetic(Arithmetic::Remainder, m));
    let (start, modulus_bits) = (|| seed.get().to(Type::Uint), || Expr::integer(modulus, Type::Uint));
    let mut out = vec![Stmt::when(start().at_least(modulus_bits()), vec![one_step, leave(AHEAD - 1)])];

    let leap = context.bind("leap", Expr::long(0), &mut out);
    let mut column = |part: &str, value: &dyn Fn(Generator) -> i64| {
        let values: Vec<_> = generator.leaps().take(AHEAD as usize).map(value).collect();
        let array = context.add_table(&format!("{name}.{part}"), Type::Uint, &values);
        element(array, leap.get()).load(Type::Uint)
    };
    // With `A / m` to 32 places, the quotient of `seed * A` comes out right or one short (Shoup's method).
    let ratio = column("ratios", &|it| (it.multiplier << 32) / modulus).to(Type::Long);
    let quotient =
        (ratio * start().to(Type::Long)).primitive(Primitive::ShiftRight, Expr::long(32)).to(Type::Uint);
    let product = start() * column("multipliers", &|it| it.multiplier) - quotient * modulus_bits();
    let sum = product.primitive(Primitive::Wrap, modulus_bits()) + column("increments", &|it| it.increment);
    let store = element(values, leap.get()).store(sum.primitive(Primitive::Wrap, modulus_bits()).to(seed.ty));
    out.extend([
        Stmt::repeat(leap.get().below(Expr::long(AHEAD.into())), vec![store, leap.advance(1)]),
        leave(0),
    ]);
    out
}

fn element(array: VarId, index: Expr) -> Place {
    Place::proven(array, index).checked_by(Check::None)
}
