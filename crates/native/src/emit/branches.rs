//! Tag tests, comparisons, and choices among keys by chain, jump table or hash.

use super::{Emitter, Space};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, Block, InstBuilder, JumpTableData, TrapCode, types::I32};
use ronri_clause::Comparison;
use ronri_graph::{BlockId, Dispatch, Reg, Types, Value};
use ronri_term::{Cell, Tag};

const REFERENCE: Types = Types(Types::VAR.0 | Types::LINK.0);

impl Emitter<'_, '_> {
    /// The cell that a variable or a link refers to.
    pub fn referent(&mut self, cell: ir::Value) -> ir::Value {
        if !self.graph.attributed {
            return self.load(Space::Heap, cell, -(Tag::Ref as isize));
        }
        let address = self.builder.ins().band_imm_s(cell, !7);
        self.load(Space::Heap, address, 0)
    }

    /// Whether the low bits of a cell under a mask are a tag.
    fn has_tag(&mut self, cell: ir::Value, mask: i64, tag: u32) -> ir::Value {
        let bits = self.builder.ins().band_imm_s(cell, mask);
        self.builder.ins().icmp_imm_s(IntCC::Equal, bits, i64::from(tag))
    }

    fn is_of(&mut self, cell: ir::Value, types: Types) -> ir::Value {
        if types == REFERENCE {
            return self.has_tag(cell, if self.graph.attributed { 3 } else { 7 }, Tag::Ref as u32);
        }
        if types.0.is_power_of_two() {
            return self.has_tag(cell, 7, types.0.trailing_zeros());
        }
        if types == Types::IMMEDIATE {
            return self.has_tag(cell, 5, 0);
        }
        // The set is repeated in every byte, so that the shift needs no mask of its own.
        let set = self.word(u64::from(types.0) * 0x0101_0101_0101_0101);
        let shifted = self.builder.ins().ushr(set, cell);
        self.builder.ins().band_imm_s(shifted, 1)
    }

    /// Tells apart the kinds of a cell that is a variable or a link.
    fn reference_test(&mut self, cell: ir::Value, arms: &[(Types, BlockId)]) {
        let arm = |kind: Types| arms.iter().find(|arm| arm.0.meets(kind)).map(|arm| self.blocks[arm.1]);
        let (link, unbound, attributed) = (arm(Types::LINK), arm(Types::UNBOUND), arm(Types::ATTRIBUTED));
        let last = unbound.or(attributed).or(link).expect("some arm is for a reference");
        if let Some(link) = link.filter(|_| unbound.or(attributed).is_some()) {
            let referent = self.referent(cell);
            self.divert_if(IntCC::NotEqual, referent, cell, link);
        }
        if let Some(attributed) = attributed.filter(|&block| block != last) {
            let has_attributes = self.has_tag(cell, 7, Tag::Attributed as u32);
            self.divert(has_attributes, attributed);
        }
        self.builder.ins().jump(last, &[]);
    }

    pub fn type_test(&mut self, reg: Reg, arms: &[(Types, BlockId)]) {
        let cell = self.reg(reg);
        // All references are one group, which has no block of its own.
        let mut groups: Vec<(Types, Option<BlockId>)> = Vec::new();
        for &(types, next) in arms {
            groups.extend(types.meets(Types::NONVAR).then_some((types & Types::NONVAR, Some(next))));
            if types.meets(REFERENCE) && !groups.contains(&(REFERENCE, None)) {
                groups.push((REFERENCE, None));
            }
        }
        self.costs.order_arms(&mut groups);
        let Some(((_, last), tested)) = groups.split_last() else {
            self.builder.ins().trap(TrapCode::unwrap_user(1));
            return;
        };
        let mut references = None;
        for &(types, next) in tested {
            let taken = next
                .map_or_else(|| *references.insert(self.builder.create_block()), |next| self.blocks[next]);
            let matches = self.is_of(cell, types);
            self.divert(matches, taken);
        }
        match last {
            Some(next) => _ = self.builder.ins().jump(self.blocks[*next], &[]),
            None => self.reference_test(cell, arms),
        }
        if let Some(block) = references {
            self.enter(block);
            self.reference_test(cell, arms);
        }
    }

    pub fn compare(&mut self, comparison: Comparison, operands: [Value; 2], yes: BlockId, no: BlockId) {
        let condition = match comparison {
            Comparison::Less => IntCC::SignedLessThan,
            Comparison::Equal => IntCC::Equal,
            Comparison::AtMost => IntCC::SignedLessThanOrEqual,
            Comparison::Greater => IntCC::SignedGreaterThan,
            Comparison::NotEqual => IntCC::NotEqual,
            Comparison::AtLeast => IntCC::SignedGreaterThanOrEqual,
        };
        let [a, b] = operands.map(|operand| self.value(operand));
        let holds = self.builder.ins().icmp(condition, a, b);
        self.builder.ins().brif(holds, self.blocks[yes], &[], self.blocks[no], &[]);
    }

    fn chain(&mut self, value: ir::Value, cases: &[(Cell, BlockId)], otherwise: Block) {
        for &(key, next) in cases {
            let key = self.word(key.bits());
            self.divert_if(IntCC::Equal, value, key, self.blocks[next]);
        }
        self.builder.ins().jump(otherwise, &[]);
    }

    fn jump_table(&mut self, index: ir::Value, slots: &[Block], otherwise: Block) {
        let index = self.builder.ins().ireduce(I32, index);
        let mut call = |block| self.builder.func.dfg.block_call(block, &[]);
        let (default, slots): (_, Vec<_>) =
            (call(otherwise), slots.iter().map(|&block| call(block)).collect());
        let table = self.builder.create_jump_table(JumpTableData::new(default, &slots));
        self.builder.ins().br_table(index, table);
    }

    pub fn key(&mut self, reg: Reg, cases: &[(Cell, BlockId)], otherwise: Block) {
        let value = self.reg(reg);
        let dispatch = self.costs.dispatch(&cases.iter().map(|case| case.0).collect::<Vec<_>>());
        match dispatch {
            Dispatch::Chain => self.chain(value, cases, otherwise),
            Dispatch::Table { least, length } => {
                let distance = self.builder.ins().iadd_imm_s(value, least.wrapping_neg() as i64);
                let (index, bound) = (self.builder.ins().ushr_imm_s(distance, 3), self.word(length as u64));
                self.divert_if(IntCC::UnsignedGreaterThanOrEqual, index, bound, otherwise);
                let mut slots = vec![otherwise; length];
                cases.iter().for_each(|&(key, next)| slots[dispatch.slot(key)] = self.blocks[next]);
                self.jump_table(index, &slots, otherwise);
            }
            Dispatch::Hash { multiplier, bits } => {
                let product = self.builder.ins().imul_imm_s(value, multiplier as i64);
                let index = self.builder.ins().ushr_imm_s(product, i64::from(64 - bits));
                let mut buckets = vec![Vec::new(); 1 << bits];
                cases.iter().for_each(|&case| buckets[dispatch.slot(case.0)].push(case));
                let slots: Vec<Block> = buckets
                    .iter()
                    .map(|bucket| if bucket.is_empty() { otherwise } else { self.builder.create_block() })
                    .collect();
                self.jump_table(index, &slots, otherwise);
                for (bucket, &block) in buckets.iter().zip(&slots).filter(|it| !it.0.is_empty()) {
                    self.enter(block);
                    self.chain(value, bucket, otherwise);
                }
            }
        }
    }
}
