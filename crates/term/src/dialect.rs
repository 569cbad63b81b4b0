//! The dialects of Prolog that a module can be written in.

/// What a module's syntax and arithmetic follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// ISO 13211-1.
    #[default]
    Iso,
    /// What programs for SWI-Prolog count on.
    Swi,
}
