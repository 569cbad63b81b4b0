//! The parts of the statements that goals become: how an argument restricts its column, and the SQL for that.

use crate::column::{Column, Type};
use crate::mapping;
use crate::schema::quote;
use crate::value::Value;
use ronri_machine::Machine;
use ronri_term::{Cell, Formal, Result};
use smallvec::SmallVec;

pub type Parameters = SmallVec<[Value<'static>; 4]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restriction {
    /// The column is selected, and unified with the argument.
    Free,
    Null,
    Equal,
    /// Equal to a value of another type than the column's, which only SQLite can hold.
    Stray,
}

/// How an argument restricts a column, unless no row can match. Its parameter is added, if it needs one.
#[inline(always)]
pub fn restrict(
    m: &mut Machine,
    column: &Column,
    term: Cell,
    parameters: &mut Parameters,
) -> Result<Option<Restriction>> {
    if term.is_var()
        || term.is_compound() && !m.heap.is_ground(term)
        || !term.is_compound() && column.is_spelled_freely()
    {
        return Ok(Some(Restriction::Free));
    }
    for (kind, restriction) in [(column.declared, Restriction::Equal), (Type::Any, Restriction::Stray)] {
        match mapping::value(m, kind, column.storage, term) {
            Ok(Value::Null) => return Ok(Some(Restriction::Null)),
            Ok(value) => {
                parameters.push(value);
                return Ok(Some(restriction));
            }
            Err(error) if matches!(error.formal(), Formal::Resource(_)) => return Err(error),
            Err(_) if column.is_sqlite() => {}
            Err(_) => break,
        }
    }
    Ok(None)
}

/// A column of the table that has a number in a statement.
pub fn reference(table: usize, column: &Column) -> String {
    format!("t{table}.{}", quote(&column.name))
}

/// Like `reference`, in a form that can be compared.
pub fn comparable(table: usize, column: &Column) -> String {
    reference(table, column) + if column.lacks_equality() { "::text" } else { "" }
}

/// A statement in the making.
#[derive(Default)]
pub struct Query {
    pub selected: Vec<String>,
    pub conditions: Vec<String>,
    tables: Vec<String>,
    parameters: usize,
}

impl Query {
    /// Adds a table by its quoted name, and gives its number.
    pub fn add_table(&mut self, name: &str) -> usize {
        self.tables.push(format!("{name} AS t{}", self.tables.len()));
        self.tables.len() - 1
    }

    pub fn next_placeholder(&mut self) -> String {
        self.parameters += 1;
        format!("${}", self.parameters)
    }

    pub fn add_restriction(&mut self, table: usize, column: &Column, restriction: Restriction) {
        let name = comparable(table, column);
        let condition = match restriction {
            Restriction::Free => return self.selected.push(reference(table, column)),
            Restriction::Null => format!("{name} IS NULL"),
            Restriction::Stray => {
                format!("{name} = {0} AND typeof({name}) = typeof({0})", self.next_placeholder())
            }
            // The first test can use an index, and the second overrules a collation that ignores case.
            Restriction::Equal
                if column.is_sqlite() && matches!(column.declared, Type::Text(_) | Type::Any) =>
            {
                format!("{name} = {0} AND {name} = {0} COLLATE BINARY", self.next_placeholder())
            }
            Restriction::Equal => format!("{name} = {}", self.next_placeholder()),
        };
        self.conditions.push(condition);
    }

    fn source(&self) -> String {
        let keyword = if self.conditions.is_empty() { "" } else { " WHERE " };
        format!("FROM {}{keyword}{}", self.tables.join(", "), self.conditions.join(" AND "))
    }

    pub fn select(&self) -> String {
        let columns = if self.selected.is_empty() { "1".into() } else { self.selected.join(", ") };
        format!("SELECT {columns} {}", self.source())
    }

    pub fn delete(&self) -> String {
        format!("DELETE {}", self.source())
    }
}
