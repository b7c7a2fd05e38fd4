//! Input and output. Input that is missing or malformed makes a run useless.

use super::{Machine, Stop, Unfairness};
use crate::reference::model::{Expr, Place, Routine, Type};
use crate::reference::value::Value;

impl Machine<'_> {
    pub(super) fn library(&mut self, routine: &Routine, arguments: &[Expr]) -> Result<Value, Stop> {
        match (routine, arguments) {
            (Routine::ReadNumber(ty), []) => return self.read_number(*ty),
            (Routine::ReadByte, []) => {
                return Ok(Value::Int(self.take_input(1).first().map_or(-1, |&byte| byte.into())));
            }
            (Routine::SkipSpace, []) => self.skip_space(),
            (Routine::ReadArray, [Expr::Load(array)]) => {
                let count = self.read_number(Type::Int)?;
                for cell in self.first_cells(array, count.integer())? {
                    let number = self.read_number(self.program.variables[array.variable].ty)?;
                    self.store(cell, number);
                }
                return Ok(count);
            }
            (Routine::WriteArray, [count, Expr::Load(array)]) => self.write_array(count, array)?,
            (Routine::WriteText(bytes), []) => self.write_bytes(bytes),
            (Routine::WriteByte, [byte]) => {
                let byte = self.evaluate(byte)?.integer() as u8;
                self.write_bytes(&[byte]);
            }
            (Routine::WriteNumber | Routine::WriteExactly, [number]) => {
                let number = self.evaluate(number)?;
                self.write(&if *routine == Routine::WriteExactly {
                    number.exactly()
                } else {
                    number.to_string()
                });
            }
            _ => return Err(Stop::Useless),
        }
        Ok(Value::Int(0))
    }

    pub(super) fn write_array(&mut self, count: &Expr, array: &Place) -> Result<(), Stop> {
        let count = self.evaluate(count)?.integer();
        let cells = self.first_cells(array, count)?;
        let elements: String = cells.map(|cell| " ".to_owned() + &self.load(cell).exactly()).collect();
        self.write(&format!("{count}:{elements}\n"));
        Ok(())
    }

    pub(super) fn write(&mut self, text: &str) {
        self.touch_world();
        self.steps += text.len() / 16;
        self.behaviour.stdout += text;
    }

    fn write_bytes(&mut self, bytes: &[u8]) {
        self.write(&bytes.iter().copied().map(char::from).collect::<String>());
    }

    /// Has the input hold this number just where the program is about to read.
    pub(super) fn supply(&mut self, number: i32) {
        self.touch_world();
        self.behaviour.stdin += &format!("{number}\n");
    }

    pub(super) fn touch_world(&mut self) {
        let conflicts = self.sequencing.write(&mut self.world);
        self.note(conflicts.then_some(Unfairness::Order));
    }

    fn take_input(&mut self, count: usize) -> &[u8] {
        self.touch_world();
        let taken;
        (taken, self.input) = self.input.split_at(count.min(self.input.len()));
        self.behaviour.stdin.extend(taken.iter().copied().map(char::from));
        taken
    }

    fn skip_space(&mut self) {
        self.take_input(self.input.len() - self.input.trim_ascii_start().len());
    }

    fn read_number(&mut self, ty: Type) -> Result<Value, Stop> {
        self.skip_space();
        let length = self.input.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
        let word = String::from_utf8_lossy(self.take_input(length));
        let number = match ty {
            Type::Float => word.parse().ok().map(Value::Float),
            Type::Uint => word.parse().ok().map(Value::Uint),
            _ => word.parse().ok().map(Value::Int),
        };
        number.ok_or(Stop::Useless)
    }
}
