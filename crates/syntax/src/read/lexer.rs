//! Text to tokens. The lexer borrows its text and always moves forward, even over an error.

use crate::characters::{self, ASCII, CONTROL_ESCAPES, Class, class, is_alphanumeric};
use ronri_term::{Dialect, Number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// An atom without quotes.
    Name,
    Variable,
    /// A number, whose value is in `Lexer::number`.
    Number,
    /// Text between two of these quotes. If `escaped`, it is in `Lexer::unescaped`.
    Quoted {
        quote: u8,
        escaped: bool,
    },
    /// One of `()[]{},|`.
    Punctuation(u8),
    /// The full stop after a clause.
    End,
    /// There is no more text, for now.
    Exhausted,
    /// Text that is no token, for the reason in `Lexer::fault`.
    Invalid,
}

/// A token and its place in bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// Whether layout or a comment comes just before it.
    pub spaced: bool,
    pub start: usize,
    pub end: usize,
}

/// A syntax error at a byte offset.
#[derive(Debug, Default)]
pub(super) struct Fault {
    pub offset: usize,
    pub message: String,
}

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    pub offset: usize,
    pub dialect: Dialect,
    /// Whether the text is all that there will ever be.
    complete: bool,
    pub number: Number,
    pub unescaped: String,
    pub fault: Fault,
}

impl<'a> Lexer<'a> {
    #[inline]
    pub fn new(text: &'a str, offset: usize, dialect: Dialect, complete: bool) -> Lexer<'a> {
        let (number, unescaped, fault) = (Number::Int(0), String::new(), Fault::default());
        Lexer { text, offset, dialect, complete, number, unescaped, fault }
    }

    /// A lexer for looking ahead from here.
    pub fn fork(&self) -> Lexer<'a> {
        Lexer::new(self.text, self.offset, self.dialect, self.complete)
    }

    /// The byte this far ahead, or 0 past the end.
    #[inline(always)]
    pub fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.offset + ahead).copied().unwrap_or(0)
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    #[inline]
    pub fn character(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn skip_while(&mut self, test: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.offset += rest.find(|character| !test(character)).unwrap_or(rest.len());
    }

    #[cold]
    pub fn invalid(&mut self, offset: usize, message: impl Into<String>) -> Kind {
        self.fault = Fault { offset, message: message.into() };
        Kind::Invalid
    }

    #[inline]
    pub fn token(&mut self) -> Token {
        let before = self.offset;
        loop {
            let start = self.offset;
            if let Some(kind) = self.token_or_layout() {
                return Token { kind, spaced: start > before, start, end: self.offset };
            }
        }
    }

    #[inline(always)]
    fn token_or_layout(&mut self) -> Option<Kind> {
        let Some(&byte) = self.text.as_bytes().get(self.offset) else { return Some(Kind::Exhausted) };
        let (class, length) = match ASCII.get(usize::from(byte)) {
            Some(&class) => (class, 1),
            None => self.character().map(|character| (class(character), character.len_utf8()))?,
        };
        Some(match (class, byte) {
            (Class::Layout, _) => {
                self.offset += length;
                return None;
            }
            (Class::Small, _) => self.word(Kind::Name),
            (Class::Capital, _) => self.word(Kind::Variable),
            (Class::Digit, _) => self.numeral(),
            (Class::Solo, b'%') => {
                self.offset += self.rest().find('\n').unwrap_or(self.rest().len());
                return None;
            }
            (Class::Solo, b'\'' | b'"' | b'`') => self.quoted(byte),
            (Class::Solo, _) => {
                self.offset += 1;
                if matches!(byte, b'!' | b';') { Kind::Name } else { Kind::Punctuation(byte) }
            }
            (Class::Symbol, b'/') if self.byte(1) == b'*' => return self.block_comment(),
            (Class::Symbol, _) => self.symbols(),
            (Class::Illegal, _) => {
                let message = characters::complaint(self.character()?);
                self.offset += length;
                self.invalid(self.offset - length, message)
            }
        })
    }

    #[inline(always)]
    fn word(&mut self, kind: Kind) -> Kind {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset += rest.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
        if !self.byte(0).is_ascii() {
            self.skip_while(is_alphanumeric);
        }
        kind
    }

    fn block_comment(&mut self) -> Option<Kind> {
        if let Some(length) = self.rest()[2..].find("*/") {
            self.offset += length + 4;
            return None;
        }
        let start = std::mem::replace(&mut self.offset, self.text.len());
        Some(if self.complete {
            self.invalid(start, "this comment has no closing `*/`")
        } else {
            Kind::Exhausted
        })
    }

    #[inline]
    fn symbols(&mut self) -> Kind {
        if self.byte(0) == b'.' {
            self.offset += 1;
            match self.character() {
                None if !self.complete => return Kind::Exhausted,
                Some(next) if next != '%' && class(next) != Class::Layout => {}
                _ => return Kind::End,
            }
        }
        self.skip_while(|character| class(character) == Class::Symbol);
        Kind::Name
    }

    fn quoted(&mut self, quote: u8) -> Kind {
        let start = self.offset;
        let (mut escaped, mut fault) = (false, None);
        self.offset += 1;
        self.unescaped.clear();
        loop {
            let rest = self.rest();
            let plain =
                rest.bytes().take_while(|&byte| byte != quote && byte != b'\\' && byte >= b' ').count();
            self.offset += plain;
            let (offset, byte) = (self.offset, self.byte(0));
            let closing = byte == quote && self.byte(1) != quote;
            escaped |= !closing;
            if escaped {
                self.unescaped.push_str(&rest[..plain]);
            }
            if plain == rest.len() && !self.complete {
                return Kind::Exhausted;
            }
            if plain == rest.len() || (byte == b'\n' && self.dialect == Dialect::Iso) {
                // Going on just after the quote finds the full stop that the author meant.
                self.offset = start + 1;
                return self.invalid(start, "this quote is not closed on its line");
            }
            if closing {
                self.offset += 1;
                return match fault {
                    Some((offset, message)) => self.invalid(offset, message),
                    None => Kind::Quoted { quote, escaped },
                };
            }
            match self.quoted_character(quote) {
                Ok(character) => self.unescaped.extend(character),
                Err(message) => fault = fault.or(Some((offset, message))),
            }
        }
    }

    /// Reads one character of quoted text, short of the closing quote. Some escapes stand for nothing.
    pub fn quoted_character(&mut self, quote: u8) -> Result<Option<char>, String> {
        let character = self.character().ok_or("the text ends inside quotes")?;
        self.offset += character.len_utf8();
        match character {
            '\\' => self.escape(),
            '\0'..' ' if self.dialect == Dialect::Iso => {
                let mut escape = String::new();
                crate::write::push_escape(&mut escape, character);
                Err(format!("control character inside quotes; write `{escape}` instead"))
            }
            _ => {
                self.offset += usize::from(character == char::from(quote) && self.byte(0) == quote);
                Ok(Some(character))
            }
        }
    }

    /// Reads what follows a backslash.
    fn escape(&mut self) -> Result<Option<char>, String> {
        let letter = self.character().ok_or("the text ends inside quotes")?;
        if letter.is_digit(8) {
            return self.numeric_escape(8, None);
        }
        self.offset += letter.len_utf8();
        match (letter, self.dialect) {
            ('\\' | '\'' | '"' | '`', _) => Ok(Some(letter)),
            ('x', _) => self.numeric_escape(16, None),
            ('\n', Dialect::Iso) => Ok(None),
            ('\n', Dialect::Swi) => {
                self.skip_while(|character| matches!(character, ' ' | '\t'));
                Ok(None)
            }
            ('c', Dialect::Swi) => {
                self.skip_while(char::is_whitespace);
                Ok(None)
            }
            ('e', Dialect::Swi) => Ok(Some('\x1b')),
            ('s', Dialect::Swi) => Ok(Some(' ')),
            ('u', Dialect::Swi) => self.numeric_escape(16, Some(4)),
            ('U', Dialect::Swi) => self.numeric_escape(16, Some(8)),
            _ => match CONTROL_ESCAPES.iter().find(|escape| escape.0 == letter) {
                Some(escape) => Ok(Some(escape.1)),
                None => Err(format!("unknown escape `\\{letter}`; write `\\\\` for a backslash")),
            },
        }
    }

    fn numeric_escape(&mut self, radix: u32, width: Option<usize>) -> Result<Option<char>, String> {
        let rest = self.rest();
        let digits = rest.chars().take_while(|digit| digit.is_digit(radix));
        let length = digits.take(width.unwrap_or(usize::MAX)).count();
        self.offset += length;
        if length < width.unwrap_or(1) {
            return Err("this escape lacks hexadecimal digits".into());
        }
        if width.is_none() && self.byte(0) == b'\\' {
            self.offset += 1;
        } else if self.dialect == Dialect::Iso {
            return Err("a numeric escape ends with a backslash, as in `\\x41\\`".into());
        }
        let character = u32::from_str_radix(&rest[..length], radix).ok().and_then(char::from_u32);
        character.map(Some).ok_or_else(|| "this escape is not the code of a character".into())
    }
}
