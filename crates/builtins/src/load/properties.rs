//! `property/1,2` and `preassert/1`: noting them as a file loads, and applying those that turn out to be
//! declarations. A fact is one if it fits the grammar and names a predicate that the program defines,
//! declares, exports or updates; any other stays plain data.

use super::loading::{clause_place, current_reading, warn};
use super::modules::{exports_of, qualified_indicator};
use super::updates::updated_functors;
use ronri_clause::declaration::{Declaration, Order, Statement, read_statement};
use ronri_machine::{
    Clause, Declared, Definition, MAX_ARITY, Machine, Origin, Outcome, Predicate, Shared, State, Step,
};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, Functor, Result, StoredTerm, atom, stored_atoms};
use rustc_hash::{FxHashMap, FxHashSet};

/// How often a predicate is looked at again before directives of one load. Its end always looks.
const MAX_ATTEMPTS: usize = 16;

/// A file and a line.
type Place = (Atom, usize);

#[derive(Clone)]
struct Item {
    place: Place,
    module: Atom,
    term: StoredTerm,
    /// Nothing for a `preassert/1`.
    statement: Option<Statement>,
    is_directive: bool,
}

/// What has been said of one name in one module.
#[derive(Clone)]
struct Subject {
    module: Atom,
    functor: Functor,
    items: Vec<Item>,
    /// The predicate that has been given all of this.
    applied: Option<Shared<Predicate>>,
    attempts: usize,
    /// Whether its faults have been reported.
    checked: bool,
}

#[derive(Default)]
struct Properties {
    subjects: Vec<Subject>,
    numbers: FxHashMap<(Atom, Functor), usize>,
}

impl State for Properties {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for subject in &self.subjects {
            [subject.module, subject.functor.name()].into_iter().for_each(&mut *mark);
            subject.applied.iter().for_each(|predicate| predicate.mark_atoms(mark));
            for item in &subject.items {
                [item.place.0, item.module].into_iter().for_each(&mut *mark);
                stored_atoms(item.term.cells(), &mut *mark);
            }
        }
    }
}

impl Properties {
    fn add(&mut self, module: Atom, functor: Functor, item: Item) {
        let number = *self.numbers.entry((module, functor)).or_insert_with(|| {
            let items = Vec::new();
            self.subjects.push(Subject {
                module,
                functor,
                items,
                applied: None,
                attempts: 0,
                checked: false,
            });
            self.subjects.len() - 1
        });
        let subject = &mut self.subjects[number];
        subject.items.push(item);
        (subject.applied, subject.checked) = (None, false);
    }
}

impl Subject {
    fn statements(&self) -> Vec<&Statement> {
        self.items.iter().filter_map(|item| item.statement.as_ref()).collect()
    }

    fn declaration(&self) -> Declaration {
        Declaration::of(self.functor.arity(), &self.statements()).0
    }

    fn is_due(&self) -> bool {
        self.applied.is_none_or(|predicate| predicate.awaits_declaration())
            && self.items.iter().any(|item| item.statement.is_some())
    }
}

#[inline]
pub(super) fn may_declare(m: &Machine, functor: Functor) -> bool {
    matches!((m.name(functor.name()), functor.arity()), ("property", 1 | 2) | ("preassert", 1))
}

/// Notes a term for which `may_declare` holds, or gives the part of it that does not fit the grammar.
pub(super) fn note(
    m: &mut Machine,
    module: Atom,
    term: Cell,
    place: Place,
    is_directive: bool,
) -> std::result::Result<(), Cell> {
    let (functor, arguments) = m.heap.as_callable(term).map(|it| (it.0, it.1.to_vec())).ok_or(term)?;
    let subjects: Vec<_> = if m.name(functor.name()) == "preassert" {
        let (owner, head, _) = m.split_clause(module, arguments[0]).map_err(|_| arguments[0])?;
        vec![(owner, m.heap.as_callable(head).ok_or(head)?.0, None)]
    } else {
        let statements = read_statement(&m.heap, &m.program.atoms, &arguments, MAX_ARITY)?;
        statements.into_iter().map(|statement| (module, statement.functor, Some(statement))).collect()
    };
    let term = m.heap.store(term, Attributes::Drop);
    for (owner, functor, statement) in subjects {
        let item = Item { place, module, term: term.clone(), statement, is_directive };
        m.host.get::<Properties>().add(owner, functor, item);
    }
    Ok(())
}

/// Drops what some files have said, since they are about to be loaded again.
pub(super) fn forget(m: &mut Machine, files: &[Atom]) {
    let mut orphans = Vec::new();
    for subject in &mut m.host.get::<Properties>().subjects {
        if subject.items.extract_if(.., |item| files.contains(&item.place.0)).count() > 0 {
            orphans.extend(subject.applied.take());
        }
    }
    orphans.into_iter().for_each(|predicate| m.undeclare(predicate));
}

/// A predicate's clauses that are not declarations. Those of several files do not replace one another.
pub(super) fn other_clauses(m: &mut Machine, predicate: Shared<Predicate>) -> Vec<Clause> {
    let mut clauses = predicate.clauses();
    if may_declare(m, predicate.functor) {
        let items = m.host.get::<Properties>().subjects.iter().flat_map(|subject| &subject.items);
        let places: FxHashSet<Place> = items.map(|item| item.place).collect();
        clauses.retain(|it| !matches!(it.origin(), Origin::Source { file, line } if places.contains(&(file, line as usize))));
    }
    clauses
}

/// Goal is a declaration, which is noted. If it is a faulty one and no call of the program's own, that is an error.
#[builtin(name = "$note_declaration")]
fn note_declaration(m: &mut Machine, goal: Cell, module: Atom) -> Outcome {
    let Some(functor) = m.heap.as_callable(goal).map(|it| it.0).filter(|&it| may_declare(m, it)) else {
        return Ok(false);
    };
    let reading = current_reading(m)?;
    let place = (reading.file, reading.start.line);
    let Err(part) = note(m, module, goal, place, true) else { return Ok(true) };
    let target = m.program.resolve(module, functor);
    if target.is_some_and(|it| it.properties().dynamic || !other_clauses(m, it).is_empty()) {
        return Ok(false);
    }
    Err(ronri_term::Error::domain("declaration", part)
        .with_message("see docs/declarations.md for the grammar"))
}

/// The predicate that a subject stands for, which is its module's own unless that imports one.
fn predicate_of(m: &mut Machine, subject: &Subject) -> Result<Shared<Predicate>> {
    let own = m.program.predicate(subject.module, subject.functor)?;
    Ok(m.updated_predicate(own))
}

fn place_of(m: &mut Machine, item: &Item) -> Result<Cell> {
    clause_place(m, item.place.0, item.place.1, item.module)
}

fn preasserted(m: &mut Machine, subject: &Subject) -> Result<Vec<Cell>> {
    let clause = |item: &Item| {
        let term = m.heap.load(&item.term)?;
        m.qualify(item.module, m.heap.as_callable(term).map_or(term, |it| it.1[0]))
    };
    subject.items.iter().filter(|item| item.statement.is_none()).map(clause).collect()
}

fn apply(m: &mut Machine, subject: &Subject, predicate: Shared<Predicate>) -> Result<()> {
    let stated: Vec<&Item> = subject.items.iter().filter(|item| item.statement.is_some()).collect();
    let terms = stated.iter().map(|item| m.heap.load(&item.term)).collect::<Result<Vec<_>>>()?;
    let source = [place_of(m, stated[0])?, m.heap.list(terms)?];
    let source =
        m.heap.compound(atom::MINUS, &source).map(|source| m.heap.store(source, Attributes::Drop))?;
    let preasserted = preasserted(m, subject)?;
    m.declare(predicate, Declared { declaration: subject.declaration(), preasserted, source })
}

/// Warns of what is wrong with the statements themselves.
fn report_faults(
    m: &mut Machine,
    subject: &Subject,
    predicate: Shared<Predicate>,
    is_updated: bool,
) -> Result<()> {
    let (statements, mut faults) = (subject.statements(), Vec::new());
    let items: Vec<&Item> = subject.items.iter().filter(|item| item.statement.is_some()).collect();
    if let Some(at) = (0..items.len()).find(|&at| statements[at].contradicts(&statements[..at])) {
        faults.push((m.term("contradiction")?, items[at]));
    }
    let (declaration, unknown) = Declaration::of(subject.functor.arity(), &statements);
    for name in unknown {
        faults.push((m.compound("no_argument", &[name.into()])?, items[0]));
    }
    if !predicate.is_defined() && !is_updated {
        faults.push((m.term("undefined")?, items[0]));
    } else if declaration.dynamic == Some(false) && predicate.properties().dynamic {
        faults.push((m.term("static_but_dynamic")?, items[0]));
    }
    for (fault, item) in faults {
        let arguments = [qualified_indicator(m, predicate)?, fault, place_of(m, item)?];
        warn(m, "faulty_declaration", &arguments)?;
    }
    Ok(())
}

/// Applies the declarations that have become due. AtEnd says that a file has been loaded.
#[builtin(name = "$apply_declarations", control)]
fn apply_declarations(m: &mut Machine, at_end: bool) -> Result<Step> {
    let mut updated = None;
    for number in 0..m.host.get::<Properties>().subjects.len() {
        let subject = &mut m.host.get::<Properties>().subjects[number];
        let is_due = subject.is_due() && (at_end || subject.attempts < MAX_ATTEMPTS);
        subject.attempts = if at_end { 0 } else { subject.attempts + usize::from(is_due) };
        if !(is_due || at_end && !subject.checked && subject.applied.is_some()) {
            continue;
        }
        let subject = subject.clone();
        let predicate = predicate_of(m, &subject)?;
        let is_own =
            matches!(predicate.definition(), Definition::Clauses) && predicate.module == subject.module;
        let is_updated =
            !is_own && updated.get_or_insert_with(|| updated_functors(m)).contains(&subject.functor);
        let is_stated = subject.items.iter().any(|item| item.is_directive && item.statement.is_some())
            || exports_of(m, subject.module).contains(&subject.functor);
        let is_taken =
            m.program.target(predicate).is_some_and(|it| it.module == atom::SYSTEM && it != predicate);
        if !(predicate.is_defined() || (is_updated || is_stated) && !is_taken)
            || predicate.properties().locked
        {
            continue;
        }
        let own = &mut m.host.get::<Properties>().subjects[number];
        (own.applied, own.checked) = (Some(predicate), own.checked || at_end);
        if is_due {
            apply(m, &subject, predicate)?;
        }
        if at_end && !subject.checked {
            report_faults(m, &subject, predicate, is_updated)?;
        }
    }
    Ok(Step::True)
}

/// The declaration of the predicate of Head makes these Promises, and preasserts these Clauses. The
/// promises include `type(N)` only for an argument of Head that is not of its type.
#[builtin(name = "$declaration")]
fn declaration(m: &mut Machine, head: Cell, promises: Cell, clauses: Cell) -> Outcome {
    let (module, head) = m.strip_module(head)?;
    let own = m.head_predicate(module, head)?;
    let predicate = Some(m.program.target(own).unwrap_or(own));
    let subjects = &m.host.get::<Properties>().subjects;
    let Some(subject) = subjects.iter().find(|it| it.applied == predicate).cloned() else { return Ok(false) };
    let (declaration, mut terms) = (subject.declaration(), Vec::new());
    let words = [
        ("static", declaration.dynamic == Some(false)),
        ("unit_clause", declaration.unit_clause),
        ("known", declaration.known),
        ("call", declaration.explicit_calls),
        ("modify", declaration.explicit_updates),
        ("stack", declaration.order == Some(Order::Stack)),
        ("queue", declaration.order == Some(Order::Queue)),
    ];
    terms.extend(words.iter().filter(|word| word.1).map(|word| Cell::from(m.atom(word.0))));
    let arguments = m.heap.as_callable(head).map_or(Vec::new(), |it| it.1.to_vec());
    let ill_typed =
        (0..arguments.len()).filter(|&at| !declaration.arguments[at].admits(&m.heap, arguments[at]));
    let positions: Vec<_> =
        ill_typed.map(|at| ("type", at)).chain(declaration.inputs().map(|at| ("in", at))).collect();
    for (name, position) in positions {
        terms.push(m.compound(name, &[Cell::int(position as i64 + 1)])?);
    }
    let preasserted = preasserted(m, &subject)?;
    Ok(m.unify(promises, terms)? && m.unify(clauses, preasserted)?)
}
