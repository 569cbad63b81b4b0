//! A bound on what a program keeps outside the stacks and the tables. That is measured when another thread
//! asks for attention, so adding to it costs nothing and the bound is passed by what is added in between.

use crate::host::State;
use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::program::{CODE_BYTES, RECORD_BYTES};
use crate::shared::Shared;
use ronri_term::{Atom, Error, Result};
use std::time::Instant;

/// What a clause or an atom takes besides its cells or its name, with its share of tables.
const OVERHEAD: usize = 64;
/// After a measurement, this many times its length passes before the next.
const REST: u32 = 8;
/// After an error the program may still grow by this part of the limit, since cleaning up takes memory too.
const GRACE: usize = 32;

/// Gives the bytes that the whole process has taken from its allocator.
pub type Gauge = fn() -> usize;

#[derive(Default)]
struct Quota {
    limit: Option<usize>,
    gauge: Option<Gauge>,
    /// The size past which there is an error. It is above the limit only after one.
    allowed: usize,
    /// Whether a resource error has been raised since the last measurement.
    is_excused: bool,
    next_look: Option<Instant>,
}

impl State for Quota {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Machine {
    /// Makes the machine raise `resource_error(memory)` when it finds that the program has grown past
    /// this many bytes, by the gauge or else by its own estimate. The caller asks for attention from
    /// time to time.
    pub fn limit_program(&mut self, bytes: usize, gauge: Option<Gauge>) {
        *self.host.get::<Quota>() = Quota { limit: Some(bytes), gauge, allowed: bytes, ..Quota::default() };
    }

    /// Keeps what has caused one resource error, such as a full buffer, from causing another in its handler.
    pub(crate) fn excuse_growth(&mut self) {
        self.host.get::<Quota>().is_excused = true;
    }

    /// It may collect, so it takes what `tend_memory` takes.
    pub(crate) fn check_quota(&mut self, callee: Option<Shared<Predicate>>) -> Result<()> {
        let Quota { limit: Some(limit), gauge, allowed, is_excused, next_look } = *self.host.get() else {
            return Ok(());
        };
        let start = Instant::now();
        if next_look.is_some_and(|next| start < next) {
            return Ok(());
        }
        let mut size = self.measure(gauge);
        let rest = start.elapsed() * REST;
        if size > allowed && !is_excused {
            // Garbage does not count.
            self.request_reclaim();
            self.tend_memory(callee)?;
            size = self.measure(gauge);
        }
        let (quota, with_grace) = (self.host.get::<Quota>(), size + limit / GRACE);
        (quota.next_look, quota.is_excused) = (Some(Instant::now() + rest), false);
        quota.allowed = if size > allowed { with_grace } else { with_grace.clamp(limit, allowed) };
        if size > allowed && !is_excused { Err(Error::resource("memory")) } else { Ok(()) }
    }

    fn measure(&self, gauge: Option<Gauge>) -> usize {
        // Tables have their own limit, and their arrays may be half empty.
        gauge.map_or_else(|| self.estimate(), |gauge| gauge().saturating_sub(2 * self.tables.bytes()))
    }

    fn estimate(&self) -> usize {
        let (program, atoms) = (&self.program, &self.program.atoms);
        let clauses = program.numbered.iter().flat_map(|predicate| predicate.clauses());
        atoms.iter().map(|atom| OVERHEAD + atoms.name(atom).len()).sum::<usize>()
            + program.record_count() * RECORD_BYTES
            + program.codes.len() * CODE_BYTES
            + clauses.map(|clause| OVERHEAD + size_of_val(clause.cells())).sum::<usize>()
            + self.host.bytes()
    }
}
