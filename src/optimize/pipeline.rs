//! The passes, in the order in which they run.

use super::context::Context;
use super::cost::Target;
use super::report::{Facts, Remark};
use super::transform::{arithmetic, arrays, calls, loops, prove, vectorize};
use super::transformation::{Effort, Transformation};
use super::{normal, verify};
use crate::source::Span;
use crate::typed::Program;
use Transformation as T;

type Pass = fn(&mut Context<'_>);

/// A transformation that is not here is part of one that is, and can be turned off within it.
const PASSES: &[(Transformation, Pass)] = &[
    // The normal form. Flags become exits before `simplify` would make choices of them.
    (T::SeparateEffects, normal::separate::run),
    (T::ExitEarly, normal::exits::run),
    (T::Simplify, normal::run),
    // Loops and the arrays that they use are brought together.
    (T::LoopTailCalls, calls::tail_calls::run),
    (T::SpecializeArrays, calls::specialize::run),
    (T::InlineHelpers, calls::inline::run),
    (T::SplitFunctions, calls::split::run),
    // The constants that ranges find give more loops a known count, and unrolling gives ranges more to find.
    (T::ProveRanges, prove::constants),
    (T::UnrollSmallLoops, loops::unroll::run),
    (T::UnrollSmallLoops, loops::evaluate::run),
    (T::Simplify, normal::run),
    (T::Simplify, normal::elements::run),
    (T::MergeCalls, calls::memoize::run),
    (T::ProveRanges, prove::everything),
    // From here on code carries proofs, which must not be moved to where they do not hold.
    (T::UnrollRecursion, calls::recursion::run),
    (T::PeelBaseCases, calls::base_cases::run),
    (T::ZeroLazily, arrays::zeroing::run),
    // Each loop gets the first of these that suits it.
    (T::CloseLoops, loops::closed_form::run),
    (T::InterchangeLoops, loops::interchange::run),
    (T::SplitLoops, loops::peel::run),
    (T::SplitLoops, loops::split::run),
    (T::VectorizeLoops, vectorize::run),
    (T::VersionLoops, loops::version::run),
    // What still runs one round at a time is tuned for that.
    (T::CarryValues, loops::carry::run),
    (T::CarryValues, loops::best_element::run),
    (T::RemoveBranches, arithmetic::lookup::run),
    (T::RemoveBranches, loops::if_conversion::run),
    (T::ShortenChains, loops::regroup::run),
    // These hide subscripts, effects and types from the analyses.
    (T::VersionLoops, loops::wide_subscripts::run),
    (T::GenerateAhead, arithmetic::generators::run),
    (T::MultiplyByReciprocal, arithmetic::reciprocal::run),
    (T::ShortenDivisions, arithmetic::recurrent::run),
    (T::NarrowArrays, arrays::narrow::run),
    (T::AliasFacts, arrays::alias_facts::run),
];

pub struct Plan<'a> {
    pub effort: Effort,
    pub disabled: &'a [Transformation],
    pub target: Target,
}

#[derive(Default)]
pub struct Optimized {
    pub facts: Facts,
    pub remarks: Vec<Remark>,
}

/// Shown the program after each pass that ran, whether or not it changed anything. To compare two stages, print
/// them with [`Program::print_function`] and [`Program::print_globals`].
pub type Observer<'a> = &'a mut dyn FnMut(Transformation, &Program);

pub fn optimize(program: &mut Program, plan: &Plan<'_>, observer: Observer<'_>) -> Optimized {
    let effort = if plan.disabled.contains(&T::SeparateEffects) { Effort::Modest } else { plan.effort };
    let enabled =
        T::ALL.iter().copied().filter(|each| each.effort() <= effort && !plan.disabled.contains(each));
    let mut context = Context::new(program, plan.target, effort, enabled.collect());
    let mut is_separated = effort > Effort::Modest;
    for &(transformation, run) in PASSES {
        is_separated &= transformation != T::MultiplyByReciprocal;
        if context.is_enabled(transformation) {
            context.transformation = transformation;
            run(&mut context);
            debug_assert_eq!(
                verify::verify(context.program, is_separated),
                Ok(()),
                "after {}",
                transformation.name()
            );
            observer(transformation, context.program);
        }
    }
    calls::split::keep_apart(&mut context);
    // Code that the optimiser made has no place in the source, and nothing to tell the user.
    context.remarks.retain(|remark| remark.span != Span::default());
    Optimized { facts: context.facts, remarks: context.remarks }
}
