"""Graphs and matrices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _tables
from ._context import Context
from ._labels import is_default
from ._numbers import brief, floats, is_missing, whole
from ._types import Axis, Floats, Label, Plain

_EDGE = "a row for each edge: two nodes, and perhaps a weight"
_SINGLE_ROUNDING = 1e-6


def _is_graph(value: object) -> bool:
    return hasattr(value, "nodes") and hasattr(value, "adjacency")


def edges(value: Any, context: Context) -> Plain:
    if type(value) is np.ndarray and value.dtype.kind in "iuf" and "node-ids" not in context.given:
        _refuse_keys(value if value.ndim == 2 else (), context)
        return _from_positions(floats(value), context)
    if _tables.is_path(value):
        return _tables.from_path(value, context)
    if _is_graph(value):
        return "edges", *_from_graph(value, context)
    if hasattr(value, "tocoo"):
        if value.shape[0] != value.shape[-1]:
            raise ValueError(f"a sparse graph must be square, not of shape {value.shape}")
        return "edges", value.shape[0], _weighted(_sparse_entries(value), context)
    if "MultiEdge" in type(value).__name__:
        return _from_rows(_without_keys(value), context)
    if isinstance(value, Mapping) and all(isinstance(key, tuple) for key in value):
        return _from_rows([(*pair, weight) for pair, weight in value.items()], context)
    columns = _tables.columns_of(value)
    if columns is None:
        # Only a view of a graph knows that its third items are data.
        if isinstance(value, Iterable) and not type(value).__name__.endswith("DataView"):
            value = list(value)
            _refuse_keys(value, context)
        return _from_rows(value, context)
    for _, cells in columns:
        for cell in cells:
            if isinstance(cell, int | tuple) and not isinstance(cell, bool):
                context.labels.add(cell)
    context.given.setdefault("header", "yes")
    return _tables.from_columns(columns, context)


def _without_keys(view: Any) -> Any:
    """The edges in a view of a networkx multigraph."""
    if isinstance(view, Mapping):
        return [(i, j, data) for (i, j, _), data in view.items()]
    return [(*row[:2], *row[3:]) for row in view] if view.keys else view


def _refuse_keys(rows: Iterable[Any], context: Context) -> None:
    """A multigraph's edges are triples too, whose third items number each pair's edges from 0."""
    if "weight" in context.given:
        return
    earlier: Counter[tuple[str, str]] = Counter()
    for row in rows:
        is_triple = isinstance(row, tuple | list | np.ndarray) and len(row) == 3
        if not is_triple or isinstance(row[2], bool) or not isinstance(row[2], int | np.integer):
            return
        pair = repr(row[0]), repr(row[1])
        if row[2] != earlier[pair]:
            return
        earlier[pair] += 1
    if earlier:
        raise ValueError(
            "the third item of each edge can be a weight, or the key that a networkx multigraph "
            "gives it; pass the graph itself, or --weight none, or write the weights as floats"
        )


def _from_positions(rows: Floats, context: Context) -> Plain:
    if rows.size == 0:
        rows = rows.reshape(0, 2)
    if rows.ndim != 2 or not 2 <= rows.shape[1] <= 3:
        is_square = rows.ndim == 2 and rows.shape[0] == rows.shape[1]
        hint = "; a matrix of weights goes in --matrix" if is_square else ""
        raise ValueError(f"expected {_EDGE}, not the shape {rows.shape}{hint}")
    nodes = context.given.pop("dimension", None)
    return "edges", None if nodes is None else max(whole(nodes), 0), _weighted(rows, context)


def _weighted(rows: Floats, context: Context) -> Floats:
    """Applies `weight`, which here is "none" or the weights themselves."""
    weight = context.given.pop("weight", None)
    if weight is None:
        return rows
    if isinstance(weight, str):
        if weight.lower() != "none":
            raise ValueError(f"these edges have no names, so --weight cannot be {weight!r}")
        return rows[:, :2].copy()
    weights = floats(weight)
    if weights.shape != (len(rows),):
        raise ValueError(f"there are {len(rows)} edges, but --weight has the shape {weights.shape}")
    return np.column_stack([rows[:, :2], weights])


def _from_rows(value: Any, context: Context) -> Plain:
    """Rows of positions, or of labels, whose order is that in which they first occur."""
    if not isinstance(value, Iterable):
        raise ValueError(f"expected a graph, a path, or {_EDGE}, not {brief(value)}")
    attribute = _attribute(context) if isinstance(context.given.get("weight"), str) else "weight"
    rows = [_edge(row, place, attribute) for place, row in enumerate(value)]
    ends = [end for row in rows for end in row[:2]]
    are_numbers = all(isinstance(end, int | float | np.number) for end in ends)
    if context.given.get("node-ids") != "names" and are_numbers:
        return _from_positions(floats(rows), context)
    nodes, table = _tabulated(dict.fromkeys(ends), rows, context)
    return "edges", nodes, _weighted(table, context)


def _edge(row: Any, place: int, attribute: str | None) -> tuple[Any, Any, Any]:
    cells = () if isinstance(row, str) or not isinstance(row, Iterable) else tuple(row)
    if not 2 <= len(cells) <= 3:
        raise ValueError(f"expected {_EDGE}, but row {place} is {brief(row)}")
    if is_missing(cells[0]) or is_missing(cells[1]):
        raise ValueError(f"row {place} has a missing node")
    weight = 1.0 if len(cells) == 2 or attribute is None else cells[2]
    return cells[0], cells[1], weight.get(attribute, 1.0) if isinstance(weight, Mapping) else weight


def _attribute(context: Context) -> str | None:
    """The attribute of an edge that is its weight, if any is."""
    name = context.given.pop("weight", "weight")
    if not isinstance(name, str):
        raise ValueError(f"--weight must name an attribute of the edges, not be {brief(name)}")
    return None if name == "none" else name


def _from_graph(graph: Any, context: Context) -> tuple[list[str], Floats]:
    is_named, attribute = "weight" in context.given, _attribute(context)
    rows = list(graph.edges(data=True))
    if is_named and attribute and rows and not any(attribute in row[2] for row in rows):
        raise ValueError(f"no edge has the attribute {attribute!r}, which --weight names")
    weighted = [(i, j, data.get(attribute, 1.0)) for i, j, data in rows]
    return _tabulated(graph.nodes, weighted, context)


def _tabulated(
    nodes: Iterable[Label], rows: list[tuple[Any, Any, Any]], context: Context
) -> tuple[list[str], Floats]:
    places = {node: place for place, node in enumerate(nodes)}
    table = np.empty((len(rows), 3))
    for row, (i, j, weight) in enumerate(rows):
        try:
            table[row] = places[i], places[j], float(weight)
        except (TypeError, ValueError):
            cause = f"the edge from {i!r} to {j!r} has the weight {brief(weight)}, not a number"
            raise ValueError(cause) from None
    return [context.labels.add(node) for node in places], table


def _sparse_entries(matrix: Any) -> Floats:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    return floats(np.column_stack([entries.row, entries.col, floats(entries.data)]))


def square_matrix(value: Any, context: Context) -> Plain:
    if hasattr(value, "iloc") and _tables.is_frame(value):
        return _from_square_frame(value, context)
    if _is_graph(value):
        nodes, table = _from_graph(value, context)
        if not value.is_directed():
            table = np.vstack([table, table[table[:, 0] != table[:, 1]][:, [1, 0, 2]]])
        return "sparse", nodes, nodes, floats(table)
    return _unlabelled_matrix(value, context)


def symmetric_matrix(value: Any, context: Context) -> Plain:
    """The library forgives only the rounding of 64-bit floats, so this undoes that of 32."""
    is_coarse = isinstance(value, np.ndarray) and value.dtype == np.float32
    if is_coarse and value.ndim == 2 and value.shape == value.T.shape:
        array = floats(value)
        scale = np.sqrt(np.abs(np.diag(array)))
        with np.errstate(invalid="ignore"):
            room = _SINGLE_ROUNDING * (np.abs(array) + np.outer(scale, scale))
            if np.all(np.abs(array - array.T) <= room):
                value = (array + array.T) / 2
    return square_matrix(value, context)


def rectangular_matrix(value: Any, context: Context) -> Plain:
    if hasattr(value, "iloc") and _tables.is_frame(value):
        return "dense", _axis(value.index, context), _axis(value.columns, context), floats(value)
    return _unlabelled_matrix(value, context, is_row_enough=True)


def _unlabelled_matrix(value: Any, context: Context, is_row_enough: bool = False) -> Plain:
    if type(value) is not np.ndarray:
        if _tables.is_path(value):
            return _tables.from_path(value, context)
        if hasattr(value, "tocoo") and len(value.shape) == 2:
            return "sparse", int(value.shape[0]), int(value.shape[1]), _sparse_entries(value)
    array = floats(value)
    if array.ndim < 2 and (is_row_enough or array.size == 1):
        array = array.reshape(1, -1)
    if array.ndim != 2:
        raise ValueError(f"expected a matrix, not the shape {array.shape}")
    return "dense", array.shape[0], array.shape[1], array


def _axis(index: Any, context: Context) -> Axis:
    return len(index) if is_default(index) else context.labels.add_distinct(index)


def _from_square_frame(frame: Any, context: Context) -> Plain:
    """Where both the rows and the columns have labels, the columns are matched to the rows."""
    array, rows, columns = floats(frame), list(frame.index), list(frame.columns)
    if len(rows) != len(columns):
        return "dense", len(rows), len(columns), array
    # `read_csv` makes numbers of the rows' labels, and leaves the columns' as text.
    key = (lambda label: label) if set(rows) == set(columns) else context.labels.text
    places = {key(label): place for place, label in enumerate(columns)}
    strays = [label for label in rows if key(label) not in places]
    if not strays:
        array = floats(array[:, [places[key(label)] for label in rows]])
    elif is_default(rows):
        rows = columns
    elif not is_default(columns):
        raise ValueError(f"row {strays[0]!r} has no column with the same label")
    axis = _axis(rows, context)
    return "dense", axis, axis, array
