//! Tag tests, comparisons, and choices among keys by chain, jump table or hash.

use super::{Emitter, Space};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self, Block, InstBuilder, JumpTableData, types::I32};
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

    /// A word that is zero exactly when a cell is of one of these kinds.
    fn mismatch(&mut self, cell: ir::Value, types: Types) -> ir::Value {
        let (tag, mask) = match types {
            REFERENCE => (Tag::Ref as u32, if self.graph.attributed { 3 } else { 7 }),
            Types::IMMEDIATE => (0, 5),
            _ if types.0.is_power_of_two() => (types.0.trailing_zeros(), 7),
            _ => {
                // The set is repeated in every byte, so that the shift needs no mask of its own.
                let others = self.word(u64::from(!types.0) * 0x0101_0101_0101_0101);
                let shifted = self.builder.ins().ushr(others, cell);
                return self.builder.ins().band_imm_s(shifted, 1);
            }
        };
        let untagged = if tag == 0 { cell } else { self.builder.ins().iadd_imm_s(cell, -i64::from(tag)) };
        self.builder.ins().band_imm_s(untagged, mask)
    }

    /// Tells apart the kinds of a cell that is a variable or a link.
    fn reference_test(&mut self, cell: ir::Value, arms: &[(Types, BlockId)]) {
        let arm = |kind: Types| arms.iter().position(|arm| arm.0.meets(kind));
        let [link, unbound, attributed] = [Types::LINK, Types::UNBOUND, Types::ATTRIBUTED].map(arm);
        let block = |this: &Self, arm: usize| this.blocks[arms[arm].1];
        let last = unbound.or(attributed).or(link).expect("some arm is for a reference");
        if let Some(link) = link.filter(|&link| link != last) {
            let referent = self.referent(cell);
            if link < last {
                self.prefer(IntCC::NotEqual, referent, cell, block(self, link));
            } else {
                self.divert_if(IntCC::NotEqual, referent, cell, block(self, link));
            }
        }
        if let Some(attributed) = attributed.filter(|&arm| arm != last) {
            let (mismatch, zero) = (self.mismatch(cell, Types::ATTRIBUTED), self.word(0));
            self.divert_if(IntCC::Equal, mismatch, zero, block(self, attributed));
        }
        let last = block(self, last);
        self.builder.ins().jump(last, &[]);
    }

    /// The block that a group of kinds goes to. References may need a block of their own for a second test.
    fn group_block(
        &mut self,
        arms: &[(Types, BlockId)],
        next: Option<BlockId>,
        references: &mut Option<Block>,
    ) -> Block {
        let mut of_references = arms.iter().filter(|arm| arm.0.meets(REFERENCE));
        match next.or(of_references.next().filter(|_| of_references.next().is_none()).map(|arm| arm.1)) {
            Some(next) => self.blocks[next],
            None => *references.insert(self.builder.create_block()),
        }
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
        let likeliest = groups.first().copied();
        self.costs.order_arms(&mut groups);
        let mut references = None;
        let blocks: Vec<Block> =
            groups.iter().map(|group| self.group_block(arms, group.1, &mut references)).collect();
        if let [only] = blocks[..] {
            self.builder.ins().jump(only, &[]);
        }
        for (at, &group) in groups.iter().enumerate().take(groups.len() - 1) {
            let is_last_test = at + 2 == groups.len();
            let rest = if is_last_test { blocks[at + 1] } else { self.builder.create_block() };
            let mismatch = self.mismatch(cell, group.0);
            if Some(group) == likeliest {
                self.builder.ins().brif(mismatch, rest, &[], blocks[at], &[]);
            } else {
                let matches = self.builder.ins().icmp_imm_s(IntCC::Equal, mismatch, 0);
                self.builder.ins().brif(matches, blocks[at], &[], rest, &[]);
            }
            if !is_last_test {
                self.enter(rest);
            }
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
        let fails = self.builder.ins().icmp(condition.complement(), a, b);
        self.builder.ins().brif(fails, self.blocks[no], &[], self.blocks[yes], &[]);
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
