//! The open queries of an engine, which form a stack, and the limits under which they run.

use super::answer::{Answer, no_variable};
use super::error::{Error, ErrorKind, Result, TIME_LIMIT};
use super::term::{Term, View};
use super::transfer::{Loader, Reader};
use super::watch::{GRACE, Stop, Watch};
use compact_str::CompactString;
use ronri_builtins::{io, syntax};
use ronri_machine::{Ending, Machine};
use ronri_term::{Atom, Cell, Formal, atom};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long the words for an error may take, since a program can have a say in them.
const MESSAGE_LIMIT: Duration = Duration::from_secs(5);

/// The names in a query's answers.
pub(super) type Names = Arc<[CompactString]>;

/// What a query may still use, and what it has seen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub time: Option<Duration>,
    cancellations: u64,
}

/// Stands for an open query. The query is abandoned when this is dropped.
#[derive(Debug)]
pub(super) struct Ticket(Arc<()>);

struct Open {
    ticket: Arc<()>,
    names: Names,
    allowance: Allowance,
}

pub(super) enum Goal<'a> {
    /// In `user`, with values for some of its variables.
    Text(&'a str, &'a [(CompactString, Term)]),
    /// In `system`. Its answer has the goal itself.
    Term(&'a Term),
}

pub(crate) struct Session {
    pub(super) watch: Watch,
    pub(super) time_limit: Option<Duration>,
    /// Oldest first. Each waits at an answer.
    open: Vec<Open>,
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        match stop {
            Stop::TimeLimit => {
                Error::new(ErrorKind::TimeLimit, TIME_LIMIT.into(), "time limit exceeded".into())
            }
            Stop::Cancelled => Error::new(ErrorKind::Cancelled, "cancelled".into(), "cancelled".into()),
            Stop::NoThread => {
                Error::standard("resource_error", ["threads".into()], "cannot start a thread".into())
            }
        }
    }
}

fn halted(status: i32) -> Error {
    let message = format!("the program halted with status {status}");
    Error::new(ErrorKind::Halt(status), Term::compound("halt", [status.into()]), message)
}

fn thrown(m: &mut Machine, ball: ronri_term::Result<Cell>) -> Error {
    match ball.and_then(|ball| Reader::default().read(m, ball)) {
        Ok(ball) => ball.into(),
        // What could not be copied was cyclic or too large, and the error that says so is neither.
        Err(error) => raised(m, &error),
    }
}

pub(super) fn raised(m: &mut Machine, error: &ronri_term::Error) -> Error {
    if let Formal::Halt(status) = error.formal() {
        return halted(*status);
    }
    let ball = m.error_term(error, None);
    thrown(m, Ok(ball))
}

/// Whether there is an answer.
fn outcome(m: &mut Machine, ending: Ending) -> Result<bool> {
    let flushed = io::flush(m, io::StreamId::OUTPUT);
    match ending {
        Ending::Halt(status) => Err(halted(status)),
        Ending::Error(ball) => {
            let ball = m.heap.with_slack(|heap| heap.load(&ball));
            Err(thrown(m, ball))
        }
        _ => flushed.map(|()| matches!(ending, Ending::True)).map_err(|error| raised(m, &error)),
    }
}

/// The goal's module, the goal, the template of its answers, and their names.
fn prepare(m: &mut Machine, goal: Goal) -> Result<(Atom, Cell, Cell, Names)> {
    let (mut loader, mut names, mut shown) = (Loader::default(), Vec::new(), Vec::new());
    let (module, goal) = match goal {
        Goal::Term(term) => {
            let goal = loader.load(m, term).map_err(|error| raised(m, &error))?;
            shown.push(goal);
            (atom::SYSTEM, goal)
        }
        Goal::Text(text, parameters) => {
            let read = syntax::read_text(m, text, atom::USER).map_err(|error| raised(m, &error))?;
            if let Some((name, _)) =
                parameters.iter().find(|it| read.variables.iter().all(|v| v.name != it.0))
            {
                return Err(no_variable(name, "query"));
            }
            for variable in read.variables {
                let mut is_shown = !variable.name.starts_with('_');
                if let Some((_, value)) = parameters.iter().rfind(|it| it.0 == variable.name) {
                    let before = loader.occurrences;
                    let value = loader.load(m, value).map_err(|error| raised(m, &error))?;
                    m.heap.unify(variable.cell, value);
                    is_shown &= loader.occurrences > before;
                }
                if is_shown {
                    names.push(variable.name);
                    shown.push(variable.cell);
                }
            }
            (atom::USER, read.term)
        }
    };
    let template = m.heap.compound(atom::CURLY, &shown).map_err(|error| raised(m, &error))?;
    Ok((module, goal, template, names.into()))
}

impl Session {
    pub fn new(m: &Machine) -> Session {
        Session { watch: Watch::new(m.interrupter()), time_limit: None, open: Vec::new() }
    }

    /// The allowance of a query that is made now.
    pub(super) fn allowance(&self) -> Allowance {
        Allowance { time: self.time_limit, cancellations: self.watch.cancellations() }
    }

    /// Runs a goal to its first answer. There is a ticket if it may have another.
    pub(super) fn start(
        &mut self,
        m: &mut Machine,
        goal: Goal,
        allowance: Allowance,
    ) -> Result<Option<(Answer, Option<Ticket>)>> {
        self.close_abandoned(m);
        m.open_query().map_err(|error| raised(m, &error))?;
        let (module, goal, template, names) = prepare(m, goal).inspect_err(|_| drop(m.close_query()))?;
        self.step(m, names, allowance, |m| m.run_query(module, goal, template))
    }

    /// Runs an open query to its next answer, after closing those that are newer.
    pub(super) fn resume(
        &mut self,
        m: &mut Machine,
        ticket: &Ticket,
    ) -> Result<Option<(Answer, Option<Ticket>)>> {
        let Some(index) = self.position(ticket) else {
            let message = "this query was closed when an older one went on, or is another engine's";
            return Err(Error::standard(
                "existence_error",
                ["query".into(), "closed".into()],
                message.into(),
            ));
        };
        while self.open.len() > index + 1 {
            self.close_newest(m).ok();
        }
        let Open { names, allowance, .. } = self.open.remove(index);
        self.step(m, names, allowance, Machine::resume_query)
    }

    /// Closes a query now if it is the newest, and otherwise once it is.
    pub(super) fn close(&mut self, m: &mut Machine, ticket: Ticket) -> Result<()> {
        self.close_abandoned(m);
        let is_newest = self.position(&ticket).is_some_and(|index| index + 1 == self.open.len());
        let closed = if is_newest { self.close_newest(m) } else { Ok(()) };
        self.close_abandoned(m);
        closed
    }

    fn position(&self, ticket: &Ticket) -> Option<usize> {
        self.open.iter().rposition(|open| Arc::ptr_eq(&open.ticket, &ticket.0))
    }

    /// Nobody is left to hear of an error in the cleanups of these.
    fn close_abandoned(&mut self, m: &mut Machine) {
        while self.open.last().is_some_and(|open| Arc::strong_count(&open.ticket) == 1) {
            self.close_newest(m).ok();
        }
    }

    fn close_newest(&mut self, m: &mut Machine) -> Result<()> {
        let time = self.open.pop().and_then(|open| open.allowance.time);
        self.finish(m, time.map(|time| time.max(GRACE)))
    }

    /// Closes the machine's newest query, and gives its cleanups some time.
    fn finish(&mut self, m: &mut Machine, time: Option<Duration>) -> Result<()> {
        let mut is_closed = false;
        let mut close = || {
            is_closed = true;
            let ending = m.close_query();
            outcome(m, ending).map(drop)
        };
        let guarded = self.watch.guard(time, self.watch.cancellations(), &mut close);
        if !is_closed {
            m.close_query();
        }
        guarded?
    }

    fn step(
        &mut self,
        m: &mut Machine,
        names: Names,
        mut allowance: Allowance,
        run: impl FnOnce(&mut Machine) -> Ending,
    ) -> Result<Option<(Answer, Option<Ticket>)>> {
        let started = allowance.time.map(|time| (time, Instant::now()));
        let found = self.watch.guard(allowance.time, allowance.cancellations, || {
            let ending = run(m);
            outcome(m, ending)
        });
        allowance.time = started.map(|(time, start)| time.saturating_sub(start.elapsed()));
        let values = match found {
            Ok(Ok(true)) => Reader::default().arguments(m, m.answer()).map_err(|error| raised(m, &error)),
            Ok(Ok(false)) => return self.finish(m, None).map(|()| None),
            Ok(Err(error)) => Err(error),
            Err(stop) => {
                self.finish(m, Some(GRACE)).ok();
                return Err(stop.into());
            }
        };
        let values = values.inspect_err(|_| drop(self.finish(m, allowance.time.map(|it| it.max(GRACE)))))?;
        if !m.may_resume() {
            // Every cleanup has a choice point, so none is left to run.
            m.close_query();
            return Ok(Some((Answer { names, values }, None)));
        }
        let ticket = Arc::new(());
        self.open.push(Open { ticket: ticket.clone(), names: names.clone(), allowance });
        Ok(Some((Answer { names, values }, Some(Ticket(ticket)))))
    }

    /// The first solution of a goal of the system.
    fn solve(&mut self, m: &mut Machine, goal: &Term, allowance: Allowance) -> Result<Option<Term>> {
        let Some((mut answer, ticket)) = self.start(m, Goal::Term(goal), allowance)? else { return Ok(None) };
        ticket.map_or(Ok(()), |ticket| self.close(m, ticket)).map(|()| answer.values.pop())
    }

    /// Runs a goal of the system once, and gives it as it has been bound.
    pub fn call(&mut self, m: &mut Machine, goal: &Term) -> Result<Option<Term>> {
        self.solve(m, goal, self.allowance()).map_err(|error| self.explained(m, error))
    }

    /// Does something with terms that need not last.
    pub(super) fn with_heap(
        &mut self,
        m: &mut Machine,
        work: impl FnOnce(&mut Machine) -> ronri_term::Result<()>,
    ) -> Result<()> {
        m.open_query().map_err(|error| raised(m, &error))?;
        let result = work(m).map_err(|error| raised(m, &error));
        m.close_query();
        result.map_err(|error| self.explained(m, error))
    }

    /// Gives an `error/2` term the words that the toplevel would print for it.
    pub(super) fn explained(&mut self, m: &mut Machine, error: Error) -> Error {
        if error.has_message() || !matches!(error.term().view(), View::Compound("error", [_, _])) {
            return error;
        }
        let unused = |count| Term::variable(usize::MAX - count);
        let goal = Term::compound("message_to_codes", [error.term().clone(), unused(1), unused(2)]);
        let allowance = Allowance { time: Some(MESSAGE_LIMIT), ..self.allowance() };
        let Ok(Some(solved)) = self.solve(m, &goal, allowance) else { return error };
        let View::Compound(_, [_, _, codes]) = solved.view() else { return error };
        let View::List(codes) = codes.view() else { return error };
        let character = |code: &Term| match code.view() {
            View::Integer(code) => char::from_u32(code.try_into().ok()?),
            _ => None,
        };
        error.saying(codes.iter().filter_map(character).collect())
    }
}
