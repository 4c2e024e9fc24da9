"""Signals, threads, pickles and other processes."""

import multiprocessing
import operator
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import perfectsim as ps

INTERRUPTED = """
import os, signal, time, numpy as np, perfectsim as ps
threads = lambda: len(os.listdir("/proc/self/task"))
stuck = ps.Ising(lattice=(200, 200), interaction=1, method="gibbs")
before = threads()
signal.signal(signal.SIGALRM, signal.default_int_handler)
for work in [
    lambda: ps.AutoGamma().sample(5e7),
    lambda: stuck.sample(4, max_steps=1e9),
    lambda: ps.Strauss().sample(1e5),
    lambda: ps.AutoGamma().audit(effort=1e4),
]:
    signal.setitimer(signal.ITIMER_REAL, 0.1)
    try:
        work()
    except KeyboardInterrupt:
        print("interrupted")
# The system may list a thread for a moment after it has ended.
time.sleep(0.1)
print(ps.AutoGamma().sample(2).shape, threads() - before)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_ctrl_c_stops_any_work_and_leaves_no_thread():
    # Together they would take many minutes.
    output = subprocess.check_output([sys.executable, "-c", INTERRUPTED], text=True, timeout=20)
    assert output.splitlines() == ["interrupted"] * 4 + ["(2, 2) 0"]


def test_other_threads_run_during_a_draw():
    stuck = ps.Ising(lattice=(200, 200), interaction=1, method="gibbs")
    started = threading.Event()

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    interval = sys.getswitchinterval()
    # Python sets no handler if it starts with the signal ignored, as in the background of a script.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    # No thread is now made to give up the GIL, so the other one runs only if sampling releases it.
    sys.setswitchinterval(1000)
    threading.Thread(target=interrupt).start()
    started.set()
    try:
        with pytest.raises(KeyboardInterrupt):
            stuck.sample(1, max_steps=200_000, progress=False)
    finally:
        sys.setswitchinterval(interval)
        signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_children_sample_after_their_parent_has(method):
    model = ps.Ising(edges=[("a", "b"), ("b", "c")], interaction=0.3)
    whole = model.sample(40_000, seed=1)
    assert model.audit(seed=1, effort=0.01).passed
    calls = [operator.methodcaller("sample", 20_000, seed=1, start=at) for at in (0, 20_000)]
    calls += [operator.methodcaller("sample", 64)] * 2
    calls += [operator.methodcaller("audit", seed=1, effort=0.01)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        pending = [pool.apply_async(call, [model]) for call in calls]
        *shards, one, other, report = (result.get(timeout=60) for result in pending)
    assert np.array_equal(np.concatenate(shards), whole)
    assert not np.array_equal(one, other)
    assert report.passed


def pickled_models():
    """One for each form of plain value. `format-1.pickle` holds these, and never changes."""
    names = ["a", (0, 1)]
    return [
        ps.Ising(lattice=(2, 3), periodic=True, interaction=0.2, field=np.arange(6) / 10),
        ps.Ising(edges=[("a", (0, 1), 0.5), ("a", 7)], fix={7: 1}),
        ps.TruncatedNormal(covariance=pd.DataFrame([[2, 1], [1, 2]], names, names)),
        ps.Ising(matrix=scipy.sparse.csr_array([[0, 1], [1, 0]])),
        ps.PoissonGamma(count=[5, 1], exposure=[94.3, 15.7]),
    ]


def test_pickles_of_the_first_format_still_load():
    old = pickle.loads(Path(__file__).with_name("format-1.pickle").read_bytes())
    for loaded, built in zip(old, pickled_models(), strict=True):
        assert loaded.columns == built.columns
        assert np.array_equal(loaded.sample(20, seed=1), built.sample(20, seed=1))


def test_a_pickle_of_a_later_format_is_refused():
    model = ps.Storage()
    with pytest.raises(ValueError, match="format 2"):
        model.__setstate__({**model.__getstate__(), "format": 2})
