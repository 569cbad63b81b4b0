//! What a goal can reach, and whether any of that has side effects. What each predicate reaches is
//! remembered until the program changes, so checking a goal again costs about as much as reading it.

use crate::effects::{self, Effect};
use ronri_builtins::io::Sink;
use ronri_builtins::load::{can_autoload, is_system_module};
use ronri_clause::is_control;
use ronri_machine::{Definition, MAX_ARITY, Machine, Predicate, Program, Shared, State};
use ronri_term::{Atom, Cell, Functor, ListEnd, Result, Tag, WORD, atom};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;
use std::sync::Arc;

/// A goal with more parts than this may be cyclic, and is too large to compile.
const MAX_GOAL_PARTS: usize = 2000;
const MAX_BODY_PARTS: usize = 1 << 22;

/// A call with side effects, and the program's predicate that makes it.
#[derive(Clone, Copy)]
pub struct Offence {
    pub call: Functor,
    pub caller: Option<Functor>,
}

#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub offence: Option<Offence>,
    /// It calls goals that are known only when it runs.
    pub open: bool,
    /// Only the calling machine can run it.
    pub local: bool,
    /// It is not known to have a finite search tree.
    pub endless: bool,
}

impl Traits {
    fn include(&mut self, other: Traits) {
        self.offence = self.offence.or(other.offence);
        self.open |= other.open;
        self.local |= other.local;
        self.endless |= other.endless;
    }
}

/// All that follows from calling one name in one module. Predicates are given by their numbers.
#[derive(Default)]
pub struct Reach {
    traits: Traits,
    /// The names called, each as its caller's module has it, and the predicates that they stand for.
    pub names: Vec<usize>,
    dynamic: Vec<usize>,
    unloaded: Vec<usize>,
}

#[derive(Default)]
pub struct Verdict {
    pub traits: Traits,
    pub reaches: Vec<Arc<Reach>>,
    /// The names that a library must be loaded for before the verdict is complete.
    pub unloaded: Vec<usize>,
    /// The same for goals that call the same predicates.
    pub key: u64,
}

impl Verdict {
    pub fn dynamic_clauses(&self, program: &Program) -> usize {
        self.reaches
            .iter()
            .flat_map(|reach| &reach.dynamic)
            .map(|&id| program.numbered(id).clause_count())
            .sum()
    }
}

#[derive(Default)]
struct Remembered {
    revision: u64,
    reaches: FxHashMap<Shared<Predicate>, Arc<Reach>>,
}

impl State for Remembered {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.reaches.keys().for_each(|predicate| predicate.mark_atoms(mark));
    }
}

/// Whose goals are being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Program,
    /// The goals that its variables stand for are checked where the program passes them in.
    Library,
    /// Any meta-call made during a search, which includes those of the search itself.
    Anyone,
}

/// A closure, its module, and how many arguments are added to it.
type Call = (Atom, Cell, usize);

/// The calls that some goals make directly.
struct Reader {
    author: Author,
    traits: Traits,
    callees: Vec<Shared<Predicate>>,
    later: Vec<Call>,
}

impl Reader {
    fn new(author: Author) -> Reader {
        Reader { author, traits: Traits::default(), callees: Vec::new(), later: Vec::new() }
    }

    fn unknown_goal(&mut self) {
        self.traits.open |= self.author != Author::Library;
    }

    fn read(&mut self, m: &mut Machine, module: Atom, goal: Cell, most: usize) {
        let mut next = Some((module, goal, 0));
        for _ in 0..most {
            let Some(call) = next.take().or_else(|| self.later.pop()) else { return };
            self.read_call(m, call);
        }
        self.later.clear();
        self.traits.include(Traits { open: true, local: true, ..Traits::default() });
    }

    fn read_call(&mut self, m: &mut Machine, (module, closure, extra): Call) {
        let closure = m.heap.deref(closure);
        if let Some([prefix, inner]) = m.heap.matching(closure, atom::COLON) {
            return match prefix.as_atom() {
                Some(module) => self.later.push((module, inner, extra)),
                None => self.unknown_goal(),
            };
        }
        let Some((given, arguments)) = m.heap.as_callable(closure) else {
            // The error for a body that is not callable comes before any of it runs.
            self.traits.local |= !closure.is_var();
            return self.unknown_goal();
        };
        if is_control(given) && extra == 0 {
            return self.later.extend(arguments.iter().rev().map(|&goal| (module, goal, 0)));
        }
        let functor = Functor::new(given.name(), (given.arity() + extra).min(MAX_ARITY + 1));
        let Ok(own) = m.program.predicate(module, functor) else { return };
        let Some(target) = m.program.target(own) else { return self.callees.push(own) };
        let is_internal = || {
            effects::is_own_module(m, module)
                || target.module == atom::SYSTEM && m.name(functor.name()).starts_with('$')
        };
        if self.author == Author::Anyone && is_internal() {
            return;
        }
        if target.module != atom::SYSTEM || self.read_system_call(m, functor, (module, closure, extra)) {
            self.callees.push(own);
            self.read_meta_arguments(m, target, (module, closure, extra));
        }
    }

    /// Looks at the arguments that decide what a call does. Says whether its predicate matters as well.
    fn read_system_call(&mut self, m: &Machine, functor: Functor, (module, closure, _): Call) -> bool {
        let argument = |index| given_argument(m, closure, index);
        match (m.name(functor.name()), functor.arity()) {
            ("call", arity @ 1..) => self.add_closure(module, argument(0), arity - 1),
            ("catch", 3) => [2, 0].into_iter().for_each(|at| self.add_closure(module, argument(at), 0)),
            ("call_cleanup", 2) => (0..2).for_each(|at| self.add_closure(module, argument(at), 0)),
            ("between", 3) => self.traits.endless |= argument(1).and_then(Cell::as_int).is_none(),
            ("format", 3) if argument(0).is_some_and(|output| Sink::find(m, output).is_some()) => {
                // Writing a term takes the operators, but this library writes only constants.
                let local = m.name(module) != "dcg_basics";
                self.traits.include(Traits { open: local, local, ..Traits::default() });
                return false;
            }
            ("is" | "=:=" | "=\\=" | "<" | ">" | "=<" | ">=", 2) => {
                let offence = random_function(m, closure).map(|call| Offence { call, caller: None });
                self.traits.include(Traits { offence, ..Traits::default() });
            }
            _ => {}
        }
        true
    }

    fn add_closure(&mut self, module: Atom, closure: Option<Cell>, extra: usize) {
        match closure {
            Some(closure) => self.later.push((module, closure, extra)),
            None => self.unknown_goal(),
        }
    }

    fn read_meta_arguments(&mut self, m: &mut Machine, target: Shared<Predicate>, call: Call) {
        let Some(declaration) = (target.meta_arguments() != 0).then(|| target.meta_declaration()).flatten()
        else {
            return;
        };
        let ((module, closure, _), is_library) = (call, is_system_module(m, target.module));
        let cells = declaration.cells();
        // The goal `[File|Files]` is declared by a list cell, which has no header.
        let first = cells[0].address() / WORD + usize::from(cells[0].tag() != Tag::List);
        let specifiers = &cells[first..][..target.arity()];
        for (index, specifier) in specifiers.iter().enumerate().rev() {
            let argument = given_argument(m, closure, index);
            match (specifier.as_int(), specifier.as_atom()) {
                (Some(extra), _) => self.add_closure(module, argument, extra.unsigned_abs() as usize),
                (_, Some(atom::CARET)) => {
                    let (module, goal) = argument.and_then(|goal| unquantified(m, module, goal)).unzip();
                    self.add_closure(module.unwrap_or(atom::USER), goal, 0);
                }
                (_, Some(atom::INTEGER_DIVIDE)) => {
                    self.add_closure(module, argument.filter(|&body| is_nonterminal(m, body)), 2);
                }
                (_, Some(atom::COLON)) if is_library => {
                    let is_lambda = target.functor.name() == atom::SHIFT_RIGHT;
                    let parameters = is_lambda.then(|| parameter_count(m, closure)).flatten();
                    let extra = parameters.and_then(|count| target.arity().checked_sub(2 + count));
                    self.add_closure(module, extra.and(argument), extra.unwrap_or(0));
                }
                _ => {}
            }
        }
    }
}

fn given_argument(m: &Machine, closure: Cell, index: usize) -> Option<Cell> {
    m.heap.as_callable(closure)?.1.get(index).map(|&argument| m.heap.deref(argument))
}

fn random_function(m: &Machine, goal: Cell) -> Option<Functor> {
    let found = m.heap.walk(goal, |term| match m.heap.as_callable(term) {
        Some((functor, _)) if matches!(functor.name(), atom::RANDOM | atom::RANDOM_FLOAT) => {
            ControlFlow::Break(functor)
        }
        _ => ControlFlow::Continue(()),
    });
    found.break_value()
}

fn unquantified(m: &Machine, mut module: Atom, mut goal: Cell) -> Option<(Atom, Cell)> {
    for _ in 0..MAX_GOAL_PARTS {
        (module, goal) = m.strip_module_in(module, goal).ok()?;
        let Some([_, inner]) = m.heap.matching(goal, atom::CARET) else { return Some((module, goal)) };
        goal = inner;
    }
    None
}

fn is_nonterminal(m: &Machine, body: Cell) -> bool {
    m.heap.as_callable(body).is_some_and(|(functor, _)| {
        let name = functor.name();
        !is_control(functor)
            && !matches!(name, atom::DOT | atom::NIL | atom::CURLY | atom::CUT | atom::NOT | atom::COLON)
    })
}

/// The length of the list in `Free/Parameters>>Body` or `Parameters>>Body`.
fn parameter_count(m: &Machine, lambda: Cell) -> Option<usize> {
    let head = given_argument(m, lambda, 0)?;
    let list = m.heap.matching(head, atom::SLASH).map_or(head, |[_, list]| list);
    let (count, end) = m.heap.skip_list(list);
    (end == ListEnd::Nil).then_some(count)
}

fn read_clauses(m: &mut Machine, predicate: Shared<Predicate>, author: Author) -> Result<Reader> {
    let mut reader = Reader::new(author);
    let clauses = if predicate.has_rules() { predicate.clauses() } else { Vec::new() };
    for clause in clauses.into_iter().filter(|clause| clause.is_rule()) {
        let top = m.heap.top;
        let (_, body) = m.load_clause(predicate, clause)?;
        reader.read(m, predicate.module, body, MAX_BODY_PARTS);
        m.heap.top = top;
    }
    Ok(reader)
}

/// A predicate on the way from the root, and the calls of it that are still to be followed.
struct Visit {
    predicate: Shared<Predicate>,
    is_library: bool,
    callees: std::vec::IntoIter<Shared<Predicate>>,
}

/// Blames the last call that the program itself makes on the way to a side effect.
fn blame(path: &[Visit], call: Functor) -> Option<Offence> {
    let inside = path.iter().rposition(|visit| !visit.is_library).map_or(0, |at| at + 1);
    let call = path.get(inside).map_or(call, |visit| visit.predicate.functor);
    Some(Offence { call, caller: path[..inside].last().map(|visit| visit.predicate.functor) })
}

fn explore(m: &mut Machine, root: Shared<Predicate>) -> Result<Reach> {
    let (mut reach, mut path, mut next) = (Reach::default(), Vec::<Visit>::new(), Some(root));
    // Each name met, and whether it is a predicate that is on the path.
    let mut met = FxHashMap::default();
    while reach.traits.offence.is_none() {
        let Some(own) = next.take().or_else(|| path.last_mut()?.callees.next()) else {
            let Some(visit) = path.pop() else { break };
            met.insert(visit.predicate, false);
            continue;
        };
        let target = m.program.target(own);
        let seen = target.and_then(|target| met.get(&target).copied());
        for name in [own].into_iter().chain(target) {
            met.entry(name).or_insert_with(|| {
                reach.names.push(name.id);
                false
            });
        }
        let Some(target) = target else {
            if can_autoload(m, own.functor) {
                reach.unloaded.push(own.id);
            }
            continue;
        };
        let is_library = is_system_module(m, target.module);
        let caller = path.last().filter(|visit| visit.is_library).map(|visit| visit.predicate.module);
        let has_rules = matches!(target.definition(), Definition::Clauses);
        match if is_library || !has_rules { effects::effect(m, &target) } else { Effect::Clauses } {
            Effect::None => {}
            Effect::Open | Effect::Local if caller.is_some_and(|it| effects::is_type_checker(m, it)) => {}
            Effect::Open => reach.traits.open = true,
            Effect::Local => reach.traits.local = true,
            Effect::Delays => (reach.traits.open, reach.traits.local) = (true, true),
            Effect::Assigns if caller.is_some_and(|it| effects::may_assign(m, it)) => {}
            Effect::Assigns | Effect::Side => reach.traits.offence = blame(&path, target.functor),
            Effect::Clauses if seen.is_some() => reach.traits.endless |= seen == Some(true),
            Effect::Clauses => {
                let is_library = is_library && !target.properties().multifile;
                let Reader { traits, callees, .. } =
                    read_clauses(m, target, if is_library { Author::Library } else { Author::Program })?;
                met.insert(target, true);
                // Tables belong to one machine, and their modes may call predicates.
                let is_tabled = target.properties().tabled;
                reach.traits.include(Traits { open: is_tabled, local: is_tabled, ..Traits::default() });
                reach.dynamic.extend(target.properties().dynamic.then_some(target.id));
                path.push(Visit { predicate: target, is_library, callees: callees.into_iter() });
                let offence = traits.offence.and_then(|offence| blame(&path, offence.call));
                reach.traits.include(Traits { offence, ..traits });
            }
        }
    }
    Ok(reach)
}

/// Drops what is remembered if the program has changed. During a search it changes only by gaining
/// libraries and hidden predicates, which leaves every complete verdict true.
pub fn refresh(m: &mut Machine) {
    let remembered = m.host.get::<Remembered>();
    if std::mem::replace(&mut remembered.revision, m.program.revision) != m.program.revision {
        remembered.reaches.clear();
    }
}

pub fn check(m: &mut Machine, module: Atom, goal: Cell, author: Author) -> Result<Verdict> {
    let mut reader = Reader::new(author);
    reader.read(m, module, goal, MAX_GOAL_PARTS);
    let mut verdict = Verdict { traits: reader.traits, ..Verdict::default() };
    for own in reader.callees {
        let reach = match m.host.get::<Remembered>().reaches.get(&own) {
            Some(reach) => reach.clone(),
            None => {
                let reach = Arc::new(explore(m, own)?);
                let is_complete = reach.unloaded.is_empty();
                m.host.get::<Remembered>().reaches.extend(is_complete.then(|| (own, reach.clone())));
                reach
            }
        };
        verdict.key = verdict.key.wrapping_mul(1_000_003).wrapping_add(own.id as u64);
        verdict.traits.include(reach.traits);
        verdict.unloaded.extend(&reach.unloaded);
        verdict.reaches.push(reach);
    }
    Ok(verdict)
}
