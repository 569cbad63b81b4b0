//! The built-ins that look at the shape of terms. None of them binds: it says what to unify.

use super::program::{Boxed, Constant, Inspection, Source};
use super::store::{Arguments, Store};
use super::word::{View, Word};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;

/// The most arguments or elements of a term that a built-in makes.
const MAX_FRESH: i64 = 1 << 12;

/// The pairs to unify, one after the other, or nothing if the goal fails.
pub type Verdict = Option<Arguments>;

impl Store {
    /// Gives nothing if the goal raises an error, or cannot be settled here.
    pub fn inspect(
        &mut self,
        source: &Source,
        inspection: Inspection,
        arguments: &[Word],
    ) -> Option<Verdict> {
        if arguments.contains(&Word::UNKNOWN) {
            return None;
        }
        let term = arguments[0];
        let boxed = match term.view() {
            View::Constant(index) => match source.constants[index] {
                Constant::Boxed(kind, _) => Some(kind),
                Constant::Atom(_) => None,
            },
            _ => None,
        };
        let is_atom = matches!(term.view(), View::Constant(_) | View::AtomColumn(_)) && boxed.is_none();
        let is_small = matches!(term.view(), View::Integer(_) | View::IntegerColumn(_));
        let is_compound = matches!(term.view(), View::Local(_) | View::Shared(_));
        let holds = match inspection {
            Inspection::Var => term.is_variable(),
            Inspection::Nonvar => !term.is_variable(),
            Inspection::Atom => is_atom,
            Inspection::Number => is_small || boxed.is_some_and(|kind| kind != Boxed::String),
            Inspection::Integer => is_small || boxed == Some(Boxed::Integer),
            Inspection::Float => boxed == Some(Boxed::Float),
            Inspection::Atomic => !term.is_variable() && !is_compound,
            Inspection::Compound => is_compound,
            Inspection::Callable => is_compound || is_atom,
            Inspection::IsList => self.elements(source, term)?.1 == Word::NIL,
            Inspection::Ground => self.is_ground(source, term)?,
            Inspection::Functor => return self.functor(source, term, arguments[1], arguments[2]).map(Some),
            Inspection::Arg => return self.arg(source, term, arguments[1], arguments[2]),
            Inspection::Univ => return self.univ(source, term, arguments[1]).map(Some),
            Inspection::SkipList => {
                let (elements, tail) = self.elements(source, arguments[1])?;
                return Some(Some(smallvec![term, Word::integer(elements.len() as i64), arguments[2], tail]));
            }
            Inspection::FreshList => {
                let variables = self.variables(term)?;
                return Some(Some(smallvec![arguments[1], self.list(&variables)]));
            }
        };
        Some(holds.then(Arguments::new))
    }

    fn variables(&mut self, count: Word) -> Option<Vec<Word>> {
        let View::Integer(count @ 0..=MAX_FRESH) = count.view() else { return None };
        Some((0..count).map(|_| self.variable()).collect())
    }

    /// A list's elements, and what follows them.
    fn elements(&self, source: &Source, mut list: Word) -> Option<(Vec<Word>, Word)> {
        let mut elements = Vec::new();
        while let &[Word::LIST, head, tail] = self.parts(source, list) {
            (elements.len() < Store::MAX_WALK).then(|| elements.push(self.deref(head)))?;
            list = self.deref(tail);
        }
        // A column of atoms may hold `[]` in some lanes.
        (!matches!(list.view(), View::Unknown | View::AtomColumn(_))).then_some((elements, list))
    }

    fn is_ground(&self, source: &Source, term: Word) -> Option<bool> {
        let mut later: Arguments = smallvec![term];
        for _ in 0..Store::MAX_WALK {
            let Some(word) = later.pop().map(|word| self.deref(word)) else { return Some(true) };
            match word.view() {
                View::Variable(_) => return Some(false),
                View::Local(_) if later.len() < Store::MAX_WALK => {
                    later.extend_from_slice(&self.parts(source, word)[1..]);
                }
                View::Local(_) | View::Unknown => break,
                _ => {}
            }
        }
        None
    }

    fn named(&mut self, source: &Source, name: Word, arguments: &[Word]) -> Option<Word> {
        let View::Constant(index) = name.view() else { return None };
        source.atom(index)?;
        Some(if arguments.is_empty() {
            name
        } else {
            self.compound(Word::header(index, arguments.len()), arguments)
        })
    }

    fn functor(&mut self, source: &Source, term: Word, name: Word, arity: Word) -> Option<Arguments> {
        if term.is_variable() {
            let arguments = self.variables(arity)?;
            return Some(smallvec![term, self.named(source, name, &arguments)?]);
        }
        let (root, count) = match self.parts(source, term) {
            [header, ..] => (Word::constant(header.name()), header.arity()),
            [] => (term, 0),
        };
        Some(smallvec![name, root, arity, Word::integer(count as i64)])
    }

    fn arg(&self, source: &Source, position: Word, term: Word, argument: Word) -> Option<Verdict> {
        let View::Integer(position @ 0..) = position.view() else { return None };
        let (_, arguments) = self.parts(source, term).split_first()?;
        Some(arguments.get((position as usize).wrapping_sub(1)).map(|&found| smallvec![argument, found]))
    }

    fn univ(&mut self, source: &Source, term: Word, list: Word) -> Option<Arguments> {
        let (elements, tail) = self.elements(source, list)?;
        if term.is_variable() {
            let (&name, arguments) = elements.split_first().filter(|_| tail == Word::NIL)?;
            return Some(smallvec![term, self.named(source, name, arguments)?]);
        }
        // Any other list may be one that ISO has an error for.
        let name_is_plain =
            elements.first().is_none_or(|&it| it.is_variable() || source.as_atom(it).is_some());
        if !name_is_plain || !(tail.is_variable() || (tail == Word::NIL && !elements.is_empty())) {
            return None;
        }
        let mut parts = self.parts(source, term).to_vec();
        match parts.first_mut() {
            Some(header) => *header = Word::constant(header.name()),
            None => parts.push(term),
        }
        Some(smallvec![list, self.list(&parts)])
    }

    /// Calls `visit` on each place where two terms differ, from the left, for as long as it returns true.
    /// Gives whether it always did, or nothing if the terms cannot be compared here.
    pub fn differences(
        &self,
        source: &Source,
        terms: (Word, Word),
        mut visit: impl FnMut(Word, Word) -> bool,
    ) -> Option<bool> {
        let mut later: SmallVec<[(Word, Word); 8]> = smallvec![terms];
        let mut budget = Store::MAX_WALK;
        while let Some((a, b)) = later.pop().map(|(a, b)| (self.deref(a), self.deref(b))) {
            match (self.parts(source, a), self.parts(source, b)) {
                _ if a == Word::UNKNOWN || b == Word::UNKNOWN => return None,
                _ if a == b => {}
                ([first, left @ ..], [second, right @ ..]) if first == second => {
                    budget = budget.checked_sub(left.len())?;
                    later.extend(left.iter().copied().zip(right.iter().copied()).rev());
                }
                _ if visit(a, b) => {}
                _ => return Some(false),
            }
        }
        Some(true)
    }

    /// The standard order of two terms, unless it rests on two variables, a boxed value or a column.
    pub fn order(&self, source: &Source, terms: (Word, Word)) -> Option<Ordering> {
        let place = |word: Word| match word.view() {
            View::Variable(_) => Some((0, 0, 0)),
            View::Integer(value) => Some((1, value, 0)),
            View::Constant(index) => source.atom(index).map(|_| (2, source.ranks[index], 0)),
            _ => self.parts(source, word).first().map(|it| (3, it.arity() as i64, source.ranks[it.name()])),
        };
        let mut order = Some(Ordering::Equal);
        self.differences(source, terms, |a, b| {
            order = place(a).zip(place(b)).map(|(a, b)| a.cmp(&b)).filter(|order| order.is_ne());
            false
        })?;
        order
    }
}
