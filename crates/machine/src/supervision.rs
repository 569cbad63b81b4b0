//! Keeping a running goal under control from outside it: stopping it, running other work on top of it,
//! and vetting the goals that it builds and calls. A machine without a supervisor or guard pays nothing.

use crate::linkage::Predicate;
use crate::machine::{Guard, Machine};
use crate::next::{Next, Order};
use crate::shared::Shared;
use crate::stack::Choice;
use ronri_term::{Atom, Cell, Functor, Result, atom};

impl Machine {
    /// Carries out an order given before a call or a return. Says what to do instead, if anything.
    pub(crate) fn obey(&mut self, order: Order, predicate: Option<Shared<Predicate>>) -> Option<Next> {
        match order {
            Order::Abandon(mark) if self.cleanup <= Choice::from_cell(mark) => {
                self.drop_choices_after(self.marked_choice(mark));
                self.abandon_work_after(self.choice);
                Some(Next::Backtrack)
            }
            Order::Insert(module, name) if self.heap.woken() == Cell::NIL => {
                Some(match self.pause(self.program.call_entry(predicate?)) {
                    Ok(()) => self.call_goal(module, name.into()),
                    Err(error) => self.raise(error, None),
                })
            }
            _ => None,
        }
    }

    /// Shows the guard a meta-call whose arguments are in the registers.
    #[cold]
    pub(crate) fn ask_guard(&mut self, guard: Guard, module: Atom, functor: Functor) -> Result<Option<Next>> {
        let goal = self.heap.compound(functor.name(), &self.registers[..functor.arity()])?;
        Ok(guard(self, module, goal)?.map(|other| self.call_goal(atom::SYSTEM, other)))
    }
}
