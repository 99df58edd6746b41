"""The sampler on densities that are known, and its checks on draws whose faults are known."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import softmax

from smallfisheries import ComputationError
from smallfisheries.inference import sampler
from smallfisheries.inference.sampler import Convergence

CENTRE, SD = np.array([0.5, -1.0, 2.0]), np.array([1.5, 3.0, 2.0])
TARGET = stats.multivariate_normal([1, 0.3, 2.5], [[0.09, 0.1, 0], [0.1, 0.25, -0.05], [0, -0.05, 0.16]])


def population(log_posterior=TARGET.logpdf):
    return sampler._Population(log_posterior, CENTRE, SD, np.random.default_rng(1))


def test_the_population_starts_as_the_guess():
    assert stats.kstest(((population().points - CENTRE) / SD).ravel(), "norm").pvalue > 0.01


@pytest.mark.parametrize("outside", [np.nan, -np.inf])
def test_warming_leaves_half_the_possible_points_effective_and_resamples_within_islands(outside):
    crowd = population(lambda points: np.where(points[:, 0] > 0, TARGET.logpdf(points), outside))
    for _ in range(2):
        points, heat = crowd.points.copy(), crowd.heat
        crowd.warm()
        ratio = TARGET.logpdf(points) - stats.norm.logpdf(points, CENTRE, SD).sum(axis=1)
        logs = np.where(points[:, 0] > 0, (crowd.heat - heat) * ratio, -np.inf)
        assert 1 / (softmax(logs) ** 2).sum() == approx((points[:, 0] > 0).sum() / 2)
        before, after = (each[:, 1].reshape(16, 64) for each in (points, crowd.points))
        copies = (after[:, :, None] == before[:, None]).sum(axis=1)
        due = np.einsum("ijk,ij->ik", before[:, :, None] == before[:, None], softmax(logs.reshape(16, 64), 1))
        assert np.abs(copies - 64 * due).max() < 1


def test_the_last_warming_stops_at_the_posterior():
    crowd = population(lambda points: stats.norm.logpdf(points, CENTRE + 0.7 * SD, SD).sum(axis=1))
    crowd.heat = 0.6  # the points are the guess's, so the rest of the heat moves them 0.4 of the way
    crowd.warm()
    assert crowd.heat == 1 and ((crowd.points - CENTRE) / SD).mean() == approx(0.4 * 0.7, abs=0.06)


@pytest.mark.parametrize("stride", [0.4, 1.0])
def test_moves_settle_on_the_blend_of_guess_and_posterior_that_the_heat_sets(stride):
    crowd, inverse = population(), np.linalg.inv(TARGET.cov)
    crowd.heat = 0.3
    covariance = np.linalg.inv(0.7 * np.diag(SD**-2) + 0.3 * inverse)
    mean = covariance @ (0.7 * CENTRE / SD**2 + 0.3 * inverse @ TARGET.mean)
    draws = []
    for _ in range(120):
        crowd.stride = stride
        draws.append(crowd.move(1))
    white = np.linalg.solve(np.linalg.cholesky(covariance), (np.reshape(draws[60:], (-1, 3)) - mean).T)
    assert white.mean(axis=1) == approx(0, abs=0.06) and np.cov(white) == approx(np.eye(3), abs=0.06)


def test_the_stride_shortens_until_a_fair_share_of_moves_is_taken():
    crowd = population(lambda points: -(((np.abs(points - CENTRE) - 1) / 0.2) ** 2).sum(axis=1))
    crowd.heat = 1
    for _ in range(10):
        before = crowd.move(10)
    moves = crowd.moves
    taken = (crowd.move(1) != before).any(axis=-1).mean()
    assert 0.2 < taken < 0.4 and crowd.moves - moves == approx(taken)


def test_an_unconverged_round_is_followed_by_a_longer_one(monkeypatch):
    calls, rounds = [], []

    def log_posterior(points):
        calls.append(len(points))
        return TARGET.logpdf(points)

    def diagnose(draws, sweeps):
        rounds.append((draws, sweeps))
        return Convergence(1.0 if len(rounds) == 3 else 1.1, 900, sweeps)

    monkeypatch.setattr(sampler, "diagnose", diagnose)
    draws, convergence = sampler.sample(log_posterior, CENTRE, SD, np.random.default_rng(1))
    snapshots, sweeps = zip(*rounds, strict=True)
    assert draws is snapshots[2] and (draws[0] == snapshots[1][1]).all() and (draws[0] != draws[1]).any()
    assert sweeps[2] - sweeps[1] > sweeps[1] - sweeps[0] and convergence.sweeps == len(calls) - 1


def test_a_posterior_that_is_never_reached_is_an_error(monkeypatch):
    monkeypatch.setattr(sampler, "_MOST_TEMPERATURES", 2)
    with pytest.raises(ComputationError, match="never reached"):
        sampler.sample(TARGET.logpdf, CENTRE, SD, np.random.default_rng(1))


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


@pytest.mark.parametrize("fault", ["centre", "spread", "drift"])
def test_the_diagnostics_follow_their_definitions(fault):
    draws = np.random.default_rng(2).gamma(3, size=(2, 5, 9, 3))
    if fault == "centre":
        draws[:, 1, :, 2] += 3
    elif fault == "spread":
        draws[1, :3, :, 0] = 2.7 + 0.05 * (draws[1, :3, :, 0] - 2.7)
    else:
        draws[1, ..., 1] -= 1.5
    r_hats, sizes, drifts = [], [], []
    for values in draws.reshape(90, 3).T:
        for folded, each in enumerate([values, np.abs(values - np.median(values))]):
            chains = stats.norm.ppf((stats.rankdata(each) - 0.5) / 90).reshape(10, 9)
            # Gelman and Rubin's ratio of variances is (n − 1 + F) / n, for the F of a one-way analysis.
            ratio = (8 + stats.f_oneway(*chains).statistic) / 9
            r_hats.append(np.sqrt(ratio))
            islands = np.hstack([chains[:5], chains[5:]]).mean(axis=1)
            sizes.append(ratio * np.mean([stats.tvar(chain) for chain in chains]) / stats.sem(islands) ** 2)
            drifts.append(0 if folded else abs(chains[5:].mean() - chains[:5].mean()))
    found = sampler.diagnose(draws, 7)
    assert vars(found) == approx(vars(Convergence(max(r_hats), min(sizes), 7, max(drifts))))


def test_the_effective_size_is_never_above_the_number_of_draws():
    members = np.random.default_rng(1).normal(size=(2, 1, 64, 2))
    draws = members + np.random.default_rng(2).normal(0, 0.01, (2, 16, 64, 2))
    assert sampler.diagnose(draws, 0).effective_size == 2 * 16 * 64


@pytest.mark.parametrize("worse", [{"r_hat": 1.0101}, {"effective_size": 399.9}, {"drift": 0.1201}])
def test_each_check_fails_just_beyond_its_documented_limit(worse):
    limits = {"r_hat": 1.01, "effective_size": 400, "sweeps": 30}
    assert Convergence(**limits).passed and Convergence(**limits, drift=0.12).passed
    assert not Convergence(**limits | worse).passed
