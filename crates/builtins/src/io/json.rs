//! JSON values as terms, for `library(json)`. The reader takes one value and leaves what follows it.

use super::access::write_text;
use super::data::{Fault, Reader, decimal_number, read_data};
use super::options::meaning;
use super::table::StreamId;
use crate::text::any_text;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, atom};
use std::fmt::Write;

/// The characters that JSON writes as a backslash and a letter.
const ESCAPES: [(char, char); 7] =
    [('"', '"'), ('\\', '\\'), ('\n', 'n'), ('\t', 't'), ('\r', 'r'), ('\x08', 'b'), ('\x0C', 'f')];

/// What a JSON string becomes.
#[derive(Clone, Copy)]
enum Strings {
    Atom,
    String,
    Codes,
    Chars,
}

/// An array or object whose end is still to come.
struct Open {
    /// Where its members start on the stack of values.
    start: usize,
    /// In an object, the key of the value being read.
    key: Option<Cell>,
}

struct Parser<'a> {
    reader: Reader<'a>,
    strings: Strings,
    /// The terms for `null`, `true` and `false`.
    constants: [Cell; 3],
    /// The text of the last string or word.
    token: String,
}

impl Parser<'_> {
    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::Syntax(message.into(), self.reader.input.position)
    }

    fn unexpected(&self, found: Option<char>, expected: &str) -> Fault {
        let found = found.map_or("the end of the text".into(), |character| format!("{character:?}"));
        self.fault(format!("JSON needs {expected} here, not {found}"))
    }

    /// Moves the text before the first character that `ends` it to the token, and peeks at that character.
    fn take_until(&mut self, ends: impl Fn(char) -> bool + Copy) -> Result<Option<char>, Fault> {
        let input = &mut *self.reader.input;
        let end = input.buffer_until(|text| text.find(ends))?.unwrap_or(input.buffered().len());
        self.token.push_str(&input.buffered()[..end]);
        input.consume(end);
        Ok(input.buffered().chars().next())
    }

    /// Peeks at the next character that is not layout or in a comment.
    fn peek(&mut self) -> Result<Option<char>, Fault> {
        loop {
            match self.reader.input.peek_char()? {
                Some(' ' | '\n' | '\t' | '\r') => drop(self.reader.input.take_char()?),
                Some('/') => self.skip_comment()?,
                next => return Ok(next),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), Fault> {
        self.reader.input.take_char()?;
        match self.reader.input.take_char()? {
            Some('/') => self.take_until(|it| it == '\n').map(drop),
            Some('*') => loop {
                self.take_until(|it| it == '*')?.ok_or_else(|| self.unexpected(None, "*/"))?;
                self.reader.input.take_char()?;
                if self.reader.input.peek_char()? == Some('/') {
                    return Ok(self.reader.input.take_char().map(drop)?);
                }
            },
            other => Err(self.unexpected(other, "a comment")),
        }
    }

    /// Takes the next character if it is this one.
    fn accept(&mut self, wanted: char) -> Result<bool, Fault> {
        Ok(self.peek()? == Some(wanted) && self.reader.input.take_char()?.is_some())
    }

    fn expect(&mut self, wanted: char, description: &str) -> Result<(), Fault> {
        if self.accept(wanted)? {
            Ok(())
        } else {
            self.peek().and_then(|found| Err(self.unexpected(found, description)))
        }
    }

    fn code_unit(&mut self) -> Result<u16, Fault> {
        (0..4).try_fold(0, |unit, _| {
            let next = self.reader.input.take_char()?;
            let digit = next
                .and_then(|it| it.to_digit(16))
                .ok_or_else(|| self.unexpected(next, "a hexadecimal digit"))?;
            Ok(unit << 4 | digit as u16)
        })
    }

    /// The character for what follows a backslash.
    fn escaped(&mut self) -> Result<char, Fault> {
        match self.reader.input.take_char()? {
            Some('/') => Ok('/'),
            Some('u') => {
                let first = self.code_unit()?;
                let input = &mut *self.reader.input;
                let paired = (0xD800..0xDC00).contains(&first)
                    && input.take_char()? == Some('\\')
                    && input.take_char()? == Some('u');
                let second = if paired { Some(self.code_unit()?) } else { None };
                let character =
                    char::decode_utf16([first].into_iter().chain(second)).next().and_then(Result::ok);
                character.ok_or_else(|| self.fault("half a surrogate pair is not a character"))
            }
            letter => {
                let known = ESCAPES.iter().find(|(_, it)| Some(*it) == letter);
                known.map(|(character, _)| *character).ok_or_else(|| self.unexpected(letter, "an escape"))
            }
        }
    }

    /// Reads the rest of a string into the token.
    fn string(&mut self) -> Result<(), Fault> {
        self.token.clear();
        loop {
            self.take_until(|it| it == '"' || it == '\\')?;
            match self.reader.input.take_char()? {
                Some('"') => return Ok(()),
                Some(_) => self.escaped().map(|character| self.token.push(character))?,
                None => return Err(self.unexpected(None, "a closing quote")),
            }
        }
    }

    fn key(&mut self) -> Result<Cell, Fault> {
        self.expect('"', "a key in double quotes")?;
        self.string()?;
        let key = self.reader.atoms.intern(&self.token).into();
        self.expect(':', "a colon").map(|()| key)
    }

    fn scalar(&mut self) -> Result<Cell, Fault> {
        if self.accept('"')? {
            self.string()?;
            let (Reader { heap, atoms, .. }, characters) = (&mut self.reader, self.token.chars());
            return Ok(match self.strings {
                Strings::Atom => atoms.intern(&self.token).into(),
                Strings::String => heap.string(&self.token)?,
                Strings::Codes => heap.list(characters.map(|it| Cell::int(it as i64)))?,
                Strings::Chars => heap.list(characters.map(|it| atoms.character(it).into()))?,
            });
        }
        let start = self.reader.input.position;
        self.token.clear();
        let next = self.take_until(|it| !it.is_ascii_alphanumeric() && !matches!(it, '-' | '+' | '.'))?;
        match self.token.as_str() {
            "null" => Ok(self.constants[0]),
            "true" => Ok(self.constants[1]),
            "false" => Ok(self.constants[2]),
            "" => Err(self.unexpected(next, "a value")),
            word => match decimal_number(word) {
                Some(number) => Ok(self.reader.heap.number(&number)?),
                None => Err(Fault::Syntax(format!("{word} is not a JSON value"), start)),
            },
        }
    }

    fn container(&mut self, members: impl IntoIterator<Item = Cell>, object: bool) -> Result<Cell> {
        let list = self.reader.heap.list(members)?;
        if object { self.reader.heap.compound(self.reader.atoms.intern("json"), &[list]) } else { Ok(list) }
    }

    fn value(&mut self) -> Result<Cell, Fault> {
        let (mut open, mut values) = (Vec::<Open>::new(), Vec::new());
        loop {
            self.reader.heap.reserve(2 * (open.len() + values.len()))?;
            let object = self.accept('{')?;
            let mut value = if !object && !self.accept('[')? {
                self.scalar()?
            } else if self.accept(if object { '}' } else { ']' })? {
                self.container([], object)?
            } else {
                open.push(Open { start: values.len(), key: object.then(|| self.key()).transpose()? });
                continue;
            };
            loop {
                let Some(Open { start, key }) = open.pop() else { return Ok(value) };
                values.push(
                    key.map_or(Ok(value), |key| self.reader.heap.compound(atom::EQUALS, &[key, value]))?,
                );
                if self.accept(',')? {
                    open.push(Open { start, key: key.map(|_| self.key()).transpose()? });
                    break;
                }
                match key {
                    Some(_) => self.expect('}', "a comma or }")?,
                    None => self.expect(']', "a comma or ]")?,
                }
                value = self.container(values.drain(start..), key.is_some())?;
            }
        }
    }
}

/// Value is the next JSON value on Stream. Strings is `atom`, `string`, `codes` or `chars`, and Constants
/// lists the terms for null, true and false. Extent is `optional` to fail if no value is left, `next` to
/// require one, or `whole` to require that it is all there is.
#[builtin(name = "$json_read")]
fn json_read(
    m: &mut Machine,
    stream: StreamId,
    strings: Cell,
    constants: Vec<Cell>,
    extent: Cell,
    value: Cell,
) -> Outcome {
    let forms = [
        ("atom", Strings::Atom),
        ("string", Strings::String),
        ("codes", Strings::Codes),
        ("chars", Strings::Chars),
    ];
    let strings = meaning(m, &forms, strings).ok_or_else(|| Error::domain("string_type", strings))?;
    let constants = constants.try_into().map_err(|_| Error::instantiation())?;
    let extents = [("optional", (true, false)), ("next", (false, false)), ("whole", (false, true))];
    let (optional, whole) = meaning(m, &extents, extent).ok_or_else(|| Error::domain("extent", extent))?;
    let found = read_data(m, stream, |reader| {
        let mut parser = Parser { reader, strings, constants, token: String::new() };
        if optional && parser.peek()?.is_none() {
            return Ok(None);
        }
        let value = parser.value()?;
        match if whole { parser.peek()? } else { None } {
            None => Ok(Some(value)),
            extra => Err(parser.unexpected(extra, "the end of the text")),
        }
    })?;
    found.map_or(Ok(false), |found| m.unify(value, found))
}

/// Writes the atomic Text to Stream as a JSON string.
#[builtin(name = "$json_write_string")]
fn json_write_string(m: &mut Machine, stream: StreamId, text: Cell) -> Outcome {
    let mut quoted = String::from('"');
    for character in any_text(m, text)?.chars() {
        match ESCAPES.iter().find(|(it, _)| *it == character) {
            Some((_, letter)) => quoted.extend(['\\', *letter]),
            None if character < ' ' => {
                write!(quoted, "\\u{:04x}", u32::from(character)).map_err(Error::system)?
            }
            None => quoted.push(character),
        }
    }
    write_text(m, stream, &(quoted + "\"")).map(|()| true)
}
