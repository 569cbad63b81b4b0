//! A clause's code: its normal form, its bytecode and its sites. It is made when the clause first runs,
//! and outlives the clause for as long as a frame or choice point is inside it.

use crate::entry::Stubs;
use crate::linkage::{Code, Entry, Instruction, Kind, Predicate, Role, Site};
use crate::shared::Shared;
use crate::store::Clause;
use ronri_clause::{Form, Label, Op};

/// A store keeps a clause's code as a bare address.
impl Clause {
    #[inline(always)]
    pub(crate) fn code(self) -> Option<Shared<Code>> {
        Some(self.code_address().get()).filter(|&address| address != 0).map(Shared::from_address)
    }

    pub(crate) fn set_code(self, code: Option<Shared<Code>>) {
        self.code_address().set(code.map_or(0, Shared::address));
    }

    pub(crate) fn borrow_code(self, code: Shared<Code>) {
        self.set_code(Some(code));
        self.borrows_code().set(true);
    }
}

fn key(entry: &Entry) -> (Label, u8) {
    match &entry.kind {
        Kind::Site(site) => (site.label, site.role as u8),
        _ => unreachable!("a code holds only sites"),
    }
}

pub(crate) fn make_site(
    code: Shared<Code>,
    form: &Form,
    (label, role): (Label, Role),
    stubs: Stubs,
) -> Shared<Entry> {
    let slots = form.live_slots(label).map(|(_, slot)| slot as u32).collect();
    let registers: Box<[u32]> = form.live_registers(label).map(|(_, register)| register as u32).collect();
    let (saved, instruction) = (registers.len(), code.instruction(label, role).into());
    Entry::new(Kind::Site(Site { code, label, role, instruction, slots, registers }), saved, stubs)
}

pub(crate) fn make_sites(code: Shared<Code>, form: &Form, stubs: Stubs) -> Box<[Shared<Entry>]> {
    let places = form.ops.iter().enumerate().filter_map(|(at, op)| match op {
        Op::Call(..) => Some((at + 1, Role::Return)),
        Op::Try(label) => Some((*label, Role::Alternative)),
        _ => None,
    });
    let places = [(0, Role::Start)].into_iter().chain(places);
    let mut sites: Box<[_]> = places.map(|place| make_site(code, form, place, stubs)).collect();
    sites.sort_by_key(|site| key(site));
    sites
}

impl Code {
    pub(crate) fn sites(&self) -> impl Iterator<Item = Shared<Entry>> {
        let pauses: Vec<_> = self.pauses.borrow().values().copied().collect();
        self.sites.get().into_iter().flatten().copied().chain(pauses)
    }

    /// The first instruction of a site, once there are instructions.
    pub(crate) fn instruction(&self, label: Label, role: Role) -> Option<Shared<Instruction>> {
        let index = if role == Role::Start { 0 } else { self.starts.get()?[label] };
        self.instructions.get().map(|instructions| Shared::borrowed(&instructions[index]))
    }

    /// The entry before the head, unless the clause is too large to compile.
    #[inline(always)]
    pub fn start(&self) -> Option<Shared<Entry>> {
        self.sites.get().map(|sites| sites[0])
    }

    /// The first instruction of a compiled clause, which the bytecode tier is about to try.
    #[inline(always)]
    pub(crate) fn enter(&self) -> Shared<Instruction> {
        let (Some(form), Some(instructions)) = (&self.form, self.instructions.get()) else {
            unreachable!("the clause is compiled")
        };
        form.profile.note_entered();
        Shared::borrowed(&instructions[0])
    }

    /// The entry with a role before an operation.
    pub fn site(&self, label: Label, role: Role) -> Shared<Entry> {
        let sites = self.sites.get().expect("only a compiled clause has labels");
        sites[sites
            .binary_search_by_key(&(label, role as u8), |site| key(site))
            .expect("the operation has a site")]
    }

    /// Makes the calls of one predicate that are made in another's module go to that other. The normal
    /// form is then out of date, so the rest of this code's life is spent in the bytecode tier.
    pub(crate) fn redirect(&self, from: Shared<Predicate>, to: Shared<Predicate>, stubs: Stubs) {
        let modules = self.form.iter().flat_map(|form| &form.ops).filter_map(|op| match op {
            Op::Call(callee, _) | Op::Execute(callee, _) => Some(callee.module),
            _ => None,
        });
        let callees =
            self.instructions.get().into_iter().flatten().filter_map(|instruction| match instruction {
                Instruction::Call(callee, _) | Instruction::Execute(callee) => Some(callee),
                _ => None,
            });
        let hidden =
            callees.zip(modules).filter(|(callee, module)| callee.get() == from && *module == to.module);
        if hidden.map(|(callee, _)| callee.set(to)).count() == 0 {
            return;
        }
        self.redirected.set(true);
        self.sites().for_each(|site| site.reset(stubs));
    }

    /// Whether its normal form still says what it does.
    pub fn is_current(&self) -> bool {
        !self.redirected.get()
    }

    /// Whether the clause keeps a frame from its start to its last call.
    pub(crate) fn has_frame(&self) -> bool {
        self.form.as_ref().is_some_and(|form| form.slots.is_some())
    }
}

impl Site {
    #[inline(always)]
    pub(crate) fn first_instruction(&self) -> Shared<Instruction> {
        self.instruction.get().expect("a clause with sites has instructions")
    }
}
