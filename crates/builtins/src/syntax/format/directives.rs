//! Splitting a format into plain text and directives, each with the arguments that it takes.

use ronri_machine::Machine;
use ronri_term::{Cell, Error, Result};

/// A tilde and what follows it.
#[derive(Clone, Copy)]
pub(super) struct Directive {
    pub letter: char,
    /// The number, character code or `*` argument after the tilde.
    pub number: Option<usize>,
    pub colon: bool,
    /// As many as the letter takes, dereferenced.
    pub arguments: [Cell; 2],
}

/// A format that is being gone through.
#[derive(Clone, Copy)]
pub(super) struct Directives<'a> {
    rest: &'a str,
    /// The list of the arguments not yet taken.
    arguments: Cell,
}

/// The error `format(Message)`.
#[cold]
pub(super) fn format_error(m: &mut Machine, message: &str) -> Error {
    let message = m.atom(message).into();
    m.compound("format", &[message]).map_or_else(|full| full, Error::formal_term)
}

impl<'a> Directives<'a> {
    pub fn new(format: &'a str, arguments: Cell) -> Directives<'a> {
        Directives { rest: format, arguments }
    }

    /// Takes the text up to the next directive.
    #[inline]
    pub fn text(&mut self) -> &'a str {
        let length = self.rest.bytes().position(|byte| byte == b'~').unwrap_or(self.rest.len());
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        text
    }

    #[inline]
    fn argument(&mut self, m: &mut Machine) -> Result<Cell> {
        let (head, tail) =
            m.heap.as_list_cell(self.arguments).ok_or_else(|| format_error(m, "not enough arguments"))?;
        self.arguments = tail;
        Ok(head)
    }

    #[inline]
    fn character(&mut self, m: &mut Machine) -> Result<char> {
        let mut characters = self.rest.chars();
        let first = characters.next().ok_or_else(|| format_error(m, "the format ends inside a directive"))?;
        self.rest = characters.as_str();
        Ok(first)
    }

    /// Takes the directive that follows the text, unless the format is at its end.
    #[inline]
    pub fn directive(&mut self, m: &mut Machine) -> Result<Option<Directive>> {
        let Some(rest) = self.rest.strip_prefix('~') else {
            return if self.arguments == Cell::NIL {
                Ok(None)
            } else {
                Err(format_error(m, "too many arguments"))
            };
        };
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        self.rest = &rest[digits..];
        let mut letter = self.character(m)?;
        let number = match letter {
            _ if digits > 0 => Some(rest[..digits].parse().unwrap_or(usize::MAX)),
            '`' => Some(self.character(m)? as usize),
            '*' => {
                let count = self.argument(m)?.as_int().and_then(|count| usize::try_from(count).ok());
                Some(count.ok_or_else(|| format_error(m, "no or negative integer for `*' argument"))?)
            }
            _ => None,
        };
        if digits == 0 && number.is_some() {
            letter = self.character(m)?;
        }
        let colon = letter == ':';
        if colon {
            letter = self.character(m)?;
        }
        let count = match letter {
            '~' | 'n' | 'N' | 't' | '|' | '+' => 0,
            'a' | 'c' | 'd' | 'D' | 'e' | 'E' | 'f' | 'g' | 'G' | 'i' | 'I' | 'k' | 'p' | 'q' | 'r' | 'R'
            | 's' | 'w' | '@' => 1,
            'W' => 2,
            _ => return Err(Error::existence("format_character", m.program.atoms.character(letter).into())),
        };
        let mut arguments = [Cell::NIL; 2];
        for argument in &mut arguments[..count] {
            *argument = self.argument(m)?;
        }
        Ok(Some(Directive { letter, number, colon, arguments }))
    }
}
