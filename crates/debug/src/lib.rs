//! The debugger and the profiler.
//!
//! The debugger is an interpreter in `library/debugger/`. This crate leads calls into it, and carries
//! its messages to an editor and to a page. The profiler samples the running machine.

mod adapter;
mod page;
mod profile;
mod timer;
mod tracer;
