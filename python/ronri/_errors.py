"""Prolog's errors as exceptions. The names that Python has taken start with Prolog."""

from typing import Any

from ronri._terms import Term, Variable


class PrologError(Exception):
    """A term that was thrown and not caught. Raising one in a predicate throws its term."""

    def __init__(self, term: object, message: str | None = None) -> None:
        super().__init__(term, message)
        self.term: Any = term
        self.message = f"uncaught exception: {term}" if message is None else message

    def __str__(self) -> str:
        return self.message


class InstantiationError(PrologError):
    """An argument is unbound and must not be."""


class UninstantiationError(PrologError):
    """An argument is bound and must not be."""


class PrologTypeError(PrologError):
    """An argument has the wrong type."""


class DomainError(PrologError):
    """An argument has the right type and a wrong value."""


class ExistenceError(PrologError):
    """A predicate, a file or a variable does not exist."""


class PrologPermissionError(PrologError):
    """The action is not allowed, as when the engine was made without the access."""


class RepresentationError(PrologError):
    """A value cannot be represented, as when an answer is a cyclic term."""


class EvaluationError(PrologError):
    """Arithmetic has no result."""


class ResourceError(PrologError):
    """Memory or another resource ran out."""


class PrologSyntaxError(PrologError):
    """Text is not Prolog."""


class PrologSystemError(PrologError):
    """The operating system reported a failure."""


class TimeLimitError(PrologError):
    """A time limit ran out."""


class CancelledError(PrologError):
    """The query was cancelled."""


class HaltError(PrologError):
    """The program called halt/1. The term is halt(Status), and the engine lives on."""


def ball(exception: Exception) -> object:
    """The term that Prolog sees for an exception in a predicate."""
    if isinstance(exception, PrologError):
        return exception.term
    return Term("error", Term("python_error", type(exception).__name__, str(exception)), Variable())
