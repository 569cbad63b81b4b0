//! Joining two texts, and taking one apart into two.

use super::form::{Accept, Form, form_of, room_for, text};
use compact_str::CompactString;
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};

fn join(m: &mut Machine, form: Form, start: Cell, end: Cell, whole: Cell) -> Outcome {
    let (start, end) = (text(m, start), text(m, end));
    room_for(m, start.len() + end.len())?;
    let mut joined = CompactString::with_capacity(start.len() + end.len());
    joined.extend([start, end]);
    form.unify(m, whole, &joined)
}

fn concatenate(m: &mut Machine, accept: Accept, form: Form, [start, end, whole]: [Cell; 3]) -> Result<Step> {
    if whole.is_var() && (start.is_var() || end.is_var()) {
        return Err(Error::instantiation());
    }
    let answer =
        match (accept.hold_bound(m, start)?, accept.hold_bound(m, end)?, accept.hold_bound(m, whole)?) {
            (Some(start), Some(end), None) => join(m, form, start, end, whole)?,
            (Some(start), Some(end), Some(whole)) => {
                text(m, whole).strip_prefix(text(m, start)) == Some(text(m, end))
            }
            (Some(start), None, Some(whole)) => {
                let length = text(m, start).len();
                text(m, whole).starts_with(text(m, start))
                    && form.unify_part(m, end, whole, |it| &it.text[length..])?
            }
            (None, Some(end), Some(whole)) => match text(m, whole).strip_suffix(text(m, end)).map(str::len) {
                Some(length) => form.unify_part(m, start, whole, |it| &it.text[..length])?,
                None => false,
            },
            (None, None, Some(whole)) => return next_division(m, start, end, whole, form as usize, 0),
            _ => return Err(Error::instantiation()),
        };
    Ok(answer.into())
}

/// Divides a text at a byte offset, and at each later character on backtracking.
#[builtin(control, internal)]
fn next_division(
    m: &mut Machine,
    start: Cell,
    end: Cell,
    whole: Cell,
    form: usize,
    offset: usize,
) -> Result<Step> {
    let form = Form::restore(form);
    if let Some(next) = text(m, whole)[offset..].chars().next() {
        m.retry(
            &NEXT_DIVISION,
            &[start, end, whole, form.save(), Cell::int((offset + next.len_utf8()) as i64)],
        )?;
    }
    let unified = form.unify_part(m, start, whole, |it| &it.text[..offset])?
        && form.unify_part(m, end, whole, |it| &it.text[offset..])?;
    Ok(unified.into())
}

/// The atom Whole is Start followed by End. Given only Whole, finds every way to divide it.
#[builtin(iso, pure, control)]
fn atom_concat(m: &mut Machine, start: Cell, end: Cell, whole: Cell) -> Result<Step> {
    concatenate(m, Accept::Atom, Form::Atom, [start, end, whole])
}

/// The string Whole is Start followed by End. Given only Whole, finds every way to divide it.
#[builtin(pure, control)]
fn string_concat(m: &mut Machine, start: Cell, end: Cell, whole: Cell) -> Result<Step> {
    concatenate(m, Accept::ListFirst, Form::String, [start, end, whole])
}

/// Whole is Start followed by End. The answers are strings if an argument is one, else lists if an
/// argument is one, and else atoms.
#[builtin(pure, control)]
fn text_concat(m: &mut Machine, start: Cell, end: Cell, whole: Cell) -> Result<Step> {
    let form = form_of(m, start).max(form_of(m, end)).max(form_of(m, whole));
    concatenate(m, Accept::ListFirst, form, [start, end, whole])
}

/// Atom is the text of Start followed by that of End, each an atom, number or string.
#[builtin(pure)]
fn atomic_concat(m: &mut Machine, start: Cell, end: Cell, atom: Cell) -> Outcome {
    let (start, end) = (Accept::Atomic.hold(m, start)?, Accept::Atomic.hold(m, end)?);
    join(m, Form::Atom, start, end, atom)
}
