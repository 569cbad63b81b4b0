//! Reading the arguments of `property/1,2`. Each step gives the part that does not fit the grammar, if any.

use super::{Argument, Direction, Interval, Key, Order, Property, Statement, Type};
use ronri_term::{Atom, Atoms, Cell, Functor, Heap};

/// How deep types may nest.
const MAX_DEPTH: usize = 32;

type Read<T> = Result<T, Cell>;

#[derive(Clone, Copy)]
struct Reader<'a> {
    heap: &'a Heap,
    atoms: &'a Atoms,
    max_arity: usize,
    depth: usize,
}

/// What `property(Predicates)` or `property(Predicates, Properties)` says of each predicate.
pub fn read_statement(
    heap: &Heap,
    atoms: &Atoms,
    arguments: &[Cell],
    max_arity: usize,
) -> Read<Vec<Statement>> {
    let reader = Reader { heap, atoms, max_arity, depth: 0 };
    let properties = arguments.get(1).map_or(Ok(Vec::new()), |&given| reader.one_or_list(given))?;
    let subjects = reader.one_or_list(arguments[0])?;
    if subjects.is_empty() {
        return Err(arguments[0]);
    }
    let read = |subject| {
        let mut statement = reader.subject(subject)?;
        properties.iter().try_for_each(|&property| reader.property(property, None, &mut statement))?;
        Ok(statement)
    };
    subjects.into_iter().map(read).collect()
}

impl<'a> Reader<'a> {
    fn parts(self, term: Cell) -> Read<(&'a str, Vec<Cell>)> {
        let (functor, arguments) = self.heap.as_callable(term).ok_or(term)?;
        Ok((self.atoms.name(functor.name()), arguments.iter().map(|&it| self.heap.deref(it)).collect()))
    }

    fn one_or_list(self, term: Cell) -> Read<Vec<Cell>> {
        let term = self.heap.deref(term);
        if term != Cell::NIL && self.heap.as_list_cell(term).is_none() {
            return Ok(vec![term]);
        }
        let items = self.heap.list_items(term).map_err(|_| term)?;
        Ok(items.into_iter().map(|item| self.heap.deref(item)).collect())
    }

    fn name(self, term: Cell) -> Read<Atom> {
        term.as_atom().ok_or(term)
    }

    fn count(self, term: Cell) -> Read<usize> {
        term.as_int().and_then(|count| count.try_into().ok()).ok_or(term)
    }

    /// `name`, `name/N` or `name(Arguments)`, with the properties that its arguments carry.
    fn subject(self, term: Cell) -> Read<Statement> {
        let name = self.heap.as_callable(term).ok_or(term)?.0.name();
        let (name, arity, described) = match self.parts(term)? {
            ("/", parts) if parts.len() == 2 && parts[1].as_int().is_some() => {
                (self.name(parts[0])?, self.count(parts[1])?, Vec::new())
            }
            (_, parts) => (name, parts.len(), parts),
        };
        let functor = (arity <= self.max_arity).then(|| Functor::new(name, arity)).ok_or(term)?;
        let mut statement = Statement { functor, arguments: Vec::new(), properties: Vec::new() };
        for (position, part) in described.into_iter().enumerate() {
            let (argument, properties) = self.argument(part)?;
            statement.arguments.push(argument);
            properties.into_iter().try_for_each(|it| self.property(it, Some(position), &mut statement))?;
        }
        Ok(statement)
    }

    fn argument(self, term: Cell) -> Read<(Argument, Vec<Cell>)> {
        let (direction, parts) = match self.parts(term)? {
            (_, parts) if parts.len() > 3 || self.depth > MAX_DEPTH => return Err(term),
            ("in", parts) => (Direction::In, parts),
            ("out", parts) => (Direction::Out, parts),
            ("io", parts) => (Direction::Either, parts),
            _ => return Err(term),
        };
        let name = parts.first().map(|&name| self.name(name)).transpose()?;
        let types = parts.get(1).map_or(Ok(Vec::new()), |&types| self.types(types))?;
        let properties = parts.get(2).map_or(Ok(Vec::new()), |&given| self.one_or_list(given))?;
        Ok((Argument { direction, name, types }, properties))
    }

    fn types(self, term: Cell) -> Read<Vec<Type>> {
        let inner = Reader { depth: self.depth + 1, ..self };
        let alternatives =
            Some(self.one_or_list(term)?).filter(|it| !it.is_empty() && self.depth <= MAX_DEPTH);
        alternatives.ok_or(term)?.into_iter().map(|kind| inner.one_type(kind)).collect()
    }

    fn one_of(self, values: Cell, fits: fn(Cell) -> bool) -> Read<Type> {
        let mut cells = self.one_or_list(values)?;
        cells.iter().try_for_each(|&cell| if fits(cell) { Ok(()) } else { Err(cell) })?;
        cells.sort_unstable_by_key(|cell| cell.bits());
        Ok(Type::OneOf(cells))
    }

    fn range(self, low: Cell, high: Cell) -> Read<Type> {
        let least = low.as_int().ok_or(low)?;
        Ok(Type::Range(least, high.as_int().filter(|&greatest| greatest >= least).ok_or(high)?))
    }

    fn one_type(self, term: Cell) -> Read<Type> {
        let (name, parts) = self.parts(term)?;
        Ok(match (name, &parts[..]) {
            ("integer", []) => Type::Integer,
            ("integer", &[values]) => self.one_of(values, |cell| cell.as_int().is_some())?,
            ("integer", &[low, high]) => self.range(low, high)?,
            ("atom", []) => Type::Atom,
            ("atom", &[values]) => self.one_of(values, |cell| cell.as_atom().is_some())?,
            ("float", []) => Type::Float,
            ("term", []) => Type::Term,
            ("struct", []) => Type::Compound,
            ("struct", &[shape]) => {
                self.subject(shape).map(|it| Type::Structure(it.functor, it.arguments))?
            }
            ("list", []) => Type::List(Box::default()),
            ("list", &[elements]) => self.list(elements)?,
            _ => return Err(term),
        })
    }

    /// `[Arguments]`, `[Arguments|_]`, `[Arguments|Argument]`, or the type of every element.
    fn list(self, mut rest: Cell) -> Read<Type> {
        if rest != Cell::NIL && self.heap.as_list_cell(rest).is_none() {
            return Ok(Type::List(Box::new(Argument { types: self.types(rest)?, ..Argument::default() })));
        }
        let mut first = Vec::new();
        for _ in 0..self.heap.skip_list(rest).0 {
            let (head, tail) = self.heap.as_list_cell(rest).ok_or(rest)?;
            first.push(self.argument(head)?.0);
            rest = self.heap.deref(tail);
        }
        let tail = match rest {
            Cell::NIL => None,
            _ if rest.is_var() || self.parts(rest).is_ok_and(|it| it == ("-", Vec::new())) => {
                Some(Argument { types: vec![Type::List(Box::default())], ..Argument::default() })
            }
            _ => Some(self.argument(rest)?.0),
        };
        Ok(Type::Elements(first, tail.map(Box::new)))
    }

    /// Whether a term is a word with no sign or `+`, or with `-`.
    fn switch(self, term: Cell, word: &str) -> Option<bool> {
        let is_word = |cell: Cell| cell.as_atom().is_some_and(|it| self.atoms.name(it) == word);
        match self.parts(term).ok()? {
            (sign @ ("+" | "-"), parts) if parts.len() == 1 => is_word(parts[0]).then_some(sign == "+"),
            _ => is_word(term).then_some(true),
        }
    }

    /// `unit-clause` is a term of two arguments, so a sign may be on either it or its first.
    fn unit_clause(self, term: Cell) -> Option<bool> {
        let hyphenated = |term| match self.parts(term).ok()? {
            ("-", parts) if parts.len() == 2 && self.switch(parts[1], "clause")? => {
                self.switch(parts[0], "unit")
            }
            _ => None,
        };
        self.switch(term, "unit_clause").or_else(|| hyphenated(term)).or_else(|| {
            match self.parts(term).ok()? {
                (sign @ ("+" | "-"), parts) if parts.len() == 1 => hyphenated(parts[0]).map(|_| sign == "+"),
                _ => None,
            }
        })
    }

    fn setting(self, name: Cell, value: Cell, position: Option<usize>) -> Read<Property> {
        let word = value.as_atom().map_or("", |word| self.atoms.name(word));
        Ok(match (self.atoms.name(self.name(name)?), word) {
            ("call", "explicit" | "implicit") => Property::ExplicitCalls(word == "explicit"),
            ("modify", "explicit" | "implicit") => Property::ExplicitUpdates(word == "explicit"),
            ("max", _) => Property::Max(self.count(value)?),
            ("order", "bag") => Property::Order(Order::Bag),
            ("order", "stack") => Property::Order(Order::Stack),
            ("order", "queue") => Property::Order(Order::Queue),
            ("priority", "space" | "time") => Property::SavesSpace(word == "space"),
            ("interval", "short") => Property::Interval(Interval::Short),
            ("interval", "normal") => Property::Interval(Interval::Normal),
            ("interval", "long") => Property::Interval(Interval::Long),
            ("excl", _) => {
                let names =
                    self.one_or_list(value)?.into_iter().map(|it| self.name(it)).collect::<Read<_>>()?;
                Property::Exclusive(Key { position, names })
            }
            ("call" | "modify" | "order" | "priority" | "interval", _) => return Err(value),
            _ => return Err(name),
        })
    }

    /// Adds a property of the predicate, or of its argument at a position.
    fn property(self, term: Cell, position: Option<usize>, statement: &mut Statement) -> Read<()> {
        let (name, parts) = self.parts(term)?;
        let property = match (name, &parts[..], self.switch(term, "excl"), self.unit_clause(term)) {
            (.., Some(true), _) => Property::Exclusive(Key { position, names: Vec::new() }),
            (.., Some(false), _) => Property::NotExclusive(position),
            (.., Some(on)) => Property::UnitClause(on),
            ("=", &[name, value], ..) => self.setting(name, value, position)?,
            ("dynamic" | "static", [], ..) => Property::Dynamic(name == "dynamic"),
            ("known" | "unknown", [], ..) => Property::Known(name == "known"),
            _ => self.alias(term, statement)?,
        };
        statement.properties.push(property);
        Ok(())
    }

    /// Every alias is a dynamic predicate of facts, and gives one more property.
    fn alias(self, term: Cell, statement: &mut Statement) -> Read<Property> {
        let ((name, parts), arity) = (self.parts(term)?, statement.functor.arity());
        let key = |position| Property::Exclusive(Key { position, names: Vec::new() });
        let property = match (name, &parts[..]) {
            ("variable", []) => Property::Max(1),
            ("flag", []) if arity == 0 => Property::Max(1),
            ("flag", []) => key(None),
            ("array", []) if arity > 0 => key(Some(0)),
            ("array", &[low, high]) if arity > 0 => {
                statement.arguments.resize(arity, Argument::default());
                statement.arguments[0].types = vec![self.range(low, high)?];
                key(Some(0))
            }
            ("queue", []) => Property::Order(Order::Queue),
            ("stack", []) => Property::Order(Order::Stack),
            _ => return Err(term),
        };
        statement.properties.extend([Property::Dynamic(true), Property::UnitClause(true)]);
        Ok(property)
    }
}
