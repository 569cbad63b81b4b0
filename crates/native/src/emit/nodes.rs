//! The nodes: reads and writes of the heap, the trail, frames, choice points and calls of the runtime.

use super::{Emitter, Space};
use crate::convention::{Symbol, signature};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder};
use cranelift_codegen::isa::CallConv;
use ronri_graph::{Field, Node, Reg, Runtime, Target, Value};
use ronri_machine::layout::{self, Choice, Frame};
use ronri_machine::runtime;
use ronri_term::{Tag, WORD};

const _: () = assert!(Runtime::RAISED == runtime::RAISED);

/// A runtime function, and whether it reads or moves the top of the heap.
fn runtime_function(function: Runtime, attributed: bool) -> (runtime::Function, bool) {
    match function {
        Runtime::Unify => (runtime::unify, attributed),
        Runtime::UnifyTrailing => (runtime::unify_trailing, attributed),
        Runtime::Identical => (runtime::identical, false),
        Runtime::Order => (runtime::order, false),
        Runtime::HasType => (runtime::has_type, false),
        Runtime::Load => (runtime::load, true),
        Runtime::Qualify => (runtime::qualify, true),
        Runtime::Evaluate => (runtime::evaluate, true),
        Runtime::Compare => (runtime::compare, true),
        Runtime::CompareEarly => (runtime::compare_early, true),
        Runtime::FloatOfFloats => (runtime::apply::<true, true>, false),
        Runtime::FloatOfIntegers => (runtime::apply::<false, true>, false),
        Runtime::IntegerOfFloats => (runtime::apply::<true, false>, false),
        Runtime::IntegerOfIntegers => (runtime::apply::<false, false>, false),
        Runtime::Resolve => (runtime::resolve, false),
        Runtime::Builtin => (runtime::builtin, true),
        Runtime::CallFacts => (runtime::call_facts, true),
        Runtime::NextFact => (runtime::next_fact, true),
        Runtime::Assert => (runtime::assert, true),
        Runtime::Attempt => (runtime::attempt, true),
        Runtime::Retract => (runtime::retract, true),
        Runtime::Clear => (runtime::clear, true),
    }
}

impl Emitter<'_, '_> {
    /// The space, base and offset of a field.
    fn place(&mut self, field: Field) -> (Space, ir::Value, isize) {
        let below_choice = |this: &mut Self, distance: usize| {
            (Space::Stack, this.load_field(layout::CHOICE), -(distance as isize))
        };
        let offset = match field {
            Field::PreviousChoice => return below_choice(self, Choice::PREVIOUS),
            Field::Alternative => return below_choice(self, Choice::ALTERNATIVE),
            Field::Saved(index) => return below_choice(self, Choice::saved_offset(index)),
            Field::Slot(slot) => {
                return (Space::Stack, self.reg(Reg::FRAME), -(Frame::slot_offset(slot) as isize));
            }
            Field::Woken => return (Space::Heap, self.load_field(layout::WOKEN), 0),
            Field::Choice => layout::CHOICE,
            Field::Barrier => layout::BARRIER,
            Field::Cleanup => layout::CLEANUP,
            Field::TrailTop => layout::TRAIL_TOP,
            Field::Continuation => layout::CONTINUATION,
            Field::Context => layout::CONTEXT,
            Field::Register(index) => layout::register(index),
            Field::Operand(index) => layout::operand(index),
        };
        (Space::Machine, self.machine(), offset as isize)
    }

    fn bind(&mut self, variable: Reg, value: Value) {
        let (variable, value) = (self.reg(variable), self.value(value));
        self.store(Space::Heap, variable, -(Tag::Ref as isize), value);
    }

    fn record(&mut self, target: ir::Value, old: ir::Value) {
        let top = self.load_field(layout::TRAIL_TOP);
        self.store(Space::Trail, top, layout::TRAIL_TARGET as isize, target);
        self.store(Space::Trail, top, layout::TRAIL_OLD as isize, old);
        let top = self.plus(top, layout::TRAIL_ENTRY_SIZE);
        self.store_field(layout::TRAIL_TOP, top);
    }

    /// Emits code that runs only if a reference is to a cell older than the newest choice point.
    fn if_old(&mut self, reference: ir::Value, then: impl FnOnce(&mut Self)) {
        let (boundary, done) = (self.load_field(layout::HEAP_BOUNDARY), self.builder.create_block());
        self.divert_if(IntCC::UnsignedGreaterThan, reference, boundary, done);
        then(self);
        self.builder.ins().jump(done, &[]);
        self.enter(done);
    }

    fn trail(&mut self, variable: Reg) {
        let variable = self.reg(variable);
        self.if_old(variable, |this| this.record(variable, variable));
    }

    /// The cell that a trailed assignment takes makes a loop of them reach the heap's limit, where the
    /// collector tidies the trail.
    fn assign(&mut self, base: Reg, word: Reg, value: Reg, trailed: bool) {
        let (base, bytes, value) = (self.reg(base), self.reg(word), self.reg(value));
        let element = self.builder.ins().iadd(base, bytes);
        let target = self.builder.ins().iadd_imm_s(element, Tag::Ref as i64 - Tag::Struct as i64);
        if trailed {
            self.if_old(target, |this| {
                let old = this.load(Space::Heap, target, -(Tag::Ref as isize));
                this.record(target, old);
                this.node(&Node::Write(0, Value::Word(0)));
                this.node(&Node::Advance(1));
            });
        }
        self.store(Space::Heap, target, -(Tag::Ref as isize), value);
    }

    fn undo(&mut self, mark: ir::Value) {
        let (top, again, done) =
            (self.load_field(layout::TRAIL_TOP), self.builder.create_block(), self.builder.create_block());
        self.divert_if(IntCC::Equal, top, mark, done);
        self.store_field(layout::TRAIL_TOP, mark);
        self.builder.ins().jump(again, &[top.into()]);
        let top = self.builder.append_block_param(again, ir::types::I64);
        self.enter(again);
        let entry = self.plus(top, layout::TRAIL_ENTRY_SIZE.wrapping_neg());
        let [target, old] = [layout::TRAIL_TARGET, layout::TRAIL_OLD]
            .map(|part| self.load(Space::Trail, entry, part as isize));
        self.store(Space::Heap, target, -(Tag::Ref as isize), old);
        let more = self.builder.ins().icmp(IntCC::NotEqual, entry, mark);
        self.builder.ins().brif(more, again, &[entry.into()], done, &[]);
        self.enter(done);
    }

    /// The address above this many new bytes of the stack, and the newest choice point.
    fn claim_stack(&mut self, bytes: usize) -> (ir::Value, ir::Value) {
        let (frame, choice) = (self.reg(Reg::FRAME), self.load_field(layout::CHOICE));
        let base = self.builder.ins().umax(frame, choice);
        let (top, limit) = (self.plus(base, bytes), self.load_field(layout::STACK_LIMIT));
        let overflow = *self.stack_overflow.get_or_insert_with(|| self.builder.create_block());
        self.divert_if(IntCC::UnsignedGreaterThan, top, limit, overflow);
        (top, choice)
    }

    fn allocate(&mut self, slots: usize) {
        let ((frame, _), caller, continuation) = (
            self.claim_stack(Frame::size(slots)),
            self.reg(Reg::FRAME),
            self.load_field(layout::CONTINUATION),
        );
        self.store_below(frame, Frame::CONTINUATION, continuation);
        self.store_below(frame, Frame::CALLER, caller);
        self.define(Reg::FRAME, frame);
    }

    /// Loads the frame and the continuation from where a frame or choice point has saved them.
    fn reload(&mut self, base: ir::Value, frame: usize, continuation: usize) {
        let (frame, continuation) = (self.load_below(base, frame), self.load_below(base, continuation));
        self.store_field(layout::CONTINUATION, continuation);
        self.define(Reg::FRAME, frame);
    }

    fn push_choice(&mut self, alternative: Target, heap: Reg, trail: Reg, saved: &[Value]) {
        let (choice, previous) = self.claim_stack(Choice::size(saved.len()));
        self.store_below(choice, Choice::PREVIOUS, previous);
        let continuation = self.load_field(layout::CONTINUATION);
        self.store_below(choice, Choice::CONTINUATION, continuation);
        let fixed = [
            (Choice::ALTERNATIVE, Value::Word(alternative.0 as u64)),
            (Choice::HEAP_TOP, heap.into()),
            (Choice::TRAIL_TOP, trail.into()),
            (Choice::FRAME, Reg::FRAME.into()),
        ];
        let saved = saved.iter().enumerate().map(|(index, &value)| (Choice::saved_offset(index), value));
        for (distance, value) in fixed.into_iter().chain(saved) {
            let value = self.value(value);
            self.store_below(choice, distance, value);
        }
        let heap = self.reg(heap);
        self.store_field(layout::CHOICE, choice);
        self.store_field(layout::HEAP_BOUNDARY, heap);
    }

    fn restore(&mut self) {
        let choice = self.load_field(layout::CHOICE);
        let mark = self.load_below(choice, Choice::TRAIL_TOP);
        self.undo(mark);
        let heap = self.load_below(choice, Choice::HEAP_TOP);
        self.define(Reg::HEAP, heap);
        self.reload(choice, Choice::FRAME, Choice::CONTINUATION);
    }

    fn runtime(&mut self, function: Runtime, arguments: [Value; 2]) -> ir::Value {
        let (function, uses_heap) = runtime_function(function, self.graph.attributed);
        if uses_heap {
            // An error records the callers, so the frame goes along.
            self.store_passed();
        }
        let (function, [a, b]) =
            (self.word(function as usize as u64), arguments.map(|argument| self.value(argument)));
        let result = if self.cold {
            let stub = self.symbol(Symbol::Preserving, signature(CallConv::PreserveAll, 3, 0));
            self.builder.ins().call(stub, &[function, a, b]);
            self.pinned = None;
            self.load_field(layout::RESULT)
        } else {
            let (signature, machine) =
                (self.builder.import_signature(signature(self.c_convention, 3, 1)), self.machine());
            let call = self.builder.ins().call_indirect(signature, function, &[machine, a, b]);
            self.pinned = None;
            self.builder.inst_results(call)[0]
        };
        if uses_heap {
            let top = self.load_field(layout::HEAP_TOP);
            self.define(Reg::HEAP, top);
        }
        result
    }

    /// The value that a node assigns to its register.
    fn result(&mut self, node: &Node) -> ir::Value {
        match *node {
            Node::Move(_, value) => self.value(value),
            Node::Follow(reg) => {
                let link = self.reg(reg);
                self.referent(link)
            }
            Node::Read { base, tag, word, .. } => {
                let base = self.reg(base);
                self.load(Space::Heap, base, (word * WORD) as isize - tag as isize)
            }
            Node::ReadIndexed { base, word, .. } => {
                let (base, bytes) = (self.reg(base), self.reg(word));
                let address = self.builder.ins().iadd(base, bytes);
                self.load(Space::Heap, address, -(Tag::Struct as isize))
            }
            Node::Name { header, .. } => {
                let header = self.reg(header);
                let index = self.builder.ins().ushr_imm_s(header, layout::HEADER_NAME_SHIFT);
                let cell = self.builder.ins().ishl_imm_s(index, 3);
                self.plus(cell, Tag::Atom as usize)
            }
            Node::Arity { header, .. } => {
                let header = self.reg(header);
                let shifted = self.builder.ins().ushr_imm_s(header, layout::HEADER_ARITY_SHIFT - 3);
                self.builder.ins().band_imm_s(shifted, (ronri_term::Functor::MAX_ARITY << 3) as i64)
            }
            Node::IntegerToFloat(_, cell) => self.integer_to_float(cell),
            Node::Float { operator, operands, .. } => self.float_operation(operator, operands),
            Node::CompareFloats { comparison, operands, .. } => self.compare_floats(comparison, operands),
            Node::Word { operator, operands, .. } => self.word_operation(operator, operands),
            Node::Load { base, part, .. } => self.load_part(base, part),
            Node::Refresh { base, part, .. } => self.load_part(Value::Word(base), part),
            Node::Variable(_, offset) => {
                let variable = self.value(Value::Heap(offset, Tag::Ref));
                self.node(&Node::Write(offset, Value::Heap(offset, Tag::Ref)));
                variable
            }
            Node::Get(_, field) => {
                let (space, base, offset) = self.place(field);
                self.load(space, base, offset)
            }
            Node::Runtime { function, arguments, .. } => self.runtime(function, arguments),
            _ => unreachable!("the node has an output"),
        }
    }

    pub fn node(&mut self, node: &Node) {
        match *node {
            Node::Write(offset, value) => {
                let (top, value) = (self.reg(Reg::HEAP), self.value(value));
                self.store(Space::Heap, top, (offset * WORD) as isize, value);
            }
            Node::Advance(cells) => self.node(&Node::Move(Reg::HEAP, Value::Heap(cells, Tag::Int))),
            Node::Bind(variable, value) => self.bind(variable, value),
            Node::Assign { base, word, value, trailed } => self.assign(base, word, value, trailed),
            Node::Unbind(variable) => self.bind(variable, variable.into()),
            Node::Trail(variable) => self.trail(variable),
            Node::TrailAlways(variable) => {
                let variable = self.reg(variable);
                self.record(variable, variable);
            }
            Node::Undo(mark) => {
                let mark = self.reg(mark);
                self.undo(mark);
            }
            Node::Set(field, value) => {
                let ((space, base, offset), value) = (self.place(field), self.value(value));
                if field == Field::Context {
                    self.builder.ins().istore32(self.spaces[space as usize], value, base, offset as i32);
                } else {
                    self.store(space, base, offset, value);
                }
            }
            Node::Store { base, part, value } => self.store_part(base, part, value),
            Node::Allocate(slots) => self.allocate(slots),
            Node::Deallocate => {
                let frame = self.reg(Reg::FRAME);
                self.reload(frame, Frame::CALLER, Frame::CONTINUATION);
            }
            Node::PushChoice { alternative, heap, trail, ref saved } => {
                self.push_choice(alternative, heap, trail, saved)
            }
            Node::Restore => self.restore(),
            Node::Cut(choice) => {
                let choice = self.reg(choice);
                let boundary = self.load_below(choice, Choice::HEAP_TOP);
                self.store_field(layout::CHOICE, choice);
                self.store_field(layout::HEAP_BOUNDARY, boundary);
            }
            _ => {
                if let Some(to) = node.output() {
                    let value = self.result(node);
                    self.define(to, value);
                }
            }
        }
    }
}
