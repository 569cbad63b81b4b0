//! Queries that stop at each answer. They form a stack: one may be opened while another waits at an
//! answer, and every step here acts on the newest. None may be taken from a built-in.

use crate::machine::Machine;
use crate::next::{Ending, Next};
use crate::stack::Choice;
use crate::system::System;
use ronri_term::{Atom, Cell, Result, WORD, atom};

impl Machine {
    /// Starts a query. The terms made from now on go when it is closed.
    pub fn open_query(&mut self) -> Result<()> {
        self.push_system_choice(System::Stop, &[]).map(drop)
    }

    /// Runs the goal of a new query to its first answer, at which `answer` gives the template.
    pub fn run_query(&mut self, module: Atom, goal: Cell, template: Cell) -> Ending {
        let next = match self.push_system_frame(System::Reply, &[template]) {
            Ok(()) => self.call_goal(module, goal),
            Err(error) => self.raise(error, None),
        };
        self.run(next)
    }

    /// Runs a query that waits at an answer to its next.
    pub fn resume_query(&mut self) -> Ending {
        self.run(Next::Backtrack)
    }

    /// The template of a query that waits at an answer.
    pub fn answer(&self) -> Cell {
        assert!(self.continuation.is(System::Reply), "no query waits at an answer");
        self.frame.slot(0)
    }

    /// Whether a query that waits at an answer may have another.
    pub fn may_resume(&self) -> bool {
        !self.choice.alternative().is(System::Stop)
    }

    /// Runs a query's pending cleanups, as a cut would, and undoes its bindings. Gives the ending of the
    /// first cleanup that does not succeed. After one that halts, the rest are not run.
    pub fn close_query(&mut self) -> Ending {
        let (stop, mut ending) = (self.newest_stop(), Ending::True);
        while self.cleanup > stop {
            // A halt may have left a frame that its continuation does not describe.
            (self.frame, self.continuation) = (self.cleanup.frame(), self.cleanup.continuation());
            self.abandon_work_after(self.cleanup);
            let cleanup = self.take_cleanup();
            let latest = self.run_cleanup_alone(cleanup);
            let has_halted = matches!(latest, Ending::Halt(_));
            if matches!(ending, Ending::True) {
                ending = latest;
            }
            if has_halted {
                break;
            }
        }
        self.discard_query(stop);
        ending
    }

    fn run_cleanup_alone(&mut self, cleanup: Cell) -> Ending {
        self.heap.take_woken();
        // Without room for a choice point there is none for the cleanup either.
        let Ok(stop) = self.push_system_choice(System::Stop, &[]) else { return Ending::False };
        let ending = match self.compound("$run_cleanup", &[cleanup]) {
            Ok(goal) => self.run_query(atom::SYSTEM, goal, Cell::NIL),
            Err(_) => Ending::False,
        };
        self.discard_query(stop);
        ending
    }

    fn newest_stop(&self) -> Choice {
        let mut choices = self.choice.chain();
        choices.find(|choice| choice.alternative().is(System::Stop)).expect("a query is open")
    }

    /// Drops the open bags and tables that a goal has left because it was stopped.
    pub(crate) fn abandon_work_after(&mut self, choice: Choice) {
        self.bags.retain(|bag| bag.choice < choice);
        self.tables.abandon_after(choice);
    }

    /// The same, after a cut that has made a running goal's own choice points go.
    pub fn abandon_cut_work(&mut self) {
        self.abandon_work_after(self.choice);
    }

    fn discard_query(&mut self, stop: Choice) {
        while self.cleanup > stop {
            self.take_cleanup();
        }
        self.drop_choices_after(stop);
        self.restore_choice();
        self.heap.take_woken();
        self.abandon_work_after(stop);
        (self.ball, self.context) = (None, atom::USER);
        if stop.previous() == Choice::NONE {
            (self.choice, self.heap.boundary) = (Choice::NONE, self.heap.base() + WORD);
            self.deadlines.clear();
        } else {
            self.pop_choice();
        }
        self.share_freed_memory();
    }
}
