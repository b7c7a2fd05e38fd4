//! Branches without braces, which show whether a compiler gives each `else` to the nearest `if`.

use super::Printer;
use crate::reference::dialect::Form;
use crate::reference::model::{Action, Block, Spelling, Stmt};

fn only_action(block: &Block) -> Option<&Action> {
    match &block.statements[..] {
        [only] if block.locals.is_empty() => Some(&only.action),
        _ => None,
    }
}

fn is_simple(block: &Block) -> bool {
    matches!(only_action(block), Some(Action::Eval(_) | Action::Return(_) | Action::Break))
}

fn needs_no_braces(action: &Action) -> bool {
    match action {
        Action::If(_, then, otherwise) if otherwise.statements.is_empty() => {
            is_simple(then) || only_action(then).is_some_and(needs_no_braces)
        }
        Action::If(_, then, otherwise) => is_simple(then) && is_simple(otherwise),
        _ => false,
    }
}

impl Printer<'_> {
    pub(super) fn goes_bare(&self, statement: &Stmt) -> bool {
        self.program.spelling == Spelling::Textbook
            && self.program.dialect.has(Form::BareBranch)
            && needs_no_braces(&statement.action)
    }

    pub(super) fn bare_branch(&mut self, statement: &mut Stmt, prefix: &str) -> Option<()> {
        let Action::If(condition, then, otherwise) = &mut statement.action else { return None };
        statement.line = self.line(&format!("{prefix}if ({})", self.truth(condition, 0)?));
        self.block(then)?;
        if !otherwise.statements.is_empty() {
            self.line("else");
            self.block(otherwise)?;
        }
        if self.program.has_endif {
            self.line("endif");
        }
        Some(())
    }
}
