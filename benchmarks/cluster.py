"""Two Dask workers of one thread each against one, counting the ways to place queens.

Run with `scripts/python --release -- benchmarks/cluster.py`. It also prints what two independent processes
get from this machine.
"""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import distributed

import ronri
from ronri import dask

PROGRAM = r"""
queens(N, Rows) :- numlist(1, N, Free), place(Free, [], Rows).
place([], Rows, Rows).
place([F|Fs], Placed, Rows) :- pick(Row, [F|Fs], Rest), safe(Placed, Row, 1), place(Rest, [Row|Placed], Rows).
pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).
safe([], _, _).
safe([P|Ps], Row, D) :- Row =\= P + D, Row =\= P - D, E is D + 1, safe(Ps, Row, E).
"""
GOAL = "member(Size, Sizes), queens(Size, _)"
SIZE = 13
SECONDS = 13
PROBE_ROUNDS = 3


def on_cluster(workers: int, rounds: int) -> tuple[float, int]:
    """The seconds and the count of a search on workers that are already running."""
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        start = time.perf_counter()
        count = dask.count(
            GOAL, {"Sizes": [SIZE] * rounds}, text=PROGRAM, scheduler=cluster.scheduler_address
        )
        return time.perf_counter() - start, count


def alone(rounds: int) -> float:
    """The seconds of the search on one thread of this process."""
    engine = ronri.Engine()
    engine.consult(PROGRAM)
    start = time.perf_counter()
    engine.once(f"par_count(({GOAL}), _, [threads(1)])", Sizes=[SIZE] * rounds)
    return time.perf_counter() - start


def main() -> None:
    """Print the times and their ratio."""
    single = alone(PROBE_ROUNDS)
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        pair = max(pool.map(alone, [PROBE_ROUNDS] * 2))
    rounds = math.ceil(SECONDS * PROBE_ROUNDS / single)
    (one, count), (two, again) = on_cluster(1, rounds), on_cluster(2, rounds)
    assert count == again, "the counts differ"
    print(f"{SIZE} queens {rounds} times, {count} answers: one worker {one:.1f} s, two workers {two:.1f} s")
    print(f"two workers against one: {one / two:.2f}x")
    print(f"two independent processes without Dask: {2 * single / pair:.2f}x")


if __name__ == "__main__":
    main()
