"""Search on worker processes, which listen on 127.0.0.1 only and have no dashboard."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import distributed
import pytest

import ronri
from ronri import Term, dask

QUEENS = """
queens(N, Rows) :- numlist(1, N, Free), place(Free, [], Rows).
place([], Rows, Rows).
place([F|Fs], Placed, Rows) :-
    select(Row, [F|Fs], Rest), safe(Placed, Row, 1), place(Rest, [Row|Placed], Rows).
safe([], _, _).
safe([P|Ps], Row, D) :- Row =\\= P + D, Row =\\= P - D, E is D + 1, safe(Ps, Row, E).

spin(0) :- !.
spin(N) :- M is N - 1, spin(M).
endless :- endless.
nest(0, z).
nest(N, s(T)) :- N > 0, M is N - 1, nest(M, T).
"""


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


def sequential(goal: str, **parameters: object) -> list[dict[str, Any]]:
    engine = ronri.Engine()
    engine.consult(QUEENS)
    return list(engine.query(goal, parameters))


def eventually(condition: Callable[[], Any]) -> Any:
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.01)
    pytest.fail("it never happened")


def busy_workers(client: Any) -> list[str]:
    counts = client.run(lambda dask_worker: dask_worker.state.executing_count)
    return [address for address, count in counts.items() if count]


@pytest.mark.parametrize(
    "goal",
    [
        "queens(7, Rows)",
        "between(1, 300, X), X mod 7 =:= 0, (Y = f(Z, Z, _) ; Y is X / 3 ; Y is 7 ^ X)",
        "member(_X, [a, a, b]), (true ; true)",
        "member(X, [1, 2, 3]), X > 1, !, queens(4, Rows)",
        "queens(3, Rows)",
        "fail",
    ],
)
def test_answers_are_those_of_one_engine(client: Any, goal: str) -> None:
    expected = sequential(goal)
    assert list(dask.search(goal, text=QUEENS, scheduler=client, parts=12)) == expected
    assert dask.count(goal, text=QUEENS, scheduler=client, parts=5) == len(expected)


def test_parameters_deep_answers_and_an_address(client: Any) -> None:
    address = client.scheduler.address
    found = dask.search("member(N, Sizes), nest(N, T)", {"Sizes": [1, 5000]}, text=QUEENS, scheduler=address)
    assert [(answer["N"], len(str(answer["T"]))) for answer in found] == [(1, 4), (5000, 15001)]


def test_the_files_go_to_the_workers(client: Any, tmp_path: Path) -> None:
    (tmp_path / "lib").mkdir()
    (tmp_path / "main.pl").write_text(":- use_module(lib/colours). :- include(sizes).")
    (tmp_path / "sizes.pl").write_text("size(1). size(2).")
    (tmp_path / "lib/colours.pl").write_text(
        ":- module(colours, [colour/1]). :- dynamic(folder/1). colour(Folder) :- folder(Folder).\n"
        ":- prolog_load_context(directory, Folder), assertz(folder(Folder))."
    )
    goal = "size(S), \\+ \\+ (colour(F), \\+ sub_atom(F, 0, _, _, Here))"
    found = dask.search(goal, {"Here": tmp_path}, files=tmp_path / "main.pl", scheduler=client, parts=1)
    assert [answer["S"] for answer in found] == [1, 2]


def test_the_first_error_is_raised_and_the_rest_is_stopped(client: Any) -> None:
    goal = "between(1, 8, X), (X = 1 ; X = 2, spin(3000000), throw(a) ; X = 3, throw(b) ; X > 3, endless)"
    with pytest.raises(ronri.PrologError) as raised:
        list(dask.search(goal, text=QUEENS, scheduler=client))
    assert raised.value.term == "a"
    eventually(lambda: not busy_workers(client))


def test_closing_stops_the_workers(client: Any) -> None:
    answers = dask.search("between(1, 9, X), (X =:= 1 -> true ; endless)", text=QUEENS, scheduler=client)
    assert next(answers) == {"X": 1}
    eventually(lambda: busy_workers(client))
    answers.close()
    eventually(lambda: not busy_workers(client))


def test_what_is_wrong_is_said_before_a_cluster_starts() -> None:
    with pytest.raises(ronri.PrologError, match="write"):
        dask.count("member(X, [1, 2]), write(X)")
    with pytest.raises(ronri.PrologSyntaxError):
        dask.count("p", text="p(")
    with pytest.raises(ronri.ExistenceError) as raised:
        dask.count("true", {"X": 1})
    assert raised.value.term.args[0] == Term("existence_error", "variable", "X")
    with pytest.raises(ValueError, match="at least 1"):
        dask.count("true", parts=0)


def test_the_command_with_a_local_cluster(tmp_path: Path) -> None:
    (tmp_path / "queens.pl").write_text(QUEENS)
    words = ["queens.pl", "queens(4, Rows), spin(1000000)", "--workers=1", "--progress"]
    done = subprocess.run(
        [sys.executable, "-m", "ronri._command", *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (0, "Rows = [3,1,4,2]\nRows = [2,4,1,3]\n")
    assert " parts, " in done.stderr


def test_killing_a_worker_loses_and_doubles_nothing(client: Any) -> None:
    goal = "queens(8, Rows), spin(Work)"
    processes = client.run(os.getpid)
    answers = dask.search(goal, {"Work": 100_000_000}, text=QUEENS, scheduler=client, parts=32)
    found = [next(answers)]

    def victims() -> list[str]:
        """The workers that are running a part, and hold the result of one that has not been fetched."""
        holders = {address for address, keys in client.has_what().items() if len(keys) > 1}
        return [address for address in busy_workers(client) if address in holders]

    victim = eventually(victims)[0]
    os.kill(processes[victim], signal.SIGKILL)
    found += answers
    assert found == sequential(goal, Work=0)
    assert victim not in client.nthreads()
