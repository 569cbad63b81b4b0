//! Machine code from the low-level graph, through Cranelift. This crate knows no Prolog text.

mod backend;
mod compiler;
mod emit;
mod linker;
mod links;
mod memory;
mod stubs;
mod symbols;
mod worker;

use ronri_machine::Machine;

/// How often the bytecode tier runs an entry before it is compiled.
const THRESHOLD: u32 = 400;

/// Turns the native tier on. Hot code is compiled on another thread while the bytecode tier carries on;
/// if `eager`, everything is compiled before it first runs. Nothing is set up until then.
pub fn attach(m: &mut Machine, eager: bool) {
    m.set_compiler(Box::new(compiler::NativeCompiler::new(eager)), if eager { 1 } else { THRESHOLD });
}
