//! The threads that help the calling machine. They are started by the first search that needs them, sleep
//! between searches, and end with the engine.

use crate::board::{Board, Ending};
use crate::frame::{Seat, Worker};
use crate::generated::{self, Bodies, Generated};
use crate::replica::Replica;
use crate::snapshot::Snapshot;
use crate::task::{Retreat, Task, Work};
use crate::{lanes, purity, vetting, worker};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

/// As much as a process's first thread has, which the compilers' bounded recursion counts on.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub struct Job {
    pub board: Arc<Board>,
    /// There is none if every task is for lanes.
    pub program: Option<(Arc<Snapshot>, Bodies)>,
}

#[derive(Default)]
pub struct Crew {
    members: Vec<(Sender<Job>, JoinHandle<()>)>,
}

fn serve_lanes(board: &Board, index: usize) {
    while let Some(Task { place, work: Work::Lanes(part) }) = board.next_task(index, &mut || {}) {
        lanes::run(board, index, (place, part), false, &mut || {});
    }
}

/// Works until the search is over. Says whether every task that it took has been reported.
fn serve_goals(replica: &mut Replica, seat: Seat, is_open: bool, bodies: Bodies) -> bool {
    let (m, _watch) = (&mut *replica.machine, seat.board.dial.watch());
    m.host.get::<Generated>().bodies = bodies;
    generated::prepare(m);
    purity::refresh(m);
    m.host.get::<Worker>().seat = Some(seat);
    m.supervisor = Some(worker::supervise);
    m.guard = is_open.then_some(vetting::guard);
    let (module, goal, collections) =
        (m.atom(worker::WORK_MODULE), m.atom("$par_work"), m.statistics.collections);
    let ending = m.solve(module, goal.into());
    worker::withdraw(m);
    if m.statistics.collections > collections {
        // The stacks may have grown large, and a collection gives their pages back.
        m.request_collection();
        m.solve(module, ronri_term::atom::TRUE.into());
    }
    matches!(ending, ronri_machine::Ending::True)
}

/// A thread that cannot get a replica leaves the work to the others.
fn serve(replica: &mut Option<Replica>, index: usize, Job { board, program }: Job) -> bool {
    let Some((snapshot, bodies)) = program else {
        serve_lanes(&board, index);
        return true;
    };
    if replica.is_none() {
        *replica = Replica::new(snapshot.setup);
        replica.iter().for_each(|replica| board.dial.add(replica.machine.interrupter()));
    }
    replica.take_if(|replica| replica.update(&snapshot).is_err());
    replica
        .as_mut()
        .is_none_or(|replica| serve_goals(replica, Seat { board, index }, snapshot.is_open, bodies))
}

fn run(index: usize, jobs: &Receiver<Job>) {
    let mut replica = None;
    for job in jobs.iter().filter(|job| job.board.read(|ledger| ledger.ending.is_none())) {
        let board = job.board.clone();
        if !catch_unwind(AssertUnwindSafe(|| serve(&mut replica, index, job))).unwrap_or(false) {
            board.update(|ledger| ledger.end(Ending::Retreat(Retreat::Entirely)));
            replica = None;
        }
    }
}

impl Crew {
    /// Makes sure of this many threads besides the caller's, and says how many of them there are.
    pub fn muster(&mut self, count: usize) -> usize {
        while self.members.len() < count {
            let ((sender, jobs), index) = (channel(), self.members.len() + 1);
            let builder = std::thread::Builder::new().name("ronri-search".into()).stack_size(STACK_BYTES);
            let Ok(thread) = builder.spawn(move || run(index, &jobs)) else { break };
            self.members.push((sender, thread));
        }
        self.members.len().min(count)
    }

    pub fn assign(&self, job: &Job) {
        let helpers = &self.members[..job.board.rules.threads - 1];
        helpers.iter().for_each(|(sender, _)| _ = sender.send(job.clone()));
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        let threads: Vec<_> = self.members.drain(..).map(|(_, thread)| thread).collect();
        threads.into_iter().for_each(|thread| _ = thread.join());
    }
}
