//! Input and output of single characters, codes and bytes.

use super::access::{self, Unit, write_text};
use super::input::Input;
use super::table::StreamId;
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Number, Result, atom};

/// The character with an integer's code. Any other integer is beyond the named limit.
fn coded(m: &Machine, code: Cell, limit: &'static str) -> Result<char> {
    let character = code.as_int().and_then(|code| char::from_u32(code.try_into().ok()?));
    character.ok_or_else(|| match m.heap.as_number(code) {
        Some(Number::Int(_) | Number::Big(_)) => Error::representation(limit),
        _ => Error::expected("integer", code),
    })
}

fn as_byte(cell: Cell) -> Option<u8> {
    cell.as_int()?.try_into().ok()
}

const END_CODE: Cell = Cell::int(-1);

#[inline]
fn input_char(
    m: &mut Machine,
    stream: StreamId,
    char: Cell,
    next: impl FnOnce(&mut Input) -> std::io::Result<Option<char>>,
) -> Outcome {
    if !char.is_var() && char != atom::END_OF_FILE.into() && char::from_term(m, char).is_err() {
        return Err(Error::type_error("in_character", char));
    }
    let next = access::read(m, stream, Unit::Char, next)?;
    let next = next.map_or(atom::END_OF_FILE, |character| m.program.atoms.character(character));
    m.unify(char, next)
}

#[inline]
fn input_code(
    m: &mut Machine,
    stream: StreamId,
    code: Cell,
    next: impl FnOnce(&mut Input) -> std::io::Result<Option<char>>,
) -> Outcome {
    if !code.is_var() && code != END_CODE {
        coded(m, code, "in_character_code")?;
    }
    let next = access::read(m, stream, Unit::Char, next)?;
    m.unify(code, next.map_or(END_CODE, |character| Cell::int(character as i64)))
}

#[inline]
fn input_byte(
    m: &mut Machine,
    stream: StreamId,
    byte: Cell,
    next: impl FnOnce(&mut Input) -> std::io::Result<Option<u8>>,
) -> Outcome {
    if !byte.is_var() && byte != END_CODE && as_byte(byte).is_none() {
        return Err(Error::type_error("in_byte", byte));
    }
    let next = access::read(m, stream, Unit::Byte, next)?;
    m.unify(byte, next.map_or(END_CODE, |byte| Cell::int(byte.into())))
}

/// Reads the next character of Stream, or `end_of_file`.
#[builtin(iso)]
pub(super) fn get_char(m: &mut Machine, stream: StreamId, char: Cell) -> Outcome {
    input_char(m, stream, char, Input::take_char)
}

/// Char is the next character of Stream, or `end_of_file`. It stays unread.
#[builtin(iso)]
pub(super) fn peek_char(m: &mut Machine, stream: StreamId, char: Cell) -> Outcome {
    input_char(m, stream, char, Input::peek_char)
}

/// Reads the code of the next character of Stream, or -1.
#[builtin(iso)]
pub(super) fn get_code(m: &mut Machine, stream: StreamId, code: Cell) -> Outcome {
    input_code(m, stream, code, Input::take_char)
}

/// Code is that of the next character of Stream, or -1. It stays unread.
#[builtin(iso)]
pub(super) fn peek_code(m: &mut Machine, stream: StreamId, code: Cell) -> Outcome {
    input_code(m, stream, code, Input::peek_char)
}

/// Reads the next byte of Stream, or -1.
#[builtin(iso)]
pub(super) fn get_byte(m: &mut Machine, stream: StreamId, byte: Cell) -> Outcome {
    input_byte(m, stream, byte, Input::take_byte)
}

/// Byte is the next byte of Stream, or -1. It stays unread.
#[builtin(iso)]
pub(super) fn peek_byte(m: &mut Machine, stream: StreamId, byte: Cell) -> Outcome {
    input_byte(m, stream, byte, Input::peek_byte)
}

#[inline]
fn output_char(m: &mut Machine, stream: StreamId, character: char) -> Outcome {
    write_text(m, stream, character.encode_utf8(&mut [0; 4])).map(|()| true)
}

/// Writes Char to Stream.
#[builtin(iso)]
pub(super) fn put_char(m: &mut Machine, stream: StreamId, char: char) -> Outcome {
    output_char(m, stream, char)
}

/// Writes the character with Code to Stream.
#[builtin(iso)]
pub(super) fn put_code(m: &mut Machine, stream: StreamId, code: Cell) -> Outcome {
    let character = coded(m, code, "character_code")?;
    output_char(m, stream, character)
}

/// Writes Byte to Stream.
#[builtin(iso)]
pub(super) fn put_byte(m: &mut Machine, stream: StreamId, byte: Cell) -> Outcome {
    let byte = as_byte(byte).ok_or_else(|| Error::expected("byte", byte))?;
    access::write(m, stream, Unit::Byte, |output| output.write_byte(byte)).map(|()| true)
}

/// Ends the line on Stream.
#[builtin(iso)]
pub(super) fn nl(m: &mut Machine, stream: StreamId) -> Outcome {
    write_text(m, stream, "\n").map(|()| true)
}

/// The value of an expression that must be an integer.
fn evaluate(m: &mut Machine, expression: Cell) -> Result<Cell> {
    let dialect = m.dialect();
    let value = m.evaluator.evaluate(&mut m.heap, &m.program.atoms, dialect, expression)?;
    m.heap.number(&value)
}

/// The character that DEC-10 built-ins take: itself, or an expression such as `"a"` for its code.
fn loose_char(m: &mut Machine, char: Cell) -> Result<char> {
    char::from_term(m, char).or_else(|_| evaluate(m, char).and_then(|code| coded(m, code, "character_code")))
}

/// The same as `get_code/2`.
#[builtin]
pub(super) fn get0(m: &mut Machine, stream: StreamId, code: Cell) -> Outcome {
    get_code(m, stream, code)
}

/// Reads the code of the next character of Stream that is not layout, or -1.
#[builtin]
pub(super) fn get(m: &mut Machine, stream: StreamId, code: Cell) -> Outcome {
    loop {
        match access::read(m, stream, Unit::Char, Input::take_char)? {
            Some(character) if character <= ' ' || character.is_whitespace() => {}
            next => return m.unify(code, next.map_or(-1, |character| character as i64)),
        }
    }
}

/// Reads from Stream up to and including Char, which may also be a code.
#[builtin]
pub(super) fn skip(m: &mut Machine, stream: StreamId, char: Cell) -> Outcome {
    let last = loose_char(m, char)?;
    while access::read(m, stream, Unit::Char, Input::take_char)?.is_some_and(|character| character != last) {}
    Ok(true)
}

/// Writes Char, which may also be a code, to Stream.
#[builtin]
pub(super) fn put(m: &mut Machine, stream: StreamId, char: Cell) -> Outcome {
    let character = loose_char(m, char)?;
    output_char(m, stream, character)
}

/// Writes to Stream as many spaces as the expression Count gives.
#[builtin]
pub(super) fn tab(m: &mut Machine, stream: StreamId, count: Cell) -> Outcome {
    const SPACES: &str = "                                                                ";
    let count = evaluate(m, count)?;
    let mut left = i64::from_term(m, count)?.max(0) as usize;
    loop {
        write_text(m, stream, &SPACES[..left.min(SPACES.len())])?;
        left = left.saturating_sub(SPACES.len());
        if left == 0 {
            return Ok(true);
        }
        m.check_interrupt()?;
    }
}
