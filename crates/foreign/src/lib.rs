//! Calls of C, Fortran, COBOL and PL/I routines.
//!
//! A declaration is read into a `Routine`, which says where each argument goes. Everything that can be
//! checked is checked before the call. That the declaration is true of the routine cannot be.

mod arrays;
mod call;
mod convention;
mod declaration;
mod language;
mod linking;
mod numeric;
mod predicates;
mod scalar;
mod storage;
