//! The declarations of predicates: `dynamic`, `discontiguous`, `multifile` and `meta_predicate`.

use ronri_machine::{FromTerm, MAX_ARITY, Machine, Outcome, Properties};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Functor, Result, atom};

/// The items of a list or conjunction, nested or not, each with its module.
pub(super) fn items(m: &mut Machine, module: Atom, term: Cell) -> Result<Vec<(Atom, Cell)>> {
    if !m.heap.is_acyclic(term) {
        return Err(Error::representation("acyclic_term"));
    }
    let (mut pending, mut items) = (vec![(module, term)], Vec::new());
    while let Some((module, term)) = pending.pop() {
        m.check_interrupt()?;
        m.heap.reserve(items.len())?;
        let (module, term) = m.strip_module_in(module, term)?;
        // `'.'(:, +)` is the declaration of the predicate that consults a list.
        let list = m.heap.as_list_cell(term).filter(|&(first, _)| first != atom::COLON.into());
        match m.heap.matching(term, atom::COMMA).or(list.map(<[Cell; 2]>::from)) {
            Some([first, rest]) => pending.extend([(module, rest), (module, first)]),
            None => items.extend((term != Cell::NIL).then_some((module, term))),
        }
    }
    Ok(items)
}

/// The predicate that `Name/Arity` or `Name//Arity` names.
pub(super) fn indicated(m: &mut Machine, module: Atom, term: Cell) -> Result<(Atom, Functor)> {
    let plain = m.heap.matching(term, atom::SLASH).map(|parts| (parts, 0));
    let parts = plain.or_else(|| m.heap.matching(term, atom::INTEGER_DIVIDE).map(|parts| (parts, 2)));
    let ([name, arity], hidden) = parts.ok_or_else(|| Error::expected("predicate_indicator", term))?;
    let (module, name) = m.strip_module_in(module, name)?;
    if arity.is_var() {
        return Err(Error::instantiation());
    }
    let (name, arity) = (Atom::from_term(m, name)?, usize::from_term(m, arity)? + hidden);
    if arity > MAX_ARITY {
        return Err(Error::representation("max_procedure_arity"));
    }
    Ok((module, Functor::new(name, arity)))
}

fn declare(m: &mut Machine, indicators: Cell, change: fn(&mut Properties)) -> Outcome {
    for (module, item) in items(m, m.context, indicators)? {
        let (module, functor) = indicated(m, module, item)?;
        let predicate = m.program.predicate(module, functor)?;
        m.define(predicate)?;
        let mut properties = predicate.properties();
        change(&mut properties);
        m.set_properties(predicate, properties);
    }
    Ok(true)
}

/// The clauses of these predicates may change while the program runs.
#[builtin]
pub(super) fn dynamic(m: &mut Machine, indicators: Cell) -> Outcome {
    declare(m, indicators, |properties| properties.dynamic = true)
}

/// The same as dynamic/1, since an engine runs one thread.
#[builtin]
fn thread_local(m: &mut Machine, indicators: Cell) -> Outcome {
    dynamic(m, indicators)
}

/// The clauses of these predicates need not be together in their file.
#[builtin]
fn discontiguous(m: &mut Machine, indicators: Cell) -> Outcome {
    declare(m, indicators, |properties| properties.discontiguous = true)
}

/// The clauses of these predicates may come from several files.
#[builtin]
pub(super) fn multifile(m: &mut Machine, indicators: Cell) -> Outcome {
    declare(m, indicators, |properties| properties.multifile = true)
}

/// clause/2 may look at these predicates although they are static.
#[builtin(name = "$public")]
fn public(m: &mut Machine, indicators: Cell) -> Outcome {
    declare(m, indicators, |properties| properties.public = true)
}

/// Declares which arguments of each of Heads receive the caller's module: a digit marks a goal that
/// lacks that many arguments, `//` a grammar body, `^` a goal of bagof/3 and `:` any other term.
/// The other arguments are `+`, `-`, `?`, `@` or `*`.
#[builtin]
pub(super) fn meta_predicate(m: &mut Machine, heads: Cell) -> Outcome {
    for (module, head) in items(m, m.context, heads)? {
        let predicate = m.head_predicate(module, head)?;
        for &mode in m.heap.as_callable(head).map_or(&[][..], |it| it.1) {
            let mode = m.heap.deref(mode);
            let is_word =
                |word| [":", "^", "//", "+", "-", "?", "@", "*", "++", "--"].contains(&m.name(word));
            if mode.is_var() {
                return Err(Error::instantiation());
            } else if !(matches!(mode.as_int(), Some(0..=9)) || mode.as_atom().is_some_and(is_word)) {
                return Err(Error::domain("meta_argument_specifier", mode));
            }
        }
        if predicate.properties().locked && m.context != atom::SYSTEM {
            return Err(m.refusal("modify", "static_procedure", predicate.functor));
        }
        m.set_meta_declaration(predicate, head);
    }
    Ok(true)
}
