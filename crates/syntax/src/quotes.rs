//! What quoted text stands for.

/// The values of the flags `double_quotes` and `back_quotes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Quotes {
    #[default]
    Codes,
    Chars,
    Atom,
    String,
}
