//! What the bytecode tier has seen a clause do. It only steers which cases native code is made for, and
//! any other case still has a way to run.

use crate::expression::{Expression, Var};
use crate::operation::{Op, Term, Test};
use ronri_term::Tag;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// Two sets of tags, one bit each.
#[derive(Debug, Default)]
pub struct Observation(AtomicU16);

impl Observation {
    #[inline(always)]
    pub fn add(&self, first: Tag, second: Tag) {
        self.0.store(self.0.load(Relaxed) | 1 << first as u16 | 0x100 << second as u16, Relaxed);
    }

    pub fn sets(&self) -> [u8; 2] {
        self.0.load(Relaxed).to_le_bytes()
    }
}

#[derive(Debug, Default)]
pub struct Profile {
    /// In order of the address of the term or expression.
    parts: Box<[(usize, Observation)]>,
    variables: Box<[Observation]>,
    start: Observation,
}

fn address<T>(part: &T) -> usize {
    std::ptr::from_ref(part).addr()
}

fn add_subterms(term: &Term, addresses: &mut Vec<usize>) {
    addresses.push(address(term));
    if let Term::Compound(_, arguments) = term {
        arguments.iter().for_each(|argument| add_subterms(argument, addresses));
    }
}

impl Profile {
    /// The profile of a clause whose head and operations stay where they are.
    pub(crate) fn new(head: &[Term], ops: &[Op], variables: usize) -> Profile {
        let mut addresses = Vec::new();
        head.iter().for_each(|term| add_subterms(term, &mut addresses));
        for op in ops {
            match op {
                Op::Unify(_, term) => add_subterms(term, &mut addresses),
                Op::Is(_, expression) | Op::Test(Test::Arithmetic(_, expression, _), _) => {
                    addresses.push(address(expression))
                }
                _ => {}
            }
        }
        addresses.sort_unstable();
        let parts = addresses.into_iter().map(|address| (address, Observation::default())).collect();
        Profile {
            parts,
            variables: (0..variables).map(|_| Observation::default()).collect(),
            start: Observation::default(),
        }
    }

    fn part(&self, address: usize) -> Option<&Observation> {
        self.parts.binary_search_by_key(&address, |part| part.0).ok().map(|at| &self.parts[at].1)
    }

    /// For a term in the head or in a unification: the tags of what it has met, and its own.
    pub fn term(&self, term: &Term) -> Option<&Observation> {
        self.part(address(term))
    }

    /// For the first expression of an operation: anything at all once small integers have not sufficed.
    pub fn expression(&self, expression: &Expression) -> Option<&Observation> {
        self.part(address(expression))
    }

    /// For a variable in such an operation: its tags.
    pub fn operand(&self, var: Var) -> &Observation {
        &self.variables[var]
    }

    #[inline(always)]
    pub fn note_entered(&self) {
        self.start.0.store(1, Relaxed);
    }

    /// Whether the bytecode tier has ever tried the clause.
    pub fn is_entered(&self) -> bool {
        self.start.0.load(Relaxed) != 0
    }
}
