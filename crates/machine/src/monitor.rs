//! Watching calls. A monitor keeps the heap limit lowered, so every call stops for attention, and a
//! machine without one pays nothing. Native code does not report its calls.

use crate::machine::Machine;
use crate::predicate::{Definition, Predicate};
use crate::run::Next;
use crate::shared::Shared;
use ronri_term::{Cell, Result, atom};

/// Sees the arguments of each call of a predicate with clauses, and may give a goal to run in its place.
pub type Monitor = fn(&mut Machine, Shared<Predicate>, &[Cell]) -> Result<Option<Cell>>;

impl Machine {
    pub fn set_monitor(&mut self, monitor: Option<Monitor>) {
        self.monitor = monitor;
        self.heap.request_attention();
    }

    /// Shows a call to the monitor, and says what to do instead, if anything.
    pub(crate) fn report_call(&mut self, predicate: Shared<Predicate>) -> Option<Next> {
        let monitor = self.monitor.filter(|_| matches!(predicate.definition(), Definition::Clauses))?;
        let arguments = self.registers[..predicate.arity()].to_vec();
        match monitor(self, predicate, &arguments) {
            Ok(goal) => goal.map(|goal| self.call_goal(atom::SYSTEM, goal)),
            Err(error) => Some(self.raise(error, None)),
        }
    }
}
