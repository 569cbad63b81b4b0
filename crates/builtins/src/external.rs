//! Predicates whose definition is outside the program: foreign routines and database tables.
//!
//! Each is static, and has one clause that calls a built-in with a handle. Updates come here only after
//! they have found that a predicate is not dynamic, so ordinary ones pay nothing.

use crate::load;
use ronri_machine::{Machine, Placement, Predicate, Properties, Shared, State, Step};
use ronri_term::{Atom, Cell, Error, Functor, Result, atom};
use rustc_hash::FxHashMap;

/// How facts that are kept elsewhere are changed. Each function takes a handle and a head.
pub struct Facts {
    pub insert: fn(&mut Machine, usize, Cell) -> Result<()>,
    pub retract: fn(&mut Machine, usize, Cell) -> Result<Step>,
    pub retract_all: fn(&mut Machine, usize, Cell) -> Result<()>,
}

/// The facts and the handle of each predicate that has them, by the predicate's number.
#[derive(Default)]
struct Stores(FxHashMap<usize, (&'static Facts, usize)>);

impl State for Stores {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// Defines a predicate as `Head :- builtin(Handle, Head)`. It may replace an earlier external
/// definition, but no clauses.
pub fn define(
    m: &mut Machine,
    (module, functor): (Atom, Functor),
    builtin: &str,
    handle: usize,
    facts: Option<&'static Facts>,
) -> Result<()> {
    let predicate = m.program.predicate(module, functor)?;
    if predicate.clause_count() > 0 && !predicate.properties().external {
        return Err(m.refusal("modify", "procedure", functor).with_message("it already has clauses"));
    }
    let head = m.heap.skeleton(functor.name(), functor.arity())?;
    let body = m.compound(builtin, &[Cell::int(handle as i64), head])?;
    let clause = m.heap.compound(atom::NECK, &[head, body])?;
    m.wipe(predicate)?;
    let origin = load::contribute(m, predicate);
    m.add_clause(module, clause, Placement::Last, origin)?;
    m.set_properties(predicate, Properties { external: true, ..Properties::default() });
    let stores = &mut m.host.get::<Stores>().0;
    match facts {
        Some(facts) => stores.insert(predicate.id, (facts, handle)),
        None => stores.remove(&predicate.id),
    };
    Ok(())
}

/// The facts and the handle of a predicate, if its facts are kept elsewhere.
pub fn facts_of(m: &mut Machine, predicate: Shared<Predicate>) -> Option<(&'static Facts, usize)> {
    predicate.properties().external.then(|| m.host.get::<Stores>().0.get(&predicate.id).copied())?
}

/// An error that names an external predicate as its context, in place of the built-in behind that.
#[cold]
pub fn raised_by(m: &mut Machine, error: Error, functor: Functor) -> Error {
    Error::ball(m.error_term(&error, Some(functor)))
}

/// Inserts a clause that the program has refused, if it is an external fact. Else gives the refusal.
#[cold]
pub(crate) fn insert(m: &mut Machine, clause: Cell, refusal: Error) -> Result<()> {
    let Ok((module, head, body)) = m.split_clause(m.context, clause) else { return Err(refusal) };
    let Ok(own) = m.head_predicate(module, head) else { return Err(refusal) };
    let predicate = m.updated_predicate(own);
    let (facts, handle) = facts_of(m, predicate).ok_or(refusal)?;
    if body != atom::TRUE.into() {
        return Err(Error::type_error("fact", clause).with_message("a table holds no rules"));
    }
    (facts.insert)(m, handle, head)
}
