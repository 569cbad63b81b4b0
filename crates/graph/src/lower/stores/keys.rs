//! Finding the slot or the bit of a declared key.

use super::{NULL, STEP, Special, Table};
use crate::graph::{BlockId, Exit, Node, Part, Reg, Value, WordOperator};
use crate::lower::builder::Lowerer;
use ronri_clause::Comparison;
use ronri_clause::declaration::{KeyRange, Shape};

const THREE: Value = Value::Word(3);

/// The word of an array or a hash table that a key leads to.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub address: Reg,
    pub clause: Reg,
}

/// The word of a bitmap that has a key's bit.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub address: Reg,
    pub word: Reg,
    pub mask: Reg,
    /// How far the key is into the range.
    pub index: Reg,
}

impl Lowerer<'_> {
    /// Goes on while native code may use the special store.
    pub(super) fn pass_gate(&mut self, table: &Table, closed: BlockId) {
        let gate = self.kept(table.store, Part::Gate);
        self.ensure(gate, Comparison::NotEqual, NULL, closed);
    }

    /// How far a key is into its range. A closed gate makes the range empty.
    fn index_in(&mut self, table: &Table, range: KeyRange, key: Value, outside: BlockId) -> Reg {
        let distance = self.word(WordOperator::Subtract, key, Value::Constant(range.low));
        let index = self.word(WordOperator::RotateRight, distance, THREE);
        let length = self.kept(table.store, Part::Gate);
        let is_inside = self.word(WordOperator::Below, index, length);
        self.ensure(is_inside, Comparison::NotEqual, NULL, outside);
        index
    }

    /// The address of a word in an array.
    pub(super) fn word_at(&mut self, array: Reg, index: Reg) -> Reg {
        let offset = self.word(WordOperator::ShiftLeft, index, THREE);
        self.word(WordOperator::Add, array, offset)
    }

    /// The bit of a key, and a word that is zero if it is clear.
    pub(super) fn find_bit(
        &mut self,
        (table, special): (&Table, &Special),
        range: KeyRange,
        key: Value,
        general: BlockId,
    ) -> (Bit, Reg) {
        let index = self.index_in(table, range, key, general);
        let bits = self.kept(special.directory, Part::Bits);
        let number = self.word(WordOperator::ShiftRight, index, Value::Word(6));
        let address = self.word_at(bits, number);
        let (word, mask) =
            (self.load(address, Part::Word(0)), self.word(WordOperator::ShiftLeft, Value::Word(1), index));
        (Bit { address, word, mask, index }, self.word(WordOperator::And, word, mask))
    }

    /// Goes on with the slot of a key if it has a clause, live or not. An empty one leads to the first
    /// block of `empty` in the array and to the second in the hash table, with its address set.
    pub(super) fn find_slot(
        &mut self,
        (table, special): (&Table, &Special),
        keys: &[Value],
        empty: [BlockId; 2],
        general: BlockId,
    ) -> Slot {
        let Shape::Keyed { key, range, hashed, .. } = &special.plan.shape else {
            unreachable!("it has a key")
        };
        let (slot, found) = (Slot { address: self.reg(), clause: self.reg() }, self.block());
        let outside = if *hashed { self.block() } else { general };
        if let Some(range) = *range {
            let index = self.index_in(table, range, keys[0], outside);
            let slots = self.kept(special.directory, Part::Slots);
            let address = self.word_at(slots, index);
            self.read_slot(slot, address, empty[0]);
            self.jump(found);
        } else {
            self.jump(outside);
        }
        if *hashed {
            self.current = outside;
            self.pass_gate(table, general);
            self.probe(special.directory, key.iter().copied().zip(keys.iter().copied()), slot, empty[1]);
            self.jump(found);
        }
        self.current = found;
        slot
    }

    fn read_slot(&mut self, slot: Slot, address: Reg, empty: BlockId) {
        self.emit(Node::Move(slot.address, address.into()));
        self.emit(Node::Load { to: slot.clause, base: address.into(), part: Part::Word(0) });
        self.ensure(slot.clause, Comparison::NotEqual, NULL, empty);
    }

    fn probe(
        &mut self,
        directory: u64,
        keys: impl Iterator<Item = (usize, Value)> + Clone,
        slot: Slot,
        empty: BlockId,
    ) {
        let (directory, mut hash) = (Value::Word(directory), NULL);
        for (_, key) in keys.clone() {
            let sum = self.word(WordOperator::Add, hash, key);
            hash = self.word(WordOperator::Multiply, sum, Value::Word(Part::HASH_MULTIPLIER)).into();
        }
        let (shift, words) = (self.load(directory, Part::Shift), self.load(directory, Part::Table));
        let home = self.word(WordOperator::ShiftRight, hash, shift);
        let offset = self.word(WordOperator::ShiftLeft, home, THREE);
        self.step(Exit::Jump);
        let (again, other) = (self.current, self.block());
        let address = self.word(WordOperator::Add, words, offset);
        self.read_slot(slot, address, empty);
        for (position, key) in keys {
            let cell = self.load(slot.clause, Part::Argument(position));
            self.ensure(cell, Comparison::Equal, key, other);
        }
        self.within(other, |this| {
            let (next, mask) = (this.word(WordOperator::Add, offset, STEP), this.load(directory, Part::Mask));
            this.emit(Node::Word {
                operator: WordOperator::And,
                to: offset,
                operands: [next.into(), mask.into()],
            });
            this.jump(again);
        });
    }
}
