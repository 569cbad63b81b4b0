//! Names for native code, for Linux `perf`. They are written if `RONRI_PERF_MAP` is set.

use ronri_machine::{Entry, Machine, Predicate};
use std::fs::File;
use std::io::Write;

pub(crate) struct PerfMap(File);

impl PerfMap {
    /// Opens the file that `perf` looks for.
    pub fn open() -> Option<PerfMap> {
        std::env::var_os("RONRI_PERF_MAP")?;
        File::create(format!("/tmp/perf-{}.map", std::process::id())).ok().map(PerfMap)
    }

    pub fn add(&mut self, m: &Machine, predicate: &Predicate, entry: &Entry, address: usize, length: usize) {
        // A profile without names is no reason to stop the program.
        let name = m.name(predicate.functor.name()).escape_debug();
        writeln!(self.0, "{address:x} {length:x} {name}/{}{}", predicate.arity(), entry.part_name()).ok();
    }
}
