//! The bindings of one solution.

use super::error::{Error, Result};
use super::term::Term;
use compact_str::CompactString;
use serde::Deserialize;
use std::fmt;
use std::sync::Arc;

/// The values of a query's variables in one solution, in the order in which they first occur. It leaves
/// out the variables that start with `_` and those that were bound to ground terms.
///
/// ```
/// let mut engine = ronri::Engine::new()?;
/// let answer = engine.query("msort([b, a], Sorted), length(Sorted, N)").once()?.unwrap();
/// assert_eq!(answer.get::<Vec<String>>("Sorted")?, ["a", "b"]);
/// assert_eq!(answer["N"], 2.into());
/// assert_eq!(answer.to_string(), "Sorted = [a,b], N = 2");
/// # Ok::<(), ronri::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Answer {
    pub(super) names: Arc<[CompactString]>,
    pub(super) values: Vec<Term>,
}

pub(super) fn no_variable(name: &str, place: &str) -> Error {
    let message = format!("the {place} has no variable {name}");
    Error::standard("existence_error", ["variable".into(), name.into()], message)
}

impl Answer {
    /// A variable's value as a Rust type, converted as [`Term::to`] does.
    pub fn get<'a, T: Deserialize<'a>>(&'a self, name: &str) -> Result<T> {
        self.term(name).ok_or_else(|| no_variable(name, "answer"))?.to()
    }

    /// A variable's value, if the answer has that variable.
    pub fn term(&self, name: &str) -> Option<&Term> {
        self.iter().find(|binding| binding.0 == name).map(|binding| binding.1)
    }

    /// Each variable's name and value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Term)> {
        self.names.iter().map(CompactString::as_str).zip(&self.values)
    }
}

/// A variable's value. Panics if the answer has no such variable.
impl std::ops::Index<&str> for Answer {
    type Output = Term;

    fn index(&self, name: &str) -> &Term {
        self.term(name).unwrap_or_else(|| panic!("{}", no_variable(name, "answer")))
    }
}

/// The bindings as `X = 1, Y = a`, or `true` if there are none.
impl fmt::Display for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let bindings: Vec<_> = self.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        formatter.pad(&if bindings.is_empty() { "true".into() } else { bindings.join(", ") })
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
