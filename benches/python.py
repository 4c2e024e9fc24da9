"""Times Python beside the command, and a model that is built for one draw.

Run it as: python/env --release python benches/python.py [THE COMMAND'S PATH]
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx
import numpy as np

import perfectsim as ps

BULK: list[tuple[Callable[[], ps.BaseModel[Any]], str, int]] = [
    (ps.AutoGamma, "auto-gamma", 2_000_000),
    (ps.Storage, "storage", 2_000_000),
    (
        partial(ps.Ising, lattice=(32, 32), interaction=0.3),
        "ising --lattice 32x32 --interaction 0.3",
        10_000,
    ),
    (ps.Strauss, "strauss", 5_000),
]


def fastest(*works: Callable[[], object], rounds: int) -> list[float]:
    """The least seconds that each work took. They take turns, so that noise falls on all alike."""

    def seconds(work: Callable[[], object]) -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(each) for each in zip(*times, strict=True)]


def build_and_sample(make: Callable[[], ps.BaseModel[Any]], n: int) -> None:
    make().sample(n, seed=1, progress=False)


def bulk(command: list[str]) -> bool:
    print(f"{'µs a draw, on all cores':42}{'Python':>9}{'.npy':>9}{'ratio':>7}")
    ratios = []
    for make, flags, n in BULK:
        with tempfile.TemporaryDirectory() as folder:
            line = [*command, "sample", *flags.split(), f"-n={n}", "--seed=1", "--quiet"]
            line.append(f"--out={Path(folder, 'draws.npy')}")
            ours, theirs = fastest(
                partial(build_and_sample, make, n),
                partial(subprocess.run, line, check=True),
                rounds=5,
            )
        ratios.append(ours / theirs)
        print(f"{flags:42}{ours / n * 1e6:9.2f}{theirs / n * 1e6:9.2f}{ratios[-1]:7.2f}")
    return max(ratios) <= 1


def one_draw(interaction: float) -> bool:
    edges = np.array(networkx.karate_club_graph().edges)
    field, rng = np.linspace(-0.2, 0.2, 34), np.random.default_rng(1)
    model, n = ps.Ising(edges=edges, field=field, interaction=interaction), 200

    def singly() -> None:
        for _ in range(n):
            ps.Ising(edges=edges, field=field, interaction=interaction).sample(1, rng=rng)

    single, many = fastest(singly, partial(model.sample, 10 * n, rng=rng, threads=1), rounds=100)
    single, draw = single / n * 1e6, many / (10 * n) * 1e6
    print(f"{interaction:11}{model.method:>13}{single:14.1f}{draw:9.1f}{3 * draw + 30:9.1f}")
    return single < 3 * draw + 30


def main() -> None:
    command = sys.argv[1:]
    if not command:
        root = Path(__file__).parents[1]
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=root, check=True)
        command = [str(root / "target" / "release" / "perfectsim")]
    met = [bulk(command)]
    print("\nµs for a 34-node Ising model, on one thread")
    print(f"{'interaction':>11}{'method':>13}{'build + draw':>14}{'in bulk':>9}{'target':>9}")
    met += [one_draw(interaction) for interaction in (0.05, 0.1, 0.2, 0.4)]
    sys.exit(None if all(met) else "A target was missed.")


if __name__ == "__main__":
    main()
