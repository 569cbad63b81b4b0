//! What the engine has used, and collection on request.

use cpu_time::{ProcessTime, ThreadTime};
use ronri_machine::{Machine, Outcome, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};
use std::time::{Duration, Instant};

pub(crate) struct Clocks {
    started: Instant,
    /// What `runtime`, `walltime` and `real_time` last gave.
    last: [usize; 3],
}

impl Default for Clocks {
    fn default() -> Clocks {
        Clocks { started: Instant::now(), last: [0; 3] }
    }
}

impl State for Clocks {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// A reading, and how far it has moved since the last one of its clock.
fn with_difference(m: &mut Machine, clock: usize, now: u128) -> Result<Cell> {
    let now = now as usize;
    let last = std::mem::replace(&mut m.host.get::<Clocks>().last[clock], now);
    m.term(vec![now, now.saturating_sub(last)])
}

/// Value is the figure for Key: cputime, process_cputime, runtime, walltime, real_time, inferences (calls
/// made by the bytecode tier), native_entries, globalused, localused, trailused, stack, stack_limit,
/// table_space_used, memory, garbage_collection, collections, collected, agc, atoms or predicates.
#[builtin]
fn statistics(m: &mut Machine, key: Atom, value: Cell) -> Outcome {
    let cpu = || ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration());
    let (figures, [heap, stack, trail]) = (m.statistics, m.bytes_used());
    let (used, elapsed) = (heap + stack + trail, m.host.get::<Clocks>().started.elapsed());
    let figure = match m.name(key) {
        "cputime" => m.term(cpu().as_secs_f64()),
        "process_cputime" => {
            m.term(ProcessTime::try_now().map_or(0.0, |time| time.as_duration().as_secs_f64()))
        }
        "runtime" => with_difference(m, 0, cpu().as_millis()),
        "walltime" => with_difference(m, 1, elapsed.as_millis()),
        "real_time" => {
            let since_epoch = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
            with_difference(m, 2, since_epoch.as_secs().into())
        }
        "inferences" => m.term(figures.interpreted_calls as usize),
        "native_entries" => m.term(figures.native_entries as usize),
        "globalused" => m.term(heap),
        "localused" => m.term(stack),
        "trailused" => m.term(trail),
        "stack" => m.term(used),
        "stack_limit" => m.term(m.size_limit()),
        "table_space_used" => {
            let bytes = m.table_space_used();
            m.term(bytes)
        }
        "memory" | "core" => m.term(vec![used, m.size_limit().saturating_sub(used)]),
        "garbage_collection" => {
            let milliseconds = figures.collection_time.as_millis() as usize;
            m.term(vec![figures.collections as usize, figures.collected_bytes as usize, milliseconds, heap])
        }
        "collections" => m.term(figures.collections as usize),
        "collected" => m.term(figures.collected_bytes as usize),
        "agc" => m.term(figures.atom_collections as usize),
        "atoms" => m.term(m.program.atoms.count()),
        "predicates" => m.term(m.program.predicates().iter().filter(|it| it.is_defined()).count()),
        _ => Err(Error::domain("statistics_key", key.into())),
    }?;
    m.unify(value, figure)
}

/// Collects the heap now.
#[builtin(control)]
fn garbage_collect(m: &mut Machine) -> Result<Step> {
    m.request_collection();
    Ok(Step::True)
}

/// Reclaims unused atoms and code now.
#[builtin(control)]
fn garbage_collect_atoms(m: &mut Machine) -> Result<Step> {
    m.request_reclaim();
    Ok(Step::True)
}
