//! A predicate: one name and arity in one module. It exists from its first mention until nothing can
//! name it any more, so code can point at it whatever becomes of its definition.

use crate::linkage::{Definition, Predicate, Properties};
use crate::shared::Shared;
use crate::store::{Clause, Store};
use ronri_term::{Atom, Functor, StoredTerm};
use std::cell::{Cell as Mutable, OnceCell, RefCell, RefMut};

/// The greatest arity of a predicate.
pub const MAX_ARITY: usize = 1024;

impl Predicate {
    /// How many arguments have their tags recorded.
    pub const PROFILED: usize = 16;

    pub(crate) fn new(id: usize, module: Atom, functor: Functor) -> Predicate {
        Predicate {
            id,
            module,
            functor,
            definition: Definition::Undefined.into(),
            properties: Mutable::default(),
            meta_arguments: 0.into(),
            meta_declaration: RefCell::default(),
            base: None.into(),
            callers: RefCell::default(),
            store: Store::new(functor.arity()).into(),
            has_rules: false.into(),
            entries: OnceCell::new(),
            selections: RefCell::default(),
            is_native_source: false.into(),
            is_steady: false.into(),
            quiet_calls: 0.into(),
            upsets: 0.into(),
            source: None,
            versions: RefCell::default(),
            inferred: false.into(),
            escapes: 0.into(),
            seen: Default::default(),
        }
    }

    #[inline(always)]
    pub fn arity(&self) -> usize {
        self.functor.arity()
    }

    #[inline(always)]
    pub fn definition(&self) -> Definition {
        self.definition.get()
    }

    /// Whether it has clauses or a built-in of its own.
    #[inline(always)]
    pub fn is_defined(&self) -> bool {
        matches!(self.definition(), Definition::Clauses | Definition::Builtin(_))
    }

    #[inline(always)]
    pub fn properties(&self) -> Properties {
        self.properties.get()
    }

    /// Marks its name and its module's, which keeps its record from going to another predicate.
    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        mark(self.module);
        mark(self.functor.name());
    }

    /// The head given to `meta_predicate/1`.
    pub fn meta_declaration(&self) -> Option<StoredTerm> {
        self.meta_declaration.borrow().clone()
    }

    /// Bit N is set if argument N takes a module.
    pub fn meta_arguments(&self) -> u64 {
        self.meta_arguments.get()
    }

    #[inline(always)]
    fn settled(&self) -> RefMut<'_, Store> {
        let mut store = self.store.borrow_mut();
        store.settle();
        store
    }

    #[inline(always)]
    pub fn clause_count(&self) -> usize {
        self.store.borrow().current_count()
    }

    /// Its clauses, in order. They are valid until a clause of this predicate is erased.
    pub fn clauses(&self) -> Vec<Clause> {
        self.settled().clauses().collect()
    }

    /// Whether it has ever had a rule.
    #[inline(always)]
    pub fn has_rules(&self) -> bool {
        self.has_rules.get()
    }

    /// Notes that a clause has been given code or a reference, which native code cannot take from it.
    pub(crate) fn note_marked_clause(&self) {
        let mut store = self.store.borrow_mut();
        (store.is_bare, store.clear_bound) = (false, 0);
    }

    pub fn first_clause(&self) -> Option<Clause> {
        self.settled().clauses().next()
    }

    /// Whether its native code has so often met the unexpected that it should not count on much.
    pub fn is_erratic(&self) -> bool {
        self.escapes.get() > 500
    }

    /// For a hidden version that returns an output: the predicate that it stands for, and the position.
    pub fn source(&self) -> Option<(Shared<Predicate>, usize)> {
        self.source
    }

    /// Adds tags that an analysis expects each argument to have, one bit each.
    pub fn expect_tags(&self, arguments: impl Iterator<Item = u8>) {
        self.inferred.set(true);
        self.hint_tags(arguments);
    }

    /// Adds tags that each argument is declared to have, one bit each.
    pub(crate) fn hint_tags(&self, arguments: impl Iterator<Item = u8>) {
        self.seen.iter().zip(arguments).for_each(|(seen, tags)| seen.update(|seen| seen | tags));
    }

    /// Whether an analysis has reached it.
    pub fn has_expectations(&self) -> bool {
        self.inferred.get()
    }

    /// The tags that an argument has had in interpreted calls or is expected to have, one bit each.
    pub fn expected_tags(&self, argument: usize) -> u8 {
        let own = self.seen.get(argument).map_or(u8::MAX, Mutable::get);
        let inferred = self.source.filter(|source| source.0.has_expectations());
        own | inferred.map_or(0, |(source, position)| {
            source.expected_tags(argument + usize::from(argument >= position))
        })
    }
}
