//! Where the subterms of a term stood in its text.

use crate::source::Position;
use ronri_term::Cell;

/// How a subterm was written, which tells how many spans are its direct parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An atom, number or variable.
    Primitive,
    /// Text in double or back quotes.
    Text,
    /// Functional or operator notation. The name's span is one more part, at the index `name`.
    Compound {
        arity: usize,
        name: usize,
    },
    /// The name of a compound.
    Name,
    List {
        elements: usize,
        has_tail: bool,
    },
    Curly,
    /// The parts are the tag, and then each key and its value.
    Dict {
        pairs: usize,
    },
    Parenthesised,
}

/// The place of one subterm. A term's spans are listed with the parts before the whole, left to right.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub term: Cell,
    pub shape: Shape,
    pub start: Position,
    pub end: Position,
}

/// A span in bytes, as the parser records it.
pub(super) struct Extent {
    pub term: Cell,
    pub shape: Shape,
    pub start: usize,
    pub end: usize,
}

/// Turns byte offsets into positions, in one pass over a text that starts at `origin`.
pub(super) fn locate(extents: &[Extent], text: &str, origin: Position) -> Vec<Span> {
    let mut offsets: Vec<usize> = extents.iter().flat_map(|extent| [extent.start, extent.end]).collect();
    offsets.sort_unstable();
    let mut cursor = Cursor::new(text, origin);
    let positions: Vec<Position> = offsets.iter().map(|&offset| cursor.advance_to(offset)).collect();
    let position = |offset| positions[offsets.partition_point(|&earlier| earlier < offset)];
    let span = |&Extent { term, shape, start, end }| Span {
        term,
        shape,
        start: position(start),
        end: position(end),
    };
    extents.iter().map(span).collect()
}

/// Finds the positions of ascending byte offsets.
pub(super) struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, origin: Position) -> Cursor<'a> {
        Cursor { text, offset: 0, position: origin }
    }

    #[inline]
    pub fn advance_to(&mut self, offset: usize) -> Position {
        self.position = self.position.after(&self.text[self.offset..offset]);
        self.offset = offset;
        self.position
    }
}
