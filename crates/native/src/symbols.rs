//! Names for native code, for Linux `perf`. They are written if `RONRI_PERF_MAP` is set.

use ronri_machine::{Entry, Kind, Machine, Predicate};
use std::fs::File;
use std::io::Write;

pub(crate) struct PerfMap(File);

fn describe(m: &Machine, predicate: &Predicate, entry: &Entry) -> String {
    let part = match &entry.kind {
        Kind::Select { plan, .. } => format!(":select{plan}"),
        Kind::Retry { plan, .. } => format!(":retry{plan}"),
        Kind::Site(site) => format!(":{:?}{}", site.role, site.label).to_lowercase(),
        Kind::Call(_) | Kind::Cursor(_) | Kind::System(_) => String::new(),
    };
    format!("{}/{}{part}", m.name(predicate.functor.name()).escape_debug(), predicate.arity())
}

impl PerfMap {
    /// Opens the file that `perf` looks for.
    pub fn open() -> Option<PerfMap> {
        std::env::var_os("RONRI_PERF_MAP")?;
        File::create(format!("/tmp/perf-{}.map", std::process::id())).ok().map(PerfMap)
    }

    pub fn add(&mut self, m: &Machine, predicate: &Predicate, entry: &Entry, address: usize, length: usize) {
        // A profile without names is no reason to stop the program.
        writeln!(self.0, "{address:x} {length:x} {}", describe(m, predicate, entry)).ok();
    }
}
