//! Everything that a machine's tables hold, and how many bytes that is.

use super::evaluation::{Evaluation, Heights, Open};
use super::group::{Answers, Group, State, TableMode};
use super::outlook::Outlooks;
use super::rows::Rows;
use super::variant::{Encoder, out_of_space};
use crate::linkage::{Entry, Predicate};
use crate::shared::Shared;
use crate::stack::Choice;
use crate::system::System;
use ronri_term::{Atom, Cell, Heap, Result, Tag, stored_atoms};
use rustc_hash::FxHashSet;

const DEFAULT_LIMIT: usize = 1 << 30;

/// The cells that the choice point of a call of a complete table saves.
pub(crate) mod reader {
    pub const TEMPLATE: usize = 0;
    pub const SET: usize = 1;
    pub const ROW: usize = 2;
}

/// A position or another number that a frame or choice point holds.
#[inline(always)]
pub(crate) fn number(cell: Cell) -> usize {
    cell.as_int().unwrap_or_default() as usize
}

/// The values in a template, which is a structure or else an atom.
#[inline(always)]
pub(crate) fn outputs(heap: &Heap, template: Cell) -> &[Cell] {
    if template.tag() == Tag::Struct { &heap.words_of(template)[1..] } else { &[] }
}

pub(crate) struct Tables {
    pub(crate) groups: Vec<Group>,
    /// The group of each predicate, by its number.
    numbers: Vec<Option<u32>>,
    /// The answers of complete tables. They are apart from their calls so that they can outlive them.
    pub(crate) sets: Vec<Rows>,
    free_sets: Vec<usize>,
    /// The sets of abolished tables, which calls may still be reading.
    retired_sets: Vec<usize>,
    pub(crate) evaluation: Evaluation,
    pub(crate) encoder: Encoder,
    pub(crate) outlooks: Outlooks,
    /// The bytes of all calls and answers.
    pub(crate) stored: usize,
    pub(crate) limit: usize,
}

impl Default for Tables {
    fn default() -> Tables {
        Tables {
            groups: Vec::new(),
            numbers: Vec::new(),
            sets: Vec::new(),
            free_sets: Vec::new(),
            retired_sets: Vec::new(),
            evaluation: Evaluation::default(),
            encoder: Encoder::default(),
            outlooks: Outlooks::default(),
            stored: 0,
            limit: DEFAULT_LIMIT,
        }
    }
}

fn set_bytes(set: &Rows) -> usize {
    size_of::<Rows>() + set.bytes()
}

impl Tables {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.stored + self.evaluation.bytes()
    }

    /// Checks the limit. `newest` is the machine's newest choice point.
    #[inline(always)]
    pub(crate) fn check_space(&mut self, newest: Choice) -> Result<()> {
        if self.bytes() > self.limit {
            self.sweep(newest);
            if self.bytes() > self.limit {
                return Err(out_of_space());
            }
        }
        Ok(())
    }

    /// Counts a new answer of an open table, and has its consumers come for it.
    #[inline(always)]
    pub(crate) fn announce(&mut self, position: usize, newest: Choice) -> Result<()> {
        let table = &mut self.evaluation.open[position];
        let bytes = table.measure();
        self.stored += bytes - std::mem::replace(&mut table.bytes, bytes);
        self.evaluation.wake(position);
        self.check_space(newest)
    }

    #[inline(always)]
    pub(crate) fn find_group(&self, predicate: Shared<Predicate>) -> Option<usize> {
        self.numbers.get(predicate.id).copied().flatten().map(|number| number as usize)
    }

    #[inline(always)]
    pub(crate) fn group_of(&mut self, predicate: Shared<Predicate>) -> usize {
        self.find_group(predicate).unwrap_or_else(|| self.add_group(predicate))
    }

    #[cold]
    fn add_group(&mut self, predicate: Shared<Predicate>) -> usize {
        self.numbers.resize(self.numbers.len().max(predicate.id + 1), None);
        self.numbers[predicate.id] = Some(self.groups.len() as u32);
        self.groups.push(Group::new(predicate));
        self.groups.len() - 1
    }

    /// The number of the call that has just been encoded.
    #[inline(always)]
    pub(crate) fn call_number(&mut self, group: usize) -> usize {
        let group = &mut self.groups[group];
        let before = group.bytes();
        let (call, is_new) = group.calls.intern(&self.encoder.cells);
        if is_new {
            group.states.push(State::Vacant);
            group.vacancies += 1;
        }
        self.stored += group.bytes() - before;
        call
    }

    /// Completes the tables above some heights, and gives the answers of the first.
    pub(crate) fn complete(&mut self, heights: Heights) -> Answers {
        let mut answers = Answers::None;
        while let Some(table) = self.pop_table(heights) {
            let (group, call, is_abolished) = (table.group, table.call, table.is_abolished);
            answers = self.keep_answers(table);
            self.groups[group].set_state(call, State::Complete(answers));
            if is_abolished {
                self.abolish(group, call);
            }
        }
        self.evaluation.cut_back(heights);
        answers
    }

    #[inline(always)]
    fn pop_table(&mut self, heights: Heights) -> Option<Open> {
        let open = &mut self.evaluation.open;
        let table = if open.len() > heights.open { open.pop() } else { None };
        table.inspect(|table| self.stored -= table.bytes)
    }

    #[inline(always)]
    fn keep_answers(&mut self, table: Open) -> Answers {
        let mut set = table.answers;
        if let Some(best) = table.best.filter(|best| best.answers.len() < set.count()) {
            let all = std::mem::take(&mut set);
            best.answers.iter().for_each(|&row| _ = set.push(all.row(row)));
        }
        match (set.count(), set.cells()) {
            (0, _) => return Answers::None,
            (1, []) => return Answers::Yes,
            (1, &[only]) if only.is_immediate() => return Answers::Only(only),
            _ => set.seal(),
        }
        self.stored += set_bytes(&set);
        let number = self.free_sets.pop().unwrap_or_else(|| {
            self.sets.push(Rows::default());
            self.sets.len() - 1
        });
        self.sets[number] = set;
        Answers::Set(number)
    }

    /// Drops the open tables of the generators that are newer than a choice point.
    #[inline]
    pub fn abandon_after(&mut self, choice: Choice) {
        if self.evaluation.generators.last().is_some_and(|newest| newest.choice > choice) {
            self.abandon(self.evaluation.generators.partition_point(|it| it.choice <= choice));
        }
    }

    #[cold]
    fn abandon(&mut self, first_generator: usize) {
        let heights = self.evaluation.generators[first_generator].below;
        self.evaluation.generators.truncate(first_generator);
        while let Some(table) = self.pop_table(heights) {
            self.groups[table.group].set_state(table.call, State::Vacant);
        }
        self.evaluation.cut_back(heights);
        (0..self.groups.len()).for_each(|group| self.tidy(group));
    }

    /// Drops a table, or has it dropped once it is complete. `tidy` and `sweep` free its memory.
    pub(crate) fn abolish(&mut self, group: usize, call: usize) {
        match self.groups[group].states[call] {
            State::Open(position) => return self.evaluation.open[position].is_abolished = true,
            State::Complete(Answers::Set(set)) => self.retired_sets.push(set),
            State::Complete(_) | State::Vacant => {}
        }
        self.groups[group].set_state(call, State::Vacant);
    }

    /// Frees the calls without a table, once they are the majority.
    pub(crate) fn tidy(&mut self, group: usize) {
        let group = &mut self.groups[group];
        if 2 * group.vacancies > group.states.len() {
            self.stored -= group.bytes();
            group.compact(|position, call| self.evaluation.open[position].call = call);
            self.stored += group.bytes();
        }
    }

    /// Frees the answers of abolished tables, unless a choice point is reading them.
    pub(crate) fn sweep(&mut self, newest: Choice) {
        if self.retired_sets.is_empty() {
            return;
        }
        let readers = newest.chain().filter(|choice| choice.alternative().is(System::Answers));
        let read: FxHashSet<_> = readers.map(|choice| number(choice.saved(reader::SET))).collect();
        for set in self.retired_sets.extract_if(.., |set| !read.contains(set)) {
            self.stored -= set_bytes(&std::mem::take(&mut self.sets[set]));
            self.free_sets.push(set);
        }
        if self.free_sets.len() == self.sets.len() {
            (self.sets, self.free_sets, self.retired_sets) = Default::default();
        }
    }

    /// The predicates that modes call, and while any table is open, every one that has a group.
    pub fn predicates_in_use(&self) -> impl Iterator<Item = Shared<Predicate>> {
        let modes = self.groups.iter().flat_map(|group| &group.modes);
        let helpers = modes.filter_map(|(_, mode)| match *mode {
            TableMode::Lattice(helper) | TableMode::Order(helper) => Some(helper),
            _ => None,
        });
        let is_evaluating = !self.evaluation.open.is_empty();
        helpers.chain(self.groups.iter().filter(move |_| is_evaluating).map(|group| group.predicate))
    }

    /// Drops the tables of a group, or has them dropped once they are complete.
    pub(crate) fn abolish_group(&mut self, group: usize) {
        (0..self.groups[group].states.len()).for_each(|call| self.abolish(group, call));
        self.tidy(group);
    }

    /// Drops the groups of dead predicates. That renumbers the others, but none is dead while a table is open.
    pub fn drop_groups(&mut self, is_dead: impl Fn(&Predicate) -> bool, newest: Choice) {
        for group in 0..self.groups.len() {
            let predicate = self.groups[group].predicate;
            if is_dead(&predicate) {
                self.abolish_group(group);
                self.numbers[predicate.id] = None;
            }
        }
        self.groups.retain(|group| !is_dead(&group.predicate));
        for (number, group) in (0..).zip(&self.groups) {
            self.numbers[group.predicate.id] = Some(number);
        }
        self.sweep(newest);
    }

    /// The entries that waiting calls will go on at. Any other may be freed after this.
    pub fn keep_entries(&mut self) -> impl Iterator<Item = Shared<Entry>> {
        self.outlooks = Outlooks::default();
        self.evaluation.entries.iter().copied()
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.groups.iter().for_each(|group| group.mark_atoms(mark));
        self.sets.iter().for_each(|set| stored_atoms(set.cells(), &mut *mark));
        self.evaluation.mark_atoms(mark);
    }
}
