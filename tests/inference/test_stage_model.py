"""The parts of `fit_stages`, each against something independent."""

import numpy as np
import pytest
from scipy import integrate, stats

from smallfisheries import ComputationError, MatrixModel
from smallfisheries.inference import StagePriors, World, prior_sample, sampler
from smallfisheries.inference.observations import observe, one_animal
from smallfisheries.inference.stage_filter import LEAST_NOISE, LEVEL_SD, StageFilter, poisson_step
from smallfisheries.inference.stage_priors import Coordinates, Parameters
from smallfisheries.matrix.pattern import Pattern


@pytest.mark.parametrize(("count", "mean", "sd"), [(0, 0.5, 0.3), (1, -1, 0.4), (6, 2.5, 0.2), (300, 5, 0.5)])
def test_a_poisson_step_matches_quadrature(count, mean, sd):
    logs = np.linspace(mean - 8 * sd, mean + 8 * sd, 4001)
    joint = stats.norm.pdf(logs, mean, sd) * stats.poisson.pmf(count, np.exp(logs))
    mass = integrate.trapezoid(joint, logs)
    after = np.average(logs, weights=joint)
    log_density, slope, curvature = poisson_step(count, np.array(mean), np.array(sd**2))
    assert log_density + stats.poisson.logpmf(count, count) == pytest.approx(np.log(mass), abs=0.01)
    assert mean + sd**2 * slope == pytest.approx(after, abs=0.03 * sd)
    assert sd**2 - sd**4 * curvature == pytest.approx(
        np.average((logs - after) ** 2, weights=joint), rel=0.03
    )


def filtered(counts, effort, model, noise, seasons, memory=0.0, runs=0.0):
    """The filter's log likelihood for one model, and the centre of its prior on the first log stock."""
    pattern, mix = Pattern.checked(model.stages, None, None), model.stable_stage
    shares = pattern.entries(model.matrix * mix / mix[:, None] / model.growth_rate)
    values = (np.log(model.growth_rate), np.log(mix), shares, noise, seasons, np.full(len(mix), memory))
    parameters = Parameters(*(value[..., None] for value in values), np.array([runs]))
    assert parameters.entries(pattern)[0] == pytest.approx(pattern.entries(model.matrix))
    kalman = StageFilter(observe(counts, effort, 12), pattern)
    return kalman.log_likelihood(parameters)[0], kalman.level


def particle_filter(counts, effort, model, noise, seasons, level):
    """The log likelihood by simulating numbers of animals, with no logs or linear algebra."""
    rng, size = np.random.default_rng(1), 60_000
    recruitment, environment, shared, own, start = noise
    mix, staying = model.stable_stage, model.matrix[0, 0] / model.growth_rate
    numbers = mix * rng.lognormal(level, LEVEL_SD, (size, 1)) * rng.lognormal(0, start, (size, 3))
    total = 0.0
    for step, row in enumerate(counts):
        catch_season, birth_season = seasons @ [np.cos(step * np.pi / 6), np.sin(step * np.pi / 6)]
        if step:
            born = numbers @ model.fecundity[0]
            numbers = numbers @ model.matrix.T
            wave = abs(1 - staying * np.exp(1j * np.pi / 6)) * birth_season
            power = born / numbers[:, 0] / (1 - staying)
            numbers[:, 0] *= rng.lognormal(wave, recruitment, size) ** power
            numbers[:, 0] /= np.exp((power * recruitment) ** 2 / 2)
            numbers *= rng.lognormal(0, environment, (size, 1))
        means = numbers * effort[step] * rng.lognormal(catch_season, shared, (size, 1))
        means *= rng.lognormal(0, np.hypot(own, LEAST_NOISE), (size, 3))
        weights = np.exp(np.nansum(row * np.log(means / np.maximum(row, 1)) - means + row, axis=1))
        total += np.log(weights.mean())
        numbers = numbers[rng.choice(size, size, p=weights / weights.sum())]
    return total


@pytest.mark.parametrize("other_matrix", [False, True])
def test_the_likelihood_matches_a_particle_filter(crab, other_matrix):
    counts = World(0.2, recruitment_sd=0.6).survey(crab, 16, catch=25).counts.to_numpy(copy=True)
    counts[4], counts[7, 1], counts[9, 2], counts[10, 2] = np.nan, np.nan, 0, 1
    effort = np.linspace(0.7, 1.3, 16)
    model = MatrixModel(crab.survival * [0.4, 1.3, 0.5], crab.fecundity * 3) if other_matrix else crab
    noise, seasons = np.array([0.25, 0.1, 0.2, 0.12, 0.4]), np.array([[0.2, -0.1], [0.3, 0.4]])
    found, level = filtered(counts, effort, model, noise, seasons)
    # The filter is an approximation. On these small counts it is out by 0.3 and 0.6; the two differ by 10.
    assert found == pytest.approx(particle_filter(counts, effort, model, noise, seasons, level), abs=1)


@pytest.mark.parametrize(("memory", "runs"), [(0, 0), (0.7, 0), (0.4, 0.8)])
def test_the_likelihood_is_multivariate_normal_when_noise_is_small_and_counts_large(crab, memory, runs):
    steps, noise = 10, np.array([0.01, 0.02, 0.03, 0.005, 0.015])
    recruitment, environment, shared, own, start = noise
    mix, growth, time = crab.stable_stage, crab.growth_rate, np.arange(steps)
    slopes = crab.matrix * mix / mix[:, None] / growth
    slopes[0] += memory * slopes[0, 2] * np.array([1, 0, -1])
    reach = np.block([[np.linalg.matrix_power(slopes, abs(t - s)) * (s <= t) for s in time] for t in time])
    luck = np.tril((runs * slopes[0, 0]) ** abs(time[:, None] - time)) * (time > 0)[:, None]
    shocks = np.kron(np.eye(steps), np.full((3, 3), environment**2))
    shocks += np.kron(luck @ luck.T, np.diag([recruitment**2, 0, 0]))
    shocks[:3, :3] = LEVEL_SD**2 + start**2 * np.eye(3)
    sampling = np.kron(np.eye(steps), shared**2 + (own**2 + LEAST_NOISE**2) * np.eye(3))
    path = np.outer(growth**time, mix)
    counts = (1e8 * path * np.random.default_rng(1).lognormal(0, 0.02, path.shape)).round()

    found, level = filtered(counts, None, crab, noise, np.zeros((2, 2)), memory, runs)
    animals = counts / one_animal(counts)
    covariance = reach @ shocks @ reach.T + sampling + np.diag(1 / animals.ravel())
    dense = stats.multivariate_normal(level + np.log(path).ravel(), covariance).logpdf(
        np.log(animals).ravel()
    )
    assert found == pytest.approx(dense + np.log(2 * np.pi / animals).sum() / 2, abs=0.03)


def test_the_counts_cannot_tell_remembered_births_from_staying(crab):
    pattern = Pattern.checked(crab.stages, None, [[0, 1, 1], [0, 0, 0], [0, 0, 0]])
    coordinates = Coordinates(pattern, StagePriors(), 0)
    points = np.full((2, coordinates.size), 0.1)
    points[:, -2] = -1, stats.norm.ppf(0.9)
    parameters = coordinates.parameters(points)
    assert parameters.shares[0, 1] == pytest.approx(0.2 * parameters.shares[0, 0])
    assert parameters.shares[pattern.targets == 0].sum(axis=0) == pytest.approx(1)
    counts = World(recruitment_sd=0.6).survey(crab, 12).counts
    without, remembered = StageFilter(observe(counts, None, 1), pattern).log_likelihood(parameters)
    assert remembered == pytest.approx(without)


def test_the_sampler_recovers_a_skewed_correlated_density():
    def log_density(points):
        return 2 * points[:, 0] - np.exp(points[:, 0]) - ((points[:, 1] - points[:, 0]) / 0.05) ** 2 / 2

    draws, convergence = sampler.sample(log_density, np.zeros(2), np.full(2, 3.0), np.random.default_rng(1))
    first, second = draws.reshape(-1, 2).T
    assert convergence.passed
    assert stats.kstest(np.exp(first), stats.gamma(2).cdf).statistic < 0.04
    assert np.std(second - first) == pytest.approx(0.05, rel=0.06)


def test_chains_that_disagree_are_not_returned():
    def log_density(points):
        return -(((np.abs(points) - 1) / 1e-3) ** 2).sum(axis=1)

    with pytest.raises(ComputationError, match="did not converge"):
        sampler.sample(log_density, np.zeros(4), np.ones(4), np.random.default_rng(1))


def test_the_diagnostics_see_drift_disagreement_and_unequal_spread():
    draws = np.random.default_rng(1).normal(size=(2, 16, 64, 1))
    assert sampler.diagnose(draws, 0).passed
    odd = np.arange(16)[:, None, None] % 2
    for faulty in (draws + np.reshape([0, 0.4], (2, 1, 1, 1)), draws + 0.4 * odd, draws * (1 + odd)):
        assert sampler.diagnose(faulty, 0).r_hat > 1.01
    assert sampler.diagnose(draws + odd, 0).effective_size < 100


@pytest.mark.parametrize("shift", [-0.22, 0.22])
def test_a_drift_too_slow_for_r_hat_fails_the_checks(shift):
    earlier = 5 * np.random.default_rng(1).normal(size=(16, 64, 2))
    found = sampler.diagnose(np.stack([earlier, earlier + 5 * np.array([0, shift])]), 0)
    assert found.r_hat <= 1.01 and found.effective_size >= 400
    assert found.drift == pytest.approx(abs(shift), abs=0.01) and not found.passed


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
