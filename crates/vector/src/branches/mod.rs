//! The general layer: lanes that are branches with terms of their own, unified together through masks.
//! It takes recursion, lists, open terms and cuts of any kind.

mod branch;
mod cycle;
mod part;

pub use part::{Part, Plan};
