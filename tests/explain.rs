//! `ronri explain`, and through it, what the native tier makes of a predicate.

use std::process::Command;

const PROGRAM: &str = "
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
least(X, Y, X) :- X =< Y.
least(X, Y, Y) :- X > Y.
either(X, _, X).
either(_, Y, Y).
depth(leaf, 0).
depth(node(T), N) :- depth(T, M), N is M + 1.
day(0, sun). day(1, mon). day(2, tue). day(3, wed). day(4, thu). day(5, fri). day(6, sat). day(7, sun).
day(8, mon). day(9, tue).
:- dynamic(seen/1).
fresh(X) :- \\+ seen(X), atom_length(X, _).
cell(A, I, V) :- array_get(A, I, V).
";

fn run(arguments: &[&str]) -> (bool, String) {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, PROGRAM).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_ronri"))
        .arg("explain")
        .arg(file.path())
        .args(arguments)
        .output()
        .unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn explain(arguments: &[&str]) -> String {
    let (succeeded, text) = run(arguments);
    assert!(succeeded, "{text}");
    text
}

/// The blocks of the rewritten graphs that are not cold.
fn hot_code(arguments: &[&str]) -> String {
    let text = explain(arguments);
    let graphs = text.split("\n== ").filter(|part| part.lines().next().unwrap().ends_with("after rewriting"));
    graphs
        .flat_map(|graph| graph.split("\nb").skip(1))
        .filter(|block| !block.lines().next().unwrap().ends_with("cold"))
        .collect()
}

#[test]
fn modes_remove_the_code_that_reads_an_output() {
    let (known, unknown) = (["app/3", "--entry", "nrev(c,f)"], ["app/3", "--entry", "app(d,d,d)"]);
    assert!(!hot_code(&known).contains("push_choice") && !hot_code(&known).contains("list r4"));
    assert!(hot_code(&unknown).contains("list r4"));
    assert!(explain(&unknown).contains("Argument 3 is of unknown mode"));
    assert!(hot_code(&[&known[..], &["--without", "modes"]].concat()).contains("list r4"));
}

#[test]
fn rewriting_shortens_the_graph() {
    let lines =
        |extra: &[&str]| hot_code(&[&["nrev/2", "--entry", "nrev(c,f)"], extra].concat()).lines().count();
    assert!(lines(&[]) < lines(&["--without", "rewrite"]));
}

#[test]
fn exclusive_guards_need_no_choice_point() {
    assert!(!hot_code(&["least/3", "--entry", "least(c,c,f)"]).contains("push_choice"));
    assert!(explain(&["either/3", "--entry", "either(c,c,f)"]).contains("It leaves a choice point"));
}

#[test]
fn a_small_predicate_is_inlined() {
    let arguments = ["nrev/2", "--entry", "nrev(c,f)"];
    assert!(!hot_code(&arguments).contains("call app/3"));
    assert!(hot_code(&[&arguments[..], &["--without", "inline"]].concat()).contains("call app/3"));
}

#[test]
fn a_new_output_comes_back_in_a_register() {
    let code = hot_code(&["depth/2", "--entry", "depth(c,f)"]);
    assert!(code.contains("call depth/2->2") && !code.contains("variable"), "{code}");
}

#[test]
fn array_access_is_inline() {
    let code = hot_code(&["cell/3", "--entry", "cell(c,c,f)"]);
    assert!(code.contains("read_indexed") && !code.contains("builtin"), "{code}");
}

#[test]
fn calls_that_cost_are_named() {
    let text = explain(&["fresh/1", "--entry", "fresh(c)"]);
    assert!(
        text.contains("to call seen/1, which is dynamic") && text.contains("the built-in atom_length/2"),
        "{text}"
    );
}

#[test]
fn code_is_generated_for_both_architectures() {
    for (target, jump_table, frame_pointer) in [("x86_64", "br_table", "%rbp"), ("aarch64", "br x", "fp, lr")]
    {
        assert!(
            explain(&["day/2", "--entry", "day(c,f)", "--code", "--target", target]).contains(jump_table),
            "{target}"
        );
        for predicate in ["app/3", "nrev/2", "least/3", "either/3", "depth/2", "fresh/1", "cell/3"] {
            assert!(
                explain(&[predicate, "--code", "--target", target]).contains(frame_pointer),
                "{target} {predicate}"
            );
        }
    }
}

#[test]
fn the_graph_can_be_drawn() {
    let text = explain(&["app/3", "--dot"]);
    assert!(text.starts_with("digraph {") && text.contains("g0b0 -> g0b1;") && text.ends_with("}\n"));
}

#[test]
fn an_unknown_or_built_in_predicate_is_an_error() {
    for (indicator, complaint) in [("ap/3", "ap/3"), ("atom_length/2", "built in")] {
        let (succeeded, text) = run(&[indicator]);
        assert!(!succeeded && text.contains(complaint), "{text}");
    }
}
