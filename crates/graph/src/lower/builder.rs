//! Building blocks, and the small sequences that all of lowering uses.

use super::rounds::LaterRounds;
use super::shallow::Shallow;
use super::{Links, Options};
use crate::graph::{Block, BlockId, Exit, Field, Graph, Leave, Node, Part, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::Comparison;
use rustc_hash::FxHashMap;

pub(super) struct Lowerer<'a> {
    pub links: &'a mut dyn Links,
    pub options: Options,
    pub graph: Graph,
    /// The block that nodes are added to.
    pub current: BlockId,
    /// Set while bindings may have to be undone without a choice point.
    pub shallow: Option<Shallow>,
    /// Whether a chain of returns can come through this unit without passing a safe point.
    pub unpolled_returns: bool,
    pub allocates: bool,
    /// How often each clause of the unit's predicate has been lowered.
    pub copies: FxHashMap<usize, usize>,
    /// For each loop, the copy for its later rounds if it has one.
    pub later_rounds: Vec<Option<LaterRounds>>,
    /// The register that each word of a store is kept in, and whether the graph changes any store.
    pub kept_words: FxHashMap<(u64, Part), Reg>,
    pub changes_stores: bool,
    /// How many nodes with an effect have been added.
    pub effects: usize,
    /// Set when a predicate that is being inlined turns out to need a choice point or a call.
    pub inlining_failed: bool,
    /// The blocks that backtrack and that leave with an error.
    pub backtrack: BlockId,
    pub raised: BlockId,
}

impl<'a> Lowerer<'a> {
    pub fn new(links: &'a mut dyn Links, options: Options, arity: usize) -> Lowerer<'a> {
        let block = Block::new;
        let blocks = vec![
            block(Exit::Backtrack, false),
            block(Exit::Backtrack, false),
            block(Exit::Leave(Leave::Raised), true),
        ];
        let graph = Graph { arity, registers: Reg::argument(arity).0, attributed: options.wakeups, blocks };
        Lowerer {
            links,
            options,
            graph,
            current: 0,
            shallow: None,
            unpolled_returns: false,
            allocates: false,
            copies: FxHashMap::default(),
            later_rounds: Vec::new(),
            kept_words: FxHashMap::default(),
            changes_stores: false,
            effects: 0,
            inlining_failed: false,
            backtrack: 1,
            raised: 2,
        }
    }

    pub fn finish(self) -> Graph {
        self.graph
    }

    pub fn reg(&mut self) -> Reg {
        self.graph.registers += 1;
        Reg(self.graph.registers - 1)
    }

    /// A new block, which backtracks until it is given another exit.
    pub fn block(&mut self) -> BlockId {
        self.graph.blocks.push(Block::new(Exit::Backtrack, false));
        self.graph.blocks.len() - 1
    }

    pub fn cold_block(&mut self) -> BlockId {
        let block = self.block();
        self.graph.blocks[block].cold = true;
        block
    }

    pub fn emit(&mut self, node: Node) {
        self.effects += usize::from(node.has_effect());
        self.changes_stores |=
            matches!(node, Node::Store { .. } | Node::Runtime { function: Runtime::Builtin, .. });
        self.graph.blocks[self.current].nodes.push(node);
    }

    /// Puts arguments in the machine's registers, for a runtime function.
    pub fn set_registers(&mut self, arguments: &[Value]) {
        for (index, &argument) in arguments.iter().enumerate() {
            self.emit(Node::Set(Field::Register(index), argument));
        }
    }

    /// Ends the current block.
    pub fn exit(&mut self, exit: Exit) {
        self.graph.blocks[self.current].exit = exit;
    }

    pub fn jump(&mut self, next: BlockId) {
        self.exit(Exit::Jump(next));
    }

    /// Ends the current block with an exit that is given the block to go on in.
    pub fn step(&mut self, exit: impl FnOnce(BlockId) -> Exit) {
        let next = self.block();
        self.exit(exit(next));
        self.current = next;
    }

    /// Fills another block, and comes back to the current one.
    pub fn within(&mut self, block: BlockId, fill: impl FnOnce(&mut Self)) -> BlockId {
        let current = std::mem::replace(&mut self.current, block);
        fill(self);
        self.current = current;
        block
    }

    /// A new cold block with these contents, which leave the graph.
    pub fn aside(&mut self, fill: impl FnOnce(&mut Self)) -> BlockId {
        let (block, effects) = (self.cold_block(), self.effects);
        self.within(block, fill);
        self.effects = effects;
        block
    }

    /// Adds a node that is given a new register to assign.
    pub fn compute(&mut self, node: impl FnOnce(Reg) -> Node) -> Reg {
        let to = self.reg();
        self.emit(node(to));
        to
    }

    pub fn get(&mut self, field: Field) -> Reg {
        self.compute(|to| Node::Get(to, field))
    }

    pub fn copy(&mut self, value: Value) -> Reg {
        self.compute(|to| Node::Move(to, value))
    }

    pub fn in_register(&mut self, value: Value) -> Reg {
        if let Value::Reg(reg) = value { reg } else { self.copy(value) }
    }

    /// Goes on if a comparison of words holds.
    pub fn require(&mut self, comparison: Comparison, operands: [Value; 2], no: BlockId) {
        self.step(|yes| Exit::Compare { comparison, operands, yes, no });
    }

    /// Dereferences a value and branches on its kind; kinds without an arm go to `otherwise`. Returns the
    /// register that holds the dereferenced value.
    pub fn inspect(&mut self, value: Value, arms: &[(Types, BlockId)], otherwise: BlockId) -> Reg {
        // What is dereferenced through a binding that may be undone must not outlive the undoing.
        let reg = match value {
            Value::Reg(reg) if !self.shallow.as_ref().is_some_and(|shallow| shallow.may_undo_under(reg)) => {
                reg
            }
            _ => self.copy(value),
        };
        self.step(Exit::Jump);
        let (test, follow) = (self.current, self.block());
        self.within(follow, |this| {
            this.emit(Node::Follow(reg));
            this.jump(test);
        });
        let rest = arms.iter().fold(Types::ANY - Types::LINK, |rest, arm| rest - arm.0);
        let all = arms.iter().copied().chain([(Types::LINK, follow), (rest, otherwise)]);
        self.exit(Exit::Type(reg, all.filter(|arm| !arm.0.is_empty()).collect()));
        reg
    }

    /// Dereferences a value, and goes on if it is of one of these kinds.
    pub fn expect(&mut self, value: Value, types: Types, otherwise: BlockId) -> Reg {
        let next = self.block();
        let reg = self.inspect(value, &[(types, next)], otherwise);
        self.current = next;
        reg
    }

    pub fn dereference(&mut self, value: Value) -> Reg {
        self.expect(value, Types::ANY - Types::LINK, self.backtrack)
    }

    pub fn runtime(&mut self, function: Runtime, arguments: [Value; 2]) -> Reg {
        self.compute(|to| Node::Runtime { to, function, arguments })
    }

    /// Calls a runtime function that may build on the heap or raise an error.
    pub fn fallible(&mut self, function: Runtime, arguments: [Value; 2]) -> Reg {
        self.allocates = true;
        let (result, raised) = (self.runtime(function, arguments), self.on_error());
        self.require(Comparison::NotEqual, [result.into(), Value::Word(Runtime::RAISED)], raised);
        result
    }

    /// Goes on if a runtime function has said yes.
    pub fn require_true(&mut self, result: Reg, no: BlockId) {
        self.require(Comparison::NotEqual, [result.into(), Value::Word(0)], no);
    }

    pub fn pop_choice(&mut self) {
        let previous = self.get(Field::PreviousChoice);
        self.emit(Node::Cut(previous));
    }

    /// Goes on unless the machine needs attention.
    pub fn poll(&mut self, attention: BlockId) {
        self.step(|next| Exit::Poll { next, attention });
    }

    /// Gives control to the machine, with arguments in its registers.
    pub fn leave_with(&mut self, arguments: &[Reg], leave: Leave) {
        arguments
            .iter()
            .enumerate()
            .for_each(|(index, &reg)| self.emit(Node::Set(Field::Register(index), reg.into())));
        self.exit(Exit::Leave(leave));
    }
}

/// The address of part of a normal form, for a runtime function.
pub(super) fn address_of<T>(part: &T) -> Value {
    Value::Word(std::ptr::from_ref(part) as u64)
}
