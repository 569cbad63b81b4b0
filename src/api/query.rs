//! Queries and their answers, one at a time.

use super::answer::Answer;
use super::error::Result;
use super::session::{Allowance, Goal, Ticket};
use super::term::Term;
use super::watch::Canceller;
use crate::engine::Engine;
use compact_str::CompactString;
use ronri_builtins::io::{self, StreamId};
use std::fmt;
use std::time::Duration;

/// A goal to run, and an iterator over its answers. Each answer is found when it is asked for.
///
/// After an error there are no more answers. Dropping a query acts as a cut: its cleanups run. Its bindings
/// are undone, and its changes to the database stay.
///
/// ```
/// let mut engine = ronri::Engine::new()?;
/// let squares = engine.query("between(Low, inf, N), Square is N * N").bind("Low", 3).take(3);
/// let squares: Vec<i64> = squares.map(|answer| answer?.get("Square")).collect::<Result<_, _>>()?;
/// assert_eq!(squares, [9, 16, 25]);
/// # Ok::<(), ronri::Error>(())
/// ```
#[must_use = "a query runs only when it is asked for an answer"]
pub struct Query<'a> {
    engine: &'a mut Engine,
    cursor: Cursor,
}

/// A query that does not borrow its engine, so that others can run between its answers.
///
/// Open queries nest like loops: [`Engine::advance`] on one closes those that started after it. A cursor
/// that is dropped is closed when the engine next runs a query.
///
/// ```
/// let mut engine = ronri::Engine::new()?;
/// let mut outer = engine.query("member(X, [1, 2])").detach();
/// let mut doubles = Vec::new();
/// while let Some(answer) = engine.advance(&mut outer)? {
///     let inner = engine.query("Y is 2 * X").bind("X", &answer["X"]).once()?.unwrap();
///     doubles.push(inner.get::<i64>("Y")?);
/// }
/// assert_eq!(doubles, [2, 4]);
/// # Ok::<(), ronri::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "a query runs only when it is asked for an answer"]
pub struct Cursor(Stage);

#[derive(Debug)]
enum Stage {
    New { goal: CompactString, parameters: Vec<(CompactString, Term)>, allowance: Allowance },
    Open(Ticket),
    Over,
}

impl Cursor {
    fn take(&mut self) -> Cursor {
        Cursor(std::mem::replace(&mut self.0, Stage::Over))
    }
}

impl Engine {
    /// Makes a query of a goal in the module `user`. The full stop is optional.
    ///
    /// ```
    /// let mut engine = ronri::Engine::new()?;
    /// assert_eq!(engine.query("append(X, Y, [a, b])").count(), 3);
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn query(&mut self, goal: &str) -> Query<'_> {
        let stage =
            Stage::New { goal: goal.into(), parameters: Vec::new(), allowance: self.session.allowance() };
        Query { engine: self, cursor: Cursor(stage) }
    }

    /// The next answer of a detached query, if it has one. It is an error if the query was closed by going
    /// on with an older one, or has started on another engine.
    pub fn advance(&mut self, cursor: &mut Cursor) -> Result<Option<Answer>> {
        let (session, m) = (&mut self.session, &mut *self.machine);
        let found = match cursor.take().0 {
            Stage::New { goal, parameters, allowance } => {
                session.start(m, Goal::Text(&goal, &parameters), allowance)
            }
            Stage::Open(ticket) => session.resume(m, &ticket),
            Stage::Over => Ok(None),
        };
        let Some((answer, ticket)) = found.map_err(|error| session.explained(m, error))? else {
            return Ok(None);
        };
        cursor.0 = ticket.map_or(Stage::Over, Stage::Open);
        Ok(Some(answer))
    }

    /// Ends a detached query, and gives any error that its cleanups raise. While newer queries are open, it
    /// only waits to end with them.
    pub fn close(&mut self, cursor: Cursor) -> Result<()> {
        let (session, m) = (&mut self.session, &mut *self.machine);
        let Stage::Open(ticket) = cursor.0 else { return Ok(()) };
        session.close(m, ticket).map_err(|error| session.explained(m, error))
    }

    /// A handle by which another thread can cancel this engine's queries.
    pub fn canceller(&self) -> Canceller {
        self.session.watch.canceller()
    }

    /// Takes what has been written to `user_output`, if the engine was made to
    /// [capture output](crate::Builder::capture_output). Otherwise it is empty.
    pub fn take_output(&mut self) -> String {
        io::take_captured(&mut self.machine, StreamId::OUTPUT)
    }

    /// Like [`Engine::take_output`] for `user_error`, where warnings go.
    pub fn take_messages(&mut self) -> String {
        io::take_captured(&mut self.machine, StreamId::ERROR)
    }
}

impl Query<'_> {
    /// Gives a variable of the goal a value. The value is never read as text, so it needs no quoting.
    /// A name that the goal lacks makes the first answer an error.
    ///
    /// # Panics
    ///
    /// If the query has been asked for an answer already.
    pub fn bind(mut self, name: &str, value: impl Into<Term>) -> Self {
        let Stage::New { parameters, .. } = &mut self.cursor.0 else { panic!("{STARTED}") };
        parameters.push((name.into(), value.into()));
        self
    }

    /// Gives this query a time limit in place of [the engine's](crate::Builder::time_limit).
    ///
    /// # Panics
    ///
    /// If the query has been asked for an answer already.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        let Stage::New { allowance, .. } = &mut self.cursor.0 else { panic!("{STARTED}") };
        allowance.time = Some(limit);
        self
    }

    /// The next answer, if there is one, after which the query ends.
    pub fn once(mut self) -> Result<Option<Answer>> {
        let answer = self.engine.advance(&mut self.cursor)?;
        self.engine.close(self.cursor.take()).map(|()| answer)
    }

    /// Lets go of the engine, and keeps the query's place.
    pub fn detach(mut self) -> Cursor {
        self.cursor.take()
    }
}

const STARTED: &str = "a query cannot be changed once it has started";

impl Iterator for Query<'_> {
    type Item = Result<Answer>;

    fn next(&mut self) -> Option<Result<Answer>> {
        self.engine.advance(&mut self.cursor).transpose()
    }
}

impl std::iter::FusedIterator for Query<'_> {}

impl Drop for Query<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // Whoever cares about an error in a cleanup uses `once` or `close`.
            self.engine.close(self.cursor.take()).ok();
        }
    }
}

impl fmt::Debug for Query<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Query").field(&self.cursor.0).finish()
    }
}
