"""Writes the stubs of the models' classes from the catalogue."""

import inspect
import math
import tempfile
import textwrap
from pathlib import Path
from typing import Any

import catalogue

import perfectsim as ps
from perfectsim._classes import CLASSES, signature_parameters
from perfectsim._keywords import MEANING_OF_NONE, TYPES, Keywords
from perfectsim._perfectsim import Parameter

PATH = Path(__file__).parents[1] / "perfectsim" / "__init__.pyi"
COMMAND = "python/env python python/tools/stubs.py"

HEAD = f"""\
# Made from the catalogue by `{COMMAND}`. Do not edit.

from typing import Any, Literal

from numpy.typing import NDArray

from . import _types as t
from ._base import BaseModel
from ._results import AuditReport, BudgetExhausted, Fact, InputWarning

__version__: str
"""


def _annotation(parameter: Parameter, keywords: Keywords) -> str:
    if parameter.choices:
        return "Literal[" + ", ".join(f'"{choice}"' for choice in parameter.choices) + "]"
    name = TYPES[parameter.takes].annotation
    if parameter.takes == "texts" and keywords.may_hold(parameter):
        name = "Columns"
    elif keywords.may_hold(parameter) or parameter.name in MEANING_OF_NONE:
        name = "Column"
    return name if name.islower() else f"t.{name}"


def _declaration(keyword: inspect.Parameter, annotation: str) -> str:
    default = keyword.default
    if default is inspect.Parameter.empty:
        return f"{keyword.name}: {annotation}"
    if default is None or default is ...:
        annotation += " | None"
    numbers = default if isinstance(default, tuple) else (default,)
    is_literal = default is not ... and math.inf not in numbers and -math.inf not in numbers
    return f"{keyword.name}: {annotation} = {repr(default) if is_literal else '...'}"


def _draws(model: type[ps.BaseModel[Any]]) -> str:
    """Only a built model knows the layout of its draws, so this builds the entry's example."""
    with tempfile.TemporaryDirectory() as folder:
        built = catalogue.build(model, model._keywords.entry.examples[0], Path(folder))
    is_list = isinstance(built.sample(0), list)
    return "list[t.Floats]" if is_list else "NDArray[Any]"


def _class(model: type[ps.BaseModel[Any]]) -> str:
    declarations = ["self"]
    for keyword, parameter in signature_parameters(model._keywords):
        if keyword.kind is keyword.KEYWORD_ONLY and "*" not in declarations:
            declarations.append("*")
        declarations.append(_declaration(keyword, _annotation(parameter, model._keywords)))
    body = f'r"""{model.__doc__}\n"""\n\ndef __init__(\n'
    body += "".join(f"    {declaration},\n" for declaration in declarations) + ") -> None: ...\n"
    return f"class {model.__name__}(BaseModel[{_draws(model)}]):\n{textwrap.indent(body, '    ')}"


def text() -> str:
    names = "".join(f'    "{name}",\n' for name in ps.__all__)
    return "\n".join([f"{HEAD}__all__ = [\n{names}]\n", *map(_class, CLASSES.values())])


if __name__ == "__main__":
    PATH.write_text(text(), encoding="utf-8")
