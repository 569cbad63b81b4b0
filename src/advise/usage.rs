//! What a run has done with one dynamic predicate.

use ronri_machine::{Change, Clause, Machine, Origin, Placement, Predicate, Shared};
use ronri_term::{Atom, Attributes, Cell, Heap, StoredTerm, View, atom};
use std::collections::HashSet;

/// How many atoms an argument's type lists, and how many arguments are tried as keys.
const MAX_LISTED: usize = 8;
const MAX_KEYS: usize = 8;

/// The calls and the clauses as seen at one argument.
#[derive(Clone, Default)]
pub(super) struct Position {
    pub ground_calls: u64,
    pub unbound_calls: u64,
    /// The least and the greatest small integer.
    pub integers: Option<(i64, i64)>,
    pub has_big_integers: bool,
    /// One more than can be listed, if there are so many.
    pub atoms: Vec<Atom>,
    pub has_floats: bool,
    pub has_compounds: bool,
    /// Whether it has had a variable or a value that no type but `term` has.
    pub has_others: bool,
}

pub(super) struct Usage {
    pub predicate: Shared<Predicate>,
    pub calls: u64,
    /// How many clauses have been asserted first and last.
    pub added: [u64; 2],
    pub retracted: u64,
    pub cleared: u64,
    /// Whether `retract/1` has taken any clause but the first.
    pub out_of_turn: bool,
    pub most_clauses: usize,
    pub has_rules: bool,
    pub positions: Vec<Position>,
    /// The sets of positions on which no two clauses have ever agreed, with their present values.
    pub keys: Vec<(Vec<usize>, HashSet<StoredTerm>)>,
}

impl Position {
    fn note_value(&mut self, view: View) {
        match view {
            View::Int(value) => {
                self.integers =
                    Some(self.integers.map_or((value, value), |it| (it.0.min(value), it.1.max(value))))
            }
            View::Big => self.has_big_integers = true,
            View::Atom(name) if self.atoms.len() <= MAX_LISTED && !self.atoms.contains(&name) => {
                self.atoms.push(name)
            }
            View::Atom(_) => {}
            View::Float(_) => self.has_floats = true,
            View::Compound(_) => self.has_compounds = true,
            _ => self.has_others = true,
        }
    }

    pub fn listed_atoms(&self) -> Option<&[Atom]> {
        Some(&self.atoms[..]).filter(|atoms| atoms.len() <= MAX_LISTED)
    }
}

impl Usage {
    /// Starts with the clauses that a predicate has.
    pub fn of(m: &mut Machine, predicate: Shared<Predicate>) -> Usage {
        let tried = predicate.arity().min(MAX_KEYS);
        let keys =
            (0..tried).map(|position| vec![position]).chain((2..=tried).map(|count| (0..count).collect()));
        let mut usage = Usage {
            predicate,
            calls: 0,
            added: [0; 2],
            retracted: 0,
            cleared: 0,
            out_of_turn: false,
            most_clauses: predicate.clause_count(),
            has_rules: false,
            positions: vec![Position::default(); predicate.arity()],
            keys: keys.map(|key| (key, HashSet::new())).collect(),
        };
        predicate.clauses().into_iter().for_each(|clause| usage.note_clause(m, clause, true));
        usage
    }

    pub fn updates(&self) -> u64 {
        self.added.iter().sum::<u64>() + self.retracted + self.cleared
    }

    pub fn heat(&self) -> u64 {
        self.calls + self.updates()
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.positions.iter().flat_map(|position| &position.atoms).copied()
    }

    pub fn note_call(&mut self, heap: &Heap, arguments: &[Cell]) {
        self.calls += 1;
        for (position, &argument) in self.positions.iter_mut().zip(arguments) {
            position.ground_calls += u64::from(heap.is_ground(argument));
            position.unbound_calls += u64::from(heap.deref(argument).is_var());
        }
    }

    /// `is_counted` says that an added clause has been taken in already.
    pub fn note_change(&mut self, m: &mut Machine, clause: Clause, change: Change, is_counted: bool) {
        match change {
            Change::Added(placement) if clause.origin() == Origin::Asserted => {
                self.added[usize::from(placement == Placement::Last)] += 1
            }
            Change::Added(_) => {}
            Change::Retracted => {
                self.retracted += 1;
                self.out_of_turn = self.out_of_turn || self.predicate.first_clause() != Some(clause);
            }
            Change::Cleared => self.cleared += 1,
        }
        let is_added = matches!(change, Change::Added(_));
        self.most_clauses = self.most_clauses.max(self.predicate.clause_count());
        if !(is_added && is_counted) {
            self.note_clause(m, clause, is_added);
        }
    }

    /// Without room on the heap for the clause, nothing can be promised of it.
    fn note_clause(&mut self, m: &mut Machine, clause: Clause, is_added: bool) {
        let top = m.heap.top;
        self.has_rules |= clause.is_rule();
        let Ok(base) = m.heap.load_cells(clause.cells()) else {
            self.keys.clear();
            return self.positions.iter_mut().for_each(|position| position.has_others = true);
        };
        let arguments = m.heap.slice(base, self.positions.len()).to_vec();
        self.positions.iter_mut().zip(&arguments).for_each(|(it, &cell)| it.note_value(m.heap.view(cell)));
        self.keys.retain_mut(|(key, values)| {
            let parts: Vec<Cell> = key.iter().map(|&position| arguments[position]).collect();
            let Some(tuple) = m.heap.compound(atom::CURLY, &parts).ok().filter(|&it| m.heap.is_ground(it))
            else {
                return false;
            };
            let value = m.heap.store(tuple, Attributes::Drop);
            if is_added { values.insert(value) } else { values.remove(&value) }
        });
        m.heap.top = top;
    }
}
