//! Integers of any size with two infinities, in which no bound can overflow.

use dashu_base::{BitTest, Gcd, Sign, UnsignedAbs};
use dashu_int::IBig;
use ronri_term::Number;
use ronri_term::arithmetic::floor_division;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// A value or a bound. `Big` never fits an `i64`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Int {
    Inf,
    Small(i64),
    Big(Box<IBig>),
    Sup,
}

use Int::{Big, Inf, Small, Sup};

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);

impl From<IBig> for Int {
    fn from(value: IBig) -> Int {
        i64::try_from(&value).map_or_else(|_| Big(Box::new(value)), Small)
    }
}

impl From<usize> for Int {
    fn from(value: usize) -> Int {
        i64::try_from(value).map_or_else(|_| IBig::from(value).into(), Small)
    }
}

impl Int {
    pub fn from_number(number: Number) -> Option<Int> {
        match number {
            Number::Int(value) => Some(Small(value)),
            Number::Big(value) => Some(Big(value)),
            _ => None,
        }
    }

    pub fn to_number(&self) -> Option<Number> {
        match self {
            Small(value) => Some(Number::Int(*value)),
            Big(value) => Some(Number::Big(value.clone())),
            _ => None,
        }
    }

    fn wide(&self) -> Option<IBig> {
        match self {
            Small(value) => Some(IBig::from(*value)),
            Big(value) => Some((**value).clone()),
            _ => None,
        }
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    #[inline]
    pub fn sign(&self) -> Ordering {
        self.cmp(&ZERO)
    }

    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    pub fn is_odd(&self) -> bool {
        self.modulo(&Small(2)) == ONE
    }

    pub fn abs(&self) -> Int {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    #[inline]
    pub fn plus(&self, step: i64) -> Int {
        self + &Small(step)
    }

    /// The bits in the magnitude, or 0 for an infinity.
    pub fn bits(&self) -> usize {
        match self {
            Small(value) => (i64::BITS - value.unsigned_abs().leading_zeros()) as usize,
            Big(value) => value.bit_len(),
            _ => 0,
        }
    }

    /// The quotient rounded down, or its limit. The divisor is not zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (Small(a), Small(b @ 1..)) => Small(a.div_euclid(*b)),
            (_, Small(1)) | (Inf | Sup, Small(1..)) => self.clone(),
            _ => self.div_floor_wide(divisor),
        }
    }

    fn div_floor_wide(&self, divisor: &Int) -> Int {
        let negative = self.sign() == divisor.sign().reverse();
        match (self.wide(), divisor.wide()) {
            (Some(a), Some(b)) => floor_division(a, &b).0.into(),
            (Some(_), None) => Small(-i64::from(negative)),
            (None, _) if negative => Inf,
            (None, _) => Sup,
        }
    }

    #[inline]
    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    pub fn div_truncate(&self, divisor: &Int) -> Int {
        if self.sign() == divisor.sign() { self.div_floor(divisor) } else { self.div_ceil(divisor) }
    }

    /// The quotient of two finite numbers, if it is whole.
    pub fn div_exact(&self, divisor: &Int) -> Option<Int> {
        if divisor.is_unit() {
            return Some(self * divisor);
        }
        Some(self.div_floor(divisor)).filter(|quotient| quotient * divisor == *self)
    }

    /// The remainder of two finite numbers, with the divisor's sign.
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    /// The greatest common divisor of two finite numbers that are not both zero.
    pub fn gcd(&self, other: &Int) -> Int {
        if let (Small(a), Small(b)) = (self, other) {
            return IBig::from(a.unsigned_abs().gcd(b.unsigned_abs())).into();
        }
        self.wide().zip(other.wide()).map_or(ONE, |(a, b)| IBig::from(a.gcd(b)).into())
    }

    /// A power of a finite number, whose size the caller has checked.
    pub fn pow(&self, exponent: usize) -> Int {
        let small = self.small().and_then(|base| base.checked_pow(exponent.try_into().ok()?));
        small.map(Small).or_else(|| Some(self.wide()?.pow(exponent).into())).unwrap_or(Sup)
    }

    /// The greatest number whose power is at most this one, which is not negative.
    pub fn root(&self, degree: usize) -> Int {
        match self.wide() {
            Some(_) if degree >= self.bits() => self.clone().min(ONE),
            Some(value) => IBig::from(value.unsigned_abs().nth_root(degree)).into(),
            None => self.clone(),
        }
    }

    /// The greatest exponent of a base above 1 that gives at most this number, which is positive.
    pub fn log(&self, base: &Int) -> Int {
        match (self.wide(), base.wide()) {
            (Some(value), Some(base)) => value.ilog(&base.unsigned_abs()).into(),
            (Some(_), None) => ZERO,
            (None, _) => Sup,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Inf => 0,
            Big(value) if value.sign() == Sign::Negative => 1,
            Small(_) => 2,
            Big(_) => 3,
            Sup => 4,
        }
    }

    #[inline(never)]
    fn add_wide(&self, other: &Int) -> Int {
        if !self.is_finite() || !other.is_finite() {
            return if self.is_finite() { other.clone() } else { self.clone() };
        }
        self.wide().zip(other.wide()).map_or(Sup, |(a, b)| (a + b).into())
    }

    #[inline(never)]
    fn mul_wide(&self, other: &Int) -> Int {
        if self.is_finite() && other.is_finite() {
            return self.wide().zip(other.wide()).map_or(Sup, |(a, b)| (a * b).into());
        }
        match (self.sign(), other.sign()) {
            (Ordering::Equal, _) | (_, Ordering::Equal) => ZERO,
            (a, b) if a == b => Sup,
            _ => Inf,
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Of two infinities the left one wins.
impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        let sum = self.small().zip(other.small()).and_then(|(a, b)| a.checked_add(b));
        sum.map_or_else(|| self.add_wide(other), Small)
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Inf => Sup,
            Sup => Inf,
            _ => self * &Small(-1),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self.add(&-other)
    }
}

/// Zero times an infinity is zero.
impl Mul for &Int {
    type Output = Int;

    #[inline]
    fn mul(self, other: &Int) -> Int {
        let product = self.small().zip(other.small()).and_then(|(a, b)| a.checked_mul(b));
        product.map_or_else(|| self.mul_wide(other), Small)
    }
}
