//! What the user is told about a search: its statistics afterwards, and a line of progress meanwhile.

use crate::board::{Board, Tally};
use ronri_builtins::io::{self, Streams};
use ronri_machine::Machine;
use ronri_term::{Cell, Result};
use std::time::{Duration, Instant};

const PHASES: [&str; 5] = ["check", "trial", "plan", "search", "merge"];
/// A search that ends sooner shows no progress.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// Returns to the start of the line and clears it.
const CLEAR: &str = "\r\x1b[K";

#[derive(Clone, Copy)]
pub enum Phase {
    Check,
    /// Running on the calling machine alone.
    Trial,
    Plan,
    Search,
    Merge,
}

pub struct Report {
    phase: (Phase, Instant),
    times: [Duration; PHASES.len()],
    pub tally: Tally,
    pub threads: usize,
    pub clusters: usize,
    pub kernel: &'static str,
}

impl Default for Report {
    fn default() -> Report {
        let (times, tally) = Default::default();
        Report {
            phase: (Phase::Check, Instant::now()),
            times,
            tally,
            threads: 1,
            clusters: 1,
            kernel: "none",
        }
    }
}

impl Report {
    pub fn enter(&mut self, phase: Phase) {
        let now = Instant::now();
        let (ended, since) = std::mem::replace(&mut self.phase, (phase, now));
        self.times[ended as usize] += now - since;
    }

    pub fn add(&mut self, tally: Tally) {
        let own = &mut self.tally;
        own.tasks += tally.tasks;
        own.steals += tally.steals;
        own.lanes += tally.lanes;
        own.in_lanes += tally.in_lanes;
        own.running += tally.running;
        own.dividing += tally.dividing;
        own.wasted += tally.wasted;
        own.idle += tally.idle;
    }

    pub fn term(&self, m: &mut Machine) -> Result<Cell> {
        let Tally { tasks, steals, lanes, in_lanes, running, dividing, wasted, idle } = self.tally;
        let work = in_lanes + running + dividing + wasted + self.times[Phase::Trial as usize];
        let share = |part: Duration| if work.is_zero() { 0.0 } else { part.div_duration_f64(work) };
        let mut phases = Vec::new();
        for (name, time) in PHASES.into_iter().zip(self.times) {
            let seconds = m.term(time.as_secs_f64())?;
            phases.push(m.compound(name, &[seconds])?);
        }
        let items = [
            ("threads", m.term(self.threads)?),
            ("clusters", m.term(self.clusters)?),
            ("tasks", m.term(tasks as usize)?),
            ("steals", m.term(steals as usize)?),
            ("kernel", m.term(self.kernel)?),
            ("mean_vector_length", m.term(lanes.mean_vector_length())?),
            ("lane_share", m.term(share(in_lanes))?),
            ("overhead_share", m.term(share(dividing + wasted))?),
            ("idle_time", m.term(idle.as_secs_f64())?),
            ("phases", m.term(phases)?),
        ];
        let items: Result<Vec<_>> =
            items.into_iter().map(|(name, value)| m.compound(name, &[value])).collect();
        m.term(items?)
    }
}

pub struct ProgressLine {
    started: Instant,
    drawn: Option<Instant>,
}

fn show(m: &mut Machine, text: &str) {
    let stream = m.host.get::<Streams>().user_error();
    // A terminal that has gone away is no reason to lose the search.
    io::write_text(m, stream, text).and_then(|()| io::flush(m, stream)).ok();
}

impl ProgressLine {
    /// There is none unless the error output is a terminal.
    pub fn new(m: &mut Machine) -> Option<ProgressLine> {
        let streams = m.host.get::<Streams>();
        let is_terminal = streams.get_mut(streams.user_error()).is_terminal();
        is_terminal.then(|| ProgressLine { started: Instant::now(), drawn: None })
    }

    pub fn draw(&mut self, m: &mut Machine, board: Option<&Board>) {
        let elapsed = self.started.elapsed();
        if elapsed < QUIET || self.drawn.is_some_and(|drawn| drawn.elapsed() < REDRAW) {
            return;
        }
        self.drawn = Some(Instant::now());
        let details = board.map(|board| {
            let threads = board.rules.threads;
            board.read(|ledger| {
                let found: u64 = ledger.records.clusters.iter().map(|cluster| cluster.count).sum();
                let (tasks, queued) = (ledger.tally.tasks, ledger.queued());
                format!(", answers: {found}, tasks: {tasks}, waiting: {queued}, threads: {threads}")
            })
        });
        show(
            m,
            &format!("{CLEAR}searching for {:.1} s{}", elapsed.as_secs_f64(), details.unwrap_or_default()),
        );
    }

    pub fn erase(self, m: &mut Machine) {
        if self.drawn.is_some() {
            show(m, CLEAR);
        }
    }
}
