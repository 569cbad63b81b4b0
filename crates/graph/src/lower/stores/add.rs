//! Asserting a fact. Every check comes before the first change, so the runtime can always take over.

use super::{Action, FLAT, NULL, STEP, Special, Table, Update, arguments_of, may_be_flat};
use crate::graph::{BlockId, Exit, Field, Part, Reg, Runtime, Value, WordOperator};
use crate::lower::builder::Lowerer;
use crate::lower::scope::Scope;
use crate::types::Types;
use ronri_clause::declaration::{Constants, Order, Shape};
use ronri_clause::{Callee, Comparison, Term};
use ronri_term::Cell;

/// The most known facts, or listed values of a type, that are told apart inline.
const MAX_LISTED: usize = 128;

impl Special {
    pub(super) fn is_single(&self) -> bool {
        self.plan.shape == Shape::Single
    }

    /// Whether facts can be added inline at one end, and whether that is then the front.
    fn adds_first(&self, action: Action) -> Option<bool> {
        let plan = &self.plan;
        let is_short = plan.known.as_ref().map_or_else(
            || {
                plan.constants
                    .iter()
                    .all(|constants| constants.listed.len() + constants.ranges.len() <= MAX_LISTED)
            },
            |known| known.len() <= MAX_LISTED,
        );
        let has_index = plan.shape == Shape::Listed && plan.declaration.inputs().next().is_some();
        match (plan.declaration.order, action) {
            _ if !(is_short && plan.admits_quick_updates() && self.has_flat_facts()) || has_index => None,
            (Some(Order::Stack), Action::AddLast) | (Some(Order::Queue), Action::AddFirst) => None,
            (order, action) => Some(action == Action::AddFirst && order != Some(Order::Bag)),
        }
    }
}

impl Lowerer<'_> {
    /// Lowers an assert whose fact has a known functor. If the runtime declines, it goes to `declined`.
    pub fn add_fact(
        &mut self,
        scope: &mut Scope,
        callee: &Callee,
        update: &Update,
        head: &Term,
        declined: BlockId,
    ) {
        let (terms, mut paths) = (arguments_of(head), Vec::new());
        if let Some(table) = &update.table
            && let Some(special) = &table.special
            && let Some(first) = special.adds_first(update.action)
            && may_be_flat(scope, terms, |_| false)
        {
            let general = self.cold_block();
            paths.push(self.path(self.current, scope, |this, scope| {
                let values: Vec<Value> =
                    terms.iter().map(|term| this.constant(scope, term, general)).collect();
                this.add_inline((table, special), &values, first, general);
            }));
            self.current = general;
        }
        paths.push(self.path(self.current, scope, |this, scope| {
            let values: Vec<Value> = terms.iter().map(|term| this.build(scope, term)).collect();
            let word = 2 * update.predicate + usize::from(update.action == Action::AddFirst);
            this.run_on(Runtime::Assert, [word, callee.id], &values, declined);
        }));
        *scope = self.join(paths);
    }

    /// Goes on if a constant is of an argument's type.
    fn admit(&mut self, value: Value, constants: &Constants, general: BlockId) {
        let Value::Reg(reg) = value else {
            let is_admitted = matches!(value, Value::Constant(cell) if constants.contains(cell));
            return self.step(|next| Exit::Jump(if is_admitted { next } else { general }));
        };
        let [integer, listed, done] = [(); 3].map(|()| self.block());
        let arms = [
            (Types::INT, if constants.all_integers { done } else { integer }),
            (Types::ATOM, if constants.all_atoms { done } else { listed }),
        ];
        self.inspect(value, &arms, general);
        self.current = integer;
        for &(low, high) in &constants.ranges {
            let outside = self.block();
            self.ensure(reg, Comparison::AtLeast, Value::int(low), outside);
            self.ensure(reg, Comparison::AtMost, Value::int(high), outside);
            self.jump(done);
            self.current = outside;
        }
        self.jump(listed);
        self.current = listed;
        self.choose_constant(
            reg,
            &Vec::from_iter(constants.listed.iter().map(|&cell| (cell, done))),
            general,
        );
        self.current = done;
    }

    /// Goes to `done` if the values from a position on are those of one of some facts, which are in order.
    fn recognise(
        &mut self,
        values: &[Value],
        position: usize,
        facts: &[Vec<Cell>],
        [done, general]: [BlockId; 2],
    ) {
        let groups = || facts.chunk_by(|a, b| a[position] == b[position]);
        match values.get(position) {
            _ if facts.is_empty() => self.jump(general),
            None => self.jump(done),
            Some(&Value::Reg(reg)) => {
                let case = |group: &[Vec<Cell>]| {
                    let block = self.block();
                    self.within(block, |this| this.recognise(values, position + 1, group, [done, general]));
                    (group[0][position], block)
                };
                let cases: Vec<_> = groups().map(case).collect();
                self.choose_constant(reg, &cases, general);
            }
            Some(&constant) => {
                let group = groups().find(|group| Value::Constant(group[0][position]) == constant);
                self.recognise(values, position + 1, group.unwrap_or_default(), [done, general]);
            }
        }
    }

    fn add_inline(
        &mut self,
        store @ (table, special): (&Table, &Special),
        values: &[Value],
        first: bool,
        general: BlockId,
    ) {
        let plan = &special.plan;
        if let Some(known) = &plan.known {
            let done = self.block();
            self.recognise(values, 0, known, [done, general]);
            self.current = done;
        } else {
            values.iter().zip(&plan.constants).for_each(|(&value, kinds)| self.admit(value, kinds, general));
        }
        if special.is_single() {
            let words = Value::Word(special.single);
            let state = self.load(words, Part::Word(0));
            self.ensure(state, Comparison::Equal, Value::Word(Part::VACANT), general);
            let values = if values.is_empty() { &[Value::Constant(Cell::NIL)] } else { values };
            return values.iter().enumerate().for_each(|(at, &value)| self.put(words, Part::Word(at), value));
        }

        let base = Value::Word(table.store);
        let (top, bound) = (self.load(base, Part::SpareTop), self.load(base, Part::SpareBound));
        self.ensure(top, Comparison::Greater, bound, general);
        if let Some(max) = plan.declaration.max {
            let count = self.load(base, Part::Count);
            self.ensure(count, Comparison::Less, Value::Word(max as u64), general);
        }
        let element = if first { self.room_in_front(base, general) } else { self.room_behind(base, general) };
        let top = self.word(WordOperator::Subtract, top, STEP);
        let clause = self.load(top, Part::Word(0));
        self.claim_key(store, values, clause, general);

        self.put(base, Part::SpareTop, top);
        values.iter().enumerate().for_each(|(at, &value)| self.put(clause, Part::Argument(at), value));
        self.put(clause, Part::Stamp, FLAT);
        self.put(element, Part::Word(0), clause);
        self.increase(table.store, Part::Count, 1);
        if first {
            self.put(base, Part::Start, element);
            let (front, done) = (self.load(base, Part::Front), self.block());
            self.ensure(element, Comparison::Less, front, done);
            self.put(base, Part::Front, element);
            self.jump(done);
            self.current = done;
        } else {
            let end = self.word(WordOperator::Add, element, STEP);
            self.put(base, Part::End, end);
        }
    }

    fn room_behind(&mut self, base: Value, general: BlockId) -> Reg {
        let (end, limit) = (self.load(base, Part::End), self.load(base, Part::Limit));
        self.ensure(end, Comparison::Less, limit, general);
        end
    }

    /// The element before the first, unless a cursor may have yet to visit it.
    fn room_in_front(&mut self, base: Value, general: BlockId) -> Reg {
        let [start, bottom, front] = [Part::Start, Part::Base, Part::Front].map(|part| self.load(base, part));
        self.ensure(start, Comparison::Greater, bottom, general);
        let free = self.block();
        self.ensure(start, Comparison::NotEqual, front, free);
        let (choice, oldest) = (self.get(Field::Choice), self.load(base, Part::OldestCursor));
        self.ensure(choice, Comparison::Less, oldest, general);
        self.jump(free);
        self.current = free;
        self.word(WordOperator::Subtract, start, STEP)
    }

    /// Enters a clause in the directory, unless a live one has its key.
    fn claim_key(
        &mut self,
        store @ (_, special): (&Table, &Special),
        values: &[Value],
        clause: Reg,
        general: BlockId,
    ) {
        let keys: Vec<Value> = special.key().iter().map(|&position| values[position]).collect();
        let (directory, done) = (Value::Word(special.directory), self.block());
        match special.plan.shape {
            Shape::Keyed { range: Some(range), bitmap: true, .. } => {
                let (bit, is_set) = self.find_bit(store, range, keys[0], general);
                self.ensure(is_set, Comparison::Equal, NULL, general);
                let word = self.word(WordOperator::Xor, bit.word, bit.mask);
                self.put(bit.address, Part::Word(0), word);
                let slots = self.load(directory, Part::Slots);
                self.ensure(slots, Comparison::NotEqual, NULL, done);
                let address = self.word_at(slots, bit.index);
                self.put(address, Part::Word(0), clause);
            }
            Shape::Keyed { .. } => {
                let (free, unused) = (self.block(), self.block());
                let slot = self.find_slot(store, &keys, [free, unused], general);
                let stamp = self.load(slot.clause, Part::Stamp);
                self.ensure(stamp, Comparison::AtLeast, NULL, general);
                self.jump(free);
                self.current = unused;
                let room = self.load(directory, Part::Room);
                self.ensure(room, Comparison::NotEqual, NULL, general);
                self.increase(special.directory, Part::Room, -1);
                self.jump(free);
                self.current = free;
                self.put(slot.address, Part::Word(0), clause);
            }
            Shape::Single | Shape::Listed => {}
        }
        self.jump(done);
        self.current = done;
    }
}
