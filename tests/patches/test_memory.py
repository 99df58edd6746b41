"""A call is refused by an estimate of its memory, which must be near what the call really takes."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

from smallfisheries import InputError, inputs, patches
from smallfisheries.patches import ensemble

HIERARCHY = patches.scenario("hierarchy")
FIVE = ["m1", "m2", "rho1", "rho2", "d1"]


def communities(runs, times):
    varied = pd.DataFrame(index=range(runs))
    return patches.simulate_communities(HIERARCHY, varied, np.linspace(0, 0.01, times), 50)


CALLS = {
    "many communities": lambda: communities(5000, 2),
    "long paths of communities": lambda: communities(1000, 30),
    "a plane": lambda: patches.plane(HIERARCHY, FIVE[:2], np.ones(300), FIVE[2:], np.ones(400), 0),
    "a study": lambda: patches.sobol_study(HIERARCHY, dict.fromkeys(FIVE, (0, 1)), 2048, years=0),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_is_refused_with_far_less_memory_than_it_takes_and_not_with_far_more(name, monkeypatch):
    monkeypatch.setattr(ensemble, "_cores", lambda: 1)
    CALLS[name]()  # Imports are not to be counted.
    tracemalloc.start()
    try:
        CALLS[name]()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    monkeypatch.setattr(inputs, "MOST_BYTES", 2.5 * peak)
    CALLS[name]()
    monkeypatch.setattr(inputs, "MOST_BYTES", peak / 2.5)
    with pytest.raises(InputError, match="memory"):
        CALLS[name]()


@pytest.mark.parametrize(("second_order", "runs"), [(True, 64 * 12), (False, 64 * 7)])
def test_a_refused_study_says_how_many_runs_it_would_make(monkeypatch, second_order, runs):
    monkeypatch.setattr(inputs, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match=rf"5 inputs with n = 64 \({runs} runs"):
        patches.sobol_study(HIERARCHY, dict.fromkeys(FIVE, (0, 1)), 64, second_order=second_order)
