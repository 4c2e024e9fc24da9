"""The file and the data of a model in the BUGS language."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _tables
from ._context import Context
from ._numbers import brief, floats
from ._types import Floats, Plain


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
    """Dicts are checked here, where a fault can be given its name and not a line of JSON."""
    parts = value if isinstance(value, list | tuple) else [value]
    checked = [_arrays(part) if isinstance(part, Mapping) else part for part in parts]
    return _tables.files(checked, context)


def _arrays(values: Mapping[Any, Any]) -> dict[str, Floats]:
    arrays = {}
    for name, value in values.items():
        try:
            arrays[str(name)] = floats(value)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name!r}: {error}") from None
    return arrays
