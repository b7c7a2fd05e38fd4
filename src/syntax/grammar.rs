//! The parser that pest generates from `grammar.pest`.

// Keywords are spelt in capitals, as grammars usually have them.
#![allow(clippy::upper_case_acronyms)]

use crate::dialect::Dialect;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub struct Grammar;

pub fn entry_rule(dialect: Dialect) -> Rule {
    match dialect {
        Dialect::Louden => Rule::louden,
        Dialect::Michigan => Rule::michigan,
        Dialect::Minic => Rule::minic,
        Dialect::CminusF => Rule::cminus_f,
        Dialect::Sysy => Rule::sysy,
    }
}
