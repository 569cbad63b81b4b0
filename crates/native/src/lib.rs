//! Machine code from the low-level graph, through Cranelift. This crate knows no Prolog text.

mod backend;
mod compiler;
mod convention;
mod emit;
mod explain;
mod frames;
mod linker;
mod links;
mod memory;
mod object;
mod stubs;
mod symbols;
mod worker;

pub use explain::{Explanation, Part, explain};

use ronri_machine::{Machine, Policy, Predicate, Shared, State};

/// When and how entries are compiled.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// How often the bytecode tier reaches an entry before it is compiled.
    pub threshold: u32,
    /// Whether compiling happens on another thread while the bytecode tier carries on.
    pub background: bool,
    /// Whether the graph is traced and rewritten.
    pub rewrite: bool,
    /// Whether small predicates are compiled into their callers.
    pub inline: bool,
    /// Whether code is specialised to the modes and types that have been seen.
    pub modes: bool,
    /// Called with a call's arguments in the registers before its predicate is compiled, to add what an
    /// analysis expects to what the profile has seen.
    pub infer: Option<fn(&mut Machine, Shared<Predicate>)>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { threshold: 400, background: true, rewrite: true, inline: true, modes: true, infer: None }
    }
}

#[derive(Default)]
struct Attached(Option<Settings>);

impl State for Attached {
    fn mark_atoms(&self, _: &mut dyn FnMut(ronri_term::Atom)) {}
}

/// The settings of a machine's native tier, if it is on.
pub fn settings(m: &mut Machine) -> Option<Settings> {
    m.host.get::<Attached>().0
}

/// Turns the native tier on. Nothing is set up until an entry is hot.
pub fn attach(m: &mut Machine, settings: Settings) {
    let policy =
        Policy { threshold: settings.threshold, results: settings.modes, paced: settings.background };
    m.host.get::<Attached>().0 = Some(settings);
    m.set_compiler(Box::new(compiler::NativeCompiler::new(settings)), policy);
}
