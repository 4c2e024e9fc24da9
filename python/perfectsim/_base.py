"""What every model can do."""

from __future__ import annotations

import itertools
import math
import re
import warnings
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import numpy as np

from . import _labelled, _memory
from ._labels import Labels, as_numbers, restored
from ._numbers import brief, counts_in_place
from ._perfectsim import Built, Refused
from ._results import AuditReport, BudgetExhausted, Fact, InputWarning
from ._run import checked, run_of, seed_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._keywords import Keywords
    from ._run import Run
    from ._types import Count, Floats, Label, Plain, Progress, Rng

Draws = TypeVar("Draws")

_PICKLE_FORMAT = 1
# An array's own size, and its place in a list.
_BYTES_BESIDE_A_PATTERN = 160
# Notes that say what a reader found, or that only writing a table as CSV gave rise to.
_ROUTINE_NOTE = re.compile(
    r"(^|: )read |: nodes are numbered from 0|^\w+: (took the quoted|found a header)"
    r"|^ignored .* which the model does not use|^skipped the initial values"
)


class BaseModel(Generic[Draws]):
    """What every model can do. A model never changes, and many threads may sample it at once."""

    __module__ = "perfectsim"

    _keywords: ClassVar[Keywords]
    _values: dict[str, Plain]
    _labels: Labels
    _built: Built

    def __init__(self) -> None:
        raise TypeError("BaseModel is no model: use one such as perfectsim.Ising")

    def _construct(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        context = self._keywords.read(arguments, keywords)
        self._build(context.values, context.labels)
        for note in self._built.notes:
            if not _ROUTINE_NOTE.search(note):
                message = self._keywords.respelled(note.removeprefix("warning: "))
                warnings.warn(message, InputWarning, stacklevel=3)

    def _build(self, values: dict[str, Plain], labels: Labels) -> None:
        self._values, self._labels = values, labels
        try:
            self._built = Built(self._keywords.name, values)
        except Refused as refusal:
            raise self._bad_input(refusal) from None

    def _bad_input(self, refusal: Refused) -> ValueError:
        return ValueError(self._keywords.respelled(str(refusal)))

    @property
    def columns(self) -> list[Label]:
        """The names of a draw's values. Nodes that came with labels keep them."""
        return _labelled.columns(self._built, self._labels.by_text)

    @property
    def method(self) -> str:
        """The exact method that makes the draws."""
        return self._built.method

    @property
    def facts(self) -> dict[str, Fact]:
        """What the method finds on its way, such as a log normaliser."""
        return {name: Fact(value, error) for name, value, error in self._built.facts()}

    @property
    def notes(self) -> list[str]:
        """What was read, skipped, assumed or adjusted in the input."""
        return [self._keywords.respelled(note) for note in self._built.notes]

    def sample(
        self,
        n: Count,
        *,
        seed: Count | None = None,
        rng: Rng | None = None,
        start: Count = 0,
        threads: Count | None = None,
        max_steps: Count | None = None,
        max_memory: Count | None = None,
        progress: Progress = None,
    ) -> Draws:
        """Makes exact, independent draws.

        Parameters
        ----------
        n : int
            How many draws.
        seed : int, optional
            Gives the draws of the command with this seed. Without it or `rng`, each call differs.
        rng : Generator, or whatever `numpy.random.default_rng` takes, optional
            Where the seed comes from instead. Each call advances a generator.
        start : int
            The index of the first draw. Shards with one seed join to one run.
        threads : int, optional
            It is all cores unless given, and never changes the draws.
        max_steps : int, optional
            Fail at a draw whose coupling time exceeds this.
        max_memory : int, optional
            The MiB of noise that each thread may store for one draw; 256 unless given.
        progress : bool or function, optional
            Whether to show progress, or a function to call with the draws made and wanted. Unless
            given, a run of over a second shows it on a terminal or in a notebook.

        Returns
        -------
        An array with the draws along its first axis, or for a point process a list of arrays with a
        row for each point.

        Raises
        ------
        BudgetExhausted
            If a draw runs out of steps or memory.
        MemoryError
            If the draws would not fit in memory.
        """
        run = run_of(n, seed, rng, start, threads, max_steps, max_memory, progress)
        draws: Draws = self._draw(run)
        return draws

    def coupling_times(
        self,
        n: Count,
        *,
        seed: Count | None = None,
        rng: Rng | None = None,
        start: Count = 0,
        threads: Count | None = None,
        max_steps: Count | None = None,
        max_memory: Count | None = None,
        progress: Progress = None,
    ) -> NDArray[np.int64]:
        """The coupling time of each draw that `sample` makes with the same options."""
        run = run_of(n, seed, rng, start, threads, max_steps, max_memory, progress)
        times: NDArray[np.int64] = self._draw(run, with_times=True)
        return times

    def to_pandas(
        self,
        n: Count,
        *,
        seed: Count | None = None,
        rng: Rng | None = None,
        start: Count = 0,
        threads: Count | None = None,
        max_steps: Count | None = None,
        max_memory: Count | None = None,
        progress: Progress = None,
    ) -> Any:
        """The draws of `sample` as a data frame, with a row for each draw or each point.

        Its `attrs` hold the seed.
        """
        _labelled.library("pandas")
        run = run_of(n, seed, rng, start, threads, max_steps, max_memory, progress)
        draws = self._draw(run)
        if isinstance(draws, list):
            table = _labelled.pattern_frame(draws, self.columns, run.start)
        else:
            table = _labelled.frame(draws, self._built, self.columns, run.start)
        table.attrs.update(seed=run.seed, method=self.method)
        return table

    def to_arviz(
        self,
        n: Count,
        *,
        seed: Count | None = None,
        rng: Rng | None = None,
        start: Count = 0,
        threads: Count | None = None,
        max_steps: Count | None = None,
        max_memory: Count | None = None,
        progress: Progress = None,
    ) -> Any:
        """The draws of `sample` as the posterior of ArviZ's inference data, in one chain."""
        if self._built.layout[0] == "points":
            raise ValueError("patterns differ in size, so ArviZ cannot hold them; use `to_pandas`")
        _labelled.library("arviz")
        run = run_of(n, seed, rng, start, threads, max_steps, max_memory, progress)
        draws = self._draw(run)
        return _labelled.inference_data(draws, self._built, self._labels.by_text, run.seed)

    def audit(
        self, *, seed: Count | None = None, effort: float = 1.0, max_steps: Count | None = None
    ) -> AuditReport:
        """Tests that the model keeps the promises that make its draws exact.

        Four times the `effort` finds an error in the law of half the size.
        """
        if not (isinstance(effort, int | float | np.number) and 1e-3 <= effort <= 1e6):
            raise ValueError(f"effort: expected a number from 0.001 to 1e6, not {brief(effort)}")
        seed = seed_of(seed, None)
        steps = None if max_steps is None else checked("max_steps", max_steps)
        try:
            verdict, checks, text = self._built.audit(seed, effort, steps)
        except Refused as refusal:
            raise self._bad_input(refusal) from None
        return AuditReport(verdict, dict(checks), seed, text)

    def _draw(self, run: Run, with_times: bool = False) -> Any:
        n, meter, is_done = run.end - run.start, run.meter, False
        layout, dtype, shape = ("times", "int64", []) if with_times else self._built.layout
        are_counts = layout == "columns" and dtype == "int64"
        draws: Any
        try:
            if layout == "points":
                draws, exhausted = self._patterns(run, shape[0])
            else:
                _memory.check(n, n * math.prod(shape) * (1 if dtype == "int8" else 8))
                draws = np.empty((n, *shape), "float64" if are_counts else dtype)
                exhausted = self._built.fill(draws, run, with_times)
            is_done = exhausted is None
        except Refused as refusal:
            raise self._bad_input(refusal) from None
        finally:
            if meter is not None:
                meter.close(is_done)
        if exhausted is not None:
            draws = draws[: exhausted[0]].copy()
        if are_counts:
            draws = counts_in_place(draws)
        if layout == "state":
            draws = self._states(draws)
        if exhausted is not None:
            raise self._ran_out(run, *exhausted, draws)
        return draws

    def _patterns(self, run: Run, width: int) -> tuple[list[Floats], tuple[int, str, str] | None]:
        n = run.end - run.start
        beside = n * _BYTES_BESIDE_A_PATTERN
        _memory.check(n, beside)
        values, ends, exhausted = self._built.patterns(
            run, lambda to_come: _memory.check(n, beside + to_come)
        )
        bounds = itertools.pairwise([0, *ends])
        return [values[first:end].reshape(-1, width) for first, end in bounds], exhausted

    def _states(self, positions: NDArray[np.int64]) -> NDArray[Any]:
        listed = self._built.states
        if not isinstance(listed, list):
            return positions
        labels = _labelled.label_array(as_numbers(restored(listed, self._labels.by_text)))
        _memory.check(len(positions), len(positions) * labels.itemsize)
        return labels[positions]

    def _ran_out(self, run: Run, made: int, budget: str, cause: str, draws: Any) -> BudgetExhausted:
        index, seed = run.start + made, run.seed
        lines = [
            cause,
            self._built.advice(),
            f"To go on, raise `{budget}` and pass seed={seed}, start={index}. "
            "Giving up here, or trying another seed, favours quick draws.",
        ]
        message = self._keywords.respelled("\n".join(filter(None, lines)))
        return BudgetExhausted(message, index, seed, draws)

    def __repr__(self) -> str:
        shown = (f"{name.replace('-', '_')}: {value}" for name, value in self._built.parameters)
        return f"<{type(self).__name__} {'; '.join(shown)}>"

    def __getstate__(self) -> dict[str, Any]:
        own = {"_values", "_labels", "_built"}
        return {
            "format": _PICKLE_FORMAT,
            "values": self._values,
            "labels": self._labels.unlike_text(),
            "attributes": {name: value for name, value in vars(self).items() if name not in own},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > _PICKLE_FORMAT:
            raise ValueError(
                f"this model was pickled in format {state['format']}, and this release of "
                f"perfectsim reads up to {_PICKLE_FORMAT}; upgrade it"
            )
        labels = Labels()
        labels.by_text = state["labels"]
        vars(self).update(state["attributes"])
        self._build(state["values"], labels)
