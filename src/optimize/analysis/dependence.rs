//! Which rounds of a loop, or of a nest, touch the same element.

use super::effects::Effects;
use super::induction::{Induction, Line};
use super::polynomial::Polynomial;
use super::symbolic::{Runner, Values};
use crate::typed::*;

/// An access in a loop, outside its inner loops.
pub struct Reference {
    pub place: Place,
    pub is_store: bool,
    /// For each subscript, if it moves by a fixed stride.
    pub lines: Vec<Option<Line>>,
}

impl Reference {
    /// All of a loop's, in order of evaluation.
    pub fn all(repeated: &Loop, induction: &Induction, effects: &Effects) -> Vec<Reference> {
        let mut references = Vec::new();
        let note = |whole: &mut Expr, values: &Values| {
            whole.visit(&mut |expr| {
                let Some(place) = expr.element() else { return };
                let lines =
                    place.subscripts.iter().map(|each| induction.line(values.of(&each.index)?)).collect();
                references.push(Reference { place: place.clone(), is_store: expr.is_store(), lines });
            });
        };
        Runner::new(effects, note).round(&mut repeated.clone());
        references
    }

    pub fn is_affine(&self) -> bool {
        self.lines.iter().all(Option::is_some)
    }

    pub fn is_still(&self) -> bool {
        self.lines.iter().all(|line| line.as_ref().is_some_and(Line::is_still))
    }

    /// The last subscript's line, if the access stays in one row.
    pub fn along_row(&self) -> Option<&Line> {
        let (last, rows) = self.lines.split_last()?;
        last.as_ref().filter(|_| rows.iter().all(|row| row.as_ref().is_some_and(Line::is_still)))
    }

    /// 1 or -1, if the access moves to the neighbouring element each round.
    pub fn direction(&self) -> Option<i64> {
        self.along_row()?.direction()
    }

    /// Whether the two reach one element in each round.
    pub fn coincides_with(&self, other: &Reference) -> bool {
        self.place.variable == other.place.variable && self.is_affine() && self.lines == other.lines
    }

    /// The *dependence distance*: how many rounds before `other` this access reaches each element, if that is a
    /// constant.
    pub fn lead(&self, other: &Reference) -> Option<i64> {
        let rows = self.lines.len() - 1;
        let same_row =
            self.place.variable == other.place.variable && self.lines[..rows] == other.lines[..rows];
        let direction =
            self.direction().filter(|&direction| same_row && other.direction() == Some(direction))?;
        let gap = self.along_row()?.start.clone().minus(&other.along_row()?.start).as_constant()?;
        Some(i64::from(gap) * direction)
    }
}

/// An access in the inner loop of a nest of two, each of whose subscripts moves in a line with both.
pub struct NestReference {
    pub array: VarId,
    pub is_store: bool,
    pub planes: Vec<Plane>,
}

#[derive(PartialEq, Eq)]
pub struct Plane {
    pub start: Polynomial,
    pub outer_stride: Polynomial,
    pub inner_stride: Polynomial,
}

/// Why two accesses in different rounds of a nest's outer loop never meet.
pub enum Independence {
    /// In some dimension both have one subscript, which only the outer loop moves.
    Always,
    /// Both walk down one column of a flat table. It holds if the outer loop has no more rounds than a row has
    /// elements: this many, or minus this many.
    WithinRow(Polynomial),
}

impl NestReference {
    pub fn independence(&self, other: &NestReference) -> Option<Independence> {
        let is_unit = |stride: &Polynomial| matches!(stride.as_constant(), Some(1 | -1));
        let pairs = || self.planes.iter().zip(&other.planes).filter(|_| self.array == other.array);
        if pairs().any(|(a, b)| a == b && is_unit(&a.outer_stride) && a.inner_stride.as_constant() == Some(0))
        {
            return Some(Independence::Always);
        }
        let (mine, theirs) = pairs().next().filter(|_| self.planes.len() == 1)?;
        let (row, gap) = (&mine.inner_stride, mine.start.clone().minus(&theirs.start));
        let is_whole_rows = (-1..=1).any(|rows| row.times(&Polynomial::constant(rows)) == gap);
        let alike = (&mine.outer_stride, row) == (&theirs.outer_stride, &theirs.inner_stride);
        (alike && is_unit(&mine.outer_stride) && is_whole_rows).then(|| Independence::WithinRow(row.clone()))
    }
}
