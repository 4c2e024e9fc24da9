"""From a constructor's keywords to plain values, by each parameter's type."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from . import _graphs, _numbers, _tables, _variables
from ._context import Context
from ._perfectsim import Entry, Parameter
from ._types import Plain

Reader = Callable[[Any, Context], Plain]

#: What None means for a keyword where users expect it to mean more than "not given".
MEANING_OF_NONE = {"weight": "none"}
_RUN_FLAGS = ("max-steps", "max-memory", "seed", "threads", "start", "effort")


def _text(value: Any, _: Context) -> Plain:
    if not isinstance(value, str):
        raise ValueError(f"expected text, not {_numbers.brief(value)}")
    return value


def _texts(value: Any, context: Context) -> Plain:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return _text(value, context)
    return [str(_text(item, context)) for item in value]


class Type(NamedTuple):
    read: Reader
    #: What the stubs call the values that it accepts.
    annotation: str
    #: What the help says of them.
    accepts: str


_TABLE = "path, data frame or dict of columns"
_MATRIX = "array, sparse matrix, data frame or path"

TYPES = {
    "number": Type(_numbers.number, "Number", "float"),
    "count": Type(_numbers.count, "Count", "int"),
    "numbers": Type(_numbers.numbers, "Numbers", "array of floats"),
    "per node": Type(_numbers.per_node, "ByNode", "float, array, or dict or Series by node"),
    "assignments": Type(_numbers.assignments, "ByNode", "dict or Series by node, or array"),
    "scalars": Type(_variables.scalars, "Scalars", "dict of floats"),
    "path": Type(_variables.path, "Path", "path"),
    "variables": Type(_variables.variables, "Data", "dict of arrays, data frame, path, or a list"),
    "text": Type(_text, "str", "str"),
    "texts": Type(_texts, "Names", "list of str"),
    "switch": Type(_numbers.switch, "bool", "bool"),
    "sides": Type(_numbers.sides, "Sides", "(rows, columns)"),
    "edges": Type(_graphs.edges, "Edges", "networkx graph, array, list, data frame or path"),
    "square matrix": Type(_graphs.square_matrix, "Matrix", _MATRIX),
    "symmetric matrix": Type(_graphs.symmetric_matrix, "Matrix", _MATRIX),
    "rectangular matrix": Type(_graphs.rectangular_matrix, "Matrix", _MATRIX),
    "nodes": Type(_tables.nodes, "Table", _TABLE),
    "table": Type(partial(_tables.table, []), "Table", _TABLE),
    "region": Type(_tables.region, "Region", "geometry, GeoJSON dict, vertices or path"),
    "file": Type(_tables.files, "Data", "path, or the data"),
}


def spelled(name: str) -> str:
    return name.replace("-", "_")


class Keywords:
    """The keywords of one entry's class."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.name = entry.name
        self.class_name = entry.name.title().replace("-", "")
        self.parameters = entry.parameters
        first = self.parameters[0]
        is_subject = first.is_required or (first.is_alternative and first.takes == "text")
        #: The keyword whose value may be given by position.
        self.positional = spelled(first.name) if is_subject else None
        self._names = {
            spelled(name): parameter.name
            for parameter in self.parameters
            for name in (parameter.name, parameter.alias)
            if name
        }
        self._table = next((each.name for each in self.parameters if each.takes == "table"), None)
        self._readers = {each.name: TYPES[each.takes].read for each in self.parameters}
        for each in self.parameters:
            if each.row_length:
                self._readers[each.name] = partial(_numbers.rows, each.row_length)
        if self._table:
            naming = list(filter(self.may_hold, self.parameters))
            self._readers[self._table] = partial(_tables.table, naming)
        # Data come first, since they give the labels by which other values refer to nodes.
        self._data = [each.name for each in self.parameters if each.is_data]

    def may_hold(self, parameter: Parameter) -> bool:
        """Whether a parameter that names columns of a table may hold them instead."""
        return self._table is not None and parameter.names_columns

    def read(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Context:
        context = Context(given := self._given(arguments, keywords))
        values, readers = context.values, self._readers
        try:
            for name in self._data:
                if name in given or name == self._table:
                    context.name = name
                    values[name] = readers[name](given.pop(name, None), context)
            if context.has_table and not context.has_file:
                given.setdefault("assume", "no-totals")
            for name, value in given.items():
                context.name = name
                values[name] = readers[name](value, context)
        except (TypeError, ValueError, OverflowError) as error:
            message = self.respelled(f"{context.keyword}: {error}")
            raise ValueError(message) from error.__cause__
        return context

    def _given(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
        if arguments:
            if len(arguments) > 1 or self.positional is None:
                others = f", apart from {self.positional}" if self.positional else ""
                raise TypeError(f"{self.class_name}() takes only keywords{others}")
            if self.positional in keywords:
                raise TypeError(f"{self.class_name}() got two values for {self.positional!r}")
            keywords[self.positional] = arguments[0]
        given = {}
        for keyword, value in keywords.items():
            name = self._names.get(keyword) or self._refuse(keyword)
            if value is None and name in MEANING_OF_NONE and keywords.get("edges") is not None:
                value = MEANING_OF_NONE[name]
            if value is not None and value is not ...:
                if name in given:
                    raise ValueError(f"{keyword}: `{spelled(name)}` is given under two names")
                given[name] = value
        return given

    def _refuse(self, keyword: str) -> str:
        close = difflib.get_close_matches(keyword, self._names, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"it has {', '.join(self._names)}"
        raise TypeError(f"{self.class_name}() has no keyword {keyword!r}; {hint}")

    def respelled(self, text: str) -> str:
        """The library's text, with keywords for flags, and rows for the lines of a table."""
        choices = {parameter.name: parameter.choices for parameter in self.parameters}

        def keyword(flag: re.Match[str]) -> str:
            name, rest = flag[1], flag[2] or ""
            if name not in choices and name not in _RUN_FLAGS:
                return flag[0]
            if rest.strip() in choices.get(name, ()):
                return f'`{spelled(name)}="{rest.strip()}"`'
            return f"`{spelled(name)}`{rest}"

        def rows(lines: re.Match[str]) -> str:
            places = [int(line) - _tables.FIRST_LINE for line in lines[2].split(", ")]
            return "the header" if places[0] < 0 else f"row{lines[1]} {str(places)[1:-1]}"

        # A file's name stands after its keyword, and a table has the keyword alone.
        if re.split("[,:]", text)[0] in map(spelled, self._data):
            text = re.sub(r"\bline(s?) (\d+(?:, \d+)*)", rows, text)
            text = text.replace(", the header:", ":").replace("the file", "the table")
        return re.sub(r"(?<![\w)-])--([a-z]+(?:-[a-z]+)*)( [a-z][a-z-]*)?", keyword, text)
