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
//! do after such a call, and each round starts as a call would: with new arguments, and locals at zero.

use super::uses::own_calls;
use crate::optimize::context::Context;
use crate::optimize::normal;
use crate::typed::*;

pub fn run(context: &mut Context<'_>) {
    context.each_function(|context, body| {
        let is_suitable =
            context.effects.is_directly_recursive(context.function) && !context.signature().recurses_forever;
        if !is_suitable || holds(body, &mut |kind| context.declares_array(kind)) {
            return;
        }
        let (result, zero) =
            (context.signature().result, |id| context.scalar(id).set(Expr::zero(context.variable(id).ty)));
        let mut round: Block =
            body.iter()
                .map(|it| {
                    if let StmtKind::Declare { variable, .. } = it.kind { zero(variable) } else { it.clone() }
                })
                .collect();
        round.push(Stmt::made(StmtKind::Return((result != Type::Void).then(|| Expr::zero(result)))));
        replace_tail_calls(context, &mut round, None);
        if own_calls(context.function, &round) == 0 {
            body.retain(|statement| statement.kind.is_declaration());
            body.push(Stmt::repeat(Expr::boolean(true), round));
            normal::simplify(context, body, &[]);
            let (span, name) = (context.signature().span, context.signature().source_name());
            context.done(span, format!("made a loop of `{name}`, whose calls of itself all come last"));
        }
    });
    context.analyze_again();
}

/// `following` is the statement that runs when the block has ended.
fn replace_tail_calls(context: &mut Context<'_>, block: &mut Block, following: Option<&Stmt>) {
    for position in (0..block.len()).rev() {
        let (statement, later) = block[position..].split_at_mut(1);
        let next = later.first().or(following);
        if let Some((_, sides)) = statement[0].as_branch_mut() {
            sides.into_iter().for_each(|side| replace_tail_calls(context, side, next));
        } else if let Some(restart) = next.and_then(|next| restart(context, &statement[0], next)) {
            block.splice(position.., restart);
        }
    }
}

/// What stands for a call of the function itself, if the next statement only returns its result.
fn restart(context: &mut Context<'_>, statement: &Stmt, next: &Stmt) -> Option<Block> {
    let (ExprKind::Call(callee, arguments), StmtKind::Return(returned)) =
        (&statement.call()?.kind, &next.kind)
    else {
        return None;
    };
    let result = statement.scalar_assignment().map(|(target, _)| target);
    let returns_result = match returned {
        Some(value) => {
            result.is_some_and(|result| value.scalar() == Some(result) && !context.is_global(result.id))
        }
        None => result.is_none(),
    };
    if *callee != context.function || !returns_result {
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
    Some([out, moves, vec![Stmt::made(StmtKind::Continue)]].concat())
}
