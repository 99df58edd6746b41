"""The posterior behind `fit_trend`, against dense linear algebra and the priors of docs/estimation.md."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import softmax

from smallfisheries import fit_trend
from smallfisheries.inference.observations import observe
from smallfisheries.inference.random_walk import RandomWalk
from smallfisheries.inference.trend import fit_observations
from smallfisheries.inference.trend_model import Mixture, TrendModel

SEASONS = np.array([0.02, 0.1, 0.3, 0.8])


def log_prior(noise, process):
    """Per unit of each log SD."""
    densities = stats.halfcauchy.pdf(noise, scale=0.3) * stats.halfcauchy.pdf(process, scale=0.8 * noise)
    return np.log(densities * noise * process)


class Dense:
    """Each quantity is a row of loadings on independent standard normal numbers, in each cell of the grid.

    The stock's start has a flat prior, so the evidence is the differences from the first count.
    """

    def __init__(self, model, later=()):
        period, steps = model.observations.period, len(model.logs)
        counting = np.r_[model.counting[: model.last + 1], later] if len(later) else model.counting
        time, seen = np.arange(len(counting)), np.flatnonzero(np.isfinite(counting))
        turns = [np.exp(2j * np.pi * k * time / period) / k ** np.log2(3) for k in (1, 2) if 2 * k <= period]
        waves = np.reshape([[turn.real, turn.imag] for turn in turns], (-1, len(time))).T
        errors = np.zeros((steps + len(later), model.observations.errors.shape[1]))
        errors[: len(model.observations.errors)] = model.observations.errors
        errors[model.last + 1 :] = 0
        noise, process = model.sds[..., None, None, None]
        season = SEASONS[: 4 if turns else 1, None, None]
        parts = [
            time[:, None],
            process * np.tri(len(time)),
            season * waves,
            errors[time],
            np.sqrt(noise**2 + np.nan_to_num(counting, posinf=0)) * np.eye(len(time)),
        ]

        def loadings(*chosen):
            cells = np.zeros((len(noise), len(season), 1, 1))
            return np.concatenate([cells + part * (at in chosen) for at, part in enumerate(parts)], axis=-1)

        observed = loadings(0, 1, 2, 3, 4)
        self.origin, self.growth = model.logs[seen[0]], np.eye(observed.shape[-1])[:1]
        self.stock, self.season = loadings(0, 1) - observed[..., seen[:1], :], loadings(2)
        self.own_noise = loadings(4)
        self.evidence = observed[..., seen[1:], :] - observed[..., seen[:1], :]
        self.values = np.r_[model.logs[: model.last + 1], np.zeros(len(later))][seen[1:]] - self.origin
        self.inverse = np.linalg.inv(self.evidence @ self.evidence.mT)
        log_likelihood = (np.linalg.slogdet(self.inverse)[1] - self.inverse @ self.values @ self.values) / 2
        self.weights = softmax(log_prior(*model.sds)[:, None] + log_likelihood)

    def given(self, rows):
        """The means and variances in each cell, with shape (pairs, seasons, rows)."""
        link = rows @ self.evidence.mT
        gain = link @ self.inverse
        return gain @ self.values, (rows**2).sum(axis=-1) - (gain * link).sum(axis=-1)

    def mean(self, values):
        return np.tensordot(self.weights, values)

    def below(self, row, values):
        means, variances = self.given(row)
        return self.mean(stats.norm.cdf(np.log(values), means, np.sqrt(variances)))


@pytest.fixture(scope="module", params=[(7, 2), (3, 0), (1, 1)], ids=["two waves", "one wave", "yearly"])
def case(request):
    """Falling counts with effort and gaps, and the noise and errors that sites bring."""
    (period, terms), rng, time = request.param, np.random.default_rng(4), np.arange(19)
    effort = rng.uniform(0.4, 3, 19)
    counts = rng.poisson(60 * effort * np.exp(0.3 * np.sin(time) - 0.17 * time + rng.normal(0, 0.3, 19)))
    counts[11:13] = 0, 1
    counts = np.where(np.isin(time, [0, 1, 8, 18]), np.nan, 7 * counts)
    sites = {"noise": rng.uniform(0, 0.03, 19), "errors": rng.normal(0, 0.1, (19, terms))}
    sites["errors"][18] = 0
    trend = fit_observations(replace(observe(counts, effort, period), **sites), 0.05)
    assert not trend._model.raised
    return trend, Dense(trend._model)


def test_the_variances_are_weighed_by_their_prior_and_likelihood(case):
    trend, dense = case
    assert trend._model.weights == approx(dense.weights, rel=1e-6)


def test_the_growth_rate_and_its_interval(case):
    trend, dense = case
    rates = [trend.growth_rate, *trend.interval, trend.quantile(0.3), 1, 0.85]
    shares = [0.5, 0.025, 0.975, 0.3, trend.probability_of_decline, trend.probability_below(0.85)]
    assert dense.below(dense.growth, rates) == approx(shares)


def test_the_change_since_the_first_count_and_since_a_period(case):
    trend, dense = case
    whole = dense.stock[..., [17], :] - dense.stock[..., [2], :]
    assert dense.below(whole, [trend.change, *trend.change_interval]) == approx([0.5, 0.025, 0.975])
    since = dense.stock[..., [17], :] - dense.stock[..., 9:12, :].mean(axis=-2, keepdims=True)
    chances = [trend.probability_of_fall(0.7, reference=(9, 11)), trend.level((9, 11)).probability_of_fall()]
    assert dense.below(since, [0.3, 1]) == approx(chances)
    assert dense.below(whole, [1]) == approx([trend.probability_of_fall()], abs=1e-12)


def test_the_growth_to_rebuild_makes_up_the_shortfall_and_the_pace(case):
    trend, dense = case
    shortfall, pace = (dense.stock[..., [17], :] - dense.stock[..., [step], :] for step in (5, 11))
    for level, rate in ((None, dense.growth), (trend.level(11), pace / 6)):
        needed = np.array(trend.level(5).growth_to_rebuild(8, level))
        assert dense.below(shortfall / 8 + rate, 1 / needed) == approx([0.5, 0.975, 0.025])


def test_the_smoothed_stock_its_band_and_its_season(case):
    trend, dense = case
    means, variances = dense.given(dense.stock)
    mean = dense.mean(means)
    band = stats.norm(dense.origin + mean, np.sqrt(dense.mean(variances + means**2) - mean**2))
    for column, share in {"low": 0.025, "estimate": 0.5, "high": 0.975}.items():
        assert np.log(trend.smoothed[column].to_numpy()) == approx(band.ppf(share))
    season = dense.mean(dense.given(dense.season)[0])
    assert np.log(trend.smoothed["seasonal"].to_numpy()) == approx(band.mean() + season)


def test_further_steps_are_counted_as_well_as_the_last_twelve(case):
    model = case[0]._model
    usual = stats.hmean(model.counting[[5, 6, 7, *range(9, 18)]])
    dense = Dense(model, later=[usual] * 4)
    assert model.variance_after(4) == approx(dense.given(dense.growth)[1][..., 0])


def test_each_count_is_replaced_by_the_normal_that_fits_it_at_its_fitted_mean(case):
    (trend, dense), seen = case, case[0]._model.seen
    model, given = trend._model, trend._model.observations
    animals, offset = given.counts.to_numpy()[seen, 0] / 7, np.log(7 / given.effort[seen])
    means = 1 / (model.counting - given.noise)[seen]
    assert model.logs[seen] - offset == approx(np.log(means) + (animals - means) / means)
    # Counting takes its share of each step's own noise, and what remains is the fitted mean.
    share = 1 / means / (model.sds[0, :, None, None] ** 2 + model.counting[seen])
    counting = dense.mean(dense.given(dense.own_noise)[0][..., seen] * share)
    # The means were settled on a coarser grid, and only roughly.
    assert model.logs[seen] - offset - counting == approx(np.log(means), abs=0.06)


@pytest.mark.parametrize(
    ("steps", "noise", "process"), [(6, 0.2, 0.1), (15, 0, 0), (12, 4, 2), (400, 0.2, 0.15), (60, 0.3, 0)]
)
def test_the_grid_gives_the_answer_of_a_far_finer_one(steps, noise, process):
    rng, time = np.random.default_rng(1), np.arange(steps)
    logs = 0.01 * time + rng.normal(0, noise, steps) + rng.normal(0, process, steps).cumsum()
    edges = np.log(np.geomspace([0.01, 1e-4], 5, 51) if steps < 400 else np.geomspace(0.07, [0.4, 0.4], 21))
    sds = np.exp(np.meshgrid(*((edges[1:] + edges[:-1]) / 2).T)).reshape(2, -1)
    walk = RandomWalk(logs, time[:, None], np.outer(sds[0] ** 2, time >= 0), sds[1] ** 2, np.ones((1, 1)))
    weights = softmax(log_prior(*sds) + walk.log_likelihood[:, 0])
    growth = stats.norm(walk.coefficients.ravel(), np.sqrt(walk.covariance.ravel()))
    shares = [weights @ growth.cdf(np.log(end)) for end in fit_trend(0.37 * np.exp(logs)).interval]
    assert shares == approx([0.025, 0.975], abs=0.0025 if noise > 1 else 0.0007)


@pytest.mark.parametrize("counts", [[0, 0, 0, 0, 0, 493, 1, 0], [0, 0, 0, 0, 0, 2, 1, 0, 0]])
def test_very_sparse_counts_settle_on_no_trend(counts):
    low, high = fit_trend(counts, period=1).interval
    assert low < 1 < high


def test_constant_totals_leave_the_variances_at_their_prior():
    model = TrendModel(observe([40] * 9, None, 1))
    assert model.weights[:, 0] == approx(softmax(log_prior(*model.sds)))


def test_the_random_walk_matches_a_dense_multivariate_normal():
    rng = np.random.default_rng(1)
    values, design, noises = rng.normal(size=9), rng.normal(size=(9, 2)), rng.uniform(0.1, 1, (2, 9))
    noises[:, [0, 4]] = np.inf
    seen, flat, contrast = np.isfinite(noises[0]), 1e6, np.array([0, -0.5, -0.5, 0, 0, 0, 0, 0, 1])
    processes, priors = np.array([0.3, 1.7]), np.array([[0.5, 3.0], [0.2, 0.7]])
    walk = RandomWalk(values, design, noises, processes, priors)
    for pair, which in np.ndindex(2, 2):
        level, prior = flat + processes[pair] * np.minimum.outer(np.arange(9), np.arange(9)), priors[which]
        known = (level + np.diag(noises[pair]))[seen][:, seen]
        covariance = known + (design * prior @ design.T)[seen][:, seen]
        dense = stats.multivariate_normal(cov=covariance).logpdf(values[seen]) + np.log(2 * np.pi * flat) / 2
        assert walk.log_likelihood[pair, which] == approx(dense, abs=1e-4)
        coefficients = prior * (design[seen].T @ np.linalg.solve(covariance, values[seen]))
        assert walk.coefficients[pair, which] == approx(coefficients, abs=1e-4)
        left = level - level[:, seen] @ np.linalg.solve(known, level[seen])
        assert walk.variances()[pair] == approx(np.diag(left), abs=1e-4)
        assert walk.variance_of(contrast)[pair] == approx(contrast @ left @ contrast, abs=1e-4)


def test_a_mixture_of_like_parts_is_lognormal():
    mixture = Mixture(np.array([0.3, 0.7 + 1e-15]), np.full(2, 0.4), np.full(2, 1.3))
    exact = stats.lognorm(1.3, scale=np.exp(0.4))
    assert [mixture.quantile(0.2), mixture.cdf(0.6)] == approx([exact.ppf(0.2), exact.cdf(0.6)], rel=1e-9)
    with np.errstate(all="raise"):
        assert (mixture.cdf(0), mixture.cdf(1e30)) == (0, 1)


@pytest.mark.parametrize(("mean", "allowed"), [(-0.1, -0.1), (0.1, 0)], ids=["falling", "rising"])
def test_a_drop_of_over_three_sds_is_also_fitted_as_drops_of_one_and_three(mean, allowed):
    earlier = mean + np.array([0.2, -0.2, 0])  # whose SD is 0.2

    def raised(drop):
        logs = np.cumsum([0.5, *earlier, allowed - drop * 0.2, 0.05, 0.1, 0.05, 0.1])
        return logs, TrendModel(observe(np.exp(logs), None, 1)).raised

    assert not raised(2.99)[1]
    logs, models = raised(3.01)
    for model, sds in zip(models, (1, 3), strict=True):
        assert model.logs[:5] == approx([*logs[:4], logs[3] + allowed - sds * 0.2], abs=1e-4)
        assert model.logs[-1] == approx(logs[-1], abs=1e-4)


def test_raised_counts_follow_one_another_across_gaps_and_allow_for_effort():
    # With a half added, the first three per unit of effort are 13.5, 4.5 and 1.5: each a third of the last.
    model = TrendModel(observe([13, 4, np.nan, 1, 0, np.nan, 2, 7], [1, 1, 1, 1, 9, 1, 27, 2], 1))
    assert model._cushioned(1)[model.seen] == approx([13, 4, 1, 9 / 2 - 0.5, 27 / 6 - 0.5, 7])
