//! Read-only walks over a term or a list. All of them end on cyclic terms.

use crate::cell::{Cell, Tag};
use crate::error::{Error, Result};
use crate::heap::{Heap, WORD};
use crate::visited::Visited;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// What follows the last list cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListEnd {
    Nil,
    /// The unbound tail of a partial list.
    Var(Cell),
    /// Any other term; for a cyclic list, one of its cells.
    Other(Cell),
}

impl Heap {
    /// Calls `visit` on each dereferenced subterm, depth first from the left. A shared subterm is
    /// entered at least once, but not always at each occurrence.
    #[inline]
    pub fn walk<B>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<B>) -> ControlFlow<B> {
        let mut visited = Visited::default();
        let mut outer = SmallVec::<[(usize, usize); 16]>::new();
        let (mut cell, mut next, mut count) = (self.deref(term), 0, 0);
        loop {
            visit(cell)?;
            if let Some(compound) = self.as_compound(cell)
                && visited.visit(cell, compound.arity(), ()).is_none()
            {
                if count > 0 {
                    outer.push((next, count));
                }
                (next, count) = (compound.arguments, compound.arity());
            }
            if count == 0 {
                let Some(resumed) = outer.pop() else { return ControlFlow::Continue(()) };
                (next, count) = resumed;
            }
            (cell, next, count) = (self.deref(self.read(next)), next + WORD, count - 1);
        }
    }

    pub fn is_ground(&self, term: Cell) -> bool {
        self.walk(term, |cell| if cell.is_var() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            .is_continue()
    }

    /// The distinct variables of a term, in order of first occurrence.
    pub fn term_variables(&self, term: Cell) -> Vec<Cell> {
        /// Most terms have so few variables that searching them beats making a set.
        const FEW: usize = 16;
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let _: ControlFlow<()> = self.walk(term, |cell| {
            if cell.is_var()
                && !found[..found.len().min(FEW)].contains(&cell)
                && (found.len() < FEW || seen.insert(cell))
            {
                found.push(cell);
            }
            ControlFlow::Continue(())
        });
        found
    }

    /// Whether a term is finite.
    pub fn is_acyclic(&self, term: Cell) -> bool {
        /// A walk that ends before `Visited` starts to remember has met no cycle.
        const SMALL: usize = 1 << 12;
        let mut budget = SMALL;
        let spend = |_| {
            budget -= 1;
            if budget == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        if self.walk(term, spend).is_continue() {
            return true;
        }
        // Each compound maps to whether it is still on the path from the root.
        let mut on_path = FxHashMap::default();
        let mut path = Vec::new();
        let mut cell = self.deref(term);
        loop {
            if let Some(compound) = self.as_compound(cell) {
                match on_path.get(&compound.arguments) {
                    Some(true) => return false,
                    Some(false) => {}
                    None => {
                        on_path.insert(compound.arguments, true);
                        path.push((compound, 0));
                    }
                }
            }
            cell = loop {
                let Some((compound, index)) = path.last_mut() else { return true };
                if *index < compound.arity() {
                    *index += 1;
                    break self.argument(*compound, *index - 1);
                }
                on_path.insert(compound.arguments, false);
                path.pop();
            };
        }
    }

    /// Counts the cells of a list and says how it ends.
    #[inline]
    pub fn skip_list(&self, list: Cell) -> (usize, ListEnd) {
        let (mut cell, mut length) = (self.deref(list), 0usize);
        let mut checkpoint = cell;
        while cell.tag() == Tag::List {
            cell = self.deref(self.read(cell.address() + WORD));
            length += 1;
            if cell == checkpoint {
                break;
            }
            if length.is_power_of_two() {
                checkpoint = cell;
            }
        }
        let end = match cell {
            Cell::NIL => ListEnd::Nil,
            _ if cell.is_var() => ListEnd::Var(cell),
            _ => ListEnd::Other(cell),
        };
        (length, end)
    }

    /// The dereferenced elements of a list's cells, however it ends. Endless on a cyclic list.
    #[inline]
    pub fn elements(&self, mut list: Cell) -> impl Iterator<Item = Cell> {
        std::iter::from_fn(move || {
            let (head, tail) = self.as_list_cell(list)?;
            list = tail;
            Some(head)
        })
    }

    /// The dereferenced elements of a proper list, or the ISO error for anything else.
    pub fn list_items(&self, list: Cell) -> Result<Vec<Cell>> {
        match self.skip_list(list) {
            (length, ListEnd::Nil) => {
                let mut items = Vec::with_capacity(length);
                items.extend(self.elements(list));
                Ok(items)
            }
            (_, ListEnd::Var(_)) => Err(Error::instantiation()),
            (_, ListEnd::Other(_)) => Err(Error::type_error("list", list)),
        }
    }
}
