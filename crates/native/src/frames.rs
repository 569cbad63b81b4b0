//! On x86-64, all native code runs in one frame of the processor's stack, which the way in makes.
//!
//! Cranelift gives each function a frame and saves registers in it, though an entry only ever jumps to the
//! next. This takes those instructions out of its code. A `ret` keeps its epilogue, which leaves the shared
//! frame through `rbp`, so whoever enters must expect every register to have changed.

use crate::object::Object;
use std::ops::Range;

/// The bytes that the shared frame has for spilled registers. Code that needs more makes its own room.
pub(crate) const SHARED_SIZE: u32 = 1024;

/// `push rbp; mov rbp, rsp`, and its reverse.
const OPEN: [u8; 4] = [0x55, 0x48, 0x89, 0xe5];
const CLOSE: [u8; 4] = [0x48, 0x89, 0xec, 0x5d];
const NOP: u8 = 0x90;
const TRAP: u8 = 0xcc;

/// What is done about a function's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frame {
    /// It stays as Cranelift has made it.
    Own,
    /// It is left standing at the function's jumps, as the shared one.
    Shares,
    /// The function uses the shared one.
    Shared,
}

/// The instructions that make and remove a function's frame.
struct Prologue {
    length: usize,
    epilogue: Vec<u8>,
    /// The instructions that lower and raise `rsp`, if the shared frame is too small.
    room: [Vec<u8>; 2],
}

/// The length of a store of `rbx`, `r12`, `r13` or `r14` above `rsp`, if the code starts with one.
fn save_length(code: &[u8]) -> Option<usize> {
    let &[prefix, 0x89, operands, 0x24, ..] = code else { return None };
    let is_save = matches!((prefix, operands >> 3 & 7), (0x48, 3) | (0x4c, 4..=6)) && operands & 7 == 4;
    [4, 5, 8].get(usize::from(operands >> 6)).copied().filter(|_| is_save)
}

fn prologue(code: &[u8]) -> Option<Prologue> {
    let rest = code.strip_prefix(&OPEN)?;
    let (size, length) = match *rest {
        [0x48, 0x83, 0xec, size, ..] => (u32::from(size), 4),
        [0x48, 0x81, 0xec, a, b, c, d, ..] => (u32::from_le_bytes([a, b, c, d]), 7),
        _ => (0, 0),
    };
    let (lower, mut rest) = rest.split_at(length);
    let mut raise = lower.to_vec();
    raise.get_mut(2).into_iter().for_each(|operands| *operands = 0xc4);
    let mut epilogue = Vec::new();
    while let Some(length) = save_length(rest) {
        epilogue.extend([rest[0], 0x8b].iter().chain(rest.get(2..length)?));
        rest = &rest[length..];
    }
    epilogue.extend(raise.iter().chain(&CLOSE));
    let room = if size > SHARED_SIZE { [lower.to_vec(), raise] } else { Default::default() };
    Some(Prologue { length: code.len() - rest.len(), epilogue, room })
}

/// The jump that ends at an offset, or nothing if it is a call.
fn jump_before(object: &Object, end: usize) -> Result<Option<Range<usize>>, String> {
    let is_direct = object.relocations.iter().any(|relocation| relocation.offset + 4 == end);
    match object.bytes[..end] {
        [.., 0xe9, _, _, _, _] if is_direct => Ok(Some(end - 5..end)),
        [.., 0xe8, _, _, _, _] if is_direct => Ok(None),
        [.., 0x41, 0xff, 0xe0..=0xe7] => Ok(Some(end - 3..end)),
        [.., 0xff, 0xe0..=0xe7] => Ok(Some(end - 2..end)),
        [.., 0xff, 0xd0..=0xd7] => Ok(None),
        _ => Err(format!("an unknown call ends at {end}")),
    }
}

/// Rewrites x86-64 code, given where its calls and tail calls end and how its constants are aligned.
/// Nothing moves relative to anything else, except each tail call's own jump.
pub(crate) fn share(
    object: &mut Object,
    frame: Frame,
    call_ends: &[usize],
    alignment: usize,
) -> Result<(), String> {
    let Prologue { length, epilogue, room } = prologue(&object.bytes).ok_or("an unknown prologue")?;
    let [lower, raise] = if frame == Frame::Shared { room } else { Default::default() };
    for &end in call_ends {
        let Some(jump) = jump_before(object, end)? else { continue };
        if !object.bytes[..jump.start].ends_with(&epilogue) {
            return Err(format!("an unknown epilogue ends at {end}"));
        }
        let start = jump.start - epilogue.len();
        let mut shorter = [&raise, &object.bytes[jump.clone()]].concat();
        let moved = object.relocations.iter_mut().filter(|relocation| jump.contains(&relocation.offset));
        moved.for_each(|relocation| relocation.offset -= epilogue.len() - raise.len());
        shorter.resize(end - start, TRAP);
        object.bytes[start..end].copy_from_slice(&shorter);
    }
    if frame == Frame::Shared {
        let spare = length - lower.len();
        let dropped = spare - spare % alignment;
        object.bytes.splice(..length, lower.into_iter().chain(vec![NOP; spare - dropped]));
        object.relocations.iter_mut().for_each(|relocation| relocation.offset -= dropped);
        object.inlined.iter_mut().for_each(|stretch| stretch.0 = stretch.0.saturating_sub(dropped));
    }
    Ok(())
}
