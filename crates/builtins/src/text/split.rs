//! Joining a list of texts, and splitting a text into fields.

use super::form::{Accept, Form, room_for, text};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, ListEnd, Result, atom};

/// The texts of a list with a separator between them, or nothing if some of the list is unbound.
fn joined(m: &mut Machine, list: Cell, separator: Cell) -> Result<Option<String>> {
    match m.heap.skip_list(list).1 {
        ListEnd::Nil if !m.heap.elements(list).any(Cell::is_var) => {}
        ListEnd::Other(_) => return Err(Error::type_error("list", list)),
        _ => return Ok(None),
    }
    let (mut whole, mut rest) = (String::with_capacity(64), list);
    while let Some((element, tail)) = m.heap.as_list_cell(rest) {
        let held = Accept::Atomic.hold(m, element)?;
        let parts = [text(m, held), if tail == Cell::NIL { "" } else { text(m, separator) }];
        room_for(m, whole.len() + parts[0].len() + parts[1].len())?;
        whole.extend(parts);
        rest = tail;
    }
    Ok(Some(whole))
}

fn unify_fields<'a>(
    m: &mut Machine,
    form: Form,
    list: Cell,
    fields: impl Iterator<Item = &'a str>,
) -> Outcome {
    let mut cells = Vec::new();
    for field in fields {
        m.heap.reserve(2 * cells.len())?;
        cells.push(form.make(m, field)?);
    }
    m.unify(list, cells)
}

/// Atom is the texts of the atoms, numbers and strings in List, one after another.
#[builtin(pure)]
fn atomic_list_concat(m: &mut Machine, list: Cell, atom: Cell) -> Outcome {
    let whole = joined(m, list, atom::EMPTY.into())?.ok_or_else(Error::instantiation)?;
    Form::Atom.unify(m, atom, &whole)
}

/// Atom is the texts in List with Separator between them. If List is not complete, splits Atom instead.
#[builtin(pure, name = "atomic_list_concat")]
fn atomic_list_concat_with(m: &mut Machine, list: Cell, separator: Cell, atom: Cell) -> Outcome {
    let between = Accept::Atomic.hold(m, separator)?;
    if let Some(whole) = joined(m, list, between)? {
        return match m.heap.as_string(atom) {
            Some(given) => Ok(given == whole),
            None => Form::Atom.unify(m, atom, &whole),
        };
    }
    let whole = Accept::Atomic.hold(m, atom)?;
    let (whole, between) = (text(m, whole).to_owned(), text(m, between).to_owned());
    if between.is_empty() {
        return Err(Error::domain("non_empty_atom", separator));
    }
    unify_fields(m, Form::Atom, list, whole.split(&between))
}

/// Fields are the strings of String between characters of Separators, without characters of Pad at
/// their ends. A separator that is also in Pad absorbs the padding after it.
#[builtin(pure)]
fn split_string(m: &mut Machine, string: Cell, separators: Cell, pad: Cell, fields: Cell) -> Outcome {
    let mut read = |cell| Accept::ListFirst.hold(m, cell).map(|held| text(m, held).to_owned());
    let (whole, separators, pad) = (read(string)?, read(separators)?, read(pad)?);
    let (separates, pads) = (member_of(&separators), member_of(&pad));
    let mut rest = Some(whole.trim_matches(&pads));
    let next = || {
        let text = rest.take()?;
        let (field, tail) = text.split_at(text.find(&separates).unwrap_or(text.len()));
        rest = tail.chars().next().map(|separator| match pads(separator) {
            true => tail.trim_start_matches(&pads),
            false => &tail[separator.len_utf8()..],
        });
        Some(field.trim_matches(&pads))
    };
    unify_fields(m, Form::String, fields, std::iter::from_fn(next))
}

/// A test for the characters of a set.
fn member_of(set: &str) -> impl Fn(char) -> bool + use<> {
    let ascii = set.bytes().filter(u8::is_ascii).fold(0u128, |bits, code| bits | 1 << code);
    let mut wide: Vec<char> = set.chars().filter(|character| !character.is_ascii()).collect();
    wide.sort_unstable();
    move |character| match character.is_ascii() {
        true => ascii >> u32::from(character) & 1 == 1,
        false => wide.binary_search(&character).is_ok(),
    }
}

/// The string Normal is Text without white space at its ends, and with one space for each run of it inside.
#[builtin(pure, name = "$normal_space")]
fn normal_space(m: &mut Machine, text: Cell, normal: Cell) -> Outcome {
    let held = Accept::ListFirst.hold(m, text)?;
    let words: Vec<_> = self::text(m, held).split_whitespace().collect();
    Form::String.unify(m, normal, &words.join(" "))
}
