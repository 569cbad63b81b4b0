//! Evaluation of arithmetic expressions.

use crate::{Atoms, Cell, Dialect, Error, Functor, Heap, Number, Result};

/// An evaluable functor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function(Functor);

impl Function {
    /// The function that a functor names.
    pub fn lookup(_atoms: &Atoms, functor: Functor) -> Option<Function> {
        Some(Function(functor))
    }

    /// Whether the value depends on the arguments alone, unlike that of `random/1` or `cputime/0`.
    pub fn is_pure(self) -> bool {
        true
    }
}

/// The state that evaluation needs.
#[derive(Default)]
pub struct Evaluator {}

impl Evaluator {
    /// The value of a term.
    pub fn evaluate(&mut self, heap: &mut Heap, _: &Atoms, _: Dialect, term: Cell) -> Result<Number> {
        heap.as_number(term).ok_or_else(Error::instantiation)
    }

    /// Replaces a function's arguments, on top of the stack, by its value.
    pub fn apply(&mut self, _: &mut Heap, _: Dialect, _: Function, _stack: &mut Vec<Number>) -> Result<()> {
        Err(Error::instantiation())
    }
}
