//! Checks on the type and size of operands, and the errors that they raise.

use crate::{Cell, Dialect, Error, Heap, Number, Result};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::Relaxed;

/// The most bits in a result. One operation cannot be interrupted, so this bounds its time as well.
const MAX_BITS: usize = 1 << 28;

/// What a function needs besides its arguments.
pub(super) struct Context<'a> {
    /// Where the culprit of an error is built.
    pub heap: &'a mut Heap,
    pub dialect: Dialect,
}

pub(super) fn undefined() -> Error {
    Error::evaluation("undefined")
}

pub(super) fn zero_divisor() -> Error {
    Error::evaluation("zero_divisor")
}

/// How many bits an exact number takes.
pub(super) fn bits(number: &Number) -> usize {
    match number {
        Number::Int(_) | Number::Float(_) => 64,
        Number::Big(value) => value.bit_len(),
        Number::Rational(value) => value.numerator().bit_len() + value.denominator().bit_len(),
    }
}

/// The value of an integer; any other number comes back.
pub(super) fn into_integer(number: Number) -> Result<IBig, Number> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(*value),
        other => Err(other),
    }
}

impl Context<'_> {
    #[cold]
    fn blame(&mut self, culprit: &Number, error: impl FnOnce(Cell) -> Error) -> Error {
        self.heap.number(culprit).map_or_else(|full| full, error)
    }

    pub fn type_error(&mut self, expected: &'static str, culprit: &Number) -> Error {
        self.blame(culprit, |culprit| Error::type_error(expected, culprit))
    }

    /// The error for an integer where only the ISO dialect insists on a float.
    pub fn float_required(&mut self, culprit: &Number) -> Error {
        self.type_error("float", culprit).with_message("the swi dialect accepts an integer here")
    }

    pub fn integer(&mut self, number: Number) -> Result<IBig> {
        into_integer(number).map_err(|other| self.type_error("integer", &other))
    }

    pub fn natural(&mut self, number: Number) -> Result<UBig> {
        self.at_least(IBig::ZERO, "not_less_than_zero", number)
    }

    pub fn positive(&mut self, number: Number) -> Result<UBig> {
        self.at_least(IBig::ONE, "not_less_than_one", number)
    }

    fn at_least(&mut self, least: IBig, domain: &'static str, number: Number) -> Result<UBig> {
        let value = self.integer(number)?;
        if value < least {
            return Err(self.blame(&value.into(), |culprit| Error::domain(domain, culprit)));
        }
        Ok(value.into_parts().1)
    }

    pub fn rational(&mut self, number: Number) -> Result<Relaxed> {
        match number {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok((*value).into()),
            Number::Rational(value) => Ok(*value),
            Number::Float(_) => Err(self.type_error("rational", &number)),
        }
    }

    /// Checks, before any work is done, that a result of this many bits is allowed and would fit the heap.
    pub fn room_for(&self, bits: usize) -> Result<()> {
        if bits > MAX_BITS {
            return Err(Error::resource("memory").with_message("the number would have more than 2^28 bits"));
        }
        self.heap.reserve(bits / u64::BITS as usize)
    }
}
