//! What a program promises about a predicate with `property/1,2`, and the store that this selects.

mod grammar;
mod plan;
mod types;

pub use grammar::read_statement;
pub use plan::{KeyRange, Plan, Shape};
pub use types::{Constants, Type};

use ronri_term::{Atom, Functor};
use std::mem::discriminant;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// Ground in every call.
    In,
    Out,
    #[default]
    Either,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Argument {
    pub direction: Direction,
    pub name: Option<Atom>,
    /// It is of one of these, or of any type if there are none.
    pub types: Vec<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Bag,
    Stack,
    Queue,
}

/// How long a predicate goes between two updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    Short,
    Normal,
    Long,
}

/// Arguments that together select at most one clause.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    /// The argument that carries the property. Without it or names, the key is the inputs, or else all arguments.
    pub position: Option<usize>,
    pub names: Vec<Atom>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Property {
    ExplicitCalls(bool),
    ExplicitUpdates(bool),
    Max(usize),
    Order(Order),
    UnitClause(bool),
    Exclusive(Key),
    /// Withdraws the keys of one argument, or all of them.
    NotExclusive(Option<usize>),
    SavesSpace(bool),
    Interval(Interval),
    Dynamic(bool),
    Known(bool),
}

/// What one `property/1,2` says of one predicate.
#[derive(Clone, Debug)]
pub struct Statement {
    pub functor: Functor,
    /// Empty if it does not describe them.
    pub arguments: Vec<Argument>,
    pub properties: Vec<Property>,
}

impl Statement {
    /// Whether it gives a property another value than `earlier` does, or than it does itself.
    pub fn contradicts(&self, earlier: &[&Statement]) -> bool {
        let all = || earlier.iter().flat_map(|it| &it.properties).chain(&self.properties);
        self.properties
            .iter()
            .filter(|own| !matches!(own, Property::Exclusive(_) | Property::NotExclusive(_)))
            .any(|own| all().any(|other| discriminant(own) == discriminant(other) && own != other))
    }
}

/// All that has been said of a predicate. Of two values for a property, the later counts.
#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub arguments: Vec<Argument>,
    /// The positions in each key. One made of inputs comes first.
    pub keys: Vec<Vec<usize>>,
    pub max: Option<usize>,
    pub order: Option<Order>,
    pub dynamic: Option<bool>,
    pub interval: Interval,
    pub unit_clause: bool,
    pub known: bool,
    pub saves_space: bool,
    pub explicit_calls: bool,
    pub explicit_updates: bool,
}

impl Declaration {
    /// Joins statements. The names in keys that no argument has come back too; such a key is left out.
    pub fn of(arity: usize, statements: &[&Statement]) -> (Declaration, Vec<Atom>) {
        let mut joined = Declaration {
            arguments: vec![Argument::default(); arity],
            keys: Vec::new(),
            max: None,
            order: None,
            dynamic: None,
            interval: Interval::Normal,
            unit_clause: false,
            known: false,
            saves_space: false,
            explicit_calls: false,
            explicit_updates: false,
        };
        for (own, given) in statements.iter().flat_map(|it| it.arguments.iter().enumerate()) {
            joined.arguments[own].refine(given);
        }
        let mut unknown = Vec::new();
        for property in statements.iter().flat_map(|it| &it.properties) {
            match *property {
                Property::ExplicitCalls(on) => joined.explicit_calls = on,
                Property::ExplicitUpdates(on) => joined.explicit_updates = on,
                Property::Max(max) => joined.max = Some(max),
                Property::Order(order) => joined.order = Some(order),
                Property::UnitClause(on) => joined.unit_clause = on,
                Property::Exclusive(ref key) => match joined.positions(key) {
                    Ok(key) if joined.keys.contains(&key) => {}
                    Ok(key) => joined.keys.push(key),
                    Err(name) => unknown.push(name),
                },
                Property::NotExclusive(at) => joined.keys.retain(|key| at.is_some_and(|at| key != &[at])),
                Property::SavesSpace(on) => joined.saves_space = on,
                Property::Interval(interval) => joined.interval = interval,
                Property::Dynamic(on) => joined.dynamic = Some(on),
                Property::Known(on) => joined.known = on,
            }
        }
        let inputs: Vec<usize> = joined.inputs().collect();
        joined.keys.sort_by_key(|key| !key.iter().all(|at| inputs.contains(at)));
        (joined, unknown)
    }

    /// The positions of the arguments that are ground in every call.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.arguments.len()).filter(|&at| self.arguments[at].direction == Direction::In)
    }

    fn positions(&self, key: &Key) -> Result<Vec<usize>, Atom> {
        let named = |&name: &Atom| self.arguments.iter().position(|it| it.name == Some(name)).ok_or(name);
        let mut positions =
            key.names.iter().map(named).chain(key.position.map(Ok)).collect::<Result<Vec<_>, _>>()?;
        if positions.is_empty() {
            positions.extend(self.inputs());
        }
        if positions.is_empty() {
            positions.extend(0..self.arguments.len());
        }
        positions.sort_unstable();
        positions.dedup();
        Ok(positions)
    }
}

impl Argument {
    fn refine(&mut self, later: &Argument) {
        if later.direction != Direction::Either {
            self.direction = later.direction;
        }
        if !later.types.is_empty() {
            self.types.clone_from(&later.types);
        }
        self.name = later.name.or(self.name);
    }
}
