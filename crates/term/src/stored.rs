//! Terms outside the heap. A stored term has the heap's layout with offsets for addresses, so loading
//! it is one pass that adds a base.

use crate::atom::Atom;
use crate::cell::{Cell, Tag};
use crate::error::Result;
use crate::heap::{Heap, WORD};
use crate::visited::Visited;
use smallvec::SmallVec;

/// The largest buffer that is kept for the next copy.
const KEPT_CELLS: usize = 4096;

/// What a copy does with attributed variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attributes {
    Keep,
    /// They become plain variables.
    Drop,
}

/// One term that outlives backtracking. Its first cell is the root.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StoredTerm(Box<[Cell]>);

impl StoredTerm {
    pub fn cells(&self) -> &[Cell] {
        &self.0
    }
}

/// Calls `mark` on each atom in a run of cells, stored or on the heap.
pub fn stored_atoms(cells: &[Cell], mut mark: impl FnMut(Atom)) {
    let mut index = 0;
    while let Some(cell) = cells.get(index) {
        if let Some(atom) = cell.mentioned_atom() {
            mark(atom);
        }
        index += cell.span();
    }
}

fn offset(index: usize, tag: Tag) -> Cell {
    Cell::pointer(index * WORD, tag)
}

impl Heap {
    /// Replaces the heap terms in `out[from..]` by stored copies, whose parts are appended. Offsets
    /// count from the start of `out`, and the roots share their variables.
    pub fn store_in_place(&mut self, out: &mut Vec<Cell>, from: usize, attributes: Attributes) {
        let mut visited = Visited::default();
        // A copied variable holds its new offset under the header tag until the copy is done.
        let mut variables = SmallVec::<[Cell; 16]>::new();
        let mut index = from;
        while let Some(&word) = out.get(index) {
            if !word.is_pointer() {
                index += word.span();
                continue;
            }
            let cell = self.deref(word);
            let end = out.len();
            out[index] = match cell.tag() {
                Tag::Int | Tag::Atom => cell,
                Tag::Header => Cell::pointer(cell.address(), Tag::Ref),
                Tag::Attributed if attributes == Attributes::Keep => {
                    // A constraint that several variables share is changed in place, so it must stay one term.
                    visited.remember_all();
                    // The variable itself is filled in last, so that this loop passes over it.
                    out.extend([Cell::NIL, self.read(cell.address() + WORD)]);
                    variables.push(cell);
                    self.write(cell.address(), offset(end, Tag::Header));
                    offset(end, Tag::Ref)
                }
                Tag::Ref | Tag::Attributed => {
                    variables.push(cell);
                    self.write(cell.address(), offset(index, Tag::Header));
                    offset(index, Tag::Ref)
                }
                Tag::List | Tag::Struct | Tag::Boxed => {
                    let words = self.words_of(cell);
                    let copy = offset(end, cell.tag());
                    visited.visit(cell, words.len(), copy).unwrap_or_else(|| {
                        if cell.tag() == Tag::Boxed {
                            out.extend_from_slice(words);
                        } else {
                            // An argument that is itself a copied variable must be reached by reference.
                            let first = usize::from(cell.tag() == Tag::Struct);
                            // Compounds are short, so this is not left to vector code.
                            for (at, &word) in words.iter().enumerate() {
                                let forwarded = at >= first && word.tag() == Tag::Header;
                                let reference = Cell::pointer(cell.address() + at * WORD, Tag::Ref);
                                out.push(if forwarded { reference } else { word });
                            }
                        }
                        copy
                    })
                }
            };
            index += 1;
        }
        for &variable in &variables {
            if variable.tag() == Tag::Attributed && attributes == Attributes::Keep {
                let copy = self.read(variable.address()).address();
                out[copy / WORD] = Cell::pointer(copy, Tag::Attributed);
            }
            self.write(variable.address(), variable);
        }
    }

    /// The cells that a compound or a boxed value takes up.
    #[inline(always)]
    pub fn words_of(&self, cell: Cell) -> &[Cell] {
        match cell.tag() {
            Tag::List => self.slice(cell.address(), 2),
            Tag::Struct => {
                let arity = crate::Functor::from_header(self.read(cell.address())).arity();
                self.slice(cell.address(), arity + 1)
            }
            _ => self.box_words(cell),
        }
    }

    /// Copies a term out of the heap.
    pub fn store(&mut self, term: Cell, attributes: Attributes) -> StoredTerm {
        let mut cells = self.stored_cells(term, attributes);
        // Shrinking a small buffer costs more than copying out of it.
        let stored =
            if cells.capacity() > KEPT_CELLS { std::mem::take(&mut cells).into() } else { cells[..].into() };
        self.spare_cells = cells;
        StoredTerm(stored)
    }

    #[inline(always)]
    fn stored_cells(&mut self, term: Cell, attributes: Attributes) -> Vec<Cell> {
        let mut cells = std::mem::take(&mut self.spare_cells);
        cells.clear();
        cells.push(term);
        self.store_in_place(&mut cells, 0, attributes);
        cells
    }

    /// Copies stored cells to the heap with new variables, and returns the address of the first.
    #[inline]
    pub fn load_cells(&mut self, cells: &[Cell]) -> Result<usize> {
        let base = self.allocate(cells.len())?;
        let target = self.slice_mut(base, cells.len());
        let mut index = 0;
        while let Some(&cell) = cells.get(index) {
            target[index] = Cell::from_bits(cell.bits() + if cell.is_pointer() { base as u64 } else { 0 });
            let span = cell.span();
            if span > 1 {
                // Most boxes are floats, for which a call costs more than the copy.
                target[index + 1] = cells[index + 1];
            }
            if span > 2 {
                target[index + 2..index + span].copy_from_slice(&cells[index + 2..index + span]);
            }
            index += span;
        }
        Ok(base)
    }

    /// A new instance of a stored term.
    #[inline]
    pub fn load(&mut self, term: &StoredTerm) -> Result<Cell> {
        self.load_cells(&term.0).map(|root| self.read(root))
    }

    /// A copy of a term with new variables.
    pub fn copy(&mut self, term: Cell, attributes: Attributes) -> Result<Cell> {
        let term = self.deref(term);
        if !term.is_pointer() {
            return Ok(term);
        }
        let cells = self.stored_cells(term, attributes);
        let root = self.load_cells(&cells);
        if cells.capacity() <= KEPT_CELLS {
            self.spare_cells = cells;
        }
        root.map(|root| self.read(root))
    }
}
