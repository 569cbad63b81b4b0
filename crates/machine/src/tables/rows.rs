//! Rows of stored cells, one after another in one array. The calls of a tabled predicate are such rows,
//! and so are the answers of one call. Rows are only added, so a row's number is a cursor.

use ronri_term::{Cell, WORD};
use smallvec::SmallVec;
use std::ops::Range;

/// Up to this many rows are searched without an index.
const FEW: usize = 8;

#[derive(Default)]
pub(super) struct Rows {
    cells: SmallVec<[Cell; 4]>,
    count: usize,
    /// The length of every row, for as long as they are all alike.
    width: usize,
    /// Where each row starts and the last one ends, once their lengths differ.
    starts: Vec<usize>,
    /// An index with open addressing. A slot holds a row's hash above its number plus one.
    slots: Vec<u64>,
}

/// A hash in the upper half of a word.
#[inline(always)]
fn hash(cells: &[Cell]) -> u64 {
    let mix = |hash: u64, cell: &Cell| {
        let product = u128::from(hash ^ cell.bits()) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    cells.iter().fold(0x243f_6a88_85a3_08d3, mix).wrapping_mul(0xd6e8_feb8_6659_fd93) & !0xffff_ffff
}

/// Where the search for a hash starts. Slots are in order of hash, so growing writes them in order.
#[inline(always)]
fn home(slot: u64, size: usize) -> usize {
    (((slot >> 32) * size as u64) >> 32) as usize
}

impl Rows {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        (self.cells.len() + self.starts.len() + self.slots.len()) * WORD
    }

    /// The cells of all rows.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline(always)]
    fn span(&self, row: usize) -> Range<usize> {
        if self.starts.is_empty() {
            row * self.width..(row + 1) * self.width
        } else {
            self.starts[row]..self.starts[row + 1]
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[Cell] {
        &self.cells[self.span(row)]
    }

    /// A row to overwrite, among rows that `push` has added.
    pub fn row_mut(&mut self, row: usize) -> &mut [Cell] {
        let span = self.span(row);
        &mut self.cells[span]
    }

    /// Adds a row without looking for it, and gives its number.
    #[inline]
    pub fn push(&mut self, cells: &[Cell]) -> usize {
        if self.count == 0 {
            self.width = cells.len();
        } else if self.starts.is_empty() && cells.len() != self.width {
            self.starts = (0..=self.count).map(|row| row * self.width).collect();
        }
        match *cells {
            [only] => self.cells.push(only),
            _ => self.cells.extend_from_slice(cells),
        }
        if !self.starts.is_empty() {
            self.starts.push(self.cells.len());
        }
        self.count += 1;
        self.count - 1
    }

    /// The number of the row with these cells, and whether it has just been added.
    #[inline(always)]
    pub fn intern(&mut self, cells: &[Cell]) -> (usize, bool) {
        if self.count < FEW {
            let found = (0..self.count).find(|&row| self.row(row) == cells);
            return found.map_or_else(|| (self.push(cells), true), |row| (row, false));
        }
        if self.count * 8 >= self.slots.len() * 5 {
            self.grow();
        }
        let (hash, size) = (hash(cells), self.slots.len());
        let mut at = home(hash, size);
        while self.slots[at] != 0 {
            let number = self.slots[at] ^ hash;
            if number >> 32 == 0 && self.row(number as usize - 1) == cells {
                return (number as usize - 1, false);
            }
            at = (at + 1) & (size - 1);
        }
        self.slots[at] = hash | (self.count as u64 + 1);
        (self.push(cells), true)
    }

    #[inline(never)]
    fn grow(&mut self) {
        let size = (2 * self.count).next_power_of_two().max(8 * FEW);
        let mut slots = vec![0; size];
        let place = |slot: u64| {
            let mut at = home(slot, size);
            while slots[at] != 0 {
                at = (at + 1) & (size - 1);
            }
            slots[at] = slot;
        };
        if self.slots.is_empty() {
            (0..self.count).map(|row| hash(self.row(row)) | (row as u64 + 1)).for_each(place);
        } else {
            self.slots.iter().copied().filter(|&slot| slot != 0).for_each(place);
        }
        self.slots = slots;
    }

    /// Frees what only adding needs.
    pub fn seal(&mut self) {
        self.slots = Vec::new();
        self.cells.shrink_to_fit();
        self.starts.shrink_to_fit();
    }
}
