//! Rows of stored cells, one after another in one array. The calls of a tabled predicate are such rows,
//! and so are the answers of one call. Rows are only added, so a row's number is a cursor.

use ronri_term::{Cell, WORD};
use smallvec::SmallVec;
use std::ops::Range;

/// Up to this many rows are searched without an index.
const FEW: usize = 8;

#[derive(Default)]
pub(crate) struct Rows {
    cells: SmallVec<[Cell; 4]>,
    count: usize,
    /// The length of every row, for as long as they are all alike.
    width: usize,
    /// Where each row starts and the last one ends, once their lengths differ.
    starts: Vec<usize>,
    /// An index with open addressing. A slot holds a row's hash above its number plus one.
    slots: Vec<u64>,
}

/// A hash in the upper half of a word. Without the last mixing, integers at certain regular distances
/// would share a few slots.
#[inline(always)]
fn hash(cells: &[Cell]) -> u64 {
    let mut hash = 0u64;
    for cell in cells {
        hash = hash
            .rotate_left(26)
            .wrapping_add(cell.bits().rotate_right(3))
            .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    (hash ^ hash >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) & !0xffff_ffff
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
    #[inline(always)]
    pub fn push(&mut self, cells: &[Cell]) -> usize {
        if self.count == 0 {
            self.width = cells.len();
        } else if cells.len() != self.width || !self.starts.is_empty() {
            self.note_end(cells.len());
        }
        match *cells {
            [] => {}
            [only] => self.cells.push(only),
            [first, second] => {
                self.cells.push(first);
                self.cells.push(second);
            }
            _ => self.cells.extend_from_slice(cells),
        }
        self.count += 1;
        self.count - 1
    }

    /// Notes where a next row of this length ends.
    #[inline(never)]
    fn note_end(&mut self, length: usize) {
        if self.starts.is_empty() {
            self.starts = (0..=self.count).map(|row| row * self.width).collect();
        }
        self.starts.push(self.cells.len() + length);
    }

    /// The number of the row with these cells, and whether it has just been added.
    #[inline(always)]
    pub fn intern(&mut self, cells: &[Cell]) -> (usize, bool) {
        let size = self.slots.len();
        if size == 0 {
            for row in 0..self.count {
                if self.row(row) == cells {
                    return (row, false);
                }
            }
        } else {
            let hash = hash(cells);
            let mut at = home(hash, size);
            while self.slots[at] != 0 {
                let number = self.slots[at] ^ hash;
                if number >> 32 == 0 && self.row(number as usize - 1) == cells {
                    return (number as usize - 1, false);
                }
                at = (at + 1) & (size - 1);
            }
            self.slots[at] = hash | (self.count as u64 + 1);
        }
        let row = self.push(cells);
        if row >= FEW.max(size / 8 * 5) {
            self.grow();
        }
        (row, true)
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
