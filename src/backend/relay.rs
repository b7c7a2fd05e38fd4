//! Steers round a fault in the `ipsccp` pass of LLVM 22 (llvm/llvm-project#219503).
//!
//! When a function's call of itself widens what is known of a parameter that the same call passes on, the pass
//! does not look at the call again. `f(a, b) { f(b, 5); }`, started with `f(1, 1)`, then takes `a` to be 1 for
//! ever. Sending such calls through a second function, the *relay*, makes it two calls, and each wakes the
//! other. The relay is inlined right after the pass, so no code is lost or gained.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::builder::BuilderError;
use inkwell::module::{Linkage, Module};
use inkwell::values::{BasicMetadataValueEnum, FunctionValue, InstructionOpcode, InstructionValue};

/// No name in a source program holds a dot.
const SUFFIX: &str = ".relay";

/// Whether a name, or a remark of LLVM's, is about a relay.
pub fn is_relay(text: &str) -> bool {
    text.contains(SUFFIX)
}

/// A line of IR as it would read without them.
pub fn without_relays(line: &str) -> String {
    line.replace(SUFFIX, "")
}

/// Whether a pipeline may hold the pass.
pub fn is_needed(pipeline: &str) -> bool {
    cfg!(feature = "llvm22") && ["ipsccp", "default<", "lto"].iter().any(|name| pipeline.contains(name))
}

pub fn insert(module: &Module<'_>) -> Result<(), BuilderError> {
    let functions: Vec<_> = module.get_functions().collect();
    for function in
        functions.into_iter().filter(|each| each.count_params() > 1 && !each.get_type().is_var_arg())
    {
        let calls = own_calls(function);
        if !calls.is_empty() {
            let relay = define(module, function)?.as_global_value().as_pointer_value();
            for call in calls {
                call.set_operand(call.get_num_operands() - 1, relay);
            }
        }
    }
    Ok(())
}

/// Whether a pipeline without an inliner has left any behind.
pub fn remain(module: &Module<'_>) -> bool {
    module.get_functions().any(|function| is_relay(&function.get_name().to_string_lossy()))
}

fn own_calls(function: FunctionValue<'_>) -> Vec<InstructionValue<'_>> {
    let itself = function.as_global_value().as_pointer_value();
    let calls_itself = |instruction: &InstructionValue<'_>| {
        instruction.get_opcode() == InstructionOpcode::Call
            && instruction.get_operand(instruction.get_num_operands() - 1).and_then(|callee| callee.value())
                == Some(itself.into())
    };
    function.get_basic_block_iter().flat_map(|block| block.get_instructions()).filter(calls_itself).collect()
}

fn define<'ctx>(
    module: &Module<'ctx>,
    function: FunctionValue<'ctx>,
) -> Result<FunctionValue<'ctx>, BuilderError> {
    let context = module.get_context();
    let name = format!("{}{SUFFIX}", function.get_name().to_string_lossy());
    let relay = module.add_function(&name, function.get_type(), Some(Linkage::Internal));
    relay.set_call_conventions(function.get_call_conventions());
    let always_inline = context.create_enum_attribute(Attribute::get_named_enum_kind_id("alwaysinline"), 0);
    relay.add_attribute(AttributeLoc::Function, always_inline);

    let builder = context.create_builder();
    builder.position_at_end(context.append_basic_block(relay, "entry"));
    let arguments: Vec<BasicMetadataValueEnum<'ctx>> = relay.get_param_iter().map(Into::into).collect();
    let call = builder.build_call(function, &arguments, "call")?;
    call.set_call_convention(function.get_call_conventions());
    builder.build_return(call.try_as_basic_value().basic().as_ref().map(|value| value as _))?;
    Ok(relay)
}
