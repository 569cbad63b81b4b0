//! Turning a comparison of two expressions into one linear constraint, with a new variable for each
//! non-linear part.
//!
//! A comparison with an undefined part, such as `X // 0`, is false. So where it need not be true, each partial
//! function gets a stand-in argument for which it is defined, and a truth value that says if that is the real one.

use crate::integer::{Int, ONE, ZERO};
use crate::notation::Budget;
use crate::propagators::linear::{self, Linear, TRUE, Terms};
use crate::propagators::{function, logic, merge};
use crate::store::{Pruned, Relation, Solver};
use ronri_term::{Atom, Cell, Error, Functor, View, atom};
use smallvec::{SmallVec, smallvec};

const EXPECTED: &str = "clpfd_expression";
/// `#(X)` and `?(X)` mark a variable or an integer.
const HASH: Atom = Atom::latin1(b'#');

enum Task {
    /// Pushes the value of a term, or its negation.
    Read(Cell, bool),
    Add,
    /// Applies a function to the top values, and negates the result or not.
    Apply(Functor, bool),
}

/// The sum of a constant and the terms from a position up to those of the next value.
struct Value {
    start: usize,
    constant: Int,
}

struct Translation<'s, 'm> {
    solver: &'s mut Solver<'m>,
    terms: Terms,
    values: SmallVec<[Value; 4]>,
    /// Whether every part must be defined.
    is_asserted: bool,
    /// Whether the parts so far are defined.
    defined: Cell,
}

/// Posts that `left - right` stands in a relation to a constant exactly if `truth` is 1.
pub fn compare(
    solver: &mut Solver,
    relation: Relation,
    sides: [Cell; 2],
    constant: i64,
    truth: Cell,
) -> Pruned {
    let is_asserted = solver.truth(truth) == Some(true);
    let mut translation =
        Translation { solver, terms: Terms::new(), values: smallvec![], is_asserted, defined: TRUE };
    if is_asserted && relation == Relation::Differ && translation.distance_differs(sides)? {
        return Ok(());
    }
    let mut linear = translation.difference(sides[0], sides[1])?;
    linear.constant = linear.constant.plus(constant);
    let defined = translation.defined;
    if is_asserted
        && relation == Relation::Equal
        && linear.constant == ZERO
        && let Some((x, y)) = linear.difference()
    {
        merge::equate(solver, x, y)
    } else if defined == TRUE {
        linear::post(solver, relation, linear, truth)
    } else {
        let holds = new_boolean(solver)?;
        logic::post_connective(solver, logic::AND, [defined, holds, truth])?;
        linear::post(solver, relation, linear, holds)
    }
}

fn new_variable(solver: &mut Solver) -> Pruned<Cell> {
    let variable = solver.m.heap.variable()?;
    Ok(solver.admit(variable)?.map_or(variable, |open| open.variable))
}

fn new_boolean(solver: &mut Solver) -> Pruned<Cell> {
    let variable = new_variable(solver)?;
    logic::make_boolean(solver, variable).map(|()| variable)
}

/// Posts a linear constraint on operands with small coefficients.
fn post_sum(
    solver: &mut Solver,
    terms: &[(i64, Cell)],
    relation: Relation,
    constant: i64,
    truth: Cell,
) -> Pruned {
    let terms = terms.iter().map(|&(coefficient, operand)| (Int::Small(coefficient), operand)).collect();
    let mut linear = Linear { terms, constant: Int::Small(constant) };
    linear.simplify(solver)?;
    linear::post(solver, relation, linear, truth)
}

/// The truth value of a linear constraint.
fn reified(solver: &mut Solver, terms: &[(i64, Cell)], relation: Relation, constant: i64) -> Pruned<Cell> {
    let truth = new_boolean(solver)?;
    post_sum(solver, terms, relation, constant, truth).map(|()| truth)
}

impl Translation<'_, '_> {
    /// Posts `abs(E) #\= N` as two disequalities if the sides have that form, and says whether they do.
    fn distance_differs(&mut self, [left, right]: [Cell; 2]) -> Pruned<bool> {
        let heap = &self.solver.m.heap;
        let parts = |a, b: Cell| heap.matching::<1>(a, atom::ABS).zip(b.as_int().filter(|&it| it >= 0));
        let Some(([inner], distance)) = parts(left, right).or_else(|| parts(right, left)) else {
            return Ok(false);
        };
        let Linear { terms, constant } = self.difference(inner, Cell::int(0))?;
        let mut second = Linear { terms: terms.clone(), constant: constant.plus(-distance) };
        linear::post(
            self.solver,
            Relation::Differ,
            Linear { terms, constant: constant.plus(distance) },
            TRUE,
        )?;
        second.simplify(self.solver)?;
        linear::post(self.solver, Relation::Differ, second, TRUE).map(|()| true)
    }

    /// The simplified difference of two expressions, whose constant is what the terms equal if that is zero.
    fn difference(&mut self, left: Cell, right: Cell) -> Pruned<Linear> {
        self.read(left, false)?;
        self.read(right, true)?;
        self.add();
        let mut linear = self.pop_linear();
        linear.simplify(self.solver)?;
        Ok(linear)
    }

    fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value { start: self.terms.len(), constant: ZERO })
    }

    fn pop_linear(&mut self) -> Linear {
        let Value { start, constant } = self.pop();
        let terms =
            if start == 0 { std::mem::take(&mut self.terms) } else { self.terms.drain(start..).collect() };
        Linear { terms, constant: -&constant }
    }

    fn add(&mut self) {
        let right = self.pop();
        if let Some(left) = self.values.last_mut() {
            left.constant = &left.constant + &right.constant;
        }
    }

    #[inline]
    fn push_operand(&mut self, operand: Cell, negated: bool) -> Pruned {
        let (sign, start) = (Int::Small(if negated { -1 } else { 1 }), self.terms.len());
        let constant = match self.solver.admit(operand)? {
            Some(open) => {
                self.terms.push((sign, open.variable));
                ZERO
            }
            None => &self.solver.integer(operand)? * &sign,
        };
        self.values.push(Value { start, constant });
        Ok(())
    }

    fn read(&mut self, whole: Cell, negated: bool) -> Pruned {
        let mut tasks: SmallVec<[Task; 8]> = smallvec![Task::Read(whole, negated)];
        let mut budget = Budget::new(whole, EXPECTED);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Add => self.add(),
                Task::Apply(functor, negated) => self.apply(functor, negated)?,
                Task::Read(term, negated) => {
                    budget.spend(self.solver.m)?;
                    self.step(term, negated, &mut tasks)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, term: Cell, negated: bool, tasks: &mut SmallVec<[Task; 8]>) -> Pruned {
        let heap = &self.solver.m.heap;
        let compound = match heap.view(term) {
            View::Var(_) | View::Int(_) | View::Big => return self.push_operand(term, negated),
            View::Compound(compound) => compound,
            _ => return Err(Error::domain(EXPECTED, heap.deref(term)).into()),
        };
        match (compound.name(), heap.arguments(compound)) {
            (name @ (atom::PLUS | atom::MINUS), &[left, right]) => {
                tasks.push(Task::Add);
                tasks.push(Task::Read(right, negated != (name == atom::MINUS)));
                tasks.push(Task::Read(left, negated));
            }
            (atom::MINUS, &[inner]) => tasks.push(Task::Read(inner, !negated)),
            (atom::BACKSLASH, &[inner]) => {
                tasks.extend([Task::Add, Task::Read(Cell::int(1), !negated), Task::Read(inner, !negated)]);
            }
            (HASH | atom::QUESTION, &[operand]) => return self.push_operand(operand, negated),
            (name, arguments)
                if function::is_function(compound.functor) || (name, arguments.len()) == (atom::RDIV, 2) =>
            {
                tasks.push(Task::Apply(compound.functor, negated));
                arguments.iter().rev().for_each(|&argument| tasks.push(Task::Read(argument, false)));
            }
            _ => return Err(Error::domain(EXPECTED, heap.deref(term)).into()),
        }
        Ok(())
    }

    fn apply(&mut self, functor: Functor, negated: bool) -> Pruned {
        if functor.name() == atom::STAR && self.scale(negated) {
            return Ok(());
        }
        let y = if functor.arity() == 2 { self.pop_operand()? } else { Cell::int(0) };
        let x = self.pop_operand()?;
        let result = if functor.name() == atom::RDIV {
            let remainder = self.function(Functor::new(atom::MOD, 2), x, y)?;
            self.demand(&[(1, remainder)], Relation::Equal, 0)?;
            self.function(Functor::new(atom::INTEGER_DIVIDE, 2), x, y)?
        } else {
            self.function(functor, x, y)?
        };
        self.push_operand(result, negated)
    }

    /// Multiplies the top two values if one is a constant, and says whether it was.
    fn scale(&mut self, negated: bool) -> bool {
        let [.., left, right] = &mut self.values[..] else { return false };
        let factor = match (left.start == right.start, right.start == self.terms.len()) {
            (true, _) => std::mem::replace(&mut left.constant, right.constant.clone()),
            (_, true) => right.constant.clone(),
            _ => return false,
        };
        let factor = if negated { -&factor } else { factor };
        left.constant = &left.constant * &factor;
        self.terms[left.start..].iter_mut().for_each(|term| term.0 = &term.0 * &factor);
        self.values.pop().is_some()
    }

    /// An integer or a variable that equals the top value.
    fn pop_operand(&mut self) -> Pruned<Cell> {
        let mut linear = self.pop_linear();
        linear.simplify(self.solver)?;
        match linear.terms[..] {
            [] => Ok(self.solver.cell(&-&linear.constant)?),
            [(ONE, variable)] if linear.constant == ZERO => Ok(variable),
            _ => {
                let variable = new_variable(self.solver)?;
                linear.terms.push((Int::Small(-1), variable));
                linear::post(self.solver, Relation::Equal, linear, TRUE).map(|()| variable)
            }
        }
    }

    /// Makes a linear constraint part of being defined, and gives its truth value.
    fn demand(&mut self, terms: &[(i64, Cell)], relation: Relation, constant: i64) -> Pruned<Cell> {
        if self.is_asserted {
            return post_sum(self.solver, terms, relation, constant, TRUE).map(|()| TRUE);
        }
        let truth = reified(self.solver, terms, relation, constant)?;
        self.conjoin(truth).map(|()| truth)
    }

    fn conjoin(&mut self, truth: Cell) -> Pruned {
        let earlier = std::mem::replace(&mut self.defined, truth);
        if earlier != TRUE {
            self.defined = new_boolean(self.solver)?;
            logic::post_connective(self.solver, logic::AND, [earlier, truth, self.defined])?;
        }
        Ok(())
    }

    fn function(&mut self, functor: Functor, mut x: Cell, mut y: Cell) -> Pruned<Cell> {
        if let Some((a, b)) = self.solver.as_integer(x).zip(self.solver.as_integer(y)) {
            return match function::evaluate(self.solver, functor, &a, &b)? {
                Some(value) => Ok(self.solver.cell(&value)?),
                None => self.demand(&[], Relation::Differ, 0).map(|_| Cell::int(0)),
            };
        }
        let name = functor.name();
        if self.is_asserted {
            // The propagator itself removes the values for which the function is not defined.
        } else if function::is_division(name) && self.solver.contains(y, &ZERO)? {
            let (defined, divisor) =
                (self.demand(&[(1, y)], Relation::Differ, 0)?, new_variable(self.solver)?);
            post_sum(self.solver, &[(1, divisor), (-1, y), (1, defined)], Relation::Equal, 1, TRUE)?;
            y = divisor;
        } else if name == atom::CARET && self.solver.bounds(y)?.low < ZERO {
            let size = self.function(Functor::new(atom::ABS, 1), x, Cell::int(0))?;
            let is_unit = reified(self.solver, &[(1, size)], Relation::Equal, 1)?;
            let is_natural = reified(self.solver, &[(-1, y)], Relation::AtMost, 0)?;
            let defined = self.demand(&[(-1, is_unit), (-1, is_natural)], Relation::AtMost, -1)?;
            y = self.function(Functor::new(atom::STAR, 2), y, defined)?;
        } else if let Some(least) = function::least_argument(name) {
            self.demand(&[(-1, x)], Relation::AtMost, -least)?;
            x = self.function(Functor::new(atom::MAX, 2), x, Cell::int(least))?;
        }
        function::post(self.solver, functor, x, y)
    }
}
