//! Linear sums outside the store, and their simplest form.

use crate::integer::{Int, ONE, ZERO};
use crate::store::{Propagator, Solver};
use ronri_term::{Cell, Result};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub type Terms = SmallVec<[(Int, Cell); 4]>;

/// A sum of coefficients times operands, and the constant that it is compared with.
#[derive(Clone)]
pub struct Linear {
    pub terms: Terms,
    pub constant: Int,
}

impl Linear {
    /// A propagator's sum, with what is fixed moved into the constant.
    pub fn read(solver: &Solver, propagator: Propagator) -> Result<Linear> {
        let (heap, operands) = (&solver.m.heap, propagator.operands(&solver.m.heap));
        let mut linear = Linear { terms: Terms::new(), constant: solver.integer(operands[1])? };
        for pair in operands[2..].chunks_exact(2) {
            linear.add(solver, solver.integer(pair[0])?, heap.deref(pair[1]))?;
        }
        Ok(linear)
    }

    #[inline]
    fn add(&mut self, solver: &Solver, coefficient: Int, operand: Cell) -> Result<()> {
        if operand.is_var() {
            self.terms.push((coefficient, operand));
        } else {
            self.constant = &self.constant - &(&coefficient * &solver.integer(operand)?);
        }
        Ok(())
    }

    /// Leaves each variable once, and no integer or zero coefficient.
    pub fn simplify(&mut self, solver: &Solver) -> Result<()> {
        /// Searching so few terms beats making a map.
        const FEW: usize = 16;
        let terms = std::mem::take(&mut self.terms);
        let (is_long, mut places) = (terms.len() > FEW, FxHashMap::default());
        for (coefficient, operand) in terms {
            let (operand, end) = (solver.m.heap.deref(operand), self.terms.len());
            let place = if is_long && operand.is_var() {
                Some(*places.entry(operand).or_insert(end)).filter(|&place| place < end)
            } else {
                self.terms.iter().take(FEW).position(|term| term.1 == operand)
            };
            match place {
                Some(place) => self.terms[place].0 = &self.terms[place].0 + &coefficient,
                None => self.add(solver, coefficient, operand)?,
            }
        }
        self.terms.retain(|term| term.0 != ZERO);
        Ok(())
    }

    pub(super) fn negate(&mut self) {
        self.terms.iter_mut().for_each(|term| term.0 = -&term.0);
        self.constant = -&self.constant;
    }

    /// Divides by the coefficients' common factor. Says whether that leaves the constant whole, and
    /// otherwise rounds it down.
    pub(super) fn reduce(&mut self) -> bool {
        if self.terms.is_empty() || self.terms.iter().any(|term| term.0.is_unit()) {
            return true;
        }
        let factor = self.terms.iter().fold(ZERO, |factor, term| factor.gcd(&term.0));
        self.terms.iter_mut().for_each(|term| term.0 = term.0.div_floor(&factor));
        let whole = self.constant.modulo(&factor) == ZERO;
        self.constant = self.constant.div_floor(&factor);
        whole
    }

    /// The variables, if the sum is one minus the other.
    pub fn difference(&self) -> Option<(Cell, Cell)> {
        match self.terms[..] {
            [(ONE, x), (Int::Small(-1), y)] | [(Int::Small(-1), y), (ONE, x)] => Some((x, y)),
            _ => None,
        }
    }
}
