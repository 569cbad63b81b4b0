//! Tokens to a term on the heap, by precedence climbing over an explicit stack.
//!
//! The parser never asks for a token past the full stop.

mod dicts;

use super::lexer::{Fault, Kind, Lexer, Token};
use super::spans::{Extent, Shape};
use super::{ReadOptions, Variable};
use crate::operators::{ARGUMENT_PRIORITY, Definitions, Fixity, MAX_PRIORITY, Operator, Specifier, Standing};
use crate::quotes::Quotes;
use crate::source::Position;
use ronri_term::{Atom, Atoms, Cell, Dialect, Error, Heap, atom};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Why there is no term.
pub(super) enum Failure {
    Syntax(Box<Fault>),
    Term(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Term(error)
    }
}

pub(super) type Parsed<T> = Result<T, Failure>;

/// What the term being read will become part of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Clause,
    /// The last operand of an operator of this priority.
    Operand(Atom, u16),
    Argument(Atom),
    Element,
    Tail,
    Parenthesised,
    Curly,
    /// A value in a dict. The parts are the tag, and then keys and values in turn.
    Dict,
}

/// An unfinished term.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub role: Role,
    /// The role of the nearest frame that is not an operator's, which decides what `,` and `|` mean.
    pub bracket: Role,
    /// The greatest priority of the part being read.
    pub limit: u16,
    /// Where the finished parts start in `Parser::parts`.
    base: usize,
    start: usize,
}

/// A finished term.
#[derive(Clone, Copy)]
struct Operand {
    term: Cell,
    priority: u16,
    start: usize,
}

pub(super) struct Parser<'a> {
    heap: &'a mut Heap,
    pub atoms: &'a mut Atoms,
    pub options: &'a ReadOptions<'a>,
    pub lexer: Lexer<'a>,
    /// The next token, and its atom if it is a name.
    pub token: Token,
    pub name: Option<Atom>,
    previous_end: usize,
    pub frame: Frame,
    outer: SmallVec<[Frame; 8]>,
    parts: SmallVec<[Cell; 16]>,
    /// The named variables, each with the byte offset of its first occurrence as its position's `chars`.
    pub variables: Vec<Variable>,
    indices: FxHashMap<&'a str, usize>,
    pub extents: Vec<Extent>,
    pub has_access: bool,
}

/// The atom of a token that the lexer has just read, if it is a name.
#[inline(always)]
fn name_of(lexer: &Lexer, token: Token, atoms: &mut Atoms) -> Option<Atom> {
    matches!(token.kind, Kind::Name | Kind::Quoted { quote: b'\'', .. })
        .then(|| atoms.intern(text_of(lexer, token)))
}

#[inline(always)]
fn text_of<'a>(lexer: &'a Lexer, token: Token) -> &'a str {
    match token.kind {
        Kind::Quoted { escaped: true, .. } => &lexer.unescaped,
        Kind::Quoted { .. } => &lexer.text[token.start + 1..token.end - 1],
        _ => &lexer.text[token.start..token.end],
    }
}

/// Whether a token is the parenthesis that makes the name before it a functor.
#[inline(always)]
fn opens_arguments(token: Token) -> bool {
    matches!(token.kind, Kind::Punctuation(b'(')) && !token.spaced
}

#[inline(always)]
pub(super) fn starts_term(token: Token) -> bool {
    !matches!(token.kind, Kind::Punctuation(b')' | b']' | b'}' | b',' | b'|') | Kind::End | Kind::Exhausted)
}

impl<'a> Parser<'a> {
    #[inline]
    pub fn new(
        heap: &'a mut Heap,
        atoms: &'a mut Atoms,
        options: &'a ReadOptions,
        mut lexer: Lexer<'a>,
    ) -> Self {
        let token = lexer.token();
        Parser {
            name: name_of(&lexer, token, atoms),
            heap,
            atoms,
            options,
            lexer,
            token,
            previous_end: 0,
            frame: Frame {
                role: Role::Clause,
                bracket: Role::Clause,
                limit: MAX_PRIORITY,
                base: 0,
                start: 0,
            },
            outer: SmallVec::new(),
            parts: SmallVec::new(),
            variables: Vec::new(),
            indices: FxHashMap::default(),
            extents: Vec::new(),
            has_access: false,
        }
    }

    fn advance(&mut self) {
        self.previous_end = self.token.end;
        self.token = self.lexer.token();
        self.name = name_of(&self.lexer, self.token, self.atoms);
    }

    #[inline(always)]
    fn at(&self, punctuation: u8) -> bool {
        matches!(self.token.kind, Kind::Punctuation(found) if found == punctuation)
    }

    fn strict(&self) -> bool {
        self.lexer.dialect == Dialect::Iso
    }

    /// Reads a term, and stops with the full stop as the next token.
    pub fn clause(&mut self) -> Parsed<Cell> {
        loop {
            let mut finished = self.primary()?;
            while let Some(operand) = finished {
                if self.frame.role == Role::Clause && self.at_end() {
                    return Ok(operand.term);
                }
                finished = self.after(operand)?;
            }
        }
    }

    fn at_end(&self) -> bool {
        self.token.kind == Kind::End
            || (self.token.kind == Kind::Exhausted && self.options.full_stop_optional)
    }

    /// Notes that a subterm ends with the previous token.
    #[inline(always)]
    fn finish(&mut self, term: Cell, shape: Shape, priority: u16, start: usize) -> Option<Operand> {
        if self.options.spans {
            self.extents.push(Extent { term, shape, start, end: self.previous_end });
        }
        Some(Operand { term, priority, start })
    }

    #[inline(always)]
    fn open(&mut self, role: Role, limit: u16, start: usize) -> Parsed<Option<Operand>> {
        // Every frame but a parenthesis needs cells in the end, so this stops no term that would fit.
        self.heap.reserve(2 * self.outer.len())?;
        let bracket = if let Role::Operand(..) = role { self.frame.bracket } else { role };
        let frame = Frame { role, bracket, limit, base: self.parts.len(), start };
        self.outer.push(std::mem::replace(&mut self.frame, frame));
        Ok(None)
    }

    fn argument_limit(&self) -> u16 {
        if self.strict() { ARGUMENT_PRIORITY } else { MAX_PRIORITY }
    }

    /// Reads a term that has no parts, or opens a frame for one that has.
    #[inline(always)]
    fn primary(&mut self) -> Parsed<Option<Operand>> {
        let start = self.token.start;
        if let Some(name) = self.name {
            self.advance();
            return self.named(name, start);
        }
        let (term, shape) = match self.token.kind {
            Kind::Number => (self.heap.number(&self.lexer.number)?, Shape::Primitive),
            Kind::Variable if self.lexer.byte(0) == b'{' && !self.strict() => {
                let tag = self.variable()?;
                self.advance();
                return self.open_dict(tag, start);
            }
            Kind::Variable => (self.variable()?, Shape::Primitive),
            Kind::Quoted { quote: b'"', .. } => (self.text(self.options.double_quotes)?, Shape::Text),
            Kind::Quoted { .. } if !self.strict() => (self.text(Quotes::Codes)?, Shape::Text),
            Kind::Punctuation(bracket @ (b'(' | b'[' | b'{')) => {
                self.advance();
                let name = match bracket {
                    b'[' if self.at(b']') => atom::NIL,
                    b'{' if self.at(b'}') => atom::CURLY,
                    b'[' => return self.open(Role::Element, self.argument_limit(), start),
                    b'{' => return self.open(Role::Curly, MAX_PRIORITY, start),
                    _ => return self.open(Role::Parenthesised, MAX_PRIORITY, start),
                };
                self.advance();
                return self.named(name, start);
            }
            _ => return Err(self.missing_term()),
        };
        self.advance();
        Ok(self.finish(term, shape, 0, start))
    }

    #[inline(always)]
    fn variable(&mut self) -> Parsed<Cell> {
        let name = &self.lexer.text[self.token.start..self.token.end];
        if name == "_" {
            return Ok(self.heap.variable()?);
        }
        let index = *self.indices.entry(name).or_insert(self.variables.len());
        if index == self.variables.len() {
            let position = Position { chars: self.token.start, ..Position::default() };
            let cell = self.heap.variable()?;
            self.variables.push(Variable { name: name.into(), cell, occurrences: 0, position });
        }
        self.variables[index].occurrences += 1;
        Ok(self.variables[index].cell)
    }

    fn text(&mut self, quotes: Quotes) -> Parsed<Cell> {
        Ok(quotes.term(self.heap, self.atoms, text_of(&self.lexer, self.token))?)
    }

    /// Goes on from a name where a term should start.
    #[inline(always)]
    fn named(&mut self, name: Atom, start: usize) -> Parsed<Option<Operand>> {
        if opens_arguments(self.token) {
            self.finish(name.into(), Shape::Name, 0, start);
            self.advance();
            if self.at(b')') && self.may_lack_arguments() {
                self.advance();
                self.finish(name.into(), Shape::Primitive, 0, start);
                let term = self.heap.compound(atom::NO_ARGUMENTS, &[name.into()])?;
                return Ok(self.finish(term, Shape::Compound { arity: 1, name: 0 }, 0, start));
            }
            return self.open(Role::Argument(name), self.argument_limit(), start);
        }
        if self.at(b'{') && self.follows_tag() {
            return self.open_dict(name.into(), start);
        }
        let closed = match self.frame.role {
            Role::Operand(operator, _) => operator == atom::ACCESS,
            Role::Argument(_) | Role::Element | Role::Tail | Role::Dict => !starts_term(self.token),
            _ => !starts_term(self.token) && !self.at(b',') && !self.at(b'|'),
        };
        if closed {
            Ok(self.finish(name.into(), Shape::Primitive, 0, start))
        } else {
            self.operand_name(name, start)
        }
    }

    /// Goes on from a name that is next to an operator, or is one.
    fn operand_name(&mut self, name: Atom, start: usize) -> Parsed<Option<Operand>> {
        if name == atom::MINUS
            && self.token.kind == Kind::Number
            && (self.strict() || self.token.start == start + 1)
        {
            let term = self.heap.number(&-self.lexer.number.clone())?;
            self.advance();
            return Ok(self.finish(term, Shape::Primitive, 0, start));
        }
        let definitions = self.options.operators.get(name);
        let must_apply = self.strict() && definitions.standing == Standing::Strict && name != atom::COMMA;
        if let Some(operator) = definitions.get(Fixity::Prefix)
            && starts_term(self.token)
            && (must_apply || !self.operator_follows(definitions.standing))
        {
            let mut limit = operator.right();
            if operator.priority > self.frame.limit {
                if self.strict() {
                    return Err(self.priority_clash(name, operator, start));
                }
                limit = limit.min(self.frame.limit.max(ARGUMENT_PRIORITY));
            }
            self.finish(name.into(), Shape::Name, 0, start);
            return self.open(Role::Operand(name, operator.priority.min(self.frame.limit)), limit, start);
        }
        if must_apply && definitions.is_operator() {
            return Err(self.bare_operator(name, start));
        }
        Ok(self.finish(name.into(), Shape::Primitive, 0, start))
    }

    /// Whether the next token is best taken as an infix or postfix operator, which makes the prefix
    /// operator before it a plain atom: true in `table - 1`, false in `dynamic as/2`.
    fn operator_follows(&mut self, standing: Standing) -> bool {
        let Some(next) = self.name.map(|name| self.options.operators.get(name)) else { return false };
        let mut ahead = self.lexer.fork();
        let second = ahead.token();
        if next.get(Fixity::Infix).is_none() {
            return next.get(Fixity::Postfix).is_some()
                && !opens_arguments(second)
                && next.get(Fixity::Prefix).is_none();
        }
        let is_sign = self.name == Some(atom::MINUS) && second.kind == Kind::Number && !second.spaced;
        let could_start = is_sign || opens_arguments(second) || next.get(Fixity::Prefix).is_some();
        if !starts_term(second) || (could_start && standing == Standing::Strict) {
            return false;
        }
        let Some(name) = name_of(&ahead, second, self.atoms) else { return true };
        let (definitions, third) = (self.options.operators.get(name), ahead.token());
        definitions.get(Fixity::Infix).is_none()
            || definitions.get(Fixity::Prefix).is_some()
            || (name == atom::MINUS && third.kind == Kind::Number)
            || opens_arguments(third)
            || !starts_term(third)
    }

    /// The next token as an operator that takes a left operand, if it can be one here.
    #[inline(always)]
    pub fn next_operator(&self) -> Option<(Atom, Operator)> {
        let name = match (self.token.kind, self.frame.bracket) {
            (Kind::Punctuation(b','), Role::Argument(_) | Role::Element | Role::Tail | Role::Dict) => {
                return None;
            }
            (Kind::Punctuation(b'|'), Role::Element | Role::Tail) => return None,
            (Kind::Punctuation(b','), _) => {
                return Some((atom::COMMA, Operator { priority: 1000, specifier: Specifier::Xfy }));
            }
            (Kind::Punctuation(b'|'), _) => atom::BAR,
            _ => self.name.filter(|&name| name != atom::COMMA)?,
        };
        Some((name, self.infix_or_postfix(self.options.operators.get(name))?))
    }

    fn infix_or_postfix(&self, definitions: Definitions) -> Option<Operator> {
        match (definitions.get(Fixity::Infix), definitions.get(Fixity::Postfix)) {
            (Some(_), postfix @ Some(_)) if !starts_term(self.lexer.fork().token()) => postfix,
            (infix, postfix) => infix.or(postfix),
        }
    }

    /// Goes on from a finished term. Gives a larger one, or nothing if another term must start.
    #[inline(always)]
    fn after(&mut self, left: Operand) -> Parsed<Option<Operand>> {
        if let Some((name, operator)) = self.next_operator()
            && operator.priority <= self.frame.limit
            && left.priority <= operator.left()
        {
            let name_start = self.token.start;
            self.advance();
            self.finish(name.into(), Shape::Name, 0, name_start);
            if operator.specifier.fixity() == Fixity::Postfix {
                let term = self.heap.compound(name, &[left.term])?;
                return Ok(self.finish(
                    term,
                    Shape::Compound { arity: 1, name: 1 },
                    operator.priority,
                    left.start,
                ));
            }
            self.open(Role::Operand(name, operator.priority), operator.right(), left.start)?;
            self.parts.push(left.term);
            return Ok(None);
        }
        if self.name == Some(atom::DOT) && self.is_access(left.term) {
            return self.open_access(left);
        }
        self.parts.push(left.term);
        match (self.frame.role, self.token.kind) {
            (Role::Operand(..), _) => return self.close(),
            (Role::Argument(_) | Role::Element, Kind::Punctuation(b',')) => {
                self.heap.reserve(self.parts.len())?
            }
            (Role::Dict, Kind::Punctuation(b',')) => {
                self.advance();
                return self.dict_key();
            }
            (Role::Element, Kind::Punctuation(b'|')) => self.frame.role = Role::Tail,
            (Role::Argument(_) | Role::Parenthesised, Kind::Punctuation(b')'))
            | (Role::Element | Role::Tail, Kind::Punctuation(b']'))
            | (Role::Curly | Role::Dict, Kind::Punctuation(b'}')) => {
                self.advance();
                return self.close();
            }
            _ => return Err(self.unexpected(left.term)),
        }
        self.advance();
        Ok(None)
    }

    /// Builds the term of the innermost frame, whose parts are all there.
    fn close(&mut self) -> Parsed<Option<Operand>> {
        let Frame { role, base, start, .. } = self.frame;
        let parts = &self.parts[base..];
        let count = parts.len();
        let (term, shape) = match role {
            Role::Operand(name, _) => {
                (self.heap.compound(name, parts)?, Shape::Compound { arity: count, name: count - 1 })
            }
            Role::Argument(name) => {
                (self.heap.compound(name, parts)?, Shape::Compound { arity: count, name: 0 })
            }
            Role::Element => {
                (self.heap.list(parts.iter().copied())?, Shape::List { elements: count, has_tail: false })
            }
            Role::Tail => (
                self.heap.list_with_tail(parts[..count - 1].iter().copied(), parts[count - 1])?,
                Shape::List { elements: count - 1, has_tail: true },
            ),
            Role::Curly => (self.heap.compound(atom::CURLY, parts)?, Shape::Curly),
            Role::Dict => (self.dict(base, start)?, Shape::Dict { pairs: count / 2 }),
            Role::Parenthesised | Role::Clause => (parts[0], Shape::Parenthesised),
        };
        self.parts.truncate(base);
        self.frame = self.outer.pop().unwrap_or(self.frame);
        let priority = if let Role::Operand(_, priority) = role { priority } else { 0 };
        Ok(self.finish(term, shape, priority, start))
    }
}
