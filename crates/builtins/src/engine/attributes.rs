//! Attributed variables. A variable's attributes are a chain `att(Module, Value, More)` that ends in `[]`.

use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Heap, Result, Tag, atom};
use rustc_hash::FxHashSet;

/// The modules and values in a chain. A cyclic chain, which `setarg/3` can make, is cut short.
fn pairs(heap: &Heap, mut chain: Cell) -> impl Iterator<Item = (Cell, Cell)> {
    const MAX_ATTRIBUTES: usize = 1 << 16;
    let next = move || {
        let [module, value, more] = heap.matching(chain, atom::ATT)?;
        chain = more;
        Some((module, value))
    };
    std::iter::from_fn(next).take(MAX_ATTRIBUTES)
}

fn attributes_of(heap: &Heap, variable: Cell) -> Vec<(Cell, Cell)> {
    pairs(heap, heap.attributes(variable).unwrap_or(Cell::NIL)).collect()
}

fn set(m: &mut Machine, variable: Cell, attributes: &[(Cell, Cell)]) -> Result<()> {
    let link = |more, &(module, value): &(Cell, Cell)| m.heap.compound(atom::ATT, &[module, value, more]);
    let chain = attributes.iter().rev().try_fold(Cell::NIL, link)?;
    m.heap.set_attributes(variable, chain)
}

fn attach(m: &mut Machine, variable: Cell, attributes: &[(Cell, Cell)]) -> Result<Step> {
    if !variable.is_var() {
        return Err(Error::uninstantiation(variable));
    }
    if variable.tag() != Tag::Attributed {
        note_newly_attributed(m, variable)?;
    }
    m.expect_wakeups();
    set(m, variable, attributes).map(|()| Step::True)
}

/// Adds a variable to the list that `call_residue_vars/2` keeps in a global variable while it runs.
fn note_newly_attributed(m: &mut Machine, variable: Cell) -> Result<()> {
    let name = m.atom("$newly_attributed");
    let Some(address) = m.global(name) else { return Ok(()) };
    let earlier = m.heap.deref(m.heap.read(address));
    if earlier != Cell::NIL && earlier.tag() != Tag::List {
        return Ok(());
    }
    let longer = m.heap.cons(variable, earlier)?;
    m.heap.assign(address, longer)
}

/// Gives Variable the attribute Value for Module until backtracking. When Variable is bound,
/// Module:attr_unify_hook(Value, Other) runs.
#[builtin(control)]
pub fn put_attr(m: &mut Machine, variable: Cell, module: Atom, value: Cell) -> Result<Step> {
    let mut attributes = attributes_of(&m.heap, variable);
    match attributes.iter_mut().find(|pair| pair.0 == module.into()) {
        Some(pair) => pair.1 = value,
        None => attributes.push((module.into(), value)),
    }
    attach(m, variable, &attributes)
}

/// Replaces all the attributes of Variable by the chain att(Module, Value, More).
#[builtin(control)]
fn put_attrs(m: &mut Machine, variable: Cell, attributes: Cell) -> Result<Step> {
    let attributes: Vec<_> = pairs(&m.heap, attributes).collect();
    attach(m, variable, &attributes)
}

/// Value is the attribute of Variable for Module.
#[builtin]
fn get_attr(m: &mut Machine, variable: Cell, module: Atom, value: Cell) -> Outcome {
    let chain = m.heap.attributes(variable).unwrap_or(Cell::NIL);
    let found = pairs(&m.heap, chain).find(|pair| pair.0 == module.into());
    Ok(found.is_some_and(|pair| m.heap.unify(value, pair.1)))
}

/// Attributes is the chain att(Module, Value, More) of Variable.
#[builtin]
fn get_attrs(m: &mut Machine, variable: Cell, attributes: Cell) -> Outcome {
    Ok(m.heap.attributes(variable).is_some_and(|chain| m.heap.unify(attributes, chain)))
}

/// Removes the attribute of Variable for Module, if it has one.
#[builtin]
fn del_attr(m: &mut Machine, variable: Cell, module: Atom) -> Outcome {
    let mut attributes = attributes_of(&m.heap, variable);
    attributes.retain(|pair| pair.0 != module.into());
    set(m, variable, &attributes).map(|()| true)
}

/// Removes all the attributes of Variable.
#[builtin]
fn del_attrs(m: &mut Machine, variable: Cell) -> Outcome {
    set(m, variable, &[]).map(|()| true)
}

/// Term is a variable with attributes.
#[builtin(pure)]
fn attvar(_: &mut Machine, term: Cell) -> Outcome {
    Ok(term.tag() == Tag::Attributed)
}

/// Variables are the attributed variables in Term and, in turn, in their attributes.
#[builtin(pure)]
fn term_attvars(m: &mut Machine, term: Cell, variables: Cell) -> Outcome {
    let (mut found, mut seen, mut searched) = (Vec::new(), FxHashSet::default(), 0);
    let mut next = Some(term).filter(|_| m.expects_wakeups());
    while let Some(term) = next {
        let attributed = m.heap.term_variables(term).into_iter().filter(|it| it.tag() == Tag::Attributed);
        found.extend(attributed.filter(|&variable| seen.insert(variable)));
        next = found.get(searched).and_then(|&variable| m.heap.attributes(variable));
        searched += 1;
    }
    m.unify(variables, found)
}
