//! Spells structs. In the model, `shape.right[i].x` is `shape[1][i][0]`, with [`Extent::Members`] first and last.

use super::{Printer, require};
use crate::reference::dialect::Form;
use crate::reference::model::{Expr, Extent, Place, Type};

/// `shape` is a struct's own extent and those of its members.
fn member_name(shape: &[Extent], member: i32) -> Option<&'static str> {
    let names = if shape.len() == 1 { ["x", "y", "z"] } else { ["left", "right", "middle"] };
    require(member < shape[0].members()?)?;
    names.get(usize::try_from(member).ok()?).copied()
}

impl Printer<'_> {
    /// Defines the type of every struct in the program, inner ones first.
    pub(super) fn define_structs(&mut self) -> Option<()> {
        let mut variables = self.program.globals.clone();
        for &id in &self.program.defined {
            let function = &mut self.program.functions[id];
            variables.extend(&function.parameters);
            function.body.visit_blocks(&mut |block| variables.extend(&block.locals));
        }
        for id in variables {
            for depth in self.program.variables[id].struct_depths().into_iter().rev() {
                let shape = self.program.variables[id].extents[depth..].to_vec();
                if !self.structs.contains(&shape) {
                    self.define_struct(&shape)?;
                }
            }
        }
        Some(())
    }

    fn define_struct(&mut self, shape: &[Extent]) -> Option<()> {
        require(self.program.dialect.has(Form::Structs) && !shape.contains(&Extent::Passed))?;
        self.structs.push(shape.to_vec());
        let member =
            |member| Some(self.typed_name(Type::Int, member_name(shape, member)?, &shape[1..])? + "; ");
        let members: String = (0..shape[0].members()?).map(member).collect::<Option<_>>()?;
        self.line(&format!("{} {{ {members}}};", self.struct_type(shape)?));
        Some(())
    }

    pub(super) fn struct_type(&self, shape: &[Extent]) -> Option<String> {
        let number = self.structs.iter().position(|known| known == shape)? + 1;
        Some(format!("struct {}{number}", if shape.len() == 1 { "Point" } else { "Shape" }))
    }

    /// What follows the name of a variable that has a struct in it.
    pub(super) fn path(&self, place: &Place) -> Option<String> {
        let extents = &self.program.variables[place.variable].extents;
        let step = |(depth, subscript): (usize, &Expr)| match (extents.get(depth)?, subscript) {
            (Extent::Members(_), Expr::Int(member)) => {
                Some(format!(".{}", member_name(&extents[depth..], *member)?))
            }
            (Extent::Members(_), _) => None,
            _ => Some(format!("[{}]", self.number(subscript, 0)?)),
        };
        place.subscripts.iter().enumerate().map(step).collect()
    }

    pub(super) fn copy(&self, target: &Place, source: &Place) -> Option<String> {
        let shape =
            |place: &Place| self.program.variables[place.variable].extents.get(place.subscripts.len()..);
        require(shape(target)? == shape(source)? && shape(target)?.first()?.members().is_some())?;
        Some(format!("{} = {};", self.part(target)?, self.part(source)?))
    }
}
