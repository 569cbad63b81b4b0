//! A bound on the predicates, clauses and atoms of a program. They are measured when another thread asks for
//! attention, so adding one costs nothing and the bound is passed by what is added in between.

use crate::host::State;
use crate::linkage::Predicate;
use crate::machine::Machine;
use ronri_term::{Atom, Error, Result};
use std::time::Instant;

/// What a clause or an atom takes besides its cells or its name, with its share of tables.
const OVERHEAD: usize = 64;
/// After a measurement, this many times its length passes before the next.
const REST: u32 = 8;

#[derive(Default)]
struct Quota {
    limit: Option<usize>,
    /// The size at the last measurement.
    measured: usize,
    next_look: Option<Instant>,
}

impl State for Quota {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Machine {
    /// Makes the machine raise `resource_error(memory)` when it finds that the program has grown past
    /// this many bytes. The caller asks for attention from time to time.
    pub fn limit_program(&mut self, bytes: usize) {
        self.host.get::<Quota>().limit = Some(bytes);
    }

    /// A program that is too large and has not grown passes, so that it can be made smaller.
    pub(crate) fn check_quota(&mut self) -> Result<()> {
        let quota = self.host.get::<Quota>();
        let Some(limit) = quota.limit else { return Ok(()) };
        let start = Instant::now();
        if quota.next_look.is_some_and(|next| start < next) {
            return Ok(());
        }
        let size = self.program_bytes();
        let quota = self.host.get::<Quota>();
        quota.next_look = Some(Instant::now() + start.elapsed() * REST);
        let has_grown = size > std::mem::replace(&mut quota.measured, size);
        if has_grown && size > limit { Err(Error::resource("memory")) } else { Ok(()) }
    }

    fn program_bytes(&self) -> usize {
        let atoms = &self.program.atoms;
        let names: usize = atoms.iter().map(|atom| OVERHEAD + atoms.name(atom).len()).sum();
        // New atoms may be garbage, of which there is never much more than the limit on it.
        let garbage = atoms.recent_bytes().min(self.garbage_limit) * 4;
        let clauses = self.program.numbered.iter().flat_map(|predicate| predicate.clauses());
        names.saturating_sub(garbage)
            + self.program.numbered.len() * (OVERHEAD + size_of::<Predicate>())
            + clauses.map(|clause| OVERHEAD + size_of_val(clause.cells())).sum::<usize>()
    }
}
