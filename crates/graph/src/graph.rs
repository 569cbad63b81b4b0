//! The graph's types. Registers may be assigned many times, so an edge can be redirected freely; the
//! back end builds SSA form.

use crate::types::Types;
use ronri_clause::{Comparison, Operator};
use ronri_term::{Cell, Tag};
use smallvec::{SmallVec, smallvec};

/// A virtual register of one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(pub usize);

impl Reg {
    /// The top of the heap.
    pub const HEAP: Reg = Reg(0);
    /// The current frame.
    pub const FRAME: Reg = Reg(1);

    /// The register that holds an argument on entry.
    pub const fn argument(index: usize) -> Reg {
        Reg(2 + index)
    }
}

pub type BlockId = usize;

/// An entry of the machine. Only whoever supplied it knows what the number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Reg(Reg),
    /// An atom, a small integer or a structure's header.
    Constant(Cell),
    /// A word that is no term.
    Word(u64),
    /// The tagged address of a cell, counted from the top of the heap.
    Heap(usize, Tag),
}

impl Value {
    /// A small integer.
    pub(crate) fn int(value: i64) -> Value {
        Value::Constant(Cell::int(value))
    }
}

impl From<Reg> for Value {
    fn from(reg: Reg) -> Value {
        Value::Reg(reg)
    }
}

/// A word of the machine's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The newest choice point.
    Choice,
    /// The choice point before the newest.
    PreviousChoice,
    /// The newest choice point's alternative.
    Alternative,
    /// A cell that the newest choice point has saved.
    Saved(usize),
    /// The choice point that a clause entered from its store cuts back to.
    Barrier,
    /// The newest choice point that has a cleanup.
    Cleanup,
    /// The list of woken variables.
    Woken,
    TrailTop,
    Continuation,
    /// The module that a built-in is called from.
    Context,
    Register(usize),
    /// The value of an expression's variable, for a runtime function.
    Operand(usize),
    /// A slot of the current frame.
    Slot(usize),
}

/// A word of a clause store, relative to a base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// The first element of the clause list that may be live, and the one after the last.
    Start,
    End,
    /// The first element that has ever been used, and the ends of the list's buffer.
    Front,
    Base,
    Limit,
    Count,
    Generation,
    /// No older choice point holds a cursor on the store.
    OldestCursor,
    /// Zero while the special store may not be used; otherwise the length of its range of keys.
    Gate,
    /// The piles of erased clauses and of blank facts: their tops, and where inline code must stop.
    ErasedTop,
    ErasedBound,
    SpareTop,
    SpareBound,
    /// How high inline code may fill the pile of blank facts when it empties the store.
    ClearBound,
    /// Of a directory: its array, bitmap and hash table, and how that table is probed and may fill.
    Slots,
    Bits,
    Table,
    Shift,
    Mask,
    Room,
    /// Of a clause: when it was erased, and an argument of its head.
    Stamp,
    Argument(usize),
    Word(usize),
}

impl Part {
    /// The stamp of a live fact of constants.
    pub const FLAT: u64 = u64::MAX;
    /// The first word of a single clause that does not exist.
    pub const VACANT: u64 = Tag::List as u64;
    pub const HASH_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
}

/// An operation on words, which wraps around. Shifts count modulo 64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordOperator {
    Add,
    Subtract,
    Multiply,
    And,
    Xor,
    ShiftLeft,
    ShiftRight,
    RotateRight,
    /// One if the first is less, without signs, else zero.
    Below,
}

/// The general case of an operation, done by a function of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runtime {
    Unify,
    /// Trails every binding.
    UnifyTrailing,
    Identical,
    Order,
    HasType,
    Load,
    Qualify,
    Evaluate,
    Compare,
    /// Compares if all operands are numbers, and otherwise says `RAISED` without raising.
    CompareEarly,
    /// A function's value on the bits of floats or on small integers, as the one or the other; or else
    /// `RAISED`, without raising.
    FloatOfFloats,
    FloatOfIntegers,
    IntegerOfFloats,
    IntegerOfIntegers,
    /// The entry that `call/N` leads to, if that has native code; or else zero.
    Resolve,
    Builtin,
    /// A pure control built-in, unless it needs a choice point or a goal, or raises an error.
    Attempt,
    CallFacts,
    NextFact,
    Assert,
    Retract,
    Clear,
}

impl Runtime {
    /// What a function returns when it has raised an error.
    pub const RAISED: u64 = 7;
}

#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// States what a register holds.
    Assume(Reg, Types),
    Move(Reg, Value),
    /// One step of dereferencing.
    Follow(Reg),
    /// Read mode: loads a word of the list cell or structure in `base`. A structure's header is word 0.
    Read {
        to: Reg,
        base: Reg,
        tag: Tag,
        word: usize,
    },
    /// Loads the word of a structure at the small integer in `word`.
    ReadIndexed {
        to: Reg,
        base: Reg,
        word: Reg,
    },
    /// The name in a header, as an atom.
    Name {
        to: Reg,
        header: Reg,
    },
    /// The arity in a header, as a small integer.
    Arity {
        to: Reg,
        header: Reg,
    },
    /// Write mode: stores a word, counted from the top of the heap.
    Write(usize, Value),
    /// Write mode: makes a cell, counted from the top of the heap, a new variable.
    Variable(Reg, usize),
    /// Raises the top of the heap by this many cells.
    Advance(usize),
    /// Stores a value in an unbound variable.
    Bind(Reg, Value),
    /// Overwrites the word of a structure at the small integer in `word`. If `trailed`, it records the old
    /// value when the word is older than the newest choice point, and then takes one cell of the heap.
    Assign {
        base: Reg,
        word: Reg,
        value: Reg,
        trailed: bool,
    },
    /// The bits of the float nearest to a small integer.
    IntegerToFloat(Reg, Value),
    /// Computes on the bits of floats. A unary operator takes the first operand.
    Float {
        operator: Operator,
        to: Reg,
        operands: [Reg; 2],
    },
    /// One if a comparison of floats holds, else zero.
    CompareFloats {
        comparison: Comparison,
        to: Reg,
        operands: [Reg; 2],
    },
    Word {
        operator: WordOperator,
        to: Reg,
        operands: [Value; 2],
    },
    Load {
        to: Reg,
        base: Value,
        part: Part,
    },
    /// Loads a part at a fixed base into a register that holds nothing else, so it is needless until a store changes.
    Refresh {
        to: Reg,
        base: u64,
        part: Part,
    },
    Store {
        base: Value,
        part: Part,
        value: Value,
    },
    /// Makes a variable unbound again.
    Unbind(Reg),
    /// The trail test: records a variable if it is older than the newest choice point.
    Trail(Reg),
    /// Records a variable whatever its age.
    TrailAlways(Reg),
    /// Undoes the trail down to a mark.
    Undo(Reg),
    Get(Reg, Field),
    Set(Field, Value),
    /// Pushes a frame with this many slots.
    Allocate(usize),
    Deallocate,
    /// Pushes a choice point that goes back to the given tops of the heap and the trail.
    PushChoice {
        alternative: Target,
        heap: Reg,
        trail: Reg,
        saved: Vec<Value>,
    },
    /// Goes back to the state in the newest choice point, and keeps it.
    Restore,
    /// Makes a choice point the newest.
    Cut(Reg),
    Runtime {
        to: Reg,
        function: Runtime,
        arguments: [Value; 2],
    },
}

/// Why control goes back to the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leave {
    Proceed,
    Raised,
    /// Go on at an entry in either tier.
    Enter(Target),
    /// Go on at an entry in the bytecode tier.
    Interpret(Target),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    Jump(BlockId),
    /// The tag test. The arms are disjoint, cover what the register may hold, and are likeliest first.
    Type(Reg, Vec<(Types, BlockId)>),
    /// Chooses by a whole word: a constant or a header.
    Key {
        value: Reg,
        cases: Vec<(Cell, BlockId)>,
        otherwise: BlockId,
    },
    /// Compares two signed words.
    Compare {
        comparison: Comparison,
        operands: [Value; 2],
        yes: BlockId,
        no: BlockId,
    },
    /// Computes on small integers, and goes to `overflow` if the result is not one.
    Arithmetic {
        operator: Operator,
        to: Reg,
        operands: [Value; 2],
        next: BlockId,
        overflow: BlockId,
    },
    /// Goes to `attention` if the heap is past its limit.
    Poll {
        next: BlockId,
        attention: BlockId,
    },
    /// Jumps to an entry's native code.
    Call(Target, Vec<Value>),
    /// Jumps to the native code of the entry in a register, whose arguments are in the machine's registers.
    CallResolved(Reg),
    /// Jumps to the continuation, perhaps with an output.
    Proceed(Option<Value>),
    Backtrack,
    Leave(Leave),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub nodes: Vec<Node>,
    pub exit: Exit,
    /// Whether it is seldom run.
    pub cold: bool,
    /// The number of the inlined predicate that it is part of, for the profiler.
    pub inlined: Option<usize>,
}

impl Block {
    /// A block with no nodes.
    pub fn new(exit: Exit, cold: bool) -> Block {
        Block { nodes: Vec::new(), exit, cold, inlined: None }
    }
}

/// The code of one entry. Block 0 starts it.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    /// How many arguments it is entered with.
    pub arity: usize,
    pub registers: usize,
    /// Whether attributed variables may exist.
    pub attributed: bool,
    pub blocks: Vec<Block>,
}

impl Node {
    /// The register that this assigns, other than the heap top and the frame.
    pub fn output(&self) -> Option<Reg> {
        match *self {
            Node::Move(to, _) | Node::Follow(to) | Node::Variable(to, _) | Node::Get(to, _) => Some(to),
            Node::Read { to, .. } | Node::ReadIndexed { to, .. } | Node::Runtime { to, .. } => Some(to),
            Node::Name { to, .. } | Node::Arity { to, .. } | Node::IntegerToFloat(to, _) => Some(to),
            Node::Float { to, .. } | Node::CompareFloats { to, .. } => Some(to),
            Node::Word { to, .. } | Node::Load { to, .. } | Node::Refresh { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Whether running the code before this a second time could change anything.
    pub(crate) fn has_effect(&self) -> bool {
        match self {
            Node::Runtime { function, .. } => !matches!(
                function,
                Runtime::Identical
                    | Runtime::Order
                    | Runtime::HasType
                    | Runtime::Load
                    | Runtime::Qualify
                    | Runtime::CompareEarly
                    | Runtime::FloatOfFloats
                    | Runtime::FloatOfIntegers
                    | Runtime::IntegerOfFloats
                    | Runtime::IntegerOfIntegers
            ),
            Node::Set(field, _) => matches!(field, Field::Alternative | Field::Continuation),
            Node::Bind(..) | Node::Assign { .. } | Node::Allocate(_) | Node::Deallocate => true,
            Node::PushChoice { .. } | Node::Restore | Node::Cut(_) | Node::Store { .. } => true,
            _ => false,
        }
    }

    pub fn inputs(&self) -> Vec<Value> {
        match *self {
            Node::Move(_, value) | Node::Write(_, value) | Node::Set(_, value) => vec![value],
            Node::Assume(reg, _) | Node::Follow(reg) | Node::Unbind(reg) | Node::Undo(reg) => {
                vec![reg.into()]
            }
            Node::Trail(reg) | Node::TrailAlways(reg) | Node::Cut(reg) => vec![reg.into()],
            Node::Read { base: reg, .. }
            | Node::Name { header: reg, .. }
            | Node::Arity { header: reg, .. } => vec![reg.into()],
            Node::ReadIndexed { base, word, .. } => vec![base.into(), word.into()],
            Node::IntegerToFloat(_, value) => vec![value],
            Node::Float { operands, .. } | Node::CompareFloats { operands, .. } => {
                operands.map(Value::from).into()
            }
            Node::Assign { base, word, value, .. } => [base, word, value].map(Value::from).into(),
            Node::Bind(reg, value) => vec![reg.into(), value],
            Node::PushChoice { heap, trail, ref saved, .. } => {
                [&[heap.into(), trail.into()], &saved[..]].concat()
            }
            Node::Runtime { arguments, .. } | Node::Word { operands: arguments, .. } => arguments.to_vec(),
            Node::Load { base, .. } => vec![base],
            Node::Store { base, value, .. } => vec![base, value],
            Node::Variable(..) | Node::Advance(_) | Node::Get(..) | Node::Refresh { .. } => Vec::new(),
            Node::Allocate(_) | Node::Deallocate | Node::Restore => Vec::new(),
        }
    }
}

impl Exit {
    pub fn inputs(&self) -> Vec<Value> {
        match self {
            Exit::Type(value, _) | Exit::Key { value, .. } | Exit::CallResolved(value) => {
                vec![(*value).into()]
            }
            Exit::Compare { operands, .. } | Exit::Arithmetic { operands, .. } => operands.to_vec(),
            Exit::Call(_, arguments) => arguments.clone(),
            Exit::Proceed(output) => output.iter().copied().collect(),
            Exit::Jump(_) | Exit::Poll { .. } | Exit::Backtrack | Exit::Leave(_) => Vec::new(),
        }
    }

    /// The blocks that it may go to, in the order of its fields.
    pub fn successors_mut(&mut self) -> Vec<&mut BlockId> {
        match self {
            Exit::Jump(next) => vec![next],
            Exit::Type(_, arms) => arms.iter_mut().map(|arm| &mut arm.1).collect(),
            Exit::Key { cases, otherwise, .. } => {
                cases.iter_mut().map(|case| &mut case.1).chain([otherwise]).collect()
            }
            Exit::Compare { yes: first, no: second, .. }
            | Exit::Arithmetic { next: first, overflow: second, .. }
            | Exit::Poll { next: first, attention: second } => vec![first, second],
            Exit::Call(..) | Exit::CallResolved(_) | Exit::Proceed(_) | Exit::Backtrack | Exit::Leave(_) => {
                Vec::new()
            }
        }
    }

    /// The same blocks as `successors_mut` gives.
    pub fn successors(&self) -> SmallVec<[BlockId; 8]> {
        match *self {
            Exit::Jump(next) => smallvec![next],
            Exit::Type(_, ref arms) => arms.iter().map(|arm| arm.1).collect(),
            Exit::Key { ref cases, otherwise, .. } => {
                cases.iter().map(|case| case.1).chain([otherwise]).collect()
            }
            Exit::Compare { yes: first, no: second, .. }
            | Exit::Arithmetic { next: first, overflow: second, .. }
            | Exit::Poll { next: first, attention: second } => smallvec![first, second],
            Exit::Call(..) | Exit::CallResolved(_) | Exit::Proceed(_) | Exit::Backtrack | Exit::Leave(_) => {
                smallvec![]
            }
        }
    }
}

impl Graph {
    /// The reachable blocks, each before its successors except along loops, with likely successors first.
    pub fn order(&self) -> Vec<BlockId> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.blocks.len()]);
        let mut path = vec![(0, self.blocks[0].exit.successors())];
        seen[0] = true;
        while let Some((block, successors)) = path.last_mut() {
            match successors.pop() {
                Some(next) if std::mem::replace(&mut seen[next], true) => {}
                Some(next) => path.push((next, self.blocks[next].exit.successors())),
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }
}
