"""The trend in totals, simulated surveys, and the scores of the estimators on them."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import smallfisheries as sf
from smallfisheries import matrix

SHARES = np.array([0.7, 0.3, 0])


@pytest.mark.parametrize("times", [[0, 1, 3], [1, 2, 4, 5, 6, 8]])
def test_the_trend_is_the_least_squares_line_through_the_complete_steps(times):
    counts = np.random.default_rng(1).uniform(20, 90, (9, 2))
    counts[np.setdiff1d(range(9), times), 1] = np.nan
    (slope, _), covariance = np.polyfit(times, np.log(counts[times].sum(axis=1)), 1, cov=True)
    interval = stats.t.interval(0.95, len(times) - 2, slope, covariance[0, 0] ** 0.5)
    trend = matrix.total_trend(counts)
    assert (trend.growth_rate, trend.low, trend.high) == approx(np.exp([slope, *interval]))


@pytest.mark.parametrize("last", [[np.nan, 2], [0, 0]])
def test_a_trend_needs_three_totals_above_zero(last):
    with pytest.raises(sf.InputError, match="three complete time steps"):
        matrix.total_trend([[5, 3], [4, 2], last])


def test_a_large_survey_counts_what_is_expected():
    counts = matrix.SurveyDesign(5, 3e14, growth_rate=0.8).draw(SHARES, np.random.default_rng(1))
    assert counts == approx(np.outer(3e14 * 0.8 ** np.arange(5), SHARES))


def test_counts_are_poisson_and_steady_by_default():
    counts = matrix.SurveyDesign(20_000, 6).draw(SHARES, np.random.default_rng(1))
    assert counts.mean(axis=0) == approx(6 * SHARES, rel=0.02)
    assert np.cov(counts.T) == approx(np.diag(6 * SHARES), abs=0.12)


def test_effort_is_lognormal_with_a_mean_of_one_and_shared_by_the_stages():
    counts = matrix.SurveyDesign(20_000, 1e14, effort_sd=0.5).draw(SHARES, np.random.default_rng(1))
    effort = counts.sum(axis=1) / 1e14
    assert (effort.mean(), np.log(effort).std()) == approx((1, 0.5), rel=0.015)
    np.testing.assert_allclose(counts, np.outer(1e14 * effort, SHARES), rtol=1e-4)


@pytest.mark.parametrize("shares", [[0.5, -0.1], [0.5, np.inf], [[0.5, 0.5]], 0.5])
def test_a_survey_needs_a_share_for_each_stage(shares):
    with pytest.raises(sf.InputError, match="each stage's share"):
        matrix.SurveyDesign(9, 100).draw(shares, np.random.default_rng(1))


def series(growth, noise):
    """Nine counts of a stock that starts a little way from its stable stages."""
    truth = np.array([[0.2, 2.2], [0.3, 0.7]]) * growth / 1.3
    path = np.array([np.linalg.matrix_power(truth, step) @ [230, 100] for step in range(9)])
    return path * np.exp(noise * np.array([1, -1, -1, 1, 1, -1, 1, -1, 1]))[:, None]


def study_of(surveys, truth, resamples):
    """The study of a design whose surveys turn out to be these."""
    fit, waiting = sf.fit_matrix(series(1.1, 0)), iter(surveys)

    class Scripted(matrix.SurveyDesign):
        def draw(self, stable_stage, rng):
            assert stable_stage == approx([2 / 3, 1 / 3])
            return next(waiting)

    return matrix.survey_study(fit, Scripted(9, 100, growth_rate=truth), len(surveys), resamples)


def test_a_study_scores_each_estimator_on_the_surveys_that_it_can_fit():
    nothing = np.zeros((9, 2))
    wholly_below_one = [series(0.7, 0), series(0.8, 0), series(0.99, 0)]
    usable = [*wholly_below_one, series(0.97, 0.3), series(1.2, 0)]  # only the noisy one can hold the truth
    study = study_of([nothing, *usable, nothing], truth=0.93, resamples=100)
    estimates = {
        "wood": [sf.fit_matrix(counts).model.growth_rate for counts in usable],
        "trend": [matrix.total_trend(counts).growth_rate for counts in usable],
    }
    for name, rates in estimates.items():
        median = np.median(rates)
        assert study.loc[name].to_dict() == approx(
            {"median": median, "bias": median - 0.93, "coverage": 1 / 5, "declines": 3 / 5, "failed": 2}
        )


def test_one_estimator_may_fail_where_the_other_does_not():
    one_empty_step, same_proportions = series(0.8, 0), np.outer(0.8 ** np.arange(9), [2, 1])
    one_empty_step[4] = 0
    assert study_of([one_empty_step], 1, 0)["failed"].to_dict() == {"wood": 0, "trend": 1}
    assert study_of([same_proportions], 1, 0)["failed"].to_dict() == {"wood": 1, "trend": 0}


@pytest.mark.parametrize(("steps", "resamples"), [(3, 0), (12, 1)])
def test_without_several_resamples_only_the_trend_has_an_interval(fit, steps, resamples):
    study = matrix.survey_study(fit, matrix.SurveyDesign(steps, 5000), 3, resamples)
    assert study[["median", "coverage", "declines"]].isna().sum(axis=1).to_dict() == {"wood": 2, "trend": 0}


def test_the_seed_alone_decides_the_surveys(fit):
    design = matrix.SurveyDesign(4, 5000, 0.2)
    first, resampled, other = (
        matrix.survey_study(fit, design, 3, resamples, seed)["median"].tolist()
        for resamples, seed in [(0, 5), (20, 5), (0, 6)]
    )
    assert first == resampled != other


def test_no_surveys_are_drawn_from_separate_stocks():
    fit = sf.fit_matrix([[8, 4], [4, 2]], survival_pattern=np.eye(2), fecundity_pattern=np.zeros((2, 2)))
    with pytest.raises(sf.ComputationError, match="no single stable stage"):
        matrix.survey_study(fit, matrix.SurveyDesign(9, 100), 1, 0)


def test_trend_has_its_stated_coverage(fit):
    trend = matrix.survey_study(fit, matrix.SurveyDesign(24, 130, 0.2, 0.98), 600, 0).loc["trend"]
    assert trend["coverage"] == approx(0.95, abs=0.025)
    assert trend["bias"] == approx(0, abs=0.001)


def test_surveys_too_sparse_to_fit_are_counted(fit):
    assert matrix.survey_study(fit, matrix.SurveyDesign(4, 2), 50, 10).loc["wood", "failed"] > 40
