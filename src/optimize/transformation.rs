//! The transformations in the order in which they run, by the names that `-fno-NAME`, `passes` and
//! `--remarks` know.

use super::pass::Pass;
use super::{Effort, arithmetic, arrays, calls, facts, loops, separate};

macro_rules! transformations {
    ($($variant:ident: $name:literal, $effort:ident, $run:expr, $explanation:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Transformation {
            $($variant),*
        }

        impl Transformation {
            pub const ALL: &[Transformation] = &[$(Transformation::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Transformation::$variant => $name),*
                }
            }

            /// One sentence for a student.
            pub fn explanation(self) -> &'static str {
                match self {
                    $(Transformation::$variant => $explanation),*
                }
            }

            pub(super) fn effort(self) -> Effort {
                match self {
                    $(Transformation::$variant => Effort::$effort),*
                }
            }

            pub(super) fn run(self, pass: &mut Pass<'_>) {
                match self {
                    $(Transformation::$variant => $run(pass)),*
                }
            }
        }
    };
}

transformations! {
    SeparateEffects: "separate-effects", Full, separate::run,
        "Gives each assignment and call a statement of its own, the form that the later transformations need.";
    FindRemainders: "find-remainders", Full, arithmetic::remainder::run,
        "Recognises `a - a / b * b` as the remainder of a division.";
    UnrollSmallLoops: "unroll-small-loops", Full, loops::unroll::run,
        "Writes out each round of a loop that runs a fixed, small number of times.";
    InlineHelpers: "inline-helpers", Full, calls::inline::run,
        "Copies small functions into the loops that call them, so that each loop can be studied whole.";
    UnrollRecursion: "unroll-recursion", Full, calls::recursion::run,
        "Copies a small recursive function into itself, so that it makes fewer calls.";
    PeelBaseCases: "peel-base-cases", Full, calls::base::run,
        "Tests a recursive function's base cases before it calls itself, which saves most of its calls.";
    MergeCalls: "merge-calls", Full, calls::merge::run,
        "Lets calls with equal arguments share one result, in a function that changes nothing.";
    NarrowArrays: "narrow-arrays", Full, arrays::narrow::run,
        "Stores an array in bytes when all its values fit in one, so that more of it stays in the cache.";
    ZeroLazily: "zero-lazily", Full, arrays::zeroing::run,
        "Zeroes only the part of a large local array that its last use wrote.";
    ShiftMultiples: "shift-multiples", Full, arithmetic::multiples::run,
        "Divides by a power of two with a single shift where a test has shown that nothing is left over.";
    ExitEarly: "exit-early", Full, loops::exit::run,
        "Leaves a loop at once where it sets a variable only to make its condition false.";
    InterchangeLoops: "interchange-loops", Full, loops::interchange::run,
        "Swaps two nested loops so that the inner one walks along memory and can be vectorised.";
    VersionLoops: "version-loops", Full, loops::version::run,
        "Tests a loop's subscripts once, before it starts, and then runs a copy that has no checks.";
    HoistElements: "hoist-elements", Full, loops::hoist::run,
        "Keeps an element in a register up to the one round in which the loop may reach it another way.";
    LookAhead: "look-ahead", Full, loops::lookahead::run,
        "Tests many rounds of a search at once, and goes one by one only where something is found.";
    RemoveBranches: "remove-branches", Full, loops::select::run,
        "Computes both sides of a small `if` and picks one, where a branch would be hard to predict.";
    CarryValues: "carry-values", Full, loops::carry::run,
        "Keeps in a register the element that one round stores and the next one loads.";
    ShortenChains: "shorten-chains", Full, loops::chains::run,
        "Regroups nested minima or maxima, so that each round waits less for the one before.";
    DivideByDoubles: "divide-by-doubles", Full, arithmetic::doubles::run,
        "Divides integers exactly by a floating-point multiplication, which unlike a division can be vectorised.";
    OrderDependences: "order-dependences", Full, loops::dependence::run,
        "Tests how far apart a loop's loads and stores are, so that it can be vectorised though they overlap.";
    MultiplyByReciprocal: "multiply-by-reciprocal", Full, arithmetic::reciprocal::run,
        "Replaces a division by a value that a loop does not change with a multiplication and a shift.";
    ShortenDivisions: "shorten-divisions", Utmost, arithmetic::recurrent::run,
        "Drops the sign correction from a division by a constant whose result the next round waits for.";
    AliasFacts: "alias-facts", Modest, facts::run,
        "Tells LLVM which arrays can never be the same, which is known exactly because C- has no pointers.";
}
