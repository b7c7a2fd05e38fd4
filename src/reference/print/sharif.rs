//! Spells the statements that only Sharif's C-minus has.

use super::{Printer, require};
use crate::reference::dialect::Form;
use crate::reference::model::{Action, Arm, Expr};

impl Printer<'_> {
    pub(super) fn sharif_head(&self, action: &Action) -> Option<String> {
        require(self.program.dialect.has(Form::SharifStatements))?;
        match action {
            Action::Repeat { .. } => Some("repeat {".to_owned()),
            Action::Switch(value, _) => Some(format!("switch ({}) {{", self.value(value, 0)?)),
            Action::ForEach(assignments, _) => Some(format!("for {} {{", self.listing(assignments)?)),
            _ => None,
        }
    }

    /// `x = a, b[i]`, for `x = a` and `x = b[i]`.
    fn listing(&self, assignments: &[Expr]) -> Option<String> {
        let Expr::Assign(counter, _) = assignments.first()? else { return None };
        require(counter.subscripts.is_empty())?;
        let items = assignments.iter().map(|assignment| match assignment {
            Expr::Assign(target, item) if target == counter && matches!(**item, Expr::Load(_)) => {
                self.value(item, 0)
            }
            _ => None,
        });
        Some(format!("{} = {}", self.target(counter)?, items.collect::<Option<Vec<_>>>()?.join(", ")))
    }

    pub(super) fn arms(&mut self, arms: &mut [Arm]) -> Option<()> {
        self.switches += 1;
        for Arm { label, body } in arms {
            require(body.locals.is_empty())?;
            self.line(&label.map_or("default:".to_owned(), |label| format!("case {label}:")));
            self.block(body)?;
        }
        self.switches -= 1;
        Some(())
    }
}
