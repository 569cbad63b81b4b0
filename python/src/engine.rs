//! The classes `Engine` and `Query`. Prolog runs only without the GIL, and the engine's lock is never
//! waited for with it, so a predicate can always take it back.

use crate::errors::{Passing, exception};
use crate::predicates;
use crate::values::{from_term, to_term};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyTuple};
use ronri::{Access, Answer, Cursor, Dialect, Term};
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::Duration;

/// How long a wait for the engine lasts before it looks for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn duration(seconds: Option<f64>) -> PyResult<Option<Duration>> {
    let convert = |seconds: f64| match seconds {
        0.0.. => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err(PyValueError::new_err("a time limit cannot be negative")),
    };
    seconds.map(convert).transpose()
}

fn access(name: &str) -> PyResult<Access> {
    Access::ALL.iter().copied().find(|access| access.name() == name).ok_or_else(|| {
        let names: Vec<_> = Access::ALL.iter().map(|access| access.name()).collect();
        PyValueError::new_err(format!("unknown access {name:?}: expected one of {}", names.join(", ")))
    })
}

/// The engine, or who has it.
struct Slot {
    engine: Option<ronri::Engine>,
    user: Option<ThreadId>,
    waiting: usize,
}

/// An engine that one thread has taken, and gives back however it ends.
struct Loan<'a> {
    owner: &'a Engine,
    engine: Option<ronri::Engine>,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut slot = locked(&self.owner.slot);
        (slot.engine, slot.user) = (self.engine.take(), None);
        if slot.waiting > 0 {
            self.owner.returned.notify_one();
        }
    }
}

#[pyclass(frozen, subclass, module = "ronri._native")]
pub struct Engine {
    slot: Mutex<Slot>,
    returned: Condvar,
    passing: Arc<Passing>,
}

impl Engine {
    fn try_borrow(&self) -> Option<Loan<'_>> {
        let mut slot = locked(&self.slot);
        let engine = slot.engine.take()?;
        slot.user = Some(std::thread::current().id());
        Some(Loan { owner: self, engine: Some(engine) })
    }

    fn borrow(&self, py: Python) -> PyResult<Loan<'_>> {
        loop {
            if let Some(loan) = self.try_borrow() {
                return Ok(loan);
            } else if locked(&self.slot).user == Some(std::thread::current().id()) {
                return Err(PyRuntimeError::new_err(
                    "an engine cannot be used by a predicate that it is running",
                ));
            }
            py.detach(|| {
                let mut slot = locked(&self.slot);
                slot.waiting += 1;
                let waited = self.returned.wait_timeout_while(slot, PATIENCE, |slot| slot.engine.is_none());
                waited.unwrap_or_else(PoisonError::into_inner).0.waiting -= 1;
            });
            py.check_signals()?;
        }
    }

    /// Uses the engine without the GIL.
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut ronri::Engine) -> ronri::Result<T> + Send,
    ) -> PyResult<T> {
        self.run_on(py, self.borrow(py)?, work)
    }

    fn run_on<T: Send>(
        &self,
        py: Python,
        mut loan: Loan,
        work: impl FnOnce(&mut ronri::Engine) -> ronri::Result<T> + Send,
    ) -> PyResult<T> {
        let engine = loan.engine.as_mut().expect("a loan holds the engine");
        self.passing.leave(py, py.detach(|| work(engine)))
    }
}

/// A goal with what is given along with it.
struct Request<'a> {
    goal: &'a str,
    parameters: Vec<(String, Term)>,
    time_limit: Option<Duration>,
}

impl<'a> Request<'a> {
    fn new(
        goal: &'a str,
        mapping: Option<&Bound<PyMapping>>,
        time_limit: Option<f64>,
        keywords: Option<&Bound<PyDict>>,
    ) -> PyResult<Request<'a>> {
        let mut parameters = Vec::new();
        let items = mapping.map(PyMappingMethods::items).transpose()?;
        for item in items.iter().flatten() {
            let (name, value) = item.extract()?;
            parameters.push((name, to_term(&value)?));
        }
        for (name, value) in keywords.into_iter().flatten() {
            parameters.push((name.extract()?, to_term(&value)?));
        }
        Ok(Request { goal, parameters, time_limit: duration(time_limit)? })
    }

    fn query(self, engine: &mut ronri::Engine) -> ronri::Query<'_> {
        let query = engine.query(self.goal);
        let query = self.parameters.into_iter().fold(query, |query, (name, value)| query.bind(&name, value));
        self.time_limit.into_iter().fold(query, ronri::Query::time_limit)
    }
}

fn dict<'py>(py: Python<'py>, answer: Option<Answer>) -> PyResult<Option<Bound<'py, PyDict>>> {
    let Some(answer) = answer else { return Ok(None) };
    let dict = PyDict::new(py);
    answer.iter().try_for_each(|(name, value)| dict.set_item(name, from_term(py, value)?))?;
    Ok(Some(dict))
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (
        *, memory_limit=None, time_limit=None, dialect="iso", capture_output=false, isolated=false, without=None
    ))]
    fn new(
        py: Python,
        memory_limit: Option<usize>,
        time_limit: Option<f64>,
        dialect: &str,
        capture_output: bool,
        isolated: bool,
        without: Option<Vec<String>>,
    ) -> PyResult<Engine> {
        let passing = Arc::new(Passing::default());
        let signals = passing.clone();
        let mut builder = ronri::Engine::builder().cancel_when(move || signals.is_signalled());
        builder = builder.dialect(match dialect {
            "iso" => Dialect::Iso,
            "swi" => Dialect::Swi,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "unknown dialect {dialect:?}: expected iso or swi"
                )));
            }
        });
        builder = memory_limit.into_iter().fold(builder, ronri::Builder::memory_limit);
        builder = duration(time_limit)?.into_iter().fold(builder, ronri::Builder::time_limit);
        builder = if capture_output { builder.capture_output() } else { builder };
        builder = if isolated { builder.isolated() } else { builder };
        for name in without.unwrap_or_default() {
            builder = builder.without(access(&name)?);
        }
        let engine = py.detach(|| builder.build()).map_err(|error| exception(py, &error))?;
        passing.canceller.get_or_init(|| engine.canceller());
        let slot = Mutex::new(Slot { engine: Some(engine), user: None, waiting: 0 });
        Ok(Engine { slot, returned: Condvar::new(), passing })
    }

    /// Load a program from text. Errors in it are raised together once it is loaded.
    fn consult(&self, py: Python, text: &str) -> PyResult<()> {
        self.run(py, |engine| engine.consult(text))
    }

    /// Load a program from a file, in place of what an earlier load of it defined.
    fn consult_file(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.run(py, |engine| engine.consult_file(path))
    }

    /// An iterator over the answers of a goal. The other arguments give values to its variables.
    #[pyo3(signature = (goal, parameters=None, /, *, time_limit=None, **variables))]
    fn query(
        this: Bound<Self>,
        goal: &str,
        parameters: Option<&Bound<PyMapping>>,
        time_limit: Option<f64>,
        variables: Option<&Bound<PyDict>>,
    ) -> PyResult<Query> {
        let request = Request::new(goal, parameters, time_limit, variables)?;
        let cursor =
            this.get().borrow(this.py())?.engine.as_mut().map(|engine| request.query(engine).detach());
        Ok(Query { engine: this.unbind(), cursor: Mutex::new(cursor) })
    }

    /// The first answer of a goal, or None if it has none.
    #[pyo3(signature = (goal, parameters=None, /, *, time_limit=None, **variables))]
    fn once<'py>(
        &self,
        py: Python<'py>,
        goal: &str,
        parameters: Option<&Bound<PyMapping>>,
        time_limit: Option<f64>,
        variables: Option<&Bound<PyDict>>,
    ) -> PyResult<Option<Bound<'py, PyDict>>> {
        let request = Request::new(goal, parameters, time_limit, variables)?;
        dict(py, self.run(py, |engine| request.query(engine).once())?)
    }

    /// Make every query that exists now raise CancelledError. Any thread may call this.
    fn cancel(&self) {
        self.passing.canceller.get().inspect(|canceller| canceller.cancel());
    }

    /// Take what was written to user_output, if the engine captures output.
    fn take_output(&self, py: Python) -> PyResult<String> {
        self.run(py, |engine| Ok(engine.take_output()))
    }

    /// Take what was written to user_error, if the engine captures output.
    fn take_messages(&self, py: Python) -> PyResult<String> {
        self.run(py, |engine| Ok(engine.take_messages()))
    }

    fn _define(&self, py: Python, name: &str, arity: usize, many: bool, function: Py<PyAny>) -> PyResult<()> {
        let define = if many { predicates::define_nondeterministic } else { predicates::define };
        self.run(py, |engine| define(engine, name, arity, function, self.passing.clone()))
    }
}

/// The answers of a goal, each found when it is asked for.
#[pyclass(frozen, module = "ronri._native")]
pub struct Query {
    engine: Py<Engine>,
    /// Only whoever has borrowed the engine locks this.
    cursor: Mutex<Option<Cursor>>,
}

impl Query {
    fn close_on(&self, py: Python, loan: Loan) -> PyResult<()> {
        let Some(cursor) = locked(&self.cursor).take() else { return Ok(()) };
        self.engine.get().run_on(py, loan, |engine| engine.close(cursor))
    }
}

#[pymethods]
impl Query {
    fn __iter__(this: Bound<Self>) -> Bound<Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyDict>>> {
        // A loop in C, as in `list(query)`, gives the interpreter no other chance to see Ctrl-C.
        py.check_signals()?;
        let answer = self.engine.get().run(py, |engine| match &mut *locked(&self.cursor) {
            Some(cursor) => engine.advance(cursor),
            None => Ok(None),
        });
        dict(py, answer?)
    }

    /// End the query as a cut would, and run its cleanups.
    fn close(&self, py: Python) -> PyResult<()> {
        self.close_on(py, self.engine.get().borrow(py)?)
    }

    fn __enter__(this: Bound<Self>) -> Bound<Self> {
        this
    }

    #[pyo3(signature = (*_exception))]
    fn __exit__(&self, py: Python, _exception: &Bound<PyTuple>) -> PyResult<()> {
        self.close(py)
    }
}

impl Drop for Query {
    /// If the engine is busy, it closes the query by itself later.
    fn drop(&mut self) {
        Python::try_attach(|py| {
            // A cleanup may call Python, which must not find an exception on its way.
            let unwinding = PyErr::take(py);
            if let Some(Err(raised)) = self.engine.get().try_borrow().map(|loan| self.close_on(py, loan)) {
                raised.write_unraisable(py, None);
            }
            if let Some(unwinding) = unwinding {
                unwinding.restore(py);
            }
        });
    }
}
