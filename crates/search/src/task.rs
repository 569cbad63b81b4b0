//! The units of work in a search, their places in Prolog's order, and what they find.

use crate::grain::Grain;
use crate::packet::Packet;
use ronri_term::Cell;
use ronri_vector::{Answers, Part};
use std::sync::Arc;

/// The choices that lead to a stretch of a search tree. Paths sort in Prolog's order.
pub type Path = Vec<u64>;

/// A path in the tree of one of the goal's independent clusters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub cluster: usize,
    pub path: Path,
}

impl Place {
    pub fn child(&self, index: u64) -> Place {
        Place { cluster: self.cluster, path: [&self.path[..], &[index]].concat() }
    }

    pub fn next_sibling(&self) -> Place {
        let mut next = self.clone();
        next.path.last_mut().into_iter().for_each(|index| *index += 1);
        next
    }
}

/// What is wanted of the solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Count,
    All,
    First,
    /// Any numbers with the same sum.
    Sum,
    /// Any of them in order, as long as the first of the greatest is there.
    Greatest,
    Least,
}

/// How a resolvent is worked on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// As compiled code, to its end.
    Run,
    /// Step by step, making a task of each node at some depth, which starts as this one.
    Divide(usize),
    /// For this many steps, after which each branch that is left goes to the back of the queue.
    Turn(u32),
}

/// A self-contained piece of a search: a template, and the goals that are left to prove.
pub struct Resolvent {
    pub packet: Packet,
    pub stage: Stage,
    /// The ticks for which it may run before it is stopped and divided.
    pub patience: u32,
    /// How many divisions have led to it.
    pub generation: u32,
    /// Who wants to know how long it took, and the depth at which it was made.
    pub origin: Option<(Arc<Grain>, usize)>,
}

pub enum Work {
    Lanes(Box<Part>),
    Goals(Resolvent),
}

pub struct Task {
    pub place: Place,
    pub work: Work,
}

impl Work {
    pub fn bytes(&self) -> usize {
        size_of::<Task>() + if let Work::Goals(resolvent) = self { resolvent.packet.bytes() } else { 0 }
    }
}

/// Some answers, in order.
pub enum Chunk {
    /// A stored list, and the index of the cell that ends it.
    List(Packet, usize),
    Lanes(Answers),
    /// One stored term, with the calling machine's atoms.
    Term(Box<[Cell]>),
}

impl Chunk {
    pub fn bytes(&self) -> usize {
        size_of::<Chunk>()
            + match self {
                Chunk::List(packet, _) => packet.bytes(),
                Chunk::Lanes(answers) => answers.bytes(),
                Chunk::Term(cells) => size_of_val(&**cells),
            }
    }
}

/// Why a search must be done again in a simpler way. The goal is pure, so that is always safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retreat {
    FromLanes,
    FromClusters,
    /// To the sequential predicate.
    Entirely,
}

/// What ends a search at some place, once all to the left of it is done.
pub enum Stop {
    /// The one answer that was wanted.
    Answer,
    Error(Packet),
    /// The answers or the queue have outgrown the stack limit.
    Memory,
    Retreat(Retreat),
}
