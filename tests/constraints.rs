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

/// The process is new, so the constraint is the first to need its libraries.
#[test]
#[cfg(feature = "search")]
fn a_constraint_loads_what_it_needs_inside_a_parallel_search() {
    let goal = "L = [_, _], par_count((L ins 1..3, sum(L, #=, 4), label(L)), Count), print(Count)";
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    let output =
        command.args(["-g", "use_module(library(clpfd))", "-g", goal, "-t", "halt"]).output().unwrap();
    assert_eq!(output.stdout, b"3", "{output:?}");
}
