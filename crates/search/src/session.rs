//! One call of a parallel predicate, on the calling machine: its start and end, and the trials in which
//! that machine runs a goal by itself.

use crate::board::{Board, Ending};
use crate::clock::{Clock, Watch};
use crate::crew::Crew;
use crate::frame::{Trial, Worker};
use crate::habit::Habit;
use crate::purity::{self, Author, Verdict};
use crate::report::{Phase, ProgressLine, Report};
use crate::snapshot::Copies;
use crate::task::Work;
use crate::{generated, vetting, worker};
use ronri_machine::{Machine, Outcome, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, Tag};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What copying a clause of a dynamic predicate adds to a trial, since it is done for every search.
const PER_DYNAMIC_CLAUSE: Duration = Duration::from_nanos(50);

pub struct Session {
    pub verdict: Verdict,
    /// The clusters for the next board.
    pub clusters: Vec<Work>,
    pub board: Option<Arc<Board>>,
    pub habit: Habit,
    /// The time spent on plans for lanes that were not used.
    pub vain_planning: Duration,
    was_tried: bool,
    _watch: Watch,
}

/// What an engine keeps for its searches. The crew needs the clock until it has stopped.
#[derive(Default)]
pub struct Searches {
    pub session: Option<Session>,
    pub crew: Crew,
    pub clock: Option<Clock>,
    pub copies: Copies,
    pub report: Report,
    /// Kept because finding it out reads several files.
    pub cores: Option<usize>,
    habits: FxHashMap<u64, Habit>,
}

impl State for Searches {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Drop for Searches {
    fn drop(&mut self) {
        self.close_board();
    }
}

impl Searches {
    pub fn session(&mut self) -> Result<&mut Session> {
        self.session.as_mut().ok_or_else(|| Error::system("no parallel search is running"))
    }

    /// Stops whatever work is left on the board, and takes it away.
    pub fn close_board(&mut self) -> Option<Arc<Board>> {
        let board = self.session.as_mut()?.board.take()?;
        self.report.add(board.update(|ledger| {
            ledger.end(Ending::Cancelled);
            ledger.tally
        }));
        Some(board)
    }
}

fn has_attributes(m: &Machine, term: Cell) -> bool {
    let find = |cell: Cell| {
        if cell.tag() == Tag::Attributed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    m.expects_wakeups() && m.heap.walk(term, find).is_break()
}

/// Starts the statistics of a search. It fails if this machine is in a search already.
#[builtin(name = "$par_prepare")]
fn prepare(m: &mut Machine) -> Outcome {
    if m.supervisor.is_some() {
        return Ok(false);
    }
    m.host.get::<Searches>().report = Report::default();
    Ok(true)
}

/// Starts a search for Template in Goal, which has been checked. Outlook is `local` if only this machine
/// can run it, `long` if such goals have been, and else `unknown`.
#[builtin(name = "$par_begin")]
fn begin(m: &mut Machine, template: Cell, goal: Cell, progress: bool, outlook: Cell) -> Outcome {
    let mut verdict = purity::check(m, m.context, goal, Author::Program)?;
    if has_attributes(m, goal) || has_attributes(m, template) {
        (verdict.traits.local, verdict.traits.open) = (true, true);
    }
    generated::prepare(m);
    if generated::is_full(m) || m.host.get::<Searches>().copies.is_outdated() {
        generated::drop_all(m);
        let searches = m.host.get::<Searches>();
        (searches.crew, searches.clock, searches.copies, searches.habits) = Default::default();
    }
    let interrupter = m.interrupter();
    let searches = m.host.get::<Searches>();
    let clock = searches.clock.take().map_or_else(|| Clock::start(interrupter), Ok);
    let _watch = searches.clock.insert(clock.map_err(|_| Error::resource("threads"))?).watch();
    let habit = searches.habits.get(&verdict.key).copied().unwrap_or_default();
    let word = match verdict.traits.local {
        true => "local",
        false if habit.trial.is_none() => "long",
        false => "unknown",
    };
    searches.report.enter(Phase::Trial);
    m.supervisor = Some(worker::supervise);
    m.guard = verdict.traits.open.then_some(vetting::guard);
    let (clusters, board, vain_planning, was_tried) = Default::default();
    searches.session = Some(Session { verdict, clusters, board, habit, vain_planning, was_tried, _watch });
    m.host.get::<Worker>().progress = progress.then(|| ProgressLine::new(m)).flatten();
    m.unify(outlook, word)
}

/// Ends the search, if there is one, and stops all work on it.
#[builtin(name = "$par_end")]
fn end(m: &mut Machine) -> Outcome {
    worker::withdraw(m);
    let searches = m.host.get::<Searches>();
    searches.close_board();
    let Some(session) = searches.session.take() else { return Ok(true) };
    searches.report.enter(Phase::Merge);
    let (report, key) = (&searches.report, session.verdict.key);
    // A search that its options sent past the trial says nothing about how long the goal is by itself.
    if report.tally.tasks > 0 && (session.was_tried || session.habit.trial.is_none()) {
        match session.habit.after(report.tally, report.clusters, session.vain_planning) {
            Some(habit) => searches.habits.insert(key, habit),
            None => searches.habits.remove(&key),
        };
    }
    Ok(true)
}

/// Pace is `quick`, and then `slow` if the goals that follow are stopped because they have taken Seconds,
/// or the time that makes them worth spreading if that is longer.
#[builtin(name = "$par_trial", control)]
fn trial(m: &mut Machine, seconds: f64, pace: Cell) -> Result<Step> {
    let session = m.host.get::<Searches>().session()?;
    session.was_tried |= seconds == 0.0;
    let copying = PER_DYNAMIC_CLAUSE.mul_f64(session.verdict.dynamic_clauses(&m.program) as f64);
    let worthwhile = session.habit.trial.unwrap_or_default() + copying;
    let allowed = Duration::try_from_secs_f64(seconds.min(1e6)).unwrap_or_default().max(worthwhile);
    m.retry(&RETRY_TRIAL, &[pace])?;
    let trial = Trial { mark: m.mark(), deadline: Instant::now() + allowed };
    let worker = m.host.get::<Worker>();
    (worker.trial, worker.was_overdue) = (Some(trial), false);
    m.unify(pace, "quick").map(Step::from)
}

#[builtin(internal, control)]
fn retry_trial(m: &mut Machine, pace: Cell) -> Result<Step> {
    let worker = m.host.get::<Worker>();
    worker.trial = None;
    Ok((std::mem::take(&mut worker.was_overdue) && m.unify(pace, "slow")?).into())
}

/// The goals of the trial are over, and must no longer be stopped.
#[builtin(name = "$par_tried")]
fn tried(m: &mut Machine) -> Outcome {
    m.host.get::<Worker>().trial = None;
    Ok(true)
}

/// From now on the time counts as planning if Planning is true, and else as running on this machine alone.
#[builtin(name = "$par_planning")]
fn planning(m: &mut Machine, planning: bool) -> Outcome {
    m.host.get::<Searches>().report.enter(if planning { Phase::Plan } else { Phase::Trial });
    Ok(true)
}

/// Statistics describes the last search. One that is inside another has done nothing to describe.
#[builtin(name = "$par_statistics")]
fn statistics(m: &mut Machine, statistics: Cell) -> Outcome {
    let is_nested = m.supervisor.is_some();
    let report =
        if is_nested { Report::default() } else { std::mem::take(&mut m.host.get::<Searches>().report) };
    let term = report.term(m)?;
    m.unify(statistics, term)
}
