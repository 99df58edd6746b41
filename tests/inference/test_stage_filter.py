"""The stage model's likelihood, against quadrature, simulation and filters written for one matrix."""

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, stats

from smallfisheries import MatrixModel
from smallfisheries.inference import StagePriors, World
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


@pytest.mark.parametrize(
    ("count", "mean", "variance", "tolerance"),
    [
        (0, 0.5, 0.09, 1e-9),
        (0, -2, 1.5, 1e-6),
        (1, -1, 0.16, 1e-9),
        (3, 2.2, 0.3, 1e-9),
        (10, 1.1, 0.2, 1e-9),
        (14, 2.9, 0.3, 1e-4),
        (300, 5, 0.25, 1e-6),
    ],
)
def test_a_poisson_step_is_laplaces_approximation_at_the_mode(count, mean, variance, tolerance):
    mode = optimize.brentq(lambda log: count - np.exp(log) - (log - mean) / variance, -20, 20)
    narrowed = 1 / (1 / variance + np.exp(mode))
    height = stats.norm.logpdf(mode, mean, np.sqrt(variance)) + stats.poisson.logpmf(count, np.exp(mode))
    log_density = height + np.log(2 * np.pi * narrowed) / 2 - stats.poisson.logpmf(count, count)
    expected = log_density, (mode - mean) / variance, (variance - narrowed) / variance**2
    assert poisson_step(count, np.array(mean), np.array(variance)) == pytest.approx(expected, abs=tolerance)


def test_an_enormous_count_is_as_good_as_an_exact_measurement():
    found = poisson_step(1e11, np.array(np.log(1e11) - 0.3), np.array(0.2))
    assert found == pytest.approx([-(0.3**2 / 0.2 + np.log(0.2e11)) / 2, 0.3 / 0.2, 1 / 0.2], abs=1e-4)


def plain_filter(animals, effort, time, model, noise, seasons, memory, runs):
    """The extended Kalman filter for one matrix, on the logs of the numbers themselves. The period is 5."""
    recruitment, environment, shared, own, start = noise**2
    mix, stages, ones = model.stable_stage, len(model.stages), np.r_[np.ones(len(model.stages)), 0]
    fresh = (1 - memory[:, None]) * model.fecundity
    matrix = model.survival + fresh + np.diag(memory * (model.fecundity @ mix) / mix)
    newest = (fresh @ mix / mix).max() / model.growth_rate
    lasting, swing = runs * (1 - newest), abs(1 - (1 - newest) * np.exp(2j * np.pi / 5))
    totals = (animals.sum(axis=1) + 0.5) / effort
    mean = np.r_[np.log(mix * stats.gmean(totals[np.isfinite(totals)][:3])), 0]
    covariance = linalg.block_diag(LEVEL_SD**2 + start * np.eye(stages), recruitment)
    total = 0
    for step, row in enumerate(animals):
        turn = np.exp(2j * np.pi * time[step] / 5)
        catch_season, birth_season = seasons @ [turn.real, turn.imag]
        if step:
            numbers, luck = np.exp(mean[:stages]), lasting * mean[stages]
            after = matrix @ numbers
            power = fresh @ numbers / after / newest
            logs = np.log(after) + power * (luck + swing * birth_season) - power**2 * recruitment / 2
            mean, shock = np.r_[logs, luck], np.r_[power, 1]
            slopes = np.c_[np.r_[matrix * numbers / after[:, None], [np.zeros(stages)]], lasting * shock]
            covariance = slopes @ covariance @ slopes.T
            covariance += recruitment * np.outer(shock, shock) + environment * np.outer(ones, ones)
        mean = np.r_[mean, np.log(effort[step]) + catch_season]
        covariance = linalg.block_diag(covariance, shared)
        for stage in np.flatnonzero(np.isfinite(row)):
            seen = np.eye(stages + 2)[[stage, -1]].sum(axis=0)
            variance = seen @ covariance @ seen + own + LEAST_NOISE**2
            log_density, slope, curvature = poisson_step(row[stage], seen @ mean, variance)
            total, mean = total + log_density, mean + slope * covariance @ seen
            covariance = covariance - curvature * covariance @ np.outer(seen, seen) @ covariance
        mean, covariance = mean[:-1], covariance[:-1, :-1]
    return total


def test_many_sets_at_once_match_a_plain_filter_for_each():
    rng = np.random.default_rng(2)
    pattern = Pattern.checked(("a", "b", "c"), None, [[0, 1, 1], [0, 0, 1], [0, 0, 0]])
    animals, effort = rng.poisson([14, 6, 3], (12, 3)).astype(float), rng.uniform(0.5, 2, 12)
    animals[[0, 1, 6, 11]], animals[2, 1], animals[10, 0], animals[7, 2], animals[8, 2] = *[np.nan] * 3, 0, 1
    models = [pattern.model(entries) for entries in rng.uniform(0.1, 0.45, (4, pattern.size))]
    noise, seasons = rng.uniform(0.1, 0.5, (5, 4)), rng.normal(0, 0.3, (2, 2, 4))
    memory, runs = rng.uniform(0, 0.8, (3, 4)), rng.uniform(0.2, 0.9, 4)
    growth, mix = np.array([m.growth_rate for m in models]), np.array([m.stable_stage for m in models]).T
    shares = np.array([pattern.entries(m.matrix * m.stable_stage / m.stable_stage[:, None]) for m in models])
    parameters = Parameters(
        np.log(growth), np.log(mix / mix[0]), shares.T / growth, noise, seasons, memory, runs
    )
    found = StageFilter(observe(6 * animals, effort, 5), pattern).log_likelihood(parameters)
    time = np.arange(2, 11)
    for at, model in enumerate(models):
        own = (values[..., at] for values in (noise, seasons, memory, runs))
        assert found[at] == pytest.approx(
            plain_filter(animals[time], effort[time], time, model, *own), abs=1e-8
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


def test_the_likelihood_matches_a_particle_filter(crab):
    counts = World(0.2, recruitment_sd=0.6).survey(crab, 16, catch=25).counts.to_numpy(copy=True)
    counts[4], counts[7, 1], counts[9, 2], counts[10, 2] = np.nan, np.nan, 0, 1
    effort = np.linspace(0.7, 1.3, 16)
    model = MatrixModel(crab.survival * [0.4, 1.3, 0.5], crab.fecundity * 3)
    noise, seasons = np.array([0.25, 0.1, 0.2, 0.12, 0.4]), np.array([[0.2, -0.1], [0.3, 0.4]])
    found, level = filtered(counts, effort, model, noise, seasons)
    # The filter is an approximation. On these small counts it is out by 0.6.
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
