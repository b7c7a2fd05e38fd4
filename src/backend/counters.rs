//! Makes optimised IR count its own run.
//!
//! ```text
//! join:                           join:
//!                                   %counter = phi [counters + 4, %then], [counters + 5, %else]
//!                                   *%counter += 1
//!   call @f()                       call @f()
//!                                   counters[6] += 1
//!   ret                             ret
//! ```
//!
//! Each edge has a counter, and so has what follows a call, since a call may end the program. The counters are
//! mapped onto a file, so they are there however it ends.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::module::{Linkage, Module};
use inkwell::types::IntType;
use inkwell::values::{CallSiteValue, FunctionValue, InstructionOpcode, InstructionValue, PointerValue};

/// The largest that the system may use. Only whole pages can be mapped.
const PAGE_BYTES: usize = if cfg!(target_os = "linux") { 64 << 10 } else { 16 << 10 };
const COUNTER_BYTES: usize = size_of::<u64>();
/// With these, machine code could leave out a call whose only effect is to count.
const PROMISES_OF_NO_EFFECT: [&str; 2] = ["memory", "speculatable"];

/// An edge, by the positions of its blocks in their function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Jump {
    pub from: usize,
    pub to: usize,
}

/// What each counter of a module stands for.
pub struct Counters {
    pub length: usize,
    functions: Vec<Placement>,
}

#[derive(Default)]
struct Placement {
    /// For each instruction, the counters whose sum is its count.
    instructions: Vec<Range<usize>>,
    jumps: BTreeMap<Jump, usize>,
}

/// How often each part of a function ran.
#[derive(Default)]
pub struct Counts {
    /// In the order of the function's text.
    pub instructions: Vec<u64>,
    pub jumps: BTreeMap<Jump, u64>,
}

impl Counters {
    /// One for each function that the module defines, in order.
    pub fn interpret(&self, values: &[u64]) -> Vec<Counts> {
        let sum =
            |counters: &Range<usize>| values[counters.clone()].iter().copied().fold(0, u64::wrapping_add);
        let counts = |function: &Placement| Counts {
            instructions: function.instructions.iter().map(sum).collect(),
            jumps: function.jumps.iter().map(|(&jump, &counter)| (jump, values[counter])).collect(),
        };
        self.functions.iter().map(counts).collect()
    }
}

/// The program starts at `entry`, and finds the file for its counters open as `descriptor`.
pub fn add_counters<'ctx>(
    module: &Module<'ctx>,
    entry: FunctionValue<'ctx>,
    descriptor: i32,
) -> Result<Counters, BuilderError> {
    module.strip_debug_info();
    let context = module.get_context();
    let functions: Vec<_> = module.get_functions().filter(|each| each.count_basic_blocks() > 0).collect();
    let bytes = (COUNTER_BYTES * most_counters(&functions)).next_multiple_of(PAGE_BYTES);
    let word = context.i64_type();
    let array = word.array_type((bytes / COUNTER_BYTES) as u32);
    let global = module.add_global(array, None, "cminus.counters");
    global.set_initializer(&array.const_zero());
    global.set_linkage(Linkage::Internal);
    global.set_alignment(PAGE_BYTES as u32);

    let first = global.as_pointer_value();
    let mut placer = Placer { builder: context.create_builder(), word, first, used: 0 };
    let functions =
        functions.into_iter().map(|each| placer.count_function(each)).collect::<Result<_, _>>()?;

    if let Some(start) = entry.get_first_basic_block().and_then(BasicBlock::get_first_instruction) {
        let int = context.i32_type();
        let signature =
            context.void_type().fn_type(&[first.get_type().into(), int.into(), int.into()], false);
        let share = module.add_function("cminus.share_counters", signature, None);
        let [bytes, descriptor] =
            [bytes as u64, descriptor as u64].map(|number| int.const_int(number, false));
        placer.builder.position_before(&start);
        placer.builder.build_call(share, &[first.into(), bytes.into(), descriptor.into()], "")?;
    }
    Ok(Counters { length: bytes / COUNTER_BYTES, functions })
}

fn most_counters(functions: &[FunctionValue<'_>]) -> usize {
    let blocks = functions.iter().flat_map(|function| function.get_basic_block_iter());
    let calls = |block: BasicBlock<'_>| block.get_instructions().filter(|&each| may_not_return(each)).count();
    blocks.map(|block| 1 + successors(block).len() + calls(block)).sum()
}

fn successors(block: BasicBlock<'_>) -> Vec<BasicBlock<'_>> {
    let terminator = block.get_terminator();
    terminator.iter().flat_map(|last| last.get_operands()).filter_map(|operand| operand?.block()).collect()
}

fn may_not_return(instruction: InstructionValue<'_>) -> bool {
    let Ok(call) = CallSiteValue::try_from(instruction) else { return false };
    let is_intrinsic = call.get_called_fn_value().is_some_and(|callee| callee.get_intrinsic_id() != 0);
    // Nothing may stand between such a call and its return.
    let must_be_last =
        call.get_tail_call_kind() == inkwell::llvm_sys::LLVMTailCallKind::LLVMTailCallKindMustTail;
    !is_intrinsic && !must_be_last
}

struct Placer<'ctx> {
    builder: Builder<'ctx>,
    word: IntType<'ctx>,
    first: PointerValue<'ctx>,
    used: usize,
}

impl<'ctx> Placer<'ctx> {
    fn count_function(&mut self, function: FunctionValue<'ctx>) -> Result<Placement, BuilderError> {
        let promises = PROMISES_OF_NO_EFFECT.map(Attribute::get_named_enum_kind_id);
        promises.iter().for_each(|&kind| function.remove_enum_attribute(AttributeLoc::Function, kind));
        let blocks = function.get_basic_blocks();
        let mut predecessors: HashMap<_, Vec<usize>> = HashMap::new();
        for (from, &block) in blocks.iter().enumerate() {
            successors(block).into_iter().for_each(|next| predecessors.entry(next).or_default().push(from));
        }
        let mut placement = Placement::default();
        for (to, block) in blocks.iter().enumerate() {
            let instructions: Vec<_> = block.get_instructions().collect();
            let start = self.used;
            let ways_in = predecessors.get(block).into_iter().flatten().map(|&from| {
                // Several cases of a switch may share an edge.
                let counter = *placement.jumps.entry(Jump { from, to }).or_insert_with(|| self.take());
                (counter, blocks[from])
            });
            let ways_in: Vec<_> = ways_in.collect();
            self.count_arrival(&instructions, &ways_in)?;
            let mut counters = start..self.used;
            for instruction in instructions {
                placement.instructions.push(counters.clone());
                if let Some(next) = instruction.get_next_instruction().filter(|_| may_not_return(instruction))
                {
                    if let Ok(call) = CallSiteValue::try_from(instruction) {
                        promises
                            .iter()
                            .for_each(|&kind| call.remove_enum_attribute(AttributeLoc::Function, kind));
                    }
                    let counter = self.take();
                    self.increment(self.address(counter), next)?;
                    counters = counter..self.used;
                }
            }
        }
        Ok(placement)
    }

    fn count_arrival(
        &mut self,
        block: &[InstructionValue<'ctx>],
        ways_in: &[(usize, BasicBlock<'ctx>)],
    ) -> Result<(), BuilderError> {
        let must_lead = |instruction: &&InstructionValue<'_>| {
            matches!(instruction.get_opcode(), InstructionOpcode::Phi | InstructionOpcode::LandingPad)
        };
        let Some(&work) = block.iter().find(|instruction| !must_lead(instruction)) else { return Ok(()) };
        let address = match ways_in {
            [] => {
                let counter = self.take();
                self.address(counter)
            }
            [(counter, _)] => self.address(*counter),
            _ => {
                self.builder.position_before(&block[0]);
                let choice = self.builder.build_phi(self.first.get_type(), "counter")?;
                ways_in
                    .iter()
                    .for_each(|&(counter, from)| choice.add_incoming(&[(&self.address(counter), from)]));
                choice.as_basic_value().into_pointer_value()
            }
        };
        self.increment(address, work)
    }

    fn take(&mut self) -> usize {
        self.used += 1;
        self.used - 1
    }

    #[allow(unsafe_code)]
    fn address(&self, counter: usize) -> PointerValue<'ctx> {
        // SAFETY: one index of an integer type is valid for any element type.
        unsafe { self.first.const_gep(self.word, &[self.word.const_int(counter as u64, false)]) }
    }

    fn increment(
        &self,
        address: PointerValue<'ctx>,
        before: InstructionValue<'ctx>,
    ) -> Result<(), BuilderError> {
        self.builder.position_before(&before);
        let old = self.builder.build_load(self.word, address, "")?.into_int_value();
        let new = self.builder.build_int_add(old, self.word.const_int(1, false), "")?;
        self.builder.build_store(address, new).map(drop)
    }
}
