//! Passing an array, or a part of one, to a function or to the runtime.
//!
//! What is passed reaches from where the part starts to the end of the whole array.

use std::ops::Range;

use inkwell::values::{BasicMetadataValueEnum, IntValue, PointerValue};

use super::Result;
use super::function::Emitter;
use super::unit::passed_extents;
use crate::typed::{Place, Type, VarId, Variable};

/// Where a part of an array starts.
struct Start<'ctx> {
    address: PointerValue<'ctx>,
    /// How many of the rows that its first subscript counts come before it.
    rows_before: Option<IntValue<'ctx>>,
}

impl<'ctx> Emitter<'_, 'ctx> {
    /// The pointer and the extents that an array parameter takes.
    pub fn pass_array(
        &mut self,
        array: &Place,
        parameter: &Variable,
    ) -> Result<Vec<BasicMetadataValueEnum<'ctx>>> {
        let (start, given) = (self.start_of(array)?, array.subscripts.len());
        let mut values = vec![start.address.into()];
        for dimension in passed_extents(parameter) {
            values.push(if dimension == 0 && given > 0 {
                let rows = self.rows_from(array, &start)?;
                self.builder.build_int_truncate(rows, self.unit.context.i32_type(), "length")?.into()
            } else {
                self.extent(array.variable, given + dimension)?.into()
            });
        }
        Ok(values)
    }

    /// The name, the first element and the number of elements, as the runtime takes them.
    pub fn pass_elements(&mut self, array: &Place) -> Result<[BasicMetadataValueEnum<'ctx>; 3]> {
        let start = self.start_of(array)?;
        let rows = self.rows_from(array, &start)?;
        let elements = self.times_extents(rows, array.variable, self.dimensions_within_row(array))?;
        Ok([self.name_of(array.named).into(), start.address.into(), elements.into()])
    }

    fn start_of(&mut self, array: &Place) -> Result<Start<'ctx>> {
        let (id, given) = (array.variable, array.subscripts.len());
        let Some(parts_before) = self.offset(array)? else {
            return Ok(Start { address: self.base(id)?, rows_before: None });
        };
        let rows_before = self.times_extents(parts_before, id, given..given + 1)?;
        let elements_before = self.times_extents(rows_before, id, self.dimensions_within_row(array))?;
        Ok(Start { address: self.address_at(id, Some(elements_before))?, rows_before: Some(rows_before) })
    }

    fn rows_from(&self, array: &Place, start: &Start<'ctx>) -> Result<IntValue<'ctx>> {
        let all = self.times_extents(self.long(1), array.variable, 0..array.subscripts.len() + 1)?;
        Ok(match start.rows_before {
            Some(before) => self.builder.build_int_nsw_sub(all, before, "rows.left")?,
            None => all,
        })
    }

    fn dimensions_within_row(&self, array: &Place) -> Range<usize> {
        array.subscripts.len() + 1..self.unit.variable(array.variable).extents.len()
    }

    fn times_extents(
        &self,
        mut product: IntValue<'ctx>,
        id: VarId,
        dimensions: Range<usize>,
    ) -> Result<IntValue<'ctx>> {
        for dimension in dimensions {
            let extent = self.widen(self.extent(id, dimension)?, Type::Uint, "extent")?;
            product = match product.get_zero_extended_constant() {
                Some(1) => extent,
                _ => self.builder.build_int_nsw_mul(product, extent, "rows")?,
            };
        }
        Ok(product)
    }
}
