//! Parts of a text by position. Each answer costs its own length, however long the text is, and the
//! last answer leaves no choice point.

use super::form::{Accept, Form, characters, code_cell, text};
use crate::terms::optional_size;
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};

fn size(value: usize) -> Cell {
    Cell::int(value as i64)
}

/// Unifies the numbers of characters before, in and after a part.
#[inline(always)]
fn unify_sizes(m: &mut Machine, cells: [Cell; 3], sizes: [usize; 3]) -> bool {
    (0..3).all(|at| m.heap.unify(cells[at], size(sizes[at])))
}

fn sub_text(m: &mut Machine, form: Form, whole: Cell, cells: [Cell; 3], part: Cell) -> Result<Step> {
    let accept = if form == Form::Atom { Accept::Atom } else { Accept::ListFirst };
    let (whole, wanted) = (accept.hold(m, whole)?, accept.hold_bound(m, part)?);
    let [before, length, after] = cells;
    let given = (optional_size(m, before)?, optional_size(m, length)?, optional_size(m, after)?);
    let total = characters(m, whole).count();
    let count = wanted.map(|wanted| characters(m, wanted).count()).or(given.1);
    if [given.0, count, given.2].into_iter().flatten().fold(0, usize::saturating_add) > total {
        return Ok(Step::False);
    }
    let (start, count) = match (given.0, count, given.2, wanted) {
        (Some(start), Some(count), ..) => (start, count),
        (Some(start), None, Some(rest), _) => (start, total - start - rest),
        (None, Some(count), Some(rest), _) => (total - count - rest, count),
        (.., Some(wanted)) => {
            return match find(m, whole, wanted, 0) {
                Some(start) => next_occurrence(m, whole, before, length, after, wanted, start),
                None => Ok(Step::False),
            };
        }
        (start, count, rest, None) => {
            let count = count.or(rest.map(|rest| total - rest)).unwrap_or(0);
            return next_part(
                m,
                whole,
                before,
                length,
                after,
                part,
                form as usize,
                start.unwrap_or(0),
                count,
            );
        }
    };
    let answer = unify_sizes(m, cells, [start, count, total - start - count])
        && match wanted {
            Some(wanted) => characters(m, whole).after(start).starts_with(text(m, wanted)),
            None => form.unify_part(m, part, whole, |it| it.slice(start, count))?,
        };
    Ok(answer.into())
}

/// The position of the first occurrence that starts at or after a position.
fn find(m: &Machine, whole: Cell, wanted: Cell, from: usize) -> Option<usize> {
    let whole = characters(m, whole);
    let (rest, wanted) = (whole.after(from), text(m, wanted));
    let offset = match *wanted.as_bytes() {
        [byte] => memchr::memchr(byte, rest.as_bytes()),
        _ => memchr::memmem::find(rest.as_bytes(), wanted.as_bytes()),
    }?;
    (from <= whole.count()).then(|| from + rest[..offset].chars().count())
}

/// Answers with the occurrence at a position, and with the later ones on backtracking.
#[builtin(control, internal)]
fn next_occurrence(
    m: &mut Machine,
    whole: Cell,
    before: Cell,
    length: Cell,
    after: Cell,
    wanted: Cell,
    start: usize,
) -> Result<Step> {
    if let Some(next) = find(m, whole, wanted, start + 1) {
        m.retry(&NEXT_OCCURRENCE, &[whole, before, length, after, wanted, size(next)])?;
    }
    let (total, count) = (characters(m, whole).count(), characters(m, wanted).count());
    Ok(unify_sizes(m, [before, length, after], [start, count, total - start - count]).into())
}

/// Answers with one part, and on backtracking with the next that suits the one size that is bound.
#[builtin(control, internal)]
fn next_part(
    m: &mut Machine,
    whole: Cell,
    before: Cell,
    length: Cell,
    after: Cell,
    part: Cell,
    form: usize,
    start: usize,
    count: usize,
) -> Result<Step> {
    let (form, rest) = (Form::restore(form), characters(m, whole).count() - start - count);
    let next = match (before.is_var(), length.is_var(), after.is_var()) {
        (_, false, _) => (rest > 0).then_some((start + 1, count)),
        (_, _, false) => (count > 0).then(|| (start + 1, count - 1)),
        _ if rest > 0 => Some((start, count + 1)),
        (free_start, ..) => (free_start && count > 0).then_some((start + 1, 0)),
    };
    if let Some((start, count)) = next {
        m.retry(&NEXT_PART, &[whole, before, length, after, part, form.save(), size(start), size(count)])?;
    }
    let answer = unify_sizes(m, [before, length, after], [start, count, rest])
        && form.unify_part(m, part, whole, |it| it.slice(start, count))?;
    Ok(answer.into())
}

/// Part is an atom of Length characters within Atom, with Before characters before it and After after it.
#[builtin(iso, pure, control)]
fn sub_atom(
    m: &mut Machine,
    atom: Cell,
    before: Cell,
    length: Cell,
    after: Cell,
    part: Cell,
) -> Result<Step> {
    sub_text(m, Form::Atom, atom, [before, length, after], part)
}

/// Part is a string of Length characters within String, with Before characters before it and After
/// after it.
#[builtin(pure, control)]
fn sub_string(
    m: &mut Machine,
    string: Cell,
    before: Cell,
    length: Cell,
    after: Cell,
    part: Cell,
) -> Result<Step> {
    sub_text(m, Form::String, string, [before, length, after], part)
}

/// Code is the character at position Index of String, counted from 1. Fails if there is none.
#[builtin(pure)]
fn string_code(m: &mut Machine, index: Cell, string: Cell, code: Cell) -> Outcome {
    let index = optional_size(m, index)?.ok_or_else(Error::instantiation)?;
    let held = Accept::ListFirst.hold(m, string)?;
    let found = index.checked_sub(1).and_then(|position| characters(m, held).after(position).chars().next());
    Ok(found.is_some_and(|character| m.heap.unify(code, code_cell(character))))
}
