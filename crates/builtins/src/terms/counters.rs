//! flag/3 and its kin: one atomic value a key, untouched by backtracking.

use super::arithmetic::evaluate;
use super::key::Key;
use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, StoredTerm, View, stored_atoms};
use rustc_hash::FxHashMap;

#[derive(Default)]
struct Counters(FxHashMap<Key, StoredTerm>);

impl State for Counters {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for (key, value) in &self.0 {
            key.mark(mark);
            stored_atoms(value.cells(), &mut *mark);
        }
    }

    fn bytes(&self) -> usize {
        let values: usize = self.0.values().map(|value| size_of_val(value.cells())).sum();
        values + self.0.capacity() * size_of::<(Key, StoredTerm)>()
    }
}

/// Value is the value of the flag Key, which is 0 at first.
#[builtin]
fn get_flag(m: &mut Machine, key: Key, value: Cell) -> Outcome {
    let current =
        m.host.get::<Counters>().0.get(&key).map_or(Ok(Cell::int(0)), |stored| m.heap.load(stored))?;
    m.unify(value, current)
}

/// Sets the flag Key to Value: an atom, a string, or what an expression evaluates to.
#[builtin]
fn set_flag(m: &mut Machine, key: Key, value: Cell) -> Outcome {
    let value = match m.heap.view(value) {
        View::Atom(_) | View::String => value,
        _ => evaluate(m, value).and_then(|number| m.heap.number(&number))?,
    };
    let stored = m.heap.store(value, Attributes::Drop);
    m.host.get::<Counters>().0.insert(key, stored);
    Ok(true)
}

/// Unifies Old with the value of the flag Key and then sets it to New, as in `flag(count, N, N+1)`.
#[builtin]
fn flag(m: &mut Machine, key: Key, old: Cell, new: Cell) -> Outcome {
    Ok(get_flag(m, key, old)? && set_flag(m, key, new)?)
}
