//! Global variables and the values that they start with.
//!
//! An array that is mostly zero takes no room in the executable: it starts as zeros, and the program's entry
//! copies in the stretches that are not.

use inkwell::builder::Builder;
use inkwell::module::Linkage;
use inkwell::types::{BasicType, BasicTypeEnum};
use inkwell::values::{BasicValueEnum, PointerValue};

use super::unit::{Unit, alignment, constant, symbol};
use super::{Result, raw};
use crate::typed::{Constant, InitialElement, VarId, Variable};

/// An array with more zeros than this, in bytes, is not written out whole.
const MOST_ZERO_BYTES: u64 = 64 << 10;
/// Values with no more zeros than this between them are copied in one piece.
const WIDEST_GAP: u64 = 64;

impl<'ctx> Unit<'_, 'ctx> {
    pub fn define_global(
        &self,
        variable: &Variable,
        initial: Option<Constant>,
    ) -> Result<PointerValue<'ctx>> {
        let ty = self.storage_type(variable)?;
        let global = self.module.add_global(ty, None, &symbol(&variable.name));
        global.set_linkage(Linkage::Internal);
        global.set_alignment(alignment(variable));
        global.set_initializer(&match initial {
            Some(value) => constant(ty, value),
            None if is_mostly_zero(variable) => ty.const_zero(),
            None => filled(ty, 0, &variable.initial_elements),
        });
        if let Some(debugger) = &self.debugger {
            debugger.describe_global(variable, global);
        }
        Ok(global.as_pointer_value())
    }

    /// Gives the arrays that are mostly zero their other values.
    pub fn fill_globals(&self, builder: &Builder<'ctx>) -> Result<()> {
        for (index, variable) in self.program.variables.iter().enumerate() {
            let Some(&array) = self.globals.get(&VarId(index)).filter(|_| is_mostly_zero(variable)) else {
                continue;
            };
            for stretch in variable.initial_elements.chunk_by(|a, b| b.offset - a.offset <= WIDEST_GAP) {
                self.copy_stretch(builder, variable, array, stretch)?;
            }
        }
        Ok(())
    }

    fn copy_stretch(
        &self,
        builder: &Builder<'ctx>,
        variable: &Variable,
        array: PointerValue<'ctx>,
        stretch: &[InitialElement],
    ) -> Result<()> {
        let (first, last) = (stretch[0].offset, stretch[stretch.len() - 1].offset);
        let (element, length) = (self.memory_type(variable.ty), last - first + 1);
        let ty = element.array_type(length as u32).into();
        let values = self.module.add_global(ty, None, &format!("{}.initial", variable.name));
        values.set_linkage(Linkage::Private);
        values.set_constant(true);
        values.set_initializer(&filled(ty, first, stretch));

        let long = |value| self.context.i64_type().const_int(value, false);
        let target = raw::element_address(builder, element, array, long(first), "stretch")?;
        builder.build_memcpy(target, 1, values.as_pointer_value(), 1, long(length * variable.ty.bytes()))?;
        Ok(())
    }
}

fn is_mostly_zero(variable: &Variable) -> bool {
    let given = variable.initial_elements.len() as u64 * variable.ty.bytes();
    variable.fixed_bytes().is_some_and(|bytes| bytes - given > MOST_ZERO_BYTES.max(4 * given))
}

/// A constant of the type, whose first element has the offset `start`.
fn filled<'ctx>(ty: BasicTypeEnum<'ctx>, start: u64, elements: &[InitialElement]) -> BasicValueEnum<'ctx> {
    match (ty, elements) {
        (_, []) => ty.const_zero(),
        (BasicTypeEnum::ArrayType(array), _) => {
            let (row, mut rest) = (array.get_element_type(), elements);
            let row_length = element_count(row);
            let rows = (0..u64::from(array.len())).map(|number| {
                let row_start = start + number * row_length;
                let inside;
                (inside, rest) =
                    rest.split_at(rest.partition_point(|element| element.offset < row_start + row_length));
                filled(row, row_start, inside)
            });
            raw::constant_array(row, &rows.collect::<Vec<_>>())
        }
        (_, [only, ..]) => constant(ty, only.value),
    }
}

fn element_count(ty: BasicTypeEnum<'_>) -> u64 {
    match ty {
        BasicTypeEnum::ArrayType(array) => u64::from(array.len()) * element_count(array.get_element_type()),
        _ => 1,
    }
}
