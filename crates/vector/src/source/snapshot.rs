//! Copying a goal out of the machine, with every predicate that it may reach.

use super::goals::Copier;
use super::program::{Clause, Operation, Predicate, Source};
use super::word::Word;
use ronri_machine::{Machine, Shared};
use ronri_term::{Atom, Attributes, Cell, Functor, atom};
use rustc_hash::{FxHashMap, FxHashSet};

/// A predicate with more clauses than this is indexed.
const FEW_CLAUSES: usize = 8;

/// The program, and the query as a clause whose head is the template.
pub fn snapshot(m: &mut Machine, module: Atom, template: Cell, goal: Cell) -> Option<(Source, Clause)> {
    let mut cells = vec![template, goal];
    m.heap.store_in_place(&mut cells, 0, Attributes::Keep);
    let mut copier = Copier::new(m);
    let head = copier.terms(&cells, &cells[..1])?;
    let body = copier.called(&cells, module, cells[1], 0)?;
    let query = copier.clause(head, body);
    let mut tried = FxHashSet::default();
    loop {
        while let Some(&predicate) = copier.reached.get(copier.source.predicates.len()) {
            let copy = copier.predicate(predicate)?;
            copier.source.predicates.push(copy);
        }
        copier.reach_closures(&mut tried)?;
        if copier.reached.len() == copier.source.predicates.len() {
            break;
        }
    }
    copier.rank_atoms();
    Some((copier.source, query))
}

impl Copier<'_> {
    fn clause(&mut self, head: Vec<Word>, body: Word) -> Clause {
        self.copies.clear();
        Clause { head: head.into(), body, words: self.local.drain(..).collect() }
    }

    fn predicate(&mut self, predicate: Shared<ronri_machine::Predicate>) -> Option<Predicate> {
        let (arity, succeed) = (predicate.arity(), self.build(Operation::And, &[]));
        self.spend(predicate.clause_count())?;
        let mut clauses = Vec::new();
        for clause in predicate.clauses() {
            let cells = clause.cells();
            let head = self.terms(cells, &cells[..arity])?;
            let body =
                if clause.is_rule() { self.goal(cells, predicate.module, cells[arity], 0)? } else { succeed };
            clauses.push(self.clause(head, body));
        }
        let has_key = |clause: &Clause| clause.head.first().is_some_and(|word| !word.is_variable());
        let index = (clauses.len() > FEW_CLAUSES && clauses.iter().all(has_key)).then(|| {
            let mut index = FxHashMap::<Word, Vec<usize>>::default();
            for (number, clause) in clauses.iter().enumerate() {
                index.entry(self.source.key(&clause.words, clause.head[0])).or_default().push(number);
            }
            index
        });
        Some(Predicate { clauses, meta_arguments: predicate.meta_arguments(), index })
    }

    /// Prepares every predicate that `call/N` might make of a term in the source.
    fn reach_closures(&mut self, tried: &mut FxHashSet<(usize, Word)>) -> Option<()> {
        if self.extras == 0 {
            return Some(());
        }
        let callers = self.source.operations.iter().filter_map(|operation| match *operation {
            Operation::Call { module, .. } | Operation::Apply { module } => Some(module),
            _ => None,
        });
        let (modules, extras): (FxHashSet<usize>, u32) = (callers.collect(), self.extras);
        for closure in self.closures.clone() {
            for extra in (0..u32::BITS as usize).filter(|extra| extras >> extra & 1 == 1) {
                let header = Word::header(closure.name(), (closure.arity() + extra).min(Functor::MAX_ARITY));
                for &module in &modules {
                    self.spend(1)?;
                    if tried.insert((module, header))
                        && let Some(operation) = self.closure(module, header)
                    {
                        let number = self.number(operation);
                        self.source.callable.insert((module, header), number);
                    }
                }
            }
        }
        Some(())
    }

    fn closure(&mut self, module: usize, header: Word) -> Option<Operation> {
        let (module, name) = (self.source.atom(module)?, self.source.atom(header.name())?);
        let (functor, program) = (Functor::new(name, header.arity()), &mut self.m.program);
        // Resolving makes a lasting record, which most of these names do not deserve.
        [module, atom::USER, atom::SYSTEM].iter().find_map(|&module| program.find(module, functor))?;
        let target = program.resolve(module, functor)?;
        let is_control =
            matches!(name, atom::COMMA | atom::SEMICOLON | atom::BAR | atom::IF_THEN | atom::SOFT_IF);
        (!is_control).then(|| self.operation(module, target))
    }

    fn rank_atoms(&mut self) {
        let source = &mut self.source;
        if source
            .operations
            .iter()
            .any(|it| matches!(it, Operation::Standard(relation) if relation.is_order()))
        {
            let mut sorted: Vec<usize> = (0..source.constants.len()).collect();
            sorted.sort_by_key(|&index| source.atom(index).map(|atom| self.m.name(atom)));
            source.ranks = vec![0; sorted.len()];
            sorted.into_iter().zip(0..).for_each(|(index, rank)| source.ranks[index] = rank);
        }
    }
}
