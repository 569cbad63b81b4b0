//! Machine code that has yet to be placed in memory.

use crate::convention::Symbol;
use cranelift_codegen::binemit::Reloc;

#[derive(Clone, Copy)]
pub(crate) struct Relocation {
    pub offset: usize,
    pub kind: Reloc,
    pub addend: i64,
    pub symbol: Symbol,
}

#[derive(Clone)]
pub(crate) struct Object {
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
    /// The offsets at which the code of an inlined predicate starts, with its number, or ends.
    pub inlined: Vec<(usize, Option<usize>)>,
}
