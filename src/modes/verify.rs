//! `--verify-modes`: checks what the analysis has proved of a goal at each call and exit while it runs.
//! A false fact ends the process, since no handler in the program should be able to hide it.

use super::program::{is_hook, own_predicates};
use super::{Inferred, text};
use ronri_analysis::{Argument, Determinism, Facts, Kinds, Mode, PredicateId};
use ronri_builtins::io::{self, StreamId};
use ronri_builtins::load::Flags;
use ronri_builtins::syntax::term_text;
use ronri_machine::{Definition, Machine, Outcome, Predicate, Shared, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Heap, Result, Tag};
use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

/// The exit status after a fact has proved false.
const VIOLATED: i32 = 3;
/// Walking every argument to its end would make a linear program quadratic. So the checks start with
/// this many subterms to spend, and each earns a few more.
const FIRST_CREDIT: usize = 50_000_000;
const CREDIT_PER_CHECK: usize = 64;
const LONGEST_GOAL_TEXT: usize = 400;

#[derive(Default)]
struct Verifier {
    is_enabled: bool,
    /// What is proved of each of the program's predicates while a goal is verified: nothing if that it
    /// is never called.
    watched: Option<HashMap<PredicateId, Option<Arc<Facts>>>>,
    /// The static predicates, and how many clauses each had when the goal was analysed.
    assumed: Vec<(Shared<Predicate>, usize)>,
    /// The predicate whose next call has been checked already.
    passing: Option<PredicateId>,
    credit: usize,
}

impl State for Verifier {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

pub(crate) fn enable_verification(m: &mut Machine) {
    m.host.get::<Verifier>().is_enabled = true;
}

pub(crate) fn stop_verifying(m: &mut Machine) {
    if m.host.get::<Verifier>().watched.take().is_some() {
        m.set_monitor(None);
    }
}

fn is_static(predicate: &Predicate) -> bool {
    matches!(predicate.definition(), Definition::Clauses) && !predicate.properties().dynamic
}

fn holds(heap: &Heap, fact: Argument, term: Cell, credit: &mut usize) -> bool {
    *credit += CREDIT_PER_CHECK;
    let is_list = fact.kinds.within(Kinds::LIST);
    let thorough = is_list && heap.elements(term).take(*credit).count() < *credit;
    let spend = |cell: Cell| match credit.checked_sub(1) {
        _ if cell.is_var() && fact.proved == Mode::Closed => ControlFlow::Break(false),
        Some(left) => {
            *credit = left;
            ControlFlow::Continue(())
        }
        None => ControlFlow::Break(true),
    };
    fact.kinds.admits(heap, term, thorough)
        && match fact.proved {
            Mode::Free => heap.deref(term).tag() == Tag::Ref,
            Mode::Unknown if !is_list => true,
            _ => heap.walk(term, spend).break_value().unwrap_or(true),
        }
}

/// Reports a false fact and halts, unless the program has changed what the proof rested on.
fn violation(
    m: &mut Machine,
    predicate: &Predicate,
    arguments: &[Cell],
    claim: &str,
    event: &str,
) -> Result<()> {
    let is_changed = |(it, count): &(Shared<Predicate>, usize)| !is_static(it) || it.clause_count() != *count;
    let is_excused = m.host.get::<Verifier>().assumed.iter().any(is_changed);
    stop_verifying(m);
    if is_excused {
        return Ok(());
    }
    let goal = m.heap.compound(predicate.functor.name(), arguments)?;
    let mut goal = term_text(m, goal, true);
    if let Some((end, _)) = goal.char_indices().nth(LONGEST_GOAL_TEXT) {
        goal.replace_range(end.., "...");
    }
    let name = text::indicator(m, predicate.module, predicate.functor);
    let message =
        format!("error: mode inference is wrong about {name}\n  proved: {claim}\n  {event}: {goal}\n");
    io::write_text(m, StreamId::ERROR, &message)?;
    Err(Error::halt(VIOLATED))
}

fn check_port(
    m: &mut Machine,
    predicate: &Predicate,
    arguments: &[Cell],
    facts: &[Argument],
    port: &str,
) -> Result<()> {
    let credit = &mut m.host.get::<Verifier>().credit;
    let Some(position) =
        facts.iter().zip(arguments).position(|(&fact, &term)| !holds(&m.heap, fact, term, credit))
    else {
        return Ok(());
    };
    let fact = text::argument(Argument { likely: facts[position].proved, ..facts[position] });
    violation(m, predicate, arguments, &format!("argument {} is {fact} at each {port}", position + 1), port)
}

fn watched(m: &mut Machine, id: PredicateId) -> Option<Option<Arc<Facts>>> {
    m.host.get::<Verifier>().watched.as_ref()?.get(&id).cloned()
}

/// Checks a call, and gives the goal that makes it and checks its exits.
fn monitor(m: &mut Machine, predicate: Shared<Predicate>, arguments: &[Cell]) -> Result<Option<Cell>> {
    if m.host.get::<Verifier>().passing.take_if(|id| *id == predicate.id).is_some() {
        return Ok(None);
    }
    let Some(facts) = watched(m, predicate.id) else { return Ok(None) };
    let Some(facts) = facts else {
        return violation(m, &predicate, arguments, "it is never called", "call").map(|()| None);
    };
    check_port(m, &predicate, arguments, &facts.call, "call")?;
    // A watched call is never a last call, so a long loop would fill the stacks.
    if m.bytes_used().iter().sum::<usize>() > m.size_limit() / 8 {
        return Ok(None);
    }
    let goal = m.heap.compound(predicate.functor.name(), arguments)?;
    let parts = [
        Cell::int(predicate.id as i64),
        predicate.module.into(),
        goal,
        m.compound("exits", &[Cell::int(0)])?,
    ];
    let watcher =
        m.compound(if facts.determinism == Determinism::Det { "watched_det" } else { "watched" }, &parts)?;
    let module = m.atom("$modes");
    m.qualify(module, watcher).map(Some)
}

/// Goals are to be verified, and none is being verified now.
#[builtin(name = "$may_verify")]
fn may_verify(m: &mut Machine) -> Outcome {
    let verifier = m.host.get::<Verifier>();
    Ok(verifier.is_enabled && verifier.watched.is_none())
}

/// Takes the last analysis as the one to verify. Fails if an unknown goal has left nothing to check.
#[builtin(name = "$start_verifying")]
fn start_verifying(m: &mut Machine) -> Outcome {
    let mut report = std::mem::take(&mut m.host.get::<Inferred>().0);
    if let Some(reason) = text::unknown_goal(m, &report) {
        if report.unknown_goal_in.is_some() && !m.host.get::<Flags>().quiet {
            io::write_text(m, StreamId::ERROR, &format!("% No modes to verify: {reason}.\n"))?;
        }
        return Ok(false);
    }
    let mut own = own_predicates(m);
    own.retain(|it| !is_hook(m, it));
    let verifier = m.host.get::<Verifier>();
    verifier.watched =
        Some(own.iter().map(|it| (it.id, report.predicates.remove(&it.id).map(Arc::new))).collect());
    verifier.assumed = own.into_iter().filter(|it| is_static(it)).map(|it| (it, it.clause_count())).collect();
    (verifier.passing, verifier.credit) = (None, FIRST_CREDIT);
    m.set_monitor(Some(monitor));
    Ok(true)
}

/// Pauses or resumes the checks.
#[builtin(name = "$check_calls")]
fn check_calls(m: &mut Machine, is_on: bool) -> Outcome {
    m.set_monitor(is_on.then_some(monitor));
    Ok(true)
}

/// Ends the checks.
#[builtin(name = "$stop_verifying")]
fn stop(m: &mut Machine) -> Outcome {
    stop_verifying(m);
    Ok(true)
}

/// Lets the next call of the predicate numbered Id run as it is.
#[builtin(name = "$let_pass")]
fn let_pass(m: &mut Machine, id: usize) -> Outcome {
    m.host.get::<Verifier>().passing = Some(id);
    Ok(true)
}

fn arguments_of(m: &Machine, goal: Cell) -> Vec<Cell> {
    m.heap.as_callable(goal).map_or_else(Vec::new, |(_, arguments)| arguments.into())
}

/// Checks a solution of Goal. Exits is `exits(0)` before the first.
#[builtin(name = "$check_exit")]
fn check_exit(m: &mut Machine, id: usize, goal: Cell, exits: Cell) -> Outcome {
    let (Some(Some(facts)), Some(exits)) = (watched(m, id), m.heap.as_compound(exits)) else {
        return Ok(true);
    };
    let (predicate, arguments) = (m.program.numbered(id), arguments_of(m, goal));
    let is_first = m.heap.argument(exits, 0) == Cell::int(0);
    m.assign_permanently(exits.address(0), Cell::int(1))?;
    match &facts.exit {
        None => violation(m, &predicate, &arguments, "it never succeeds", "exit")?,
        Some(_) if !is_first && facts.determinism != Determinism::Nondet => {
            violation(m, &predicate, &arguments, "it has at most one solution", "second exit")?
        }
        Some(exit) => check_port(m, &predicate, &arguments, exit, "exit")?,
    }
    Ok(true)
}

/// Reports that Goal, which was proved not to fail, has failed.
#[builtin(name = "$check_failure")]
fn check_failure(m: &mut Machine, id: usize, goal: Cell) -> Outcome {
    if watched(m, id).is_some() {
        let (predicate, arguments) = (m.program.numbered(id), arguments_of(m, goal));
        violation(m, &predicate, &arguments, "it does not fail", "failed call")?;
    }
    Ok(false)
}
