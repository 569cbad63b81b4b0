//! Changes to the definitions of predicates. Every change drops the code that depended
//! on the old state; frames and choice points that are in that code finish there.

use crate::linkage::{Definition, Predicate, Properties};
use crate::machine::Machine;
use crate::program::{Module, RECORD_BYTES};
use crate::shared::Shared;
use crate::store::Clause;
use ronri_term::{Atom, Attributes, Cell, Error, Functor, Result, atom};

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
        if predicate.properties().external {
            return Err(self.refusal("modify", "external_procedure", predicate.functor));
        }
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
            if predicate.clause_count() > 0 {
                self.suspend_declaration(predicate);
            }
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
        if !clauses.is_empty() {
            self.suspend_declaration(predicate);
        }
        clauses.into_iter().for_each(|clause| self.erase(predicate, clause));
    }

    /// Removes a predicate's clauses, tables, import and properties, so that it is undefined.
    pub fn wipe(&mut self, predicate: Shared<Predicate>) -> Result<()> {
        self.check_not_locked(predicate)?;
        self.suspend_declaration(predicate);
        self.erase_where(predicate, |_| true);
        // No later update may come to purge them.
        self.purge(predicate);
        if predicate.properties.take().tabled {
            self.abolish_tables(predicate);
        }
        predicate.meta_arguments.take();
        predicate.meta_declaration.take();
        self.redefine(predicate, Definition::Undefined);
        self.program.garbage += RECORD_BYTES;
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

    pub(crate) fn relink_dissolved(&mut self) {
        while let Some(version) = self.program.dissolved.pop() {
            self.relink_callers(version);
        }
    }

    /// Drops the native code and the versions that were made from a predicate's clauses.
    #[inline]
    pub(crate) fn unlink(&mut self, predicate: Shared<Predicate>) {
        self.program.revision += 1;
        self.drop_selection(predicate, true);
        if predicate.source.is_some() || !predicate.versions.borrow().is_empty() {
            self.dissolve_versions(predicate);
        }
    }
}
