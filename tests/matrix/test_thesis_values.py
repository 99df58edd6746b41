"""The octopus results, against the thesis's tables and an independent NumPy and SciPy calculation."""

import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries import matrix


def test_matrix(fit, model):
    assert fit.transitions == 10
    assert np.diag(model.matrix) == approx([0.629584, 0.321907, 0.392758, 0.330947], abs=1e-6)
    assert np.diag(model.matrix, -1) == approx([0.275216, 0.130059, 0.093178], abs=1e-6)
    assert model.matrix[0, 3] == approx(26.7005, abs=1e-4)
    assert np.count_nonzero(model.matrix) == 8
    assert (model.growth_rate, model.damping_ratio) == approx((0.981720, 1.45231), abs=5e-6)


def test_table_1(model):
    stays = matrix.stage_durations(model)
    assert list(stays["mean"]) == approx([2.699666, 1.474724, 1.646790, 1.494651], abs=1e-6)
    assert list(stays["variance"]) == approx([4.5885318, 0.7000867, 1.0651277, 0.7393301], abs=1e-6)


def test_table_2(model):
    assert model.stable_stage == approx([0.657, 0.274, 0.061, 0.009], abs=5e-4)
    assert model.reproductive_value == approx([1, 1.279, 6.491, 41.029], abs=5e-4)
    assert model.stage_survival == approx([0.9048003, 0.4519657, 0.4859363, 0.3309474], abs=1e-7)


def test_perturbations(model):
    assert np.diag(model.sensitivity, -1) == approx([0.4787, 1.0130, 1.4140], abs=5e-5)
    assert model.sensitivity[0, 3] == approx(0.00493, abs=5e-6)
    assert np.diag(model.elasticity) == approx([0.2399, 0.0655, 0.0895, 0.0683], abs=5e-5)
    assert [*np.diag(model.elasticity, -1), model.elasticity[0, 3]] == approx([0.1342] * 4, abs=5e-5)


def test_life_history(model):
    traits = sf.life_history(model)
    assert traits.net_reproductive_rate == approx(0.87266, abs=5e-6)
    assert traits.life_expectancy == approx(4.0627, abs=5e-5)
    assert traits.life_expectancy_variance == approx(6.3661, abs=5e-5)
    assert traits.age_at_maturity == approx(6.8212, abs=5e-5)
    assert traits.probability_of_maturity == approx(0.021867, abs=5e-7)
    assert traits.generation_time == approx(7.3827, abs=5e-5)
    assert traits.longevity == 12
    assert not traits.reasons


def test_least_gains(model):
    assert list(100 * matrix.least_gains(model)) == approx([14.59, 4.95, 9.45, 8.38, 25.74], abs=0.005)


@pytest.mark.parametrize(
    ("months", "ten_years", "long_run", "survival_only"),
    [(1, 23.85, 24.78, 28.62), (2, 11.29, 11.71, 13.54), (3, 7.39, 7.66, 8.86), (12, 1.80, 1.86, 2.15)],
)
def test_break_even_gains(fit, model, months, ten_years, long_run, survival_only):
    closure = sf.Closure.lasting(months)
    gains = [
        closure.break_even(model, (fit.last_counts, 120), feasible=False),
        closure.break_even(model, feasible=False),
        sf.Closure.lasting(months, fecundity=False).break_even(model, feasible=False),
    ]
    assert 100 * np.array(gains) == approx([ten_years, long_run, survival_only], abs=0.005)


def test_uncertainty(fit, sample):
    assert sample.interval == approx((0.85, 1.20), abs=0.01)
    assert sample.probability_of_decline == approx(0.52, abs=0.02)
    omitted = matrix.leave_one_out(fit)
    assert (omitted.min(), omitted.max(), (omitted > 1).sum()) == approx((0.938, 1.034, 4), abs=5e-4)
    assert list(fit.r_squared) == approx([-0.36, -0.62, 0.60, -0.16], abs=0.005)


def test_bias(fit):
    study = matrix.survey_study(fit, matrix.SurveyDesign(11, 130, 0.2), surveys=1500, resamples=0)
    assert study.loc["wood", "median"] == approx(0.947, abs=0.004)
