//! Calling a term as a goal, with or without more arguments.

use crate::linkage::{Definition, Entry, Predicate};
use crate::machine::Machine;
use crate::next::Next;
use crate::predicate::MAX_ARITY;
use crate::shared::Shared;
use ronri_clause::{convert_body, is_control};
use ronri_term::{Atom, Cell, Dialect, Error, Functor, Result, WORD, atom};

impl Machine {
    /// Calls a term, as `call/1` does.
    pub(crate) fn call_goal(&mut self, module: Atom, goal: Cell) -> Next {
        self.call_closure(module, goal, 0)
    }

    /// Calls a term with more arguments, which are in the registers from the second on.
    #[inline(never)]
    pub(crate) fn call_closure(&mut self, module: Atom, closure: Cell, extra: usize) -> Next {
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
