//! Cuts a very long function into parts, and keeps LLVM from growing one by inlining.
//!
//! ```text
//! loop 1; ... loop 400;      becomes      main.1(n); i = main.1.i; main.2(n); ...
//! ```
//!
//! Several of LLVM's passes take quadratic time in one function, and a call costs a loop next to nothing. A part
//! gets the scalars that it reads as arguments, and hands back those that it sets through globals, which nothing
//! else runs between. Its result says whether a `break`, `continue` or `return` left it.

use std::collections::{BTreeSet, HashMap};

use super::base_cases::call_with_parameters;
use super::uses::rename_all;
use crate::optimize::analysis::induction::assigned_scalars;
use crate::optimize::analysis::usage::{ReadCounts, Usage};
use crate::optimize::context::Context;
use crate::optimize::cost::growth::{HEAVIEST_FUNCTION, weight};
use crate::optimize::tree::{Jump, Scalar, each_statement};
use crate::typed::*;

const HEAVIEST_PART: usize = HEAVIEST_FUNCTION / 2;
/// With more variables to hand over than this, a part would cost more than it saves.
const WIDEST_INTERFACE: usize = 96;

/// How a part was left.
const BROKE: i32 = 1;
const CONTINUED: i32 = 2;
const RETURNED: i32 = 3;

pub fn run(context: &mut Context<'_>) {
    let functions = context.program.functions.len();
    context.each_function(|context, body| {
        let before = context.program.functions.len();
        if weight(body) > 2 * HEAVIEST_FUNCTION && !context.signature().recurses_forever {
            split(context, &ReadCounts::of(body.as_slice()), body);
        }
        if let parts @ 1.. = context.program.functions.len() - before {
            let (span, name) = (context.signature().span, context.signature().source_name());
            context.done(span, format!("cut {parts} parts out of `{name}`, so that it compiles faster"));
        }
    });
    if context.program.functions.len() > functions {
        context.analyze_again();
    }
}

fn split(context: &mut Context<'_>, reads: &ReadCounts, block: &mut Block) {
    let (mut part, mut part_weight) = (Vec::new(), 0);
    for mut statement in std::mem::take(block) {
        if weight(std::slice::from_ref(&statement)) > HEAVIEST_FUNCTION {
            statement.blocks_mut(&mut |inner| split(context, reads, inner));
        }
        let (own_weight, stays) = (weight(std::slice::from_ref(&statement)), statement.kind.is_declaration());
        if stays || part_weight + own_weight > HEAVIEST_PART {
            block.extend(outlined(context, reads, std::mem::take(&mut part)));
            part_weight = 0;
        }
        if stays {
            block.push(statement);
        } else {
            part.push(statement);
            part_weight += own_weight;
        }
    }
    block.extend(outlined(context, reads, part));
}

/// What stands in the part's place: a call of it, if that is worth while.
fn outlined(context: &mut Context<'_>, reads: &ReadCounts, mut part: Block) -> Block {
    let (usage, inside) = (Usage::of(&part), ReadCounts::of(part.as_slice()));
    // A part in a loop may read what it set itself in the last round.
    let is_read_later = |id: VarId| reads.is_read_outside(&inside, id) || usage.exposed.contains(&id);
    let assigned = assigned_scalars(part.as_slice()).into_iter();
    let outputs: Vec<_> = assigned.filter(|it| !context.is_global(it.id) && is_read_later(it.id)).collect();
    let has_jumps = holds(&part, &mut StmtKind::is_jump);
    let mut inputs: BTreeSet<_> =
        outputs.iter().map(|it| it.id).filter(|&id| has_jumps || !usage.always_sets(id)).collect();
    inputs.extend(&usage.exposed);
    part.visit(&mut |expr| {
        expr.each_name(&mut |id| inputs.extend(context.variable(id).is_array().then_some(id)))
    });
    each_statement(&part, &mut |statement| {
        if let StmtKind::Declare { variable, .. } = statement.kind {
            inputs.remove(&variable);
        }
    });
    let inputs: Vec<_> = inputs.into_iter().filter(|&id| !context.is_global(id)).collect();
    if weight(&part) < HEAVIEST_PART / 4 || inputs.len() + outputs.len() > WIDEST_INTERFACE {
        return part;
    }

    let prefix = context.signature().name.clone();
    let mut mailbox = |name: &str, ty| context.global(&format!("{prefix}.{name}"), ty, None);
    let mailboxes: Vec<_> = outputs.iter().map(|&output| (output, mailbox("out", output.ty))).collect();
    let result_type = context.signature().result;
    let result =
        (result_type != Type::Void).then(|| context.global(&format!("{prefix}.result"), result_type, None));
    let ways_out = [
        (Jump::Break, BROKE, StmtKind::Break),
        (Jump::Continue, CONTINUED, StmtKind::Continue),
        (Jump::Return, RETURNED, StmtKind::Return(result.map(Scalar::get))),
    ];
    let ways_out: Vec<_> = ways_out.into_iter().filter(|(jump, ..)| jump.leaves(&part)).collect();
    let exit = Exit {
        hand_back: mailboxes.iter().map(|(output, mailbox)| mailbox.set(output.get())).collect(),
        result,
    };
    exit.replace_jumps(&mut part, false);
    part.extend(exit.with(0));

    let mut renamed = HashMap::new();
    let mut own = |id: VarId| match context.variable(id) {
        Variable { storage: Storage::Global(_), .. } => id,
        variable if variable.is_array() || inputs.contains(&id) => {
            *renamed.entry(id).or_insert_with(|| context.duplicate(id))
        }
        _ => *renamed.entry(id).or_insert_with(|| context.twin(id).id),
    };
    let parameters: Vec<_> = inputs.iter().map(|&id| own(id)).collect();
    rename_all(&mut part, &mut own);
    parameters.iter().for_each(|id| context.program.variables[id.0].storage = Storage::Parameter);
    let function = context.add_function(context.function, parameters, Type::Int, part);
    context.facts.kept_apart.insert(function);

    let (mut out, call) = (Vec::new(), call_with_parameters(context, function, &inputs));
    let way = context.bind("way", call, &mut out);
    out.extend(mailboxes.into_iter().map(|(output, mailbox)| output.set(mailbox.get())));
    out.extend(
        ways_out
            .into_iter()
            .map(|(_, code, jump)| Stmt::when(way.get().equals(Expr::int(code)), vec![Stmt::made(jump)])),
    );
    out
}

struct Exit {
    hand_back: Block,
    result: Option<Scalar>,
}

impl Exit {
    fn with(&self, way: i32) -> Block {
        [&self.hand_back[..], &[Stmt::made(StmtKind::Return(Some(Expr::int(way))))]].concat()
    }

    fn replace_jumps(&self, block: &mut Block, in_own_loop: bool) {
        for mut statement in std::mem::take(block) {
            match statement.kind {
                StmtKind::Break if !in_own_loop => block.extend(self.with(BROKE)),
                StmtKind::Continue if !in_own_loop => block.extend(self.with(CONTINUED)),
                StmtKind::Return(value) => {
                    block.extend(
                        self.result.zip(value).map(|(result, value)| result.set(value).at(statement.span)),
                    );
                    block.push(Stmt::made(StmtKind::Return(Some(Expr::int(RETURNED)))));
                }
                _ => {
                    let in_own_loop = in_own_loop || statement.kind.is_loop();
                    statement.blocks_mut(&mut |inner| self.replace_jumps(inner, in_own_loop));
                    block.push(statement);
                }
            }
        }
    }
}

/// LLVM inlines any function that has one caller, so a whole program could end up in `main`. A caller takes in
/// its lightest callees first, and no more once it is heavy. Small ones always fit.
pub fn keep_apart(context: &mut Context<'_>) {
    const SMALL: usize = 60;
    let mut weights = vec![0; context.program.functions.len()];
    for &caller in &context.effects.bottom_up {
        let (body, mut callees) = (&context.program.functions[caller.0].body, BTreeSet::new());
        body.visit(&mut |expr| callees.extend(expr.callee().map(|callee| (weights[callee.0], callee))));
        let mut total = weight(body);
        for (callee_weight, callee) in callees {
            if callee_weight > SMALL && total + callee_weight > 4 * HEAVIEST_FUNCTION {
                context.facts.kept_apart.insert(callee);
            } else if !context.facts.kept_apart.contains(&callee) {
                total += callee_weight;
            }
        }
        weights[caller.0] = total;
    }
}
