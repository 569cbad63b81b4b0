//! Leads the calls that compiled code makes of the program's predicates into the debugger's interpreter,
//! and tells that interpreter what it cannot find out in Prolog.

use ronri_builtins::load::is_system_module;
use ronri_machine::{Definition, Machine, Origin, Outcome, Predicate, Shared, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};

const INTERPRETER: &str = "$debug_interpreter";
/// The global variable that holds the running goal's frame, or `off` while nothing is to be traced.
const CALLER: &str = "$debug_caller";
/// The system calls these behind the program's back.
const HOOKS: [&str; 7] = [
    "portray",
    "message_hook",
    "term_expansion",
    "goal_expansion",
    "file_search_path",
    "library_directory",
    "port_hook",
];

/// What the monitor does with the calls of a predicate.
#[derive(Clone, Copy, PartialEq)]
enum Treatment {
    Ignored,
    Trapped,
    /// It starts a query, which is its argument.
    Query,
}

#[derive(Default)]
struct Tracer {
    /// By the number of the predicate.
    treatments: Vec<Option<Treatment>>,
    /// The predicate whose next call is to run as it is.
    passing: Option<usize>,
}

impl State for Tracer {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn is_of_program(m: &mut Machine, module: Atom) -> bool {
    !m.name(module).starts_with('$') && !is_system_module(m, module)
}

fn treatment(m: &mut Machine, predicate: Shared<Predicate>) -> Treatment {
    if let Some(&Some(known)) = m.host.get::<Tracer>().treatments.get(predicate.id) {
        return known;
    }
    let name = m.name(predicate.functor.name());
    let is_hook = name == "attribute_goals"
        || predicate.module == atom::USER && HOOKS.contains(&name)
        || m.name(predicate.module) == "prolog";
    let treatment = if predicate.module == atom::SYSTEM && name == "$enter" {
        Treatment::Query
    } else if !is_hook && is_of_program(m, predicate.module) {
        Treatment::Trapped
    } else {
        Treatment::Ignored
    };
    let treatments = &mut m.host.get::<Tracer>().treatments;
    treatments.resize(treatments.len().max(predicate.id + 1), None);
    *treatments[predicate.id].insert(treatment)
}

/// A parallel search runs its share of a goal under a supervisor or a guard, and must get to run it as it is.
fn is_suspended(m: &mut Machine) -> bool {
    let name = m.atom(CALLER);
    let caller = m.global(name).and_then(|address| m.heap.deref(m.heap.read(address)).as_atom());
    caller.is_some_and(|caller| m.name(caller) == "off") || m.supervisor.is_some() || m.guard.is_some()
}

fn monitor(m: &mut Machine, predicate: Shared<Predicate>, arguments: &[Cell]) -> Result<Option<Cell>> {
    let treatment = treatment(m, predicate);
    if treatment == Treatment::Ignored
        || m.host.get::<Tracer>().passing.take() == Some(predicate.id)
        || is_suspended(m)
    {
        return Ok(None);
    }
    let goal = if treatment == Treatment::Query {
        let (module, _) = m.strip_module(arguments[0])?;
        if !is_of_program(m, module) {
            return Ok(None);
        }
        m.compound("query", arguments)?
    } else {
        let goal = m.heap.compound(predicate.functor.name(), arguments)?;
        m.compound("trapped", &[predicate.module.into(), goal])?
    };
    let interpreter = m.atom(INTERPRETER);
    m.qualify(interpreter, goal).map(Some)
}

/// Starts or stops leading calls into the debugger.
#[builtin(name = "$debug_watch", control)]
fn watch(m: &mut Machine, is_on: bool) -> Result<Step> {
    *m.host.get::<Tracer>() = Tracer::default();
    m.set_monitor(is_on.then_some(monitor));
    Ok(Step::True)
}

/// Calls Goal in Module without leading that one call into the debugger.
#[builtin(name = "$debug_pass", control)]
fn pass(m: &mut Machine, module: Atom, goal: Cell) -> Result<Step> {
    let own = m.head_predicate(module, goal)?;
    m.host.get::<Tracer>().passing = m.program.target(own).map(|predicate| predicate.id);
    m.qualify(module, goal).map(Step::Call)
}

/// Callee says what Goal calls in Module: `library`, `tabled`, or `program(Home, Call, Clauses)` for a
/// predicate of the program with that many clauses, where Call is Goal with its meta-arguments qualified.
#[builtin(name = "$debug_callee")]
fn callee(m: &mut Machine, module: Atom, goal: Cell, callee: Cell) -> Outcome {
    let own = m.head_predicate(module, goal)?;
    let target = m.program.target(own).filter(|it| matches!(it.definition(), Definition::Clauses));
    let Some(predicate) = target.filter(|it| is_of_program(m, it.module)) else {
        return m.unify(callee, "library");
    };
    if predicate.properties().tabled {
        return m.unify(callee, "tabled");
    }
    let mut arguments = m.heap.as_callable(goal).map_or_else(Vec::new, |it| it.1.to_vec());
    for (position, argument) in arguments.iter_mut().enumerate().take(64) {
        if predicate.meta_arguments() >> position & 1 == 1 {
            *argument = m.qualify(module, *argument)?;
        }
    }
    // An import may have another name than the predicate that it stands for.
    let call = m.heap.compound(predicate.functor.name(), &arguments)?;
    let count = Cell::int(predicate.clause_count() as i64);
    let found = m.compound("program", &[predicate.module.into(), call, count])?;
    m.unify(callee, found)
}

/// Position is that of the first argument at which unifying Goal with Head fails, or 0 if they unify.
/// Nothing is bound and no goal wakes.
#[builtin(name = "$debug_mismatch", pure)]
fn mismatch(m: &mut Machine, goal: Cell, head: Cell, position: Cell) -> Outcome {
    let found = match (m.heap.as_compound(goal), m.heap.as_compound(head)) {
        (Some(goal), Some(head)) if goal.functor == head.functor => m.heap.tentatively(|heap| {
            (0..goal.arity()).position(|at| !heap.unify(heap.argument(goal, at), heap.argument(head, at)))
        }),
        _ => None,
    };
    m.unify(position, found.map_or(0, |at| at + 1))
}

/// Unifies First and Second, and gives the goals that this wakes as Woken, for `'$wake'/1` to run later.
#[builtin(name = "$debug_unify")]
fn unify(m: &mut Machine, first: Cell, second: Cell, woken: Cell) -> Outcome {
    if !m.heap.unify(first, second) {
        return Ok(false);
    }
    let goals = if m.heap.woken() == Cell::NIL { Cell::NIL } else { m.heap.take_woken() };
    m.unify(woken, goals)
}

/// Place is `File:Line` for the clause with this Reference, or `[]` if it was asserted or is erased.
#[builtin(name = "$debug_origin")]
fn origin(m: &mut Machine, reference: Cell, place: Cell) -> Outcome {
    let number =
        m.as_clause_reference(reference).ok_or_else(|| Error::expected("db_reference", reference))?;
    let found = match m.referenced_clause(number).map(|(_, clause)| clause.origin()) {
        Some(Origin::Source { file, line }) => m.qualify(file, Cell::int(line.into()))?,
        _ => Cell::NIL,
    };
    m.unify(place, found)
}

/// Gives up the calls of findall/3 that the last cut has left unfinished.
#[builtin(name = "$debug_abandon")]
fn abandon(m: &mut Machine) -> Outcome {
    m.abandon_cut_work();
    Ok(true)
}
