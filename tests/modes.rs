//! Mode inference through `ronri modes` and `--verify-modes`.

use std::io::Write;
use std::process::{Command, Stdio};

struct Run {
    status: i32,
    output: String,
    errors: String,
}

/// Runs the command in a folder with the files `p.pl`, `p1.pl` and so on.
fn run_files(files: &[&str], arguments: &[&str], input: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (number, text) in files.iter().enumerate() {
        let name = if number == 0 { "p.pl".into() } else { format!("p{number}.pl") };
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    command.args(arguments).current_dir(&folder);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let ended = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: ended.status.code().unwrap(), output: text(ended.stdout), errors: text(ended.stderr) }
}

fn run(program: &str, arguments: &[&str]) -> Run {
    run_files(&[program], arguments, "")
}

/// What `ronri modes` prints, with each predicate on one line.
fn inferred(program: &str, options: &[&str]) -> String {
    let run = run(program, &[&["modes", "p.pl"], options].concat());
    assert_eq!((run.status, run.errors.as_str()), (0, ""));
    run.output.replace("\n    call: ", " (").replace("\n    exit: ", ") -> (").replace('\n', ")\n")
}

/// Each expectation is a predicate's line or a part of it, after its name and a colon.
#[track_caller]
fn assert_lines(text: &str, expected: &[&str]) {
    for wanted in expected {
        let (name, part) = wanted.split_once(": ").unwrap();
        let line = text.lines().find(|line| line.starts_with(&format!("{name}: ")));
        assert!(line.is_some_and(|line| line.contains(part)), "expected {wanted} in\n{text}");
    }
}

/// Checks what is inferred from `main/0`, and that it holds when `main/0` runs.
#[track_caller]
fn assert_main(program: &str, expected: &[&str]) {
    assert_lines(&inferred(program, &["--entry", "main"]), expected);
    let run = run(program, &["--verify-modes", "p.pl", "-g", "main", "-t", "halt"]);
    assert_eq!((run.status, run.errors.as_str()), (0, ""));
}

const REVERSE: &str = "
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
";

#[test]
fn naive_reverse_as_text() {
    let expected = "\
nrev/2: semidet, pure
    call: c, f
    exit: c list, c list
app/3: det, pure
    call: c list, c list, f
    exit: c list, c list, c list
";
    assert_eq!(run(REVERSE, &["modes", "p.pl", "--entry", "nrev(c,f)"]).output, expected);
}

#[test]
fn json_is_well_formed_and_marks_demands() {
    let program = "'a\"\\n'(X) :- X > 0.\nidle.\n";
    let json = run(program, &["modes", "p.pl", "--entry", "'a\"\\n'(d)", "--json"]).output;
    let expected = r#"{"predicates": [
  {"name": "a\"\u000a", "arity": 1, "module": "user", "call": ["c"], "exit": ["c"], "call_on_demand": [true], "exit_on_demand": [false], "call_types": ["any"], "exit_types": ["nonvar"], "determinism": "semidet", "succeeds": true, "pure": true}],
 "unreached": [{"name": "idle", "arity": 0, "module": "user"}],
 "unknown_goal": false}
"#;
    assert_eq!(json, expected);
    assert_eq!(run_files(&[], &["-g", "json_read(user_input, _)", "-t", "halt"], &json).status, 0);
}

#[test]
fn each_algorithm_finds_more_than_the_one_before() {
    let program = "
top(N, F) :- fact(N, F).
fact(0, 1).
fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
";
    let with = |algorithm| inferred(program, &["--entry", "top(d,f)", "--algorithm", algorithm]);
    assert_lines(&with("si1"), &["fact/2: (d, f) -> (d, d)"]);
    assert_lines(&with("si2"), &["fact/2: (d, f) -> (c, c number)"]);
    assert_lines(&with("bi"), &["fact/2: (c?, f) -> (c, c number)", "top/2: (c?, f)"]);
}

#[test]
fn a_demand_stops_at_a_goal_that_may_bind_and_at_a_clause_that_needs_nothing() {
    let program = "
made(X) :- make(X), X > 0.
make(1).
either(X) :- var(X), !.
either(X) :- X > 0.
branch(X, Y) :- ( Y == a -> X > 0 ; true ).
";
    assert_lines(&inferred(program, &[]), &["made/1: (d) ->", "either/1: (d) ->", "branch/2: (d, d) ->"]);
}

#[test]
fn a_demand_is_not_proved_under_aliasing() {
    let program = "main :- p(A, A).\np(X, Y) :- Y = 1, X > 0.\n";
    assert_main(program, &["p/2: (f, f) -> (c integer, c integer)"]);
    assert_lines(&inferred(program, &["--entry", "p(d,d)"]), &["p/2: (c?, d)"]);
}

#[test]
fn binding_a_variable_may_bind_those_that_it_shares_with() {
    let program = "
main :- maybe(A, B), A = 1, aliased(B), hidden(T, C), T = [_|_], fill(T), inside(C), apart(_).
maybe(X, X).
maybe(_, _).
hidden([X], X).
hidden([a, X], X).
fill([]).
fill([a|T]) :- fill(T).
aliased(_).
inside(_).
apart(_).
";
    assert_main(program, &["aliased/1: (d)", "inside/1: (d)", "apart/1: (f) -> (f)"]);
}

#[test]
fn cyclic_terms_and_goals_end() {
    assert_main(
        "main :- X = [a|X], p(X), Y = f(Y, _), q(Y).\np(_).\nq(_).\n",
        &["p/1: (c structure)", "q/1: (d structure)"],
    );
    assert!(
        inferred("main :- G = (G ; G), call(G).\n", &[]).contains("main/0 calls a goal that is not known")
    );
}

#[test]
fn control_constructs() {
    let program = "
main :-
    ( pick(K), K == a -> A = 1 ; true ), one_branch(A),
    ( pick(a) -> B = 1 ; B = 2.0 ), both_branches(B),
    \\+ \\+ C = 1, negated(C),
    catch((D = 1, pick(_)), Ball, true), caught(D, Ball),
    ( pick(E) *-> true ; E = c ), soft(E).
pick(a).
pick(b).
one_branch(_).
both_branches(_).
negated(_).
caught(_, _).
soft(_).
";
    let expected = [
        "one_branch/1: (d)",
        "both_branches/1: (c number)",
        "negated/1: (f)",
        "caught/2: (d, d)",
        "soft/1: (c atom)",
    ];
    assert_main(program, &expected);
}

#[test]
fn all_solutions() {
    let program = "
main :-
    findall(X, edge(X, _), Xs), closed(X, Xs),
    findall(Y-_, edge(Y, _), Ys), open(Ys),
    bagof(From, edge(From, To), Froms), grouped(To, Froms),
    aggregate_all(count, edge(_, _), Count), counted(Count).
edge(a, b).
edge(b, c).
closed(_, _).
open(_).
grouped(_, _).
counted(_).
";
    assert_main(
        program,
        &["closed/2: (f, c list)", "open/1: (d list)", "grouped/2: (d, c list)", "counted/1: (c)"],
    );
}

#[test]
fn known_goals_are_followed() {
    let program = "
main :-
    maplist(double, [1, 2], A), maplist(halve, A, _), twice(increment, 1, _),
    foldl([X, S0, S]>>add(X, S0, S), A, 0, _), phrase((word(W), [b]), [a, b]), last(W).
twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
double(X, Y) :- Y is X * 2.
halve(X, Y) :- Y is float(X) * 0.5.
increment(X, Y) :- Y is X + 1.
add(X, Y, Z) :- Z is X + Y.
word(W) --> [W].
last(_).
";
    let expected = [
        "double/2: (c, f) -> (c, c number)",
        "halve/2: -> (c, c float)",
        "increment/2: (c integer, f) -> (c integer, c integer)",
        "add/3: (c, c number, f)",
        "word/3: (f, c list, f)",
        "last/1: (c)",
    ];
    assert_main(program, &expected);
}

#[test]
fn a_lambda_binds_only_what_it_shares() {
    let program = "
main :-
    call([X]>>(A = X), 1), call(B/[X]>>(B = X), 1), call(\\X^Y^(C = X, Y = X), 1, D), call(E/(=(E)), 1),
    after(A, B, C, D, E).
after(_, _, _, _, _).
";
    assert_main(program, &["after/5: (f, c integer, f, c integer, c integer)"]);
}

#[test]
fn arithmetic_types() {
    let program = "
main :- A is 7 // 2 - 1, B is 4 / 2, C is A * 0.5, D is max(A, C), E is truncate(C), after(A, B, C, D, E).
after(_, _, _, _, _).
";
    assert_main(program, &["after/5: (c integer, c number, c float, c number, c integer)"]);
}

#[test]
fn an_unknown_goal_may_call_anything() {
    for call in
        ["read(G), call(G)", "read(F), format(F, [x])", "read(C), assertz(C), fact(_)", "consult(more)"]
    {
        let program = format!(":- dynamic(fact/1).\nmain :- p(1), ask.\nask :- {call}.\np(_).\nidle(_).\n");
        let text = inferred(&program, &["--entry", "main"]);
        assert_lines(&text, &["p/1: (d) -> (d)", "idle/1: (d) -> (d)", "main/0: nondet, impure"]);
        assert!(text.contains("calls a goal that is not known"), "{text}");
    }
}

#[test]
fn dynamic_predicates_hold_what_is_asserted() {
    let program = "
:- dynamic((counter/1, open/1, rule/1)).
counter(0).
open(a).
main :-
    retract(counter(N)), M is N + 1, assertz(counter(M)), counted(N),
    asserta(open(_)), open(X), opened(X),
    assertz((rule(Y) :- body(Y, 1))), rule(_),
    assertz(made(b)), made(Z), found(Z).
counted(_).
opened(_).
body(_, _).
found(_).
";
    let expected = [
        "counted/1: (c integer)",
        "opened/1: (d)",
        "open/1: nondet, impure",
        "body/2: (d, c integer)",
        "found/1: (c atom)",
    ];
    assert_main(program, &expected);
}

#[test]
fn a_delayed_goal_binds_from_afar() {
    let program = "
main :- freeze(X, woken(Y, a)), var(Y), bind(X), after(Y), fresh(_).
woken(1, _).
woken(2, _).
bind(go).
after(_).
fresh(_).
";
    assert_main(
        program,
        &["after/1: (d)", "woken/2: (d, c atom)", "bind/1: nondet, impure", "fresh/1: det, pure (f)"],
    );
}

#[test]
fn attribute_hooks_global_variables_and_cleanups_bind_from_afar() {
    let hook = "main :- put_attr(X, user, Y), X = 1, after(Y).\nattr_unify_hook(Y, Y).\nafter(_).\n";
    assert_main(hook, &["after/1: (d)", "attr_unify_hook/2: (d, d)"]);
    let global = "main :- b_setval(v, X), var(X), bind, after(X).\nbind :- b_getval(v, 1).\nafter(_).\n";
    assert_main(global, &["after/1: (d)"]);
    let cleanup = "main :- call_cleanup((true ; true), X = 1), var(X), !, after(X).\nafter(_).\n";
    assert_main(cleanup, &["after/1: (d)"]);
}

#[test]
fn assignment_voids_groundness() {
    let program = "main :- T = f(a), before(T), change(T), after(T).\nchange(T) :- setarg(1, T, _).\nbefore(_).\nafter(_).\n";
    assert_main(program, &["before/1: (c structure)", "after/1: (d)", "change/1: impure"]);
    let across_failure =
        "main :- T = f(a), p(T).\np(T) :- nb_setarg(1, T, _), fail.\np(T) :- after(T).\nafter(_).\n";
    assert_main(across_failure, &["after/1: (d)"]);
    let caught =
        "main :- catch((change(f(a)), after(1)), _, true).\nchange(T) :- nb_setarg(1, T, b).\nafter(_).\n";
    assert_main(caught, &["change/1: (c structure)"]);
}

#[test]
fn determinism() {
    let program = "
main :-
    larger(1, 2, _), sign(3, _), \\+ overlap(1, c), first([a], _), size([a], 0, _), colour(red, _), colour(_, _),
    catch(late(1), _, true), \\+ never.
larger(X, Y, X) :- X >= Y.
larger(X, Y, Y) :- X < Y.
sign(0, zero).
sign(N, plus) :- N > 0.
overlap(N, a) :- N >= 0.
overlap(N, _) :- N =< 0.
first(L, X) :- member(X, L), !.
size([], N, N).
size([_|T], N0, N) :- N1 is N0 + 1, size(T, N1, N).
colour(red, 1).
colour(blue, 2).
late(1).
late(_) :- throw(ball).
never :- fail.
";
    let expected = [
        "larger/3: det, pure",
        "sign/2: semidet",
        "overlap/2: semidet",
        "first/2: det",
        "size/3: det, pure (c list, c integer, f) -> (c list, c integer, c integer)",
        "colour/2: nondet",
        "late/1: det",
        "main/0: nondet",
        "never/0: never succeeds",
    ];
    assert_main(program, &expected);
    assert_lines(&inferred(program, &["--entry", "overlap(c,f)"]), &["overlap/2: nondet"]);
}

#[test]
fn purity() {
    let program = "a :- b.\nb :- write(x).\nc(X) :- X is random(6).\nd(L, S) :- msort(L, S), findall(X, member(X, S), _).\n";
    assert_lines(&inferred(program, &[]), &["a/0: impure", "c/1: impure", "d/2: , pure"]);
}

#[test]
fn entries_come_from_the_file_and_nothing_runs() {
    let program = "
:- module(m, [open/1, stated/1]).
:- initialization((write(ran), start(1))).
:- X = a, direct(X).
:- mode declared(+, -, ?).
open(_).
stated(_).
start(_).
direct(_).
declared(_, _, _).
asked(_).
idle.
";
    let text = inferred(program, &["--entry", "stated(c)", "-g", "m:asked([])"]);
    let expected = [
        "m:open/1: (d)",
        "m:stated/1: (c)",
        "m:start/1: (c integer)",
        "m:direct/1: (c atom)",
        "m:declared/3: (c, f, d)",
        "m:asked/1: (c list)",
        "Not reached: m:idle/0",
    ];
    assert_lines(&text, &expected);
    assert!(!text.contains("ran"));
}

#[test]
fn modules_keep_their_predicates_apart() {
    let main = ":- use_module(p1).\nmain :- run(own(_)), append(a, b, _).\nown(_).\nappend(_, _, _).\n";
    let module = ":- module(m, [run/1]).\n:- meta_predicate(run(0)).\nrun(G) :- G, own(1).\nown(_).\n";
    let run = run_files(&[main, module], &["modes", "p.pl", "--entry", "main"], "");
    let expected = [
        "own/1: det, pure\n    call: f",
        "m:own/1: det, pure\n    call: c integer",
        "call: c atom, c atom, f",
    ];
    assert!(expected.iter().all(|part| run.output.contains(part)), "{}", run.output);
}

#[test]
fn bad_entries_are_errors() {
    for (entry, complaint) in
        [("nrev(c)", "unknown procedure nrev/1"), ("nrev(c,x)", "write c, f or d"), ("nrev(", "syntax error")]
    {
        let run = run(REVERSE, &["modes", "p.pl", "--entry", entry]);
        assert!(run.status == 2 && run.output.is_empty() && run.errors.contains(complaint), "{}", run.errors);
    }
}

#[test]
fn long_chains_and_clauses_too_large_to_compile() {
    let chain: String = (0..5000).map(|n| format!("p{n}(X, Y) :- p{}(X, Y).\n", n + 1)).collect();
    let program = format!("main :- {}p0(a, _).\nstep.\n{chain}p5000(X, X).\n", "step, ".repeat(5000));
    assert_main(&program, &["p0/2: det, pure (c atom, f) -> (c atom, c atom)"]);
}

#[test]
fn the_table_names_only_predicates_that_exist() {
    let rows: Vec<String> = ronri_analysis::summarised_predicates()
        .map(|(name, arity)| format!("row('{}', {arity}).\n", name.replace('\\', "\\\\")))
        .collect();
    let goal = "forall((row(N, A), functor(H, N, A), \\+ predicate_property(H, defined)), (writeq(N/A), nl))";
    let run = run(&rows.concat(), &["p.pl", "-g", goal, "-t", "halt"]);
    // Only the compiler can name this one.
    assert_eq!((run.status, run.output.as_str(), run.errors.as_str()), (0, "'$soft_cut'/1\n", ""));
}

/// Runs one goal under the facts that were proved of another.
fn verify_against(proved: &str, goal: &str) -> Run {
    let program = ":- dynamic(fact/1).\nfact(1).\nsame(X, X).\nfetch(X) :- fact(X), !.\nkey(a, 1).\nkey(b, 2).\nidle.\n";
    let goal =
        format!("'$infer_modes'([goal(user:({proved}))], si2), '$start_verifying', catch(({goal}), _, true)");
    run(program, &["--tier=bytecode", "p.pl", "-g", &goal, "-t", "halt"])
}

#[test]
fn verification_reports_each_kind_of_false_fact() {
    let cases = [
        ("same([a], _)", "same([a, _], _)", "argument 1 is c list at each call"),
        ("same([_], _)", "same([a|_], _)", "argument 1 is d list at each call"),
        ("same(1, _)", "same(1, 1)", "argument 2 is f at each call\n  call: same(1,1)"),
        ("fetch(_)", "asserta(fact(a)), fetch(_)", "argument 1 is c integer at each exit\n  exit: fact(a)"),
        ("key(a, _)", "key(c, _)", "it does not fail\n  failed call: key(c,_"),
        ("key(c, _)", "key(a, _)", "it never succeeds"),
        ("key(a, _)", "idle", "it is never called"),
    ];
    for (proved, goal, claim) in cases {
        let run = verify_against(proved, goal);
        assert_eq!(run.status, 3, "{goal}: {}", run.errors);
        assert!(
            run.errors.starts_with("error: mode inference is wrong about ") && run.errors.contains(claim),
            "{}",
            run.errors
        );
        assert_eq!(verify_against(proved, &format!("ignore(({proved}))")).status, 0);
    }
}

/// The analysis takes a ground expression to have one value, which is false of `random/1`.
#[test]
fn verification_covers_goals_initialization_and_queries() {
    let program =
        "side(X) :- X > 0.\nside(X) :- X =< 0.\ntoss :- between(1, 1000, _), side(random(2)), fail.\n";
    let initialized = format!("{program}:- initialization(toss).\n");
    let runs = [
        run(program, &["--verify-modes", "p.pl", "-g", "toss", "-t", "halt"]),
        run(&initialized, &["--verify-modes", "p.pl", "-t", "halt"]),
        run_files(&[program], &["--verify-modes", "-q", "p.pl"], "side(1).\n;\ntoss.\n"),
    ];
    for run in runs {
        assert!(
            run.status == 3 && run.errors.contains("side/1\n  proved: it has at most one solution"),
            "{}",
            run.errors
        );
    }
}

#[test]
fn verification_keeps_long_loops_within_the_stack_limit() {
    let program = "count(0) :- !.\ncount(N) :- M is N - 1, count(M).\n";
    let run =
        run(program, &["--verify-modes", "--stack-limit=8m", "p.pl", "-g", "count(500000)", "-t", "halt"]);
    assert_eq!((run.status, run.errors.as_str()), (0, ""));
}

#[test]
fn verification_allows_for_a_goal_that_was_delayed_before_the_entry() {
    let program = "woken :- write(woken).\n:- freeze(X, woken), initialization(X = 1, now).\n";
    let run = run(program, &["--verify-modes", "p.pl", "-t", "halt"]);
    assert_eq!((run.status, run.output.as_str(), run.errors.as_str()), (0, "woken", ""));
}

#[test]
fn verification_ends_when_the_program_replaces_a_static_predicate() {
    let program = "p(1).\nmain :- p(_), abolish(p, 1), assertz(p(a)), p(X), write(X).\n";
    let run = run(program, &["--verify-modes", "p.pl", "-g", "main", "-t", "halt"]);
    assert_eq!((run.status, run.output.as_str(), run.errors.as_str()), (0, "a", ""));
}

#[test]
fn a_tabled_predicate_fails_where_its_clauses_would_loop() {
    let program = "
:- table path/2, spin/0.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).
edge(a, b). edge(b, a).
spin :- spin.
try :- spin.
try.
main :- path(a, _), try.
";
    assert_main(
        program,
        &["path/2: nondet, impure (c atom, f) -> (c atom, c atom)", "spin/0: never succeeds"],
    );
}

#[test]
fn the_clauses_of_a_moded_table_get_a_new_variable() {
    let program = "
:- table best(_, lattice(join/3)).
best(k, X) :- candidate(X).
candidate(1). candidate(2).
join(A, B, A-B).
report(_).
main :- best(k, 1-2), best(k, X), report(X).
";
    assert_main(program, &["candidate/1: (f) -> (c integer)", "join/3: (d, d, d)", "report/1: (d)"]);
}
