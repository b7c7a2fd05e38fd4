//! Makes a loop of a function whose calls of itself all come last.
//!
//! ```text
//! int gcd(int a, int b) {                     int gcd(int a, int b) {
//!     if (b == 0) return a;                       while (b != 0) { t = a % b; a = b; b = t; }
//!     return gcd(b, a % b);                       return a;
//! }                                           }
//! ```
//!
//! LLVM would too, but only now can the function be inlined and its loop studied. Legal because nothing is left to
//! do after such a call, and each round starts as a call would: with new arguments, and locals at zero. What is left
//! of `return n * f(n - 1) + 1` can be done beforehand, since wrapping sums and products may be regrouped.

use super::uses::own_calls;
use crate::optimize::analysis::scan::Affine;
use crate::optimize::context::Context;
use crate::optimize::normal;
use crate::optimize::tree::{Scalar, replace_statements};
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_function(make_loop);
    context.analyze_again();
}

/// The function's result is `scale * r + sum`, where `r` is the result of the round at hand.
#[derive(Clone, Copy)]
struct Pending {
    scale: Scalar,
    sum: Scalar,
}

fn make_loop(context: &mut Context<'_>, body: &mut Block) {
    let is_suitable =
        context.effects.is_directly_recursive(context.function) && !context.signature().recurses_forever;
    if !is_suitable || holds(body, &mut |kind| context.declares_array(kind)) {
        return;
    }
    let afresh = |statement: &Stmt| match statement.kind {
        StmtKind::Declare { variable, .. } => {
            context.scalar(variable).set(Expr::zero(context.variable(variable).ty))
        }
        _ => statement.clone(),
    };
    let (mut round, result): (Block, _) = (body.iter().map(afresh).collect(), context.signature().result);
    round.push(Stmt::made(StmtKind::Return((result != Type::Void).then(|| Expr::zero(result)))));
    let mut pending = None;
    replace_tail_calls(context, &mut round, None, &mut pending);
    if own_calls(context.function, &round) > 0 {
        return;
    }
    body.retain(|statement| statement.kind.is_declaration());
    if let Some(Pending { scale, sum }) = pending {
        body.extend([scale.set(Expr::int(1)), sum.set(Expr::int(0))]);
        replace_statements(&mut round, &mut |statement| {
            if let StmtKind::Return(Some(value)) = &mut statement.kind {
                *value = value.take() * scale.get() + sum.get();
            }
            None
        });
    }
    body.push(Stmt::repeat(Expr::boolean(true), round));
    normal::simplify(context, body, &[]);
    let (span, name) = (context.signature().span, context.signature().source_name());
    context.done(span, format!("made a loop of `{name}`, whose calls of itself all come last"));
}

/// `following` is the statement that runs when the block has ended.
fn replace_tail_calls(
    context: &mut Context<'_>,
    block: &mut Block,
    following: Option<&Stmt>,
    pending: &mut Option<Pending>,
) {
    for position in (0..block.len()).rev() {
        let (statement, later) = block[position..].split_at_mut(1);
        let next = later.first().or(following);
        if let Some((_, sides)) = statement[0].as_branch_mut() {
            sides.into_iter().for_each(|side| replace_tail_calls(context, side, next, pending));
        } else if let Some(restart) = next.and_then(|next| restart(context, &statement[0], next, pending)) {
            block.splice(position.., restart);
        }
    }
}

/// What stands for a call of the function itself, if the next statement only returns with its result.
fn restart(
    context: &mut Context<'_>,
    statement: &Stmt,
    next: &Stmt,
    pending: &mut Option<Pending>,
) -> Option<Block> {
    let (ExprKind::Call(callee, arguments), StmtKind::Return(returned)) =
        (&statement.call()?.kind, &next.kind)
    else {
        return None;
    };
    let result = statement.scalar_assignment().map(|(target, _)| target);
    if *callee != context.function || result.is_some_and(|result| context.is_global(result.id)) {
        return None;
    }
    let (mut out, mut moves) = (Vec::new(), Vec::new());
    for (parameter, argument) in context.signature().parameters.clone().into_iter().zip(arguments) {
        match argument {
            Argument::Array(array) => {
                (array.variable == parameter && array.subscripts.is_empty()).then_some(())?
            }
            Argument::Value(value) if value.variable() == Some(parameter) => {}
            Argument::Value(value) => {
                moves.push(context.scalar(parameter).set(context.bind("next", value.clone(), &mut out).get()))
            }
        }
    }
    match (result, returned) {
        (None, None) => {}
        (Some(result), Some(value)) if value.scalar() == Some(result) => {}
        (Some(result), Some(value)) => out.extend(put_off(context, result, value, pending)?),
        _ => return None,
    }
    Some([out, moves, vec![Stmt::made(StmtKind::Continue)]].concat())
}

/// Notes what is to be done with a call's result, if that is known before the call and cannot fault.
fn put_off(
    context: &mut Context<'_>,
    result: Scalar,
    value: &Expr,
    pending: &mut Option<Pending>,
) -> Option<Block> {
    let reads_global = |part: &Expr| {
        part.place().is_some_and(|it| context.is_global(it.variable) || part.element().is_some())
    };
    let Affine { factor, offset } =
        Affine::of(result, value).filter(|_| value.is_total() && !value.any(reads_global))?;
    let Pending { scale, sum } = *pending.get_or_insert_with(|| {
        let [scale, sum] = ["scale", "sum"].map(|name| context.temporary(name, Type::Int));
        Pending { scale, sum }
    });
    Some(vec![sum.set(sum.get() + scale.get() * offset), scale.set(scale.get() * factor)])
}
