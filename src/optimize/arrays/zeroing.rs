//! Zeroes only what was written of a large local array, such as a merge sort's buffer.
//!
//! The array becomes a global that remembers the lowest and highest index stored since it was last zeroed, and
//! its declaration zeroes just that stretch. Legal because every store is in view, and two runs of the function
//! never use the array at once: no call between its first and last mention can come back to the function.

use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::typed::*;

const SMALLEST_BYTES: u64 = 2 << 10;
/// Keeps the globals far inside what the target can address, and a frame that overflows the stack overflowing.
const BUDGET_BYTES: u64 = 64 << 20;

/// The stretch that may hold something other than zero.
struct Dirty {
    array: VarId,
    lowest: Scalar,
    highest: Scalar,
}

pub fn run(pass: &mut Pass<'_>) {
    let globals =
        pass.program.variables.iter().filter(|variable| matches!(variable.storage, Storage::Global(_)));
    let taken: u64 = globals.filter_map(Variable::fixed_bytes).sum();
    let mut budget = if taken < 1 << 30 { BUDGET_BYTES } else { 0 };
    pass.each_function(|pass, body| {
        let repeats = pass.function != pass.program.main;
        block(pass, body, repeats, &mut budget);
    });
    if budget < BUDGET_BYTES {
        pass.analyze_again();
    }
}

/// `repeats` says whether the block may run more than once.
fn block(pass: &mut Pass<'_>, statements: &mut Block, repeats: bool, budget: &mut u64) {
    for position in (0..statements.len()).rev() {
        let repeats_inside = repeats || statements[position].kind.is_loop();
        statements[position].blocks_mut(&mut |inner| block(pass, inner, repeats_inside, budget));
        let StmtKind::Declare { variable: array, .. } = statements[position].kind else { continue };
        let variable = pass.variable(array);
        let Some(bytes) = variable.fixed_bytes().filter(|bytes| (SMALLEST_BYTES..=*budget).contains(bytes))
        else {
            continue;
        };
        if !repeats || variable.extents.len() != 1 {
            continue;
        }
        let Some(first) = first_use(pass, array, &statements[position + 1..]) else { continue };
        *budget -= bytes;
        let dirty = Dirty::new(pass, array);
        let mut users = statements.split_off(position + 1 + first);
        dirty.track(pass, &mut users);
        let declaration = statements.remove(position);
        statements.push(Stmt::made(StmtKind::Block(dirty.clean(pass))).at(declaration.span));
        statements.append(&mut users);
    }
}

/// Where the array is first mentioned, if it can be shared between runs of the function.
fn first_use(pass: &Pass<'_>, array: VarId, scope: &[Stmt]) -> Option<usize> {
    let mentions = |statement: &Stmt| statement.any(|expr| expr.names(array));
    let (first, last) = (scope.iter().position(mentions)?, scope.iter().rposition(mentions)?);
    let out_of_sight = |expr: &Expr| {
        let may_come_back =
            matches!(expr.kind, ExprKind::Call(callee, _) if pass.effects.is_recursive(callee));
        (may_come_back && pass.effects.is_recursive(pass.function))
            || (expr.is_call() && pass.effects.footprint(expr).writes.contains(&array))
    };
    (!scope[first..=last].any(out_of_sight)).then_some(first)
}

impl Dirty {
    fn new(pass: &mut Pass<'_>, array: VarId) -> Dirty {
        let Variable { name, span, .. } = pass.variable(array).clone();
        pass.done(
            span,
            format!("zeroed only the part of `{name}` that was written, each time it is declared"),
        );
        pass.program.variables[array.0].storage = Storage::Global(None);
        let [lowest, highest] = ["lowest", "highest"].map(|end| {
            let id =
                pass.add_variable(&format!("{name}.{end}"), Type::Int, Vec::new(), Storage::Global(None));
            pass.scalar(id)
        });
        Dirty { array, lowest, highest }
    }

    fn track(&self, pass: &mut Pass<'_>, block: &mut Block) {
        for mut statement in std::mem::take(block) {
            statement.blocks_mut(&mut |inner| self.track(pass, inner));
            let index = match &mut statement.kind {
                StmtKind::Eval(Expr { kind: ExprKind::Assign(place, _), .. })
                    if place.variable == self.array =>
                {
                    let index = &mut place.subscripts[0].index;
                    let saved = pass.bind("stored", index.take(), block);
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

    fn clean(&self, pass: &mut Pass<'_>) -> Block {
        let mut out = Vec::new();
        let index = pass.bind("index", self.lowest.get().to(Type::Long), &mut out);
        let element = Place::proven(self.array, index.get()).checked_by(Check::None);
        let round = vec![element.store(Expr::zero(pass.variable(self.array).ty)), index.advance(1)];
        out.push(Stmt::repeat(self.highest.get().to(Type::Long).at_least(index.get()), round));
        out.extend([self.lowest.set(Expr::int(i32::MAX)), self.highest.set(Expr::int(0))]);
        out
    }
}
