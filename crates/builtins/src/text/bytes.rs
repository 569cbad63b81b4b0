//! Text as the bytes of an encoding.

use super::form::{Accept, Form, text};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_syntax::encoding::Encoding;
use ronri_term::{Atom, Cell, Error, Result};

fn encoding_named(m: &Machine, name: Atom) -> Result<Encoding> {
    Encoding::named(m.name(name)).ok_or_else(|| Error::domain("encoding", name.into()))
}

/// The bytes of a text in the encoding with a name.
pub(super) fn encoded(m: &mut Machine, data: Cell, encoding: Atom) -> Result<Vec<u8>> {
    let (encoding, held, mut bytes) =
        (encoding_named(m, encoding)?, Accept::ListFirst.hold(m, data)?, Vec::new());
    encoding.encode(text(m, held), &mut bytes).map_err(|_| Error::representation("encoding"))?;
    Ok(bytes)
}

/// Bytes lists the bytes of String in Encoding, which is any that a stream can have. Either is made from
/// the other.
#[builtin(pure)]
fn string_bytes(m: &mut Machine, string: Cell, bytes: Cell, encoding: Atom) -> Outcome {
    if !string.is_var() {
        let made = encoded(m, string, encoding)?.into_iter().map(|byte| Cell::int(byte.into()));
        return m.unify(bytes, made.collect::<Vec<_>>());
    }
    let byte = |cell: Cell| {
        cell.as_int().and_then(|value| u8::try_from(value).ok()).ok_or_else(|| Error::expected("byte", cell))
    };
    let given: Vec<u8> = m.heap.list_items(bytes)?.into_iter().map(byte).collect::<Result<_>>()?;
    let mut decoded = String::new();
    if encoding_named(m, encoding)?.decode(&given, &mut decoded) < given.len() {
        return Err(Error::representation("encoding"));
    }
    Form::String.unify(m, string, &decoded)
}
