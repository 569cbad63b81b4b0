//! The goals whose solutions are numbered without being listed: `between/3`, and calls of a table of facts.

use super::graph::{FALSE, TRUE, Value};
use super::state::{State, Stop, Unfolded};
use crate::kernels::Binary;
use crate::source::{Clause, Relation, Source, View, Word};
use ronri_term::atom;

/// Counting to `inf` is declined this far from its start. Squares of such numbers are still small integers.
const ENDLESS: i64 = 1 << 29;
/// The most keys of an index, beyond a few for each fact.
const MAX_KEYS: i64 = 1 << 14;

/// Where the value that a row gives to a term comes from.
enum Output {
    Counted { low: Value, high: i64, is_endless: bool },
    Listed { entries: Vec<i64>, start: Value, is_atom: bool },
}

/// A goal's solutions, of which each lane that has come this far has at least one.
pub struct Rows {
    pub count: Value,
    /// Whether every row is tried for a value that an index would have found.
    pub is_scan: bool,
    outputs: Vec<(Word, Output)>,
}

/// A predicate of facts, each of whose arguments is an integer in all of them or an atom in all of them.
pub struct Table {
    facts: usize,
    columns: Vec<(Vec<i64>, bool)>,
}

impl Table {
    pub fn new(source: &Source, clauses: &[Clause]) -> Option<Table> {
        let is_fact = |clause: &Clause| source.parts(&clause.words, clause.body) == [Word::goal_header(0, 0)];
        let first = clauses.first().filter(|_| clauses.len() > 1 && clauses.iter().all(is_fact))?;
        let columns = first.head.iter().enumerate().map(|(position, &word)| {
            let is_atom = source.as_atom(word).is_some();
            let entries = clauses.iter().map(|clause| match clause.head[position].view() {
                View::Integer(value) if !is_atom => Some(value),
                View::Constant(index) if is_atom => source.atom(index).map(|_| index as i64),
                _ => None,
            });
            Some((entries.collect::<Option<_>>()?, is_atom))
        });
        Some(Table { facts: clauses.len(), columns: columns.collect::<Option<_>>()? })
    }
}

impl State<'_> {
    /// Gives nothing if the goal fails.
    pub fn between(&mut self, low: Word, high: Word, value: Word) -> Unfolded<Option<Rows>> {
        let is_endless = matches!(self.source.as_atom(high), Some(atom::INF | atom::INFINITE));
        let mut integer = |word| self.scalar(word).filter(|it| !it.1).map(|it| it.0).ok_or(Stop::Unfit);
        let (low, high) = (integer(low)?, if is_endless { None } else { Some(integer(high)?) });
        if !value.is_variable() {
            let value = integer(value)?;
            let holds = self.assume_relation(Relation::AtMost, low, value)
                && high.is_none_or(|high| self.assume_relation(Relation::AtMost, value, high));
            return Ok(holds.then_some(Rows { count: TRUE, is_scan: false, outputs: Vec::new() }));
        }
        let high = high.unwrap_or_else(|| self.graph.constant(self.graph.range(low).1 + ENDLESS));
        if !self.assume_relation(Relation::AtMost, low, high) {
            return Ok(None);
        }
        let (next, distance) = (self.graph.range(high).1, self.graph.binary(Binary::Subtract, high, low));
        let count = self.graph.offset(distance, 1);
        let outputs = vec![(value, Output::Counted { low, high: next, is_endless })];
        Ok(Some(Rows { count: self.graph.within(count, 1, i64::MAX), is_scan: false, outputs }))
    }

    /// Gives nothing if the call fails. The facts are grouped by the arguments that are columns, in their
    /// own order within each group, so a lane generates only those that match it.
    pub fn consult(&mut self, table: &Table, arguments: &[Word]) -> Unfolded<Option<Rows>> {
        self.spend(table.facts / 64)?;
        let mut facts: Vec<usize> = (0..table.facts).collect();
        let (mut given, mut open) = (Vec::new(), Vec::new());
        for (&argument, column @ (entries, is_atom)) in arguments.iter().zip(&table.columns) {
            match self.scalar(argument) {
                Some((value, kind)) if kind == *is_atom => match self.graph.as_constant(value) {
                    Some(constant) => facts.retain(|&fact| entries[fact] == constant),
                    None => given.push((value, argument, column)),
                },
                _ if argument.is_variable() => open.push((argument, column)),
                _ if argument == Word::UNKNOWN => return Err(Stop::Unfit),
                _ => return Ok(None),
            }
        }
        // The part of the key that older generators give is then computed once for all of a lane's rows.
        given.sort_by_key(|&(value, ..)| self.graph.generator(value));
        let (mut key, mut keys, mut span) = (FALSE, vec![0; table.facts], 1);
        let is_keyed = !given.is_empty();
        for (value, argument, column @ (entries, _)) in given {
            let (least, most) = self.graph.range(value);
            facts.retain(|&fact| (least..=most).contains(&entries[fact]));
            let present = facts.iter().map(|&fact| entries[fact]);
            let Some((low, high)) = present.clone().min().zip(present.max()) else { return Ok(None) };
            let size = high - low + 1;
            if size > (MAX_KEYS + 16 * table.facts as i64) / span {
                open.push((argument, column));
                continue;
            }
            let [first, last, stride] = [low, high, size].map(|it| self.graph.constant(it));
            if !self.assume_relation(Relation::AtLeast, value, first)
                || !self.assume_relation(Relation::AtMost, value, last)
            {
                return Ok(None);
            }
            let (scaled, value) =
                (self.graph.binary(Binary::Multiply, key, stride), self.graph.within(value, low, high));
            let base = self.graph.offset(scaled, -low);
            key = self.graph.binary(Binary::Add, base, value);
            facts.iter().for_each(|&fact| keys[fact] = keys[fact] * size + entries[fact] - low);
            span *= size;
        }
        self.spend(span as usize / 256)?;
        facts.sort_by_key(|&fact| keys[fact]);
        let mut counts = vec![0; span as usize];
        facts.iter().for_each(|&fact| counts[keys[fact] as usize] += 1);
        let count = self.graph.look_up(&counts, key);
        if !self.assume_relation(Relation::Greater, count, FALSE) {
            return Ok(None);
        }
        let mut total = 0;
        let starts: Vec<i64> = counts.iter().map(|count| (total, total += count).0).collect();
        let outputs = open.into_iter().map(|(term, &(ref entries, is_atom))| {
            let entries = facts.iter().map(|&fact| entries[fact]).collect();
            (term, Output::Listed { entries, start: self.graph.look_up(&starts, key), is_atom })
        });
        let outputs = outputs.collect();
        Ok(Some(Rows {
            count: self.graph.within(count, 1, i64::MAX),
            is_scan: is_keyed && span == 1,
            outputs,
        }))
    }

    /// Takes the solution with a number, which is less than the count.
    pub fn take_row(&mut self, rows: &Rows, row: Value) -> Unfolded<bool> {
        for (term, output) in &rows.outputs {
            let word = match *output {
                Output::Counted { low, high, is_endless } => {
                    let value = self.graph.binary(Binary::Add, low, row);
                    let value = self.graph.within(value, i64::MIN, high);
                    if is_endless {
                        let high = self.graph.constant(high);
                        let is_last = self.graph.equal(value, high);
                        self.decline_if(is_last);
                    }
                    self.word(value, false)
                }
                Output::Listed { ref entries, start, is_atom } => {
                    self.spend(entries.len() / 64)?;
                    let index = self.graph.binary(Binary::Add, start, row);
                    let value = self.graph.look_up(entries, index);
                    self.word(value, is_atom)
                }
            };
            if !self.unify(&[*term, word])? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
