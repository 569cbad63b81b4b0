//! Retracting facts. Inline code only stamps a fact and notes it as erased; the machine purges the store.

use super::keys::Bit;
use super::read::Fact;
use super::{FLAT, NULL, STEP, Special, Table, Update, arguments_of, may_be_flat};
use crate::graph::{BlockId, Exit, Field, Part, Reg, Runtime, Value, WordOperator};
use crate::lower::builder::Lowerer;
use crate::lower::scope::Scope;
use ronri_clause::declaration::{Order, Shape};
use ronri_clause::{Callee, Comparison, Term};
use ronri_term::Cell;

type Store<'a> = (&'a Table, &'a Special);

/// A fact that may be erased, with its bit if it has one.
type Doomed = (Fact, Option<Bit>);

impl Update {
    /// The special store, if facts can be taken from it inline.
    fn quick_store(&self) -> Option<Store<'_>> {
        let table = self.table.as_ref()?;
        let special = table.special.as_ref()?;
        (special.plan.declaration.dynamic != Some(false) && special.has_flat_facts())
            .then_some((table, special))
    }
}

impl Special {
    /// Whether all that it has for a fact of constants is a slot in an array, if anything.
    fn is_cleared_inline(&self) -> bool {
        matches!(
            self.plan.shape,
            Shape::Listed | Shape::Keyed { range: Some(_), bitmap: false, hashed: false, .. }
        )
    }
}

impl Lowerer<'_> {
    /// Empties a store on which no cursor is open. Its live facts become blank ones, and the erased ones
    /// wait for their purge.
    fn clear(&mut self, (table, special): Store, done: BlockId, general: BlockId) {
        let base = Value::Word(table.store);
        let [next, end, top, bound, oldest] =
            [Part::Start, Part::End, Part::SpareTop, Part::ClearBound, Part::OldestCursor]
                .map(|it| self.load(base, it));
        let (span, choice) = (self.word(WordOperator::Subtract, end, next), self.get(Field::Choice));
        let highest = self.word(WordOperator::Add, top, span);
        self.ensure(highest, Comparison::AtMost, bound, general);
        self.ensure(choice, Comparison::Less, oldest, general);
        let array = match special.plan.shape {
            Shape::Keyed { ref key, range: Some(range), .. } => {
                Some((self.load(Value::Word(special.directory), Part::Slots), key[0], range.low))
            }
            _ => None,
        };
        self.step(Exit::Jump);
        let (again, emptied) = (self.current, self.block());
        self.ensure(next, Comparison::Less, end, emptied);
        let clause = self.load(next, Part::Word(0));
        self.step_on(next);
        let stamp = self.load(clause, Part::Stamp);
        self.ensure(stamp, Comparison::Equal, FLAT, again);
        if let Some((slots, position, low)) = array {
            let key = self.load(clause, Part::Argument(position));
            let offset = self.word(WordOperator::Subtract, key, Value::Constant(low));
            let slot = self.word(WordOperator::Add, slots, offset);
            self.put(slot, Part::Word(0), NULL);
        }
        self.put(top, Part::Word(0), clause);
        self.step_on(top);
        self.jump(again);

        self.current = emptied;
        let front = self.load(base, Part::Front).into();
        for (part, value) in
            [(Part::SpareTop, top.into()), (Part::Start, front), (Part::End, front), (Part::Count, NULL)]
        {
            self.put(base, part, value);
        }
        self.jump(done);
    }

    /// Goes on with the single clause or that of a key, if there is room to note it as erased.
    fn find_doomed(
        &mut self,
        scope: &mut Scope,
        store @ (table, special): Store,
        terms: &[Term],
        [absent, general]: [BlockId; 2],
    ) -> Doomed {
        let keys: Vec<Value> =
            special.key().iter().map(|&at| self.constant(scope, &terms[at], general)).collect();
        let doomed = match special.plan.shape {
            Shape::Keyed { range: Some(range), bitmap: true, .. } => {
                let (bit, is_set) = self.find_bit(store, range, keys[0], general);
                self.ensure(is_set, Comparison::NotEqual, NULL, absent);
                let slots = self.load(Value::Word(special.directory), Part::Slots);
                self.ensure(slots, Comparison::NotEqual, NULL, general);
                let address = self.word_at(slots, bit.index);
                (Fact::Clause(self.load(address, Part::Word(0))), Some(bit))
            }
            _ => (self.find_fact(store, &keys, absent, general), None),
        };
        if !special.is_single() {
            self.require_room_to_erase(table, general);
        }
        doomed
    }

    fn require_room_to_erase(&mut self, table: &Table, general: BlockId) {
        let [top, bound] =
            [Part::ErasedTop, Part::ErasedBound].map(|it| self.load(Value::Word(table.store), it));
        self.ensure(top, Comparison::Less, bound, general);
    }

    fn erase(&mut self, (table, special): Store, (fact, bit): Doomed) {
        let Fact::Clause(clause) = fact else {
            let (words, retracted) = (Value::Word(special.single), special.plan.constants.len().max(1));
            self.put(words, Part::Word(0), Value::Word(Part::VACANT));
            return self.put(words, Part::Word(retracted), Value::int(1));
        };
        let generation = self.increase(table.store, Part::Generation, Cell::int(1).bits() as i64);
        self.put(clause, Part::Stamp, generation);
        let top = self.load(Value::Word(table.store), Part::ErasedTop);
        self.put(top, Part::Word(0), clause);
        let top = self.word(WordOperator::Add, top, STEP);
        self.put(Value::Word(table.store), Part::ErasedTop, top);
        self.increase(table.store, Part::Count, -1);
        if let Some(bit) = bit {
            let word = self.word(WordOperator::Xor, bit.word, bit.mask);
            self.put(bit.address, Part::Word(0), word);
        }
    }

    /// Retracts the first clause, if it matches and no other answer is wanted or possible.
    fn retract_first(
        &mut self,
        scope: &mut Scope,
        store @ (table, special): Store,
        terms: &[Term],
        once: bool,
        general: BlockId,
    ) {
        let (base, fail) = (Value::Word(table.store), self.on_failure());
        self.pass_gate(table, general);
        let count = self.load(base, Part::Count);
        self.ensure(count, Comparison::NotEqual, NULL, fail);
        if !once {
            self.ensure(count, Comparison::Equal, Value::Word(1), general);
        }
        self.require_room_to_erase(table, general);
        let start = self.load(base, Part::Start);
        let clause: Reg = self.load(start, Part::Word(0));
        self.require_flat(clause, general, general);
        self.begin_shallow(general, None, false);
        self.match_terms(scope, special, Fact::Clause(clause), terms, &[]);
        self.commit();
        self.erase(store, (Fact::Clause(clause), None));
        let next = self.word(WordOperator::Add, start, STEP);
        self.put(base, Part::Start, next);
    }

    /// Lowers a `retract/1` of a fact with a known functor, which with `once` is followed by a cut. If the
    /// runtime declines, it goes to `declined`.
    pub fn retract_fact(
        &mut self,
        scope: &mut Scope,
        callee: &Callee,
        update: &Update,
        head: &Term,
        once: bool,
        declined: BlockId,
    ) {
        let (terms, mut paths) = (arguments_of(head), Vec::new());
        if let Some(store @ (_, special)) =
            update.quick_store().filter(|_| may_be_flat(scope, terms, |_| true))
        {
            let in_turn = matches!(special.plan.declaration.order, Some(Order::Stack | Order::Queue));
            let has_key = may_be_flat(scope, terms, |at| !special.key().contains(&at));
            let is_direct = special.is_single() || special.has_lookup() && has_key && !in_turn;
            let is_by_order = !matches!(special.plan.shape, Shape::Keyed { bitmap: true, .. });
            if is_direct || is_by_order {
                let (general, fail) = (self.cold_block(), self.on_failure());
                self.graph.blocks[general].cold = is_direct || in_turn;
                paths.push(self.path(self.current, scope, |this, scope| {
                    if !is_direct {
                        return this.retract_first(scope, store, terms, once, general);
                    }
                    let doomed = this.find_doomed(scope, store, terms, [fail, general]);
                    this.match_terms(scope, special, doomed.0, terms, special.key());
                    this.erase(store, doomed);
                }));
                self.current = general;
            }
        }
        paths.push(self.path(self.current, scope, |this, scope| {
            let values: Vec<Value> = terms.iter().map(|term| this.build(scope, term)).collect();
            this.run_on(
                Runtime::Retract,
                [2 * update.predicate + usize::from(once), callee.id],
                &values,
                declined,
            );
        }));
        *scope = self.join(paths);
    }

    /// Lowers a `retractall/1` that leaves open all arguments, or all but a key.
    pub fn retract_all(
        &mut self,
        scope: &mut Scope,
        callee: &Callee,
        update: &Update,
        head: &Term,
        general: BlockId,
    ) {
        let terms = arguments_of(head);
        let is_void = |at: usize| matches!(terms[at], Term::Var(var) if scope.form().void[var]);
        let is_whole = (0..terms.len()).all(is_void);
        let is_one = |(_, special): &Store| {
            let is_keyed = |at| special.key().contains(&at);
            special.has_lookup()
                && (0..terms.len()).all(|at| is_keyed(at) || is_void(at))
                && may_be_flat(scope, terms, |at| !is_keyed(at))
        };
        if let Some(store) = update.quick_store().filter(is_one) {
            // The keys are loaded first, since both ways to the end must have them.
            store.1.key().iter().for_each(|&at| _ = self.build(scope, &terms[at]));
            let done = self.block();
            let doomed = self.find_doomed(scope, store, terms, [done, general]);
            self.erase(store, doomed);
            self.jump(done);
            self.current = done;
        } else if is_whole {
            let done = self.block();
            if let Some(store) = update.quick_store().filter(|(_, special)| special.is_cleared_inline()) {
                let otherwise = self.cold_block();
                self.clear(store, done, otherwise);
                self.current = otherwise;
            }
            self.run_on(Runtime::Clear, [2 * update.predicate, callee.id], &[], general);
            self.jump(done);
            self.current = done;
        } else {
            self.call_builtin(scope, callee, std::slice::from_ref(head));
        }
    }
}
