"""Splitting a search into parts and solving them, with nothing of Dask. All that travels is plain data."""

import os
import pickle
import tempfile
import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from ronri._engine import Engine
from ronri._errors import CancelledError, PrologError
from ronri._terms import Term

SUPPORT = r"""
:- module('$spread', []).

split(Text, Parameters, Wanted, AtLeast, Names, Parts) :-
    user:atom_to_term(Text, Goal, Bindings),
    maplist(bind(Bindings), Parameters),
    findall(Name, ( Wanted == answers, member(Name = Value, Bindings), is_shown(Name, Value) ), Names),
    maplist(value(Bindings), Names, Template),
    par_split(Template, user:Goal, AtLeast, Parts).

bind(Bindings, Name-Value) :-
    (   memberchk(Name = Variable, Bindings) -> Variable = Value
    ;   throw(error(existence_error(variable, Name), context(_, 'the goal has no such variable')))
    ).

is_shown(Name, Value) :- \+ sub_atom(Name, 0, _, _, '_'), \+ ground(Value).

value(Bindings, Name, Value) :- memberchk(Name = Value, Bindings).

solve(answers, Parts, Threads, Values) :-
    member(Template-Goal, Parts),
    par_findall(Template, user:Goal, All, [threads(Threads)]),
    member(Values, All).
solve(count, Parts, Threads, Count) :-
    member(_-Goal, Parts),
    par_count(user:Goal, Count, [threads(Threads)]).

source(File) :- source_file(Source), ( File = Source ; source_file_property(Source, includes(File, _)) ).
"""

Wanted = Literal["answers", "count"]


def _flatten(value: Any) -> list[Any]:
    """The parts of a value in prefix order, with a tuple of name and arity for each that has parts."""
    flat: list[Any] = []
    pending = [value]
    while pending:
        part = pending.pop()
        if isinstance(part, Term | list):
            name, items = (part.name, part.args) if isinstance(part, Term) else (None, part)
            flat.append((name, len(items)))
            pending.extend(reversed(items))
        else:
            flat.append(part)
    return flat


def _rebuild(flat: Sequence[Any]) -> Any:
    done: list[Any] = []
    for part in reversed(flat):
        if isinstance(part, tuple):
            items = [done.pop() for _ in range(part[1])]
            part = items if part[0] is None else Term(part[0], *items)
        done.append(part)
    return done.pop()


def pack(values: list[Any]) -> bytes:
    """Pickle values, even those that are too deep for pickle."""
    try:
        return pickle.dumps(values)
    except RecursionError:
        return pickle.dumps(tuple(_flatten(values)))


def unpack(packed: bytes) -> list[Any]:
    """The reverse of pack."""
    loaded = pickle.loads(packed)
    return list(_rebuild(loaded) if isinstance(loaded, tuple) else loaded)


@dataclass(frozen=True)
class Program:
    """What to load: files by their absolute names, and then a text."""

    files: tuple[str, ...]
    text: str
    dialect: Literal["iso", "swi"]
    memory_limit: int | None
    sources: tuple[tuple[str, bytes], ...] = ()
    """The names and contents of the files, and of all that they load."""

    def load(self, root: str = "") -> Engine:
        """A new engine with the program, whose files are under a folder. What it writes is dropped."""
        engine = Engine(dialect=self.dialect, memory_limit=self.memory_limit, capture_output=True)
        for file in self.files:
            engine.consult_file(root + file)
        engine.consult(self.text)
        engine.consult(SUPPORT)
        return engine

    def with_sources(self, engine: Engine) -> "Program":
        """The same program, with the files that an engine has loaded for it."""
        names = {answer["File"] for answer in engine.query("'$spread':source(File)")}
        paths = [Path(name) for name in sorted(names) if os.path.isabs(name)]
        return replace(self, sources=tuple((str(path), path.read_bytes()) for path in paths))


def split(
    engine: Engine, goal: str, parameters: Mapping[str, object], wanted: Wanted, count: int
) -> tuple[list[str], list[bytes]]:
    """The names in the answers, and at most `count` batches of parts, whose answers follow one another."""
    found = engine.once(
        "'$spread':split(Goal, Parameters, Wanted, Count, Names, Parts)",
        {"Goal": goal, "Parameters": dict(parameters), "Wanted": wanted, "Count": count},
    )
    assert found is not None, "a goal without answers has no parts"
    parts = found["Parts"]
    count = min(count, len(parts))
    batches = (
        parts[len(parts) * index // count : len(parts) * (index + 1) // count] for index in range(count)
    )
    return found["Names"], [pack(batch) for batch in batches]


class Solver:
    """The engine of one search in one process. Batches take turns on it, each with all the threads."""

    def __init__(self) -> None:
        self._turn = threading.Lock()
        self._engine: Engine | None = None
        self._is_stopped = False

    def _load(self, program: Program) -> Engine:
        with tempfile.TemporaryDirectory(prefix="ronri-") as root:
            for name, contents in program.sources:
                path = Path(root + name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(contents)
            return program.load(root)

    def solve(self, program: Program, batch: bytes, wanted: Wanted, threads: int) -> bytes | PrologError:
        """The packed results of a batch. An error of the program is a result too: a retry cannot help."""
        parameters = {"Wanted": wanted, "_Parts": unpack(batch), "Threads": threads}
        with self._turn:
            try:
                engine = self._engine = self._engine or self._load(program)
                results = engine.query("'$spread':solve(Wanted, _Parts, Threads, Result)", parameters)
                # The query exists by now, so a later stop cancels it.
                if self._is_stopped:
                    raise CancelledError("cancelled", "the search is over")
                return pack([answer["Result"] for answer in results])
            except PrologError as error:
                return error.with_traceback(None)
            finally:
                if self._is_stopped:
                    self._engine = None

    def stop(self) -> None:
        """Cancel the batch that is running and all that come later, and let the engine go."""
        self._is_stopped = True
        engine, self._engine = self._engine, None
        if engine is not None:
            engine.cancel()
