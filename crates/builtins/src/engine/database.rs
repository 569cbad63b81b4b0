//! Adding, reading and removing clauses while a program runs.

use super::rules;
use crate::external;
use ronri_machine::{
    ClauseAction, FromTerm, MAX_ARITY, Machine, Origin, Outcome, Placement, Predicate, Shared, Step,
};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Dialect, Error, Functor, Result, atom};

fn add(m: &mut Machine, clause: Cell, placement: Placement, reference: Option<Cell>) -> Outcome {
    if let Some(bound) = reference.filter(|reference| !reference.is_var()) {
        return Err(Error::uninstantiation(bound));
    }
    let added = match rules::as_rule(m, clause) {
        Some((module, rule)) => Ok(rules::assert(m, module, rule, placement)?),
        None => m.add_clause(m.context, clause, placement, Origin::Asserted),
    };
    let (predicate, clause) = match added {
        Err(refusal) if reference.is_none() => return external::insert(m, clause, refusal).map(|()| true),
        added => added?,
    };
    let Some(reference) = reference else { return Ok(true) };
    let term = m.clause_reference(predicate, clause)?;
    m.unify(reference, term)
}

/// Adds Clause after the others of its predicate.
#[builtin(iso)]
fn assertz(m: &mut Machine, clause: Cell) -> Outcome {
    add(m, clause, Placement::Last, None)
}

/// Adds Clause before the others of its predicate.
#[builtin(iso)]
fn asserta(m: &mut Machine, clause: Cell) -> Outcome {
    add(m, clause, Placement::First, None)
}

/// The same as assertz/1.
#[builtin]
fn assert(m: &mut Machine, clause: Cell) -> Outcome {
    add(m, clause, Placement::Last, None)
}

/// Like assertz/1; Reference stands for the new clause.
#[builtin(name = "assertz")]
fn assertz_with_reference(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
    add(m, clause, Placement::Last, Some(reference))
}

/// Like asserta/1; Reference stands for the new clause.
#[builtin(name = "asserta")]
fn asserta_with_reference(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
    add(m, clause, Placement::First, Some(reference))
}

/// The same as assertz/2.
#[builtin(name = "assert")]
fn assert_with_reference(m: &mut Machine, clause: Cell, reference: Cell) -> Outcome {
    add(m, clause, Placement::Last, Some(reference))
}

/// The defined predicate that a head stands for in a module.
fn visible(m: &mut Machine, module: Atom, head: Cell) -> Result<Option<Shared<Predicate>>> {
    match m.heap.as_callable(head) {
        Some((functor, _)) if functor.arity() <= MAX_ARITY => Ok(m.program.resolve(module, functor)),
        Some(_) => Err(Error::representation("max_procedure_arity")),
        None => Err(Error::expected("callable", head)),
    }
}

/// Finds the clauses that unify with a head and body. Static ones are private unless `look_inside`.
fn inspect(
    m: &mut Machine,
    head: Cell,
    body: Cell,
    reference: Option<Cell>,
    look_inside: bool,
) -> Result<Step> {
    let (module, head) = m.strip_module(head)?;
    let predicate = visible(m, module, head)?;
    if !body.is_var() && m.heap.as_callable(body).is_none() {
        return Err(Error::type_error("callable", body));
    }
    let Some(predicate) = predicate else { return Ok(Step::False) };
    let properties = predicate.properties();
    if properties.external && reference.is_none() && external::facts_of(m, predicate).is_some() {
        let goal = m.qualify(module, head)?;
        return Ok(if m.unify(body, true)? { Step::Call(goal) } else { Step::False });
    }
    if !(properties.dynamic || properties.public || look_inside && predicate.module != atom::SYSTEM) {
        return Err(m.refusal("access", "private_procedure", predicate.functor));
    }
    m.search_clauses(predicate, [head, body], reference, ClauseAction::Inspect)
}

/// Head :- Body is a clause of a dynamic or public predicate; in the SWI dialect, of any but the system's.
#[builtin(iso, control)]
fn clause(m: &mut Machine, head: Cell, body: Cell) -> Result<Step> {
    inspect(m, head, body, None, m.dialect() == Dialect::Swi)
}

/// Like clause/2, for static predicates too.
#[builtin(name = "$clause", control)]
fn any_clause(m: &mut Machine, head: Cell, body: Cell) -> Result<Step> {
    inspect(m, head, body, None, true)
}

fn reference_number(m: &mut Machine, reference: Cell) -> Result<i64> {
    m.as_clause_reference(reference).ok_or_else(|| Error::expected("db_reference", reference))
}

/// Head :- Body is the clause that Reference stands for.
#[builtin(name = "clause", control)]
fn clause_with_reference(m: &mut Machine, head: Cell, body: Cell, reference: Cell) -> Result<Step> {
    if reference.is_var() {
        return inspect(m, head, body, Some(reference), true);
    }
    let number = reference_number(m, reference)?;
    let Some((predicate, clause)) = m.referenced_clause(number) else { return Ok(Step::False) };
    let (mut own_head, own_body) = m.load_clause(predicate, clause)?;
    let (module, head) = m.strip_module(head).unwrap_or((atom::EMPTY, head));
    if module != predicate.module && m.heap.as_callable(head).is_none_or(|it| it.0 != predicate.functor) {
        own_head = m.qualify(predicate.module, own_head)?;
    }
    Ok((m.heap.unify(head, own_head) && m.heap.unify(body, own_body)).into())
}

/// Removes the clause or record that Reference stands for.
#[builtin(control)]
fn erase(m: &mut Machine, reference: Cell) -> Result<Step> {
    let Some(number) = m.as_clause_reference(reference) else {
        return m.compound("$erase_record", &[reference]).map(Step::Call);
    };
    let (predicate, clause) =
        m.referenced_clause(number).ok_or_else(|| Error::existence("db_reference", reference))?;
    m.require_dynamic(predicate)?;
    m.retract(predicate, clause).map(|()| Step::True)
}

/// Removes a clause that unifies with Clause, and another on backtracking.
#[builtin(iso, control)]
fn retract(m: &mut Machine, clause: Cell) -> Result<Step> {
    let (module, clause) = m.strip_module(clause)?;
    let [head, body] = m.heap.matching(clause, atom::NECK).unwrap_or([clause, atom::TRUE.into()]);
    let (module, head) = m.strip_module_in(module, head)?;
    match visible(m, module, head)? {
        Some(predicate) if predicate.properties().dynamic => {
            m.search_clauses(predicate, [head, body], None, ClauseAction::Retract)
        }
        Some(predicate) if let Some((facts, handle)) = external::facts_of(m, predicate) => {
            if m.unify(body, true)? { (facts.retract)(m, handle, head) } else { Ok(Step::False) }
        }
        Some(predicate) if predicate.module == module || predicate.properties().locked => {
            Err(m.refusal("modify", "static_procedure", predicate.functor))
        }
        _ => Ok(Step::False),
    }
}

/// Removes every clause whose head unifies with Head. An undefined predicate becomes dynamic.
#[builtin(iso)]
fn retractall(m: &mut Machine, head: Cell) -> Outcome {
    let (module, head) = m.strip_module(head)?;
    let own = m.head_predicate(module, head)?;
    let target = m.program.target(own);
    let predicate = target.filter(|it| it.properties().dynamic).unwrap_or(own);
    if !predicate.properties().dynamic
        && let Some((facts, handle)) = target.and_then(|it| external::facts_of(m, it))
    {
        return (facts.retract_all)(m, handle, head).map(|()| true);
    }
    m.require_dynamic(predicate)?;
    m.retract_all(predicate, head).map(|()| true)
}

fn abolished(m: &mut Machine, name: Cell, arity: Cell) -> Result<Shared<Predicate>> {
    let (module, name) = m.strip_module(name)?;
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    }
    let (name, arity) = (Atom::from_term(m, name)?, Option::<usize>::from_term(m, arity));
    let arity = match arity {
        Ok(Some(arity @ ..=MAX_ARITY)) => arity,
        Err(error) if !matches!(error.formal(), ronri_term::Formal::Representation(_)) => return Err(error),
        _ => return Err(Error::representation("max_arity")),
    };
    m.program.predicate(module, Functor::new(name, arity))
}

/// Removes the dynamic predicate Name/Arity with all its clauses; in the SWI dialect, a static one too.
#[builtin(iso, control)]
fn abolish(m: &mut Machine, indicator: Cell) -> Result<Step> {
    let (module, indicator) = m.strip_module(indicator)?;
    let parts = m.heap.matching(indicator, atom::SLASH);
    let [name, arity] = parts.ok_or_else(|| Error::expected("predicate_indicator", indicator))?;
    let name = m.qualify(module, name)?;
    let predicate = abolished(m, name, arity)?;
    if predicate.is_defined() && !predicate.properties().dynamic && m.dialect() != Dialect::Swi {
        return Err(m.refusal("modify", "static_procedure", predicate.functor));
    }
    m.wipe(predicate).map(|()| Step::True)
}

/// Removes the predicate Name/Arity with all its clauses, dynamic or static. One that has a property/2
/// declaration is only emptied.
#[builtin(name = "abolish", control)]
fn abolish_by_name(m: &mut Machine, name: Cell, arity: Cell) -> Result<Step> {
    let predicate = abolished(m, name, arity)?;
    let is_kept = predicate.properties().declared && predicate.is_defined();
    if is_kept { m.clear(predicate) } else { m.wipe(predicate) }.map(|()| Step::True)
}
