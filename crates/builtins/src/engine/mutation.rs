//! Destructive assignment and global variables.

use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};

/// What a global variable holds after backtracking has undone its first assignment.
const NO_VALUE: &str = "$no_value";

/// The address of a compound's argument, counted from 1, if it has one there.
fn argument_address(m: &Machine, position: usize, term: Cell) -> Result<Option<usize>> {
    let compound = m.heap.as_compound(term).ok_or_else(|| Error::expected("compound", term))?;
    Ok((1..=compound.arity()).contains(&position).then(|| compound.address(position - 1)))
}

/// A value to store in a cell. One that leads back to that cell would make a circle of references.
fn leads_to(m: &Machine, value: Cell, address: usize) -> bool {
    m.heap.deref(value).is_var() && m.heap.deref(value).address() == address
}

/// Replaces argument Position of Term by Value until backtracking.
#[builtin]
fn setarg(m: &mut Machine, position: usize, term: Cell, value: Cell) -> Outcome {
    let Some(address) = argument_address(m, position, term)? else { return Ok(false) };
    if !leads_to(m, value, address) {
        m.heap.assign(address, value)?;
    }
    Ok(true)
}

/// Replaces argument Position of Term by a copy of Value. Backtracking does not undo it.
#[builtin]
fn nb_setarg(m: &mut Machine, position: usize, term: Cell, value: Cell) -> Outcome {
    let Some(address) = argument_address(m, position, term)? else { return Ok(false) };
    m.assign_permanently(address, value).map(|()| true)
}

/// As nb_setarg/3, but Value is not copied, so backtracking may undo bindings in it.
#[builtin]
fn nb_linkarg(m: &mut Machine, position: usize, term: Cell, value: Cell) -> Outcome {
    let Some(address) = argument_address(m, position, term)? else { return Ok(false) };
    link(m, address, value)
}

fn link(m: &mut Machine, address: usize, value: Cell) -> Outcome {
    if !leads_to(m, value, address) {
        m.link_permanently(address, value);
    }
    Ok(true)
}

fn global_address(m: &mut Machine, name: Atom) -> Result<usize> {
    m.global(name).map_or_else(
        || {
            let initial = m.atom(NO_VALUE);
            m.make_global(name, initial)
        },
        Ok,
    )
}

fn global_value(m: &Machine, name: Atom) -> Option<Cell> {
    let value = m.heap.read(m.global(name)?);
    value.as_atom().is_none_or(|atom| m.name(atom) != NO_VALUE).then_some(value)
}

/// Gives the global variable Name the value Value until backtracking.
#[builtin]
fn b_setval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    let address = global_address(m, name)?;
    if !leads_to(m, value, address) {
        m.heap.assign(address, value)?;
    }
    Ok(true)
}

/// Gives the global variable Name a copy of Value. Backtracking does not undo it.
#[builtin]
fn nb_setval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    let address = global_address(m, name)?;
    m.assign_permanently(address, value).map(|()| true)
}

/// As nb_setval/2, but Value is not copied, so backtracking may undo bindings in it.
#[builtin]
fn nb_linkval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    let address = global_address(m, name)?;
    link(m, address, value)
}

/// Value is the value of the global variable Name.
#[builtin]
fn nb_getval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    let held = global_value(m, name).ok_or_else(|| Error::existence("variable", name.into()))?;
    m.unify(value, held)
}

/// Value is the value of the global variable Name.
#[builtin]
fn b_getval(m: &mut Machine, name: Atom, value: Cell) -> Outcome {
    nb_getval(m, name, value)
}

/// Name is a global variable and Value is its value.
#[builtin(control)]
fn nb_current(m: &mut Machine, name: Cell, value: Cell) -> Result<Step> {
    if let Some(name) = name.as_atom() {
        return Ok(global_value(m, name).is_some_and(|held| m.heap.unify(value, held)).into());
    }
    let mut pairs = Vec::new();
    for global in m.global_names() {
        if let Some(held) = global_value(m, global) {
            pairs.push(m.heap.cons(global.into(), held)?);
        }
    }
    let pattern = m.heap.cons(name, value)?;
    m.answers(pattern, pairs)
}

/// Removes the global variable Name.
#[builtin]
fn nb_delete(m: &mut Machine, name: Atom) -> Outcome {
    m.remove_global(name);
    Ok(true)
}
