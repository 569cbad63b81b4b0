//! A connection to either database, with its open cursors.
//!
//! A cursor is live while its rows still come from the database. Before a statement that could change what
//! it will see, or that needs its place on the wire, the rest of its rows move to a spool. So an open call
//! never sees a later update, and an update commits at once, whatever calls are open.

use crate::column::{Storage, Type};
use crate::failure::{Attempt, Failure, Kind};
use crate::postgres::{Fetch, Session};
use crate::spool::{Spool, Values};
use crate::sqlite::{Compiled, Database, Home, Statement};
use crate::tokens;
use crate::value::Value;
use ronri_term::{Atom, Functor};
use std::borrow::Cow;
use std::sync::Arc;

/// Gives a row if deleting one row in SQLite might change another: by a trigger, by a foreign key's action,
/// or by either of those in an attached database.
const SIDE_EFFECTS: &str = "SELECT 1 \
    FROM (SELECT * FROM sqlite_schema UNION ALL SELECT * FROM sqlite_temp_schema) \
    WHERE type = 'trigger' OR sql LIKE '%ON%DELETE%' \
    UNION ALL SELECT 1 FROM pragma_database_list WHERE seq > 1 LIMIT 1";

pub enum Backend {
    Sqlite(Database),
    Postgres(Box<Session>),
}

/// How the rows of a cursor become answers.
pub struct Reading {
    /// The predicate that an error is blamed on.
    pub culprit: Functor,
    /// For each leading column, its type and the argument of the target that it unifies with.
    pub outputs: Vec<(Type, usize)>,
    pub purpose: Purpose,
}

pub enum Purpose {
    Arguments,
    /// The target is the list of the values.
    List,
    /// The other columns are the parameters of this statement, which deletes the row.
    Retract(String),
}

/// A SELECT of our own for one connection, and what becomes of its rows.
pub struct Plan {
    text: String,
    reading: Arc<Reading>,
    home: Option<Home>,
}

impl Plan {
    pub fn new(text: String, reading: Reading) -> Plan {
        Plan { text, reading: Arc::new(reading), home: None }
    }
}

enum Rows {
    Sqlite(Statement),
    /// A batch, after which the server has more.
    Postgres(Box<Spool>),
    /// All the rows that are left, and the failure that follows them.
    Spooled(Box<Spool>, Option<Failure>),
}

/// It is on a row that has not been answered, or else on a failure.
struct Cursor {
    id: i64,
    rows: Rows,
    failure: Option<Failure>,
    reading: Arc<Reading>,
}

/// The values of a cursor's row that are still to be read.
pub enum Row<'a> {
    Live(&'a Compiled, usize),
    Spooled(Values<'a>),
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn take(&mut self) -> Value<'a> {
        match self {
            Row::Live(statement, index) => {
                *index += 1;
                statement.column(*index - 1)
            }
            Row::Spooled(values) => values.next().unwrap_or(Value::Null),
        }
    }

    pub fn rest(self) -> Vec<Value<'static>> {
        match self {
            Row::Live(statement, index) => statement.row().skip(index).map(Value::into_owned).collect(),
            Row::Spooled(values) => values.map(Value::into_owned).collect(),
        }
    }
}

pub struct Connection {
    pub name: Atom,
    /// No other connection of the engine has had it.
    pub serial: i64,
    pub backend: Backend,
    /// For each `transaction/1` that has begun here, whether it is a savepoint.
    pub levels: Vec<bool>,
    /// Oldest first, as their choice points are.
    cursors: Vec<Cursor>,
    /// No cursor before this index is live.
    spooled: usize,
    opened: i64,
}

/// Statements that give cursors.
impl Connection {
    pub fn new(name: Atom, serial: i64, backend: Backend) -> Connection {
        Connection { name, serial, backend, levels: Vec::new(), cursors: Vec::new(), spooled: 0, opened: 0 }
    }

    pub fn is_sqlite(&self) -> bool {
        matches!(self.backend, Backend::Sqlite(_))
    }

    pub fn is_lost(&self) -> bool {
        matches!(&self.backend, Backend::Postgres(session) if session.is_lost())
    }

    /// What becomes of a parameter that is not meant for a known column.
    pub fn storage(&self) -> Storage {
        if self.is_sqlite() { Storage::Unchanged } else { Storage::Parsed }
    }

    /// A program's statement with the placeholders that the database knows.
    pub fn translate<'a>(&self, text: &'a str, parameters: &[Value]) -> Cow<'a, str> {
        if self.is_sqlite() || parameters.is_empty() {
            text.into()
        } else {
            tokens::numbered_placeholders(text)
        }
    }

    /// Starts a plan, and gives a cursor if there is a row. A parameter that its column cannot hold
    /// matches none.
    #[inline]
    pub fn select(
        &mut self,
        Plan { text, reading, home }: &mut Plan,
        parameters: &[Value],
    ) -> Attempt<Option<i64>> {
        if !self.is_sqlite() {
            self.set_aside(None)?;
        }
        let rows = match &mut self.backend {
            Backend::Sqlite(database) => {
                let statement = database.prepare_from(text, home)?;
                first_row(database, statement, parameters)?.map(Rows::Sqlite)
            }
            Backend::Postgres(session) => {
                let mut spool = Box::<Spool>::default();
                match session.execute(
                    text,
                    parameters,
                    Fetch::Batch,
                    !self.levels.is_empty(),
                    Some(&mut spool),
                ) {
                    Ok(true) => spool
                        .load()
                        .map(|_| Some(Rows::Postgres(spool)))
                        .inspect_err(|_| session.abandon())?,
                    Ok(false) => spool.load()?.then_some(Rows::Spooled(spool, None)),
                    Err(failure) if failure.kind() == Kind::Parameter => None,
                    Err(failure) => return Err(failure),
                }
            }
        };
        Ok(rows.map(|rows| self.open(rows, reading.clone())))
    }

    /// Starts any statement, and gives a cursor if there is a row. One that may write is run to its end.
    pub fn query(&mut self, text: &str, parameters: &[Value], culprit: Functor) -> Attempt<Option<i64>> {
        let reading = |types: Vec<Type>| {
            Arc::new(Reading {
                culprit,
                outputs: types.into_iter().zip(0..).collect(),
                purpose: Purpose::List,
            })
        };
        let mut types = Vec::new();
        if let Backend::Sqlite(database) = &mut self.backend {
            let statement = database.prepare(text)?;
            let types_of = |it: &Compiled| it.declared_types().map(|name| Type::of_sqlite(&name).0).collect();
            if statement.is_query() {
                let Some(statement) = first_row(database, statement, parameters)? else { return Ok(None) };
                let reading = reading(types_of(&statement));
                return Ok(Some(self.open(Rows::Sqlite(statement), reading)));
            }
            types = types_of(&statement);
            database.release(statement);
        }
        let mut spool = Box::<Spool>::default();
        self.set_aside(None)?;
        self.run(text, parameters, Some(&mut spool))?;
        if let Backend::Postgres(session) = &self.backend {
            types = session.result_types();
        }
        Ok(spool.load()?.then(|| self.open(Rows::Spooled(spool, None), reading(types))))
    }

    #[inline]
    fn open(&mut self, rows: Rows, reading: Arc<Reading>) -> i64 {
        self.opened += 1;
        self.cursors.push(Cursor { id: self.opened, rows, failure: None, reading });
        self.opened
    }
}

#[inline]
fn first_row(
    database: &mut Database,
    mut statement: Statement,
    parameters: &[Value],
) -> Attempt<Option<Statement>> {
    match statement.bind(parameters).and_then(|()| statement.step()) {
        Ok(true) => Ok(Some(statement)),
        outcome => {
            database.release(statement);
            outcome.map(|_| None)
        }
    }
}

fn drain(statement: &mut Compiled, mut spool: Option<&mut Spool>) -> Attempt<()> {
    while statement.step()? {
        spool.iter_mut().try_for_each(|spool| spool.push(statement.row()))?;
    }
    Ok(())
}

/// Cursors, which are named by their index while one built-in runs.
impl Connection {
    #[inline]
    pub fn find(&self, id: i64) -> Option<usize> {
        self.cursors.iter().rposition(|cursor| cursor.id == id)
    }

    #[inline]
    pub fn reading(&self, index: usize) -> &Arc<Reading> {
        &self.cursors[index].reading
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> Attempt<Row<'_>> {
        match &self.cursors[index] {
            Cursor { failure: Some(failure), .. } => Err(failure.clone()),
            Cursor { rows: Rows::Sqlite(statement), .. } => Ok(Row::Live(statement, 0)),
            Cursor { rows: Rows::Postgres(spool) | Rows::Spooled(spool, _), .. } => {
                Ok(Row::Spooled(spool.first()))
            }
        }
    }

    /// Moves on, and says whether a row or a failure is left.
    #[inline(always)]
    pub fn advance(&mut self, index: usize) -> bool {
        let cursor = &mut self.cursors[index];
        let moved = match &mut cursor.rows {
            Rows::Sqlite(statement) => statement.step(),
            rows => advance_spool(rows, &mut self.backend),
        };
        moved.unwrap_or_else(|failure| {
            cursor.failure = Some(failure);
            true
        })
    }

    #[inline]
    pub fn close(&mut self, index: usize) {
        self.spooled -= usize::from(index < self.spooled);
        match (self.cursors.remove(index).rows, &mut self.backend) {
            (Rows::Sqlite(statement), Backend::Sqlite(database)) => database.release(statement),
            (Rows::Postgres(_), Backend::Postgres(session)) => session.abandon(),
            _ => {}
        }
    }

    /// Spools the rows of every live cursor but one. A cursor keeps its failure for when it gets there.
    pub fn set_aside(&mut self, spared: Option<usize>) -> Attempt<()> {
        let mut interruption = None;
        for (_, cursor) in
            self.cursors.iter_mut().enumerate().skip(self.spooled).filter(|it| Some(it.0) != spared)
        {
            let rows = std::mem::replace(&mut cursor.rows, Rows::Spooled(Box::default(), None));
            let (mut spool, failure) = match (rows, &mut self.backend) {
                (Rows::Sqlite(mut statement), Backend::Sqlite(database)) => {
                    let mut spool = Box::<Spool>::default();
                    let copy = |()| {
                        spool.push(statement.row()).and_then(|()| drain(&mut statement, Some(&mut spool)))
                    };
                    let failure = cursor.failure.is_none().then_some(()).map(copy).and_then(Result::err);
                    database.release(statement);
                    (spool, failure)
                }
                (Rows::Postgres(mut spool), Backend::Postgres(session)) => {
                    let failure = session.fetch_rest(&mut spool).err();
                    (spool, failure)
                }
                (rows, _) => {
                    cursor.rows = rows;
                    continue;
                }
            };
            interruption = interruption.or(failure.clone().filter(|it| it.kind() == Kind::Interrupted));
            cursor.failure = cursor.failure.take().or(spool.load().err());
            cursor.rows = Rows::Spooled(spool, failure);
        }
        self.spooled = spared.unwrap_or(self.cursors.len());
        interruption.map_or(Ok(()), Err)
    }
}

#[inline(never)]
fn advance_spool(rows: &mut Rows, backend: &mut Backend) -> Attempt<bool> {
    let (Rows::Postgres(spool) | Rows::Spooled(spool, _)) = rows else { return Ok(false) };
    spool.drop_first();
    loop {
        match (&mut *rows, &mut *backend) {
            (Rows::Spooled(spool, failure), _) => {
                return if spool.load()? { Ok(true) } else { failure.take().map_or(Ok(false), Err) };
            }
            (Rows::Postgres(spool), Backend::Postgres(session)) if spool.is_empty() => {
                let fetched = session.fetch(spool);
                if !matches!(fetched, Ok(true)) {
                    *rows = Rows::Spooled(std::mem::take(spool), fetched.err());
                }
            }
            (Rows::Postgres(spool), _) => return spool.load(),
            (Rows::Sqlite(_), _) => return Ok(false),
        }
    }
}

/// Statements that run to their end.
impl Connection {
    /// Gives the number of rows that were changed. Live cursors have been dealt with.
    fn run(&mut self, text: &str, parameters: &[Value], rows: Option<&mut Spool>) -> Attempt<i64> {
        match &mut self.backend {
            Backend::Sqlite(database) => {
                let (mut statement, (_, before)) = (database.prepare(text)?, database.changes());
                let outcome = statement.bind(parameters).and_then(|()| drain(&mut statement, rows));
                database.release(statement);
                let (changes, after) = database.changes();
                outcome.map(|()| if after == before { 0 } else { changes })
            }
            Backend::Postgres(session) => {
                session.execute(text, parameters, Fetch::All, !self.levels.is_empty(), rows)?;
                Ok(session.changes())
            }
        }
    }

    /// Runs a statement, and gives the number of rows that it changed.
    pub fn update(&mut self, text: &str, parameters: &[Value]) -> Attempt<i64> {
        self.set_aside(None)?;
        self.run(text, parameters, None)
    }

    /// The rows of a small query.
    pub fn rows(&mut self, text: &str, parameters: &[Value]) -> Attempt<Vec<Vec<Value<'static>>>> {
        if !self.is_sqlite() {
            self.set_aside(None)?;
        }
        let (mut spool, mut rows) = (Spool::default(), Vec::new());
        self.run(text, parameters, Some(&mut spool))?;
        while spool.load()? {
            rows.push(spool.first().map(Value::into_owned).collect());
            spool.drop_first();
        }
        Ok(rows)
    }

    /// Deletes the row that a cursor has just passed. SQLite's cursor can stay live if nothing else changes
    /// with the row, so that taking one row of many does not read them all.
    pub fn delete_passed(&mut self, index: usize, text: &str, identity: &[Value]) -> Attempt<i64> {
        if matches!(self.cursors[index].rows, Rows::Sqlite(_)) && self.rows(SIDE_EFFECTS, &[])?.is_empty() {
            self.set_aside(Some(index))?;
            match self.run(text, identity, None) {
                // SQLite does not wait for a lock while it holds another.
                Err(failure) if failure.kind() == Kind::Locked => {}
                outcome => return outcome,
            }
        }
        self.update(text, identity)
    }

    /// Runs statements that have no parameters. In PostgreSQL a guard keeps their failure from ending a
    /// transaction.
    pub fn script(&mut self, mut text: &str, is_guarded: bool) -> Attempt<()> {
        self.set_aside(None)?;
        match &mut self.backend {
            Backend::Sqlite(database) => {
                while let Some(mut statement) = database.compile(&mut text)? {
                    statement.bind(&[]).and_then(|()| drain(&mut statement, None))?;
                }
                Ok(())
            }
            Backend::Postgres(session) => session.script(text, is_guarded),
        }
    }

    /// Whether a transaction is open and can still commit.
    pub fn is_in_transaction(&mut self) -> Attempt<bool> {
        match &mut self.backend {
            Backend::Sqlite(database) => Ok(database.is_in_transaction()),
            Backend::Postgres(session) => session.is_in_transaction(),
        }
    }

    pub fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        mark(self.name);
        self.cursors.iter().for_each(|cursor| mark(cursor.reading.culprit.name()));
    }
}
