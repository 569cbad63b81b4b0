//! Making dicts, reading them and making changed copies of them.

use ronri_machine::{FromTerm, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_syntax::dict::{self, Dict, Pair};
use ronri_term::{Cell, Error, Formal, Result, atom};
use std::ops::ControlFlow;

fn as_dict(m: &Machine, cell: Cell) -> Option<Dict> {
    m.heap.as_compound(cell).and_then(Dict::of)
}

fn expect_dict(m: &Machine, cell: Cell) -> Result<Dict> {
    as_dict(m, cell).ok_or_else(|| Error::expected("dict", cell))
}

struct Key(Cell);

impl FromTerm for Key {
    #[inline]
    fn from_term(_: &mut Machine, cell: Cell) -> Result<Key> {
        if dict::is_key(cell) { Ok(Key(cell)) } else { Err(Error::expected("dict-key", cell)) }
    }
}

#[inline]
fn search(m: &Machine, dict: Dict, key: Cell) -> Result<usize, usize> {
    dict.search(&m.heap, &m.program.atoms, key)
}

fn pair(m: &mut Machine, item: Cell) -> Result<Pair> {
    let infix = [atom::MINUS, atom::EQUALS, atom::COLON].iter().find_map(|&name| m.heap.matching(item, name));
    let [key, value] = match (infix, m.heap.as_compound(item)) {
        (Some(pair), _) => pair,
        (None, Some(it)) if it.arity() == 1 => [it.name().into(), m.heap.argument(it, 0)],
        _ => return Err(Error::expected("pair", item)),
    };
    Ok([Key::from_term(m, key)?.0, value])
}

fn from_list(m: &mut Machine, tag: Cell, list: Cell) -> Result<Cell> {
    let items = m.heap.list_items(list)?;
    let mut pairs = items.into_iter().map(|item| pair(m, item)).collect::<Result<Vec<_>>>()?;
    match dict::sort(&m.heap, &m.program.atoms, &mut pairs) {
        Some(key) => Err(Error::new(Formal::Term(m.compound("duplicate_key", &[key])?))),
        None => dict::build(&mut m.heap, tag, &pairs),
    }
}

/// A dict as it is, or one made of a list of pairs.
#[inline]
fn coerced(m: &mut Machine, cell: Cell) -> Result<Dict> {
    if cell != Cell::NIL && m.heap.as_list_cell(cell).is_none() {
        return expect_dict(m, cell);
    }
    let tag = m.heap.variable()?;
    from_list(m, tag, cell).and_then(|made| expect_dict(m, made))
}

/// Term is a dict.
#[builtin(pure)]
fn is_dict(m: &mut Machine, term: Cell) -> Outcome {
    Ok(as_dict(m, term).is_some())
}

/// Term is a dict with this Tag.
#[builtin(pure, name = "is_dict")]
fn is_dict_with_tag(m: &mut Machine, term: Cell, tag: Cell) -> Outcome {
    Ok(as_dict(m, term).is_some_and(|dict| m.heap.unify(tag, dict.tag(&m.heap))))
}

/// Dict has this Tag and the Pairs, each of which is `Key-Value`, `Key=Value`, `Key:Value` or `Key(Value)`.
/// Pairs may also be a dict.
#[builtin(pure)]
fn dict_create(m: &mut Machine, dict: Cell, tag: Cell, pairs: Cell) -> Outcome {
    let made = match as_dict(m, pairs).map(|other| other.pairs(&m.heap).to_vec()) {
        Some(sorted) => dict::build(&mut m.heap, tag, &sorted)?,
        None => from_list(m, tag, pairs)?,
    };
    Ok(m.heap.unify(dict, made))
}

/// Dict has this Tag and these `Key-Value` Pairs. Those of a given Dict come in the order of their keys.
#[builtin(pure)]
fn dict_pairs(m: &mut Machine, dict: Cell, tag: Cell, pairs: Cell) -> Outcome {
    if dict.is_var() {
        return dict_create(m, dict, tag, pairs);
    }
    let dict = expect_dict(m, dict)?;
    let own = dict.pairs(&m.heap).to_vec();
    let items = own.iter().map(|pair| m.heap.compound(atom::MINUS, pair)).collect::<Result<Vec<_>>>()?;
    Ok(m.heap.unify(tag, dict.tag(&m.heap)) && m.unify(pairs, items)?)
}

/// Dict, which may also be a list of pairs, has Value for the given Key.
#[builtin(pure, name = "$dict_value")]
fn dict_value(m: &mut Machine, key: Key, dict: Cell, value: Cell) -> Outcome {
    let dict = coerced(m, dict)?;
    Ok(search(m, dict, key.0).is_ok_and(|index| m.heap.unify(value, dict.pairs(&m.heap)[index][1])))
}

/// Dict has Value for Key. An unbound Key takes each of the keys in turn.
#[builtin(pure, control)]
fn get_dict(m: &mut Machine, key: Cell, dict: Cell, value: Cell) -> Result<Step> {
    expect_dict(m, dict)?;
    if key.is_var() {
        return next_pair(m, key, dict, value, 0);
    }
    let key = Key::from_term(m, key)?;
    dict_value(m, key, dict, value).map(Step::from)
}

/// Answers with the pair at a position, and with the later ones on backtracking.
#[builtin(control, internal)]
fn next_pair(m: &mut Machine, key: Cell, dict: Cell, value: Cell, index: usize) -> Result<Step> {
    let pairs = expect_dict(m, dict)?.pairs(&m.heap);
    let Some(&[own_key, own_value]) = pairs.get(index) else { return Ok(Step::False) };
    if index + 1 < pairs.len() {
        m.retry(&NEXT_PAIR, &[key, dict, value, Cell::int(index as i64 + 1)])?;
    }
    Ok((m.heap.unify(key, own_key) && m.heap.unify(value, own_value)).into())
}

/// Result is Dict with Value for Key.
#[builtin(pure)]
fn put_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell, result: Cell) -> Outcome {
    let dict = coerced(m, dict)?;
    let range = search(m, dict, key.0).map_or_else(|index| index..index, |index| index..index + 1);
    dict.splice(&mut m.heap, range, &[[key.0, value]]).map(|made| m.heap.unify(result, made))
}

/// Result is Dict with the pairs of New, which is a dict or a list of pairs.
#[builtin(pure, name = "put_dict")]
fn put_dict_pairs(m: &mut Machine, new: Cell, dict: Cell, result: Cell) -> Outcome {
    let (new, old) = (coerced(m, new)?, coerced(m, dict)?);
    let all = new.pairs(&m.heap).iter().chain(old.pairs(&m.heap));
    let mut pairs: Vec<Pair> = all.map(|&[key, value]| [m.heap.deref(key), value]).collect();
    dict::sort(&m.heap, &m.program.atoms, &mut pairs);
    pairs.dedup_by_key(|pair| pair[0]);
    let tag = old.tag(&m.heap);
    dict::build(&mut m.heap, tag, &pairs).map(|made| m.heap.unify(result, made))
}

/// Dict has Value for Key, and Result is Dict without that pair.
#[builtin(pure)]
fn del_dict(m: &mut Machine, key: Key, dict: Cell, value: Cell, result: Cell) -> Outcome {
    let dict = expect_dict(m, dict)?;
    let Ok(index) = search(m, dict, key.0) else { return Ok(false) };
    let made = dict.splice(&mut m.heap, index..index + 1, &[])?;
    Ok(m.heap.unify(value, dict.pairs(&m.heap)[index][1]) && m.heap.unify(result, made))
}

/// The value for Key is the argument of Dict at Position.
#[builtin(pure, name = "$dict_position")]
fn dict_position(m: &mut Machine, key: Key, dict: Cell, position: Cell) -> Outcome {
    let dict = expect_dict(m, dict)?;
    search(m, dict, key.0).map_or(Ok(false), |index| m.unify(position, 2 * index + 3))
}

/// Term has a part that was written `Dict.key`.
#[builtin(pure, name = "$has_access")]
fn has_access(m: &mut Machine, term: Cell) -> Outcome {
    let find =
        |cell| m.heap.matching::<2>(cell, atom::ACCESS).map_or(ControlFlow::Continue(()), ControlFlow::Break);
    Ok(m.heap.walk(term, find).is_break() && m.heap.is_acyclic(term))
}
