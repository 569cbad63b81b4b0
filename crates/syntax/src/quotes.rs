//! What quoted text stands for.

use ronri_term::{Atoms, Cell, Heap, Result};

/// The values of the flags `double_quotes` and `back_quotes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quotes {
    #[default]
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    /// The term that a text stands for.
    pub fn term(self, heap: &mut Heap, atoms: &mut Atoms, text: &str) -> Result<Cell> {
        match self {
            Quotes::Codes => heap.list(text.chars().map(|character| Cell::int(character as i64))),
            Quotes::Chars => heap.list(text.chars().map(|character| atoms.character(character).into())),
            Quotes::Atom => Ok(atoms.intern(text).into()),
            Quotes::String => heap.string(text),
        }
    }
}
