//! The tables that are being filled, the calls that wait for their answers, and the order of work.
//!
//! All of it is kept in stacks. A generator is the first call of a table, and everything that is pushed
//! while it runs lies above the heights that it notes. If none of that waits for an older table, it is
//! one strongly connected component, which the generator completes and pops. Otherwise it all passes to
//! the generator below.

use super::rows::Rows;
use crate::linkage::Entry;
use crate::shared::Shared;
use crate::stack::Choice;
use fixedbitset::FixedBitSet;
use ronri_term::{Atom, Cell, WORD, stored_atoms};
use smallvec::SmallVec;
use std::ops::Range;

/// How many elements each stack keeps room for between evaluations.
const KEPT: usize = 1 << 12;

/// Which answers of a table with modes are the best so far. A better one is added behind the others, so
/// that consumers come to it.
#[derive(Default)]
pub(crate) struct Best {
    /// The values of the variables outside the arguments with modes.
    pub keys: Rows,
    /// The answer of each key.
    pub answers: SmallVec<[usize; 2]>,
    pub superseded: FixedBitSet,
}

/// A table that is being filled.
pub(crate) struct Open {
    pub group: usize,
    pub call: usize,
    /// How many values make an answer: one for each variable of the call, and then one for each mode.
    pub outputs: usize,
    pub answers: Rows,
    pub best: Option<Box<Best>>,
    /// What has been counted for it against the limit.
    pub bytes: usize,
    /// No consumer has looked at the answers from this one on.
    pub unseen: usize,
    /// The first of the consumers that have had every answer.
    pub idle: Option<usize>,
    /// Whether it is dropped as soon as it is complete.
    pub is_abolished: bool,
}

impl Open {
    /// Whether it has the one answer that a call without variables can have.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.outputs == 0 && self.answers.count() > 0
    }

    #[inline(always)]
    pub fn measure(&self) -> usize {
        let best = |best: &Best| size_of::<Best>() + best.keys.bytes() + best.answers.len() * WORD;
        self.answers.bytes() + self.best.as_deref().map_or(0, best)
    }
}

/// A call of an open table, with a copy of what was to follow it up to an answer of its owner.
pub(crate) struct Consumer {
    pub source: usize,
    pub owner: usize,
    /// The first answer that it has not had.
    next: usize,
    next_idle: Option<usize>,
    /// The stored terms of its frames, of which the first `roots` are in the frames themselves.
    pub cells: Range<usize>,
    pub roots: usize,
    /// What describes each frame, innermost first.
    pub entries: Range<usize>,
}

/// The heights of the stacks.
#[derive(Clone, Copy)]
pub(crate) struct Heights {
    pub open: usize,
    consumers: usize,
    work: usize,
    cells: usize,
    entries: usize,
}

pub(crate) struct Generator {
    pub choice: Choice,
    /// Its own table is the first above these.
    pub below: Heights,
    /// The oldest table that anything above waits for.
    oldest: usize,
    /// The consumer that is being given answers.
    current: Option<usize>,
    /// The consumers that come after it, last first. Working in rounds makes the search breadth first,
    /// which spares a table with modes most of its improvements.
    round: Vec<usize>,
}

/// What a generator does when all that it started has failed.
pub(crate) enum Turn {
    Resume(usize),
    /// It has ended, and the tables from these heights on are complete.
    Complete(Heights),
    /// It has ended, and its table at this position waits for an older one.
    Yield(usize),
}

#[derive(Default)]
pub(crate) struct Evaluation {
    pub open: Vec<Open>,
    pub generators: Vec<Generator>,
    pub consumers: Vec<Consumer>,
    /// The consumers that have answers to take.
    work: Vec<usize>,
    pub cells: Vec<Cell>,
    pub entries: Vec<Shared<Entry>>,
}

impl Evaluation {
    /// The size of the stacks, without the answers.
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.open[..])
            + size_of_val(&self.generators[..])
            + size_of_val(&self.consumers[..])
            + (self.cells.len() + self.entries.len()) * WORD
    }

    #[inline(always)]
    pub fn generator(&mut self) -> &mut Generator {
        self.generators.last_mut().expect("an open table has a generator above or at it")
    }

    /// Opens a table whose generator has this choice point, and gives its position.
    pub fn begin(&mut self, table: Open, choice: Choice) -> usize {
        let below = Heights {
            open: self.open.len(),
            consumers: self.consumers.len(),
            work: self.work.len(),
            cells: self.cells.len(),
            entries: self.entries.len(),
        };
        self.generators.push(Generator {
            choice,
            below,
            oldest: below.open,
            current: None,
            round: Vec::new(),
        });
        self.open.push(table);
        below.open
    }

    fn depend_on(&mut self, position: usize) {
        let generator = self.generator();
        generator.oldest = generator.oldest.min(position);
    }

    pub fn add_consumer(
        &mut self,
        [source, owner]: [usize; 2],
        (cells, roots): (&[Cell], usize),
        entries: &[Shared<Entry>],
    ) {
        self.consumers.push(Consumer {
            source,
            owner,
            next: 0,
            next_idle: None,
            cells: self.cells.len()..self.cells.len() + cells.len(),
            roots,
            entries: self.entries.len()..self.entries.len() + entries.len(),
        });
        self.cells.extend_from_slice(cells);
        self.entries.extend_from_slice(entries);
        self.depend_on(source);
        self.file(self.consumers.len() - 1);
    }

    /// Puts a consumer among the work, or among its table's idle ones.
    #[inline]
    fn file(&mut self, number: usize) {
        let consumer = &mut self.consumers[number];
        let source = &mut self.open[consumer.source];
        if consumer.next < source.answers.count() {
            self.work.push(number);
        } else {
            consumer.next_idle = source.idle.replace(number);
        }
    }

    /// Gives work to the idle consumers of a table that has a new answer.
    #[inline(always)]
    pub fn wake(&mut self, position: usize) {
        let mut idle = self.open[position].idle.take();
        while let Some(number) = idle {
            self.work.push(number);
            idle = self.consumers[number].next_idle;
        }
    }

    /// The next answer for the current consumer.
    #[inline(always)]
    pub fn take_answer(&mut self) -> Option<&[Cell]> {
        let current = self.generator().current?;
        let consumer = &mut self.consumers[current];
        let source = &mut self.open[consumer.source];
        let mut row = Some(consumer.next).filter(|&row| row < source.answers.count())?;
        if let Some(best) = &source.best {
            // The last answer is never superseded.
            while best.superseded.contains(row) {
                row += 1;
            }
            source.unseen = source.unseen.max(row + 1);
        }
        consumer.next = row + 1;
        Some(source.answers.row(row))
    }

    /// Decides the next step of the newest generator.
    pub fn turn(&mut self) -> Turn {
        if let Some(last) = self.generator().current.take() {
            self.file(last);
        }
        let generator = self.generators.last_mut().expect("a generator's choice point has a generator");
        let (below, oldest) = (generator.below, generator.oldest);
        if oldest < below.open {
            self.work.extend(generator.round.iter().rev());
            self.generators.pop();
            self.depend_on(oldest);
            return Turn::Yield(below.open);
        }
        loop {
            if generator.round.is_empty() {
                generator.round.extend(self.work.drain(below.work..).rev());
            }
            let Some(number) = generator.round.pop() else { break };
            if !self.open[self.consumers[number].owner].is_settled() {
                generator.current = Some(number);
                return Turn::Resume(number);
            }
        }
        self.generators.pop();
        Turn::Complete(below)
    }

    /// Pops the consumers above some heights. The caller has popped the tables.
    pub fn cut_back(&mut self, heights: Heights) {
        // Only an exception leaves consumers of older tables here, and they were the last to become idle.
        for (number, consumer) in self.consumers.iter().enumerate().skip(heights.consumers).rev() {
            if let Some(source) = self.open.get_mut(consumer.source).filter(|it| it.idle == Some(number)) {
                source.idle = consumer.next_idle;
            }
        }
        self.consumers.truncate(heights.consumers);
        self.work.truncate(heights.work);
        self.cells.truncate(heights.cells);
        self.entries.truncate(heights.entries);
        if self.open.is_empty() {
            self.open.shrink_to(KEPT);
            self.generators.shrink_to(KEPT);
            self.consumers.shrink_to(KEPT);
            self.work.shrink_to(KEPT);
            self.cells.shrink_to(KEPT);
            self.entries.shrink_to(KEPT);
        }
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        stored_atoms(&self.cells, &mut *mark);
        for table in &self.open {
            stored_atoms(table.answers.cells(), &mut *mark);
            table.best.iter().for_each(|best| stored_atoms(best.keys.cells(), &mut *mark));
        }
    }
}
