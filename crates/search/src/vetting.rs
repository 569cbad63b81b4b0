//! Keeping side effects out of a search: by checking its goal before it starts, and by guarding the
//! meta-calls whose goals could not be seen then.

use crate::board::Ending;
use crate::frame::Worker;
use crate::purity::{self, Author, Offence, Verdict};
use crate::task::Retreat;
use ronri_builtins::syntax::term_text;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};

/// The error that names the offending call. `culprit` is the predicate that refuses it.
fn refusal(m: &mut Machine, offence: Offence, culprit: Cell) -> Result<Error> {
    let arguments = [m.term("parallelise")?, m.term("side_effect")?, m.heap.indicator(offence.call)?];
    let formal = m.compound("permission_error", &arguments)?;
    let message = match offence.caller {
        Some(caller) => {
            let indicator = m.heap.indicator(caller)?;
            let text = format!("called by {}", term_text(m, indicator, true));
            m.term(text)?
        }
        None => m.heap.variable()?,
    };
    let context = m.heap.compound(atom::CONTEXT, &[culprit, message])?;
    m.heap.compound(atom::ERROR, &[formal, context]).map(Error::ball)
}

/// Checks a goal. If it turns out to need the calling machine, a search that is under way goes there.
fn vet(m: &mut Machine, module: Atom, goal: Cell, author: Author, culprit: Option<Cell>) -> Result<Verdict> {
    let verdict = purity::check(m, module, goal, author)?;
    if let Some(offence) = verdict.traits.offence {
        let culprit = culprit.map_or_else(|| m.heap.variable(), Ok)?;
        return Err(refusal(m, offence, culprit)?);
    }
    if verdict.traits.local {
        let worker = m.host.get::<Worker>();
        worker.trial = None;
        if let Some(seat) = &worker.seat {
            seat.board.update(|ledger| ledger.end(Ending::Retreat(Retreat::Entirely)));
            // Nobody sees this. It keeps the goal from starting, since its task is about to be stopped.
            return Err(Error::system("the search has moved to the calling machine"));
        }
    }
    Ok(verdict)
}

/// A list with a goal for each predicate that must be autoloaded.
fn unloaded_goals(m: &mut Machine, verdict: &Verdict) -> Result<Cell> {
    let mut goals = Vec::new();
    for &id in &verdict.unloaded {
        let predicate = m.program.numbered(id);
        let head = m.heap.skeleton(predicate.functor.name(), predicate.arity())?;
        goals.push(m.heap.compound(atom::COLON, &[predicate.module.into(), head])?);
    }
    m.heap.list(goals)
}

pub fn guard(m: &mut Machine, module: Atom, goal: Cell) -> Result<Option<Cell>> {
    if m.host.get::<Worker>().is_shielded {
        return Ok(None);
    }
    if vet(m, module, goal, Author::Anyone, None)?.unloaded.is_empty() {
        return Ok(None);
    }
    let (qualified, library) = (m.heap.compound(atom::COLON, &[module.into(), goal])?, m.atom("parallel"));
    let call = m.compound("vet_and_call", &[qualified])?;
    m.qualify(library, call).map(Some)
}

/// Raises an error from Culprit if Goal can have side effects. That is not certain until the predicates
/// in Unloaded have been autoloaded.
#[builtin(name = "$par_check")]
fn check(m: &mut Machine, goal: Cell, culprit: Cell, unloaded: Cell) -> Outcome {
    let author = if m.supervisor.is_some() { Author::Anyone } else { Author::Program };
    if author == Author::Program {
        purity::refresh(m);
    }
    let verdict = vet(m, m.context, goal, author, Some(culprit))?;
    let goals = unloaded_goals(m, &verdict)?;
    m.unify(unloaded, goals)
}

/// The search tree of Goal is known to be finite.
#[builtin(name = "$par_is_finite")]
fn is_finite(m: &mut Machine, goal: Cell) -> Outcome {
    let traits = purity::check(m, m.context, goal, Author::Program)?.traits;
    Ok(!traits.endless && !traits.open)
}

/// While Shielded is true, the running goal is neither checked nor stopped.
#[builtin(name = "$par_shield")]
fn shield(m: &mut Machine, shielded: bool) -> Outcome {
    m.host.get::<Worker>().is_shielded = shielded;
    Ok(true)
}
