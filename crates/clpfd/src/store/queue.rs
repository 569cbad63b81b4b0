//! A first-in, first-out queue to which an item can be added on a condition without a branch.
//! Whether a watcher is due is hard to predict, and guessing wrong costs more than running it.

pub(super) struct Queue<T> {
    slots: Vec<T>,
    head: usize,
    tail: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        Queue { slots: Vec::new(), head: 0, tail: 0 }
    }
}

impl<T: Copy> Queue<T> {
    #[inline(always)]
    pub fn push_if(&mut self, item: T, condition: bool) {
        match self.slots.get_mut(self.tail) {
            Some(slot) => *slot = item,
            None => self.make_room(item),
        }
        self.tail += usize::from(condition);
    }

    /// Leaves the item at the tail, and in at least as many slots after it as there are items.
    #[cold]
    fn make_room(&mut self, item: T) {
        self.slots.drain(..self.head);
        (self.head, self.tail) = (0, self.slots.len());
        self.slots.resize((2 * self.tail).max(256), item);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let item = *self.slots[..self.tail].get(self.head)?;
        self.head += 1;
        Some(item)
    }

    pub fn clear(&mut self) {
        (self.head, self.tail) = (0, 0);
    }
}
