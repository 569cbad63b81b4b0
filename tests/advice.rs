//! `ronri advise`, and what `ronri check` says of declarations.

use std::process::Command;

/// The exit status, the output and the messages of a command on a program.
fn run(arguments: &[&str], program: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.pl"), program).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_ronri"))
        .args(arguments)
        .arg("p.pl")
        .current_dir(&folder)
        .output()
        .unwrap();
    let [printed, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), printed, messages)
}

const USES: &str = "
:- dynamic((count/1, seen/2, todo/1, ready/0, unused/1, 'odd name'/1)).
count(0).
visit(N) :-
    retract(count(C)), D is C + 1, assertz(count(D)),
    \\+ seen(N, _), assertz(seen(N, f(N))), asserta(todo(N)).
main :-
    forall(between(1, 20, N), visit(N)), forall(retract(todo(_)), true),
    assertz(ready), ready, assertz('odd name'(-)), write(done), halt.
";

#[test]
fn advice_is_hottest_first_and_holds_when_pasted() {
    let (status, printed, messages) = run(&["advise", "-g", "main"], USES);
    let advice = printed.strip_prefix("done\n").expect("the program's output comes first");
    assert_eq!((status, &*messages), (0, ""));
    assert_eq!(
        advice,
        "% count/1: calls 0, updates 40, most clauses 1
property(count(io(a1, integer)), [dynamic, unit_clause, max=1]).
% seen/2: calls 20, updates 20, most clauses 20
property(seen(in(a1, integer(1, 20), excl), out(a2, struct)), [dynamic, unit_clause, max=32]).
% todo/1: calls 0, updates 40, most clauses 20
property(todo(io(a1, integer)), [dynamic, unit_clause, max=32, order=stack]).
% ready/0: calls 1, updates 1, most clauses 1
property(ready, [dynamic, unit_clause, max=1]).
% 'odd name'/1: calls 0, updates 1, most clauses 1
property('odd name'(io(a1, atom([-]))), [dynamic, unit_clause, max=1]).
"
    );
    assert_eq!(run(&["-q", "-g", "main"], &format!("{USES}{advice}")), (0, "done".into(), String::new()));
}

#[test]
fn advice_holds_for_every_database_benchmark() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benchmarks/database")).unwrap();
    for file in folder.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let text = std::fs::read_to_string(&file).unwrap();
        let bare: String = text.split_inclusive('\n').filter(|line| !line.starts_with("property")).collect();
        let (_, advice, _) = run(&["advise", "-g", "top"], &bare);
        assert!(advice.contains("property("), "{file:?}");
        assert_eq!(
            run(&["-q", "-g", "top", "-t", "halt"], &(bare + &advice)),
            (0, String::new(), String::new())
        );
    }
}

#[test]
fn check_reports_each_kind_of_contradiction() {
    let program = "
:- dynamic((q/1, v/1, k/1, e/1)).
property(q(io(x, integer)), queue).
property(v(in(x, integer)), [dynamic, max=1]).
property(t/1, static).
property(k/1, known).
property(e/1, [call=explicit, modify=explicit]).
preassert(k(2)).
t(1). v(1). v(2). k(1).
a :- asserta(q(1)), assertz(q(a)), assertz((q(1) :- a)), assertz(q(2)).
b(Y) :- v(Y), v(X), v(X), retractall(v(_)).
c :- retract(t(1)).
d :- assertz(k(2)), assertz(k(3)), assertz(k(_)).
f :- e(1), maplist(e, [1]), T = e(3), assertz(T), assertz(e(4)).
";
    let (status, _, messages) = run(&["check"], program);
    let titles: Vec<&str> = messages.lines().filter(|line| line.contains("breaks")).collect();
    assert_eq!(status, 1);
    assert_eq!(
        titles,
        [
            "warning: v(2) breaks the declaration of v/1: it says max=1",
            "error: asserta(q(1)) breaks the declaration of q/1: it says order=queue",
            "error: assertz(q(a)) breaks the declaration of q/1: argument 1 is not of its type",
            "error: assertz((q(1):-a)) breaks the declaration of q/1: it says unit_clause",
            "error: v(_) breaks the declaration of v/1: argument 1 must be ground",
            "error: retract(t(1)) breaks the declaration of t/1: it says static",
            "error: assertz(k(3)) breaks the declaration of k/1: it says known",
            "error: e(_) breaks the declaration of e/1: it says call=explicit",
            "error: assertz(e(3)) breaks the declaration of e/1: it says modify=explicit",
        ]
    );
    assert!(messages.contains("--> p.pl:4:1"), "the warning shows the declaration:\n{messages}");
}
