//! Running what is due until nothing is.

use crate::blame::on_behalf_of;
use crate::propagators::{
    cardinality, circuit, cumulative, distinct, function, lexical, linear, logic, table,
};
use crate::store::{Kind, Propagator, Pruned, Relation, Solver};
use ronri_machine::{Machine, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Result};

/// How many propagators run before the machine is given a chance to collect their garbage.
const STEPS_BETWEEN_PAUSES: usize = 1 << 14;

/// Propagates. Gives `[]`, or the list of propagators that are still due if it has paused.
pub fn propagate(solver: &mut Solver) -> Pruned<Cell> {
    for step in 1usize.. {
        while let Some((exclusions, value)) = solver.next_fixed() {
            solver.m.check_interrupt()?;
            distinct::apply_exclusions(solver, exclusions, value)?;
        }
        if solver.m.heap.needs_attention() {
            solver.m.check_interrupt()?;
            if step > STEPS_BETWEEN_PAUSES && !solver.is_counting() {
                let due: Vec<Cell> = std::iter::from_fn(|| solver.next_due()).map(|it| it.cell).collect();
                return Ok(solver.m.heap.list(due)?);
            }
        }
        let Some(propagator) = solver.next_due() else { break };
        run(solver, propagator)?;
    }
    Ok(Cell::NIL)
}

#[inline(always)]
fn run(solver: &mut Solver, propagator: Propagator) -> Pruned {
    match propagator.kind(&solver.m.heap) {
        Kind::Equal => linear::propagate(solver, propagator, Relation::Equal),
        Kind::Differ => linear::propagate(solver, propagator, Relation::Differ),
        Kind::AtMost => linear::propagate(solver, propagator, Relation::AtMost),
        Kind::Function => function::propagate(solver, propagator),
        Kind::Connective => logic::propagate_connective(solver, propagator),
        Kind::Member => logic::propagate_member(solver, propagator),
        Kind::AllDifferent => Ok(()),
        Kind::Lexical => lexical::propagate(solver, propagator),
        Kind::Element => table::propagate_element(solver, propagator),
        Kind::Table => table::propagate_table(solver, propagator),
        Kind::AllDistinct => distinct::propagate(solver, propagator),
        Kind::Circuit => circuit::propagate(solver, propagator),
        Kind::Cardinality => cardinality::propagate(solver, propagator),
        Kind::Cumulative => cumulative::propagate(solver, propagator),
    }
}

/// Makes the propagators that a pause has left due again.
pub fn take_up(solver: &mut Solver, due: Cell) -> Pruned {
    for cell in solver.m.heap.list_items(due)? {
        if let Some(propagator) = Propagator::read(&solver.m.heap, cell) {
            solver.schedule(propagator);
        }
    }
    Ok(())
}

/// The body of a control built-in that changes the store and then propagates.
pub fn change(
    m: &mut Machine,
    predicate: Option<(&str, usize)>,
    work: impl FnOnce(&mut Solver) -> Pruned,
) -> Result<Step> {
    let visit = |m: &mut Machine| Solver::visit(m, |solver| work(solver).and_then(|()| propagate(solver)));
    Ok(match on_behalf_of(m, predicate, visit)? {
        None => Step::False,
        Some(Cell::NIL) => Step::True,
        Some(due) => Step::Call(m.compound(RESUME.name, &[due])?),
    })
}

/// Goes on with a propagation that has paused.
#[builtin(name = "$fd_resume", control)]
fn resume(m: &mut Machine, due: Cell) -> Result<Step> {
    change(m, None, |solver| take_up(solver, due))
}
