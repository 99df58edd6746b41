"""What `fit_stages` recovers from simulated stocks, and what it refuses."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from smallfisheries import (
    Closure,
    ComputationError,
    InputError,
    MatrixModel,
    fit_matrix,
    fit_trend,
    life_history,
)
from smallfisheries.inference import (
    WORLDS,
    StageFit,
    StagePriors,
    World,
    fit_stages,
    sampler,
    too_large_for_stages,
)
from smallfisheries.inference.observations import observe
from smallfisheries.inference.stage_filter import StageFilter
from smallfisheries.inference.stage_priors import Coordinates
from smallfisheries.inference.stages import _guess
from smallfisheries.matrix.life_history import TRAITS
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.thesis.octopus.experiments import landings

SHORT = np.array([[90, 31], [160, 33], [105, 52], [70, 46], [120, 35], [95, 41]])


@pytest.fixture(scope="module")
def survey(crab):
    return WORLDS["recruitment"].survey(crab, 40, catch=3000)


@pytest.fixture(scope="module")
def fit(survey):
    return fit_stages(survey.counts)


def test_pulses_of_recruits_reveal_the_rates(survey, fit):
    table, truth = fit.summary, fit.sample.pattern.entries(survey.model.matrix)
    assert ((table["low"] < truth) & (truth < table["high"])).all()
    assert table["determined"].tolist() == [False, True, True, True, True, False]
    assert table["median"].to_numpy()[1:5] == pytest.approx(truth[1:5], rel=0.4)
    assert table["needs_equal_catchability"].tolist() == [False, True, False, True, False, True]
    assert fit.noise.loc["effort", "low"] < 0.2 < fit.noise.loc["effort", "high"]


def test_runs_of_recruits_are_not_taken_for_staying_even_in_large_catches(crab):
    world = World(0.2, recruitment_sd=0.6, recruitment_memory=0.6, spawner_effect=0)
    survey = world.survey(crab, 48, catch=10_000)
    fit = fit_stages(survey.counts)
    table, truth = fit.summary, fit.sample.pattern.entries(survey.model.matrix)
    assert ((table["low"] < truth) & (truth < table["high"])).all()
    assert table["determined"].tolist() == [False, True, True, True, True, False]


def test_a_slowly_settling_fit_agrees_with_far_longer_chains():
    counts = WORLDS["recruitment"].survey(fit_matrix(landings()).model, 36, catch=3000).counts
    # Chains of several hundred sweeps give 0.014 to 0.017. One that stops while drifting gives 0.03.
    assert fit_stages(counts, period=12).noise.loc["stage", "median"] == pytest.approx(0.0155, abs=0.003)


def test_the_zeros_of_an_index_are_not_read_as_crashes():
    assert not fit_stages(landings(), period=12).summary["determined"].any()


def test_life_history_and_closures_work_on_the_sample(fit):
    assert fit.matrices.shape == (2048, 3, 3)
    assert replace(fit.sample, entries=fit.sample.entries[::20]).traits["life_expectancy"].notna().all()
    assert Closure.lasting(12).chance(fit.sample, 0.1).sustained > 1 - fit.sample.probability_of_decline


def test_unequal_catchability_is_noticed_and_spares_growth_and_staying(survey, fit):
    thinned = survey.counts.copy()
    thinned["Stage 1"] = np.random.default_rng(1).binomial(thinned["Stage 1"].astype(int), 0.15)
    other = fit_stages(thinned)
    assert other.equal_catchability < 0.01 and fit.equal_catchability > 0.5
    assert "contradict" in other.summary["note"].iloc[1]
    assert other.sample.interval == pytest.approx(fit.sample.interval, abs=0.01)
    staying = [np.diag(np.median(one.matrices, axis=0)) for one in (fit, other)]
    assert staying[1] == pytest.approx(staying[0], abs=0.1)
    assert (other.sample.entries @ other.sample.pattern.survival_sums).max() <= 1


def test_the_traits_named_are_those_that_catchability_distorts():
    survival = np.diag([0.2, 0.4, 0.5, 0.6]) + np.diag([0.3, 0.3, 0.3], -1) + np.diag([0.1], -3)
    fecundity, caught = np.outer([1, 0, 0, 0], [0, 0, 0.4, 1.3]), np.array([1, 0.7, 0.5, 0.2])
    true, seen = (
        life_history(MatrixModel(survival * ratio, fecundity * ratio))
        for ratio in (1, caught[:, None] / caught)
    )
    for trait in TRAITS:
        distorted = getattr(seen, trait) != pytest.approx(getattr(true, trait))
        assert distorted == (trait in StageFit.needs_equal_catchability)


def test_a_calm_stock_determines_nothing(crab):
    table = fit_stages(WORLDS["effort"].survey(crab, 18).counts, period=12).summary
    assert (table["note"] == "not determined by these counts").all()


def test_age_classes_with_effort_and_missing_counts():
    ages = MatrixModel(np.diag([0.5, 0.7], -1), [[0, 1, 1.5], [0, 0, 0], [0, 0, 0]])
    survey, effort = WORLDS["recruitment"].survey(ages, 20, catch=500, period=1), np.geomspace(1, 30, 20)
    counts = survey.counts.mul(effort, axis=0).round()
    counts.iloc[3], counts.iloc[8, 1] = np.nan, np.nan
    fit = fit_stages(
        counts, effort, 1, survival_pattern=ages.survival > 0, fecundity_pattern=ages.fecundity > 0
    )
    assert fit.summary["median"][:2].tolist() == pytest.approx(np.diag(survey.model.survival, -1), rel=0.1)
    assert not np.diagonal(fit.matrices, axis1=1, axis2=2).any()


def test_rounding_errors_leave_the_draws_alone_and_seeds_differ_by_the_stated_error():
    counts = SHORT + 0.5
    fit, other = fit_stages(counts), fit_stages(counts, seed=2).summary
    assert fit_stages(counts * (1 + 1e-14 * np.arange(6)[:, None])).matrices == pytest.approx(fit.matrices)
    gaps = (fit.summary["median"] - other["median"]).abs()
    assert (gaps > 0).all() and (gaps < 4 * other["error"]).all()


def test_priors_can_be_changed():
    assert fit_stages(SHORT, priors=StagePriors(growth=0.001)).sample.interval == pytest.approx(
        (0.998, 1.002), abs=0.0005
    )


def test_an_unconverged_fit_is_an_error(monkeypatch):
    monkeypatch.setattr(sampler, "ROUNDS", (1,))
    monkeypatch.setattr(sampler, "LEAST_EFFECTIVE_SIZE", 5000)
    with pytest.raises(ComputationError, match="effective sample size"):
        fit_stages(SHORT)


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        (SHORT[:, 0], {}, "2 to 50 stages"),
        (SHORT * [1, 0], {}, "Stage 2 was never seen"),
        (SHORT, {"survival_pattern": [[1, 0], [0, 0]]}, "no animal enter or stay in Stage 2"),
        (SHORT, {"fecundity_pattern": np.zeros((2, 2))}, "breed"),
        (SHORT, {"seed": -1}, "seed"),
        (pd.DataFrame(np.ones((400, 4))), {}, "at most 1,500 counts"),
        (np.ones((5, 6)), {"survival_pattern": np.tri(6)}, "at most 20 matrix entries, and this has 22"),
    ],
)
def test_bad_input_is_named(counts, options, message):
    with pytest.raises(InputError, match=message):
        fit_stages(counts, **options)


def test_the_sampler_is_given_the_prior_times_the_likelihood(monkeypatch):
    given, priors = [], StagePriors(growth=0.3, mix=2)
    points = np.random.default_rng(1).normal(size=(60, 15))
    points[0, :4] = 3  # the adults stay faster than they die

    def sample(log_posterior, centre, sd, rng):
        given.append(log_posterior(points))
        return points[:, None] / 4, sampler.Convergence(1, 900, 30)

    monkeypatch.setattr(sampler, "sample", sample)
    effort = np.array([1, 3, 2, 0.5, 4, 2])
    counts = (np.outer(effort * 0.8 ** np.arange(6), [9000, 2000])).round()
    fit = fit_stages(counts, effort, 5, priors=priors)
    (found,) = given
    coordinates = Coordinates(fit.sample.pattern, priors, 2)
    parameters = coordinates.parameters(points)
    likelihood = StageFilter(observe(counts, effort, 5), fit.sample.pattern).log_likelihood(parameters)
    expected = likelihood + (stats.norm.logpdf(points) - stats.norm.logpdf(0)).sum(axis=1)
    assert found[0] == -np.inf and fit.priors == priors
    assert found == pytest.approx(np.where(coordinates.mortal(parameters), expected, -np.inf))
    caught = coordinates.parameters(points / 4).entries(fit.sample.pattern)
    assert fit.equal_catchability == np.mean((caught @ fit.sample.pattern.survival_sums <= 1).all(axis=1))


def test_the_sampler_starts_from_the_prior_updated_by_a_widened_trend_and_the_mean_mix():
    counts, pattern = (
        np.outer(0.8 ** np.arange(6), [9, 2]) * SHORT[:, :1],
        Pattern.checked(("a", "b"), None, None),
    )
    trend, evidence = fit_trend(counts), []
    for scales in (np.array([0.05, 0.3]), np.array([0.6, 2.5])):
        centre, sd = _guess(observe(counts, None, None), Coordinates(pattern, StagePriors(*scales), 0))
        assert (sd[2:] == 1).all() and not centre[2:].any()
        # Dividing by the standard normal prior leaves what the counts were taken to say.
        spread = 1 / np.sqrt(sd[:2] ** -2 - 1)
        assert centre[:2] * (spread / sd[:2]) ** 2 * scales == pytest.approx(
            np.log([trend.growth_rate, 2 / 9]), rel=1e-3
        )
        evidence.append(spread * scales)
    assert evidence[0] == pytest.approx(evidence[1], rel=1e-3)
    assert (
        1.3 < evidence[0][0] / np.log(trend.quantile(0.84) / trend.growth_rate) < 2.5
        and 0.2 < evidence[0][1] < 1
    )


@pytest.mark.parametrize(
    ("largest", "too_large", "message"),
    [
        ((10, 8), (10, 9), "8 stages, and this has 9"),
        ((10, 6, 20), (10, 6, 21), "20 matrix entries, and this has 21"),
        ((500, 3), (1501, 1), "1,500 counts (steps times stages), and this has 1,501"),
    ],
)
def test_the_size_limit_can_be_asked_first(largest, too_large, message):
    assert too_large_for_stages(*largest) is None and too_large_for_stages(0, 0, 0) is None
    assert message in too_large_for_stages(*too_large)
