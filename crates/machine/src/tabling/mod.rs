//! Tabling, by SLG resolution with local scheduling.
//!
//! The first call of a variant runs the predicate's clauses under a frame that stores each answer and
//! fails. A call of a table that is still open is copied, with its frames, and is run again for each
//! answer. Tables that depend on one another are completed together.

mod call;
mod catalogue;
mod continuation;
mod merge;
