//! The typed tree: the one form that every dialect lowers into.
//!
//! Names are resolved, every expression has a type, and conversions and checks are explicit. Loops stay
//! structured. Length is never depth: `else if` chains are flat and long operator chains are cut into a
//! [`ExprKind::Sequence`], so a recursive walk goes only about as deep as the source nests.

mod calls;
mod expr;
mod primitive;
mod print;
mod stmt;
mod walk;

pub use expr::*;
pub use primitive::{Primitive, Reduction, VectorOperation};
pub use stmt::*;
pub use walk::{Part, Walk, holds};

use crate::source::Span;

/// The stack that every program gets, in bytes.
pub const STACK_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug)]
pub struct Program {
    /// Every global, parameter and local, indexed by [`VarId`].
    pub variables: Vec<Variable>,
    /// Every defined function, indexed by [`FunctionId`].
    pub functions: Vec<Function>,
    /// Takes nothing; its `Int` result, if it has one, is the exit status.
    pub main: FunctionId,
    /// When set, a checked subscript below zero prints this text and exits with 0 instead of faulting.
    pub negative_subscript_notice: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    /// No value: the type of a procedure call, or of output.
    Void,
    Bool,
    /// A signed byte. It is stored and converted, but is no operand.
    Char,
    Int,
    Uint,
    Float,
    /// An unsigned byte. Only the optimiser makes this type and those below.
    Uchar,
    Short,
    Ushort,
    /// 64 bits, signed.
    Long,
    /// IEEE binary64.
    Double,
}

impl Type {
    pub fn bytes(self) -> u64 {
        match self {
            Type::Void => 0,
            Type::Bool | Type::Char | Type::Uchar => 1,
            Type::Short | Type::Ushort => 2,
            Type::Int | Type::Uint | Type::Float => 4,
            Type::Long | Type::Double => 8,
        }
    }

    pub fn is_signed(self) -> bool {
        !matches!(self, Type::Uint | Type::Bool | Type::Uchar | Type::Ushort)
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Type::Float | Type::Double)
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The variable's type, or its elements' for an array.
    pub ty: Type,
    /// One for each dimension, outermost first; none for a scalar.
    pub extents: Vec<Extent>,
    pub storage: Storage,
    /// The elements of a global array that do not start at zero, by rising offset.
    pub initial_elements: Vec<InitialElement>,
    /// The name in its declaration.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InitialElement {
    /// Counted in elements, row after row.
    pub offset: u64,
    pub value: Constant,
}

impl Variable {
    pub fn is_array(&self) -> bool {
        !self.extents.is_empty()
    }

    /// The size in memory, unless an extent is known only at run time.
    pub fn fixed_bytes(&self) -> Option<u64> {
        let mut lengths = self.extents.iter().map(|extent| extent.fixed());
        lengths.try_fold(self.ty.bytes(), |bytes, length| Some(bytes.saturating_mul(length?.into())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// At least 1 and at most `i32::MAX`.
    Fixed(u32),
    /// Computed by a local's declaration, or passed along with an array argument.
    Runtime,
    /// The first extent of a parameter that is a plain pointer. Nothing may need it: no bounds check, no
    /// file read into it, no passing it to a parameter whose extent is `Runtime`.
    Unknown,
}

impl Extent {
    pub fn fixed(self) -> Option<u32> {
        match self {
            Extent::Fixed(length) => Some(length),
            Extent::Runtime | Extent::Unknown => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    /// Starts at zero, unless a scalar has this initial value or an array has initial elements.
    Global(Option<Constant>),
    Parameter,
    /// Comes to life at its [`StmtKind::Declare`].
    Local,
    /// The compiler's own. It belongs to one function, has no declaration, and is assigned
    /// before it is read.
    Temporary,
    /// A temporary that holds a vector of so many lanes.
    Vector(u32),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<VarId>,
    pub result: Type,
    /// Reaching the end returns zero, or nothing from a `Void` function.
    pub body: Block,
    /// It comes back to itself on every path, and so must overflow the stack at every level.
    pub recurses_forever: bool,
    /// The name in its definition.
    pub span: Span,
    /// The closing brace.
    pub end: Span,
}

impl Function {
    /// The name that the user gave it, or gave the function that the optimiser made it from.
    pub fn source_name(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }
}
