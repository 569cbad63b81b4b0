//! The conversions of `char_conversion/2`, applied to a source outside its quotes and comments.

use crate::source::{Position, Source};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum State {
    Plain,
    /// After a `0` that starts a token.
    Zero,
    /// After `0'`.
    Code,
    /// After `0''`, where a second quote belongs to the first.
    CodeQuote,
    Quoted(char),
    /// After a backslash, inside this quote or else after `0'`.
    Escape(Option<char>),
    /// In the digits of an escape, which a backslash ends.
    Digits(Option<char>),
    LineComment,
    /// After `/*`, and whether the last character was a further `*`.
    BlockComment(bool),
}

/// A view of a source for reading one term. It has one character for each of the original's.
pub struct Converted<'a> {
    original: &'a mut dyn Source,
    table: &'a FxHashMap<char, char>,
    text: String,
    /// The bytes of the original that `text` stands for.
    taken: usize,
    state: State,
}

impl<'a> Converted<'a> {
    pub fn new(original: &'a mut dyn Source, table: &'a FxHashMap<char, char>) -> Converted<'a> {
        Converted { original, table, text: String::new(), taken: 0, state: State::Plain }
    }

    fn push(&mut self, character: char) {
        let converted = self.table.get(&character).copied().unwrap_or(character);
        let resumed = |quote: Option<char>| quote.map_or(State::Plain, State::Quoted);
        let state = match (self.state, character) {
            (State::Zero, '\'') => State::Code,
            (State::Code, '\'') => State::CodeQuote,
            (State::Code, '\\') => State::Escape(None),
            (State::Code, _) | (State::CodeQuote, '\'') => State::Plain,
            (State::Quoted(quote), '\\') => State::Escape(Some(quote)),
            (State::Quoted(quote) | State::Digits(Some(quote)), _) if character == quote => State::Plain,
            (State::Escape(quote), 'x' | '0'..='7') => State::Digits(quote),
            (State::Digits(_), _) if character.is_ascii_hexdigit() => self.state,
            (State::Escape(quote) | State::Digits(quote), _) => resumed(quote),
            (State::LineComment, '\n') | (State::BlockComment(true), '/') => State::Plain,
            (State::BlockComment(_), _) => State::BlockComment(character == '*'),
            (State::Quoted(_) | State::LineComment, _) => self.state,
            (State::Plain | State::Zero | State::CodeQuote, _) => {
                self.state = match converted {
                    '\'' | '"' | '`' if converted == character => State::Quoted(converted),
                    '%' => State::LineComment,
                    '*' if self.text.ends_with('/') => State::BlockComment(false),
                    '0' if !self.text.ends_with(crate::characters::is_alphanumeric) => State::Zero,
                    _ => State::Plain,
                };
                return self.text.push(converted);
            }
        };
        self.state = state;
        self.text.push(character);
    }
}

impl Source for Converted<'_> {
    fn buffered(&self) -> &str {
        &self.text
    }

    /// Takes a line at a time, because most of the original's buffer belongs to later terms.
    fn fill(&mut self) -> std::io::Result<bool> {
        if self.taken == self.original.buffered().len() && !self.original.fill()? {
            return Ok(false);
        }
        let line =
            self.original.buffered()[self.taken..].split_inclusive('\n').next().unwrap_or("").to_owned();
        self.taken += line.len();
        line.chars().for_each(|character| self.push(character));
        Ok(true)
    }

    fn consume(&mut self, bytes: usize) {
        let count = self.text.drain(..bytes).count();
        let length = self.original.buffered().chars().take(count).map(char::len_utf8).sum();
        self.original.consume(length);
        self.taken -= length;
    }

    fn position(&self) -> Position {
        self.original.position()
    }
}
