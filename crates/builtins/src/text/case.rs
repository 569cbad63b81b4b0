//! Upper and lower case. One character always maps to one, so positions in a text are kept.

use super::form::{Accept, Form, text};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::Cell;

pub(super) fn upper(character: char) -> char {
    let mut mapped = character.to_uppercase();
    if mapped.len() == 1 { mapped.next().unwrap_or(character) } else { character }
}

pub(super) fn lower(character: char) -> char {
    character.to_lowercase().next().unwrap_or(character)
}

fn change_case(
    m: &mut Machine,
    form: Form,
    source: Cell,
    result: Cell,
    change: impl Fn(char) -> char,
) -> Outcome {
    let accept = if form == Form::Atom { Accept::AtomFirst } else { Accept::ListFirst };
    let held = accept.hold(m, source)?;
    let changed: String = text(m, held).chars().map(change).collect();
    match accept.hold_bound(m, result)? {
        Some(given) => Ok(text(m, given) == changed),
        None => form.unify(m, result, &changed),
    }
}

/// Upper is the atom for Text in upper case.
#[builtin(pure)]
fn upcase_atom(m: &mut Machine, text: Cell, upper: Cell) -> Outcome {
    change_case(m, Form::Atom, text, upper, self::upper)
}

/// Lower is the atom for Text in lower case.
#[builtin(pure)]
fn downcase_atom(m: &mut Machine, text: Cell, lower: Cell) -> Outcome {
    change_case(m, Form::Atom, text, lower, self::lower)
}

/// Upper is the string for Text in upper case.
#[builtin(pure)]
fn string_upper(m: &mut Machine, text: Cell, upper: Cell) -> Outcome {
    change_case(m, Form::String, text, upper, self::upper)
}

/// Lower is the string for Text in lower case.
#[builtin(pure)]
fn string_lower(m: &mut Machine, text: Cell, lower: Cell) -> Outcome {
    change_case(m, Form::String, text, lower, self::lower)
}

/// Part first occurs in Text after Start characters, ignoring case; a given Start is checked instead.
#[builtin(pure)]
fn sub_atom_icasechk(m: &mut Machine, text: Cell, start: Cell, part: Cell) -> Outcome {
    let mut folded = |cell| super::any_text(m, cell).map(|text| text.chars().map(lower).collect::<String>());
    let (whole, part) = (folded(text)?, folded(part)?);
    if let Some(start) = crate::terms::optional_size(m, start)? {
        let offset = whole.char_indices().map(|(offset, _)| offset).chain([whole.len()]).nth(start);
        return Ok(offset.is_some_and(|offset| whole[offset..].starts_with(&part)));
    }
    whole.find(&part).map_or(Ok(false), |offset| m.unify(start, whole[..offset].chars().count()))
}
