//! Inferred modes as hints for the native tier, where it has no profile to go by. Compiled code tests a
//! hint at its entry and never assumes it, so one that rests on a demand is as safe as a proved one.

use super::Inferred;
use super::program::Loaded;
use ronri_analysis::{Algorithm, Argument, Entry, Kinds, Mode, analyse};
use ronri_builtins::load::is_system_module;
use ronri_graph::Types;
use ronri_machine::{Machine, Predicate, Shared};

fn types(argument: &Argument) -> Types {
    let kinds = [
        (Kinds::VARIABLE, Types::UNBOUND),
        (Kinds::INTEGER, Types::INT),
        (Kinds::FLOAT | Kinds::FRACTION | Kinds::STRING, Types::BOXED),
        (Kinds::ATOM, Types::ATOM),
        (Kinds::LIST_CELL, Types::LIST),
        (Kinds::STRUCTURE, Types::STRUCT),
    ];
    let possible =
        kinds.into_iter().filter(|it| argument.kinds.meets(it.0)).fold(Types::NONE, |all, it| all | it.1);
    match argument.likely {
        Mode::Closed => possible & Types::NONVAR,
        Mode::Free => Types::UNBOUND,
        Mode::Unknown => possible,
    }
}

/// Hands the result of the last analysis to the predicates that it reached.
pub(crate) fn expect_inferred(m: &mut Machine) {
    let report = std::mem::take(&mut m.host.get::<Inferred>().0);
    for (&id, facts) in &report.predicates {
        m.program.numbered(id).expect_tags(facts.call.iter().map(|argument| types(argument).0));
    }
    m.host.get::<Inferred>().0 = report;
}

/// Analyses the program from the call in the registers, unless an earlier analysis has reached its predicate.
pub(crate) fn infer_from_call(m: &mut Machine, predicate: Shared<Predicate>) {
    if predicate.has_expectations() || predicate.source().is_some() || is_system_module(m, predicate.module) {
        return;
    }
    let mode = |position| match m.call_argument(position) {
        cell if cell.is_var() => Mode::Free,
        cell if m.heap.is_ground(cell) => Mode::Closed,
        _ => Mode::Unknown,
    };
    let modes = (0..predicate.arity()).map(mode).collect();
    let entry = Entry::Modes { module: predicate.module, name: predicate.functor.name(), modes };
    if let Ok(report) = analyse(&mut Loaded { m, can_load: false }, &[entry], Algorithm::Bi) {
        m.host.get::<Inferred>().0 = report;
        expect_inferred(m);
    }
}
