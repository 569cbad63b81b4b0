//! A conjunction of table goals and comparisons as one SELECT.
//!
//! The statement may pass too many rows but never too few: every variable is unified with each of its
//! columns, and the library runs every comparison again.

use crate::answers;
use crate::column::{Column, Storage, Type};
use crate::connection::{Plan, Purpose, Reading};
use crate::failure::OrRaise;
use crate::mapping::{self, EXACT};
use crate::query::{self, Parameters, Query, Restriction};
use crate::registry::{Registry, with_registry};
use crate::value::Value;
use ronri_builtins::external;
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Functor, Number, Result, arithmetic, atom};

/// A selected column, with the number of its table and the argument that it unifies with.
struct Output {
    table: usize,
    column: Column,
    argument: Cell,
}

#[derive(Default)]
struct Join {
    connection: Option<Atom>,
    query: Query,
    parameters: Parameters,
    outputs: Vec<Output>,
}

/// Values that a database orders as Prolog does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    Integer,
    Float,
    /// Numbers that may be rounded on the way, which can make unequal ones equal but not swap them.
    Rounded,
    Text,
    Calendar(Type),
}

impl Order {
    fn of(column: &Column) -> Option<Order> {
        match (column.declared, column.own) {
            (Type::Integer, Type::Integer) => Some(Order::Integer),
            (Type::Float, Type::Float) if column.is_sqlite() || column.type_name != "real" => {
                Some(Order::Float)
            }
            (Type::Decimal(_), Type::Decimal(_)) => Some(Order::Rounded),
            (Type::Text(_), _) if column.is_collated() => Some(Order::Text),
            (Type::Date, Type::Date) => Some(Order::Calendar(Type::Date)),
            (Type::Time(_), Type::Time(_)) => Some(Order::Calendar(Type::Time(0))),
            (Type::Timestamp(_), Type::Timestamp(_)) => Some(Order::Calendar(Type::Timestamp(0))),
            _ => None,
        }
    }

    fn is_numeric(self) -> bool {
        matches!(self, Order::Integer | Order::Float | Order::Rounded)
    }

    /// The value of a constant that is compared with a column of this order, and its own order.
    fn constant(self, m: &mut Machine, storage: Storage, term: Cell) -> Option<(Value<'static>, Order)> {
        let kind = match self {
            Order::Text if term.as_atom().is_some() => Type::Text(None),
            Order::Calendar(kind) if term.is_compound() && !has_float(m, term) => kind,
            _ => {
                return match m.heap.as_number(term).filter(|_| self.is_numeric())? {
                    Number::Int(value) => Some((Value::Integer(value), Order::Integer)),
                    Number::Float(value) => (!value.is_nan()).then_some((Value::Real(value), Order::Float)),
                    number => {
                        let value =
                            arithmetic::to_float(&number).ok().filter(|it| it.abs() < EXACT as f64)?;
                        Some((Value::Real(value), Order::Rounded))
                    }
                };
            }
        };
        let value = mapping::value(m, kind, storage, term).ok()?;
        matches!(&value, Value::Text(bytes) if !bytes.contains(&0)).then_some((value, self))
    }
}

/// A float has a place of its own in the standard order.
fn has_float(m: &Machine, term: Cell) -> bool {
    let is_float = |&cell: &Cell| matches!(m.heap.as_number(cell), Some(Number::Float(_)));
    m.heap.as_callable(term).is_some_and(|(_, arguments)| arguments.iter().any(is_float))
}

/// The SQL for a comparison and for its mirror image, and whether it is arithmetic.
fn operator(name: Atom) -> Option<([&'static str; 2], bool)> {
    let is_arithmetic =
        [atom::LESS, atom::GREATER, atom::AT_MOST, atom::AT_LEAST, atom::EQUAL, atom::NOT_EQUAL];
    let signs = match name {
        atom::LESS | atom::BEFORE => ["<", ">"],
        atom::GREATER | atom::AFTER => [">", "<"],
        atom::AT_MOST | atom::NOT_AFTER => ["<=", ">="],
        atom::AT_LEAST | atom::NOT_BEFORE => [">=", "<="],
        atom::EQUAL => ["="; 2],
        atom::NOT_EQUAL => ["<>"; 2],
        atom::NOT_IDENTICAL | atom::NOT_UNIFIABLE => [DISTINCT; 2],
        _ => return None,
    };
    Some((signs, is_arithmetic.contains(&name)))
}

const DISTINCT: &str = "IS DISTINCT FROM";

/// The condition that two columns hold the same, where NULL is the same as NULL.
fn sameness(a: &Output, b: &Output) -> Option<String> {
    let [left, right] = [a, b].map(|it| query::comparable(it.table, &it.column));
    let (a, b) = (&a.column, &b.column);
    Some(match () {
        () if a.is_spelled_freely() || b.is_spelled_freely() => return None,
        () if a.is_sqlite() => format!("{left} IS {right}"),
        () if !a.is_nullable || !b.is_nullable => format!("{left} = {right}"),
        // PostgreSQL can hash this, but would compare every pair of rows for IS NOT DISTINCT FROM.
        () if a.type_name == b.type_name && !a.type_name.ends_with(']') => {
            format!("ARRAY[{left}] = ARRAY[{right}]")
        }
        () => format!("({left} = {right} OR {left} IS NULL AND {right} IS NULL)"),
    })
}

impl Join {
    /// The join, unless no row can match.
    fn new(m: &mut Machine, registry: &mut Registry, goals: &[Cell], tests: &[Cell]) -> Result<Option<Join>> {
        let (mut join, mut can_match) = (Join::default(), true);
        for &goal in goals {
            can_match &= join.add_goal(m, registry, goal)?;
        }
        for &test in tests {
            let condition = join.condition(m, test);
            join.query.conditions.extend(condition);
        }
        Ok(Some(join).filter(|join| can_match && join.connection.is_some()))
    }

    fn output(&self, term: Cell) -> Option<&Output> {
        self.outputs.iter().find(|output| term.is_var() && output.argument == term)
    }

    /// Says whether any row can match.
    fn add_goal(&mut self, m: &mut Machine, registry: &mut Registry, goal: Cell) -> Result<bool> {
        let (module, goal) = m.strip_module(goal)?;
        let not_table =
            || Error::domain("table_goal", goal).with_message("a join takes tables and comparisons");
        let head = m.heap.as_compound(goal).ok_or_else(not_table)?;
        let facts = m.program.resolve(module, head.functor).and_then(|it| external::facts_of(m, it));
        let (table, connection) = registry.table(m, facts.ok_or_else(not_table)?.1)?;
        if *self.connection.get_or_insert(connection.name) != connection.name {
            return Err(
                Error::domain("table_goal", goal).with_message("the tables of a join share one connection")
            );
        }
        let number = self.query.add_table(&table.quoted_name);
        for (index, column) in table.columns.iter().enumerate() {
            let argument = m.heap.argument(head, index);
            let Some(restriction) = query::restrict(m, column, argument, &mut self.parameters)? else {
                return Ok(false);
            };
            self.query.add_restriction(number, column, restriction);
            if restriction == Restriction::Free {
                let output = Output { table: number, column: column.clone(), argument };
                let condition = self.output(argument).and_then(|first| sameness(first, &output));
                self.query.conditions.extend(condition);
                self.outputs.push(output);
            }
        }
        Ok(true)
    }

    /// The condition for a comparison of a column with another or with a constant, if the database can test it.
    fn condition(&mut self, m: &mut Machine, test: Cell) -> Option<String> {
        let name = m.heap.as_compound(test)?.name();
        let ((signs, is_arithmetic), [a, b]) = (operator(name)?, m.heap.matching(test, name)?);
        let (mut sign, first, second) =
            if self.output(a).is_some() { (signs[0], a, b) } else { (signs[1], b, a) };
        let first = self.output(first)?;
        let (order, storage) = (Order::of(&first.column)?, first.column.storage);
        let mut columns = vec![query::reference(first.table, &first.column)];
        let (constant, other_order) = match self.output(second) {
            Some(other) => {
                columns.push(query::reference(other.table, &other.column));
                (None, Order::of(&other.column)?)
            }
            None => order.constant(m, storage, second).map(|(value, order)| (Some(value), order))?,
        };
        let is_exact = order == other_order && order != Order::Rounded;
        if is_arithmetic && order.is_numeric() && other_order.is_numeric() {
            sign = match sign {
                "<>" if !is_exact || order == Order::Float => return None,
                "<" if !is_exact => "<=",
                ">" if !is_exact => ">=",
                sign => sign,
            };
        } else if is_arithmetic || !is_exact || order == Order::Float {
            return None;
        }
        let is_sqlite = storage != Storage::Parsed;
        let mut right = columns.get(1).cloned().unwrap_or_else(|| self.query.next_placeholder());
        right += match (&constant, order, is_sqlite) {
            (_, Order::Text, true) => " COLLATE BINARY",
            (_, Order::Text, false) => " COLLATE \"C\"",
            (Some(Value::Integer(_)), _, false) => "::int8",
            (Some(Value::Real(_)), _, false) => "::float8",
            _ => "",
        };
        let mut alternatives = vec![format!("{} {sign} {right}", columns[0])];
        // SQLite orders the blob of a long number after the empty text and all other numbers. Where the
        // comparison would fail for that reason, such a row is let through.
        let doubtful = match sign {
            "<" | "<=" => columns.first(),
            ">" | ">=" => columns.get(1),
            "=" if matches!(constant, Some(Value::Real(_))) => columns.first(),
            _ => None,
        };
        alternatives.extend(
            doubtful.filter(|_| is_sqlite && order.is_numeric()).map(|column| format!("{column} >= ''")),
        );
        self.parameters.extend(constant);
        Some(format!("({})", alternatives.join(" OR ")))
    }
}

/// Goals hold together, and the database has not ruled out Tests.
#[builtin(name = "$sql_join", control)]
fn join(m: &mut Machine, goals: Vec<Cell>, tests: Vec<Cell>) -> Result<Step> {
    with_registry(m, |m, registry| {
        let Some(Join { connection: Some(name), query, parameters, outputs }) =
            Join::new(m, registry, &goals, &tests)?
        else {
            return Ok(Step::False);
        };
        let target = m.compound("row", &outputs.iter().map(|output| output.argument).collect::<Vec<_>>())?;
        let reading = Reading {
            culprit: Functor::new(m.atom("sql_join"), 1),
            outputs: outputs.iter().map(|output| output.column.declared).zip(0..).collect(),
            purpose: Purpose::Arguments,
        };
        let connection = registry.connection(m, name)?;
        let cursor = connection.select(&mut Plan::new(query.select(), reading), &parameters).or_raise(m)?;
        answers::start(m, connection, cursor, target)
    })
}

/// Text is the statement for Goals and Tests.
#[builtin(name = "$sql_join_text")]
fn join_text(m: &mut Machine, goals: Vec<Cell>, tests: Vec<Cell>, text: Cell) -> Outcome {
    let join = with_registry(m, |m, registry| Join::new(m, registry, &goals, &tests))?;
    join.map_or(Ok(false), |join| m.unify(text, join.query.select()))
}
