//! The profiler, on goals whose time is known to go nearly all to one place.
#![cfg(all(feature = "debug", target_os = "linux"))]

use std::process::Command;
use tempfile::TempDir;

/// Each goal is repeated for a fixed processor time, so that a fast machine gives as many samples.
const PROGRAM: &str = r"
busy(Goal) :- \+ \+ Goal, statistics(cputime, Start), repeat, once(Goal), is_past(Start + 0.4), !.
is_past(Time) :- statistics(cputime, Now), Now > Time.
heavy(0) :- !.
heavy(N) :- M is N - 1, heavy(M).
light(0) :- !.
light(N) :- M is N - 1, light(M).
rounds(0) :- !.
rounds(N) :- heavy(20000), light(200), M is N - 1, rounds(M).
outer :- rounds(100), light(1).
sorting(List) :- msort(List, _), light(1).
deep(0) :- !, busy(heavy(1000000)), light(1).
deep(N) :- M is N - 1, deep(M), light(1).
holder :- deep(300000), light(1).
collecting(List) :- garbage_collect, length(List, _).
'<odd;name>' :- busy(heavy(1000000)), light(1).
";

fn run(folder: &TempDir, arguments: &[&str]) -> (i32, String) {
    std::fs::write(folder.path().join("work.pl"), PROGRAM).unwrap();
    let output =
        Command::new(env!("CARGO_BIN_EXE_ronri")).current_dir(folder).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn profile(goal: &str, options: &[&str]) -> String {
    let (status, table) =
        run(&TempDir::new().unwrap(), &[&["profile", "work.pl", "-g", goal], options].concat());
    assert_eq!(status, 0, "{table}");
    table
}

/// The percentages in the row that mentions a name, and the row.
fn row<'a>(table: &'a str, name: &str) -> (Vec<f64>, &'a str) {
    let line =
        table.lines().find(|line| line.contains(name)).unwrap_or_else(|| panic!("no {name} in {table}"));
    (line.split_whitespace().filter_map(|word| word.strip_suffix('%')?.parse().ok()).collect(), line)
}

/// A predicate's own and total share of the time outside the compiler, whose speed depends on the build.
fn shares(table: &str, name: &str) -> [f64; 2] {
    let running = 100.0 - row(table, "compilation, of").0[0];
    [0, 1].map(|column| row(table, name).0[column] / running)
}

#[test]
fn time_goes_to_the_running_predicate_in_either_tier() {
    for (options, tier) in
        [(&["--tier=native", "--warm-up=5"][..], " native"), (&["--tier=bytecode"], " bytecode")]
    {
        let table = profile("outer, busy(outer)", options);
        assert!(shares(&table, " heavy/1")[0] > 0.6 && row(&table, " heavy/1").1.contains(tier), "{table}");
        assert!(shares(&table, " outer/0")[1] > 0.6, "{table}");
    }
}

#[test]
fn a_built_in_has_its_own_row() {
    let table =
        profile("findall(X, (between(1, 20000, _), random(X)), L), busy(sorting(L))", &["--tier=native"]);
    assert!(shares(&table, " msort/2")[0] > 0.5 && row(&table, " msort/2").1.contains("built-in"), "{table}");
    assert!(shares(&table, " sorting/1")[1] > 0.5, "{table}");
}

#[test]
fn collection_and_compilation_are_told_apart() {
    let table = profile("numlist(1, 100000, L), busy(collecting(L))", &[]);
    assert!(row(&table, "garbage collection").0[0] > 50.0, "{table}");
    let fresh = "busy((gensym(p, P), H =.. [P, X], assertz((H :- X > 0, light(X))), call(P, 1)))";
    let table = profile(fresh, &["--tier=native"]);
    assert!(row(&table, "compilation, of").0[0] > 30.0, "{table}");
}

#[test]
fn callers_under_a_deep_recursion_keep_their_total() {
    let table = profile("holder", &[]);
    assert!(shares(&table, " holder/0")[1] > 0.7, "{table}");
}

#[test]
fn the_flame_graph_has_the_callers() {
    let folder = TempDir::new().unwrap();
    assert_eq!(run(&folder, &["profile", "work.pl", "-g", "'<odd;name>'", "-o", "flame.svg"]).0, 0);
    let picture = std::fs::read_to_string(folder.path().join("flame.svg")).unwrap();
    assert!(picture.contains("<title>heavy/1 (") && picture.contains("&lt;odd\u{ff1b}name&gt;"));
    let (status, text) = run(&folder, &["profile", "work.pl", "-g", "true", "-o", "work.pl"]);
    assert!(status == 2 && text.contains("source file"), "{text}");
    assert_eq!(run(&folder, &["profile", "work.pl", "-g", "true", "-o", "flame.svg"]).0, 0);
}

#[test]
fn the_goal_keeps_its_outcome() {
    for (goal, status) in [("fail", 1), ("throw(up)", 2), ("halt(7)", 7), ("profile(true)", 2)] {
        let (found, text) = run(&TempDir::new().unwrap(), &["profile", "work.pl", "-g", goal]);
        assert!(found == status && text.contains("of processor time"), "{goal}: {text}");
    }
    let goal = "profile((busy(outer), X = 1), [result(R)]), memberchk(predicates([predicate(P, _, _, _)|_]), R), print(X-P)";
    assert_eq!(
        run(&TempDir::new().unwrap(), &["work.pl", "-g", goal, "-t", "halt"]),
        (0, "1-heavy/1".into())
    );
}
