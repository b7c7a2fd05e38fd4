//! What the generator and the printer know of each dialect.

use super::model::{MAX_RANK, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Louden,
    CminusF,
    Michigan,
    Minic,
    Sysy,
    Sharif,
    Nanjing,
}

/// What a dialect has without its extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Remainder,
    Negation,
    /// And, or and not.
    Logic,
    /// The right side of a logical operator is sure to be skipped when it does not matter.
    ShortCircuit,
    ComparisonAsValue,
    InnerDeclaration,
    /// Branches without braces, and `else if`.
    BareBranch,
    For,
    /// Initial values and constants.
    Initializer,
    /// An array parameter must have a size.
    SizedParameter,
    /// `getarray` and `putarray`.
    ArrayIo,
    IntMain,
    ZeroedGlobals,
    /// `endif`, `repeat`, `switch`, and `for` over a list.
    SharifStatements,
    Structs,
}

/// One dialect's row.
struct Row {
    name: &'static str,
    suffix: &'static str,
    /// Each as often as it should be picked.
    number_types: &'static [Type],
    greatest_rank: usize,
    forms: &'static [Form],
}

impl Dialect {
    pub const ALL: [Dialect; 7] = [
        Dialect::Louden,
        Dialect::CminusF,
        Dialect::Michigan,
        Dialect::Minic,
        Dialect::Sysy,
        Dialect::Sharif,
        Dialect::Nanjing,
    ];

    fn row(self) -> Row {
        use Form::*;
        let plain = Row {
            name: "louden",
            suffix: "cm",
            number_types: &[Type::Int],
            greatest_rank: 1,
            forms: &[ComparisonAsValue, InnerDeclaration, BareBranch],
        };
        let with_floats = Row { number_types: &[Type::Int, Type::Int, Type::Float], ..plain };
        match self {
            Dialect::Louden => plain,
            Dialect::CminusF => Row {
                name: "cminus-f",
                suffix: "cminus",
                forms: &[ComparisonAsValue, InnerDeclaration, BareBranch, ZeroedGlobals],
                ..with_floats
            },
            Dialect::Michigan => {
                Row { name: "michigan", forms: &[Logic, ComparisonAsValue, SizedParameter], ..with_floats }
            }
            Dialect::Minic => Row {
                name: "minic",
                suffix: "mc",
                number_types: &[Type::Int, Type::Int, Type::Int, Type::Uint, Type::Char],
                greatest_rank: 2,
                forms: &[Remainder, Negation, Logic, ComparisonAsValue, InnerDeclaration, For],
            },
            Dialect::Sysy => Row {
                name: "sysy",
                suffix: "sy",
                greatest_rank: MAX_RANK,
                forms: &[
                    Remainder,
                    Negation,
                    Logic,
                    ShortCircuit,
                    InnerDeclaration,
                    BareBranch,
                    Initializer,
                    ArrayIo,
                    IntMain,
                    ZeroedGlobals,
                ],
                ..with_floats
            },
            Dialect::Sharif => Row {
                name: "sharif",
                forms: &[ComparisonAsValue, InnerDeclaration, BareBranch, SharifStatements],
                ..plain
            },
            // Its floats can be neither printed nor turned into an `int`, so they are left out.
            Dialect::Nanjing => Row {
                name: "nanjing",
                suffix: "cmm",
                greatest_rank: MAX_RANK,
                forms: &[
                    Negation,
                    Logic,
                    ShortCircuit,
                    ComparisonAsValue,
                    InnerDeclaration,
                    BareBranch,
                    SizedParameter,
                    IntMain,
                    Structs,
                ],
                ..plain
            },
        }
    }

    pub fn named(name: &str) -> Option<Dialect> {
        Self::ALL.into_iter().find(|dialect| dialect.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// How its files' names end, without the dot.
    pub fn suffix(self) -> &'static str {
        self.row().suffix
    }

    pub fn has(self, form: Form) -> bool {
        self.row().forms.contains(&form)
    }

    /// Whether it has `for`, `break` and `continue`, if only as extensions.
    pub fn has_loop_control(self) -> bool {
        matches!(self, Dialect::Minic | Dialect::Sysy | Dialect::Sharif)
    }

    /// Whether it has `%`, if only as an extension.
    pub fn has_remainder(self) -> bool {
        !matches!(self, Dialect::Michigan | Dialect::Nanjing)
    }

    pub fn has_void(self) -> bool {
        self != Dialect::Nanjing
    }

    /// Whether an array is an array of rows, as in C, and a row may be an argument.
    pub fn has_rows(self) -> bool {
        matches!(self, Dialect::Sysy | Dialect::Nanjing)
    }

    pub fn assigns_in_expressions(self) -> bool {
        !matches!(self, Dialect::Michigan | Dialect::Sysy)
    }

    /// The most dimensions that an array is given.
    pub fn greatest_rank(self) -> usize {
        self.row().greatest_rank
    }

    /// The types that hold numbers, each as often as it should be picked.
    pub fn number_types(self) -> &'static [Type] {
        self.row().number_types
    }
}
