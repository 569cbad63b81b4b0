//! Built-ins that steer the machine: control, the database, solutions and mutable state.

mod alarms;
mod attributes;
mod control;
mod database;
mod lambdas;
mod mutation;
pub(crate) mod rules;
mod solutions;
mod statistics;

pub use attributes::put_attr;
pub(crate) use statistics::Clocks;
