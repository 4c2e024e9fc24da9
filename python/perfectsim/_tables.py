"""Files and tables. Both go to the library's reader, a table as CSV with exact numbers."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._context import Context
from ._labels import is_default
from ._numbers import brief, floats, is_missing, is_series
from ._perfectsim import Parameter
from ._types import Label, Plain

#: The line of a table's first row, below the declared separator and the header.
FIRST_LINE = 3
# The reader refuses a file long before this, so that a device without end is not read for ever.
_MOST_BYTES = 1 << 30
_NODE_HEADINGS = {"node", "vertex", "id", "name", "label"}

Columns = list[tuple[str, list[Any]]]


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_frame(value: object) -> bool:
    return hasattr(value, "columns")


def read_file(path: Any, context: Context) -> tuple[str, bytes]:
    """The content of a file, which the model keeps so that its pickle needs no path."""
    name = f"{context.keyword}={os.fsdecode(path)!r}"
    context.has_file = True
    try:
        with Path(os.fsdecode(path)).expanduser().open("rb") as file:
            content = io.BytesIO()
            while content.tell() < _MOST_BYTES and content.write(file.read(1 << 20)):
                pass
            return name, content.getvalue()
    except OSError as error:
        hint = "; a str is a path here, not the data" if "\n" in str(path) else ""
        raise ValueError(f"cannot read {str(path)[:300]!r}: {error.strerror}{hint}") from error


def from_path(path: Any, context: Context) -> Plain:
    return "files", [read_file(path, context)]


def from_columns(columns: Columns, context: Context) -> Plain:
    return "files", [_as_csv(columns, context)]


def _as_csv(columns: Columns, context: Context) -> tuple[str, bytes]:
    if not columns or not columns[0][1]:
        raise ValueError("the table has no rows")
    first, rows = columns[0][0], len(columns[0][1])
    for name, cells in columns:
        if len(cells) != rows:
            raise ValueError(f"column {name!r} has {len(cells)} rows, but {first!r} has {rows}")
    context.has_table = True
    text = io.StringIO()
    text.write("sep=,\n")
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(_cell(name, context) for name, _ in columns)
    cells_by_column = ([_cell(cell, context) for cell in cells] for _, cells in columns)
    writer.writerows(zip(*cells_by_column, strict=True))
    return context.keyword, text.getvalue().encode()


def _cell(cell: Any, context: Context) -> float | str:
    if type(cell) is float or type(cell) is int:
        return cell
    if is_missing(cell):
        return np.nan
    if isinstance(cell, bool | np.bool_ | np.integer):
        return int(cell)
    if isinstance(cell, float | np.floating):
        return float(cell)
    text = context.labels.text(cell) if isinstance(cell, str | tuple) else str(cell)
    return " ".join(text.splitlines())


def cells_of(column: Any, name: object) -> list[Any]:
    if isinstance(column, list | tuple | range):
        return list(column)
    array = column if hasattr(column, "filled") else np.asarray(column)
    if array.ndim == 2 and array.shape[1] == 1:
        array = np.ravel(array)
    if array.ndim != 1:
        raise ValueError(f"column {name!r} must be a list, not of shape {array.shape}")
    return list((array.astype(str) if array.dtype.kind in "MmS" else array).tolist())


def named_columns(table: Any) -> list[tuple[Any, Any]] | None:
    """The columns of a data frame, a dict or a structured array, as they are."""
    names: Iterable[Any]
    if hasattr(table, "iloc") and is_frame(table):
        return list(table.items())
    if isinstance(table, Mapping):
        shared_index(table.values())
        names = table
    elif is_frame(table):
        names = getattr(table, "column_names", table.columns)
    elif isinstance(table, np.ndarray) and table.dtype.names:
        names = table.dtype.names
    else:
        return None
    return [(name, table[name]) for name in names]


def columns_of(table: Any) -> Columns | None:
    columns = named_columns(table)
    if columns is None:
        return None
    return [(str(name), cells_of(column, name)) for name, column in columns]


def shared_index(columns: Iterable[Any]) -> Any:
    """The index of those that are pandas objects. Rows are matched in order, so it must be one."""
    indexes = [column.index for column in columns if hasattr(column, "iloc")]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise ValueError("the columns have different indexes; align them first")
    return indexes[0] if indexes else None


def _parts(table: Any) -> Iterable[Any]:
    return table.values() if isinstance(table, Mapping) else [table]


def _required_columns(table: Any) -> Columns:
    columns = columns_of(table)
    if columns is None:
        raise ValueError(f"expected a path, a data frame or a dict of columns, not {brief(table)}")
    return columns


def nodes(table: Any, context: Context) -> Plain:
    """A table with a row for each node, whose index may say which."""
    if is_path(table):
        return from_path(table, context)
    if is_series(table):
        table = table.to_frame()
    columns, index = _required_columns(table), shared_index(_parts(table))
    headings = {name.lower() for name, _ in columns}
    if index is not None and "node" not in headings:
        # Sorting or filtering leaves row numbers in the index, which must not outrank a key.
        is_left_over = index.name is None and index.dtype.kind in "iu" and headings & _NODE_HEADINGS
        if not is_left_over and context.labels.are_meant_by(index):
            columns.insert(0, ("node", _keys(index, context)))
    return from_columns(columns, context)


def _keys(index: Iterable[Label], context: Context) -> list[Any]:
    """Cells for labels. Numbers stay numbers, which is how the reader knows them from names."""
    texts = context.labels.add_distinct(index)
    pairs = ((context.labels.by_text[text], text) for text in texts)
    return [label if type(label) is int and str(label) == text else text for label, text in pairs]


def table(naming: list[Parameter], value: Any, context: Context) -> Plain:
    """A table whose columns the parameters `naming` name.

    Those may hold the columns themselves instead, and there then need be no table.
    """
    given = context.given
    holders = [each for each in naming if _holds_columns(each, given.get(each.name, ""))]
    if is_path(value):
        if holders:
            raise ValueError(f"beside a file, --{holders[0].name} must name its columns")
        return from_path(value, context)
    if value is None and not holders:
        raise ValueError("give a table, or give its columns as arrays")
    columns = [] if value is None else _table_columns(value, naming)
    index = shared_index([*(given[each.name] for each in holders), *_parts(value)])
    for holder in holders:
        name = holder.name
        if holder.takes == "texts":
            more = _several_columns(given[name], name)
            given[name] = [heading for heading, _ in more]
        else:
            more, given[name] = [(name, cells_of(given[name], name))], name
        replaced = {heading for heading, _ in more}
        columns = [column for column in columns if column[0] not in replaced] + more
    if index is not None and any(each.name == "names" for each in naming):
        _name_units(index, columns, context)
    return from_columns(columns, context)


def _holds_columns(parameter: Parameter, value: Any) -> bool:
    is_list = isinstance(value, list | tuple) or type(value).__name__ == "Index"
    are_names = parameter.takes == "texts" and is_list and all(isinstance(x, str) for x in value)
    return not (isinstance(value, str) or are_names)


def _table_columns(value: Any, naming: list[Parameter]) -> Columns:
    """An array without names has the columns that have defaults, in their order."""
    headings = [parameter.default for parameter in naming if parameter.default]
    if headings and columns_of(value) is None:
        array = floats(value)
        if array.shape[1:] == (len(headings),):
            return list(zip(headings, array.T.tolist(), strict=True))
    return _required_columns(value)


def _several_columns(value: Any, name: str) -> Columns:
    if is_series(value) and isinstance(value.name, str):
        value = value.to_frame()
    columns = columns_of(value)
    if columns is not None:
        return columns
    array = floats(value)
    if array.ndim not in (1, 2):
        raise ValueError(f"--{name} must have a row for each case, not the shape {array.shape}")
    by_column = np.atleast_2d(array.T).tolist()
    return [(f"x{place}", cells) for place, cells in enumerate(by_column, 1)]


def _name_units(index: Any, columns: Columns, context: Context) -> None:
    """An index that holds labels is a column too, which names the units unless another does."""
    heading = index.name if isinstance(index.name, str) else "names"
    if not is_default(index) and index.is_unique and all(name != heading for name, _ in columns):
        columns.append((heading, _keys(index, context)))
        context.given.setdefault("names", heading)


def files(value: Any, context: Context) -> Plain:
    """Any other data: paths, tables or rows of x and y as CSV, and dicts or shapes as JSON."""
    is_several = isinstance(value, list | tuple) and all(
        is_path(item) or is_frame(item) or isinstance(item, Mapping) for item in value
    )
    return "files", [_file(item, context) for item in (value if is_several else [value])]


def region(value: Any, context: Context) -> Plain:
    """Anything with `__geo_interface__`, GeoJSON as a dict, or a table or an array of vertices."""
    if isinstance(value, Mapping) and "type" not in value:
        return from_columns(_required_columns(value), context)
    if not (is_path(value) or is_frame(value) or isinstance(value, Mapping)):
        shape = getattr(value, "__geo_interface__", None)
        value = shape or {"type": "Polygon", "coordinates": [value]}
    return "files", [_file(value, context)]


def _file(value: Any, context: Context) -> tuple[str, bytes]:
    if is_path(value):
        return read_file(value, context)
    if hasattr(value, "__geo_interface__"):
        text = json.dumps(value.__geo_interface__, default=str)
    elif isinstance(value, Mapping):
        text = json.dumps(_jsonable(value))
    else:
        return _as_csv(columns_of(value) or corners(value), context)
    return f"{context.keyword} as JSON", text.encode()


def corners(value: Any) -> Columns:
    points = floats(value)
    if points.shape[1:] != (2,):
        raise ValueError(f"expected a path, a table, a dict or a shape, not {brief(value)}")
    return list(zip("xy", points.T.tolist(), strict=True))


def _jsonable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_jsonable(item) for item in value]
    if is_missing(value):
        return None
    if isinstance(value, str | int | float):
        return value
    return _jsonable(floats(value).tolist())
