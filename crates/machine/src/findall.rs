//! The steps of `findall/3`. Bags nest, and only the newest is added to or closed.

use crate::bags::Bag;
use crate::machine::Machine;
use ronri_term::{Cell, Error, Result, WORD};

fn no_bag() -> Error {
    Error::system("no findall/3 is running")
}

impl Machine {
    pub fn open_bag(&mut self) {
        self.bags.push(Bag::new(self.choice, self.bags.last()));
    }

    pub fn add_to_bag(&mut self, term: Cell) -> Result<()> {
        let bag = self.bags.last_mut().ok_or_else(no_bag)?;
        bag.add(&mut self.heap, term);
        if bag.total_cells() * WORD > self.size_limit { Err(Error::resource("memory")) } else { Ok(()) }
    }

    /// Ends the newest bag, and returns its terms as a list with this tail.
    pub fn close_bag(&mut self, tail: Cell) -> Result<Cell> {
        self.bags.pop().ok_or_else(no_bag)?.into_list(&mut self.heap, tail)
    }
}
