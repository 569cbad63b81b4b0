//! Setting up a board for a goal's clusters, and taking the result from it. `library/parallel/plan.pl`
//! decides what the clusters are.

use crate::board::{Board, Ending, Rules};
use crate::crew::Job;
use crate::frame::{Interruption, Seat, Worker};
use crate::generated::Generated;
use crate::grain::FIRST_DEPTH;
use crate::packet::Packet;
use crate::records::{Focus, OrRecord};
use crate::report::Phase;
use crate::session::Searches;
use crate::task::{Chunk, Demand, Retreat, Stage, Stop, Work};
use crate::{lanes, spine, worker};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, WORD};
use ronri_vector::Plan;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_THREADS: usize = 1024;
/// With no grain, a task is divided into the nodes at this depth.
const FORCED_DEPTH: usize = 2;

impl FromTerm for Demand {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Demand> {
        Ok(match m.heap.as_callable(cell).map(|(functor, _)| m.name(functor.name())) {
            Some("count") => Demand::Count,
            Some("all") => Demand::All,
            Some("first") => Demand::First,
            Some("sum") => Demand::Sum,
            Some("max") => Demand::Greatest,
            Some("min") => Demand::Least,
            _ => return Err(Error::domain("demand", cell)),
        })
    }
}

/// Count is the number of cores that this process may use.
#[builtin(name = "$par_cores")]
fn cores(m: &mut Machine, count: Cell) -> Outcome {
    let ask = || std::thread::available_parallelism().map_or(1, usize::from);
    let cores = *m.host.get::<Searches>().cores.get_or_insert_with(ask);
    m.unify(count, cores)
}

/// Adds a cluster that runs on lanes. It fails if they cannot run Goal, or gain nothing and are not Forced.
#[builtin(name = "$par_add_lanes")]
fn add_lanes(m: &mut Machine, demand: Demand, template: Cell, goal: Cell, forced: bool) -> Outcome {
    if !forced && !m.host.get::<Searches>().session()?.habit.vain_planning.is_zero() {
        return Ok(false);
    }
    let (started, (module, goal)) = (Instant::now(), m.strip_module(goal)?);
    let plan = Plan::compile(m, module, template, goal, lanes::demand(demand))?;
    let searches = m.host.get::<Searches>();
    let Some(plan) = plan.filter(|plan| forced || plan.gains()) else {
        searches.session()?.vain_planning += started.elapsed();
        return Ok(false);
    };
    searches.report.kernel = plan.kernel();
    searches.session()?.clusters.push(Work::Lanes(Box::new(plan.start())));
    Ok(true)
}

/// Adds a cluster that runs as the Prolog of Task.
#[builtin(name = "$par_add_task")]
fn add_task(m: &mut Machine, task: Cell) -> Outcome {
    let work = spine::fresh(Packet::of_term(m, task), Stage::Run);
    m.host.get::<Searches>().session()?.clusters.push(work);
    Ok(true)
}

fn first_stage(rules: Rules) -> Stage {
    match rules {
        Rules { fair: true, .. } => Stage::Turn(worker::BOUND),
        Rules { grain: Duration::ZERO, .. } => Stage::Divide(FORCED_DEPTH),
        Rules { threads: 1, .. } => Stage::Run,
        _ => Stage::Divide(FIRST_DEPTH),
    }
}

/// Sets Threads to work on the clusters that were added, of which this machine is to be one.
#[builtin(name = "$par_launch")]
fn launch(m: &mut Machine, demand: Demand, threads: usize, grain: f64, flags: Vec<bool>) -> Outcome {
    let [fair, any_order, interleaved] = flags[..] else { return Ok(false) };
    let (size_limit, bodies) = (m.size_limit(), m.host.get::<Generated>().bodies.clone());
    let searches = m.host.get::<Searches>();
    let mut clusters = std::mem::take(&mut searches.session()?.clusters);
    let Some(dial) = searches.clock.as_ref().map(|clock| clock.dial.clone()) else { return Ok(false) };
    let threads = 1 + searches.crew.muster(threads.clamp(1, MAX_THREADS) - 1);
    let grain = Duration::try_from_secs_f64(grain.min(1e3)).unwrap_or_default();
    let rules = Rules { demand, threads, fair, any_order, interleaved, grain, size_limit };
    let mut has_goals = false;
    for cluster in &mut clusters {
        if let Work::Goals(resolvent) = cluster {
            (resolvent.stage, has_goals) = (first_stage(rules), true);
        }
    }
    let report = &mut searches.report;
    (report.threads, report.clusters) = (threads, report.clusters.max(clusters.len()));

    let mut program = None;
    if has_goals && threads > 1 {
        let verdict = std::mem::take(&mut searches.session()?.verdict);
        let mut copies = std::mem::take(&mut searches.copies);
        program = Some((Arc::new(copies.snapshot(m, &verdict)), bodies));
        let searches = m.host.get::<Searches>();
        (searches.session()?.verdict, searches.copies) = (verdict, copies);
    }
    let board = Arc::new(Board::new(rules, dial, clusters));
    let (searches, worker) = m.host.pair::<Searches, Worker>();
    searches.session()?.board = Some(board.clone());
    searches.report.enter(Phase::Search);
    worker.seat = Some(Seat { board: board.clone(), index: 0 });
    searches.crew.assign(&Job { board, program });
    Ok(true)
}

/// Builds the list from its end, so that each chunk is freed as soon as it is on the heap.
fn answer_list(m: &mut Machine, cluster: OrRecord) -> Result<Cell> {
    let mut list = Cell::NIL;
    for chunk in cluster.found.into_values().flatten().rev() {
        list = match chunk {
            Chunk::List(packet, end) => {
                let base = packet.load_cells(m)?;
                m.heap.write(base + end * WORD, list);
                m.heap.read(base)
            }
            Chunk::Lanes(answers) => {
                let answers = answers.load(&mut m.heap)?;
                m.heap.list_with_tail(answers, list)?
            }
            Chunk::Term(cells) => {
                let answer = m.heap.load_cells(&cells).map(|root| m.heap.read(root))?;
                m.heap.cons(answer, list)?
            }
        };
    }
    Ok(list)
}

fn retreat_term(m: &mut Machine, retreat: Retreat) -> Result<Cell> {
    let from = m.term(match retreat {
        Retreat::FromLanes => "lanes",
        Retreat::FromClusters => "clusters",
        Retreat::Entirely => "entirely",
    })?;
    m.compound("retreat", &[from])
}

/// Result is retreat(From), or found(List) with the count or the answers of each cluster up to the first
/// that has none. The search's error is raised.
#[builtin(name = "$par_result")]
fn result(m: &mut Machine, result: Cell) -> Outcome {
    let (searches, worker) = m.host.pair::<Searches, Worker>();
    let (Some(board), interruption) = (searches.close_board(), worker.interruption.take()) else {
        return Ok(false);
    };
    searches.report.enter(Phase::Merge);
    worker.seat = None;
    worker.frames.clear();
    if let Some(interruption) = interruption {
        worker::withdraw(m);
        return Err(match interruption {
            Interruption::Ball(ball) => Error::ball(m.heap.load(&ball)?),
            Interruption::Halt(status) => Error::halt(status),
        });
    }
    let (ending, mut clusters) = board.update(|ledger| {
        (ledger.ending, ledger.records.clusters.iter_mut().map(std::mem::take).collect::<Vec<_>>())
    });
    let term = match ending {
        Some(Ending::Settled(Focus::Done(answered))) => {
            let mut found = Vec::new();
            for cluster in clusters.into_iter().take(answered) {
                let is_count = board.rules.demand == Demand::Count;
                found.push(if is_count { m.term(cluster.count as usize)? } else { answer_list(m, cluster)? });
            }
            let found = m.term(found)?;
            m.compound("found", &[found])?
        }
        Some(Ending::Settled(Focus::Stopped(index))) => {
            match clusters[index].stop.take().map(|stop| stop.1) {
                Some(Stop::Error(ball)) => return Err(Error::ball(ball.load(m)?)),
                Some(Stop::Retreat(retreat)) => retreat_term(m, retreat)?,
                _ => return Err(Error::resource("memory")),
            }
        }
        Some(Ending::Retreat(retreat)) => retreat_term(m, retreat)?,
        _ => retreat_term(m, Retreat::Entirely)?,
    };
    m.unify(result, term)
}
