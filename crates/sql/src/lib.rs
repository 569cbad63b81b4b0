//! SQL tables as predicates, in SQLite and PostgreSQL.
//!
//! A value reaches a database only as a parameter, and a name only in quotes. Rows are read as Prolog asks
//! for them; when something else needs the connection, the rest of an open call's rows are set aside first.

mod answers;
mod batch;
mod calendar;
mod column;
mod connect;
mod connection;
mod failure;
mod join;
mod mapping;
mod postgres;
mod query;
mod registry;
mod schema;
mod spool;
mod sqlite;
mod statements;
mod tables;
mod tokens;
mod transaction;
mod value;
