//! What a sampling profiler needs of the machine: a word that says what it is doing, which predicate
//! each piece of native code is, and the callers at a safe point.

use crate::linkage::{Kind, Predicate};
use crate::machine::{Machine, Sampler};
use crate::shared::Shared;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The values of the activity word that are not the number of a predicate in the bytecode tier.
pub mod activity {
    pub const NATIVE: usize = usize::MAX;
    pub const COLLECTING: usize = usize::MAX - 1;
    pub const COMPILING: usize = usize::MAX - 2;
}

impl Machine {
    pub fn set_sampler(&mut self, sampler: Option<Sampler>) {
        self.sampling.sampler = sampler;
        self.program.keeps_records |= sampler.is_some();
    }

    /// The word that a signal handler may read to learn the machine's activity.
    pub fn activity(&self) -> &AtomicUsize {
        &self.sampling.activity
    }

    #[inline(always)]
    pub(crate) fn note_activity(&self, activity: usize) {
        self.sampling.activity.store(activity, Ordering::Relaxed);
    }

    /// Notes an activity that interrupts another, and gives the other.
    pub(crate) fn interrupt_activity(&self, activity: usize) -> usize {
        self.sampling.activity.swap(activity, Ordering::Relaxed)
    }

    /// Records a predicate's new native code, in place of any at that address or above. Each offset
    /// in `inlined` starts the code of the predicate with that number, or else the owner's own again.
    pub fn note_native_code(
        &mut self,
        code: Range<usize>,
        owner: Shared<Predicate>,
        inlined: &[(usize, Option<usize>)],
    ) {
        let stretches = &mut self.sampling.stretches;
        stretches.truncate(stretches.partition_point(|stretch| stretch.0 < code.start));
        for &(offset, inner) in [(0, None)].iter().chain(inlined) {
            let inner = inner.map_or(owner, |id| self.program.numbered[id]);
            stretches.push((code.start + offset, Some([owner, inner])));
        }
        stretches.push((code.end, None));
    }

    /// The predicate whose native code holds an address, and the one that is inlined there or else the same.
    pub fn native_code_at(&self, address: usize) -> Option<[Shared<Predicate>; 2]> {
        let stretches = &self.sampling.stretches;
        stretches[..stretches.partition_point(|stretch| stretch.0 <= address)].last()?.1
    }

    /// The predicates that wait for a call to return, innermost first. It is for a sampler alone.
    pub fn waiting_predicates(&self) -> impl Iterator<Item = Shared<Predicate>> {
        let frames = std::iter::successors(Some((self.continuation, self.frame)), |(entry, frame)| {
            let has_frame = match &entry.kind {
                Kind::System(system) => system.slots().is_some(),
                kind => matches!(kind, Kind::Site(_)),
            };
            has_frame.then(|| (frame.continuation(), frame.caller()))
        });
        frames.filter_map(|(entry, _)| entry.owner())
    }
}
