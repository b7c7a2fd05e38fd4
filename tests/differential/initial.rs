//! Makes up initial values, with inner braces wherever SysY allows them.

use crate::model::{Expr, Extent, Initializer, Type, Variable};
use crate::random::Random;

/// No list is longer, so that a program stays readable.
const LONGEST: usize = 90;

/// Gives a variable of fixed size an initial value made of literals.
pub fn give_literals(variable: &mut Variable, random: &mut Random) {
    let length =
        |extent: &Extent| if let Extent::Fixed(length) = *extent { Some(length as usize) } else { None };
    let Some(lengths) = variable.extents.iter().map(length).collect::<Option<Vec<_>>>() else { return };
    let mut writer = ListWriter {
        ty: variable.ty,
        braces: random.pick(&[0, 30, 100]),
        stops: random.pick(&[0, 0, 5, 40]),
        left: LONGEST,
        random,
    };
    variable.initial = Some(if lengths.is_empty() { writer.literal() } else { writer.list(&lengths) });
}

struct ListWriter<'a> {
    ty: Type,
    /// The chance in a hundred that a row gets braces.
    braces: usize,
    /// The chance in a hundred that a list ends after an item.
    stops: usize,
    left: usize,
    random: &'a mut Random,
}

impl ListWriter<'_> {
    fn list(&mut self, lengths: &[usize]) -> Initializer {
        let size = |lengths: &[usize]| lengths.iter().product::<usize>();
        let (mut items, mut filled) = (vec![], 0);
        while filled < size(lengths) && self.left > 0 && !self.random.percent(self.stops) {
            let mut rows = (1..lengths.len()).map(|subscripts| &lengths[subscripts..]);
            let row = rows.find(|row| filled % size(row) == 0).filter(|_| self.random.percent(self.braces));
            self.left -= 1;
            items.push(match row {
                Some(row) => self.list(row),
                None => self.literal(),
            });
            filled += row.map_or(1, size);
        }
        Initializer::List(items)
    }

    fn literal(&mut self) -> Initializer {
        Initializer::Value(match self.random.below(10) {
            0 => Expr::Int(0),
            1 => Expr::Int(self.random.pick(&[-129, -1, 128, 300, 70_000])),
            2..=4 if self.ty == Type::Float => Expr::Float(self.random.between(0, 99) as f32 / 10.0),
            _ => Expr::Int(self.random.between(1, 20)),
        })
    }
}
