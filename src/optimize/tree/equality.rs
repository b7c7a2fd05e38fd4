//! Whether two pieces of code mean the same.

use crate::typed::*;

impl Expr {
    /// Whether two expressions without effects give the same value in the same state.
    pub fn same_as(&self, other: &Expr) -> bool {
        use ExprKind as E;
        if self.ty != other.ty {
            return false;
        }
        if let (Some((operator, a, b)), Some((other_operator, c, d))) = (self.operation(), other.operation())
        {
            let commutes = matches!(operator, Arithmetic::Add | Arithmetic::Multiply);
            return operator == other_operator
                && ((a.same_as(c) && b.same_as(d)) || (commutes && a.same_as(d) && b.same_as(c)));
        }
        match (&self.kind, &other.kind) {
            (E::Constant(Constant::Floating(a)), E::Constant(Constant::Floating(b))) => {
                a.to_bits() == b.to_bits()
            }
            (E::Constant(a), E::Constant(b)) => a == b,
            (E::Load(a), E::Load(b)) => a.same_as(b),
            (E::Negate(a), E::Negate(b)) | (E::Not(a), E::Not(b)) | (E::Convert(a), E::Convert(b)) => {
                a.same_as(b)
            }
            (E::Compare(one, a, b), E::Compare(two, c, d)) => one == two && a.same_as(c) && b.same_as(d),
            (E::Logical(one, a, b), E::Logical(two, c, d)) => one == two && a.same_as(c) && b.same_as(d),
            (E::Conditional(a, b, c), E::Conditional(d, e, f)) => {
                a.same_as(d) && b.same_as(e) && c.same_as(f)
            }
            (E::Primitive(one, a), E::Primitive(two, b)) => {
                one == two && a.iter().zip(b).all(|(a, b)| a.same_as(b))
            }
            _ => false,
        }
    }
}

impl Place {
    pub fn same_as(&self, other: &Place) -> bool {
        self.variable == other.variable
            && self.subscripts.len() == other.subscripts.len()
            && self.subscripts.iter().zip(&other.subscripts).all(|(a, b)| a.index.same_as(&b.index))
    }
}

/// Whether one copy of these two simple statements can serve for both, wherever either stood. Neither may rest
/// on what is known at its own place, or have a fault to report there.
pub fn same_statement(first: &Stmt, second: &Stmt) -> bool {
    let same_value =
        |a: &Expr, b: &Expr| a.same_as(b) && [a, b].iter().all(|value| !value.any(Expr::rests_on_its_place));
    match (&first.kind, &second.kind, first.scalar_assignment(), second.scalar_assignment()) {
        (.., Some((one, a)), Some((two, b))) => one == two && same_value(a, b),
        (StmtKind::Return(Some(a)), StmtKind::Return(Some(b)), ..) => same_value(a, b),
        (StmtKind::Return(None), StmtKind::Return(None), ..)
        | (StmtKind::Break, StmtKind::Break, ..)
        | (StmtKind::Continue, StmtKind::Continue, ..) => true,
        _ => false,
    }
}
