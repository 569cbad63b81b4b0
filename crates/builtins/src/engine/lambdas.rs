//! The copy that is made of a lambda before each call.

use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Attributes, Cell, Heap, Result};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// A copy of a term without attributes, in which the variables and compounds of `kept` are themselves.
fn copy_around(heap: &mut Heap, kept: Cell, term: Cell) -> Result<Cell> {
    let mut copies = FxHashMap::default();
    let _ = heap.walk(kept, |cell| {
        copies.insert(cell, cell);
        ControlFlow::<()>::Continue(())
    });
    let root = heap.allocate(1)?;
    heap.write(root, term);
    let mut holes = vec![root];
    while let Some(hole) = holes.pop() {
        let original = heap.deref(heap.read(hole));
        let copy = match (copies.get(&original), heap.as_compound(original)) {
            (Some(&copy), _) => copy,
            (None, Some(compound)) => {
                let arguments = heap.arguments(compound).to_vec();
                let copy =
                    if arguments.is_empty() { original } else { heap.compound(compound.name(), &arguments)? };
                holes.extend(
                    heap.as_compound(copy).iter().flat_map(|it| (0..it.arity()).map(|at| it.address(at))),
                );
                *copies.entry(original).or_insert(copy)
            }
            (None, None) if original.is_var() => *copies.entry(original).or_insert(heap.variable()?),
            (None, None) => original,
        };
        heap.write(hole, copy);
    }
    Ok(heap.read(root))
}

/// Copy is a copy of Term without attributes. It shares with Term whatever is part of Free.
#[builtin(name = "$copy_lambda")]
fn copy_lambda(m: &mut Machine, free: Cell, term: Cell, copy: Cell) -> Outcome {
    let fresh = if free == Cell::NIL {
        m.heap.copy(term, Attributes::Drop)
    } else {
        copy_around(&mut m.heap, free, term)
    }?;
    m.unify(copy, fresh)
}
