//! The extension module `ronri._native`. It uses nothing of the crate `ronri` but its public API.

mod engine;
mod errors;
mod predicates;
mod values;

use pyo3::prelude::*;

/// The Prolog text of a value.
#[pyfunction]
fn text(value: &Bound<PyAny>) -> PyResult<String> {
    values::to_term(value).map(|term| term.to_string())
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<engine::Engine>()?;
    module.add_class::<engine::Query>()?;
    module.add_function(wrap_pyfunction!(text, module)?)
}
