//! The parser that pest generates from `grammar.pest`.

// Keywords are spelt in capitals, as grammars usually have them.
#![allow(clippy::upper_case_acronyms)]

use crate::dialect::Dialect;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub struct Grammar;

/// One `endif` anywhere in a file decides how all its `if`s end.
pub fn entry_rule(dialect: Dialect, has_endif: bool) -> Rule {
    match dialect {
        Dialect::Louden => Rule::louden,
        Dialect::Michigan => Rule::michigan,
        Dialect::Minic => Rule::minic,
        Dialect::CminusF => Rule::cminus_f,
        Dialect::Sysy => Rule::sysy,
        Dialect::Sharif if has_endif => Rule::sharif_endif,
        Dialect::Sharif => Rule::sharif,
        Dialect::Nanjing => Rule::nanjing,
    }
}
