//! Lowers the loops that the typed tree lacks: `repeat`, and `for` over a list.

use super::convert::{assignment, compare, increment, load, number, statement};
use super::statement::always;
use super::{Checker, constant, flow};
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Arm, Block, Comparison, Expr, Loop, LoopHints, Place, Stmt, StmtKind, Type};

impl<'a> Checker<'a, '_> {
    /// `while (1) { body; if (condition) break; }`
    pub(super) fn repeat(&mut self, arm: &'a ast::Arm<'a>) -> StmtKind {
        let mut body = self.loop_body(&arm.body);
        let (condition, span) = (self.test(&arm.condition), arm.condition.span);
        if constant::holds(&condition) != Some(false) {
            let stop = jump_if(condition, StmtKind::Break, span);
            let reaches_test = flow::reaches_end(&body);
            flow::for_each_jump(&mut body, &mut |jump| {
                if matches!(jump.kind, StmtKind::Continue) {
                    jump.kind = StmtKind::Block(vec![stop.clone(), jump.clone()]);
                }
            });
            body.extend(reaches_test.then_some(stop));
        }
        endless(body, span)
    }

    /// `for (k = 0; k < 2; k = k + 1) { if (k == 0) x = a; else x = b; body; }`
    pub(super) fn for_each(&mut self, parts: &'a ast::ForEach<'a>, span: Span) -> Block {
        let target = match &parts.target.kind {
            ast::ExprKind::Variable(name, subscripts) => self.target(*name, subscripts, parts.target.span),
            _ => None,
        };
        let counter = self.add_temporary("turn", Type::Int, span);
        let arm = |(value, turn): (&'a ast::Expr<'a>, u64)| {
            let Some((place, ty)) = &target else {
                self.check_alone(value);
                return None;
            };
            let condition =
                compare(Comparison::Equal, load(counter.clone(), Type::Int), number(turn, value.span));
            Some(Arm {
                condition,
                body: vec![statement(assignment(place.clone(), self.value_for(value, *ty, None)?))],
            })
        };
        let mut arms: Vec<_> = parts.values.iter().zip(0..).filter_map(arm).collect();
        let last = arms.pop().map(|last| last.body).unwrap_or_default();
        let mut body = if arms.is_empty() {
            last
        } else {
            vec![Stmt { kind: StmtKind::If { arms, otherwise: last }, span }]
        };
        body.extend(self.loop_body(&parts.body));
        counted(counter, parts.values.len() as u64, body)
    }
}

/// `for (counter = 0; counter < rounds; counter = counter + 1) body`
pub fn counted(counter: Place, rounds: u64, body: Block) -> Block {
    let span = counter.span;
    let condition = compare(Comparison::Less, load(counter.clone(), Type::Int), number(rounds, span));
    let parts = Loop {
        condition,
        body,
        step: vec![statement(increment(counter.clone()))],
        hints: LoopHints::default(),
    };
    vec![
        statement(assignment(counter, number(0, span))),
        Stmt { kind: StmtKind::Loop(Box::new(parts)), span },
    ]
}

/// `while (1) body`
pub fn endless(body: Block, span: Span) -> StmtKind {
    StmtKind::Loop(Box::new(Loop {
        condition: always(span),
        body,
        step: Vec::new(),
        hints: LoopHints::default(),
    }))
}

/// `if (condition) jump;`
pub fn jump_if(condition: Expr, jump: StmtKind, span: Span) -> Stmt {
    let arms = vec![Arm { condition, body: vec![Stmt { kind: jump, span }] }];
    Stmt { kind: StmtKind::If { arms, otherwise: Vec::new() }, span }
}
