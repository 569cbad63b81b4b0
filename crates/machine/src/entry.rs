//! Entries: the descriptors that continuations and alternatives point to. Both tiers and the collector
//! read the same ones. An entry always has a meaning in the bytecode tier, and may also have native code.

use crate::linkage::{Entry, Kind, Predicate, Role};
use crate::shared::Shared;
use crate::system::System;
use ronri_clause::Op;

impl Entry {
    pub(crate) fn new(kind: Kind, saved: usize, stubs: Stubs) -> Shared<Entry> {
        let entry = Entry {
            address: 0.into(),
            native: false.into(),
            requests: 0.into(),
            requested_at: 0.into(),
            heat: 0.into(),
            saved,
            kind,
        };
        entry.reset(stubs);
        Shared::new(entry)
    }

    /// Forgets the native code.
    pub(crate) fn reset(&self, stubs: Stubs) {
        let is_continuation = match &self.kind {
            Kind::Site(site) => site.role != Role::Alternative,
            Kind::System(system) => *system == System::Succeed || system.slots().is_some(),
            _ => false,
        };
        self.address.set(if is_continuation { stubs.proceed } else { stubs.backtrack });
        self.native.set(false);
        self.heat.set(0);
    }

    /// Makes both tiers go to this code from now on.
    pub fn install(&self, address: usize) {
        self.address.set(address);
        self.native.set(true);
    }

    /// Whether it is a continuation that finds an output in the first register.
    pub(crate) fn takes_result(&self) -> bool {
        let Kind::Site(site) = &self.kind else { return false };
        site.code.form.as_ref().is_some_and(|form| matches!(form.ops[site.label], Op::Result(_)))
    }

    /// What tells it from its predicate's other entries, for people.
    pub fn part_name(&self) -> String {
        match &self.kind {
            Kind::Select { plan, .. } => format!(".select{plan}"),
            Kind::Retry { plan, .. } => format!(".retry{plan}"),
            Kind::Site(site) => format!(".{:?}{}", site.role, site.label).to_lowercase(),
            Kind::Cursor(_) => ".next".into(),
            Kind::Call(_) | Kind::System(_) => String::new(),
        }
    }

    /// The predicate that it belongs to, unless it is the machine's own.
    pub fn owner(&self) -> Option<Shared<Predicate>> {
        match &self.kind {
            Kind::Call(predicate) | Kind::Cursor(predicate) => Some(*predicate),
            Kind::Select { predicate, .. } | Kind::Retry { predicate, .. } => Some(*predicate),
            Kind::Site(site) => Some(site.code.predicate),
            Kind::System(_) => None,
        }
    }

    #[inline(always)]
    pub(crate) fn is(&self, system: System) -> bool {
        matches!(self.kind, Kind::System(own) if own == system)
    }
}

/// The native code that hands a return or a failure to the bytecode tier.
#[derive(Clone, Copy, Default)]
pub struct Stubs {
    pub proceed: usize,
    pub backtrack: usize,
}
