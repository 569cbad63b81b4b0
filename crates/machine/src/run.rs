//! The run loop, which moves control between clauses, built-ins and the two tiers. It is the only loop:
//! nothing that it calls runs Prolog.

use crate::linkage::{Entry, Kind, Site};
use crate::machine::Machine;
use crate::next::{Ending, Next};
use crate::sampling::activity;
use crate::shared::Shared;
use crate::stack::{Choice, Frame};
use crate::system::System;
use ronri_term::{Atom, Cell, WORD, atom};

impl Machine {
    /// Runs a goal to its first solution. It must not be called from a built-in. Afterwards every cell
    /// that points into the heap is invalid.
    pub fn solve(&mut self, module: Atom, goal: Cell) -> Ending {
        assert_eq!(self.choice, Choice::NONE, "queries do not nest");
        self.ball = None;
        let next = match self.push_system_choice(System::Stop, &[]) {
            Ok(_) => self.call_goal(module, goal),
            Err(error) => self.raise(error, None),
        };
        let ending = self.run(next);
        self.bags.clear();
        self.tables.abandon_after(Choice::NONE);
        self.deadlines.clear();
        self.heap.take_woken();
        (self.frame, self.choice, self.cleanup) = (Frame(self.stack.start()), Choice::NONE, Choice::NONE);
        (self.heap.trail_top, self.heap.boundary) = (self.heap.trail_base(), self.heap.base() + WORD);
        (self.continuation, self.context) = (self.program.system(System::Succeed), atom::USER);
        ending
    }

    pub(crate) fn run(&mut self, mut next: Next) -> Ending {
        loop {
            next = match next {
                Next::Call(predicate) => {
                    self.note_activity(predicate.id);
                    self.call(predicate)
                }
                Next::Run(instruction) => self.interpret(instruction),
                Next::Proceed => self.proceed(),
                Next::Backtrack => self.backtrack(),
                Next::Native(entry) => {
                    self.note_activity(activity::NATIVE);
                    self.run_native(entry)
                }
                Next::Unwind => self.unwind(),
                Next::Succeed => return Ending::True,
                Next::Fail => return self.ball.take().map_or(Ending::False, Ending::Error),
                Next::Halt(status) => return Ending::Halt(status as i32),
            }
        }
    }

    #[inline(always)]
    fn proceed(&mut self) -> Next {
        if self.heap.needs_attention()
            && let Some(next) = self.attend(None)
        {
            return next;
        }
        let continuation = self.continuation;
        match &continuation.kind {
            Kind::Site(site) if !self.warm(continuation) => self.interpret_site(site),
            Kind::System(system) => self.return_to_system(*system),
            _ => Next::Native(continuation),
        }
    }

    #[inline(always)]
    fn backtrack(&mut self) -> Next {
        let alternative = self.choice.alternative();
        if matches!(alternative.kind, Kind::Site(_) | Kind::Retry { .. } | Kind::Cursor(_))
            && self.warm(alternative)
        {
            return Next::Native(alternative);
        }
        self.interpret_alternative()
    }

    /// Backtracks without native code.
    #[inline(always)]
    pub(crate) fn interpret_alternative(&mut self) -> Next {
        let choice = self.restore_choice();
        match &choice.alternative().kind {
            Kind::Cursor(predicate) => {
                self.note_activity(predicate.id);
                self.retry_cursor(*predicate)
            }
            Kind::Site(site) => {
                for (index, &register) in site.registers.iter().enumerate() {
                    self.set_register(register as usize, choice.saved(index));
                }
                self.pop_choice();
                self.interpret_site(site)
            }
            Kind::Retry { predicate, code, next, .. } => {
                (0..predicate.arity()).for_each(|index| self.set_register(index, choice.saved(index)));
                self.note_activity(predicate.id);
                self.barrier = choice.previous();
                match next {
                    Some(next) => choice.set_alternative(*next),
                    None => self.pop_choice(),
                }
                Next::Run(code.enter())
            }
            Kind::System(system) => self.backtrack_to_system(*system),
            Kind::Call(_) | Kind::Select { .. } => unreachable!("a call is no alternative"),
        }
    }

    #[inline(always)]
    fn interpret_site(&self, site: &Site) -> Next {
        self.note_activity(site.code.predicate.id);
        Next::Run(site.first_instruction())
    }

    /// Goes on at an entry without its native code.
    pub(crate) fn interpret_entry(&mut self, entry: Shared<Entry>) -> Next {
        match &entry.kind {
            Kind::Call(predicate) | Kind::Select { predicate, .. } => {
                self.note_activity(predicate.id);
                self.select_clause(*predicate)
            }
            Kind::Site(site) => self.interpret_site(site),
            Kind::Retry { .. } | Kind::Cursor(_) | Kind::System(_) => self.interpret_alternative(),
        }
    }
}
