//! Changes to the program. Every change drops the code that depended
//! on the old state; frames and choice points that are in that code finish there.

use crate::entry::{Kind, System};
use crate::machine::Machine;
use crate::predicate::{Definition, Predicate, Properties};
use crate::program::Module;
use crate::shared::Shared;
use crate::stack::Choice;
use crate::store::{Clause, Cursor, Store};
use ronri_clause::convert_body;
use ronri_term::{Atom, Attributes, Cell, Error, Functor, Result, atom};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    First,
    Last,
}

/// Where a clause came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// It makes an undefined predicate dynamic, and cannot be added to a static one.
    Asserted,
    /// It makes an undefined predicate static.
    Source { file: Atom, line: u32 },
}

/// The clauses that Prolog has a reference to, as `'$clause'(Number)`.
#[derive(Default)]
pub(crate) struct References {
    clauses: FxHashMap<i64, (Shared<Predicate>, Clause)>,
    numbers: FxHashMap<Clause, i64>,
    count: i64,
}

/// Definitions.
impl Machine {
    /// The error for an action that a predicate does not permit.
    pub fn refusal(&mut self, action: &'static str, kind: &'static str, functor: Functor) -> Error {
        self.heap
            .indicator(functor)
            .map_or_else(|error| error, |culprit| Error::permission(action, kind, culprit))
    }

    /// Sets a module's dialect and base. A base that leads back to the module is ignored.
    pub fn set_module(&mut self, name: Atom, mut module: Module) {
        let old = self.program.module(name);
        if std::iter::successors(module.base, |&base| self.program.module(base).base).any(|base| base == name)
        {
            module.base = old.base;
        }
        self.program.modules.insert(name, module);
        if (old.base, old.dialect) != (module.base, module.dialect) {
            for predicate in self.program.numbered.clone().into_iter().filter(|it| it.module == name) {
                predicate.base.set(None);
                self.relink(predicate);
            }
        }
    }

    /// Makes a predicate its module's own, with no clauses if it is new, in place of any import.
    pub fn define(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        if matches!(predicate.definition(), Definition::Clauses) && !predicate.properties().locked {
            return Ok(());
        }
        self.check_not_locked(predicate)?;
        self.redefine(predicate, Definition::Clauses);
        Ok(())
    }

    fn check_not_locked(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        let system = self.program.find(atom::SYSTEM, predicate.functor);
        if system.is_some_and(|it| it.properties().locked)
            || matches!(predicate.definition(), Definition::Builtin(_))
        {
            return Err(self.refusal("modify", "static_procedure", predicate.functor));
        }
        Ok(())
    }

    fn redefine(&mut self, predicate: Shared<Predicate>, definition: Definition) {
        let shadowed = self.program.target(predicate).filter(|&target| target != predicate);
        predicate.definition.set(definition);
        if let Some(shadowed) = shadowed {
            self.redirect_running_code(shadowed, predicate);
        }
        self.relink(predicate);
    }

    /// Makes clauses that are under way call a module's new predicate in place of the one that it hides.
    fn redirect_running_code(&mut self, hidden: Shared<Predicate>, own: Shared<Predicate>) {
        let callers = own.callers.borrow();
        let codes =
            self.program.codes.iter().filter(|code| code.retired.get() || callers.contains(&code.predicate));
        codes.for_each(|code| code.redirect(hidden, own, self.program.stubs));
    }

    /// Makes a predicate stand for one in another module, unless it has a definition of its own.
    pub fn import(&mut self, predicate: Shared<Predicate>, source: Shared<Predicate>) {
        let is_imported = matches!(predicate.definition(), Definition::Imported(old) if old == source);
        if !predicate.is_defined() && !is_imported && predicate != source {
            self.redefine(predicate, Definition::Imported(source));
        }
    }

    /// Sets the properties of a predicate, which should have been given to `define`.
    pub fn set_properties(&mut self, predicate: Shared<Predicate>, properties: Properties) {
        let old = predicate.properties.replace(properties);
        if (old.dynamic, old.tabled) != (properties.dynamic, properties.tabled) {
            self.unlink(predicate);
            self.relink_dissolved();
        }
    }

    /// Records a `meta_predicate/1` head. Arguments marked `0`-`9`, `:`, `^` or `//` get the caller's module.
    pub fn set_meta_declaration(&mut self, predicate: Shared<Predicate>, head: Cell) {
        let takes_module = |&(_, &cell): &(usize, &Cell)| {
            let cell = self.heap.deref(cell);
            cell.as_int().is_some()
                || matches!(cell.as_atom(), Some(atom::COLON | atom::CARET | atom::INTEGER_DIVIDE))
        };
        let specifiers = self.heap.as_callable(head).map_or(&[][..], |it| it.1).iter().enumerate().take(64);
        let mask = specifiers.filter(takes_module).fold(0, |mask, (position, _)| mask | 1 << position);
        predicate.meta_declaration.replace(Some(self.heap.store(head, Attributes::Drop)));
        if predicate.meta_arguments.replace(mask) != mask {
            self.relink(predicate);
        }
    }

    /// Erases the clauses that `doomed` picks, static or not.
    pub fn erase_where(&mut self, predicate: Shared<Predicate>, doomed: impl Fn(Clause) -> bool) {
        let mut clauses = predicate.clauses();
        clauses.retain(|&clause| doomed(clause));
        clauses.into_iter().for_each(|clause| self.erase(predicate, clause));
    }

    /// Removes a predicate's clauses, import and properties, so that it is undefined.
    pub fn wipe(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        self.check_not_locked(predicate)?;
        self.erase_where(predicate, |_| true);
        predicate.properties.take();
        predicate.meta_arguments.take();
        predicate.meta_declaration.take();
        self.redefine(predicate, Definition::Undefined);
        Ok(())
    }

    /// Drops the code that depended on how a predicate is defined.
    fn relink(&mut self, predicate: Shared<Predicate>) {
        self.unlink(predicate);
        self.relink_callers(predicate);
        self.relink_dissolved();
    }

    /// A hidden version keeps its code, which is all that it has, and is dissolved instead.
    fn relink_callers(&mut self, predicate: Shared<Predicate>) {
        for caller in predicate.callers.take() {
            self.unlink(caller);
            let store = caller.store.borrow();
            store
                .owned()
                .filter(|_| caller.source.is_none())
                .for_each(|clause| self.program.retire_code(clause));
        }
    }

    fn relink_dissolved(&mut self) {
        while let Some(version) = self.program.dissolved.pop() {
            self.relink_callers(version);
        }
    }

    /// Drops the native code and the versions that were made from a predicate's clauses.
    #[inline]
    fn unlink(&mut self, predicate: Shared<Predicate>) {
        self.drop_selection(predicate, true);
        if predicate.source.is_some() || !predicate.versions.borrow().is_empty() {
            self.dissolve_versions(predicate);
        }
    }
}

/// Adding and erasing clauses.
impl Machine {
    /// The module, head and body of a clause. The body is `true` for a fact, and has a module if it
    /// is not the head's.
    pub fn split_clause(&mut self, module: Atom, term: Cell) -> Result<(Atom, Cell, Cell)> {
        let (outer, term) = self.strip_module_in(module, term)?;
        let Some([head, body]) = self.heap.matching(term, atom::NECK) else {
            return Ok((outer, term, atom::TRUE.into()));
        };
        let (module, head) = self.strip_module_in(outer, head)?;
        if module == outer || body == atom::TRUE.into() {
            return Ok((module, head, body));
        }
        Ok((module, head, self.heap.compound(atom::COLON, &[outer.into(), body])?))
    }

    /// A module's own predicate for a head.
    #[inline]
    pub fn head_predicate(&mut self, module: Atom, head: Cell) -> Result<Shared<Predicate>> {
        let (functor, _) = self.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?;
        self.program.predicate(module, functor)
    }

    /// The predicate that an update in a module changes: its own, or a dynamic one that it can see.
    pub fn updated_predicate(&mut self, own: Shared<Predicate>) -> Shared<Predicate> {
        let imported = matches!(own.definition(), Definition::Imported(_));
        let shared =
            |it: &Shared<Predicate>| it.properties().dynamic && (imported || it.module == atom::SYSTEM);
        if own.is_defined() { own } else { self.program.target(own).filter(shared).unwrap_or(own) }
    }

    /// Makes sure that a predicate is dynamic, defining it if need be.
    #[inline]
    pub fn require_dynamic(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        if predicate.properties().dynamic {
            return Ok(());
        }
        if predicate.is_defined() {
            return Err(self.refusal("modify", "static_procedure", predicate.functor));
        }
        self.define(predicate)?;
        self.set_properties(predicate, Properties { dynamic: true, ..predicate.properties() });
        Ok(())
    }

    /// Adds a clause, which may name a module of its own.
    pub fn add_clause(
        &mut self,
        module: Atom,
        term: Cell,
        placement: Placement,
        origin: Origin,
    ) -> Result<(Shared<Predicate>, Clause)> {
        let (module, head, body) = self.split_clause(module, term)?;
        let mut predicate = self.head_predicate(module, head)?;
        let is_rule = body != atom::TRUE.into();
        let body = if is_rule { convert_body(&mut self.heap, body)? } else { body };
        if origin == Origin::Asserted {
            predicate = self.updated_predicate(predicate);
            self.require_dynamic(predicate)?;
        } else {
            self.define(predicate)?;
        }

        self.scratch.clear();
        self.scratch.extend(self.heap.as_callable(head).map_or(&[][..], |it| it.1));
        self.scratch.extend(is_rule.then_some(body));
        self.heap.store_in_place(&mut self.scratch, 0, Attributes::Drop);
        if self.scratch.len() > Clause::MAX_CELLS {
            return Err(Error::resource("memory"));
        }
        let clause = Clause::new(&self.scratch, is_rule, origin);
        self.scratch.clear();
        self.scratch.shrink_to(1 << 12);

        self.insert_clause(predicate, clause, placement == Placement::First);
        self.clauses_changed(predicate);
        Ok((predicate, clause))
    }

    #[inline]
    pub(crate) fn insert_clause(&mut self, predicate: Shared<Predicate>, clause: Clause, first: bool) {
        let (newest, mut store) = (self.choice, predicate.store.borrow_mut());
        let mut oldest = store.oldest_cursor;
        store.insert(clause, first, &mut || open_cursors(newest, predicate, &mut oldest).0);
        store.oldest_cursor = oldest;
    }

    #[inline]
    fn clauses_changed(&mut self, predicate: Shared<Predicate>) {
        if !predicate.properties().dynamic {
            self.unlink(predicate);
            self.relink_dissolved();
        }
    }

    /// Erases a clause, static or not. Calls that are under way still see it.
    pub fn erase(&mut self, predicate: Shared<Predicate>, clause: Clause) {
        if clause.is_erased() {
            return;
        }
        self.program.generation += 1;
        self.clauses_changed(predicate);
        let mut store = predicate.store.borrow_mut();
        if store.erase(clause, self.program.generation) {
            let (cursors, effort) = open_cursors(self.choice, predicate, &mut store.oldest_cursor);
            store.purge(&cursors, effort, |clause| {
                self.program.retire_code(clause);
                let references = &mut self.program.references;
                if clause.referenced().get() {
                    references.numbers.remove(&clause).and_then(|number| references.clauses.remove(&number));
                }
                clause.free();
            });
            self.check_garbage();
        }
    }

    /// The term that stands for a clause.
    pub fn clause_reference(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Cell> {
        let references = &mut self.program.references;
        let number = *references.numbers.entry(clause).or_insert_with(|| {
            clause.referenced().set(true);
            references.count += 1;
            references.clauses.insert(references.count, (predicate, clause));
            references.count
        });
        self.compound("$clause", &[Cell::int(number)])
    }

    /// The number in a term that is a clause reference.
    pub fn as_clause_reference(&mut self, term: Cell) -> Option<i64> {
        let name = self.atom("$clause");
        self.heap.matching(term, name).and_then(|[number]| number.as_int())
    }

    /// The clause with a reference number, unless it has been erased.
    pub fn referenced_clause(&self, number: i64) -> Option<(Shared<Predicate>, Clause)> {
        self.program.references.clauses.get(&number).copied().filter(|(_, clause)| !clause.is_erased())
    }
}

/// The cursors open on a predicate, and how many choice points were looked at. Tightens `oldest`.
fn open_cursors(newest: Choice, predicate: Shared<Predicate>, oldest: &mut Choice) -> (Vec<Cursor>, usize) {
    let (mut cursors, mut effort, bound) = (Vec::new(), 0, std::mem::replace(oldest, Store::NO_CURSOR));
    for choice in newest.chain().take_while(|&choice| choice >= bound) {
        let owner = match choice.alternative().kind {
            Kind::Cursor(owner) => Some(owner),
            Kind::System(System::Clauses) => Some(Shared::from_cell(choice.saved(Cursor::CELLS))),
            _ => None,
        };
        if owner == Some(predicate) {
            cursors.push(Cursor::from_cells(std::array::from_fn(|index| choice.saved(index))));
            *oldest = choice;
        }
        effort += 1;
    }
    (cursors, effort)
}
