//! Control constructs that are built at run time. Those with the same constructs around the same
//! predicates share a hidden predicate, which takes the arguments of all their goals.

use super::hidden::MAX_ARGUMENTS;
use crate::hidden::{Budget, Shape};
use crate::linkage::Predicate;
use crate::machine::Machine;
use crate::shared::Shared;
use ronri_clause::{CALLED, is_control};
use ronri_term::{Atom, Cell, Functor, atom};

/// The most constructs and goals in a shape.
const MAX_FUNCTORS: usize = 128;

const CALL: Functor = Functor::new(atom::CALL, 1);
const NOT: Functor = Functor::new(atom::NOT, 1);
const COLON: Functor = Functor::new(atom::COLON, 2);

impl Machine {
    /// The hidden predicate for a control construct, whose arguments are then in the registers.
    pub(crate) fn compiled_body(&mut self, module: Atom, body: Cell) -> Option<Shared<Predicate>> {
        if !self.program.compiles_meta_calls {
            return None;
        }
        let mut shape = std::mem::take(&mut self.program.hidden.shape);
        shape.functors.clear();
        shape.arguments.clear();
        shape.functors.push(Functor::new(module, 0));
        let predicate = self.describe(&mut shape, module, body, true).and_then(|()| {
            let known = self.program.hidden.by_shape.get(&shape.functors[..]).copied();
            known.or_else(|| self.define_shape(module, &shape))
        });
        self.registers[..shape.arguments.len()].copy_from_slice(&shape.arguments);
        self.program.hidden.shape = shape;
        predicate
    }

    /// Adds a body to a shape. Only the outermost body is converted now, so only there is a variable
    /// sure to stand for `call/1` of it.
    fn describe(&self, shape: &mut Shape, home: Atom, body: Cell, is_outermost: bool) -> Option<()> {
        let body = self.heap.deref(body);
        let variable = (is_outermost && body.is_var()).then_some((CALL, std::slice::from_ref(&body)));
        let (functor, arguments) = self.heap.as_callable(body).or(variable)?;
        (shape.functors.len() < MAX_FUNCTORS).then(|| shape.functors.push(functor))?;
        if is_control(functor) {
            self.describe(shape, home, arguments[0], is_outermost)?;
            self.describe(shape, home, arguments[1], is_outermost)
        } else if functor == COLON {
            let module = self.heap.deref(arguments[0]).as_atom()?;
            self.is_portable(home, module, arguments[1])
                .then(|| shape.functors.push(Functor::new(module, 0)))?;
            self.describe(shape, home, arguments[1], false)
        } else if functor == NOT {
            let (functors, count) = (shape.functors.len(), shape.arguments.len());
            self.describe(shape, home, arguments[0], false).or_else(|| {
                shape.functors.truncate(functors);
                shape.arguments.truncate(count);
                shape.functors.push(CALL);
                shape.add_arguments(arguments)
            })
        } else {
            shape.add_arguments(arguments)
        }
    }

    #[cold]
    fn define_shape(&mut self, module: Atom, shape: &Shape) -> Option<Shared<Predicate>> {
        if self.program.hidden.is_spent(Budget::Shape) {
            return None;
        }
        let mut variables = Vec::new();
        let body = self.general_body(&mut shape.functors[1..].iter().copied(), &mut variables)?;
        let body = self.compound(CALLED, &[body]).ok()?;
        let clause = |m: &mut Machine, name| Some(vec![m.hidden_rule(name, &variables, module, body)?]);
        let name = self.hidden_predicate(Budget::Shape, clause)?;
        let predicate = self.program.find(atom::SYSTEM, Functor::new(name, variables.len()))?;
        self.program.hidden.by_shape.insert(shape.functors[..].into(), predicate);
        Some(predicate)
    }

    /// The body that has a shape, with a new variable for each argument.
    fn general_body(
        &mut self,
        functors: &mut dyn Iterator<Item = Functor>,
        variables: &mut Vec<Cell>,
    ) -> Option<Cell> {
        let functor = functors.next()?;
        let arguments = if is_control(functor) || functor == COLON || functor == NOT {
            (0..functor.arity()).map(|_| self.general_body(functors, variables)).collect::<Option<_>>()?
        } else {
            self.variables(functor.arity()).inspect(|fresh| variables.extend(fresh))?
        };
        self.build(functor.name(), &arguments)
    }
}

impl Shape {
    fn add_arguments(&mut self, arguments: &[Cell]) -> Option<()> {
        (self.arguments.len() + arguments.len() <= MAX_ARGUMENTS).then(|| self.arguments.extend(arguments))
    }
}
