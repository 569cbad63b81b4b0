//! Turning a goal into a straight line of steps.
//!
//! A goal with alternatives has its outcomes listed and merged. If they exclude each other they are a test,
//! and otherwise the rows of one generator. Alternatives with too many outcomes follow one another in the
//! line, and the steps of each leave the lanes of the others alone. Either way lanes stay in Prolog's order.

use super::graph::{FALSE, TRUE, Value};
use super::merge::Chooser;
use super::state::{Outcome, State, Step, Stop, Unfolded};
use super::unfold::{Arm, Next, Unfolder};
use crate::kernels::Binary;
use crate::source::{Operation, Word};

/// The fuel for one attempt to list outcomes, and how many attempts may come to nothing.
const ATTEMPT_FUEL: usize = 8_000;
const FAILED_ATTEMPTS: usize = 16;
/// Up to this many rows it is cheaper to generate the most for each lane, and drop the surplus.
const FEW_ROWS: i64 = 12;

impl Unfolder<'_> {
    /// Adds the steps of some goals for the lanes in which the first `base` guards hold; the other lanes
    /// pass through untouched. Gives whether any lane can succeed.
    pub fn emit(&mut self, mut goals: Vec<Word>, base: usize) -> Unfolded<bool> {
        loop {
            self.test_guards(base);
            if goals.is_empty() {
                return self.state.spend(0).map(|()| true);
            }
            let first_new = self.state.store.words.len();
            let succeeds = match self.step(&mut goals)? {
                Next::Proceed(succeeds) => succeeds,
                Next::Arms(arms) => {
                    self.test_guards(base);
                    self.emit_arms(arms, first_new, &mut goals)?
                }
                Next::Rows(rows) => {
                    self.test_guards(base);
                    let row = self.generate(rows.count);
                    self.state.take_row(&rows, row)?
                }
            };
            if !succeeds {
                self.state.guards.truncate(base);
                self.keep(FALSE);
                return Ok(false);
            }
        }
    }

    fn test_guards(&mut self, base: usize) {
        self.state.guards.split_off(base).into_iter().for_each(|guard| self.keep(guard));
    }

    fn keep(&mut self, truth: Value) {
        let state = &mut self.state;
        let is_here = state.graph.all(&state.guards);
        let is_elsewhere = state.graph.not(is_here);
        let kept = state.graph.binary(Binary::Or, is_elsewhere, truth);
        state.steps.extend((kept != TRUE).then_some(Step::Keep(kept)));
    }

    /// Adds a generator of at least one row, and gives its row.
    fn generate(&mut self, count: Value) -> Value {
        let State { graph, guards, steps, .. } = &mut self.state;
        let is_here = graph.all(guards);
        let count = graph.select(is_here, count, TRUE);
        let most = graph.range(count).1;
        if most < 2 {
            return FALSE;
        }
        let row = graph.row(most);
        if most > FEW_ROWS || graph.as_constant(count).is_some() {
            steps.push(Step::Generate { count, row });
        } else {
            steps.extend([
                Step::Generate { count: graph.constant(most), row },
                Step::Keep(graph.less(row, count)),
            ]);
        }
        row
    }

    fn emit_arms(&mut self, mut arms: Vec<Arm>, first_new: usize, goals: &mut Vec<Word>) -> Unfolded<bool> {
        if arms.len() < 2 {
            return Ok(arms.pop().is_some_and(|arm| {
                goals.extend(arm.goals);
                self.state.resume(&arm.start)
            }));
        }
        if self.failed_attempts > 0
            && let Some(succeeds) = self.emit_together(&arms, first_new, goals)?
        {
            return Ok(succeeds);
        }
        let steps = self.state.steps.len();
        self.reserve = self.state.fuel.saturating_sub(ATTEMPT_FUEL);
        let listed = self.outcomes(arms.clone());
        self.reserve = 0;
        let (outcomes, chooser) = match listed {
            Ok(outcomes) => {
                let chooser = self.chooser(&Vec::from_iter(&outcomes));
                (outcomes, chooser)
            }
            Err(Stop::Wide) if self.failed_attempts < FAILED_ATTEMPTS => {
                self.failed_attempts += 1;
                self.state.steps.truncate(steps);
                if let Some(succeeds) = self.emit_together(&arms, first_new, goals)? {
                    return Ok(succeeds);
                }
                (self.deeper(|this| this.emit_in_turn(arms))?, Chooser::First)
            }
            Err(_) => return Err(Stop::Unfit),
        };
        if outcomes.is_empty() {
            return Ok(false);
        }
        let merged = self.state.merge(&outcomes, first_new, chooser)?;
        Ok(self.state.resume(&merged))
    }

    /// Gives each lane one of some outcomes, by making a row for each if it may have several.
    fn chooser(&mut self, outcomes: &[&Outcome]) -> Chooser {
        if self.state.are_exclusive(outcomes) {
            return Chooser::First;
        }
        let count = self.state.graph.constant(outcomes.len() as i64);
        Chooser::Row(self.generate(count))
    }

    /// Goes on with one list of goals for all arms, if theirs differ only in integers and atoms. A recursion
    /// that each of them continues is then unfolded once.
    fn emit_together(
        &mut self,
        arms: &[Arm],
        first_new: usize,
        goals: &mut Vec<Word>,
    ) -> Unfolded<Option<bool>> {
        let store = &mut self.state.store;
        let bodies: Vec<Word> = arms.iter().map(|arm| store.goal(Operation::And, &arm.goals)).collect();
        let starts: Vec<Outcome> = arms.iter().map(|arm| arm.start.clone()).collect();
        let (steps, chooser) = (self.state.steps.len(), self.chooser(&Vec::from_iter(&starts)));
        let Some((start, body)) = self.state.merge_exactly(&starts, bodies, first_new, chooser)? else {
            self.state.steps.truncate(steps);
            return Ok(None);
        };
        goals.extend_from_slice(&self.state.store.parts(self.source(), body)[1..]);
        Ok(Some(self.state.resume(&start)))
    }

    /// Adds the steps of each arm for its own lanes, and gives the outcome of each.
    fn emit_in_turn(&mut self, arms: Vec<Arm>) -> Unfolded<Vec<Outcome>> {
        let chooser = self.chooser(&Vec::from_iter(arms.iter().map(|arm| &arm.start)));
        let (mut outcomes, state) = (Vec::new(), &mut self.state);
        let selectors = arms.iter().zip(0..).map(|(arm, position)| match chooser {
            Chooser::First => state.graph.all(&arm.start.guards),
            Chooser::Row(row) => {
                let position = state.graph.constant(position);
                state.graph.equal(row, position)
            }
        });
        for (selector, arm) in selectors.collect::<Vec<_>>().into_iter().zip(arms) {
            let mark = self.state.mark();
            // A lane whose arm fails at once belongs to no outcome, and is dropped when they are merged.
            if self.state.assume(selector) {
                let base = self.state.guards.len();
                if self.state.resume(&arm.start) && self.emit(arm.goals, base)? {
                    outcomes.push(self.state.since(mark)?);
                }
            }
            self.state.undo(mark);
        }
        Ok(outcomes)
    }
}
