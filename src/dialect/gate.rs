//! Judges each use of a feature by the dialect's rules.

use super::{Dialect, Feature, Rules};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

pub struct Gate {
    rules: &'static Rules,
    strict: bool,
    warned: Vec<Feature>,
}

impl Gate {
    pub fn new(dialect: Dialect, strict: bool) -> Gate {
        Gate { rules: dialect.rules(), strict, warned: Vec::new() }
    }

    /// What to report about this use, if anything. An extension is warned of only once.
    pub fn judge(&mut self, feature: Feature, span: Span) -> Option<Diagnostic> {
        if self.rules.is_native(feature) || self.warned.contains(&feature) {
            return None;
        }
        let (code, what, instead) = feature.wording();
        let title = self.rules.title;
        let diagnostic = if !self.rules.has(feature) {
            let error = Diagnostic::new(code, span, format!("{what} is not part of {title}"));
            Dialect::name_owners(error, |rules| rules.has(feature))
        } else if self.strict {
            Diagnostic::new(Code::StrictExtension, span, format!("{what} is not part of strict {title}"))
                .note("this is an extension, which compiles without `--strict`")
        } else {
            self.warned.push(feature);
            Diagnostic::new(Code::Extension, span, format!("{what} is an extension to {title}"))
                .note("`--strict` refuses it; later uses in this file are not reported")
        };
        Some(diagnostic.help(instead))
    }
}
