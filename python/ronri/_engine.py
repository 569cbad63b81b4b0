"""The engine, with the part of it that turns functions into predicates."""

import inspect
import weakref
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import cached_property
from typing import Any, TypeVar, overload

from ronri import _native

Function = TypeVar("Function", bound=Callable[..., Any])


def _count_inputs(function: Callable[..., Any]) -> int:
    parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_POSITIONAL for parameter in parameters):
        raise TypeError("a function with *args needs inputs=")
    return sum(parameter.kind <= parameter.POSITIONAL_OR_KEYWORD for parameter in parameters)


def _row(result: Any, outputs: int) -> Sequence[object]:
    if outputs < 2:
        return (result,) * outputs
    if not isinstance(result, tuple | list) or len(result) != outputs:
        raise TypeError(f"expected a tuple of {outputs} values, not {result!r}")
    return result


class Engine(_native.Engine):
    """A Prolog system of its own, which shares nothing with any other.

    memory_limit is in bytes, for the stacks and again for clauses and atoms. time_limit is in seconds, for
    each query or consult. dialect is "iso" or "swi". capture_output keeps output for take_output() and
    take_messages(). without lists kinds of access to take away, from "files", "processes", "foreign",
    "databases" and "display", and isolated takes them all.

    Threads may share an engine, and then take turns. Separate engines run at the same time.
    """

    @cached_property
    def _functions(self) -> dict[tuple[str, int], Callable[..., Any]]:
        """The owner of the predicates, where the garbage collector can see if they refer to the engine."""
        return {}

    @overload
    def predicate(
        self, function: Function, /, *, name: str | None = None, inputs: int | None = None, outputs: int = 1
    ) -> Function: ...

    @overload
    def predicate(
        self, /, *, name: str | None = None, inputs: int | None = None, outputs: int = 1
    ) -> Callable[[Function], Function]: ...

    def predicate(
        self,
        function: Function | None = None,
        /,
        *,
        name: str | None = None,
        inputs: int | None = None,
        outputs: int = 1,
    ) -> Function | Callable[[Function], Function]:
        """Define a function as a predicate, in place of any definition. It serves as a decorator.

        The predicate's first arguments go to the function, and the last `outputs` are unified with what it
        returns: one value, or a tuple of several. None fails. With no outputs, any false value fails.
        A generator function gives one answer for each value that it yields, on backtracking.

        >>> engine = Engine()
        >>> @engine.predicate
        ... def words(text):
        ...     yield from text.split()
        >>> [answer["W"] for answer in engine.query("words('to be', W)")]
        ['to', 'be']
        """
        if function is None:
            return lambda given: self.predicate(given, name=name, inputs=inputs, outputs=outputs)
        count = _count_inputs(function) if inputs is None else inputs
        if count < 0 or outputs < 0:
            raise ValueError("inputs and outputs cannot be negative")
        call: Callable[..., Any] = function

        def one(*arguments: object) -> Sequence[object] | None:
            result = call(*arguments[:count])
            fails = result is None if outputs else not result
            return None if fails else _row(result, outputs)

        def each(*arguments: object) -> Generator[Sequence[object], None, None]:
            with closing(call(*arguments[:count])) as results:
                for result in results:
                    yield _row(result, outputs)

        many = inspect.isgeneratorfunction(function)
        adapter: Callable[..., Any] = each if many else one
        key = (function.__name__ if name is None else name, count + outputs)
        self._define(*key, many, weakref.proxy(adapter))
        self._functions[key] = adapter
        return function
