//! The transformations by the names that `-fno-NAME`, `passes` and `--remarks` know.

/// How much code a transformation may add for speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Only transformations that add none.
    Modest,
    Full,
    /// Also those that cost more compile time than they usually save.
    Utmost,
}

macro_rules! transformations {
    ($($variant:ident: $name:literal, $effort:ident, $explanation:literal;)*) => {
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
        }
    };
}

transformations! {
    SeparateEffects: "separate-effects", Full,
        "Gives each assignment and call a statement of its own, the form that the later transformations need.";
    ExitEarly: "exit-early", Full,
        "Leaves a loop at once where it sets a variable only to make its condition false.";
    Simplify: "simplify", Full,
        "Folds constants, drops dead code, and writes expressions, branches and loops in one standard way.";
    FindRemainders: "find-remainders", Full,
        "Recognises `a - a / b * b` as the remainder of a division.";
    LoopTailCalls: "loop-tail-calls", Full,
        "Makes a loop of a function whose calls of itself all come last.";
    SpecializeArrays: "specialize-arrays", Full,
        "Copies a function for the global arrays that it is given, so that their lengths and contents are known in it.";
    InlineHelpers: "inline-helpers", Full,
        "Copies small functions into the loops that call them, so that each loop can be studied whole.";
    SplitFunctions: "split-functions", Full,
        "Cuts a very long function into parts, so that compile time grows only as the program does.";
    ProveRanges: "prove-ranges", Full,
        "Works out the values that each variable and array can hold, and drops the checks and tests that cannot fail.";
    ShiftMultiples: "shift-multiples", Full,
        "Divides with a shift where the divisor is known to be a power of two and nothing else needs mending.";
    UnrollSmallLoops: "unroll-small-loops", Full,
        "Writes out each round of a loop that runs a fixed, small number of times.";
    MergeCalls: "merge-calls", Full,
        "Remembers recent results of a recursive function that changes nothing, so that equal calls share one.";
    UnrollRecursion: "unroll-recursion", Full,
        "Copies a small recursive function into itself, so that it makes fewer calls.";
    PeelBaseCases: "peel-base-cases", Full,
        "Tests a recursive function's base cases before it calls itself, which saves most of its calls.";
    ZeroLazily: "zero-lazily", Full,
        "Zeroes only the part of a large local array that its last use wrote.";
    CloseLoops: "close-loops", Full,
        "Replaces a loop that adds the same amount in every round, modulo some number, with a formula.";
    InterchangeLoops: "interchange-loops", Full,
        "Swaps two nested loops so that the inner one walks along memory and can be vectorised.";
    SplitLoops: "split-loops", Full,
        "Splits a loop in two where a test of its counter changes its answer, so that neither part needs the test.";
    VectorizeLoops: "vectorize-loops", Full,
        "Runs many rounds of a loop at once, inner loops and all, and goes one by one only where something rare happens.";
    LookAhead: "look-ahead", Full,
        "Tests many rounds of a search at once, and goes one by one only where something is found.";
    HoistElements: "hoist-elements", Full,
        "Keeps an element in a register up to the one round in which the loop may reach it another way.";
    DivideByDoubles: "divide-by-doubles", Full,
        "Divides integers exactly by a floating-point multiplication, which unlike a division can be vectorised.";
    OrderDependences: "order-dependences", Full,
        "Tests how far apart a loop's loads and stores are, so that it can be vectorised though they overlap.";
    ScanRecurrences: "scan-recurrences", Utmost,
        "Vectorises a running sum, minimum, carry or remainder, by joining the steps of many rounds in a few turns.";
    VersionLoops: "version-loops", Full,
        "Tests a loop's subscripts once, before it starts, and then runs a copy that has no checks.";
    RemoveBranches: "remove-branches", Full,
        "Computes both sides of a small `if` and picks one, where a branch would be hard to predict.";
    CarryValues: "carry-values", Full,
        "Keeps in a register the element that one round stores and the next one loads.";
    ShortenChains: "shorten-chains", Full,
        "Regroups nested minima or maxima, so that each round waits less for the one before.";
    GenerateAhead: "generate-ahead", Utmost,
        "Computes the next values of a random number generator many at a time, where each would wait for the last.";
    MultiplyByReciprocal: "multiply-by-reciprocal", Full,
        "Replaces a division by a value that a loop does not change with a multiplication and a shift.";
    ShortenDivisions: "shorten-divisions", Utmost,
        "Drops the sign correction from a division by a constant whose result the next round waits for.";
    NarrowArrays: "narrow-arrays", Full,
        "Stores an array in one or two bytes an element when all its values fit, so that more of it stays in the cache.";
    AliasFacts: "alias-facts", Modest,
        "Tells LLVM which arrays can never overlap, which is known well because C- has no pointers.";
}
