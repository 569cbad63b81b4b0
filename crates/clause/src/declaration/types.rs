//! The types of declared arguments. A variable is of every type, since a type describes values.

use super::Argument;
use ronri_term::{Cell, Functor, Heap, ListEnd, View};

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Integer,
    /// Small integers, both ends included.
    Range(i64, i64),
    Atom,
    /// Some small integers or atoms, in order of their bits.
    OneOf(Vec<Cell>),
    Float,
    Compound,
    /// The arguments are empty if they are not described.
    Structure(Functor, Vec<Argument>),
    /// A list of any length, and what its elements are.
    List(Box<Argument>),
    /// The first elements of a list, and its tail unless that is `[]`.
    Elements(Vec<Argument>, Option<Box<Argument>>),
    Term,
}

/// The small integers and atoms that an argument admits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constants {
    pub all_integers: bool,
    pub all_atoms: bool,
    pub ranges: Vec<(i64, i64)>,
    pub listed: Vec<Cell>,
}

impl Constants {
    pub fn has_integers(&self) -> bool {
        self.all_integers || !self.ranges.is_empty() || self.listed.iter().any(|it| it.as_int().is_some())
    }

    pub fn has_atoms(&self) -> bool {
        self.all_atoms || self.listed.iter().any(|it| it.as_atom().is_some())
    }

    pub fn contains(&self, constant: Cell) -> bool {
        let in_range = |value| self.ranges.iter().any(|&(low, high)| (low..=high).contains(&value));
        constant.as_int().map_or(self.all_atoms, |value| self.all_integers || in_range(value))
            || self.listed.contains(&constant)
    }
}

impl Argument {
    /// Whether a term is of one of its types. The nesting of types is bounded, so this ends on any term.
    pub fn admits(&self, heap: &Heap, term: Cell) -> bool {
        let term = heap.deref(term);
        self.types.is_empty() || term.is_var() || self.types.iter().any(|it| it.admits(heap, term))
    }

    pub fn constants(&self) -> Constants {
        let mut constants = Constants::default();
        for kind in if self.types.is_empty() { &[Type::Term] } else { &self.types[..] } {
            match kind {
                Type::Integer => constants.all_integers = true,
                Type::Atom => constants.all_atoms = true,
                Type::Term => (constants.all_integers, constants.all_atoms) = (true, true),
                &Type::Range(low, high) => constants.ranges.push((low, high)),
                Type::OneOf(cells) => constants.listed.extend(cells),
                Type::List(_) => constants.listed.push(Cell::NIL),
                Type::Structure(functor, _) if functor.arity() == 0 => {
                    constants.listed.push(functor.name().into())
                }
                Type::Elements(first, None) if first.is_empty() => constants.listed.push(Cell::NIL),
                Type::Float | Type::Compound | Type::Structure(..) | Type::Elements(..) => {}
            }
        }
        constants.listed.sort_unstable_by_key(|cell| cell.bits());
        constants.listed.dedup();
        constants
    }
}

impl Type {
    fn admits(&self, heap: &Heap, term: Cell) -> bool {
        match self {
            Type::Integer => matches!(heap.view(term), View::Int(_) | View::Big),
            Type::Range(low, high) => term.as_int().is_some_and(|value| (*low..=*high).contains(&value)),
            Type::Atom => term.as_atom().is_some(),
            Type::OneOf(cells) => cells.binary_search_by_key(&term.bits(), |cell| cell.bits()).is_ok(),
            Type::Float => matches!(heap.view(term), View::Float(_)),
            Type::Compound => term.is_compound(),
            Type::Structure(functor, parts) => heap.as_callable(term).is_some_and(|(own, arguments)| {
                own == *functor && parts.iter().zip(arguments).all(|(part, &cell)| part.admits(heap, cell))
            }),
            Type::List(element) => {
                let (length, end) = heap.skip_list(term);
                matches!(end, ListEnd::Nil | ListEnd::Var(_))
                    && heap.elements(term).take(length).all(|cell| element.admits(heap, cell))
            }
            Type::Elements(first, tail) => {
                let mut rest = term;
                for element in first {
                    match heap.as_list_cell(rest) {
                        Some((head, next)) if element.admits(heap, head) => rest = heap.deref(next),
                        _ => return rest.is_var(),
                    }
                }
                tail.as_ref().map_or(rest.is_var() || rest == Cell::NIL, |tail| tail.admits(heap, rest))
            }
            Type::Term => true,
        }
    }
}
