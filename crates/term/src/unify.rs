//! Unification and attributed variables. Of two variables the younger is bound to the older, and a
//! plain one to an attributed one.

use crate::atom;
use crate::cell::{Cell, Functor, Tag};
use crate::error::Result;
use crate::heap::{Heap, WORD};
use crate::visited::Visited;
use std::ops::ControlFlow;

impl Heap {
    /// Binds an unbound variable. If it has attributes, its goals wake at the next opportunity.
    #[inline(always)]
    pub fn bind(&mut self, variable: Cell, value: Cell) {
        if variable.tag() == Tag::Ref {
            self.bind_plain(variable, value)
        } else {
            self.bind_attributed(variable, value)
        }
    }

    #[cold]
    fn bind_attributed(&mut self, variable: Cell, value: Cell) {
        let attributes = self.read(variable.address() + WORD);
        self.replace(variable.address(), value);
        let (pair, earlier) = (self.top, self.woken());
        // A heap that has used up even its slack drops the note: it is past its size limit, so the
        // machine raises a resource error before any goal runs.
        if self.with_slack(|heap| heap.reserve(5)).is_ok() {
            [
                Functor::new(atom::MINUS, 2).header(),
                attributes,
                value,
                Cell::pointer(pair, Tag::Struct),
                earlier,
            ]
            .into_iter()
            .for_each(|cell| self.push(cell));
            self.replace(self.base(), Cell::pointer(pair + 3 * WORD, Tag::List));
        }
        self.request_attention();
    }

    /// The list of `Attributes-Value` for attributed variables bound since the last wake, newest first.
    /// It lives in a trailed cell, so failure forgets it.
    #[inline(always)]
    pub fn woken(&self) -> Cell {
        self.read(self.base())
    }

    /// Empties the list of woken variables and returns it. No choice point is made while it has
    /// elements, so this needs no trailing.
    pub fn take_woken(&mut self) -> Cell {
        let woken = self.woken();
        self.write(self.base(), Cell::NIL);
        woken
    }

    /// The attributes of a term that is an attributed variable: `att(Module, Value, More)` or `[]`.
    #[inline]
    pub fn attributes(&self, cell: Cell) -> Option<Cell> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::Attributed).then(|| self.deref(self.read(cell.address() + WORD)))
    }

    /// Replaces the attributes of an unbound variable until backtracking; `[]` makes it plain again.
    /// The machine must have been told with `Machine::expect_wakeups`.
    pub fn set_attributes(&mut self, variable: Cell, attributes: Cell) -> Result<()> {
        let variable = self.deref(variable);
        match (variable.tag(), self.deref(attributes) == Cell::NIL) {
            (Tag::Attributed, false) => self.assign(variable.address() + WORD, attributes),
            (Tag::Attributed, true) => {
                self.variable().and_then(|plain| self.assign(variable.address(), plain))
            }
            (Tag::Ref, false) => {
                self.reserve(2)?;
                let attributed = Cell::pointer(self.top, Tag::Attributed);
                self.push(attributed);
                self.push(attributes);
                self.bind_plain(variable, attributed);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Unifies two terms. On failure the bindings made so far stay, for backtracking to undo.
    #[inline(always)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        self.unify_dereferenced(self.deref(a), self.deref(b))
    }

    #[inline(always)]
    pub fn unify_dereferenced(&mut self, a: Cell, b: Cell) -> bool {
        match self.unify_leaves(a, b) {
            Some(unified) => unified,
            None => self.unify_compounds(a, b),
        }
    }

    /// Whether two dereferenced structures have different functors, or different constants near either end.
    /// A search rejects most candidates that way, and this does so without binding anything.
    #[inline(always)]
    pub fn clash(&self, a: Cell, b: Cell) -> bool {
        if a.tag() != Tag::Struct || b.tag() != Tag::Struct {
            return false;
        }
        let Some((left, right, count)) = self.paired_arguments(a, b) else { return true };
        let differs = |at: usize| {
            let (a, b) = (self.read(left + at * WORD), self.read(right + at * WORD));
            Cell::from_bits(a.bits() | b.bits()).is_immediate() & (a != b)
        };
        // No branch for each argument, since which one differs is hard to predict, and no loop, which
        // would be given vector code that costs more than it saves.
        match count {
            0 => false,
            1..=3 => differs(0) | differs(count / 2) | differs(count - 1),
            _ => differs(0) | differs(1) | differs(2) | differs(count - 2) | differs(count - 1),
        }
    }

    /// Settles two dereferenced terms, unless both are list cells or both are structures.
    #[inline(always)]
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        if a.is_var() {
            if b.is_var() && (b.tag() as u8, a.address()) < (a.tag() as u8, b.address()) {
                self.bind(b, a);
            } else {
                self.bind(a, b);
            }
        } else if b.is_var() {
            self.bind(b, a);
        } else if a.tag() != b.tag() || !a.is_pointer() {
            return Some(false);
        } else if a.tag() == Tag::Boxed {
            return Some(self.box_words(a) == self.box_words(b));
        } else {
            return None;
        }
        Some(true)
    }

    /// The argument addresses and the arity of two compounds with one tag, if their functors are equal.
    #[inline(always)]
    fn paired_arguments(&self, a: Cell, b: Cell) -> Option<(usize, usize, usize)> {
        let (left, right) = (a.address(), b.address());
        if a.tag() == Tag::List {
            return Some((left, right, 2));
        }
        let header = self.read(left);
        (header == self.read(right))
            .then(|| (left + WORD, right + WORD, Functor::from_header(header).arity()))
    }

    #[inline(always)]
    fn unify_compounds(&mut self, a: Cell, b: Cell) -> bool {
        /// How many compounds are unified by plain recursion, which this also bounds.
        const SMALL: u32 = 48;
        let mut fuel = SMALL;
        self.paired_arguments(a, b)
            .is_some_and(|(left, right, count)| self.unify_small(left, right, count, &mut fuel))
    }

    /// Unifies runs of arguments. Most terms are small, and need no stack and no record of visits.
    #[inline(never)]
    fn unify_small(&mut self, mut left: usize, mut right: usize, mut count: usize, fuel: &mut u32) -> bool {
        while count > 0 {
            let (a, b) = (self.deref(self.read(left)), self.deref(self.read(right)));
            match self.unify_leaves(a, b) {
                Some(true) => {}
                Some(false) => return false,
                None if *fuel == 0 => return self.unify_nested(left, right, count),
                None => {
                    let Some(inner) = self.paired_arguments(a, b) else { return false };
                    *fuel -= 1;
                    if count == 1 {
                        (left, right, count) = inner;
                        continue;
                    }
                    if !self.unify_small(inner.0, inner.1, inner.2, fuel) {
                        return false;
                    }
                }
            }
            (left, right, count) = (left + WORD, right + WORD, count - 1);
        }
        true
    }

    #[inline(never)]
    fn unify_nested(&mut self, mut left: usize, mut right: usize, mut count: usize) -> bool {
        let mut visited = Visited::default();
        self.pending.clear();
        loop {
            while count > 0 {
                let (a, b) = (self.deref(self.read(left)), self.deref(self.read(right)));
                (left, right, count) = (left + WORD, right + WORD, count - 1);
                match self.unify_leaves(a, b) {
                    Some(true) => continue,
                    Some(false) => return false,
                    None => {}
                }
                let Some(inner) = self.paired_arguments(a, b) else { return false };
                if visited.visit((a, b), inner.2, ()).is_none() {
                    if count > 0 {
                        self.pending.push((left, right, count));
                    }
                    (left, right, count) = inner;
                }
            }
            let Some(outer) = self.pending.pop() else { return true };
            (left, right, count) = outer;
        }
    }

    /// Unifies two terms, failing where a variable would be bound to a term that contains it.
    pub fn unify_with_occurs_check(&mut self, a: Cell, b: Cell) -> bool {
        let mut visited = Visited::default();
        let mut pairs = vec![(a, b)];
        while let Some((a, b)) = pairs.pop() {
            let (a, b) = (self.deref(a), self.deref(b));
            if self.occurs_inside(a, b) || self.occurs_inside(b, a) {
                return false;
            }
            match self.unify_leaves(a, b) {
                Some(true) => continue,
                Some(false) => return false,
                None => {}
            }
            let Some((left, right, count)) = self.paired_arguments(a, b) else { return false };
            if visited.visit((a, b), count, ()).is_none() {
                let (left, right) = (self.slice(left, count), self.slice(right, count));
                pairs.extend(left.iter().copied().zip(right.iter().copied()).rev());
            }
        }
        true
    }

    fn occurs_inside(&self, variable: Cell, term: Cell) -> bool {
        let find = |cell| if cell == variable { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        variable.is_var() && term.is_compound() && self.walk(term, find).is_break()
    }
}
