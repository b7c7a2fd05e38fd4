//! A map from variables that is free to copy, and that merges in time proportional to the differences.
//!
//! An analysis copies its state at every `if` and merges the copies after it. With an ordinary map that would
//! take time in proportion to variables times branches.

use std::rc::Rc;

use crate::typed::VarId;

const BITS: u32 = 3;
const WAYS: usize = 1 << BITS;

/// A trie on the digits of a variable's number, lowest first, whose copies share what they have in common.
#[derive(Clone)]
pub struct VarMap<T>(Option<Rc<Node<T>>>);

#[derive(Clone)]
struct Node<T> {
    /// For the number whose remaining digits are all zero.
    value: Option<T>,
    children: [VarMap<T>; WAYS],
}

impl<T> Default for VarMap<T> {
    fn default() -> Self {
        VarMap(None)
    }
}

impl<T: Copy> VarMap<T> {
    pub fn get(&self, id: VarId) -> Option<T> {
        let node = self.0.as_ref()?;
        if id.0 == 0 { node.value } else { node.children[id.0 % WAYS].get(VarId(id.0 >> BITS)) }
    }

    pub fn contains(&self, id: VarId) -> bool {
        self.get(id).is_some()
    }

    pub fn insert(&mut self, id: VarId, value: T) {
        *self.entry(id) = Some(value);
    }

    pub fn remove(&mut self, id: VarId) {
        if self.contains(id) {
            *self.entry(id) = None;
        }
    }

    fn entry(&mut self, id: VarId) -> &mut Option<T> {
        let node = Rc::make_mut(
            self.0.get_or_insert_with(|| Rc::new(Node { value: None, children: Default::default() })),
        );
        if id.0 == 0 { &mut node.value } else { node.children[id.0 % WAYS].entry(VarId(id.0 >> BITS)) }
    }

    /// What either holds. `join` combines the two values of a variable that both hold.
    pub fn union(&self, other: &Self, join: &impl Fn(T, T) -> T) -> Self {
        match (&self.0, &other.0) {
            (Some(mine), Some(theirs)) if !Rc::ptr_eq(mine, theirs) => VarMap(Some(Rc::new(Node {
                value: mine.value.into_iter().chain(theirs.value).reduce(join),
                children: std::array::from_fn(|way| mine.children[way].union(&theirs.children[way], join)),
            }))),
            (Some(_), _) => self.clone(),
            (None, _) => other.clone(),
        }
    }
}

impl VarMap<()> {
    /// The variables that both sets hold.
    pub fn intersection(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Some(mine), Some(theirs)) if Rc::ptr_eq(mine, theirs) => self.clone(),
            (Some(mine), Some(theirs)) => VarMap(Some(Rc::new(Node {
                value: mine.value.and(theirs.value),
                children: std::array::from_fn(|way| mine.children[way].intersection(&theirs.children[way])),
            }))),
            _ => VarMap(None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn map(entries: &[(usize, u32)]) -> VarMap<u32> {
        let mut map = VarMap::default();
        entries.iter().for_each(|&(id, value)| map.insert(VarId(id), value));
        map
    }

    #[test]
    fn a_copy_does_not_see_later_changes() {
        let mut original = map(&[(0, 1), (8, 2), (64, 3)]);
        let copy = original.clone();
        original.insert(VarId(8), 9);
        original.remove(VarId(64));
        assert_eq!([0, 8, 64].map(|id| copy.get(VarId(id))), [Some(1), Some(2), Some(3)]);
        assert_eq!([0, 8, 64].map(|id| original.get(VarId(id))), [Some(1), Some(9), None]);
    }

    #[test]
    fn a_union_joins_what_both_hold() {
        let union = map(&[(1, 5), (100, 6)]).union(&map(&[(100, 7), (9, 8)]), &u32::max);
        assert_eq!([1, 9, 100, 2].map(|id| union.get(VarId(id))), [Some(5), Some(8), Some(7), None]);
    }
}
