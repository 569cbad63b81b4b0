//! The tables of one predicate: a row for each variant that has been called, and what is known of it.

use super::rows::Rows;
use crate::linkage::Predicate;
use crate::shared::Shared;
use ronri_term::{Atom, Cell, stored_atoms};

/// What a table keeps of an argument's values, among answers that agree in the arguments without a mode.
#[derive(Clone, Copy, PartialEq)]
pub enum TableMode {
    First,
    Last,
    Min,
    Max,
    Sum,
    /// What a predicate makes of the old value and the new one.
    Lattice(Shared<Predicate>),
    /// The old value if a predicate holds of it and the new one, or else the new one.
    Order(Shared<Predicate>),
}

/// The answers of a complete table. The commonest need no memory of their own.
#[derive(Clone, Copy)]
pub(crate) enum Answers {
    None,
    /// A call without variables is true.
    Yes,
    /// The one atom or small integer that the call's one variable can be.
    Only(Cell),
    /// The number of a set of rows.
    Set(usize),
}

#[derive(Clone, Copy)]
pub(crate) enum State {
    /// There is no table.
    Vacant,
    /// It is being filled, at this position of the evaluation.
    Open(usize),
    Complete(Answers),
}

pub(crate) struct Group {
    pub predicate: Shared<Predicate>,
    /// The arguments that have a mode, by rising position. They are no part of a call's row.
    pub modes: Vec<(usize, TableMode)>,
    pub calls: Rows,
    pub states: Vec<State>,
    /// How many of the states are vacant.
    pub vacancies: usize,
}

impl Group {
    pub fn new(predicate: Shared<Predicate>) -> Group {
        Group { predicate, modes: Vec::new(), calls: Rows::default(), states: Vec::new(), vacancies: 0 }
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.calls.bytes() + self.states.len() * size_of::<State>()
    }

    pub fn has_mode(&self, position: usize) -> bool {
        self.modes.iter().any(|mode| mode.0 == position)
    }

    #[inline]
    pub fn set_state(&mut self, call: usize, state: State) {
        let old = std::mem::replace(&mut self.states[call], state);
        self.vacancies += usize::from(matches!(state, State::Vacant));
        self.vacancies -= usize::from(matches!(old, State::Vacant));
    }

    /// Drops the vacant calls. `moved` is told each open table's position and its call's new number.
    pub fn compact(&mut self, mut moved: impl FnMut(usize, usize)) {
        let (calls, states) = (std::mem::take(&mut self.calls), std::mem::take(&mut self.states));
        for (call, state) in states.into_iter().enumerate().filter(|it| !matches!(it.1, State::Vacant)) {
            let (call, _) = self.calls.intern(calls.row(call));
            self.states.push(state);
            if let State::Open(position) = state {
                moved(position, call);
            }
        }
        self.vacancies = 0;
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        stored_atoms(self.calls.cells(), &mut *mark);
        for state in &self.states {
            if let State::Complete(Answers::Only(cell)) = state {
                cell.as_atom().into_iter().for_each(&mut *mark);
            }
        }
    }
}
