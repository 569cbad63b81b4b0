//! A clause's code: its normal form, its bytecode and its sites. It is made when the clause first runs,
//! and outlives the clause for as long as a frame or choice point is inside it.

use crate::bytecode::{self, Instruction};
use crate::database::Origin;
use crate::entry::{Entry, Kind, Role, Site, Stubs};
use crate::machine::Machine;
use crate::predicate::Predicate;
use crate::program::{Linker, Program};
use crate::shared::Shared;
use crate::store::Clause;
use ronri_clause::{Form, Label, Op, normalise};
use ronri_term::{Atom, Result, WORD, atom, stored_atoms};
use std::cell::{Cell as Mutable, OnceCell};
use std::sync::Arc;

pub struct Code {
    pub predicate: Shared<Predicate>,
    pub origin: Origin,
    /// Nothing if the clause is too large to compile.
    pub form: Option<Arc<Form>>,
    pub(crate) instructions: OnceCell<Box<[Instruction]>>,
    /// In order of label and role.
    sites: OnceCell<Box<[Shared<Entry>]>>,
    /// The atoms that the clause mentions.
    pub(crate) atoms: Box<[Atom]>,
    /// Whether its clause has let go of it.
    pub(crate) retired: Mutable<bool>,
}

fn key(entry: &Entry) -> (Label, u8) {
    match &entry.kind {
        Kind::Site(site) => (site.label, site.role as u8),
        _ => unreachable!("a code holds only sites"),
    }
}

fn make_sites(code: Shared<Code>, form: &Form, stubs: Stubs) -> Box<[Shared<Entry>]> {
    let places = form.ops.iter().enumerate().filter_map(|(at, op)| match op {
        Op::Call(..) => Some((at + 1, Role::Return)),
        Op::Try(label) => Some((*label, Role::Alternative)),
        Op::Wake | Op::Cut(_) => Some((at, Role::Pause)),
        _ => None,
    });
    let site = |(label, role)| {
        let slots = form.live_slots(label).map(|(_, slot)| slot as u32).collect();
        let registers: Box<[u32]> = form.live_registers(label).map(|(_, register)| register as u32).collect();
        let saved = registers.len();
        Entry::new(
            Kind::Site(Site { code, label, role, instruction: 0.into(), slots, registers }),
            saved,
            stubs,
        )
    };
    let mut sites: Box<[_]> = [(0, Role::Start)].into_iter().chain(places).map(site).collect();
    sites.sort_by_key(|site| key(site));
    sites
}

impl Code {
    pub(crate) fn sites(&self) -> impl Iterator<Item = Shared<Entry>> {
        self.sites.get().into_iter().flatten().copied()
    }

    /// The entry before the head, unless the clause is too large to compile.
    #[inline(always)]
    pub fn start(&self) -> Option<Shared<Entry>> {
        self.sites.get().map(|sites| sites[0])
    }

    /// The entry with a role before an operation.
    pub fn site(&self, label: Label, role: Role) -> Shared<Entry> {
        let sites = self.sites.get().expect("only a compiled clause has labels");
        sites[sites
            .binary_search_by_key(&(label, role as u8), |site| key(site))
            .expect("the operation has a site")]
    }

    /// Whether the clause keeps a frame from its start to its last call.
    pub(crate) fn has_frame(&self) -> bool {
        self.form.as_ref().is_some_and(|form| form.slots.is_some())
    }
}

impl Site {
    #[inline(always)]
    pub(crate) fn first_instruction(&self) -> Shared<Instruction> {
        let instructions = self.code.instructions.get().expect("a clause with sites has instructions");
        Shared::borrowed(&instructions[self.instruction.get()])
    }
}

impl Program {
    /// Takes a clause's code from it, to be reclaimed once nothing runs in it.
    pub(crate) fn retire_code(&mut self, clause: Clause) {
        if let Some(code) = clause.code().take() {
            code.retired.set(true);
            self.retired += 1;
        }
    }
}

impl Machine {
    /// A clause's code, which is made on first use.
    #[inline(always)]
    pub fn code(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Shared<Code>> {
        clause.code().get().map_or_else(|| self.compile(predicate, clause), Ok)
    }

    #[cold]
    fn compile(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Shared<Code>> {
        let (base, arity) = (self.heap.load_cells(clause.cells())?, predicate.arity());
        let head = self.heap.slice(base, arity).to_vec();
        let body = if clause.is_rule() { self.heap.read(base + arity * WORD) } else { atom::TRUE.into() };
        let mut linker = Linker { program: &mut self.program, caller: predicate };
        let form = normalise(&mut self.heap, &mut linker, predicate.module, &head, body).map(Arc::new);
        self.heap.top = base;

        let mut atoms = Vec::new();
        stored_atoms(clause.cells(), |atom| atoms.push(atom));
        if let Origin::Source { file, .. } = clause.origin() {
            atoms.push(file);
        }
        atoms.sort_unstable();
        atoms.dedup();
        let (instructions, sites, origin) = (OnceCell::new(), OnceCell::new(), clause.origin());
        let code = Shared::new(Code {
            predicate,
            origin,
            form,
            instructions,
            sites,
            atoms: atoms.into(),
            retired: false.into(),
        });
        if let Some(form) = &code.form {
            code.sites.get_or_init(|| make_sites(code, form, self.program.stubs));
            code.instructions.get_or_init(|| bytecode::compile(&self.program, &code, form));
        }
        self.program.codes.push(code);
        clause.code().set(Some(code));
        Ok(code)
    }
}
