//! The propagators, one family a file. Each is exact once its operands are fixed, and each allows one
//! variable to stand for several operands.

pub mod arithmetic;
pub mod cardinality;
pub mod circuit;
pub mod cumulative;
pub mod distinct;
pub mod function;
mod graph;
pub mod lexical;
pub mod linear;
pub mod logic;
mod matching;
pub mod merge;
pub mod table;
