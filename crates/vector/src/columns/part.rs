//! Driving the stages of a plan. Each stage has one batch, and a later stage's lanes are to the left of an
//! earlier one's. The latest open batch always runs, so memory is fixed and answers come in Prolog's order.

use super::block::Block;
use super::plan::Plan;
use super::schedule::{ALIVE, BLOCK, CAPACITY, Counts, Slot};
use crate::harvest::{Demand, Harvest, Progress};
use crate::kernels::{CHUNK, Column, Cursor, Lane, Width, with_lane};
use ronri_term::Cell;
use std::sync::Arc;

#[derive(Clone, Copy, Default)]
struct Batch {
    length: usize,
    /// A batch is filled, then opened, and takes no more lanes until it has been run to its end.
    is_open: bool,
    cursor: Cursor,
}

pub struct Part {
    plan: Arc<Plan>,
    columns: Vec<Column>,
    batches: Vec<Batch>,
    /// No later batch is open.
    current: usize,
    /// The candidates of a stage whose lanes have different numbers of rows.
    rows: Column,
    parents: Vec<u8>,
    /// The work of this turn, in instructions on a block or a batch.
    work: usize,
    pub harvest: Harvest,
}

impl Part {
    fn empty(plan: Arc<Plan>) -> Part {
        let schedule = &plan.schedule;
        let mut part = Part {
            columns: vec![Column::default(); schedule.slots],
            batches: vec![Batch::default(); schedule.stages.len()],
            current: 0,
            rows: Column::new(Width::Full, BLOCK + CHUNK),
            parents: vec![0; BLOCK + CHUNK],
            work: 0,
            harvest: Harvest::default(),
            plan: plan.clone(),
        };
        allocate(&mut part.columns, &schedule.scratch, BLOCK + CHUNK);
        part
    }

    pub fn new(plan: Arc<Plan>) -> Part {
        let mut part = Part::empty(plan.clone());
        allocate(&mut part.columns, &plan.schedule.stages[0].columns, CAPACITY);
        part.batches[0].length = 1;
        part
    }

    pub fn run(&mut self, turn: usize) -> Progress {
        let plan = self.plan.clone();
        // Lanes that wait for their batch to fill may hold the first answer or error.
        if let Some(stage) = self.batches.iter().rposition(|batch| batch.length > 0) {
            self.open(&plan, stage);
        }
        self.work = 0;
        while self.work < turn {
            let open = self.batches[..=self.current].iter().rposition(|batch| batch.is_open);
            let Some(stage) = open.or_else(|| self.batches.iter().position(|batch| batch.length > 0)) else {
                return Progress::Finished;
            };
            self.current = stage;
            self.open(&plan, stage);
            match &plan.schedule.stages[stage].counts {
                Some(counts) if self.run_block(&plan, stage, counts) => {}
                Some(_) => return Progress::Declined,
                None => self.deliver(&plan, stage),
            }
        }
        Progress::Paused
    }

    fn block<'a>(
        plan: &'a Plan,
        lanes: usize,
        first_parent: usize,
        parents: &'a [u8],
        rows: &'a Column,
    ) -> Block<'a> {
        let lanes = lanes.next_multiple_of(CHUNK);
        let parents = &parents[..lanes.min(parents.len())];
        Block { kernel: plan.kernel, tables: &plan.schedule.tables, lanes, first_parent, parents, rows }
    }

    fn open(&mut self, plan: &Plan, stage: usize) {
        let batch = &mut self.batches[stage];
        if !std::mem::replace(&mut batch.is_open, true) {
            let instructions = &plan.schedule.stages[stage].on_batch;
            Part::block(plan, batch.length, 0, &[], &self.rows).run(instructions, &mut self.columns);
            self.work += instructions.len();
        }
        self.current = self.current.max(stage);
    }

    /// Gives false if a lane raises an error.
    fn run_block(&mut self, plan: &Plan, number: usize, counts: &Counts) -> bool {
        let (stage, batch) = (&plan.schedule.stages[number], &mut self.batches[number]);
        let (first, mut lanes) = (batch.cursor.lane, BLOCK);
        let block = match counts {
            Counts::Pattern { rows_each, rows, parents } => {
                let taken = (BLOCK / rows_each).min(batch.length - first);
                (batch.cursor.lane, lanes) = (first + taken, taken * rows_each);
                Part::block(plan, lanes, first, parents, rows)
            }
            &Counts::Column { counts, width } => {
                let (counts, parents) = (&self.columns[counts].lanes()[..batch.length], &mut self.parents);
                with_lane!(width, T => {
                    plan.kernel.enumerate::<T>(self.rows.lanes_mut(), parents, counts, &mut batch.cursor, &mut lanes);
                });
                let last = parents[lanes - 1];
                parents[lanes..][..CHUNK].fill(last);
                Part::block(plan, lanes, first, parents, &self.rows)
            }
        };
        if batch.cursor.lane == batch.length {
            *batch = Batch::default();
        }
        let (alive, padding) = self.columns[ALIVE].lanes_mut()[..block.lanes].split_at_mut(lanes);
        plan.kernel.fill(alive, 1i8);
        padding.fill(0);
        if !block.run(&stage.on_block, &mut self.columns) {
            return false;
        }
        allocate(&mut self.columns, &plan.schedule.stages[number + 1].columns, CAPACITY);
        let next = &mut self.batches[number + 1];
        next.length += block.carry(&stage.carries, &mut self.columns, next.length);
        self.work += 2 + stage.on_block.len() + stage.carries.len();
        self.harvest.statistics.steps += 1;
        self.harvest.statistics.lanes += lanes as u64;
        if next.length >= BLOCK {
            self.open(plan, number + 1);
        }
        true
    }

    fn deliver(&mut self, plan: &Plan, stage: usize) {
        let mut count = std::mem::take(&mut self.batches[stage]).length;
        if plan.demand == Demand::First {
            count = 1;
            self.batches.fill(Batch::default());
        }
        self.harvest.count += count as u64;
        if plan.demand == Demand::Count {
            return;
        }
        let answers = &mut self.harvest.answers;
        for lane in 0..count {
            let start = answers.cells.len();
            answers.push(&plan.answer);
            for (hole, &(slot, width)) in plan.holes.iter().zip(&plan.schedule.results) {
                let value = with_lane!(width, T => self.columns[slot].lanes::<T>()[lane].wide());
                answers.cells[start + hole.cell] =
                    if hole.is_atom { plan.atoms[value as usize] } else { Cell::int(value) };
            }
        }
        self.work += count * plan.answer.len() / 32;
    }

    /// Gives away half of the earliest batch, or half of the rows of its last lane, or else all of it.
    pub fn split(&mut self) -> Option<Part> {
        let plan = self.plan.clone();
        let number = self.batches.iter().position(|batch| batch.length > 0)?;
        let stage = &plan.schedule.stages[number];
        let counts = stage.counts.as_ref()?;
        self.open(&plan, number);
        let (mut kept, mut given) = (self.batches[number], self.batches[number]);
        let Cursor { lane, row } = kept.cursor;
        let mut shortened = None;
        match *counts {
            _ if kept.length - lane > 1 => {
                kept.length = lane.midpoint(kept.length);
                given.cursor = Cursor { lane: kept.length, row: 0 };
            }
            Counts::Column { counts, .. } if self.columns[counts].lanes::<i64>()[lane] - row > 1 => {
                given.cursor.row = row.midpoint(self.columns[counts].lanes()[lane]);
                shortened = Some(counts);
            }
            _ if self.batches[number + 1..].iter().any(|batch| batch.length > 0) => kept = Batch::default(),
            _ => return None,
        }
        let mut right = Part::empty(plan.clone());
        stage.columns.iter().for_each(|&(slot, _)| right.columns[slot] = self.columns[slot].clone());
        if let Some(counts) = shortened {
            self.columns[counts].lanes_mut()[lane] = given.cursor.row;
        }
        (self.batches[number], right.batches[number], right.current) = (kept, given, number);
        Some(right)
    }
}

/// Gives some columns their memory, unless they have it.
fn allocate(columns: &mut [Column], wanted: &[(Slot, Width)], lanes: usize) {
    if wanted.first().is_some_and(|&(slot, _)| columns[slot].is_empty()) {
        wanted.iter().for_each(|&(slot, width)| columns[slot] = Column::new(width, lanes));
    }
}
