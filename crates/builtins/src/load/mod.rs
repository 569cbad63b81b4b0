//! Loading programs: sources, modules, predicate properties and flags.

use ronri_machine::{Machine, State};
use ronri_syntax::Quotes;
use ronri_term::{Atom, Dialect};

/// The flags that Rust code reads.
#[derive(Default)]
pub struct Flags {
    pub char_conversion: bool,
}

impl State for Flags {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// What text in double quotes stands for in a module.
pub fn double_quotes(m: &mut Machine, module: Atom) -> Quotes {
    if m.program.dialect(module) == Dialect::Swi { Quotes::String } else { Quotes::Codes }
}
