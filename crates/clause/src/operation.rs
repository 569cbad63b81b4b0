//! The terms and operations that a normal form is made of.

use crate::expression::{Comparison, Expression, Var};
use ronri_term::{Atom, Cell, Functor, StoredTerm, View};

/// The index of an operation.
pub type Label = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Var(Var),
    /// An atom or a small integer.
    Atomic(Cell),
    /// A boxed value, or a ground compound too large to unroll, with its functor.
    Stored(StoredTerm, Option<Functor>),
    Compound(Functor, Vec<Term>),
}

impl Term {
    /// Calls `visit` on each occurrence of a variable.
    pub fn variables(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Var(var) => visit(*var),
            Term::Compound(_, arguments) => arguments.iter().for_each(|argument| argument.variables(visit)),
            Term::Atomic(_) | Term::Stored(..) => {}
        }
    }

    pub fn mentions(&self, var: Var) -> bool {
        let mut found = false;
        self.variables(&mut |other| found |= other == var);
        found
    }

    pub fn functor(&self) -> Option<Functor> {
        match self {
            Term::Compound(functor, _) => Some(*functor),
            Term::Stored(_, functor) => *functor,
            Term::Var(_) | Term::Atomic(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Atomic,
    Compound,
    Integer,
    Float,
    Callable,
}

impl TypeTest {
    #[inline(always)]
    pub fn holds(self, view: View) -> bool {
        match self {
            TypeTest::Var => matches!(view, View::Var(_)),
            TypeTest::Nonvar => !matches!(view, View::Var(_)),
            TypeTest::Atom => matches!(view, View::Atom(_)),
            TypeTest::Number => matches!(view, View::Int(_) | View::Float(_) | View::Big | View::Rational),
            TypeTest::Atomic => !matches!(view, View::Var(_) | View::Compound(_)),
            TypeTest::Compound => matches!(view, View::Compound(_)),
            TypeTest::Integer => matches!(view, View::Int(_) | View::Big),
            TypeTest::Float => matches!(view, View::Float(_)),
            TypeTest::Callable => matches!(view, View::Atom(_) | View::Compound(_)),
        }
    }
}

/// A goal that binds nothing. Its variables are all defined.
#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Type(TypeTest, Term),
    /// A comparison in the standard order.
    Order(Comparison, Term, Term),
    Arithmetic(Comparison, Expression, Expression),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CalleeKind {
    /// A predicate with clauses, or an undefined one. Bit N is set if argument N takes a module.
    Clauses { meta_arguments: u64 },
    /// A deterministic built-in, which runs without a call.
    Plain,
    /// A built-in that is reached by a call, and is told its caller's module.
    Control,
}

/// What a goal calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callee {
    /// The predicate's number in its program.
    pub id: usize,
    pub functor: Functor,
    /// The module that the goal is called in.
    pub module: Atom,
    pub kind: CalleeKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// Defines each variable as a new unbound one.
    Fresh(Vec<Var>),
    /// Unifies a variable with a term that does not mention it unless it is defined.
    Unify(Var, Term),
    /// Goes on if the test holds; otherwise jumps, or fails if there is no label.
    Test(Test, Option<Label>),
    /// Defines a variable as the value of an expression.
    Is(Var, Expression),
    /// Defines `target` as `module:source`, or as `source` if that has a module already.
    Qualify {
        target: Var,
        module: Atom,
        source: Var,
    },
    Builtin(Callee, Vec<Term>),
    Call(Callee, Vec<Term>),
    /// A last call.
    Execute(Callee, Vec<Term>),
    /// Follows a call of a version that returns an output, and defines a variable as that.
    Result(Var),
    Proceed,
    /// Proceeds with an output in the first register.
    Return(Term),
    Fail,
    Jump(Label),
    /// Defines a variable as the newest choice point.
    Mark(Var),
    /// Pushes a choice point. Backtracking to it pops it and resumes at the label.
    Try(Label),
    /// Drops the choice points that are newer than a marked one.
    Cut(Var),
    /// Runs the goals woken by the bindings so far. Calls and returns do that by themselves.
    Wake,
}

impl Op {
    /// Calls `visit` on each occurrence of a variable.
    pub fn variables(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Op::Fresh(vars) => vars.iter().copied().for_each(visit),
            Op::Unify(var, term) => {
                visit(*var);
                term.variables(visit);
            }
            Op::Test(Test::Type(_, term), _) => term.variables(visit),
            Op::Test(Test::Order(_, a, b), _) => [a, b].iter().for_each(|term| term.variables(visit)),
            Op::Test(Test::Arithmetic(_, a, b), _) => [a, b].iter().for_each(|side| side.variables(visit)),
            Op::Is(var, expression) => {
                expression.variables(visit);
                visit(*var);
            }
            Op::Qualify { target, source, .. } => [*source, *target].into_iter().for_each(visit),
            Op::Builtin(_, terms) | Op::Call(_, terms) | Op::Execute(_, terms) => {
                terms.iter().for_each(|term| term.variables(visit));
            }
            Op::Return(term) => term.variables(visit),
            Op::Mark(var) | Op::Cut(var) | Op::Result(var) => visit(*var),
            Op::Proceed | Op::Fail | Op::Jump(_) | Op::Try(_) | Op::Wake => {}
        }
    }

    /// Where control may go other than to the next operation.
    pub fn label(&self) -> Option<Label> {
        match self {
            Op::Test(_, label) => *label,
            Op::Jump(label) | Op::Try(label) => Some(*label),
            _ => None,
        }
    }

    pub(crate) fn label_mut(&mut self) -> Option<&mut Label> {
        match self {
            Op::Test(_, label) => label.as_mut(),
            Op::Jump(label) | Op::Try(label) => Some(label),
            _ => None,
        }
    }

    /// Whether control may reach the next operation.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Op::Execute(..) | Op::Proceed | Op::Return(_) | Op::Fail | Op::Jump(_))
    }
}
