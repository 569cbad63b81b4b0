//! Python functions as closures. Each takes all the arguments, and gives rows of values for the last ones.

use crate::errors::Passing;
use crate::values::{from_term, to_term};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyTuple};
use ronri::{Engine, Term};
use std::sync::Arc;

fn call<'py>(function: &Bound<'py, PyAny>, arguments: &[Term]) -> PyResult<Bound<'py, PyAny>> {
    let py = function.py();
    let values = arguments.iter().map(|argument| from_term(py, argument));
    function.call1(PyTuple::new(py, values.collect::<PyResult<Vec<_>>>()?)?)
}

fn row(values: &Bound<PyAny>) -> PyResult<Vec<Term>> {
    values.try_iter()?.map(|value| to_term(&value?)).collect()
}

/// The function returns a row, or `None` to fail.
pub fn define(
    engine: &mut Engine,
    name: &str,
    arity: usize,
    function: Py<PyAny>,
    passing: Arc<Passing>,
) -> ronri::Result<()> {
    engine.define(name, arity, move |arguments| {
        Python::attach(|py| {
            let result = call(function.bind(py), arguments);
            let row = result.and_then(|result| (!result.is_none()).then(|| row(&result)).transpose());
            row.map_err(|raised| passing.enter(py, raised))
        })
    })
}

struct Rows(Py<PyIterator>, Arc<Passing>);

impl Iterator for Rows {
    type Item = ronri::Result<Vec<Term>>;

    fn next(&mut self) -> Option<Self::Item> {
        Python::attach(|py| {
            let values = self.0.bind(py).clone().next()?;
            Some(values.and_then(|values| row(&values)).map_err(|raised| self.1.enter(py, raised)))
        })
    }
}

impl Drop for Rows {
    /// A generator that is cut runs its `finally` blocks now, and not when it is collected.
    fn drop(&mut self) {
        Python::try_attach(|py| {
            if let Err(raised) = self.0.call_method0(py, "close") {
                raised.write_unraisable(py, Some(self.0.bind(py)));
            }
        });
    }
}

/// The function returns a generator of rows.
pub fn define_nondeterministic(
    engine: &mut Engine,
    name: &str,
    arity: usize,
    function: Py<PyAny>,
    passing: Arc<Passing>,
) -> ronri::Result<()> {
    engine.define_nondeterministic(name, arity, move |arguments| {
        Python::attach(|py| {
            let rows = call(function.bind(py), arguments).and_then(|rows| rows.try_iter());
            rows.map(|rows| Rows(rows.unbind(), passing.clone())).map_err(|raised| passing.enter(py, raised))
        })
    })
}
