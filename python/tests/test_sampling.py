"""Runs: their arrays, seeds, budgets, memory and progress."""

import io
import pickle
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import perfectsim as ps
from perfectsim import _memory, _progress

GAMMA = ps.AutoGamma()


@pytest.mark.parametrize(
    ("model", "dtype", "shape"),
    [
        (ps.Ising(lattice=(2, 3), interaction=0.1), "int8", (2, 3)),
        (ps.Ising(dimension=4, interaction=0.1), "int8", (4,)),
        (ps.AutoPoisson(dimension=3, interaction=-0.1), "int64", (3,)),
        (ps.BetaBinomial(), "float64", (2,)),
        (ps.Storage(), "float64", ()),
        (ps.MarkovChain([[1]]), "int64", ()),
    ],
)
def test_draws_have_their_natural_type_and_shape(model, dtype, shape):
    for n in (0, 1, 1e2):
        draws = model.sample(n)
        assert (draws.dtype, draws.shape) == (dtype, (n, *shape))
        assert draws.flags.writeable
        assert model.to_pandas(n).shape == (n, len(model.columns))


def test_threads_and_shards_never_change_the_draws():
    whole = GAMMA.sample(20_000, seed=3, threads=1)
    shards = [GAMMA.sample(10_000, seed=3, start=start, threads=5) for start in (0, 10_000)]
    assert np.array_equal(np.concatenate(shards), whole)


def test_a_generator_gives_the_seed_and_moves_on():
    rng = np.random.default_rng(5)
    first, second = GAMMA.sample(3, rng=rng), GAMMA.sample(3, rng=rng)
    for same in (5, np.random.SeedSequence(5), np.random.PCG64(5)):
        assert np.array_equal(GAMMA.sample(3, rng=same), first)
    assert not np.array_equal(first, second)
    assert not np.array_equal(GAMMA.sample(3), GAMMA.sample(3))


@pytest.mark.parametrize(
    "options",
    [
        {"n": -1},
        {"n": 2.5},
        {"seed": 2**64},
        {"seed": 1, "rng": 1},
        {"seed": np.random.default_rng()},
        {"rng": "one"},
        {"start": 2**64 - 1},
        {"threads": 0},
        {"max_steps": -1},
        {"max_memory": "1G"},
        {"progress": "yes"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        GAMMA.sample(**{"n": 2, **options})


@pytest.mark.parametrize("model", [ps.Storage(method="paths"), ps.Strauss(intensity=20)])
def test_a_budget_error_holds_what_is_needed_to_go_on(model):
    times = model.coupling_times(300, seed=9, start=10)
    budget = times.max() - 1
    first_slow = np.argmax(times > budget)
    with pytest.raises(ps.BudgetExhausted, match="raise `max_steps` and pass seed=9") as caught:
        model.sample(300, seed=9, start=10, max_steps=budget)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.index, error.seed, len(error.draws)) == (10 + first_slow, 9, first_slow)
    joined = [*error.draws, *model.sample(310 - error.index, seed=error.seed, start=error.index)]
    whole = model.sample(300, seed=9, start=10)
    assert all(np.array_equal(*pair) for pair in zip(joined, whole, strict=True))


def test_memory_is_a_budget_too():
    with pytest.raises(ps.BudgetExhausted, match="raise `max_memory`"):
        ps.Strauss(intensity=3000).sample(1, max_memory=0)


def test_a_request_too_large_for_memory_is_refused_first(monkeypatch):
    for model in (GAMMA, ps.Strauss()):
        with pytest.raises(MemoryError, match="GB of memory"):
            model.sample(2**62)
    # Only the first patterns show that these need 1.6 GB.
    monkeypatch.setattr(_memory, "available", lambda: 5e8)
    with pytest.raises(MemoryError, match="take them in parts"):
        ps.Strauss(gamma=1, intensity=100).sample(1e6)


def test_the_array_is_the_only_copy():
    tracemalloc.start()
    frame = GAMMA.to_pandas(10)
    tracemalloc.reset_peak()
    before = tracemalloc.get_traced_memory()[0]
    frame = GAMMA.to_pandas(100_000)
    peak = tracemalloc.get_traced_memory()[1] - before
    tracemalloc.stop()
    assert 1 <= peak / frame.to_numpy().nbytes < 1.2


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_model_built_and_dropped_100_000_times_leaves_memory_flat():
    def resident_after(builds):
        edges = np.array([[0, 1], [1, 2]])
        for build in range(builds):
            model = ps.AutoPoisson(edges=edges, interaction=-0.1)
            if build % 4 == 0:
                model.sample(1, seed=1)
        return 1024 * int(re.findall(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[0])

    settled = resident_after(2000)
    # The smallest allocation, leaked by each build, would come to 3 MB.
    assert resident_after(100_000) - settled < 5e5


def test_pandas_gets_labels_types_and_the_seed():
    frame = ps.BetaBinomial().to_pandas(5, start=10)
    assert frame.dtypes.to_dict() == {"x": np.int64, "theta": np.float64}
    assert list(frame.index) == [10, 11, 12, 13, 14]
    assert np.array_equal(frame, ps.BetaBinomial().sample(5, seed=frame.attrs["seed"], start=10))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_arviz_gets_a_variable_for_each_quantity():
    pumps = ps.PoissonGamma(count=[5, 1], exposure=[94, 15], names=["north", "south"])
    posterior, draws = pumps.to_arviz(8, seed=1).posterior, pumps.sample(8, seed=1)
    assert np.array_equal(posterior["beta"], [draws[:, 0]])
    assert np.array_equal(posterior["lambda"].sel(lambda_unit="south"), [draws[:, 2]])
    lattice = ps.Ising(lattice=(2, 3), interaction=0.1).to_arviz(4).posterior["x"]
    assert dict(lattice.sizes) == {"chain": 1, "draw": 4, "row": 2, "column": 3}
    grid = ps.Ising(edges=nx.grid_2d_graph(1, 2)).to_arviz(4).posterior
    assert list(grid["node"].values) == [(0, 0), (0, 1)]
    assert ps.MarkovChain([[1]]).to_arviz(4).posterior["state"].shape == (1, 4)
    with pytest.raises(ValueError, match="to_pandas"):
        ps.Strauss().to_arviz(4)


def test_sampling_imports_no_optional_library():
    script = "import sys, perfectsim; perfectsim.Storage().sample(1); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"arviz", "networkx", "pandas", "scipy"} & set(modules)


def test_facts_hold_the_log_normaliser():
    [(name, fact)] = ps.Ising(interaction=0.3, method="elimination").facts.items()
    assert (name, fact.standard_error) == ("log normaliser", None)
    assert fact.value == pytest.approx(np.log(4 * np.cosh(0.3)))


def test_an_audit_reports_each_check():
    report = ps.Storage().audit(seed=4, effort=0.02)
    assert (report.passed, report.seed, report.checks["target"]) == (True, 4, "passed")
    stuck = ps.Storage(method="paths").audit(effort=0.02, max_steps=1)
    assert (stuck.passed, stuck.verdict) == (False, "no coalescence")
    with pytest.raises(ValueError, match="effort"):
        ps.Storage().audit(effort=0)


def test_progress_goes_to_a_function_which_may_stop_the_run():
    calls = []
    GAMMA.sample(10, progress=lambda *call: calls.append(call))
    assert calls[-1] == (10, 10)
    with pytest.raises(ZeroDivisionError):
        GAMMA.sample(5e7, progress=lambda made, total: 1 / 0)


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(
    ("stream", "progress", "is_shown"),
    [
        (Terminal, None, True),
        (Notebook, None, True),
        (io.StringIO, None, False),
        (io.StringIO, True, True),
        (Terminal, False, False),
    ],
)
def test_progress_shows_where_someone_watches(stream, progress, is_shown, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(_progress, "_SECONDS_BEFORE_SHOWING", 0)
    GAMMA.sample(400_000, threads=1, progress=progress)
    assert ("/400,000 draws" in sys.stderr.getvalue()) == is_shown
