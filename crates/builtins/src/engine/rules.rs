//! Single-sided unification rules, `Head, Guard => Body`, translated to clauses that test and cut. The last
//! clause of their predicate is a fallback, which raises the error for a call that no rule matches.

use ronri_machine::{Clause, Machine, Origin, Placement, Predicate, Shared};
use ronri_term::{Atom, Cell, Dialect, Error, Result, atom};
use rustc_hash::FxHashSet;

/// The tests that stand for the patterns of a rule.
#[derive(Default)]
struct Matching {
    /// The variables that already stand for a part of the call, and so must not be bound.
    known: FxHashSet<Cell>,
    goals: Vec<Cell>,
}

impl Matching {
    /// A pattern with only new variables as arguments. What they must match is added to `pending`.
    fn skeleton(&mut self, m: &mut Machine, pattern: Cell, pending: &mut Vec<[Cell; 2]>) -> Result<Cell> {
        let Some(compound) = m.heap.as_compound(pattern) else { return Ok(pattern) };
        let (mut arguments, earlier) = (Vec::new(), pending.len());
        for index in 0..compound.arity() {
            let part = m.heap.argument(compound, index);
            if part.is_var() && self.known.insert(part) {
                arguments.push(part);
            } else {
                arguments.push(m.heap.variable()?);
                pending.push([arguments[index], part]);
            }
        }
        pending[earlier..].reverse();
        m.heap.compound(compound.name(), &arguments)
    }

    /// Adds the tests for pairs of a value and its pattern, the last pair first.
    fn test(&mut self, m: &mut Machine, mut pending: Vec<[Cell; 2]>) -> Result<()> {
        while let Some([value, pattern]) = pending.pop() {
            if pattern.is_compound() {
                let skeleton = self.skeleton(m, pattern, &mut pending)?;
                self.goals.push(m.heap.compound(atom::NONVAR, &[value])?);
                self.goals.push(m.heap.compound(atom::EQUALS, &[value, skeleton])?);
            } else {
                self.goals.push(m.heap.compound(atom::IDENTICAL, &[value, pattern])?);
            }
        }
        Ok(())
    }

    /// Unifications of a head variable that open the guard are part of the pattern.
    fn guard(&mut self, m: &mut Machine, mut guard: Cell) -> Result<()> {
        while guard != atom::TRUE.into() {
            let [first, rest] = m.heap.matching(guard, atom::COMMA).unwrap_or([guard, atom::TRUE.into()]);
            match m.heap.matching(first, atom::EQUALS) {
                Some([value, pattern]) if self.known.contains(&value) && !pattern.is_var() => {
                    self.test(m, vec![[value, pattern]])?
                }
                _ => {
                    self.goals.push(guard);
                    break;
                }
            }
            guard = rest;
        }
        Ok(())
    }
}

/// The conjunction of some goals and a body, in which `$` is a cut after which the rest must succeed
/// deterministically, or else the error names the owner.
fn conjunction(m: &mut Machine, mut goals: Vec<Cell>, mut body: Cell, owner: Cell) -> Result<Cell> {
    let (dollar, guard) = (Atom::latin1(b'$'), m.atom("guard").into());
    while let Some([first, rest]) = m.heap.matching(body, atom::COMMA) {
        m.heap.reserve(goals.len())?;
        goals.push(first);
        body = rest;
    }
    let last = if body == dollar.into() { atom::CUT.into() } else { body };
    goals.into_iter().rev().try_fold(last, |rest, goal| {
        let checked = if goal == dollar.into() {
            [atom::CUT.into(), m.compound("$exactly_once", &[rest, owner, guard])?]
        } else {
            [goal, rest]
        };
        m.heap.compound(atom::COMMA, &checked)
    })
}

fn clause(m: &mut Machine, module: Atom, head: Cell, body: Cell) -> Result<Cell> {
    let head = m.heap.compound(atom::COLON, &[module.into(), head])?;
    m.heap.compound(atom::NECK, &[head, body])
}

/// The clause for a rule, and the fallback for its predicate.
pub(crate) fn translate(m: &mut Machine, source: Atom, [left, body]: [Cell; 2]) -> Result<[Cell; 2]> {
    if !(m.heap.is_acyclic(left) && m.heap.is_acyclic(body)) {
        return Err(Error::representation("acyclic_term"));
    }
    let [pattern, guard] = m.heap.matching(left, atom::COMMA).unwrap_or([left, atom::TRUE.into()]);
    let (module, pattern) = m.strip_module_in(source, pattern)?;
    let functor = m.heap.as_callable(pattern).ok_or_else(|| Error::expected("callable", pattern))?.0;
    let (mut matching, mut pending) = (Matching::default(), Vec::new());
    let head = matching.skeleton(m, pattern, &mut pending)?;
    matching.test(m, pending)?;
    matching.guard(m, guard)?;
    matching.goals.push(atom::CUT.into());
    let owner = m.heap.indicator(functor).and_then(|it| m.qualify(module, it))?;
    let body = conjunction(m, matching.goals, body, owner)?;

    let call = m.heap.skeleton(functor.name(), functor.arity())?;
    let culprit =
        if module == atom::USER { call } else { m.heap.compound(atom::COLON, &[module.into(), call])? };
    let kind = m.atom(MATCHING_RULE).into();
    let place = [m.heap.indicator(functor)?, m.heap.variable()?];
    let parts = [m.compound("existence_error", &[kind, culprit])?, m.heap.compound(atom::CONTEXT, &place)?];
    let error = m.heap.compound(atom::ERROR, &parts)?;
    let raise = m.compound("throw", &[error])?;
    Ok([clause(m, module, head, body)?, clause(m, module, call, raise)?])
}

const MATCHING_RULE: &str = "matching_rule";

fn is_fallback(m: &mut Machine, predicate: Shared<Predicate>, clause: Clause) -> Result<bool> {
    let (_, body) = m.load_clause(predicate, clause)?;
    let (_, body) = m.strip_module(body)?;
    let kind = ["throw", "error", "existence_error"].into_iter().try_fold(body, |term, name| {
        m.heap.as_compound(term).filter(|it| m.name(it.name()) == name).map(|it| m.heap.argument(it, 0))
    });
    Ok(kind.and_then(Cell::as_atom).is_some_and(|kind| m.name(kind) == MATCHING_RULE))
}

/// The module and the two sides of a term that is a rule. In ISO, such a term is a fact of `=>/2`.
#[inline]
pub(super) fn as_rule(m: &Machine, term: Cell) -> Option<(Atom, [Cell; 2])> {
    m.heap.as_compound(term).filter(|it| matches!(it.name(), atom::RULE_ARROW | atom::COLON))?;
    let (module, term) = m.strip_module(term).ok()?;
    m.heap
        .matching(term, atom::RULE_ARROW)
        .filter(|_| m.dialect() == Dialect::Swi)
        .map(|sides| (module, sides))
}

/// Adds a rule to a dynamic predicate, and keeps the fallback last.
#[cold]
pub(super) fn assert(
    m: &mut Machine,
    module: Atom,
    rule: [Cell; 2],
    placement: Placement,
) -> Result<(Shared<Predicate>, Clause)> {
    let [clause, fallback] = translate(m, module, rule)?;
    let (predicate, added) = m.add_clause(module, clause, placement, Origin::Asserted)?;
    // Erasing a clause may move the others, but not one that has a reference.
    let reference = m.clause_reference(predicate, added)?;
    let last = predicate.clauses().into_iter().rfind(|&other| other != added);
    if let Some(last) = last
        && is_fallback(m, predicate, last)?
    {
        m.erase(predicate, last);
    }
    m.add_clause(module, fallback, Placement::Last, Origin::Asserted)?;
    let number = m.as_clause_reference(reference).unwrap_or_default();
    m.referenced_clause(number).ok_or_else(|| Error::existence("db_reference", reference))
}
