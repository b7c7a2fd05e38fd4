//! Operations that no dialect can spell: the optimiser's vocabulary.

use super::{Arithmetic, Comparison, VarId};

/// All operands are evaluated, in order. None of these faults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// The second operand if the first is true, else the third, without a branch.
    Select,
    /// Bitwise, so also a `&&` without a branch.
    And,
    Or,
    Min,
    Max,
    ShiftLeft,
    /// Copies the sign bit if the type is signed.
    ShiftRight,
    LeadingZeros,
    /// The upper half of the product of two `Long`s, taken without sign.
    MultiplyHigh,
    /// Integer arithmetic that is proven neither to wrap nor to divide by zero.
    Exact(Arithmetic),
    /// A division or remainder whose dividend is proven not to be negative, and whose divisor is positive.
    Natural(Arithmetic),
    /// The remainder of a dividend that is proven to lie from zero to just under twice the divisor.
    Wrap,
    /// A floating-point number that is known to fit, toward zero.
    Truncate,
    /// The same bits, as an `Int` or as a `Float`.
    Reinterpret,
    /// An array's extent in a dimension, as an `Int`.
    Extent(VarId, usize),
    /// Where an array starts, as a `Long` that counts elements.
    Address(VarId),
    /// Its operand, a condition that nearly always holds.
    Likely,
    /// An operation on so many lanes at once. The expression's type is that of one lane.
    Vector(VectorOperation, u32),
}

/// A scalar operand stands for itself in every lane. A *mask* is a vector of `Bool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VectorOperation {
    /// 0, 1, 2 and so on.
    LaneNumbers,
    /// An integer divisor is a positive constant.
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Negate,
    Not,
    Convert,
    /// A floating-point number toward zero. A lane that does not fit gets some other number.
    Truncate,
    Select,
    And,
    Or,
    Min,
    Max,
    /// By less than the width of the type.
    ShiftRight,
    LeadingZeros,
    Reverse,
    /// The lanes from this one on, of two vectors laid end to end.
    Window(u32),
    /// Gives a scalar.
    Reduce(Reduction),
    /// The number of a mask's first true lane, or of all its lanes if none is, as a scalar `Int`.
    FirstSet,
    /// A vector's value in the lane that a scalar `Int` numbers.
    Lane,
    /// Neighbouring elements from a scalar `Long` offset on, under a mask. The other lanes are zero.
    Load(VarId),
    /// The elements at `Int` offsets, which all exist.
    Gather(VarId),
    /// Takes an offset, the values and a mask.
    Store(VarId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    Sum,
    Min,
    Max,
    /// Of a mask.
    Any,
}
