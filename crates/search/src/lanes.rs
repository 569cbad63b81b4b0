//! Running a task on the vector engine, turn by turn. It needs no machine.

use crate::board::Board;
use crate::task::{Chunk, Demand, Place, Retreat, Stop, Task, Work};
use ronri_term::{Cell, Tag, WORD};
use ronri_vector::{Answers, Part, Progress};
use std::time::Instant;

pub fn demand(demand: Demand) -> ronri_vector::Demand {
    match demand {
        Demand::Count => ronri_vector::Demand::Count,
        Demand::First => ronri_vector::Demand::First,
        Demand::All | Demand::Sum | Demand::Greatest | Demand::Least => ronri_vector::Demand::All,
    }
}

/// The small integer that an answer is, or has as its first argument.
fn value(answer: &[Cell]) -> Option<i64> {
    match answer[0].tag() {
        Tag::Struct => answer[answer[0].address() / WORD + 1].as_int(),
        _ => answer[0].as_int(),
    }
}

/// One answer that stands for all of these, if the demand allows that.
fn summary(demand: Demand, answers: &Answers) -> Option<Box<[Cell]>> {
    let sign = match demand {
        Demand::Sum => {
            let sum = answers.iter().try_fold(0_i64, |sum, answer| sum.checked_add(value(answer)?))?;
            return Some([Cell::try_int(sum)?].into());
        }
        Demand::Greatest => 1,
        Demand::Least => -1,
        Demand::Count | Demand::All | Demand::First => return None,
    };
    let mut best = None;
    for answer in answers.iter() {
        let merit = sign * value(answer)?;
        best = best.filter(|&(most, _)| most >= merit).or(Some((merit, answer)));
    }
    best.map(|(_, answer)| answer.into())
}

/// Works on a part until it is finished or cancelled, or more urgent work has no thread. `beneath` is
/// whether the thread has set other work aside for it.
pub fn run(
    board: &Board,
    worker: usize,
    (mut place, mut part): (Place, Box<Part>),
    beneath: bool,
    attend: &mut dyn FnMut(),
) {
    let parent = place.clone();
    board.update(|ledger| ledger.descend(&mut place));
    // Each part that is split off lies to the left of the earlier ones.
    let mut next_split = u64::MAX;
    // With no grain, a part is split at once, as far as a test can afford.
    let mut forced_splits = if board.rules.grain.is_zero() && parent.path.len() < 3 { 3 } else { 0 };
    loop {
        let is_forced = forced_splits > 0;
        let started = Instant::now();
        let progress = if is_forced { part.run_for(1) } else { part.run() };
        let harvest = part.harvest();
        let (count, statistics, answers) = (harvest.count, harvest.statistics, harvest.answers);
        let chunk = (!answers.is_empty())
            .then(|| summary(board.rules.demand, &answers).map_or(Chunk::Lanes(answers), Chunk::Term));
        let (goes_on, is_hungry, must_yield) = board.update(|ledger| {
            ledger.tally.lanes += statistics;
            ledger.tally.in_lanes += started.elapsed();
            if count > 0 {
                ledger.note_answers(&place, count);
            }
            chunk.into_iter().for_each(|chunk| ledger.add(&place, chunk));
            match progress {
                Progress::Paused => {}
                Progress::Finished => ledger.close(&place),
                Progress::Declined => ledger.stop(&place, Stop::Retreat(Retreat::FromLanes)),
            }
            let buries = beneath && ledger.records.urgent().is_some_and(|it| it.cluster != place.cluster);
            (ledger.is_wanted(&place), ledger.is_hungry(), buries || ledger.starving().is_some())
        });
        if !goes_on {
            return;
        }
        if must_yield {
            return board.update(|ledger| ledger.enqueue(worker, Task { place, work: Work::Lanes(part) }));
        }
        if (is_hungry || is_forced)
            && let Some(rightmost) = part.split()
        {
            forced_splits -= i32::from(is_forced);
            let task = Task { place: parent.child(next_split), work: Work::Lanes(Box::new(rightmost)) };
            next_split -= 1;
            board.update(|ledger| {
                ledger.branch(&place, &task.place);
                ledger.enqueue(worker, task);
            });
        }
        attend();
    }
}
