//! The recorded database. A search sees the records that existed when it began and are not yet erased.

use super::key::Key;
use ronri_machine::{FromTerm, Machine, Outcome, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, Error, Result, StoredTerm, atom, stored_atoms};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What a record takes besides its cells, with its share of the two maps.
const OVERHEAD: usize = 128;

/// A key and a number.
type Place = (Key, i64);

/// A record's number is its serial number, negated if it was put first. Numbers thus give both the order
/// of the records under a key and their age.
#[derive(Default)]
struct Records {
    terms: BTreeMap<Place, StoredTerm>,
    keys: FxHashMap<i64, Key>,
    serial: i64,
}

impl State for Records {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for ((key, _), term) in &self.terms {
            key.mark(mark);
            stored_atoms(term.cells(), &mut *mark);
        }
    }

    fn bytes(&self) -> usize {
        self.terms.values().map(|term| OVERHEAD + size_of_val(term.cells())).sum()
    }
}

impl Records {
    /// The records from a place on that are no younger than a serial number.
    fn onwards(&self, from: Place, any_key: bool, newest: i64) -> impl Iterator<Item = (Place, &StoredTerm)> {
        let mut rest = self.terms.range(from..);
        std::iter::from_fn(move || {
            loop {
                let (&(key, number), term) = rest.next().filter(|(at, _)| any_key || at.0 == from.0)?;
                rest = match number {
                    _ if number < -newest => self.terms.range((key, -newest)..),
                    _ if number > newest => self.terms.range((key, i64::MAX)..),
                    _ => return Some(((key, number), term)),
                };
            }
        })
    }
}

/// The number in a record's reference.
struct Reference(i64);

impl FromTerm for Reference {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Reference> {
        let number = m.heap.matching(cell, atom::RECORD).and_then(|[number]| number.as_int());
        number.map(Reference).ok_or_else(|| Error::expected("db_reference", cell))
    }
}

fn add(m: &mut Machine, key: Key, term: Cell, first: bool) -> i64 {
    let stored = m.heap.store(term, Attributes::Keep);
    let records = m.host.get::<Records>();
    records.serial += 1;
    let number = if first { -records.serial } else { records.serial };
    records.terms.insert((key, number), stored);
    records.keys.insert(number, key);
    number
}

fn unify_reference(m: &mut Machine, reference: Cell, number: i64) -> Outcome {
    m.heap.compound(atom::RECORD, &[Cell::int(number)]).map(|made| m.heap.unify(reference, made))
}

fn add_referenced(m: &mut Machine, key: Key, term: Cell, first: bool, reference: Cell) -> Outcome {
    if !reference.is_var() {
        return Err(Error::uninstantiation(reference));
    }
    let number = add(m, key, term, first);
    unify_reference(m, reference, number)
}

/// Records a copy of Term before the others under Key: an atom, a small integer, or a compound's functor.
#[builtin]
fn recorda(m: &mut Machine, key: Key, term: Cell) -> Outcome {
    add(m, key, term, true);
    Ok(true)
}

/// Records a copy of Term after the others under Key: an atom, a small integer, or a compound's functor.
#[builtin]
fn recordz(m: &mut Machine, key: Key, term: Cell) -> Outcome {
    add(m, key, term, false);
    Ok(true)
}

/// As recorda/2, giving a Reference for erase/1 and instance/2.
#[builtin(name = "recorda")]
fn recorda_referenced(m: &mut Machine, key: Key, term: Cell, reference: Cell) -> Outcome {
    add_referenced(m, key, term, true, reference)
}

/// As recordz/2, giving a Reference for erase/1 and instance/2.
#[builtin(name = "recordz")]
fn recordz_referenced(m: &mut Machine, key: Key, term: Cell, reference: Cell) -> Outcome {
    add_referenced(m, key, term, false, reference)
}

/// Unifies a term with a record's that has been loaded, and an unbound key with its key.
fn unify_record(m: &mut Machine, (own_key, loaded): (Key, Cell), key: Cell, term: Cell) -> Outcome {
    let found = if key.is_var() { own_key.term(&mut m.heap)? } else { key };
    Ok(m.heap.unify(key, found) && m.heap.unify(term, loaded))
}

/// Term is recorded under Key. Gives each such record in turn.
#[builtin(control)]
fn recorded(m: &mut Machine, key: Cell, term: Cell) -> Result<Step> {
    let reference = m.heap.variable()?;
    recorded_referenced(m, key, term, reference)
}

/// Term is recorded under Key, and Reference stands for the record.
#[builtin(control, name = "recorded")]
fn recorded_referenced(m: &mut Machine, key: Cell, term: Cell, reference: Cell) -> Result<Step> {
    let wanted = Option::<Key>::from_term(m, key)?;
    let Some(Reference(number)) = Option::from_term(m, reference)? else {
        let newest = m.host.get::<Records>().serial;
        return next_record(m, key, term, reference, wanted.unwrap_or(Key::LEAST), -newest, newest);
    };
    let records = m.host.get::<Records>();
    match records.keys.get(&number) {
        Some(&found) if wanted.is_none_or(|wanted| wanted == found) => {
            let loaded = m.heap.load(&records.terms[&(found, number)])?;
            unify_record(m, (found, loaded), key, term).map(Step::from)
        }
        _ => Ok(Step::False),
    }
}

/// Answers with the first record from a key and number on, and with the later ones on backtracking.
#[builtin(control, internal)]
fn next_record(
    m: &mut Machine,
    key: Cell,
    term: Cell,
    reference: Cell,
    from_key: Key,
    from_number: i64,
    newest: i64,
) -> Result<Step> {
    let mut records = m.host.get::<Records>().onwards((from_key, from_number), key.is_var(), newest);
    let Some((place, stored)) = records.next() else { return Ok(Step::False) };
    let (loaded, next) = (m.heap.load(stored)?, records.next().map(|(place, _)| place));
    drop(records);
    if let Some((next_key, number)) = next {
        let next_key = if key.is_var() { next_key.term(&mut m.heap)? } else { key };
        m.retry(&NEXT_RECORD, &[key, term, reference, next_key, Cell::int(number), Cell::int(newest)])?;
    }
    Ok((unify_record(m, (place.0, loaded), key, term)? && unify_reference(m, reference, place.1)?).into())
}

/// Key has records. Gives each such key in turn.
#[builtin(control)]
fn current_key(m: &mut Machine, key: Cell) -> Result<Step> {
    let wanted = Option::<Key>::from_term(m, key)?;
    let records = m.host.get::<Records>();
    if let Some(wanted) = wanted {
        return Ok(records.onwards((wanted, i64::MIN), false, i64::MAX).next().is_some().into());
    }
    let (mut keys, mut last) = (Vec::new(), Key::LEAST);
    while let Some(((found, _), _)) = records.onwards((last, i64::MAX), true, i64::MAX).next() {
        keys.push(found.term(&mut m.heap)?);
        last = found;
    }
    m.answers(key, keys)
}

/// Erases the record that Reference stands for.
#[builtin(name = "$erase_record")]
fn erase_record(m: &mut Machine, reference: Cell) -> Outcome {
    let Reference(number) = Reference::from_term(m, reference)?;
    let records = m.host.get::<Records>();
    let key = records.keys.remove(&number).ok_or_else(|| Error::existence("db_reference", reference))?;
    records.terms.remove(&(key, number));
    Ok(true)
}
