//! Small random edits that take a kernel just outside what an optimisation expects of it.

use crate::free::{Writer, constant_condition};
use crate::model::{Action, Block, Expr, Extent, FunctionId, Operator, Program, Type, VarId};
use crate::random::Random;

/// Makes one edit to a function, which may use `globals`.
pub fn mutate(program: &mut Program, function: FunctionId, globals: &[VarId], random: &mut Random) {
    match random.below(13) {
        10 | 11 => add_constant_conditions(&mut program.functions[function].body, random),
        12 => add_switch(program, function, random),
        0..=2 => change_expression(program, function, globals, random),
        3 => change_variable(program, function, globals, random),
        4..=6 => change_statements(program, function, globals, random),
        _ => move_to_memory(program, function, random),
    }
}

fn change_expression(program: &mut Program, function: FunctionId, globals: &[VarId], random: &mut Random) {
    let fresh = Writer::inside(program, random, function, globals).expression(1);
    let effect = program
        .functions
        .iter()
        .rposition(|function| function.name == "count")
        .expect("the prelude has `count`");
    let body = &mut program.functions[function].body;
    let position = random.below(body.count_expressions().max(1));
    body.edit_expression(position, |expr| match (random.below(8), &mut *expr) {
        (_, Expr::Assign(_, value)) => **value = Operator::Add.of((**value).clone(), fresh),
        (0..=3, Expr::Binary(operator, ..)) if Operator::COMPARISONS.contains(operator) => {
            *operator = random.pick(&Operator::COMPARISONS);
        }
        (0 | 1, Expr::Binary(operator, ..)) => *operator = random.pick(&Operator::ARITHMETIC),
        (2 | 4, Expr::Binary(_, left, right)) => std::mem::swap(left, right),
        (5, _) => *expr = Expr::Call(effect, vec![expr.clone()]),
        (6, _) => *expr = fresh,
        _ => *expr = random.pick(&[Operator::Add, Operator::Subtract]).of(expr.clone(), Expr::Int(1)),
    });
}

/// Makes one use of a variable name another of the same shape: arrays come to alias, counters to mix.
fn change_variable(program: &mut Program, function: FunctionId, globals: &[VarId], random: &mut Random) {
    let (variables, function) = (&program.variables, &mut program.functions[function]);
    let mut scope = [globals, &function.parameters, &function.body.locals].concat();
    let shape = |id: VarId| (variables[id].ty, variables[id].extents.len());
    let mut uses = 0;
    function.body.visit_places(&mut |_| uses += 1);
    let chosen = random.below(uses.max(1)) + 1;
    function.body.visit_places(&mut |place| {
        if uses == chosen {
            scope.retain(|&other| shape(other) == shape(place.variable));
            place.variable = random.try_pick(&scope).unwrap_or(place.variable);
        }
        uses -= 1;
    });
}

fn change_statements(program: &mut Program, function: FunctionId, globals: &[VarId], random: &mut Random) {
    let depth = u32::from(random.percent(40));
    let fresh = Writer::inside(program, random, function, globals).statement(depth);
    let body = &mut program.functions[function].body;
    let position = random.below(body.count_blocks());
    body.edit_block(position, |block| {
        let at = random.below(block.statements.len() + 1);
        match (random.below(8), block.statements.get(at).cloned()) {
            (0, Some(_)) if at > 0 => block.statements.swap(at - 1, at),
            (1, Some(_)) => drop(block.statements.remove(at)),
            (2, Some(again)) => block.statements.insert(at, again),
            _ => drop(block.statements.splice(at..at, fresh)),
        }
    });
}

/// Turns a local into a global, an array element or both, where stores and calls may reach it.
fn move_to_memory(program: &mut Program, function: FunctionId, random: &mut Random) {
    let body = &mut program.functions[function].body;
    let Some(local) = random.try_pick(&body.locals) else { return };
    let is_a_size = program.variables.iter().any(|variable| variable.extents.contains(&Extent::Of(local)));
    if program.variables[local].extents.is_empty() && !is_a_size && random.percent(35) {
        program.variables[local].extents.push(Extent::Fixed(3));
        let index = random.between(0, 2);
        body.visit_places(&mut |place| {
            if place.variable == local {
                place.subscripts.push(Expr::Int(index));
            }
        });
        if random.percent(50) {
            return;
        }
    }
    body.locals.retain(|&other| other != local);
    program.globals.push(local);
}

/// Puts stores to arrays under one test that a compiler can decide, as code for debugging is.
fn add_constant_conditions(body: &mut Block, random: &mut Random) {
    let (condition, chance) = (constant_condition(random), random.pick(&[30, 100, 100]));
    guard_stores(body, &mut || random.percent(chance).then(|| condition.clone()));
}

fn guard_stores(block: &mut Block, condition: &mut dyn FnMut() -> Option<Expr>) {
    for statement in &mut block.statements {
        statement.action.blocks().into_iter().for_each(|inner| guard_stores(inner, condition));
        if matches!(&statement.action, Action::Eval(Expr::Assign(place, _)) if !place.subscripts.is_empty())
            && let Some(condition) = condition()
        {
            statement.action = Action::If(condition, vec![statement.clone()].into(), Block::default());
        }
    }
}

/// Gives a procedure one more parameter, which turns it off, and each call a constant for it.
fn add_switch(program: &mut Program, function: FunctionId, random: &mut Random) {
    // The last function is yet to be called, and with no arguments.
    if program.functions[function].result != Type::Void || function + 1 == program.functions.len() {
        return;
    }
    let switch = program.add_variable("enabled", Type::Int, vec![]);
    let procedure = &mut program.functions[function];
    procedure.parameters.push(switch);
    let work = std::mem::take(&mut procedure.body.statements).into();
    procedure.body.statements.push(Action::If(Expr::variable(switch), work, Block::default()).into());
    for caller in &mut program.functions {
        caller.body.visit_expressions(&mut |expr| match expr {
            Expr::Call(callee, arguments) if *callee == function => {
                arguments.push(Expr::Int(random.between(0, 1)))
            }
            _ => {}
        });
    }
}
