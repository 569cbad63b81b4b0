//! Watching calls. A monitor keeps the heap limit lowered, so every call stops for attention, and a
//! machine without one pays nothing. Native code does not report its calls, so none runs meanwhile.

use crate::linkage::{Definition, Predicate};
use crate::machine::{Machine, Monitor};
use crate::next::Next;
use crate::shared::Shared;
use ronri_term::{Cell, atom};
use smallvec::SmallVec;

impl Machine {
    /// While the native tier is on, only a control built-in may set a monitor.
    pub fn set_monitor(&mut self, monitor: Option<Monitor>) {
        self.monitor = monitor;
        self.program.keeps_records |= monitor.is_some();
        if monitor.is_none() {
            self.tier.pace.resume();
        } else if self.tier.is_on() {
            self.tier.pace.suspend();
            self.discard_native_code();
        }
        self.heap.request_attention();
    }

    pub fn is_monitored(&self) -> bool {
        self.monitor.is_some()
    }

    /// Shows a call to the monitor, and says what to do instead, if anything.
    pub(crate) fn report_call(&mut self, predicate: Shared<Predicate>) -> Option<Next> {
        let monitor = self.monitor.filter(|_| matches!(predicate.definition(), Definition::Clauses))?;
        if let Some(output) = predicate.source {
            let next = self.call_source(output);
            return Some(self.or_raise(next));
        }
        let arguments = SmallVec::<[Cell; 8]>::from_slice(&self.registers[..predicate.arity()]);
        match monitor(self, predicate, &arguments) {
            Ok(goal) => goal.map(|goal| self.call_goal(atom::SYSTEM, goal)),
            Err(error) => Some(self.raise(error, None)),
        }
    }
}
