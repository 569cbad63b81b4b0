//! The solutions that `findall/3` has gathered so far. They are kept as one stored list, so handing
//! them back is one copy.

use crate::machine::Machine;
use crate::stack::Choice;
use ronri_term::{Attributes, Cell, Error, Result, Tag, WORD};

pub(crate) struct Bag {
    /// The first cell is the list.
    pub cells: Vec<Cell>,
    /// The index of the cell that ends the list.
    end: usize,
    /// The newest choice point when it was opened. An exception that goes back that far abandons it.
    pub choice: Choice,
}

fn no_bag() -> Error {
    Error::system("no findall/3 is running")
}

impl Machine {
    /// Starts a bag. Bags nest, and only the newest is added to or closed.
    pub fn open_bag(&mut self) {
        let mut cells = Vec::with_capacity(64);
        cells.push(Cell::NIL);
        self.bags.push(Bag { cells, end: 0, choice: self.choice });
    }

    pub fn add_to_bag(&mut self, term: Cell) -> Result<()> {
        let bag = self.bags.last_mut().ok_or_else(no_bag)?;
        let start = bag.cells.len();
        bag.cells[bag.end] = Cell::pointer(start * WORD, Tag::List);
        bag.cells.extend([term, Cell::NIL]);
        bag.end = start + 1;
        self.heap.store_in_place(&mut bag.cells, start, Attributes::Keep);
        if bag.cells.len() * WORD > self.size_limit { Err(Error::resource("memory")) } else { Ok(()) }
    }

    /// Ends the newest bag, and returns its terms as a list with this tail.
    pub fn close_bag(&mut self, tail: Cell) -> Result<Cell> {
        let bag = self.bags.pop().ok_or_else(no_bag)?;
        let base = self.heap.load_cells(&bag.cells)?;
        self.heap.write(base + bag.end * WORD, tail);
        Ok(self.heap.read(base))
    }
}
