//! The built-in predicates, one topic a file. None of them knows which tier calls it.

pub mod access;
pub mod bundle;
pub mod decimal;
mod engine;
pub mod external;
pub mod io;
pub mod load;
pub mod os;
pub mod syntax;
mod terms;
pub mod text;

pub use engine::put_attr;
pub use terms::arrays::Array;

use ronri_machine::Machine;

/// Defines every built-in in a new machine.
pub fn install(m: &mut Machine) {
    m.program.register_builtins();
    m.host.get::<engine::Clocks>();
}
