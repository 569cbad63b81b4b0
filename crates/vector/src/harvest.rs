//! What a search is asked for, and what a part of it has found.

use ronri_term::{Cell, Heap, Result};

/// What is wanted of a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// The number of solutions. The template is not looked at.
    Count,
    /// The template for each solution.
    All,
    /// The template for the first solution. A part finishes as soon as it has one.
    First,
}

/// Where a part stands after a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// There is more to do.
    Paused,
    Finished,
    /// A branch raises an error, or needs something that lanes lack, such as a float or a big integer.
    /// Unless a part to the left settles the result, the caller drops all that the plan's parts have found
    /// and runs the goal without lanes. The goal is pure, so that gives the exact answers or error.
    Declined,
}

/// Instances of the template, in Prolog's order. Their atoms are those of the machine that made the plan,
/// and all occur in the goal or in its clauses.
#[derive(Debug, Default)]
pub struct Answers {
    pub(crate) cells: Vec<Cell>,
    ends: Vec<usize>,
}

impl Answers {
    pub(crate) fn push(&mut self, cells: &[Cell]) {
        self.cells.extend_from_slice(cells);
        self.ends.push(self.cells.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The memory that they take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.ends[..])
    }

    /// Each answer in the layout of `StoredTerm::cells`: the root first, and offsets from it.
    pub fn iter(&self) -> impl Iterator<Item = &[Cell]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.cells[start..end])
    }

    /// Builds each answer on a heap.
    pub fn load(&self, heap: &mut Heap) -> Result<Vec<Cell>> {
        self.iter().map(|cells| heap.load_cells(cells).map(|root| heap.read(root))).collect()
    }
}

/// How well the lanes were filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Vector steps: blocks of candidates, or cycles of unification.
    pub steps: u64,
    /// The lanes of all those steps together.
    pub lanes: u64,
}

impl Statistics {
    pub fn mean_vector_length(self) -> f64 {
        self.lanes as f64 / self.steps.max(1) as f64
    }
}

impl std::ops::AddAssign for Statistics {
    fn add_assign(&mut self, other: Statistics) {
        self.steps += other.steps;
        self.lanes += other.lanes;
    }
}

/// What a part has found since it was last asked.
#[derive(Debug, Default)]
pub struct Harvest {
    /// The number of solutions, under every demand.
    pub count: u64,
    /// Empty under `Demand::Count`.
    pub answers: Answers,
    pub statistics: Statistics,
}
