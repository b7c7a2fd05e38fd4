//! What an expression is, and what evaluating it may do.

use std::collections::BTreeSet;

use super::Scalar;
use crate::typed::*;

/// An integer division or remainder.
#[derive(Clone, Copy)]
pub struct Division<'a> {
    pub operator: Arithmetic,
    pub dividend: &'a Expr,
    pub divisor: &'a Expr,
}

impl Expr {
    pub fn constant(&self) -> Option<i64> {
        match self.kind {
            ExprKind::Constant(Constant::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// The variable without subscripts that this expression merely reads.
    pub fn scalar(&self) -> Option<Scalar> {
        match &self.kind {
            ExprKind::Load(place) if place.subscripts.is_empty() => {
                Some(Scalar { id: place.variable, ty: self.ty })
            }
            _ => None,
        }
    }

    pub fn variable(&self) -> Option<VarId> {
        self.scalar().map(|scalar| scalar.id)
    }

    /// A constant or a variable: as cheap to repeat as to keep.
    pub fn is_atom(&self) -> bool {
        matches!(self.kind, ExprKind::Constant(_)) || self.scalar().is_some()
    }

    /// The place that this expression loads or stores.
    pub fn place(&self) -> Option<&Place> {
        match &self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Place> {
        self.place().filter(|place| !place.subscripts.is_empty())
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match &mut self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    /// The arrays, or parts of arrays, that this call or this input or output is given.
    pub fn passed_arrays(&self) -> Vec<&Place> {
        match &self.kind {
            ExprKind::Call(_, arguments) => arguments.iter().filter_map(Argument::array).collect(),
            ExprKind::Io(Io::ReadArray(array) | Io::WriteArray { array, .. }) => vec![array],
            _ => Vec::new(),
        }
    }

    /// Shows each variable that this operation, apart from its operands, names.
    pub fn each_name(&self, each: &mut impl FnMut(VarId)) {
        use VectorOperation::{Gather, Load, Store};
        match &self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => each(place.variable),
            ExprKind::Io(Io::ReadFile { name: FileName::Array(name), into }) => {
                [*name, *into].into_iter().for_each(each)
            }
            ExprKind::Io(Io::ReadFile { into: array, .. } | Io::OpenInput(FileName::Array(array)))
            | ExprKind::Primitive(
                Primitive::Extent(array, _)
                | Primitive::Address(array)
                | Primitive::Vector(Load(array) | Gather(array) | Store(array), _),
                _,
            ) => each(*array),
            _ => self.passed_arrays().iter().for_each(|array| each(array.variable)),
        }
    }

    pub fn names(&self, id: VarId) -> bool {
        let mut found = false;
        self.each_name(&mut |name| found |= name == id);
        found
    }

    pub fn mentions(&self, id: VarId) -> bool {
        self.any(|part| part.names(id))
    }

    pub fn is_store(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Assign(..) | ExprKind::Primitive(Primitive::Vector(VectorOperation::Store(_), _), _)
        )
    }

    /// Calls and input or output.
    pub fn is_call(&self) -> bool {
        matches!(self.kind, ExprKind::Call(..) | ExprKind::Io(_))
    }

    pub fn callee(&self) -> Option<FunctionId> {
        match self.kind {
            ExprKind::Call(callee, _) => Some(callee),
            _ => None,
        }
    }

    /// The operator and operands of arithmetic, whatever has been proven of it.
    pub fn operation(&self) -> Option<(Arithmetic, &Expr, &Expr)> {
        match &self.kind {
            ExprKind::Arithmetic(operator, left, right) => Some((*operator, left, right)),
            ExprKind::Primitive(Primitive::Exact(operator) | Primitive::Natural(operator), operands) => {
                Some((*operator, &operands[0], &operands[1]))
            }
            ExprKind::Primitive(Primitive::Wrap, operands) => {
                Some((Arithmetic::Remainder, &operands[0], &operands[1]))
            }
            _ => None,
        }
    }

    pub fn division(&self) -> Option<Division<'_>> {
        let (operator, dividend, divisor) = self.operation()?;
        let divides =
            matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) && !self.ty.is_floating();
        divides.then_some(Division { operator, dividend, divisor })
    }

    pub fn has_variable_divisor(&self) -> bool {
        self.division().is_some_and(|division| division.divisor.constant().is_none())
    }

    pub fn comparison(&self) -> Option<(Comparison, &Expr, &Expr)> {
        match &self.kind {
            ExprKind::Compare(comparison, left, right) => Some((*comparison, left, right)),
            _ => None,
        }
    }

    pub fn is_likely(&self) -> bool {
        matches!(self.kind, ExprKind::Primitive(Primitive::Likely, _))
    }

    /// Whether this operation, apart from its operands, has a check that could fail.
    pub fn can_fault(&self) -> bool {
        let is_checked = |place: &Place| place.subscripts.iter().any(Subscript::is_checked);
        match &self.kind {
            ExprKind::Arithmetic(..) => {
                self.division().is_some_and(|it| it.divisor.constant().unwrap_or(0) == 0)
            }
            ExprKind::Load(place) | ExprKind::Assign(place, _) => is_checked(place),
            _ => self.passed_arrays().into_iter().any(is_checked),
        }
    }

    /// Whether this operation, apart from its operands, is safe only if the program really reaches it.
    pub fn is_risky(&self) -> bool {
        let is_unproven = |place: &Place| place.subscripts.iter().any(|each| each.check != Check::Proven);
        self.can_fault() || self.has_variable_divisor() || self.place().is_some_and(is_unproven)
    }

    /// Whether this operation, apart from its operands, is risky or has been proven something where it stands.
    pub fn rests_on_its_place(&self) -> bool {
        self.is_risky() || (self.operation().is_some() && matches!(self.kind, ExprKind::Primitive(..)))
    }

    pub fn has_effects(&self) -> bool {
        self.any(|part| part.is_store() || part.is_call() || matches!(part.kind, ExprKind::Sequence(_)))
    }

    /// Whether nobody can tell if it was evaluated.
    pub fn is_silent(&self) -> bool {
        !self.has_effects() && !self.any(Expr::can_fault)
    }

    /// Whether it is harmless to evaluate, as [`Expr::speculated`], where the program would not have.
    pub fn is_total(&self) -> bool {
        !self.has_effects() && !self.any(Expr::is_risky)
    }

    /// Whether it can be evaluated once, ahead of code that writes these variables.
    pub fn is_fixed(&self, written: &BTreeSet<VarId>) -> bool {
        let varies = |place: &Place| !place.subscripts.is_empty() || written.contains(&place.variable);
        self.is_total() && !self.any(|part| part.place().is_some_and(varies))
    }

    /// The operands of a chain of one logical operator, in order.
    pub fn chain(self, operator: Logical) -> Vec<Expr> {
        match self.kind {
            ExprKind::Logical(found, left, right) if found == operator => {
                let mut operands = left.chain(operator);
                operands.extend(right.chain(operator));
                operands
            }
            _ if self.constant() == Some((operator == Logical::And).into()) => Vec::new(),
            _ => vec![self],
        }
    }

    pub fn conjuncts(self) -> Vec<Expr> {
        self.chain(Logical::And)
    }
}

impl Subscript {
    pub fn is_checked(&self) -> bool {
        matches!(self.check, Check::Bounds | Check::Negative)
    }
}

impl Argument {
    pub fn array(&self) -> Option<&Place> {
        match self {
            Argument::Array(array) => Some(array),
            Argument::Value(_) => None,
        }
    }
}

impl Comparison {
    /// What holds of two integers when this does not.
    pub fn opposite(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::GreaterEqual,
            Comparison::LessEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessEqual,
            Comparison::GreaterEqual => Comparison::Less,
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
        }
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Comparison {
        match self {
            Comparison::Less => Comparison::Greater,
            Comparison::LessEqual => Comparison::GreaterEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterEqual => Comparison::LessEqual,
            equality => equality,
        }
    }

    pub fn is_equality(self) -> bool {
        matches!(self, Comparison::Equal | Comparison::NotEqual)
    }
}

impl Type {
    /// `Int` and `Uint`, whose sums and products have the same bits.
    pub fn is_word(self) -> bool {
        matches!(self, Type::Int | Type::Uint)
    }
}
