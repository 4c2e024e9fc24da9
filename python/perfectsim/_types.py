"""What keywords accept, and the plain values that they become."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsFloat, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Frame(Protocol):
    """A data frame, such as that of pandas."""

    @property
    def columns(self) -> Any: ...


class Sparse(Protocol):
    """A matrix or array of scipy.sparse."""

    def tocoo(self) -> Any: ...


class Graph(Protocol):
    """A graph of networkx."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...


class Geometry(Protocol):
    """A shape of shapely or geopandas."""

    @property
    def __geo_interface__(self) -> Any: ...


Label: TypeAlias = Hashable
Floats: TypeAlias = NDArray[np.float64]

Path: TypeAlias = str | os.PathLike[str]
Number: TypeAlias = SupportsFloat
Count: TypeAlias = SupportsIndex | float
Numbers: TypeAlias = ArrayLike
ByNode: TypeAlias = ArrayLike | Mapping[Any, float]
Scalars: TypeAlias = Mapping[str, Number] | str
Column: TypeAlias = str | ArrayLike
Names: TypeAlias = Sequence[str]
Columns: TypeAlias = Names | ArrayLike | Frame
Sides: TypeAlias = Sequence[int] | str
Table: TypeAlias = Path | Frame | Mapping[str, ArrayLike] | ArrayLike
Matrix: TypeAlias = Path | ArrayLike | Frame | Sparse | Graph
Edges: TypeAlias = Matrix | Iterable[Sequence[Any]] | Mapping[Any, Any]
Region: TypeAlias = Table | Geometry | Mapping[str, Any]
Data: TypeAlias = Table | Geometry | Mapping[str, Any] | Sequence[Table]
Progress: TypeAlias = bool | Callable[[int, int], object] | None
Rng: TypeAlias = (
    int | Sequence[int] | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator
)

# Names, or a count of positions from 0.
Axis: TypeAlias = list[str] | int

# A name's numbers; or a shape, its strings, and the levels if they are given; or why it is neither.
Datum: TypeAlias = Floats | tuple[list[int], list[str | None], list[str] | None] | str
# Whether they are the columns of a data frame, and the names with their values.
Named: TypeAlias = tuple[bool, list[tuple[str, Datum]]]

# A parameter's value as the extension takes it. Pickles hold these, so a form never changes its
# meaning. Text is as it would be typed after the flag, and arrays are in C order.
Plain: TypeAlias = (
    bool
    | float
    | str
    | list[str]
    | Floats
    | tuple[Literal["by node"], list[str], Floats]
    # The nodes, and a row for each edge: two positions, and perhaps a weight.
    | tuple[Literal["edges"], Axis | None, Floats]
    # The rows, the columns, and the matrix or a row (i, j, value) for each entry.
    | tuple[Literal["dense", "sparse"], Axis, Axis, Floats]
    # Each file's name in messages, and its content.
    | tuple[Literal["files"], list[tuple[str, bytes]]]
    # A model's dicts and data frames, and its files.
    | tuple[Literal["variables"], list[Named], list[tuple[str, bytes]]]
)
