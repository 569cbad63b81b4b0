//! Calling a predicate in the bytecode tier: resolving it, and entering a clause or a built-in.

use crate::builtin::{Body, Builtin, Function, Outcome, Packed, Step};
use crate::linkage::{Definition, Predicate};
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::store::{Clause, Cursor, Found};
use ronri_term::{Atom, Cell, Error, Functor, Heap, Result, WORD, atom};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A static predicate with more clauses than this keeps its facts as terms, and is selected from by
/// its store even in native code.
pub(crate) const MAX_COMPILED_CLAUSES: usize = 128;

/// Unifies the first stored cells of a clause with the terms that `argument` gives. The clause is
/// copied to the heap only if more than constants is needed of it.
#[inline(always)]
pub(crate) fn unify_head(
    heap: &mut Heap,
    clause: Clause,
    count: usize,
    argument: impl Fn(&Heap, usize) -> Cell,
) -> Outcome {
    let (cells, mut copy) = (clause.cells(), None);
    for (index, &cell) in cells[..count].iter().enumerate() {
        let own = match (cell.is_pointer(), copy) {
            (false, _) => cell,
            (true, Some(base)) => heap.read(base + index * WORD),
            (true, None) => {
                let base = *copy.insert(heap.load_cells(cells)?);
                heap.read(base + index * WORD)
            }
        };
        if !heap.unify(argument(heap, index), own) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Runs a built-in, and turns a panic in it into an error so that a fault there cannot end the process.
#[inline(always)]
fn guarded<T: From<Packed<T>>>(m: &mut Machine, body: Function<T>) -> Result<T> {
    let result = catch_unwind(AssertUnwindSafe(|| body.get()(m)));
    m.check_garbage();
    result.unwrap_or_else(|_| Err(Error::system("internal error in a built-in predicate"))).map(T::from)
}

impl Predicate {
    /// Whether its clauses are all compiled, so that native code can select among them.
    #[inline(always)]
    pub(crate) fn is_compiled_whole(&self) -> bool {
        (!self.properties().dynamic || self.is_steady.get())
            && !self.properties().tabled
            && self.has_few_clauses()
    }

    #[inline(always)]
    pub(crate) fn has_few_clauses(&self) -> bool {
        self.clause_count() <= MAX_COMPILED_CLAUSES
    }
}

impl Machine {
    #[inline(always)]
    pub(crate) fn call(&mut self, predicate: Shared<Predicate>) -> Next {
        if self.heap.needs_attention()
            && let Some(next) = self.attend(Some(predicate))
        {
            return next;
        }
        match predicate.definition() {
            Definition::Clauses if predicate.properties().tabled => self.call_tabled(predicate),
            Definition::Clauses => {
                if self.tier.is_on()
                    && (!predicate.has_rules()
                        || predicate.is_compiled_whole()
                        || self.becomes_steady(predicate))
                {
                    let entry = self.program.call_entry(predicate);
                    if entry.native.get() || self.warm_call(predicate, entry) {
                        return Next::Native(entry);
                    }
                }
                self.select_clause(predicate)
            }
            Definition::Builtin(builtin) => self.call_builtin(builtin, Some(predicate.functor)),
            Definition::Undefined | Definition::Imported(_) => self.call_through(predicate),
        }
    }

    #[inline(always)]
    pub(crate) fn select_clause(&mut self, predicate: Shared<Predicate>) -> Next {
        self.statistics.interpreted_calls += 1;
        self.barrier = self.choice;
        match self.open_call(predicate) {
            Ok(Found::Clause(clause)) => self.enter_clause(predicate, clause),
            Ok(Found::Present) => Next::Proceed,
            Ok(Found::Nothing) => Next::Backtrack,
            Err(error) => self.raise(error, None),
        }
    }

    /// Finds the first clause that may match the registers, and leaves a cursor if another may.
    #[inline(always)]
    pub(crate) fn open_call(&mut self, predicate: Shared<Predicate>) -> Result<Found> {
        if predicate.store.borrow().special.is_some()
            && let Some(found) = self.open_declared_call(predicate)?
        {
            return Ok(found);
        }
        let arity = predicate.arity();
        let mut store = predicate.store.borrow_mut();
        let arguments = &self.registers[..arity];
        let (only, opened) = store.open(&self.heap, arguments);
        store.publish();
        if let Some(only) = only {
            return Ok(Found::Clause(only));
        }
        let (filter, mut cursor) = (store.filter(&self.heap, arguments), opened);
        let clause = cursor.take(&filter);
        if cursor.seek(&filter).is_some() {
            let choice = self.push_choice(self.program.cursor_entry(predicate))?;
            cursor.to_cells().into_iter().enumerate().for_each(|(index, cell)| choice.save(index, cell));
            (0..arity).for_each(|index| choice.save(Cursor::CELLS + index, self.register(index)));
            store.oldest_cursor = store.oldest_cursor.min(choice.0);
        }
        if store.note_passed(cursor.passed_since(opened)) {
            drop(store);
            self.purge(predicate);
        }
        Ok(clause.map_or(Found::Nothing, Found::Clause))
    }

    /// Tries the next clause of the cursor in the newest choice point.
    #[inline(always)]
    pub(crate) fn retry_cursor(&mut self, predicate: Shared<Predicate>) -> Next {
        self.barrier = self.choice.previous();
        self.advance_cursor(predicate).map_or(Next::Backtrack, |clause| self.enter_clause(predicate, clause))
    }

    /// Takes the next clause of the cursor in the newest choice point, whose arguments go to the registers.
    #[inline(always)]
    pub(crate) fn advance_cursor(&mut self, predicate: Shared<Predicate>) -> Option<Clause> {
        let (choice, arity) = (self.choice, predicate.arity());
        (0..arity).for_each(|index| self.set_register(index, choice.saved(Cursor::CELLS + index)));
        let mut cursor = Cursor::from_cells(std::array::from_fn(|index| choice.saved(index)));
        let filter = predicate.store.borrow().filter(&self.heap, &self.registers[..arity]);
        let clause = cursor.take(&filter);
        match cursor.seek(&filter) {
            Some(_) => choice.save(0, cursor.to_cells()[0]),
            None => self.pop_choice(),
        }
        clause
    }

    #[inline(always)]
    fn enter_clause(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Next {
        let code = match clause.code() {
            Some(code) => code,
            None if !predicate.is_compiled_whole()
                && (!clause.is_rule() || self.stays_a_term(predicate, clause)) =>
            {
                return self.enter_term(predicate, clause);
            }
            None => match self.code(predicate, clause) {
                Ok(code) => code,
                Err(error) => return self.raise(error, None),
            },
        };
        let Some(start) = code.start() else { return self.enter_term(predicate, clause) };
        if self.tier.is_on() && !predicate.is_compiled_whole() && self.warm(start) {
            return Next::Native(start);
        }
        Next::Run(code.enter())
    }

    /// Whether a rule is not worth compiling: its body is a cut, as in a memo table, or the program asserts
    /// rules in numbers and this one has not run often.
    #[inline(never)]
    fn stays_a_term(&self, predicate: Shared<Predicate>, rule: Clause) -> bool {
        let threshold = self.tier.pace.policy.threshold;
        self.tier.is_on() && rule.cells()[predicate.arity()] == atom::CUT.into()
            || self.program.asserted_codes > threshold
                && rule.count_run().is_some_and(|runs| runs <= threshold / 16)
    }

    /// Runs a clause that has no instructions, as a term.
    fn enter_term(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Next {
        let arity = predicate.arity();
        if clause.is_rule() {
            let next = self.interpret_rule(predicate, clause);
            return self.or_raise(next);
        }
        match unify_head(&mut self.heap, clause, arity, |_, index| self.registers[index]) {
            Ok(true) => Next::Proceed,
            Ok(false) => Next::Backtrack,
            Err(error) => self.raise(error, None),
        }
    }

    fn interpret_rule(&mut self, predicate: Shared<Predicate>, clause: Clause) -> Result<Next> {
        let (base, arity) = (self.heap.load_cells(clause.cells())?, predicate.arity());
        if !(0..arity)
            .all(|index| self.heap.unify(self.registers[index], self.heap.read(base + index * WORD)))
        {
            return Ok(Next::Backtrack);
        }
        let body = self.heap.read(base + arity * WORD);
        if body == atom::CUT.into() && !self.tier.wakeups && self.cleanup <= self.barrier {
            self.drop_choices_after(self.barrier);
            return Ok(Next::Proceed);
        }
        self.call_system("$call_body", &[body, predicate.module.into(), self.barrier.to_cell()])
    }

    /// Calls a predicate that is imported, inherited or missing.
    #[inline(never)]
    fn call_through(&mut self, own: Shared<Predicate>) -> Next {
        let next = match own.source {
            Some(output) => self.call_source(output),
            None => self.link_call(own),
        };
        self.or_raise(next)
    }

    /// Finds what a module's predicate stands for, and hands it the module where it takes one.
    #[inline]
    pub(crate) fn link_call(&mut self, own: Shared<Predicate>) -> Result<Next> {
        let Some(target) = self.program.target(own) else {
            return self.call_undefined(own.module, own.functor);
        };
        self.context = own.module;
        let mut meta_arguments = target.meta_arguments();
        while meta_arguments != 0 {
            let index = meta_arguments.trailing_zeros() as usize;
            self.registers[index] = self.qualify(own.module, self.registers[index])?;
            meta_arguments &= meta_arguments - 1;
        }
        Ok(Next::Call(target))
    }

    #[cold]
    pub(crate) fn call_undefined(&mut self, module: Atom, functor: Functor) -> Result<Next> {
        let goal = self.heap.compound(functor.name(), &self.registers[..functor.arity()])?;
        let goal = self.heap.compound(atom::COLON, &[module.into(), goal])?;
        let indicator = self.heap.indicator(functor)?;
        self.call_system("$undefined", &[goal]).map_err(|_| Error::existence("procedure", indicator))
    }

    /// `Module:Term`, unless the term has a module already.
    #[inline]
    pub fn qualify(&mut self, module: Atom, term: Cell) -> Result<Cell> {
        match self.heap.matching::<2>(term, atom::COLON) {
            Some(_) => Ok(term),
            None => self.heap.compound(atom::COLON, &[module.into(), term]),
        }
    }

    /// Calls one of the system's own predicates that is written in Prolog.
    pub(crate) fn call_system(&mut self, name: &str, arguments: &[Cell]) -> Result<Next> {
        let functor = Functor::new(self.atom(name), arguments.len());
        let Some(predicate) = self.program.find(atom::SYSTEM, functor).filter(|it| it.is_defined()) else {
            return Err(Error::existence("procedure", self.heap.indicator(functor)?));
        };
        self.registers[..arguments.len()].copy_from_slice(arguments);
        Ok(Next::Call(predicate))
    }

    /// Runs a deterministic built-in on the registers.
    #[inline(always)]
    pub(crate) fn run_plain(&mut self, predicate: Shared<Predicate>) -> Outcome {
        match predicate.definition() {
            Definition::Builtin(&Builtin { body: Body::Plain(body), .. }) => guarded(self, body),
            _ => unreachable!("a built-in keeps its definition"),
        }
    }

    /// Runs a pure control built-in on the registers, but gives up if it asks for a choice point or a goal,
    /// or raises an error. Whatever it has bound by then, it would bind again.
    #[inline(always)]
    pub(crate) fn attempt(&mut self, predicate: Shared<Predicate>) -> Option<bool> {
        let Definition::Builtin(&Builtin { body: Body::Control(body), .. }) = predicate.definition() else {
            return None;
        };
        self.tier.is_attempting = true;
        let step = guarded(self, body);
        self.tier.is_attempting = false;
        match step {
            Ok(Step::True) => Some(true),
            Ok(Step::False) => Some(false),
            _ => None,
        }
    }

    #[inline(never)]
    pub(crate) fn call_builtin(&mut self, builtin: &Builtin, culprit: Option<Functor>) -> Next {
        let step = match builtin.body {
            Body::Plain(body) => guarded(self, body).map(Step::from),
            Body::Control(body) => guarded(self, body),
        };
        match step {
            Ok(Step::True) => Next::Proceed,
            Ok(Step::False) => Next::Backtrack,
            Ok(Step::Call(goal)) => self.call_goal(self.context, goal),
            Ok(Step::Apply { extra }) => self.call_closure(self.context, self.registers[0], extra),
            Err(error) => self.raise(error, culprit),
        }
    }
}
