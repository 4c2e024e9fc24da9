"""surface.py record|check RELEASE COMMAND: a release's names, defaults, columns and pickles.

Record them once, with the release's own package and command, in its own checkout.
"""

import gzip
import inspect
import json
import pickle
import re
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import perfectsim as ps

#: A model's `class`, its `command`, its `values` as typed, and the content of its `files`.
Case = dict[str, Any]


def output(*line: str) -> str:
    done = subprocess.run(line, capture_output=True, text=True, timeout=300, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(line)} failed: {done.stderr}")
    return done.stdout


def flags(help_text: str) -> Iterator[str]:
    """Each flag, with its short form, aliases, choices and default, unless that is in words."""
    for entry in re.split(r"\n {2,6}(?=-)", help_text)[1:]:
        text = " ".join(entry.split())
        [(short, flag, value)] = re.findall(r"^(?:(-\w), )?(--[\w-]+)( <)?", text)
        yield flag + ("=…" if value else "")
        yield from [flag + short] if short else []
        yield from (f"{flag}={each}" for each in re.findall(r"\[default: (\S+?)\]", text))
        for listed in re.findall(r"\[(?:possible values|alias|aliases): (.*?)\]", text):
            yield from (f"{flag}:{each}" for each in listed.split(", "))


def parameters(function: Any) -> Iterator[str]:
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        yield name
        yield from [f"{name}@{place}"] if each.kind == each.POSITIONAL_OR_KEYWORD else []
        yield from [] if each.default is each.empty else [f"{name}={each.default!r}"]


def names(command: str) -> dict[str, list[str]]:
    found = {"perfectsim": ps.__all__}
    for verb in ("sample", "audit"):
        own = output(command, verb, "-h")
        found[verb] = list(flags(own))
        for model in re.findall(r"^  ([a-z][\w-]+)  ", own, re.MULTILINE):
            every = flags(output(command, verb, model, "-h"))
            found[f"{verb} {model}"] = [each for each in every if each not in found[verb]]
    for name in ps.__all__:
        kind = getattr(ps, name)
        found[name] = [] if kind is ps.InputWarning else list(parameters(kind))
        found[name] += [f"<{base.__name__}" for base in kind.__mro__[1:]]
        for member, value in vars(kind).items():
            if not member.startswith("_"):
                is_method = inspect.isfunction(value)
                found[f"{name}.{member}"] = list(parameters(value)) if is_method else []
    return found


def released_cases() -> Iterator[Case]:
    """The catalogue's examples, and the example model files."""
    for name in ps.__all__:
        if keywords := getattr(getattr(ps, name), "_keywords", None):
            data = {each.name for each in keywords.parameters if each.is_data}
            for example in keywords.entry.examples:
                files = {key: text for key, text in example if key in data}
                values = {key: text for key, text in example if key not in data}
                yield {"class": name, "command": keywords.name, "values": values, "files": files}
    for file in sorted(Path("examples/models").glob("*.bug")):
        found = [file.with_name(f"{stem}.json") for stem in (file.stem, file.stem.split("-")[0])]
        files = {"file": file.read_text()}
        if table := next(filter(Path.exists, found), None):
            files["data"] = table.read_text()
        values = {"set": "L=4,J=0.2"} if file.stem == "lattice" else {}
        yield {"class": "Model", "command": "model", "values": values, "files": files}


def header_and_model(case: Case, command: str) -> tuple[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        given = {key: text == "true" or text for key, text in case["values"].items()}
        for key, text in case["files"].items():
            given[key] = Path(folder, key)
            given[key].write_text(text)
        line = [f"--{key}" + ("" if value is True else f"={value}") for key, value in given.items()]
        draws = output(command, "sample", case["command"], "-qn5", "--seed=1", *line)
        # Python counts unlabelled nodes from 0, but both know a column's name.
        if "fix" in given and "edges" not in given:
            given["fix"] = re.sub(r"\b(\d+)=", r"x\1=", given["fix"])
        keywords = {key.replace("-", "_"): value for key, value in given.items()}
        return draws.splitlines()[0], getattr(ps, case["class"])(**keywords)


def from_objects() -> list[Any]:
    """Models from each kind of object. Add to the end, and never change one."""
    frame = pd.DataFrame({"x": [-1.0, 0.5, 2.0, 1.0], "y": [0, 1, 1, 0]}, index=list("abcd"))
    counts = pd.DataFrame({"count": [5, 1], "exposure": [94.3, 15.7]}, index=["old", "new"])
    line = "model { for (i in 1:4) { y[i] ~ dnorm(b * x[i], 1) }; b ~ dnorm(0, 1) }"
    grid = "model { for (i in 1:2) { m[i] ~ dnorm(y[i, 3] + c, 1) } }"
    return [
        ps.Model(text=line, data=frame),
        ps.Model(text=line, data={"x": frame.x, "y": [0.5, None, np.nan, 2]}, monitor=["b", "y"]),
        ps.Model(text=grid, data={"y": np.arange(6).reshape(2, 3), "c": 10}),
        ps.Probit(data=frame, response="y", prior_sd=2),
        ps.PoissonGamma(data=counts),
        ps.AutoGamma(edges=nx.path_graph("abcd"), nodes=pd.DataFrame({"rate": frame.x + 2})),
        ps.Potts(colors=3, lattice=(2, 2), interaction=0.3, fix={(0, 1): 2}),
        ps.MarkovChain(pd.DataFrame([[0.5, 0.5], [1, 0]], ["dry", "wet"], ["dry", "wet"])),
        ps.TruncatedNormal(covariance=np.eye(2), constraints=[[1, -1]], lower=0),
        ps.Strauss(intensity=20, region=[(0, 0), (1, 0), (0, 1)]),
        ps.Ising(edges=nx.grid_2d_graph(2, 2), interaction=0.3),
    ]


def results() -> list[Any]:
    report = ps.AuditReport("passed", {"step": "passed"}, 1, "text")
    return [report, ps.Fact(1.5, None), ps.BudgetExhausted("cause", 3, 1, [0.5])]


def form(model: Any) -> str:
    draw = np.asarray(model.sample(1, seed=1)[0])
    shape = draw.shape[1:] if model.columns[0] == "draw" else draw.shape
    return f"{model.columns} as {draw.dtype} {shape}"


def record(stem: Path, command: str) -> None:
    cases = list(released_cases())
    headers, models = zip(*(header_and_model(case, command) for case in cases), strict=True)
    every = [*models, *from_objects()]
    parts = {
        "names": {name: " ".join(words) for name, words in names(command).items()},
        "cases": [case | {"header": header} for case, header in zip(cases, headers, strict=True)],
        "forms": list(map(form, every)),
    }
    stem.with_suffix(".json").write_text(json.dumps(parts, indent=1, ensure_ascii=False) + "\n")
    stem.with_suffix(".pickle.gz").write_bytes(gzip.compress(pickle.dumps((every, results()))))


def breaks(stem: Path, command: str) -> Iterator[str]:
    released, today = json.loads(stem.with_suffix(".json").read_text()), names(command)
    for name, words in released["names"].items():
        if name not in today:
            yield f"{name} is gone"
        elif lost := set(words.split()) - set(" ".join(today[name]).split()):
            yield f"{name} has lost {sorted(lost)}"
    built = []
    for case in released["cases"]:
        header, model = header_and_model(case, command)
        built.append(model)
        if header != case["header"]:
            yield f"{case['command']} writes {header}, and not {case['header']}"
    models, others = pickle.loads(gzip.decompress(stem.with_suffix(".pickle.gz").read_bytes()))
    for old, new, expected in zip(models, built + from_objects(), released["forms"], strict=False):
        if forms := {form(old), form(new)} - {expected}:
            yield f"{new!r} gives {forms}, and not {expected}"
        elif not old.to_pandas(5, seed=1).equals(new.to_pandas(5, seed=1)):
            yield f"the pickle of {new!r} gives other draws"
    for old, new in zip(others, results(), strict=False):
        if (type(old), str(old)) != (type(new), str(new)):
            yield f"the pickle of {new!r} loads as {old!r}"


if __name__ == "__main__":
    action, release, binary = sys.argv[1:]
    warnings.simplefilter("ignore", ps.InputWarning)
    if action == "record":
        record(Path(__file__).with_name(release), binary)
    else:
        sys.exit("\n".join(breaks(Path(__file__).with_name(release), binary)) or None)
