//! An engine's connections and declared tables.

use crate::column::{Column, Type};
use crate::connection::{Connection, Plan};
use crate::failure::OrRaise;
use crate::query::Restriction;
use crate::schema::{self, TableName};
use ronri_machine::{Machine, State};
use ronri_term::{Atom, Error, Functor, Result};
use std::sync::Arc;

/// What `extdefine` was told. It names its connection, so it outlives one and serves the next of that name.
pub struct Declaration {
    pub functor: Functor,
    pub connection: Atom,
    pub table: TableName,
    /// The columns and types, unless they are left to the table.
    pub columns: Option<Vec<String>>,
    pub types: Option<Vec<Type>>,
}

/// A declaration as it applies to one connection.
pub struct Table {
    pub declaration: Arc<Declaration>,
    pub serial: i64,
    pub quoted_name: String,
    /// One for each argument.
    pub columns: Vec<Column>,
    pub key: Vec<String>,
    pub insertion: String,
    /// The plans for the latest patterns of arguments, of calls and of `retract/1`.
    pub plans: [Vec<(Box<[Restriction]>, Plan)>; 2],
}

#[derive(Default)]
pub struct Registry {
    /// The last is the current one.
    pub connections: Vec<Connection>,
    /// A handle is an index here.
    pub tables: Vec<Table>,
    /// How many calls of `transaction/1` are running.
    pub depth: usize,
    pub serials: i64,
}

/// The registry is lent out while a built-in runs, so that it and the machine can be used together.
#[derive(Default)]
struct Lender(Option<Box<Registry>>);

impl State for Lender {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        let Some(registry) = &self.0 else { return };
        registry.connections.iter().for_each(|connection| connection.mark_atoms(mark));
        registry.tables.iter().for_each(|table| mark(table.declaration.connection));
    }
}

#[inline(always)]
pub fn with_registry<T>(m: &mut Machine, work: impl FnOnce(&mut Machine, &mut Registry) -> T) -> T {
    let mut registry = m.host.get::<Lender>().0.take().unwrap_or_default();
    let result = work(m, &mut registry);
    m.host.get::<Lender>().0 = Some(registry);
    result
}

impl Table {
    pub fn describe(
        m: &mut Machine,
        connection: &mut Connection,
        declaration: Arc<Declaration>,
    ) -> Result<Table> {
        let name = m.atom(&declaration.table.name).into();
        let schema = schema::describe(connection, &declaration.table).or_raise(m)?;
        let schema = schema.ok_or_else(|| Error::existence("table", name))?;
        let listing = || schema.columns.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
        let find = |name: &String| {
            let is_named =
                |it: &&Column| it.name == *name || it.is_sqlite() && it.name.eq_ignore_ascii_case(name);
            let missing = || {
                Error::existence("column", m.atom(name).into())
                    .with_message(format!("the table has {}", listing()))
            };
            schema.columns.iter().find(is_named).cloned().ok_or_else(missing)
        };
        let mut columns = match &declaration.columns {
            Some(names) => names.iter().map(find).collect::<Result<_>>()?,
            None => schema.columns.clone(),
        };
        if columns.len() != declaration.functor.arity() {
            let message = format!("it needs one argument for each column; the table has {}", listing());
            return Err(
                Error::domain("table_arity", m.heap.indicator(declaration.functor)?).with_message(message)
            );
        }
        columns
            .iter_mut()
            .zip(declaration.types.iter().flatten())
            .for_each(|(column, &kind)| column.declared = kind);
        let names = columns.iter().map(|column| schema::quote(&column.name)).collect::<Vec<_>>().join(", ");
        let placeholders =
            (1..=columns.len()).map(|number| format!("${number}")).collect::<Vec<_>>().join(", ");
        let (quoted_name, serial) = (declaration.table.quoted(), connection.serial);
        let insertion = format!("INSERT INTO {quoted_name} ({names}) VALUES ({placeholders})");
        Ok(Table {
            declaration,
            serial,
            quoted_name,
            columns,
            key: schema.key,
            insertion,
            plans: Default::default(),
        })
    }
}

impl Registry {
    pub fn position(&self, name: Atom) -> Result<usize> {
        let found = self.connections.iter().rposition(|connection| connection.name == name);
        found.ok_or_else(|| Error::existence("connection", name.into()))
    }

    /// A connection, inside every transaction that is running.
    pub fn connection(&mut self, m: &mut Machine, name: Atom) -> Result<&mut Connection> {
        let position = self.position(name)?;
        let connection = &mut self.connections[position];
        connection.enter(self.depth).or_raise(m)?;
        Ok(connection)
    }

    #[inline]
    pub fn numbered(&mut self, serial: i64) -> Option<&mut Connection> {
        self.connections.iter_mut().rfind(|connection| connection.serial == serial)
    }

    /// A table as its connection now has it, and that connection.
    #[inline]
    pub fn table(&mut self, m: &mut Machine, handle: usize) -> Result<(&mut Table, &mut Connection)> {
        let position = self.position(self.tables[handle].declaration.connection)?;
        let (table, connection) = (&mut self.tables[handle], &mut self.connections[position]);
        connection.enter(self.depth).or_raise(m)?;
        if table.serial != connection.serial {
            *table = Table::describe(m, connection, table.declaration.clone())?;
        }
        Ok((table, connection))
    }
}
