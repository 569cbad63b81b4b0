//! The types whose values fit a register, and those values as words.

use ronri_machine::Machine;
use ronri_term::{Atom, Cell, Error, Heap, Number, Result, Tag, WORD, arithmetic, atom};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scalar {
    Signed {
        bytes: u8,
    },
    Unsigned {
        bytes: u8,
    },
    Float,
    Double,
    Boolean {
        bytes: u8,
    },
    /// One byte, as an atom of one character.
    Character,
    Pointer,
}

/// The atoms of a pointer, which is `null` or `'$pointer'(Address)`.
#[derive(Clone, Copy)]
pub struct Names {
    pub null: Atom,
    pub pointer: Atom,
}

impl Names {
    pub fn new(m: &mut Machine) -> Names {
        Names { null: m.atom("null"), pointer: m.atom("$pointer") }
    }
}

impl Scalar {
    pub fn named(name: &str) -> Option<Scalar> {
        Some(match name {
            "int8" => Scalar::Signed { bytes: 1 },
            "int16" | "short" => Scalar::Signed { bytes: 2 },
            "int32" | "int" | "integer" => Scalar::Signed { bytes: 4 },
            "int64" | "long" => Scalar::Signed { bytes: 8 },
            "uint8" => Scalar::Unsigned { bytes: 1 },
            "uint16" | "ushort" => Scalar::Unsigned { bytes: 2 },
            "uint32" | "uint" => Scalar::Unsigned { bytes: 4 },
            "uint64" | "ulong" | "size_t" => Scalar::Unsigned { bytes: 8 },
            "float" | "float32" | "real" => Scalar::Float,
            "double" | "float64" => Scalar::Double,
            "bool" => Scalar::Boolean { bytes: 1 },
            "logical" => Scalar::Boolean { bytes: 4 },
            "char" => Scalar::Character,
            "pointer" => Scalar::Pointer,
            _ => return None,
        })
    }

    #[inline]
    pub fn size(self) -> usize {
        match self {
            Scalar::Signed { bytes } | Scalar::Unsigned { bytes } | Scalar::Boolean { bytes } => bytes.into(),
            Scalar::Character => 1,
            Scalar::Float => 4,
            Scalar::Double | Scalar::Pointer => 8,
        }
    }

    #[inline]
    pub fn is_float(self) -> bool {
        matches!(self, Scalar::Float | Scalar::Double)
    }

    /// The word for a dereferenced term, extended to 64 bits.
    #[inline(always)]
    pub fn word(self, heap: &Heap, names: Names, cell: Cell) -> Result<u64> {
        let is_float = || cell.tag() == Tag::Boxed && heap.read(cell.address()) == Cell::FLOAT_HEADER;
        match (self, cell.as_int()) {
            (Scalar::Signed { bytes }, Some(value)) if signed(value as u64, bytes) == value => {
                Ok(value as u64)
            }
            (Scalar::Double, None) if is_float() => Ok(heap.read(cell.address() + WORD).bits()),
            _ => self.checked_word(heap, names, cell),
        }
    }

    #[inline(never)]
    fn checked_word(self, heap: &Heap, names: Names, cell: Cell) -> Result<u64> {
        match self {
            Scalar::Signed { bytes } => {
                let value = integer(heap, cell)?.and_then(|it| i64::try_from(it).ok());
                value.filter(|&it| signed(it as u64, bytes) == it).map(|it| it as u64)
            }
            Scalar::Unsigned { bytes } => {
                let value = integer(heap, cell)?.and_then(|it| u64::try_from(it).ok());
                value.filter(|&it| unsigned(it, bytes) == it)
            }
            Scalar::Float | Scalar::Double => {
                self.float_bits(&heap.as_number(cell).ok_or_else(|| Error::expected("number", cell))?)
            }
            Scalar::Boolean { .. } => match cell.as_atom() {
                Some(name @ (atom::TRUE | atom::FALSE)) => Some((name == atom::TRUE).into()),
                _ => return Err(Error::expected("bool", cell)),
            },
            Scalar::Character => match cell.as_atom().map(Atom::index) {
                Some(code @ ..128) => Some(code.into()),
                _ => return Err(Error::expected("ascii_character", cell)),
            },
            Scalar::Pointer if cell == names.null.into() => Some(0),
            Scalar::Pointer => {
                let [address] =
                    heap.matching(cell, names.pointer).ok_or_else(|| Error::expected("pointer", cell))?;
                integer(heap, address)?.and_then(|it| u64::try_from(it).ok())
            }
        }
        .ok_or_else(|| self.out_of_range())
    }

    /// A fraction is rounded to the nearest float, but not to zero or infinity. An integer must be exact.
    fn float_bits(self, number: &Number) -> Option<u64> {
        let wide =
            if let Number::Float(value) = number { *value } else { arithmetic::to_float(number).ok()? };
        let narrow = wide as f32;
        let (value, bits) = if self == Scalar::Float {
            (narrow.into(), narrow.to_bits().into())
        } else {
            (wide, wide.to_bits())
        };
        let is_faithful = match number {
            Number::Int(_) | Number::Big(_) => {
                number.compare(&Number::Float(value)).is_some_and(|it| it.is_eq())
            }
            Number::Rational(_) => value != 0.0 && value.is_finite(),
            Number::Float(_) => (value == 0.0, value.is_finite()) == (wide == 0.0, wide.is_finite()),
        };
        is_faithful.then_some(bits)
    }

    #[cold]
    fn out_of_range(self) -> Error {
        let width = self.size().ilog2() as usize;
        Error::representation(match self {
            Scalar::Signed { .. } => ["int8", "int16", "int32", "int64"][width],
            Scalar::Float => "float",
            Scalar::Double => "double",
            _ => ["uint8", "uint16", "uint32", "uint64"][width],
        })
    }

    /// The term for a word, of which the bits beyond the type's size mean nothing.
    #[inline(always)]
    pub fn term(self, heap: &mut Heap, names: Names, word: u64) -> Result<Cell> {
        match self {
            Scalar::Signed { bytes: bytes @ ..8 } => Ok(Cell::int(signed(word, bytes))),
            Scalar::Double => heap.float(f64::from_bits(word)),
            _ => self.any_term(heap, names, word),
        }
    }

    #[inline(never)]
    fn any_term(self, heap: &mut Heap, names: Names, word: u64) -> Result<Cell> {
        match self {
            Scalar::Signed { bytes } => heap.integer(signed(word, bytes)),
            Scalar::Unsigned { bytes } => natural(heap, unsigned(word, bytes)),
            Scalar::Float => heap.float(f32::from_bits(word as u32).into()),
            Scalar::Double => heap.float(f64::from_bits(word)),
            Scalar::Boolean { bytes } => {
                Ok(if unsigned(word, bytes) == 0 { atom::FALSE } else { atom::TRUE }.into())
            }
            Scalar::Character => Ok(Atom::latin1(word as u8).into()),
            Scalar::Pointer if word == 0 => Ok(names.null.into()),
            Scalar::Pointer => {
                natural(heap, word).and_then(|address| heap.compound(names.pointer, &[address]))
            }
        }
    }
}

#[inline(always)]
fn signed(word: u64, bytes: u8) -> i64 {
    let spare = 64 - 8 * u32::from(bytes);
    (word << spare) as i64 >> spare
}

#[inline(always)]
fn unsigned(word: u64, bytes: u8) -> u64 {
    word & u64::MAX >> (64 - 8 * u32::from(bytes))
}

/// The value of an integer, unless it is enormous.
#[inline]
fn integer(heap: &Heap, cell: Cell) -> Result<Option<i128>> {
    match heap.as_number(cell) {
        Some(Number::Int(value)) => Ok(Some(value.into())),
        Some(Number::Big(value)) => Ok(i128::try_from(&*value).ok()),
        _ => Err(Error::expected("integer", cell)),
    }
}

#[inline]
fn natural(heap: &mut Heap, value: u64) -> Result<Cell> {
    match i64::try_from(value) {
        Ok(value) => heap.integer(value),
        Err(_) => heap.number(&Number::Big(Box::new(value.into()))),
    }
}
