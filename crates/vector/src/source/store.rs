//! The terms of one lane: its variables, and the compounds that were not ground in the source.

use super::program::{Clause, Operation, Source};
use super::word::{View, Word};
use smallvec::SmallVec;
use std::cell::Cell;

pub type Arguments = SmallVec<[Word; 6]>;

#[derive(Clone, Debug, Default)]
pub struct Store {
    pub words: Vec<Word>,
    /// How many compounds have been looked into since this was last taken, as a measure of work.
    pub visited: Cell<usize>,
}

impl Store {
    /// The most steps of a walk over one term, which also ends it on a cyclic one.
    pub const MAX_WALK: usize = 1 << 18;

    #[inline]
    pub fn deref(&self, mut word: Word) -> Word {
        while let View::Variable(index) = word.view()
            && self.words[index] != word
        {
            word = self.words[index];
        }
        word
    }

    /// The header and the arguments of a dereferenced compound, or nothing for any other term.
    #[inline]
    pub fn parts<'a>(&'a self, source: &'a Source, word: Word) -> &'a [Word] {
        self.visited.update(|visited| visited + 1);
        source.parts(&self.words, word)
    }

    /// A goal's operation and its dereferenced arguments.
    #[inline]
    pub fn open(&self, source: &Source, goal: Word) -> (Operation, Arguments) {
        let parts = self.parts(source, goal);
        (source.operations[parts[0].name()], parts[1..].iter().map(|&word| self.deref(word)).collect())
    }

    pub fn operation(&self, source: &Source, goal: Word) -> Operation {
        source.operations[self.parts(source, goal)[0].name()]
    }

    pub fn variable(&mut self) -> Word {
        let variable = Word::variable(self.words.len());
        self.words.push(variable);
        variable
    }

    pub fn compound(&mut self, header: Word, arguments: &[Word]) -> Word {
        let compound = Word::local(self.words.len());
        self.words.push(header);
        self.words.extend_from_slice(arguments);
        compound
    }

    /// A goal of one of the fixed operations.
    pub fn goal(&mut self, operation: Operation, arguments: &[Word]) -> Word {
        let number = Operation::FIXED.iter().position(|&it| it == operation).expect("a fixed operation");
        self.compound(Word::goal_header(number, arguments.len()), arguments)
    }

    /// The goal that succeeds if two terms do not unify.
    pub fn differ(&mut self, terms: &[Word]) -> Word {
        let parts = [
            self.goal(Operation::Unify, terms),
            self.goal(Operation::Or, &[]),
            self.goal(Operation::And, &[]),
        ];
        self.goal(Operation::If, &parts)
    }

    pub fn list(&mut self, items: &[Word]) -> Word {
        items.iter().rfold(Word::NIL, |tail, &head| self.compound(Word::LIST, &[head, tail]))
    }

    /// Copies a clause with new variables, and gives the base by which its head and body have moved.
    #[inline]
    pub fn instantiate(&mut self, clause: &Clause) -> usize {
        let base = self.words.len();
        self.words.extend(clause.words.iter().map(|word| word.moved(base)));
        base
    }

    /// Puts the caller's module on the arguments that take one. Fails if one is unknown.
    pub fn qualify(
        &mut self,
        source: &Source,
        positions: u64,
        module: usize,
        arguments: &mut [Word],
    ) -> bool {
        let colon = Word::header(Word::COLON, 2);
        for (position, argument) in arguments.iter_mut().enumerate().take(64) {
            if positions >> position & 1 == 1 && source.key(&self.words, *argument) != colon {
                if *argument == Word::UNKNOWN {
                    return false;
                }
                *argument = self.compound(colon, &[Word::constant(module), *argument]);
            }
        }
        true
    }

    /// The goal that `call/N` runs, unless it is not one that the source has prepared.
    pub fn apply(&mut self, source: &Source, mut module: usize, arguments: &[Word]) -> Option<Word> {
        const MAX_PREFIXES: usize = 16;
        let mut closure = arguments[0];
        for _ in 0..MAX_PREFIXES {
            let (name, given) = match (closure.view(), self.parts(source, closure)) {
                (View::Constant(name), _) => (name, &[][..]),
                (_, &[header, prefix, inner]) if header.name() == Word::COLON => {
                    let View::Constant(prefix) = self.deref(prefix).view() else { return None };
                    (module, closure) = (prefix, self.deref(inner));
                    continue;
                }
                (_, [header, given @ ..]) => (header.name(), given),
                _ => return None,
            };
            let all: Arguments = given.iter().chain(&arguments[1..]).copied().collect();
            let operation = *source.callable.get(&(module, Word::header(name, all.len())))?;
            return Some(self.compound(Word::goal_header(operation, all.len()), &all));
        }
        None
    }

    /// Keeps only what the roots reach, with bound variables replaced by their values.
    pub fn compact<'a>(&mut self, roots: impl Iterator<Item = &'a mut Word>) {
        let mut copier = Copier {
            places: vec![0; self.words.len()],
            words: Vec::with_capacity(self.words.len()),
            old: self,
        };
        roots.for_each(|root| *root = copier.copy(*root));
        let mut scanned = 0;
        while let Some(&word) = copier.words.get(scanned) {
            // A variable's own word has been renumbered already; a header is followed by old words.
            let arity = if word.is_variable() { 0 } else { word.arity() };
            for index in scanned + 1..=scanned + arity {
                copier.words[index] = copier.copy(copier.words[index]);
            }
            scanned += 1 + arity;
        }
        self.words = copier.words;
    }
}

struct Copier<'a> {
    old: &'a Store,
    /// One more than the new index of each variable and compound that has been copied.
    places: Vec<u32>,
    words: Vec<Word>,
}

impl Copier<'_> {
    fn copy(&mut self, word: Word) -> Word {
        let word = self.old.deref(word);
        let (View::Variable(index) | View::Local(index)) = word.view() else { return word };
        if self.places[index] == 0 {
            self.places[index] = self.words.len() as u32 + 1;
            if word.is_variable() {
                self.words.push(Word::variable(self.words.len()));
            } else {
                self.words.extend_from_slice(&self.old.words[index..=index + self.old.words[index].arity()]);
            }
        }
        let place = self.places[index] as usize - 1;
        if word.is_variable() { Word::variable(place) } else { Word::local(place) }
    }
}
