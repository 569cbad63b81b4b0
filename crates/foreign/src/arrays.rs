//! Nested lists and Ronri's arrays as rectangles of elements, and the order of those in memory.

use ronri_builtins::Array;
use ronri_machine::{FromTerm, Machine};
use ronri_term::{Cell, Error, Result, Tag};

/// Fortran's limit.
pub const MAX_RANK: usize = 15;

/// The extent of each dimension, the slowest in Prolog's order first.
#[derive(Clone, PartialEq, Eq)]
pub struct Shape(Vec<usize>);

impl Shape {
    /// Refuses a shape whose lists alone would not fit in memory.
    pub fn new(m: &Machine, extents: Vec<usize>) -> Result<Shape> {
        m.heap
            .reserve(extents.iter().fold(1, |count: usize, &extent| count.saturating_mul(extent.max(1))))?;
        Ok(Shape(extents))
    }

    pub fn count(&self) -> usize {
        self.0.iter().product()
    }

    /// Checks a value's shape against a declared one. A flat one of either needs only the same count.
    pub fn check(&self, declared: &Shape, culprit: Cell) -> Result<()> {
        let is_flat = self.0.len() == 1 || declared.0.len() == 1;
        if self == declared || is_flat && self.count() == declared.count() {
            return Ok(());
        }
        let message = format!("the dimensions are {:?} and must be {:?}", self.0, declared.0);
        Err(Error::domain("array_dimensions", culprit).with_message(message))
    }

    /// Where the element with an index in row order lies in memory.
    pub fn position(&self, mut index: usize, by_columns: bool) -> usize {
        if !by_columns || self.0.len() == 1 {
            return index;
        }
        self.0.iter().rev().fold(0, |position, &extent| {
            let subscript = index % extent;
            index /= extent;
            position * extent + subscript
        })
    }

    /// The nested lists of elements that are in row order.
    pub fn nest(&self, m: &mut Machine, mut items: Vec<Cell>) -> Result<Cell> {
        for (depth, &extent) in self.0.iter().enumerate().rev() {
            let row = |row: usize| m.heap.list(items[row * extent..][..extent].iter().copied());
            items = (0..self.0[..depth].iter().product()).map(row).collect::<Result<_>>()?;
        }
        Ok(items[0])
    }
}

fn is_list(cell: Cell) -> bool {
    cell == Cell::NIL || cell.tag() == Tag::List
}

/// The shape of an array or of nested lists, and the dereferenced elements in row order.
pub fn flatten(m: &mut Machine, term: Cell) -> Result<(Shape, Vec<Cell>)> {
    if let Some(array) = Array::read(&m.heap, term) {
        let extents = Vec::from_term(m, array.dimensions)?;
        let shape = Shape::new(m, extents)?;
        if shape.0.is_empty() || shape.count() != array.data.arity() {
            return Err(Error::type_error("array", term));
        }
        let elements = (0..shape.count()).map(|index| m.heap.argument(array.data, index)).collect();
        return Ok((shape, elements));
    }
    let mut items = m.heap.list_items(term)?;
    let mut shape = Shape(vec![items.len()]);
    while let Some(&first) = items.first().filter(|&&first| is_list(first) && shape.0.len() < MAX_RANK) {
        let extent = m.heap.list_items(first)?.len();
        shape = Shape::new(m, [&shape.0[..], &[extent]].concat())?;
        for row in std::mem::take(&mut items) {
            let elements = m.heap.list_items(row)?;
            if elements.len() != extent {
                return Err(Error::domain("array_dimensions", term).with_message("the rows differ in length"));
            }
            items.extend(elements);
        }
    }
    Ok((shape, items))
}
