//! The standard order of terms: variables, numbers, strings, atoms, compounds.

use crate::atom::Atoms;
use crate::cell::{Cell, Tag};
use crate::heap::{Heap, WORD};
use crate::number::{Number, NumberOrder};
use crate::view::View;
use crate::visited::Visited;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// What stands for the difference of identical terms. It compares equal.
const SAME: (Cell, Cell) = (Cell::int(0), Cell::int(0));
/// How many arguments are compared by plain recursion, which this also bounds.
const SMALL: u32 = 96;

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Int(_) | View::Float(_) | View::Big | View::Rational => 1,
        View::String => 2,
        View::Atom(_) => 3,
        View::Compound(_) => 4,
    }
}

fn compare_numbers(a: &Number, b: &Number, order: NumberOrder) -> Ordering {
    let is_nan = |number: &Number| matches!(number, Number::Float(value) if value.is_nan());
    let by_kind = matches!(b, Number::Float(_)).cmp(&matches!(a, Number::Float(_)));
    let by_value = a.compare(b).unwrap_or_else(|| is_nan(b).cmp(&is_nan(a)));
    match (a, b, order) {
        (Number::Float(a), Number::Float(b), _) => by_value.then(a.total_cmp(b)),
        (_, _, NumberOrder::FloatsFirst) => by_kind.then(by_value),
        (_, _, NumberOrder::ByValue) => by_value.then(by_kind),
    }
}

impl Heap {
    /// Compares two terms in the standard order.
    #[inline]
    pub fn compare(&self, atoms: &Atoms, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a), self.deref(b));
        match (a.as_int(), b.as_int()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ if a.is_var() && b.is_var() => a.address().cmp(&b.address()),
            _ if a != b && (a.tag() != b.tag() || a.tag() == Tag::Atom) => self.compare_roots(atoms, a, b),
            _ => match self.first_difference(a, b) {
                (a, b) if let Some((a, b)) = a.as_int().zip(b.as_int()) => a.cmp(&b),
                (a, b) => self.compare_roots(atoms, a, b),
            },
        }
    }

    /// Whether two terms are identical, as for `==/2`.
    #[inline]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        self.first_difference(self.deref(a), self.deref(b)) == SAME
    }

    /// Orders two terms that differ at the root.
    fn compare_roots(&self, atoms: &Atoms, a: Cell, b: Cell) -> Ordering {
        match (self.view(a), self.view(b)) {
            (View::Atom(a), View::Atom(b)) => atoms.name(a).cmp(atoms.name(b)),
            (View::Int(a), View::Int(b)) => a.cmp(&b),
            (View::Float(a), View::Float(b)) if !(a.is_nan() || b.is_nan()) => a.total_cmp(&b),
            (View::Var(a), View::Var(b)) => a.address().cmp(&b.address()),
            (View::String, View::String) => self.as_string(a).cmp(&self.as_string(b)),
            (View::Compound(a), View::Compound(b)) => {
                a.arity().cmp(&b.arity()).then_with(|| atoms.name(a.name()).cmp(atoms.name(b.name())))
            }
            (left, right) => match (self.as_number(a), self.as_number(b)) {
                (Some(a), Some(b)) => compare_numbers(&a, &b, self.number_order),
                _ => rank(left).cmp(&rank(right)),
            },
        }
    }

    /// The first pair of subterms, from left to right, that differ at their roots, or else `SAME`.
    #[inline(always)]
    fn first_difference(&self, a: Cell, b: Cell) -> (Cell, Cell) {
        if a == b {
            return SAME;
        }
        let mut fuel = SMALL;
        let difference = self.small_difference(a, b, &mut fuel);
        if fuel > 0 { difference } else { self.nested_difference(a, b).unwrap_or(SAME) }
    }

    /// Like `first_difference` for two different cells, unless the fuel runs out. Most terms are small, and
    /// need no stack and no record of visits.
    #[inline(always)]
    fn small_difference(&self, a: Cell, b: Cell, fuel: &mut u32) -> (Cell, Cell) {
        match (a.tag() == b.tag() && a.is_compound()).then(|| self.paired_arguments(a, b)).flatten() {
            Some((left, right, count)) => self.small_difference_in(left, right, count, fuel),
            None if self.are_equal_boxes(a, b) => SAME,
            None => (a, b),
        }
    }

    fn small_difference_in(&self, left: usize, right: usize, count: usize, fuel: &mut u32) -> (Cell, Cell) {
        if count >= *fuel as usize {
            *fuel = 0;
            return (Cell::NIL, Cell::NIL);
        }
        *fuel -= count as u32;
        for offset in (0..count * WORD).step_by(WORD) {
            let (a, b) = (self.deref(self.read(left + offset)), self.deref(self.read(right + offset)));
            let difference = if a == b { SAME } else { self.small_difference(a, b, fuel) };
            if difference != SAME {
                return difference;
            }
        }
        SAME
    }

    #[inline(always)]
    fn are_equal_boxes(&self, a: Cell, b: Cell) -> bool {
        a.tag() == Tag::Boxed && b.tag() == Tag::Boxed && self.box_words(a) == self.box_words(b)
    }

    #[inline(never)]
    fn nested_difference(&self, mut a: Cell, mut b: Cell) -> Option<(Cell, Cell)> {
        let mut visited = Visited::default();
        let mut outer = SmallVec::<[(usize, usize, usize); 8]>::new();
        let (mut left, mut right, mut count) = (0, 0, 0);
        loop {
            if a != b {
                match (self.as_compound(a), self.as_compound(b)) {
                    (Some(x), Some(y)) if x.functor == y.functor => {
                        if visited.visit((a, b), x.arity(), ()).is_none() {
                            if count > 0 {
                                outer.push((left, right, count));
                            }
                            (left, right, count) = (x.arguments, y.arguments, x.arity());
                        }
                    }
                    _ if self.are_equal_boxes(a, b) => {}
                    _ => return Some((a, b)),
                }
            }
            if count == 0 {
                (left, right, count) = outer.pop()?;
            }
            (a, b) = (self.deref(self.read(left)), self.deref(self.read(right)));
            (left, right, count) = (left + WORD, right + WORD, count - 1);
        }
    }
}
