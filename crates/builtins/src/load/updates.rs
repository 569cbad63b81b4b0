//! Finding the predicates that a program's rules assert to or retract from, by name.

use super::modules::is_system_module;
use ronri_machine::Machine;
use ronri_term::{Cell, Functor, Tag, WORD, atom};
use rustc_hash::FxHashSet;

/// The functor of the head of a stored clause, which may be a rule and may have modules.
fn head_functor(cells: &[Cell], mut clause: Cell) -> Option<Functor> {
    for _ in 0..cells.len() {
        if clause.tag() != Tag::Struct {
            return clause.as_atom().map(|name| Functor::new(name, 0));
        }
        let at = clause.address() / WORD;
        let functor = Functor::from_header(cells[at]);
        clause = match (functor.name(), functor.arity()) {
            (atom::NECK, 2) => cells[at + 1],
            (atom::COLON, 2) => cells[at + 2],
            _ => return Some(functor),
        };
    }
    None
}

pub(super) fn updated_functors(m: &mut Machine) -> FxHashSet<Functor> {
    let updates = [("assert", 2), ("asserta", 2), ("assertz", 2), ("retract", 1), ("retractall", 1)];
    let updates = updates.map(|(name, most)| (m.atom(name), most));
    let headers: Vec<Cell> = updates
        .iter()
        .flat_map(|&(name, most)| (1..=most).map(move |it| Functor::new(name, it).header()))
        .collect();
    let mut found = FxHashSet::default();
    for predicate in m.program.predicates().to_vec() {
        if !predicate.has_rules() || is_system_module(m, predicate.module) {
            continue;
        }
        for clause in predicate.clauses().iter().filter(|clause| clause.is_rule()) {
            let (cells, mut at) = (clause.cells(), 0);
            while let Some(cell) = cells.get(at) {
                found.extend(headers.contains(cell).then(|| head_functor(cells, cells[at + 1])).flatten());
                at += cell.span();
            }
        }
    }
    found
}
