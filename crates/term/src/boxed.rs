//! Floats, big integers, rationals and strings on the heap. Each value has one encoding, so two
//! boxes are equal exactly when their words are.

use crate::cell::{Cell, Tag};
use crate::characters::{self, Characters};
use crate::error::Result;
use crate::heap::{Heap, WORD};
use crate::number::{Number, Scalar};
use dashu_int::{IBig, Sign, UBig};

pub(crate) const FLOAT: u8 = 0;
/// A sign word, then the magnitude.
pub(crate) const BIG: u8 = 1;
/// A sign word, the length of the numerator, the numerator, then the denominator.
pub(crate) const RATIONAL: u8 = 2;
/// The length in bytes, the bytes, then the character index if the text needs one.
pub(crate) const STRING: u8 = 3;

fn signed(sign: u64, words: &[u64]) -> IBig {
    IBig::from_parts(if sign == 0 { Sign::Positive } else { Sign::Negative }, UBig::from_words(words))
}

impl Cell {
    /// The header of every float's box; the float's bits follow it.
    pub const FLOAT_HEADER: Cell = Cell::box_header(FLOAT, 1);

    /// Whether this header starts the box of a big integer.
    #[inline]
    pub const fn is_big_header(self) -> bool {
        self.box_kind() == BIG
    }

    /// Whether this header starts the box of a string.
    pub const fn is_string_header(self) -> bool {
        self.box_kind() == STRING
    }
}

impl Heap {
    #[inline]
    fn boxed(&mut self, kind: u8, parts: &[&[u64]]) -> Result<Cell> {
        let words = parts.iter().map(|part| part.len()).sum::<usize>();
        self.reserve(words + 1)?;
        let cell = Cell::pointer(self.top, Tag::Boxed);
        self.push(Cell::box_header(kind, words));
        for part in parts {
            self.split_at_top(part.len())?.1.copy_from_slice(part);
            self.top += part.len() * WORD;
        }
        Ok(cell)
    }

    #[inline]
    pub fn float(&mut self, value: f64) -> Result<Cell> {
        let address = self.allocate(2)?;
        self.write(address, Cell::FLOAT_HEADER);
        self.write(address + WORD, Cell::from_bits(if value.is_nan() { f64::NAN } else { value }.to_bits()));
        Ok(Cell::pointer(address, Tag::Boxed))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Result<Cell> {
        match Cell::try_int(value) {
            Some(cell) => Ok(cell),
            None => self.boxed(BIG, &[&[u64::from(value < 0), value.unsigned_abs()]]),
        }
    }

    #[inline]
    pub fn number(&mut self, number: &Number) -> Result<Cell> {
        match number {
            Number::Int(value) => self.integer(*value),
            Number::Float(value) => self.float(*value),
            Number::Big(value) => {
                let (sign, words) = value.as_sign_words();
                self.boxed(BIG, &[&[u64::from(sign == Sign::Negative)], words])
            }
            Number::Rational(value) => {
                let (sign, words) = value.numerator().as_sign_words();
                let prefix = [u64::from(sign == Sign::Negative), words.len() as u64];
                self.boxed(RATIONAL, &[&prefix, words, value.denominator().as_words()])
            }
        }
    }

    #[inline(always)]
    pub fn scalar(&mut self, scalar: Scalar) -> Result<Cell> {
        match scalar {
            Scalar::Float(value) => self.float(value),
            Scalar::Int(value) if let Ok(word) = i64::try_from(value) => self.integer(word),
            Scalar::Int(value) => {
                let size = value.unsigned_abs();
                let words = [u64::from(value < 0), size as u64, (size >> 64) as u64];
                self.boxed(BIG, &[&words[..2 + usize::from(words[2] != 0)]])
            }
        }
    }

    /// The value of a dereferenced cell that is a float, or an integer of up to 128 bits.
    #[inline(always)]
    pub fn as_scalar(&self, cell: Cell) -> Option<Scalar> {
        if cell.tag() != Tag::Boxed {
            return cell.as_int().map(|value| Scalar::Int(value.into()));
        }
        let (sign, size) = match (self.read(cell.address()).box_kind(), self.raw_words(cell.address())) {
            (FLOAT, &[bits]) => return Some(Scalar::Float(f64::from_bits(bits))),
            (BIG, &[sign, low]) => (sign, i128::from(low)),
            (BIG, &[sign, low, high]) => {
                (sign, i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low))
            }
            _ => return None,
        };
        Some(Scalar::Int(if sign == 0 { size } else { -size }))
    }

    pub fn string(&mut self, text: &str) -> Result<Cell> {
        let index = characters::index(text);
        let words = 1 + text.len().div_ceil(WORD) + index.len();
        self.reserve(words + 1)?;
        let cell = Cell::pointer(self.top, Tag::Boxed);
        self.push(Cell::box_header(STRING, words));
        self.push(Cell::from_bits(text.len() as u64));
        let (whole, rest) = text.as_bytes().as_chunks();
        let room = self.split_at_top(text.len().div_ceil(WORD))?.1;
        room.iter_mut().zip(whole).for_each(|(word, &bytes)| *word = u64::from_ne_bytes(bytes));
        if let Some(last) = room.get_mut(whole.len()) {
            *last = u64::from_le(rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)));
        }
        self.top += text.len().next_multiple_of(WORD);
        index.into_iter().for_each(|word| self.push(Cell::from_bits(word)));
        Ok(cell)
    }

    /// The value of a term that is a number.
    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        let cell = self.deref(cell);
        if cell.tag() != Tag::Boxed {
            return cell.as_int().map(Number::Int);
        }
        match self.read(cell.address()).box_kind() {
            FLOAT => Some(Number::Float(f64::from_bits(self.read(cell.address() + WORD).bits()))),
            STRING => None,
            kind => Some(self.wide_number(kind, cell.address())),
        }
    }

    fn wide_number(&self, kind: u8, address: usize) -> Number {
        let words = self.raw_words(address);
        if kind == BIG {
            return signed(words[0], &words[1..]).into();
        }
        let (numerator, denominator) = words[2..].split_at(words[1] as usize);
        Number::from_coprime(signed(words[0], numerator), UBig::from_words(denominator))
    }

    /// The text of a term that is a string.
    #[inline]
    pub fn as_string(&self, cell: Cell) -> Option<&str> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::Boxed && self.read(cell.address()).box_kind() == STRING)
            .then(|| self.raw_text(cell.address()))
    }

    /// The text of a term that is a string, for access by character position.
    #[inline]
    pub fn string_characters(&self, cell: Cell) -> Option<Characters<'_>> {
        let text = self.as_string(cell)?;
        let index = || &self.raw_words(self.deref(cell).address())[1 + text.len().div_ceil(WORD)..];
        Some(Characters::new(text, index))
    }

    /// The header and raw words of a boxed cell.
    #[inline]
    pub fn box_words(&self, cell: Cell) -> &[Cell] {
        self.slice(cell.address(), 1 + self.read(cell.address()).raw_words())
    }
}
