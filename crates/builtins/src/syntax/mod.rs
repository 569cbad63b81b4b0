//! Terms as text: reading, writing, formatted output, operators and character conversion.

mod conversion;
mod format;
mod operators;
mod positions;
mod read;
mod text;
mod write;

pub(crate) use read::bindings;
pub use read::{read_clause, read_clause_with_spans, read_text};
pub use ronri_syntax::Read;
pub use write::term_text;

use ronri_machine::{Program, State};
use ronri_syntax::{Operators, Scope};
use ronri_term::{Atom, Atoms, atom};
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

impl Syntax {
    #[inline]
    fn operators(&mut self, atoms: &mut Atoms) -> &mut Operators {
        self.operators.get_or_insert_with(|| Operators::new(atoms))
    }

    /// The operators of a module, which has those of `user` if it has its predicates.
    #[inline]
    fn scope(&mut self, program: &mut Program, module: Atom) -> Scope<'_> {
        let sees_user = module == atom::USER || program.module(module).base == Some(atom::USER);
        self.operators(&mut program.atoms).scope(module, sees_user)
    }
}
