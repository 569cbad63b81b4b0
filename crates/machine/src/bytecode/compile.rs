//! From the normal form to bytecode, one operation at a time.

use crate::linkage::{Code, Instruction, Place, Predicate, Role, Seen};
use crate::program::Program;
use crate::shared::Shared;
use crate::stack::Frame;
use fixedbitset::FixedBitSet;
use ronri_clause::{Callee, CalleeKind, Form, Home, Label, Op, Term, Test, Var};
use ronri_term::Functor;

impl From<Home> for Place {
    #[inline(always)]
    fn from(home: Home) -> Place {
        match home {
            Home::Register(register) => Place(register as i32),
            Home::Slot(slot) => Place(-(Frame::slot_offset(slot) as i32)),
        }
    }
}

struct Compiler<'a> {
    program: &'a Program,
    code: &'a Code,
    form: &'a Form,
    instructions: Vec<Instruction>,
    defined: FixedBitSet,
    free_register: usize,
}

/// The instructions of a clause, and the index of each operation's first.
pub(crate) fn compile(program: &Program, code: &Code, form: &Form) -> (Box<[Instruction]>, Box<[usize]>) {
    let (instructions, defined) = (Vec::new(), FixedBitSet::with_capacity(form.homes.len()));
    let mut compiler =
        Compiler { program, code, form, instructions, defined, free_register: form.free_register };
    compiler.head();
    let mut starts = Vec::with_capacity(form.ops.len() + 1);
    for (at, op) in form.ops.iter().enumerate() {
        starts.push(compiler.instructions.len());
        compiler.defined.clone_from(&form.live[at]);
        compiler.free_register = form.free_register;
        compiler.op(at, op);
    }
    let mut instructions = compiler.instructions;
    starts.push(instructions.len());

    for (at, label) in form.ops.iter().enumerate().filter_map(|(at, op)| Some((at, op.label()?))) {
        let last = starts[at + 1] - 1;
        if let Instruction::Type(.., distance)
        | Instruction::Order(.., distance)
        | Instruction::Compare(.., distance)
        | Instruction::Jump(distance) = &mut instructions[last]
        {
            *distance = (starts[label] - last) as u32;
        }
    }
    (instructions.into(), starts.into())
}

fn register(index: usize) -> Place {
    Home::Register(index).into()
}

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    fn place(&self, var: Var) -> Place {
        self.form.homes[var].into()
    }

    /// A term that is only ever built has no observation of its own.
    fn seen(&self, term: &Term) -> Seen {
        Shared::borrowed(self.form.profile.term(term).unwrap_or(&self.code.unobserved))
    }

    fn scratch(&mut self) -> Place {
        self.free_register += 1;
        register(self.free_register - 1)
    }

    /// Whether this is the variable's first occurrence. It is defined from now on.
    fn is_new(&mut self, var: Var) -> bool {
        !self.defined.put(var)
    }

    fn copy(&mut self, to: Place, from: Place) {
        if to != from {
            self.emit(Instruction::Move { to, from });
        }
    }

    fn head(&mut self) {
        let form = self.form;
        self.instructions.extend(form.slots.map(|slots| Instruction::Allocate { slots }));
        if let Some(barrier) = form.barrier {
            self.emit(Instruction::Barrier(self.place(barrier)));
        }
        form.head.iter().enumerate().for_each(|(index, argument)| self.get(register(index), argument));
    }

    /// Unifies the value in a place with a term.
    fn get(&mut self, from: Place, term: &Term) {
        match term {
            Term::Var(var) if self.form.void[*var] => {}
            Term::Var(var) if !self.defined[*var] => {
                self.defined.insert(*var);
                self.copy(self.place(*var), from);
            }
            Term::Atomic(cell) => self.emit(Instruction::GetAtomic(from, *cell, self.seen(term))),
            Term::Var(_) | Term::Stored(..) => {
                let value = self.value(term);
                self.emit(Instruction::GetValue(from, value, self.seen(term)));
            }
            Term::Compound(functor, arguments) => {
                let is_list = *functor == Functor::LIST;
                self.emit(if is_list {
                    Instruction::GetList(from, self.seen(term))
                } else {
                    Instruction::GetStructure(from, *functor, self.seen(term))
                });
                self.arguments(arguments);
            }
        }
    }

    /// Builds a term in a place.
    fn put(&mut self, to: Place, term: &Term) {
        match term {
            Term::Var(var) => {
                let place = self.place(*var);
                if self.is_new(*var) {
                    self.emit(Instruction::PutVariable(place));
                }
                self.copy(to, place);
            }
            Term::Atomic(cell) => self.emit(Instruction::PutAtomic(to, *cell)),
            Term::Stored(stored, _) => self.emit(Instruction::PutStored(to, Shared::borrowed(stored))),
            Term::Compound(functor, arguments) => {
                let is_list = *functor == Functor::LIST;
                self.emit(if is_list {
                    Instruction::PutList(to)
                } else {
                    Instruction::PutStructure(to, *functor)
                });
                self.arguments(arguments);
            }
        }
    }

    /// A place that holds a term.
    fn value(&mut self, term: &Term) -> Place {
        let place = if let Term::Var(var) = term { self.place(*var) } else { self.scratch() };
        self.put(place, term);
        place
    }

    fn arguments(&mut self, arguments: &[Term]) {
        let mut nested = Vec::new();
        for argument in arguments {
            let instruction = match *argument {
                Term::Var(var) if self.form.void[var] => Instruction::UnifyVoid,
                Term::Var(var) if self.is_new(var) => Instruction::UnifyVariable(self.place(var)),
                Term::Var(var) => Instruction::UnifyValue(self.place(var), self.seen(argument)),
                Term::Atomic(cell) => Instruction::UnifyAtomic(cell, self.seen(argument)),
                Term::Stored(..) | Term::Compound(..) => {
                    let place = self.scratch();
                    nested.push((place, argument));
                    Instruction::UnifyVariable(place)
                }
            };
            self.emit(instruction);
        }
        nested.into_iter().for_each(|(place, term)| self.get(place, term));
    }

    fn call_arguments(&mut self, callee: &Callee, terms: &[Term]) -> Shared<Predicate> {
        terms.iter().enumerate().for_each(|(index, term)| self.put(register(index), term));
        if callee.kind == CalleeKind::Control {
            self.emit(Instruction::Context(callee.module));
        }
        self.program.numbered[callee.id]
    }

    fn leave(&mut self, instruction: Instruction) {
        self.instructions.extend(self.form.slots.map(|_| Instruction::Deallocate));
        self.emit(instruction);
    }

    fn unify(&mut self, var: Var, term: &Term) {
        if self.is_new(var) { self.put(self.place(var), term) } else { self.get(self.place(var), term) }
    }

    /// Jumps get their distances once every operation has its place.
    fn op(&mut self, at: Label, op: &Op) {
        let form = Shared::borrowed(self.form);
        let instruction = match op {
            Op::Fresh(vars) => {
                return vars.iter().for_each(|&var| self.put(self.place(var), &Term::Var(var)));
            }
            Op::Unify(var, term) => return self.unify(*var, term),
            Op::Test(Test::Type(test, term), _) => Instruction::Type(*test, self.value(term), 0),
            Op::Test(Test::Order(comparison, a, b), _) => {
                Instruction::Order(*comparison, self.value(a), self.value(b), 0)
            }
            Op::Test(Test::Arithmetic(comparison, a, b), _) => {
                Instruction::Compare(*comparison, form, [a, b].map(Shared::borrowed), 0)
            }
            Op::Is(var, expression) => Instruction::Is(self.place(*var), form, Shared::borrowed(expression)),
            &Op::Qualify { target, module, source } => {
                Instruction::Qualify { to: self.place(target), from: self.place(source), module }
            }
            Op::Builtin(callee, terms) => {
                Instruction::Builtin(self.call_arguments(callee, terms), callee.module)
            }
            Op::Call(callee, terms) => Instruction::Call(
                self.call_arguments(callee, terms).into(),
                self.code.site(at + 1, Role::Return),
            ),
            Op::Execute(callee, terms) => {
                let predicate = self.call_arguments(callee, terms);
                return self.leave(Instruction::Execute(predicate.into()));
            }
            Op::Proceed => return self.leave(Instruction::Proceed),
            Op::Result(var) => return self.copy(self.place(*var), register(0)),
            Op::Return(term) => {
                self.put(register(0), term);
                return self.leave(Instruction::Proceed);
            }
            Op::Fail => Instruction::Fail,
            Op::Jump(_) => Instruction::Jump(0),
            Op::Mark(var) => Instruction::Mark(self.place(*var)),
            Op::Try(label) => Instruction::Try(self.code.site(*label, Role::Alternative)),
            Op::Cut(var) => Instruction::Cut(self.place(*var), Shared::borrowed(self.code), at),
            Op::Wake => Instruction::Wake(Shared::borrowed(self.code), at),
        };
        self.emit(instruction);
    }
}
