//! Input and output, as calls into the runtime.

use inkwell::values::{BasicMetadataValueEnum, BasicValueEnum};

use super::Result;
use super::function::Emitter;
use super::runtime::Routine;
use crate::typed::{AtEnd, Expr, FileName, Io, Type, VarId};

/// An address and a length.
type Bytes<'ctx> = [BasicMetadataValueEnum<'ctx>; 2];

impl<'ctx> Emitter<'_, 'ctx> {
    pub fn io(&mut self, io: &Io, whole: &Expr) -> Result<BasicValueEnum<'ctx>> {
        let unit = self.unit;
        let flag = |set: bool| BasicMetadataValueEnum::from(unit.int(set.into()));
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
