//! The standard order of terms, identity, and equality up to renaming.

use ronri_machine::{Machine, Out, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Heap, Visited, atom};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;

#[inline]
fn order(m: &Machine, left: Cell, right: Cell) -> Ordering {
    m.heap.compare(&m.program.atoms, left, right)
}

/// Left and Right are identical.
#[builtin(iso, pure, name = "==")]
fn identical(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(m.heap.identical(left, right))
}

/// Left and Right are not identical.
#[builtin(iso, pure, name = "\\==")]
fn not_identical(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(!m.heap.identical(left, right))
}

/// Left comes before Right in the standard order of terms.
#[builtin(iso, pure, name = "@<")]
fn before(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right).is_lt())
}

/// Left comes after Right in the standard order of terms.
#[builtin(iso, pure, name = "@>")]
fn after(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right).is_gt())
}

/// Left does not come after Right in the standard order of terms.
#[builtin(iso, pure, name = "@=<")]
fn not_after(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right).is_le())
}

/// Left does not come before Right in the standard order of terms.
#[builtin(iso, pure, name = "@>=")]
fn not_before(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(order(m, left, right).is_ge())
}

/// Order is `<`, `=` or `>` as Left stands to Right in the standard order of terms.
#[builtin(iso, pure)]
fn compare(m: &mut Machine, order: Out<Atom>, left: Cell, right: Cell) -> Outcome {
    const ORDERS: [Atom; 3] = [atom::LESS, atom::EQUALS, atom::GREATER];
    if order.cell.as_atom().is_some_and(|given| !ORDERS.contains(&given)) {
        return Err(Error::domain("order", order.cell));
    }
    let index = self::order(m, left, right) as isize + 1;
    order.unify(m, ORDERS[index as usize])
}

/// Left and Right are the very same term in memory, so that setarg/3 on one changes the other.
#[builtin]
fn same_term(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(left == right || (!left.is_compound() && m.heap.identical(left, right)))
}

/// The variable that each of one term's variables was first met with. Most terms have too few for a table.
#[derive(Default)]
struct Partners {
    first: SmallVec<[(Cell, Cell); 8]>,
    others: FxHashMap<Cell, Cell>,
}

impl Partners {
    /// Notes a partner, unless there is an earlier one to give.
    fn insert(&mut self, variable: Cell, partner: Cell) -> Option<Cell> {
        if let Some(known) = self.first.iter().find(|known| known.0 == variable) {
            return Some(known.1);
        } else if self.first.len() == self.first.inline_size() {
            return self.others.insert(variable, partner);
        }
        self.first.push((variable, partner));
        None
    }
}

fn are_variants(heap: &Heap, left: Cell, right: Cell) -> bool {
    let (mut forward, mut backward) = (Partners::default(), Partners::default());
    let mut visited = Visited::default();
    let mut pairs: SmallVec<[(Cell, Cell); 16]> = smallvec![(left, right)];
    while let Some((a, b)) = pairs.pop() {
        let (a, b) = (heap.deref(a), heap.deref(b));
        let alike = match (heap.as_compound(a), heap.as_compound(b)) {
            (Some(x), Some(y)) if x.functor == y.functor => {
                if visited.visit((a, b), x.arity(), ()).is_none() {
                    pairs.extend(
                        heap.arguments(x).iter().copied().zip(heap.arguments(y).iter().copied()).rev(),
                    );
                }
                true
            }
            _ if a.is_var() && a.tag() == b.tag() => match (forward.insert(a, b), backward.insert(b, a)) {
                (None, None) => {
                    pairs.extend(heap.attributes(a).zip(heap.attributes(b)));
                    true
                }
                earlier => earlier == (Some(b), Some(a)),
            },
            _ => heap.identical(a, b),
        };
        if !alike {
            return false;
        }
    }
    true
}

/// Left and Right are variants: equal but for the names of their variables.
#[builtin(pure, name = "=@=")]
fn variant(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(left == right || are_variants(&m.heap, left, right))
}

/// Left and Right are not variants.
#[builtin(pure, name = "\\=@=")]
fn not_variant(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    variant(m, left, right).map(|variants| !variants)
}
