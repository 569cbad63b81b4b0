//! Sums and products of fractions in lowest terms. Common factors are taken out of the operands, which is
//! far cheaper than finding them in the result (Knuth, section 4.5.1).

use crate::Number;
use dashu_base::Gcd;
use dashu_ratio::Relaxed;

/// The parts of a fraction, if a word holds any sum of two products of such.
fn small(value: &Relaxed) -> Option<(i64, i64)> {
    Some((i32::try_from(value.numerator()).ok()?.into(), i32::try_from(value.denominator()).ok()?.into()))
}

fn reduced(numerator: i64, denominator: i64) -> Number {
    let factor = numerator.unsigned_abs().gcd(denominator.unsigned_abs()) as i64;
    Number::from_coprime((numerator / factor).into(), (denominator / factor).unsigned_abs().into())
}

pub(super) fn sum(left: Relaxed, right: Relaxed) -> Number {
    if let Some(((a, b), (c, d))) = small(&left).zip(small(&right)) {
        return reduced(a * d + c * b, b * d);
    }
    let ((a, b), (c, d)) = (left.into_parts(), right.into_parts());
    let shared = (&b).gcd(&d);
    if shared.is_one() {
        return Number::from_coprime(a * &d + c * &b, b * d);
    }
    let b = b / &shared;
    let numerator = a * (&d / &shared) + c * &b;
    let factor = (&numerator).gcd(shared);
    Number::from_coprime(numerator / &factor, b * (d / factor))
}

pub(super) fn product(left: Relaxed, right: Relaxed) -> Number {
    if let Some(((a, b), (c, d))) = small(&left).zip(small(&right)) {
        return reduced(a * c, b * d);
    }
    let ((a, b), (c, d)) = (left.into_parts(), right.into_parts());
    let (first, second) = ((&a).gcd(&d), (&c).gcd(&b));
    Number::from_coprime((a / &first) * (c / &second), (b / second) * (d / first))
}

/// One over a fraction that is not zero.
pub(super) fn reciprocal(value: Relaxed) -> Relaxed {
    let (numerator, denominator) = value.into_parts();
    Relaxed::from_parts_signed(denominator.into(), numerator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use dashu_int::IBig;
    use dashu_ratio::RBig;

    #[test]
    fn results_are_those_of_reducing_afterwards() {
        let sizes = [
            1,
            2,
            3,
            4,
            6,
            35,
            210,
            (1 << 31) - 1,
            1 << 31,
            1 << 64,
            3 << 70,
            3_u128.pow(60),
            6_u128.pow(45),
        ];
        let numerators = sizes.iter().flat_map(|&size| [IBig::from(size), -IBig::from(size)]);
        let fractions: Vec<RBig> = (numerators.chain([IBig::ZERO]))
            .flat_map(|above| sizes.map(|below| RBig::from_parts(above.clone(), below.into())))
            .collect();
        let same = |found: Number, exact: RBig| {
            assert_eq!(format!("{found:?}"), format!("{:?}", Number::from(exact)));
        };
        for (a, b) in fractions.iter().flat_map(|a| fractions.iter().map(move |b| (a, b))) {
            let (left, right) = (|| a.clone().relax(), || b.clone().relax());
            same(sum(left(), right()), a + b);
            same(product(left(), right()), a * b);
            if !b.is_zero() {
                same(product(left(), reciprocal(right())), a / b);
            }
        }
    }
}
