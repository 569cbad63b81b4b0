//! The program: atoms, modules, predicates and their code. It owns everything that a `Shared` points to.

use crate::builtin::{BUILTINS, Body};
use crate::entry::Stubs;
use crate::hidden::Hidden;
use crate::linkage::{Code, Definition, Entry, Kind, Predicate, Properties};
use crate::predicate::MAX_ARITY;
use crate::shared::Shared;
use crate::store::{Clause, Cursor};
use crate::system::System;
use ronri_clause::{Callee, CalleeKind, Resolver};
use ronri_term::{Atom, Atoms, Dialect, Error, Functor, Result, atom};
use rustc_hash::FxHashMap;

/// About how many bytes a code holds.
pub(crate) const CODE_BYTES: usize = 2 << 10;
/// About how many bytes a record holds, with its share of tables.
pub(crate) const RECORD_BYTES: usize = size_of::<Predicate>() + 64;
/// The name in a record that no predicate has.
pub(crate) const VACANT: Functor = Functor::new(atom::EMPTY, 0);

#[derive(Clone, Copy, Debug)]
pub struct Module {
    pub dialect: Dialect,
    /// The module in which an undefined predicate is looked for next.
    pub base: Option<Atom>,
}

/// The clauses that Prolog has a reference to, as `'$clause'(Number)`.
#[derive(Default)]
pub(crate) struct References {
    pub clauses: FxHashMap<i64, (Shared<Predicate>, Clause)>,
    pub numbers: FxHashMap<Clause, i64>,
    pub count: i64,
}

pub struct Program {
    pub atoms: Atoms,
    /// The dialect of modules that have not been given one.
    pub default_dialect: Dialect,
    /// Whether meta-calls are compiled. It needs the library, whose definitions it takes for granted.
    pub compiles_meta_calls: bool,
    /// Whether declarations select special stores, and whether breaking one is an error.
    pub uses_declarations: bool,
    pub enforces_declarations: bool,
    /// Grows with every change to the program other than to the facts of a dynamic predicate.
    pub revision: u64,
    /// How many asserted rules have been compiled.
    pub(crate) asserted_codes: u32,
    pub(crate) hidden: Hidden,
    pub(crate) modules: FxHashMap<Atom, Module>,
    table: FxHashMap<(Atom, Functor), Shared<Predicate>>,
    /// The last predicate that `find_again` gave for each hash.
    recent: Box<[Option<Shared<Predicate>>; 256]>,
    pub(crate) numbered: Vec<Shared<Predicate>>,
    /// The records that dead predicates have left. They keep their numbers.
    vacant: Vec<Shared<Predicate>>,
    /// Whether a tool knows predicates by their numbers, so that none may go to another.
    pub(crate) keeps_records: bool,
    /// The predicates that have a name in a module.
    predicates: Vec<Shared<Predicate>>,
    /// The versions that have been dissolved, and whose callers have yet to be relinked.
    pub(crate) dissolved: Vec<Shared<Predicate>>,
    pub(crate) codes: Vec<Shared<Code>>,
    /// The compiler's entries for clauses that have since changed, a group for each change.
    pub(crate) retired_selections: Vec<Vec<Shared<Entry>>>,
    /// About how many bytes of code and records may have become garbage since they were last reclaimed.
    pub(crate) garbage: usize,
    pub(crate) references: References,
    /// It has no name in a module: given a mark of a program's choice, it could drop one that a cut needs.
    soft_cut: Option<Shared<Predicate>>,
    pub(crate) stubs: Stubs,
    pub(crate) system_entries: [Shared<Entry>; System::ALL.len()],
}

impl Default for Program {
    fn default() -> Program {
        let system = Module { dialect: Dialect::Iso, base: None };
        let stubs = Stubs::default();
        Program {
            atoms: Atoms::default(),
            default_dialect: Dialect::Iso,
            compiles_meta_calls: false,
            uses_declarations: true,
            enforces_declarations: false,
            revision: 0,
            recent: Box::new([None; 256]),
            asserted_codes: 0,
            hidden: Hidden::default(),
            modules: [(atom::SYSTEM, system)].into_iter().collect(),
            table: FxHashMap::with_capacity_and_hasher(1500, Default::default()),
            numbered: Vec::new(),
            vacant: Vec::new(),
            keeps_records: false,
            predicates: Vec::new(),
            dissolved: Vec::new(),
            codes: Vec::new(),
            retired_selections: Vec::new(),
            garbage: 0,
            references: References::default(),
            soft_cut: None,
            stubs,
            system_entries: System::ALL.map(|system| Entry::new(Kind::System(system), system.saved(), stubs)),
        }
    }
}

impl Program {
    /// Defines every linked built-in in the module `system`.
    pub fn register_builtins(&mut self) {
        for builtin in BUILTINS {
            let functor = Functor::new(self.atoms.intern(builtin.name), builtin.parameters.len());
            let predicate = self.make_predicate(atom::SYSTEM, functor);
            assert!(!predicate.is_defined(), "{}/{} is declared twice", builtin.name, functor.arity());
            predicate.definition.set(Definition::Builtin(builtin));
            predicate.properties.update(|properties| Properties { locked: builtin.iso, ..properties });
        }
        let soft_cut = Functor::new(self.atoms.intern("$soft_cut"), 1);
        self.soft_cut = self.table.remove(&(atom::SYSTEM, soft_cut));
        self.predicates.retain(|&it| Some(it) != self.soft_cut);
    }

    /// A module. One that has not been set up has the default dialect, and `user` or `system` as its base.
    #[inline]
    pub fn module(&self, name: Atom) -> Module {
        self.modules.get(&name).copied().unwrap_or(Module {
            dialect: self.default_dialect,
            base: Some(if name == atom::USER { atom::SYSTEM } else { atom::USER }),
        })
    }

    #[inline]
    pub fn dialect(&self, module: Atom) -> Dialect {
        self.module(module).dialect
    }

    /// Every predicate that has been mentioned and is not dead, defined or not, in order of first mention.
    pub fn predicates(&self) -> &[Shared<Predicate>] {
        &self.predicates
    }

    /// The predicate with a number, which may be a hidden one.
    pub fn numbered(&self, id: usize) -> Shared<Predicate> {
        self.numbered[id]
    }

    pub(crate) fn hidden_version(
        &mut self,
        source: Shared<Predicate>,
        position: usize,
        functor: Functor,
    ) -> Shared<Predicate> {
        self.add_record(|id| Predicate {
            source: Some((source, position)),
            ..Predicate::new(id, source.module, functor)
        })
    }

    /// Gives a record to the predicate that `make` builds from the record's number.
    fn add_record(&mut self, make: impl FnOnce(usize) -> Predicate) -> Shared<Predicate> {
        self.garbage += RECORD_BYTES;
        if let Some(record) = self.vacant.pop() {
            record.overwrite(make(record.id));
            return record;
        }
        let record = Shared::new(make(self.numbered.len()));
        self.numbered.push(record);
        record
    }

    /// From now on each predicate keeps its record and its number for as long as the program lives.
    pub fn keep_records(&mut self) {
        self.keeps_records = true;
    }

    /// Frees the records of some predicates for others. Only `callers` may still refer to them.
    pub(crate) fn vacate(&mut self, is_dead: impl Fn(&Predicate) -> bool) {
        self.table.retain(|_, predicate| !is_dead(predicate));
        self.recent.fill(None);
        self.predicates.retain(|predicate| !is_dead(predicate));
        for predicate in &self.numbered {
            predicate.callers.borrow_mut().retain(|caller| !is_dead(caller));
        }
        for &record in self.numbered.iter().filter(|record| is_dead(record)) {
            record.entries.get().into_iter().flatten().copied().for_each(Shared::free);
            record.overwrite(Predicate::new(record.id, atom::SYSTEM, VACANT));
            self.vacant.push(record);
        }
        self.revision += 1;
    }

    /// How many records are in use.
    pub(crate) fn record_count(&self) -> usize {
        self.numbered.len() - self.vacant.len()
    }

    /// A module's own predicate, if it has been mentioned.
    #[inline]
    pub fn find(&self, module: Atom, functor: Functor) -> Option<Shared<Predicate>> {
        self.table.get(&(module, functor)).copied()
    }

    /// Like `find`, and quicker for one that is asked for often.
    #[inline(always)]
    pub(crate) fn find_again(&mut self, module: Atom, functor: Functor) -> Option<Shared<Predicate>> {
        let slot =
            (functor.name().index() as usize + 17 * functor.arity() + 59 * module.index() as usize) % 256;
        if !self.recent[slot].is_some_and(|it| it.functor == functor && it.module == module) {
            self.recent[slot] = self.find(module, functor);
        }
        self.recent[slot]
    }

    /// A module's own predicate, which is undefined if this is its first mention.
    #[inline]
    pub fn predicate(&mut self, module: Atom, functor: Functor) -> Result<Shared<Predicate>> {
        if functor.arity() > MAX_ARITY {
            return Err(Error::representation("max_procedure_arity"));
        }
        Ok(self.find(module, functor).unwrap_or_else(|| self.make_predicate(module, functor)))
    }

    fn make_predicate(&mut self, module: Atom, functor: Functor) -> Shared<Predicate> {
        self.find(module, functor).unwrap_or_else(|| {
            let predicate = self.add_record(|id| Predicate::new(id, module, functor));
            self.table.insert((module, functor), predicate);
            self.predicates.push(predicate);
            predicate
        })
    }

    /// The next predicate that a call of this one tries, if this one has no definition of its own.
    #[inline]
    pub(crate) fn forward(&mut self, predicate: Shared<Predicate>) -> Option<Shared<Predicate>> {
        match predicate.definition() {
            Definition::Imported(source) => Some(source),
            Definition::Undefined => predicate.base.get().or_else(|| {
                let base = self.module(predicate.module).base?;
                predicate.base.set(Some(self.make_predicate(base, predicate.functor)));
                predicate.base.get()
            }),
            Definition::Clauses | Definition::Builtin(_) => None,
        }
    }

    /// The defined predicate that a call of this one reaches through imports and bases.
    #[inline]
    pub fn target(&mut self, predicate: Shared<Predicate>) -> Option<Shared<Predicate>> {
        self.follow(predicate, |_| {})
    }

    /// Imports can form a circle of undefined predicates, so the number of steps is bounded.
    #[inline]
    fn follow(
        &mut self,
        mut predicate: Shared<Predicate>,
        mut visit: impl FnMut(Shared<Predicate>),
    ) -> Option<Shared<Predicate>> {
        const MAX_STEPS: usize = 100;
        for _ in 0..MAX_STEPS {
            visit(predicate);
            if predicate.is_defined() {
                return Some(predicate);
            }
            predicate = self.forward(predicate)?;
        }
        None
    }

    /// The defined predicate that a call in a module reaches. Asking makes no record for a new name.
    #[inline]
    pub fn resolve(&mut self, mut module: Atom, functor: Functor) -> Option<Shared<Predicate>> {
        loop {
            match self.find(module, functor) {
                Some(nearest) => return self.target(nearest),
                None => module = self.module(module).base?,
            }
        }
    }

    #[inline(always)]
    pub(crate) fn system(&self, system: System) -> Shared<Entry> {
        self.system_entries[system as usize]
    }

    #[inline(always)]
    fn entries(&self, predicate: Shared<Predicate>) -> [Shared<Entry>; 2] {
        *predicate.entries.get_or_init(|| {
            let cursor = Entry::new(Kind::Cursor(predicate), Cursor::CELLS + predicate.arity(), self.stubs);
            [Entry::new(Kind::Call(predicate), 0, self.stubs), cursor]
        })
    }

    /// The entry that a call of a predicate goes to.
    #[inline(always)]
    pub fn call_entry(&self, predicate: Shared<Predicate>) -> Shared<Entry> {
        self.entries(predicate)[0]
    }

    #[inline(always)]
    pub fn cursor_entry(&self, predicate: Shared<Predicate>) -> Shared<Entry> {
        self.entries(predicate)[1]
    }

    /// Calls `visit` on every entry.
    pub(crate) fn each_entry(&self, mut visit: impl FnMut(Shared<Entry>)) {
        for predicate in &self.numbered {
            predicate.entries.get().into_iter().flatten().copied().for_each(&mut visit);
            predicate.selections.borrow().iter().copied().for_each(&mut visit);
        }
        self.codes.iter().for_each(|code| code.sites().for_each(&mut visit));
        self.retired_selections.iter().flatten().chain(&self.system_entries).copied().for_each(visit);
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.each_entry(Shared::free);
        self.codes.drain(..).for_each(Shared::free);
        self.numbered.drain(..).for_each(Shared::free);
    }
}

/// Resolves the goals in a clause of `caller`, and notes that its code depends on the outcome.
pub(crate) struct Linker<'a> {
    pub program: &'a mut Program,
    pub caller: Shared<Predicate>,
}

impl Linker<'_> {
    /// The predicate that a goal calls, or the module's own if there is none yet.
    pub(crate) fn link(&mut self, module: Atom, functor: Functor) -> Option<Shared<Predicate>> {
        let (own, caller) = (self.program.predicate(module, functor).ok()?, self.caller);
        let target = self.program.follow(own, |step| {
            step.callers.borrow_mut().insert(caller);
        });
        Some(target.unwrap_or(own))
    }
}

impl Resolver for Linker<'_> {
    fn atoms(&mut self) -> &mut Atoms {
        &mut self.program.atoms
    }

    fn resolve(&mut self, module: Atom, functor: Functor) -> Option<Callee> {
        let target = self.link(module, functor)?;
        let kind = match target.definition() {
            Definition::Builtin(builtin) if matches!(builtin.body, Body::Plain(_)) => CalleeKind::Plain,
            Definition::Builtin(_) => CalleeKind::Control,
            _ => CalleeKind::Clauses { meta_arguments: target.meta_arguments() },
        };
        Some(Callee { id: target.id, functor: target.functor, module, kind })
    }

    fn soft_cut(&self) -> Option<Callee> {
        let (soft_cut, kind) = (self.program.soft_cut?, CalleeKind::Plain);
        Some(Callee { id: soft_cut.id, functor: soft_cut.functor, module: atom::SYSTEM, kind })
    }

    fn is_system(&mut self, module: Atom, functor: Functor) -> bool {
        self.link(module, functor).is_some_and(|target| target.module == atom::SYSTEM)
    }

    fn dialect(&self, module: Atom) -> Dialect {
        self.program.dialect(module)
    }
}
