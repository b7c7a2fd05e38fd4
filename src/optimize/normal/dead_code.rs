//! Drops assignments that nothing reads, and moves a value that is read once to where it is read.
//!
//! ```text
//! unused = x + 1; t = a[i]; if (t > m) s;      becomes      if (a[i] > m) s;
//! ```
//!
//! This walks backwards with the set of *live* variables. Legal because a dead value's checks stay, and a value
//! moves only into the very next statement, past nothing that could fault.

use std::collections::BTreeSet;

use crate::optimize::analysis::usage::Usage;
use crate::optimize::context::Context;
use crate::optimize::tree::{Scalar, VarMap};
use crate::typed::*;

/// No larger expression is built, so that length never becomes depth.
const LARGEST_EXPRESSION: usize = 150;

type Live = VarMap<()>;

pub fn run(context: &mut Context<'_>, code: &mut Block, live: Live) {
    let mut sweeper = Sweeper { context, at_loop: Live::default(), unsteady: BTreeSet::new() };
    sweeper.block(code, live);
    for id in sweeper.unsteady {
        // A debugger would show a value that the variable no longer has.
        let variable = &mut context.program.variables[id.0];
        if variable.storage == Storage::Local {
            variable.storage = Storage::Temporary;
        }
    }
}

struct Sweeper<'a, 'p> {
    context: &'a Context<'p>,
    /// All that may be live where a `break` or `continue` of the innermost loop leads.
    at_loop: Live,
    /// The variables that have lost an assignment.
    unsteady: BTreeSet<VarId>,
}

impl Sweeper<'_, '_> {
    /// Gives what is live before the block.
    fn block(&mut self, block: &mut Block, mut live: Live) -> Live {
        // The last of these is the statement that follows, and `after_head` what is live once it has read.
        let (mut kept, mut after_head) = (Block::new(), Live::default());
        for mut statement in std::mem::take(block).into_iter().rev() {
            if let StmtKind::Declare { variable, .. } = statement.kind
                && (self.unsteady.contains(&variable)
                    || self.context.variable(variable).storage == Storage::Temporary)
            {
                let scalar = self.context.scalar(variable);
                statement = scalar.set(Expr::zero(scalar.ty)).at(statement.span);
            }
            if let Some((target, value)) =
                statement.scalar_assignment().filter(|(target, _)| !self.context.is_global(target.id))
            {
                if value.scalar() == Some(target) {
                    continue;
                }
                if !live.contains(target.id) {
                    self.unsteady.insert(target.id);
                    statement = Stmt::eval(value.clone()).at(statement.span);
                } else if let Some(next) = kept.last_mut()
                    && !after_head.contains(target.id)
                    && forward(target, value, next)
                {
                    self.unsteady.insert(target.id);
                    live.remove(target.id);
                    add_reads(value, &mut live);
                    continue;
                }
            }
            if let (Some((target, value)), Some(next)) = (statement.scalar_assignment(), kept.last_mut())
                && self.context.is_global(target.id)
                && overwrites(next, target)
                && forward(target, value, next)
            {
                add_reads(value, &mut live);
                continue;
            }
            if matches!(&statement.kind, StmtKind::Eval(expr) if expr.is_silent()) {
                continue;
            }
            after_head = self.after_head(&mut statement, live);
            live = after_head.clone();
            statement.parts(&mut |part| {
                if let Part::Expr(expr) = part {
                    add_reads(expr, &mut live);
                }
            });
            kept.push(statement);
        }
        kept.reverse();
        *block = kept;
        live
    }

    /// Sweeps the statement's blocks, and gives what is live just after its own expressions are evaluated.
    fn after_head(&mut self, statement: &mut Stmt, mut live: Live) -> Live {
        if let Some((_, [yes, no])) = statement.as_branch_mut() {
            return self.block(yes, live.clone()).union(&self.block(no, live), &|(), ()| ());
        }
        if let Some((target, _)) = statement.scalar_assignment() {
            live.remove(target.id);
        }
        match &mut statement.kind {
            StmtKind::Block(block) => self.block(block, live),
            StmtKind::Loop(repeated) => {
                Usage::of_round(repeated).exposed.into_iter().for_each(|id| live.insert(id, ()));
                let at_step = self.block(&mut repeated.step, live.clone()).union(&live, &|(), ()| ());
                let enclosing = std::mem::replace(&mut self.at_loop, at_step.clone());
                self.block(&mut repeated.body, at_step);
                self.at_loop = enclosing;
                live
            }
            StmtKind::Break | StmtKind::Continue => self.at_loop.clone(),
            StmtKind::Return(_) | StmtKind::Exit => Live::default(),
            _ => live,
        }
    }
}

/// Whether a statement sets the variable with no call that could look at it first.
fn overwrites(statement: &Stmt, variable: Scalar) -> bool {
    statement.scalar_assignment().is_some_and(|(target, value)| target == variable && !value.is_call())
}

fn add_reads(expr: &Expr, live: &mut Live) {
    expr.visit(&mut |part| part.variable().into_iter().for_each(|id| live.insert(id, ())));
}

/// Puts the value in place of the next statement's one read of the variable, if that changes nothing.
fn forward(variable: Scalar, value: &Expr, next: &mut Stmt) -> bool {
    if value.is_call() {
        let copy = next
            .assignment_mut()
            .filter(|(place, copied)| place.subscripts.is_empty() && copied.scalar() == Some(variable));
        return copy.map(|(_, copied)| *copied = value.clone()).is_some();
    }
    let head = match &mut next.kind {
        StmtKind::Eval(expr) | StmtKind::Return(Some(expr)) => expr,
        StmtKind::If { arms, .. } => &mut arms[0].condition,
        _ => return false,
    };
    let mut reads = 0;
    head.visit(&mut |part| reads += usize::from(part.scalar() == Some(variable)));
    if reads != 1 || head.size() + value.size() > LARGEST_EXPRESSION {
        return false;
    }
    let way = Way::to(variable, head);
    let moves = value.is_total() || (!way.is_conditional && (!way.passes_check || value.is_silent()));
    if moves {
        head.rewrite(&mut |part| {
            if part.scalar() == Some(variable) {
                *part = value.clone();
            }
        });
    }
    moves
}

/// What lies between the start of an expression and a read in it.
#[derive(Default)]
struct Way {
    is_conditional: bool,
    /// A check, or something that may be safe only because of the value's own.
    passes_check: bool,
}

impl Way {
    fn to(variable: Scalar, whole: &Expr) -> Way {
        let (mut way, mut expr) = (Way::default(), whole);
        while expr.scalar() != Some(variable) {
            let mut operands = Vec::new();
            expr.operands(&mut |operand| operands.push(operand));
            let holds_read = |operand: &&Expr| operand.any(|part| part.scalar() == Some(variable));
            let Some(position) = operands.iter().position(holds_read) else { break };
            let checks_on_the_way = position > 0 && expr.can_fault() && expr.division().is_none();
            way.passes_check |= checks_on_the_way
                || operands[..position].iter().any(|earlier| earlier.any(Expr::rests_on_its_place));
            way.is_conditional |=
                position > 0 && matches!(expr.kind, ExprKind::Logical(..) | ExprKind::Conditional(..));
            expr = operands[position];
        }
        way
    }
}
