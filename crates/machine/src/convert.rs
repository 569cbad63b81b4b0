//! Rust values as the arguments and results of built-ins. A conversion that fails gives the ISO error.

use crate::builtin::{Mode, Outcome};
use crate::machine::Machine;
use compact_str::CompactString;
use ronri_term::{Atom, Cell, Error, ListEnd, Number, Result, View, atom};
use std::marker::PhantomData;

/// A type that a built-in's parameter can have.
pub trait FromTerm: Sized {
    const MODE: Mode = Mode::In;

    /// Converts a dereferenced term.
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self>;

    /// Checks a bound output argument.
    #[inline]
    fn check_output(m: &mut Machine, cell: Cell) -> Result<()> {
        Self::from_term(m, cell).map(drop)
    }
}

/// A value that has a term.
pub trait IntoTerm {
    fn into_term(self, m: &mut Machine) -> Result<Cell>;
}

/// The characters of an atom, string, code list or character list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(pub CompactString);

impl std::ops::Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

/// An argument that receives a result: unbound, or already a valid `T`.
pub struct Out<T> {
    pub cell: Cell,
    kind: PhantomData<T>,
}

impl<T> Out<T> {
    #[inline]
    pub fn unify(&self, m: &mut Machine, value: impl IntoTerm) -> Outcome {
        m.unify(self.cell, value)
    }
}

impl<T: FromTerm> FromTerm for Out<T> {
    const MODE: Mode = Mode::Out;

    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        if !cell.is_var() {
            T::check_output(m, cell)?;
        }
        Ok(Out { cell, kind: PhantomData })
    }
}

impl<T: FromTerm> FromTerm for Option<T> {
    const MODE: Mode = Mode::Any;

    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        if cell.is_var() { Ok(None) } else { T::from_term(m, cell).map(Some) }
    }
}

impl<T: FromTerm> FromTerm for Vec<T> {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        m.heap.list_items(cell)?.into_iter().map(|item| T::from_term(m, item)).collect()
    }

    /// An output may be a partial list.
    fn check_output(m: &mut Machine, cell: Cell) -> Result<()> {
        match m.heap.skip_list(cell).1 {
            ListEnd::Other(_) => Err(Error::type_error("list", cell)),
            ListEnd::Nil | ListEnd::Var(_) => Ok(()),
        }
    }
}

impl FromTerm for Cell {
    const MODE: Mode = Mode::Any;

    #[inline(always)]
    fn from_term(_: &mut Machine, cell: Cell) -> Result<Self> {
        Ok(cell)
    }
}

impl FromTerm for Atom {
    #[inline]
    fn from_term(_: &mut Machine, cell: Cell) -> Result<Self> {
        cell.as_atom().ok_or_else(|| Error::expected("atom", cell))
    }
}

fn check_integer(m: &Machine, cell: Cell) -> Result<()> {
    match m.heap.view(cell) {
        View::Int(_) | View::Big => Ok(()),
        _ => Err(Error::expected("integer", cell)),
    }
}

fn check_natural(m: &Machine, cell: Cell) -> Result<()> {
    check_integer(m, cell)?;
    let sign = m.heap.as_number(cell).and_then(|number| number.compare(&Number::Int(0)));
    if sign.is_some_and(|sign| sign.is_lt()) {
        Err(Error::domain("not_less_than_zero", cell))
    } else {
        Ok(())
    }
}

impl FromTerm for i64 {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        match m.heap.as_number(cell) {
            Some(Number::Int(value)) => Ok(value),
            _ => check_integer(m, cell).and(Err(Error::representation("int64_t"))),
        }
    }

    fn check_output(m: &mut Machine, cell: Cell) -> Result<()> {
        check_integer(m, cell)
    }
}

impl FromTerm for usize {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        if let Some(value @ 0..) = cell.as_int() {
            return Ok(value as usize);
        }
        check_natural(m, cell)?;
        i64::from_term(m, cell).map(|value| value as usize)
    }

    fn check_output(m: &mut Machine, cell: Cell) -> Result<()> {
        check_natural(m, cell)
    }
}

impl FromTerm for Number {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        m.heap.as_number(cell).ok_or_else(|| Error::expected("number", cell))
    }
}

impl FromTerm for f64 {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        Ok(match Number::from_term(m, cell)? {
            Number::Int(value) => value as f64,
            Number::Float(value) => value,
            Number::Big(value) => value.to_f64().value(),
            Number::Rational(value) => value.to_f64().value(),
        })
    }
}

impl FromTerm for bool {
    fn from_term(_: &mut Machine, cell: Cell) -> Result<Self> {
        match cell.as_atom() {
            Some(atom::TRUE) => Ok(true),
            Some(atom::FALSE) => Ok(false),
            _ => Err(Error::expected("bool", cell)),
        }
    }
}

impl FromTerm for char {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        let character = cell.as_atom().and_then(|atom| m.name(atom).parse().ok());
        character.ok_or_else(|| Error::expected("character", cell))
    }
}

impl FromTerm for Text {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Self> {
        if let Some(text) = cell.as_atom().map(|atom| m.name(atom)).or_else(|| m.heap.as_string(cell)) {
            return Ok(Text(text.into()));
        }
        if m.heap.as_list_cell(cell).is_none() {
            return Err(Error::expected("atom", cell));
        }
        let characters = m.heap.list_items(cell)?.into_iter().map(|item| match item.as_int() {
            Some(code) => u32::try_from(code)
                .ok()
                .and_then(char::from_u32)
                .ok_or_else(|| Error::representation("character_code")),
            None => char::from_term(m, item),
        });
        characters.collect::<Result<_>>().map(Text)
    }
}

macro_rules! into_term {
    ($($type:ty: |$value:ident, $m:pat_param| $term:expr;)*) => {$(
        impl IntoTerm for $type {
            #[inline]
            fn into_term(self, $m: &mut Machine) -> Result<Cell> {
                let $value = self;
                $term
            }
        }
    )*};
}

into_term! {
    Cell: |cell, _| Ok(cell);
    Atom: |atom, _| Ok(atom.into());
    i64: |value, m| m.heap.integer(value);
    usize: |value, m| m.heap.integer(i64::try_from(value).map_err(|_| Error::representation("int64_t"))?);
    f64: |value, m| m.heap.float(value);
    bool: |value, _| Ok(if value { atom::TRUE } else { atom::FALSE }.into());
    char: |value, m| Ok(m.program.atoms.character(value).into());
    Number: |value, m| m.heap.number(&value);
    &str: |text, m| Ok(m.atom(text).into());
    String: |text, m| Ok(m.atom(&text).into());
    Text: |text, m| Ok(m.atom(&text).into());
}

impl<T: IntoTerm> IntoTerm for Vec<T> {
    fn into_term(self, m: &mut Machine) -> Result<Cell> {
        let items = self.into_iter().map(|item| item.into_term(m)).collect::<Result<Vec<_>>>()?;
        m.heap.list(items)
    }
}

impl Machine {
    /// A dereferenced argument of the call being made, counted from 0.
    #[inline(always)]
    pub fn call_argument(&self, index: usize) -> Cell {
        self.heap.deref(self.registers[index])
    }

    /// A built-in's argument, counted from 0.
    #[inline(always)]
    pub fn argument<T: FromTerm>(&mut self, index: usize) -> Result<T> {
        T::from_term(self, self.call_argument(index))
    }

    #[inline]
    pub fn term(&mut self, value: impl IntoTerm) -> Result<Cell> {
        value.into_term(self)
    }

    #[inline]
    pub fn unify(&mut self, cell: Cell, value: impl IntoTerm) -> Outcome {
        let value = value.into_term(self)?;
        Ok(self.heap.unify(cell, value))
    }

    pub fn compound(&mut self, name: &str, arguments: &[Cell]) -> Result<Cell> {
        let name = self.atom(name);
        self.heap.compound(name, arguments)
    }

    #[inline]
    pub fn atom(&mut self, text: &str) -> Atom {
        self.program.atoms.intern(text)
    }

    #[inline]
    pub fn name(&self, atom: Atom) -> &str {
        self.program.atoms.name(atom)
    }

    /// The innermost module of `Module:Term`, or the caller's, and the dereferenced term without any.
    #[inline]
    pub fn strip_module(&self, cell: Cell) -> Result<(Atom, Cell)> {
        self.strip_module_in(self.context, cell)
    }

    /// Like `strip_module`, with another module for a term that names none.
    #[inline]
    pub fn strip_module_in(&self, mut module: Atom, cell: Cell) -> Result<(Atom, Cell)> {
        /// More prefixes than this can only be a cyclic term.
        const MAX_PREFIXES: usize = 1 << 20;
        let mut term = self.heap.deref(cell);
        for _ in 0..MAX_PREFIXES {
            let Some([prefix, inner]) = self.heap.matching(term, atom::COLON) else {
                return Ok((module, term));
            };
            module = prefix.as_atom().ok_or_else(|| Error::expected("module", prefix))?;
            term = inner;
        }
        Err(Error::representation("acyclic_term"))
    }
}
