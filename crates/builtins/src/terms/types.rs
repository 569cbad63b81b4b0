//! Type tests. None of them binds anything or raises an error.

use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Heap, ListEnd, View};

#[inline]
pub(crate) fn is_integer(heap: &Heap, cell: Cell) -> bool {
    matches!(heap.view(cell), View::Int(_) | View::Big)
}

/// Term is an unbound variable.
#[builtin(iso, pure)]
fn var(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(term.is_var())
}

/// Term is not an unbound variable.
#[builtin(iso, pure)]
fn nonvar(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(!term.is_var())
}

/// Term is an atom, which `[]` is too.
#[builtin(iso, pure)]
fn atom(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(term.as_atom().is_some())
}

/// Term is an integer, rational or float.
#[builtin(iso, pure)]
fn number(m: &mut Machine, term: Cell) -> Outcome {
    Ok(matches!(m.heap.view(term), View::Int(_) | View::Big | View::Rational | View::Float(_)))
}

/// Term is an integer.
#[builtin(iso, pure)]
fn integer(m: &mut Machine, term: Cell) -> Outcome {
    Ok(is_integer(&m.heap, term))
}

/// Term is a float.
#[builtin(iso, pure)]
fn float(m: &mut Machine, term: Cell) -> Outcome {
    Ok(matches!(m.heap.view(term), View::Float(_)))
}

/// Term is an integer or a rational.
#[builtin(pure)]
fn rational(m: &mut Machine, term: Cell) -> Outcome {
    Ok(matches!(m.heap.view(term), View::Int(_) | View::Big | View::Rational))
}

/// Term is a string.
#[builtin(pure)]
fn string(m: &mut Machine, term: Cell) -> Outcome {
    Ok(m.heap.as_string(term).is_some())
}

/// Term is an atom, number or string.
#[builtin(iso, pure)]
fn atomic(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(!term.is_var() && !term.is_compound())
}

/// Term has a name and arguments.
#[builtin(iso, pure)]
fn compound(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(term.is_compound())
}

/// Term is an atom or a compound.
#[builtin(iso, pure)]
fn callable(_m: &mut Machine, term: Cell) -> Outcome {
    Ok(term.is_compound() || term.as_atom().is_some())
}

/// Term is a list that ends in `[]`.
#[builtin(pure)]
fn is_list(m: &mut Machine, term: Cell) -> Outcome {
    Ok(m.heap.skip_list(term).1 == ListEnd::Nil)
}

/// Term has no unbound variable in it.
#[builtin(iso, pure)]
fn ground(m: &mut Machine, term: Cell) -> Outcome {
    Ok(m.heap.is_ground(term))
}

/// Term is finite: no part of it contains itself.
#[builtin(iso, pure)]
fn acyclic_term(m: &mut Machine, term: Cell) -> Outcome {
    Ok(m.heap.is_acyclic(term))
}

/// Some part of Term contains itself.
#[builtin(pure)]
fn cyclic_term(m: &mut Machine, term: Cell) -> Outcome {
    Ok(!m.heap.is_acyclic(term))
}
