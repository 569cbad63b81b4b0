"""Ronri, a Prolog system with a native compiler.

>>> import ronri
>>> engine = ronri.Engine()
>>> engine.consult("parent(tom, bob). parent(tom, liz).")
>>> list(engine.query("parent(Parent, Child)", Parent="tom"))
[{'Child': 'bob'}, {'Child': 'liz'}]
"""

from ronri._engine import Engine
from ronri._errors import (
    CancelledError,
    DomainError,
    EvaluationError,
    ExistenceError,
    HaltError,
    InstantiationError,
    PrologError,
    PrologPermissionError,
    PrologSyntaxError,
    PrologSystemError,
    PrologTypeError,
    RepresentationError,
    ResourceError,
    TimeLimitError,
    UninstantiationError,
)
from ronri._native import Query, __version__
from ronri._terms import String, Term, Variable

__all__ = [
    "CancelledError",
    "DomainError",
    "Engine",
    "EvaluationError",
    "ExistenceError",
    "HaltError",
    "InstantiationError",
    "PrologError",
    "PrologPermissionError",
    "PrologSyntaxError",
    "PrologSystemError",
    "PrologTypeError",
    "Query",
    "RepresentationError",
    "ResourceError",
    "String",
    "Term",
    "TimeLimitError",
    "UninstantiationError",
    "Variable",
    "__version__",
]
