"""What the reading of one keyword may know of the others."""

from __future__ import annotations

from typing import Any

from ._labels import Labels
from ._types import Plain


class Context:
    """One call of a constructor, part of the way from its keywords to plain values."""

    __slots__ = ("given", "has_file", "has_table", "labels", "name", "values")

    def __init__(self, given: dict[str, Any]) -> None:
        #: The values that are still to be read, by parameter. A graph takes those that describe it.
        self.given = given
        self.values: dict[str, Plain] = {}
        self.labels = Labels()
        #: Only a file can have rows of totals among its data.
        self.has_file = self.has_table = False
        #: The parameter that is being read.
        self.name = ""

    @property
    def keyword(self) -> str:
        return self.name.replace("-", "_")

    @property
    def lattice(self) -> tuple[int, ...] | None:
        sides: Any = self.given.get("lattice", self.values.get("lattice"))
        try:
            return tuple(map(int, sides.split("x") if isinstance(sides, str) else sides))
        except (TypeError, ValueError):
            return None
