"""A class for each entry of the catalogue, with its signature and its help."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Iterator
from typing import Any

from ._base import BaseModel
from ._keywords import MEANING_OF_NONE, TYPES, Keywords, spelled
from ._perfectsim import Parameter, entries

_NO_DEFAULT = inspect.Parameter.empty


def _default(parameter: Parameter) -> object:
    text = parameter.default
    if parameter.takes == "switch":
        return False
    if text is None:
        # A table's columns may come as arrays, and an alias may stand in.
        has_stand_in = parameter.takes == "table" or parameter.alias is not None
        if parameter.is_required and not has_stand_in:
            return _NO_DEFAULT
        return ... if parameter.name in MEANING_OF_NONE else None
    if parameter.takes == "count":
        return int(float(text))
    if parameter.takes in ("number", "numbers", "per node"):
        numbers = tuple(map(float, text.split(",")))
        return numbers if len(numbers) > 1 else numbers[0]
    return text


def signature_parameters(keywords: Keywords) -> Iterator[tuple[inspect.Parameter, Parameter]]:
    """Each keyword of the constructor, with the parameter that it gives."""
    only, either = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
    for parameter in keywords.parameters:
        name = spelled(parameter.name)
        kind = either if name == keywords.positional else only
        yield inspect.Parameter(name, kind, default=_default(parameter)), parameter
        if parameter.alias:
            yield inspect.Parameter(spelled(parameter.alias), only, default=None), parameter


def _docstring(keywords: Keywords) -> str:
    def wrapped(text: str, indent: str = "") -> str:
        text = keywords.respelled(text)
        text += "" if text.endswith(".") else "."
        return textwrap.fill(text, 88, initial_indent=indent, subsequent_indent=indent)

    entry = keywords.entry
    lines = [wrapped(entry.law), "", wrapped(f"{entry.details} Columns: {entry.columns}"), ""]
    lines += ["Parameters", "----------"]
    for parameter in keywords.parameters:
        names = ", ".join(spelled(name) for name in (parameter.name, parameter.alias) if name)
        accepts = TYPES[parameter.takes].accepts
        if parameter.choices:
            accepts = "{" + ", ".join(f'"{choice}"' for choice in parameter.choices) + "}"
        elif keywords.may_hold(parameter):
            accepts += ", or the values themselves"
        default = _default(parameter)
        suffix = "" if default in (None, ..., _NO_DEFAULT) else f", default {default!r}"
        lines += [f"{names} : {accepts}{suffix}", wrapped(parameter.help, "    ")]
    return "\n".join(lines)


def _make_class(keywords: Keywords) -> type[BaseModel[Any]]:
    # It takes what was given and no more, since a default may yield to a table of nodes.
    def construct(self: BaseModel[Any], /, *arguments: Any, **given: Any) -> None:
        self._construct(arguments, given)

    receiver = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    parameters = [parameter for parameter, _ in signature_parameters(keywords)]
    construct.__dict__["__signature__"] = inspect.Signature([receiver, *parameters])
    construct.__name__, construct.__qualname__ = "__init__", f"{keywords.class_name}.__init__"
    construct.__doc__ = "Checks the parameters, and sets up an exact method."
    members = {
        "__init__": construct,
        "__doc__": _docstring(keywords),
        "__module__": "perfectsim",
        "_keywords": keywords,
    }
    return type(keywords.class_name, (BaseModel,), members)


CLASSES = {made.__name__: made for made in (_make_class(Keywords(entry)) for entry in entries())}
