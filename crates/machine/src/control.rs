//! What control built-ins ask of the machine: cuts, retries, `catch/3` and cleanups, and the machine's
//! own continuations and alternatives that carry them out.

use crate::builtin::{Body, Builtin, Function, Packed, Step};
use crate::linkage::Kind;
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::stack::Choice;
use crate::system::System;
use ronri_term::{Cell, Result, atom};

/// Unifies its first argument with each element of its second.
static ANSWERS: Builtin = Builtin {
    name: "$answers",
    parameters: &[],
    documentation: "",
    iso: false,
    pure: true,
    body: Body::Control(Function::new(|m| m.next_answer(m.registers[0], m.registers[1]).map(Packed::from))),
};

/// The cells that a `catch/3` choice point saves.
pub(crate) mod catch {
    pub const CATCHER: usize = 0;
    pub const RECOVERY: usize = 1;
    pub const MODULE: usize = 2;
    /// A variable that is bound while the goal has exited and not been re-entered.
    pub const EXITED: usize = 3;
}

impl Machine {
    /// Pushes a choice point at which a built-in runs with these cells, at most eight, as its arguments.
    /// Call it before binding anything.
    pub fn retry(&mut self, builtin: &'static Builtin, cells: &[Cell]) -> Result<()> {
        assert!(cells.len() <= System::RETRY_CELLS);
        let choice = self.push_system_choice(
            System::Builtin,
            &[Shared::borrowed(builtin).to_cell(), self.context.into()],
        )?;
        cells.iter().enumerate().for_each(|(index, &cell)| choice.save(2 + index, cell));
        Ok(())
    }

    /// Unifies a pattern with each candidate in turn, and leaves no choice point after the last that fits.
    pub fn answers(&mut self, pattern: Cell, mut candidates: Vec<Cell>) -> Result<Step> {
        candidates.retain(|&candidate| self.heap.tentatively(|heap| heap.unify(pattern, candidate)));
        let list = self.heap.list(candidates)?;
        self.next_answer(pattern, list)
    }

    fn next_answer(&mut self, pattern: Cell, list: Cell) -> Result<Step> {
        let Some((answer, rest)) = self.heap.as_list_cell(list) else { return Ok(Step::False) };
        if rest != Cell::NIL {
            self.retry(&ANSWERS, &[pattern, rest])?;
        }
        Ok(self.heap.unify(pattern, answer).into())
    }

    /// The newest choice point, as an integer for `cut` and `soft_cut`.
    pub fn mark(&self) -> Cell {
        self.choice.to_cell()
    }

    /// The newest choice point that is not newer than a mark. Any integer is safe as a mark: none
    /// reaches past the start of the query or the first call of a table.
    pub(crate) fn marked_choice(&self, mark: Cell) -> Choice {
        let (mark, mut choice) = (Choice::from_cell(mark), self.choice);
        while choice > mark
            && !choice.alternative().is(System::Stop)
            && !choice.alternative().is(System::Generator)
        {
            choice = choice.previous();
        }
        choice
    }

    /// Drops the choice points that are newer than a mark. If one has a cleanup, this stops there and
    /// returns it; the caller runs it and cuts again.
    pub fn cut(&mut self, mark: Cell) -> Option<Cell> {
        let target = self.marked_choice(mark);
        if self.cleanup > target {
            return Some(self.take_cleanup());
        }
        self.lower_marks(target);
        self.drop_choices_after(target);
        None
    }

    /// Compiled cuts trust their marks, so none of a waiting clause may be newer than the choice point
    /// that is cut back to. The callers of a frame that is older than it have only older ones.
    fn lower_marks(&mut self, target: Choice) {
        let (mut frame, mut entry) = (self.frame, self.continuation);
        loop {
            match &entry.kind {
                Kind::Site(site) => {
                    let form = site.code.form.as_deref().expect("a clause with sites has a normal form");
                    let is_dropped = |slot| {
                        let choice = Choice::from_cell(frame.slot(slot));
                        target < choice && choice <= self.choice
                    };
                    if site.slots.iter().any(|&slot| is_dropped(slot as usize)) {
                        let marks =
                            form.live_slots(site.label).filter(|it| is_dropped(it.1) && form.is_mark(it.0));
                        marks.for_each(|(_, slot)| frame.set_slot(slot, target.to_cell()));
                    }
                }
                Kind::System(system) if system.slots().is_some() => {}
                _ => return,
            }
            if frame.0 < target.0 {
                return;
            }
            (frame, entry) = (frame.caller(), frame.continuation());
        }
    }

    /// Removes the one marked choice point of a disjunction, and keeps the newer ones.
    pub fn soft_cut(&mut self, mark: Cell) {
        let choice = self.marked_choice(mark);
        if choice.to_cell() != mark || !matches!(choice.alternative().kind, Kind::Site(_)) {
            return;
        }
        if choice == self.choice {
            self.pop_choice()
        } else {
            choice.set_alternative(self.program.system(System::Fail))
        }
    }

    /// Makes the goal that the running built-in continues as the goal of a `catch/3`.
    pub fn enter_catch(&mut self, catcher: Cell, recovery: Cell) -> Result<()> {
        let exited = self.heap.variable()?;
        let choice =
            self.push_system_choice(System::Catch, &[catcher, recovery, self.context.into(), exited])?;
        self.push_system_frame(System::LeaveCatch, &[choice.to_cell()])
    }

    /// Runs a cleanup once the goal that the running built-in continues as is over.
    pub fn enter_cleanup(&mut self, cleanup: Cell) -> Result<()> {
        let cleanup = self.qualify(self.context, cleanup)?;
        self.cleanup = self.push_system_choice(System::Cleanup, &[self.cleanup.to_cell(), cleanup])?;
        self.push_system_frame(System::LeaveCleanup, &[self.cleanup.to_cell()])
    }

    /// Runs a cleanup when the retries that the running built-in is about to push are cut or unwound.
    /// The last of them takes the cleanup away with `take_cleanup`.
    pub fn guard_retries(&mut self, cleanup: Cell) -> Result<()> {
        self.cleanup = self.push_system_choice(System::Cleanup, &[self.cleanup.to_cell(), cleanup])?;
        self.expect_wakeups();
        Ok(())
    }

    /// Drops the newest choice point that has a cleanup and all after it, and returns the cleanup.
    pub fn take_cleanup(&mut self) -> Cell {
        let choice = self.cleanup;
        self.cleanup = Choice::from_cell(choice.saved(0));
        self.drop_choices_after(choice.previous());
        choice.saved(1)
    }

    fn run_cleanup(&mut self) -> Result<Next> {
        let cleanup = self.take_cleanup();
        self.call_system("$run_cleanup", &[cleanup])
    }

    #[inline(never)]
    pub(crate) fn return_to_system(&mut self, system: System) -> Next {
        let next = match system {
            System::Succeed if self.cleanup == Choice::NONE => Ok(Next::Succeed),
            System::Succeed => self.run_cleanup(),
            System::Reply => Ok(Next::Succeed),
            System::Answer => self.add_answer(),
            System::Merged => self.keep_merged(),
            System::Resume => Ok(self.resume()),
            System::Deliver => {
                self.registers[0] = self.pop_frame().slot(0);
                Ok(Next::Proceed)
            }
            System::LeaveCatch => Ok(self.leave_catch()),
            System::LeaveCleanup => {
                if Choice::from_cell(self.pop_frame().slot(0)) == self.choice && self.cleanup == self.choice {
                    self.run_cleanup()
                } else {
                    self.expect_wakeups();
                    Ok(Next::Proceed)
                }
            }
            System::Rethrow => {
                let frame = self.pop_frame();
                Ok(self.rethrow(frame.slot(0), frame.slot(1)))
            }
            _ => Ok(Next::Backtrack),
        };
        self.or_raise(next)
    }

    fn leave_catch(&mut self) -> Next {
        let mark = self.pop_frame().slot(0);
        if mark == self.mark() && self.choice.alternative().is(System::Catch) {
            self.pop_choice();
        } else if Choice::from_cell(mark) < self.choice {
            let choice = self.marked_choice(mark);
            if choice.to_cell() == mark && choice.alternative().is(System::Catch) {
                self.heap.unify(choice.saved(catch::EXITED), atom::TRUE.into());
            }
        }
        Next::Proceed
    }

    #[inline(never)]
    pub(crate) fn backtrack_to_system(&mut self, system: System) -> Next {
        let choice = self.choice;
        let next = match system {
            System::Stop => Ok(Next::Fail),
            System::Generator => self.schedule(),
            System::Consumer => self.feed_consumer(),
            System::Answers => self.hand_back_next(),
            System::Cleanup => {
                let cleanup = self.take_cleanup();
                self.push_system_frame(System::Refail, &[])
                    .and_then(|()| self.call_system("$run_cleanup", &[cleanup]))
            }
            System::Builtin => {
                let builtin = Shared::<Builtin>::from_cell(choice.saved(0));
                self.context = choice.saved(1).as_atom().unwrap_or(atom::USER);
                (0..System::RETRY_CELLS).for_each(|index| self.set_register(index, choice.saved(2 + index)));
                self.pop_choice();
                Ok(self.call_builtin(&builtin, None))
            }
            System::Clauses => {
                self.resume_search().map(|found| if found { Next::Proceed } else { Next::Backtrack })
            }
            _ => {
                self.pop_choice();
                Ok(Next::Backtrack)
            }
        };
        self.or_raise(next)
    }
}
