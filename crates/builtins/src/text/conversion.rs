//! Conversions between atoms, numbers, strings and lists, and the lengths of text.

use super::form::{Accept, Form, characters, code_cell, form_of, from_char, from_code, list_text, text};
use ronri_machine::{Machine, Out, Outcome};
use ronri_macros::builtin;
use ronri_syntax::{number_text, parse_number};
use ronri_term::{Cell, Dialect, Error, Number, Result};

/// Unifies a term with the whole of an atom or string in another form.
fn unify_whole(m: &mut Machine, form: Form, cell: Cell, held: Cell) -> Outcome {
    form.unify_part(m, cell, held, |whole| whole.text)
}

fn unify_length(m: &mut Machine, held: Cell, length: Cell) -> Outcome {
    let expected = crate::terms::optional_size(m, length)?;
    let count = characters(m, held).count();
    expected.map_or_else(|| m.unify(length, count), |expected| Ok(expected == count))
}

/// The text of an argument that is meant to be a list in this form, unless some of it is unbound. A
/// string will do as well, and so will the other kind of list if `lenient`.
fn spelling(m: &Machine, list: Cell, form: Form, lenient: bool) -> Result<Option<String>> {
    if list.is_var() {
        return Ok(None);
    }
    match m.heap.as_string(list) {
        Some(text) => Ok(Some(text.to_owned())),
        None if lenient && m.heap.as_list_cell(list).is_some_and(|(head, _)| !head.is_var()) => {
            list_text(m, list, form_of(m, list))
        }
        None => list_text(m, list, form),
    }
}

/// Relates text in the form `whole` to the list that spells it.
fn spell(m: &mut Machine, (term, whole): (Cell, Form), (list, form): (Cell, Form)) -> Outcome {
    let accept = if whole == Form::Atom { Accept::Atom } else { Accept::ListFirst };
    let lenient = whole == Form::String || m.dialect() == Dialect::Swi;
    let held = accept.hold_bound(m, term)?;
    match (held, spelling(m, list, form, lenient)) {
        (Some(held), Ok(Some(spelt))) => Ok(text(m, held) == spelt),
        (Some(held), Ok(None)) => unify_whole(m, form, list, held),
        (Some(_), Err(_)) if lenient => Ok(false),
        (_, spelt) => whole.unify(m, term, &spelt?.ok_or_else(Error::instantiation)?),
    }
}

fn spell_number(m: &mut Machine, number: Out<Number>, list: Cell, form: Form) -> Outcome {
    let dialect = m.dialect();
    match spelling(m, list, form, dialect == Dialect::Swi)? {
        Some(spelt) => {
            let value =
                parse_number(&spelt, dialect).ok_or_else(|| Error::syntax("illegal_number".into()))?;
            number.unify(m, value)
        }
        None => {
            let value = m.heap.as_number(number.cell).ok_or_else(Error::instantiation)?;
            form.unify(m, list, &number_text(&value))
        }
    }
}

/// The number that a text is, with nothing before or after it.
fn bare_number(m: &Machine, held: Cell) -> Option<Number> {
    let text = text(m, held);
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return None;
    }
    parse_number(text.strip_prefix('+').unwrap_or(text), m.dialect())
}

/// Relates two texts, filling in whichever is unbound in its own form.
fn convert(m: &mut Machine, (a, a_form): (Cell, Form), (b, b_form): (Cell, Form)) -> Outcome {
    let accept = |form| if form == Form::Atom { Accept::AtomFirst } else { Accept::ListFirst };
    match (accept(a_form).hold_bound(m, a)?, accept(b_form).hold_bound(m, b)?) {
        (Some(a), Some(b)) => Ok(text(m, a) == text(m, b)),
        (Some(held), None) => unify_whole(m, b_form, b, held),
        (None, Some(held)) => unify_whole(m, a_form, a, held),
        (None, None) => Err(Error::instantiation()),
    }
}

/// Length is the number of characters in Atom.
#[builtin(iso, pure)]
fn atom_length(m: &mut Machine, atom: Cell, length: Cell) -> Outcome {
    let accept = if m.dialect() == Dialect::Swi { Accept::AtomFirst } else { Accept::Atom };
    let held = accept.hold(m, atom)?;
    unify_length(m, held, length)
}

/// Length is the number of characters in String.
#[builtin(pure)]
fn string_length(m: &mut Machine, string: Cell, length: Cell) -> Outcome {
    let held = Accept::ListFirst.hold(m, string)?;
    unify_length(m, held, length)
}

/// Chars is the list of the one-character atoms that spell Atom.
#[builtin(iso, pure)]
fn atom_chars(m: &mut Machine, atom: Cell, chars: Cell) -> Outcome {
    spell(m, (atom, Form::Atom), (chars, Form::Chars))
}

/// Codes is the list of the character codes that spell Atom.
#[builtin(iso, pure)]
fn atom_codes(m: &mut Machine, atom: Cell, codes: Cell) -> Outcome {
    spell(m, (atom, Form::Atom), (codes, Form::Codes))
}

/// Chars is the list of the one-character atoms that spell String.
#[builtin(pure)]
fn string_chars(m: &mut Machine, string: Cell, chars: Cell) -> Outcome {
    spell(m, (string, Form::String), (chars, Form::Chars))
}

/// Codes is the list of the character codes that spell String.
#[builtin(pure)]
fn string_codes(m: &mut Machine, string: Cell, codes: Cell) -> Outcome {
    spell(m, (string, Form::String), (codes, Form::Codes))
}

/// Chars is a list of one-character atoms that reads as Number.
#[builtin(iso, pure)]
fn number_chars(m: &mut Machine, number: Out<Number>, chars: Cell) -> Outcome {
    spell_number(m, number, chars, Form::Chars)
}

/// Codes is a list of character codes that reads as Number.
#[builtin(iso, pure)]
fn number_codes(m: &mut Machine, number: Out<Number>, codes: Cell) -> Outcome {
    spell_number(m, number, codes, Form::Codes)
}

/// Code is the Unicode code point of the one-character atom Char.
#[builtin(iso, pure)]
fn char_code(m: &mut Machine, char: Cell, code: Cell) -> Outcome {
    match (char.is_var(), code.is_var()) {
        (true, true) => Err(Error::instantiation()),
        (true, false) => from_code(m, code).and_then(|character| m.unify(char, character)),
        (false, true) => from_char(m, char).and_then(|character| m.unify(code, code_cell(character))),
        (false, false) => Ok(from_char(m, char)? == from_code(m, code)?),
    }
}

/// Codes spell Atomic, which is a number if they read as one and else an atom.
#[builtin(pure)]
fn name(m: &mut Machine, atomic: Cell, codes: Cell) -> Outcome {
    if let Some(held) = Accept::Atomic.hold_bound(m, atomic)? {
        return match spelling(m, codes, Form::Codes, true) {
            Ok(Some(spelt)) => Ok(text(m, held) == spelt),
            _ => unify_whole(m, Form::Codes, codes, held),
        };
    }
    let spelt = spelling(m, codes, Form::Codes, true)?.ok_or_else(Error::instantiation)?;
    let atom = Form::Atom.make(m, &spelt)?;
    match bare_number(m, atom) {
        Some(number) => m.unify(atomic, number),
        None => m.unify(atomic, atom),
    }
}

/// Atom reads as Number. Fails if it is not the text of a number.
#[builtin(pure)]
fn atom_number(m: &mut Machine, atom: Cell, number: Cell) -> Outcome {
    if atom.is_var() {
        let value = m.heap.as_number(number).ok_or_else(|| Error::expected("number", number))?;
        return Form::Atom.unify(m, atom, &number_text(&value));
    }
    if atom.as_atom().is_none() && m.heap.as_string(atom).is_none() {
        return Err(Error::type_error("atom", atom));
    }
    bare_number(m, atom).map_or(Ok(false), |value| m.unify(number, value))
}

/// String reads as Number, apart from white space around it. Fails if it is not the text of a number.
#[builtin(pure)]
fn number_string(m: &mut Machine, number: Cell, string: Cell) -> Outcome {
    let Some(held) = Accept::ListFirst.hold_bound(m, string)? else {
        let value = m.heap.as_number(number).ok_or_else(|| Error::expected("number", number))?;
        return Form::String.unify(m, string, &number_text(&value));
    };
    parse_number(text(m, held).trim(), m.dialect()).map_or(Ok(false), |value| m.unify(number, value))
}

/// Atom and String have the same text.
#[builtin(pure)]
fn atom_string(m: &mut Machine, atom: Cell, string: Cell) -> Outcome {
    convert(m, (atom, Form::Atom), (string, Form::String))
}

/// String and Atom have the same text.
#[builtin(pure)]
fn string_to_atom(m: &mut Machine, string: Cell, atom: Cell) -> Outcome {
    convert(m, (string, Form::String), (atom, Form::Atom))
}

/// String has the text of Text: an atom, string, number, or list of codes or characters.
#[builtin(pure)]
fn text_to_string(m: &mut Machine, text: Cell, string: Cell) -> Outcome {
    let held = Accept::ListFirst.hold(m, text)?;
    unify_whole(m, Form::String, string, held)
}
