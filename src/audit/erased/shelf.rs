//! Values of one type, known by their places.

use std::cell::{Ref, RefCell, RefMut};

pub(super) struct Shelf<T> {
    items: RefCell<Vec<T>>,
    /// Places whose values are no longer wanted.
    free: RefCell<Vec<usize>>,
}

impl<T: Clone> Shelf<T> {
    pub(super) fn new() -> Self {
        Self {
            items: RefCell::default(),
            free: RefCell::default(),
        }
    }

    #[inline(never)]
    pub(super) fn put(&self, item: T) -> usize {
        let mut items = self.items.borrow_mut();
        let Some(place) = self.free.borrow_mut().pop() else {
            items.push(item);
            return items.len() - 1;
        };
        items[place] = item;
        place
    }

    pub(super) fn get(&self, place: usize) -> Ref<'_, T> {
        Ref::map(self.items.borrow(), |items| &items[place])
    }

    pub(super) fn get_mut(&self, place: usize) -> RefMut<'_, T> {
        RefMut::map(self.items.borrow_mut(), |items| &mut items[place])
    }

    pub(super) fn first(&self, count: usize) -> Ref<'_, [T]> {
        Ref::map(self.items.borrow(), |items| &items[..count])
    }

    pub(super) fn copy(&self, place: usize) -> usize {
        let item = self.get(place).clone();
        self.put(item)
    }

    pub(super) fn release(&self, place: usize) {
        self.free.borrow_mut().push(place);
    }
}
