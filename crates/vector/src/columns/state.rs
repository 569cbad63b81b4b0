//! The state of a goal that is being unfolded: terms whose shape is the same in every lane, with values in
//! place of the integers and atoms that differ.

use super::graph::{FALSE, Graph, TRUE, Value};
use crate::kernels::Binary;
use crate::source::{Function, Relation, Source, Store, View, Word};
use rustc_hash::FxHashMap;

/// How deep a term may be where it is walked by recursion.
pub const MAX_TERM_DEPTH: usize = 300;
/// How much work unfolding may take, in goals and subterms.
const FUEL: usize = 50_000;
/// How many of the latest guards a new one is compared with.
const RECALLED_GUARDS: usize = 32;

/// Why unfolding gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A goal has too many solutions to list. It may still fit several generators.
    Wide,
    /// The goal does not fit columns.
    Unfit,
}

pub type Unfolded<T> = Result<T, Stop>;

/// A plan is a straight line of these.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Makes `count` lanes of each, at least one, and tells them apart by `row`.
    Generate { count: Value, row: Value },
    /// Drops the lanes in which a truth does not hold.
    Keep(Value),
    /// A lane in which a truth holds raises an error.
    Decline(Value),
}

#[derive(Clone, Copy)]
pub struct Mark {
    trail: usize,
    pub guards: usize,
}

/// One way in which a goal succeeds.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub guards: Vec<Value>,
    pub bindings: Vec<(usize, Word)>,
    /// How many steps there were when it was found.
    pub steps: usize,
}

pub struct State<'a> {
    pub source: &'a Source,
    pub store: Store,
    pub graph: Graph,
    pub steps: Vec<Step>,
    /// The truths that hold in the lanes that have come this way, and that no step has tested yet.
    pub guards: Vec<Value>,
    trail: Vec<usize>,
    pub fuel: usize,
}

impl<'a> State<'a> {
    pub fn new(source: &'a Source) -> State<'a> {
        let (store, graph) = (Store::default(), Graph::new());
        State { source, store, graph, steps: Vec::new(), guards: Vec::new(), trail: Vec::new(), fuel: FUEL }
    }

    pub fn spend(&mut self, work: usize) -> Unfolded<()> {
        let work = work + self.store.visited.take() / 32;
        self.fuel = self.fuel.checked_sub(work).filter(|_| !self.graph.is_spoilt).ok_or(Stop::Unfit)?;
        Ok(())
    }

    pub fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), guards: self.guards.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        self.trail
            .drain(mark.trail..)
            .for_each(|variable| self.store.words[variable] = Word::variable(variable));
        self.guards.truncate(mark.guards);
    }

    pub fn since(&mut self, mark: Mark) -> Unfolded<Outcome> {
        self.spend((self.trail.len() - mark.trail) / 16)?;
        let bindings =
            self.trail[mark.trail..].iter().map(|&variable| (variable, self.store.words[variable]));
        let guards = self.guards[mark.guards..].to_vec();
        Ok(Outcome { guards, bindings: bindings.collect(), steps: self.steps.len() })
    }

    pub fn bind(&mut self, variable: usize, word: Word) {
        self.store.words[variable] = word;
        self.trail.push(variable);
    }

    /// Goes on from an outcome that was found in the present state. Gives whether any lane can.
    pub fn resume(&mut self, outcome: &Outcome) -> bool {
        outcome.bindings.iter().for_each(|&(variable, word)| self.bind(variable, word));
        outcome.guards.iter().all(|&guard| self.assume(guard))
    }

    /// Goes on in the lanes in which a truth holds. Gives whether there can be any.
    pub fn assume(&mut self, truth: Value) -> bool {
        if truth == TRUE || truth == FALSE {
            return truth == TRUE;
        }
        let recent = &self.guards[self.guards.len().saturating_sub(RECALLED_GUARDS)..];
        if recent.iter().any(|&guard| self.graph.excludes(guard, truth)) {
            return false;
        }
        if !recent.contains(&truth) {
            self.guards.push(truth);
        }
        true
    }

    pub fn assume_relation(&mut self, relation: Relation, a: Value, b: Value) -> bool {
        let truth = self.graph.relate(relation, a, b);
        self.assume(truth)
    }

    /// Notes that the lanes that come here raise an error if a truth holds.
    pub fn decline_if(&mut self, truth: Value) {
        let mark = self.mark();
        if self.assume(truth) {
            let truth = self.graph.all(&self.guards);
            self.steps.push(Step::Decline(truth));
        }
        self.undo(mark);
    }

    /// A lane that commits to the first of some outcomes never meets the errors that were found after it.
    pub fn spare_errors_after(&mut self, outcomes: &[Outcome]) {
        let (mut later, mut has_committed) = (outcomes.iter().peekable(), FALSE);
        for index in outcomes.first().map_or(usize::MAX, |first| first.steps)..self.steps.len() {
            while let Some(outcome) = later.next_if(|outcome| outcome.steps <= index) {
                let holds = self.graph.all(&outcome.guards);
                has_committed = self.graph.binary(Binary::Or, has_committed, holds);
            }
            if let Step::Decline(truth) = &mut self.steps[index] {
                let goes_on = self.graph.not(has_committed);
                *truth = self.graph.binary(Binary::And, *truth, goes_on);
            }
        }
    }

    /// The value of an integer or an atom, and whether it is an atom.
    pub fn scalar(&mut self, word: Word) -> Option<(Value, bool)> {
        match word.view() {
            View::Integer(value) => Some((self.graph.constant(value), false)),
            View::Constant(index) => {
                self.source.atom(index).map(|_| (self.graph.constant(index as i64), true))
            }
            View::IntegerColumn(index) => Some((Value(index), false)),
            View::AtomColumn(index) => Some((Value(index), true)),
            _ => None,
        }
    }

    pub fn word(&self, value: Value, is_atom: bool) -> Word {
        match (self.graph.as_constant(value), is_atom) {
            (Some(index), true) => Word::constant(index as usize),
            (Some(value), false) => Word::integer(value),
            (None, true) => Word::atom_column(value.0),
            (None, false) => Word::integer_column(value.0),
        }
    }

    /// The truth that two different terms, which are not both compounds with one functor, are identical.
    fn same_scalar(&mut self, a: Word, b: Word) -> Value {
        match (self.scalar(a), self.scalar(b)) {
            (Some(a), Some(b)) if a.1 == b.1 => self.graph.equal(a.0, b.0),
            _ => FALSE,
        }
    }

    /// Unifies pairs of terms.
    pub fn unify(&mut self, pairs: &[Word]) -> Unfolded<bool> {
        let mut later: Vec<[Word; 2]> = pairs.as_chunks().0.iter().rev().copied().collect();
        while let Some([a, b]) = later.pop().map(|pair| pair.map(|word| self.store.deref(word))) {
            match (a.view(), b.view(), self.store.parts(self.source, a), self.store.parts(self.source, b)) {
                (View::Variable(a), View::Variable(b), ..) if a == b => {}
                (View::Variable(a), View::Variable(b), ..) => self.bind(a.max(b), Word::variable(a.min(b))),
                (View::Variable(variable), ..) => self.bind(variable, b),
                (_, View::Variable(variable), ..) => self.bind(variable, a),
                (View::Unknown, ..) | (_, View::Unknown, ..) => return Err(Stop::Unfit),
                _ if a == b => {}
                (_, _, [first, left @ ..], [second, right @ ..]) if first == second => {
                    later.extend(left.iter().zip(right).rev().map(|(&a, &b)| [a, b]));
                    self.spend(first.arity().div_ceil(4))?;
                }
                _ => {
                    let truth = self.same_scalar(a, b);
                    if !self.assume(truth) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// A copy of a term with new variables.
    pub fn copy(
        &mut self,
        term: Word,
        variables: &mut FxHashMap<usize, Word>,
        depth: usize,
    ) -> Unfolded<Word> {
        self.spend(1)?;
        let term = self.store.deref(term);
        match term.view() {
            View::Variable(index) => Ok(*variables.entry(index).or_insert_with(|| self.store.variable())),
            View::Local(_) if depth < MAX_TERM_DEPTH => {
                let mut parts = self.store.parts(self.source, term).to_vec();
                for part in &mut parts[1..] {
                    *part = self.copy(*part, variables, depth + 1)?;
                }
                Ok(self.store.compound(parts[0], &parts[1..]))
            }
            View::Local(_) => Err(Stop::Unfit),
            _ => Ok(term),
        }
    }

    pub fn evaluate(&mut self, term: Word, depth: usize) -> Unfolded<Value> {
        let term = self.store.deref(term);
        if let Some((value, false)) = self.scalar(term) {
            return Ok(value);
        }
        self.spend(1)?;
        let parts = self.store.parts(self.source, term);
        let function = parts.first().and_then(|&header| Function::of(self.source, header));
        let function = function.filter(|_| depth < Function::MAX_DEPTH).ok_or(Stop::Unfit)?;
        let (first, second) = (parts[1], parts.get(2).copied().unwrap_or(Word::integer(0)));
        let (a, b) = (self.evaluate(first, depth + 1)?, self.evaluate(second, depth + 1)?);
        if let Some(value) =
            self.graph.as_constant(a).zip(self.graph.as_constant(b)).and_then(|(a, b)| function.apply(a, b))
        {
            return Ok(self.graph.constant(value));
        }
        if matches!(
            function,
            Function::Quotient | Function::Remainder | Function::FloorQuotient | Function::Modulo
        ) {
            let is_zero = self.graph.equal(b, FALSE);
            self.decline_if(is_zero);
        }
        self.graph.function(function, a, b).ok_or(Stop::Unfit)
    }

    /// The truth of a comparison in the standard order of terms.
    pub fn compare(&mut self, relation: Relation, a: Word, b: Word) -> Unfolded<Value> {
        let mut pairs = Vec::new();
        let gather = |a, b| {
            pairs.push((a, b));
            true
        };
        self.store.differences(self.source, (a, b), gather).ok_or(Stop::Unfit)?;
        self.spend(pairs.len())?;
        let mut truth = if relation.holds(std::cmp::Ordering::Equal) { TRUE } else { FALSE };
        for (a, b) in pairs.into_iter().rev() {
            let otherwise = match (self.scalar(a), self.scalar(b)) {
                _ if !relation.is_order() => Value(usize::from(relation == Relation::NotEqual)),
                (Some((a, false)), Some((b, false))) => self.graph.relate(relation, a, b),
                (Some((a, true)), Some((b, true))) => {
                    let [a, b] = [a, b].map(|atom| self.graph.look_up(&self.source.ranks, atom));
                    self.graph.relate(relation, a, b)
                }
                _ => {
                    // The two differ in kind, so any lane's value stands for its column.
                    let [a, b] = [a, b].map(|word| match word.view() {
                        View::IntegerColumn(_) => Word::integer(0),
                        View::AtomColumn(_) => Word::NIL,
                        _ => word,
                    });
                    let order = self.store.order(self.source, (a, b)).ok_or(Stop::Unfit)?;
                    Value(usize::from(relation.holds(order)))
                }
            };
            let is_same = self.same_scalar(a, b);
            truth = match (truth, otherwise) {
                (TRUE, FALSE) => is_same,
                (FALSE, TRUE) => self.graph.not(is_same),
                _ => self.graph.select(is_same, truth, otherwise),
            };
        }
        Ok(truth)
    }
}
