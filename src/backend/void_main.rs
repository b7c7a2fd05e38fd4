//! Gives a status to IR whose `main` is `void`. The C library would take whatever a register held.

use inkwell::builder::BuilderError;
use inkwell::module::{Linkage, Module};
use inkwell::values::BasicMetadataValueEnum;

pub fn wrap_void_main(module: &Module<'_>) -> Result<(), BuilderError> {
    // A source program's `main` is internal, and the runtime starts it.
    let entry = module.get_function("main").filter(|main| main.get_linkage() != Linkage::Internal);
    let Some(inner) = entry.filter(|main| main.get_type().get_return_type().is_none()) else {
        return Ok(());
    };
    inner.as_global_value().set_name("main.void");
    let context = module.get_context();
    let status = context.i32_type();
    let outer = module.add_function("main", status.fn_type(&inner.get_type().get_param_types(), false), None);
    let builder = context.create_builder();
    builder.position_at_end(context.append_basic_block(outer, "entry"));
    let arguments: Vec<BasicMetadataValueEnum> = outer.get_param_iter().map(Into::into).collect();
    builder.build_call(inner, &arguments, "")?.set_call_convention(inner.get_call_conventions());
    builder.build_return(Some(&status.const_zero()))?;
    Ok(())
}
