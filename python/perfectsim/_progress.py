"""A line that shows how far a long run has come."""

from __future__ import annotations

import datetime
import sys
import time

from ._types import Progress

_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_BETWEEN_LINES = 0.2
_BAR_WIDTH = 20


def _is_watched() -> bool:
    """Whether standard error goes to a terminal or a notebook."""
    stream = sys.stderr
    is_notebook = type(stream).__module__.startswith(("ipykernel", "marimo"))
    return is_notebook or (hasattr(stream, "isatty") and stream.isatty())


class Meter:
    """Passes the number of draws made to the user's function, or shows it on standard error."""

    __slots__ = ("_due", "_progress", "_started", "_total", "_width")

    def __init__(self, progress: Progress, total: int) -> None:
        self._progress = progress
        self._total = total
        self._started = time.monotonic()
        self._due = self._started + (0 if progress else _SECONDS_BEFORE_SHOWING)
        self._width = 0

    def __call__(self, made: int) -> None:
        if callable(self._progress):
            self._progress(made, self._total)
        elif (now := time.monotonic()) >= self._due and (self._progress or _is_watched()):
            self._due = now + _SECONDS_BETWEEN_LINES
            self._show(made, now - self._started)

    def _show(self, made: int, seconds: float) -> None:
        filled = _BAR_WIDTH * made // max(self._total, 1)
        line = f"[{'#' * filled:{_BAR_WIDTH}}] {made:,}/{self._total:,} draws"
        if 0 < made < self._total:
            left = min(seconds * (self._total - made) / made, 1e9)
            line += f", {datetime.timedelta(seconds=round(left))} left"
        print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = max(self._width, len(line))

    def close(self, is_done: bool) -> None:
        """A line that was asked for stays, and one that came by itself is wiped out."""
        if callable(self._progress):
            if is_done:
                self._progress(self._total, self._total)
        elif self._progress and is_done:
            self._show(self._total, 0)
            print(file=sys.stderr)
        elif self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
