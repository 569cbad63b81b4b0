//! Parallel searches for ever new goals leave memory flat.
#![cfg(feature = "search")]

use std::process::Command;
use wait4::Wait4;

fn peak_bytes(searches: usize) -> u64 {
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/parallel/new_goals.pl");
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    command.args(["-q", "-g", &format!("searches({searches})"), "-t", "halt", program]);
    let ending = command.spawn().unwrap().wait4().unwrap();
    assert!(ending.status.success());
    ending.rusage.maxrss
}

#[test]
fn more_searches_take_no_more_memory() {
    let (few, many) = (peak_bytes(3000), peak_bytes(10000));
    assert!(many < few + 20_000_000, "{few} bytes became {many}");
}
