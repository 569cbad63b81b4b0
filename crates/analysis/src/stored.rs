//! Abstract terms for the terms that clauses and entries hold.

use crate::kinds::Kinds;
use crate::state::{Id, Leaf, Node, State};
use ronri_clause::Term;
use ronri_term::{Cell, Functor, Tag, WORD};

fn box_kinds(words: &[Cell]) -> Kinds {
    let has_at_sign =
        || words[1..=words[0].raw_words()].iter().any(|it| it.bits().to_le_bytes().contains(&b'@'));
    match words[0] {
        Cell::FLOAT_HEADER => Kinds::FLOAT,
        header if header.is_big_header() => Kinds::INTEGER,
        header if !header.is_string_header() => Kinds::FRACTION,
        _ if has_at_sign() => Kinds::STRING,
        _ => Kinds::PLAIN_STRING,
    }
}

/// The kinds of a stored term that is ground.
fn stored_kinds(cells: &[Cell]) -> Kinds {
    let tail = |cell: &Cell| (cell.tag() == Tag::List).then(|| cells[cell.address() / WORD + 1]);
    match cells[0].tag() {
        Tag::Boxed => box_kinds(&cells[cells[0].address() / WORD..]),
        Tag::Struct => Kinds::STRUCTURE,
        _ => match std::iter::successors(Some(cells[0]), tail).take(cells.len()).last() {
            Some(Cell::NIL) => Kinds::FULL_LIST,
            _ => Kinds::LIST_CELL,
        },
    }
}

impl State {
    /// Adds a node for each stored cell, and gives the index of the first.
    pub fn load(&mut self, cells: &[Cell]) -> Id {
        let (base, mut raw_until) = (self.nodes.len(), 0);
        for (index, &cell) in cells.iter().enumerate() {
            let target = if cell.is_pointer() { cell.address() / WORD } else { 0 };
            let moved = (base as u32).wrapping_add(target as u32);
            self.nodes.push(match cell.tag() {
                _ if index < raw_until => Node::Unused,
                Tag::Int | Tag::Atom => Node::Constant(cell),
                Tag::Ref if target == index => Node::Leaf(Leaf::FREE),
                Tag::Ref => Node::Link(moved),
                Tag::Attributed => Node::Leaf(Leaf::ANY),
                Tag::List => Node::Compound(Functor::LIST, moved),
                Tag::Struct => Node::Compound(Functor::from_header(cells[target]), moved + 1),
                Tag::Boxed => Node::Leaf(Leaf::new(box_kinds(&cells[target..]), true)),
                Tag::Header => {
                    raw_until = index + cell.span();
                    Node::Unused
                }
            });
        }
        base
    }

    /// The node of a clause's variable, whose nodes start at `variables`.
    pub fn variable(&mut self, variables: Id, var: usize) -> Id {
        if self.nodes[variables + var] == Node::Unused {
            self.nodes[variables + var] = Node::Leaf(Leaf::FREE);
        }
        variables + var
    }

    /// Adds a term of a clause. A large ground part becomes one leaf unless the term is `whole`.
    pub fn build(&mut self, variables: Id, term: &Term, whole: bool) -> Id {
        match term {
            Term::Var(var) => self.variable(variables, *var),
            _ => {
                let node = self.node_for(variables, term, whole);
                self.push(node)
            }
        }
    }

    fn node_for(&mut self, variables: Id, term: &Term, whole: bool) -> Node {
        match term {
            Term::Var(var) => Node::Link(self.variable(variables, *var) as u32),
            Term::Atomic(constant) => Node::Constant(*constant),
            Term::Stored(stored, Some(_)) if whole => {
                let root = self.load(stored.cells());
                self.nodes[root]
            }
            Term::Stored(stored, _) => Node::Leaf(Leaf::new(stored_kinds(stored.cells()), true)),
            Term::Compound(functor, arguments) => {
                let first = self.nodes.len();
                self.nodes.resize(first + arguments.len(), Node::Unused);
                for (index, argument) in arguments.iter().enumerate() {
                    self.nodes[first + index] = self.node_for(variables, argument, whole);
                }
                Node::Compound(*functor, first as u32)
            }
        }
    }
}
