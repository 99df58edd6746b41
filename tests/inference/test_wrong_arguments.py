"""A wrong type or a huge request is refused by name, before any work is done."""

import tracemalloc

import numpy as np
import pytest

import smallfisheries as sf
from smallfisheries.inference import StagePriors, World, prior_sample, too_large_for_stages

COUNTS = [[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]]
MODEL = sf.MatrixModel([[0.2, 0], [0.35, 0.55]], [[0, 0.7], [0, 0]])
LONG_LIFE = sf.MatrixModel(0.4 * np.eye(40) + 0.4 * np.eye(40, k=-1), np.eye(40, k=39))


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("Expected a StagePriors", lambda: sf.fit_stages(COUNTS, priors={"growth": 0.1})),
        ("Expected a StagePriors", lambda: prior_sample(4, priors={})),
        ("Expected a MatrixModel", lambda: World().survey(MODEL.matrix, 12)),
        ("Expected a Level", lambda: sf.fit_trend(COUNTS).level().growth_to_rebuild(10, "recent")),
        ("steps must be a whole number", lambda: too_large_for_stages(COUNTS, 2)),
        ("steps must be a whole number", lambda: too_large_for_stages(-1, 2)),
        ("stages must be a whole number", lambda: too_large_for_stages(9, -1)),
        ("entries must be a whole number", lambda: too_large_for_stages(9, 2, -1)),
        ("period must be a number from 1", lambda: World().survey(MODEL, 12, period=10**9)),
    ],
)
def test_it_is_refused(cause, call):
    with pytest.raises(sf.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: prior_sample(2, 2000),
        lambda: prior_sample(20, 200),
        lambda: World().survey(MODEL, 600),
        lambda: World().survey(LONG_LIFE, 600),
        lambda: sf.fit_trend(COUNTS, period=12).chance_of_settling(200),
    ],
    ids=["small prior", "large prior", "survey", "survey of many stages", "forecast"],
)
def test_a_request_is_refused_at_about_the_memory_that_it_really_takes(monkeypatch, call):
    call()  # so that imports and caches are not counted
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    monkeypatch.setattr("smallfisheries.inputs.MOST_BYTES", 3 * peak)
    call()
    monkeypatch.setattr("smallfisheries.inputs.MOST_BYTES", 0.9 * peak)
    with pytest.raises(sf.InputError, match="would need more"):
        call()


def test_results_and_settings_cannot_be_altered():
    trend, survey = sf.fit_trend(COUNTS), World().survey(MODEL, 3)
    for each, name in (
        (trend, "growth_rate"),
        (trend.level(), "steps"),
        (survey, "growth_rate"),
        (World(), "missing"),
        (StagePriors(), "mix"),
    ):
        with pytest.raises(AttributeError):
            setattr(each, name, -1)


def test_a_world_surveys_a_fit_as_its_model():
    fit = sf.fit_matrix(MODEL.project([900, 100], 5))
    assert World().survey(fit, 12).counts.equals(World().survey(fit.model, 12).counts)
