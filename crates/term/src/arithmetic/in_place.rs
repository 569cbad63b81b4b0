//! Sums of integers, and products and quotients for which `limbs` is quickest, made on the heap.
//! A step that gives nothing leaves the case, errors included, to the evaluator.

use super::limbs;
use crate::boxed::BIG;
use crate::{Cell, Heap, Tag, WORD};
use std::cmp::Ordering;

/// Longer numbers go to the evaluator, which bounds their size.
const MAX_LIMBS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerStep {
    Add,
    Subtract,
    Multiply,
    /// `//` and `rem`, which round towards zero.
    Quotient,
    Remainder,
    /// `div` and `mod`, which round down.
    FloorQuotient,
    Modulo,
}

/// An integer's sign and magnitude.
#[derive(Clone, Copy)]
struct Signed<'a> {
    is_negative: bool,
    limbs: &'a [u64],
}

impl<'a> Signed<'a> {
    /// `words` gives those of a box, and `small` is room for the limb of a small integer.
    #[inline(always)]
    fn of(cell: Cell, words: impl FnOnce(usize) -> &'a [u64], small: &'a mut u64) -> Signed<'a> {
        let Some(value) = cell.as_int() else {
            let words = words(cell.address());
            return Signed { is_negative: words[0] != 0, limbs: &words[1..] };
        };
        *small = value.unsigned_abs();
        Signed { is_negative: value < 0, limbs: &std::slice::from_ref(small)[..usize::from(value != 0)] }
    }
}

/// Writes a result's magnitude to room that is as long as both factors, or else one limb longer than the
/// longer operand. Gives its sign, and cuts the room down if the result is known to be short.
#[inline(always)]
fn compute(step: IntegerStep, a: Signed, b: Signed, out: &mut &mut [u64]) -> Option<bool> {
    let differ = a.is_negative != b.is_negative;
    match (step, a.limbs, b.limbs) {
        (IntegerStep::Add | IntegerStep::Subtract, ..) => {
            let b = Signed { is_negative: b.is_negative != (step == IntegerStep::Subtract), ..b };
            let (greater, less) = if limbs::compare(a.limbs, b.limbs).is_lt() { (b, a) } else { (a, b) };
            let combine = if a.is_negative == b.is_negative { limbs::add } else { limbs::subtract };
            combine(out, greater.limbs, less.limbs);
            Some(greater.is_negative)
        }
        (IntegerStep::Multiply, [_, ..], [_, ..]) if limbs::is_quick(a.limbs.len().min(b.limbs.len())) => {
            limbs::multiply(out, a.limbs, b.limbs);
            Some(differ)
        }
        (IntegerStep::Multiply, ..) => None,
        (_, run @ [_, ..], &[divisor]) => {
            let remainder = limbs::divide(out, run, divisor);
            let rounds = differ && remainder != 0;
            if step == IntegerStep::FloorQuotient && rounds {
                limbs::increment(out);
            }
            let (limb, sign) = match step {
                IntegerStep::Remainder => (remainder, a.is_negative),
                IntegerStep::Modulo => (if rounds { divisor - remainder } else { remainder }, b.is_negative),
                _ => return Some(differ),
            };
            *out = out.split_off_mut(..1)?;
            out[0] = limb;
            Some(sign)
        }
        (IntegerStep::FloorQuotient | IntegerStep::Modulo, ..) if differ => None,
        (_, run, divisor @ [_, _, ..]) if limbs::is_quick(divisor.len().min(out.len() - divisor.len())) => {
            let is_quotient = matches!(step, IntegerStep::Quotient | IntegerStep::FloorQuotient);
            limbs::divide_long(out, run, divisor, !is_quotient);
            let length = if is_quotient { out.len() - divisor.len() } else { divisor.len() };
            if is_quotient {
                out.copy_within(divisor.len().., 0);
            }
            *out = out.split_off_mut(..length)?;
            Some(if is_quotient { differ } else { a.is_negative })
        }
        _ => None,
    }
}

impl Heap {
    /// Whether a dereferenced cell is an integer that the steps here take.
    #[inline(always)]
    pub fn is_plain_integer(&self, cell: Cell) -> bool {
        let is_big = |header: Cell| header.is_big_header() && header.raw_words() <= MAX_LIMBS;
        cell.as_int().is_some() || cell.tag() == Tag::Boxed && is_big(self.read(cell.address()))
    }

    /// The order of two plain integers.
    pub fn compare_integers(&self, a: Cell, b: Cell) -> Ordering {
        let (mut first, mut second) = (0, 0);
        let words = |address| self.raw_words(address);
        let (a, b) = (Signed::of(a, words, &mut first), Signed::of(b, words, &mut second));
        let by_size = || {
            if a.is_negative { limbs::compare(b.limbs, a.limbs) } else { limbs::compare(a.limbs, b.limbs) }
        };
        b.is_negative.cmp(&a.is_negative).then_with(by_size)
    }

    /// The bits of a plain integer under a mask, if that is small and not negative.
    pub fn masked(&self, integer: Cell, mask: Cell) -> Option<Cell> {
        let (mask, mut small) = (mask.as_int().filter(|&mask| mask >= 0)?, 0);
        let Signed { is_negative, limbs } =
            Signed::of(integer, |address| self.raw_words(address), &mut small);
        let lowest = *limbs.first()? as i64;
        Some(Cell::int(mask & if is_negative { lowest.wrapping_neg() } else { lowest }))
    }

    /// The result of a step on two plain integers.
    pub fn integer_step(&mut self, step: IntegerStep, a: Cell, b: Cell) -> Option<Cell> {
        let length =
            |cell: Cell| if cell.tag() == Tag::Boxed { self.read(cell.address()).raw_words() - 1 } else { 1 };
        let room = match step {
            IntegerStep::Multiply => length(a) + length(b),
            _ => length(a).max(length(b)) + 1,
        };
        let start = self.top;
        let (old, new) = self.split_at_top(2 + room).ok()?;
        let (mut first, mut second, mut out) = (0, 0, &mut new[2..]);
        let words = |address| old.raw_words(address);
        let (a, b) = (Signed::of(a, words, &mut first), Signed::of(b, words, &mut second));
        // Two zeros have no limb, and write only one.
        out[room - 1] = 0;
        let is_negative = compute(step, a, b, &mut out)?;
        let length = out.iter().rposition(|&limb| limb != 0).map_or(0, |at| at + 1);
        let small = i64::try_from(out[0]).ok().filter(|_| length <= 1);
        if let Some(cell) = small.and_then(|value| Cell::try_int(if is_negative { -value } else { value })) {
            return Some(cell);
        }
        (new[0], new[1]) = (Cell::box_header(BIG, 1 + length).bits(), is_negative.into());
        self.top += (2 + length) * WORD;
        Some(Cell::pointer(start, Tag::Boxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Number;
    use crate::arithmetic::big;
    use dashu_int::IBig;

    fn random_integer(random: &mut fastrand::Rng) -> IBig {
        let length = [1, 1, 2, random.usize(..12), random.usize(..50)][random.usize(..5)];
        big::tests::random_integer(random, length)
    }

    #[test]
    fn steps_agree_with_the_general_arithmetic() {
        let (mut heap, mut random, mut done) = (Heap::new(1 << 20).unwrap(), fastrand::Rng::with_seed(1), 0);
        let top = heap.top;
        for _ in 0..200_000 {
            let (b, extra) = (random_integer(&mut random), random_integer(&mut random));
            let a = if random.bool() { extra } else { extra * &b + random.i8(-1..=1) };
            let [x, y] = [&a, &b].map(|value| heap.number(&value.clone().into()).unwrap());
            assert_eq!(heap.compare_integers(x, y), a.cmp(&b));
            if let Some(bits) = heap.masked(x, y) {
                assert_eq!(heap.as_number(bits), Some((&a & &b).into()), "{a} under {b}");
            }
            let mut expected = vec![
                (IntegerStep::Add, &a + &b),
                (IntegerStep::Subtract, &a - &b),
                (IntegerStep::Multiply, &a * &b),
            ];
            if b.is_zero() {
                assert_eq!(heap.integer_step(IntegerStep::Quotient, x, y), None);
            } else {
                let modulo = (&a % &b + &b) % &b;
                let quotient = (&a - &modulo) / &b;
                expected.extend([(IntegerStep::Quotient, &a / &b), (IntegerStep::Remainder, &a % &b)]);
                expected.extend([(IntegerStep::FloorQuotient, quotient), (IntegerStep::Modulo, modulo)]);
            }
            for (step, value) in expected {
                let Some(result) = heap.integer_step(step, x, y) else { continue };
                let wanted = heap.number(&Number::from(value)).unwrap();
                assert!(heap.identical(result, wanted), "{a} {step:?} {b}");
                done += 1;
            }
            heap.top = top;
        }
        assert!(done > 1_100_000, "nearly all products and quotients are done, but only {done} steps were");
    }
}
