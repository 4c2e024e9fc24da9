"""Refusing a request that memory cannot hold, before the system ends the process for it."""

from __future__ import annotations

import contextlib
import math
import os
import re
from pathlib import Path

# A request of up to this many bytes is not worth the time that it takes to ask the system.
_SMALL = 1 << 26


def available() -> float:
    """The bytes that the system has to spare, within the limit of a container or a batch job."""
    limits = [math.inf]
    with contextlib.suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    spare = re.findall(r"(?:MemAvailable|SwapFree): *(\d+)", _read(Path("/proc/meminfo")))
    if len(spare) == 2:
        limits.append(1024 * sum(map(int, spare)))
    for kind, group in re.findall(r"^\d+:(memory|):/(.*)", _read(Path("/proc/self/cgroup")), re.M):
        name = "memory.limit_in_bytes" if kind else "memory.max"
        for folder in (Path(group), *Path(group).parents):
            limit = _read(Path("/sys/fs/cgroup", kind, folder, name)).strip()
            limits += [int(limit)] if limit.isdigit() else []
    return min(limits)


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def check(draws: int, needed: float) -> None:
    if needed > _SMALL and needed > (spare := available()):
        raise MemoryError(
            f"n: {draws:,} draws need {needed / 1e9:,.1f} GB of memory, and {spare / 1e9:,.1f} GB "
            "are available; take them in parts, with one `seed` and a rising `start`"
        )
