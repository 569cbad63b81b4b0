//! Reading a special store where at most one fact can match, in a caller or in the predicate's own entry.

use super::{FLAT, MAX_ARITY, NULL, Special, Table, may_be_flat};
use crate::graph::{BlockId, Exit, Node, Part, Reg, Value};
use crate::lower::builder::Lowerer;
use crate::lower::scope::Scope;
use crate::types::Types;
use ronri_clause::declaration::Shape;
use ronri_clause::{Callee, Comparison, Term};

/// A live fact of constants that has been found.
#[derive(Clone, Copy)]
pub(super) enum Fact {
    /// The single clause, with its first word.
    Single(Reg),
    Clause(Reg),
    /// It has no argument but its key.
    Bit,
}

impl Special {
    pub(super) fn key(&self) -> &[usize] {
        if let Shape::Keyed { key, .. } = &self.plan.shape { key } else { &[] }
    }

    /// Whether a call must have a constant at a position to be run inline.
    pub(super) fn needs_constant(&self, position: usize) -> bool {
        self.key().contains(&position) || self.plan.declaration.inputs().any(|input| input == position)
    }

    /// Whether it can give the one fact that a call may match.
    pub(super) fn has_lookup(&self) -> bool {
        self.plan.shape != Shape::Listed && self.plan.constants.len() <= MAX_ARITY && self.has_flat_facts()
    }
}

impl Lowerer<'_> {
    /// Goes on with the single clause. Its first word is no constant while there is none, or only the list has it.
    pub(super) fn find_single(&mut self, special: &Special, absent: BlockId, general: BlockId) -> Fact {
        let (first, kinds, other) =
            (self.kept(special.single, Part::Word(0)), special.kinds(0), self.block());
        self.step(|next| Exit::Type(first, vec![(kinds, next), (Types::ANY - kinds, other)]));
        self.within(other, |this| {
            this.ensure(first, Comparison::Equal, Value::Word(Part::VACANT), general);
            this.jump(absent);
        });
        Fact::Single(self.copy(first.into()))
    }

    /// Goes on if a clause is a live fact of constants.
    pub(super) fn require_flat(&mut self, clause: Reg, erased: BlockId, general: BlockId) {
        let (stamp, other) = (self.load(clause, Part::Stamp), self.block());
        self.ensure(stamp, Comparison::Equal, FLAT, other);
        self.within(other, |this| {
            this.ensure(stamp, Comparison::AtLeast, NULL, general);
            this.jump(erased);
        });
    }

    /// Goes on with the fact for some keys.
    pub(super) fn find_fact(
        &mut self,
        store @ (_, special): (&Table, &Special),
        keys: &[Value],
        absent: BlockId,
        general: BlockId,
    ) -> Fact {
        match special.plan.shape {
            Shape::Keyed { range: Some(range), bitmap: true, .. } => {
                let (_, is_set) = self.find_bit(store, range, keys[0], general);
                self.ensure(is_set, Comparison::NotEqual, NULL, absent);
                Fact::Bit
            }
            Shape::Keyed { .. } => {
                let slot = self.find_slot(store, keys, [absent; 2], general);
                self.require_flat(slot.clause, absent, general);
                Fact::Clause(slot.clause)
            }
            Shape::Single | Shape::Listed => self.find_single(special, absent, general),
        }
    }

    /// An argument of a fact, with what its declared type tells.
    pub(super) fn argument_of(&mut self, special: Option<&Special>, fact: Fact, position: usize) -> Reg {
        let cell = match (fact, special) {
            (Fact::Single(first), _) if position == 0 => return first,
            (Fact::Single(_), Some(special)) => self.load(Value::Word(special.single), Part::Word(position)),
            (Fact::Clause(clause), _) => self.load(clause, Part::Argument(position)),
            _ => unreachable!("a bit has no other argument"),
        };
        self.emit(Node::Assume(cell, special.map_or(Types::IMMEDIATE, |special| special.kinds(position))));
        cell
    }

    /// Unifies a value that has no attributes with a constant.
    pub(super) fn match_constant(&mut self, value: Value, constant: Reg, is_likely_bound: bool) {
        let ([unbound, bound, done], fail) = ([(); 3].map(|()| self.block()), self.on_failure());
        let mut arms = [(Types::UNBOUND, unbound), (Types::IMMEDIATE, bound)];
        arms.rotate_left(is_likely_bound.into());
        let reg = self.inspect(value, &arms, fail);
        self.current = bound;
        self.ensure(reg, Comparison::Equal, constant, fail);
        self.jump(done);
        self.current = unbound;
        self.bind(reg, constant.into(), false);
        self.jump(done);
        self.current = done;
    }

    /// Unifies terms with a fact, but for those at some positions, which are known to match.
    pub(super) fn match_terms(
        &mut self,
        scope: &mut Scope,
        special: &Special,
        fact: Fact,
        terms: &[Term],
        matched: &[usize],
    ) {
        for (position, term) in terms.iter().enumerate().filter(|it| !matched.contains(&it.0)) {
            match *term {
                Term::Var(var) if scope.form().void[var] => {}
                Term::Var(var) if !scope.is_defined(var) => {
                    let cell = self.argument_of(Some(special), fact, position);
                    scope.define(var, cell.into());
                }
                _ => {
                    let (value, cell) =
                        (self.build(scope, term), self.argument_of(Some(special), fact, position));
                    self.match_constant(value, cell, special.needs_constant(position));
                }
            }
        }
    }

    /// Goes on with the fact for the key in a call, whose inputs must be constants.
    pub(super) fn find_by_terms(
        &mut self,
        scope: &mut Scope,
        store @ (_, special): (&Table, &Special),
        terms: &[Term],
        [absent, general]: [BlockId; 2],
    ) -> Fact {
        let constant = |at| special.needs_constant(at).then(|| self.constant(scope, &terms[at], general));
        let constants: Vec<Option<Value>> = (0..terms.len()).map(constant).collect();
        let keys: Vec<Value> = special.key().iter().filter_map(|&at| constants[at]).collect();
        self.find_fact(store, &keys, absent, general)
    }

    /// Lowers a call of a declared predicate inline. Gives the block that must make the real call.
    pub fn read_inline(&mut self, scope: &mut Scope, callee: &Callee, terms: &[Term]) -> Option<BlockId> {
        let table = self.links.declared(callee.id).filter(|_| !self.options.wakeups)?;
        let special = table.special.as_ref().filter(|special| special.has_lookup())?;
        if !may_be_flat(scope, terms, |position| !special.needs_constant(position)) {
            return None;
        }
        let (general, fail) = (self.cold_block(), self.on_failure());
        let fact = self.find_by_terms(scope, (&table, special), terms, [fail, general]);
        self.match_terms(scope, special, fact, terms, special.key());
        Some(general)
    }
}
