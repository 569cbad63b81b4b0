//! Built-ins on atoms, strings and characters.
