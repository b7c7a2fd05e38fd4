//! What an executable carries only for its faults' messages, as `runtime/internal.h` describes it.
//!
//! It is added after optimisation, since LLVM does less with a function whose address is taken.

use inkwell::AddressSpace;
use inkwell::builder::BuilderError;
use inkwell::module::{Linkage, Module};
use inkwell::values::{BasicValue, FunctionValue, GlobalValue, PointerValue};

/// Linkers put it right after the program's own code. It is no part of that code's size.
pub(super) const END_SECTION: &str = ".text.cminus.end";

/// Lists where each function starts, so that a stack overflow can name one at no cost while the program runs.
pub fn name_functions<'ctx>(module: &Module<'ctx>) -> Result<(), BuilderError> {
    let context = module.get_context();
    let pointer = context.ptr_type(AddressSpace::default());
    let entry = |start: PointerValue<'ctx>, name: PointerValue<'ctx>| {
        context.const_struct(&[start.into(), name.into()], false)
    };
    let address = |function: FunctionValue<'ctx>| function.as_global_value().as_pointer_value();

    let mut entries = Vec::new();
    for function in module.get_functions().filter(|function| function.count_basic_blocks() > 0) {
        // What follows a dot tells copies apart, and is no part of the name in the source.
        let symbol = function.get_name().to_string_lossy();
        let name = match symbol.split_once('.') {
            Some(("cminus", "start")) => "main",
            Some((name, _)) => name,
            None => &symbol,
        };
        let text = define(module, "cminus.function_name", &context.const_string(name.as_bytes(), true));
        text.set_linkage(Linkage::Private);
        entries.push(entry(address(function), text.as_pointer_value()));
    }
    entries.push(entry(address(end_marker(module)?), pointer.const_null()));
    entries.push(entry(pointer.const_null(), pointer.const_null()));
    define(module, "cminus.functions", &entries[0].get_type().const_array(&entries));
    Ok(())
}

/// Has this line printed after any fault.
pub fn advise_after_fault(module: &Module<'_>, advice: &str) {
    define(module, "cminus.fault_advice", &module.get_context().const_string(advice.as_bytes(), true));
}

fn end_marker<'ctx>(module: &Module<'ctx>) -> Result<FunctionValue<'ctx>, BuilderError> {
    let context = module.get_context();
    let marker =
        module.add_function("cminus.end", context.void_type().fn_type(&[], false), Some(Linkage::Internal));
    if cfg!(target_os = "linux") {
        marker.set_section(Some(END_SECTION));
    }
    let builder = context.create_builder();
    builder.position_at_end(context.append_basic_block(marker, "entry"));
    builder.build_return(None)?;
    Ok(marker)
}

fn define<'ctx>(module: &Module<'ctx>, name: &str, value: &dyn BasicValue<'ctx>) -> GlobalValue<'ctx> {
    let global = module.add_global(value.as_basic_value_enum().get_type(), None, name);
    global.set_initializer(value);
    global.set_constant(true);
    global
}
