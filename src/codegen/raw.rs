//! The few steps of building IR that inkwell has no safe form of.
#![allow(unsafe_code)]

use std::ptr;

use inkwell::basic_block::BasicBlock;
use inkwell::builder::Builder;
use inkwell::context::ContextRef;
use inkwell::debug_info::{DILocalVariable, DILocation, DebugInfoBuilder};
use inkwell::llvm_sys::{core, debuginfo};
use inkwell::types::{AsTypeRef, BasicTypeEnum};
use inkwell::values::{ArrayValue, AsValueRef, BasicValueEnum, IntValue, MetadataValue, PointerValue};

use super::Result;

pub fn element_address<'ctx>(
    builder: &Builder<'ctx>,
    element: BasicTypeEnum<'ctx>,
    base: PointerValue<'ctx>,
    index: IntValue<'ctx>,
    name: &str,
) -> Result<PointerValue<'ctx>> {
    // SAFETY: LLVM crashes only on indices that do not fit the type, and a single index fits any sized type.
    Ok(unsafe { builder.build_in_bounds_gep(element, base, &[index], name) }?)
}

/// The values must all have the type `element`.
pub fn constant_array<'ctx>(
    element: BasicTypeEnum<'ctx>,
    values: &[BasicValueEnum<'ctx>],
) -> BasicValueEnum<'ctx> {
    // SAFETY: the values are constants of the element type, in its context.
    unsafe { ArrayValue::new_const_array(&element, values) }.into()
}

/// Takes the block by value: the caller must hold no other handle to it.
pub fn delete_unused_block(block: BasicBlock<'_>) {
    if block.get_first_use().is_none() && block.get_parent().is_some() {
        // SAFETY: the block is in a function and no instruction refers to it.
        unsafe { core::LLVMDeleteBasicBlock(block.as_mut_ptr()) }
    }
}

/// A loop's metadata is a node whose first operand is itself.
pub fn loop_identity<'ctx>(
    context: ContextRef<'ctx>,
    properties: &[MetadataValue<'ctx>],
) -> MetadataValue<'ctx> {
    // SAFETY: all nodes belong to `context`, the operand buffer outlives the call that reads it, and the
    // placeholder is not used after the replacement frees it.
    unsafe {
        let placeholder = debuginfo::LLVMTemporaryMDNode(context.raw(), ptr::null_mut(), 0);
        let mut operands = vec![placeholder];
        operands.extend(properties.iter().map(|node| core::LLVMValueAsMetadata(node.as_value_ref())));
        let node = core::LLVMMDNodeInContext2(context.raw(), operands.as_mut_ptr(), operands.len());
        debuginfo::LLVMMetadataReplaceAllUsesWith(placeholder, node);
        MetadataValue::new(core::LLVMMetadataAsValue(context.raw(), node))
    }
}

/// inkwell's own form treats the record that LLVM returns as an instruction, which it is not.
pub fn declare_variable<'ctx>(
    builder: &DebugInfoBuilder<'ctx>,
    storage: PointerValue<'ctx>,
    variable: DILocalVariable<'ctx>,
    location: DILocation<'ctx>,
    block: BasicBlock<'ctx>,
) {
    // SAFETY: every handle is live and belongs to the module that `builder` describes.
    unsafe {
        debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd(
            builder.as_mut_ptr(),
            storage.as_value_ref(),
            variable.as_mut_ptr(),
            builder.create_expression(Vec::new()).as_mut_ptr(),
            location.as_mut_ptr(),
            block.as_mut_ptr(),
        );
    }
}

/// An address that need not lie within the array, or a vector of them if `offset` is a vector.
pub fn unchecked_address<'ctx>(
    builder: &Builder<'ctx>,
    element: BasicTypeEnum<'ctx>,
    base: PointerValue<'ctx>,
    offset: BasicValueEnum<'ctx>,
) -> BasicValueEnum<'ctx> {
    let mut offsets = [offset.as_value_ref()];
    // SAFETY: the builder stands in a block, and a single index fits any sized type.
    unsafe {
        let (builder, element) = (builder.as_mut_ptr(), element.as_type_ref());
        BasicValueEnum::new(core::LLVMBuildGEP2(
            builder,
            element,
            base.as_value_ref(),
            offsets.as_mut_ptr(),
            1,
            c"lanes".as_ptr(),
        ))
    }
}

/// The value, with some number in place of poison.
pub fn freeze<'ctx>(builder: &Builder<'ctx>, value: BasicValueEnum<'ctx>) -> BasicValueEnum<'ctx> {
    // SAFETY: the builder stands in a block, and any value can be frozen.
    unsafe {
        BasicValueEnum::new(core::LLVMBuildFreeze(
            builder.as_mut_ptr(),
            value.as_value_ref(),
            c"frozen".as_ptr(),
        ))
    }
}
