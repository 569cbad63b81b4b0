//! Parallel search on threads and lanes: the engine under `library(parallel)`.
//!
//! The calling machine checks a goal (`purity`) and tries it briefly by itself (`session`). A goal that
//! takes longer becomes tasks on a `board`, which keeps their results in Prolog's order. The caller and a
//! `crew` of threads take tasks from it, and run them on `lanes` or as Prolog (`worker`), each thread on
//! a `replica` of the predicates that the goal reaches.

mod board;
mod clock;
mod crew;
mod effects;
mod frame;
mod generated;
mod grain;
mod habit;
mod lanes;
mod launch;
mod packet;
mod purity;
mod records;
mod replica;
mod report;
mod session;
mod snapshot;
mod spine;
mod task;
mod vetting;
mod worker;
