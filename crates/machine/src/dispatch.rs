//! Calling a predicate in the bytecode tier: resolving it, selecting a clause, and calling a goal term.

use crate::builtin::{Body, Builtin, Function, Outcome, Packed, Step};
use crate::linkage::{Definition, Entry, Predicate};
use crate::machine::Machine;
use crate::next::Next;
use crate::predicate::MAX_ARITY;
use crate::shared::Shared;
use crate::store::{Clause, Cursor, Found};
use ronri_clause::{convert_body, is_control};
use ronri_term::{Atom, Cell, Dialect, Error, Functor, Heap, Result, WORD, atom};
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
    fn link_call(&mut self, own: Shared<Predicate>) -> Result<Next> {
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
    fn call_undefined(&mut self, module: Atom, functor: Functor) -> Result<Next> {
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

    /// Calls a term, as `call/1` does.
    pub(crate) fn call_goal(&mut self, module: Atom, goal: Cell) -> Next {
        self.call_closure(module, goal, 0)
    }

    /// Calls a term with more arguments, which are in the registers from the second on.
    #[inline(never)]
    fn call_closure(&mut self, module: Atom, closure: Cell, extra: usize) -> Next {
        let is_plain =
            |callee: Shared<Predicate>| matches!(callee.definition(), Definition::Clauses).then_some(callee);
        self.resolve_closure(module, closure, extra, is_plain).map(Next::Call).unwrap_or_else(|| {
            let next = self.apply(module, closure, extra);
            self.or_raise(next)
        })
    }

    /// Like `call_closure` on the first register, if that leads straight to native code.
    #[inline(always)]
    pub(crate) fn resolve_natively(&mut self, module: Atom, extra: usize) -> Option<Shared<Entry>> {
        self.resolve_closure(module, self.register(0), extra, |callee| {
            let is_open = matches!(callee.definition(), Definition::Clauses) && !callee.properties().tabled;
            callee.entries.get().map(|entries| entries[0]).filter(|entry| entry.native.get() && is_open)
        })
    }

    /// The common case of `apply`: a predicate that has been called before and takes no module. Only if
    /// `accept` takes it do its arguments go to the registers.
    #[inline(always)]
    fn resolve_closure<T>(
        &mut self,
        mut module: Atom,
        closure: Cell,
        extra: usize,
        accept: impl FnOnce(Shared<Predicate>) -> Option<T>,
    ) -> Option<T> {
        let mut closure = self.heap.deref(closure);
        if let Some([prefix, inner]) = self.heap.matching(closure, atom::COLON) {
            (module, closure) = (prefix.as_atom()?, inner);
        }
        let (name, given, first) = match self.heap.as_compound(closure) {
            Some(compound) => (compound.functor.name(), compound.arity(), compound.arguments),
            None => (closure.as_atom()?, 0, 0),
        };
        if self.guard.is_some() || name == atom::COLON || given + extra > MAX_ARITY {
            return None;
        }
        let own = self.program.find_again(module, Functor::new(name, given + extra))?;
        let callee = if own.is_defined() { own } else { self.program.target(own)? };
        let accepted = accept(Some(callee).filter(|callee| callee.meta_arguments() == 0)?)?;
        // These are too few for a call of `memmove` to pay.
        match given {
            0 => (0..extra).for_each(|at| self.set_register(at, self.register(1 + at))),
            1 => {}
            _ => (0..extra).rev().for_each(|at| self.set_register(given + at, self.register(1 + at))),
        }
        (0..given).for_each(|at| self.set_register(at, self.heap.read(first + at * WORD)));
        self.context = module;
        Some(accepted)
    }

    /// Every case of `call_closure`.
    #[inline(never)]
    fn apply(&mut self, module: Atom, closure: Cell, extra: usize) -> Result<Next> {
        let (module, closure) = self.strip_module_in(module, closure)?;
        let (functor, given) =
            self.heap.as_callable(closure).ok_or_else(|| Error::expected("callable", closure))?;
        let arity = given.len() + extra;
        if arity > MAX_ARITY {
            return Err(Error::representation("max_procedure_arity"));
        }
        self.registers.copy_within(1..=extra, given.len());
        self.registers[..given.len()].copy_from_slice(given);
        let mut functor = Functor::new(functor.name(), arity);
        if let Some(guard) = self.guard
            && let Some(next) = self.ask_guard(guard, module, functor)?
        {
            return Ok(next);
        }
        if is_control(functor) || functor == Functor::new(atom::COLON, 2) {
            let goal = self.heap.compound(functor.name(), &self.registers[..2])?;
            if let Some(compiled) = self.compiled_body(module, goal) {
                return Ok(Next::Call(compiled));
            }
            let body = convert_body(&mut self.heap, goal)?;
            return self.call_system("$call_body", &[body, module.into(), self.choice.to_cell()]);
        }
        if functor == Functor::new(atom::ARG, 3)
            && self.call_argument(0).is_var()
            && self.program.dialect(module) == Dialect::Swi
        {
            functor = Functor::new(self.atom("$arg_enumerate"), 3);
        }
        let own = match self.program.find(module, functor) {
            Some(own) => own,
            None if self.program.resolve(module, functor).is_none() => {
                return self.call_undefined(module, functor);
            }
            None => self.program.predicate(module, functor)?,
        };
        self.link_call(own)
    }
}
