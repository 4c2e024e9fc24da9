"""Numbers, lists of them, and values by node."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._context import Context
from ._types import Floats, Label, Plain

brief = reprlib.repr

_PLAIN = {float, int, bool, type(None), np.float64, np.int64, np.ndarray}
_MOST_AXES = 64


def fit_in_int64(values: Floats) -> bool:
    return bool(values.min(initial=0) >= -(2.0**63) and values.max(initial=0) < 2.0**63)


def counts_in_place(values: Floats) -> NDArray[Any]:
    """Whole values as `int64` in the same memory, unless one is too large for that, or NaN."""
    if not fit_in_int64(values):
        return values
    flat, step = values.reshape(-1), 2**16
    for start in range(0, flat.size, step):
        part = flat[start : start + step]
        part.view(np.int64)[:] = part.astype(np.int64)
    return values.view(np.int64)


def floats(value: Any) -> Floats:
    """A copy in C order. Whatever is masked or missing becomes NaN."""
    if type(value) is not np.ndarray:
        value = _array(value)
    if value.dtype.kind in "fiub":
        return value.astype(np.float64, order="C")  # type: ignore[no-any-return]
    if value.dtype.kind not in "OU" and value.size > 0:
        raise ValueError(f"expected real numbers, not {value.dtype}")
    numbers = np.empty(value.shape)
    for place, item in np.ndenumerate(value):
        try:
            numbers[place] = np.nan if is_missing(item) else _real(item)
        except (TypeError, ValueError, OverflowError):
            where = f" at position {', '.join(map(str, place))}" if place else ""
            shown = brief(str(item) if isinstance(item, str) else item)
            raise ValueError(f"{shown}{where} is not a number") from None
    return numbers


def _array(value: Any) -> Any:
    value = unmasked(value)
    try:
        return np.asarray(value)
    except ValueError:
        raise ValueError("its rows differ in length") from None


def unmasked(value: Any, depth: int = 0) -> Any:
    """Arrays and lists in which whatever was masked is NaN or None. NumPy drops an inner mask."""
    if type(value) in _PLAIN or isinstance(value, str | bytes | bytearray | range):
        return value
    if depth > _MOST_AXES:
        raise ValueError(f"it has more than {_MOST_AXES} axes")
    if isinstance(value, Sequence | Iterator | ValuesView):
        return [item if type(item) in _PLAIN else unmasked(item, depth + 1) for item in value]
    if hasattr(value, "toarray"):
        return value.toarray()
    # The variables of netCDF show their masks only once they are arrays.
    array = np.asanyarray(value) if hasattr(value, "__array__") else value
    if not hasattr(array, "filled"):
        return array
    mask, array = np.ma.getmaskarray(array), np.asarray(array)
    blank: Any = None if array.dtype.kind in "OU" else np.nan
    return np.where(mask, blank, array if blank is None else floats(array))


def _real(item: Any) -> float:
    if isinstance(item, complex | np.complexfloating):
        raise TypeError
    return float(item)


def is_missing(item: object) -> bool:
    if isinstance(item, float | np.floating):
        return bool(item != item)
    return item is None or type(item).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_series(value: object) -> bool:
    return hasattr(value, "index") and getattr(value, "ndim", None) == 1


def whole(value: Any) -> int:
    """An integer, which may be written like 1e6."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return int(value)
    try:
        if not isinstance(value, bool):
            return operator.index(value)
    except TypeError:
        pass
    raise ValueError(f"expected a whole number, not {brief(value)}")


def number(value: Any, _: Context) -> Plain:
    if isinstance(value, float | str):
        return float(value) if isinstance(value, float) else value
    array = floats(value)
    if array.size != 1 or isinstance(value, bool):
        raise ValueError(f"expected one number, not {brief(value)}")
    return array.item()


def count(value: Any, _: Context) -> Plain:
    if isinstance(value, str):
        return value
    if whole(value) < 0:
        raise ValueError(f"expected a whole number from 0, not {value}")
    return str(whole(value))


def numbers(value: Any, _: Context) -> Plain:
    """A list, or a matrix row by row."""
    return value if isinstance(value, str) else floats(value).ravel()


def rows(length: str, value: Any, context: Context) -> Plain:
    """One row for all nodes, or a row for each. The parameter `length` is a row's length."""
    if isinstance(value, str):
        return value
    index = list(getattr(value, "index", ())) if hasattr(value, "columns") else []
    if context.labels.are_meant_by(index) and index != list(context.labels.texts):
        raise ValueError("its index is not the nodes in their order; give it as --nodes")
    array, wanted = floats(value), context.given.get(length)
    is_placed = array.ndim <= 2 or array.shape[:-1] == context.lattice
    if array.ndim > 1 and wanted and not (is_placed and array.shape[-1] == float(wanted)):
        raise ValueError(
            f"expected the nodes along the first axis, or the lattice's two, and the {wanted} "
            f"{length} along the last, not the shape {array.shape}"
        )
    return array.ravel()


def switch(value: Any, _: Context) -> Plain:
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise ValueError(f"expected True or False, not {brief(value)}")
    return bool(value)


def sides(value: Any, _: Context) -> Plain:
    if isinstance(value, str):
        return value
    try:
        rows, columns = map(whole, value)
        if min(rows, columns) >= 1:
            return f"{rows}x{columns}"
    except (TypeError, ValueError):
        pass
    raise ValueError(f"expected (rows, columns), each at least 1, not {brief(value)}")


def per_node(value: Any, context: Context) -> Plain:
    """One value for all nodes, one for each in order, or one for each by label."""
    if type(value) is not np.ndarray:
        if isinstance(value, float | str):
            return number(value, context)
        if isinstance(value, Mapping) or (
            is_series(value) and context.labels.are_meant_by(value.index)
        ):
            if len(value) == 0:
                raise ValueError("it has no value for any node")
            if not context.labels.texts:
                context.labels.add_distinct(value.keys())
            return _by_label(value, context)
    return _in_node_order(floats(value), context)


def assignments(value: Any, context: Context) -> Plain:
    """Values by label, or a picture of a lattice that has NaN for the sites left out."""
    if isinstance(value, str):
        return value
    if isinstance(value, Mapping) or is_series(value):
        return _by_label(value.dropna() if is_series(value) else value, context)
    if not isinstance(value, np.ndarray) or value.shape != context.lattice:
        other = f", or an array of shape {context.lattice}" if context.lattice else ""
        raise ValueError(f"expected a dict of nodes and values{other}, not {brief(value)}")
    values = floats(value).ravel()
    sites = np.flatnonzero(~np.isnan(values))
    return "by node", list(map(str, sites.tolist())), values[sites]


def _by_label(value: Any, context: Context) -> Plain:
    pairs = list(value.items())
    values = floats([item for _, item in pairs])
    if values.ndim != 1:
        raise ValueError("each node has one number")
    lattice = context.lattice
    return "by node", [context.labels.text(_site(node, lattice)) for node, _ in pairs], values


def _site(node: Label, lattice: tuple[int, ...] | None) -> Label:
    """The position of a lattice's site that is given by its row and column."""
    if lattice is None or not isinstance(node, tuple):
        return node
    try:
        return int(np.ravel_multi_index(node, lattice))
    except (TypeError, ValueError):
        raise ValueError(f"there is no site {node} on a lattice of shape {lattice}") from None


def _in_node_order(values: Floats, context: Context) -> Floats:
    if values.ndim == 1:
        return values
    if values.squeeze().ndim > 1 and values.shape != context.lattice:
        lattice = context.lattice
        other = f", or the lattice's shape {lattice}" if lattice else ""
        raise ValueError(f"expected a list{other}, not the shape {values.shape}")
    return values.ravel()
