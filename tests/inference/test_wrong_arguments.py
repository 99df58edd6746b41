"""A wrong type or a huge request is refused by name, before any work is done."""

import pytest

import smallfisheries as sf
from smallfisheries.inference import StagePriors, World, prior_sample, too_large_for_stages

COUNTS = [[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]]
MODEL = sf.MatrixModel([[0.2, 0], [0.35, 0.55]], [[0, 0.7], [0, 0]])


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("Expected a StagePriors", lambda: sf.fit_stages(COUNTS, priors={"growth": 0.1})),
        ("Expected a StagePriors", lambda: prior_sample(4, priors={})),
        ("Expected a MatrixModel", lambda: World().survey(MODEL.matrix, 12)),
        ("Expected a Level", lambda: sf.fit_trend(COUNTS).level().growth_to_rebuild(10, "recent")),
        ("steps must be a whole number", lambda: too_large_for_stages(COUNTS, 2)),
        ("draws would need more", lambda: prior_sample(4, 10**9)),
        ("steps would need more", lambda: sf.fit_trend(COUNTS).chance_of_settling(10**6)),
        ("steps would need more", lambda: World().survey(MODEL, 10**9)),
        ("period must be a number from 1", lambda: World().survey(MODEL, 12, period=10**9)),
    ],
)
def test_it_is_refused(cause, call):
    with pytest.raises(sf.InputError, match=cause):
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
