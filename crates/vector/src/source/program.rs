//! The copied program. A clause's body is a term too, in which each goal's header names an operation.

use super::word::{View, Word};
use ronri_term::{Atom, Cell};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Atom(Atom),
    /// A value that lanes only pass around and compare for identity.
    Boxed(Boxed, Box<[Cell]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boxed {
    Float,
    Integer,
    Rational,
    String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Relation::Equal => order.is_eq(),
            Relation::NotEqual => order.is_ne(),
            Relation::Less => order.is_lt(),
            Relation::AtMost => order.is_le(),
            Relation::Greater => order.is_gt(),
            Relation::AtLeast => order.is_ge(),
        }
    }

    pub fn is_order(self) -> bool {
        !matches!(self, Relation::Equal | Relation::NotEqual)
    }
}

/// The built-ins that look only at the shape of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inspection {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
    IsList,
    Ground,
    Functor,
    Arg,
    Univ,
    SkipList,
    FreshList,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// Of any number of goals; of none it is `true`.
    And,
    /// Of any number of goals; of none it is `fail`.
    Or,
    /// A condition, in which a cut is local, and two branches.
    If,
    /// One goal, in which a cut is local.
    Scope,
    Cut,
    /// Its arguments are pairs.
    Unify,
    Differ,
    Between,
    Is,
    Arithmetic(Relation),
    /// A comparison in the standard order of terms.
    Standard(Relation),
    Inspect(Inspection),
    /// A call from a module, which is a constant.
    Call {
        predicate: usize,
        module: usize,
    },
    /// `call/N` of a closure that is not known until it runs.
    Apply {
        module: usize,
    },
    /// A template, a goal and a list.
    FindAll,
    /// It raises an error, so only a faulty branch reaches it.
    Raise,
    Unsupported,
}

impl Operation {
    /// The operations that every source starts with, so that a lane can build their goals.
    pub const FIXED: [Operation; 7] = {
        use Operation::*;
        [And, Or, If, Scope, Cut, Unify, Between]
    };
}

#[derive(Debug)]
pub struct Clause {
    pub head: Box<[Word]>,
    pub body: Word,
    /// Its variables and the compounds that hold them, which each use of the clause copies.
    pub words: Box<[Word]>,
}

#[derive(Debug, Default)]
pub struct Predicate {
    pub clauses: Vec<Clause>,
    /// Bit N is set if argument N takes a module.
    pub meta_arguments: u64,
    /// The clauses by the key of their first argument, if they are many and each has one.
    pub index: Option<FxHashMap<Word, Vec<usize>>>,
}

impl Predicate {
    /// The numbers of the clauses that a call may match, by the key of its first argument if that is fixed.
    pub fn candidates(&self, key: Option<Word>) -> impl Iterator<Item = usize> {
        let (listed, all) = match self.index.as_ref().zip(key) {
            Some((index, key)) => (index.get(&key).map_or(&[][..], Vec::as_slice), 0..0),
            None => (&[][..], 0..self.clauses.len()),
        };
        listed.iter().copied().chain(all)
    }
}

#[derive(Debug, Default)]
pub struct Source {
    pub constants: Vec<Constant>,
    /// Each constant's place in alphabetical order, if a goal compares terms.
    pub ranks: Vec<i64>,
    /// The ground compounds.
    pub shared: Vec<Word>,
    pub operations: Vec<Operation>,
    pub predicates: Vec<Predicate>,
    /// The operation that a closure stands for, by its module and the header of the whole goal.
    pub callable: FxHashMap<(usize, Word), usize>,
}

impl Source {
    pub fn atom(&self, constant: usize) -> Option<Atom> {
        if let Constant::Atom(atom) = self.constants[constant] { Some(atom) } else { None }
    }

    pub fn as_atom(&self, word: Word) -> Option<Atom> {
        if let View::Constant(constant) = word.view() { self.atom(constant) } else { None }
    }

    /// The header and the arguments of a compound, or nothing for any other term.
    #[inline]
    pub fn parts<'a>(&'a self, local: &'a [Word], word: Word) -> &'a [Word] {
        let words = match word.view() {
            View::Local(index) => &local[index..],
            View::Shared(index) => &self.shared[index..],
            _ => return &[],
        };
        &words[..=words[0].arity()]
    }

    /// A compound's header, or else the word itself.
    #[inline]
    pub fn key(&self, local: &[Word], word: Word) -> Word {
        self.parts(local, word).first().copied().unwrap_or(word)
    }
}
