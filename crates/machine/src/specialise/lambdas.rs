//! The lambdas of `library(yall)` as hidden predicates. The library copies a lambda before each call.
//! A clause's own terms are new in each call anyway, so only the values of the variables that the
//! lambda shares with its clause remain to be copied, and those only if they are not atomic.

use super::Specialiser;
use crate::machine::Machine;
use ronri_term::{Atom, Cell, atom};

/// The most shared parameters that are told apart by comparing each pair.
const MAX_COMPARED: usize = 6;

struct Lambda {
    free: Cell,
    parameters: Vec<Cell>,
    body: Cell,
}

impl Machine {
    /// Takes a lambda apart, unless it is unfinished or has more parameters than arguments.
    fn parse_lambda(&self, name: Atom, parts: &[Cell], arguments: usize) -> Option<Lambda> {
        let mut lambda = Lambda { free: Cell::NIL, parameters: Vec::new(), body: *parts.last()? };
        match name {
            atom::SLASH => lambda.free = parts[0],
            atom::BACKSLASH => {
                self.heap.matching::<2>(lambda.body, atom::COLON).is_none().then_some(())?;
                while let Some([parameter, inner]) = self.heap.matching(lambda.body, atom::CARET)
                    && lambda.parameters.len() <= arguments
                {
                    lambda.parameters.push(parameter);
                    lambda.body = inner;
                }
            }
            _ => {
                let [free, list] = self.heap.matching(parts[0], atom::SLASH).unwrap_or([Cell::NIL, parts[0]]);
                (lambda.free, lambda.parameters) = (free, self.heap.list_items(list).ok()?);
            }
        }
        (lambda.parameters.len() <= arguments).then_some(lambda)
    }
}

impl Specialiser<'_> {
    /// The name and first arguments of a hidden predicate that does what a lambda does with more.
    pub(super) fn lambda(
        &mut self,
        module: Atom,
        name: Atom,
        parts: &[Cell],
        arity: usize,
    ) -> Option<(Atom, Vec<Cell>)> {
        let Lambda { free, parameters, body } = self.m.parse_lambda(name, parts, arity)?;
        let arguments = self.m.variables(arity)?;
        let (module, goal) = self.m.extend(module, body, &arguments[parameters.len()..])?;
        self.m.is_known_body(module, goal).then_some(())?;

        let (whole, free) = (self.m.build(name, parts)?, self.m.heap.term_variables(free));
        let mut copied = self.shared_variables(whole)?;
        copied.retain(|variable| !free.contains(variable));
        let captured = [&free[..], &copied].concat();
        let head = [&captured[..], &arguments].concat();

        let pairs = parameters.iter().zip(&arguments);
        let bindings =
            pairs.map(|(&parameter, &argument)| self.m.build(atom::EQUALS, &[parameter, argument]));
        let goals: Vec<Cell> = bindings.chain([Some(goal)]).collect::<Option<_>>()?;
        let body = self.m.conjunction(&goals)?;
        let inner = self.m.hidden_call(self.budget, &head, module, body)?;
        if copied.is_empty() {
            return Some((inner, captured));
        }
        let parameters = self.m.heap.list(parameters).ok()?;
        let parameters = self.m.heap.term_variables(parameters);
        let body = self.m.copy_and_call(inner, [&free, &copied, &arguments], &parameters)?;
        let clause = |m: &mut Machine, name| Some(vec![m.hidden_rule(name, &head, atom::SYSTEM, body)?]);
        Some((self.m.hidden_predicate(self.budget, clause)?, captured))
    }
}

impl Machine {
    /// A body that calls `inner` with copies. It needs none in the usual case, in which a shared
    /// parameter is a variable that another lambda also uses, and every other value is atomic.
    fn copy_and_call(
        &mut self,
        inner: Atom,
        [free, copied, arguments]: [&[Cell]; 3],
        parameters: &[Cell],
    ) -> Option<Cell> {
        let copies = self.variables(copied.len())?;
        let [kept, old, new] =
            [free, copied, &copies].map(|cells| self.heap.list(cells.iter().copied()).ok());
        let copy = self.compound("$copy_lambda", &[kept?, old?, new?]).ok()?;
        let call = self.build(inner, &[free, &copies, arguments].concat())?;
        let general = self.conjunction(&[copy, call])?;

        let (mut tests, mut unbound, mut values) = (Vec::new(), Vec::new(), copied.to_vec());
        for (value, fresh) in values.iter_mut().zip(copies) {
            if !parameters.contains(value) {
                tests.push(self.build(atom::ATOMIC, &[*value])?);
                continue;
            }
            if !free.is_empty() || unbound.len() == MAX_COMPARED {
                return Some(general);
            }
            tests.push(self.build(atom::VAR, &[*value])?);
            for &other in &unbound {
                tests.push(self.build(atom::NOT_IDENTICAL, &[*value, other])?);
            }
            unbound.push(std::mem::replace(value, fresh));
        }
        let branch = [self.conjunction(&tests)?, self.build(inner, &[free, &values, arguments].concat())?];
        let usual = self.build(atom::IF_THEN, &branch)?;
        self.build(atom::SEMICOLON, &[usual, general])
    }
}
