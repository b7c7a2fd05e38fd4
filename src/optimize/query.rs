//! Questions that the optimiser asks of the typed tree.

use std::collections::BTreeSet;

use crate::typed::*;

#[derive(Clone, Copy)]
pub struct Access<'a> {
    pub place: &'a Place,
    pub is_store: bool,
}

impl Expr {
    pub(super) fn constant(&self) -> Option<i64> {
        match self.kind {
            ExprKind::Constant(Constant::Integer(value)) => Some(value),
            _ => None,
        }
    }

    /// The scalar that this expression merely reads.
    pub(super) fn variable(&self) -> Option<VarId> {
        match &self.kind {
            ExprKind::Load(place) if place.subscripts.is_empty() => Some(place.variable),
            _ => None,
        }
    }

    pub(super) fn place(&self) -> Option<&Place> {
        match &self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    /// The array element that this expression loads or stores.
    pub(super) fn element(&self) -> Option<&Place> {
        self.place().filter(|place| !place.subscripts.is_empty())
    }

    pub(super) fn place_mut(&mut self) -> Option<&mut Place> {
        match &mut self.kind {
            ExprKind::Load(place) | ExprKind::Assign(place, _) => Some(place),
            _ => None,
        }
    }

    /// Whether this operation, apart from its operands, names the variable.
    pub(super) fn names(&self, id: VarId) -> bool {
        match &self.kind {
            ExprKind::Call(_, arguments) => arguments.iter().any(|argument| argument.array() == Some(id)),
            ExprKind::Io(Io::ReadFile { into, .. }) if *into == id => true,
            ExprKind::Io(
                Io::ReadFile { name: FileName::Array(name), .. } | Io::OpenInput(FileName::Array(name)),
            ) => *name == id,
            _ => self.place().is_some_and(|place| place.variable == id),
        }
    }

    pub(super) fn is_store(&self) -> bool {
        matches!(self.kind, ExprKind::Assign(..))
    }

    /// Calls and input or output.
    pub(super) fn is_call(&self) -> bool {
        matches!(self.kind, ExprKind::Call(..) | ExprKind::Io(_))
    }

    /// The operator, dividend and divisor of an integer division or remainder.
    pub(super) fn division(&self) -> Option<(Arithmetic, &Expr, &Expr)> {
        let (operator, left, right) = match &self.kind {
            ExprKind::Arithmetic(operator, left, right) => (*operator, left.as_ref(), right.as_ref()),
            ExprKind::Primitive(Primitive::Exact(operator), operands) => {
                (*operator, operands.first()?, operands.last()?)
            }
            _ => return None,
        };
        let divides =
            matches!(operator, Arithmetic::Divide | Arithmetic::Remainder) && !self.ty.is_floating();
        divides.then_some((operator, left, right))
    }

    pub(super) fn has_variable_divisor(&self) -> bool {
        self.division().is_some_and(|(.., divisor)| divisor.constant().is_none())
    }

    /// Whether it can be evaluated once, ahead of code that writes these variables.
    pub(super) fn is_fixed(&self, written: &BTreeSet<VarId>) -> bool {
        let varies = |place: &Place| !place.subscripts.is_empty() || written.contains(&place.variable);
        self.is_total()
            && !self
                .any(|part| part.place().is_some_and(varies) || matches!(part.kind, ExprKind::Primitive(..)))
    }

    /// Whether this operation, apart from its operands, could fault or touch memory that is not its array's.
    pub(super) fn is_risky(&self) -> bool {
        match &self.kind {
            ExprKind::Arithmetic(..) => {
                self.division().is_some_and(|(.., divisor)| divisor.constant().unwrap_or(0) == 0)
            }
            _ => self
                .place()
                .is_some_and(|place| place.subscripts.iter().any(|each| each.check != Check::Proven)),
        }
    }

    pub(super) fn has_effects(&self) -> bool {
        self.any(|part| part.is_store() || part.is_call() || matches!(part.kind, ExprKind::Sequence(_)))
    }

    /// Whether evaluating it when the program would not have is harmless.
    pub(super) fn is_total(&self) -> bool {
        !self.has_effects() && !self.any(Expr::is_risky)
    }

    /// The operands of a chain of `&&`, in order.
    pub(super) fn conjuncts(self) -> Vec<Expr> {
        match self.kind {
            ExprKind::Logical(Logical::And, left, right) => {
                left.conjuncts().into_iter().chain(right.conjuncts()).collect()
            }
            _ => vec![self],
        }
    }

    /// Whether two expressions without effects give the same value in the same state.
    pub(super) fn same_as(&self, other: &Expr) -> bool {
        use crate::typed::Constant::Floating;
        use ExprKind::*;
        let same_operation = match (&self.kind, &other.kind) {
            (Constant(Floating(a)), Constant(Floating(b))) => a.to_bits() == b.to_bits(),
            (Constant(a), Constant(b)) => a == b,
            (Load(a), Load(b)) => a.variable == b.variable,
            (Arithmetic(a, ..), Arithmetic(b, ..)) => a == b,
            (Compare(a, ..), Compare(b, ..)) => a == b,
            (Logical(a, ..), Logical(b, ..)) => a == b,
            (Primitive(a, _), Primitive(b, _)) => a == b,
            (Negate(_), Negate(_))
            | (Not(_), Not(_))
            | (Convert(_), Convert(_))
            | (Conditional(..), Conditional(..)) => true,
            _ => false,
        };
        same_operation && self.ty == other.ty && {
            let (mut mine, mut theirs) = (Vec::new(), Vec::new());
            self.operands(&mut |operand| mine.push(operand));
            other.operands(&mut |operand| theirs.push(operand));
            mine.iter().zip(theirs).all(|(a, b)| a.same_as(b))
        }
    }
}

impl Place {
    pub(super) fn same_as(&self, other: &Place) -> bool {
        let mut pairs = self.subscripts.iter().zip(&other.subscripts);
        self.variable == other.variable && pairs.all(|(a, b)| a.index.same_as(&b.index))
    }
}

impl Stmt {
    pub(super) fn assignment(&self) -> Option<(&Place, &Expr)> {
        match &self.kind {
            StmtKind::Eval(Expr { kind: ExprKind::Assign(place, value), .. }) => Some((place, value)),
            _ => None,
        }
    }

    /// The condition and both sides of an `if` with one arm, which after `separate` is every `if`.
    pub(super) fn as_branch(&self) -> Option<(&Expr, &Block, &Block)> {
        match &self.kind {
            StmtKind::If { arms, otherwise } if arms.len() == 1 => {
                Some((&arms[0].condition, &arms[0].body, otherwise))
            }
            _ => None,
        }
    }
}

impl StmtKind {
    pub(super) fn is_jump(&self) -> bool {
        matches!(self, StmtKind::Break | StmtKind::Continue | StmtKind::Return(_) | StmtKind::Exit)
    }

    pub(super) fn is_loop(&self) -> bool {
        matches!(self, StmtKind::Loop(_))
    }

    pub(super) fn is_declaration(&self) -> bool {
        matches!(self, StmtKind::Declare { .. })
    }
}

impl Loop {
    pub(super) fn holds(&self, mut test: impl FnMut(&StmtKind) -> bool) -> bool {
        holds(&self.body, &mut test) || holds(&self.step, &mut test)
    }

    pub(super) fn is_innermost(&self) -> bool {
        !self.holds(StmtKind::is_loop)
    }

    /// Each load and store of an element, in order of evaluation.
    pub(super) fn accesses(&self) -> Vec<Access<'_>> {
        let mut accesses = Vec::new();
        self.visit(&mut |expr| {
            accesses.extend(expr.element().map(|place| Access { place, is_store: expr.is_store() }))
        });
        accesses
    }

    /// One round of a loop without `continue`.
    pub(super) fn round(&self) -> impl Iterator<Item = &Stmt> {
        self.body.iter().chain(&self.step)
    }
}

impl Argument {
    pub(super) fn array(&self) -> Option<VarId> {
        match self {
            Argument::Array(array) => Some(array.variable),
            Argument::Value(_) => None,
        }
    }
}

pub fn always_leaves(block: &[Stmt]) -> bool {
    let both_sides_leave = |(_, yes, no): (_, &Block, &Block)| always_leaves(yes) && always_leaves(no);
    block
        .iter()
        .any(|statement| statement.kind.is_jump() || statement.as_branch().is_some_and(both_sides_leave))
}

/// One side of an `if`, and then the code after that `if` unless the side has left.
pub fn continued(side: &[Stmt], rest: &[Stmt]) -> Block {
    [side, if always_leaves(side) { &[] } else { rest }].concat()
}
