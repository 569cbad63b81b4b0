//! Running tasks on a machine, for `library/parallel/work.pl`. Each task runs above a choice point of its
//! own, and is reported to the board when the machine backtracks to that. So it is stopped by failing,
//! which no `catch/3` in the goal can see.

use crate::board::{Ending, Ledger};
use crate::clock::TICK;
use crate::frame::{self, Frame, Interruption, Seat, Spine, Worker};
use crate::grain::{FIRST_DEPTH, Grain, PATIENCE};
use crate::packet::Packet;
use crate::task::{Demand, Place, Resolvent, Retreat, Stage, Stop, Task, Work};
use crate::{generated, lanes, spine};
use ronri_machine::{Machine, Order, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Attributes, Cell, Error, Formal, Result, atom};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The steps in a turn of the fair queue.
pub const BOUND: u32 = 100;
/// A step of a division that takes this many ticks is left to a task.
const SLOW_STEP: u32 = 3;
/// Urgent work may lie beneath that of another cluster for this long, or for half of the search.
const MAX_BURIAL: Duration = Duration::from_millis(500);
pub const WORK_MODULE: &str = "$parallel_work";

fn interrupt(m: &mut Machine, seat: &Seat, error: &Error) {
    let ball = m.error_term(error, None);
    m.host.get::<Worker>().interruption = Some(match error.formal() {
        Formal::Halt(status) => Interruption::Halt(*status),
        _ => Interruption::Ball(m.heap.store(ball, Attributes::Drop)),
    });
    seat.board.update(|ledger| ledger.end(Ending::Cancelled));
}

/// Takes a machine out of its search, and cancels that if it is not over.
pub fn withdraw(m: &mut Machine) {
    (m.supervisor, m.guard) = (None, None);
    // Warnings may have been waiting for this.
    m.heap.request_attention();
    let worker = std::mem::take(m.host.get::<Worker>());
    worker.seat.iter().for_each(|seat| seat.board.update(|ledger| ledger.end(Ending::Cancelled)));
    worker.progress.into_iter().for_each(|line| line.erase(m));
}

fn show_progress(m: &mut Machine) {
    let worker = m.host.get::<Worker>();
    if let Some(mut line) = worker.progress.take() {
        let seat = worker.seat.clone();
        line.draw(m, seat.as_ref().map(|seat| &*seat.board));
        m.host.get::<Worker>().progress = Some(line);
    }
}

/// What a machine does now and then while its thread waits or runs lanes.
fn attend(m: &mut Machine, seat: &Seat) {
    if let Err(error) = m.check_interrupt() {
        interrupt(m, seat, &error);
    }
    show_progress(m);
}

/// Decides what becomes of the running goal, at each tick and whenever work is cancelled.
pub fn supervise(m: &mut Machine, due: Result<()>) -> Result<Order> {
    if due.as_ref().is_err_and(|error| matches!(error.formal(), Formal::Halt(_))) {
        // A halt may run no cleanup.
        withdraw(m);
    }
    show_progress(m);
    let worker = m.host.get::<Worker>();
    if worker.is_shielded {
        return due.map(|()| Order::Continue);
    }
    let (Some(seat), Some(mark)) = (worker.seat.clone(), worker.frames.last().map(|frame| frame.mark)) else {
        let trial = worker.trial.take_if(|trial| due.is_err() || trial.deadline <= Instant::now());
        worker.was_overdue |= trial.is_some();
        return due.map(|()| trial.map_or(Order::Continue, |trial| Order::Abandon(trial.mark)));
    };
    if !frame::is_reachable(m, mark) {
        return due.map(|()| Order::Continue);
    }
    if let Err(error) = due {
        interrupt(m, &seat, &error);
    }
    let (newest, worker) = (m.mark(), m.host.get::<Worker>());
    Ok(match seat.board.update(|ledger| review(worker, &seat, ledger, newest)) {
        Review::Continue => Order::Continue,
        Review::Abandon(mark) => Order::Abandon(mark),
        Review::Help => Order::Insert(m.atom(WORK_MODULE), m.atom("help")),
    })
}

enum Review {
    Continue,
    Abandon(Cell),
    Help,
}

fn review(worker: &mut Worker, seat: &Seat, ledger: &mut Ledger, newest: Cell) -> Review {
    let Some((frame, beneath)) = worker.frames.split_last_mut() else { return Review::Continue };
    if !ledger.is_wanted(&frame.place) {
        return Review::Abandon(frame.mark);
    }
    let (tick, rules) = (seat.board.dial.ticks(), seat.board.rules);
    if std::mem::replace(&mut worker.last_tick, tick) == tick {
        return Review::Continue;
    }
    frame.ticks = frame.ticks.saturating_add(1);
    if frame.count > 0 {
        ledger.note_answers(&frame.place, 0);
    }

    let is_pressing = ledger.is_hungry() && frame.resolvent.patience == PATIENCE && !rules.fair;
    let patience = (frame.resolvent.patience - u32::from(is_pressing)).max(ledger.least_patience);
    frame.is_overdue = match frame.resolvent.stage {
        _ if rules.fair => frame.ticks >= patience,
        // Once it is well past its time, starting again would lose more than dividing can gain.
        Stage::Run => {
            rules.threads > 1
                && (patience..patience.saturating_mul(3)).contains(&frame.ticks)
                && ledger.can_waste()
        }
        Stage::Divide(_) | Stage::Turn(_) => false,
    };
    if frame.is_overdue {
        return Review::Abandon(frame.mark);
    }
    if let Some(step) = frame.spine.pending.as_mut().filter(|step| step.mark.bits() <= newest.bits()) {
        step.ticks += 1;
        if step.ticks >= SLOW_STEP {
            frame.spine.grain.iter().for_each(|grain| grain.note_slow_step(step.depth));
            frame.spine.was_slow = true;
            return Review::Abandon(step.mark);
        }
    }

    let is_buried = ledger.records.urgent().is_some_and(|urgent| beneath.iter().any(|it| it.place == urgent));
    worker.buried = is_buried.then(|| worker.buried.unwrap_or_else(Instant::now));
    if worker.buried.is_some_and(|since| since.elapsed() > MAX_BURIAL.max(seat.board.started.elapsed() / 2)) {
        ledger.end(Ending::Retreat(Retreat::FromClusters));
    }
    let before = std::mem::replace(&mut worker.starving, ledger.starving());
    if before.is_some() && before == worker.starving { Review::Help } else { Review::Continue }
}

/// Starts on a resolvent, and gives Prolog the job of working on it.
fn enter(
    m: &mut Machine,
    seat: &Seat,
    (mut place, mut resolvent): (Place, Resolvent),
    job: Cell,
    repeats: bool,
) -> Result<Step> {
    let (board, mut spine) = (&seat.board, Spine::default());
    let is_first_try = resolvent.stage == Stage::Run && resolvent.patience == PATIENCE;
    if board.rules.fair && is_first_try && (board.rules.grain.is_zero() || !board.read(Ledger::can_waste)) {
        resolvent.stage = Stage::Turn(BOUND);
    }
    let name = match resolvent.stage {
        Stage::Run => "run",
        Stage::Turn(_) => "turn",
        Stage::Divide(depth) => {
            resolvent.origin.iter().for_each(|(grain, _)| grain.note_counted(None));
            board.update(|ledger| ledger.descend(&mut place));
            spine.grain = Some(Arc::new(Grain::new(board.rules.grain, depth, resolvent.generation)));
            "divide"
        }
    };
    let cells = [job, Cell::int(m.host.get::<Worker>().frames.len() as i64), m.term(repeats)?];
    if m.retry(&LEAVE, &cells).is_err() {
        board.update(|ledger| ledger.end(Ending::Retreat(Retreat::Entirely)));
        return Ok(Step::False);
    }
    let started = Instant::now();
    let task = generated::adopt(m, &resolvent.packet).and_then(|()| resolvent.packet.load(m));
    let term = task.and_then(|task| m.compound(name, &[task])).ok();
    let (mark, stop) = (m.mark(), term.is_none().then(|| out_of_memory(seat)));
    let (nested, ticks, is_overdue, count, batch) = Default::default();
    let frame =
        Frame { place, resolvent, mark, started, nested, ticks, is_overdue, count, batch, stop, spine };
    let worker = m.host.get::<Worker>();
    worker.frames.push(frame);
    worker.last_tick = board.dial.ticks();
    Ok(term.is_some_and(|term| m.heap.unify(job, term)).into())
}

/// A task shares its machine's stacks with others, so only the sequential predicate can tell whether
/// the goal itself needs too much.
fn out_of_memory(seat: &Seat) -> Stop {
    if seat.board.rules.fair { Stop::Memory } else { Stop::Retreat(Retreat::Entirely) }
}

fn start(m: &mut Machine, seat: &Seat, task: Task, job: Cell, repeats: bool) -> Option<Result<Step>> {
    match task.work {
        Work::Goals(resolvent) => Some(enter(m, seat, (task.place, resolvent), job, repeats)),
        Work::Lanes(part) => {
            let started = Instant::now();
            lanes::run(&seat.board, seat.index, (task.place, part), !repeats, &mut || attend(m, seat));
            let beneath = m.host.get::<Worker>().frames.last_mut();
            beneath.into_iter().for_each(|frame| frame.nested += started.elapsed());
            None
        }
    }
}

/// Job is each task that this machine gets, until the search is over. Those for lanes are done in passing.
#[builtin(name = "$par_task", control)]
fn next_task(m: &mut Machine, job: Cell) -> Result<Step> {
    let seat = frame::seat(m)?;
    while let Some(task) = seat.board.next_task(seat.index, &mut || attend(m, &seat)) {
        if let Some(step) = start(m, &seat, task, job, true) {
            return step;
        }
    }
    Ok(Step::False)
}

/// Job is one task that the running one would have to wait for.
#[builtin(name = "$par_earlier_task", control)]
fn earlier_task(m: &mut Machine, job: Cell) -> Result<Step> {
    let (seat, frame) = m.host.get::<Worker>().current()?;
    let task = seat.board.update(|ledger| ledger.take_before(seat.index, &frame.place));
    let seat = seat.clone();
    task.and_then(|task| start(m, &seat, task, job, false)).unwrap_or(Ok(Step::False))
}

/// Gives the board what a task has found.
fn finish(m: &Machine, seat: &Seat, frame: Frame) {
    let (time, rules) = (frame.own_time(), seat.board.rules);
    let Frame { place, resolvent, count, batch, stop, spine, .. } = frame;
    let chunk = batch.into_chunk(m);
    seat.board.update(|ledger| {
        let is_whole = resolvent.stage == Stage::Run || spine.grain.is_none() && !rules.fair;
        *if is_whole { &mut ledger.tally.running } else { &mut ledger.tally.dividing } += time;
        if matches!(resolvent.stage, Stage::Divide(_)) && spine.offered <= 1 && resolvent.origin.is_some() {
            ledger.least_patience =
                ledger.least_patience.max((time * 2).div_duration_f64(TICK) as u16 as u32);
        }
        if count > 0 {
            resolvent.origin.iter().for_each(|(grain, _)| grain.note_counted(Some(count)));
            ledger.note_answers(&place, count);
        }
        chunk.into_iter().for_each(|chunk| ledger.add(&place, chunk));
        stop.into_iter().for_each(|stop| ledger.stop(&place, stop));
        for packet in spine.leftovers {
            ledger.enqueue_last(seat.index, &place, spine::fresh(packet, Stage::Run));
        }
        ledger.close(&place);
    });
}

/// Throws away the work of a task that was stopped. Gives the task again if it is to go on at once.
fn reconsider(seat: &Seat, frame: Frame) -> Option<(Place, Resolvent)> {
    let (time, fair) = (frame.own_time(), seat.board.rules.fair);
    let Frame { place, mut resolvent, ticks, .. } = frame;
    seat.board.update(|ledger| {
        ledger.discard(&place);
        ledger.tally.wasted += time.min(TICK * 4 * ticks);
        resolvent.stage = match resolvent.stage {
            _ if !fair => Stage::Divide(FIRST_DEPTH << resolvent.generation.min(6)),
            Stage::Run => Stage::Turn(BOUND),
            Stage::Turn(BOUND) => Stage::Turn(1),
            // Its first step may never end, so all others get their turn before it tries for longer.
            _ => {
                (resolvent.stage, resolvent.patience) = (Stage::Run, resolvent.patience.saturating_mul(2));
                ledger.enqueue_last(seat.index, &place, Work::Goals(resolvent));
                ledger.close(&place);
                return None;
            }
        };
        Some((place, resolvent))
    })
}

#[builtin(internal, control)]
fn leave(m: &mut Machine, job: Cell, level: usize, repeats: bool) -> Result<Step> {
    let seat = frame::seat(m)?;
    let frames = &mut m.host.get::<Worker>().frames;
    if frames.len() != level + 1 {
        // An error has escaped from a task on top of this one.
        frames.truncate(level);
        seat.board.update(|ledger| ledger.end(Ending::Retreat(Retreat::Entirely)));
        return Ok(Step::False);
    }
    let frame = frames.remove(level);
    if let Some(beneath) = frames.last_mut() {
        beneath.nested += frame.started.elapsed();
    }
    if let (Some((grain, limit)), Stage::Run) = (&frame.resolvent.origin, frame.resolvent.stage) {
        grain.note_finished(*limit, frame.own_time());
    }
    if frame.spine.is_undone {
        let whole = Resolvent { stage: Stage::Run, patience: u32::MAX, origin: None, ..frame.resolvent };
        return enter(m, &seat, (frame.place, whole), job, repeats);
    }
    if !frame.is_overdue {
        finish(m, &seat, frame);
    } else if let Some(task) = reconsider(&seat, frame) {
        return enter(m, &seat, task, job, repeats);
    }
    if repeats { next_task(m, job) } else { Ok(Step::False) }
}

/// Adds a solution to those of the running task.
#[builtin(name = "$par_answer")]
fn answer(m: &mut Machine, answer: Cell) -> Outcome {
    let (seat, frame) = m.host.get::<Worker>().current()?;
    frame.count += 1;
    if seat.board.rules.demand != Demand::Count && frame.batch.push(&mut m.heap, answer) {
        let (seat, place, batch) = (seat.clone(), frame.place.clone(), std::mem::take(&mut frame.batch));
        let chunk = batch.into_chunk(m);
        seat.board.update(|ledger| chunk.into_iter().for_each(|chunk| ledger.add(&place, chunk)));
    }
    Ok(true)
}

/// The running task ends with the exception Ball.
#[builtin(name = "$par_raise")]
fn raise(m: &mut Machine, ball: Cell) -> Outcome {
    let seat = frame::seat(m)?;
    if ball == m.term("$interrupt")? && seat.index == 0 {
        interrupt(m, &seat, &Error::ball(ball));
    }
    let [resource_error, memory] = ["resource_error", "memory"].map(|name| m.atom(name));
    let formal = m.heap.matching(ball, atom::ERROR).map(|[formal, _]| formal);
    let stop = match formal.and_then(|formal| m.heap.matching(formal, resource_error)) {
        Some([resource]) if resource == memory.into() => out_of_memory(&seat),
        _ => Stop::Error(Packet::of_term(m, ball)),
    };
    m.host.get::<Worker>().current()?.1.stop = Some(stop);
    Ok(true)
}
