//! The interpreter: runs instructions until control leaves the clause.

use crate::linkage::{Instruction, Kind, Place, Seen};
use crate::machine::Machine;
use crate::next::Next;
use crate::shared::Shared;
use crate::stack::{self, Choice};
use ronri_clause::{Comparison, Expression, Form, Operator, Var};
use ronri_term::{Cell, Functor, Result, Tag, View, WORD, atom};

/// The value of the structure pointer in write mode.
const WRITING: usize = 0;

/// Records that small integers have not sufficed for an operation.
fn note_wide(form: &Form, expression: &Expression) {
    form.profile.expression(expression).inspect(|seen| seen.add(Tag::Boxed, Tag::Boxed));
}

impl Machine {
    /// The value of a variable in the general case of arithmetic. Only a float counts as a box here.
    fn operand(&self, form: &Form, var: Var) -> Cell {
        let value = self.variable(form, var);
        let is_float = matches!(self.heap.view(value), View::Float(_));
        form.profile.operand(var).add(if is_float { Tag::Boxed } else { Tag::Int }, Tag::Int);
        value
    }

    #[inline(always)]
    fn get(&self, place: Place) -> Cell {
        if place.0 >= 0 { self.register(place.0 as usize) } else { stack::read(self.slot_address(place)) }
    }

    #[inline(always)]
    fn set(&mut self, place: Place, cell: Cell) {
        if place.0 >= 0 {
            self.set_register(place.0 as usize, cell)
        } else {
            stack::write(self.slot_address(place), cell)
        }
    }

    #[inline(always)]
    fn slot_address(&self, place: Place) -> usize {
        self.frame.0.wrapping_add_signed(place.0 as isize)
    }

    #[inline(always)]
    fn variable(&self, form: &Form, var: Var) -> Cell {
        self.get(form.homes[var].into())
    }

    #[inline(always)]
    fn small_value(&self, form: &Form, expression: &Expression) -> Option<i64> {
        let value_of = |var| self.heap.deref(self.variable(form, var)).as_int();
        // A sum or difference of variables and constants is by far the commonest, and needs no call.
        if let Expression::Apply(_, Some(operator @ (Operator::Add | Operator::Subtract)), operands) =
            expression
            && let [a, b] = &operands[..]
        {
            return operator.apply(a.small_value(&value_of)?, b.small_value(&value_of)?);
        }
        expression.small_value(&value_of)
    }

    #[inline(always)]
    fn unify_value(&mut self, met: Cell, own: Cell, seen: Seen) -> bool {
        let (met, own) = (self.heap.deref(met), self.heap.deref(own));
        seen.add(met.tag(), own.tag());
        self.heap.unify_dereferenced(met, own)
    }

    /// Dereferences what a constant or a structure meets.
    #[inline(always)]
    fn meet(&self, cell: Cell, seen: Seen) -> Cell {
        let cell = self.heap.deref(cell);
        seen.add(cell.tag(), Tag::Int);
        cell
    }

    #[inline(always)]
    fn unify_atomic(&mut self, cell: Cell, constant: Cell, seen: Seen) -> bool {
        let cell = self.meet(cell, seen);
        if cell.is_var() {
            self.heap.bind(cell, constant);
        }
        cell.is_var() || cell == constant
    }

    /// Binds a variable to the compound whose cells are pushed next. Binding an attributed variable
    /// builds on the heap, so the compound's address is known only afterwards.
    #[inline(always)]
    fn bind_to_next(&mut self, variable: Cell, tag: Tag) {
        if variable.tag() == Tag::Ref {
            return self.heap.bind_plain(variable, Cell::pointer(self.heap.top, tag));
        }
        let link = self.heap.push_variable();
        self.heap.bind(variable, link);
        self.heap.bind_plain(link, Cell::pointer(self.heap.top, tag));
    }

    #[inline(never)]
    fn compare_in_clause(
        &mut self,
        form: &Form,
        comparison: Comparison,
        [a, b]: [&Expression; 2],
    ) -> Result<bool> {
        note_wide(form, a);
        self.compare_expressions(form.module, comparison, [a, b], &mut |m, var| m.operand(form, var))
    }

    #[inline(never)]
    fn evaluate_in_clause(&mut self, form: &Form, expression: &Expression) -> Result<Cell> {
        note_wide(form, expression);
        self.evaluate_expression(form.module, expression, &mut |m, var| m.operand(form, var))
    }

    #[inline(always)]
    pub(crate) fn interpret(&mut self, mut at: Shared<Instruction>) -> Next {
        // The address of the next argument to read.
        let mut structure = WRITING;
        macro_rules! require {
            ($holds:expr) => {
                if !$holds {
                    return Next::Backtrack;
                }
            };
        }
        macro_rules! attempt {
            ($result:expr, $culprit:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => return self.raise_at(at, error, $culprit),
                }
            };
        }
        macro_rules! branch {
            ($holds:expr, $otherwise:expr) => {
                if !$holds {
                    require!($otherwise != 0);
                    at = at.offset($otherwise as usize);
                    continue;
                }
            };
        }
        loop {
            match *at {
                Instruction::Allocate { slots } => drop(attempt!(self.push_frame(slots), None)),
                Instruction::Deallocate => drop(self.pop_frame()),
                Instruction::Move { to, from } => self.set(to, self.get(from)),
                Instruction::GetValue(a, b, seen) => {
                    require!(self.unify_value(self.get(a), self.get(b), seen))
                }
                Instruction::GetAtomic(place, constant, seen) => {
                    require!(self.unify_atomic(self.get(place), constant, seen))
                }
                Instruction::GetList(place, seen) => {
                    let cell = self.meet(self.get(place), seen);
                    if cell.tag() == Tag::List {
                        structure = cell.address();
                    } else {
                        require!(cell.is_var());
                        self.bind_to_next(cell, Tag::List);
                        structure = WRITING;
                    }
                }
                Instruction::GetStructure(place, functor, seen) => {
                    let cell = self.meet(self.get(place), seen);
                    if cell.tag() == Tag::Struct {
                        require!(self.heap.read(cell.address()) == functor.header());
                        structure = cell.address() + WORD;
                    } else {
                        require!(cell.is_var());
                        self.bind_to_next(cell, Tag::Struct);
                        self.heap.push(functor.header());
                        structure = WRITING;
                    }
                }
                Instruction::UnifyVariable(place) if structure == WRITING => {
                    let variable = self.heap.push_variable();
                    self.set(place, variable);
                }
                Instruction::UnifyValue(place, _) if structure == WRITING => self.heap.push(self.get(place)),
                Instruction::UnifyAtomic(constant, _) if structure == WRITING => self.heap.push(constant),
                Instruction::UnifyVoid if structure == WRITING => drop(self.heap.push_variable()),
                Instruction::UnifyVariable(place) => {
                    self.set(place, self.heap.read(structure));
                    structure += WORD;
                }
                Instruction::UnifyValue(place, seen) => {
                    require!(self.unify_value(self.heap.read(structure), self.get(place), seen));
                    structure += WORD;
                }
                Instruction::UnifyAtomic(constant, seen) => {
                    require!(self.unify_atomic(self.heap.read(structure), constant, seen));
                    structure += WORD;
                }
                Instruction::UnifyVoid => structure += WORD,
                Instruction::PutVariable(place) => {
                    let variable = self.heap.push_variable();
                    self.set(place, variable);
                }
                Instruction::PutAtomic(place, constant) => self.set(place, constant),
                Instruction::PutList(place) => {
                    self.set(place, Cell::pointer(self.heap.top, Tag::List));
                    structure = WRITING;
                }
                Instruction::PutStructure(place, functor) => {
                    self.set(place, Cell::pointer(self.heap.top, Tag::Struct));
                    self.heap.push(functor.header());
                    structure = WRITING;
                }
                Instruction::PutStored(place, stored) => {
                    let term = attempt!(self.heap.load(&stored), None);
                    self.set(place, term);
                }
                Instruction::Type(test, place, otherwise) => {
                    branch!(test.holds(self.heap.view(self.get(place))), otherwise);
                }
                Instruction::Order(comparison, a, b, otherwise) => {
                    branch!(self.is_ordered(comparison, self.get(a), self.get(b)), otherwise);
                }
                Instruction::Compare(comparison, form, [a, b], otherwise) => {
                    let holds = match (self.small_value(&form, &a), self.small_value(&form, &b)) {
                        (Some(a), Some(b)) => comparison.holds(a.cmp(&b)),
                        _ => attempt!(
                            self.compare_in_clause(&form, comparison, [&a, &b]),
                            Some(Functor::new(comparison.name(), 2))
                        ),
                    };
                    branch!(holds, otherwise);
                }
                Instruction::Is(place, form, expression) => {
                    let value = match self.small_value(&form, &expression) {
                        Some(value) => Cell::int(value),
                        None => attempt!(
                            self.evaluate_in_clause(&form, &expression),
                            Some(Functor::new(atom::IS, 2))
                        ),
                    };
                    self.set(place, value);
                }
                Instruction::Qualify { to, from, module } => {
                    let term = attempt!(self.qualify(module, self.get(from)), None);
                    self.set(to, term);
                }
                Instruction::Context(module) => self.context = module,
                Instruction::Builtin(predicate, module) => {
                    self.context = module;
                    require!(attempt!(self.run_plain(predicate), Some(predicate.functor)));
                }
                Instruction::Call(ref predicate, continuation) => {
                    self.continuation = continuation;
                    return Next::Call(predicate.get());
                }
                Instruction::Execute(ref predicate) => return Next::Call(predicate.get()),
                Instruction::Proceed => return Next::Proceed,
                Instruction::Fail => return Next::Backtrack,
                Instruction::Jump(distance) => {
                    at = at.offset(distance as usize);
                    continue;
                }
                Instruction::Barrier(place) => self.set(place, self.barrier.to_cell()),
                Instruction::Mark(place) => self.set(place, self.choice.to_cell()),
                Instruction::Try(alternative) => {
                    let choice = attempt!(self.push_choice(alternative), None);
                    if let Kind::Site(site) = &alternative.kind {
                        let live = site.registers.iter().map(|&register| self.register(register as usize));
                        live.enumerate().for_each(|(index, cell)| choice.save(index, cell));
                    }
                }
                Instruction::Cut(place, code, label) => {
                    let target = Choice::from_cell(self.get(place));
                    if self.cleanup > target {
                        return self.pause_for_cleanup(self.program.pause_site(code, label));
                    }
                    self.drop_choices_after(target);
                }
                Instruction::Wake(code, label) => {
                    if self.heap.woken() != Cell::NIL {
                        return self.pause_for_woken(Some(self.program.pause_site(code, label)));
                    }
                }
            }
            at = at.offset(1);
        }
    }
}
