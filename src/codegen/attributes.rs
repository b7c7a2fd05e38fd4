//! What LLVM is told beyond the instructions: attributes, aliasing and loop hints.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::values::{BasicMetadataValueEnum, FunctionValue, InstructionValue, MetadataValue};

use super::unit::{Unit, passed_extents};
use super::{Bug, Result, raw};
use crate::typed::{FunctionId, LoopHints, Storage, VarId};

impl<'ctx> Unit<'_, 'ctx> {
    pub fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    pub fn add_flag(&self, function: FunctionValue<'ctx>, name: &str) {
        function.add_attribute(AttributeLoc::Function, self.attribute(name, 0));
    }

    /// `mustprogress` is absent on purpose: a loop that never ends keeps running.
    pub fn add_common_attributes(&self, value: FunctionValue<'ctx>) {
        self.add_flag(value, "nounwind");
        if self.settings.prefer_size {
            self.add_flag(value, "optsize");
        }
        for (key, text) in &self.settings.function_attributes {
            value.add_attribute(AttributeLoc::Function, self.context.create_string_attribute(key, text));
        }
    }

    pub fn add_function_attributes(&self, id: FunctionId, value: FunctionValue<'ctx>) {
        let function = &self.program.functions[id.0];
        self.add_common_attributes(value);
        // Otherwise LLVM takes a function named `abs` for the C library's.
        self.add_flag(value, "nobuiltin");
        if self.calls.is_recursive(id) {
            // An array that was inlined here would take its room at every depth, and not only while it is used.
            let no_arrays = self.context.create_string_attribute("inline-max-stacksize", "0");
            value.add_attribute(AttributeLoc::Function, no_arrays);
        }
        // A reader looks for `main`, so it must not vanish into the entry symbol.
        if id == self.program.main || self.facts.kept_apart.contains(&id) {
            self.add_flag(value, "noinline");
        }
        // Optimised, such a function would become an endless loop.
        if function.recurses_forever && self.settings.optimized {
            value.add_attribute(
                AttributeLoc::Function,
                self.context.create_string_attribute("disable-tail-calls", "true"),
            );
        }
        if function.recurses_forever && self.settings.optimized {
            value.remove_enum_attribute(AttributeLoc::Function, Attribute::get_named_enum_kind_id("optsize"));
            self.add_flag(value, "optnone");
            self.add_flag(value, "noinline");
        }
        let mut position = 0;
        for &parameter in &function.parameters {
            if self.facts.is_exclusive(parameter) {
                value.add_attribute(AttributeLoc::Param(position), self.attribute("noalias", 0));
            }
            position += 1 + passed_extents(self.variable(parameter)).count() as u32;
        }
    }

    /// Accesses to different regions never overlap. LLVM's type-based alias metadata can say just that.
    pub fn tag_access(&self, access: InstructionValue<'ctx>, id: VarId) -> Result<()> {
        let variable = self.variable(id);
        let in_memory = variable.is_array() || matches!(variable.storage, Storage::Global(_));
        let Some(region) = self.facts.region(id).filter(|_| in_memory) else { return Ok(()) };
        let name = format!("{}.{}", self.variable(region).name, region.0);
        let offset = self.context.i64_type().const_zero();
        let root = self.named_node("cminus regions", &[]);
        let ty = self.named_node(&name, &[root.into(), offset.into()]);
        self.attach(access, "tbaa", self.context.metadata_node(&[ty.into(), ty.into(), offset.into()]))
    }

    pub fn tag_likely(&self, branch: InstructionValue<'ctx>) -> Result<()> {
        self.attach(
            branch,
            "prof",
            self.named_node("branch_weights", &[self.int(127).into(), self.int(1).into()]),
        )
    }

    pub fn tag_unpredictable(&self, choice: InstructionValue<'ctx>) -> Result<()> {
        self.attach(choice, "unpredictable", self.context.metadata_node(&[]))
    }

    pub fn tag_loop(&self, back_edge: InstructionValue<'ctx>, hints: LoopHints) -> Result<()> {
        // With debug information, the branch's place tells LLVM's remarks where the loop starts.
        let mut properties = Vec::from_iter(back_edge.get_metadata(self.context.get_kind_id("dbg")));
        if hints.as_written {
            properties.push(self.named_node("llvm.loop.disable_nonforced", &[]));
        }
        let count = |name, count| self.named_node(name, &[self.int(count).into()]);
        let is_short = hints.is_minor || hints.stays_scalar;
        if hints.interleave_only || hints.stays_scalar {
            properties.push(count("llvm.loop.vectorize.width", 1));
        }
        if hints.interleave_only && !hints.stays_scalar {
            properties.push(count("llvm.loop.interleave.count", 4));
        } else if is_short {
            properties.extend([
                count("llvm.loop.interleave.count", 1),
                self.named_node("llvm.loop.unroll.runtime.disable", &[]),
            ]);
        }
        if properties.is_empty() {
            return Ok(());
        }
        self.attach(back_edge, "llvm.loop", raw::loop_identity(self.context, &properties))
    }

    pub fn named_node(&self, name: &str, rest: &[BasicMetadataValueEnum<'ctx>]) -> MetadataValue<'ctx> {
        let mut operands = vec![self.context.metadata_string(name).into()];
        operands.extend_from_slice(rest);
        self.context.metadata_node(&operands)
    }

    pub fn attach(
        &self,
        instruction: InstructionValue<'ctx>,
        kind: &str,
        node: MetadataValue<'ctx>,
    ) -> Result<()> {
        instruction
            .set_metadata(node, self.context.get_kind_id(kind))
            .map_err(|_| Bug::Tree("metadata is no node"))
    }
}
