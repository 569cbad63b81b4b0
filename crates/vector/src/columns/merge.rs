//! Making one outcome of several. Where they bind a variable to terms of one shape, the integers and atoms
//! become values that choose among them; where the shapes differ, the term becomes unknown.

use super::graph::{FALSE, Value};
use super::state::{MAX_TERM_DEPTH, Outcome, State, Stop, Unfolded};
use crate::kernels::Binary;
use crate::source::{View, Word};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most pairs of guards that are compared to show that outcomes exclude each other.
const MAX_COMPARISONS: usize = 1 << 16;

/// How a lane knows which outcome is its own.
#[derive(Clone, Copy)]
pub enum Chooser {
    /// It is the first whose guards hold.
    First,
    Row(Value),
}

struct Merger<'a, 'b> {
    state: &'a mut State<'b>,
    chooser: Chooser,
    truths: Vec<Value>,
    bindings: Vec<FxHashMap<usize, Word>>,
    /// Variables and compounds from this index on were made within the outcomes.
    first_new: usize,
    /// The variable that stands for a new one of each outcome, and the new ones that have been given one.
    variables: FxHashMap<Vec<Word>, Word>,
    taken: FxHashSet<(usize, Word)>,
    /// Whether no term has become unknown.
    is_exact: bool,
}

impl State<'_> {
    /// Whether no lane can have more than one of some outcomes.
    pub fn are_exclusive(&self, outcomes: &[&Outcome]) -> bool {
        let mut comparisons = 0;
        let mut exclude = |a: &[Value], b: &[Value]| {
            a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b))).find_map(|(a, b)| {
                comparisons += 1;
                (comparisons > MAX_COMPARISONS || self.graph.excludes(a, b))
                    .then_some(comparisons <= MAX_COMPARISONS)
            }) == Some(true)
        };
        // Outcomes are the leaves of a tree of guards, and most pairs are told apart where their paths fork.
        let mut subtrees = vec![(outcomes, 0)];
        while let Some((leaves, depth)) = subtrees.pop() {
            if leaves.len() < 2 {
                continue;
            } else if leaves.iter().any(|leaf| leaf.guards.len() <= depth) {
                return false;
            }
            let forks: Vec<_> = leaves.chunk_by(|a, b| a.guards[depth] == b.guards[depth]).collect();
            for (position, right) in forks.iter().enumerate() {
                let are_apart = forks[..position].iter().all(|left| {
                    exclude(&left[0].guards[depth..=depth], &right[0].guards[depth..=depth])
                        || left
                            .iter()
                            .all(|a| right.iter().all(|b| exclude(&a.guards[depth..], &b.guards[depth..])))
                });
                if !are_apart {
                    return false;
                }
                subtrees.push((right, depth + 1));
            }
        }
        true
    }

    /// The outcomes must have been found in the present state, when the store had `first_new` words.
    pub fn merge(&mut self, outcomes: &[Outcome], first_new: usize, chooser: Chooser) -> Unfolded<Outcome> {
        if let [only] = outcomes {
            return Ok(only.clone());
        }
        Merger::new(self, outcomes, first_new, chooser).outcome(outcomes)
    }

    /// Merges outcomes and a term of each, unless something would become unknown.
    pub fn merge_exactly(
        &mut self,
        outcomes: &[Outcome],
        terms: Vec<Word>,
        first_new: usize,
        chooser: Chooser,
    ) -> Unfolded<Option<(Outcome, Word)>> {
        let mut merger = Merger::new(self, outcomes, first_new, chooser);
        let term = merger.generalise(terms, 0)?;
        let outcome = merger.is_exact.then(|| merger.outcome(outcomes)).transpose()?;
        Ok(outcome.filter(|_| merger.is_exact).map(|outcome| (outcome, term)))
    }
}

impl<'a, 'b> Merger<'a, 'b> {
    fn new(state: &'a mut State<'b>, outcomes: &[Outcome], first_new: usize, chooser: Chooser) -> Self {
        let truths = outcomes.iter().map(|outcome| state.graph.all(&outcome.guards)).collect();
        let bindings = outcomes.iter().map(|outcome| outcome.bindings.iter().copied().collect()).collect();
        let (variables, taken) = Default::default();
        Merger { state, chooser, truths, bindings, first_new, variables, taken, is_exact: true }
    }

    fn outcome(&mut self, outcomes: &[Outcome]) -> Unfolded<Outcome> {
        let graph = &mut self.state.graph;
        let guard = match self.chooser {
            Chooser::First => {
                self.truths.iter().fold(FALSE, |any, &truth| graph.binary(Binary::Or, any, truth))
            }
            Chooser::Row(row) => graph.pick(row, &self.truths),
        };
        let bound = outcomes.iter().flat_map(|outcome| &outcome.bindings).map(|binding| binding.0);
        let mut old: Vec<usize> = bound.filter(|&variable| variable < self.first_new).collect();
        old.sort_unstable();
        old.dedup();
        let bindings = old.into_iter().map(|variable| {
            Ok((variable, self.generalise(vec![Word::variable(variable); outcomes.len()], 0)?))
        });
        let bindings = bindings.collect::<Unfolded<_>>()?;
        Ok(Outcome { guards: vec![guard], bindings, steps: self.state.steps.len() })
    }

    fn unknown(&mut self) -> Word {
        self.is_exact = false;
        Word::UNKNOWN
    }

    /// The term that stands for one term of each outcome.
    fn generalise(&mut self, mut words: Vec<Word>, depth: usize) -> Unfolded<Word> {
        self.state.spend(1 + words.len() / 8)?;
        let (source, store) = (self.state.source, &self.state.store);
        for (word, bindings) in words.iter_mut().zip(&self.bindings) {
            *word = store.deref(*word);
            while let View::Variable(variable) = word.view()
                && let Some(&value) = bindings.get(&variable)
            {
                *word = store.deref(value);
            }
        }
        let first_new = self.first_new;
        let is_new =
            |word: Word| matches!(word.view(), View::Variable(at) | View::Local(at) if at >= first_new);
        if words.iter().all(|&word| word == words[0]) && !is_new(words[0]) {
            return Ok(words[0]);
        }
        if words.iter().all(|&word| word.is_variable() && is_new(word)) {
            return Ok(self.variable(words));
        }
        if let Some(&header) = store.parts(source, words[0]).first() {
            if words.iter().any(|&word| store.parts(source, word).first() != Some(&header)) {
                return Ok(self.unknown());
            } else if depth > MAX_TERM_DEPTH {
                return Err(Stop::Unfit);
            }
            let arguments = (1..=header.arity()).map(|position| {
                let each = words.iter().map(|&word| self.state.store.parts(source, word)[position]).collect();
                self.generalise(each, depth + 1)
            });
            let arguments = arguments.collect::<Unfolded<Vec<Word>>>()?;
            return Ok(self.state.store.compound(header, &arguments));
        }
        Ok(self.choose(&words).unwrap_or_else(|| self.unknown()))
    }

    fn variable(&mut self, words: Vec<Word>) -> Word {
        if let Some(&variable) = self.variables.get(&words) {
            return variable;
        }
        // Two places that share a variable in only some outcomes cannot both be known.
        if words.iter().copied().enumerate().any(|new| !self.taken.insert(new)) {
            return self.unknown();
        }
        let variable = self.state.store.variable();
        self.variables.insert(words, variable);
        variable
    }

    fn choose(&mut self, words: &[Word]) -> Option<Word> {
        let is_atom = self.state.scalar(words[0])?.1;
        let values =
            words.iter().map(|&word| self.state.scalar(word).filter(|it| it.1 == is_atom).map(|it| it.0));
        let (values, graph) = (values.collect::<Option<Vec<Value>>>()?, &mut self.state.graph);
        let value = match self.chooser {
            Chooser::Row(row) => graph.pick(row, &values),
            Chooser::First => {
                let (&last, earlier) = values.split_last()?;
                earlier
                    .iter()
                    .zip(&self.truths)
                    .rfold(last, |rest, (&value, &truth)| graph.select(truth, value, rest))
            }
        };
        Some(self.state.word(value, is_atom))
    }
}
