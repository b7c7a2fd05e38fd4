//! The shape that `version` gives a loop, and how later transformations find and refine it.
//!
//! ```text
//! { guard; if (safe) { round = 0; while (round < count) fast round } else the loop as written }
//! ```
//!
//! In the fast copy a proven subscript is `first + stride * round`. A loop may also run in *segments*: the
//! guard then covers as many rounds as it can, and is tried again after them.

use super::guard::Guard;
use crate::optimize::analysis::motion::Line;
use crate::optimize::build::Scalar;
use crate::optimize::pass::Pass;
use crate::source::Span;
use crate::typed::*;

pub struct FastLoop {
    pub span: Span,
    pub round: Scalar,
    /// The rounds that the fast copy runs unless it is left early.
    pub count: Scalar,
    /// The rounds that the whole loop has left, if its condition says.
    pub rounds: Option<Scalar>,
    pub tracks: Vec<Track>,
    pub segmented: bool,
}

/// A subscript that moves in a line.
pub struct Track {
    pub line: Line,
    /// As a `Long`, in round 0.
    pub first: Expr,
    /// As it stands in the fast copy.
    pub index: Expr,
}

/// A fast loop, taken out of the tree to be worked on.
pub struct Site {
    pub fast: FastLoop,
    pub guard: Guard,
    pub repeated: Loop,
    /// Runs after the loop, unless that returns.
    pub epilogue: Block,
    /// Stands in for the loop, which later transformations then leave alone.
    pub replacement: Option<Block>,
}

impl FastLoop {
    pub fn track(&self, subscript: &Subscript) -> Option<&Track> {
        self.tracks
            .iter()
            .find(|track| subscript.check == Check::Proven && track.index.same_as(&subscript.index))
    }

    /// The last subscript's track, if the element stays in one row.
    pub fn row_track(&self, place: &Place) -> Option<&Track> {
        let (last, rows) = place.subscripts.split_last()?;
        rows.iter()
            .all(|row| self.track(row).is_some_and(|track| track.line.is_still()))
            .then(|| self.track(last))?
    }

    /// The tracks of two elements that move side by side through one row, one element a round.
    pub fn abreast(&self, first: &Place, second: &Place) -> Option<[&Track; 2]> {
        let tracks = [self.row_track(first)?, self.row_track(second)?];
        let mut rows = first.subscripts.iter().zip(&second.subscripts).rev().skip(1);
        let same_row = first.variable == second.variable && rows.all(|(a, b)| a.index.same_as(&b.index));
        (same_row && tracks[0].line.direction()? == tracks[1].line.direction()?).then_some(tracks)
    }

    /// How many rounds before `second` the access `first` reaches each element, if that is a constant.
    pub fn lead(&self, first: &Place, second: &Place) -> Option<i64> {
        let [first, second] = self.abreast(first, second)?;
        let gap = first.line.start.clone().minus(&second.line.start).as_constant()?;
        Some(i64::from(gap) * first.line.direction()?)
    }

    /// Lets the loop come back for the rounds that one guard does not cover. Before each guard it runs a batch
    /// of rounds as written: `warm_up` at first, none after a segment, and twice as many each time that the guard
    /// fails, so that failing again and again costs little.
    pub fn segment(&self, pass: &mut Pass<'_>, block: &mut Block, warm_up: i64) {
        let Some(StmtKind::If { arms, otherwise }) = block.last_mut().map(|last| &mut last.kind) else {
            return;
        };
        let Some(StmtKind::Loop(mut as_written)) = otherwise.pop().map(|last| last.kind) else { return };
        let (batch, left) = (pass.temporary("batch", Type::Uint), pass.temporary("left", Type::Uint));
        let number = |value| Expr::integer(value, Type::Uint);
        as_written.condition = left.get().at_least(number(1)).and_then(as_written.condition.take());
        as_written.step.push(left.set(left.get() - number(1)));
        otherwise.push(batch.set(batch.get() + batch.get() + number(1)));
        // Either it was left early, or no rounds remain.
        let finished =
            self.rounds.map_or(Expr::boolean(false), |rounds| self.count.get().equals(rounds.get()));
        arms[0].body.extend([
            Stmt::break_if(self.round.get().below(self.count.get()) | finished),
            batch.set(number(0)),
        ]);

        let mut body = vec![
            left.set(batch.get()),
            Stmt::looping(*as_written).at(self.span),
            Stmt::break_if(left.get().at_least(number(1))),
        ];
        body.append(block);
        *block = vec![batch.set(number(warm_up)), Stmt::repeat(Expr::boolean(true), body).at(self.span)];
    }
}

pub fn each_fast_loop(pass: &mut Pass<'_>, transform: impl Fn(&mut Pass<'_>, &mut Site)) {
    if !pass.fast_loops.is_empty() {
        pass.each_function(|pass, body| search(pass, body, &transform));
    }
}

fn search(pass: &mut Pass<'_>, block: &mut Block, transform: &impl Fn(&mut Pass<'_>, &mut Site)) {
    let flag = block.last().and_then(Stmt::as_branch).and_then(|(condition, ..)| match &condition.kind {
        ExprKind::Primitive(Primitive::Likely, operands) => operands.first()?.variable(),
        _ => None,
    });
    let Some((flag, fast)) = flag.and_then(|flag| pass.fast_loops.remove_entry(&flag)) else {
        return block
            .iter_mut()
            .for_each(|statement| statement.blocks_mut(&mut |inner| search(pass, inner, transform)));
    };
    let Some(Stmt { kind: StmtKind::If { mut arms, otherwise }, span }) = block.pop() else { return };
    // The loop follows the statement that zeroes `round`.
    let StmtKind::Loop(repeated) = arms[0].body.remove(1).kind else { return };
    let was_segmented = fast.segmented;
    let guard = Guard { safe: pass.scalar(flag), code: std::mem::take(block) };
    let mut site = Site { fast, guard, repeated: *repeated, epilogue: Vec::new(), replacement: None };
    transform(pass, &mut site);

    let Site { fast, guard, repeated, epilogue, replacement } = site;
    let is_replaced = replacement.is_some();
    arms[0].body.splice(1..1, epilogue);
    arms[0].body.splice(1..1, replacement.unwrap_or_else(|| vec![Stmt::looping(repeated).at(fast.span)]));
    *block = guard.code;
    block.push(Stmt { kind: StmtKind::If { arms, otherwise }, span });
    if fast.segmented && !was_segmented {
        fast.segment(pass, block, 0);
    }
    if !is_replaced {
        pass.fast_loops.insert(flag, fast);
    }
}
