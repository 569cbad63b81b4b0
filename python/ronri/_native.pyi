from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Self, final

from typing_extensions import disjoint_base

__all__ = ["Engine", "Query", "__version__", "text"]

__version__: str

def text(value: object) -> str: ...

@disjoint_base
class Engine:
    def __new__(
        cls,
        *,
        memory_limit: int | None = None,
        time_limit: float | None = None,
        dialect: Literal["iso", "swi"] = "iso",
        capture_output: bool = False,
        isolated: bool = False,
        without: Sequence[Literal["files", "processes", "foreign", "databases", "display"]] | None = None,
    ) -> Self: ...
    def consult(self, text: str) -> None: ...
    def consult_file(self, path: str | PathLike[str]) -> None: ...
    def query(
        self,
        goal: str,
        parameters: Mapping[str, object] | None = None,
        /,
        *,
        time_limit: float | None = None,
        **variables: object,
    ) -> Query: ...
    def once(
        self,
        goal: str,
        parameters: Mapping[str, object] | None = None,
        /,
        *,
        time_limit: float | None = None,
        **variables: object,
    ) -> dict[str, Any] | None: ...
    def cancel(self) -> None: ...
    def take_output(self) -> str: ...
    def take_messages(self) -> str: ...
    def _define(self, name: str, arity: int, many: bool, function: Callable[..., Any]) -> None: ...

@final
class Query:
    def __iter__(self) -> Self: ...
    def __next__(self) -> dict[str, Any]: ...
    def __enter__(self) -> Self: ...
    def __exit__(self, *_exception: object) -> None: ...
    def close(self) -> None: ...
