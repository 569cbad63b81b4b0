//! Statements on a connection, of which one at a time may have rows left to fetch.
//!
//! What only tidies up after a statement is sent without waiting. Its answers are owed, and are read before
//! those of the next statement, so a lookup costs one round trip.

use super::formats;
use super::login::log_in;
use super::settings::Settings;
use super::wire::{Wire, broken, reported};
use crate::column::Type;
use crate::failure::{Attempt, Failure, Kind};
use crate::spool::Spool;
use crate::value::Value;
use fallible_iterator::FallibleIterator;
use postgres_protocol::Oid;
use postgres_protocol::message::backend::{DataRowBody, Message};
use postgres_protocol::message::frontend;
use ronri_machine::Interrupter;
use rustc_hash::FxHashMap;
use std::time::Duration;

const FIRST_BATCH: i32 = 64;
const MAX_BATCH: i32 = 4096;
const MAX_CACHED: usize = 256;
const IDLE: u8 = b'I';
const OPEN: u8 = b'T';
const ABORTED: u8 = b'E';

/// How many rows to ask for at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetch {
    Batch,
    All,
}

/// The statement that is running or ran last.
#[derive(Default)]
struct Running {
    types: Vec<Oid>,
    /// Whether a savepoint keeps its failure from ending the transaction.
    is_guarded: bool,
    is_parsed: bool,
    is_bound: bool,
    is_simple: bool,
    /// Whether the server has been told that no more rows will be asked for.
    is_synced: bool,
    batch: i32,
    changes: i64,
}

pub struct Session {
    wire: Wire,
    /// The name of each prepared statement, by its text.
    prepared: FxHashMap<Box<str>, String>,
    count: u64,
    owed: usize,
    /// The state of the transaction when the server was last ready.
    status: u8,
    running: Running,
    /// Why the connection can no longer be used.
    lost: Option<Failure>,
}

fn unsendable(_: impl Sized) -> Failure {
    Failure::new(Kind::Statement, "the statement is too large or holds a NUL")
}

impl Session {
    pub fn connect(
        settings: &Settings,
        lock_timeout: Duration,
        is_read_only: bool,
        interrupter: Interrupter,
    ) -> Attempt<Session> {
        let (wire, prepared, running) =
            (log_in(settings, interrupter)?, FxHashMap::default(), Running::default());
        let mut session = Session { wire, prepared, count: 0, owed: 0, status: IDLE, running, lost: None };
        let milliseconds = lock_timeout.as_millis().clamp(1, i32::MAX as u128);
        let access = if is_read_only { "SET default_transaction_read_only = on" } else { "" };
        session
            .script(&format!("{}; SET lock_timeout = {milliseconds}; {access}", formats::SETTINGS), false)?;
        Ok(session)
    }

    pub fn is_lost(&self) -> bool {
        self.lost.is_some()
    }

    /// Does some talking, unless the connection is lost, and notes if it is lost meanwhile.
    fn talk<T>(&mut self, work: impl FnOnce(&mut Session) -> Attempt<T>) -> Attempt<T> {
        let outcome = self.lost.clone().map_or_else(|| work(self), Err);
        if let Some(failure) = outcome.as_ref().err().filter(|it| it.kind() == Kind::Connection) {
            self.give_up(failure.clone());
        }
        outcome
    }

    /// Ends the connection. Every later use of it fails for the first reason given.
    pub fn give_up(&mut self, failure: Failure) {
        self.lost.get_or_insert(failure);
        self.wire.socket.shut_down();
    }

    /// Whether a transaction is open and can still commit.
    pub fn is_in_transaction(&mut self) -> Attempt<bool> {
        self.talk(Session::settle).map(|()| self.status == OPEN)
    }

    pub fn result_types(&self) -> Vec<Type> {
        self.running.types.iter().map(|&oid| formats::result_type(oid)).collect()
    }

    /// The rows that the last statement inserted, updated or deleted.
    pub fn changes(&self) -> i64 {
        self.running.changes
    }

    /// Sends what is waiting. If the server has gone, it may have said why.
    fn send(&mut self) -> Attempt<()> {
        self.wire.send().map_err(|failure| {
            let last_words =
                std::iter::from_fn(|| self.wire.receive().ok()).find_map(|message| match message {
                    Message::ErrorResponse(body) => {
                        Some(reported(&body)).filter(|it| it.kind() == Kind::Connection)
                    }
                    _ => None,
                });
            last_words.unwrap_or(failure)
        })
    }

    /// Reads the answers that are owed.
    fn settle(&mut self) -> Attempt<()> {
        while self.owed > 0 {
            match self.wire.receive()? {
                Message::ReadyForQuery(body) => (self.status, self.owed) = (body.status(), self.owed - 1),
                Message::ErrorResponse(body) if reported(&body).kind() == Kind::Connection => {
                    return Err(reported(&body));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn post(&mut self, command: &str) {
        frontend::query(command, &mut self.wire.output).expect("a command of our own can be encoded");
        self.owed += 1;
    }

    /// Sends the messages of a statement, all or none.
    fn start(&mut self, running: Running, messages: &[u8]) -> Attempt<()> {
        if running.is_guarded {
            self.post("SAVEPOINT ronri_statement");
        }
        self.running = running;
        self.wire.output.extend_from_slice(messages);
        self.send()?;
        self.settle()
    }

    /// Runs any number of statements without parameters, and passes over their rows.
    pub fn script(&mut self, text: &str, is_guarded: bool) -> Attempt<()> {
        self.talk(|session| {
            let mut messages = bytes::BytesMut::new();
            frontend::query(text, &mut messages).map_err(unsendable)?;
            session.start(
                Running { is_guarded, is_simple: true, is_synced: true, ..Running::default() },
                &messages,
            )?;
            session.collect(None).map(drop)
        })
    }

    /// Starts a statement and adds its first rows to a spool. Says whether it has more to fetch.
    pub fn execute(
        &mut self,
        text: &str,
        parameters: &[Value],
        fetch: Fetch,
        is_guarded: bool,
        mut rows: Option<&mut Spool>,
    ) -> Attempt<bool> {
        self.talk(|session| {
            let was_prepared = session.prepared.contains_key(text);
            let mut outcome = session.execute_once(text, parameters, fetch, is_guarded, rows.as_deref_mut());
            // A prepared statement keeps the types that it had, although its table may have been altered.
            let may_be_stale = |it: &Failure| matches!(it.kind(), Kind::Statement | Kind::Parameter);
            if was_prepared && !session.running.is_bound && outcome.as_ref().is_err_and(may_be_stale) {
                session.forget(text);
                session.settle()?;
                if session.status != ABORTED {
                    outcome = session.execute_once(text, parameters, fetch, is_guarded, rows);
                }
            }
            outcome
        })
    }

    fn forget(&mut self, text: &str) {
        if let Some(name) = self.prepared.remove(text) {
            frontend::close(b'S', &name, &mut self.wire.output).expect("a name of our own can be encoded");
        }
    }

    fn execute_once(
        &mut self,
        text: &str,
        parameters: &[Value],
        fetch: Fetch,
        is_guarded: bool,
        rows: Option<&mut Spool>,
    ) -> Attempt<bool> {
        let (mut messages, known) = (bytes::BytesMut::new(), self.prepared.get(text).cloned());
        let is_new = known.is_none();
        let name = known.unwrap_or_else(|| format!("ronri_{}", self.count));
        if is_new {
            self.count += 1;
            frontend::parse(&name, text, [], &mut messages).map_err(unsendable)?;
            if let Some(other) =
                self.prepared.keys().next().filter(|_| self.prepared.len() >= MAX_CACHED).cloned()
            {
                self.forget(&other);
            }
        }
        let write = |value: &Value, out: &mut _| Ok(formats::write(value, out)?);
        frontend::bind("", &name, [], parameters, write, [], &mut messages).map_err(unsendable)?;
        frontend::describe(b'P', "", &mut messages).map_err(unsendable)?;
        let is_synced = fetch == Fetch::All;
        frontend::execute("", if is_synced { 0 } else { FIRST_BATCH }, &mut messages).map_err(unsendable)?;
        if is_synced {
            frontend::sync(&mut messages)
        } else {
            frontend::flush(&mut messages)
        }
        let running =
            Running { is_guarded, is_synced, is_parsed: !is_new, batch: FIRST_BATCH, ..Running::default() };
        self.start(running, &messages)?;
        let outcome = self.collect(rows);
        if is_new && self.running.is_parsed {
            self.prepared.insert(text.into(), name);
        }
        outcome
    }

    /// Adds the next batch to a spool, and says whether there are more.
    pub fn fetch(&mut self, rows: &mut Spool) -> Attempt<bool> {
        self.talk(|session| {
            session.running.batch = MAX_BATCH.min(session.running.batch * 4);
            frontend::execute("", session.running.batch, &mut session.wire.output).map_err(unsendable)?;
            frontend::flush(&mut session.wire.output);
            session.send()?;
            session.collect(Some(rows))
        })
    }

    /// Adds all the rows that are left to a spool.
    pub fn fetch_rest(&mut self, rows: &mut Spool) -> Attempt<()> {
        while self.fetch(rows)? {
            if self.wire.socket.is_interrupted() {
                self.abandon();
                return Err(Failure::new(Kind::Interrupted, "interrupted"));
            }
        }
        Ok(())
    }

    /// Ends a statement that has rows left. If that fails, the next use of the connection says so.
    pub fn abandon(&mut self) {
        self.talk(|session| session.finish(true)).ok();
    }

    fn finish(&mut self, has_succeeded: bool) -> Attempt<()> {
        if !self.running.is_synced {
            frontend::sync(&mut self.wire.output);
            self.owed += 1;
        }
        match (self.running.is_guarded, has_succeeded) {
            (true, true) => self.post("RELEASE ronri_statement"),
            (true, false) => self.post("ROLLBACK TO ronri_statement; RELEASE ronri_statement"),
            (false, _) => {}
        }
        self.send()
    }

    fn keep(&self, body: &DataRowBody, rows: &mut Spool) -> Attempt<()> {
        let ranges = body.ranges().iterator().map_while(Result::ok).zip(&self.running.types);
        rows.push(ranges.map(|(range, &oid)| {
            range.map_or(Value::Null, |range| formats::read(oid, &body.buffer()[range]))
        }))
    }

    /// Reads to the end of a batch or of the statement, and says whether there are more rows.
    fn collect(&mut self, mut rows: Option<&mut Spool>) -> Attempt<bool> {
        let (mut failure, mut count, mut is_cancelled) = (None, 0i64, false);
        loop {
            let is_synced = self.running.is_synced;
            match self.wire.receive()? {
                Message::ParseComplete => self.running.is_parsed = true,
                Message::BindComplete => self.running.is_bound = true,
                Message::RowDescription(body) => {
                    self.running.types =
                        body.fields().map(|field| Ok(field.type_oid())).collect().map_err(broken)?;
                }
                Message::DataRow(body) => {
                    if let Some(rows) = rows.as_deref_mut().filter(|_| failure.is_none()) {
                        failure = self.keep(&body, rows).err();
                    }
                    // A server that keeps sending is never waited for, so the socket would not notice.
                    count += 1;
                    if count > i64::from(MAX_BATCH)
                        && !is_cancelled
                        && (failure.is_some() || self.wire.socket.is_interrupted())
                    {
                        is_cancelled = true;
                        self.wire.socket.cancel().map_err(broken)?;
                    }
                }
                Message::PortalSuspended if failure.is_none() => return Ok(true),
                Message::PortalSuspended | Message::CommandComplete(_) | Message::EmptyQueryResponse
                    if !is_synced =>
                {
                    break;
                }
                Message::CommandComplete(body) => self.running.changes = changes(body.tag().map_err(broken)?),
                Message::CopyInResponse(_) => {
                    frontend::copy_fail("use INSERT or assertz/1", &mut self.wire.output)
                        .map_err(unsendable)?;
                    if !self.running.is_simple {
                        frontend::sync(&mut self.wire.output);
                    }
                    self.send()?;
                }
                Message::CopyOutResponse(_) => {
                    failure = Some(Failure::new(Kind::Statement, "use SELECT, not COPY TO STDOUT"))
                }
                Message::ErrorResponse(body) => {
                    let mut error = reported(&body);
                    match error.kind() {
                        Kind::Connection => return Err(error),
                        Kind::Data if self.running.is_parsed && !self.running.is_bound => {
                            error.0.kind = Kind::Parameter
                        }
                        _ => {}
                    }
                    failure.get_or_insert(error);
                    if !is_synced {
                        break;
                    }
                }
                Message::ReadyForQuery(body) => {
                    self.status = body.status();
                    break;
                }
                _ => {}
            }
        }
        self.finish(failure.is_none())?;
        failure.map_or(Ok(false), Err)
    }
}

/// The count in such a tag as `DELETE 3`.
fn changes(tag: &str) -> i64 {
    let is_update = ["INSERT", "UPDATE", "DELETE", "MERGE"].iter().any(|verb| tag.starts_with(verb));
    tag.rsplit(' ').next().filter(|_| is_update).and_then(|count| count.parse().ok()).unwrap_or(0)
}

impl Drop for Session {
    fn drop(&mut self) {
        frontend::terminate(&mut self.wire.output);
        self.wire.socket.deadline = Some(std::time::Instant::now());
        self.talk(|session| session.wire.send().and_then(|()| session.settle())).ok();
    }
}
