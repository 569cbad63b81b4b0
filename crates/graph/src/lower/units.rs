//! The ways into a predicate's clauses: a call, a stage of selection, an alternative, and inline.

use super::builder::Lowerer;
use super::rounds::Loop;
use super::scope::Ending;
use super::{Known, Procedure, Selection};
use crate::graph::{BlockId, Exit, Field, Leave, Node, Reg};
use crate::types::Types;
use ronri_clause::{Form, Op, Term};

/// Once a graph has this many blocks, further cases go to entries of their own.
pub(super) const MAX_BLOCKS: usize = 1500;

/// What stays the same throughout one predicate's selection.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub procedure: &'a Procedure,
    pub arguments: &'a [Reg],
    /// Which arguments hold the bits of a float; none if this is empty.
    pub unboxed: &'a [bool],
    pub ending: Ending<'a>,
    /// Starts the call again by other means. It is valid until a clause has been committed to.
    pub doubt: BlockId,
    /// Whether the newest choice point is this call's own.
    pub has_choice: bool,
}

impl<'a> Call<'a> {
    fn new(procedure: &'a Procedure, arguments: &'a [Reg], ending: Ending<'a>, doubt: BlockId) -> Call<'a> {
        Call { procedure, arguments, unboxed: &[], ending, doubt, has_choice: false }
    }

    pub fn form(&self, clause: usize) -> &Form {
        &self.procedure.clauses[clause].form
    }

    /// A selection without the keys that none of its clauses looks at, so that more cases share its entry.
    pub fn generalised(&self, selection: &Selection) -> Selection {
        let mut general = selection.clone();
        for (position, known) in general.known.iter_mut().enumerate() {
            let is_ignored = selection
                .clauses
                .iter()
                .all(|&clause| matches!(self.form(clause).head[position], Term::Var(_)));
            known.key.take_if(|_| is_ignored);
        }
        general
    }

    pub fn is_unboxed(&self, position: usize) -> bool {
        self.unboxed.get(position) == Some(&true)
    }
}

impl Procedure {
    fn all_clauses(&self) -> Selection {
        Selection { clauses: (0..self.clauses.len()).collect(), known: vec![Known::NOTHING; self.seen.len()] }
    }
}

impl Lowerer<'_> {
    fn restart_in_bytecode(&mut self, procedure: &Procedure, arguments: &[Reg]) -> BlockId {
        let entry = self.links.call(procedure.id);
        self.aside(|this| this.leave_with(arguments, Leave::Interpret(entry)))
    }

    /// Lowers a whole predicate, and then the later rounds of its loop if they have a copy.
    fn rounds(&mut self, call: Call, start: Loop, attention: Option<BlockId>) {
        attention.into_iter().for_each(|attention| self.poll(attention));
        self.select(call, call.procedure.all_clauses(), true);
        let Some(later) = self.later_rounds[start.index].clone() else { return };
        let mut as_first_round = |block: BlockId| {
            self.aside(|this| {
                let terms = this.boxed_arguments(&later.arguments, &later.unboxed);
                this.jump_with(block, call.arguments, &terms);
            })
        };
        let (doubt, attention) = (as_first_round(call.doubt), attention.map(as_first_round));
        self.current = later.header;
        attention.into_iter().for_each(|attention| self.poll(attention));
        let call = Call { arguments: &later.arguments, unboxed: &later.unboxed, doubt, ..call };
        self.select(call, call.procedure.all_clauses(), true);
    }

    pub fn call_unit(&mut self, procedure: &Procedure, arguments: &[Reg]) {
        let (start, entry) = (self.begin_loop(procedure, arguments), self.links.call(procedure.id));
        let attention = self.aside(|this| this.leave_with(arguments, Leave::Enter(entry)));
        let doubt = self.restart_in_bytecode(procedure, arguments);
        self.rounds(
            Call::new(procedure, arguments, Ending::Return(Some(start)), doubt),
            start,
            Some(attention),
        );
    }

    fn assume(&mut self, arguments: &[Reg], selection: &Selection) {
        let known = arguments.iter().zip(&selection.known).filter(|it| it.1.types != Types::ANY);
        known.for_each(|(&reg, known)| self.emit(Node::Assume(reg, known.types)));
    }

    pub fn select_unit(&mut self, procedure: &Procedure, selection: &Selection, arguments: &[Reg]) {
        self.assume(arguments, selection);
        let doubt = self.restart_in_bytecode(procedure, arguments);
        self.select(Call::new(procedure, arguments, Ending::Return(None), doubt), selection.clone(), true);
    }

    pub fn retry_unit(&mut self, procedure: &Procedure, selection: &Selection) {
        self.emit(Node::Restore);
        let arguments: Vec<Reg> =
            (0..selection.known.len()).map(|index| self.get(Field::Saved(index))).collect();
        self.assume(&arguments, selection);
        let entry = self.links.retry(selection);
        let doubt = self.aside(|this| this.exit(Exit::Leave(Leave::Interpret(entry))));
        let call = Call::new(procedure, &arguments, Ending::Return(None), doubt);
        self.chain(Call { has_choice: true, ..call }, selection.clone());
    }

    /// Lowers a whole predicate inside its caller. `fallback` makes the real call.
    pub fn inline_unit(
        &mut self,
        procedure: &Procedure,
        arguments: &[Reg],
        fallback: BlockId,
        (done, result): (BlockId, Reg),
    ) {
        let start = self.begin_loop(procedure, arguments);
        let is_loop = procedure
            .clauses
            .iter()
            .flat_map(|clause| &clause.form.ops)
            .any(|op| matches!(op, Op::Execute(..)));
        let call = Call::new(procedure, arguments, Ending::Inline(start, done, result), fallback);
        self.rounds(call, start, is_loop.then_some(fallback));
    }
}
