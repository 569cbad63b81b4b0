//! The solutions that `findall/3` has gathered so far. They are kept as one stored list, so handing
//! them back is one copy.

use crate::stack::Choice;
use ronri_term::{Attributes, Cell, Heap, Result, Tag, WORD};

pub(crate) struct Bag {
    /// The first cell is the list.
    pub cells: Vec<Cell>,
    /// The index of the cell that ends the list.
    end: usize,
    /// How many cells the bags around it have.
    around: usize,
    /// The newest choice point when it was opened. An exception that goes back that far abandons it.
    pub choice: Choice,
}

impl Bag {
    #[inline]
    pub fn new(choice: Choice, outer: Option<&Bag>) -> Bag {
        let mut cells = Vec::with_capacity(64);
        cells.push(Cell::NIL);
        Bag { cells, end: 0, around: outer.map_or(0, Bag::total_cells), choice }
    }

    /// Its own cells and those of the bags around it.
    #[inline]
    pub fn total_cells(&self) -> usize {
        self.around + self.cells.len()
    }

    #[inline]
    pub fn add(&mut self, heap: &mut Heap, term: Cell) {
        let start = self.cells.len();
        self.cells[self.end] = Cell::pointer(start * WORD, Tag::List);
        self.cells.extend([term, Cell::NIL]);
        self.end = start + 1;
        heap.store_in_place(&mut self.cells, start, Attributes::Keep);
    }

    /// Its terms as a list with this tail.
    #[inline]
    pub fn into_list(self, heap: &mut Heap, tail: Cell) -> Result<Cell> {
        let base = heap.load_cells(&self.cells)?;
        heap.write(base + self.end * WORD, tail);
        Ok(heap.read(base))
    }
}
