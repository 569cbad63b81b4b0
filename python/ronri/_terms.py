"""The terms that have no counterpart among Python's own types."""

from dataclasses import dataclass
from typing import Any

from ronri import _native


class String(str):
    """A Prolog string. A plain str is an atom."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"String({super().__repr__()})"


@dataclass(frozen=True, slots=True)
class Variable:
    """An unbound variable. Within an answer or a call, equal numbers mean the same variable."""

    number: int = 0

    def __str__(self) -> str:
        return f"_{self.number}"


@dataclass(frozen=True, init=False, repr=False, slots=True)
class Term:
    """A compound term. Its str is its Prolog text.

    >>> print(Term("-", "Tom", [1, 2]))
    'Tom'-[1,2]
    """

    name: str
    args: tuple[Any, ...]

    def __init__(self, name: str, *args: object) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "args", args)

    def __repr__(self) -> str:
        return f"Term({', '.join(map(repr, (self.name, *self.args)))})"

    def __str__(self) -> str:
        return _native.text(self)

    def __reduce__(self) -> tuple[type["Term"], tuple[Any, ...]]:
        return Term, (self.name, *self.args)
