//! SQL tables as predicates.
