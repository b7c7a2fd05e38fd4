//! Operations that no dialect can spell: the optimiser's vocabulary.

use super::{Arithmetic, VarId};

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
    /// Integer arithmetic that is proven neither to wrap nor to divide by zero.
    Exact(Arithmetic),
    /// A floating-point number that is proven to fit, toward zero.
    Truncate,
    /// An array's extent in a dimension, as an `Int`.
    Extent(VarId, usize),
    /// Its operand, a condition that nearly always holds.
    Likely,
}
