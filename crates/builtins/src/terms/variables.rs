//! Finding the variables of a term and numbering them.

use super::lists::expect_partial_list;
use ronri_machine::{FromTerm, Machine, Out, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, Error, Heap, Result, Tag, atom};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// Variables lists the distinct variables of Term, from left to right.
#[builtin(iso, pure)]
fn term_variables(m: &mut Machine, term: Cell, variables: Cell) -> Outcome {
    expect_partial_list(&m.heap, variables)?;
    term_variables_before(m, term, variables, Cell::NIL)
}

/// Variables lists the distinct variables of Term, from left to right, and then continues as Tail.
#[builtin(pure, name = "term_variables")]
fn term_variables_before(m: &mut Machine, term: Cell, variables: Cell, tail: Cell) -> Outcome {
    let list = m.heap.list_with_tail(m.heap.term_variables(term), tail)?;
    m.unify(variables, list)
}

/// Variable is the first variable of Term. Fails if Term is ground.
#[builtin(pure)]
fn nonground(m: &mut Machine, term: Cell, variable: Cell) -> Outcome {
    let find = |cell: Cell| if cell.is_var() { ControlFlow::Break(cell) } else { ControlFlow::Continue(()) };
    Ok(m.heap.walk(term, find).break_value().is_some_and(|first| m.heap.unify(variable, first)))
}

fn singletons(heap: &Heap, term: Cell) -> Vec<Cell> {
    let (mut met, mut pending) = (FxHashMap::<Cell, u8>::default(), vec![term]);
    while let Some(cell) = pending.pop() {
        let cell = heap.deref(cell);
        if cell.is_var() || cell.is_compound() {
            // Entering a shared subterm twice is enough to show that nothing in it occurs once.
            let times = met.entry(cell).and_modify(|times| *times = times.saturating_add(1)).or_insert(1);
            if let Some(compound) = heap.as_compound(cell).filter(|_| *times <= 2) {
                pending.extend(heap.arguments(compound));
            }
        }
    }
    heap.term_variables(term).into_iter().filter(|variable| met[variable] == 1).collect()
}

/// Singletons lists the variables that occur only once in Term.
#[builtin(pure)]
fn term_singletons(m: &mut Machine, term: Cell, singletons: Cell) -> Outcome {
    let found = self::singletons(&m.heap, term);
    m.unify(singletons, found)
}

/// What numbering does with an attributed variable.
#[derive(Clone, Copy, PartialEq)]
enum Attributed {
    Bind,
    Skip,
    Refuse,
}

/// The options of numbervars/4.
struct Numbering {
    name: Atom,
    singletons: bool,
    attributed: Attributed,
}

impl Numbering {
    const PLAIN: Numbering =
        Numbering { name: atom::NUMBERED_VAR, singletons: false, attributed: Attributed::Refuse };

    /// Binds the variables of a term and gives the next free number.
    fn apply(&self, heap: &mut Heap, term: Cell, mut next: i64) -> Result<i64> {
        let unnamed = if self.singletons { singletons(heap, term) } else { Vec::new() };
        let mut unnamed = unnamed.into_iter().peekable();
        for variable in heap.term_variables(term) {
            let single = unnamed.next_if_eq(&variable).is_some();
            match (variable.tag(), self.attributed) {
                (Tag::Attributed, Attributed::Skip) => continue,
                (Tag::Attributed, Attributed::Refuse) => {
                    return Err(Error::type_error("free_of_attvar", term));
                }
                _ => {}
            }
            let label = if single { Atom::latin1(b'_').into() } else { heap.integer(next)? };
            next =
                next.checked_add(i64::from(!single)).ok_or_else(|| Error::representation("max_integer"))?;
            let numbered = heap.compound(self.name, &[label])?;
            heap.set_attributes(variable, Cell::NIL)?;
            heap.unify(variable, numbered);
        }
        Ok(next)
    }
}

impl FromTerm for Numbering {
    fn from_term(m: &mut Machine, options: Cell) -> Result<Numbering> {
        let mut numbering = Numbering::PLAIN;
        for option in m.heap.list_items(options)? {
            let compound = super::structure::compound(&m.heap, option)?;
            let value = m.heap.argument(compound, 0);
            match m.name(compound.name()) {
                "functor_name" => numbering.name = Atom::from_term(m, value)?,
                "singletons" => numbering.singletons = bool::from_term(m, value)?,
                "attvar" => {
                    let action = Atom::from_term(m, value)?;
                    numbering.attributed = match m.name(action) {
                        "bind" => Attributed::Bind,
                        "skip" => Attributed::Skip,
                        "error" => Attributed::Refuse,
                        _ => return Err(Error::domain("numbervar_attvar_option", option)),
                    }
                }
                _ => {}
            }
        }
        Ok(numbering)
    }
}

/// Binds the variables of Term to `'$VAR'(N)`, with N counting from 0.
#[builtin(pure, name = "numbervars")]
fn numbervars_from_zero(m: &mut Machine, term: Cell) -> Outcome {
    Numbering::PLAIN.apply(&mut m.heap, term, 0).map(|_| true)
}

/// Binds the variables of Term to `'$VAR'(N)`, with N counting from Start. End is the next free number.
#[builtin(pure)]
fn numbervars(m: &mut Machine, term: Cell, start: i64, end: Out<i64>) -> Outcome {
    numbervars_with(m, term, start, end, Numbering::PLAIN)
}

/// As numbervars/3. Options are `singletons(Bool)` for `'$VAR'('_')`, `functor_name(Name)`, and
/// `attvar(Action)` with `bind`, `skip` or `error`.
#[builtin(pure, name = "numbervars")]
fn numbervars_with(m: &mut Machine, term: Cell, start: i64, end: Out<i64>, options: Numbering) -> Outcome {
    let next = options.apply(&mut m.heap, term, start)?;
    end.unify(m, next)
}

/// Term is `'$VAR'(Number)`.
#[builtin(pure)]
fn var_number(m: &mut Machine, term: Cell, number: Cell) -> Outcome {
    Ok(m.heap.matching(term, atom::NUMBERED_VAR).is_some_and(|[label]| m.heap.unify(number, label)))
}

/// Key is ground, and is identical for two terms exactly if they are variants, attributes aside.
#[builtin(pure, name = "$variant_key")]
fn variant_key(m: &mut Machine, term: Cell, key: Cell) -> Outcome {
    // One copy has its variables numbered and the other has them blank. The two differ just where the
    // variables were, so no part of the term itself can be mistaken for one.
    let heap = &mut m.heap;
    let mut copies = [term, Cell::int(0)];
    if !heap.is_ground(term) {
        for (copy, numbered) in copies.iter_mut().zip([true, false]) {
            *copy = heap.copy(term, Attributes::Drop)?;
            for (number, variable) in (0..).zip(heap.term_variables(*copy)) {
                heap.bind_plain(variable, if numbered { Cell::int(number) } else { Cell::NIL });
            }
        }
    }
    heap.compound(atom::MINUS, &copies).map(|made| heap.unify(key, made))
}
