//! Python values as terms and back. Neither direction recurses, and parts that are shared stay shared.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};
use ronri::{Term, View};
use std::collections::HashMap;

/// How many parts are converted before sharing and cycles are looked for.
const FREE_PARTS: usize = 1 << 10;

macro_rules! classes {
    ($($function:ident $module:literal $name:literal;)*) => {$(
        fn $function(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
            static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
            CLASS.import(py, $module, $name)
        }
    )*};
}

classes! {
    term_class "ronri._terms" "Term";
    variable_class "ronri._terms" "Variable";
    string_class "ronri._terms" "String";
    fraction_class "fractions" "Fraction";
    path_class "os" "PathLike";
}

fn signed(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    let keywords = PyDict::new(py);
    keywords.set_item("signed", true).map(|()| keywords)
}

fn integer(value: &Bound<PyAny>) -> PyResult<Term> {
    if let Ok(small) = value.extract::<i64>() {
        return Ok(small.into());
    }
    let value = value.call_method0("__index__")?;
    let length = value.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let bytes = value.call_method("to_bytes", (length, "little"), Some(&signed(value.py())?))?;
    Ok(Term::big_integer(bytes.cast::<PyBytes>()?.as_bytes()))
}

/// What a Python value is: a whole term, or the parts of a list or of a compound with a name.
enum Piece<'py> {
    Whole(Term),
    Parts(Option<String>, Vec<Bound<'py, PyAny>>),
}

fn examine<'py>(value: &Bound<'py, PyAny>) -> PyResult<Piece<'py>> {
    let py = value.py();
    let items = |value: &Bound<'py, PyAny>| value.try_iter()?.collect::<PyResult<Vec<_>>>();
    Ok(Piece::Whole(if let Ok(truth) = value.cast::<PyBool>() {
        truth.is_true().into()
    } else if value.is_instance_of::<PyInt>() {
        integer(value)?
    } else if let Ok(text) = value.cast::<PyString>() {
        let is_string = !value.is_exact_instance_of::<PyString>() && value.is_instance(string_class(py)?)?;
        if is_string { Term::string(text.to_str()?) } else { Term::atom(text.to_str()?) }
    } else if let Ok(number) = value.cast::<PyFloat>() {
        number.value().into()
    } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
        return Ok(Piece::Parts(None, items(value)?));
    } else if value.is_instance(term_class(py)?)? {
        let name = value.getattr(intern!(py, "name"))?.extract()?;
        return Ok(Piece::Parts(Some(name), items(&value.getattr(intern!(py, "args"))?)?));
    } else if let Ok(dict) = value.cast::<PyDict>() {
        let pairs = dict.iter().map(|(key, value)| term_class(py)?.call1(("-", key, value)));
        return Ok(Piece::Parts(None, pairs.collect::<PyResult<_>>()?));
    } else if value.is_none() {
        "null".into()
    } else if value.is_instance(variable_class(py)?)? {
        Term::variable(value.getattr(intern!(py, "number"))?.extract()?)
    } else if value.is_instance(fraction_class(py)?)? {
        let [numerator, denominator] =
            ["numerator", "denominator"].map(|name| integer(&value.getattr(name)?));
        Term::rational(&numerator?, &denominator?)
            .ok_or_else(|| PyValueError::new_err("the denominator is 0"))?
    } else if value.is_instance(path_class(py)?)? {
        value.call_method0("__fspath__")?.extract::<String>()?.into()
    } else if value.hasattr("__index__")? {
        integer(value)?
    } else {
        let name = value.get_type().name()?;
        return Err(PyTypeError::new_err(format!("a value of type {name} has no Prolog term")));
    }))
}

/// A value whose parts are being converted.
struct Unfinished<'py> {
    value: Bound<'py, PyAny>,
    name: Option<String>,
    left: std::vec::IntoIter<Bound<'py, PyAny>>,
    done: Vec<Term>,
}

pub fn to_term(value: &Bound<PyAny>) -> PyResult<Term> {
    // A term is none while its value is unfinished. The value is kept so that no other gets its address.
    let mut seen = HashMap::<_, (Bound<PyAny>, Option<Term>)>::new();
    let (mut path, mut count, mut next) = (Vec::<Unfinished>::new(), 0, value.clone());
    loop {
        let mut finished = match seen.get(&next.as_ptr()) {
            Some((_, None)) => {
                return Err(PyValueError::new_err("a value that contains itself has no Prolog term"));
            }
            Some((_, earlier)) => earlier.clone(),
            None => match examine(&next)? {
                Piece::Whole(term) => Some(term),
                Piece::Parts(name, parts) => {
                    count += parts.len();
                    if count > FREE_PARTS {
                        seen.insert(next.as_ptr(), (next.clone(), None));
                    }
                    let done = Vec::with_capacity(parts.len());
                    path.push(Unfinished { value: next, name, left: parts.into_iter(), done });
                    None
                }
            },
        };
        next = loop {
            let Some(mut innermost) = path.pop() else { return Ok(finished.expect("the root is finished")) };
            innermost.done.extend(finished);
            if let Some(part) = innermost.left.next() {
                path.push(innermost);
                break part;
            }
            finished = Some(match innermost.name {
                Some(name) => Term::compound(&name, innermost.done),
                None => innermost.done.into(),
            });
            if let Some(entry) = seen.get_mut(&innermost.value.as_ptr()) {
                entry.1.clone_from(&finished);
            }
        };
    }
}

/// The value of a term without parts.
fn leaf<'py>(py: Python<'py>, term: &Term) -> PyResult<Bound<'py, PyAny>> {
    match term.view() {
        View::Integer(value) => Ok(PyInt::new(py, value).into_any()),
        View::Atom(name) => Ok(PyString::new(py, name).into_any()),
        View::Float(value) => Ok(PyFloat::new(py, value).into_any()),
        View::List(_) => Ok(PyList::empty(py).into_any()),
        View::String(text) => string_class(py)?.call1((text,)),
        View::Variable(number) => variable_class(py)?.call1((number,)),
        View::BigInteger(bytes) => {
            let arguments = (PyBytes::new(py, bytes), "little");
            py.get_type::<PyInt>().call_method("from_bytes", arguments, Some(&signed(py)?))
        }
        View::Rational(numerator, denominator) => {
            fraction_class(py)?.call1((leaf(py, numerator)?, leaf(py, denominator)?))
        }
        _ => Err(PyTypeError::new_err(format!("the term {term} has no Python value"))),
    }
}

fn parts(term: &Term) -> &[Term] {
    if let View::List(parts) | View::Compound(_, parts) = term.view() { parts } else { &[] }
}

pub fn from_term<'py>(py: Python<'py>, term: &Term) -> PyResult<Bound<'py, PyAny>> {
    if parts(term).is_empty() {
        return leaf(py, term);
    }
    let (mut seen, mut count) = (HashMap::<_, Bound<PyAny>>::new(), 0);
    let mut path = vec![(term, Vec::new())];
    loop {
        let (innermost, done) = path.last_mut().expect("the root is the last to finish");
        if let Some(part) = parts(innermost).get(done.len()) {
            match parts(part) {
                [] => done.push(leaf(py, part)?),
                inner if let Some(earlier) = seen.get(&inner.as_ptr()) => done.push(earlier.clone()),
                inner => path.push((part, Vec::with_capacity(inner.len() + 1))),
            }
            continue;
        }
        let (innermost, mut done) = path.pop().expect("it has just been looked at");
        count += done.len();
        let value = match innermost.view() {
            View::Compound(name, _) => {
                done.insert(0, PyString::new(py, name).into_any());
                term_class(py)?.call1(PyTuple::new(py, done)?)?
            }
            _ => PyList::new(py, done)?.into_any(),
        };
        let Some((_, outer)) = path.last_mut() else { return Ok(value) };
        if count > FREE_PARTS {
            seen.insert(parts(innermost).as_ptr(), value.clone());
        }
        outer.push(value);
    }
}
