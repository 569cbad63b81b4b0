//! A stack of clauses whose top native code can push to or pop from.

use super::clause::Clause;
use crate::shared::Shared;
use ronri_term::WORD;
use std::cell::Cell as Mutable;

#[repr(C)]
pub(crate) struct Pile {
    /// The address of the first free word.
    pub top: usize,
    /// The address at which native code stops pushing or popping. Only the store sets it.
    pub bound: usize,
    words: Box<[Mutable<usize>]>,
}

impl Default for Pile {
    fn default() -> Pile {
        let words: Box<[Mutable<usize>]> = Box::default();
        Pile { top: words.as_ptr() as usize, bound: 0, words }
    }
}

impl Pile {
    /// The address of a word, or of the end if there are not so many.
    #[inline(always)]
    pub fn address(&self, index: usize) -> usize {
        self.words.as_ptr() as usize + index.min(self.words.len()) * WORD
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        (self.top - self.address(0)) / WORD
    }

    pub fn clauses(&self) -> impl Iterator<Item = Clause> + Clone {
        self.words[..self.len()].iter().filter_map(|word| Clause::from_word(word.get()))
    }

    #[inline(always)]
    pub fn push(&mut self, clause: Clause) {
        if self.len() == self.words.len() {
            self.resize(2 * self.len() + 8);
        }
        Shared::<Mutable<usize>>::from_address(self.top).set(clause.to_word());
        self.top += WORD;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Clause> {
        if self.top == self.address(0) {
            return None;
        }
        self.top -= WORD;
        Clause::from_word(Shared::<Mutable<usize>>::from_address(self.top).get())
    }

    /// Gives memory back if it has far more than this many words.
    pub fn shrink_to(&mut self, words: usize) {
        if self.words.len() > 4 * words + 1024 {
            self.resize(words.max(self.len()));
        }
    }

    #[cold]
    fn resize(&mut self, capacity: usize) {
        let (length, mut words) = (self.len(), std::mem::take(&mut self.words).into_vec());
        words.resize(capacity, Mutable::default());
        self.words = words.into();
        self.top = self.address(length);
    }
}
