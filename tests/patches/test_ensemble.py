import io
import multiprocessing
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from threading import Event

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.patches import STATE, engines, ensemble, final_states, scenario, simulate

HIERARCHY = scenario("hierarchy")
VARIED = pd.DataFrame(np.random.default_rng(3).random((50, 4)), columns=["m1", "rho1", "c2", "X1"])
VARIED.loc[7, "c2"] = 0


def assert_same_digits(**options):
    assert_frame_equal(
        final_states(HIERARCHY, VARIED, **options), final_states(HIERARCHY, VARIED), check_exact=True
    )


@pytest.mark.parametrize("chunk_size", [1, 7, 33])
def test_chunking_changes_no_digit(engine, chunk_size):
    assert_same_digits(chunk_size=chunk_size)


def test_order_changes_no_digit_and_the_index_is_kept(engine):
    shuffled = VARIED.sample(frac=1, random_state=1)
    expected = final_states(HIERARCHY, VARIED).loc[shuffled.index]
    assert_frame_equal(final_states(HIERARCHY, shuffled), expected, check_exact=True)


def test_other_processes_change_no_digit():
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert_same_digits(executor=pool, chunk_size=16)


@pytest.fixture(scope="module")
def dask_client():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield client


def test_a_dask_cluster_changes_no_digit_and_reports_failures(engine, dask_client):
    assert_same_digits(executor=dask_client.get_executor(), chunk_size=16)
    with pytest.raises(ComputationError, match="max_steps"):
        final_states(HIERARCHY, VARIED, executor=dask_client.get_executor(), max_steps=2)


def test_no_runs_give_an_empty_table(engine):
    states = final_states(HIERARCHY, VARIED[:0])
    assert (len(states), tuple(states.columns)) == (0, STATE)


def test_ctrl_c_cancels_the_queue_which_is_bounded():
    class Interrupted(Executor):
        def submit(self, *_):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_exception(KeyboardInterrupt())
            return futures[-1]

    futures = []
    with pytest.raises(KeyboardInterrupt):
        final_states(HIERARCHY, pd.DataFrame({"m1": np.ones(5000)}), executor=Interrupted(), chunk_size=1)
    assert 1 < len(futures) < 1000
    assert all(future.cancelled() for future in futures[1:])


def test_ctrl_c_reaches_the_chunks_under_way(monkeypatch):
    started, released = Event(), []

    def solve(self, inputs, times, stop):
        if inputs[-1, 0] == 0:
            started.wait(30)
            raise KeyboardInterrupt
        started.set()
        released.append(stop.wait(30))

    monkeypatch.setattr(engines.Solver, "solve", solve)
    monkeypatch.setattr(ensemble, "_cores", lambda: 2)
    with pytest.raises(KeyboardInterrupt):
        final_states(HIERARCHY, pd.DataFrame({"X2": [0, 1]}), chunk_size=1)
    assert released == [True]


def test_an_engine_stops_when_told(engine):
    stop = Event()
    stop.set()
    with pytest.raises(ComputationError):
        engines.solver().solve(HIERARCHY.as_column(), np.array([100.0]), stop)


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(monkeypatch, terminal):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setattr(sys, "stderr", Stream())
    monkeypatch.setattr(ensemble, "_QUIET_SECONDS", 0)
    final_states(HIERARCHY, VARIED, chunk_size=25)
    assert ("run/s" in sys.stderr.getvalue()) == terminal


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scenario": "hierarchy"}, "Expected a Scenario"),
        ({"varied": {"m1": [0.1]}}, "must be a DataFrame"),
        ({"varied": pd.DataFrame()}, "at least one parameter"),
        ({"varied": pd.DataFrame({"m3": [0.1]})}, "Unknown parameter 'm3'"),
        ({"varied": pd.DataFrame([[0, 1]], columns=["m1", "m1"])}, "m1 is named more than once"),
        ({"varied": pd.DataFrame({"m1": [0.1, np.nan]})}, "m1 must be a finite number"),
        ({"varied": pd.DataFrame({"m1": [0.1, None]}, dtype="Float64")}, "m1 must be a finite number"),
        ({"varied": pd.DataFrame({"m1": ["fast"]})}, "m1 must be a finite number"),
        ({"varied": pd.DataFrame({"h2": [1, -1]})}, "h2 must be at least 0"),
        ({"varied": pd.DataFrame({"X2": [0, 2]})}, "X2 is a share"),
        ({"varied": pd.DataFrame({"c1": [0, 1, 0], "F1": [1, 0, 0]})}, "F1 and c1"),
        ({"years": -1}, "years must be at least 0"),
        ({"tolerance": 0.1}, "tolerance must be between"),
        ({"max_steps": 0}, "max_steps must be a whole number"),
        ({"chunk_size": 2.5}, "chunk_size must be a whole number"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_bad_ensembles_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        final_states(**{"scenario": HIERARCHY, "varied": VARIED} | arguments)


@pytest.mark.parametrize(
    "times", [[], [2, 1], [1, 1], [-1, 1], [0, np.inf], 100, [[0, 1]], [0, [1, 2]], "soon"]
)
def test_bad_times_are_refused(times):
    with pytest.raises(InputError, match="times"):
        simulate(HIERARCHY, times)
