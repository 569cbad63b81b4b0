//! A call of a declared predicate whose first answer to pass some tests is committed to. It becomes a loop
//! over the facts in the caller, with no choice point.

use super::read::Fact;
use super::scan::Cursor;
use super::{Table, may_be_flat};
use crate::graph::{BlockId, Exit, Node, Reg};
use crate::lower::body::pure_until;
use crate::lower::builder::Lowerer;
use crate::lower::guards;
use crate::lower::scope::Scope;
use ronri_clause::{Label, Op, Term, Test};

/// A call, and the cut that follows it after nothing but tests and unifications.
pub(in crate::lower) struct FirstAnswer<'a> {
    table: Table,
    terms: &'a [Term],
    call: Label,
    pub cut: Label,
}

/// Whether running an operation again gives the same result.
fn is_repeatable(op: &Op) -> bool {
    match op {
        Op::Is(_, expression) => guards::is_pure(expression),
        Op::Test(Test::Arithmetic(_, a, b), _) => guards::is_pure(a) && guards::is_pure(b),
        _ => true,
    }
}

impl Lowerer<'_> {
    pub fn as_first_answer<'a>(&mut self, scope: &Scope<'a>, call: Label) -> Option<FirstAnswer<'a>> {
        let ops = &scope.form().ops;
        let Op::Call(callee, terms) = ops.get(call).filter(|_| !self.options.wakeups)? else { return None };
        let cut = pure_until(ops, call + 1);
        if !matches!(ops[cut], Op::Cut(_)) || !ops[call + 1..cut].iter().all(is_repeatable) {
            return None;
        }
        let table = self.links.declared(callee.id)?;
        let special = table.special.as_ref()?;
        let is_input = |position| special.plan.declaration.inputs().any(|input| input == position);
        (special.has_flat_facts() && may_be_flat(scope, terms, |position| !is_input(position)))
            .then_some(FirstAnswer { table, terms, call, cut })
    }

    /// Goes on before the cut with the first answer. Where only a real call can tell, it goes to `general`
    /// with nothing changed.
    pub fn first_answer(&mut self, scope: &mut Scope, search: &FirstAnswer, [none, general]: [BlockId; 2]) {
        let FirstAnswer { table, terms, .. } = search;
        let Some(special) = &table.special else { return self.jump(general) };
        let (fact, next, matched) = if special.has_lookup()
            && may_be_flat(scope, terms, |position| !special.needs_constant(position))
        {
            (self.find_by_terms(scope, (table, special), terms, [none, general]), none, special.key())
        } else {
            special.plan.declaration.inputs().for_each(|at| _ = self.constant(scope, &terms[at], general));
            let (fact, next) = self.each_fact(table, none, general);
            (fact, next, &[][..])
        };
        self.begin_shallow(next, Some(general), false);
        self.match_terms(scope, special, fact, terms, matched);
        self.pure_ops(scope, search.call + 1..search.cut, true);
        self.commit();
    }

    /// Goes on with the first fact of a short list. The block that comes back goes on with the next.
    fn each_fact(&mut self, table: &Table, exhausted: BlockId, general: BlockId) -> (Fact, BlockId) {
        self.pass_gate(table, general);
        let (cursor, heap): (Cursor, _) = (self.open_short_list(table, general), self.copy(Reg::HEAP.into()));
        self.step(Exit::Jump);
        let (again, next) = (self.current, self.block());
        self.within(next, |this| {
            this.emit(Node::Move(Reg::HEAP, heap.into()));
            this.step_on(cursor.next);
            this.jump(again);
        });
        (Fact::Clause(self.seek(cursor, &[], exhausted, general)), next)
    }
}
