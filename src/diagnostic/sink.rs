//! Collects the diagnostics of every phase, keeping the earliest few and counting the rest.

use super::Diagnostic;

/// How many errors are shown, and how many warnings.
const SHOWN: usize = 20;

#[derive(Default)]
pub struct Sink {
    errors: Earliest,
    warnings: Earliest,
}

#[derive(Default)]
struct Earliest {
    /// In source order.
    kept: Vec<Diagnostic>,
    omitted: usize,
}

impl Earliest {
    fn place_for(&self, offset: u32) -> usize {
        self.kept.partition_point(|kept| kept.primary.span.start <= offset)
    }

    fn push(&mut self, diagnostic: Diagnostic) {
        self.kept.insert(self.place_for(diagnostic.primary.span.start), diagnostic);
        self.omitted += self.kept.len().saturating_sub(SHOWN);
        self.kept.truncate(SHOWN);
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        if let Some(last) = self.kept.last_mut() {
            last.omitted_after = self.omitted;
        }
        self.kept
    }
}

impl Sink {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if diagnostic.is_error { self.errors.push(diagnostic) } else { self.warnings.push(diagnostic) }
    }

    /// Reports that the file is beyond a limit, and nothing else.
    pub fn refuse(&mut self, error: Diagnostic) {
        *self = Sink::default();
        self.push(error);
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.kept.is_empty()
    }

    /// Whether an error at this offset would be shown, and so is worth a search for a suggestion.
    pub fn would_show_error_at(&self, offset: u32) -> bool {
        self.errors.place_for(offset) < SHOWN
    }

    pub fn drop_warnings(&mut self) {
        self.warnings = Earliest::default();
    }

    pub fn turn_warnings_into_errors(&mut self) {
        let Earliest { kept, omitted } = std::mem::take(&mut self.warnings);
        self.errors.omitted += omitted;
        for warning in kept {
            self.push(Diagnostic { is_error: true, ..warning.note("`-Werror` makes this warning an error") });
        }
    }

    /// What is to be shown, in source order.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut all = self.errors.finish();
        all.extend(self.warnings.finish());
        all.sort_by_key(|diagnostic| diagnostic.primary.span.start);
        all
    }
}
