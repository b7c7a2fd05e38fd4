//! What LLVM's passes do, in a sentence each.

/// The class that LLVM's trace names (less `Pass`), the name that `--passes` and `opt` take, and the sentence.
#[rustfmt::skip]
const PASSES: &[(&str, &str, &str)] = &[
    ("ADCE", "adce", "Assumes every instruction is dead until something visible needs it, and deletes the rest."),
    ("AggressiveInstCombine", "aggressive-instcombine", "Replaces longer patterns of instructions, which are slow to look for, with cheaper ones."),
    ("AlignmentFromAssumptions", "alignment-from-assumptions", "Raises the alignment of loads and stores where an assumption proves it."),
    ("AlwaysInliner", "always-inline", "Inlines the functions that are marked to be inlined whatever the cost."),
    ("ArgumentPromotion", "argpromotion", "Passes a value instead of its address when the callee only reads it."),
    ("BDCE", "bdce", "Deletes work that only affects bits which nothing looks at."),
    ("CallSiteSplitting", "callsite-splitting", "Copies a call into the branches before it, where more is known of its arguments."),
    ("ConstantMerge", "constmerge", "Keeps one copy of global constants that are equal."),
    ("ConstraintElimination", "constraint-elimination", "Removes a comparison, often a bounds check, that follows from those made before it."),
    ("CorrelatedValuePropagation", "correlated-propagation", "Uses the range that branches leave a value in to simplify what is done with it."),
    ("DCE", "dce", "Deletes instructions whose results are never used."),
    ("DFAJumpThreading", "dfa-jump-threading", "Lets a loop that acts as a state machine jump straight to its next state."),
    ("DSE", "dse", "Deletes stores that are overwritten, or forgotten, before anything reads them."),
    ("DeadArgumentElimination", "deadargelim", "Removes parameters and results that are never used."),
    ("DivRemPairs", "div-rem-pairs", "Puts a division and a remainder of the same operands together, so that one division gives both."),
    ("DropUnnecessaryAssumes", "drop-unnecessary-assumes", "Deletes assumptions that have nothing more to tell later passes."),
    ("EarlyCSE", "early-cse", "Reuses a value that was just computed or loaded instead of getting it again."),
    ("Float2Int", "float2int", "Does floating-point arithmetic in integers where the result is exactly the same."),
    ("GVN", "gvn", "Finds computations and loads that must give equal values, across branches, and keeps one."),
    ("GlobalDCE", "globaldce", "Deletes functions and globals that nothing refers to."),
    ("GlobalOpt", "globalopt", "Simplifies globals and functions whose every use is in view: drops unused ones and picks a faster calling convention."),
    ("IPSCCP", "ipsccp", "Carries constants and ranges through calls, into parameters and out of results."),
    ("IRCE", "irce", "Splits a loop so that its main part needs no range checks."),
    ("InferAlignment", "infer-alignment", "Records the best alignment that can be proved for each load and store."),
    ("InferFunctionAttrs", "inferattrs", "Marks declared functions with what is known of them."),
    ("Inliner", "inline", "Replaces a call with a copy of the function's body, and deletes a function that has no call left."),
    ("InstCombine", "instcombine", "Applies thousands of small algebraic rewrites, such as a shift for a multiplication by 8."),
    ("InstSimplify", "instsimplify", "Replaces an instruction with a value that exists already, such as x for x + 0."),
    ("JumpThreading", "jump-threading", "Sends a path straight to its destination when it decides a later branch."),
    ("LCSSA", "lcssa", "Adds a phi at a loop's exit for each value used after it, as the loop passes require."),
    ("LoopDistribute", "loop-distribute", "Splits a loop in two so that one part can be vectorised."),
    ("LoopLoadElimination", "loop-load-elim", "Hands a stored value to the next round in a register instead of loading it again."),
    ("LoopSimplify", "loop-simplify", "Gives each loop one way in and one way back, as the loop passes require."),
    ("LoopSink", "loop-sink", "Moves work back into a loop's rarely run part, if only that part needs it."),
    ("LoopUnroll", "loop-unroll", "Repeats a loop's body several times a round, to test and branch less often."),
    ("LoopVectorize", "loop-vectorize", "Makes a loop handle several elements at once with vector instructions, with a plain loop for the rest."),
    ("LowerConstantIntrinsics", "lower-constant-intrinsics", "Answers the remaining questions about what is known at compile time."),
    ("LowerExpectIntrinsic", "lower-expect", "Turns hints about likely values into branch weights."),
    ("LowerSwitch", "lower-switch", "Turns a switch into a tree of two-way branches."),
    ("MemCpyOpt", "memcpyopt", "Merges neighbouring stores into a memset, and drops needless copies."),
    ("MergeFunctions", "mergefunc", "Keeps one of several functions that have the same code."),
    ("MergedLoadStoreMotion", "mldst-motion", "Replaces stores to one place in both arms of an if with one store after it."),
    ("NewGVN", "newgvn", "Groups values that must be equal, and keeps one of each group."),
    ("PostOrderFunctionAttrs", "function-attrs", "Records what a function cannot do, such as write memory, for its callers' benefit."),
    ("Promote", "mem2reg", "Moves local variables from the stack into SSA registers, with a phi where paths meet."),
    ("Reassociate", "reassociate", "Reorders integer sums and products so that constants and common parts come together."),
    ("RegToMem", "reg2mem", "Moves SSA values back to the stack, undoing mem2reg."),
    ("ReversePostOrderFunctionAttrs", "rpo-function-attrs", "Marks functions that cannot be recursive, judging by their callers."),
    ("SCCP", "sccp", "Follows constants through the branches that can be taken, and folds what they decide."),
    ("SLPVectorizer", "slp-vectorizer", "Packs similar operations that stand side by side into one vector instruction."),
    ("SROA", "sroa", "Moves local variables and small arrays from the stack into SSA registers."),
    ("SimplifyCFG", "simplifycfg", "Merges blocks, deletes unreachable ones and turns small branches into selects."),
    ("Sinking", "sink", "Moves an instruction down into the only branch that uses it."),
    ("SpeculativeExecution", "speculative-execution", "Runs cheap instructions ahead of the branch that guards them."),
    ("TailCallElim", "tailcallelim", "Turns a function's final call of itself into a loop, and marks calls that need no frame kept."),
    ("VectorCombine", "vector-combine", "Simplifies vector instructions and the moves between them and scalars."),
];

/// Those that LLVM runs once for each loop.
#[rustfmt::skip]
const LOOP_PASSES: &[(&str, &str, &str)] = &[
    ("IndVarSimplify", "indvars", "Rewrites loop counters into a standard, wider form and works out their final values."),
    ("LICM", "licm", "Moves work that is the same in every round out of its loop, and keeps memory in registers meanwhile."),
    ("LoopDeletion", "loop-deletion", "Deletes a loop that has no effect, or the way back in one that never repeats."),
    ("LoopFlatten", "loop-flatten", "Joins two nested loops into one."),
    ("LoopFullUnroll", "loop-unroll-full", "Replaces a loop of a few known rounds with copies of its body, or peels off a special first round."),
    ("LoopIdiomRecognize", "loop-idiom", "Replaces a loop that fills or copies memory with memset or memcpy."),
    ("LoopInstSimplify", "loop-instsimplify", "Simplifies instructions inside a loop without changing its shape."),
    ("LoopInterchange", "loop-interchange", "Swaps nested loops so that memory is read in order."),
    ("LoopRotate", "loop-rotate", "Turns a while loop into a guarded do-while, so that each round takes one branch."),
    ("LoopSimplifyCFG", "loop-simplifycfg", "Merges blocks and folds constant branches inside a loop."),
    ("LoopStrengthReduce", "loop-reduce", "Replaces multiplications of a loop counter with additions."),
    ("SimpleLoopUnswitch", "simple-loop-unswitch", "Takes a test that never changes out of a loop, copying the loop for each outcome if need be."),
];

pub fn all_but_loop_passes() -> Vec<&'static str> {
    PASSES.iter().map(|&(_, name, _)| name).collect()
}

/// The short name and the explanation of the pass with this class. One that we do not know keeps its name.
pub fn look_up(class: &str) -> (&str, &'static str) {
    let known = PASSES.iter().chain(LOOP_PASSES).find(|(name, ..)| class.strip_suffix("Pass") == Some(name));
    known.map_or((class, "One of LLVM's less common passes."), |&(_, name, explanation)| (name, explanation))
}
