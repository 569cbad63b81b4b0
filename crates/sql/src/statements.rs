//! The built-ins behind raw SQL and `transaction/1`.

use crate::answers;
use crate::connection::Connection;
use crate::failure::OrRaise;
use crate::mapping;
use crate::query::Parameters;
use crate::registry::with_registry;
use ronri_machine::{Machine, Out, Outcome, Step, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Functor, Result};

fn values(m: &mut Machine, connection: &Connection, terms: Vec<Cell>) -> Result<Parameters> {
    terms.into_iter().map(|term| mapping::parameter(m, connection.storage(), term)).collect()
}

/// Runs the statements of Text on the connection Name.
#[builtin(name = "$sql_script")]
fn script(m: &mut Machine, name: Atom, text: Text) -> Outcome {
    with_registry(m, |m, registry| registry.connection(m, name)?.run_script(&text).or_raise(m).map(|()| true))
}

/// Runs the statement Text on the connection Name, which changes Count rows.
#[builtin(name = "$sql_update")]
fn update(m: &mut Machine, name: Atom, text: Text, parameters: Vec<Cell>, count: Out<usize>) -> Outcome {
    let changes = with_registry(m, |m, registry| {
        let connection = registry.connection(m, name)?;
        let values = values(m, connection, parameters)?;
        connection.update(&connection.translate(&text, &values), &values).or_raise(m)
    })?;
    count.unify(m, changes)
}

/// Row is a row of the statement Text on the connection Name.
#[builtin(name = "$sql_query", control)]
fn query(
    m: &mut Machine,
    name: Atom,
    text: Text,
    parameters: Vec<Cell>,
    row: Out<Vec<Cell>>,
) -> Result<Step> {
    with_registry(m, |m, registry| {
        let connection = registry.connection(m, name)?;
        let (values, culprit) = (values(m, connection, parameters)?, Functor::new(m.atom("sql"), 3));
        let cursor = connection.query(&connection.translate(&text, &values), &values, culprit).or_raise(m)?;
        answers::start(m, connection, cursor, row.cell)
    })
}

/// A transaction that began now would be at Level, counted from 1.
#[builtin(name = "$sql_next_level")]
fn next_level(m: &mut Machine, level: Out<usize>) -> Outcome {
    let depth = with_registry(m, |_, registry| registry.depth);
    level.unify(m, depth + 1)
}

/// Begins the transaction at Level. Each connection joins it when it is first used.
#[builtin(name = "$sql_begin")]
fn begin(m: &mut Machine, level: usize) -> Outcome {
    with_registry(m, |_, registry| registry.depth = level.min(registry.depth + 1));
    Ok(true)
}

/// Commits the transaction at Level on each connection in turn, up to the first that fails.
#[builtin(name = "$sql_commit")]
fn commit(m: &mut Machine, level: usize) -> Outcome {
    with_registry(m, |m, registry| {
        for connection in registry.connections.iter_mut().filter(|it| it.levels.len() >= level.max(1)) {
            connection.commit().or_raise(m)?;
        }
        registry.depth = registry.depth.min(level.saturating_sub(1));
        Ok(true)
    })
}

/// Rolls back whatever has not been committed of the transaction at Level.
#[builtin(name = "$sql_rollback")]
fn rollback(m: &mut Machine, level: usize) -> Outcome {
    with_registry(m, |_, registry| {
        registry.depth = registry.depth.min(level.saturating_sub(1));
        for connection in &mut registry.connections {
            while connection.levels.len() > registry.depth {
                connection.roll_back();
            }
        }
    });
    Ok(true)
}
