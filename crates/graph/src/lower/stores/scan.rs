//! The entries of a table: its call, and the alternative that goes on with a cursor. A cursor is the same
//! in both tiers: the next element, the end, the generation, and then the arguments.

use super::read::Fact;
use super::{FLAT, MAX_ARITY, NULL, Special, Table};
use crate::graph::{BlockId, Exit, Field, Leave, Node, Part, Reg, Runtime, Value, WordOperator};
use crate::lower::builder::Lowerer;
use crate::types::Types;
use ronri_clause::Comparison;
use ronri_term::WORD;

/// A list up to this long is searched inline. A longer one may have an index.
const MAX_SCANNED: usize = 16;
const CURSOR_CELLS: usize = 3;

/// What an argument of a call demands of a fact.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    Nothing,
    Equal(Reg),
    /// The bits of the mask are equal; it is empty for a variable.
    Masked {
        value: Reg,
        mask: Reg,
    },
}

/// The rest of a list, for a call made in some generation. Without one, the call is being made now.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub next: Reg,
    end: Reg,
    generation: Option<Reg>,
}

impl Table {
    fn is_often_flat(&self) -> bool {
        self.seen.len() <= MAX_ARITY
            && self.special.as_ref().is_none_or(|special| special.has_flat_facts())
            && self.seen.iter().all(|seen| seen.is_empty() || seen.meets(Types::IMMEDIATE | Types::UNBOUND))
    }

    fn is_input(&self, position: usize) -> bool {
        self.special.as_ref().is_some_and(|it| it.plan.declaration.inputs().any(|input| input == position))
    }
}

impl Lowerer<'_> {
    /// After the first answer a demand that is missed costs only a choice point, so fewer are looked for.
    fn demands(&mut self, table: &Table, arguments: &[Reg], is_first: bool, general: BlockId) -> Vec<Demand> {
        let demand = |(position, &argument): (usize, &Reg)| match table.seen[position] {
            seen if table.is_input(position)
                || self.options.modes && !seen.is_empty() && !seen.meets(Types::VAR) =>
            {
                Demand::Equal(self.expect(argument.into(), Types::IMMEDIATE, general))
            }
            Types::UNBOUND if self.options.modes => {
                if is_first || self.options.wakeups {
                    self.expect(argument.into(), Types::UNBOUND, general);
                }
                Demand::Nothing
            }
            _ => {
                let ([bound, unbound, done], mask) = ([(); 3].map(|()| self.block()), self.reg());
                let value = self.inspect(
                    argument.into(),
                    &[(Types::IMMEDIATE, bound), (Types::UNBOUND, unbound)],
                    general,
                );
                for (block, bits) in [(bound, u64::MAX), (unbound, 0)] {
                    self.current = block;
                    self.emit(Node::Move(mask, Value::Word(bits)));
                    self.jump(done);
                }
                self.current = done;
                Demand::Masked { value, mask }
            }
        };
        arguments.iter().enumerate().map(demand).collect()
    }

    pub(super) fn open_short_list(&mut self, table: &Table, general: BlockId) -> Cursor {
        let [next, end] = [Part::Start, Part::End].map(|part| self.load(Value::Word(table.store), part));
        let span = self.word(WordOperator::Subtract, end, next);
        self.ensure(span, Comparison::AtMost, Value::Word((MAX_SCANNED * WORD) as u64), general);
        Cursor { next, end, generation: None }
    }

    /// Moves a cursor to the next fact that meets the demands, and gives it.
    pub(super) fn seek(
        &mut self,
        cursor: Cursor,
        demands: &[Demand],
        exhausted: BlockId,
        general: BlockId,
    ) -> Reg {
        self.step(Exit::Jump);
        let (again, pass, other) = (self.current, self.block(), self.cold_block());
        self.ensure(cursor.next, Comparison::Less, cursor.end, exhausted);
        let clause = self.load(cursor.next, Part::Word(0));
        if cursor.generation.is_some() {
            self.ensure(clause, Comparison::NotEqual, NULL, pass);
        }
        let stamp = self.load(clause, Part::Stamp);
        self.ensure(stamp, Comparison::Equal, FLAT, other);
        for (position, &demand) in demands.iter().enumerate().filter(|it| !matches!(it.1, Demand::Nothing)) {
            let cell = self.load(clause, Part::Argument(position));
            match demand {
                Demand::Masked { value, mask } => {
                    let difference = self.word(WordOperator::Xor, cell, value);
                    let difference = self.word(WordOperator::And, difference, mask);
                    self.ensure(difference, Comparison::Equal, NULL, pass);
                }
                Demand::Equal(value) => self.ensure(cell, Comparison::Equal, value, pass),
                Demand::Nothing => {}
            }
        }
        self.within(other, |this| {
            this.ensure(stamp, Comparison::AtLeast, NULL, general);
            cursor.generation.into_iter().for_each(|it| this.ensure(stamp, Comparison::AtMost, it, general));
            this.jump(pass);
        });
        self.within(pass, |this| {
            this.step_on(cursor.next);
            this.jump(again);
        });
        clause
    }

    /// Unifies the arguments for which `is_open` holds with a fact, and returns.
    fn answer(&mut self, table: &Table, fact: Fact, arguments: &[Reg], is_open: impl Fn(usize) -> bool) {
        for (position, &argument) in arguments.iter().enumerate().filter(|it| is_open(it.0)) {
            let cell = self.argument_of(
                table.special.as_ref().filter(|_| matches!(fact, Fact::Single(_))),
                fact,
                position,
            );
            self.match_constant(argument.into(), cell, !table.seen[position].meets(Types::UNBOUND));
        }
        self.return_to_caller(None);
    }

    /// The call of a declared predicate that has at most one answer. Any other goes on in the current block.
    fn look_up(&mut self, table: &Table, arguments: &[Reg], general: BlockId) {
        let Some(special) = table.special.as_ref().filter(|special| special.has_lookup()) else { return };
        let keyless = self.block();
        for (position, &argument) in arguments.iter().enumerate() {
            if special.needs_constant(position) {
                self.expect(argument.into(), Types::IMMEDIATE, keyless);
            } else if self.options.wakeups {
                self.expect(argument.into(), Types::NONVAR | Types::UNBOUND, general);
            }
        }
        let keys: Vec<Value> = special.key().iter().map(|&position| arguments[position].into()).collect();
        let fact = self.find_fact((table, special), &keys, self.backtrack, general);
        self.answer(table, fact, arguments, |position| !special.key().contains(&position));
        self.current = keyless;
    }

    pub fn table_unit(&mut self, table: &Table, arguments: &[Reg]) {
        let (entry, store, general) = (self.links.call(table.id), Value::Word(table.store), self.block());
        let attention = self.aside(|this| this.leave_with(arguments, Leave::Enter(entry)));
        let declined = self.aside(|this| this.exit(Exit::Leave(Leave::Interpret(entry))));
        self.poll(attention);
        self.within(general, |this| {
            let values: Vec<Value> = arguments.iter().map(|&argument| argument.into()).collect();
            this.run_on(Runtime::CallFacts, [table.id, 0], &values, declined);
            this.return_to_caller(None);
        });
        self.look_up(table, arguments, general);
        // The list of a single clause may be out of date.
        if !table.is_often_flat() || table.special.as_ref().is_some_and(|special| special.is_single()) {
            return self.jump(general);
        }
        let is_small =
            |special: &Special| special.plan.known.as_ref().is_some_and(|it| it.len() <= MAX_SCANNED / 2);
        self.graph.blocks[general].cold = table.is_flat && table.special.as_ref().is_some_and(is_small);
        let cursor = self.open_short_list(table, general);
        let (demands, last) = (self.demands(table, arguments, true, general), self.block());
        let clause = self.seek(cursor, &demands, self.backtrack, general);
        self.step_on(cursor.next);
        self.seek(cursor, &demands, last, general);

        let (generation, trail) = (self.load(store, Part::Generation), self.get(Field::TrailTop));
        let saved =
            [cursor.next, cursor.end, generation].iter().chain(arguments).map(|&reg| reg.into()).collect();
        let alternative = self.links.cursor(table.id);
        self.emit(Node::PushChoice { alternative, heap: Reg::HEAP, trail, saved });
        let (choice, oldest) = (self.get(Field::Choice), self.load(store, Part::OldestCursor));
        self.ensure(choice, Comparison::Less, oldest, last);
        self.put(store, Part::OldestCursor, choice);
        self.jump(last);
        self.current = last;
        self.answer(table, Fact::Clause(clause), arguments, |at| !matches!(demands[at], Demand::Equal(_)));
    }

    pub fn cursor_unit(&mut self, table: &Table) {
        let (entry, general) = (self.links.cursor(table.id), self.block());
        let declined = self.aside(|this| this.exit(Exit::Leave(Leave::Interpret(entry))));
        self.emit(Node::Restore);
        self.within(general, |this| {
            this.run_on(Runtime::NextFact, [table.id, 0], &[], declined);
            this.return_to_caller(None);
        });
        if !table.is_often_flat() {
            return self.jump(general);
        }
        self.graph.blocks[general].cold = table.is_flat;
        let saved: Vec<Reg> =
            (0..CURSOR_CELLS + table.seen.len()).map(|at| self.get(Field::Saved(at))).collect();
        let (cursor, arguments) =
            (Cursor { next: saved[0], end: saved[1], generation: Some(saved[2]) }, &saved[CURSOR_CELLS..]);
        // A cursor rests on a clause that it can see.
        let clause = self.load(cursor.next, Part::Word(0));
        self.require_flat(clause, general, general);
        let (demands, last, done) =
            (self.demands(table, arguments, false, general), self.block(), self.block());
        self.step_on(cursor.next);
        self.seek(cursor, &demands, last, general);
        self.emit(Node::Set(Field::Saved(0), cursor.next.into()));
        self.jump(done);
        self.current = last;
        self.pop_choice();
        self.jump(done);
        self.current = done;
        self.answer(table, Fact::Clause(clause), arguments, |_| true);
    }
}
