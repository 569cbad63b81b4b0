//! Exceptions: from an error to a ball, and from a ball to its handler.

use crate::backtrace::{Caller, Raised};
use crate::control::catch;
use crate::linkage::{Entry, Instruction, Kind};
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::stack::Choice;
use crate::system::System;
use ronri_term::{Atoms, Attributes, Cell, Error, Formal, Functor, Heap, Result, atom};
use smallvec::SmallVec;

/// How many callers a backtrace keeps, and how many frames are looked at to find them.
const BACKTRACE_DEPTH: usize = 16;

fn formal_term(heap: &mut Heap, atoms: &mut Atoms, formal: &Formal) -> Result<Cell> {
    let (name, words, culprit): (_, &[&str], _) = match formal {
        Formal::Instantiation => ("instantiation_error", &[], None),
        Formal::Uninstantiation(culprit) => ("uninstantiation_error", &[], Some(culprit)),
        Formal::Type(expected, culprit) => ("type_error", &[expected], Some(culprit)),
        Formal::Domain(domain, culprit) => ("domain_error", &[domain], Some(culprit)),
        Formal::Existence(kind, culprit) => ("existence_error", &[kind], Some(culprit)),
        Formal::Permission(action, kind, culprit) => ("permission_error", &[action, kind], Some(culprit)),
        Formal::Representation(limit) => ("representation_error", &[limit], None),
        Formal::Evaluation(what) => ("evaluation_error", &[what], None),
        Formal::Resource(resource) => ("resource_error", &[resource], None),
        Formal::Syntax(what) => ("syntax_error", &[what], None),
        Formal::System | Formal::Halt(_) => ("system_error", &[], None),
        Formal::Term(term) | Formal::Ball(term) => return Ok(*term),
    };
    let arguments: SmallVec<[Cell; 3]> =
        words.iter().map(|word| atoms.intern(word).into()).chain(culprit.copied()).collect();
    heap.compound(atoms.intern(name), &arguments)
}

fn ball_term(heap: &mut Heap, atoms: &mut Atoms, error: &Error, culprit: Option<Functor>) -> Result<Cell> {
    let formal = formal_term(heap, atoms, error.formal())?;
    if matches!(error.formal(), Formal::Ball(_)) {
        return Ok(formal);
    }
    let place = match culprit.filter(|functor| !atoms.name(functor.name()).starts_with('$')) {
        Some(functor) => heap.indicator(functor)?,
        None => heap.variable()?,
    };
    let message = error.message().map_or_else(|| heap.variable(), |text| Ok(atoms.intern(text).into()))?;
    let context = heap.compound(atom::CONTEXT, &[place, message])?;
    heap.compound(atom::ERROR, &[formal, context])
}

impl Machine {
    /// The term that an error is thrown as. The culprit is the predicate that raised it.
    pub fn error_term(&mut self, error: &Error, culprit: Option<Functor>) -> Cell {
        let atoms = &mut self.program.atoms;
        let ball = self.heap.with_slack(|heap| ball_term(heap, atoms, error, culprit));
        ball.unwrap_or_else(|_| self.atom("resource_error").into())
    }

    /// Makes an error the ball, unless it is a halt.
    #[cold]
    #[inline(never)]
    pub(crate) fn raise(&mut self, error: Error, culprit: Option<Functor>) -> Next {
        match error.formal() {
            Formal::Halt(status) => return Next::Halt((*status).into()),
            Formal::Resource(_) => self.excuse_growth(),
            _ => {}
        }
        let ball = self.error_term(&error, culprit);
        self.ball = Some(self.heap.store(ball, Attributes::Keep));
        self.raised = Raised::Unknown;
        Next::Unwind
    }

    /// What to do next, which after an error of the machine's own is to unwind.
    #[inline(always)]
    pub(crate) fn or_raise(&mut self, next: Result<Next>) -> Next {
        next.unwrap_or_else(|error| self.raise(error, None))
    }

    /// Like `raise`, for an error in the middle of a clause.
    #[cold]
    #[inline(never)]
    pub(crate) fn raise_at(
        &mut self,
        at: Shared<Instruction>,
        error: Error,
        culprit: Option<Functor>,
    ) -> Next {
        let next = self.raise(error, culprit);
        self.raised = Raised::At(std::ptr::from_ref::<Instruction>(&at).addr());
        next
    }

    /// The clause that raised the last exception, if that is known. It may have no frame, so it is
    /// searched for here, at no cost to an exception that nobody asks about.
    pub fn raising_clause(&self) -> Option<Caller> {
        let codes = self.program.codes.iter().filter(|code| code.may_have_raised(self.raised));
        let mut callers = codes.map(|code| code.caller());
        callers.next().filter(|&first| callers.all(|other| other == first))
    }

    /// The clauses that were waiting when the last exception was thrown, innermost first.
    pub fn backtrace(&self) -> &[Caller] {
        &self.backtrace
    }

    /// The innermost frame may have no continuation that describes it yet, so this goes by the
    /// continuations that frames have saved, and by the current one.
    fn record_backtrace(&mut self) {
        let (bottom, mut frame) = (self.stack.start(), self.frame);
        self.backtraces += 1;
        self.backtrace.clear();
        let mut note = |continuation: Shared<Entry>| {
            if let Kind::Site(site) = &continuation.kind {
                self.backtrace.push(site.code.caller());
            }
        };
        if frame.0 <= bottom || frame.continuation() != self.continuation {
            note(self.continuation);
        }
        for _ in 0..BACKTRACE_DEPTH {
            if frame.0 <= bottom {
                break;
            }
            note(frame.continuation());
            frame = frame.caller();
        }
    }

    /// Goes back to the newest `catch/3` that is running and takes the ball, or to a cleanup on the way.
    #[cold]
    #[inline(never)]
    pub(crate) fn unwind(&mut self) -> Next {
        self.record_backtrace();
        self.unwind_from(false)
    }

    /// Goes on unwinding after a cleanup. The ball keeps its backtrace, which has the given number,
    /// unless an exception inside the cleanup has replaced that.
    #[cold]
    pub(crate) fn rethrow(&mut self, ball: Cell, backtrace: Cell) -> Next {
        self.ball = Some(self.heap.store(ball, Attributes::Keep));
        if backtrace != Cell::int(self.backtraces) {
            self.raised = Raised::Unknown;
            self.record_backtrace();
        }
        self.unwind_from(true)
    }

    fn is_running_catch(&self, choice: Choice) -> bool {
        choice.alternative().is(System::Catch) && self.heap.deref(choice.saved(catch::EXITED)).is_var()
    }

    /// Disarms each `catch/3` that has exited, back to the newest that is running. Going back to a
    /// cleanup inside one undoes the binding that says so.
    fn disarm_exited_catches(&self) {
        let passed = self.choice.chain().take_while(|&choice| !self.is_running_catch(choice));
        for choice in passed.filter(|choice| choice.alternative().is(System::Catch)) {
            choice.set_alternative(self.program.system(System::Fail));
        }
    }

    fn unwind_from(&mut self, mut is_disarmed: bool) -> Next {
        loop {
            let choice = self.choice;
            let alternative = choice.alternative();
            let is_catch = self.is_running_catch(choice);
            if !(is_catch || alternative.is(System::Cleanup) || alternative.is(System::Stop)) {
                self.pop_choice();
                continue;
            }
            if !is_catch && !is_disarmed {
                self.disarm_exited_catches();
            }
            is_disarmed = false;
            self.restore_choice();
            self.bags.retain(|bag| bag.choice < choice);
            self.tables.abandon_after(choice);
            self.share_freed_memory();
            if alternative.is(System::Stop) {
                return Next::Fail;
            }
            let stored = self.ball.take().expect("unwinding has a ball");
            let ball = match self.heap.with_slack(|heap| heap.load(&stored)) {
                Ok(ball) => ball,
                Err(error) => self.error_term(&error, None),
            };
            if !is_catch {
                let cleanup = self.take_cleanup();
                let next = self.push_system_frame(System::Rethrow, &[ball, Cell::int(self.backtraces)]);
                return next
                    .and_then(|()| self.call_system("$run_cleanup_quietly", &[cleanup, ball]))
                    .unwrap_or_else(|_| {
                        self.ball = Some(stored);
                        Next::Unwind
                    });
            }
            let caught = self.heap.unify(choice.saved(catch::CATCHER), ball);
            if !caught {
                self.restore_choice();
                self.ball = Some(stored);
            }
            self.pop_choice();
            if caught {
                let module = choice.saved(catch::MODULE).as_atom().unwrap_or(atom::USER);
                return self.call_goal(module, choice.saved(catch::RECOVERY));
            }
        }
    }
}
