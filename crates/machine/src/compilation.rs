//! Giving a clause its code when it first runs, and taking that away again.

use crate::bytecode;
use crate::code::{make_site, make_sites};
use crate::linkage::{Code, Entry, Kind, Predicate, Role};
use crate::machine::Machine;
use crate::program::{CODE_BYTES, Linker, Program};
use crate::shared::Shared;
use crate::store::{Clause, Origin};
use ronri_clause::{Form, Label, Observation, normalise};
use ronri_term::{Atom, Cell, Result, WORD, atom, stored_atoms};
use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

impl Program {
    /// The entry at which the bytecode tier takes a clause over before an operation.
    pub fn pause_site(&self, code: Shared<Code>, label: Label) -> Shared<Entry> {
        let form = code.form.as_ref().expect("only a compiled clause has labels");
        let make = || make_site(code, form, (label, Role::Pause), self.stubs);
        *code.pauses.borrow_mut().entry(label).or_insert_with(make)
    }

    /// Takes a clause's code from it, to be reclaimed once nothing runs in it.
    pub(crate) fn retire_code(&mut self, clause: Clause) {
        let code = clause.code();
        clause.set_code(None);
        if let Some(code) = code.filter(|_| !clause.borrows_code().take()) {
            code.retired.set(true);
            self.garbage += CODE_BYTES;
        }
    }
}

impl Machine {
    /// A clause's code, which is made on first use.
    #[inline(always)]
    pub fn code(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Shared<Code>> {
        clause.code().map_or_else(|| self.compile(predicate, clause), Ok)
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
        let is_asserted = clause.origin() == Origin::Asserted && clause.is_rule();
        self.program.asserted_codes = self.program.asserted_codes.saturating_add(is_asserted.into());
        let (base, head, body) = self.load_parts(predicate, clause)?;
        let body = self.hand_over_after_trace(predicate, clause, &head, body).unwrap_or(body);
        self.program.hidden.named.clear();
        let bodies = self.specialise(predicate, clause.origin(), &head, body).into_iter().chain([body]);
        let mut linker = Linker { program: &mut self.program, caller: predicate };
        let mut forms =
            bodies.map(|body| normalise(&mut self.heap, &mut linker, predicate.module, &head, body));
        let form = forms.find_map(|form| form.map(Arc::new));
        self.heap.top = base;

        let mut atoms = std::mem::take(&mut self.program.hidden.named);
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
        clause.set_code(Some(code));
        code
    }
}
