"""What holds for every entry of the catalogue."""

import csv
import inspect
import io
import pickle
import pydoc
import re
import subprocess

import catalogue
import numpy as np
import pandas as pd
import pytest
import stubs

import perfectsim as ps
from perfectsim._classes import CLASSES

each_example = pytest.mark.parametrize(
    ("model", "example"), list(catalogue.examples()), ids=lambda x: getattr(x, "__name__", "")
)
each_model = pytest.mark.parametrize("model", CLASSES.values())


def with_nodes_as_columns(model, example):
    """The command counts unlabelled nodes from 1 and Python from 0, but both know `x1`."""
    assignments = {p.name for p in model._keywords.parameters if p.takes == "assignments"}
    if "edges" in dict(example):
        return example
    return [(n, re.sub(r"\b(\d+)=", r"x\1=", t) if n in assignments else t) for n, t in example]


def assert_same(ours, theirs):
    assert len(ours) == len(theirs)
    for one, other in zip(ours, theirs, strict=True):
        np.testing.assert_array_equal(one, other, strict=True)


@each_example
def test_the_command_gives_the_same_bits(model, example, command, tmp_path):
    example = with_nodes_as_columns(model, example)
    line = [command, "sample", model._keywords.name, "-qn40", "--seed=7", "--start=3"]
    for keyword, value in catalogue.keywords(model, example, tmp_path).items():
        flag = "--" + keyword.replace("_", "-")
        line += [flag] * value if isinstance(value, bool) else [f"{flag}={value}"]
    output = subprocess.run(line, capture_output=True, check=True, text=True).stdout
    header, *rows = csv.reader(io.StringIO(output))
    built = catalogue.build(model, example, tmp_path)
    draws, frame = built.sample(40, seed=7, start=3), built.to_pandas(40, seed=7, start=3)

    assert list(map(str, built.columns)) == header
    assert list(frame.columns) == built.columns
    if not isinstance(draws, list) and draws.dtype.kind == "U":
        assert draws.tolist() == list(frame.iloc[:, 0]) == [state for [state] in rows]
        return
    table = np.array([[float(cell or "nan") for cell in row] for row in rows])
    if isinstance(built._built.states, tuple):
        table -= 1
    assert frame.astype(float).to_numpy().tobytes() == table.tobytes()
    if isinstance(draws, list):
        points = table[~np.isnan(table[:, 1])]
        assert_same(draws, [points[points[:, 0] == index, 1:] for index in range(3, 43)])
    else:
        assert draws.astype(float).tobytes() == table.tobytes()


def as_object(parameter, value):
    """What a user would give in place of text or a path."""
    if parameter.takes in ("number", "numbers", "per node"):
        numbers = [float(number) for number in value.split(",")]
        return numbers if len(numbers) > 1 else numbers[0]
    if parameter.takes == "sides":
        return tuple(map(int, value.split("x")))
    if parameter.takes == "texts":
        return value.split(",")
    if parameter.takes in ("edges", "nodes", "table") and re.match(r"\D+,", value.read_text()):
        return pd.read_csv(value)
    if parameter.takes.endswith("matrix") and re.fullmatch(r"[-\d.,\n]+", value.read_text()):
        return np.loadtxt(value, delimiter=",", ndmin=2)
    return int(value) if parameter.takes == "count" else value


@each_example
@pytest.mark.filterwarnings("ignore::perfectsim.InputWarning")
def test_objects_and_pickles_give_the_draws_of_text_and_files(model, example, tmp_path):
    example = with_nodes_as_columns(model, example)
    typed = catalogue.keywords(model, example, tmp_path)
    parameters = {each.name.replace("-", "_"): each for each in model._keywords.parameters}
    objects = {name: as_object(parameters[name], value) for name, value in typed.items()}
    from_files, from_objects = model(**typed), model(**objects)
    for file in tmp_path.iterdir():
        file.unlink()
    expected = from_files.sample(20, seed=1)
    for built in (from_files, from_objects):
        copy = pickle.loads(pickle.dumps(built))
        assert (type(copy), copy.columns, copy.method) == (model, built.columns, built.method)
        assert_same(built.sample(20, seed=1), expected)
        assert_same(copy.sample(20, seed=1), expected)


@each_model
def test_help_shows_every_keyword_and_no_flag(model):
    keywords = inspect.signature(model).parameters
    text = pydoc.render_doc(model, renderer=pydoc.plaintext)
    assert {"method", "algorithm"} <= set(keywords)
    assert all(re.search(rf"\b{keyword}(, \w+)? : ", text) for keyword in keywords)
    assert not re.search(r"\s--[a-z]", text)
    assert getattr(ps, model.__name__) is model


NONSENSE = [object(), -1, np.nan, 1e308, 10**400, 1j, "?", [], [[1, 2], [3]], {1: "a"}, np.eye(3)]


@each_model
@pytest.mark.filterwarnings("ignore::perfectsim.InputWarning")
def test_nonsense_is_a_value_error_that_names_a_keyword(model, tmp_path):
    good = catalogue.keywords(model, model._keywords.entry.examples[0], tmp_path)
    keywords = inspect.signature(model).parameters
    messages = []
    for keyword in keywords:
        for value in NONSENSE:
            try:
                model(**{**good, keyword: value})
            except ValueError as error:
                messages.append(str(error))
    assert len(messages) > 8 * len(keywords)
    assert [text for text in messages if not any(keyword in text for keyword in keywords)] == []


def test_the_stubs_are_fresh():
    is_fresh = stubs.PATH.read_text(encoding="utf-8") == stubs.text()
    assert is_fresh, f"The stubs are stale. Run: {stubs.COMMAND}"
