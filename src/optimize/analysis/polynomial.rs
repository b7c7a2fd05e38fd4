//! Polynomials over `int` and `uint` variables, modulo 2^32.
//!
//! Wrapping addition and multiplication form a ring, so two expressions with equal polynomials have equal
//! values whether or not any step overflows.

use std::collections::BTreeMap;

use crate::optimize::tree::Scalar;
use crate::typed::{Expr, Type, VarId};

const MOST_TERMS: usize = 16;
const HIGHEST_DEGREE: usize = 4;

/// Maps each product of variables, sorted, to its coefficient, which is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial(BTreeMap<Vec<Scalar>, i32>);

impl Polynomial {
    pub fn term(coefficient: i32, factors: Vec<Scalar>) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add_term(coefficient, factors);
        polynomial
    }

    pub fn constant(value: i32) -> Polynomial {
        Polynomial::term(value, Vec::new())
    }

    pub fn variable(scalar: Scalar) -> Polynomial {
        Polynomial::term(1, vec![scalar])
    }

    fn add_term(&mut self, coefficient: i32, mut factors: Vec<Scalar>) {
        factors.sort();
        let sum = self.0.remove(&factors).unwrap_or(0).wrapping_add(coefficient);
        if sum != 0 {
            self.0.insert(factors, sum);
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = (i32, &[Scalar])> {
        self.0.iter().map(|(factors, &coefficient)| (coefficient, factors.as_slice()))
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> + '_ {
        self.0.keys().flatten().map(|scalar| scalar.id)
    }

    pub fn plus(mut self, other: &Polynomial) -> Polynomial {
        other.terms().for_each(|(coefficient, factors)| self.add_term(coefficient, factors.to_vec()));
        self
    }

    pub fn minus(self, other: &Polynomial) -> Polynomial {
        self.plus(&other.times(&Polynomial::constant(-1)))
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, left_factors) in self.terms() {
            for (right, right_factors) in other.terms() {
                product.add_term(left.wrapping_mul(right), [left_factors, right_factors].concat());
            }
        }
        product
    }

    /// Keeps the analyses' work bounded.
    pub fn if_small(self) -> Option<Polynomial> {
        (self.0.len() <= MOST_TERMS && self.0.keys().all(|factors| factors.len() <= HIGHEST_DEGREE))
            .then_some(self)
    }

    pub fn as_constant(&self) -> Option<i32> {
        self.variables().next().is_none().then(|| self.0.values().sum())
    }

    /// The terms with variables, and the constant term.
    pub fn split(mut self) -> (Polynomial, i32) {
        let constant = self.0.remove([].as_slice()).unwrap_or(0);
        (self, constant)
    }

    /// As an `Int`.
    pub fn to_expr(&self) -> Expr {
        let terms = self.terms().map(|(coefficient, factors)| {
            let factors = factors.iter().map(|scalar| scalar.get().to(Type::Int));
            let scale = (coefficient != 1).then(|| Expr::int(coefficient));
            factors.chain(scale).reduce(|product, factor| product * factor).unwrap_or(Expr::int(1))
        });
        terms.reduce(|sum, term| sum + term).unwrap_or(Expr::int(0))
    }

    /// The wrapped value, in 64 bits.
    pub fn to_long(&self) -> Expr {
        self.as_constant().map_or_else(|| self.to_expr().to(Type::Long), |value| Expr::long(value.into()))
    }
}
