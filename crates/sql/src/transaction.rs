//! The levels of `transaction/1` on one connection. The outermost is a transaction and the others are
//! savepoints, as all are inside a transaction that the program has begun in SQL.

use crate::connection::{Backend, Connection};
use crate::failure::{Attempt, Failure, Kind};
use crate::tokens::{Dialect, first_words};

/// The first words of statements that SQLite refuses or ignores inside a transaction, or that steer one.
const UNWRAPPABLE: [&str; 9] =
    ["begin", "commit", "rollback", "savepoint", "release", "pragma", "vacuum", "attach", "detach"];

fn ended() -> Failure {
    Failure::new(Kind::Transaction, "the database has ended the transaction")
}

impl Connection {
    /// Begins the levels up to a depth that have not begun here. Some failures make SQLite roll everything
    /// back, and a program that catches one must not go on writing outside its transaction.
    #[inline]
    pub fn enter(&mut self, depth: usize) -> Attempt<()> {
        if depth == 0 {
            return Ok(());
        }
        if !self.levels.is_empty() && self.is_sqlite() && !self.is_in_transaction()? {
            return Err(ended());
        }
        while self.levels.len() < depth {
            self.begin()?;
        }
        Ok(())
    }

    fn begin(&mut self) -> Attempt<()> {
        let is_savepoint = !self.levels.is_empty() || self.is_in_transaction()?;
        self.script(if is_savepoint { "SAVEPOINT ronri" } else { "BEGIN" }, false)?;
        self.levels.push(is_savepoint);
        Ok(())
    }

    /// Commits the innermost level. After a failure it is still to be rolled back.
    pub fn commit(&mut self) -> Attempt<()> {
        if !self.is_in_transaction()? {
            return Err(ended());
        }
        self.script(if self.levels.last() == Some(&true) { "RELEASE ronri" } else { "COMMIT" }, false)?;
        self.levels.pop();
        Ok(())
    }

    /// Rolls back the innermost level, or else the whole transaction, after which no outer level can commit.
    pub fn roll_back(&mut self) {
        // An interrupt may cut a cursor short, but must not stop this.
        self.set_aside(None).ok();
        let is_undone =
            self.levels.pop() == Some(true) && self.script("ROLLBACK TO ronri; RELEASE ronri", false).is_ok();
        if !is_undone {
            // This fails only if the transaction or the connection has ended, which undoes the changes too.
            self.script("ROLLBACK", false).ok();
        }
        // PostgreSQL would run the rest of an outer level outside any transaction.
        if let Backend::Postgres(session) = &mut self.backend
            && !is_undone
            && !self.levels.is_empty()
        {
            session.give_up(ended());
        }
    }

    /// Does several things, all or none.
    pub fn atomically<T, E>(
        &mut self,
        work: impl FnOnce(&mut Connection) -> Result<T, E>,
    ) -> Attempt<Result<T, E>> {
        self.begin()?;
        match work(self) {
            Ok(result) => self.commit().map(|()| Ok(result)).inspect_err(|_| self.roll_back()),
            failed => {
                self.roll_back();
                Ok(failed)
            }
        }
    }

    /// Runs a program's statements, all or none unless they steer the transaction themselves. PostgreSQL
    /// does so unasked.
    pub fn run_script(&mut self, text: &str) -> Attempt<()> {
        let dialect = if self.is_sqlite() { Dialect::Sqlite } else { Dialect::Postgres };
        let words: Vec<_> = first_words(text, dialect).collect();
        let has =
            |wanted: &[&str]| words.iter().any(|word| wanted.iter().any(|it| it.eq_ignore_ascii_case(word)));
        if self.is_sqlite() && words.len() > 1 && !has(&UNWRAPPABLE) {
            return self.atomically(|connection| connection.script(text, false))?;
        }
        let begins = has(&["begin", "start"]) && !self.is_in_transaction()?;
        let outcome = self.script(text, !self.levels.is_empty());
        if outcome.is_err() && begins {
            self.roll_back();
        }
        outcome
    }
}
