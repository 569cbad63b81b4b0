//! The machine: its registers and stacks, the steps on them that every other part shares, and the types
//! of the functions that it calls back with itself.

use crate::backtrace::{Caller, Raised};
use crate::bags::Bag;
use crate::host::Host;
use crate::interrupt::Interrupter;
use crate::linkage::{Entry, Predicate};
use crate::next::{Next, Order};
use crate::pace::Pace;
use crate::predicate::MAX_ARITY;
use crate::program::Program;
use crate::shared::Shared;
use crate::stack::{Choice, Frame};
use crate::store::{Clause, Placement};
use crate::system::System;
use crate::tables::space::Tables;
use ronri_clause::MAX_NODES;
use ronri_term::arithmetic::Evaluator;
use ronri_term::{Atom, Cell, Dialect, Error, Heap, Number, Region, Result, StoredTerm, atom};
use rustc_hash::FxHashMap;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

/// A node of a clause makes at most four variables, and needs at most one scratch register.
pub(crate) const FIRST_OPERAND: usize = MAX_ARITY + 5 * MAX_NODES;
const REGISTERS: usize = (FIRST_OPERAND + MAX_NODES).next_power_of_two();

/// Room past the stack's limit for the frame or choice point that crosses it, and for the machine's own.
const STACK_SLACK: usize = 1 << 20;

/// The least garbage, in bytes, that is worth reclaiming.
pub(crate) const MIN_GARBAGE: usize = 4 << 20;

/// Sees the arguments of each call of a predicate with clauses, and may give a goal to run in its place.
pub type Monitor = fn(&mut Machine, Shared<Predicate>, &[Cell]) -> Result<Option<Cell>>;

/// What a program is doing to a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It has been added.
    Added(Placement),
    /// `retract/1` or `erase/1` is about to remove it.
    Retracted,
    /// `retractall/1` is about to remove it.
    Cleared,
}

/// Sees each change that the bytecode tier makes to a predicate without a special store.
pub type Watcher = fn(&mut Machine, Shared<Predicate>, Clause, Change);

/// Runs when another thread has asked for attention, with the interrupt or time-out that is due.
pub type Supervisor = fn(&mut Machine, Result<()>) -> Result<Order>;

/// Sees the module and the goal of each meta-call, and may give a goal to run in its place.
pub type Guard = fn(&mut Machine, Atom, Cell) -> Result<Option<Cell>>;

/// Runs whenever the machine attends, and is told the predicate that is about to be called, if any.
pub type Sampler = fn(&mut Machine, Option<Shared<Predicate>>);

/// Runs the native code at an address, and returns the word of an `Exit`.
pub type Enter = extern "C" fn(&mut Machine, usize) -> usize;

/// Whoever compiles hot entries.
pub trait Compiler: Send {
    /// Asks for an entry's native code. The compiler installs it now or in a later `install_finished`.
    fn request(&mut self, m: &mut Machine, entry: Shared<Entry>);
    /// Whether it has so much to do that a request should wait.
    fn is_busy(&self) -> bool;
    /// Installs the code that is ready. It never waits.
    fn install_finished(&mut self, m: &mut Machine);
    /// Native calls of a predicate must go to the machine again. If it has `changed`, so must inlined ones.
    fn unlink(&mut self, m: &mut Machine, predicate: Shared<Predicate>, changed: bool);
    /// An entry is about to be freed, with whatever it pointed to, and its address may go to another.
    fn forget(&mut self, entry: Shared<Entry>);
    /// No entry has native code any more.
    fn discard_all(&mut self, m: &mut Machine);
}

#[derive(Default)]
pub(crate) struct Tier {
    /// Whether native code is running a control built-in in place, where it can push no choice point.
    pub is_attempting: bool,
    pub compiler: Option<Box<dyn Compiler>>,
    pub enter: Option<Enter>,
    pub pace: Pace,
    /// Whether an attributed variable or a pending cleanup has ever existed.
    pub wakeups: bool,
    /// The error that a runtime function has raised for native code.
    pub raised: Option<Next>,
}

#[derive(Default)]
pub(crate) struct Sampling {
    pub activity: AtomicUsize,
    pub sampler: Option<Sampler>,
    /// In order of address: where each stretch of native code starts, and what `native_code_at` says of it.
    pub stretches: Vec<(usize, Option<[Shared<Predicate>; 2]>)>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: Duration,
    pub atom_collections: u64,
    /// Calls made by the bytecode tier. Native code does not count its own.
    pub interpreted_calls: u64,
    /// Entries that have been given native code.
    pub native_entries: u64,
    /// Clauses whose code has been freed.
    pub reclaimed_codes: u64,
}

/// One running Prolog computation, with the program that it runs.
#[repr(C)]
pub struct Machine {
    pub(crate) frame: Frame,
    /// The newest choice point.
    pub(crate) choice: Choice,
    pub(crate) continuation: Shared<Entry>,
    /// What a cut in the clause being entered goes back to.
    pub(crate) barrier: Choice,
    /// The stack alone may fill the size limit; only a collection can tell what the heap really needs.
    pub(crate) stack_limit: usize,
    /// The newest choice point of a `setup_call_cleanup/3`.
    pub(crate) cleanup: Choice,
    pub(crate) woken: usize,
    pub(crate) result: u64,
    /// The module of the running built-in's caller.
    pub context: Atom,
    pub heap: Heap,
    pub(crate) registers: [Cell; REGISTERS],
    pub program: Program,
    pub evaluator: Evaluator,
    pub host: Host,
    pub statistics: Statistics,
    pub(crate) stack: Region,
    /// The bytes that the heap, the stack and the trail may hold together.
    pub(crate) size_limit: usize,
    /// The heap is collected when its top passes this address.
    pub(crate) collect_at: usize,
    pub(crate) stress: bool,
    pub(crate) monitor: Option<Monitor>,
    pub(crate) watcher: Option<Watcher>,
    /// Warnings that wait for the next call, to be printed.
    pub(crate) notices: Vec<StoredTerm>,
    pub supervisor: Option<Supervisor>,
    pub guard: Option<Guard>,
    pub(crate) sampling: Sampling,
    /// Atoms and code are reclaimed when this many bytes of them may be garbage.
    pub(crate) garbage_limit: usize,
    /// The exception on its way to a handler.
    pub(crate) ball: Option<StoredTerm>,
    pub(crate) backtrace: Vec<Caller>,
    /// How many backtraces have been recorded.
    pub(crate) backtraces: i64,
    pub(crate) raised: Raised,
    pub(crate) bags: Vec<Bag>,
    pub(crate) tables: Tables,
    /// Each global variable's holder, a structure of one argument.
    pub(crate) globals: FxHashMap<Atom, Cell>,
    pub(crate) deadlines: Vec<(i64, Instant)>,
    pub(crate) interrupter: Interrupter,
    pub(crate) tier: Tier,
    /// A buffer for terms on their way out of the heap.
    pub(crate) scratch: Vec<Cell>,
    /// The operands of an expression that do not fit a word. It is empty between expressions.
    pub(crate) numbers: Vec<Number>,
}

impl Machine {
    /// The least size limit under which the system's own predicates run.
    pub const MIN_SIZE_LIMIT: usize = 256 << 10;
    /// The address space that each byte of the size limit takes: 2 for the heap, 8 for its trail, 1 for the stack.
    pub const RESERVED_PER_BYTE: usize = 11;

    /// A machine with an empty program, whose stacks may hold this many bytes together.
    pub fn new(size_limit: usize) -> std::io::Result<Box<Machine>> {
        let size_limit = size_limit.max(Machine::MIN_SIZE_LIMIT);
        // Garbage does not count against the limit, and there can be as much of it again.
        let heap = Heap::new(size_limit.saturating_mul(2))?;
        let stack = Region::reserve(size_limit.saturating_add(STACK_SLACK))?;
        let program = Program::default();
        let mut machine = Box::new(Machine {
            frame: Frame(stack.start()),
            choice: Choice::NONE,
            continuation: program.system(System::Succeed),
            barrier: Choice::NONE,
            stack_limit: stack.start() + size_limit,
            cleanup: Choice::NONE,
            woken: heap.base(),
            result: 0,
            context: atom::USER,
            heap,
            registers: [Cell::int(0); REGISTERS],
            program,
            evaluator: Evaluator::default(),
            host: Host::default(),
            statistics: Statistics::default(),
            stack,
            size_limit,
            collect_at: 0,
            stress: false,
            monitor: None,
            watcher: None,
            notices: Vec::new(),
            supervisor: None,
            guard: None,
            sampling: Sampling::default(),
            garbage_limit: MIN_GARBAGE,
            ball: None,
            backtrace: Vec::new(),
            backtraces: 0,
            raised: Raised::Unknown,
            bags: Vec::new(),
            tables: Tables::default(),
            globals: FxHashMap::default(),
            deadlines: Vec::new(),
            interrupter: Interrupter::default(),
            tier: Tier::default(),
            scratch: Vec::new(),
            numbers: Vec::new(),
        });
        machine.interrupter.connect(Some(&machine.heap.limit));
        machine.share_memory();
        Ok(machine)
    }

    /// The dialect of the running built-in's caller.
    #[inline]
    pub fn dialect(&self) -> Dialect {
        self.program.dialect(self.context)
    }

    /// The bytes that the heap, the stack and the trail may hold together.
    pub fn size_limit(&self) -> usize {
        self.size_limit
    }

    /// The bytes in use on the heap, the stack and the trail.
    pub fn bytes_used(&self) -> [usize; 3] {
        let heap = &self.heap;
        [heap.top - heap.base(), self.stack_top() - self.stack.start(), heap.trail_top - heap.trail_base()]
    }

    #[inline(always)]
    pub(crate) fn register(&self, index: usize) -> Cell {
        self.registers[index % REGISTERS]
    }

    #[inline(always)]
    pub(crate) fn set_register(&mut self, index: usize, cell: Cell) {
        self.registers[index % REGISTERS] = cell;
    }

    #[inline(always)]
    pub(crate) fn stack_top(&self) -> usize {
        self.frame.0.max(self.choice.0)
    }

    #[inline(always)]
    fn claim_stack(&self, bytes: usize) -> Result<usize> {
        let top = self.stack_top() + bytes;
        if top > self.stack_limit { Err(Error::resource("memory")) } else { Ok(top) }
    }

    /// Makes a new frame current. The caller fills its slots and sets a continuation that describes it.
    #[inline(always)]
    pub(crate) fn push_frame(&mut self, slots: usize) -> Result<Frame> {
        let frame = Frame(self.claim_stack(Frame::size(slots))?);
        frame.set_continuation(self.continuation);
        frame.set_caller(self.frame);
        self.frame = frame;
        Ok(frame)
    }

    /// Pushes a frame of the machine's own, and returns to it next.
    pub(crate) fn push_system_frame(&mut self, system: System, slots: &[Cell]) -> Result<()> {
        let frame = self.push_frame(slots.len())?;
        slots.iter().enumerate().for_each(|(slot, &cell)| frame.set_slot(slot, cell));
        self.continuation = self.program.system(system);
        Ok(())
    }

    /// Leaves the current frame, which stays readable until the next push.
    #[inline(always)]
    pub(crate) fn pop_frame(&mut self) -> Frame {
        let frame = self.frame;
        (self.continuation, self.frame) = (frame.continuation(), frame.caller());
        frame
    }

    /// Pushes a choice point. The caller saves as many cells as the alternative says.
    #[inline(always)]
    pub(crate) fn push_choice(&mut self, alternative: Shared<Entry>) -> Result<Choice> {
        let choice = Choice(self.claim_stack(Choice::size(alternative.saved))?);
        choice.set_alternative(alternative);
        choice.set_previous(self.choice);
        choice.set_heap_top(self.heap.top);
        choice.set_trail_top(self.heap.trail_top);
        choice.set_frame(self.frame);
        choice.set_continuation(self.continuation);
        (self.choice, self.heap.boundary) = (choice, self.heap.top);
        Ok(choice)
    }

    /// Pushes a choice point of the machine's own; cells that are not given are saved as `[]`.
    pub(crate) fn push_system_choice(&mut self, system: System, cells: &[Cell]) -> Result<Choice> {
        if self.tier.is_attempting {
            return Err(Error::resource("choice_point"));
        }
        let choice = self.push_choice(self.program.system(system))?;
        (0..system.saved())
            .for_each(|index| choice.save(index, cells.get(index).copied().unwrap_or(Cell::NIL)));
        Ok(choice)
    }

    /// Makes an older choice point the newest. None of those dropped may have a cleanup.
    #[inline(always)]
    pub(crate) fn drop_choices_after(&mut self, choice: Choice) {
        (self.choice, self.heap.boundary) = (choice, choice.heap_top());
    }

    /// Drops the newest choice point, which stays readable until the next push.
    #[inline(always)]
    pub(crate) fn pop_choice(&mut self) {
        self.drop_choices_after(self.choice.previous());
    }

    /// Goes back to the state in the newest choice point, and keeps it.
    #[inline(always)]
    pub(crate) fn restore_choice(&mut self) -> Choice {
        let choice = self.choice;
        self.heap.undo_to(choice.trail_top());
        (self.heap.top, self.frame, self.continuation) =
            (choice.heap_top(), choice.frame(), choice.continuation());
        choice
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.interrupter.connect(None);
    }
}
