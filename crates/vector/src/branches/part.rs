//! The frontier of a search: its branches in Prolog's order, of which the leftmost run together.
//!
//! The leftmost branch advances in every cycle, so whatever sequential Prolog reaches is reached. The others
//! are guesses: their answers and errors wait until they are leftmost, and a cut waits until no branch to its
//! left could have cut it off.

use super::branch::{Branch, Halt};
use super::cycle::Cycle;
use crate::harvest::{Demand, Harvest, Progress};
use crate::kernels::Kernel;
use crate::source::{Clause, Source};
use std::sync::Arc;

/// The most work that goes into filling one cycle.
const CYCLE_WORK: usize = 4000;
/// The most words that the branches of a part may take.
const MAX_WORDS: usize = 1 << 23;

pub struct Plan {
    pub source: Source,
    pub query: Clause,
    pub demand: Demand,
    pub kernel: Kernel,
}

pub struct Part {
    plan: Arc<Plan>,
    /// The leftmost branch is the last.
    frontier: Vec<Branch>,
    /// The work of this turn, in branches visited and in copies of a few dozen words.
    work: usize,
    pub harvest: Harvest,
}

impl Part {
    pub fn new(plan: Arc<Plan>) -> Part {
        Part { frontier: vec![Branch::new(&plan.query)], plan, work: 0, harvest: Harvest::default() }
    }

    pub fn run(&mut self, turn: usize) -> Progress {
        let plan = self.plan.clone();
        self.work = 0;
        while self.work < turn && !self.frontier.is_empty() {
            if self.cycle(&plan).is_none() {
                return Progress::Declined;
            }
        }
        match self.frontier.iter().map(Branch::size).sum() {
            0 => Progress::Finished,
            1..=MAX_WORDS => Progress::Paused,
            _ => Progress::Declined,
        }
    }

    /// Lets the next branch know that one with this gap has gone from its left.
    fn close(&mut self, gap: u64) {
        if let Some(next) = self.frontier.last_mut() {
            next.gap = next.gap.min(gap);
        }
    }

    /// Gives nothing if the leftmost branch is stuck.
    fn cycle(&mut self, plan: &Plan) -> Option<()> {
        let (source, mut cycle) = (&plan.source, Cycle::new());
        let limit = self.work + CYCLE_WORK;
        while !cycle.is_full()
            && self.work < limit
            && let Some(mut branch) = self.frontier.pop()
        {
            let (gap, halt) = (branch.gap, branch.advance(source));
            self.work += 1 + branch.store.visited.take() / 16;
            match halt {
                Halt::Failed => self.close(gap),
                Halt::Stuck if cycle.is_empty() => return None,
                Halt::Solved if cycle.is_empty() => self.deliver(plan, &branch)?,
                Halt::Cut(barrier) if cycle.is_empty() || gap < barrier => {
                    while self.frontier.pop_if(|next| next.gap >= barrier).is_some() {}
                    branch.pass_cut();
                    self.frontier.push(branch);
                }
                Halt::Stuck | Halt::Solved | Halt::Cut(_) => cycle.add_waiting(branch),
                Halt::Forked(siblings) => {
                    self.work += siblings.len() * branch.size() / 64;
                    self.frontier.extend(siblings.into_iter().rev().chain([branch]));
                }
                Halt::Unify => cycle.add_pairs(source, branch),
                Halt::Call { predicate, arguments } => {
                    let (size, lanes) = (branch.size(), cycle.lanes());
                    if !cycle.add_call(source, branch, predicate, &arguments) {
                        self.close(gap);
                    }
                    self.work += (cycle.lanes() - lanes).saturating_sub(1) * size / 256;
                }
            }
        }
        self.harvest.statistics.steps += u64::from(cycle.lanes() > 0);
        self.harvest.statistics.lanes += cycle.lanes() as u64;
        self.work += 8 + cycle.lanes() / 4;
        let (next, gap) = cycle.run(source, plan.kernel);
        self.close(gap);
        self.frontier.extend(next.into_iter().rev());
        Some(())
    }

    fn deliver(&mut self, plan: &Plan, branch: &Branch) -> Option<()> {
        if plan.demand != Demand::Count {
            let (cells, _) = branch.store.export(&plan.source, branch.template)?;
            self.work += cells.len() / 32;
            self.harvest.answers.push(&cells);
        }
        self.harvest.count += 1;
        if plan.demand == Demand::First {
            self.frontier.clear();
        }
        Some(())
    }

    /// Gives away what lies to the right of the shallowest fork that no pending cut can prune.
    pub fn split(&mut self) -> Option<Part> {
        let (mut reach, mut places) = (u64::MAX, Vec::new());
        for (position, branch) in self.frontier.iter().enumerate().rev() {
            if branch.gap < reach && position + 1 < self.frontier.len() {
                places.push((branch.gap, position));
                reach = u64::MAX;
            }
            reach = reach.min(branch.reach(&self.plan.source));
        }
        let shallowest = places.iter().min()?.0;
        places.retain(|place| place.0 == shallowest);
        let frontier = self.frontier.drain(..=places[places.len() / 2].1).collect();
        Some(Part { plan: self.plan.clone(), frontier, work: 0, harvest: Harvest::default() })
    }
}
