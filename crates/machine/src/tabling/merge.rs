//! Answers of a table with modes. One is kept for each key, which is the values without a mode.

use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::system::System;
use crate::tables::evaluation::{Best, Open};
use crate::tables::group::TableMode;
use crate::tables::space::{number, outputs};
use ronri_term::{Cell, NumberOrder, Result, WORD, atom};
use smallvec::SmallVec;
use std::cmp::Ordering;

type Values = SmallVec<[Cell; 8]>;

fn best(table: &mut Open) -> &mut Best {
    table.best.as_mut().expect("a table with modes keeps its best answers")
}

impl Machine {
    /// Merges an answer with the one that its key has. If that needs Prolog, it goes on in `keep_merged`.
    #[inline(never)]
    pub(super) fn merge_answer(&mut self, position: usize, template: Cell) -> Result<Next> {
        let (mut values, tables) = (Values::from_slice(outputs(&self.heap, template)), &mut self.tables);
        let table = &mut tables.evaluation.open[position];
        let group = table.group;
        let plain = values.len() - tables.groups[group].modes.len();
        tables.encoder.encode(&self.heap, &values[..plain], tables.limit)?;
        let (key, is_new) = best(table).keys.intern(&tables.encoder.cells);
        if is_new {
            return self.keep_best(position, key, &values);
        }
        let row = best(table).answers[key];
        let base = self.heap.load_cells(table.answers.row(row))?;
        let mut goals = None;
        for (at, value) in values.iter_mut().enumerate() {
            let old = self.heap.read(base + at * WORD);
            match at.checked_sub(plain) {
                // The old values may share variables with their key.
                None => _ = self.heap.unify(old, *value),
                Some(at) => {
                    *value = self.merge(self.tables.groups[group].modes[at].1, [old, *value], &mut goals)?
                }
            }
        }
        let Some(goals) = goals else { return self.keep_best(position, key, &values) };
        let merged = self.heap.compound(atom::CURLY, &values)?;
        self.push_system_frame(System::Merged, &[Cell::int(position as i64), Cell::int(key as i64), merged])?;
        let goals = self.qualify(atom::SYSTEM, goals)?;
        self.call_system("once", &[goals])
    }

    /// The value to keep. It may be a variable that a goal binds, which joins `goals`.
    fn merge(&mut self, mode: TableMode, [old, new]: [Cell; 2], goals: &mut Option<Cell>) -> Result<Cell> {
        let merged = self.heap.variable()?;
        let goal = match mode {
            TableMode::First => return Ok(old),
            TableMode::Last => return Ok(new),
            TableMode::Min => return Ok(if self.order_by_value(new, old).is_lt() { new } else { old }),
            TableMode::Max => return Ok(if self.order_by_value(new, old).is_gt() { new } else { old }),
            TableMode::Sum => {
                let sum = self.heap.compound(atom::PLUS, &[old, new])?;
                self.heap.compound(atom::IS, &[merged, sum])?
            }
            TableMode::Lattice(join) => self.goal_of(join, &[old, new, merged])?,
            TableMode::Order(is_better) => {
                let test = self.goal_of(is_better, &[old, new])?;
                let keep = self.heap.compound(atom::EQUALS, &[merged, old])?;
                let replace = self.heap.compound(atom::EQUALS, &[merged, new])?;
                let first = self.heap.compound(atom::IF_THEN, &[test, keep])?;
                self.heap.compound(atom::SEMICOLON, &[first, replace])?
            }
        };
        *goals = Some(goals.map_or(Ok(goal), |earlier| self.heap.compound(atom::COMMA, &[earlier, goal]))?);
        Ok(merged)
    }

    fn goal_of(&mut self, predicate: Shared<Predicate>, arguments: &[Cell]) -> Result<Cell> {
        let goal = self.heap.compound(predicate.functor.name(), arguments)?;
        self.heap.compound(atom::COLON, &[predicate.module.into(), goal])
    }

    /// The standard order, but with numbers by value in every dialect.
    fn order_by_value(&mut self, a: Cell, b: Cell) -> Ordering {
        let usual = std::mem::replace(&mut self.heap.number_order, NumberOrder::ByValue);
        let order = self.heap.compare(&self.program.atoms, a, b);
        self.heap.number_order = usual;
        order
    }

    /// Takes the answer that the goals of `merge_answer` have completed in the current frame.
    pub(crate) fn keep_merged(&mut self) -> Result<Next> {
        let [position, key, merged] = std::array::from_fn(|slot| self.frame.slot(slot));
        self.keep_best(number(position), number(key), &Values::from_slice(outputs(&self.heap, merged)))
    }

    fn keep_best(&mut self, position: usize, key: usize, values: &[Cell]) -> Result<Next> {
        let tables = &mut self.tables;
        tables.encoder.encode(&self.heap, values, tables.limit)?;
        let (table, cells) = (&mut tables.evaluation.open[position], &tables.encoder.cells[..]);
        match best(table).answers.get(key).copied() {
            Some(old) if table.answers.row(old) == cells => return Ok(Next::Backtrack),
            Some(old) if old >= table.unseen && table.answers.row(old).len() == cells.len() => {
                table.answers.row_mut(old).copy_from_slice(cells);
            }
            Some(old) => {
                best(table).answers[key] = table.answers.push(cells);
                best(table).superseded.grow_and_insert(old);
            }
            None => {
                let row = table.answers.push(cells);
                best(table).answers.push(row);
            }
        }
        tables.announce(position, self.choice).map(|()| Next::Backtrack)
    }
}
