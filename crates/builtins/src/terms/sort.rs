//! Sorting in the standard order of terms. Every sort is stable.

use super::lists::expect_partial_list;
use super::structure::compound;
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Heap, Result, Scalar, atom};
use std::cmp::Ordering;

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

/// A merge sort that takes any comparison. Cyclic terms have no total order, and the standard library's
/// sorts may panic without one.
fn merge_sort<T: Copy>(items: &mut [T], buffer: &mut Vec<T>, before: &impl Fn(T, T) -> bool) {
    if items.len() < 2 {
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], buffer, before);
    merge_sort(&mut items[middle..], buffer, before);
    if !before(items[middle], items[middle - 1]) {
        return;
    } else if items.len() == 2 {
        return items.swap(0, 1);
    }
    buffer.clear();
    buffer.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle && right < items.len() {
        let take_right = before(items[right], buffer[left]);
        items[left + right - middle] = if take_right { items[right] } else { buffer[left] };
        (left, right) = (left + usize::from(!take_right), right + usize::from(take_right));
    }
    items[left + right - middle..right].copy_from_slice(&buffer[left..]);
}

/// Sorts by dereferenced keys.
fn sort_by_key<T: Copy>(m: &Machine, items: &mut Vec<T>, order: Order, key: impl Fn(T) -> Cell) {
    let (heap, atoms) = (&m.heap, &m.program.atoms);
    let directed = |ordering: Ordering| if order.descending { ordering.reverse() } else { ordering };
    let integer = |item| key(item).as_int();
    let name = |item| key(item).as_atom().map(|atom| atoms.name(atom));
    let float = |item| match heap.as_scalar(key(item)) {
        Some(Scalar::Float(value)) if !value.is_nan() => Some(value),
        _ => None,
    };
    if items.iter().all(|&item| integer(item).is_some()) {
        // Small integers are ordered as their cells are, and complementing reverses that.
        let flip = -i64::from(order.descending);
        items.sort_by_key(|&item| key(item).bits().cast_signed() ^ flip);
    } else if items.iter().all(|&item| name(item).is_some()) {
        items.sort_by(|&a, &b| directed(name(a).cmp(&name(b))));
    } else if items.iter().all(|&item| float(item).is_some()) {
        let value = |item| float(item).unwrap_or_default();
        items.sort_by(|&a, &b| directed(value(a).total_cmp(&value(b))));
    } else {
        merge_sort(items, &mut Vec::new(), &|a, b| directed(heap.compare(atoms, key(a), key(b))).is_lt());
    }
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
