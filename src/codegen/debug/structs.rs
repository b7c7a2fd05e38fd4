//! Shows a debugger each struct whole, though its members are separate arrays (see `sema/record.rs`).
//!
//! The struct is described as C would lay it out, and each stretch of a member's array as a piece of it. A struct
//! with too many pieces, or in optimised code, keeps a variable for each member instead.
#![allow(unsafe_code)]

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

use inkwell::basic_block::BasicBlock;
use inkwell::debug_info::{
    AsDIScope, DIExpression, DIFlags, DIFlagsConstants, DILocalVariable, DIScope, DIType,
};
use inkwell::llvm_sys::{core, debuginfo};
use inkwell::values::{AsValueRef, BasicMetadataValueEnum, GlobalValue, MetadataValue, PointerValue};

use super::{DebugInfo, Debugger};
use crate::source::Span;
use crate::typed::{Extent, Program, Storage, Type, Variable};

const MOST_PIECES: u64 = 4096;
const DEREFERENCE: i64 = 0x06;
const PLUS_CONSTANT: i64 = 0x23;
const FRAGMENT: i64 = 0x1000;

#[derive(Default)]
pub struct Structs<'ctx> {
    /// By the place of the variable's name, which all its parts share.
    wholes: OnceCell<HashMap<Span, Whole<'ctx>>>,
    /// Globals are defined before the program's structs are known.
    deferred: RefCell<Vec<(Variable, GlobalValue<'ctx>)>>,
}

struct Whole<'ctx> {
    variable: Variable,
    layout: Layout<'ctx>,
    local: OnceCell<DILocalVariable<'ctx>>,
    global: OnceCell<MetadataValue<'ctx>>,
}

struct Layout<'ctx> {
    ty: DIType<'ctx>,
    bytes: u64,
    leaves: HashMap<String, Pieces>,
}

/// A member's array is these pieces of the struct, one after another.
struct Pieces {
    bytes_each: u64,
    offsets: Vec<u64>,
}

impl<'ctx> Debugger<'_, 'ctx> {
    pub(super) fn defer_global_member(&self, variable: &Variable, global: GlobalValue<'ctx>) -> bool {
        let may_be_member = variable.name.contains('.');
        if may_be_member {
            self.structs.deferred.borrow_mut().push((variable.clone(), global));
        }
        may_be_member
    }

    /// Lays out the program's structs, the first time that it is called.
    pub(super) fn describe_structs(&self, program: &Program) {
        let whole = |parts: &[Variable]| {
            let variable = parts.first().filter(|first| first.ty == Type::Void)?.clone();
            let layout = self.layout(&mut &parts[..], 0)?;
            // LLVM's C interface gives a global only one description, and so only one piece.
            let is_global = parts.iter().any(|part| matches!(part.storage, Storage::Global(_)));
            if is_global && layout.leaves.values().any(|pieces| pieces.offsets.len() > 1) {
                return None;
            }
            Some((variable.span, Whole { variable, layout, local: OnceCell::new(), global: OnceCell::new() }))
        };
        let is_wanted = self.settings.debug == DebugInfo::Full && !self.settings.optimized;
        let variables = if is_wanted { &program.variables[..] } else { &[] };
        self.structs.wholes.get_or_init(|| {
            variables.chunk_by(|first, second| first.span == second.span).filter_map(whole).collect()
        });
        for (variable, global) in self.structs.deferred.take() {
            match self.whole_of(&variable) {
                Some((whole, pieces)) => self.describe_global_member(whole, pieces, global),
                None => self.describe_plain_global(&variable, global),
            }
        }
    }

    /// Takes a part, and all that it holds, off the front of `parts`. It has `outer` dimensions from its parents.
    fn layout(&self, parts: &mut &[Variable], outer: usize) -> Option<Layout<'ctx>> {
        let part = parts.split_off_first()?;
        let own = match &part.extents[outer..] {
            // A single number has this dimension only so that it can be passed by reference.
            [Extent::Fixed(1)] if part.ty != Type::Void => &[],
            own => own,
        };
        let lengths: Vec<_> = own.iter().map(|extent| extent.fixed()).collect::<Option<_>>()?;
        let count = lengths.iter().try_fold(1_u64, |count, &length| count.checked_mul(length.into()))?;
        let mut layout = if part.ty == Type::Void {
            repeated(self.members(part, parts)?, count)?
        } else {
            let bytes = part.ty.bytes() * count;
            let pieces = Pieces { bytes_each: bytes, offsets: vec![0] };
            Layout { ty: self.scalar_type(part.ty)?, bytes, leaves: [(part.name.clone(), pieces)].into() }
        };
        if !lengths.is_empty() {
            let ranges: Vec<_> = lengths.into_iter().map(|length| 0..i64::from(length)).collect();
            layout.ty = self.builder.create_array_type(layout.ty, 8 * layout.bytes, 0, &ranges).as_type();
        }
        Some(layout)
    }

    fn members(&self, parent: &Variable, parts: &mut &[Variable]) -> Option<Layout<'ctx>> {
        let (scope, file, line) =
            (self.unit.as_debug_info_scope(), self.unit.get_file(), self.line(parent.span));
        let (mut members, mut leaves, mut bytes) = (Vec::new(), HashMap::new(), 0);
        while let Some(name) =
            parts.first().and_then(|next| next.name.strip_prefix(&parent.name)?.strip_prefix('.'))
        {
            let member = self.layout(parts, parent.extents.len())?;
            #[rustfmt::skip]
            let described = self.builder.create_member_type(
                scope, name, file, line, 8 * member.bytes, 0, 8 * bytes, DIFlags::ZERO, member.ty,
            );
            members.push(described.as_type());
            for (leaf, mut pieces) in member.leaves {
                pieces.offsets.iter_mut().for_each(|offset| *offset += bytes);
                leaves.insert(leaf, pieces);
            }
            bytes += member.bytes;
        }
        #[rustfmt::skip]
        let ty = self.builder.create_struct_type(
            scope, "", file, line, 8 * bytes, 0, DIFlags::ZERO, None, &members, 0, None, "",
        );
        Some(Layout { ty: ty.as_type(), bytes, leaves })
    }

    fn whole_of(&self, leaf: &Variable) -> Option<(&Whole<'ctx>, &Pieces)> {
        let whole = self.structs.wholes.get()?.get(&leaf.span)?;
        Some((whole, whole.layout.leaves.get(&leaf.name)?))
    }

    /// Says whether the variable is a member of a struct that is shown whole.
    pub(super) fn describe_local_member(
        &self,
        leaf: &Variable,
        parameter_number: Option<u32>,
        storage: PointerValue<'ctx>,
        scope: DIScope<'ctx>,
        block: BasicBlock<'ctx>,
    ) -> bool {
        let Some((whole, pieces)) = self.whole_of(leaf) else { return false };
        let variable =
            whole.local.get_or_init(|| self.local(&whole.variable, whole.layout.ty, parameter_number, scope));
        // A parameter's slot holds the address of its array.
        let start: &[i64] = if parameter_number.is_some() { &[DEREFERENCE] } else { &[] };
        for expression in self.expressions(whole, pieces, start) {
            // SAFETY: every handle is live and belongs to the module that the builder describes.
            unsafe {
                debuginfo::LLVMDIBuilderInsertDeclareRecordAtEnd(
                    self.builder.as_mut_ptr(),
                    storage.as_value_ref(),
                    variable.as_mut_ptr(),
                    expression.as_mut_ptr(),
                    self.location(leaf.span, scope).as_mut_ptr(),
                    block.as_mut_ptr(),
                );
            }
        }
        true
    }

    fn describe_global_member(&self, whole: &Whole<'ctx>, pieces: &Pieces, global: GlobalValue<'ctx>) {
        let (scope, file, line) =
            (self.unit.as_debug_info_scope(), self.unit.get_file(), self.line(whole.variable.span));
        for expression in self.expressions(whole, pieces, &[]) {
            #[rustfmt::skip]
            let piece = self.builder.create_global_variable_expression(
                scope, &whole.variable.name, "", file, line, whole.layout.ty, true, Some(expression), None, 0,
            );
            let piece = piece.as_metadata_value(self.context);
            // LLVM's C interface makes a new variable with each expression, and the pieces must share the first.
            let Some(&BasicMetadataValueEnum::MetadataValue(own)) =
                piece.get_node_values().unwrap_or_default().first()
            else {
                continue;
            };
            let shared = whole.global.get_or_init(|| own);
            // SAFETY: both nodes are live, and operand 0 of a global's expression is its variable.
            unsafe {
                core::LLVMReplaceMDNodeOperandWith(
                    piece.as_value_ref(),
                    0,
                    core::LLVMValueAsMetadata(shared.as_value_ref()),
                );
            }
            global.set_metadata(piece, self.context.get_kind_id("dbg"));
        }
    }

    /// For each piece: how to find it from the member's storage, and which bits of the struct it is.
    fn expressions(&self, whole: &Whole, pieces: &Pieces, start: &[i64]) -> Vec<DIExpression<'ctx>> {
        let bytes = pieces.bytes_each as i64;
        let expression = |(&offset, number): (&u64, i64)| {
            let mut operations = start.to_vec();
            operations.extend([PLUS_CONSTANT, number * bytes]);
            if pieces.bytes_each < whole.layout.bytes {
                operations.extend([FRAGMENT, 8 * offset as i64, 8 * bytes]);
            }
            self.builder.create_expression(operations)
        };
        pieces.offsets.iter().zip(0..).map(expression).collect()
    }
}

/// Lays so many elements end to end; the type is still that of one.
fn repeated(mut element: Layout<'_>, count: u64) -> Option<Layout<'_>> {
    let pieces: usize = element.leaves.values().map(|pieces| pieces.offsets.len()).sum();
    if count.saturating_mul(pieces as u64) > MOST_PIECES {
        return None;
    }
    for pieces in element.leaves.values_mut() {
        let starts = (0..count).map(|number| number * element.bytes);
        pieces.offsets =
            starts.flat_map(|start| pieces.offsets.iter().map(move |offset| start + offset)).collect();
    }
    Some(Layout { bytes: element.bytes * count, ..element })
}
