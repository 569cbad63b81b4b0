//! Running a goal once for all lanes, with values in place of its integers and atoms, and listing the
//! outcomes of its alternatives. Recursion unfolds for as long as the shape of terms or the ranges of values
//! drive it.

use super::graph::{FALSE, TRUE, Value};
use super::merge::Chooser;
use super::rows::{Rows, Table};
use super::state::{Mark, Outcome, State, Stop, Unfolded};
use crate::source::{Arguments, Clause, Operation, Relation, Source, View, Word};
use rustc_hash::FxHashMap;

const MAX_DEPTH: usize = 120;
/// The most outcomes of one goal; fewer if they have guards, which every row must compute.
const MAX_OUTCOMES: usize = 1024;
const MAX_GUARDED_OUTCOMES: usize = 256;
/// The most rows that are listed one by one.
const MAX_LISTED_ROWS: i64 = 128;

/// An alternative, after its head, its condition and its leading tests. Goals are in reverse order.
#[derive(Clone)]
pub struct Arm {
    pub start: Outcome,
    pub goals: Vec<Word>,
}

/// What follows a goal.
pub enum Next {
    Proceed(bool),
    Arms(Vec<Arm>),
    Rows(Rows),
}

pub struct Unfolder<'a> {
    pub state: State<'a>,
    /// Whether a large table is scanned where native code would use an index.
    pub scans: bool,
    tables: FxHashMap<usize, Option<Table>>,
    depth: usize,
    /// Whether the outcomes that are being listed are those of a condition.
    is_in_condition: bool,
    /// The present attempt ends when the fuel is down to this.
    pub reserve: usize,
    pub failed_attempts: usize,
}

impl<'a> Unfolder<'a> {
    pub fn new(source: &'a Source) -> Unfolder<'a> {
        let (state, tables) = (State::new(source), FxHashMap::default());
        Unfolder {
            state,
            scans: false,
            tables,
            depth: 0,
            is_in_condition: false,
            reserve: 0,
            failed_attempts: 0,
        }
    }

    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Unfolded<T>) -> Unfolded<T> {
        self.depth += 1;
        let result = if self.depth > MAX_DEPTH { Err(Stop::Unfit) } else { work(self) };
        self.depth -= 1;
        result
    }

    /// Runs the last goal, and pushes those that take its place.
    pub fn step(&mut self, goals: &mut Vec<Word>) -> Unfolded<Next> {
        let Some(goal) = goals.pop() else { return Ok(Next::Proceed(true)) };
        let (source, state) = (self.source(), &mut self.state);
        state.spend(1)?;
        if state.fuel < self.reserve {
            return Err(Stop::Wide);
        }
        let (operation, arguments) = state.store.open(source, goal);
        let mut then = |goal: Word| {
            goals.push(goal);
            true
        };
        Ok(Next::Proceed(match operation {
            Operation::And => arguments.into_iter().rev().all(then),
            Operation::Or => return self.arms(arguments.iter().map(|&goal| (None, goal)).collect()),
            Operation::If => {
                return self.arms(vec![(Some(arguments[0]), arguments[1]), (None, arguments[2])]);
            }
            Operation::Scope => match self.split_at_cut(arguments[0]) {
                (None, goal) => then(goal),
                committed => return self.arms(vec![committed]),
            },
            Operation::Unify => state.unify(&arguments)?,
            Operation::Differ => then(state.store.differ(&arguments)),
            Operation::Between => {
                let rows = state.between(arguments[0], arguments[1], arguments[2])?;
                return self.rows(rows);
            }
            Operation::Is => {
                let value = state.evaluate(arguments[1], 0)?;
                state.unify(&[arguments[0], state.word(value, false)])?
            }
            Operation::Arithmetic(relation) => {
                let (a, b) = (state.evaluate(arguments[0], 0)?, state.evaluate(arguments[1], 0)?);
                state.assume_relation(relation, a, b)
            }
            Operation::Standard(relation) => {
                let truth = state.compare(relation, arguments[0], arguments[1])?;
                state.assume(truth)
            }
            Operation::Inspect(inspection) => {
                let size = state.store.words.len();
                let verdict = state.store.inspect(source, inspection, &arguments).ok_or(Stop::Unfit)?;
                state.spend((state.store.words.len() - size) / 16)?;
                verdict.map_or(Ok(false), |pairs| state.unify(&pairs))?
            }
            Operation::Call { predicate, module } => return self.call(predicate, module, arguments, goals),
            Operation::Apply { module } => {
                then(state.store.apply(source, module, &arguments).ok_or(Stop::Unfit)?)
            }
            Operation::FindAll => {
                let list = self.find_all(arguments[0], arguments[1])?;
                (arguments[2].is_variable().then(|| self.state.unify(&[arguments[2], list])))
                    .ok_or(Stop::Unfit)??
            }
            Operation::Raise => {
                state.decline_if(TRUE);
                false
            }
            // A cut that is not at the top of its scope.
            Operation::Cut | Operation::Unsupported => return Err(Stop::Unfit),
        }))
    }

    pub fn source(&self) -> &'a Source {
        self.state.source
    }

    fn rows(&mut self, rows: Option<Rows>) -> Unfolded<Next> {
        Ok(match rows {
            None => Next::Proceed(false),
            Some(rows) if rows.count == TRUE => Next::Proceed(self.state.take_row(&rows, FALSE)?),
            Some(rows) => {
                self.scans |= rows.is_scan && self.state.graph.range(rows.count).1 > MAX_LISTED_ROWS;
                Next::Rows(rows)
            }
        })
    }

    fn call(
        &mut self,
        number: usize,
        module: usize,
        mut arguments: Arguments,
        goals: &mut Vec<Word>,
    ) -> Unfolded<Next> {
        let (source, state) = (self.source(), &mut self.state);
        let predicate = &source.predicates[number];
        if !state.store.qualify(source, predicate.meta_arguments, module, &mut arguments) {
            return Err(Stop::Unfit);
        }
        if let Some(table) =
            self.tables.entry(number).or_insert_with(|| Table::new(source, &predicate.clauses))
        {
            let rows = state.consult(table, &arguments)?;
            return self.rows(rows);
        }
        let fixed_key = |words: &[Word], word: Word| {
            let is_fixed = matches!(
                word.view(),
                View::Integer(_) | View::Constant(_) | View::Local(_) | View::Shared(_)
            );
            is_fixed.then(|| source.key(words, word))
        };
        let keys: Vec<Option<Word>> =
            arguments.iter().map(|&word| fixed_key(&state.store.words, word)).collect();
        let mut alternatives = Vec::new();
        for clause in predicate.candidates(keys.first().copied().flatten()).map(|it| &predicate.clauses[it]) {
            let clashes = |(key, &word): (&Option<Word>, &Word)| {
                key.zip(fixed_key(&clause.words, word)).is_some_and(|(a, b)| a != b)
            };
            self.state.spend(1)?;
            if !keys.iter().zip(&clause.head).any(clashes) {
                self.state.spend(clause.words.len() / 16)?;
                alternatives.push(self.enter(clause, &arguments));
            }
        }
        if let [(None, goal)] = alternatives[..] {
            goals.push(goal);
            return Ok(Next::Proceed(true));
        }
        self.arms(alternatives)
    }

    /// A clause as the goals up to its cut, if it has one, and the rest.
    fn enter(&mut self, clause: &Clause, arguments: &[Word]) -> (Option<Word>, Word) {
        let base = self.state.store.instantiate(clause);
        let pairs =
            arguments.iter().zip(&clause.head).flat_map(|(&given, formal)| [given, formal.moved(base)]);
        let head = self.state.store.goal(Operation::Unify, &pairs.collect::<Vec<_>>());
        match self.split_at_cut(clause.body.moved(base)) {
            (Some(condition), body) => {
                (Some(self.state.store.goal(Operation::And, &[head, condition])), body)
            }
            (None, body) => (None, self.state.store.goal(Operation::And, &[head, body])),
        }
    }

    fn split_at_cut(&mut self, goal: Word) -> (Option<Word>, Word) {
        let (source, store) = (self.source(), &mut self.state.store);
        let goals = match store.open(source, goal) {
            (Operation::And, goals) => goals,
            _ => Arguments::from_slice(&[goal]),
        };
        let Some(cut) = goals.iter().position(|&goal| store.operation(source, goal) == Operation::Cut) else {
            return (None, goal);
        };
        let (condition, rest) =
            (store.goal(Operation::And, &goals[..cut]), store.goal(Operation::And, &goals[cut + 1..]));
        (Some(condition), store.goal(Operation::Scope, &[rest]))
    }

    /// Opens alternatives. One with a condition takes its first solution, and rules out those that follow.
    fn arms(&mut self, alternatives: Vec<(Option<Word>, Word)>) -> Unfolded<Next> {
        let (outer, mut arms) = (self.state.mark(), Vec::new());
        // An earlier arm of a condition may succeed, and then the errors in later ones are never met.
        let mut must_wait = false;
        for (condition, body) in alternatives {
            let (start, commits) = match condition {
                Some(condition) => self.first_outcome(condition)?,
                None => (Outcome::default(), FALSE),
            };
            let (inner, mut goals) = (self.state.mark(), vec![body]);
            if self.state.resume(&start) && (must_wait || self.run_tests(&mut goals)?) {
                arms.push(Arm { start: self.state.since(outer)?, goals });
                must_wait |= self.is_in_condition && condition.is_none();
            }
            self.state.undo(inner);
            let goes_on = self.state.graph.not(commits);
            if !self.state.assume(goes_on) {
                break;
            }
        }
        self.state.undo(outer);
        Ok(Next::Arms(arms))
    }

    /// A condition's first outcome in each lane, and the truth that it has one.
    fn first_outcome(&mut self, condition: Word) -> Unfolded<(Outcome, Value)> {
        let first_new = self.state.store.words.len();
        let goals = vec![self.state.store.goal(Operation::Scope, &[condition])];
        let was_in_condition = std::mem::replace(&mut self.is_in_condition, true);
        let outcomes = self.outcomes(vec![Arm { start: Outcome::default(), goals }]);
        self.is_in_condition = was_in_condition;
        let mut outcomes = outcomes?;
        if let Some(certain) = outcomes.iter().position(|outcome| outcome.guards.is_empty()) {
            outcomes.truncate(certain + 1);
        }
        self.state.spare_errors_after(&outcomes);
        let first = match outcomes[..] {
            [] => Outcome { guards: vec![FALSE], ..Outcome::default() },
            _ => self.state.merge(&outcomes, first_new, Chooser::First)?,
        };
        let holds = self.state.graph.all(&first.guards);
        Ok((first, holds))
    }

    /// The list of a goal's answers, if every lane has the same number.
    fn find_all(&mut self, template: Word, goal: Word) -> Unfolded<Word> {
        let goals = vec![self.state.store.goal(Operation::Scope, &[goal])];
        let mut answers = Vec::new();
        for outcome in self.outcomes(vec![Arm { start: Outcome::default(), goals }])? {
            let mark = self.state.mark();
            if !outcome.guards.is_empty() || !self.state.resume(&outcome) {
                return Err(Stop::Unfit);
            }
            answers.push(self.state.copy(template, &mut FxHashMap::default(), 0)?);
            self.state.undo(mark);
        }
        Ok(self.state.store.list(&answers))
    }

    /// Runs goals for as long as they have no alternatives and call nothing.
    fn run_tests(&mut self, goals: &mut Vec<Word>) -> Unfolded<bool> {
        use Operation::*;
        while let Some(&goal) = goals.last() {
            match self.state.store.operation(self.source(), goal) {
                Or if self.state.store.parts(self.source(), goal).len() == 1 => return Ok(false),
                And | Unify | Is | Arithmetic(_) | Standard(_) | Inspect(_) | Raise => {
                    if let Next::Proceed(false) = self.step(goals)? {
                        return Ok(false);
                    }
                }
                _ => break,
            }
        }
        Ok(true)
    }

    /// Lists every outcome of some arms, and leaves the bindings as they were.
    pub fn outcomes(&mut self, arms: Vec<Arm>) -> Unfolded<Vec<Outcome>> {
        let (mark, mut found) = (self.state.mark(), Vec::new());
        let result = self.deeper(|this| this.explore(arms, Vec::new(), mark, &mut found));
        self.state.undo(mark);
        result.map(|()| found)
    }

    /// Adds the outcomes of arms that are each followed by `goals`.
    fn explore(
        &mut self,
        mut arms: Vec<Arm>,
        mut goals: Vec<Word>,
        base: Mark,
        found: &mut Vec<Outcome>,
    ) -> Unfolded<()> {
        // The last arm is taken by this loop, so walking a long list does not recurse.
        while let Some(last) = arms.pop() {
            for arm in arms {
                let mark = self.state.mark();
                self.deeper(|this| this.explore(vec![arm], goals.clone(), base, found))?;
                self.state.undo(mark);
            }
            if !self.state.resume(&last.start) {
                break;
            }
            goals.extend(last.goals);
            let first_new;
            (arms, first_new) = loop {
                if goals.is_empty() {
                    let outcome = self.state.since(base)?;
                    let limit = if outcome.guards.is_empty() { MAX_OUTCOMES } else { MAX_GUARDED_OUTCOMES };
                    found.push(outcome);
                    return if found.len() > limit { Err(Stop::Wide) } else { Ok(()) };
                }
                let first_new = self.state.store.words.len();
                match self.step(&mut goals)? {
                    Next::Proceed(true) => {}
                    Next::Proceed(false) => return Ok(()),
                    Next::Arms(arms) => break (arms, first_new),
                    Next::Rows(rows) => break (self.list_rows(&rows)?, first_new),
                }
            };
            // Without merging here, a run of independent tests would double the outcomes with each.
            if arms.len() > 1 && !goals.is_empty() {
                let mut outcomes = self.outcomes(arms)?;
                if outcomes.len() > 1 && self.state.are_exclusive(&Vec::from_iter(&outcomes)) {
                    outcomes = vec![self.state.merge(&outcomes, first_new, Chooser::First)?];
                }
                arms = outcomes.into_iter().map(|start| Arm { start, goals: Vec::new() }).collect();
            }
        }
        Ok(())
    }

    fn list_rows(&mut self, rows: &Rows) -> Unfolded<Vec<Arm>> {
        let (state, mut arms) = (&mut self.state, Vec::new());
        let most = Some(state.graph.range(rows.count).1)
            .filter(|&most| most <= MAX_LISTED_ROWS)
            .ok_or(Stop::Wide)?;
        for row in 0..most {
            let (mark, row) = (state.mark(), state.graph.constant(row));
            if state.assume_relation(Relation::Less, row, rows.count) && state.take_row(rows, row)? {
                arms.push(Arm { start: state.since(mark)?, goals: Vec::new() });
            }
            state.undo(mark);
        }
        Ok(arms)
    }
}
