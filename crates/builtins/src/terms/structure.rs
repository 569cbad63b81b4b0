//! Taking compound terms apart, building them and copying them.

use super::lists::expect_partial_list;
use super::optional_size;
use ronri_machine::{Machine, Out, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, Compound, Error, Heap, ListEnd, Result};
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;

pub(super) fn compound(heap: &Heap, term: Cell) -> Result<Compound> {
    heap.as_compound(term).ok_or_else(|| Error::expected("compound", term))
}

fn atom(name: Cell) -> Result<Atom> {
    name.as_atom().ok_or_else(|| Error::expected("atom", name))
}

/// The list of a compound's arguments.
pub(super) fn argument_list(heap: &mut Heap, compound: Compound) -> Result<Cell> {
    heap.reserve(2 * compound.arity())?;
    (0..compound.arity())
        .rev()
        .try_fold(Cell::NIL, |tail, index| heap.cons(heap.argument(compound, index), tail))
}

/// The term with a name and the elements of a proper list as its arguments.
pub(super) fn from_argument_list(heap: &mut Heap, name: Atom, list: Cell, arity: usize) -> Result<Cell> {
    let (term, mut rest) = (heap.skeleton(name, arity)?, list);
    if let Some(compound) = heap.as_compound(term) {
        let mut index = 0;
        while let Some((argument, tail)) = heap.as_list_cell(rest) {
            heap.write(compound.address(index), argument);
            (index, rest) = (index + 1, tail);
        }
    }
    Ok(term)
}

/// Term has this Name and Arity. An unbound Term becomes one with new variables as arguments.
#[builtin(iso, pure)]
fn functor(m: &mut Machine, term: Cell, name: Cell, arity: Cell) -> Outcome {
    if !term.is_var() {
        let (root, count) = m.heap.as_compound(term).map_or((term, 0), |it| (it.name().into(), it.arity()));
        return Ok(m.heap.unify(name, root) && m.unify(arity, count)?);
    }
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    } else if name.is_compound() {
        return Err(Error::type_error("atomic", name));
    }
    let made = match optional_size(m, arity)? {
        Some(count @ 1..) => m.heap.skeleton(atom(name)?, count)?,
        _ => name,
    };
    m.unify(term, made)
}

/// Argument is the one at position Index of the compound Term, counted from 1.
#[builtin(iso, pure)]
fn arg(m: &mut Machine, index: Cell, term: Cell, argument: Cell) -> Outcome {
    if index.is_var() {
        return Err(Error::instantiation().with_message("the swi dialect enumerates the arguments"));
    }
    let compound = compound(&m.heap, term)?;
    Ok(match optional_size(m, index)? {
        Some(index) if (1..=compound.arity()).contains(&index) => {
            m.heap.unify(argument, m.heap.argument(compound, index - 1))
        }
        _ => false,
    })
}

/// As arg/3, but an unbound Index takes each position in turn.
#[builtin(pure, control, name = "$arg_enumerate")]
fn arg_enumerate(m: &mut Machine, index: Cell, term: Cell, argument: Cell) -> Result<Step> {
    if index.is_var() {
        next_argument(m, index, term, argument, 0)
    } else {
        arg(m, index, term, argument).map(Step::from)
    }
}

/// Answers with the argument after those already passed, and with the later ones on backtracking.
#[builtin(control, internal)]
fn next_argument(m: &mut Machine, index: Cell, term: Cell, argument: Cell, passed: usize) -> Result<Step> {
    let (compound, position) = (compound(&m.heap, term)?, Cell::int(passed as i64 + 1));
    if passed + 1 < compound.arity() {
        m.retry(&NEXT_ARGUMENT, &[index, term, argument, position])?;
    }
    Ok((m.heap.unify(index, position) && m.heap.unify(argument, m.heap.argument(compound, passed))).into())
}

/// List is the name of Term followed by its arguments.
#[builtin(iso, pure, name = "=..")]
fn univ(m: &mut Machine, term: Cell, list: Cell) -> Outcome {
    if !term.is_var() {
        expect_partial_list(&m.heap, list)?;
        let (name, arguments) = match m.heap.as_compound(term) {
            Some(compound) => (compound.name().into(), argument_list(&mut m.heap, compound)?),
            None => (term, Cell::NIL),
        };
        let made = m.heap.cons(name, arguments)?;
        return m.unify(list, made);
    }
    let made = match (m.heap.skip_list(list), m.heap.as_list_cell(list)) {
        ((_, ListEnd::Other(_)), _) => return Err(Error::type_error("list", list)),
        ((_, ListEnd::Var(_)), _) => return Err(Error::instantiation()),
        (_, None) => return Err(Error::domain("non_empty_list", list)),
        (_, Some((name, Cell::NIL))) if name.is_var() || name.is_compound() => {
            return Err(Error::expected("atomic", name));
        }
        (_, Some((name, Cell::NIL))) => name,
        ((length, _), Some((name, arguments))) => {
            from_argument_list(&mut m.heap, atom(name)?, arguments, length - 1)?
        }
    };
    m.unify(term, made)
}

fn no_arguments(culprit: Cell) -> Error {
    Error::domain("compound_non_zero_arity", culprit).with_message("a compound has at least one argument")
}

/// Term is a compound with this Name and Arity.
#[builtin(pure)]
fn compound_name_arity(m: &mut Machine, term: Cell, name: Cell, arity: Cell) -> Outcome {
    if !term.is_var() {
        compound(&m.heap, term)?;
    } else if arity == Cell::int(0) {
        return Err(no_arguments(arity));
    }
    functor(m, term, name, arity)
}

/// Term is a compound with this Name and list of Arguments.
#[builtin(pure)]
fn compound_name_arguments(m: &mut Machine, term: Cell, name: Cell, arguments: Cell) -> Outcome {
    if term.is_var() {
        let (name, items) = (atom(name)?, m.heap.list_items(arguments)?);
        let made =
            if items.is_empty() { Err(no_arguments(arguments)) } else { m.heap.compound(name, &items) }?;
        return m.unify(term, made);
    }
    let compound = compound(&m.heap, term)?;
    let list = argument_list(&mut m.heap, compound)?;
    Ok(m.unify(name, compound.name())? && m.heap.unify(arguments, list))
}

fn renamed(heap: &mut Heap, term: Cell, attributes: Attributes) -> Result<Cell> {
    if heap.is_ground(term) { Ok(term) } else { heap.copy(term, attributes) }
}

/// Copy is Term with new variables, which have copies of the old ones' attributes.
#[builtin(iso, pure)]
fn copy_term(m: &mut Machine, term: Cell, copy: Cell) -> Outcome {
    renamed(&mut m.heap, term, Attributes::Keep).map(|made| m.heap.unify(copy, made))
}

/// Copy is Term with new variables that have no attributes.
#[builtin(pure)]
fn copy_term_nat(m: &mut Machine, term: Cell, copy: Cell) -> Outcome {
    renamed(&mut m.heap, term, Attributes::Drop).map(|made| m.heap.unify(copy, made))
}

/// As copy_term/2, but a ground Term is copied too, so that setarg/3 on Copy leaves Term alone.
#[builtin]
fn duplicate_term(m: &mut Machine, term: Cell, copy: Cell) -> Outcome {
    m.heap.copy(term, Attributes::Keep).map(|made| m.heap.unify(copy, made))
}

/// Size is the number of heap cells that Term takes up. A shared subterm counts once.
#[builtin]
fn term_size(m: &mut Machine, term: Cell, size: Out<usize>) -> Outcome {
    let (mut seen, mut cells) = (FxHashSet::default(), 0);
    let _ = m.heap.walk(term, |cell| {
        if !cell.is_var() && cell.is_pointer() && seen.insert(cell) {
            cells += m.heap.words_of(cell).len();
        }
        ControlFlow::<()>::Continue(())
    });
    size.unify(m, cells)
}
