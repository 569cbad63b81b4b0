//! Loading programs: sources, modules, predicate properties and flags.
