//! The forms that text takes as a term: which of them a built-in accepts, and how to make each.

use compact_str::CompactString;
use ronri_machine::{Machine, Outcome, Text};
use ronri_term::{Cell, Characters, Dialect, Error, ListEnd, Result, Tag, WORD, atom};

/// A way to hold text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Form {
    Atom,
    Codes,
    Chars,
    String,
}

impl Form {
    pub fn make(self, m: &mut Machine, text: &str) -> Result<Cell> {
        match self {
            Form::Atom => Ok(match *text.as_bytes() {
                [ascii] => ronri_term::Atom::latin1(ascii).into(),
                _ => m.atom(text).into(),
            }),
            Form::Codes => codes(m, text),
            Form::Chars => chars(m, text),
            Form::String => m.heap.string(text),
        }
    }

    pub fn unify(self, m: &mut Machine, cell: Cell, text: &str) -> Outcome {
        let made = self.make(m, text)?;
        Ok(m.heap.unify(cell, made))
    }

    /// Unifies a term with a part of an atom or string.
    pub fn unify_part(
        self,
        m: &mut Machine,
        cell: Cell,
        whole: Cell,
        part: impl FnOnce(Characters<'_>) -> &str,
    ) -> Outcome {
        let text = part(characters(m, whole));
        if self == Form::Atom
            && let Some(known) = m.program.atoms.find(text)
        {
            return Ok(m.heap.unify(cell, known.into()));
        }
        let text = CompactString::new(text);
        self.unify(m, cell, &text)
    }

    /// The form as a term that a choice point can keep.
    pub fn save(self) -> Cell {
        Cell::int(self as i64)
    }

    pub fn restore(saved: usize) -> Form {
        [Form::Atom, Form::Codes, Form::Chars, Form::String][saved]
    }
}

pub(super) fn code_cell(character: char) -> Cell {
    Cell::int(u32::from(character).into())
}

/// The list of the codes of a text.
pub fn codes(m: &mut Machine, text: &str) -> Result<Cell> {
    m.heap.list(text.chars().map(code_cell))
}

/// The list of the one-character atoms of a text.
pub fn chars(m: &mut Machine, text: &str) -> Result<Cell> {
    let atoms = &mut m.program.atoms;
    m.heap.list(text.chars().map(|character| atoms.character(character).into()))
}

/// The text of an atom, string, number, code list or character list. `[]` is the text "[]".
pub fn any_text(m: &mut Machine, cell: Cell) -> Result<Text> {
    let held = Accept::AtomFirst.hold(m, cell)?;
    Ok(Text(text(m, held).into()))
}

/// The terms that a built-in takes as text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Accept {
    /// Atoms and strings, and numbers only in the SWI dialect.
    Atom,
    /// Atoms, strings and numbers.
    Atomic,
    /// Lists as well, with `[]` an atom.
    AtomFirst,
    /// Lists as well, with `[]` the empty text, since that is what `""` reads as in the ISO dialect.
    ListFirst,
}

impl Accept {
    /// An atom or string with the text of a term: the term itself where possible.
    #[inline]
    pub fn hold(self, m: &mut Machine, cell: Cell) -> Result<Cell> {
        let cell = m.heap.deref(cell);
        match cell.tag() {
            Tag::Atom if cell == Cell::NIL && self == Accept::ListFirst => Ok(atom::EMPTY.into()),
            Tag::Atom => Ok(cell),
            _ if m.heap.as_string(cell).is_some() => Ok(cell),
            _ => self.convert(m, cell).and_then(|text| m.heap.string(&text)),
        }
    }

    /// As `hold`, but a variable gives nothing.
    #[inline]
    pub fn hold_bound(self, m: &mut Machine, cell: Cell) -> Result<Option<Cell>> {
        if cell.is_var() { Ok(None) } else { self.hold(m, cell).map(Some) }
    }

    fn convert(self, m: &mut Machine, cell: Cell) -> Result<String> {
        if let Some(number) = m.heap.as_number(cell) {
            if self == Accept::Atom && m.dialect() == Dialect::Iso {
                return Err(
                    Error::type_error("atom", cell).with_message("the swi dialect accepts a number here")
                );
            }
            return Ok(ronri_syntax::number_text(&number));
        }
        match self {
            Accept::Atom => Err(Error::expected("atom", cell)),
            Accept::Atomic => Err(Error::expected("atomic", cell)),
            _ if cell.tag() != Tag::List => Err(Error::expected("text", cell)),
            _ => list_text(m, cell, form_of(m, cell))?.ok_or_else(Error::instantiation),
        }
    }
}

/// The text of an atom or string.
#[inline]
pub(super) fn text(m: &Machine, held: Cell) -> &str {
    held.as_atom().map_or_else(|| m.heap.as_string(held).unwrap_or_default(), |atom| m.name(atom))
}

/// The text of an atom or string, for access by position.
#[inline]
pub(super) fn characters(m: &Machine, held: Cell) -> Characters<'_> {
    let atoms = &m.program.atoms;
    m.heap.string_characters(held).unwrap_or_else(|| atoms.characters(held.as_atom().unwrap_or(atom::EMPTY)))
}

/// The form that a term has, a list's being judged by its first element.
pub(super) fn form_of(m: &Machine, cell: Cell) -> Form {
    match m.heap.as_list_cell(cell) {
        Some((head, _)) if head.as_atom().is_some() => Form::Chars,
        Some(_) => Form::Codes,
        None if m.heap.as_string(cell).is_some() => Form::String,
        None => Form::Atom,
    }
}

/// The character that a bound term is the atom of.
pub(super) fn from_char(m: &Machine, cell: Cell) -> Result<char> {
    let character = cell.as_atom().and_then(|atom| m.name(atom).parse().ok());
    character.ok_or_else(|| Error::type_error("character", cell))
}

/// The character that a bound term is the code of.
pub(super) fn from_code(m: &Machine, cell: Cell) -> Result<char> {
    let character = cell.as_int().and_then(|code| char::from_u32(code.try_into().ok()?));
    character.ok_or_else(|| match crate::terms::is_integer(&m.heap, cell) {
        true => Error::representation("character_code"),
        false => Error::type_error("integer", cell),
    })
}

/// The usual case of `list_text`, in one pass.
fn short_ascii_text(m: &Machine, mut list: Cell, form: Form) -> Option<String> {
    let mut bytes = [0; 256];
    for length in 0..bytes.len() {
        let Some((element, rest)) = m.heap.as_list_cell(list) else {
            let text = str::from_utf8(&bytes[..length]).ok().filter(|_| m.heap.deref(list) == Cell::NIL);
            return text.map(str::to_owned);
        };
        // The first atoms are the characters, in order.
        let code = if form == Form::Chars { element.as_atom()?.index().into() } else { element.as_int()? };
        (bytes[length], list) = (u8::try_from(code).ok().filter(u8::is_ascii)?, rest);
    }
    None
}

/// The text of a list of codes or characters, or nothing if its tail or an element is unbound.
pub(super) fn list_text(m: &Machine, list: Cell, form: Form) -> Result<Option<String>> {
    if let Some(text) = short_ascii_text(m, list, form) {
        return Ok(Some(text));
    }
    let (length, end) = m.heap.skip_list(list);
    if let ListEnd::Other(_) = end {
        return Err(Error::type_error("list", list));
    }
    let (mut text, mut complete) = (String::with_capacity(length), end == ListEnd::Nil);
    for element in m.heap.elements(list) {
        match form {
            _ if element.is_var() => complete = false,
            Form::Chars => text.push(from_char(m, element)?),
            _ => text.push(from_code(m, element)?),
        }
    }
    Ok(complete.then_some(text))
}

/// Checks that a text of this many bytes is within the memory limit, before it is built.
#[inline]
pub(super) fn room_for(m: &Machine, bytes: usize) -> Result<()> {
    m.heap.reserve(bytes / WORD)
}
