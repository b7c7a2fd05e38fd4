//! Input and output, as calls into the runtime.

use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum};

use super::Result;
use super::function::Emitter;
use super::runtime::Routine;
use crate::typed::{AtEnd, Expr, FileName, Io, Place, Type, VarId};

/// An address and a length.
type Bytes<'ctx> = [BasicMetadataValueEnum<'ctx>; 2];

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn io(&mut self, io: &Io, whole: &Expr) -> Result<BasicValueEnum<'ctx>> {
        let unit = self.unit;
        let flag = |set: bool| BasicMetadataValueEnum::from(unit.int(set.into()));
        let holds_floats = |array: &Place| unit.variable(array.variable).ty == Type::Float;
        match io {
            Io::ReadNumber { at_end } => {
                let routine = match whole.ty {
                    Type::Float => Routine::ReadFloat,
                    Type::Uint => Routine::ReadUint,
                    _ => Routine::ReadInt,
                };
                self.call_runtime_at(whole.span, routine, &[flag(*at_end == AtEnd::MinusOne)])
            }
            Io::ReadByte { skip_space, at_end } => {
                if *skip_space {
                    self.call_runtime_at(whole.span, Routine::SkipSpace, &[])?;
                }
                self.call_runtime_at(whole.span, Routine::ReadByte, &[flag(*at_end == AtEnd::MinusOne)])
            }
            Io::SkipWord => self.call_runtime_at(whole.span, Routine::SkipWord, &[]),
            Io::WriteNumber { value, newline } | Io::WriteByte { value, newline } => {
                let routine = match (io, value.ty) {
                    (Io::WriteByte { .. }, _) => Routine::WriteByte,
                    (_, Type::Float) => Routine::WriteFloat,
                    (_, Type::Uint) => Routine::WriteUint,
                    _ => Routine::WriteInt,
                };
                let [value] = self.operands([value], whole)?;
                self.call_runtime(routine, &[value.into(), flag(*newline)])
            }
            Io::WriteText(text) => self.call_runtime(Routine::WriteText, &self.text(text)),
            Io::ReadFile { name, into } => {
                let arguments = [self.file_name(name)?, self.array_bytes(*into)?].concat();
                self.call_runtime_at(whole.span, Routine::ReadFile, &arguments)
            }
            Io::OpenInput(name) => {
                let name = self.file_name(name)?;
                self.call_runtime_at(whole.span, Routine::OpenInput, &name)
            }
            Io::ScanNumber => {
                let routine = if whole.ty == Type::Float { Routine::ScanFloat } else { Routine::ScanInt };
                self.call_runtime_at(whole.span, routine, &[])
            }
            Io::ReadArray(array) => {
                let routine = if holds_floats(array) { Routine::ReadFloats } else { Routine::ReadInts };
                let elements = self.pass_elements(array)?;
                self.locate(whole.span);
                self.call_runtime_at(whole.span, routine, &elements)
            }
            Io::WriteArray { count, array } => {
                let routine = if holds_floats(array) { Routine::WriteFloats } else { Routine::WriteInts };
                let count = self.expression(count)?.into();
                let [name, first, capacity] = self.pass_elements(array)?;
                self.locate(whole.span);
                self.call_runtime_at(whole.span, routine, &[name, count, first, capacity])
            }
            Io::WriteHexFloat(value) => {
                let [value] = self.operands([value], whole)?;
                self.call_runtime(Routine::WriteHexFloat, &[value.into()])
            }
            Io::StartTimer | Io::StopTimer => {
                let routine =
                    if matches!(io, Io::StartTimer) { Routine::StartTimer } else { Routine::StopTimer };
                self.call_runtime(routine, &[unit.int(unit.source.position(whole.span.start).line).into()])
            }
        }
    }

    pub fn text(&self, text: &[u8]) -> Bytes<'ctx> {
        [self.unit.string("text.", text).into(), self.unit.int(text.len() as u32).into()]
    }

    fn array_bytes(&mut self, array: VarId) -> Result<Bytes<'ctx>> {
        Ok([self.base(array)?.into(), self.extent(array, 0)?.into()])
    }

    fn file_name(&mut self, name: &FileName) -> Result<Bytes<'ctx>> {
        match name {
            FileName::Text(text) => Ok(self.text(text)),
            FileName::Array(array) => self.array_bytes(*array),
        }
    }
}
