//! A trial's loads, and the stores that it puts off until the commit.
//!
//! Every access is checked, whatever was known of it: lanes run rounds that the loop may never reach.

use super::Obstacle;
use super::lanes::Wide;
use super::widen::Widener;
use crate::optimize::analysis::symbolic::Values;
use crate::optimize::transformation::Transformation;
use crate::optimize::tree::Scalar;
use crate::typed::*;
use VectorOperation as V;

#[derive(Default)]
pub struct Memory {
    /// Outside inner loops, in order.
    pub touches: Vec<Touch>,
    /// The arrays that inner loops load from.
    pub read_in_loops: Vec<VarId>,
    /// The elements that stay in registers, each by its array and offset.
    pub held: Vec<(VarId, Expr)>,
    /// The arrays whose stores have moved to the end of the round, perhaps past loads of the same element.
    pub stored_late: Vec<VarId>,
    walks: Vec<GuardedWalk>,
    /// The loads among so many touches may have been overtaken by a store.
    settled: usize,
}

/// An offset that the guard has shown to stay in its array, moving by one each round.
struct GuardedWalk {
    offset: Wide,
    /// In the first round, as a `Long`.
    start: Scalar,
}

#[derive(Clone)]
pub struct Touch {
    pub array: VarId,
    /// From the array's start, as an `Int`.
    pub offset: Wide,
    pub mask: Wide,
    pub is_store: bool,
    /// What was loaded, or is to be stored.
    pub value: Wide,
}

/// Where an access goes, and in which lanes that may be touched.
struct Address {
    offset: Wide,
    allowed: Wide,
}

impl Widener<'_, '_> {
    pub fn load(&mut self, place: &Place) -> Result<Wide, Obstacle> {
        let (lanes, array) = (self.lanes, place.variable);
        let (name, ty) = (self.context.variable(array).name.clone(), self.context.variable(array).ty);
        let indices = self.indices(place)?;
        if let Some(known) = self.loaded_before(array, &indices) {
            return Ok(known);
        }
        let (Address { offset, allowed }, subscripts) = self.address(array, indices);
        let loaded = match (&offset, offset.as_neighbours()) {
            (Wide::Uniform(_), _) => {
                let element = Place { subscripts, ..Place::whole(array) }.load(ty);
                Wide::Uniform(self.context.bind(&name, element, &mut self.out).get())
            }
            (_, Some(_)) => self.load_neighbours(array, &offset, allowed),
            _ => {
                self.is_irregular |= matches!(offset, Wide::Varying(_));
                lanes.varying(V::Gather(array), ty, [offset.clone()])
            }
        };
        let mut value = self.bind(&name, loaded);
        for stored in self
            .memory
            .touches
            .clone()
            .into_iter()
            .filter(|it| it.is_store && it.array == array && it.offset.same_as(&offset))
        {
            value = self.bind(&name, lanes.select(stored.mask, stored.value, value));
        }
        self.note(Touch { array, offset, mask: self.mask.clone(), is_store: false, value: value.clone() });
        Ok(value)
    }

    pub fn store(&mut self, place: &Place, value: &Expr) -> Result<(), Obstacle> {
        let (indices, value) = (self.indices(place)?, self.expression(value)?);
        let offset = self.address(place.variable, indices).0.offset;
        if !self.loops.is_empty() || offset.as_neighbours().is_none() {
            return Err("its stores do not go to neighbouring elements");
        }
        let value = self.bind("stored", value);
        let store = Touch { array: place.variable, offset, mask: self.mask.clone(), is_store: true, value };
        let overlaps =
            |other: &Touch| other.is_store && self.context.aliases.may_overlap(other.array, store.array);
        let last = self
            .memory
            .touches
            .iter()
            .rposition(overlaps)
            .map(|position| (position, self.memory.touches[position].clone()));
        match last.filter(|(_, last)| last.array == store.array && last.offset.same_as(&store.offset)) {
            // Two stores to one element make one.
            Some((position, last)) => {
                self.avoid_held(&store);
                let value =
                    self.bind("stored", self.lanes.select(store.mask.clone(), store.value, last.value));
                let mask = self.bind("mask", self.lanes.or(store.mask, last.mask));
                self.memory.touches[position] = Touch { value, mask, ..last };
                self.memory.settled = self.memory.touches.len();
            }
            None => self.note(store),
        }
        Ok(())
    }

    /// The elements at these neighbouring offsets.
    pub fn load_neighbours(&self, array: VarId, offset: &Wide, allowed: Wide) -> Wide {
        let (start, in_memory_order) = self.in_memory(offset);
        let mask = self.lanes.spread(in_memory_order(allowed));
        in_memory_order(Wide::Varying(self.lanes.operation(
            V::Load(array),
            self.context.variable(array).ty,
            vec![start, mask],
        )))
    }

    /// The lowest of some neighbouring offsets, and how to turn lanes to or from the order of memory.
    pub fn in_memory(&self, offset: &Wide) -> (Expr, impl Fn(Wide) -> Wide + use<>) {
        let (lanes, descends) =
            (self.lanes, offset.as_neighbours().is_some_and(|(_, direction)| direction < 0));
        let first = lanes.lane(offset.clone(), Expr::int(0));
        let first = match self.memory.walks.iter().find(|walk| walk.offset.same_as(offset)) {
            Some(walk) => walk
                .start
                .get()
                .exact(if descends { Arithmetic::Subtract } else { Arithmetic::Add }, self.progress.get()),
            None => first.to(Type::Long),
        };
        let start = if descends { first - Expr::long(i64::from(lanes.width) - 1) } else { first };
        (start, move |value| if descends == lanes.descend { value } else { lanes.reversed(value) })
    }

    fn indices(&mut self, place: &Place) -> Result<Vec<Wide>, Obstacle> {
        let mut indices = Vec::new();
        let enclosing = std::mem::replace(&mut self.in_subscript, true);
        for subscript in &place.subscripts {
            let index = self.expression(&subscript.index)?;
            indices.push(self.bind("index", self.lanes.convert(index, Type::Int)));
        }
        self.in_subscript = enclosing;
        Ok(indices)
    }

    /// An unconditional load of the same element of a flat array, if nothing has been stored since.
    fn loaded_before(&self, array: VarId, indices: &[Wide]) -> Option<Wide> {
        let [index] = indices else { return None };
        let since_last_store = self.memory.touches[self.memory.settled..]
            .iter()
            .rev()
            .take_while(|it| !(it.is_store && self.context.aliases.may_overlap(it.array, array)));
        let mut loads =
            since_last_store.filter(|it| !it.is_store && it.array == array && it.mask.constant() == Some(1));
        loads.find(|it| it.offset.same_as(index)).map(|it| it.value.clone())
    }

    /// Checks the subscripts. Also gives them as scalars, which means something if all are uniform.
    fn address(&mut self, array: VarId, indices: Vec<Wide>) -> (Address, Vec<Subscript>) {
        let (lanes, last) = (self.lanes, indices.len() - 1);
        let walks_row =
            indices[..last].iter().all(Wide::is_uniform) && indices[last].as_neighbours().is_some();
        let is_guarded = walks_row && self.can_guard(&indices);
        let (mut offset, mut allowed, mut subscripts) = (None, Wide::truth(true), Vec::new());
        for (dimension, index) in indices.into_iter().enumerate() {
            let extent = Expr::extent(array, dimension);
            let index = if is_guarded {
                allowed = self.in_block.clone();
                self.guard_index(&index, extent.clone());
                index
            } else if walks_row && dimension == last {
                allowed = self.check_walk(&index, extent.clone());
                index
            } else {
                self.check_and_clamp(index, extent.clone())
            };
            subscripts.push(Subscript { index: lanes.spread(index.clone()), check: Check::None });
            offset = Some(offset.map_or(index.clone(), |row| {
                lanes.arithmetic(
                    Arithmetic::Add,
                    lanes.arithmetic(Arithmetic::Multiply, row, Wide::Uniform(extent)),
                    index,
                )
            }));
        }
        let offset = offset.unwrap_or(Wide::Uniform(Expr::int(0)));
        if is_guarded && !self.memory.walks.iter().any(|walk| walk.offset.same_as(&offset)) {
            let start = self.guard.bind(
                self.context,
                "start",
                lanes.lane(offset.clone(), Expr::int(0)).to(Type::Long),
            );
            self.memory.walks.push(GuardedWalk { offset: offset.clone(), start });
        }
        (Address { offset, allowed }, subscripts)
    }

    /// Whether the guard can answer for an access along a row. It should not for one that a test of a counter
    /// keeps in range, since the rounds in which it is not may be many.
    fn can_guard(&self, indices: &[Wide]) -> bool {
        let is_known = |index: &Wide| self.is_known_on_entry(&self.lanes.lane(index.clone(), Expr::int(0)));
        self.loops.is_empty()
            && (self.is_unconditional() || !self.has_tested_counter)
            && indices.iter().all(is_known)
    }

    fn guard_index(&mut self, index: &Wide, extent: Expr) {
        let first = self.lanes.lane(index.clone(), Expr::int(0));
        self.guard.require(first.clone().to(Type::Uint).below(extent.clone().to(Type::Uint)));
        self.covers_all &= self.is_unconditional();
        self.room.extend(index.as_neighbours().map(|(_, direction)| match direction {
            1 => extent.to(Type::Long) - first.to(Type::Long),
            _ => first.to(Type::Long) + Expr::long(1),
        }));
    }

    fn is_within(&self, index: &Wide, extent: Expr) -> Wide {
        self.lanes.compare(
            Comparison::Less,
            self.lanes.convert(index.clone(), Type::Uint),
            Wide::Uniform(extent.to(Type::Uint)),
        )
    }

    /// Gives an index that is in range in every lane, and right in those that matter.
    fn check_and_clamp(&mut self, index: Wide, extent: Expr) -> Wide {
        self.require(self.is_within(&index, extent.clone()));
        if index.is_uniform() && self.is_unconditional() {
            return index;
        }
        let last = Wide::Uniform((extent - Expr::int(1)).to(Type::Uint));
        self.lanes.convert(self.lanes.min(self.lanes.convert(index, Type::Uint), last), Type::Int)
    }

    /// Gives the lanes that may be touched. Where all lanes take part, testing both ends is enough.
    fn check_walk(&mut self, index: &Wide, extent: Expr) -> Wide {
        if self.context.target.has_masks() && !self.is_unconditional() {
            let is_within = self.bind("within", self.is_within(index, extent));
            self.require(is_within.clone());
            return self.lanes.and(self.active(), is_within);
        }
        let descends = index.as_neighbours().is_some_and(|(_, direction)| direction < 0);
        let lowest = self
            .lanes
            .lane(index.clone(), if descends { self.count.clone() - Expr::int(1) } else { Expr::int(0) });
        let end = lowest.to(Type::Uint).to(Type::Long) + self.count.clone().to(Type::Long);
        self.insist(extent.to(Type::Long).at_least(end));
        self.in_block.clone()
    }

    /// A lane that would touch an element that is held in a register has an event.
    fn avoid_held(&mut self, touch: &Touch) {
        for (array, offset) in self.memory.held.clone() {
            if self.context.aliases.may_overlap(array, touch.array) {
                let held = Wide::Uniform(offset + shift(array, touch.array));
                self.event(self.lanes.compare(Comparison::Equal, touch.offset.clone(), held));
            }
        }
    }

    fn note(&mut self, touch: Touch) {
        self.avoid_held(&touch);
        if self.loops.is_empty() {
            self.memory.touches.push(touch);
        } else {
            self.memory.read_in_loops.push(touch.array);
        }
    }

    /// All loads are made before any store, and each statement's stores before the next one's. This finds the
    /// lanes for which that is not the order of the loop. Offsets are compared modulo 2^32, which can only find too many.
    pub fn test_dependences(&mut self) -> Result<(), Obstacle> {
        let touches = self.memory.touches.clone();
        for (position, store) in touches.iter().enumerate().filter(|(_, touch)| touch.is_store) {
            if self.context.aliases.any_may_overlap(&self.memory.read_in_loops, store.array) {
                return Err("");
            }
            for (other_position, other) in touches.iter().enumerate() {
                let comes_later = other_position >= position;
                if self.context.aliases.may_overlap(store.array, other.array)
                    && !(other.is_store && comes_later)
                {
                    self.test_dependence(store, other, comes_later);
                }
            }
        }
        Ok(())
    }

    fn test_dependence(&mut self, store: &Touch, other: &Touch, other_comes_later: bool) {
        let (lanes, same_name) = (self.lanes, store.array == other.array);
        let Some((first, direction)) = store.offset.as_neighbours() else { return };
        let offset = lanes.arithmetic(
            Arithmetic::Add,
            other.offset.clone(),
            Wide::Uniform(shift(other.array, store.array)),
        );
        let onward = |from: Expr, to: Expr| if direction > 0 { to - from } else { from - to };
        match (&offset, offset.as_neighbours()) {
            _ if same_name && store.offset.same_as(&other.offset) => {}
            (_, Some((other_first, same))) if same == direction => {
                let lead = onward(other_first.clone(), first.clone());
                let is_known = Values::default().of(&lead).is_some_and(|it| it.as_constant().is_some());
                if same_name && !is_known {
                    self.need(Transformation::OrderDependences);
                }
                let may_have_passed =
                    self.memory.stored_late.contains(&store.array) && !(same_name && is_known);
                let nearest = i32::from(!other_comes_later && !may_have_passed);
                let is_apart = (lead - Expr::int(nearest))
                    .to(Type::Uint)
                    .at_least((lanes.count() - Expr::int(nearest)).to(Type::Uint));
                if self.is_known_on_entry(&is_apart) {
                    self.guard.require(is_apart)
                } else {
                    self.insist(is_apart)
                }
            }
            (Wide::Uniform(_), _) => {
                self.need(Transformation::HoistElements);
                self.event(
                    lanes.and(
                        store.mask.clone(),
                        lanes.compare(Comparison::Equal, store.offset.clone(), offset),
                    ),
                );
            }
            _ => {
                self.is_irregular = true;
                let lowest =
                    if direction > 0 { first.clone() } else { first.clone() - lanes.count() + Expr::int(1) };
                let is_stored = self.is_within(
                    &lanes.arithmetic(Arithmetic::Subtract, offset, Wide::Uniform(lowest)),
                    lanes.count(),
                );
                self.event(lanes.and(other.mask.clone(), is_stored));
            }
        }
    }
}

/// What to add to an offset in one array to make it an offset in another.
fn shift(from: VarId, to: VarId) -> Expr {
    let address = |array| Expr::made(ExprKind::Primitive(Primitive::Address(array), Vec::new()), Type::Long);
    if from == to { Expr::int(0) } else { (address(from) - address(to)).to(Type::Int) }
}
