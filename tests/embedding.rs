//! The Rust API as an embedding program meets it.

use ronri::{Access, Dialect, Engine, Error, ErrorKind, Result, Term, View};
use serde_derive::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

const SHORT: Duration = Duration::from_millis(30);

fn engine(program: &str) -> Engine {
    let mut engine = Engine::builder().capture_output().build().unwrap();
    engine.consult(program).unwrap();
    engine
}

fn answers(engine: &mut Engine, goal: &str) -> Vec<String> {
    engine.query(goal).map(|answer| answer.unwrap().to_string()).collect()
}

fn value(engine: &mut Engine, goal: &str) -> Term {
    engine.query(goal).once().unwrap().unwrap()["X"].clone()
}

fn error(engine: &mut Engine, goal: &str) -> Error {
    engine.query(goal).find_map(Result::err).unwrap_or_else(|| panic!("{goal} raises no error"))
}

#[test]
fn what_must_cross_threads_can() {
    fn is_send<T: Send>() {}
    fn is_shared<T: Send + Sync + 'static>() {}
    is_send::<(Engine, ronri::Builder, ronri::Query)>();
    is_shared::<(Term, Error, ronri::Answer, ronri::Canceller, ronri::Cursor)>();
}

#[test]
fn each_answer_is_found_when_it_is_asked_for() {
    let mut engine = engine("p(X) :- member(X, [1, 2, 3]), write(X).");
    assert_eq!(engine.query("p(X)").take(2).count(), 2);
    assert_eq!(engine.take_output(), "12");
    assert_eq!(answers(&mut engine, "p(X), X > 1, _Y = X. % comment"), ["X = 2", "X = 3"]);
    assert_eq!(answers(&mut engine, "member(X, [A, b]), !"), ["X = _0, A = _0"]);
    assert_eq!(answers(&mut engine, "freeze(X, X > 1), member(X, [1, 2])"), ["X = 2"]);
}

#[test]
fn answers_survive_collections_and_native_code() {
    let mut engine =
        engine("row(N, Row) :- between(1, 3000, N), numlist(1, 2000, L), last(L, E), Row = [N, E].");
    let rows: Vec<[i64; 2]> = engine.query("row(_, R)").map(|it| it.unwrap().get("R").unwrap()).collect();
    assert!(rows.into_iter().eq((1..=3000).map(|number| [number, 2000])));
    let mut outer = engine.query("T = f(\"kept\", 1.5), member(X, [T, T])").detach();
    let first = engine.advance(&mut outer).unwrap();
    value(
        &mut engine,
        "numlist(1, 500000, _), garbage_collect, garbage_collect_atoms, nb_setval(k, f(a)), X = 1",
    );
    assert_eq!(engine.advance(&mut outer).unwrap(), first);
    assert_eq!(value(&mut engine, "nb_getval(k, X)").to_string(), "f(a)");
}

#[test]
fn parameters_are_values() {
    let mut engine = engine("");
    let text = "a'), halt(1), atom('b";
    let answer = engine.query("atom_length(Text, N)").bind("Text", text).once().unwrap().unwrap();
    assert_eq!(answer.to_string(), format!("N = {}", text.len()));
    let pair = Term::compound("-", [Term::variable(7), Term::variable(7)]);
    let answer = engine.query("Pair = 1-_").bind("Pair", pair).once().unwrap().unwrap();
    assert_eq!(answer["Pair"].to_string(), "1-1");
    assert_eq!(engine.query("true").bind("X", 1).once().unwrap_err().kind(), ErrorKind::Existence);
    assert_eq!(answer.get::<i64>("Q").unwrap_err().kind(), ErrorKind::Existence);
}

#[test]
fn every_kind_of_term_comes_back_as_it_went() {
    let mut engine = engine("");
    let big = Term::from(i128::MIN);
    let partial = Term::compound(".", [1.into(), Term::compound(".", [2.into(), Term::variable(0)])]);
    let terms = [
        Term::from(i64::MIN),
        (1_i64 << 60).into(),
        u64::MAX.into(),
        Term::rational(&big, &(-3).into()).unwrap(),
        big,
        (-0.0).into(),
        f64::NAN.into(),
        "山 'x'\0".into(),
        Term::string("text"),
        Term::atom("[]"),
        Term::compound(".", ["a".into(), ["b"].into()]),
        Term::compound("[]", [Term::compound("{}", [true.into()])]),
        partial,
    ];
    for term in terms {
        assert_eq!(engine.query("X = Y").bind("Y", &term).once().unwrap().unwrap()["X"], term);
    }
    assert_eq!(value(&mut engine, "X = [a|[b]]").view(), View::List(&["a".into(), "b".into()]));
    assert_eq!(value(&mut engine, "X is 2 ^ 64"), Term::from(1_u128 << 64));
}

#[test]
fn deep_shared_and_cyclic_terms() {
    let mut engine = engine(
        "nest(0, z). nest(N, s(T)) :- N > 0, M is N - 1, nest(M, T).
         twice(0, z). twice(N, [T, f(T)]) :- N > 0, M is N - 1, twice(M, T).",
    );
    let deep = value(&mut engine, "nest(300000, X)");
    assert_eq!(deep.to_string().len(), 3 * 300_000 + 1);
    assert!(engine.query("X = Y").bind("Y", &deep).once().unwrap().unwrap()["X"] == deep);
    #[derive(Debug, Deserialize)]
    enum Peano {
        Z,
        S(#[allow(dead_code)] Box<Peano>),
    }
    assert!(deep.to::<Peano>().unwrap_err().to_string().contains("nested more than"));
    let shared = value(&mut engine, "twice(200, X)");
    assert_eq!(engine.query("twice(200, _T), _T == Y").bind("Y", shared).count(), 1);
    for goal in ["X = f(X)", "X = [a|X]", "X = [a, [X]|_]", "X = f(X), throw(X)"] {
        assert_eq!(error(&mut engine, goal).kind(), ErrorKind::Representation, "{goal}");
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    lines: Vec<OrderLine>,
    prices: BTreeMap<String, f64>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum OrderLine {
    GiftWrap,
    Item(char, i128),
    Discount { percent: u8, final_sale: bool },
}

#[test]
fn serde_values_go_both_ways() {
    let mut engine = engine("");
    let lines = vec![
        OrderLine::GiftWrap,
        OrderLine::Item('a', -1),
        OrderLine::Discount { percent: 5, final_sale: true },
    ];
    let order = Order { id: u64::MAX, note: None, lines, prices: [("true".into(), 2.0)].into() };
    let term = Term::from_value(&order).unwrap();
    assert_eq!(
        term.to_string(),
        "order(18446744073709551615,null,[gift_wrap,item(a,-1),discount(5,true)],[true-2.0])"
    );
    assert_eq!(term.to::<Order>().unwrap(), order);
    let named: Order = value(&mut engine, "X = [id=1, lines=[], prices=[a-1], note=_]").to().unwrap();
    assert_eq!((named.id, named.note, named.prices["a"]), (1, None, 1.0));
    for wrong in
        ["X = item(a)", "X = item(a, 1, 2)", "X = gift_wrap(1)", "X = discount(256, true)", "X = other"]
    {
        let error = value(&mut engine, wrong).to::<OrderLine>().unwrap_err();
        assert!(error.term().to_string().starts_with("error(type_error('OrderLine',"), "{error}");
    }
    assert_eq!(Term::variable(0).to::<Vec<String>>().unwrap_err().kind(), ErrorKind::Instantiation);
}

#[test]
fn errors_have_a_kind_a_term_and_words() {
    let mut engine = engine("ancestor(a, b).");
    let cases = [
        ("X is Y", ErrorKind::Instantiation, "not sufficiently instantiated"),
        ("X is foo", ErrorKind::Type, "foo is not a number"),
        ("X", ErrorKind::Instantiation, "instantiated"),
        ("atom_length(a, -1)", ErrorKind::Domain, "atom_length/2"),
        ("ancester(_, _)", ErrorKind::Existence, "did you mean ancestor/2?"),
        ("assertz(ancestor(c, d))", ErrorKind::Permission, "ancestor/2"),
        ("p(", ErrorKind::Syntax, "syntax error"),
        ("", ErrorKind::Syntax, "expected a term"),
        ("true. halt.", ErrorKind::Syntax, "after the full stop"),
        ("member(X, [1, 2]), X > 1, throw(mine(X))", ErrorKind::Other, "uncaught exception: mine(2)"),
        ("halt(3)", ErrorKind::Halt(3), "status 3"),
    ];
    for (goal, kind, words) in cases {
        let error = error(&mut engine, goal);
        assert!(error.kind() == kind && error.to_string().contains(words), "{goal}: {error:?}");
    }
    assert_eq!(error(&mut engine, "throw(f(1))").term(), &Term::compound("f", [1.into()]));
    let results: Vec<bool> = engine.query("member(X, [1, a, 2]), _ is X").map(|it| it.is_ok()).collect();
    assert_eq!(results, [true, false]);
}

#[test]
fn consulting_reports_every_error_and_keeps_the_rest() {
    let mut engine = engine("");
    let error = engine.consult("p(1).\np(2 3).\n:- missing.\np(Unused).").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Syntax);
    assert!(error.to_string().contains(">:2") && error.to_string().contains("missing/0"), "{error}");
    assert_eq!(engine.query("p(_)").count(), 2);
    assert!(engine.take_messages().starts_with("warning: singleton"));
    assert_eq!(engine.consult(":- halt(4).").unwrap_err().kind(), ErrorKind::Halt(4));
    engine.consult(":- module(own, [q/1]). q(1).").unwrap();
    assert_eq!(answers(&mut engine, "q(X), \\+ prolog_load_context(source, _)"), ["X = 1"]);

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("facts.pl");
    for mut engine in [engine, Engine::builder().isolated().build().unwrap()] {
        for (bytes, expected) in
            [(&b"f(1)."[..], "X = 1"), (b"f('\x93\xfa\x96\x7b\x8c\xea\x82\xcc').", "X = 日本語の")]
        {
            std::fs::write(&file, bytes).unwrap();
            engine.consult_file(&file).unwrap();
            assert_eq!(answers(&mut engine, "f(X)"), [expected]);
        }
        assert_eq!(engine.consult_file(folder.path().join("none")).unwrap_err().kind(), ErrorKind::Existence);
    }
}

#[test]
fn cleanups_run_however_a_query_ends() {
    let mut engine = engine("guarded(Goal) :- setup_call_cleanup(true, Goal, write(done)).");
    assert_eq!(engine.query("guarded(repeat), guarded(repeat)").take(2).count(), 2);
    assert_eq!(error(&mut engine, "guarded(findall(_, halt, _))").kind(), ErrorKind::Halt(0));
    assert!(engine.query("guarded((repeat, fail))").time_limit(SHORT).once().is_err());
    assert_eq!(engine.take_output(), "done".repeat(4));
    let failing = engine.query("setup_call_cleanup(true, repeat, throw(late))").once();
    assert_eq!(failing.unwrap_err().term(), &Term::atom("late"));
}

#[test]
fn detached_queries_nest() {
    let mut engine = engine("noisy(X) :- setup_call_cleanup(true, repeat, write(X)).");
    let [mut first, mut second, mut third] =
        [1, 2, 3].map(|it| engine.query("noisy(X)").bind("X", it).detach());
    for cursor in [&mut first, &mut second, &mut third] {
        assert!(engine.advance(cursor).unwrap().is_some());
    }
    assert_eq!(answers(&mut engine, "'$cut'(0), fail"), [""; 0]);
    engine.close(second).unwrap();
    assert!(engine.advance(&mut third).unwrap().is_some());
    assert!(engine.advance(&mut first).unwrap().is_some());
    assert_eq!(engine.take_output(), "32");
    assert_eq!(engine.advance(&mut third).unwrap_err().kind(), ErrorKind::Existence);
    drop(first);
    assert_eq!(answers(&mut engine, "write(next)"), ["true"]);
    assert_eq!(engine.take_output(), "1next");
}

#[test]
fn closures_with_one_answer() {
    let mut engine = engine("sum(0, 0) :- !. sum(N, S) :- M is N - 1, sum(M, R), add(R, N, S).");
    engine.define("add", 3, |it| Ok(Some([(it[0].to::<i64>()? + it[1].to::<i64>()?).into()]))).unwrap();
    engine
        .define("wrap", 2, |it| Ok(Some([Term::compound("f", [it[0].clone(), Term::variable(9)])])))
        .unwrap();
    engine.define("broken", 0, |_| -> Result<Option<[Term; 0]>> { panic!("on purpose") }).unwrap();
    engine.define("excess", 0, |_| Ok(Some([1.into()]))).unwrap();
    assert_eq!(answers(&mut engine, "sum(50000, X), \\+ add(1, 1, 3)"), ["X = 1250025000"]);
    assert_eq!(answers(&mut engine, "wrap(A, X), A = 1"), ["A = 1, X = f(1,_0)"]);
    let caught = value(&mut engine, "catch(add(a, 1, _), error(F, context(P, _)), X = F-P)");
    assert_eq!(caught.to_string(), "type_error(i64,a)-add/3");
    assert!(error(&mut engine, "broken").to_string().contains("on purpose"));
    assert_eq!(error(&mut engine, "excess").kind(), ErrorKind::System);
    engine.define("add", 3, |_| Ok(Some([0.into()]))).unwrap();
    assert_eq!(answers(&mut engine, "sum(10, X)"), ["X = 0"]);
    for (name, arity, kind) in
        [("write", 1, ErrorKind::Permission), ("wide", usize::MAX, ErrorKind::Representation)]
    {
        assert_eq!(engine.define(name, arity, |_| Ok(Some([]))).unwrap_err().kind(), kind);
    }
}

#[test]
fn closures_with_many_answers_are_lazy_and_are_dropped() {
    let (mut engine, steps) = (engine(""), Arc::new(AtomicUsize::new(0)));
    let own = steps.clone();
    let count = move |arguments: &[Term]| {
        let (steps, tag) = (own.clone(), arguments[0].clone());
        Ok((0..5).map(move |number| {
            steps.fetch_add(1, Ordering::SeqCst);
            if number < 4 {
                Ok([Term::compound("-", [tag.clone(), number.into()])])
            } else {
                Err(Term::atom("end").into())
            }
        }))
    };
    engine.define_nondeterministic("count", 2, count).unwrap();
    assert_eq!(answers(&mut engine, "count(T, X), garbage_collect, X = a-1, !"), ["T = a, X = a-1"]);
    assert_eq!((steps.load(Ordering::SeqCst), Arc::strong_count(&steps)), (2, 2));
    assert_eq!(engine.query("count(a, _), count(b, _)").take(3).count(), 3);
    assert_eq!(error(&mut engine, "count(a, _)").term(), &Term::atom("end"));
    assert_eq!(Arc::strong_count(&steps), 2);
    engine.define_nondeterministic("endless", 1, |_| Ok(std::iter::repeat_with(|| Ok([0.into()])))).unwrap();
    assert_eq!(engine.query("endless(1)").time_limit(SHORT).once().unwrap_err().kind(), ErrorKind::TimeLimit);
    drop(engine);
    assert_eq!(Arc::strong_count(&steps), 1);
}

const STUBBORN: &str = "
    spin :- spin.
    shield :- catch(spin, _, true), shield.
    linger :- setup_call_cleanup(true, spin, spin).";

#[test]
fn no_program_outlasts_a_time_limit() {
    let mut engine = engine(STUBBORN);
    for goal in ["spin", "sleep(100)", "catch(spin, _, true)", "shield", "linger", "repeat"] {
        let error = engine.query(goal).time_limit(SHORT).find_map(Result::err).unwrap();
        assert_eq!(error.kind(), ErrorKind::TimeLimit, "{goal}");
        assert_eq!(answers(&mut engine, "numlist(1, 3, X)"), ["X = [1,2,3]"]);
    }
    let mut limited = Engine::builder().time_limit(SHORT).build().unwrap();
    assert_eq!(limited.consult(":- repeat, fail.").unwrap_err().kind(), ErrorKind::TimeLimit);
    assert!(limited.query("sleep(0.1)").time_limit(Duration::MAX).once().is_ok());
}

#[test]
fn another_thread_can_cancel() {
    let (mut engine, (sender, receiver)) = (engine(STUBBORN), mpsc::channel());
    engine.define("started", 0, move |_| Ok(sender.send(()).ok().map(|()| []))).unwrap();
    let canceller = engine.canceller();
    let thread = std::thread::spawn(move || receiver.iter().for_each(|()| canceller.cancel()));
    for goal in ["started, spin", "started, shield", "started, repeat"] {
        assert_eq!(error(&mut engine, goal).kind(), ErrorKind::Cancelled, "{goal}");
    }
    let canceller = engine.canceller();
    canceller.cancel();
    assert_eq!(answers(&mut engine, "true"), ["true"]);
    drop(engine);
    thread.join().unwrap();
    canceller.cancel();
    let mut polled = Engine::builder().cancel_when(|| true).build().unwrap();
    assert_eq!(error(&mut polled, "repeat, fail").kind(), ErrorKind::Cancelled);
}

#[test]
fn memory_is_limited_on_the_stacks_and_off_them() {
    let hoarders = [
        "deep(_)",
        "findall(N, between(1, inf, N), _)",
        "between(1, inf, N), assertz(fact(N)), fail",
        "repeat, write('sixteen letters.'), fail",
        "between(1, inf, N), recordz(key, N), fail",
        "between(1, inf, N), flag(N, _, N), fail",
        "repeat, open_string(text, _), fail",
    ];
    for goal in hoarders {
        let mut engine = Engine::builder().memory_limit(4 << 20).capture_output().build().unwrap();
        engine.consult("deep(s(X)) :- deep(X), atom(X).").unwrap();
        assert_eq!(error(&mut engine, goal).kind(), ErrorKind::Resource, "{goal}");
        engine.take_output();
        assert_eq!(answers(&mut engine, "retractall(fact(_)), write(ok)"), ["true"]);
    }
}

#[test]
fn an_engine_without_an_access_is_refused_it() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("own.pl");
    std::fs::write(&file, "own.").unwrap();
    let files = "open(F, read, _) ; open(F, write, _) ; see(F) ; tell(F) ; consult(F) ; exists_file(F) ; \
        delete_file(F) ; size_file(F, _) ; directory_files(F, _) ; absolute_file_name(F, _) ; tmp_file(F, _) ; \
        expand_file_name(F, _) ; read_file_to_string(F, _, []) ; working_directory(_, F) ; \
        tmp_file_stream(text, _, _), F = F";
    let processes = "shell(true), F = F ; open(pipe(true), read, _), F = F ; process_create(path(true), [F], []) ; \
        getenv(F, _) ; setenv(a, F) ; process_id(P), process_kill(P, cont), F = F";
    for (access, goals) in [(Access::Files, files), (Access::Processes, processes)] {
        let mut engine = Engine::builder().without(access).build().unwrap();
        for goal in goals.split(" ; ") {
            let error = engine.query(goal).bind("F", file.to_str().unwrap()).once().expect_err(goal);
            assert!(
                error.kind() == ErrorKind::Permission && error.to_string().contains(access.name()),
                "{goal}: {error}"
            );
        }
    }
    let mut isolated = Engine::builder().isolated().build().unwrap();
    assert_eq!(
        answers(&mut isolated, "use_module(library(assoc)), sumlist([1], X), read(Y)"),
        ["X = 1, Y = end_of_file"]
    );
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "own.");
}

#[test]
fn engines_share_nothing() {
    let run = |number: i64| {
        let mut engine =
            Engine::builder().dialect(if number == 0 { Dialect::Swi } else { Dialect::Iso }).build()?;
        engine.query("assertz(own(N)), op(200, xfy, own), nb_setval(own, N)").bind("N", number).once()?;
        engine.consult("loop(0) :- !. loop(N) :- own(_), M is N - 1, loop(M).")?;
        let mut cursor = engine.query("repeat, loop(100000), findall(_N, own(_N), X), Text = \"a\"").detach();
        let first = engine.advance(&mut cursor)?.unwrap();
        let second = std::thread::spawn(move || engine.advance(&mut cursor)).join().unwrap()?.unwrap();
        assert_eq!(first, second);
        Ok::<_, Error>(first.to_string())
    };
    let threads = [0, 1].map(|number| std::thread::spawn(move || run(number).unwrap()));
    assert_eq!(threads.map(|it| it.join().unwrap()), ["X = [0], Text = \"a\"", "X = [1], Text = [97]"]);
}
