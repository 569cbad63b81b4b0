//! The built-ins that open, choose and close connections. No error here has a source as its culprit, since
//! that may hold a password.

use crate::connection::{Backend, Connection};
use crate::failure::{Attempt, OrRaise};
use crate::postgres::{Session, Settings};
use crate::registry::{Registry, with_registry};
use crate::sqlite::{Database, Opening};
use ronri_builtins::access::{Access, allows, require};
use ronri_builtins::io::options::{BOOLEANS, Setting};
use ronri_builtins::os::{Environment, FilePath};
use ronri_builtins::text::any_text;
use ronri_machine::{FromTerm, Machine, Outcome, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result};
use std::path::{Path, PathBuf};
use std::time::Duration;

const LOCK_TIMEOUT: Duration = Duration::from_secs(5);
const IN_MEMORY: &str = ":memory:";
const DEFAULT_NAME: &str = "default";

enum Source {
    Sqlite(PathBuf),
    Postgres(Box<Settings>),
}

fn hidden(m: &mut Machine) -> Cell {
    m.atom("...").into()
}

fn secret(m: &mut Machine, term: Cell) -> Result<Text> {
    any_text(m, term).map_err(|_| {
        if m.heap.is_ground(term) { Error::type_error("text", hidden(m)) } else { Error::instantiation() }
    })
}

impl FromTerm for Source {
    fn from_term(m: &mut Machine, term: Cell) -> Result<Source> {
        require(m, Access::Databases)?;
        let [sqlite, postgres, rdb] = ["sqlite", "postgres", "rdb"].map(|name| m.atom(name));
        let settings = if let Some([file]) = m.heap.matching(term, sqlite) {
            return match &*Text::from_term(m, file)? {
                "" => Err(Error::domain("file_name", file)),
                IN_MEMORY => Ok(Source::Sqlite(IN_MEMORY.into())),
                _ => Ok(Source::Sqlite(FilePath::from_term(m, file)?.path)),
            };
        } else if let Some([url]) = m.heap.matching(term, postgres) {
            Settings::from_url(&secret(m, url)?, m.host.get::<Environment>())
        } else if let Some([user, password]) = m.heap.matching(term, rdb) {
            Settings::for_user(&secret(m, user)?, &secret(m, password)?, m.host.get::<Environment>())
        } else if term.is_var() {
            return Err(Error::instantiation());
        } else {
            let advice = "write sqlite(File), postgres(URL) or rdb(User, Password)";
            return Err(Error::domain("database_source", hidden(m)).with_message(advice));
        };
        Ok(Source::Postgres(Box::new(settings.or_raise(m)?)))
    }
}

fn opening(m: &mut Machine, options: Cell) -> Result<Opening> {
    let may_attach = allows(m, Access::Files);
    let mut opening =
        Opening { lock_timeout: LOCK_TIMEOUT, is_read_only: false, may_create: true, may_attach };
    for setting in Setting::list(m, options, "connect_option")? {
        match setting.name.as_str() {
            "lock_timeout" => {
                let seconds = f64::from_term(m, setting.value).ok().filter(|&seconds| seconds >= 0.0);
                let seconds = seconds.ok_or_else(|| setting.invalid())?;
                opening.lock_timeout = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
            }
            "read_only" => opening.is_read_only = setting.choice(m, BOOLEANS)?,
            "create" => opening.may_create = setting.choice(m, BOOLEANS)?,
            "password" => {
                return Err(
                    Error::domain("connect_option", hidden(m)).with_message("a password goes in the source")
                );
            }
            _ => setting.unknown(m)?,
        }
    }
    Ok(opening)
}

/// SQLite reads a file only when it must, so the first statement finds out whether it is a database.
fn open_sqlite(m: &Machine, path: &Path, opening: &Opening) -> Attempt<Backend> {
    let checked = Database::open(path, opening, m.interrupter()).and_then(|mut database| {
        database.compile(&mut "SELECT 1 FROM sqlite_schema")?;
        Ok(Backend::Sqlite(database))
    });
    checked.map_err(|mut failure| {
        failure.0.reason += &format!(": {}", path.display());
        failure
    })
}

impl Registry {
    /// A lost connection gives up its name, once no transaction has to report the loss.
    fn is_taken(&self, name: Atom) -> bool {
        self.connections.iter().any(|it| it.name == name && !(it.is_lost() && it.levels.is_empty()))
    }

    fn free_name(&self, m: &mut Machine) -> Atom {
        let names =
            [DEFAULT_NAME.to_owned()].into_iter().chain((2..).map(|number| format!("connection_{number}")));
        names.map(|name| m.atom(&name)).find(|&name| !self.is_taken(name)).expect("the names do not end")
    }
}

/// Connects to Source under Name, and makes that the current connection.
#[builtin(name = "$sql_connect")]
fn connect(m: &mut Machine, source: Source, name: Cell, options: Cell) -> Outcome {
    let given = Option::<Atom>::from_term(m, name).map_err(|_| Error::type_error("atom", hidden(m)))?;
    let opening = opening(m, options)?;
    with_registry(m, |m, registry| {
        let chosen = given.unwrap_or_else(|| registry.free_name(m));
        if registry.is_taken(chosen) {
            return Err(
                Error::permission("create", "connection", name).with_message("one of that name is open")
            );
        }
        let backend = match &source {
            Source::Sqlite(path) => open_sqlite(m, path, &opening),
            Source::Postgres(settings) => {
                Session::connect(settings, opening.lock_timeout, opening.is_read_only, m.interrupter())
                    .map(|session| Backend::Postgres(Box::new(session)))
            }
        };
        let backend = backend.or_raise(m)?;
        registry.serials += 1;
        registry.connections.retain(|connection| connection.name != chosen);
        registry.connections.push(Connection::new(chosen, registry.serials, backend));
        m.unify(name, chosen)
    })
}

/// Closes the connection Name.
#[builtin(name = "$sql_disconnect")]
fn disconnect(m: &mut Machine, name: Atom) -> Outcome {
    with_registry(m, |_, registry| {
        let position = registry.position(name)?;
        if !registry.connections[position].levels.is_empty() {
            return Err(
                Error::permission("close", "connection", name.into()).with_message("it is in a transaction")
            );
        }
        registry.connections.remove(position);
        Ok(true)
    })
}

/// Makes the connection Name the current one.
#[builtin(name = "$sql_use")]
fn choose(m: &mut Machine, name: Atom) -> Outcome {
    with_registry(m, |_, registry| {
        let position = registry.position(name)?;
        registry.connections[position..].rotate_left(1);
        Ok(true)
    })
}

/// Name is the current connection.
#[builtin(name = "$sql_current")]
fn current(m: &mut Machine, name: Cell) -> Outcome {
    match with_registry(m, |_, registry| registry.connections.last().map(|connection| connection.name)) {
        Some(current) => m.unify(name, current),
        None => {
            Err(Error::existence("connection", m.atom(DEFAULT_NAME).into())
                .with_message("call connect/1 first"))
        }
    }
}

/// Names are the connections, the current one first.
#[builtin(name = "$sql_connections")]
fn connections(m: &mut Machine, names: Cell) -> Outcome {
    let found: Vec<_> =
        with_registry(m, |_, registry| registry.connections.iter().rev().map(|it| it.name).collect());
    m.unify(names, found)
}
