//! Gives every lane the value that a variable has as its round starts, where each round needs the last one's.
//!
//! ```text
//! best = max(best + a[i], 0);      after = the 16 steps, joined in 4 turns, applied to best;     // a guess
//!                                  before = after, moved on by one lane;
//!                                  events = max(before + a[i .. i+16], 0) != after;
//! ```
//!
//! The joining is a *parallel prefix* (Hillis and Steele, 1986). Legal whatever it guesses: the first lane starts from
//! the true value, and a lane whose result is not what the next one started from has an event.

use super::Obstacle;
use super::lanes::Wide;
use super::widen::Widener;
use crate::optimize::analysis::outcome::Outcome;
use crate::optimize::analysis::scan::{Affine, NO_LIMIT, Scan};
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::Scalar;
use crate::typed::*;

/// Adding this to a double and taking it off again rounds it to a whole number.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// Keeps a quotient that is whole from coming out just below.
const JUST_OVER_ONE: f64 = 1.0 + 1.0 / (1_u64 << 44) as f64;

/// The variables' scans, in an order in which each needs only earlier ones. `None` if one has none.
pub fn find(round: &[Stmt], variables: &[Scalar]) -> Option<Vec<(Scalar, Scan)>> {
    let outcome = Outcome::of(round)?;
    let mut waiting: Vec<_> =
        variables.iter().map(|&it| Some((it, outcome.value(it)?))).collect::<Option<_>>()?;
    let mut scans = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |(own, next): &(Scalar, Expr)| {
            !waiting.iter().any(|(other, _)| other != own && next.mentions(other.id))
        };
        let (variable, next) = waiting.remove(waiting.iter().position(is_ready)?);
        scans.push((variable, Scan::of(variable, &next)?));
    }
    Some(scans)
}

/// `x * factor + offset` in each lane.
struct Line {
    factor: Wide,
    offset: Wide,
}

/// Where arithmetic on lines is done.
enum Ring {
    Plain,
    /// In doubles, with remainders on both sides of zero.
    Modulo(Wide),
}

impl Widener<'_, '_> {
    /// Sets the variable's value in each lane, and gives what each lane should leave in it.
    pub fn start_scan(&mut self, variable: Scalar, scan: &Scan) -> Result<Wide, Obstacle> {
        self.need(Transformation::ScanRecurrences);
        let after = match scan {
            Scan::Affine(step) => {
                let line = self.line(step, Type::Int)?;
                self.along_lines(variable, line, &Ring::Plain)
            }
            Scan::Modular { steps, modulus } => self.modular(variable, steps, modulus)?,
            Scan::Extreme { kind, offset, limit } => self.extreme(variable, *kind, [offset, limit])?,
            Scan::Quotient { offset, divisor } => self.quotient(variable, offset, divisor)?,
        };
        let after = self.bind("after", Wide::Varying(self.lanes.spread(after)));
        let earlier = self.last_block(variable, Type::Int);
        self.keep_for_next_block(earlier, &after);
        let before = self.bind("before", self.lanes.slide(Wide::Varying(earlier.get()), after.clone(), 1));
        self.values.insert(variable, before);
        Ok(after)
    }

    pub fn check_scan(&mut self, variable: Scalar, guess: Wide) {
        self.event(self.lanes.compare(Comparison::NotEqual, self.value_of(variable), guess));
    }

    fn modular(&mut self, variable: Scalar, steps: &[Affine], modulus: &Expr) -> Result<Wide, Obstacle> {
        let (lanes, modulus) = (self.lanes, self.operand(modulus, Type::Int)?);
        if !self.is_invariant(&modulus) {
            return Err("");
        }
        let ring = Ring::Modulo(lanes.convert(modulus.clone(), Type::Double));
        let mut whole: Option<Line> = None;
        for step in steps {
            let next = self.line(step, Type::Double)?;
            whole = Some(match whole {
                Some(Line { factor, offset }) => Line {
                    factor: self.multiply_add(&ring, factor, &next.factor, None),
                    offset: self.multiply_add(&ring, offset, &next.factor, Some(next.offset)),
                },
                None => next,
            });
        }
        let residue = self.along_lines(variable, whole.ok_or("")?, &ring);
        let residue = self.bind("residue", lanes.varying(VectorOperation::Truncate, Type::Int, [residue]));
        let raised = lanes.arithmetic(Arithmetic::Add, residue.clone(), modulus);
        Ok(lanes.convert(
            lanes.min(lanes.convert(residue, Type::Uint), lanes.convert(raised, Type::Uint)),
            Type::Int,
        ))
    }

    /// Whole parts can be dropped once at the end, since `(n + floor(y)) / d` and `(n + y) / d` have the same one.
    fn quotient(&mut self, variable: Scalar, offset: &Expr, divisor: &Expr) -> Result<Wide, Obstacle> {
        let (lanes, offset, divisor) =
            (self.lanes, self.operand(offset, Type::Double)?, self.operand(divisor, Type::Double)?);
        let factor = self.bind(
            "factor",
            lanes.arithmetic(Arithmetic::Divide, Wide::Uniform(Expr::double(JUST_OVER_ONE)), divisor),
        );
        let offset = self.multiply_add(&Ring::Plain, offset, &factor, None);
        let exact = self.along_lines(variable, Line { factor, offset }, &Ring::Plain);
        Ok(lanes.varying(VectorOperation::Truncate, Type::Int, [exact]))
    }

    fn extreme(
        &mut self,
        variable: Scalar,
        kind: Reduction,
        [offset, limit]: [&Expr; 2],
    ) -> Result<Wide, Obstacle> {
        let (lanes, mut offset, mut limit) =
            (self.lanes, self.operand(offset, Type::Int)?, self.operand(limit, Type::Int)?);
        let step = |value: Wide, offset: &Wide, limit: Wide| {
            let moved = lanes.arithmetic(Arithmetic::Add, value, offset.clone());
            if kind == Reduction::Min { lanes.min(moved, limit) } else { lanes.max(moved, limit) }
        };
        let no_limit = Wide::Uniform(Expr::int(if kind == Reduction::Min { NO_LIMIT } else { -NO_LIMIT }));
        for distance in lanes.doublings() {
            limit = self
                .bind("limit", step(lanes.slide(no_limit.clone(), limit.clone(), distance), &offset, limit));
            let earlier = lanes.slide(Wide::Uniform(Expr::int(0)), offset.clone(), distance);
            offset = self.bind_once("offset", lanes.arithmetic(Arithmetic::Add, earlier, offset));
        }
        let last = self.last_block(variable, Type::Int);
        let after = self.bind("after", step(self.carried_in(last), &offset, limit));
        self.keep_for_next_block(last, &after);
        Ok(after)
    }

    /// Joins each lane's line with all before it, and applies them to the value that the last block left.
    fn along_lines(&mut self, variable: Scalar, Line { mut factor, mut offset }: Line, ring: &Ring) -> Wide {
        let (lanes, ty) = (self.lanes, offset.ty());
        if factor.is_number(0) {
            return self.reduced(ring, offset);
        }
        for distance in lanes.doublings() {
            let earlier = lanes.slide(Wide::number(0, ty), offset.clone(), distance);
            if factor.is_number(1) {
                offset = self.bind_once("offset", lanes.arithmetic(Arithmetic::Add, earlier, offset));
            } else {
                offset = self.multiply_add(ring, earlier, &factor, Some(offset));
                factor = self.multiply_add(
                    ring,
                    lanes.slide(Wide::number(1, ty), factor.clone(), distance),
                    &factor,
                    None,
                );
            }
        }
        let last = self.last_block(variable, ty);
        let after = self.multiply_add(ring, self.carried_in(last), &factor, Some(offset));
        self.keep_for_next_block(last, &after);
        after
    }

    fn multiply_add(&mut self, ring: &Ring, value: Wide, factor: &Wide, term: Option<Wide>) -> Wide {
        let lanes = self.lanes;
        let product = if factor.is_number(1) {
            value
        } else {
            lanes.arithmetic(Arithmetic::Multiply, value, factor.clone())
        };
        self.reduced(
            ring,
            term.into_iter().fold(product, |product, term| lanes.arithmetic(Arithmetic::Add, product, term)),
        )
    }

    fn reduced(&mut self, ring: &Ring, value: Wide) -> Wide {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        let (lanes, value) = (self.lanes, self.bind_once("joined", value));
        let Ring::Modulo(modulus) = ring else { return value };
        let (rounder, inverse) = (
            Wide::Uniform(Expr::double(ROUNDER)),
            lanes.arithmetic(Divide, Wide::number(1, Type::Double), modulus.clone()),
        );
        let inverse = self.bind_once("inverse", inverse);
        let shifted =
            lanes.arithmetic(Add, lanes.arithmetic(Multiply, value.clone(), inverse), rounder.clone());
        let multiple =
            lanes.arithmetic(Multiply, lanes.arithmetic(Subtract, shifted, rounder), modulus.clone());
        self.bind_once("reduced", lanes.arithmetic(Subtract, value, multiple))
    }

    fn line(&mut self, step: &Affine, ty: Type) -> Result<Line, Obstacle> {
        Ok(Line { factor: self.operand(&step.factor, ty)?, offset: self.operand(&step.offset, ty)? })
    }

    fn operand(&mut self, expr: &Expr, ty: Type) -> Result<Wide, Obstacle> {
        if let Some(number) = expr.constant() {
            return Ok(Wide::number(number as i32, ty));
        }
        let value = self.expression(expr)?;
        Ok(self.bind("operand", self.lanes.convert(value, ty)))
    }

    /// A vector whose last lane holds the variable as the block starts.
    fn last_block(&mut self, variable: Scalar, ty: Type) -> Scalar {
        let last = self.vector("last", ty);
        self.setup.push(last.set(variable.get().to(ty)));
        last
    }

    fn carried_in(&self, last: Scalar) -> Wide {
        Wide::Uniform(
            self.lanes.lane(Wide::Varying(last.get()), Expr::int(self.lanes.width.cast_signed() - 1)),
        )
    }

    fn keep_for_next_block(&mut self, last: Scalar, value: &Wide) {
        self.handover.push(last.set(self.lanes.spread(value.clone())));
    }
}
