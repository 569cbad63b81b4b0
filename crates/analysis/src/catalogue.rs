//! The predicates that the analysis has met. One is read together with all that its clauses name, so
//! that the upward pass can finish before the downward pass enters it.

use crate::demand;
use crate::known::{Known, KnownPredicates, Needs};
use crate::program::{Definition, PredicateId, Program};
use crate::table::{self, Role};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub(crate) struct Catalogue<'a> {
    pub program: &'a mut dyn Program,
    known: KnownPredicates,
    pub unloaded: Vec<PredicateId>,
}

impl<'a> Catalogue<'a> {
    pub fn new(program: &'a mut dyn Program) -> Catalogue<'a> {
        Catalogue { program, known: FxHashMap::default(), unloaded: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.known.len()
    }

    /// What a predicate that has been read needs.
    pub fn needs(&self, id: PredicateId) -> Needs {
        self.known[&id].needs.get()
    }

    pub fn get(&mut self, id: PredicateId) -> Rc<Known> {
        if !self.known.contains_key(&id) {
            self.read_from(id);
        }
        self.known[&id].clone()
    }

    fn read(&mut self, id: PredicateId) -> Known {
        let predicate = self.program.predicate(id);
        let (name, arity) = (self.program.name(predicate.functor.name()), predicate.functor.arity());
        let mut row = predicate.is_standard.then(|| table::lookup(name, arity)).flatten();
        let mut clauses = Vec::new();
        match (predicate.definition, &mut row) {
            (Definition::Builtin { pure, .. }, Some(row)) => row.pure |= pure,
            (Definition::Builtin { inputs, pure, control }, None) => {
                row = Some(table::declared(arity, inputs, pure, control));
            }
            (Definition::Unloaded, None) => self.unloaded.push(id),
            (Definition::Static | Definition::Dynamic, None) => clauses = self.program.clauses(id),
            _ => {}
        }
        let needs = match &row {
            Some(row) => Needs { ground: row.mask(&[Role::Demanded]), shaped: row.shaped },
            None => Needs { ground: 0, shaped: predicate.meta_arguments },
        };
        Known { id, predicate, row, clauses, needs: needs.into() }
    }

    /// Reads the new predicates that one leads to, and propagates their needs upward until they settle.
    fn read_from(&mut self, first: PredicateId) {
        let mut callers = FxHashMap::<PredicateId, Vec<PredicateId>>::default();
        let (mut unread, mut stale) = (vec![first], Vec::new());
        while let Some(id) = unread.pop() {
            if self.known.contains_key(&id) {
                continue;
            }
            let known = self.read(id);
            for callee in known.callees() {
                let callers = callers.entry(callee).or_default();
                if callers.last() != Some(&id) {
                    callers.push(id);
                    unread.push(callee);
                }
            }
            stale.extend((!known.clauses.is_empty()).then_some(id));
            self.known.insert(id, Rc::new(known));
        }
        let mut queued: rustc_hash::FxHashSet<PredicateId> = stale.iter().copied().collect();
        while let Some(id) = stale.pop() {
            queued.remove(&id);
            let known = &self.known[&id];
            let needs = demand::of_predicate(&self.known, known);
            if known.needs.replace(needs) != needs {
                stale.extend(callers.get(&id).into_iter().flatten().filter(|&&caller| queued.insert(caller)));
            }
        }
    }
}
