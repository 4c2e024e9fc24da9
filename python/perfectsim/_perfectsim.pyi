from collections.abc import Callable
from typing import Any, Literal, TypeAlias, final

from numpy.typing import NDArray
from typing_extensions import Self

from ._run import Run
from ._types import Floats, Plain

__all__ = ["VERSION", "Block", "Built", "Entry", "Parameter", "Refused", "entries"]

# Names, or the first and the end of a range.
_Listed: TypeAlias = list[str] | tuple[int, int]
# How many draws were made, the budget to raise, and the error in words.
_Exhausted: TypeAlias = tuple[int, str, str]
_Verdict: TypeAlias = Literal["passed", "failed", "no coalescence"]
_Outcome: TypeAlias = Literal["passed", "failed", "skipped"]

VERSION: str

class Refused(ValueError): ...

@final
class Parameter:
    name: str
    alias: str | None
    takes: str
    choices: list[str]
    help: str
    default: str | None
    is_data: bool
    is_required: bool
    is_alternative: bool
    names_columns: bool
    row_length: str | None

@final
class Entry:
    name: str
    law: str
    details: str
    columns: str
    parameters: list[Parameter]
    examples: list[list[tuple[str, str]]]

@final
class Block:
    name: str
    of: Literal["node", "unit"] | None
    labels: _Listed | None
    dtype: str
    lattice: tuple[int, int] | None
    width: int

@final
class Built:
    notes: list[str]
    method: str
    parameters: list[tuple[str, str]]
    columns: list[str]
    blocks: list[Block]
    states: _Listed | None
    layout: tuple[Literal["columns", "state", "points"], str, list[int]]
    def __new__(cls, name: str, values: dict[str, Plain]) -> Self: ...
    def facts(self) -> list[tuple[str, float, float | None]]: ...
    def advice(self) -> str: ...
    def fill(self, out: NDArray[Any], run: Run, with_times: bool) -> _Exhausted | None: ...
    def patterns(
        self, run: Run, check: Callable[[float], None]
    ) -> tuple[Floats, list[int], _Exhausted | None]: ...
    def audit(
        self, seed: int, effort: float, max_steps: int | None
    ) -> tuple[_Verdict, list[tuple[str, _Outcome]], str]: ...

def entries() -> list[Entry]: ...
