//! Errors that name the library's predicate, and not the built-in behind it.

use ronri_machine::Machine;
use ronri_term::{Error, Formal, Functor, Result};

/// Runs the body of a built-in on behalf of a predicate, or of none in particular.
#[inline]
pub fn on_behalf_of<T>(
    m: &mut Machine,
    predicate: Option<(&str, usize)>,
    body: impl FnOnce(&mut Machine) -> Result<T>,
) -> Result<T> {
    body(m).map_err(|error| blame(m, predicate, error))
}

#[cold]
fn blame(m: &mut Machine, predicate: Option<(&str, usize)>, error: Error) -> Error {
    if matches!(error.formal(), Formal::Ball(_) | Formal::Halt(_)) {
        return error;
    }
    let culprit = predicate.map(|(name, arity)| Functor::new(m.atom(name), arity));
    Error::ball(m.error_term(&error, culprit))
}
