//! The attribute that declares a built-in predicate.
