"""The examples of the catalogue's entries, as models. Run as a script, it samples them all."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import perfectsim as ps
from perfectsim._classes import CLASSES
from perfectsim._keywords import spelled

Model = ps.BaseModel[Any]
#: Parameters with their values as typed. That of a data parameter is the content of its file.
Example = list[tuple[str, str]]


def examples() -> Iterator[tuple[type[Model], Example]]:
    for model in CLASSES.values():
        for example in model._keywords.entry.examples:
            yield model, example


def keywords(model: type[Model], example: Example, folder: Path) -> dict[str, Any]:
    """Each value as text, apart from switches, and data, which are written to `folder`."""
    parameters = {parameter.name: parameter for parameter in model._keywords.parameters}
    given: dict[str, Any] = {}
    for name, text in example:
        given[spelled(name)] = text == "true" if parameters[name].takes == "switch" else text
        if parameters[name].is_data:
            given[spelled(name)] = path = folder / name
            path.write_text(text, encoding="utf-8")
    return given


def build(model: type[Model], example: Example, folder: Path) -> Model:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ps.InputWarning)
        return model(**keywords(model, example, folder))


if __name__ == "__main__":
    for model, example in examples():
        with tempfile.TemporaryDirectory() as folder:
            assert len(build(model, example, Path(folder)).sample(10)) == 10
    print(f"Sampled {len(CLASSES)} models of {Path(ps.__file__).parent}")
