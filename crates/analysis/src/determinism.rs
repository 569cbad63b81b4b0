//! Whether at most one clause of a predicate can succeed for a call, and whether at least one must.

use crate::kinds::Kinds;
use crate::state::State;
use ronri_clause::{Comparison, Expression, Form, Op, Term, Test};
use ronri_term::Cell;
use rustc_hash::FxHashSet;

/// More clauses than this are told apart by one argument's functor or not at all.
const MAX_COMPARED: usize = 100;

/// A constant, or a part of the call: an argument and the way down from it, a byte a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Constant(Cell),
    Part(usize, u64),
}

/// Something that holds of the call if a clause succeeds.
#[derive(Clone, Copy)]
enum Condition {
    /// The part is this constant, or has the functor with this header.
    Key(Operand, Cell),
    Kinds(Operand, Kinds),
    Order(Comparison, Operand, Operand),
    Arithmetic(Comparison, Operand, Operand),
}

fn key(term: &Term) -> Option<Cell> {
    if let Term::Atomic(constant) = term { Some(*constant) } else { term.functor().map(|it| it.header()) }
}

/// The conditions on the ground parts of a call. As those never change, the order of goals is no matter.
struct Guard {
    parts: Vec<Option<Operand>>,
    conditions: Vec<Condition>,
}

impl Guard {
    fn new(form: &Form, call: &State) -> Guard {
        let mut guard = Guard { parts: vec![None; form.homes.len()], conditions: Vec::new() };
        for (position, term) in form.head.iter().enumerate() {
            if call.is_ground(position) {
                guard.matches(position, 0, term);
            } else if call.kinds(position).within(Kinds::BOUND) {
                guard.conditions.extend(key(term).map(|key| Condition::Key(Operand::Part(position, 0), key)));
            }
        }
        for op in form.ops.iter().take_while(|op| op.label().is_none()) {
            match op {
                Op::Unify(var, term) => {
                    if let Some(Operand::Part(position, path)) = guard.parts[*var] {
                        guard.matches(position, path, term);
                    }
                }
                Op::Test(test, _) => guard.conditions.extend(guard.test(test)),
                _ => {}
            }
        }
        guard
    }

    fn matches(&mut self, position: usize, path: u64, term: &Term) {
        let part = Operand::Part(position, path);
        self.conditions.extend(key(term).map(|key| Condition::Key(part, key)));
        match term {
            Term::Var(var) => match self.parts[*var] {
                Some(first) => self.conditions.push(Condition::Order(Comparison::Equal, first, part)),
                None => self.parts[*var] = Some(part),
            },
            Term::Compound(_, arguments) if path < 1 << 56 => {
                (1..=255)
                    .zip(arguments)
                    .for_each(|(step, inner)| self.matches(position, path << 8 | step, inner));
            }
            _ => {}
        }
    }

    fn test(&self, test: &Test) -> Option<Condition> {
        let term = |term: &Term| match term {
            Term::Var(var) => self.parts[*var],
            Term::Atomic(constant) => Some(Operand::Constant(*constant)),
            _ => None,
        };
        let number = |expression: &Expression| match expression {
            Expression::Var(var) => self.parts[*var],
            // A float can equal two integers that are larger than this.
            Expression::Int(value) if value.unsigned_abs() < ronri_term::EXACT => {
                Some(Operand::Constant(Cell::int(*value)))
            }
            _ => None,
        };
        Some(match test {
            Test::Type(test, tested) => Condition::Kinds(term(tested)?, Kinds::of_test(*test)),
            Test::Order(comparison, a, b) => Condition::Order(*comparison, term(a)?, term(b)?),
            Test::Arithmetic(comparison, a, b) => Condition::Arithmetic(*comparison, number(a)?, number(b)?),
        })
    }

    fn excludes(&self, other: &Guard) -> bool {
        self.conditions.iter().any(|&a| other.conditions.iter().any(|&b| conflict(a, b) || conflict(b, a)))
    }
}

/// A comparison of a part with an integer, with the part on the left.
fn bound(comparison: Comparison, a: Operand, b: Operand) -> Option<(Comparison, Operand, i64)> {
    match (a, b) {
        (_, Operand::Constant(limit)) => Some((comparison, a, limit.as_int()?)),
        (Operand::Constant(limit), _) => Some((comparison.swapped(), b, limit.as_int()?)),
        _ => None,
    }
}

fn conflict(first: Condition, second: Condition) -> bool {
    use Condition::{Arithmetic, Key, Order};
    let opposed = |p: Comparison, left, q: Comparison, (c, d)| {
        left == (c, d) && p.excludes(q) || left == (d, c) && p.excludes(q.swapped())
    };
    match (first, second) {
        (Key(a, x), Key(b, y)) => a == b && x != y,
        (Condition::Kinds(a, x), Condition::Kinds(b, y)) => a == b && !x.meets(y),
        (Key(a, key), Condition::Kinds(b, kinds)) => {
            let is_constant = key.as_atom().is_some() || key.as_int().is_some();
            a == b && !kinds.meets(if is_constant { Kinds::of_constant(key) } else { Kinds::COMPOUND })
        }
        (Key(a, key), Order(comparison, b, c)) => {
            opposed(Comparison::Equal, (a, Operand::Constant(key)), comparison, (b, c))
        }
        (Key(a, key), Arithmetic(comparison, b, c)) => match (key.as_int(), bound(comparison, b, c)) {
            (Some(value), Some((comparison, part, limit))) => {
                part == a && !comparison.holds(value.cmp(&limit))
            }
            _ => false,
        },
        (Order(p, a, b), Order(q, c, d)) => opposed(p, (a, b), q, (c, d)),
        (Arithmetic(p, a, b), Arithmetic(q, c, d)) => {
            opposed(p, (a, b), q, (c, d))
                || bound(p, a, b).zip(bound(q, c, d)).is_some_and(|((p, x, low), (q, y, high))| {
                    x == y && low < high && p.excludes(Comparison::Greater) && q.excludes(Comparison::Less)
                })
        }
        _ => false,
    }
}

/// Whether at most one of some clauses succeeds. Each comes with whether it cuts before it does.
pub(crate) fn are_exclusive(clauses: &[(&Form, bool)], call: &State) -> bool {
    let Some(((last, _), earlier)) = clauses.split_last() else { return true };
    let has_own_keys = |position: usize| {
        let mut keys = FxHashSet::default();
        call.kinds(position).within(Kinds::BOUND)
            && clauses.iter().all(|(form, _)| key(&form.head[position]).is_some_and(|key| keys.insert(key)))
    };
    if earlier.iter().all(|(_, cuts)| *cuts) || (0..last.head.len()).any(has_own_keys) {
        return true;
    }
    clauses.len() <= MAX_COMPARED && {
        let guards: Vec<Guard> = clauses.iter().map(|(form, _)| Guard::new(form, call)).collect();
        (0..earlier.len())
            .all(|at| clauses[at].1 || guards[at + 1..].iter().all(|it| guards[at].excludes(it)))
    }
}

/// Something to ask of a call that has three answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// How two integers compare.
    Order(Operand, Operand),
    /// How the length of the list in an argument compares with 1.
    Length(usize),
}

/// What may make a clause fail.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Doubt {
    #[default]
    None,
    /// It succeeds if a question has one of these answers.
    Unless(Question, Comparison),
    Other,
    /// It may fail after a cut, so that no later clause is tried.
    AfterCut,
}

impl Doubt {
    pub fn and(self, other: Doubt) -> Doubt {
        match (self, other) {
            (Doubt::AfterCut, _) | (_, Doubt::AfterCut) => Doubt::AfterCut,
            (Doubt::None, doubt) | (doubt, Doubt::None) => doubt,
            _ => Doubt::Other,
        }
    }
}

/// Whether clauses with these doubts cannot all fail.
pub(crate) fn are_exhaustive(doubts: &[Doubt]) -> bool {
    let doubts = &doubts[..doubts.iter().position(|it| *it == Doubt::AfterCut).unwrap_or(doubts.len())];
    let answers = |asked: Question| {
        doubts.iter().fold(0, |answers, doubt| match (*doubt, asked) {
            (Doubt::Unless(question, holds), _) if question == asked => answers | holds as u8,
            (Doubt::Unless(Question::Order(a, b), holds), Question::Order(c, d)) if (a, b) == (d, c) => {
                answers | holds.swapped() as u8
            }
            _ => answers,
        })
    };
    let is_settled =
        |doubt: &Doubt| matches!(doubt, Doubt::Unless(question, _) if answers(*question) == 0b111);
    doubts.contains(&Doubt::None) || doubts.iter().take(MAX_COMPARED).any(is_settled)
}
