//! Terms as stored cells that are equal exactly if the terms are variants. An ordinary stored copy keeps
//! some of a large term's sharing, so that equal terms may differ in it.

use ronri_term::{Cell, Error, Heap, Result, Tag, WORD};
use rustc_hash::FxHashMap;

/// Up to this many variables are found by a search.
const FEW: usize = 16;
/// An encoding that outgrows this many cells, or the heap, is checked for a cycle.
const UNSUSPECTED: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Encoder {
    /// The last encoding, which starts with one cell for each term.
    pub cells: Vec<Cell>,
    /// The variables that it has met, in order.
    pub variables: Vec<Cell>,
    /// The index of the cell that each of the first variables lives in.
    homes: [usize; FEW],
    later_homes: FxHashMap<Cell, usize>,
}

pub(crate) fn out_of_space() -> Error {
    Error::resource("private_table_space")
}

impl Encoder {
    /// Encodes some terms in at most `limit` bytes.
    #[inline(always)]
    pub fn encode(&mut self, heap: &Heap, terms: &[Cell], limit: usize) -> Result<()> {
        self.cells.clear();
        self.variables.clear();
        let mut is_flat = true;
        for (index, &term) in terms.iter().enumerate() {
            let mut cell = heap.deref(term);
            if cell.tag() == Tag::Ref {
                cell = self.variable(cell, index);
            } else {
                is_flat &= cell.is_immediate();
            }
            self.cells.push(cell);
        }
        if is_flat { Ok(()) } else { self.encode_parts(heap, terms, limit / WORD) }
    }

    fn encode_parts(&mut self, heap: &Heap, terms: &[Cell], limit: usize) -> Result<()> {
        let mut bound = UNSUSPECTED.min((heap.top - heap.base()) / WORD).min(limit);
        let mut index = 0;
        while let Some(&word) = self.cells.get(index) {
            if !word.is_pointer() || index < terms.len() && word.tag() == Tag::Ref {
                index += word.span();
                continue;
            }
            let (cell, end) = (heap.deref(word), self.cells.len());
            self.cells[index] = match cell.tag() {
                Tag::Ref => self.variable(cell, index),
                Tag::Attributed => return Err(Error::type_error("free_of_attvar", cell)),
                Tag::List | Tag::Struct | Tag::Boxed => {
                    if end > bound {
                        self.check_size(heap, terms, limit)?;
                        bound = limit;
                    }
                    match *heap.words_of(cell) {
                        [first, second] => self.cells.extend([first, second]),
                        ref words => self.cells.extend_from_slice(words),
                    }
                    Cell::pointer(end * WORD, cell.tag())
                }
                Tag::Int | Tag::Atom | Tag::Header => cell,
            };
            index += 1;
        }
        Ok(())
    }

    #[cold]
    fn check_size(&mut self, heap: &Heap, terms: &[Cell], limit: usize) -> Result<()> {
        let error = match terms.iter().find(|&&term| !heap.is_acyclic(term)) {
            Some(&cyclic) => Error::type_error("acyclic_term", cyclic),
            None if self.cells.len() > limit => out_of_space(),
            None => return Ok(()),
        };
        self.cells = Vec::new();
        Err(error)
    }

    /// A reference to the cell that a variable lives in, which is the one at `index` if it is new.
    #[inline(always)]
    fn variable(&mut self, variable: Cell, index: usize) -> Cell {
        let count = self.variables.len();
        let home = match self.variables[..count.min(FEW)].iter().position(|&known| known == variable) {
            Some(at) => self.homes[at],
            None if count < FEW => {
                self.homes[count] = index;
                index
            }
            None => self.later_home(variable, index),
        };
        if home == index {
            self.variables.push(variable);
        }
        Cell::pointer(home * WORD, Tag::Ref)
    }

    #[cold]
    fn later_home(&mut self, variable: Cell, index: usize) -> usize {
        if self.variables.len() == FEW {
            self.later_homes = FxHashMap::default();
        }
        *self.later_homes.entry(variable).or_insert(index)
    }
}
