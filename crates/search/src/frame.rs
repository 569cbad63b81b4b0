//! A machine's part in a search: its seat at the board, and the tasks that it has begun. There is more
//! than one when it has set work aside for a task further left.

use crate::board::Board;
use crate::grain::Grain;
use crate::packet::Packet;
use crate::report::ProgressLine;
use crate::task::{Chunk, Place, Resolvent, Stop};
use ronri_machine::{Machine, State};
use ronri_term::{Atom, Attributes, Cell, Error, Heap, Result, StoredTerm, Tag, WORD, stored_atoms};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Answers that the board has yet to be given, as one stored list.
#[derive(Default)]
pub struct Batch {
    cells: Vec<Cell>,
    end: usize,
}

impl Batch {
    const FULL: usize = 1 << 15;

    /// Says whether the batch is now full.
    #[inline]
    pub fn push(&mut self, heap: &mut Heap, answer: Cell) -> bool {
        if self.cells.is_empty() {
            self.cells.push(Cell::NIL);
        }
        let start = self.cells.len();
        self.cells[self.end] = Cell::pointer(start * WORD, Tag::List);
        self.cells.extend([answer, Cell::NIL]);
        self.end = start + 1;
        heap.store_in_place(&mut self.cells, start, Attributes::Drop);
        self.cells.len() >= Batch::FULL
    }

    pub fn into_chunk(self, m: &Machine) -> Option<Chunk> {
        (!self.cells.is_empty()).then(|| Chunk::List(Packet::new(m, self.cells.into()), self.end))
    }
}

/// A step of a division that has yet to give a solution.
#[derive(Clone, Copy)]
pub struct Pending {
    pub mark: Cell,
    pub depth: usize,
    pub ticks: u32,
}

/// The state of a task that is being divided, or is having its turn.
#[derive(Default)]
pub struct Spine {
    pub grain: Option<Arc<Grain>>,
    pub offered: u64,
    /// The frame's own time when it last made a task or changed its depth, and the choices made since.
    pub since: Duration,
    pub choices: u32,
    pub pending: Option<Pending>,
    pub was_slow: bool,
    /// Whether it has been undone, and its task is to run whole.
    pub is_undone: bool,
    /// What a turn has left over.
    pub leftovers: Vec<Packet>,
    pub leftover_bytes: usize,
}

pub struct Frame {
    pub place: Place,
    pub resolvent: Resolvent,
    /// The choice point at which the task ends.
    pub mark: Cell,
    pub started: Instant,
    /// The time spent on tasks on top of it.
    pub nested: Duration,
    /// The ticks for which it has been on top. Time for which the thread was not running hardly counts.
    pub ticks: u32,
    pub is_overdue: bool,
    pub count: u64,
    pub batch: Batch,
    pub stop: Option<Stop>,
    pub spine: Spine,
}

impl Frame {
    pub fn own_time(&self) -> Duration {
        self.started.elapsed().saturating_sub(self.nested)
    }
}

#[derive(Clone)]
pub struct Seat {
    pub board: Arc<Board>,
    pub index: usize,
}

/// A goal that the calling machine runs by itself, for a limited time.
#[derive(Clone, Copy)]
pub struct Trial {
    pub mark: Cell,
    pub deadline: Instant,
}

/// What has ended a search from outside.
pub enum Interruption {
    Ball(StoredTerm),
    Halt(i32),
}

#[derive(Default)]
pub struct Worker {
    pub seat: Option<Seat>,
    pub frames: Vec<Frame>,
    pub trial: Option<Trial>,
    /// Whether the trial's goal was stopped, as opposed to failing.
    pub was_overdue: bool,
    /// Whether a library is loading, which must not be disturbed.
    pub is_shielded: bool,
    pub last_tick: u64,
    /// The urgent work that had no thread at the last tick.
    pub starving: Option<Place>,
    /// Since when the urgent work has been beneath other work on this machine.
    pub buried: Option<Instant>,
    pub interruption: Option<Interruption>,
    pub progress: Option<ProgressLine>,
}

impl State for Worker {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.frames.iter().for_each(|frame| stored_atoms(&frame.batch.cells, &mut *mark));
        if let Some(Interruption::Ball(ball)) = &self.interruption {
            stored_atoms(ball.cells(), mark);
        }
    }
}

fn no_search() -> Error {
    Error::system("no parallel search is running")
}

impl Worker {
    /// The seat, and the task that is running.
    #[inline]
    pub fn current(&mut self) -> Result<(&Seat, &mut Frame)> {
        self.seat.as_ref().zip(self.frames.last_mut()).ok_or_else(no_search)
    }
}

pub fn seat(m: &mut Machine) -> Result<Seat> {
    m.host.get::<Worker>().seat.clone().ok_or_else(no_search)
}

/// Whether a choice point that is older than all those made since could still be on the stack.
pub fn is_reachable(m: &Machine, mark: Cell) -> bool {
    mark.bits() <= m.mark().bits()
}

/// Keeps the time that it takes to make a predicate, which is spent once, from counting against a division.
pub fn note_compiling(m: &mut Machine) {
    if let Some(frame) = m.host.get::<Worker>().frames.last_mut() {
        frame.spine.since = frame.own_time();
        frame.spine.pending.iter_mut().for_each(|step| step.ticks = 0);
    }
}
