//! Tasks that share a resource, pruned by their timetable: what each uses wherever it is placed.
//!
//! The operands are the limit and then each task's start, duration, end and use. The library posts that
//! the duration is positive and leads from the start to the end, and that the use is within the limit.

use crate::domain::Interval;
use crate::integer::{Int, ZERO};
use crate::store::{Propagator, Pruned, Solver};
use ronri_term::{Cell, Result};

struct Task {
    cells: [Cell; 4],
    start: Interval,
    end: Interval,
    duration: Int,
    usage: Int,
}

impl Task {
    fn read(solver: &Solver, cells: [Cell; 4]) -> Result<Task> {
        let (start, end) = (solver.bounds(cells[0])?, solver.bounds(cells[2])?);
        let (duration, usage) = (solver.bounds(cells[1])?.low, solver.bounds(cells[3])?.low.max(ZERO));
        Ok(Task { cells, start, end, duration, usage })
    }

    /// Whether the task runs during some of a stretch, wherever it is placed.
    fn meets(&self, stretch: &Stretch) -> bool {
        self.start.high < self.end.low && self.start.high < stretch.to && stretch.from < self.end.low
    }
}

/// A time up to but not including `to`, throughout which at least this much is in use.
struct Stretch {
    from: Int,
    to: Int,
    height: Int,
}

fn timetable(tasks: &[Task]) -> Vec<Stretch> {
    let placed = tasks.iter().filter(|task| task.start.high < task.end.low && task.usage > ZERO);
    let mut steps: Vec<_> = placed
        .flat_map(|task| [(&task.start.high, task.usage.clone()), (&task.end.low, -&task.usage)])
        .collect();
    steps.sort_by_key(|step| step.0);
    let (mut stretches, mut height) = (Vec::new(), ZERO);
    for pair in steps.windows(2) {
        height = &height + &pair[0].1;
        if pair[0].0 < pair[1].0 && height > ZERO {
            stretches.push(Stretch {
                from: pair[0].0.clone(),
                to: pair[1].0.clone(),
                height: height.clone(),
            });
        }
    }
    stretches
}

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let operands = propagator.operands(&solver.m.heap);
    let limit = solver.integer(operands[0])?;
    let read = |&cells| Task::read(solver, cells);
    let tasks: Vec<Task> = operands[1..].as_chunks().0.iter().map(read).collect::<Result<_>>()?;
    let stretches = timetable(&tasks);
    solver.require(stretches.iter().all(|stretch| stretch.height <= limit))?;
    for task in &tasks {
        solver.m.check_interrupt()?;
        let [start, _, end, usage] = task.cells;
        let room = &limit - &task.usage;
        let first = stretches.partition_point(|stretch| stretch.to <= task.start.low);
        let near = &stretches[first..stretches.partition_point(|it| it.from < task.end.high).max(first)];
        let blocking = near.iter().filter(|stretch| stretch.height > room && !task.meets(stretch));

        let mut earliest = &task.start.low;
        for stretch in blocking.clone() {
            if stretch.from >= earliest + &task.duration {
                break;
            }
            earliest = &stretch.to;
        }
        solver.at_least(start, earliest)?;

        let mut latest = &task.end.high;
        for stretch in blocking.rev() {
            if stretch.to <= latest - &task.duration {
                break;
            }
            latest = &stretch.from;
        }
        solver.at_most(end, latest)?;

        if let Some(height) = near.iter().filter(|it| task.meets(it)).map(|it| &it.height).max() {
            solver.at_most(usage, &(&(&limit - height) + &task.usage))?;
        }
    }
    Ok(())
}
