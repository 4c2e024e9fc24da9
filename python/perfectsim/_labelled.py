"""Draws with their labels, for pandas and ArviZ."""

from __future__ import annotations

import importlib
import itertools
import math
import re
import warnings
from collections.abc import Container, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import as_numbers, restored
from ._numbers import fit_in_int64
from ._perfectsim import VERSION, Block, Built
from ._results import InputWarning
from ._types import Floats, Label


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        raise ModuleNotFoundError(
            f"to_{name} needs {name}: pip install {name}", name=name
        ) from None


def columns(built: Built, by_text: dict[str, Label]) -> list[Label]:
    names: list[Label] = list(built.columns)
    for block, place in _places(built.blocks):
        if block.of == "node" and isinstance(block.labels, list):
            names[place] = restored(block.labels, by_text)
    return names


def label_array(labels: Sequence[Label]) -> NDArray[Any]:
    """Labels in their own type where they share one, and otherwise as objects."""
    if {type(label) for label in labels} in ({int}, {str}, {float}, {int, float}):
        return np.array(labels)
    return np.fromiter(labels, dtype=object, count=len(labels))


def _places(blocks: list[Block]) -> Iterator[tuple[Block, slice]]:
    end = 0
    for block in blocks:
        end += block.width
        yield block, slice(end - block.width, end)


def _by_block(draws: NDArray[Any], built: Built) -> Iterator[tuple[Block, NDArray[Any]]]:
    blocks = built.blocks
    table = draws.reshape(len(draws), sum(block.width for block in blocks))
    for block, place in _places(blocks):
        part = table[:, place]
        is_too_large = block.dtype == "int64" and part.dtype.kind == "f" and not fit_in_int64(part)
        yield block, part if is_too_large else part.astype(block.dtype, copy=False)


def frame(draws: NDArray[Any], built: Built, names: list[Label], start: int) -> Any:
    pandas = library("pandas")
    if draws.dtype.kind == "f" and any(block.dtype != "float64" for block in built.blocks):
        parts = [pandas.DataFrame(part, copy=False) for _, part in _by_block(draws, built)]
        table = pandas.concat(parts, axis=1)
    else:
        table = pandas.DataFrame(draws.reshape(len(draws), len(names)), copy=False)
    table.columns = pandas.Index(names, tupleize_cols=False)
    table.index = pandas.RangeIndex(start, start + len(draws), name="draw")
    return table


def pattern_frame(patterns: list[Floats], names: list[Label], start: int) -> Any:
    """A row for each point. An empty pattern is one row of missing values, as in the CSV file."""
    blank = np.full((1, len(names) - 1), np.nan)
    filled = [pattern if len(pattern) else blank for pattern in patterns]
    points = np.concatenate([blank[:0], *filled])
    table = library("pandas").DataFrame(points, columns=names[1:], copy=False)
    indices = np.arange(start, start + len(patterns))
    table.insert(0, names[0], np.repeat(indices, [len(rows) for rows in filled]))
    # What follows x and y is a mark, such as the point's type.
    return table.astype(dict.fromkeys(names[3:], "Int64"))


def _grid(block: Block) -> list[Sequence[Label]]:
    """The indices along each axis, if the labels are those of a whole array with several."""
    labels = block.labels if block.of == "unit" and isinstance(block.labels, list) else []
    # An index may be a level of some text, in which a comma has a space after it.
    cells = [tuple(re.split(",(?! )", label)) for label in labels]
    axes = [list(dict.fromkeys(axis)) for axis in zip(*cells, strict=False)]
    is_whole = len(cells) == math.prod(map(len, axes)) and cells == list(itertools.product(*axes))
    return list(map(as_numbers, axes)) if is_whole and len(axes) > 1 else []


def _unlike(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def inference_data(draws: NDArray[Any], built: Built, by_text: dict[str, Label], seed: int) -> Any:
    """One chain, with a variable for each block."""
    arviz = library("arviz")
    posterior = {} if built.blocks else {built.columns[0]: draws[None]}
    dims: dict[str, list[str]] = {}
    coords: dict[str, NDArray[Any]] = {}
    # A variable that is named like a dimension would be lost, so one of the two gets an underscore.
    taken = {"chain", "draw", *(block.name for block in built.blocks)}
    for block, part in _by_block(draws, built) if built.blocks else ():
        name = block.name
        if name in ("chain", "draw") or name in posterior:
            name = _unlike(name, taken)
            taken.add(name)
            cause = f"the name {block.name!r} is taken in ArviZ, so the variable is {name!r}"
            warnings.warn(cause, InputWarning, stacklevel=3)
        shape: tuple[int, ...] = ()
        if block.lattice:
            shape, dims[name] = block.lattice, ["row", "column"]
        elif axes := _grid(block):
            shape = tuple(map(len, axes))
            dims[name] = [_unlike(f"{name}_dim_{axis}", taken) for axis in range(len(axes))]
            coords.update(zip(dims[name], map(np.array, axes), strict=True))
        elif block.labels is not None:
            dimension = _unlike("node" if block.of == "node" else f"{name}_unit", taken)
            shape, dims[name] = (block.width,), [dimension]
            coords[dimension] = label_array(as_numbers(restored(block.labels, by_text)))
        posterior[name] = part.reshape(1, len(draws), *shape)
    if arviz.__version__.startswith("0."):
        data = arviz.from_dict(posterior=posterior, coords=coords, dims=dims)
    else:
        data = arviz.from_dict({"posterior": posterior}, coords=coords, dims=dims)
    data.posterior.attrs.update(
        inference_library="perfectsim",
        inference_library_version=VERSION,
        method=built.method,
        seed=seed,
    )
    return data
