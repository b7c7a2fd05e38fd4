//! Expressions of the typed tree. Operands are evaluated left to right.

use super::{FunctionId, Primitive, Type, VarId};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// A fault in this expression is reported at the span's start.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Constant),
    Load(Place),
    /// Finds and checks the place, then evaluates the value (of the place's type), stores it and yields it.
    Assign(Place, Box<Expr>),
    /// Wraps for integers; flips the sign of a float.
    Negate(Box<Expr>),
    /// `Bool` to `Bool`.
    Not(Box<Expr>),
    /// Both operands have the result's type.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// Both operands have one type (`Bool` only for equality); the result is `Bool`.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Short-circuits. Everything is `Bool`.
    Logical(Logical, Box<Expr>, Box<Expr>),
    /// To this expression's type, which is not `Bool`: compare with zero for that. Integers extend by their
    /// own signedness or drop high bits; a float truncates and saturates, and NaN gives 0.
    Convert(Box<Expr>),
    /// Evaluates the `Bool`, then only the chosen arm. When the type is `Void` the arms' values are dropped.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Evaluates each in turn and yields the last. Never empty.
    Sequence(Vec<Expr>),
    Call(FunctionId, Vec<Argument>),
    Io(Io),
    Primitive(Primitive, Vec<Expr>),
}

/// An integer of any type (0 or 1 for `Bool`) by its mathematical value, or a floating-point number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Constant {
    Integer(i64),
    Floating(f64),
}

/// A scalar variable, or an array element with a subscript for each dimension. Where an array is passed, it has
/// fewer subscripts than dimensions.
#[derive(Clone, Debug)]
pub struct Place {
    pub variable: VarId,
    /// Whose name a fault gives. Inlining replaces an array parameter, but the user still wrote its name.
    pub named: VarId,
    /// Each is evaluated and checked before the next.
    pub subscripts: Vec<Subscript>,
    /// A failed check is reported at the span's start.
    pub span: Span,
}

impl Place {
    /// A variable without subscripts, and without a position of its own.
    pub fn whole(variable: VarId) -> Place {
        Place { variable, named: variable, subscripts: Vec::new(), span: Span::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Subscript {
    /// An `Int` or a `Uint`, or a `Long` once proven.
    pub index: Expr,
    pub check: Check,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Bounds,
    Negative,
    None,
    /// The optimiser has shown the index to be in range whenever the access is reached.
    Implied,
    /// The optimiser has shown the index to be in range in every round of its loop, reached or not.
    Proven,
}

/// Integer arithmetic wraps. Integer `Divide` and `Remainder` truncate, and fault on a zero divisor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Not for floats.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Less => left < right,
            Comparison::LessEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterEqual => left >= right,
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logical {
    And,
    Or,
}

#[derive(Clone, Debug)]
pub enum Argument {
    /// Has the parameter's type.
    Value(Expr),
    /// By reference. The element type and the dimensions without a subscript are the parameter's, but the first
    /// extent reaches to the end of the variable.
    Array(Place),
}

#[derive(Clone, Debug)]
pub enum Io {
    /// Skips white space and reads a number of this expression's type: `Int`, `Uint` or `Float`.
    ReadNumber {
        at_end: AtEnd,
    },
    /// Reads one byte, giving an `Int` from 0 to 255.
    ReadByte {
        skip_space: bool,
        at_end: AtEnd,
    },
    /// Skips white space and then one word, if there is one.
    SkipWord,
    /// Prints an `Int` or `Uint` in decimal, or a `Float` as C's `%f`.
    WriteNumber {
        value: Box<Expr>,
        newline: bool,
    },
    /// Prints the low byte of an `Int`.
    WriteByte {
        value: Box<Expr>,
        newline: bool,
    },
    WriteText(Vec<u8>),
    /// Fills a one-dimensional `Char` array with a file's bytes and then -1.
    ReadFile {
        name: FileName,
        into: VarId,
    },
    /// Makes later reads take from a file.
    OpenInput(FileName),
    /// Skips white space and reads an `Int`, or a decimal or hexadecimal `Float`, and nothing after it.
    ScanNumber,
    /// Reads a count and as many `Int` or `Float` elements, and gives the count. They may run on to the end of
    /// the variable, whatever its dimensions.
    ReadArray(Place),
    /// Prints an `Int` count and as many elements.
    WriteArray {
        count: Box<Expr>,
        array: Place,
    },
    /// Prints a `Float` as C's `%a`.
    WriteHexFloat(Box<Expr>),
    /// These bracket a timed region, which is known by the lines of their spans.
    StartTimer,
    StopTimer,
}

/// What a read does when the input has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtEnd {
    Fault,
    MinusOne,
}

#[derive(Clone, Debug)]
pub enum FileName {
    Text(Vec<u8>),
    /// A one-dimensional `Char` array, up to its end or first zero.
    Array(VarId),
}
