//! One branch of the search, with terms of its own, and the goals that it runs between unifications.

use crate::source::{Arguments, Clause, Operation, Source, Store, View, Word};
use ronri_term::atom;

/// The most words or goals that a branch may hold, since each fork copies them all.
const MAX_SIZE: usize = 1 << 16;
/// A range with more integers than this is halved, which gives other threads large parts.
const FEW_INTEGERS: i64 = 16;
/// How many integers are taken at a time from a range that has no end.
const ENDLESS_STRIDE: i64 = 64;

#[derive(Clone, Copy, Debug)]
struct Task {
    goal: Word,
    /// A cut in the goal removes the alternatives of forks at this depth or deeper.
    barrier: u64,
}

pub struct Branch {
    pub store: Store,
    pub template: Word,
    /// The next goal is the last.
    tasks: Vec<Task>,
    /// The pairs of terms that continue in the next cycle, and how many the present goal has had.
    pub pairs: Vec<Word>,
    pub unified: usize,
    /// How many forks lie on the way to it.
    pub depth: u64,
    /// The depth of the fork that parts it from the branch to its left.
    pub gap: u64,
    pub is_stuck: bool,
    compact_at: usize,
}

/// Why a branch has stopped running goals.
pub enum Halt {
    Failed,
    Solved,
    /// It raises an error or needs what lanes lack. That matters only if nothing to its left cuts it off.
    Stuck,
    /// Its `pairs` are to be unified.
    Unify,
    Call {
        predicate: usize,
        arguments: Arguments,
    },
    /// It has reached a cut with this barrier, and must be told to pass it.
    Cut(u64),
    /// It has forked, and these branches now follow it.
    Forked(Vec<Branch>),
}

impl Branch {
    pub fn new(query: &Clause) -> Branch {
        let mut store = Store::default();
        store.instantiate(query);
        Branch {
            store,
            template: query.head[0],
            tasks: vec![Task { goal: query.body, barrier: 0 }],
            pairs: Vec::new(),
            unified: 0,
            depth: 0,
            gap: 0,
            is_stuck: false,
            compact_at: 0,
        }
    }

    /// Roughly the words that it takes.
    pub fn size(&self) -> usize {
        self.store.words.len()
            + 2 * self.tasks.len()
            + self.pairs.len()
            + size_of::<Branch>() / size_of::<Word>()
    }

    /// Becomes one of the alternatives of a fork.
    pub fn enter(&mut self, goal: Word, barrier: u64) {
        self.tasks.push(Task { goal, barrier });
        self.depth += 1;
    }

    /// A copy to its right, which is yet to enter its alternative.
    pub fn sibling(&self) -> Branch {
        // Room for the clause that it is about to enter spares a second copy.
        fn roomy<T: Copy>(items: &[T], room: usize) -> Vec<T> {
            let mut copy = Vec::with_capacity(items.len() + room);
            copy.extend_from_slice(items);
            copy
        }
        let store = Store { words: roomy(&self.store.words, 64), ..Store::default() };
        Branch { store, tasks: roomy(&self.tasks, 8), pairs: Vec::new(), gap: self.depth, ..*self }
    }

    fn fork(&mut self, goals: &[Word], barrier: u64) -> Halt {
        let Some((&first, others)) = goals.split_first() else { return Halt::Failed };
        let mut siblings: Vec<Branch> = others.iter().map(|_| self.sibling()).collect();
        siblings.iter_mut().zip(others).for_each(|(sibling, &goal)| sibling.enter(goal, barrier));
        self.enter(first, barrier);
        Halt::Forked(siblings)
    }

    pub fn pass_cut(&mut self) {
        self.tasks.pop();
    }

    /// The least barrier of the cuts that it has yet to reach.
    pub fn reach(&self, source: &Source) -> u64 {
        let cutting = self.tasks.iter().filter(|task| self.has_cut(source, task.goal));
        cutting.map(|task| task.barrier).min().unwrap_or(u64::MAX)
    }

    /// The source limits the nesting of goals, and so this recursion.
    fn has_cut(&self, source: &Source, goal: Word) -> bool {
        match self.store.open(source, goal) {
            (Operation::Cut, _) => true,
            (Operation::And | Operation::Or, goals) => goals.iter().any(|&goal| self.has_cut(source, goal)),
            (Operation::If, goals) => goals[1..].iter().any(|&goal| self.has_cut(source, goal)),
            _ => false,
        }
    }

    /// Runs goals up to the next one that needs lanes or the other branches.
    pub fn advance(&mut self, source: &Source) -> Halt {
        if self.is_stuck {
            return Halt::Stuck;
        }
        if self.pairs.is_empty() && self.store.words.len() > self.compact_at {
            self.store.compact(self.tasks.iter_mut().map(|task| &mut task.goal).chain([&mut self.template]));
            self.compact_at = 2 * self.store.words.len() + 256;
        }
        while self.pairs.is_empty() {
            let Some(task) = self.tasks.pop() else { return Halt::Solved };
            self.unified = 0;
            match self
                .run(source, task)
                .filter(|_| self.size() <= 4 * MAX_SIZE && self.tasks.len() <= MAX_SIZE)
            {
                Some(None) => {}
                Some(Some(halt)) => return halt,
                None => {
                    // The cuts that it will never reach no longer hold other branches back.
                    (self.is_stuck, self.store, self.tasks) = (true, Store::default(), Vec::new());
                    return Halt::Stuck;
                }
            }
        }
        Halt::Unify
    }

    /// Whether a test that binds nothing holds. Gives nothing for another goal, or if it is stuck.
    fn test(&self, source: &Source, operation: Operation, arguments: &[Word]) -> Option<bool> {
        match (operation, arguments) {
            (Operation::Arithmetic(relation), &[a, b]) => {
                Some(relation.holds(self.store.evaluate(source, a)?.cmp(&self.store.evaluate(source, b)?)))
            }
            (Operation::Standard(relation), &[a, b]) if relation.is_order() => {
                Some(relation.holds(self.store.order(source, (a, b))?))
            }
            (Operation::Standard(relation), &[a, b]) => {
                let are_identical = self.store.differences(source, (a, b), |_, _| false)?;
                Some(relation.holds(are_identical.cmp(&true)))
            }
            _ => None,
        }
    }

    /// Runs one goal. Gives nothing if it is stuck.
    fn run(&mut self, source: &Source, task: Task) -> Option<Option<Halt>> {
        let (operation, mut arguments) = self.store.open(source, task.goal);
        let with = |goal| Task { goal, ..task };
        match operation {
            Operation::And => self.tasks.extend(arguments.into_iter().rev().map(with)),
            Operation::Or => return Some(Some(self.fork(&arguments, task.barrier))),
            Operation::If => {
                let (condition, operands) = self.store.open(source, arguments[0]);
                if let Some(holds) = self.test(source, condition, &operands) {
                    self.tasks.push(with(arguments[if holds { 1 } else { 2 }]));
                    return Some(None);
                }
                let (barrier, halt) = (self.depth, self.fork(&arguments[1..], task.barrier));
                let cut = Task { goal: self.store.goal(Operation::Cut, &[]), barrier };
                self.tasks.extend([cut, Task { goal: arguments[0], barrier: self.depth }]);
                return Some(Some(halt));
            }
            Operation::Scope => self.tasks.push(Task { goal: arguments[0], barrier: self.depth }),
            Operation::Cut => {
                self.tasks.push(task);
                return Some(Some(Halt::Cut(task.barrier)));
            }
            Operation::Unify => self.pairs.extend(arguments),
            Operation::Differ => self.tasks.push(with(self.store.differ(&arguments))),
            Operation::Between => return self.between(source, &arguments),
            Operation::Is => {
                let value = Word::integer(self.store.evaluate(source, arguments[1])?);
                match arguments[0].view() {
                    View::Variable(variable) => self.store.words[variable] = value,
                    _ => return Some((arguments[0] != value).then_some(Halt::Failed)),
                }
            }
            Operation::Arithmetic(_) | Operation::Standard(_) => {
                return Some((!self.test(source, operation, &arguments)?).then_some(Halt::Failed));
            }
            Operation::Inspect(inspection) => match self.store.inspect(source, inspection, &arguments)? {
                Some(pairs) => self.pairs.extend(pairs),
                None => return Some(Some(Halt::Failed)),
            },
            Operation::Call { predicate, module } => {
                self.store.qualify(
                    source,
                    source.predicates[predicate].meta_arguments,
                    module,
                    &mut arguments,
                );
                return Some(Some(Halt::Call { predicate, arguments }));
            }
            Operation::Apply { module } => {
                self.tasks.push(with(self.store.apply(source, module, &arguments)?))
            }
            Operation::FindAll | Operation::Raise | Operation::Unsupported => return None,
        }
        Some(None)
    }

    fn between(&mut self, source: &Source, arguments: &[Word]) -> Option<Option<Halt>> {
        let integer = |word: Word| if let View::Integer(value) = word.view() { Some(value) } else { None };
        let (low, end, value) = (integer(arguments[0])?, arguments[1], arguments[2]);
        let is_endless = matches!(source.as_atom(end), Some(atom::INF | atom::INFINITE));
        let high = if is_endless { i64::MAX } else { integer(end)? };
        let goals: Vec<Word> = if !value.is_variable() {
            return Some((!(low..=high).contains(&integer(value)?)).then_some(Halt::Failed));
        } else if is_endless || high - low >= FEW_INTEGERS {
            let middle = if is_endless { low + ENDLESS_STRIDE } else { low.midpoint(high) };
            let (next, last) = (Word::try_integer(middle + 1)?, Word::integer(middle));
            let halves = [[arguments[0], last, value], [next, end, value]];
            halves.iter().map(|half| self.store.goal(Operation::Between, half)).collect()
        } else {
            (low..=high)
                .map(|each| self.store.goal(Operation::Unify, &[value, Word::integer(each)]))
                .collect()
        };
        Some(Some(self.fork(&goals, self.depth)))
    }
}
