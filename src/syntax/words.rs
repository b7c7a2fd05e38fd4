//! Explains words that a program has not declared, but that mean something all the same.

use crate::diagnostic::{Code, Diagnostic};
use crate::dialect::{Dialect, Feature, Rules};
use crate::source::Span;

/// The error for a word that is this keyword and something more, as `return0` is.
pub fn run_together(keyword: &str, word: &str, span: Span) -> Option<Diagnostic> {
    let rest = word.strip_prefix(keyword).filter(|rest| !rest.is_empty())?;
    let error = Diagnostic::new(Code::MisspeltKeyword, span, format!("a space is missing after `{keyword}`"))
        .label("this is read as one name")
        .help(format!("write `{keyword} {rest}`"));
    Some(error.edit(span, format!("{keyword} {rest}")))
}

/// The error for an undeclared word that means something in C or in another dialect.
pub fn absent_word(rules: &Rules, word: &str, span: Span) -> Option<Diagnostic> {
    let (code, help) = match word {
        "endif" => {
            (Code::AbsentStatement, "remove it: an `if` ends with the statement that it controls".to_owned())
        }
        "void" => {
            (Code::AbsentType, "write `int` for a function's result, and `()` for no parameters".to_owned())
        }
        "using" => (Code::AbsentForm, "remove this line: input and output are built in".to_owned()),
        "goto" => (Code::AbsentStatement, "use `while` and `if`".to_owned()),
        "for" if rules.has(Feature::ForLoop) => return None,
        "for" | "do" | "repeat" | "until" => (Code::AbsentStatement, "use `while`".to_owned()),
        "true" | "false" => (Code::AbsentType, "write 1 for true and 0 for false".to_owned()),
        "NULL" => (Code::Pointer, "use an index, with a value such as 0 to mean none".to_owned()),
        "sizeof" => (Code::AbsentOperator, "keep the array's length in a variable".to_owned()),
        "malloc" | "calloc" | "free" => {
            (Code::AbsentLibrary, "declare an array that is large enough".to_owned())
        }
        "printf" | "puts" | "putchar" | "cout" | "println" | "print" | "write" | "output" | "outputFloat" => {
            (Code::AbsentLibrary, format!("print a value with `{}`", rules.how_to_print))
        }
        "scanf" | "getchar" | "gets" | "cin" | "read" | "input" => {
            (Code::AbsentLibrary, format!("read a value with `{}`", rules.how_to_read))
        }
        "double" if rules.is_reserved("float") => (Code::AbsentType, "use `float`".to_owned()),
        "char" | "bool" | "float" | "double" | "long" | "short" | "uint" | "unsigned" | "signed"
        | "string" => (Code::AbsentType, "use `int`".to_owned()),
        "const" | "static" | "extern" | "register" | "volatile" | "inline" => {
            (Code::AbsentForm, "remove it".to_owned())
        }
        "struct" | "union" | "enum" | "typedef" => {
            (Code::AbsentType, "use plain variables and arrays".to_owned())
        }
        _ => return None,
    };
    if rules.has_word(word) {
        return None;
    }
    let error = Diagnostic::new(code, span, format!("`{word}` is not part of {}", rules.title)).help(help);
    // Several dialects have `float`, but one is otherwise the same as C-.
    let is_near = |other: &Rules| word != "float" || other.name == Dialect::CminusF.name();
    Some(Dialect::name_owners(error, |other| other.has_word(word) && is_near(other)))
}
