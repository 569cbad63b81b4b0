//! Measuring a list and making one of a given length.

use super::optional_size;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Heap, ListEnd, Result, Tag, WORD};

/// The check that ISO makes of an argument that is to receive a list.
#[inline]
pub(super) fn expect_partial_list(heap: &Heap, list: Cell) -> Result<()> {
    match heap.skip_list(list).1 {
        ListEnd::Other(_) => Err(Error::type_error("list", list)),
        _ => Ok(()),
    }
}

/// List has Length list cells and then Tail, which is a list cell only if List is cyclic.
#[builtin(pure, name = "$skip_list")]
fn skip_list(m: &mut Machine, length: Cell, list: Cell, tail: Cell) -> Outcome {
    let (count, end) = m.heap.skip_list(list);
    let end = match end {
        ListEnd::Nil => Cell::NIL,
        ListEnd::Var(cell) | ListEnd::Other(cell) => cell,
    };
    Ok(m.unify(length, count)? && m.heap.unify(tail, end))
}

/// List has Length new variables as its elements.
#[builtin(pure, name = "$fresh_list")]
fn fresh_list(m: &mut Machine, length: Cell, list: Cell) -> Outcome {
    let count = optional_size(m, length)?.ok_or_else(Error::instantiation)?;
    m.heap.reserve(count.saturating_mul(2))?;
    let first = m.heap.top;
    // Each head refers to itself, and so is an unbound variable.
    let made = m.heap.list((0..count).map(|index| Cell::pointer(first + 2 * index * WORD, Tag::Ref)))?;
    m.unify(list, made)
}
