//! What each dialect allows. The phases consult this table, and never ask for a dialect by name.

mod builtin;
mod feature;
mod gate;
pub(crate) mod marks;
mod table;

use std::fmt;

pub(crate) use builtin::{Builtin, Service, Synonym};
pub(crate) use feature::Feature;
pub(crate) use gate::Gate;

use crate::diagnostic::Diagnostic;

/// One of the languages that courses call C-Minus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// C- from Louden's *Compiler Construction*.
    Louden,
    /// Cminus as taught at Michigan Tech and Western Michigan.
    Michigan,
    /// MiniC.
    Minic,
    /// C- with `float`, as taught at USTC.
    CminusF,
    /// SysY, the language of China's national compiler contest.
    Sysy,
    /// C-minus as taught at Sharif University of Technology.
    Sharif,
    /// C-- as taught at Nanjing University.
    Nanjing,
}

impl Dialect {
    pub const ALL: [Dialect; 7] = [
        Dialect::Louden,
        Dialect::Michigan,
        Dialect::Minic,
        Dialect::CminusF,
        Dialect::Sysy,
        Dialect::Sharif,
        Dialect::Nanjing,
    ];

    /// The name that `--dialect` takes.
    pub fn name(self) -> &'static str {
        self.rules().name
    }

    /// Adds a note of the dialects that have something, if any has.
    pub(crate) fn name_owners(error: Diagnostic, has_it: impl Fn(&Rules) -> bool) -> Diagnostic {
        let owners: Vec<_> = Dialect::ALL.into_iter().filter(|dialect| has_it(dialect.rules())).collect();
        match &owners[..] {
            [] => error,
            [only] => error.note(format!("`--dialect {only}` has it")),
            [first, second] => error.note(format!("`--dialect {first}` and `--dialect {second}` have it")),
            [first, between @ .., last] => {
                let between: Vec<_> = between.iter().map(|dialect| format!("`{dialect}`")).collect();
                error.note(format!("`--dialect {first}` has it, as do {} and `{last}`", between.join(", ")))
            }
        }
    }

    pub(crate) fn rules(self) -> &'static Rules {
        match self {
            Dialect::Louden => &table::LOUDEN,
            Dialect::Michigan => &table::MICHIGAN,
            Dialect::Minic => &table::MINIC,
            Dialect::CminusF => &table::CMINUS_F,
            Dialect::Sysy => &table::SYSY,
            Dialect::Sharif => &table::SHARIF,
            Dialect::Nanjing => &table::NANJING,
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// One row of the table.
pub(crate) struct Rules {
    pub name: &'static str,
    /// What messages call the language.
    pub title: &'static str,

    pub types: &'static [Type],
    /// The reserved words other than types.
    pub keywords: &'static [&'static str],
    /// The symbols beyond the book's.
    pub symbols: &'static [&'static str],
    /// Whether a backslash in quotes starts an escape. Where not, single quotes may hold a string.
    pub escapes: bool,
    /// Whether numbers take all of C's forms: octal, hexadecimal, and with an exponent.
    pub full_numbers: bool,
    /// Whether a sign may follow a sign directly, so that `--` is two signs and no mistake.
    pub full_signs: bool,
    /// The binary operators, loosest first.
    pub precedence: &'static [&'static [&'static str]],
    pub comparisons_chain: bool,
    /// In groups, so that rows can share them.
    pub native: &'static [&'static [Feature]],
    /// Accepted with a warning, and refused by `--strict`.
    pub extensions: &'static [Feature],

    pub builtins: &'static [Builtin],
    /// Other names for built-in functions, which count as [`Feature::ReadAndWrite`].
    pub synonyms: &'static [Synonym],
    /// Whether a prototype may repeat what is known of a built-in function.
    pub library_prototypes: bool,
    /// How to print a value and how to read one, for advice.
    pub how_to_print: &'static str,
    pub how_to_read: &'static str,
    pub truth: Truth,
    /// Whether `char` is as wide as `int` and closed under arithmetic, or a byte that widens to `int`.
    pub wide_char: bool,
    /// Whether an `int` and a `float` convert to each other.
    pub numbers_mix: bool,
    pub float_subscripts: bool,
    /// Whether an array is an array of rows, as in C. It then has any number of dimensions, all but the first
    /// are part of a parameter's type, and a row may be an argument.
    pub nested_arrays: bool,
    /// Whether a function that is given a row may run on into the rows after it.
    pub rows_run_on: bool,
    /// Whether a call looks past variables for a function of its name.
    pub calls_skip_variables: bool,
    /// Whether a function may be called above its definition.
    pub forward_calls: bool,
    pub main_is_last: bool,
    /// Whether a function that gives no result returns zero, or is an error.
    pub implicit_result: bool,
    pub negative_subscript_notice: Option<&'static str>,
}

impl Rules {
    pub fn type_named(&self, word: &str) -> Option<Type> {
        self.types.iter().copied().find(|ty| ty.name() == word)
    }

    /// The type and the name that a word such as `intx` runs together.
    pub fn split_type<'w>(&self, word: &'w str) -> Option<(Type, &'w str)> {
        let split = self.types.iter().find_map(|&ty| Some((ty, word.strip_prefix(ty.name())?)));
        split.filter(|(_, name)| name.starts_with(char::is_alphabetic))
    }

    pub fn reserved_words(&self) -> impl Iterator<Item = &'static str> {
        self.types.iter().map(|ty| ty.name()).chain(self.keywords.iter().copied())
    }

    pub fn is_reserved(&self, word: &str) -> bool {
        self.reserved_words().any(|reserved| reserved == word)
    }

    /// Whether the word means something before a program declares it.
    pub fn has_word(&self, word: &str) -> bool {
        self.is_reserved(word) || self.builtins.iter().any(|builtin| builtin.name == word)
    }

    /// Whether there are named constants. An array's size is then any constant expression.
    pub fn has_constants(&self) -> bool {
        self.keywords.contains(&"const")
    }

    pub fn has_strings(&self) -> bool {
        self.types.contains(&Type::Char) || self.offers(|service| service == Service::PrintFormatted)
    }

    /// Whether any built-in function's service passes the test.
    pub fn offers(&self, test: impl Fn(Service) -> bool) -> bool {
        self.builtins.iter().any(|builtin| test(builtin.service))
    }

    /// The result that advice gives to `main`.
    pub fn main_result(&self) -> Type {
        if self.has(Feature::VoidMain) { Type::Void } else { Type::Int }
    }

    /// How to write a parameter list with nothing in it.
    pub fn no_parameters(&self) -> &'static str {
        if self.is_native(Feature::VoidParameters) { "(void)" } else { "()" }
    }

    /// Whether the feature compiles, at least without `--strict`.
    pub fn has(&self, feature: Feature) -> bool {
        self.is_native(feature) || self.extensions.contains(&feature)
    }

    pub fn is_native(&self, feature: Feature) -> bool {
        self.native.iter().any(|group| group.contains(&feature))
    }
}

/// A type as a program writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Void,
    Bool,
    Char,
    Int,
    Uint,
    Float,
    /// Any struct; its declaration says which.
    Struct,
}

impl Type {
    /// Those that one word names.
    pub const BASIC: [Type; 6] = [Type::Void, Type::Bool, Type::Char, Type::Int, Type::Uint, Type::Float];

    pub fn name(self) -> &'static str {
        match self {
            Type::Void => "void",
            Type::Bool => "bool",
            Type::Char => "char",
            Type::Int => "int",
            Type::Uint => "uint",
            Type::Float => "float",
            Type::Struct => "struct",
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// What a condition may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    /// Any number; zero is false.
    NonZero,
    /// Any number, but a float is first truncated to an `int`.
    Truncated,
    /// Only an `int`.
    Int,
    /// Only a `bool`, which is also what comparisons give.
    Bool,
}
