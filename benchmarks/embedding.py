"""What the Python package costs. Run with `scripts/python --release -- benchmarks/embedding.py`."""

import statistics
import timeit
from collections.abc import Callable

import ronri

QUERY_BOUND = 10e-6
ENGINE_BOUND = 2e-3


def report(name: str, bound: float, steps: int, step: Callable[[], object]) -> None:
    """Print the mean time of a step in the median batch and in the best, and the median against a bound."""
    times = [batch / steps for batch in timeit.repeat(step, number=steps, repeat=21)]
    median, best = statistics.median(times), min(times)
    share = f"{median / bound:.2f} of {bound * 1e6:g} µs"
    print(f"{name:<28}{median * 1e6:9.2f} µs  (best {best * 1e6:.2f})  {share}")


def main() -> None:
    """Print the table."""
    engine = ronri.Engine()
    engine.consult("parent(tom, bob). parent(bob, ann).")
    engine.predicate(lambda number: number + 1, name="next")
    report("once: X = 1", QUERY_BOUND, 5000, lambda: engine.once("X = 1"))
    report("once: with a parameter", QUERY_BOUND, 5000, lambda: engine.once("parent(P, C)", P="tom"))
    report("query: all of one answer", QUERY_BOUND, 5000, lambda: list(engine.query("parent(tom, C)")))
    report("once: a Python predicate", QUERY_BOUND, 5000, lambda: engine.once("next(1, X)"))
    report("make and drop an engine", ENGINE_BOUND, 50, ronri.Engine)


if __name__ == "__main__":
    main()
