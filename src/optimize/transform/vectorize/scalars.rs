//! Rewrites what a trial collects into forms that lanes can collect apart.
//!
//! A trial has no effects and a failed check is only an event, so nothing here needs to keep faults in order.

use crate::optimize::analysis::accumulation::{ModularSum, reduction};
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::polynomial::Polynomial;
use crate::optimize::analysis::ranges::Range;
use crate::optimize::analysis::symbolic::Runner;
use crate::optimize::context::Context;
use crate::optimize::transform::loops::guard::Guard;
use crate::optimize::tree::{Scalar, replace_statements};
use crate::typed::*;

/// An element that every round stores to, such as a `best[i]`. It stays in a register while lanes run.
pub struct HeldElement {
    pub array: VarId,
    pub indices: Vec<Polynomial>,
    pub register: Scalar,
}

impl HeldElement {
    /// Also requires that it exists.
    pub fn load(&self, guard: &mut Guard) {
        for (dimension, index) in self.indices.iter().enumerate() {
            guard.require(index.to_expr().within(self.array, dimension));
        }
        guard.code.push(self.register.set(self.element().load(self.register.ty)));
    }

    pub fn element(&self) -> Place {
        let subscript = |(dimension, index): (usize, &Polynomial)| {
            Subscript::clamped(index.to_expr(), self.array, dimension)
        };
        Place {
            subscripts: self.indices.iter().enumerate().map(subscript).collect(),
            ..Place::whole(self.array)
        }
    }

    /// From the array's start, as an `Int`.
    pub fn offset(&self) -> Expr {
        let rows = |rows: Expr, (dimension, index): (usize, &Polynomial)| {
            rows * Expr::extent(self.array, dimension) + index.to_expr()
        };
        self.indices.iter().enumerate().fold(Expr::int(0), rows)
    }
}

pub fn hold_elements(context: &mut Context<'_>, trial: &mut Loop) -> Vec<HeldElement> {
    let (effects, mut held) = (context.effects.clone(), Vec::<HeldElement>::new());
    let induction = Induction::of(trial, &effects);
    for store in
        Reference::all(trial, &induction, &effects).into_iter().filter(|it| it.is_store && it.is_still())
    {
        let (array, indices) =
            (store.place.variable, store.lines.into_iter().flatten().map(|line| line.start).collect());
        if !held.iter().any(|other| context.aliases.may_overlap(other.array, array)) {
            let (name, ty) = (format!("{}.held", context.variable(array).name), context.variable(array).ty);
            held.push(HeldElement { array, indices, register: context.temporary(&name, ty) });
        }
    }
    if held.is_empty() {
        return held;
    }
    Runner::new(&effects, |whole, values| {
        whole.rewrite(&mut |expr| {
            held.iter().for_each(|it| values.redirect(expr, it.array, &it.indices, it.register));
        });
    })
    .round(trial);
    held
}

/// Stands for `sum = (sum + term) % modulus`. While `sum` starts in range and no term is negative or could make
/// it wrap, taking the remainder once at the end gives the same.
pub struct ModularTotal {
    pub sum: Scalar,
    pub modulus: Expr,
    /// A `Long`.
    pub total: Scalar,
}

pub fn sum_without_modulus(context: &mut Context<'_>, trial: &mut Loop) -> Vec<ModularTotal> {
    let (whole, mut totals) = (trial.clone(), Vec::new());
    let written = context.effects.footprint(&whole).writes;
    let mentions = |id: VarId| {
        let mut count = 0;
        whole.visit(&mut |expr| count += usize::from(expr.names(id)));
        count
    };
    let mut rewritten = |statement: &Stmt| {
        let (sum, value) = statement.scalar_assignment()?;
        let (condition, update, expected_mentions) = match &value.kind {
            ExprKind::Conditional(condition, yes, no) if no.scalar() == Some(sum) => {
                (condition.as_ref().clone(), yes.as_ref(), 3)
            }
            _ => (Expr::boolean(true), value, 2),
        };
        let ModularSum { term, modulus } = ModularSum::of(sum, update)?;
        if mentions(sum.id) != expected_mentions || !modulus.is_fixed(&written) {
            return None;
        }
        let (modulus, total, mut steps) =
            (modulus.speculated(), context.temporary("total", Type::Long), Vec::new());
        let term = context.bind("term", term.to(Type::Uint), &mut steps);
        steps.push(super::events::unless(
            (Expr::int(i32::MAX) - modulus.clone()).to(Type::Uint).at_least(term.get()),
        ));
        steps.push(total.set(total.get() + term.get().to(Type::Long)));
        totals.push(ModularTotal { sum, modulus, total });
        Some(vec![Stmt::when(condition, steps)])
    };
    replace_statements(&mut trial.body, &mut |statement| rewritten(statement));
    totals
}

/// Lets each round collect its own part of a reduction, which the tail then adds in.
pub fn collect_in_tail(
    context: &mut Context<'_>,
    induction: &Induction,
    front: &mut Block,
    tail: &mut Block,
) {
    for whole in induction.carried() {
        let is_collected = front.any(|expr| expr.is_store() && expr.names(whole.id));
        let Some(kind) = reduction(front, whole).filter(|_| is_collected) else { continue };
        let part = context.twin(whole.id);
        front.rewrite(&mut |expr| expr.rename(&mut |id| if id == whole.id { part.id } else { id }));
        // A sum that was proven not to wrap has other partial results now.
        front.rewrite(&mut |expr| {
            if expr.is_store() && expr.names(part.id) {
                *expr = expr.take().speculated();
            }
        });
        front.insert(0, part.set(identity(kind, whole.ty)));
        tail.insert(0, whole.set(combined(kind, whole.get(), part.get())));
    }
}

/// The value that a reduction ignores.
pub fn identity(kind: Reduction, ty: Type) -> Expr {
    let all = Range::of(ty);
    Expr::integer(
        match kind {
            Reduction::Min => all.most,
            Reduction::Max => all.least,
            _ => 0,
        },
        ty,
    )
}

pub fn combined(kind: Reduction, first: Expr, second: Expr) -> Expr {
    match kind {
        Reduction::Min => first.min(second),
        Reduction::Max => first.max(second),
        Reduction::Sum => first + second,
        Reduction::Any => first | second,
    }
}
