//! Prolog errors as Python exceptions, and Python exceptions on their way through Prolog.

use crate::values::{from_term, to_term};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use ronri::{Canceller, Error, ErrorKind, Term, View};
use std::sync::{Mutex, OnceLock, PoisonError};

const ERRORS: &str = "ronri._errors";

fn class_name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Instantiation => "InstantiationError",
        ErrorKind::Uninstantiation => "UninstantiationError",
        ErrorKind::Type => "PrologTypeError",
        ErrorKind::Domain => "DomainError",
        ErrorKind::Existence => "ExistenceError",
        ErrorKind::Permission => "PrologPermissionError",
        ErrorKind::Representation => "RepresentationError",
        ErrorKind::Evaluation => "EvaluationError",
        ErrorKind::Resource => "ResourceError",
        ErrorKind::Syntax => "PrologSyntaxError",
        ErrorKind::System => "PrologSystemError",
        ErrorKind::TimeLimit => "TimeLimitError",
        ErrorKind::Cancelled => "CancelledError",
        ErrorKind::Halt(_) => "HaltError",
        _ => "PrologError",
    }
}

pub fn exception(py: Python, error: &Error) -> PyErr {
    let made = from_term(py, error.term()).and_then(|term| {
        py.import(ERRORS)?.getattr(class_name(error.kind()))?.call1((term, error.to_string()))
    });
    made.map_or_else(|failure| failure, PyErr::from_value)
}

fn formal(ball: &Term) -> &Term {
    if let View::Compound("error", [formal, _]) = ball.view() { formal } else { ball }
}

/// The Python exception that Prolog has been told of, so that the caller can get it back.
#[derive(Default)]
pub struct Passing {
    /// With the term that it was thrown as, or without one if it ends the query whatever Prolog does.
    latest: Mutex<Option<(PyErr, Option<Term>)>>,
    pub canceller: OnceLock<Canceller>,
}

impl Passing {
    fn replace(&self, with: Option<(PyErr, Option<Term>)>) -> Option<(PyErr, Option<Term>)> {
        std::mem::replace(&mut self.latest.lock().unwrap_or_else(PoisonError::into_inner), with)
    }

    /// Runs the handlers of any signals that have arrived, and says whether one raised an exception.
    pub fn is_signalled(&self) -> bool {
        let raised = Python::try_attach(|py| py.check_signals().err()).flatten();
        raised.map(|raised| self.replace(Some((raised, None)))).is_some()
    }

    /// The error to throw for what a Python function has raised. Prolog cannot catch the likes of
    /// `KeyboardInterrupt`, which are no `Exception`.
    pub fn enter(&self, py: Python, raised: PyErr) -> Error {
        if !raised.is_instance_of::<PyException>(py) {
            self.replace(Some((raised, None)));
            self.canceller.get().inspect(|canceller| canceller.cancel());
            return Term::atom("$aborted").into();
        }
        let ball = py.import(ERRORS).and_then(|errors| errors.call_method1("ball", (raised.value(py),)));
        let ball = ball.and_then(|ball| to_term(&ball)).unwrap_or_else(|_| Term::atom("python_error"));
        self.replace(Some((raised, Some(ball.clone()))));
        ball.into()
    }

    /// The result of a call of the engine, with the exception that ended it if it was Python's own.
    pub fn leave<T>(&self, py: Python, result: ronri::Result<T>) -> PyResult<T> {
        match (self.replace(None), result) {
            (Some((raised, None)), _) => Err(raised),
            (Some((raised, Some(ball))), Err(error)) if formal(&ball) == formal(error.term()) => Err(raised),
            (_, result) => result.map_err(|error| exception(py, &error)),
        }
    }
}
