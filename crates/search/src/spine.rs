//! The built-ins with which `library/parallel/divide.pl` turns the task at hand into smaller ones.

use crate::frame::{Pending, Worker};
use crate::grain::PATIENCE;
use crate::packet::Packet;
use crate::task::{Resolvent, Stage, Stop, Task, Work};
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Result};
use std::time::Duration;

/// Making this many choices, for this long, without reaching the depth for a task shows it to be too great.
const BARREN_CHOICES: u32 = 8;
const BARREN_TIME: Duration = Duration::from_micros(500);
/// For how long a division may be undone.
const UNDOABLE: Duration = Duration::from_millis(50);

/// A node that lies behind Depth choices is to become a task.
#[builtin(name = "$par_is_leaf")]
fn is_leaf(m: &mut Machine, depth: usize) -> Outcome {
    let (_, frame) = m.host.get::<Worker>().current()?;
    let (now, spine) = (frame.own_time(), &mut frame.spine);
    let Some(grain) = &spine.grain else { return Ok(true) };
    spine.choices += 1;
    if spine.choices > BARREN_CHOICES && spine.offered > 0 && now > spine.since + BARREN_TIME
        || spine.choices > BARREN_CHOICES.pow(2)
    {
        grain.note_barren(now.saturating_sub(spine.since));
        (spine.choices, spine.since) = (0, now);
    }
    Ok(grain.is_leaf(depth))
}

/// Pace is `quick`, and then `slow` if the step that follows is stopped because it takes too long. At
/// Depth 0 there is nothing else to do, so it never is.
#[builtin(name = "$par_step", control)]
fn step(m: &mut Machine, depth: usize, pace: Cell) -> Result<Step> {
    if depth > 0 {
        m.retry(&RETRY_STEP, &[pace])?;
        let mark = m.mark();
        m.host.get::<Worker>().current()?.1.spine.pending = Some(Pending { mark, depth, ticks: 0 });
    }
    m.unify(pace, "quick").map(Step::from)
}

#[builtin(internal, control)]
fn retry_step(m: &mut Machine, pace: Cell) -> Result<Step> {
    let spine = &mut m.host.get::<Worker>().current()?.1.spine;
    spine.pending = None;
    Ok((std::mem::take(&mut spine.was_slow) && m.unify(pace, "slow")?).into())
}

/// The step has a solution, and can no longer be left to a task.
#[builtin(name = "$par_stepped")]
fn stepped(m: &mut Machine) -> Outcome {
    m.host.get::<Worker>().current()?.1.spine.pending = None;
    Ok(true)
}

/// Queues Task as the next piece of the one at hand. Advice is `more`, `help` if there are enough in the
/// queue, `keep` if it was not queued and should be run in place, or `stop` if the division is undone.
#[builtin(name = "$par_offer")]
fn offer(m: &mut Machine, task: Cell, advice: Cell) -> Outcome {
    if m.host.get::<Worker>().current()?.1.spine.grain.is_none() {
        return m.unify(advice, "keep");
    }
    let packet = Packet::of_term(m, task);
    let (seat, frame) = m.host.get::<Worker>().current()?;
    let (now, spine) = (frame.own_time(), &mut frame.spine);
    let cost = now.saturating_sub(std::mem::replace(&mut spine.since, now));
    let Some(grain) = spine.grain.take() else { return Ok(false) };
    let Some((limit, patience)) = grain.note_made(cost) else {
        // Each piece that is run in place costs a meta-call, so starting again is better while it is early.
        spine.is_undone = now < UNDOABLE
            && seat.board.update(|ledger| {
                grain.counted().map(|count| ledger.ascend(&mut frame.place, count)).is_some()
            });
        let word = if spine.is_undone { "stop" } else { "keep" };
        return m.unify(advice, word);
    };
    let generation = frame.resolvent.generation + 1;
    (spine.grain, spine.choices) = (Some(grain.clone()), 0);
    spine.offered += 1;

    // With no grain, pieces are divided again at once, as far as a test can afford.
    let is_forced = seat.board.rules.grain.is_zero() && frame.place.path.len() < 4;
    let stage = if is_forced { Stage::Divide(limit) } else { Stage::Run };
    let work = Work::Goals(Resolvent { packet, stage, patience, generation, origin: Some((grain, limit)) });
    let next = frame.place.next_sibling();
    let place = std::mem::replace(&mut frame.place, next);
    let is_stocked = seat.board.update(|ledger| {
        ledger.branch(&place, &frame.place);
        ledger.enqueue(seat.index, Task { place, work });
        ledger.is_stocked(seat.index)
    });
    m.unify(advice, if is_stocked { "help" } else { "more" })
}

/// Counts a step of a turn, and fails if the turn has none left.
#[builtin(name = "$par_spend")]
fn spend(m: &mut Machine) -> Outcome {
    let (_, frame) = m.host.get::<Worker>().current()?;
    frame.spine.choices = frame.spine.choices.saturating_add(1);
    Ok(matches!(frame.resolvent.stage, Stage::Turn(bound) if frame.spine.choices <= bound))
}

/// Task goes to the back of the queue when the turn is over.
#[builtin(name = "$par_postpone")]
fn postpone(m: &mut Machine, task: Cell) -> Outcome {
    let packet = Packet::of_term(m, task);
    let (seat, frame) = m.host.get::<Worker>().current()?;
    frame.spine.leftover_bytes += packet.bytes();
    frame.spine.leftovers.push(packet);
    if frame.spine.leftover_bytes > seat.board.rules.size_limit {
        frame.spine.leftovers.clear();
        seat.board.update(|ledger| ledger.stop(&frame.place, Stop::Memory));
    }
    Ok(true)
}

/// A resolvent that has not been worked on.
pub fn fresh(packet: Packet, stage: Stage) -> Work {
    Work::Goals(Resolvent { packet, stage, patience: PATIENCE, generation: 0, origin: None })
}
