//! Finding where a cyclic term must be cut for its text to be finite.

use ronri_term::{Cell, Heap, WORD};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Whether a term has so few compounds that a plain recursion ends, which proves it finite.
fn is_small(heap: &Heap, term: Cell, fuel: &mut u8) -> bool {
    heap.as_compound(term).is_none_or(|compound| {
        *fuel = fuel.saturating_sub(1);
        *fuel > 0 && heap.arguments(compound).iter().all(|&argument| is_small(heap, argument, fuel))
    })
}

/// Whether a walk that remembers almost nothing proves the term finite. It gives up at a cycle, which
/// it finds by Brent's method, and on a term that is larger than the heap because it shares subterms.
fn plainly_finite(heap: &Heap, term: Cell) -> bool {
    let mut budget = (heap.top - heap.base()) / WORD;
    // The ancestors of the current subterm at the depths 1, 2, 4, 8 and so on.
    let mut ancestors = [Cell::NIL; usize::BITS as usize];
    let mut pending = SmallVec::<[(Cell, usize); 16]>::new();
    pending.push((heap.deref(term), 1));
    while let Some((cell, depth)) = pending.pop() {
        let Some(compound) = heap.as_compound(cell) else { continue };
        let ancestor = &mut ancestors[depth.ilog2() as usize];
        if depth.is_power_of_two() {
            *ancestor = cell;
        } else if *ancestor == cell || budget < compound.arity() {
            return false;
        }
        budget = budget.saturating_sub(compound.arity());
        let arguments = heap.arguments(compound).iter().rev().map(|&argument| heap.deref(argument));
        pending.extend(
            arguments.filter(|argument| argument.is_compound()).map(|argument| (argument, depth + 1)),
        );
    }
    true
}

/// Compounds such that every cycle in the term passes through one of them; none if it is finite.
pub fn cut_points(heap: &Heap, term: Cell) -> Vec<Cell> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        OnPath,
        Done,
    }
    let mut cuts = Vec::new();
    if is_small(heap, term, &mut 48) || plainly_finite(heap, term) {
        return cuts;
    }
    let (mut marks, mut path) = (FxHashMap::default(), Vec::new());
    let mut cell = heap.deref(term);
    loop {
        if let Some(compound) = heap.as_compound(cell) {
            match marks.insert(cell, Mark::Done) {
                Some(Mark::OnPath) => cuts.push(cell),
                Some(Mark::Done) => {}
                None => {
                    marks.insert(cell, Mark::OnPath);
                    path.push((cell, heap.arguments(compound).iter()));
                }
            }
        }
        cell = loop {
            let Some((parent, arguments)) = path.last_mut() else { return cuts };
            if let Some(&argument) = arguments.next() {
                break heap.deref(argument);
            }
            marks.insert(*parent, Mark::Done);
            path.pop();
        };
    }
}
