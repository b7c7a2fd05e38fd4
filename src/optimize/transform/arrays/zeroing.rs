//! Zeroes only what was written of a large local array, such as a merge sort's buffer.
//!
//! The array becomes a global that remembers the lowest and highest index stored since it was last zeroed, and
//! its declaration zeroes just that stretch. Legal because every store is in view, and two runs of the function
//! never use the array at once: no call between its first and last mention can come back to the function.

use crate::optimize::context::Context;
use crate::optimize::tree::Scalar;
use crate::typed::*;

const SMALLEST_BYTES: u64 = 2 << 10;

/// The stretch that may hold something other than zero.
struct Dirty {
    array: VarId,
    lowest: Scalar,
    highest: Scalar,
}

pub fn run(context: &mut Context<'_>) {
    let room = super::room_for_globals(context.program);
    let mut budget = room;
    context.each_function(|context, body| {
        let repeats = context.function != context.program.main;
        block(context, body, repeats, &mut budget);
    });
    if budget < room {
        context.analyze_again();
    }
}

/// `repeats` says whether the block may run more than once.
fn block(context: &mut Context<'_>, statements: &mut Block, repeats: bool, budget: &mut u64) {
    (0..statements.len()).rev().for_each(|position| {
        _ = context.declares_array(&statements[position].kind).then(|| sink_declaration(statements, position))
    });
    for position in (0..statements.len()).rev() {
        let repeats_inside = repeats || statements[position].kind.is_loop();
        statements[position].blocks_mut(&mut |inner| block(context, inner, repeats_inside, budget));
        let StmtKind::Declare { variable: array, .. } = statements[position].kind else { continue };
        let variable = context.variable(array);
        let Some(bytes) = variable.fixed_bytes().filter(|bytes| (SMALLEST_BYTES..=*budget).contains(bytes))
        else {
            continue;
        };
        if !repeats || variable.extents.len() != 1 {
            continue;
        }
        let Some(first) = first_use(context, array, &statements[position + 1..]) else { continue };
        *budget -= bytes;
        let dirty = Dirty::new(context, array);
        let mut users = statements.split_off(position + 1 + first);
        dirty.track(context, &mut users);
        let declaration = statements.remove(position);
        statements.push(Stmt::made(StmtKind::Block(dirty.clean(context))).at(declaration.span));
        statements.append(&mut users);
    }
}

/// Moves the declaration of a fixed array into the one side of an `if` that uses it.
fn sink_declaration(statements: &mut Block, position: usize) -> Option<()> {
    let StmtKind::Declare { variable, ref sizes } = statements[position].kind else { return None };
    let mentions = |code: &[Stmt]| code.any(|expr| expr.names(variable));
    let mut users = (position + 1..statements.len()).filter(|&user| mentions(&statements[user..=user]));
    let user = users.next().filter(|_| sizes.is_empty() && users.next().is_none())?;
    statements[user]
        .as_branch()
        .filter(|branch| !branch.condition.mentions(variable) && !mentions(branch.no))?;
    let declaration = statements.remove(position);
    statements[user - 1].as_branch_mut()?.1[0].insert(0, declaration);
    Some(())
}

/// Where the array is first mentioned, if it can be shared between runs of the function.
fn first_use(context: &Context<'_>, array: VarId, scope: &[Stmt]) -> Option<usize> {
    let mentions = |statement: &Stmt| statement.any(|expr| expr.names(array));
    let (first, last) = (scope.iter().position(mentions)?, scope.iter().rposition(mentions)?);
    let out_of_sight = |expr: &Expr| {
        let may_come_back =
            matches!(expr.kind, ExprKind::Call(callee, _) if context.effects.is_recursive(callee));
        (may_come_back && context.effects.is_recursive(context.function))
            || (expr.is_call() && context.effects.footprint(expr).writes.contains(&array))
    };
    (!scope[first..=last].any(out_of_sight) && !is_stored_in_nest(array, scope)).then_some(first)
}

/// A nest does far more work than zeroing would, and noting each of its stores would only slow it.
fn is_stored_in_nest(array: VarId, scope: &[Stmt]) -> bool {
    let stores = |kind: &StmtKind| matches!(kind, StmtKind::Loop(inner) if inner.any(|expr| expr.is_store() && expr.names(array)));
    holds(scope, &mut |kind| matches!(kind, StmtKind::Loop(outer) if outer.holds(stores)))
}

impl Dirty {
    fn new(context: &mut Context<'_>, array: VarId) -> Dirty {
        let Variable { name, span, .. } = context.variable(array).clone();
        context.done(
            span,
            format!("zeroed only the part of `{name}` that was written, each time it is declared"),
        );
        context.program.variables[array.0].storage = Storage::Global(None);
        let [lowest, highest] =
            ["lowest", "highest"].map(|end| context.global(&format!("{name}.{end}"), Type::Int, None));
        Dirty { array, lowest, highest }
    }

    fn track(&self, context: &mut Context<'_>, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.track(context, inner));
            let index = match &mut statement.kind {
                StmtKind::Eval(Expr { kind: ExprKind::Assign(place, _), .. })
                    if place.variable == self.array =>
                {
                    let index = &mut place.subscripts[0].index;
                    let saved = context.bind("stored", index.take(), block);
                    *index = saved.get();
                    Some(saved.get().to(Type::Int))
                }
                _ => None,
            };
            block.push(statement);
            if let Some(index) = index {
                block.push(self.lowest.set(self.lowest.get().min(index.clone())));
                block.push(self.highest.set(self.highest.get().max(index)));
            }
        }
    }

    fn clean(&self, context: &mut Context<'_>) -> Block {
        let mut out = Vec::new();
        let index = context.bind("index", self.lowest.get().to(Type::Long), &mut out);
        let element = Place::proven(self.array, index.get()).checked_by(Check::None);
        let round = vec![element.store(Expr::zero(context.variable(self.array).ty)), index.advance(1)];
        out.push(Stmt::repeat(self.highest.get().to(Type::Long).at_least(index.get()), round));
        out.extend([self.lowest.set(Expr::int(i32::MAX)), self.highest.set(Expr::int(0))]);
        out
    }
}
