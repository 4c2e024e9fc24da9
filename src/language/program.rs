//! The few expressions that some results need, in an order to evaluate them.

use super::{Expressions, Id};

#[derive(Debug)]
pub(crate) struct Program {
    ids: Vec<Id>,
    /// By expression, its position among `ids`.
    slots: Vec<u32>,
}

impl Program {
    pub fn new(arena: &Expressions, results: impl IntoIterator<Item = Id>) -> Self {
        let ids = arena.needed_by(results);
        let mut slots = vec![0; ids.last().map_or(0, |last| last.index() + 1)];
        for (slot, id) in (0..).zip(&ids) {
            slots[id.index()] = slot;
        }
        Self { ids, slots }
    }

    pub fn ids(&self) -> &[Id] {
        &self.ids
    }

    #[inline]
    pub fn slot(&self, id: Id) -> usize {
        self.slots[id.index()] as usize
    }
}
