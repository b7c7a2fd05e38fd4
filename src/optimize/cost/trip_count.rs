//! Estimates how many rounds a loop runs.

use super::Model;
use crate::optimize::analysis::dependence::Reference;
use crate::optimize::analysis::induction::{Induction, Line, Race};
use crate::typed::*;

/// For a loop that runs up to a bound of which nothing is known.
const COUNTED: f64 = 200.0;
/// For one that runs until its data tell it to stop.
const UNCOUNTED: f64 = 16.0;
/// For one that takes an amount away as often as it can.
const SUBTRACTIONS: f64 = 4.0;

impl Model<'_> {
    /// The rounds that the loop runs unless it is left early.
    pub fn trip_count(&self, repeated: &Loop, induction: &Induction) -> f64 {
        let races = induction.limits(&repeated.condition).races;
        let known = races.iter().filter_map(|race| race.constant_rounds()).map(|rounds| rounds as f64);
        let ranged = repeated.hints.most_rounds.map(f64::from);
        let references = Reference::all(repeated, induction, self.effects);
        let walked = references.iter().filter_map(|reference| self.row_length(reference));
        let follows_data =
            races.is_empty() && induction.carried().any(|it| repeated.condition.mentions(it.id));
        let leaps = |line: &Line| line.stride.as_constant().is_none();
        let walks_by_leaps = references.iter().any(|it| it.lines.iter().flatten().any(leaps));
        let usual = match races.iter().any(Race::leaps) {
            true if !walks_by_leaps => SUBTRACTIONS,
            _ if follows_data => UNCOUNTED,
            _ => COUNTED,
        };
        known.chain(ranged).chain(walked).fold(usual, f64::min).max(1.0)
    }

    /// The most elements that an access can walk over. A flat table is taken to be square.
    fn row_length(&self, reference: &Reference) -> Option<f64> {
        let line = reference.along_row().filter(|line| !line.is_still())?;
        let array = &self.program.variables[reference.place.variable.0];
        let elements = self.aliases.most_elements(reference.place.variable) as f64;
        let is_table = array.extents.len() > 1 || line.start.terms().any(|(_, factors)| factors.len() > 1);
        Some(match array.extents.last()?.fixed() {
            Some(length) if array.extents.len() > 1 => length.into(),
            _ if is_table => elements.sqrt(),
            _ => elements,
        })
    }
}
