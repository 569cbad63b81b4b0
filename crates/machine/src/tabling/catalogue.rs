//! What built-ins ask of the tables: declaring, listing and abolishing them, and their limit.

use crate::linkage::{Predicate, Properties};
use crate::machine::Machine;
use crate::shared::Shared;
use crate::tables::group::{State, TableMode};
use crate::tables::variant::Encoder;
use ronri_term::{Cell, Result, WORD};

impl Machine {
    /// The greatest limit of table space, under which 32 bits can number a table's rows.
    pub const MAX_TABLE_SPACE: usize = 32 << 30;

    /// Makes a predicate tabled, with modes for the arguments at some rising positions.
    pub fn table(&mut self, predicate: Shared<Predicate>, modes: Vec<(usize, TableMode)>) -> Result<()> {
        self.define(predicate)?;
        let group = self.tables.group_of(predicate);
        if self.tables.groups[group].modes != modes
            && self.tables.evaluation.open.iter().any(|table| table.group == group)
        {
            return Err(self.refusal("modify", "incomplete_table", predicate.functor));
        }
        self.abolish_tables(predicate);
        self.tables.groups[group].modes = modes;
        self.set_properties(predicate, Properties { tabled: true, ..predicate.properties() });
        Ok(())
    }

    /// The positions of a tabled predicate's arguments that have modes, with those.
    pub fn table_modes(&self, predicate: Shared<Predicate>) -> &[(usize, TableMode)] {
        self.tables.find_group(predicate).map_or(&[], |group| &self.tables.groups[group].modes)
    }

    /// A new instance of a call, with variables for the arguments that have modes.
    pub(super) fn tabled_goal(&mut self, group: usize, call: usize) -> Result<Cell> {
        let group = &self.tables.groups[group];
        let mut address = self.heap.load_cells(group.calls.row(call))?;
        let mut arguments = Vec::new();
        for position in 0..group.predicate.arity() {
            if group.has_mode(position) {
                arguments.push(self.heap.variable()?);
            } else {
                arguments.push(self.heap.read(address));
                address += WORD;
            }
        }
        self.heap.compound(group.predicate.functor.name(), &arguments)
    }

    /// The calls of a predicate that have a table, oldest first, each with whether that is complete.
    pub fn tabled_goals(&mut self, predicate: Shared<Predicate>) -> Result<Vec<(Cell, bool)>> {
        let (group, mut goals) = (self.tables.group_of(predicate), Vec::new());
        for call in 0..self.tables.groups[group].states.len() {
            match self.tables.groups[group].states[call] {
                State::Vacant => {}
                state => goals.push((self.tabled_goal(group, call)?, matches!(state, State::Complete(_)))),
            }
        }
        Ok(goals)
    }

    /// Drops every table. Calls that are under way still get all their answers.
    pub fn abolish_all_tables(&mut self) {
        (0..self.tables.groups.len()).for_each(|group| self.tables.abolish_group(group));
        self.tables.sweep(self.choice);
        if self.tables.encoder.cells.capacity() > 1 << 12 {
            self.tables.encoder = Encoder::default();
        }
    }

    /// Drops the tables of one predicate, as `abolish_all_tables` does.
    pub fn abolish_tables(&mut self, predicate: Shared<Predicate>) {
        self.tables.find_group(predicate).into_iter().for_each(|group| self.tables.abolish_group(group));
        self.tables.sweep(self.choice);
    }

    /// Drops the tables of the calls that unify with a head, as `abolish_all_tables` does.
    pub fn abolish_matching_tables(&mut self, predicate: Shared<Predicate>, head: Cell) -> Result<()> {
        let (group, top) = (self.tables.group_of(predicate), self.heap.top);
        for call in 0..self.tables.groups[group].states.len() {
            let goal = self.tabled_goal(group, call)?;
            if self.heap.tentatively(|heap| heap.unify(goal, head)) {
                self.tables.abolish(group, call);
            }
            self.heap.top = top;
        }
        self.tables.tidy(group);
        self.tables.sweep(self.choice);
        Ok(())
    }

    /// The bytes that calls, answers and waiting calls may take up together.
    pub fn table_space(&self) -> usize {
        self.tables.limit
    }

    pub fn set_table_space(&mut self, bytes: usize) {
        self.tables.limit = bytes.min(Machine::MAX_TABLE_SPACE);
    }

    pub fn table_space_used(&mut self) -> usize {
        self.tables.sweep(self.choice);
        self.tables.bytes()
    }
}
