//! How pieces of native code call and refer to one another.

use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use ronri_graph::Target;

/// How many arguments of a call travel in registers, after the heap top and the frame.
pub(crate) const REGISTER_ARGUMENTS: usize = 4;

/// What a relocation refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Entry(Target),
    /// The stub that calls a runtime function and preserves every register.
    Preserving,
    /// The stub that makes the frame which native code shares.
    Frame,
}

pub(crate) fn signature(convention: CallConv, parameters: usize, returns: usize) -> Signature {
    let word = AbiParam::new(types::I64);
    Signature { params: vec![word; parameters], returns: vec![word; returns], call_conv: convention }
}

/// The signature of native code that takes the heap top, the frame and this many arguments. It returns
/// only to give control back to the machine.
pub(crate) fn entry_signature(arity: usize) -> Signature {
    signature(CallConv::Tail, 2 + arity.min(REGISTER_ARGUMENTS), 1)
}
