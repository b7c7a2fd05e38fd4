//! A guess at whether LLVM could vectorise a fast loop once its branches and divisions are gone. It only steers
//! choices; no transformation's legality rests on it.

use super::fast::FastLoop;
use crate::optimize::analysis::motion::Motion;
use crate::optimize::pass::Pass;
use crate::optimize::query::Access;
use crate::typed::*;

pub fn is_candidate(pass: &Pass<'_>, fast: &FastLoop, repeated: &mut Loop) -> bool {
    let motion = Motion::of(repeated, &pass.effects);
    let accesses = repeated.accesses();
    let walks = |access: &Access<'_>| match access.is_store {
        true => fast.row_track(access.place).is_some_and(|track| track.line.direction().is_some()),
        false => access.place.subscripts.iter().all(|subscript| fast.track(subscript).is_some()),
    };
    let feeds_later_round = |store: &Access<'_>| {
        store.is_store
            && accesses.iter().any(|load| !load.is_store && fast.lead(store.place, load.place) > Some(0))
    };
    // A sum or a maximum may pass from round to round, as long as nothing else is computed from it.
    let is_carried =
        |expr: &Expr| expr.variable().is_some_and(|id| id != fast.round.id && motion.carries(repeated, id));
    let leaks = |expr: &Expr| match &expr.kind {
        ExprKind::Assign(place, value) => {
            let is_result = !place.subscripts.is_empty() || motion.carries(repeated, place.variable);
            is_result && value.any(|part| is_carried(part) && !part.names(place.variable))
        }
        _ => false,
    };
    repeated.condition.clone().conjuncts().iter().skip(1).all(|conjunct| conjunct.constant().is_some())
        && !repeated.holds(StmtKind::is_jump)
        && accesses.iter().all(walks)
        && !accesses.iter().any(feeds_later_round)
        && !repeated.any(leaks)
}
