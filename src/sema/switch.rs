//! Checks a `switch`, and lowers it to branches.
//!
//! One chain finds the number of the case at which to start. A second has an arm for each run of cases that fall
//! into one another:
//!
//! ```text
//! switch (x) {                 if (x == 1) entry = 0; else if (x == 5) entry = 1; else entry = 2;
//!     case 1: a();             if (entry <= 1) { if (entry <= 0) a(); b(); }
//!     case 5: b(); break;      else c();
//!     default: c();
//! }
//! ```
//!
//! A `break` anywhere but at the end of its case needs something to leave, so the second chain then becomes a loop
//! of one round.

use std::collections::HashMap;

use super::convert::{assignment, compare, constant, load, number, statement};
use super::loops::{endless, jump_if};
use super::{Checker, flow};
use crate::diagnostic::{Code, Diagnostic};
use crate::dialect;
use crate::source::Span;
use crate::syntax::ast;
use crate::typed::{Arm, Block, Comparison, Constant, Place, Stmt, StmtKind, Type};

impl<'a> Checker<'a, '_> {
    pub(super) fn switch(&mut self, switch: &'a ast::Switch<'a>, span: Span) -> Block {
        let value = self.value_for(&switch.value, dialect::Type::Int, None);
        let chosen = self.add_temporary("chosen", Type::Int, switch.value.span);
        let entry = self.add_temporary("entry", Type::Int, span);
        let mut block = Vec::from_iter(value.map(|value| statement(assignment(chosen.clone(), value))));
        block.extend(self.find_entry(&switch.cases, &chosen, &entry));
        let runs = self.runs(&switch.cases, &entry);
        block.extend(self.catch_breaks(runs, span));
        block
    }

    /// Without a `default`, a value that matches nothing starts after the last case.
    fn find_entry(&mut self, cases: &[ast::Case], chosen: &Place, entry: &Place) -> Block {
        let start_at =
            |case: usize| vec![statement(assignment(entry.clone(), number(case as u64, entry.span)))];
        let (mut arms, mut default, mut seen) = (Vec::new(), cases.len(), HashMap::new());
        for (index, case) in cases.iter().enumerate() {
            let (label, span) = match &case.label {
                Some(label) => match self.label(label) {
                    Some(value) => (Some(value), label.span),
                    None => continue,
                },
                None => (None, case.keyword),
            };
            match (*seen.entry(label).or_insert(span), label) {
                (first, _) if first != span => self.sink.push(repeated_label(span, first)),
                (_, None) => default = index,
                (_, Some(value)) => {
                    let value = constant(Constant::Integer(value.into()), Type::Int, span);
                    arms.push(Arm {
                        condition: compare(Comparison::Equal, load(chosen.clone(), Type::Int), value),
                        body: start_at(index),
                    });
                }
            }
        }
        chain(arms, start_at(default), entry.span)
    }

    fn label(&mut self, label: &ast::Expr) -> Option<i32> {
        match label.kind {
            ast::ExprKind::Int(value) => Some(value),
            ast::ExprKind::Error => None,
            _ => self.fail(
                Diagnostic::new(Code::NotConstant, label.span, "a `case` label must be a plain number")
                    .help("write the number, or compare with `if`"),
            ),
        }
    }

    fn runs(&mut self, cases: &'a [ast::Case<'a>], entry: &Place) -> Block {
        let (mut arms, mut run) = (Vec::new(), Vec::new());
        self.current.switch_depth += 1;
        for (index, case) in cases.iter().enumerate() {
            let mut body = self.body(&case.body);
            let falls_through = flow::reaches_end(&body) && index + 1 < cases.len();
            drop_final_break(&mut body);
            let condition = compare(
                Comparison::LessEqual,
                load(entry.clone(), Type::Int),
                number(index as u64, case.keyword),
            );
            if !falls_through {
                run.append(&mut body);
                arms.push(Arm { condition, body: std::mem::take(&mut run) });
            } else if !body.is_empty() {
                run.extend(chain(vec![Arm { condition, body }], Vec::new(), case.keyword));
            }
        }
        self.current.switch_depth -= 1;
        let has_default = cases.iter().any(|case| case.label.is_none());
        let otherwise = arms.pop_if(|_| has_default).map(|last| last.body).unwrap_or_default();
        chain(arms, otherwise, entry.span)
    }

    /// Inside the loop of one round, a `continue` leaves that first, and is done again after it.
    fn catch_breaks(&mut self, mut body: Block, span: Span) -> Block {
        let (mut breaks, mut continues) = (false, false);
        flow::for_each_jump(&mut body, &mut |jump| match jump.kind {
            StmtKind::Break => breaks = true,
            _ => continues = true,
        });
        if !breaks {
            return body;
        }
        if flow::reaches_end(&body) {
            body.push(Stmt { kind: StmtKind::Break, span });
        }
        if !continues {
            return vec![Stmt { kind: endless(body, span), span }];
        }
        let flag = self.add_temporary("continues", Type::Int, span);
        let set = |value| statement(assignment(flag.clone(), number(value, span)));
        flow::for_each_jump(&mut body, &mut |jump| {
            if matches!(jump.kind, StmtKind::Continue) {
                jump.kind = StmtKind::Block(vec![set(1), Stmt { kind: StmtKind::Break, span: jump.span }]);
            }
        });
        let is_set = compare(Comparison::NotEqual, load(flag.clone(), Type::Int), number(0, span));
        vec![set(0), Stmt { kind: endless(body, span), span }, jump_if(is_set, StmtKind::Continue, span)]
    }
}

fn chain(arms: Vec<Arm>, otherwise: Block, span: Span) -> Block {
    if arms.is_empty() { otherwise } else { vec![Stmt { kind: StmtKind::If { arms, otherwise }, span }] }
}

fn drop_final_break(body: &mut Block) {
    match body.last_mut().map(|last| &mut last.kind) {
        Some(StmtKind::Break) => _ = body.pop(),
        Some(StmtKind::Block(inner)) => drop_final_break(inner),
        _ => {}
    }
}

fn repeated_label(span: Span, first: Span) -> Diagnostic {
    Diagnostic::new(Code::RepeatedLabel, span, "this label is repeated")
        .label("the `switch` never starts here, though it may fall through")
        .also(first, "it starts here instead")
        .help("change the label, or remove it")
}
