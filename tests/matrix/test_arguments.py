"""A plausible call gets the right value or a refusal that names the cause."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries import matrix
from smallfisheries.paths import data_file


def test_a_file_read_without_its_index_is_refused():
    with pytest.raises(sf.InputError, match="'Month' holds times"):
        sf.fit_matrix(pd.read_csv(data_file("landings.csv")))
    with pytest.raises(sf.InputError, match="read_counts"):
        sf.fit_matrix("data/landings.csv")


@pytest.mark.parametrize(
    ("stages", "same_as"),
    [
        ((stage for stage in (2, 3, 4)), [2, 3, 4]),
        ([True] * 4, None),
        (np.arange(4) > 0, [2, 3, 4]),
        (pd.Series({"Stage 4": True, "Stage 3": True, "Stage 2": True, "Stage 1": False}), [2, 3, 4]),
        ({"Stage 3": True, "Stage 1": False, "Stage 2": True}, [2, 3]),
        (pd.Series([False, True, True, False]), [2, 3]),
        (pd.Series({"first": 2, "second": 3}), [2, 3]),
        (2, [2]),
        ("Stage 2", [2]),
    ],
)
def test_each_way_to_name_stages_means_the_same(model, stages, same_as):
    assert sf.break_even_gain(model, 11, stages=stages) == sf.break_even_gain(model, 11, stages=same_as) > 0


def test_a_generator_of_stages_lasts_through_the_search(model):
    assert sf.break_even_gain(model, 3, stages=(i for i in (2, 3, 4))) == approx(0.121, abs=5e-4)


def test_a_schedule_may_be_a_mask():
    assert sf.Closure(np.arange(12) < 3) == sf.Closure.lasting(3)


def test_a_fit_stands_for_its_model_or_its_counts(counts, fit, model):
    closure = sf.Closure.lasting(3)
    for call in (
        sf.life_history,
        matrix.least_gains,
        matrix.stage_durations,
        closure.largest_gain,
        lambda each: matrix.life_table(each, 3),
        lambda each: sf.break_even_gain(each, 3),
        lambda each: sf.closure_growth_rate(each, 3, 0.1),
        lambda each: closure.growth_without_fishing(each, 0.05),
    ):
        assert repr(call(fit)) == repr(call(model))
    assert matrix.total_trend(fit) == matrix.total_trend(counts)
    breeders = matrix.pattern.breeding_pattern(4, [2, 3])
    from_fit = sf.bootstrap(sf.fit_matrix(counts, fecundity_pattern=breeders), 20)
    np.testing.assert_array_equal(
        from_fit.entries, sf.bootstrap(counts, 20, fecundity_pattern=breeders).entries
    )


REFUSED = {
    "fecundity must be True or False": lambda fit: sf.break_even_gain(fit, 3, fecundity=2),
    "feasible must be True or False": lambda fit: sf.Closure([1]).break_even(fit, feasible="no"),
    "True or False for each of the 4": lambda fit: sf.break_even_gain(fit, 3, stages=[True, False]),
    "Write a mask with True": lambda fit: sf.break_even_gain(fit, 3, stages=[1, 1, 1, 1]),
    "There is no stage 0": lambda fit: sf.break_even_gain(fit, 3, stages=0),
    "months must be a number": lambda fit: sf.break_even_gain(fit, True),
    "use Closure.lasting": lambda fit: sf.Closure(3),
    "horizon must be a pair": lambda fit: sf.Closure([1]).growth_rate(fit, 0.1, 120),
    "Expected a MatrixModel": lambda fit: sf.life_history(fit.model.matrix),
    "Expected a Fit": lambda fit: matrix.leave_one_out(fit.counts),
    "Expected a ModelSample": lambda fit: sf.Closure([1]).chance(fit, 0.1),
    "Expected a SurveyDesign": lambda fit: matrix.survey_study(fit, (12, 100), 1, 0),
    "list of names": lambda fit: sf.MatrixModel(fit.model.survival, fit.model.fecundity, "abcd"),
    "grows too large": lambda fit: matrix.survey_study(fit, matrix.SurveyDesign(99, 100, 0, 2), 1, 0),
    "Expected a Generator": lambda fit: matrix.SurveyDesign(9, 100).draw(fit.model.stable_stage, 1),
    "closed share of each step": lambda fit: sf.Closure({0, 1}),
    "length of a schedule": lambda fit: sf.Closure([]),
    "step must be a number from 0 to 1, not 1.1": lambda fit: sf.Closure([0, 1.1]),
    "step must be a number from 0 to 1, not -0.1": lambda fit: sf.Closure([0, -0.1]),
    "months must be a number from 0 to 12": lambda fit: sf.Closure.lasting(-0.5),
    "period must be a whole number of at least 1": lambda fit: sf.Closure.lasting(0, 0),
    "stages must be names, numbers": lambda fit: sf.Closure([1], {"Stage 1": 2}),
    "A mask of stages needs": lambda fit: sf.break_even_gain(fit, 3, stages=[True] * 5),
    "needs True or False for each": lambda fit: sf.break_even_gain(fit, 3, stages=[True, 2, 3, 4]),
    "stage 1 more than once": lambda fit: sf.break_even_gain(fit, 3, stages=[1, 1]),
    "no stage 5: use 1 to 4": lambda fit: sf.break_even_gain(fit, 3, stages=5),
    "no stage array": lambda fit: sf.break_even_gain(fit, 3, stages=np.array([[1, 2]])),
    "gain must be a number of at least -1": lambda fit: sf.closure_growth_rate(fit, 3, -1.1),
    "gain must be a number of at least 0": lambda fit: sf.Closure([1]).chance(sf.bootstrap(fit, 5), -0.1),
    "must be a pair: the counts": lambda fit: sf.Closure([1]).growth_rate(fit, 0, ([1] * 4,)),
    "a pair: the counts to start": lambda fit: sf.Closure([1]).growth_rate(fit, 0, ([1] * 4, 5, 6)),
    "number of steps must be": lambda fit: sf.Closure([1]).growth_rate(fit, 0, ([1] * 4, 0)),
    "from no animals": lambda fit: sf.Closure([1]).growth_rate(fit, 0, ([0] * 4, 5)),
    "natural_mortality must be": lambda fit: sf.Closure([1]).growth_without_fishing(fit, -0.1),
    "area must be a number from 0 to 1": lambda fit: sf.Closure([1]).growth_without_fishing(fit, 0.1, 1.1),
    "steps must be a whole number of at least 0": lambda fit: fit.model.project([1] * 4, -1),
    "last_age must be": lambda fit: matrix.life_table(fit, -1),
    "sd must be a number of at least 0, not -0.1": lambda fit: matrix.entry_noise(fit, -0.1),
    "sd must be a number of at least 0, not inf": lambda fit: matrix.entry_noise(fit, np.inf),
    "sd must be a number of at least 0, not '1'": lambda fit: matrix.entry_noise(fit, "1"),
    "n must be a whole number": lambda fit: matrix.entry_noise(fit, 0.1, 0),
    "steps must be a whole number of at least 3": lambda fit: matrix.SurveyDesign(2, 100),
    "catch must be": lambda fit: matrix.SurveyDesign(9, -0.1),
    "effort_sd must be": lambda fit: matrix.SurveyDesign(9, 100, -0.1),
    "growth_rate must be": lambda fit: matrix.SurveyDesign(9, 100, 0, -0.1),
    "surveys must be": lambda fit: matrix.survey_study(fit, matrix.SurveyDesign(9, 100), 0, 0),
    "resamples must be": lambda fit: matrix.survey_study(fit, matrix.SurveyDesign(9, 100), 1, -1),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_would_be_misread_is_refused(fit, cause):
    with pytest.raises(sf.InputError, match=cause):
        REFUSED[cause](fit)


# Each call, and the fewest numbers that it must hold for each unit of its size.
HUNGRY = {
    "period": (lambda fit, size: sf.Closure.lasting(1, size), 4),
    "horizon": (lambda fit, size: sf.Closure([1]).growth_rate(fit, 0, ([1] * 4, size)), 1),
    "projection": (lambda fit, size: fit.model.project([1] * 4, size), 3),
    "resamples": (sf.bootstrap, 16),
    "draws": (lambda fit, size: matrix.entry_noise(fit, 0.01, size), 16),
    "survey": (lambda fit, size: matrix.SurveyDesign(size, 9).draw([0.1] * 10, np.random.default_rng(1)), 20),
    "surveys": (lambda fit, size: matrix.survey_study(fit, matrix.SurveyDesign(size, 99), 1, 0), 32),
}


@pytest.mark.parametrize("name", HUNGRY)
def test_only_a_request_too_large_for_memory_is_refused(fit, monkeypatch, name):
    call, numbers = HUNGRY[name]
    monkeypatch.setattr("smallfisheries.inputs.MOST_BYTES", 8 * numbers * 200)
    call(fit, 50)
    with pytest.raises(sf.InputError, match=f"{name}.* would need more"):
        call(fit, 200)


def test_too_many_surveys_are_refused_before_the_first_is_drawn(fit, monkeypatch):
    monkeypatch.setattr("smallfisheries.inputs.MOST_BYTES", 8 * 2000)
    with pytest.raises(sf.InputError, match="400 surveys of 3 steps would need more"):
        matrix.survey_study(fit, matrix.SurveyDesign(3, 99), 400, 0)


def test_results_cannot_be_changed_and_can_key_a_dictionary(fit):
    sample, closure = sf.bootstrap(fit, 5), sf.Closure([1, 0], [2])
    for result, field in {
        fit: "model",
        fit.pattern: "survival",
        sample: "failed",
        closure: "schedule",
        closure.chance(sample, 0.1): "capped",
        matrix.total_trend(fit): "low",
        matrix.SurveyDesign(9, 100): "steps",
    }.items():
        with pytest.raises(AttributeError):
            setattr(result, field, None)
    with pytest.raises(AttributeError):
        sf.life_history(fit).longevity = 3


def test_no_interval_comes_from_counts_with_no_transition_to_spare(counts, fit):
    with pytest.raises(sf.ComputationError, match="2 transitions are too few"):
        sf.bootstrap(counts.iloc[1:4])
    with pytest.raises(sf.ComputationError, match="2 transitions are too few"):
        matrix.survey_study(fit, matrix.SurveyDesign(3, 100), 5, 100)
    with pytest.raises(sf.ComputationError, match="1 transitions are too few"):
        matrix.uncertainty.require_spare_transition(fit.pattern, 1)
    assert np.isnan(sf.bootstrap(counts, n=1).interval).all()


def test_results_print_as_short_summaries(fit):
    closure, sample = sf.Closure.lasting(91.25, 365), sf.bootstrap(fit, 20)
    for result, fact in (
        (fit, f"{fit.model.growth_rate:.4g}"),
        (sample, "{:.4g} to {:.4g}".format(*sample.interval)),
        (sf.life_history(sf.MatrixModel(np.eye(2), np.zeros((2, 2)))), "undefined: nobody dies"),
        (closure, "91.25 in every 365"),
        (sf.Closure.lasting(3).chance(sample, 0.1), "sustained"),
    ):
        assert fact in repr(result)
        assert len(repr(result).splitlines()) <= 8
        assert repr(result).isascii()  # so that any terminal can print it


def test_subpackages_are_attributes_that_load_on_first_use():
    program = """
import sys, smallfisheries as sf
assert "patches" in dir(sf) and not hasattr(sf, "nothing") and "numpy" not in sys.modules
print(sf.patches.cycle.__name__, sf.matrix.life_table.__name__, sf.tables.markdown.table.__name__)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == [
        "cycle",
        "life_table",
        "table",
    ]
