//! Unification, and questions about it that leave both terms as they were.

use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Result, atom};

/// Unifies Left and Right.
#[builtin(iso, pure, name = "=")]
fn unify(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(m.heap.unify(left, right))
}

/// Left and Right do not unify.
#[builtin(iso, pure, control, name = "\\=")]
fn not_unifiable(m: &mut Machine, left: Cell, right: Cell) -> Result<Step> {
    let (unified, woke) = m.heap.tentatively(|heap| (heap.unify(left, right), heap.woken() != Cell::NIL));
    if !(unified && woke) {
        return Ok(Step::from(!unified));
    }
    // Only running the delayed goals can tell.
    let equation = m.heap.compound(atom::EQUALS, &[left, right])?;
    m.heap.compound(atom::NOT, &[equation]).map(Step::Call)
}

/// Unifies Left and Right, failing where that would make a cyclic term.
#[builtin(iso, pure)]
fn unify_with_occurs_check(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(m.heap.unify_with_occurs_check(left, right))
}

/// No further binding can change whether Left and Right are equal: they are identical or do not unify.
#[builtin(pure, name = "?=")]
fn decided(m: &mut Machine, left: Cell, right: Cell) -> Outcome {
    Ok(m.heap.identical(left, right) || !m.heap.tentatively(|heap| heap.unify(left, right)))
}

/// Binding variables of General alone can make it identical to Specific. Binds nothing.
#[builtin(iso, pure)]
fn subsumes_term(m: &mut Machine, general: Cell, specific: Cell) -> Outcome {
    let mut variables = m.heap.term_variables(specific);
    Ok(m.heap.tentatively(|heap| {
        heap.unify(general, specific) && {
            variables.iter_mut().for_each(|variable| *variable = heap.deref(*variable));
            variables.sort_unstable_by_key(|now| now.bits());
            variables.iter().all(|now| now.is_var()) && variables.is_sorted_by(|a, b| a != b)
        }
    }))
}

/// Unifier lists the `Variable = Value` bindings that would unify Left and Right, the last first. Wakes
/// no delayed goal.
#[builtin(pure)]
fn unifiable(m: &mut Machine, left: Cell, right: Cell, unifier: Cell) -> Outcome {
    let equations = m.heap.tentatively(|heap| {
        let mark = heap.trail().len();
        heap.unify(left, right).then(|| {
            let entries = heap.trail()[mark..].to_vec();
            // The trail also notes the list of woken variables, which was never a variable itself.
            let bound = entries.iter().rev().map(|entry| entry.old).filter(|old| old.is_var());
            bound
                .map(|old| heap.compound(atom::EQUALS, &[old, heap.read(old.address())]))
                .collect::<Result<Vec<_>>>()
        })
    });
    equations.map_or(Ok(false), |equations| m.unify(unifier, equations?))
}
