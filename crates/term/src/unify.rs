//! Unification and attributed variables. Of two variables the younger is bound to the older, and a
//! plain one to an attributed one.

use crate::atom;
use crate::cell::{Cell, Functor, Tag};
use crate::error::Result;
use crate::heap::{Heap, WORD};
use crate::visited::Visited;
use smallvec::{SmallVec, smallvec};
use std::hint::select_unpredictable;
use std::ops::ControlFlow;

/// How many compounds are unified by plain recursion, which this also bounds.
const SMALL: u32 = 48;

/// The addresses of two runs of arguments, and their length.
type Run = (usize, usize, usize);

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

    /// Like `unify_dereferenced`, for native code: it gives 1 or 0, and settles flat structures without a
    /// call. With `TRAIL_ALL` it trails every binding, whatever the variable's age.
    #[inline(always)]
    pub fn unify_quickly<const TRAIL_ALL: bool>(&mut self, a: Cell, b: Cell) -> u64 {
        if a.tag() != Tag::Struct || b.tag() != Tag::Struct {
            return self.unify_apart::<TRAIL_ALL>(a, b);
        }
        let Some(mut run) = self.paired_arguments(a, b).filter(|&run| !self.clash(run)) else { return 0 };
        match self.unify_plain::<TRAIL_ALL>(&mut run) {
            Some(unified) => unified.into(),
            None => self.unify_rest::<TRAIL_ALL>(run.0, run.1, run.2),
        }
    }

    #[inline(always)]
    fn trailing<const TRAIL_ALL: bool>(&mut self, unify: impl FnOnce(&mut Heap) -> bool) -> bool {
        if !TRAIL_ALL {
            return unify(self);
        }
        let boundary = std::mem::replace(&mut self.boundary, usize::MAX);
        let unified = unify(self);
        self.boundary = boundary;
        unified
    }

    /// The C convention cannot unwind, which lets the caller jump here.
    #[inline(never)]
    extern "C" fn unify_apart<const TRAIL_ALL: bool>(&mut self, a: Cell, b: Cell) -> u64 {
        self.trailing::<TRAIL_ALL>(|heap| heap.unify_dereferenced(a, b)).into()
    }

    #[inline(never)]
    extern "C" fn unify_rest<const TRAIL_ALL: bool>(
        &mut self,
        left: usize,
        right: usize,
        count: usize,
    ) -> u64 {
        self.trailing::<TRAIL_ALL>(|heap| heap.unify_small(left, right, count, &mut { SMALL })).into()
    }

    /// Whether two runs have different constants near their start. A search rejects most candidates
    /// that way, and this does so without binding anything.
    #[inline(always)]
    fn clash(&self, (left, right, count): Run) -> bool {
        // Which argument differs is hard to predict. The fixed bound has the loop unrolled, and keeps it from
        // vector code, which costs more than it saves.
        let mut differences = 0;
        for at in 0..8 {
            if at == count {
                break;
            }
            let (a, b) = (self.read(left + at * WORD).bits(), self.read(right + at * WORD).bits());
            let are_constants = Cell::from_bits(a | b).is_immediate();
            differences = select_unpredictable(are_constants, differences | (a ^ b), differences);
        }
        differences != 0
    }

    /// Unifies a run of arguments while each pair has a plain variable or two constants. If it stops at
    /// another pair, it leaves the run starting there.
    #[inline(always)]
    fn unify_plain<const TRAIL_ALL: bool>(&mut self, (left, right, count): &mut Run) -> Option<bool> {
        while *count > 0 {
            let (a, b) = (self.deref(self.read(*left)), self.deref(self.read(*right)));
            if a != b {
                let (variable, value) = match (a.tag() == Tag::Ref, b.tag() == Tag::Ref) {
                    (true, true) if b.bits() > a.bits() => (b, a),
                    (true, _) => (a, b),
                    (_, true) => (b, a),
                    _ => return Cell::from_bits(a.bits() | b.bits()).is_immediate().then_some(false),
                };
                if TRAIL_ALL { self.bind_trailed(variable, value) } else { self.bind_plain(variable, value) }
            }
            (*left, *right, *count) = (*left + WORD, *right + WORD, *count - 1);
        }
        Some(true)
    }

    /// Settles two dereferenced terms, unless both are list cells or both are structures.
    #[inline(always)]
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        if a.is_var() {
            if b.is_var() && (b.bits() & 7, a.address()) < (a.bits() & 7, b.address()) {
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
    pub(crate) fn paired_arguments(&self, a: Cell, b: Cell) -> Option<Run> {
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
        let mut pairs: SmallVec<[(Cell, Cell); 16]> = smallvec![(a, b)];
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
