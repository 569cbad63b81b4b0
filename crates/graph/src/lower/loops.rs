//! A last call of the predicate itself, as a loop. A small loop is lowered twice: its later rounds have a
//! copy of their own, which knows what the round before has passed or read from a store, and takes floats without their boxes.

use super::Procedure;
use super::builder::Lowerer;
use super::rounds::{LaterRounds, Loop};
use super::scope::Scope;
use crate::graph::{BlockId, Node, Reg, Value};
use crate::types::Types;
use ronri_clause::{Op, Term};

const MAX_COPIED_CLAUSES: usize = 3;
const MAX_COPIED_OPS: usize = 40;

impl Procedure {
    /// Whether no head looks at an argument, so that it need not be a term.
    fn only_names(&self, position: usize) -> bool {
        self.clauses.iter().map(|clause| &clause.form.head).all(|head| {
            matches!(head[position], Term::Var(var) if head.iter().filter(|term| term.mentions(var)).count() == 1)
        })
    }

    fn ops(&self) -> impl Iterator<Item = &Op> {
        self.clauses.iter().flat_map(|clause| &clause.form.ops)
    }

    fn is_small(&self) -> bool {
        self.clauses.len() <= MAX_COPIED_CLAUSES && self.ops().count() <= MAX_COPIED_OPS
    }
}

impl Lowerer<'_> {
    /// Starts a loop at the current block.
    pub fn begin_loop<'a>(&mut self, procedure: &'a Procedure, arguments: &'a [Reg]) -> Loop<'a> {
        self.step(crate::graph::Exit::Jump);
        self.later_rounds.push(None);
        Loop { procedure, header: self.current, arguments, index: self.later_rounds.len() - 1 }
    }

    /// Jumps to a block with new values in registers, which the values may themselves be in.
    pub fn jump_with(&mut self, block: BlockId, registers: &[Reg], values: &[Value]) {
        let copies: Vec<Reg> = values.iter().map(|&value| self.copy(value)).collect();
        registers.iter().zip(copies).for_each(|(&to, from)| self.emit(Node::Move(to, from.into())));
        self.jump(block);
    }

    /// Lowers the last call.
    pub fn repeat(&mut self, scope: &mut Scope, start: Loop, terms: &[Term]) {
        let procedure = start.procedure;
        let bits: Vec<Option<Reg>> = terms.iter().map(|term| scope.float_bits(term)).collect();
        if self.later_rounds[start.index].is_none() && self.options.modes {
            let unboxed: Vec<bool> =
                (0..terms.len()).map(|at| bits[at].is_some() && procedure.only_names(at)).collect();
            // An output that is passed on from a structure just built is known to be unbound and new.
            let passes_output = |(term, seen): (&Term, &Types)| {
                let is_part = |var| {
                    scope.form().head.iter().any(|it| matches!(it, Term::Compound(..)) && it.mentions(var))
                };
                *seen == Types::UNBOUND && matches!(*term, Term::Var(var) if is_part(var))
            };
            let is_leaf = !procedure.ops().any(|op| matches!(op, Op::Call(..)));
            let only_reads = !self.kept_words.is_empty() && !self.changes_stores;
            let gains = unboxed.contains(&true) || terms.iter().zip(&procedure.seen).any(passes_output);
            if procedure.is_small() && (only_reads || is_leaf && gains) {
                let (header, arguments) = (self.block(), terms.iter().map(|_| self.reg()).collect());
                self.later_rounds[start.index] = Some(LaterRounds { header, arguments, unboxed });
            }
        }
        let fits = |later: &LaterRounds| {
            later.unboxed.iter().zip(&bits).all(|(&unboxed, bits)| !unboxed || bits.is_some())
        };
        let first = || LaterRounds {
            header: start.header,
            arguments: start.arguments.to_vec(),
            unboxed: vec![false; terms.len()],
        };
        let next = self.later_rounds[start.index].clone().filter(fits).unwrap_or_else(first);
        let value = |at: usize| {
            bits[at].filter(|_| next.unboxed[at]).map_or_else(|| self.build(scope, &terms[at]), Value::from)
        };
        let values: Vec<Value> = (0..terms.len()).map(value).collect();
        self.deallocate_frame(scope);
        self.jump_with(next.header, &next.arguments, &values);
    }

    /// The arguments of a round as terms.
    pub fn boxed_arguments(&mut self, arguments: &[Reg], unboxed: &[bool]) -> Vec<Value> {
        let term = |(at, &reg): (usize, &Reg)| {
            if unboxed.get(at) == Some(&true) { self.box_float(reg.into()) } else { reg }
        };
        arguments.iter().enumerate().map(term).map(Value::from).collect()
    }
}
