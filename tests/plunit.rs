//! What `ronri test` prints and how it ends, for tests that do not all pass.

use std::process::Command;

/// The exit status, standard output and standard error for a file with this text, named `sample.pl`.
fn run(text: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().canonicalize().unwrap();
    std::fs::write(path.join("sample.pl"), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    let ended = command.args(["test", "sample.pl"]).current_dir(&path).output().unwrap();
    let shown = |bytes| String::from_utf8(bytes).unwrap().replace(&format!("{}/", path.display()), "");
    (ended.status.code(), shown(ended.stdout), shown(ended.stderr))
}

fn unit(tests: &str) -> String {
    format!(":- begin_tests(u).\n{tests}\n:- end_tests(u).\n")
}

#[test]
fn each_kind_of_failure_is_named_with_its_place() {
    for (test, message) in [
        ("test(t) :- fail.", ": failed"),
        ("test(t) :- throw(up).", ": raised up"),
        ("test(t, fail).", ": succeeded, but should fail"),
        ("test(t, X == 2) :- X = 1.", ": wrong answer: 1==2 is false"),
        ("test(t, [true(X > 0), true(X > 1)]) :- X = 1.", ": wrong answer: 1>1 is false"),
        ("test(t, throws(up)).", ": expected exception(up), got true"),
        ("test(t, throws(up)) :- throw(down).", ": expected exception(up), got exception(down)"),
        ("test(t, all(X == [1])) :- between(1, 2, X).", ": expected [1], got [1,2]"),
        ("test(t, set(X == [2,1])) :- X = 1.", ": expected [1,2], got [1]"),
        ("test(t, forall(X = 1)) :- X > 1.", " for [1]: failed"),
        ("test(t, forall(throw(up))).", ": forall raised up"),
        ("test(t, setup(fail)).", ": setup ended with false"),
        ("test(t, condition(throw(up))).", ": condition ended with exception(up)"),
        ("test(t, tru(fail)).", ": unknown option tru(fail)"),
    ] {
        let errors = format!("error: sample.pl:2: test u:t{message}\n");
        assert_eq!(run(&unit(test)), (Some(1), "0 passed, 1 failed\n".to_owned(), errors), "{test}");
    }
}

#[test]
fn a_run_with_no_tests_fails() {
    assert_eq!(run("p.\n"), (Some(1), "0 passed, 0 failed\n".to_owned(), String::new()));
}

#[test]
fn blocked_tests_are_counted_and_unmet_conditions_are_skipped() {
    let text = unit("test(a).\ntest(b, blocked(later)) :- fail.\ntest(c, condition(fail)) :- fail.");
    assert_eq!(run(&text), (Some(0), "1 blocked\n1 passed, 0 failed\n".to_owned(), String::new()));
}

#[test]
fn a_choice_point_is_a_warning_unless_declared() {
    let (status, _, errors) = run(&unit("test(a) :- repeat.\ntest(b, nondet) :- repeat."));
    assert_eq!(status, Some(0));
    assert_eq!(errors, "warning: sample.pl:2: test u:a: succeeded with a choice point\n");
}

#[test]
fn setup_and_cleanup_surround_a_unit_and_each_test() {
    let (_, output, _) = run(":- begin_tests(u, [setup(write('(')), cleanup(write(')'))]).
        test(a, [forall(between(1, 2, X)), setup(write('[')), cleanup(write(']'))]) :- write(X), X < 2.
        :- end_tests(u).
        test(outside) :- fail.\n");
    assert_eq!(output, "([1][2])\n1 passed, 1 failed\n");
}

#[test]
fn units_keep_their_predicates_apart_and_extend_the_module_of_the_file() {
    let text = ":- module(sample, []).\n:- op(700, xfx, likes).\n:- dynamic(seen/1).\n\
        :- set_prolog_flag(double_quotes, atom).\nshared(X) :- seen(X).\n\
        :- begin_tests(u).\nown(u).\ntest(t, all(X == [u])) :- own(X).\n:- end_tests(u).\n\
        :- begin_tests(v).\nown(v).\ntest(t, all(X == [v])) :- own(X).\n\
        test(s, X == (a likes b)) :- assertz(seen(\"a\" likes b)), shared(X).\n:- end_tests(v).\n\
        :- prolog_load_context(module, sample).\n";
    assert_eq!(run(text), (Some(0), "3 passed, 0 failed\n".to_owned(), String::new()));
}
