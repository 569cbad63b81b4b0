//! An engine's pseudo-random numbers. They are not fit for cryptography.

use dashu_base::BitTest;
use dashu_int::UBig;

/// A generator, seeded differently each time by default.
#[derive(Default)]
pub struct Random(fastrand::Rng);

impl Random {
    /// The generator that continues from a state.
    pub fn from_state(state: u64) -> Random {
        Random(fastrand::Rng::with_seed(state))
    }

    pub fn state(&self) -> u64 {
        self.0.get_seed()
    }

    /// A float strictly between 0 and 1.
    pub(super) fn fraction(&mut self) -> f64 {
        const STEPS: u64 = 1 << f64::MANTISSA_DIGITS;
        self.0.u64(1..STEPS) as f64 / STEPS as f64
    }

    pub(super) fn below_word(&mut self, bound: u64) -> u64 {
        self.0.u64(..bound)
    }

    /// A natural number below a positive bound, each as likely as any other.
    pub(super) fn below(&mut self, bound: &UBig) -> UBig {
        if let Ok(bound) = u64::try_from(bound) {
            return self.below_word(bound).into();
        }
        loop {
            let words: Vec<u64> = bound.as_words().iter().map(|_| self.0.u64(..)).collect();
            let mut candidate = UBig::from_words(&words);
            candidate.clear_high_bits(bound.bit_len());
            if candidate < *bound {
                return candidate;
            }
        }
    }
}
