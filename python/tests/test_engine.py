"""Queries, values, errors, limits and threads, as a Python program meets them."""

import doctest
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

import pytest

import ronri
from ronri import Engine, String, Term, Variable


@pytest.fixture
def engine() -> Engine:
    return Engine()


def value(engine: Engine, goal: str, **parameters: Any) -> Any:
    answer = engine.once(goal, parameters)
    assert answer is not None
    return answer["X"]


@pytest.mark.parametrize("name", ["ronri", "ronri._engine", "ronri._terms"])
def test_the_examples_in_docstrings_hold(name: str) -> None:
    results = doctest.testmod(sys.modules[name])
    assert results.attempted > 0
    assert results.failed == 0


def test_the_stubs_match_the_extension_module(tmp_path: Path) -> None:
    command = [sys.executable, "-m", "mypy.stubtest", "ronri._native"]
    environment = os.environ | {"MYPYPATH": str(Path(ronri.__file__).parent.parent)}
    checked = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
    )
    assert checked.returncode == 0, checked.stdout


def test_answers_are_dicts_found_on_demand(engine: Engine) -> None:
    answers = engine.query("between(1, inf, N), _Hidden = N, M is N * N")
    assert list(islice(answers, 2)) == [{"N": 1, "M": 1}, {"N": 2, "M": 4}]
    assert engine.once("true") == {}
    assert engine.once("fail") is None


def test_a_parameter_is_never_read_as_text(engine: Engine) -> None:
    text = "a'), halt(1), atom('b"
    assert value(engine, "atom_length(Text, X)", Text=text) == len(text)
    assert engine.once("X = Y", {"Y": "Capital"}) == {"X": "Capital"}
    with pytest.raises(ronri.ExistenceError, match="no variable Z"):
        engine.once("X = Y", Z=1)


@pytest.mark.parametrize(
    "given",
    [
        *[0, -(2**60) - 1, 2**63, -(2**63) - 1, 7**900, 1.5, float("inf"), Fraction(-(10**30), 7)],
        *["", "山 'x'\0", String("text"), [], [1, ["a", []]], Term("f", Term("g", 1), [Variable(0)])],
    ],
    ids=lambda given: type(given).__name__,
)
def test_a_value_comes_back_as_it_went(engine: Engine, given: object) -> None:
    back = value(engine, "X = Given", Given=given)
    assert (back, type(back)) == (given, type(given))
    assert pickle.loads(pickle.dumps(back)) == given


def test_other_values_go_one_way(engine: Engine) -> None:
    given = (True, None, {"k": (1, 2)}, Path("/a"))
    assert value(engine, "X = Given", Given=given) == ["true", "null", [Term("-", "k", [1, 2])], "/a"]
    with pytest.raises(TypeError, match="type set has no Prolog term"):
        engine.once("X = Y", Y=[{1}])


def test_deep_shared_and_cyclic_values(engine: Engine) -> None:
    deep: Any = 0
    for _ in range(100_000):
        deep = Term("s", deep)
    engine.consult("depth(0, 0). depth(s(X), N) :- depth(X, M), N is M + 1.")
    assert value(engine, "depth(T, X)", T=value(engine, "X = T", T=deep)) == 100_000
    shared: Any = 0
    for _ in range(200):
        shared = [shared, shared]
    assert len(value(engine, "X = T", T=shared)) == 2
    ring: list[object] = []
    ring.append(ring)
    with pytest.raises(ValueError, match="contains itself"):
        engine.once("X = T", T=ring)
    with pytest.raises(ronri.RepresentationError):
        engine.once("X = f(X)")


@pytest.mark.parametrize(
    ("goal", "kind", "words"),
    [
        ("X is Y", ronri.InstantiationError, "instantiated"),
        ("X is foo", ronri.PrologTypeError, "foo is not a number"),
        ("X is 1 / 0", ronri.EvaluationError, "zero"),
        ("missing", ronri.ExistenceError, "unknown procedure missing/0"),
        ("p(", ronri.PrologSyntaxError, "syntax error"),
        ("halt(3)", ronri.HaltError, "status 3"),
        ("throw(mine([1]))", ronri.PrologError, r"mine\(\[1\]\)"),
    ],
)
def test_errors_are_exceptions(engine: Engine, goal: str, kind: type[ronri.PrologError], words: str) -> None:
    with pytest.raises(kind, match=words) as raised:
        engine.once(goal)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), copy.term, str(copy)) == (kind, raised.value.term, str(raised.value))
    assert engine.once("true") == {}


def test_consulting_a_file(engine: Engine, tmp_path: Path) -> None:
    file = tmp_path / "facts.pl"
    file.write_text("p(1).\np(2 3).\np(4).\n")
    with pytest.raises(ronri.PrologSyntaxError, match=r"facts\.pl:2"):
        engine.consult_file(file)
    assert [answer["X"] for answer in engine.query("p(X)")] == [1, 4]


def test_queries_nest_like_loops(engine: Engine) -> None:
    def numbers(high: int) -> Iterator[int]:
        return (answer["N"] for answer in engine.query("between(1, High, N)", High=high))

    assert [(a, b) for a in numbers(2) for b in numbers(a)] == [(1, 1), (2, 1), (2, 2)]
    with pytest.raises(ronri.ExistenceError, match="older one went on"):
        list(zip(numbers(3), numbers(3), strict=True))


def test_leaving_a_query_runs_its_cleanup() -> None:
    engine = Engine(capture_output=True)
    goal = "setup_call_cleanup(true, repeat, write(done))"
    with engine.query(goal) as answers:
        next(answers)
        assert engine.take_output() == ""
    assert engine.take_output() == "done"
    for _ in engine.query(goal):
        break
    assert engine.take_output() == "done"


def test_functions_as_predicates(engine: Engine) -> None:
    engine.predicate(lambda a, b: a + b, name="add")
    engine.predicate(divmod, name="split", outputs=2)
    engine.predicate(str.isupper, name="loud", inputs=1, outputs=0)
    engine.predicate({"a": 0}.get, name="lookup", inputs=1)
    assert engine.once("add(3, 4, S), split(S, 2, Q, R), loud('A'), \\+ loud(a)") == {"S": 7, "Q": 3, "R": 1}
    assert list(engine.query("member(K, [a, b]), lookup(K, V)")) == [{"K": "a", "V": 0}]
    assert engine.once("add(1, 1, 3)") is None


def test_a_generator_is_lazy_and_is_closed_by_a_cut(engine: Engine) -> None:
    events: list[object] = []

    @engine.predicate
    def naturals() -> Iterator[int]:
        try:
            for number in range(10**9):
                events.append(number)
                yield number
        finally:
            events.append("closed")

    engine.predicate(lambda: events[-1], name="last_event")
    assert engine.once("naturals(N), N >= 2, !, last_event(E)") == {"N": 2, "E": "closed"}
    assert events == [0, 1, 2, "closed"]


def test_exceptions_cross_prolog(engine: Engine) -> None:
    mine = KeyError("gone")

    @engine.predicate(outputs=0)
    def fault(kind: str) -> None:
        raise {"own": mine, "term": ronri.PrologError(Term("ball", 1)), "exit": SystemExit(4)}[kind]

    with pytest.raises(KeyError) as raised:
        engine.once("fault(own)")
    assert raised.value is mine
    assert value(engine, "catch(fault(own), error(X, _), true)") == Term("python_error", "KeyError", "'gone'")
    assert value(engine, "catch(fault(term), ball(X), true)") == 1
    with pytest.raises(SystemExit):
        engine.once("repeat, catch(fault(exit), _, true), fail")
    engine.predicate(lambda: engine.once("true"), name="again")
    with pytest.raises(RuntimeError, match="predicate that it is running"):
        engine.once("again(_)")


def test_an_engine_that_its_predicates_refer_to_is_collected() -> None:
    engine = Engine()
    engine.predicate(lambda held=engine: id(held), name="own", inputs=0)
    assert value(engine, "own(X)") == id(engine)
    reference = weakref.ref(engine)
    del engine
    gc.collect()
    assert reference() is None


def test_limits_and_isolation() -> None:
    engine = Engine(memory_limit=8 << 20, without=["processes"], dialect="swi")
    with pytest.raises(ronri.ResourceError):
        engine.once("length(_, 10000000)")
    with pytest.raises(ronri.TimeLimitError):
        engine.once("repeat, fail", time_limit=0.02)
    with pytest.raises(ronri.PrologPermissionError):
        engine.once("shell(true)")
    with pytest.raises(ronri.PrologPermissionError):
        Engine(isolated=True).once("exists_file(x)")
    assert isinstance(value(engine, 'X = "text"'), String)
    wrong: list[dict[str, Any]] = [{"dialect": "x"}, {"without": ["x"]}, {"time_limit": -1}]
    for options in wrong:
        with pytest.raises(ValueError, match=r"unknown|negative"):
            Engine(**options)


def test_python_runs_while_prolog_does(engine: Engine) -> None:
    started = threading.Event()
    engine.predicate(started.set, name="start", outputs=0)

    def cancel() -> None:
        started.wait()
        sum(range(200_000))
        engine.cancel()

    threading.Thread(target=cancel).start()
    with pytest.raises(ronri.CancelledError):
        engine.once("ignore(start), repeat, fail")


def test_threads_take_turns_on_one_engine(engine: Engine) -> None:
    engine.predicate(lambda number: number + 1, name="next")

    def count() -> None:
        for _ in range(300):
            engine.once("get_flag(n, Old), next(Old, New), set_flag(n, New)")

    threads = [threading.Thread(target=count) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert value(engine, "get_flag(n, X)") == 900


@pytest.mark.parametrize(
    "goal", ["repeat, fail", "repeat", "sleep(100)", "read(_)", "repeat, catch((repeat, fail), _, fail)"]
)
def test_ctrl_c_raises_keyboard_interrupt(goal: str) -> None:
    script = f"""
import ronri, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
engine = ronri.Engine()
try:
    list(engine.query("writeln(running), flush_output, {goal}"))
except KeyboardInterrupt:
    print(engine.once("X = alive"))
"""
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-c", script], stdin=pipe, stdout=pipe, text=True) as child:
        assert child.stdout is not None
        try:
            assert child.stdout.readline() == "running\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == 0
        finally:
            child.kill()
        assert child.stdout.read() == "{'X': 'alive'}\n"
