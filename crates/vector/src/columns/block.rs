//! Running instructions on the columns of a part.

use super::schedule::{ALIVE, Action, BLOCK, Carry, Input, Instruction, Slot};
use crate::kernels::{CHUNK, Column, Kernel, Lane, Operand, Width, with_lane};

/// The lanes that instructions work on: a block of candidates, or a whole batch.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub kernel: Kernel,
    pub tables: &'a [Column],
    /// A whole number of chunks.
    pub lanes: usize,
    /// The batch's lane that the first candidate comes from.
    pub first_parent: usize,
    pub parents: &'a [u8],
    pub rows: &'a Column,
}

pub type Masks = [u64; BLOCK / CHUNK];

impl Block<'_> {
    /// Gives false if a lane raises an error.
    pub fn run(&self, instructions: &[Instruction], columns: &mut [Column]) -> bool {
        instructions.iter().all(|instruction| {
            let mut out = std::mem::take(&mut columns[instruction.out]);
            let goes_on =
                with_lane!(instruction.width, T => self.execute::<T>(instruction.action, &mut out, columns));
            columns[instruction.out] = out;
            goes_on
        })
    }

    fn execute<T: Lane>(&self, action: Action, out: &mut Column, columns: &[Column]) -> bool {
        let (kernel, lanes) = (self.kernel, self.lanes);
        let column = |slot: Slot| &columns[slot].lanes::<T>()[..lanes];
        let operand = |input| match input {
            Input::Column(slot) => Operand::Lanes(column(slot)),
            Input::Constant(value) => Operand::Uniform(T::wrap(value)),
        };
        match action {
            Action::Fill(value) => kernel.fill(&mut out.lanes_mut()[..lanes], T::wrap(value)),
            Action::Row => kernel.convert::<T, T>(out.lanes_mut(), &self.rows.lanes()[..lanes]),
            Action::Expand(slot) => {
                let source = &columns[slot].lanes()[self.first_parent..];
                kernel.spread::<T, true, false>(out.lanes_mut(), source, self.parents, &[]);
            }
            Action::Convert(slot, width) => {
                with_lane!(width, S => kernel.convert::<T, S>(out.lanes_mut(), &columns[slot].lanes()[..lanes]));
            }
            Action::Binary(function, a, b) => kernel.binary(out.lanes_mut(), function, column(a), operand(b)),
            Action::Select(flags, a, b) => {
                kernel.select(out.lanes_mut(), columns[flags].lanes(), column(a), column(b))
            }
            Action::LookUp(table, indices, Width::Byte) => {
                let table =
                    self.tables[table].lanes().first_chunk().expect("a table has at least two chunks");
                kernel.look_up_bytes(out.lanes_mut(), table, &columns[indices].lanes()[..lanes]);
            }
            Action::LookUp(table, indices, _) => {
                kernel.look_up::<T>(
                    out.lanes_mut(),
                    self.tables[table].lanes(),
                    &columns[indices].lanes()[..lanes],
                );
            }
            Action::Compare(comparison, a, b) => {
                kernel.fill(&mut out.lanes_mut()[..lanes], 1i8);
                kernel.keep(out.lanes_mut(), comparison, column(a), operand(b));
            }
            Action::Keep(comparison, a, b) => kernel.keep(out.lanes_mut(), comparison, column(a), operand(b)),
            Action::Decline(flags) => {
                let (alive, raising) = (self.masks(out).0, self.masks(&columns[flags]).0);
                return alive.iter().zip(raising).all(|(alive, raising)| alive & raising == 0);
            }
        }
        true
    }

    fn masks(&self, flags: &Column) -> (Masks, usize) {
        let mut masks = Masks::default();
        let count = self.kernel.masks(&mut masks, &flags.lanes()[..self.lanes]);
        (masks, count)
    }

    /// Adds the living candidates to a batch that has `filled` lanes, and counts them.
    pub fn carry(&self, carries: &[Carry], columns: &mut [Column], filled: usize) -> usize {
        let (masks, count) = self.masks(&columns[ALIVE]);
        for carry in carries.iter().take_while(|_| count > 0) {
            let [to, from] =
                columns.get_disjoint_mut([carry.to, carry.from]).expect("batches share no column");
            with_lane!(carry.width, T => {
                let (out, source) = (&mut to.lanes_mut::<T>()[filled..], from.lanes::<T>());
                if carry.is_from_batch {
                    self.kernel.spread::<T, true, true>(out, &source[self.first_parent..], self.parents, &masks);
                } else {
                    self.kernel.spread::<T, false, true>(out, source, self.parents, &masks);
                }
            });
        }
        count
    }
}
