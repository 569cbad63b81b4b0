//! The `swi` dialect's `Tag{Key: Value, ...}`, and `Dict.key`, which reads as `'$dot'(Dict, key)`.

use super::{Kind, Operand, Parsed, Parser, Role, Shape};
use crate::characters::is_alphanumeric;
use crate::dict;
use crate::operators::MAX_PRIORITY;
use ronri_term::{Cell, atom};

impl Parser<'_> {
    /// Whether the next token, a brace, touches a name that can be a tag.
    pub(super) fn follows_tag(&self) -> bool {
        let before = &self.lexer.text[..self.token.start];
        !self.strict() && !self.token.spaced && before.ends_with(|last| is_alphanumeric(last) || last == '\'')
    }

    /// Goes on from a tag, with its brace as the next token.
    #[cold]
    pub(super) fn open_dict(&mut self, tag: Cell, start: usize) -> Parsed<Option<Operand>> {
        self.finish(tag, Shape::Primitive, 0, start);
        self.advance();
        self.open(Role::Dict, MAX_PRIORITY, start)?;
        self.parts.push(tag);
        if !self.at(b'}') {
            return self.dict_key();
        }
        self.advance();
        self.close()
    }

    /// The dict of the parts from `base` on.
    #[cold]
    pub(super) fn dict(&mut self, base: usize, start: usize) -> Parsed<Cell> {
        let mut pairs: Vec<dict::Pair> = self.parts[base + 1..].as_chunks().0.to_vec();
        if dict::sort(self.heap, self.atoms, &mut pairs).is_some() {
            return Err(self.duplicate_key(start));
        }
        Ok(dict::build(self.heap, self.parts[base], &pairs)?)
    }

    /// Reads a key and its colon.
    #[cold]
    pub(super) fn dict_key(&mut self) -> Parsed<Option<Operand>> {
        let start = self.token.start;
        let is_negative = self.name == Some(atom::MINUS) && self.lexer.byte(0).is_ascii_digit();
        if is_negative {
            self.advance();
        }
        let key = match self.token.kind {
            Kind::Number if is_negative => Some(self.heap.number(&-self.lexer.number.clone())?),
            Kind::Number => Some(self.heap.number(&self.lexer.number)?),
            Kind::Punctuation(open @ (b'[' | b'{')) if self.lexer.byte(0) == open + 2 => {
                self.advance();
                Some(if open == b'[' { atom::NIL } else { atom::CURLY }.into())
            }
            _ => self.name.map(Cell::from),
        };
        let Some(key) = key.filter(|&key| dict::is_key(key)) else {
            return Err(self.here("the key in a dict must be an atom or a small integer"));
        };
        self.advance();
        self.finish(key, Shape::Primitive, 0, start);
        if self.name != Some(atom::COLON) {
            return Err(self.here("expected `:` after the key in a dict"));
        }
        self.advance();
        self.heap.reserve(self.parts.len())?;
        self.parts.push(key);
        Ok(None)
    }

    /// Whether the next token, a dot, selects from `left`. After other terms it is rather a full stop
    /// that lacks its space.
    pub(super) fn is_access(&self, left: Cell) -> bool {
        let may_be_dict = left.is_var()
            || self.heap.as_compound(left).is_some_and(|it| matches!(it.name(), atom::DICT | atom::ACCESS));
        may_be_dict
            && !self.strict()
            && !self.token.spaced
            && self.token.kind == Kind::Name
            && !matches!(self.frame.role, Role::Operand(atom::ACCESS, _))
            && self.lexer.character().is_some_and(|next| is_alphanumeric(next) || next == '\'')
    }

    #[cold]
    pub(super) fn open_access(&mut self, left: Operand) -> Parsed<Option<Operand>> {
        let dot = self.token.start;
        self.has_access = true;
        self.advance();
        self.finish(atom::ACCESS.into(), Shape::Name, 0, dot);
        self.open(Role::Operand(atom::ACCESS, 0), 0, left.start)?;
        self.parts.push(left.term);
        Ok(None)
    }

    /// Whether the name being read is that of a function on a dict, as in `Point.length()`.
    pub(super) fn may_lack_arguments(&self) -> bool {
        matches!(self.frame.role, Role::Operand(atom::ACCESS, _))
    }
}
