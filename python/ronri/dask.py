"""Searching across machines. The goal is split here, and Dask runs the parts, again if they are lost."""

import os
import signal
import sys
import time
import uuid
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from typing import Any, Literal, TypedDict, Unpack

from ronri._errors import PrologError
from ronri._parts import Program, Solver, Wanted, split, unpack

try:
    import distributed
except ImportError as error:
    raise ImportError("ronri.dask needs the extra dask: pip install 'ronri[dask]'") from error

__all__ = ["Options", "count", "search"]

_LEAST_PARTS = 64
_PARTS_PER_THREAD = 16
_RETRIES = 2
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 40

_File = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of search and count."""

    files: _File | Iterable[_File]
    """The program's files. They go to the workers with the files that they load."""
    text: str
    """More of the program, or all of it."""
    scheduler: "str | distributed.Client | None"
    """A scheduler's address, or a client. Without one, a local cluster lasts as long as the search."""
    workers: int | None
    """The processes of the local cluster."""
    threads: int | None
    """The threads of each process of the local cluster."""
    parts: int | None
    """How many tasks to make. By default 16 for each thread of the cluster, and at least 64."""
    progress: bool | None
    """Whether to draw a bar on the standard error. By default if that is a terminal."""
    dialect: Literal["iso", "swi"]
    memory_limit: int | None


# The solvers of a worker process, by search. One that has been stopped stays, to refuse late tasks.
_solvers: dict[str, Solver] = {}


def _solve(program: Program, search_id: str, batch: bytes, wanted: Wanted) -> bytes | PrologError:
    threads = distributed.get_worker().state.nthreads
    return _solvers.setdefault(search_id, Solver()).solve(program, batch, wanted, threads)


def _stop(search_id: str) -> None:
    _solvers.setdefault(search_id, Solver()).stop()


def _ignore_ctrl_c() -> None:
    """A terminal sends it to local workers too, and they are stopped by their caller."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _provide(program: Program) -> Program:
    """As a task the program reaches each worker once, and unlike scattered data it survives their loss."""
    return program


class _Bar:
    """A progress bar that leaves the line free between waits. Dask's own would block until the end."""

    def __init__(self, total: int, is_shown: bool) -> None:
        self._total, self._is_shown, self._start = total, is_shown, time.monotonic()

    def wait(self, pending: Sequence[Any]) -> None:
        """Wait for the first of the tasks whose results are still to be taken."""
        line = ""
        try:
            while self._is_shown and not pending[0].done():
                done = self._total - sum(not future.done() for future in pending)
                bar = "#" * (_BAR_WIDTH * done // self._total)
                line = (
                    f"[{bar:{_BAR_WIDTH}}] {done}/{self._total} parts, {time.monotonic() - self._start:.0f} s"
                )
                print("\r" + line, end="", file=sys.stderr, flush=True)
                with suppress(TimeoutError):
                    pending[0].exception(timeout=_REDRAW_SECONDS)
        finally:
            if line:
                print("\r" + " " * len(line) + "\r", end="", file=sys.stderr, flush=True)


def _connect(options: Options, stack: ExitStack) -> Any:
    scheduler = options.get("scheduler")
    if isinstance(scheduler, distributed.Client):
        return scheduler
    cluster = scheduler or stack.enter_context(
        distributed.LocalCluster(
            n_workers=options.get("workers"),
            threads_per_worker=options.get("threads"),
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        )
    )
    client = stack.enter_context(distributed.Client(cluster, set_as_default=False))
    if not scheduler:
        client.run(_ignore_ctrl_c)
    return client


def _check(options: Options) -> None:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    numbers = {
        "workers": options.get("workers"),
        "threads": options.get("threads"),
        "parts": options.get("parts"),
    }
    for name, number in numbers.items():
        if number is not None and number < 1:
            raise ValueError(f"{name} must be at least 1")
        if number is not None and name != "parts" and options.get("scheduler") is not None:
            raise ValueError(f"{name} applies to a local cluster, and a scheduler is given")


def _abandon(client: Any, search_id: str, futures: list[Any]) -> None:
    """Dask cannot stop a task that has started, so the engines are told."""
    with suppress(OSError):
        client.cancel(futures)
        client.run(_stop, search_id, on_error="ignore")


def _results(
    goal: str, parameters: Mapping[str, object], wanted: Wanted, options: Options
) -> Generator[tuple[list[str], list[Any]], None, None]:
    """The names in the answers with the results of each task, in order. Each task is read once."""
    _check(options)
    files = options.get("files", ())
    names = tuple(map(os.path.abspath, [files] if isinstance(files, str | os.PathLike) else files))
    program = Program(
        names, options.get("text", ""), options.get("dialect", "iso"), options.get("memory_limit")
    )
    engine = program.load()
    print(engine.take_messages(), end="", file=sys.stderr)
    program = program.with_sources(engine)
    # A goal that cannot be split is refused before a cluster is started for it.
    split(engine, goal, parameters, wanted, 1)
    with ExitStack() as stack:
        client = _connect(options, stack)
        parts = options.get("parts") or max(_LEAST_PARTS, _PARTS_PER_THREAD * sum(client.nthreads().values()))
        variables, batches = split(engine, goal, parameters, wanted, parts)
        search_id = uuid.uuid4().hex
        provided = client.submit(_provide, program, key=f"ronri-program-{search_id}")
        pending: list[Any] = []
        stack.callback(_abandon, client, search_id, pending)
        for index, batch in enumerate(batches):
            manner = {"key": (f"ronri-part-{search_id}", index), "priority": -index, "retries": _RETRIES}
            pending.append(client.submit(_solve, provided, search_id, batch, wanted, **manner))
        progress = options.get("progress")
        bar = _Bar(len(pending), sys.stderr.isatty() if progress is None else progress)
        while pending:
            bar.wait(pending)
            result = pending[0].result()
            del pending[0]
            if isinstance(result, PrologError):
                raise result
            yield variables, unpack(result)


def search(
    goal: str, parameters: Mapping[str, object] | None = None, /, **options: Unpack[Options]
) -> Generator[dict[str, Any], None, None]:
    """The answers of a goal without side effects, in Prolog's order, each once.

    The search starts when the first answer is asked for, and stops when the generator is closed.
    """
    with closing(_results(goal, parameters or {}, "answers", options)) as results:
        for names, rows in results:
            yield from (dict(zip(names, row, strict=True)) for row in rows)


def count(goal: str, parameters: Mapping[str, object] | None = None, /, **options: Unpack[Options]) -> int:
    """How many answers a goal without side effects has. Only the numbers travel."""
    return sum(sum(counts) for _, counts in _results(goal, parameters or {}, "count", options))
