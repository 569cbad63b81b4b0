//! The words of clause stores, and arithmetic on addresses and hashes.

use super::{Emitter, Space};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types::I64};
use ronri_graph::{Part, Value, WordOperator};
use ronri_machine::layout;
use ronri_term::WORD;

const _: () = assert!(
    Part::FLAT == layout::FLAT
        && Part::VACANT == layout::VACANT.bits()
        && Part::HASH_MULTIPLIER == layout::HASH_MULTIPLIER
);

fn offset(part: Part) -> isize {
    (match part {
        Part::Start => layout::STORE_START,
        Part::End => layout::STORE_END,
        Part::Front => layout::STORE_FRONT,
        Part::Base => layout::STORE_BASE,
        Part::Limit => layout::STORE_LIMIT,
        Part::Count => layout::STORE_COUNT,
        Part::Generation => layout::STORE_GENERATION,
        Part::OldestCursor => layout::STORE_OLDEST_CURSOR,
        Part::Gate => layout::STORE_GATE,
        Part::ErasedTop => layout::STORE_ERASED_TOP,
        Part::ErasedBound => layout::STORE_ERASED_BOUND,
        Part::SpareTop => layout::STORE_SPARE_TOP,
        Part::SpareBound => layout::STORE_SPARE_BOUND,
        Part::ClearBound => layout::STORE_CLEAR_BOUND,
        Part::Slots => layout::DIRECTORY_SLOTS,
        Part::Bits => layout::DIRECTORY_BITS,
        Part::Table => layout::DIRECTORY_TABLE,
        Part::Shift => layout::DIRECTORY_SHIFT,
        Part::Mask => layout::DIRECTORY_MASK,
        Part::Room => layout::DIRECTORY_ROOM,
        Part::Stamp => layout::CLAUSE_STAMP,
        Part::Argument(position) => layout::CLAUSE_CELLS + position * WORD,
        Part::Word(index) => index * WORD,
    }) as isize
}

impl Emitter<'_, '_> {
    pub fn load_part(&mut self, base: Value, part: Part) -> ir::Value {
        let base = self.value(base);
        self.load(Space::Store, base, offset(part))
    }

    pub fn store_part(&mut self, base: Value, part: Part, value: Value) {
        let (base, value) = (self.value(base), self.value(value));
        self.store(Space::Store, base, offset(part), value);
    }

    pub fn word_operation(&mut self, operator: WordOperator, operands: [Value; 2]) -> ir::Value {
        let [a, b] = operands.map(|operand| self.value(operand));
        let next = self.builder.ins();
        match operator {
            WordOperator::Add => next.iadd(a, b),
            WordOperator::Subtract => next.isub(a, b),
            WordOperator::Multiply => next.imul(a, b),
            WordOperator::And => next.band(a, b),
            WordOperator::Xor => next.bxor(a, b),
            WordOperator::ShiftLeft => next.ishl(a, b),
            WordOperator::ShiftRight => next.ushr(a, b),
            WordOperator::RotateRight => next.rotr(a, b),
            WordOperator::Below => {
                let is_below = next.icmp(IntCC::UnsignedLessThan, a, b);
                self.builder.ins().uextend(I64, is_below)
            }
        }
    }
}
