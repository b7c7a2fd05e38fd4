//! Errors and warnings about a program, and how they are shown.

mod code;
mod human;
mod render;
mod sink;
mod words;

pub(crate) use code::Code;
pub use render::{Format, render};
pub(crate) use sink::Sink;
pub(crate) use words::{closest, count, printable};

use crate::source::Span;

/// One problem in a program: what it is, where, and what to do about it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) code: Code,
    pub(crate) is_error: bool,
    pub(crate) message: String,
    pub(crate) primary: Label,
    pub(crate) secondary: Vec<Label>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    /// The change that `help` describes, if it can be made mechanically.
    pub(crate) edits: Vec<Edit>,
    /// How many more of this severity follow, and were counted but not kept.
    pub(crate) omitted_after: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) span: Span,
    pub(crate) text: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) span: Span,
    pub(crate) replacement: String,
}

impl Diagnostic {
    pub(crate) fn code(&self) -> Code {
        self.code
    }

    pub(crate) fn new(code: Code, span: Span, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic {
            code,
            is_error: code.is_error(),
            message: words::tidy(message.as_ref()),
            primary: Label { span, text: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            help: None,
            edits: Vec::new(),
            omitted_after: 0,
        }
    }

    /// Writes under the place of the problem.
    pub(crate) fn label(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.primary.text = words::tidy(text.as_ref());
        self
    }

    /// Marks another place that matters.
    pub(crate) fn also(mut self, span: Span, text: impl AsRef<str>) -> Diagnostic {
        self.secondary.push(Label { span, text: words::tidy(text.as_ref()) });
        self
    }

    /// States the rule behind the problem.
    pub(crate) fn note(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.notes.push(words::tidy(text.as_ref()));
        self
    }

    /// Says what to do.
    pub(crate) fn help(mut self, text: impl AsRef<str>) -> Diagnostic {
        self.help = Some(words::tidy(text.as_ref()));
        self
    }

    /// Shows the help as a change to the source. Edits are added from left to right.
    pub(crate) fn edit(mut self, span: Span, replacement: impl Into<String>) -> Diagnostic {
        self.edits.push(Edit { span, replacement: replacement.into() });
        self
    }
}
