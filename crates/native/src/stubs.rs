//! The few fixed pieces of code that lead into and out of native code.

use crate::backend::Backend;
use crate::convention::{REGISTER_ARGUMENTS, Symbol, entry_signature, signature};
use crate::emit::import;
use crate::frames::{Frame, SHARED_SIZE};
use crate::object::Object;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, StackSlotData, StackSlotKind, Value, types::I64};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;
use ronri_graph::Target;
use ronri_machine::{Exit, layout};

pub(crate) struct FixedCode {
    pub enter: Object,
    pub frame: Object,
    pub preserving: Object,
    pub proceed: Object,
    pub backtrack: Object,
    /// The pattern for the stub of each entry that is called.
    pub entry: Object,
}

impl FixedCode {
    pub fn compile(backend: &mut Backend) -> Result<FixedCode, String> {
        Ok(FixedCode {
            enter: enter(backend)?,
            frame: frame(backend)?,
            preserving: preserving(backend)?,
            proceed: leave(backend, Exit::Proceed)?,
            backtrack: leave(backend, Exit::Backtrack)?,
            entry: leave_for_entry(backend)?,
        })
    }
}

/// Where the machine keeps what native code passes in registers.
fn passed_fields() -> impl Iterator<Item = i32> {
    let arguments = (0..REGISTER_ARGUMENTS).map(layout::register);
    [layout::HEAP_TOP, layout::FRAME].into_iter().chain(arguments).map(|offset| offset as i32)
}

fn start(builder: &mut FunctionBuilder) -> Vec<Value> {
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    builder.block_params(block).to_vec()
}

/// The machine's `Enter`. Cranelift does not save the pinned register, which C expects to be kept.
fn enter(backend: &mut Backend) -> Result<Object, String> {
    let entering = signature(backend.entering_convention(), 1, 1);
    backend.assemble(signature(backend.c_convention(), 2, 1), Frame::Own, |builder| {
        let parameters = start(builder);
        let (machine, code, saved) = (parameters[0], parameters[1], builder.ins().get_pinned_reg(I64));
        builder.ins().set_pinned_reg(machine);
        let frame = import(builder, 0, entering, true);
        let call = builder.ins().call(frame, &[code]);
        let exit = builder.inst_results(call)[0];
        builder.ins().set_pinned_reg(saved);
        builder.ins().return_(&[exit]);
        vec![Symbol::Frame]
    })
}

/// Makes the frame that native code shares, and jumps to the code in its parameter.
fn frame(backend: &mut Backend) -> Result<Object, String> {
    backend.assemble(signature(CallConv::Tail, 1, 1), Frame::Shares, |builder| {
        builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, SHARED_SIZE, 4));
        let (code, machine) = (start(builder)[0], builder.ins().get_pinned_reg(I64));
        let passed: Vec<_> = passed_fields()
            .map(|offset| builder.ins().load(I64, MemFlagsData::trusted(), machine, offset))
            .collect();
        let entry = builder.import_signature(entry_signature(REGISTER_ARGUMENTS));
        builder.ins().return_call_indirect(entry, code, &passed);
        Vec::new()
    })
}

fn store_passed(builder: &mut FunctionBuilder) {
    let (parameters, machine) = (start(builder), builder.ins().get_pinned_reg(I64));
    for (value, offset) in parameters.into_iter().zip(passed_fields()) {
        builder.ins().store(MemFlagsData::trusted(), value, machine, offset);
    }
}

/// Stands for a continuation or an alternative that has no native code.
fn leave(backend: &mut Backend, exit: Exit) -> Result<Object, String> {
    // A continuation may be passed an output.
    backend.assemble(entry_signature(1), Frame::Shared, |builder| {
        store_passed(builder);
        let word = builder.ins().iconst(I64, exit.to_word() as i64);
        builder.ins().return_(&[word]);
        Vec::new()
    })
}

/// Stands for a called entry that has no native code. Its one relocation takes the word to return.
fn leave_for_entry(backend: &mut Backend) -> Result<Object, String> {
    backend.assemble(entry_signature(REGISTER_ARGUMENTS), Frame::Shared, |builder| {
        store_passed(builder);
        let placeholder = import(builder, 0, entry_signature(0), false);
        let word = builder.ins().func_addr(I64, placeholder);
        builder.ins().return_(&[word]);
        vec![Symbol::Entry(Target(0))]
    })
}

/// Calls the runtime function in its first parameter and leaves the result in the machine. A seldom-taken
/// call through this costs the code around it no register.
fn preserving(backend: &mut Backend) -> Result<Object, String> {
    let convention = backend.c_convention();
    backend.assemble(signature(CallConv::PreserveAll, 3, 0), Frame::Own, |builder| {
        let (parameters, machine) = (start(builder), builder.ins().get_pinned_reg(I64));
        let function = builder.import_signature(signature(convention, 3, 1));
        let call =
            builder.ins().call_indirect(function, parameters[0], &[machine, parameters[1], parameters[2]]);
        let result = builder.inst_results(call)[0];
        builder.ins().store(MemFlagsData::trusted(), result, machine, layout::RESULT as i32);
        builder.ins().return_(&[]);
        Vec::new()
    })
}
