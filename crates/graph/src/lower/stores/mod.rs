//! Tables of facts: calls and updates of predicates that live in a store. Facts of constants are handled
//! inline, and any other case goes to a runtime function or to the real call.

mod add;
mod first;
mod keys;
mod read;
mod remove;
mod scan;

use super::builder::Lowerer;
use super::scope::Scope;
use crate::graph::{BlockId, Exit, Node, Part, Reg, Runtime, Value, WordOperator};
use crate::types::Types;
use ronri_clause::declaration::Plan;
use ronri_clause::{Comparison, Term};
use ronri_term::{Cell, WORD};
use std::sync::Arc;

/// A predicate whose store selects among its clauses.
#[derive(Clone)]
pub struct Table {
    /// Its number, as in a `Callee`.
    pub id: usize,
    /// For each argument, what it has been seen to hold.
    pub seen: Vec<Types>,
    /// The base of the store's parts.
    pub store: u64,
    /// Whether its first clauses are facts of constants.
    pub is_flat: bool,
    pub special: Option<Special>,
}

/// The store that a declaration has selected. It holds for as long as its gate is open.
#[derive(Clone)]
pub struct Special {
    pub plan: Arc<Plan>,
    /// The bases of the directory's parts, and of the words of a single clause.
    pub directory: u64,
    pub single: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    AddFirst,
    AddLast,
    Retract,
    RetractAll,
}

/// A built-in that changes a dynamic predicate whose name is in the clause.
pub struct Update {
    pub action: Action,
    /// The number of the module's own predicate.
    pub predicate: usize,
    /// Its table, if it has a special store.
    pub table: Option<Table>,
}

/// The stamp of a live fact of constants. Other live clauses have a negative one, and erased ones a generation.
const FLAT: Value = Value::Word(Part::FLAT);
const NULL: Value = Value::Word(0);
const STEP: Value = Value::Word(WORD as u64);

/// The most arguments of a fact that is handled inline.
const MAX_ARITY: usize = 16;

fn arguments_of(head: &Term) -> &[Term] {
    if let Term::Compound(_, arguments) = head { arguments } else { &[] }
}

/// Whether each term may be a constant, and no variable among them is new unless that is allowed.
fn may_be_flat(scope: &Scope, terms: &[Term], may_be_new: impl Fn(usize) -> bool) -> bool {
    terms.len() <= MAX_ARITY
        && terms.iter().enumerate().all(|(at, term)| match *term {
            Term::Atomic(_) => true,
            Term::Var(var) => scope.is_defined(var) || may_be_new(at),
            Term::Compound(..) | Term::Stored(..) => false,
        })
}

impl Special {
    /// The kinds of constant that an argument of a fact may be.
    fn kinds(&self, position: usize) -> Types {
        let Some(constants) = self.plan.constants.get(position) else { return Types::ATOM };
        let kind = |has: bool, kind| if has { kind } else { Types::NONE };
        kind(constants.has_integers(), Types::INT) | kind(constants.has_atoms(), Types::ATOM)
    }

    fn has_flat_facts(&self) -> bool {
        (0..self.plan.constants.len()).all(|position| !self.kinds(position).is_empty())
    }
}

impl Lowerer<'_> {
    fn load(&mut self, base: impl Into<Value>, part: Part) -> Reg {
        let base = base.into();
        self.compute(|to| Node::Load { to, base, part })
    }

    /// A part that a loop of reads need load only once. The register is overwritten by the next such load.
    fn kept(&mut self, base: u64, part: Part) -> Reg {
        let new = self.reg();
        let to = *self.kept_words.entry((base, part)).or_insert(new);
        self.emit(Node::Refresh { to, base, part });
        to
    }

    fn put(&mut self, base: impl Into<Value>, part: Part, value: impl Into<Value>) {
        self.emit(Node::Store { base: base.into(), part, value: value.into() });
    }

    fn word(&mut self, operator: WordOperator, a: impl Into<Value>, b: impl Into<Value>) -> Reg {
        let operands = [a.into(), b.into()];
        self.compute(|to| Node::Word { operator, to, operands })
    }

    /// Goes on if a comparison of two words holds.
    fn ensure(&mut self, a: impl Into<Value>, comparison: Comparison, b: impl Into<Value>, no: BlockId) {
        self.require(comparison, [a.into(), b.into()], no);
    }

    /// Moves an address to the next word.
    fn step_on(&mut self, address: Reg) {
        self.emit(Node::Word { operator: WordOperator::Add, to: address, operands: [address.into(), STEP] });
    }

    /// Adds to a part, and gives the sum.
    fn increase(&mut self, base: u64, part: Part, amount: i64) -> Reg {
        let old = self.load(Value::Word(base), part);
        let new = self.word(WordOperator::Add, old, Value::Word(amount as u64));
        self.put(Value::Word(base), part, new);
        new
    }

    /// The value of a term that is defined, if it is an atom or a small integer.
    fn constant(&mut self, scope: &mut Scope, term: &Term, otherwise: BlockId) -> Value {
        match self.build(scope, term) {
            constant @ Value::Constant(_) => constant,
            value => self.expect(value, Types::IMMEDIATE, otherwise).into(),
        }
    }

    /// Chooses by the atom or small integer in a register.
    fn choose_constant(&mut self, value: Reg, cases: &[(Cell, BlockId)], otherwise: BlockId) {
        let arms = [Types::INT, Types::ATOM].map(|kind| {
            let cases: Vec<_> = cases.iter().copied().filter(|it| Types::of_constant(it.0) == kind).collect();
            let block = if cases.is_empty() { otherwise } else { self.block() };
            (!cases.is_empty())
                .then(|| self.within(block, |this| this.exit(Exit::Key { value, cases, otherwise })));
            (kind, block)
        });
        self.inspect(value.into(), &arms, otherwise);
    }

    /// Runs a runtime function on arguments, and goes to `declined` if it has done nothing.
    pub fn run_on(&mut self, function: Runtime, words: [usize; 2], arguments: &[Value], declined: BlockId) {
        self.set_registers(arguments);
        let result = self.runtime(function, words.map(|word| Value::Word(word as u64)));
        self.allocates = true;
        let (fail, raised, unusual) = (self.on_failure(), self.on_error(), self.block());
        self.ensure(result, Comparison::Equal, Value::Word(1), unusual);
        self.within(unusual, |this| {
            this.ensure(result, Comparison::NotEqual, NULL, fail);
            this.ensure(result, Comparison::Equal, Value::Word(Runtime::RAISED), declined);
            this.jump(raised);
        });
    }
}
