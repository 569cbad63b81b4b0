//! From the graph to Cranelift's form, over the machine's layout. The pinned register holds the machine;
//! the heap top and the frame are passed from one entry to the next.

mod arithmetic;
mod branches;
mod nodes;
mod stores;

use crate::convention::{REGISTER_ARGUMENTS, Symbol, entry_signature};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{
    self, AliasRegionData, Block, ExtFuncData, ExternalName, FuncRef, InstBuilder, MemFlagsData, Signature,
    UserExternalName, types::I64,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, Variable};
use ronri_graph::{Costs, Exit, Graph, Leave, Reg, Value};
use ronri_machine::layout::{self, Choice};
use ronri_term::WORD;

/// The kinds of memory, of which a store to one leaves loads from the others valid.
#[derive(Clone, Copy)]
enum Space {
    Machine,
    Heap,
    Stack,
    Trail,
    Store,
}

struct Emitter<'a, 'b> {
    builder: &'a mut FunctionBuilder<'b>,
    graph: &'a Graph,
    blocks: Vec<Block>,
    variables: Vec<Variable>,
    spaces: [MemFlagsData; 5],
    symbols: Vec<Symbol>,
    c_convention: CallConv,
    costs: Costs,
    stress: bool,
    /// Whether the block being emitted is cold.
    cold: bool,
    /// The pinned register's value, if the current block has read it since its last call.
    pinned: Option<ir::Value>,
    stack_overflow: Option<Block>,
}

/// Declares the function with an index into the caller's list of symbols.
pub(crate) fn import(
    builder: &mut FunctionBuilder,
    index: usize,
    signature: Signature,
    colocated: bool,
) -> FuncRef {
    let name = builder.func.declare_imported_user_function(UserExternalName::new(0, index as u32));
    let signature = builder.import_signature(signature);
    builder.import_function(ExtFuncData {
        name: ExternalName::user(name),
        signature,
        colocated,
        patchable: false,
    })
}

/// Emits a graph, and returns the symbols that it refers to. Under `stress`, a poll lets the next one fail.
pub(crate) fn graph(
    builder: &mut FunctionBuilder,
    graph: &Graph,
    c_convention: CallConv,
    costs: Costs,
    stress: bool,
) -> Vec<Symbol> {
    let start = builder.create_block();
    let blocks = graph.blocks.iter().map(|_| builder.create_block()).collect();
    let variables = (0..graph.registers).map(|_| builder.declare_var(I64)).collect();
    let spaces = std::array::from_fn(|index| {
        let region = AliasRegionData { user_id: index as u32, description: "".into() };
        MemFlagsData::trusted().with_alias_region(Some(builder.func.dfg.alias_regions.insert(region)))
    });
    let symbols = Vec::new();
    let mut emitter = Emitter {
        builder,
        graph,
        blocks,
        variables,
        spaces,
        symbols,
        c_convention,
        costs,
        stress,
        cold: false,
        pinned: None,
        stack_overflow: None,
    };
    emitter.start(start);
    let has_inlined = graph.blocks.iter().any(|block| block.inlined.is_some());
    for (id, block) in graph.blocks.iter().enumerate() {
        if has_inlined {
            emitter.builder.set_srcloc(ir::SourceLoc::new(block.inlined.map_or(0, |id| id as u32 + 1)));
        }
        emitter.cold = block.cold;
        emitter.enter(emitter.blocks[id]);
        block.nodes.iter().for_each(|node| emitter.node(node));
        emitter.exit(&block.exit);
    }
    if let Some(block) = emitter.stack_overflow {
        emitter.cold = true;
        emitter.enter(block);
        emitter.leave(ronri_machine::Exit::StackOverflow.to_word());
    }
    emitter.symbols
}

impl Emitter<'_, '_> {
    fn start(&mut self, block: Block) {
        self.builder.append_block_params_for_function_params(block);
        self.builder.switch_to_block(block);
        for (index, value) in self.builder.block_params(block).to_vec().into_iter().enumerate() {
            self.define(Reg(index), value);
        }
        for index in REGISTER_ARGUMENTS..self.graph.arity {
            let value = self.load_field(layout::register(index));
            self.define(Reg::argument(index), value);
        }
        self.builder.ins().jump(self.blocks[0], &[]);
    }

    fn enter(&mut self, block: Block) {
        self.pinned = None;
        self.builder.switch_to_block(block);
        if self.cold {
            self.builder.set_cold_block(block);
        }
    }

    fn define(&mut self, reg: Reg, value: ir::Value) {
        self.builder.def_var(self.variables[reg.0], value);
    }

    fn reg(&mut self, reg: Reg) -> ir::Value {
        self.builder.use_var(self.variables[reg.0])
    }

    fn word(&mut self, word: u64) -> ir::Value {
        self.builder.ins().iconst(I64, word as i64)
    }

    fn plus(&mut self, value: ir::Value, bytes: usize) -> ir::Value {
        self.builder.ins().iadd_imm_s(value, bytes as i64)
    }

    fn value(&mut self, value: Value) -> ir::Value {
        match value {
            Value::Reg(reg) => self.reg(reg),
            Value::Constant(cell) => self.word(cell.bits()),
            Value::Word(word) => self.word(word),
            Value::Heap(offset, tag) => {
                let top = self.reg(Reg::HEAP);
                self.plus(top, offset * WORD + tag as usize)
            }
        }
    }

    fn load(&mut self, space: Space, base: ir::Value, offset: isize) -> ir::Value {
        self.builder.ins().load(I64, self.spaces[space as usize], base, offset as i32)
    }

    fn store(&mut self, space: Space, base: ir::Value, offset: isize, value: ir::Value) {
        self.builder.ins().store(self.spaces[space as usize], value, base, offset as i32);
    }

    /// Loads a word at a distance below a frame or choice point.
    fn load_below(&mut self, base: ir::Value, distance: usize) -> ir::Value {
        self.load(Space::Stack, base, -(distance as isize))
    }

    fn store_below(&mut self, base: ir::Value, distance: usize, value: ir::Value) {
        self.store(Space::Stack, base, -(distance as isize), value);
    }

    fn machine(&mut self) -> ir::Value {
        *self.pinned.get_or_insert_with(|| self.builder.ins().get_pinned_reg(I64))
    }

    fn load_field(&mut self, offset: usize) -> ir::Value {
        let machine = self.machine();
        self.load(Space::Machine, machine, offset as isize)
    }

    fn store_field(&mut self, offset: usize, value: ir::Value) {
        let machine = self.machine();
        self.store(Space::Machine, machine, offset as isize, value);
    }

    /// Branches to a block if a condition holds, and goes on in a new one otherwise.
    fn divert(&mut self, condition: ir::Value, taken: Block) {
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, taken, &[], next, &[]);
        self.enter(next);
    }

    /// Like `divert`, for a block that is likelier than going on. Cranelift lays out the second block of a
    /// branch first.
    fn prefer(&mut self, condition: IntCC, a: ir::Value, b: ir::Value, likely: Block) {
        let (next, otherwise) =
            (self.builder.create_block(), self.builder.ins().icmp(condition.complement(), a, b));
        self.builder.ins().brif(otherwise, next, &[], likely, &[]);
        self.enter(next);
    }

    fn divert_if(&mut self, condition: IntCC, a: ir::Value, b: ir::Value, taken: Block) {
        let condition = self.builder.ins().icmp(condition, a, b);
        self.divert(condition, taken);
    }

    fn symbol(&mut self, symbol: Symbol, signature: Signature) -> FuncRef {
        self.symbols.push(symbol);
        import(self.builder, self.symbols.len() - 1, signature, true)
    }

    /// Stores the heap top and the frame, for the machine to see.
    fn store_passed(&mut self) {
        for (reg, offset) in [(Reg::HEAP, layout::HEAP_TOP), (Reg::FRAME, layout::FRAME)] {
            let value = self.reg(reg);
            self.store_field(offset, value);
        }
    }

    fn leave(&mut self, word: usize) {
        self.store_passed();
        let word = self.word(word as u64);
        self.builder.ins().return_(&[word]);
    }

    /// Jumps to whatever code an entry has now.
    fn jump_through(&mut self, entry: ir::Value, arguments: &[ir::Value]) {
        let code = self.builder.ins().load(I64, MemFlagsData::trusted(), entry, layout::ENTRY_ADDRESS as i32);
        let mut passed = vec![self.reg(Reg::HEAP), self.reg(Reg::FRAME)];
        passed.extend(arguments);
        let signature = self.builder.import_signature(entry_signature(passed.len() - 2));
        self.builder.ins().return_call_indirect(signature, code, &passed);
    }

    fn call(&mut self, target: ronri_graph::Target, arguments: &[Value]) {
        let mut passed = vec![self.reg(Reg::HEAP), self.reg(Reg::FRAME)];
        for (index, &argument) in arguments.iter().enumerate() {
            let value = self.value(argument);
            if index < REGISTER_ARGUMENTS {
                passed.push(value)
            } else {
                self.store_field(layout::register(index), value)
            }
        }
        let callee = self.symbol(Symbol::Entry(target), entry_signature(arguments.len()));
        self.builder.ins().return_call(callee, &passed);
    }

    fn poll(&mut self, next: Block, attention: Block) {
        let (top, limit) = (self.reg(Reg::HEAP), self.load_field(layout::HEAP_LIMIT));
        let is_past = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, top, limit);
        if self.stress {
            let zero = self.word(0);
            self.store_field(layout::HEAP_LIMIT, zero);
        }
        self.builder.ins().brif(is_past, attention, &[], next, &[]);
    }

    fn exit(&mut self, exit: &Exit) {
        match *exit {
            Exit::Jump(next) => _ = self.builder.ins().jump(self.blocks[next], &[]),
            Exit::Type(reg, ref arms) => self.type_test(reg, arms),
            Exit::Key { value, ref cases, otherwise } => self.key(value, cases, self.blocks[otherwise]),
            Exit::Compare { comparison, operands, yes, no } => self.compare(comparison, operands, yes, no),
            Exit::Arithmetic { operator, to, operands, next, overflow } => {
                let result = self.arithmetic(operator, operands, self.blocks[overflow]);
                self.define(to, result);
                self.builder.ins().jump(self.blocks[next], &[]);
            }
            Exit::Poll { next, attention } => self.poll(self.blocks[next], self.blocks[attention]),
            Exit::Call(target, ref arguments) => self.call(target, arguments),
            Exit::CallResolved(entry) => {
                let arguments: [_; REGISTER_ARGUMENTS] =
                    std::array::from_fn(|index| self.load_field(layout::register(index)));
                let entry = self.reg(entry);
                self.jump_through(entry, &arguments);
            }
            Exit::Proceed(output) => {
                let continuation = self.load_field(layout::CONTINUATION);
                let output = output.map(|output| self.value(output));
                self.jump_through(continuation, output.as_slice());
            }
            Exit::Backtrack => {
                let choice = self.load_field(layout::CHOICE);
                let alternative = self.load_below(choice, Choice::ALTERNATIVE);
                self.jump_through(alternative, &[]);
            }
            Exit::Leave(leave) => self.leave(match leave {
                Leave::Proceed => ronri_machine::Exit::Proceed.to_word(),
                Leave::Raised => ronri_machine::Exit::Raised.to_word(),
                Leave::Enter(target) => target.0,
                Leave::Interpret(target) => target.0 | ronri_machine::Exit::INTERPRET,
            }),
        }
    }
}
