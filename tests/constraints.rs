//! What the toplevel shows of the constraints that an answer leaves.
#![cfg(feature = "clpfd")]

use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn the_toplevel_shows_residual_constraints() {
    let queries = "use_module(library(clpfd)).\nX #> 3.\nX + Y #= 10, X in 1..3.\n\
                   L = [_, _], L ins 0..1, all_distinct(L).\n3 #= X + 2.\n";
    let expected = "true.\n\nX in 4..sup.\n\nX in 1..3,\nX+Y#=10,\nY in 7..9.\n\n\
                    L = [_A, _B],\n_A in 0..1,\nall_distinct([_A, _B]),\n_B in 0..1.\n\nX = 1.\n\n";
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    let mut child = command.arg("-q").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(queries.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
}
