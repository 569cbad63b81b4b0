//! The predicates that sort in the standard order of terms. Every sort is stable.

use super::lists::expect_partial_list;
use super::sorter::Sorter;
use super::structure::compound;
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Heap, Result, atom};

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    /// Of elements with equal keys only the first is kept.
    unique: bool,
}

const ASCENDING: Order = Order { descending: false, unique: false };

impl FromTerm for Order {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Order> {
        let (descending, unique) = match Atom::from_term(m, cell)? {
            atom::BEFORE | atom::LESS => (false, true),
            atom::NOT_AFTER | atom::AT_MOST => (false, false),
            atom::AFTER | atom::GREATER => (true, true),
            atom::NOT_BEFORE | atom::AT_LEAST => (true, false),
            _ => return Err(Error::domain("order", cell)),
        };
        Ok(Order { descending, unique })
    }
}

/// Sorts by dereferenced keys.
fn sort_by_key<T: Copy>(m: &Machine, items: &mut Vec<T>, order: Order, key: impl Fn(T) -> Cell) {
    let heap = &m.heap;
    Sorter::new(heap, &m.program.atoms, order.descending, &key).sort(items);
    if order.unique {
        items.dedup_by(|a, b| heap.identical(key(*a), key(*b)));
    }
}

fn sort_elements(m: &mut Machine, list: Cell, order: Order, sorted: Cell) -> Outcome {
    let mut items = m.heap.list_items(list)?;
    expect_partial_list(&m.heap, sorted)?;
    sort_by_key(m, &mut items, order, |item| item);
    m.heap.list(items).map(|made| m.heap.unify(sorted, made))
}

fn sort_keyed(m: &mut Machine, mut keyed: Vec<(Cell, Cell)>, order: Order, sorted: Cell) -> Outcome {
    sort_by_key(m, &mut keyed, order, |(key, _)| key);
    m.heap.list(keyed.into_iter().map(|(_, item)| item)).map(|made| m.heap.unify(sorted, made))
}

/// Sorted has the elements of List in the standard order, without duplicates.
#[builtin(iso, pure)]
fn sort(m: &mut Machine, list: Cell, sorted: Cell) -> Outcome {
    sort_elements(m, list, Order { unique: true, ..ASCENDING }, sorted)
}

/// Sorted has the elements of List in the standard order, duplicates included.
#[builtin(pure)]
fn msort(m: &mut Machine, list: Cell, sorted: Cell) -> Outcome {
    sort_elements(m, list, ASCENDING, sorted)
}

fn pair_key(heap: &Heap, pair: Cell) -> Result<Cell> {
    heap.matching(pair, atom::MINUS).map(|[key, _]| key).ok_or_else(|| Error::expected("pair", pair))
}

/// Sorted has the `Key-Value` elements of Pairs in the order of their keys. Equal keys keep their order.
#[builtin(iso, pure)]
fn keysort(m: &mut Machine, pairs: Cell, sorted: Cell) -> Outcome {
    let heap = &m.heap;
    let keyed = heap
        .list_items(pairs)?
        .into_iter()
        .map(|pair| Ok((pair_key(heap, pair)?, pair)))
        .collect::<Result<_>>()?;
    expect_partial_list(heap, sorted)?;
    heap.elements(sorted)
        .filter(|pair| !pair.is_var())
        .try_for_each(|pair| pair_key(heap, pair).map(drop))?;
    sort_keyed(m, keyed, ASCENDING, sorted)
}

/// The subterm that a path of argument positions leads to.
fn subterm(m: &mut Machine, term: Cell, path: &[usize]) -> Result<Cell> {
    path.iter().try_fold(term, |term, &position| {
        let compound = compound(&m.heap, term)?;
        if (1..=compound.arity()).contains(&position) {
            return Ok(m.heap.argument(compound, position - 1));
        }
        let culprit = [m.atom("argument").into(), m.term(position)?, term];
        Err(Error::formal_term(m.compound("existence_error", &culprit)?))
    })
}

/// Sorted has the elements of List ordered by their argument at Key: a position, a list of positions, or
/// 0 for the whole element. Order is `@<` or `@>` to drop duplicates, and `@=<` or `@>=` to keep them.
#[builtin(pure, name = "sort")]
fn sort_on(m: &mut Machine, key: Cell, order: Order, list: Cell, sorted: Cell) -> Outcome {
    if key == Cell::int(0) {
        return sort_elements(m, list, order, sorted);
    }
    let path = if key.is_compound() { Vec::from_term(m, key)? } else { vec![usize::from_term(m, key)?] };
    let keyed = m
        .heap
        .list_items(list)?
        .into_iter()
        .map(|item| Ok((subterm(m, item, &path)?, item)))
        .collect::<Result<_>>()?;
    sort_keyed(m, keyed, order, sorted)
}
