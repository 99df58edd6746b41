"""The stage model's priors, against the distributions that `StagePriors` states."""

from dataclasses import fields

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from smallfisheries import InputError
from smallfisheries.inference import StagePriors, prior_sample
from smallfisheries.inference.stage_priors import Coordinates
from smallfisheries.matrix.pattern import Pattern

PRIORS = StagePriors(0.15, 1.7, 0.35, 0.12, 0.45, 0.23, 0.28, 0.6)
# Births enter the first stage, which keeps animals and takes some back, and the second, which does not.
SURVIVAL = [[1, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]]
FECUNDITY = [[0, 0, 1, 1], [0, 0, 0, 1], [0, 0, 0, 0], [0, 0, 0, 0]]
PATTERN = Pattern.checked(tuple("abcd"), SURVIVAL, FECUNDITY)
COORDINATES = Coordinates(PATTERN, PRIORS, 2)
POINTS = np.random.default_rng(1).normal(size=(40, 21))
GROWTH, MIX, BREAKS, NOISE, SEASONS, REPEATS = np.split(stats.norm.cdf(POINTS.T), [1, 4, 9, 14, 18])


@pytest.fixture(scope="module")
def parameters():
    return COORDINATES.parameters(POINTS)


def test_growth_mix_and_seasons_are_normal(parameters):
    assert COORDINATES.size == POINTS.shape[1]
    assert parameters.log_growth == approx(stats.norm.ppf(GROWTH[0], scale=PRIORS.growth))
    assert np.diff(parameters.log_mix, axis=0) == approx(stats.norm.ppf(MIX, scale=PRIORS.mix))
    assert parameters.seasons == approx(stats.norm.ppf(SEASONS, scale=PRIORS.season).reshape(2, 2, -1))


def test_each_noise_is_half_normal_with_its_own_scale(parameters):
    scales = [[PRIORS.recruitment], [PRIORS.environment], [PRIORS.effort], [PRIORS.stage], [PRIORS.start]]
    assert parameters.noise == approx(stats.halfnorm.ppf(NOISE, scale=scales))


def test_the_shares_are_uniform_and_a_part_of_staying_may_be_repeated_births(parameters):
    first, second, runs = np.where(REPEATS < 0.5, 0, stats.uniform(0.5, 0.5).cdf(REPEATS))
    staying = stats.beta(1, 3).ppf(BREAKS[0])
    shrinking = (1 - staying) * stats.beta(1, 2).ppf(BREAKS[1])
    fresh = 1 - staying - shrinking
    births, none = fresh + first * staying, np.zeros(len(POINTS))
    expected = [
        [(1 - first) * staying, shrinking, births * BREAKS[2], births * (1 - BREAKS[2])],
        [BREAKS[3], none, none, 1 - BREAKS[3]],
        [none, none + 1, none, none],
        [none, none, BREAKS[4], 1 - BREAKS[4]],
    ]
    assert PATTERN.matrices(parameters.shares.T) == approx(np.moveaxis(expected, -1, 0))
    assert parameters.memory == approx(np.array([1 - fresh / births, second, none, none]))
    assert parameters.runs == approx(runs)


def test_each_matrix_has_its_growth_rate_and_stable_mix(parameters):
    matrices, mix = PATTERN.matrices(parameters.entries(PATTERN)), np.exp(parameters.log_mix)
    assert np.einsum("sij,js->is", matrices, mix) == approx(np.exp(parameters.log_growth) * mix)


def test_a_life_cycle_is_mortal_if_survival_alone_would_shrink_the_stock():
    parameters = COORDINATES.parameters(POINTS * np.r_[5, np.ones(20)])
    survival = PATTERN.matrices(parameters.entries(PATTERN)) * PATTERN.survival
    shrinks = np.abs(np.linalg.eigvals(survival)).max(axis=1) < 1
    assert 10 < shrinks.sum() < 35 and COORDINATES.mortal(parameters).tolist() == shrinks.tolist()


@pytest.mark.parametrize("name", [field.name for field in fields(StagePriors)])
def test_a_scale_lies_between_a_thousandth_and_ten(name):
    for allowed, refused in ((0.001, 0.0009), (10, 10.1)):
        StagePriors(**{name: allowed})
        with pytest.raises(InputError, match=f"prior scale of {name}"):
            StagePriors(**{name: refused})


def test_a_prior_sample_has_the_draws_and_the_seed_asked_for():
    once, again, other = (prior_sample(2, 7, seed).entries.tolist() for seed in (4, 4, 5))
    assert once == again != other and prior_sample(2, 7).draws == 7 and prior_sample(2, 1).draws == 1
    for arguments, message in (((1,), "2 to 50 stages"), ((2.5,), "whole"), ((2, 0), "draws")):
        with pytest.raises(InputError, match=message):
            prior_sample(*arguments)


def test_the_prior_is_as_stated():
    breeders = [[0, 1, 1], [0, 0, 0], [0, 0, 0]]
    sample = prior_sample(3, fecundity_pattern=breeders, priors=StagePriors(growth=0.01))
    staying = np.diagonal(sample.pattern.matrices(sample.entries), axis1=1, axis2=2).T / sample.growth_rates
    assert stats.kstest(np.log(sample.growth_rates), stats.norm(0, 0.01).cdf).pvalue > 0.01
    rng = np.random.default_rng(1)
    first = rng.beta(1, 2, 20_000) * np.where(rng.random(20_000) < 0.5, 1, rng.random(20_000))
    assert stats.kstest(staying[0], first).pvalue > 0.01
    assert stats.kstest(staying[1], "uniform").pvalue > 0.01


def test_every_prior_draw_is_a_possible_life_cycle_even_with_shrinkage():
    sample = prior_sample(3, survival_pattern=np.tri(3, k=1))
    assert sample.failed and (sample.entries >= 0).all()
    assert (sample.entries @ sample.pattern.survival_sums).max() <= 1 + 1e-10
