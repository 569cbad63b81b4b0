//! Placing code in memory and keeping its jumps right. A call is a direct jump: to the callee's code if it
//! has any, else to a stub that hands the callee's entry to the machine. It is patched when that changes.

use crate::convention::Symbol;
use crate::memory::CodeMemory;
use crate::object::{Object, Relocation};
use crate::stubs::FixedCode;
use cranelift_codegen::binemit::Reloc;
use ronri_graph::Target;
use ronri_machine::{Machine, Stubs};
use rustc_hash::FxHashMap;
use std::io;

/// The jumps to one entry.
#[derive(Default)]
struct Incoming {
    code: Option<usize>,
    stub: Option<usize>,
    /// Each jump's address, and how to patch it.
    jumps: Vec<(usize, Relocation)>,
}

pub(crate) struct Linker {
    memory: CodeMemory,
    /// How much of the memory the fixed stubs take.
    fixed: usize,
    preserving: usize,
    entry_stub: Object,
    incoming: FxHashMap<Target, Incoming>,
}

/// The bytes that make a relocation at an address refer to a destination.
fn encode(relocation: Relocation, at: usize, destination: usize, is_call: bool) -> io::Result<Vec<u8>> {
    let absolute = (destination as i64).wrapping_add(relocation.addend);
    let distance = absolute.wrapping_sub(at as i64);
    Ok(match relocation.kind {
        Reloc::Abs8 => absolute.to_le_bytes().into(),
        Reloc::X86CallPCRel4 | Reloc::X86PCRel4 => (distance as i32).to_le_bytes().into(),
        Reloc::Arm64Call => {
            let opcode: u32 = if is_call { 0x9400_0000 } else { 0x1400_0000 };
            (opcode | (distance >> 2) as u32 & 0x03ff_ffff).to_le_bytes().into()
        }
        other => return Err(io::Error::other(format!("unexpected relocation {other}"))),
    })
}

fn patch(
    memory: &mut CodeMemory,
    (at, relocation): (usize, Relocation),
    destination: usize,
) -> io::Result<()> {
    memory.write(at, &encode(relocation, at, destination, !matches!(relocation.symbol, Symbol::Entry(_)))?)
}

impl Linker {
    /// Places the fixed code, and connects the machine to it.
    pub fn new(m: &mut Machine, fixed: FixedCode) -> io::Result<Linker> {
        let mut memory = CodeMemory::new()?;
        let (enter, preserving) = (memory.add(&fixed.enter.bytes)?, memory.add(&fixed.preserving.bytes)?);
        let (proceed, backtrack) = (memory.add(&fixed.proceed.bytes)?, memory.add(&fixed.backtrack.bytes)?);
        let frame = memory.add(&fixed.frame.bytes)?;
        for &relocation in &fixed.enter.relocations {
            patch(&mut memory, (enter + relocation.offset, relocation), frame)?;
        }
        memory.seal()?;
        m.connect_native_code(memory.as_enter(enter), Stubs { proceed, backtrack });
        Ok(Linker {
            fixed: memory.used(),
            memory,
            preserving,
            entry_stub: fixed.entry,
            incoming: FxHashMap::default(),
        })
    }

    pub fn used(&self) -> usize {
        self.memory.used()
    }

    /// Forgets all code but the fixed stubs. None of it may be running.
    pub fn clear(&mut self) {
        self.incoming.clear();
        self.memory.truncate(self.fixed);
    }

    fn destination(&mut self, target: Target) -> io::Result<usize> {
        let incoming = self.incoming.entry(target).or_default();
        if let Some(known) = incoming.code.or(incoming.stub) {
            return Ok(known);
        }
        let stub = self.memory.add(&self.entry_stub.bytes)?;
        for &relocation in &self.entry_stub.relocations {
            // A target is its entry's address, which is also the word of the exit that enters it.
            patch(&mut self.memory, (stub + relocation.offset, relocation), target.0)?;
        }
        Ok(*incoming.stub.insert(stub))
    }

    /// Places code, and returns its address. `seal` must follow.
    pub fn place(&mut self, object: &Object) -> io::Result<usize> {
        let address = self.memory.add(&object.bytes)?;
        for &relocation in &object.relocations {
            let jump = (address + relocation.offset, relocation);
            let destination = match relocation.symbol {
                Symbol::Preserving => self.preserving,
                Symbol::Frame => unreachable!("only the way in makes a frame"),
                Symbol::Entry(target) => {
                    self.incoming.entry(target).or_default().jumps.push(jump);
                    self.destination(target)?
                }
            };
            patch(&mut self.memory, jump, destination)?;
        }
        Ok(address)
    }

    /// Sends the jumps to an entry to its code, or back to the machine. `seal` must follow.
    pub fn redirect(&mut self, target: Target, code: Option<usize>) -> io::Result<()> {
        let incoming = self.incoming.entry(target).or_default();
        if std::mem::replace(&mut incoming.code, code) == code || incoming.jumps.is_empty() {
            return Ok(());
        }
        let destination = self.destination(target)?;
        self.incoming[&target].jumps.iter().try_for_each(|&jump| patch(&mut self.memory, jump, destination))
    }

    /// Forgets an entry that no new code will jump to, since its address may be used again.
    pub fn forget(&mut self, target: Target) {
        self.incoming.remove(&target);
    }

    pub fn seal(&mut self) -> io::Result<()> {
        self.memory.seal()
    }
}
