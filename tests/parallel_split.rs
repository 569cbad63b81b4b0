//! The parts of a split goal give its solutions in another process.
#![cfg(feature = "search")]

use std::process::Command;

fn run(goal: &str, program: &std::path::Path) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    let output = command.args(["-q", "-g", goal, "-t", "halt"]).arg(program).output().unwrap();
    assert!(output.status.success(), "{goal}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The other process has loaded no library when it reads the parts.
#[test]
fn parts_run_in_another_process() {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    let program = "s(P) :- permutation([a, b, c, d], P).\n\
        s([X, Y]) :- maplist(between(1, 3), [X, Y]), X < Y, \\+ X =:= 2.\n";
    std::fs::write(&file, program).unwrap();
    let parts = run("par_split(X, s(X), 12, Parts), write_canonical(Parts)", file.path());
    let expected = run("forall(s(X), write(X))", file.path());
    std::fs::write(&file, format!("{program}parts({parts}).\neach([X|Xs], Y) :- X = Y ; each(Xs, Y).\n"))
        .unwrap();
    for part in ["call(Part)", "par_findall(X, Part, All, [grain(0), threads(2)]), each(All, X)"] {
        let goal = format!("parts(Parts), forall((each(Parts, X-Part), {part}), write(X))");
        assert_eq!(run(&goal, file.path()), expected);
    }
}
