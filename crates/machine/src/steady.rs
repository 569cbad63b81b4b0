//! A dynamic predicate with rules that has not changed for many calls is steady, and is compiled as a static
//! one is. It is never inlined, so a change has only its own selection to drop. A call that is under way
//! then goes on through its retry entries, which name the clauses as they were: the logical update view.

use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::shared::Shared;

impl Machine {
    /// Counts a call of a predicate that is selected from by its store, and says whether it no longer is.
    #[inline(always)]
    pub(crate) fn becomes_steady(&mut self, predicate: Shared<Predicate>) -> bool {
        predicate.quiet_calls.update(|calls| calls.saturating_add(1));
        // Each change that undoes the work makes the next wait four times as long.
        let needed = u64::from(self.tier.pace.policy.threshold) << (2 * predicate.upsets.get());
        u64::from(predicate.quiet_calls.get()) > needed && self.make_steady(predicate)
    }

    #[cold]
    fn make_steady(&mut self, predicate: Shared<Predicate>) -> bool {
        if !predicate.has_few_clauses() || predicate.store.borrow().special.is_some() {
            predicate.quiet_calls.set(0);
            return false;
        }
        self.drop_selection(predicate, true);
        predicate.is_steady.set(true);
        true
    }

    /// Must be called whenever a clause is added or erased.
    #[inline(always)]
    pub(crate) fn unsettle(&mut self, predicate: Shared<Predicate>) {
        if predicate.quiet_calls.get() != 0 {
            self.end_quiet(predicate);
        }
    }

    #[cold]
    fn end_quiet(&mut self, predicate: Shared<Predicate>) {
        predicate.quiet_calls.set(0);
        if predicate.is_steady.get() {
            predicate.upsets.update(|upsets| (upsets + 1).min(15));
            self.drop_selection(predicate, true);
        }
    }
}
