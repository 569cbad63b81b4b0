//! Ronri.
