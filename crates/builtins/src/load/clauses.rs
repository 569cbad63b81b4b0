//! The loader's inner loop, which moves plain clauses from the reader to the database without Prolog.

use super::hooks::{HOOKS, Interest};
use super::loading::{
    Load, Loading, Reading, VARIABLE_NAMES, current_load, current_reading, source_module, warn,
};
use super::modules::{is_system_module, qualified_indicator};
use super::properties;
use crate::engine::rules;
use crate::syntax::{self, Read};
use ronri_machine::{Clause, Definition, Machine, Origin, Outcome, Placement, Predicate, Shared};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Formal, Result, atom};
use rustc_hash::FxHashSet;

/// Reads the next term of the current file. A failure of the stream ends the file.
fn read(m: &mut Machine, module: Atom) -> Result<Read> {
    let stream = current_reading(m)?.stream;
    let result = syntax::read_clause(m, stream, module);
    let reading = current_reading(m)?;
    match &result {
        Ok(read) => reading.start = read.start,
        Err(error) => reading.ended |= !matches!(error.formal(), Formal::Ball(_) | Formal::Resource(_)),
    }
    result
}

fn is_plain_clause(m: &Machine, term: Cell) -> bool {
    m.heap.as_callable(term).is_some_and(|(functor, _)| {
        !matches!(
            (functor.name(), functor.arity()),
            (atom::NECK | atom::QUERY, 1)
                | (atom::GRAMMAR_ARROW | atom::RULE_ARROW | atom::DOT, 2)
                | (atom::END_OF_FILE | atom::NIL, 0)
        )
    })
}

/// Adds the clauses of the current file until one needs Prolog. Result is `[Term]` if the loader must
/// handle Term, and `[]` if it only has to print warnings.
#[builtin(name = "$next_term")]
fn next_term(m: &mut Machine, result: Cell) -> Outcome {
    let &mut Load { module, checks_singletons, mut last, .. } = current_load(m)?;
    let (interest, top, hooks) = (Interest::of(m, module)?, m.heap.top, HOOKS.map(|name| m.atom(name)));
    loop {
        m.check_interrupt()?;
        let read = read(m, module)?;
        let reported =
            read.singletons().filter(|variable| checks_singletons && !variable.name.starts_with('_'));
        let singletons: Vec<&str> = reported.map(|variable| variable.name.as_str()).collect();
        let expands = read.has_access || interest.as_ref().is_some_and(|it| it.covers(&m.heap, read.term));
        if !singletons.is_empty() || expands || !is_plain_clause(m, read.term) {
            if !singletons.is_empty() {
                let names = m.term(singletons)?;
                warn(m, "singletons", &[read.term, names])?;
            }
            publish_variable_names(m, &read)?;
            return m.unify(result, vec![read.term]);
        }
        let (predicate, _) = add(m, module, read.term)?;
        // Nothing refers to the term any more, and nothing older has been bound.
        m.heap.top = top;
        let turned = last.replace(predicate) != Some(predicate);
        if hooks.contains(&predicate.functor.name())
            || (turned && !m.host.get::<Loading>().warnings.is_empty())
        {
            return m.unify(result, Cell::NIL);
        }
    }
}

fn publish_variable_names(m: &mut Machine, read: &Read) -> Result<()> {
    let (names, global) = (syntax::bindings(m, read.variables.iter())?, m.atom(VARIABLE_NAMES));
    let address = m.make_global(global, atom::NIL)?;
    m.heap.assign(address, names)
}

fn add(m: &mut Machine, module: Atom, clause: Cell) -> Result<(Shared<Predicate>, Clause)> {
    let (owner, head, body) = m.split_clause(module, clause)?;
    let predicate = m.head_predicate(owner, head)?;
    let &mut Reading { file, start, .. } = current_reading(m)?;
    let may_declare = body == atom::TRUE.into() && properties::may_declare(m, predicate.functor);
    if may_declare && properties::note(m, owner, head, (file, start.line), false).is_ok() {
        current_load(m)?.declaring.insert(predicate);
    } else if current_load(m)?.last != Some(predicate) {
        turn_to(m, predicate)?;
    }
    if predicate.properties().tabled {
        m.abolish_tables(predicate);
    }
    m.add_clause(module, clause, Placement::Last, Origin::Source { file, line: start.line as u32 })
}

/// Notes that the clauses of another predicate begin. Its first clause in a source replaces what
/// any other source gave it.
fn turn_to(m: &mut Machine, predicate: Shared<Predicate>) -> Result<()> {
    let imported =
        if let Definition::Imported(source) = predicate.definition() { Some(source) } else { None };
    m.define(predicate)?;
    let (load, properties) = (current_load(m)?, predicate.properties());
    let previous = load.last.replace(predicate);
    if !load.defined.insert(predicate) {
        let is_allowed = properties.discontiguous || properties.multifile || properties.dynamic;
        if let Some(previous) = previous
            && !is_allowed
            && load.checks_contiguity
            && load.scattered.insert(predicate)
        {
            let arguments = [qualified_indicator(m, predicate)?, qualified_indicator(m, previous)?];
            warn(m, "discontiguous", &arguments)?;
        }
    } else if let Some(source) = imported.filter(|source| !is_system_module(m, source.module)) {
        let indicator = qualified_indicator(m, predicate)?;
        warn(m, "overrides_import", &[indicator, source.module.into()])?;
    } else if !(properties.multifile || properties.dynamic)
        && let replaced = properties::other_clauses(m, predicate)
        && let Some(Origin::Source { file, .. }) = replaced.first().map(|clause| clause.origin())
    {
        m.abolish_all_tables();
        let replaced = FxHashSet::from_iter(replaced);
        m.erase_where(predicate, |clause| replaced.contains(&clause));
        if file != current_reading(m)?.file {
            let indicator = qualified_indicator(m, predicate)?;
            warn(m, "redefined", &[indicator, file.into()])?;
        }
    }
    Ok(())
}

/// Adds Clause as part of the file being loaded.
#[builtin(name = "$add_clause")]
fn add_clause(m: &mut Machine, clause: Cell) -> Outcome {
    let module = source_module(m);
    add(m, module, clause).map(|_| true)
}

/// Adds the rule `Left => Body` as part of the file being loaded.
#[builtin(name = "$add_rule")]
fn add_rule(m: &mut Machine, left: Cell, body: Cell) -> Outcome {
    let module = source_module(m);
    let [clause, fallback] = rules::translate(m, module, [left, body])?;
    add(m, module, clause)?;
    let (predicate, added) = add(m, module, fallback)?;
    let reference = m.clause_reference(predicate, added)?;
    let number = m.as_clause_reference(reference).unwrap_or_default();
    let earlier = current_load(m)?.fallbacks.insert(predicate, number);
    if let Some((predicate, earlier)) = earlier.and_then(|number| m.referenced_clause(number)) {
        m.erase(predicate, earlier);
    }
    Ok(true)
}

/// Adds Clauses to the file being loaded without parting the clauses around them, or else asserts them.
#[builtin(name = "$add_auxiliary_clauses")]
fn add_auxiliary_clauses(m: &mut Machine, module: Atom, clauses: Vec<Cell>) -> Outcome {
    let last = m.host.get::<Loading>().current().map(|load| load.last);
    for clause in clauses {
        match last {
            Some(_) => add(m, module, clause)?,
            None => m.add_clause(module, clause, Placement::Last, Origin::Asserted)?,
        };
    }
    if let Some(last) = last {
        current_load(m)?.last = last;
    }
    Ok(true)
}

/// Passes over a branch of conditional compilation, syntax errors and all. End is the directive that
/// ends it, or `end_of_file`.
#[builtin(name = "$skip_branch")]
fn skip_branch(m: &mut Machine, end: Cell) -> Outcome {
    let (module, top, mut depth) = (source_module(m), m.heap.top, 0usize);
    let is_syntax_error = |error: &Error| matches!(error.formal(), Formal::Ball(ball) if ball.is_compound());
    loop {
        m.heap.top = top;
        m.check_interrupt()?;
        let read = match read(m, module) {
            Ok(read) if read.at_end => return m.unify(end, read.term),
            Err(error) if is_syntax_error(&error) => continue,
            other => other?,
        };
        let Some([directive]) = m.heap.matching(read.term, atom::NECK) else { continue };
        let Some((functor, _)) = m.heap.as_callable(directive) else { continue };
        match (m.name(functor.name()), functor.arity()) {
            ("if", 1) => depth += 1,
            ("elif", 1) | ("else" | "endif", 0) if depth == 0 => return m.unify(end, directive),
            ("endif", 0) => depth -= 1,
            _ => {}
        }
    }
}
