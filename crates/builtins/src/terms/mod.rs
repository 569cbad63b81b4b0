//! Built-ins that test, compare, take apart and keep terms, and those that do arithmetic.

mod arithmetic;
pub(crate) mod arrays;
mod comparison;
mod counters;
mod dicts;
mod hash;
mod integers;
mod key;
mod lists;
mod records;
mod sort;
mod sorter;
mod structure;
mod types;
mod unification;
mod variables;

pub(crate) use integers::optional_size;
pub(crate) use types::is_integer;
