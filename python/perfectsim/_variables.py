"""The file and the data of a model in the BUGS language."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _tables
from ._context import Context
from ._numbers import brief, floats, is_missing, unmasked
from ._types import Datum, Floats, Named, Plain


def path(value: Any, context: Context) -> Plain:
    if not _tables.is_path(value):
        raise ValueError(f"expected a path, not {brief(value)}")
    return _tables.from_path(value, context)


def scalars(value: Any, _: Context) -> Plain:
    if isinstance(value, str):
        return value
    if not isinstance(value, Mapping):
        raise ValueError(f"expected a dict of names and numbers, not {brief(value)}")
    arrays = _arrays(value)
    for name, array in arrays.items():
        if array.size != 1:
            raise ValueError(f"{name!r} must be one number; arrays belong in --data")
    return "by node", list(arrays), np.array([array.item() for array in arrays.values()])


def variables(value: Any, context: Context) -> Plain:
    """Dicts and data frames go to the library with their types, and paths as files."""
    is_several = isinstance(value, list | tuple) and not any(
        isinstance(part, list | tuple) for part in value
    )
    parts = list(value) if is_several else [value]
    named: list[Named] = []
    if _are_records(parts):
        columns = {name: [record[name] for record in parts] for name in parts[0]}
        return "variables", [(True, _columns(columns.items()))], []
    files = [_tables.read_file(part, context) for part in parts if _tables.is_path(part)]
    for part in parts:
        if isinstance(part, Mapping) and (table := _nested_columns(part)):
            named.append((True, _columns(table.items())))
        elif isinstance(part, Mapping):
            named.append((False, [(str(name), _datum(each)) for name, each in part.items()]))
        elif not _tables.is_path(part):
            named.append((True, _columns(_with_index(part))))
    return "variables", named, files


def _nested_columns(data: Mapping[Any, Any]) -> dict[Any, list[Any]]:
    """The columns of a frame's `to_dict()`, or of `to_dict("index")` with numbered rows."""
    inner = list(data.values())
    if not all(isinstance(each, Mapping) and each.keys() == inner[0].keys() for each in inner):
        return {}
    if all(isinstance(name, int | np.integer) for name in data):
        return {name: [row[name] for row in inner] for first in inner[:1] for name in first}
    return {name: [column[row] for row in inner[0]] for name, column in data.items()}


def _with_index(frame: Any) -> list[tuple[Any, Any]]:
    """A frame's columns, and any that `set_index` or `groupby` has made its index."""
    columns = _tables.named_columns(frame) or _tables.corners(frame)
    names = frame.index.names if hasattr(frame, "iloc") else []
    own = [name for name in names if isinstance(name, str) and name not in frame.columns]
    return [*columns, *((name, frame.index.get_level_values(name)) for name in own)]


def _are_records(parts: list[Any]) -> bool:
    """Whether these are the rows of a table, which as dicts of data would contradict each other."""
    return all(
        isinstance(part, Mapping)
        and part.keys() == parts[0].keys()
        and all(np.isscalar(cell) or is_missing(cell) for cell in part.values())
        for part in parts
    ) and any(repr(part) != repr(parts[0]) for part in parts)


def _columns(columns: Iterable[tuple[Any, Any]]) -> list[tuple[str, Datum]]:
    named = [(str(name).strip(), _datum(column, is_column=True)) for name, column in columns]
    if any(isinstance(datum, np.ndarray) and datum.shape == (0,) for _, datum in named):
        raise ValueError("the table has no rows")
    return named


def _datum(value: Any, is_column: bool = False) -> Datum:
    """Only the use of a value that is neither numbers nor text is a mistake."""
    levels = getattr(getattr(value, "dtype", None), "categories", None)
    try:
        value = unmasked(value)
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiub":
            return floats(value)
        if isinstance(value, np.ndarray) and value.dtype.kind in "SM":
            value = np.where(value == value, value.astype(str), np.array(None))
        try:
            cells = np.array(value, dtype=object)
        except ValueError:
            raise ValueError("its rows differ in length") from None
        is_text = (str, bytes, datetime.date) if is_column else (str, bytes)
        if not any(isinstance(cell, is_text) for cell in cells.flat):
            return floats(value)
        texts = [None if is_missing(cell) else _text(cell) for cell in cells.flat]
        return list(cells.shape), texts, None if levels is None else list(map(_text, levels))
    except (TypeError, ValueError) as error:
        return f"cannot be used: {error}"


def _text(cell: Any) -> str:
    raw = cell if isinstance(cell, bytes) else str(cell).encode(errors="replace")
    return raw.decode(errors="replace")


def _arrays(values: Mapping[Any, Any]) -> dict[str, Floats]:
    arrays = {}
    for name, value in values.items():
        try:
            arrays[str(name)] = floats(value)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name!r}: {error}") from None
    return arrays
