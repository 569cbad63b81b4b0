//! The forms of the character and byte built-ins that work on the current input or output.

use super::access::{current_input, current_output};
use super::characters;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::Cell;

/// Reads the next character of the current input, or `end_of_file`.
#[builtin(iso)]
fn get_char(m: &mut Machine, char: Cell) -> Outcome {
    let stream = current_input(m);
    characters::get_char(m, stream, char)
}

/// Char is the next character of the current input, or `end_of_file`. It stays unread.
#[builtin(iso)]
fn peek_char(m: &mut Machine, char: Cell) -> Outcome {
    let stream = current_input(m);
    characters::peek_char(m, stream, char)
}

/// Reads the code of the next character of the current input, or -1.
#[builtin(iso)]
fn get_code(m: &mut Machine, code: Cell) -> Outcome {
    let stream = current_input(m);
    characters::get_code(m, stream, code)
}

/// Code is that of the next character of the current input, or -1. It stays unread.
#[builtin(iso)]
fn peek_code(m: &mut Machine, code: Cell) -> Outcome {
    let stream = current_input(m);
    characters::peek_code(m, stream, code)
}

/// Reads the next byte of the current input, or -1.
#[builtin(iso)]
fn get_byte(m: &mut Machine, byte: Cell) -> Outcome {
    let stream = current_input(m);
    characters::get_byte(m, stream, byte)
}

/// Byte is the next byte of the current input, or -1. It stays unread.
#[builtin(iso)]
fn peek_byte(m: &mut Machine, byte: Cell) -> Outcome {
    let stream = current_input(m);
    characters::peek_byte(m, stream, byte)
}

/// Writes Char to the current output.
#[builtin(iso)]
fn put_char(m: &mut Machine, char: char) -> Outcome {
    let stream = current_output(m);
    characters::put_char(m, stream, char)
}

/// Writes the character with Code to the current output.
#[builtin(iso)]
fn put_code(m: &mut Machine, code: Cell) -> Outcome {
    let stream = current_output(m);
    characters::put_code(m, stream, code)
}

/// Writes Byte to the current output.
#[builtin(iso)]
fn put_byte(m: &mut Machine, byte: Cell) -> Outcome {
    let stream = current_output(m);
    characters::put_byte(m, stream, byte)
}

/// Ends the line on the current output.
#[builtin(iso)]
fn nl(m: &mut Machine) -> Outcome {
    let stream = current_output(m);
    characters::nl(m, stream)
}

/// The same as `get_code/1`.
#[builtin]
fn get0(m: &mut Machine, code: Cell) -> Outcome {
    let stream = current_input(m);
    characters::get0(m, stream, code)
}

/// Reads the code of the next character of the current input that is not layout, or -1.
#[builtin]
fn get(m: &mut Machine, code: Cell) -> Outcome {
    let stream = current_input(m);
    characters::get(m, stream, code)
}

/// Reads from the current input up to and including Char, which may also be a code.
#[builtin]
fn skip(m: &mut Machine, char: Cell) -> Outcome {
    let stream = current_input(m);
    characters::skip(m, stream, char)
}

/// Writes Char, which may also be a code, to the current output.
#[builtin]
fn put(m: &mut Machine, char: Cell) -> Outcome {
    let stream = current_output(m);
    characters::put(m, stream, char)
}

/// Writes to the current output as many spaces as the expression Count gives.
#[builtin]
fn tab(m: &mut Machine, count: Cell) -> Outcome {
    let stream = current_output(m);
    characters::tab(m, stream, count)
}
