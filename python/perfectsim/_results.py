"""What models return, raise and warn of, apart from draws."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class BudgetExhausted(RuntimeError):
    """A draw ran out of steps or memory.

    Raise the budget, and go on from `start=index` with the same `seed`. Giving up, or trying
    another seed, favours quick draws and so biases the sample.

    Attributes
    ----------
    index : int
        The index of the draw that ran out.
    seed : int
        The run's seed, whether it was given or not.
    draws
        The draws before it, as `sample` would return them.
    """

    __module__ = "perfectsim"

    def __init__(self, message: str, index: int, seed: int, draws: Any) -> None:
        super().__init__(message)
        self.index = index
        self.seed = seed
        self.draws = draws

    def __reduce__(self) -> tuple[type[BudgetExhausted], tuple[str, int, int, Any]]:
        return type(self), (str(self), self.index, self.seed, self.draws)


class InputWarning(UserWarning):
    """Something in a model's input was skipped, assumed or adjusted."""

    __module__ = "perfectsim"


class Fact(NamedTuple):
    """A number that a method finds on its way. Only an estimate has a standard error."""

    value: float
    standard_error: float | None


@dataclass(frozen=True, repr=False)
class AuditReport:
    """What an audit found. Printing it gives a line for each check, and then the verdict."""

    #: "no coalescence" means that no check failed, but that a draw ran out of its budget.
    verdict: Literal["passed", "failed", "no coalescence"]
    checks: dict[str, Literal["passed", "failed", "skipped"]]
    seed: int
    text: str = field(compare=False)

    @property
    def passed(self) -> bool:
        """Whether no check failed, and every draw coalesced."""
        return self.verdict == "passed"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.text
