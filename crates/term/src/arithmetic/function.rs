//! The table of evaluable functors. Their names are all constant atoms, so finding one compares no text.

use crate::atom::{self, Atom, Atoms};
use crate::cell::Functor;

macro_rules! functions {
    ($(enum $kind:ident { $($variant:ident = $($name:ident)|+,)* })*) => {
        #[cfg(test)]
        pub(super) const NAMES: &[Atom] = &[$($($(atom::$name),+),*),*];
    $(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum $kind { $($variant),* }

        impl $kind {
            #[inline]
            fn named(name: Atom) -> Option<$kind> {
                match name {
                    $($(atom::$name)|+ => Some($kind::$variant),)*
                    _ => None,
                }
            }
        }
    )*};
}

functions! {
    enum Nullary {
        Pi = PI, E = E, Infinity = INF | INFINITE, NotANumber = NAN, Epsilon = EPSILON,
        MaxInteger = MAX_INTEGER, MinInteger = MIN_INTEGER,
        MaxTagged = MAX_TAGGED_INTEGER, MinTagged = MIN_TAGGED_INTEGER,
        RandomFloat = RANDOM | RANDOM_FLOAT, CpuTime = CPUTIME, RealTime = REALTIME,
    }
    enum Unary {
        Identity = PLUS | EVAL, Negate = MINUS, Absolute = ABS, Sign = SIGN, Successor = SUCC,
        Complement = BACKSLASH, HighestBit = MSB, LowestBit = LSB, CountBits = POPCOUNT, Random = RANDOM,
        Float = FLOAT, Integer = INTEGER, IntegerPart = FLOAT_INTEGER_PART,
        FractionalPart = FLOAT_FRACTIONAL_PART, Rational = RATIONAL, Rationalize = RATIONALIZE,
        Numerator = NUMERATOR, Denominator = DENOMINATOR,
    }
    enum Rounding {
        Truncate = TRUNCATE | TRUNC, Nearest = ROUND, Ceiling = CEILING | CEIL, Floor = FLOOR,
    }
    enum Real {
        Sqrt = SQRT, Exp = EXP, Log = LOG, Log2 = LOG2, Log10 = LOG10,
        Sin = SIN, Cos = COS, Tan = TAN, Cot = COT, Asin = ASIN, Acos = ACOS, Atan = ATAN, Acot = ACOT,
        Sinh = SINH, Cosh = COSH, Tanh = TANH, Asinh = ASINH, Acosh = ACOSH, Atanh = ATANH, Acoth = ACOTH,
        Erf = ERF, Erfc = ERFC, LogGamma = LGAMMA,
    }
    enum Binary {
        Add = PLUS | PLUS_WORD, Subtract = MINUS, Multiply = STAR, Divide = SLASH, RationalDivide = RDIV,
        Power = POWER, ExactPower = CARET, Min = MIN, Max = MAX, MinNumber = MINR, MaxNumber = MAXR,
        Compare = CMPR, Atan2 = ATAN2 | ATAN, LogBase = LOG, CopySign = COPYSIGN, NextToward = NEXTTOWARD,
    }
    enum Integral {
        Quotient = INTEGER_DIVIDE, Remainder = REM, FloorQuotient = DIV, Modulo = MOD, Gcd = GCD, Lcm = LCM,
        ShiftLeft = SHIFT_LEFT, ShiftRight = SHIFT_RIGHT, And = BIT_AND, Or = BIT_OR, Xor = XOR, Bit = GETBIT,
    }
}

/// The functions, grouped by the arguments they take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Nullary(Nullary),
    Unary(Unary),
    /// From a float or rational to an integer.
    Rounding(Rounding),
    /// From a float to a float.
    Real(Real),
    Binary(Binary),
    /// From two integers to an integer.
    Integral(Integral),
    ModularPower,
}

/// An evaluable functor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(pub(super) Kind);

impl Function {
    /// The function that a functor names.
    #[inline]
    pub fn lookup(_atoms: &Atoms, functor: Functor) -> Option<Function> {
        let name = functor.name();
        let kind = match functor.arity() {
            0 => Nullary::named(name).map(Kind::Nullary),
            1 => Unary::named(name)
                .map(Kind::Unary)
                .or_else(|| Real::named(name).map(Kind::Real))
                .or_else(|| Rounding::named(name).map(Kind::Rounding)),
            2 => Binary::named(name).map(Kind::Binary).or_else(|| Integral::named(name).map(Kind::Integral)),
            3 if name == atom::POWM => Some(Kind::ModularPower),
            _ => None,
        };
        kind.map(Function)
    }

    /// Whether the value is an integer, whatever the arguments.
    pub fn gives_integer(self) -> bool {
        matches!(
            self.0,
            Kind::Rounding(_) | Kind::Integral(_) | Kind::ModularPower | Kind::Unary(Unary::Integer)
        )
    }

    /// Whether the value is a float, whatever the arguments.
    pub fn gives_float(self) -> bool {
        matches!(self.0, Kind::Real(_) | Kind::Unary(Unary::Float) | Kind::Nullary(Nullary::Pi | Nullary::E))
    }

    /// Whether the value depends on the arguments alone, unlike that of `random/1` or `cputime/0`.
    pub fn is_pure(self) -> bool {
        !matches!(
            self.0,
            Kind::Nullary(Nullary::RandomFloat | Nullary::CpuTime | Nullary::RealTime)
                | Kind::Unary(Unary::Random)
        )
    }
}
