//! Writes each subscript that a guard has proven as a line in 64 bits, which is the form that LLVM can follow.
//!
//! ```text
//! a[[i * n + j]]      becomes      a[[first +! round]]
//! ```
//!
//! Legal because the subscript is in range in every round, and so never wraps from one round to the next.

use std::collections::BTreeMap;

use crate::optimize::analysis::induction::Induction;
use crate::optimize::analysis::symbolic::Runner;
use crate::optimize::context::Context;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_loop(|context, repeated, span| {
        let is_guarded =
            |subscript: &Subscript| subscript.check == Check::Proven && subscript.index.constant().is_none();
        if repeated.holds(StmtKind::is_hot_loop)
            || !repeated.elements().iter().any(|it| it.subscripts.iter().any(is_guarded))
        {
            return None;
        }
        let (effects, mut out, mut bases) = (context.effects.clone(), Vec::new(), BTreeMap::new());
        let induction = Induction::of(repeated, &effects);
        let round = context.bind("round", Expr::long(0), &mut out);
        Runner::new(&effects, |whole, values| {
            whole.rewrite(&mut |expr| {
                for subscript in expr
                    .place_mut()
                    .into_iter()
                    .flat_map(|place| &mut place.subscripts)
                    .filter(|it| is_guarded(it))
                {
                    let Some(line) = values.of(&subscript.index).and_then(|index| induction.line(index))
                    else {
                        continue;
                    };
                    // Subscripts that differ by a constant share a base, so that LLVM sees how far apart they are.
                    let (variable_part, constant) = line.start.clone().split();
                    let (first, stride, own_constant) = bases.entry(variable_part).or_insert_with(|| {
                        let [first, stride] = [("first", &line.start), ("stride", &line.stride)]
                            .map(|(name, value)| context.bind(name, value.to_long(), &mut out));
                        (first, stride, constant)
                    });
                    let moved = first
                        .get()
                        .exact(Arithmetic::Add, stride.get().exact(Arithmetic::Multiply, round.get()));
                    subscript.index =
                        moved.exact(Arithmetic::Add, Expr::long(constant.wrapping_sub(*own_constant).into()));
                }
            });
        })
        .round(repeated);
        repeated.step.push(round.advance(1));
        out.push(Stmt::looping(repeated.clone()).at(span));
        Some(out)
    });
}
