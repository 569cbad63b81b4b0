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
use ronri_clause::{Form, Label, Observation, Op, normalise};
use ronri_term::{Atom, Cell, Result, WORD, atom, stored_atoms};
use rustc_hash::FxHashMap;
use std::cell::{Cell as Mutable, OnceCell, RefCell};
use std::sync::Arc;

pub struct Code {
    pub predicate: Shared<Predicate>,
    pub origin: Origin,
    /// Nothing if the clause is too large to compile.
    pub form: Option<Arc<Form>>,
    pub(crate) instructions: OnceCell<Box<[Instruction]>>,
    /// In order of label and role.
    sites: OnceCell<Box<[Shared<Entry>]>>,
    /// The index of each operation's first instruction.
    starts: OnceCell<Box<[usize]>>,
    /// The pause sites that have been needed so far.
    pauses: RefCell<FxHashMap<Label, Shared<Entry>>>,
    pub(crate) unobserved: Observation,
    redirected: Mutable<bool>,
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

fn make_site(code: Shared<Code>, form: &Form, (label, role): (Label, Role), stubs: Stubs) -> Shared<Entry> {
    let slots = form.live_slots(label).map(|(_, slot)| slot as u32).collect();
    let registers: Box<[u32]> = form.live_registers(label).map(|(_, register)| register as u32).collect();
    let (saved, instruction) = (registers.len(), code.instruction(label, role).into());
    Entry::new(Kind::Site(Site { code, label, role, instruction, slots, registers }), saved, stubs)
}

fn make_sites(code: Shared<Code>, form: &Form, stubs: Stubs) -> Box<[Shared<Entry>]> {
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
    fn instruction(&self, label: Label, role: Role) -> Option<Shared<Instruction>> {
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

impl Program {
    /// The entry at which the bytecode tier takes a clause over before an operation.
    pub fn pause_site(&self, code: Shared<Code>, label: Label) -> Shared<Entry> {
        let form = code.form.as_ref().expect("only a compiled clause has labels");
        let make = || make_site(code, form, (label, Role::Pause), self.stubs);
        *code.pauses.borrow_mut().entry(label).or_insert_with(make)
    }

    /// Takes a clause's code from it, to be reclaimed once nothing runs in it.
    pub(crate) fn retire_code(&mut self, clause: Clause) {
        if let Some(code) = clause.code().take().filter(|_| !clause.borrows_code().take()) {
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

    /// Copies a clause to the heap, and gives the copy's address, its head's arguments and its body.
    fn load_parts(
        &mut self,
        predicate: Shared<Predicate>,
        clause: Clause,
    ) -> Result<(usize, Vec<Cell>, Cell)> {
        let (base, arity) = (self.heap.load_cells(clause.cells())?, predicate.arity());
        let head = self.heap.slice(base, arity).to_vec();
        let body = if clause.is_rule() { self.heap.read(base + arity * WORD) } else { atom::TRUE.into() };
        Ok((base, head, body))
    }

    /// A clause's normal form as it is written, unless it is too large. Its code may have a faster one.
    pub fn normal_form(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Option<Form>> {
        let (base, head, body) = self.load_parts(predicate, clause)?;
        let mut linker = Linker { program: &mut self.program, caller: predicate };
        let form = normalise(&mut self.heap, &mut linker, predicate.module, &head, body);
        self.heap.top = base;
        Ok(form)
    }

    #[cold]
    fn compile(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Shared<Code>> {
        if let Some(original) = predicate.known_original(clause) {
            return self.code(predicate, original).inspect(|&code| clause.borrow_code(code));
        }
        let (base, head, body) = self.load_parts(predicate, clause)?;
        let body = self.hand_over_after_trace(predicate, clause, &head, body).unwrap_or(body);
        let bodies = self.specialise(predicate, clause.origin(), &head, body).into_iter().chain([body]);
        let mut linker = Linker { program: &mut self.program, caller: predicate };
        let mut forms =
            bodies.map(|body| normalise(&mut self.heap, &mut linker, predicate.module, &head, body));
        let form = forms.find_map(|form| form.map(Arc::new));
        self.heap.top = base;

        let mut atoms = Vec::new();
        stored_atoms(clause.cells(), |atom| atoms.push(atom));
        if let Origin::Source { file, .. } = clause.origin() {
            atoms.push(file);
        }
        atoms.sort_unstable();
        atoms.dedup();
        Ok(self.give_code(predicate, clause, form, atoms.into()))
    }

    /// Gives a clause the code of a normal form.
    pub(crate) fn give_code(
        &mut self,
        predicate: Shared<Predicate>,
        clause: Clause,
        form: Option<Arc<Form>>,
        atoms: Box<[Atom]>,
    ) -> Shared<Code> {
        let (instructions, sites, origin) = (OnceCell::new(), OnceCell::new(), clause.origin());
        let code = Shared::new(Code {
            predicate,
            origin,
            form,
            instructions,
            sites,
            atoms,
            retired: false.into(),
            redirected: false.into(),
            starts: OnceCell::new(),
            pauses: RefCell::default(),
            unobserved: Observation::default(),
        });
        if let Some(form) = &code.form {
            code.sites.get_or_init(|| make_sites(code, form, self.program.stubs));
            let (instructions, starts) = bytecode::compile(&self.program, &code, form);
            code.instructions.get_or_init(|| instructions);
            code.starts.get_or_init(|| starts);
            for entry in code.sites() {
                if let Kind::Site(site) = &entry.kind {
                    site.instruction.set(code.instruction(site.label, site.role));
                }
            }
        }
        predicate.note_marked_clause();
        self.program.codes.push(code);
        clause.code().set(Some(code));
        code
    }
}
