//! Terms as text: reading, writing, formatted output, operators and character conversion.

mod conversion;
mod format;
mod operators;
mod positions;
mod read;
mod text;
mod write;

pub use operators::isolate_operators;
pub use read::{read_clause, read_clause_with_spans};
pub use ronri_syntax::Read;
pub use write::term_text;

use ronri_machine::{Host, State};
use ronri_syntax::Operators;
use ronri_term::{Atom, Atoms};
use rustc_hash::FxHashMap;

/// What a program has declared about its syntax.
#[derive(Default)]
struct Syntax {
    /// Made on first use, because the predefined operators need the atom table.
    operators: Option<Operators>,
    /// The characters that `char_conversion/2` has mapped to others.
    conversions: FxHashMap<char, char>,
}

impl State for Syntax {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.operators.iter().for_each(|operators| operators.mark_atoms(mark));
    }
}

#[inline]
fn operators<'a>(host: &'a mut Host, atoms: &mut Atoms) -> &'a mut Operators {
    host.get::<Syntax>().operators.get_or_insert_with(|| Operators::new(atoms))
}
