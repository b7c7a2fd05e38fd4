//! Recognises a *scan*: a variable whose steps, one after the other, make a step of the same form.
//!
//! Two steps `x = max(x + a, b)` are one with `a1 + a2` and `max(b1 + a2, b2)`, so sixteen can be joined in four
//! turns. Each form holds only while nothing wraps or is negative. Whoever uses one must check its results.

use crate::optimize::tree::Scalar;
use crate::typed::*;

/// Adding this takes a value out of the running for a minimum, and sixteen of them still fit an `int`.
const FAR: i32 = 1 << 25;
/// A limit that no value is likely to pass.
pub const NO_LIMIT: i32 = (1 << 30) + (1 << 28);

/// No expression in it mentions the variable.
pub enum Scan {
    /// Running sums and counts, the last round's value of something, and a carry of 0 or 1.
    Affine(Affine),
    /// Steps that are each taken modulo a number: hashes, generators, and the remainders of long division.
    Modular { steps: Vec<Affine>, modulus: Expr },
    /// `min(x + offset, limit)`, or `max`: a row of a dynamic program.
    Extreme { kind: Reduction, offset: Expr, limit: Expr },
    /// `(x + offset) / divisor`: the carry of long multiplication.
    Quotient { offset: Expr, divisor: Expr },
}

/// `x * factor + offset`.
#[derive(Clone)]
pub struct Affine {
    pub factor: Expr,
    pub offset: Expr,
}

impl Scan {
    /// `next` is the variable's value after a round.
    pub fn of(variable: Scalar, next: &Expr) -> Option<Scan> {
        let mut reader = Reader { variable: variable.id, modulus: None };
        if variable.ty != Type::Int {
            return None;
        }
        reader.linear(next).or_else(|| reader.quotient(next)).or_else(|| reader.flag(next)).or_else(|| {
            [Reduction::Min, Reduction::Max].into_iter().find_map(|kind| {
                let Bounded { offset, limit } = reader.bounded(next, kind)?;
                Some(Scan::Extreme { kind, offset: offset?, limit: limit? })
            })
        })
    }
}

impl Affine {
    /// The value as a function of the variable. Unlike a [`Scan`], this is exact.
    pub fn of(variable: Scalar, value: &Expr) -> Option<Affine> {
        let mut reader = Reader { variable: variable.id, modulus: None };
        reader.affine(value).filter(|_| variable.ty == Type::Int && reader.modulus.is_none())
    }
    fn identity() -> Affine {
        Affine { factor: Expr::int(1), offset: Expr::int(0) }
    }

    fn is_identity(&self) -> bool {
        (self.factor.constant(), self.offset.constant()) == (Some(1), Some(0))
    }

    fn times(self, scale: &Expr) -> Affine {
        Affine { factor: product(self.factor, scale.clone()), offset: product(self.offset, scale.clone()) }
    }

    fn chosen(condition: &Expr, yes: Affine, no: Affine) -> Affine {
        Affine {
            factor: choice(condition, yes.factor, no.factor),
            offset: choice(condition, yes.offset, no.offset),
        }
    }

    fn at(&self, value: i32) -> Expr {
        sum(product(self.factor.clone(), Expr::int(value)), self.offset.clone())
    }
}

/// Steps with a remainder after each, and then one without.
struct Chain {
    reduced: Vec<Affine>,
    last: Affine,
}

impl Chain {
    fn steps(mut self) -> Vec<Affine> {
        self.reduced.extend(Some(self.last).filter(|last| !last.is_identity()));
        self.reduced
    }

    fn map(self, change: impl FnOnce(Affine) -> Affine) -> Chain {
        Chain { last: change(self.last), ..self }
    }
}

/// The least, or the greatest, of `x + offset` and `limit`, either of which may be missing.
struct Bounded {
    offset: Option<Expr>,
    limit: Option<Expr>,
}

struct Reader {
    variable: VarId,
    modulus: Option<Expr>,
}

impl Reader {
    fn is_free(&self, expr: &Expr) -> bool {
        !expr.mentions(self.variable)
    }

    fn linear(&mut self, next: &Expr) -> Option<Scan> {
        let chain = self.chain(next)?;
        Some(match self.modulus.take() {
            Some(modulus) => Scan::Modular { steps: chain.steps(), modulus },
            None => Scan::Affine(chain.last),
        })
    }

    fn affine(&mut self, expr: &Expr) -> Option<Affine> {
        self.chain(expr).filter(|chain| chain.reduced.is_empty()).map(|chain| chain.last)
    }

    fn chain(&mut self, expr: &Expr) -> Option<Chain> {
        let plain = |last| Some(Chain { reduced: Vec::new(), last });
        if expr.ty != Type::Int {
            return None;
        } else if self.is_free(expr) {
            return plain(Affine { factor: Expr::int(0), offset: expr.clone() });
        } else if let Some((dividend, modulus)) = as_remainder(expr) {
            let is_same =
                self.is_free(modulus) && self.modulus.get_or_insert_with(|| modulus.clone()).same_as(modulus);
            return Some(Chain {
                reduced: self.chain(dividend).filter(|_| is_same)?.steps(),
                last: Affine::identity(),
            });
        }
        match (&expr.kind, expr.operation()) {
            (ExprKind::Load(_), _) => plain(Affine::identity()).filter(|_| expr.scalar().is_some()),
            (ExprKind::Negate(operand), _) => {
                Some(self.chain(operand)?.map(|last| last.times(&Expr::int(-1))))
            }
            (ExprKind::Conditional(condition, yes, no), _) if self.is_free(condition) => {
                self.chosen(condition, yes, no)
            }
            (_, Some((Arithmetic::Multiply, left, right))) => {
                let (scaled, scale) =
                    [(left, right), (right, left)].into_iter().find(|(_, it)| self.is_free(it))?;
                Some(self.chain(scaled)?.map(|last| last.times(scale)))
            }
            (_, Some((operator @ (Arithmetic::Add | Arithmetic::Subtract), left, right))) => {
                let sign = Expr::int(if operator == Arithmetic::Add { 1 } else { -1 });
                let (left, right) = (self.chain(left)?, self.chain(right)?.map(|last| last.times(&sign)));
                let (chain, term) = if right.reduced.is_empty() { (left, right) } else { (right, left) };
                let is_alone = chain.reduced.is_empty()
                    || (term.reduced.is_empty() && term.last.factor.constant() == Some(0));
                let Affine { factor, offset } = term.last;
                is_alone.then(|| {
                    chain.map(|last| Affine {
                        factor: sum(last.factor, factor),
                        offset: sum(last.offset, offset),
                    })
                })
            }
            _ => None,
        }
    }

    /// Where there are remainders, each side's steps do nothing in the rounds that take the other side.
    fn chosen(&mut self, condition: &Expr, yes: &Expr, no: &Expr) -> Option<Chain> {
        let (yes, no) = (self.chain(yes)?, self.chain(no)?);
        if yes.reduced.is_empty() && no.reduced.is_empty() {
            return Some(Chain { last: Affine::chosen(condition, yes.last, no.last), ..yes });
        }
        let if_yes = yes.steps().into_iter().map(|step| Affine::chosen(condition, step, Affine::identity()));
        let if_no = no.steps().into_iter().map(|step| Affine::chosen(condition, Affine::identity(), step));
        Some(Chain { reduced: if_yes.chain(if_no).collect(), last: Affine::identity() })
    }

    fn quotient(&mut self, next: &Expr) -> Option<Scan> {
        let division =
            next.division().filter(|it| it.operator == Arithmetic::Divide && self.is_free(it.divisor))?;
        let Affine { offset, .. } =
            self.affine(division.dividend).filter(|it| it.factor.constant() == Some(1))?;
        Some(Scan::Quotient { offset, divisor: division.divisor.clone() })
    }

    /// Any function of a variable that is 0 or 1 is a line through its two results.
    fn flag(&mut self, next: &Expr) -> Option<Scan> {
        let test = match &next.kind {
            ExprKind::Convert(test) => test.as_ref().clone(),
            ExprKind::Conditional(test, yes, no) if (yes.constant(), no.constant()) == (Some(1), Some(0)) => {
                *test.clone()
            }
            _ => return None,
        };
        let (comparison, left, right) = test.comparison()?;
        let (left, right) = (self.affine(left)?, self.affine(right)?);
        let [clear, set] =
            [0, 1].map(|value| left.at(value).compare(comparison, right.at(value)).to(Type::Int));
        Some(Scan::Affine(Affine { factor: set - clear.clone(), offset: clear }))
    }

    fn bounded(&self, expr: &Expr, kind: Reduction) -> Option<Bounded> {
        if self.is_free(expr) {
            return Some(Bounded { offset: None, limit: Some(expr.clone()) });
        }
        if let Some(operands) = as_extreme(expr, kind) {
            let [left, right] = [self.bounded(operands[0], kind)?, self.bounded(operands[1], kind)?];
            let pick = if kind == Reduction::Min { Expr::min } else { Expr::max };
            let either = |left: Option<Expr>, right| left.into_iter().chain(right).reduce(pick);
            return Some(Bounded {
                offset: either(left.offset, right.offset),
                limit: either(left.limit, right.limit),
            });
        }
        match (&expr.kind, expr.operation()) {
            (ExprKind::Load(_), _) => {
                expr.scalar().map(|_| Bounded { offset: Some(Expr::int(0)), limit: None })
            }
            (ExprKind::Conditional(condition, yes, no), _) if self.is_free(condition) => {
                let [yes, no] = [self.bounded(yes, kind)?, self.bounded(no, kind)?];
                let chosen = |yes: Option<Expr>, no: Option<Expr>, missing: i32| {
                    let missing = || Expr::int(if kind == Reduction::Min { missing } else { -missing });
                    (yes.is_some() || no.is_some())
                        .then(|| choice(condition, yes.unwrap_or_else(missing), no.unwrap_or_else(missing)))
                };
                Some(Bounded {
                    offset: chosen(yes.offset, no.offset, FAR),
                    limit: chosen(yes.limit, no.limit, NO_LIMIT),
                })
            }
            (_, Some((operator @ (Arithmetic::Add | Arithmetic::Subtract), left, right))) => {
                let is_swapped = operator == Arithmetic::Add && self.is_free(left);
                let (moved, by) = Some(if is_swapped { (right, left) } else { (left, right) })
                    .filter(|(_, by)| self.is_free(by))?;
                let Bounded { offset, limit } = self.bounded(moved, kind)?;
                let [offset, limit] =
                    [offset, limit].map(|part| Some(part?.arithmetic(operator, by.clone())));
                Some(Bounded { offset, limit })
            }
            _ => None,
        }
    }
}

/// The dividend and the modulus of `s % m`, or of `s >= m ? s - m : s`.
fn as_remainder(expr: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::Conditional(condition, less, same) = &expr.kind else {
        let division = expr.division().filter(|it| it.operator == Arithmetic::Remainder)?;
        return Some((division.dividend, division.divisor));
    };
    let (Comparison::GreaterEqual, sum, modulus) = condition.comparison()? else { return None };
    let subtracts = match less.operation()? {
        (Arithmetic::Subtract, from, amount) => from.same_as(sum) && amount.same_as(modulus),
        (Arithmetic::Add, from, amount) => from.same_as(sum) && -amount.constant()? == modulus.constant()?,
        _ => false,
    };
    (subtracts && same.same_as(sum)).then_some((sum, modulus))
}

/// The operands of a minimum or a maximum, which a swap leaves as a choice.
fn as_extreme(expr: &Expr, kind: Reduction) -> Option<[&Expr; 2]> {
    match &expr.kind {
        ExprKind::Primitive(Primitive::Min, both) if kind == Reduction::Min => Some([&both[0], &both[1]]),
        ExprKind::Primitive(Primitive::Max, both) if kind == Reduction::Max => Some([&both[0], &both[1]]),
        ExprKind::Conditional(condition, yes, no) => {
            let (comparison, left, right) = condition.comparison().filter(|(it, ..)| !it.is_equality())?;
            let takes_left = comparison.holds(0, 1) == (kind == Reduction::Min);
            let (taken, other) = if takes_left { (left, right) } else { (right, left) };
            (taken.same_as(yes) && other.same_as(no)).then_some([left, right])
        }
        _ => None,
    }
}

fn sum(left: Expr, right: Expr) -> Expr {
    match (left.constant(), right.constant()) {
        (Some(left), Some(right)) => Expr::int((left + right) as i32),
        (Some(0), _) => right,
        (_, Some(0)) => left,
        _ => left + right,
    }
}

fn product(left: Expr, right: Expr) -> Expr {
    match (left.constant(), right.constant()) {
        (Some(left), Some(right)) => Expr::int((left * right) as i32),
        (Some(0), _) | (_, Some(1)) => left,
        (Some(1), _) | (_, Some(0)) => right,
        _ => left * right,
    }
}

fn choice(condition: &Expr, yes: Expr, no: Expr) -> Expr {
    if yes.same_as(&no) { yes } else { condition.clone().choose(yes, no) }
}
