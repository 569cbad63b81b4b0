//! What the environment chooses for the tests of random programs. `scripts/soak` sets all of it.

use std::ops::Range;
use std::process::Command;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// `RONRI_RANDOM_PROGRAMS` seeds, or else `count`, from `RONRI_RANDOM_SEED` on.
pub fn seeds(count: u64) -> Range<u64> {
    let first = setting("RONRI_RANDOM_SEED", 0);
    first..first + setting("RONRI_RANDOM_PROGRAMS", count)
}

/// The executable that `RONRI_BINARY` names, or else the one that was built with the tests.
pub fn ronri() -> Command {
    Command::new(std::env::var_os("RONRI_BINARY").unwrap_or(env!("CARGO_BIN_EXE_ronri").into()))
}
