//! Reading lines and blocks of text at once.

use super::access::{self, Unit};
use super::input::Input;
use super::table::StreamId;
use crate::text::any_text;
use ronri_machine::{Machine, Out, Outcome, Text};
use ronri_macros::builtin;
use ronri_term::{Cell, Result, atom};
use std::io;

/// The most bytes of text in one block of `read_pending_codes/3`.
const PENDING_BLOCK: usize = 4096;

/// The text before the offset that `find` gives, or else all the rest, and the character there.
/// Nothing is consumed.
fn peek_until(
    input: &mut Input,
    find: impl FnMut(&str) -> Option<usize>,
) -> io::Result<(String, Option<char>)> {
    let end = input.buffer_until(find)?;
    let (text, rest) = input.buffered().split_at(end.unwrap_or(input.buffered().len()));
    Ok((text.into(), rest.chars().next()))
}

/// Like `peek_until`, and consumes both.
fn take_until(
    m: &mut Machine,
    id: StreamId,
    find: impl FnMut(&str) -> Option<usize>,
) -> Result<(String, Option<char>)> {
    access::read(m, id, Unit::Text, |input| {
        let (text, separator) = peek_until(input, find)?;
        input.consume(text.len() + separator.map_or(0, char::len_utf8));
        input.past_end = text.is_empty() && separator.is_none();
        Ok((text, separator))
    })
}

/// The next line without its end, or None at the end of the stream.
pub fn read_line(m: &mut Machine, id: StreamId) -> Result<Option<String>> {
    let (mut line, separator) = take_until(m, id, |text| text.find('\n'))?;
    if separator.is_some() && line.ends_with('\r') {
        line.pop();
    }
    Ok((separator.is_some() || !line.is_empty()).then_some(line))
}

/// The next `count` characters, or as many as there are. Nothing is consumed.
fn peek_characters(input: &mut Input, mut count: usize) -> io::Result<String> {
    let end_of_count = |text: &str| {
        let found = text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(count);
        count -= if found.is_none() { text.chars().count() } else { 0 };
        found
    };
    Ok(peek_until(input, end_of_count)?.0)
}

fn unify_string(m: &mut Machine, cell: Cell, text: &str) -> Outcome {
    let string = m.heap.string(text)?;
    m.unify(cell, string)
}

fn unify_codes(m: &mut Machine, cell: Cell, text: &str, tail: Cell) -> Outcome {
    let codes = m.heap.list_with_tail(text.chars().map(|character| Cell::int(character as i64)), tail)?;
    m.unify(cell, codes)
}

/// String is the next line of Stream without its end, or `end_of_file`.
#[builtin]
fn read_line_to_string(m: &mut Machine, stream: StreamId, string: Cell) -> Outcome {
    match read_line(m, stream)? {
        Some(line) => unify_string(m, string, &line),
        None => m.unify(string, atom::END_OF_FILE),
    }
}

/// Codes is the next line of Stream without its end, or `end_of_file`.
#[builtin]
fn read_line_to_codes(m: &mut Machine, stream: StreamId, codes: Cell) -> Outcome {
    match read_line(m, stream)? {
        Some(line) => unify_codes(m, codes, &line, Cell::NIL),
        None => m.unify(codes, atom::END_OF_FILE),
    }
}

/// Codes is the next line of Stream with its end, followed by Tail. At the end of Stream, Tail is `[]`.
#[builtin(name = "read_line_to_codes")]
fn read_line_with_tail(m: &mut Machine, stream: StreamId, codes: Cell, tail: Cell) -> Outcome {
    let (mut line, separator) = take_until(m, stream, |text| text.find('\n'))?;
    line.extend(separator);
    Ok((separator.is_some() || m.unify(tail, Cell::NIL)?) && unify_codes(m, codes, &line, tail)?)
}

/// String is the next Length characters of Stream, or all the rest if Length is unbound.
#[builtin]
fn read_string(m: &mut Machine, stream: StreamId, length: Out<usize>, string: Cell) -> Outcome {
    let wanted = length.cell.as_int().map_or(usize::MAX, |count| count as usize);
    let text = access::read(m, stream, Unit::Text, |input| {
        let text = peek_characters(input, wanted)?;
        input.consume(text.len());
        Ok(text)
    })?;
    Ok((!length.cell.is_var() || length.unify(m, text.chars().count())?) && unify_string(m, string, &text)?)
}

/// Reads String from Stream up to one of the characters in Separators, whose code is Separator (-1 at the
/// end). The characters in Padding are stripped from both ends.
#[builtin(name = "read_string")]
fn read_field(
    m: &mut Machine,
    stream: StreamId,
    separators: Cell,
    padding: Cell,
    separator: Cell,
    string: Cell,
) -> Outcome {
    let mut set = |text| -> Result<Vec<char>> {
        Ok(if text == Cell::NIL { Vec::new() } else { any_text(m, text)?.chars().collect() })
    };
    let (separators, padding) = (set(separators)?, set(padding)?);
    let mut started = false;
    let (text, found) = take_until(m, stream, |text| {
        text.find(|character| {
            started |= !padding.contains(&character);
            started && separators.contains(&character)
        })
    })?;
    Ok(m.unify(separator, found.map_or(-1, |character| character as i64))?
        && unify_string(m, string, text.trim_matches(&padding[..]))?)
}

/// String is the next Length characters of Stream, which stay unread.
#[builtin]
fn peek_string(m: &mut Machine, stream: StreamId, length: usize, string: Cell) -> Outcome {
    let text = access::read(m, stream, Unit::Text, |input| peek_characters(input, length))?;
    unify_string(m, string, &text)
}

/// Reads a block of characters, or of bytes as characters, waiting only for the first.
fn read_block(m: &mut Machine, id: StreamId) -> Result<String> {
    if access::stream(m, id).binary {
        return access::read(m, id, Unit::Byte, |input| {
            let mut block = String::new();
            while block.is_empty() && input.peek_byte()?.is_some()
                || input.has_pending() && block.len() < PENDING_BLOCK
            {
                block.extend(input.take_byte()?.map(char::from));
            }
            Ok(block)
        });
    }
    access::read(m, id, Unit::Char, |input| {
        input.peek_char()?;
        let text = input.buffered();
        let block = text[..text.floor_char_boundary(PENDING_BLOCK)].to_string();
        input.consume(block.len());
        Ok(block)
    })
}

/// Codes is a block of the input at hand on Stream, followed by Tail. This waits only for the first code.
/// At the end of Stream, both are `[]`.
#[builtin]
fn read_pending_codes(m: &mut Machine, stream: StreamId, codes: Cell, tail: Cell) -> Outcome {
    let block = read_block(m, stream)?;
    Ok((!block.is_empty() || m.unify(tail, Cell::NIL)?) && unify_codes(m, codes, &block, tail)?)
}

/// Writes the rest of From to To.
#[builtin]
fn copy_stream_data(m: &mut Machine, from: StreamId, to: StreamId) -> Outcome {
    let (from_bytes, to_bytes) = (access::stream(m, from).binary, access::stream(m, to).binary);
    loop {
        let block = read_block(m, from)?;
        if from_bytes && to_bytes {
            access::write(m, to, Unit::Byte, |output| {
                block.chars().try_for_each(|it| output.write_byte(it as u8))
            })?;
        } else {
            access::write_text(m, to, &block)?;
        }
        if block.is_empty() {
            return Ok(true);
        }
    }
}

/// Block is the string of what `read_pending_codes/3` would read.
#[builtin(name = "$read_block")]
fn read_block_string(m: &mut Machine, stream: StreamId, block: Cell) -> Outcome {
    let text = read_block(m, stream)?;
    unify_string(m, block, &text)
}

/// Codes is the text of Block followed by Tail. Fails if Block is empty.
#[builtin(name = "$block_codes")]
fn block_codes(m: &mut Machine, block: Text, codes: Cell, tail: Cell) -> Outcome {
    Ok(!block.is_empty() && unify_codes(m, codes, &block, tail)?)
}
