//! How far an argument is instantiated.

use crate::state::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Always ground.
    Closed,
    /// Always an unbound variable.
    Free,
    Unknown,
}

impl Mode {
    pub fn letter(self) -> char {
        match self {
            Mode::Closed => 'c',
            Mode::Free => 'f',
            Mode::Unknown => 'd',
        }
    }

    pub(crate) fn of(state: &State, term: usize) -> Mode {
        match (state.is_free(term), state.is_ground(term)) {
            (true, _) => Mode::Free,
            (_, true) => Mode::Closed,
            _ => Mode::Unknown,
        }
    }
}
