"""The options of a run, checked."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._numbers import brief, whole
from ._progress import Meter

if TYPE_CHECKING:
    from ._types import Count, Progress, Rng

_LARGEST = 2**64 - 1
_MOST_THREADS = 4096
# Every such seed is a float too, so that R, JSON and spreadsheets keep it.
_FRESH_SEEDS = 2**53


class Run(NamedTuple):
    start: int
    end: int
    seed: int
    threads: int | None
    max_steps: int | None
    max_bytes: int | None
    meter: Meter | None


def checked(keyword: str, value: Any, least: int = 0, most: int = _LARGEST) -> int:
    try:
        number = value if type(value) is int else whole(value)
        if least <= number <= most:
            return number
    except ValueError:
        pass
    end = "2**64 - 1" if most == _LARGEST else most
    raise ValueError(
        f"{keyword}: expected a whole number from {least} to {end}, not {brief(value)}"
    )


def seed_of(seed: Count | None, rng: Rng | None) -> int:
    if seed is not None:
        if rng is not None:
            raise ValueError("give only one of `seed` and `rng`")
        if hasattr(seed, "bit_generator"):
            raise ValueError("seed: expected a whole number; a generator goes in `rng`")
        return checked("seed", seed)
    if rng is None:
        return int.from_bytes(os.urandom(8), "little") % _FRESH_SEEDS
    try:
        generator = rng if isinstance(rng, np.random.Generator) else np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise ValueError(f"rng: {error}") from None
    return int(generator.random() * _FRESH_SEEDS)


def run_of(
    n: Count,
    seed: Count | None,
    rng: Rng | None,
    start: Count,
    threads: Count | None,
    max_steps: Count | None,
    max_memory: Count | None,
    progress: Progress,
) -> Run:
    draws, first = checked("n", n), checked("start", start)
    if first + draws > _LARGEST:
        raise ValueError(f"start: {first} plus {draws} draws passes 2**64 - 1")
    if not (progress is None or isinstance(progress, bool | np.bool_) or callable(progress)):
        raise ValueError(f"progress: expected True, False or a function, not {brief(progress)}")
    return Run(
        first,
        first + draws,
        seed_of(seed, rng),
        None if threads is None else checked("threads", threads, 1, _MOST_THREADS),
        None if max_steps is None else checked("max_steps", max_steps),
        None if max_memory is None else min(checked("max_memory", max_memory) << 20, sys.maxsize),
        Meter(progress, draws) if progress is None or progress else None,
    )
