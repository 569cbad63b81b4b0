//! Turning a lane's term into the cells of a stored term, which the machine can load.

use super::program::{Constant, Source};
use super::store::Store;
use super::word::{View, Word};
use ronri_term::{Cell, Functor, Tag, WORD};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A cell of an answer that is filled in from a column.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    pub cell: usize,
    pub column: usize,
    pub is_atom: bool,
}

impl Store {
    /// The cells of a term and its holes, unless it is huge, cyclic or unknown.
    pub fn export(&self, source: &Source, term: Word) -> Option<(Vec<Cell>, Vec<Hole>)> {
        let (mut cells, mut holes) = (vec![Cell::NIL], Vec::new());
        let mut variables = FxHashMap::default();
        let mut later = VecDeque::from([(0, term)]);
        while let Some((cell, word)) = later.pop_front() {
            let (word, end) = (self.deref(word), cells.len() * WORD);
            cells[cell] = match word.view() {
                View::Integer(value) => Cell::int(value),
                View::Variable(index) => {
                    Cell::pointer(*variables.entry(index).or_insert(cell * WORD), Tag::Ref)
                }
                View::Constant(index) => match &source.constants[index] {
                    Constant::Atom(atom) => Cell::atom(*atom),
                    Constant::Boxed(_, words) => {
                        cells.extend_from_slice(words);
                        Cell::pointer(end, Tag::Boxed)
                    }
                },
                View::IntegerColumn(column) | View::AtomColumn(column) => {
                    holes.push(Hole { cell, column, is_atom: word == Word::atom_column(column) });
                    Cell::NIL
                }
                View::Local(_) | View::Shared(_) => {
                    let (&header, arguments) = self.parts(source, word).split_first()?;
                    if header != Word::LIST {
                        cells.push(Functor::new(source.atom(header.name())?, header.arity()).header());
                    }
                    later.extend((cells.len()..).zip(arguments.iter().copied()));
                    cells.resize(cells.len() + arguments.len(), Cell::NIL);
                    Cell::pointer(end, if header == Word::LIST { Tag::List } else { Tag::Struct })
                }
                View::Unknown => return None,
            };
            if cells.len() > Store::MAX_WALK {
                return None;
            }
        }
        Some((cells, holes))
    }
}
