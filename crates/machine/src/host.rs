//! State that built-ins keep in an engine, such as streams and operators, found by its type.

use ronri_term::Atom;
use rustc_hash::FxBuildHasher;
use std::any::{Any, TypeId};
use std::hash::BuildHasher;

/// A piece of an engine's state. It is made on first use.
pub trait State: Any + Send {
    /// Calls `mark` on every atom that this keeps, or the atom may be reclaimed. For a predicate that
    /// it keeps, and that may become undefined meanwhile, it calls `Predicate::mark_atoms`.
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom));

    /// About how many bytes it holds, if a program can make that grow without making atoms.
    fn bytes(&self) -> usize {
        0
    }
}

pub struct Host {
    states: Vec<(TypeId, Box<dyn State>)>,
    /// By the hash of a type, the position at which it was last found.
    hints: [u8; 256],
}

impl Default for Host {
    fn default() -> Host {
        Host { states: Vec::new(), hints: [0; 256] }
    }
}

#[inline(always)]
fn downcast<T: State>(state: &mut (TypeId, Box<dyn State>)) -> &mut T {
    (&mut *state.1 as &mut dyn Any).downcast_mut().expect("a state is filed under its own type")
}

impl Host {
    #[inline(always)]
    fn position<T: State + Default>(&mut self) -> usize {
        let slot = usize::from(FxBuildHasher.hash_one(TypeId::of::<T>()) as u8);
        let hint = usize::from(self.hints[slot]);
        if self.states.get(hint).is_some_and(|state| state.0 == TypeId::of::<T>()) {
            hint
        } else {
            self.search::<T>(slot)
        }
    }

    #[cold]
    fn search<T: State + Default>(&mut self, slot: usize) -> usize {
        let position =
            self.states.iter().position(|state| state.0 == TypeId::of::<T>()).unwrap_or_else(|| {
                self.states.push((TypeId::of::<T>(), Box::<T>::default()));
                self.states.len() - 1
            });
        self.hints[slot] = position as u8;
        position
    }

    #[inline]
    pub fn get<T: State + Default>(&mut self) -> &mut T {
        let position = self.position::<T>();
        downcast(&mut self.states[position])
    }

    /// Two different states at once.
    pub fn pair<A: State + Default, B: State + Default>(&mut self) -> (&mut A, &mut B) {
        let positions = [self.position::<A>(), self.position::<B>()];
        let [a, b] = self.states.get_disjoint_mut(positions).expect("the two types differ");
        (downcast(a), downcast(b))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.states.iter().map(|state| state.1.bytes()).sum()
    }

    pub(crate) fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.states.iter().for_each(|state| state.1.mark_atoms(mark));
    }
}
