//! The loops of `library(apply)` for one closure. The clauses mirror the library's, with the closure's
//! arguments passed along in place of the closure.

use super::meta::{Loop, Meta};
use super::{Context, MAX_DEPTH, Specialiser};
use crate::machine::Machine;
use ronri_term::{Atom, Cell, Functor, atom};

/// A closure with a variable for each of its arguments, and the arguments that those stand for.
struct Pattern {
    module: Atom,
    closure: Cell,
    variables: Vec<Cell>,
    values: Vec<Cell>,
}

impl Specialiser<'_> {
    pub(super) fn loop_call(&mut self, kind: Loop, arguments: &[Cell], context: Context) -> Option<Cell> {
        let pattern = self.pattern(arguments[0], kind.extra(), context)?;
        let name = self
            .m
            .hidden_predicate(self.budget, |m, name| Clauses { m, name, pattern: &pattern }.of(kind))?;
        self.m.hidden_goal(name, &[&arguments[1..], &pattern.values].concat())
    }

    /// A closure that is itself a loop keeps the shape of its own closure.
    fn pattern(&mut self, closure: Cell, extra: usize, context: Context) -> Option<Pattern> {
        let (mut module, mut name, mut values) = self.m.closure_parts(context.module, closure)?;
        let mut inner = None;
        match self.meta(module, Functor::new(name, values.len() + extra)) {
            Some(Meta::Lambda(parts)) if values.len() >= parts => {
                let (lambda, given) = values.split_at(parts);
                let (hidden, captured) = self.lambda(module, name, lambda, given.len() + extra)?;
                (module, name, values) = (atom::SYSTEM, hidden, [&captured, given].concat());
            }
            Some(Meta::Loop(kind)) if !values.is_empty() && context.depth < MAX_DEPTH => {
                let context = Context { module, depth: context.depth + 1, ..context };
                inner = self.pattern(values[0], kind.extra(), context);
            }
            _ => {}
        }
        let mut variables = self.m.variables(values.len())?;
        let mut arguments = variables.clone();
        if let Some(inner) = inner {
            arguments[0] = self.m.within(inner.module, inner.closure)?;
            variables.splice(..1, inner.variables);
            values.splice(..1, inner.values);
        }
        Some(Pattern { module, closure: self.m.build(name, &arguments)?, variables, values })
    }
}

struct Clauses<'a> {
    m: &'a mut Machine,
    name: Atom,
    pattern: &'a Pattern,
}

impl Clauses<'_> {
    fn of(&mut self, kind: Loop) -> Option<Vec<Cell>> {
        let [element, list, kept, dropped, rest] = self.m.variables(5)?[..] else { return None };
        let (taken, skipped, outputs) = match kind {
            Loop::Map { lists } => return self.walk(lists, [&[]; 4]),
            Loop::Fold { lists } => {
                let [before, after, end] = self.m.variables(3)?[..] else { return None };
                return self.walk(lists, [&[end, end], &[before, end], &[before, after], &[after, end]]);
            }
            Loop::Include => {
                (self.add(element, kept, rest, &[list, rest])?, self.again(&[list, kept])?, &[kept][..])
            }
            Loop::Exclude => {
                (self.again(&[list, kept])?, self.add(element, kept, rest, &[list, rest])?, &[kept][..])
            }
            Loop::Partition => (
                self.add(element, kept, rest, &[list, rest, dropped])?,
                self.add(element, dropped, rest, &[list, kept, rest])?,
                &[kept, dropped][..],
            ),
        };
        let test = self.call(&[element])?;
        let chosen = self.m.build(atom::IF_THEN, &[test, taken])?;
        let body = self.m.build(atom::SEMICOLON, &[chosen, skipped])?;
        let head = [&[self.m.heap.cons(element, list).ok()?], outputs].concat();
        self.both(&vec![Cell::NIL; head.len()], &head, body)
    }

    /// Walks lists in step. The arguments after the lists are given for the clause that ends the walk,
    /// the head of the other, its call of the closure, and its last call.
    fn walk(&mut self, lists: usize, [last, head, step, next]: [&[Cell]; 4]) -> Option<Vec<Cell>> {
        let (elements, tails) = (self.m.variables(lists)?, self.m.variables(lists)?);
        let cells = elements.iter().zip(&tails).map(|(&element, &tail)| self.m.heap.cons(element, tail).ok());
        let cells: Vec<Cell> = cells.collect::<Option<_>>()?;
        let goals = [self.call(&[&elements, step].concat())?, self.again(&[&tails, next].concat())?];
        let body = self.m.conjunction(&goals)?;
        self.both(&[&vec![Cell::NIL; lists], last].concat(), &[&cells, head].concat(), body)
    }

    fn both(&mut self, last: &[Cell], head: &[Cell], body: Cell) -> Option<Vec<Cell>> {
        let Pattern { module, variables, .. } = self.pattern;
        let fact = self.m.hidden_head(self.name, &[last, variables].concat())?;
        Some(vec![fact, self.m.hidden_rule(self.name, &[head, variables].concat(), *module, body)?])
    }

    fn call(&mut self, arguments: &[Cell]) -> Option<Cell> {
        self.m.build(atom::CALL, &[&[self.pattern.closure], arguments].concat())
    }

    fn again(&mut self, arguments: &[Cell]) -> Option<Cell> {
        self.m.hidden_goal(self.name, &[arguments, &self.pattern.variables].concat())
    }

    /// `Output = [Element|Rest]`, and the next round.
    fn add(&mut self, element: Cell, output: Cell, rest: Cell, next: &[Cell]) -> Option<Cell> {
        let cell = self.m.heap.cons(element, rest).ok()?;
        let goals = [self.m.build(atom::EQUALS, &[output, cell])?, self.again(next)?];
        self.m.conjunction(&goals)
    }
}
