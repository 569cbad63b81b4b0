//! The predicates that a search makes of pieces of the program, so that those run as compiled code.
//! Each is named after its content. So it never goes stale, and a name means the same in every machine.

use crate::packet::Packet;
use crate::{effects, frame};
use ronri_builtins::load::is_system_module;
use ronri_machine::{Definition, Machine, Origin, Outcome, Placement, Predicate, Shared, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Dialect, Error, Result, atom};
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Starts the name of a predicate that runs a body, and that tasks may mention.
const BODY: &str = "$par body ";
/// Starts the name of a predicate's twin, which only the machine that made it knows.
const TWIN: &str = "$par twin ";
/// With more generated predicates than this, a search starts by dropping them all.
const MOST: usize = 2048;
const MAX_ARGUMENTS: usize = 200;
/// A predicate with more clauses than this is not unfolded.
const MAX_UNFOLDED: usize = 256;
/// A table with more facts than this is divided in halves.
const MAX_TRIED_FACTS: usize = 16;
/// The system's predicates that can have endless solutions.
const SYSTEM_GENERATORS: [&str; 4] = ["repeat", "length", "$length", "$longer_lists"];

/// The clause of each body that any of an engine's machines has generated.
pub type Bodies = Arc<Mutex<FxHashMap<String, Arc<Packet>>>>;

#[derive(Clone, Copy)]
enum Kind {
    Builtin,
    /// It is called as it is.
    Opaque,
    Table,
    Twinned(Atom),
}

#[derive(Default)]
pub struct Generated {
    pub bodies: Bodies,
    defined: FxHashMap<String, Shared<Predicate>>,
    /// Valid for one search.
    kinds: FxHashMap<Shared<Predicate>, Kind>,
}

impl State for Generated {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.defined.values().for_each(|predicate| predicate.mark_atoms(mark));
        for kind in self.kinds.values() {
            if let Kind::Twinned(name) = kind {
                mark(*name);
            }
        }
    }
}

/// Readies a machine for a search.
pub fn prepare(m: &mut Machine) {
    m.host.get::<Generated>().kinds.clear();
}

/// Whether this machine, or the engine's machines together, have generated too many predicates.
pub fn is_full(m: &mut Machine) -> bool {
    let generated = m.host.get::<Generated>();
    let shared = generated.bodies.lock().unwrap_or_else(PoisonError::into_inner).len();
    generated.defined.len().max(shared) > MOST
}

/// Drops the generated predicates between two searches. The engine's other machines must go as well.
pub fn drop_all(m: &mut Machine) {
    let generated = std::mem::take(m.host.get::<Generated>());
    generated.defined.into_values().for_each(|predicate| _ = m.wipe(predicate));
}

fn is_defined(m: &mut Machine, name: &str) -> bool {
    m.host.get::<Generated>().defined.contains_key(name)
}

fn add_clause(m: &mut Machine, clause: Cell) -> Result<()> {
    let origin = Origin::Source { file: atom::EMPTY, line: 0 };
    let (predicate, _) = m.add_clause(atom::SYSTEM, clause, Placement::Last, origin)?;
    frame::note_compiling(m);
    let name = m.name(predicate.functor.name()).to_owned();
    m.host.get::<Generated>().defined.insert(name, predicate);
    Ok(())
}

/// Defines the bodies that a task from another machine mentions.
pub fn adopt(m: &mut Machine, task: &Packet) -> Result<()> {
    for name in task.names().filter(|name| name.starts_with(BODY)) {
        if !is_defined(m, name) {
            let bodies = m.host.get::<Generated>().bodies.lock().unwrap_or_else(PoisonError::into_inner);
            let clause = bodies.get(name).cloned();
            drop(bodies);
            clause.map_or(Ok(()), |clause| clause.load(m).and_then(|clause| add_clause(m, clause)))?;
        }
    }
    Ok(())
}

/// Goal runs Body, which has a module, as a compiled clause that takes Variables.
#[builtin(name = "$par_define")]
fn define(m: &mut Machine, mut variables: Vec<Cell>, body: Cell, goal: Cell) -> Outcome {
    let list = m.term(variables.clone())?;
    if variables.len() > MAX_ARGUMENTS {
        variables = vec![list];
    }
    let content = m.heap.cons(list, body)?;
    let name = format!("{BODY}{:x}", Packet::of_term(m, content).digest());
    let head = m.compound(&name, &variables)?;
    if !is_defined(m, &name) {
        let clause = m.heap.compound(atom::NECK, &[head, body])?;
        add_clause(m, clause)?;
        let clause = Arc::new(Packet::of_term(m, clause));
        let bodies = &m.host.get::<Generated>().bodies;
        bodies.lock().unwrap_or_else(PoisonError::into_inner).insert(name, clause);
    }
    let qualified = m.qualify(atom::SYSTEM, head)?;
    m.unify(goal, qualified)
}

/// Adds the clauses of a twin, all at once. A task that ran on top of this one may have done so already.
#[builtin(name = "$par_add_twin")]
fn add_twin(m: &mut Machine, clauses: Vec<Cell>) -> Outcome {
    let Some(&first) = clauses.first() else { return Ok(true) };
    let (module, head, _) = m.split_clause(atom::SYSTEM, first)?;
    if m.head_predicate(module, head)?.clause_count() > 0 {
        return Ok(true);
    }
    clauses.into_iter().try_for_each(|clause| add_clause(m, clause)).map(|()| true)
}

/// The predicate that a goal calls, and the goal as that receives it.
fn resolve(m: &mut Machine, goal: Cell) -> Result<Option<(Shared<Predicate>, Cell)>> {
    let Ok((module, goal)) = m.strip_module(goal) else { return Ok(None) };
    let Some((functor, arguments)) = m.heap.as_callable(goal) else { return Ok(None) };
    let mut arguments = arguments.to_vec();
    let Some(predicate) = m.program.resolve(module, functor) else { return Ok(None) };
    for (index, argument) in arguments.iter_mut().enumerate().take(64) {
        if predicate.meta_arguments() >> index & 1 == 1 {
            *argument = m.qualify(module, *argument)?;
        }
    }
    Ok(Some((predicate, m.heap.compound(predicate.functor.name(), &arguments)?)))
}

/// Whether its clauses mean the same when their goals are run one by one, on any machine.
fn may_unfold(m: &Machine, predicate: &Predicate) -> bool {
    let name = m.name(predicate.functor.name());
    let is_plain = match predicate.module {
        atom::SYSTEM => name.starts_with(BODY) || SYSTEM_GENERATORS.contains(&name),
        module => !effects::may_assign(m, module) && !effects::is_own_module(m, module),
    };
    is_plain
        && matches!(predicate.definition(), Definition::Clauses)
        && predicate.clause_count() <= MAX_UNFOLDED
        && predicate.arity() <= MAX_ARGUMENTS
}

fn clause_list(m: &mut Machine, predicate: Shared<Predicate>) -> Result<Cell> {
    let mut pairs = Vec::new();
    for clause in predicate.clauses() {
        let (head, body) = m.load_clause(predicate, clause)?;
        pairs.push(m.heap.compound(atom::MINUS, &[head, body])?);
    }
    m.heap.list(pairs)
}

fn classify(m: &mut Machine, predicate: Shared<Predicate>) -> Result<Kind> {
    if matches!(predicate.definition(), Definition::Builtin(_)) {
        return Ok(Kind::Builtin);
    }
    if !predicate.has_rules() {
        return Ok(if predicate.clause_count() > MAX_TRIED_FACTS { Kind::Table } else { Kind::Opaque });
    }
    if !may_unfold(m, &predicate) {
        return Ok(Kind::Opaque);
    }
    let clauses = clause_list(m, predicate)?;
    let content = m.heap.cons(predicate.module.into(), clauses)?;
    let name = format!("{TWIN}{:x}", Packet::of_term(m, content).digest());
    Ok(Kind::Twinned(m.atom(&name)))
}

/// Goal calls Module:Plain, whose Kind is builtin, opaque, table, twin(Name), or new_twin(Name) if that is
/// yet to be made. It fails if Goal calls nothing.
#[builtin(name = "$par_kind")]
fn kind(m: &mut Machine, goal: Cell, resolved: Cell, kind: Cell) -> Outcome {
    let Some((predicate, plain)) = resolve(m, goal)? else { return Ok(false) };
    let known = m.host.get::<Generated>().kinds.get(&predicate).copied();
    let found = known.map_or_else(|| classify(m, predicate), Ok)?;
    m.host.get::<Generated>().kinds.insert(predicate, found);
    let term = match found {
        Kind::Builtin => m.term("builtin")?,
        Kind::Opaque => m.term("opaque")?,
        Kind::Table => m.term("table")?,
        Kind::Twinned(name) => {
            let exists = m.host.get::<Generated>().defined.contains_key(m.program.atoms.name(name));
            m.compound(if exists { "twin" } else { "new_twin" }, &[name.into()])?
        }
    };
    let qualified = m.heap.compound(atom::COLON, &[predicate.module.into(), plain])?;
    Ok(m.unify(resolved, qualified)? && m.unify(kind, term)?)
}

/// Goal calls a built-in.
#[builtin(name = "$par_is_builtin")]
fn is_builtin(m: &mut Machine, goal: Cell) -> Outcome {
    Ok(resolve(m, goal)?.is_some_and(|it| matches!(it.0.definition(), Definition::Builtin(_))))
}

/// Goal calls Module:Plain, which can be unfolded, and Clauses has Head-Body for each of its clauses.
#[builtin(name = "$par_clauses")]
fn clauses(m: &mut Machine, goal: Cell, resolved: Cell, clauses: Cell) -> Outcome {
    let Some((predicate, plain)) = resolve(m, goal)?.filter(|it| may_unfold(m, &it.0)) else {
        return Ok(false);
    };
    let list = clause_list(m, predicate)?;
    let qualified = m.heap.compound(atom::COLON, &[predicate.module.into(), plain])?;
    Ok(m.unify(resolved, qualified)? && m.unify(clauses, list)?)
}

/// Goal runs a generated body.
#[builtin(name = "$par_is_generated")]
fn is_generated(m: &mut Machine, goal: Cell) -> Outcome {
    let (_, goal) = m.strip_module(goal)?;
    let (functor, _) = m.heap.as_callable(goal).ok_or_else(|| Error::expected("callable", goal))?;
    Ok(m.name(functor.name()).starts_with(BODY))
}

/// Module follows Dialect.
#[builtin(name = "$par_dialect")]
fn dialect(m: &mut Machine, module: Atom, dialect: Cell) -> Outcome {
    m.unify(dialect, if m.program.dialect(module) == Dialect::Iso { "iso" } else { "swi" })
}

/// Module is part of the system or its library.
#[builtin(name = "$par_is_library")]
fn is_library(m: &mut Machine, module: Atom) -> Outcome {
    Ok(is_system_module(m, module))
}
