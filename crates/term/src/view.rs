//! Taking terms apart and building them. `'.'/2` is always a list cell, however it was made.

use crate::atom::{self, Atom};
use crate::boxed;
use crate::cell::{Cell, Functor, Tag};
use crate::error::{Error, Result};
use crate::heap::{Heap, WORD};

/// What a term is. Wide values are read with `Heap::as_number` and `Heap::as_string`.
#[derive(Clone, Copy, Debug)]
pub enum View {
    /// An unbound variable, attributed or not, as its dereferenced cell.
    Var(Cell),
    /// A small integer.
    Int(i64),
    Atom(Atom),
    Float(f64),
    /// An integer beyond 61 bits.
    Big,
    Rational,
    String,
    /// A structure or a list cell.
    Compound(Compound),
}

/// A structure or list cell on the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Compound {
    pub functor: Functor,
    /// The address of the first argument.
    pub arguments: usize,
}

impl Compound {
    #[inline(always)]
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        self.functor.arity()
    }

    /// The address of an argument, counted from 0.
    #[inline(always)]
    pub fn address(self, index: usize) -> usize {
        assert!(index < self.arity());
        self.arguments + index * WORD
    }
}

impl Heap {
    /// Dereferences a term and says what it is.
    #[inline(always)]
    pub fn view(&self, cell: Cell) -> View {
        let cell = self.deref(cell);
        let address = cell.address();
        match cell.tag() {
            Tag::Int => View::Int(cell.bits() as i64 >> 3),
            Tag::Atom => View::Atom(Atom::from_index((cell.bits() >> 3) as u32)),
            Tag::List => View::Compound(Compound { functor: Functor::LIST, arguments: address }),
            Tag::Struct => {
                let functor = Functor::from_header(self.read(address));
                View::Compound(Compound { functor, arguments: address + WORD })
            }
            Tag::Boxed => match self.read(address).box_kind() {
                boxed::FLOAT => View::Float(f64::from_bits(self.read(address + WORD).bits())),
                boxed::BIG => View::Big,
                boxed::RATIONAL => View::Rational,
                _ => View::String,
            },
            Tag::Ref | Tag::Attributed | Tag::Header => View::Var(cell),
        }
    }

    #[inline(always)]
    pub fn as_compound(&self, cell: Cell) -> Option<Compound> {
        if let View::Compound(compound) = self.view(cell) { Some(compound) } else { None }
    }

    /// An argument, counted from 0 and dereferenced.
    #[inline(always)]
    pub fn argument(&self, compound: Compound, index: usize) -> Cell {
        self.deref(self.read(compound.address(index)))
    }

    /// All the arguments, not dereferenced.
    #[inline(always)]
    pub fn arguments(&self, compound: Compound) -> &[Cell] {
        self.slice(compound.arguments, compound.arity())
    }

    /// The dereferenced arguments of a term that is `name/N`.
    #[inline(always)]
    pub fn matching<const N: usize>(&self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let compound = self.as_compound(cell).filter(|it| it.functor == Functor::new(name, N))?;
        Some(std::array::from_fn(|index| self.argument(compound, index)))
    }

    /// The dereferenced head and tail of a list cell.
    #[inline(always)]
    pub fn as_list_cell(&self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::List)
            .then(|| (self.deref(self.read(cell.address())), self.deref(self.read(cell.address() + WORD))))
    }

    /// The functor and arguments of an atom or compound.
    #[inline(always)]
    pub fn as_callable(&self, cell: Cell) -> Option<(Functor, &[Cell])> {
        match self.view(cell) {
            View::Atom(name) => Some((Functor::new(name, 0), &[])),
            View::Compound(compound) => Some((compound.functor, self.arguments(compound))),
            _ => None,
        }
    }

    /// A new unbound variable.
    #[inline]
    pub fn variable(&mut self) -> Result<Cell> {
        self.reserve(1)?;
        Ok(self.push_variable())
    }

    /// Checks for room and writes a compound's header, after which exactly `arity` pushes must follow.
    #[inline(always)]
    fn open_compound(&mut self, name: Atom, arity: usize) -> Result<Cell> {
        if arity > Functor::MAX_ARITY {
            return Err(Error::representation("max_arity"));
        }
        self.reserve(arity + 1)?;
        let (functor, address) = (Functor::new(name, arity), self.top);
        if functor == Functor::LIST {
            return Ok(Cell::pointer(address, Tag::List));
        }
        self.push(functor.header());
        Ok(Cell::pointer(address, Tag::Struct))
    }

    /// The term `name(arguments...)`, or the atom if there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, arguments: &[Cell]) -> Result<Cell> {
        if arguments.is_empty() {
            return Ok(name.into());
        }
        let compound = self.open_compound(name, arguments.len())?;
        arguments.iter().for_each(|&argument| self.push(argument));
        Ok(compound)
    }

    /// A compound whose arguments are new variables, or the atom if the arity is 0.
    #[inline]
    pub fn skeleton(&mut self, name: Atom, arity: usize) -> Result<Cell> {
        if arity == 0 {
            return Ok(name.into());
        }
        let compound = self.open_compound(name, arity)?;
        for _ in 0..arity {
            self.push_variable();
        }
        Ok(compound)
    }

    /// The term `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Result<Cell> {
        self.compound(atom::SLASH, &[functor.name().into(), Cell::int(functor.arity() as i64)])
    }

    #[inline]
    pub fn cons(&mut self, head: Cell, tail: Cell) -> Result<Cell> {
        self.compound(atom::DOT, &[head, tail])
    }

    /// A proper list.
    #[inline]
    pub fn list(&mut self, items: impl IntoIterator<Item = Cell>) -> Result<Cell> {
        self.list_with_tail(items, Cell::NIL)
    }

    /// A list that ends in `tail`.
    #[inline]
    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Result<Cell> {
        let start = self.top;
        for item in items {
            self.reserve(2)?;
            self.push(item);
            self.push(Cell::pointer(self.top + WORD, Tag::List));
        }
        if self.top == start {
            return Ok(tail);
        }
        self.write(self.top - WORD, tail);
        Ok(Cell::pointer(start, Tag::List))
    }
}
