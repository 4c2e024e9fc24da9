"""programs.py RELEASE…: runs their examples and tests on today's library, command and package.

They are compiled by rustc against what `cargo test` has built, so the library is not built again.
A crate that they use must therefore stay a dependency, if only for development.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
# As the profile `dev`, with the features that the tests ask for.
RUSTC = "rustc --test --edition=2024 --cap-lints=allow -Copt-level=1 -Coverflow-checks -Clto=off"
FEATURES = [f'--cfg=feature="{name}"' for name in ("cli", "io", "plot")]

#: A file's top-level items, apart from its imports.
Items = set[str]


def cargo(words: str) -> list[str]:
    line = ["cargo", *words.split(), "--locked"]
    return subprocess.check_output(line, cwd=CHECKOUT, text=True).splitlines()


def todays_build() -> tuple[str, list[str]]:
    """The command, and the flags that link a program to the library and to its dependencies."""
    graph = json.loads(cargo("metadata --format-version=1")[0])["resolve"]
    [root] = [node for node in graph["nodes"] if node["id"] == graph["root"]]
    names = {each["pkg"]: each["name"] for each in root["deps"]} | {root["id"]: "perfectsim"}
    command, flags = "", set()
    for built in map(json.loads, cargo("test --no-run --test=cli --message-format=json")):
        if built.get("executable") and built["target"]["kind"] == ["bin"]:
            command = built["executable"]
        for file in map(Path, built.get("filenames", [])):
            if file.suffix == ".rlib":
                flags.add(f"-Ldependency={file.parent}")
                if name := names.get(built["package_id"]):
                    flags.add(f"--extern={name}={file}")
    return command, sorted(flags)


def drop_unpromised(release: str, folder: Path) -> None:
    for line in (HERE / f"{release}.unpromised").read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        path, _, test = line.partition(" ")
        file, text = folder / path, ""
        if test:
            text, found = re.subn(
                rf"#\[test\](\s+fn {test}\()|^def ({test}\()",
                lambda at: f"#[cfg(false)]{at[1]}" if at[1] else f"def un{at[2]}",
                file.read_text(),
                flags=re.MULTILINE,
            )
            assert found == 1, f"{release} has no test {line}"
        file.write_text(text)


def split(text: str) -> list[str]:
    return re.split(r"\n\n(?=\S)", text.strip())


def items(text: str) -> Items:
    return {item for item in split(text) if not re.match(r"use |mod \w+;|//!", item)}


def spare_repeats(files: Iterable[Path], known: list[Items]) -> None:
    """Only compiles a test that, with its file's helpers, is run elsewhere word for word."""
    for file in files:
        text = file.read_text()
        helpers = {item for item in items(text) if "#[test]" not in item}
        repeats = set().union(*(other for other in known if helpers <= other))
        known.append(items(text))
        kept = (item.replace("#[test]", "") if item in repeats else item for item in split(text))
        file.write_text("\n\n".join(kept))


def library_program(folder: Path) -> Path:
    """One program of the examples and the library's tests, so that the engine is compiled once."""
    tests = folder / "tests"
    parts = [*tests.glob("*.rs"), *tests.glob("*/main.rs"), *folder.glob("examples/*.rs")]
    root = tests / "suite/main.rs"
    if not root.exists():
        root = tests / "main.rs"
        root.write_text("mod support;\n")
    with root.open("a") as program:
        for part in sorted(set(parts) - {root, tests / "cli/main.rs"}):
            name = "_".join(part.relative_to(folder).with_suffix("").parts)
            program.write(f'\n#[path = "{part}"] mod {name};')
    return root


def passes(release: str, folder: Path, known: list[Items], command: str, flags: list[str]) -> bool:
    def run(*line: str | Path) -> bool:
        print(f"\n{release}: {' '.join(map(str, line))[:100]}", flush=True)
        return subprocess.run(line, cwd=folder, env=os.environ | paths, check=False).returncode == 0

    paths = dict.fromkeys(["CARGO_BIN_EXE_perfectsim", "PERFECTSIM"], command)
    paths["CARGO_MANIFEST_DIR"] = str(folder)
    archive = subprocess.check_output(["git", "archive", release], cwd=CHECKOUT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    drop_unpromised(release, folder)
    shutil.copy(HERE / "probit_by_hand.rs", folder / "examples")
    for example in folder.glob("examples/*.rs"):
        example.write_text(example.read_text().replace("\nfn main()", "\n#[test]\nfn main()"))
    spare_repeats([*folder.glob("examples/*.rs"), *folder.glob("tests/**/*.rs")], known)

    results = [
        run(*RUSTC.split(), root, "-o", "program", *FEATURES, *flags) and run("./program")
        for root in (library_program(folder), folder / "tests/cli/main.rs")
    ]
    if (folder / "python").exists():
        shutil.rmtree(folder / "python/perfectsim")
        results.append(run(sys.executable, "-m", "pytest", "-q", "python"))
    return all(results)


def main(releases: list[str]) -> None:
    command, flags = todays_build()
    known = [items(file.read_text()) for file in CHECKOUT.glob("tests/**/*.rs")]
    broken = []
    for release in releases:
        with tempfile.TemporaryDirectory() as folder:
            if not passes(release, Path(folder), known, command, flags):
                broken.append(release)
        surface = [sys.executable, str(HERE / "surface.py"), "check", release, command]
        if (HERE / f"{release}.json").exists() and subprocess.call(surface) != 0:
            broken.append(f"the names, columns or pickles of {release}")
    if broken:
        sys.exit(f"error: this breaks {', and '.join(broken)}")


if __name__ == "__main__":
    main(sys.argv[1:])
