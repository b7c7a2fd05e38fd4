//! Keeps the code generator from making masked stores where they are slow.
//!
//! LLVM 22 turns "load a vector, blend new lanes into it, store it" into one masked store. Without AVX-512 that
//! instruction is microcode on AMD's processors, and takes several times as long as the three. A `volatile` store is
//! left alone, and once the optimiser has run, the mark stands in the way of nothing else.

use inkwell::module::Module;
use inkwell::values::{BasicValue, BasicValueEnum, InstructionOpcode as Opcode, InstructionValue};

pub fn keep_whole_stores(module: &Module<'_>) -> Result<(), String> {
    let blocks = module.get_functions().flat_map(|function| function.get_basic_block_iter());
    let mut stores = blocks.flat_map(|block| block.get_instructions()).filter(stores_blend);
    stores.try_for_each(|store| store.set_volatile(true).map_err(|error| error.to_string()))
}

fn stores_blend(instruction: &InstructionValue<'_>) -> bool {
    let is_blend = |value: BasicValueEnum<'_>| {
        value.is_vector_value()
            && value.as_instruction_value().is_some_and(|it| it.get_opcode() == Opcode::Select)
    };
    instruction.get_opcode() == Opcode::Store
        && instruction.get_operand(0).and_then(|stored| stored.value()).is_some_and(is_blend)
}
