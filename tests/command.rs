//! The `ronri` command as its user meets it: options, exit statuses, scripts, messages and Ctrl-C.

use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use tempfile::TempDir;

const TIERS: [&str; 3] = ["--tier=bytecode", "--tier=auto", "--tier=native"];

struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    output: String,
    errors: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn start(&self, arguments: &[&str]) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
        command.args(arguments).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn feed(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = self.start(arguments);
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        finish(child)
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.feed(arguments, "")
    }
}

fn finish(child: Child) -> Run {
    let ended = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: ended.status.code().unwrap(), output: text(ended.stdout), errors: text(ended.stderr) }
}

fn ronri(arguments: &[&str]) -> Run {
    Folder::with(&[]).run(arguments)
}

#[track_caller]
fn assert_prints(run: Run, output: &str) {
    assert_eq!((run.status, run.output.as_str(), run.errors.as_str()), (0, output, ""));
}

/// What loading a program and running a goal prints on standard error.
fn messages(program: &str, goal: &str) -> String {
    Folder::with(&[("family.pl", program)])
        .run(&["family.pl", "-g", goal, "-t", "halt"])
        .errors
        .trim_end()
        .into()
}

#[test]
fn goals_run_in_order_after_the_files() {
    let folder = Folder::with(&[("a.pl", ":- initialization(write(a))."), ("b.pl", ":- write(b).")]);
    assert_prints(folder.run(&["-g", "write(1)", "a", "b.pl", "-g", "write(2).", "-t", "write(3)"]), "ab123");
}

#[test]
fn exit_statuses() {
    let goals = [("true", 0), ("fail", 1), ("throw(x)", 2), ("undefined", 2), ("foo(", 2), ("halt(7)", 7)];
    for (goal, status) in goals {
        assert_eq!(ronri(&["-g", goal, "-t", "halt"]).status, status, "{goal}");
    }
    assert_eq!(ronri(&["-t", "fail"]).status, 1);
    assert_eq!(ronri(&["missing.pl", "-t", "halt"]).status, 1);
    assert_eq!(ronri(&["-g", "fail", "-g", "write(later)"]).output, "");
}

#[test]
fn bad_options_are_refused() {
    for option in
        ["--bogus", "--tier=fast", "--stack-limit=big", "--stack-limit=99999999999g", "--encoding=x"]
    {
        let run = ronri(&[option]);
        assert!(run.status == 2 && run.errors.starts_with("error:"), "{run:?}");
    }
}

#[test]
fn help_and_version() {
    assert!(ronri(&["--help"]).output.contains("ronri [OPTIONS] [FILE...] [-- ARGS]"));
    assert_prints(ronri(&["--version"]), concat!("ronri ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn arguments_reach_the_program() {
    let program = ":- initialization(main, main).\nmain(Arguments) :- print(Arguments).";
    let folder =
        Folder::with(&[("plain.pl", program), ("script", &format!("#!/usr/bin/env ronri\n{program}"))]);
    assert_prints(folder.run(&["plain.pl", "--", "-q", "b.pl"]), "['-q','b.pl']");
    assert_prints(folder.run(&["plain.pl", "a", "1"]), "[a,'1']");
    assert_prints(folder.run(&["--tier", "bytecode", "./script", "--help", "b.pl"]), "['--help','b.pl']");
}

#[test]
fn a_main_goal_sets_the_status() {
    for (body, status) in [("true", 0), ("fail", 1), ("throw(x)", 2)] {
        let folder = Folder::with(&[("a.pl", &format!(":- initialization(go, main).\ngo :- {body}."))]);
        assert_eq!(folder.run(&["a.pl"]).status, status);
    }
}

#[test]
fn main_is_found_in_a_module_or_reported_by_its_own_name() {
    let program =
        ":- module(main, []).\n:- initialization(main, main).\nmain(Arguments) :- print(Arguments).";
    assert_prints(Folder::with(&[("a.pl", program)]).run(&["a.pl", "x"]), "[x]");
    assert_eq!(messages("", "main"), "error: unknown procedure main/0");
}

#[test]
fn halt_runs_its_hooks_even_in_a_directive() {
    let run = Folder::with(&[("a.pl", ":- at_halt(write(bye)).\n:- halt(3).\n:- write(no).")]).run(&["a.pl"]);
    assert_eq!((run.status, run.output.as_str()), (3, "bye"));
}

#[test]
fn dialect_and_encoding() {
    assert_prints(ronri(&["--dialect", "swi", "-g", r#"X is 4/2, print(X-"s")"#, "-t", "halt"]), r#"2-"s""#);
    let folder = Folder::with(&[]);
    folder.write("given.pl", b":- atom_codes('\xc3\xa9', Codes), write(Codes).");
    folder
        .write("declared.pl", b":- encoding(iso_latin_1).\n:- atom_codes('\xc3\xa9', Codes), write(Codes).");
    assert_prints(folder.run(&["given.pl"]), "[233]");
    assert_prints(folder.run(&["--encoding=iso_latin_1", "given.pl"]), "[195,169]");
    assert_prints(folder.run(&["declared.pl"]), "[195,169]");
}

#[test]
fn a_program_cannot_change_how_a_library_loads() {
    let program = ":- op(0, xfx, =..), set_prolog_flag(double_quotes, atom).\n\
                   append(_, _, mine).\ngoal_expansion(append(_, _, _), fail).\n\
                   term_expansion((_ :- _), []).";
    let goal = "call(append, a, b, X), lists:append([[1], [2]], Y), phrase([a], Z), print(X-Y-Z)";
    assert_prints(Folder::with(&[("a.pl", program)]).run(&["a.pl", "-g", goal]), "mine-[1,2]-[a]");
}

#[test]
fn every_library_loads_and_defines_what_the_index_says() {
    let mut pending = vec![std::path::PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/library"))];
    let root = pending[0].clone();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            let entries = path.read_dir().unwrap().map(|entry| entry.unwrap().path());
            pending.extend(entries.filter(|entry| !entry.ends_with("boot")));
            continue;
        }
        let name = path.strip_prefix(&root).unwrap().display();
        // The parts of the debugger export only to one another, and so are not in the index.
        let goal = format!(
            "use_module(library('{name}'), []), module_property(M, file('library/{name}')), \
             module_property(M, exports(Exports)), \
             (sub_atom(M, 0, _, _, '$debug_') -> In = M ; In = user), \
             forall((member(N/A, Exports), functor(H, N, A), \\+ predicate_property(In:H, defined)), print(N/A))"
        );
        assert_prints(ronri(&["-g", &goal]), "");
    }
}

#[test]
fn an_unknown_procedure_shows_its_call_and_a_likely_name() {
    let program = "parent(a, b).\nancestor(X, Z) :-\n    parent(X, Y),\n    ancester(Y, Z).\n";
    let expected = "\
error: unknown procedure ancester/2
 --> family.pl:4:5
  |
4 |     ancester(Y, Z).
  |     ^^^^^^^^ did you mean ancestor/2?";
    assert_eq!(messages(program, "ancestor(a, _)"), expected);
}

#[test]
fn a_caret_counts_display_width_in_any_encoding() {
    let folder = Folder::with(&[("utf8.pl", "親子(波平 サザエ).\n")]);
    folder.write("sjis.pl", b"\x90\x65\x8e\x71(\x94\x67\x95\xbd \x83\x54\x83\x55\x83\x47).\r\n");
    for file in ["utf8.pl", "sjis.pl"] {
        let errors = folder.run(&[file]).errors;
        let expected = format!(" --> {file}:1:7\n  |\n1 | 親子(波平 サザエ).\n  |           ^^^^^^\n");
        assert!(errors.starts_with("error: syntax error: ") && errors.contains(&expected), "{errors}");
    }
}

#[test]
fn an_uncaught_error_shows_its_goal_and_its_callers() {
    let program =
        "top :- middle(_), nl.\nmiddle(X) :- size(X), nl.\nsize(X) :- atom_length(X, N), write(N).\n";
    let expected = "\
error: arguments are not sufficiently instantiated, in atom_length/2
 --> family.pl:3:12
  |
3 | size(X) :- atom_length(X, N), write(N).
  |            ^^^^^^^^^^^
  |
  = note: in size/1 at family.pl:3
          in middle/1 at family.pl:2
          in top/0 at family.pl:1";
    assert_eq!(messages(program, "top"), expected);
}

#[test]
fn warnings_point_at_the_fault() {
    let expected = "\
warning: singleton variable Chlid
 --> family.pl:1:20
  |
1 | a(Child, Child) :- Chlid.
  |                    ^^^^^ did you mean Child?

warning: the clauses of a/2 are not together
 --> family.pl:2:4
  |
2 | b. a(1, 2).
  |    ^ this one follows a clause of b/0
  |
  = help: move it, or declare `:- discontiguous(a/2).`";
    let found = messages("a(Child, Child) :- Chlid.\nb. a(1, 2).\n", "true");
    assert_eq!(found, expected);
}

#[test]
fn check_reports_without_running() {
    let program = ":- dynamic(known/1).\n:- initialization(strat).\n:- write(ran).\n\
                   start :- known(_), assertz(made(1)), made(_), maplist(shuot, [a]), phrase(word, []).\n\
                   shout(_).\n";
    let folder =
        Folder::with(&[("bad.pl", program), ("good.pl", ":- initialization(halt(9)).\ngo :- last([1], _).")]);
    let run = folder.run(&["check", "bad.pl"]);
    let titles: Vec<_> =
        run.errors.lines().filter_map(|line| line.strip_prefix("error: unknown procedure ")).collect();
    assert_eq!((run.status, run.output.as_str(), titles), (1, "", vec!["strat/0", "shuot/1", "word/2"]));
    assert_prints(folder.run(&["check", "good.pl"]), "");
}

#[test]
fn test_passes_only_if_all_is_well() {
    let unit = |tests: &str| format!(":- begin_tests(unit).\n{tests}\n:- end_tests(unit).\n");
    let cases =
        [("test(a) :- true.", 0), ("test(a) :- fail.", 1), ("test(a) :- true.\nbad bad.", 1), ("", 1)];
    for (tests, status) in cases {
        assert_eq!(Folder::with(&[("a.pl", &unit(tests))]).run(&["test", "a.pl"]).status, status, "{tests}");
    }
}

#[test]
fn the_toplevel_on_a_pipe() {
    let queries = "X = f(Y, _, Z), Z = Y.\nmember(X, [1, 2]).\n;\nmember(X, [1, 2]).\nfail.\nbad bad.\n\
                   dif(X, a).\nnumlist(1, 99, _L), length(_L, N).\nread(X).\ndata.\n[user].\nfact(1).\n\
                   end_of_file.\nfact(X).\n";
    let run = Folder::with(&[]).feed(&[], queries);
    let answers: Vec<_> = run.output.split_terminator("\n\n").collect();
    let expected = [
        "X = f(Y, _, Y),\nY = Z.",
        "X = 1 ;\nX = 2.",
        "X = 1 .",
        "false.",
        "dif(X, a).",
        "N = 99.",
        "X = data.",
        "true.",
        "X = 1.",
    ];
    assert_eq!((run.status, answers), (0, expected.into()));
    assert!(run.errors.starts_with("error: syntax error"), "{run:?}");
}

#[test]
fn cyclic_answers_are_equations() {
    let run = Folder::with(&[]).feed(&[], "X = f(X).\nX = [a|X], Y = g(X).\nX = f(_Y), _Y = g(_Y, _).\n");
    assert_eq!(run.output, "X = f(X).\n\nX = [a|X],\nY = g(X).\n\nX = f(_A),\n_A = g(_A, _).\n\n");
    let copied = Folder::with(&[]).feed(&[], "X = f(X, Y), dif(Y, a).\n");
    assert_eq!(copied.output, "X = f(X, Y),\ndif(Y, a).\n\n");
}

#[test]
fn an_error_in_a_query_has_its_place_and_callers_on_each_tier() {
    let program = "top(X) :- half(X, Y), write(Y).\nhalf(X, Y) :- Y is X // 2.\nsize(X) :- char_code(X, _).\n\
                   outer(X) :- top(X), nl.\n";
    let folder = Folder::with(&[("p.pl", program)]);
    for tier in TIERS {
        let run = folder.feed(&[tier, "p.pl"], "outer(a).\nsize(_).\n");
        for part in ["--> p.pl:2:15", "in outer/1 at p.pl:4", "--> p.pl:3:12"] {
            assert!(run.errors.contains(part), "{tier} {part} {run:?}");
        }
    }
}

#[test]
fn negation_through_a_tabled_loop_is_explained() {
    let program = ":- table win/1.\nwin(X) :- move(X, Y), \\+ win(Y).\nmove(a, b).\nmove(b, a).\n";
    let run = Folder::with(&[("p.pl", program)]).run(&["p.pl", "-g", "win(a)", "-t", "halt"]);
    for part in ["negation through a loop: the tabled call win(a) depends", "p.pl:2", "must be stratified"] {
        assert!(run.errors.contains(part), "{part} {run:?}");
    }
}

#[test]
fn ctrl_c_stops_a_loop_on_each_tier() {
    let program = "count(0) :- !.\ncount(N) :- M is N - 1, count(M).\n\
                   main :- count(300000), write(looping), nl, flush_output, count(-1).";
    let folder = Folder::with(&[("a.pl", program)]);
    for tier in TIERS {
        let mut child = folder.start(&[tier, "a.pl", "-g", "main"]);
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let run = finish(child);
        assert_eq!((run.status, run.errors.trim_end()), (130, "error: interrupted"), "{tier}");
    }
}

#[test]
fn reloading_replaces_code_that_is_running() {
    let version = |step| {
        format!(
            "step({step}).\nsum(0, Sum, Sum) :- !.\n\
             sum(N, Sum0, Sum) :- ( N =:= 50000 -> swap ; true ), M is N - 1, step(Step), Sum1 is Sum0 + Step, \
             sum(M, Sum1, Sum).\n\
             swap :- ( exists_file('new.pl') -> rename_file('new.pl', 'a.pl'), consult(a), garbage_collect ; true )."
        )
    };
    for tier in TIERS {
        let folder = Folder::with(&[("a.pl", &version(1)), ("new.pl", &version(1000))]);
        assert_prints(folder.run(&[tier, "a.pl", "-g", "sum(150000, 0, Sum), write(Sum)"]), "50100000");
    }
}

#[test]
fn the_engine_carries_on_after_runaway_recursion() {
    let folder = Folder::with(&[("a.pl", "deep(N) :- M is N + 1, deep(M), write(M).")]);
    for tier in TIERS {
        let run = folder.feed(&[tier, "--stack-limit=8m", "a.pl"], "deep(0).\ndeep(0).\nX is 1 + 1.\n");
        assert_eq!((run.status, run.output.as_str()), (0, "X = 2.\n\n"));
        assert_eq!(run.errors.matches("raise --stack-limit from 8m").count(), 2, "{run:?}");
    }
}

#[test]
fn a_predicate_is_compiled_again_for_each_of_many_phases() {
    let mut program: String = (1..=8).map(|key| format!("step({key}, X, Y) :- Y is X + {key}.\n")).collect();
    program += "phase(Key, X, Count) :- forall(between(1, Count, _), step(Key, X, _)).
                main :- forall(( between(1, 100, _), between(1, 8, Key) ), phase(Key, 1, 1)),
                        forall(between(1, 8, Key), phase(Key, 1.5, 70000)),
                        statistics(inferences, Before), phase(8, 1.5, 10000), statistics(inferences, After),
                        ( After - Before < 100 -> write(native) ; write(interpreted) ).";
    let folder = Folder::with(&[("a.pl", &program)]);
    assert_prints(folder.run(&["--tier=native", "--warm-up=20", "a.pl", "-g", "main"]), "native");
}

#[test]
fn code_is_reclaimed_while_the_compiler_is_still_at_work_on_it() {
    let program = "
        define(Name, Step, Kind) :-
            Base =.. [Name, 0, 0], Head =.. [Name, N, Sum], Call =.. [Name, M, Part],
            add(Kind, [Base, ( Head :- N > 0, M is N - 1, Call, Sum is Part + Step )]).
        add(dynamic, Clauses) :- maplist(assertz, Clauses).
        add(static, Clauses) :-
            with_output_to(string(Text), maplist(portray_clause, Clauses)),
            open_string(Text, Stream), load_files(made, [stream(Stream)]), close(Stream).
        round(Step, Kind) :-
            gensym(sum_, Name), define(Name, Step, Kind),
            once(call(Name, 600, Sum)), Sum =:= 600 * Step,
            abolish(Name/2), ( Step mod 3 =:= 0 -> garbage_collect_atoms ; true ).
        main :- forall(( between(1, 1500, Step), member(Kind, [static, dynamic]) ), round(Step, Kind)), write(done).";
    let folder = Folder::with(&[("a.pl", program)]);
    assert_prints(folder.run(&["--dialect=swi", "a.pl", "-g", "main"]), "done");
}
