"""The bootstrap, leave-one-out and entry noise, and what a sample of matrices reports."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import smallfisheries as sf
from smallfisheries import matrix
from smallfisheries.matrix import uncertainty
from smallfisheries.matrix.pattern import Pattern


def sample_growing_at(rates, failed=0):
    """Nobody stays in a stage, so λ² is growth times births."""
    draws = [[0, 0.5, 0, 2 * rate**2] for rate in rates] + [[0, np.nan, 0, 1]] * failed
    return matrix.ModelSample.from_draws(Pattern.checked(("young", "adult"), None, None), np.array(draws))


def test_a_sample_is_summed_up_without_its_failures():
    rates = np.linspace(0.5, 2.5, 41)[::-1]  # 0.05 apart, which is 2.5 % of them
    sample = sample_growing_at(rates, failed=3)
    assert (sample.draws, sample.failed) == (44, 3)
    assert sample.growth_rates == approx(rates)
    assert sample.interval == approx((0.55, 2.45))
    assert sample.probability_of_decline == 10 / 41
    assert sample.traits["net_reproductive_rate"].tolist() == approx(rates**2)
    assert sample.traits["life_expectancy"].tolist() == approx([1.5] * 41)


def test_two_draws_have_an_interval_and_rounding_is_no_decline():
    assert sample_growing_at([1, 3]).interval == approx((1.05, 2.95))
    assert sample_growing_at([1 - 1e-14, 1 - 1e-9]).probability_of_decline == 0.5


def test_a_sample_needs_one_valid_draw():
    with pytest.raises(sf.ComputationError, match="None of the 3 draws"):
        sample_growing_at([], failed=3)


@pytest.mark.parametrize(
    ("valid", "failed", "doubted"), [(99, 0, True), (100, 0, False), (190, 10, False), (189, 11, True)]
)
def test_a_sample_with_few_draws_or_many_failures_says_so(valid, failed, doubted):
    text = repr(sample_growing_at([0.9] * (valid - 1) + [50], failed))
    assert f"of {valid + failed} draws, of which {failed} failed" in text
    assert "median growth rate      0.9\n" in text
    assert ("too narrow" in text) == doubted


@pytest.mark.parametrize(
    "draw",
    [lambda fit, seed: sf.bootstrap(fit, 9, seed), lambda fit, seed: matrix.entry_noise(fit, 0.01, 9, seed)],
)
def test_seed_decides_the_draws(fit, draw):
    first, again, other = (draw(fit, seed).entries for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(("transitions", "entries", "n"), [(7, 60, 3000), (2500, 4, 1700)])
def test_resamples_are_multinomial_weights_in_blocks_of_some_megabytes(transitions, entries, n):
    blocks = []
    problem = SimpleNamespace(
        pattern=SimpleNamespace(size=entries), solve=lambda w: blocks.append(len(w)) or w
    )
    weights = uncertainty.resample(problem, transitions, n, np.random.default_rng(1))
    assert weights.shape == (n, transitions)
    assert (weights.sum(axis=1) == transitions).all()
    assert weights.mean(axis=0) == approx(1, abs=0.1)
    assert weights.var() == approx(1 - 1 / transitions, rel=0.03)
    assert 4e6 < 8 * max(blocks) * (transitions + entries**2) < 32e6


def test_the_size_of_the_blocks_changes_no_result(fit, monkeypatch):
    whole = sf.bootstrap(fit, 7).entries, matrix.leave_one_out(fit).to_numpy()
    for values in (1, 250):
        monkeypatch.setattr(uncertainty, "_BLOCK_VALUES", values)
        assert sf.bootstrap(fit, 7).entries == approx(whole[0])
        assert matrix.leave_one_out(fit).to_numpy() == approx(whole[1])


def test_the_bootstrap_keeps_the_patterns_of_a_fit_unless_given_others(counts):
    own = {"survival_pattern": np.eye(4, k=-1), "fecundity_pattern": np.eye(4, k=2)}
    other = {"survival_pattern": np.eye(4), "fecundity_pattern": np.eye(4, k=1)}
    fit = sf.fit_matrix(counts, **own)
    for given in ({}, *({name: other[name]} for name in other)):
        pattern, expected = sf.bootstrap(fit, 5, **given).pattern, own | given
        np.testing.assert_array_equal(pattern.survival, expected["survival_pattern"])
        np.testing.assert_array_equal(pattern.fecundity, expected["fecundity_pattern"])


def test_leave_one_out_is_the_fit_with_a_gap_put_into_each_transition():
    rows = [[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]]
    expected = {
        end: sf.fit_matrix([*rows[:end], [np.nan] * 2, *rows[end:]]).model.growth_rate for end in range(1, 6)
    }
    assert matrix.leave_one_out(sf.fit_matrix(rows)).to_frame().to_dict() == {"growth_rate": approx(expected)}


def fit_of(truth):
    return sf.fit_matrix([np.linalg.matrix_power(truth, step) @ [90, 10] for step in range(4)])


def test_entry_noise_is_independent_and_the_same_for_each_entry():
    sample = matrix.entry_noise(fit_of([[0.2, 2.2], [0.3, 0.7]]), 0.02, n=4000)
    assert sample.draws == 4000
    assert sample.entries.mean(axis=0) == approx([0.2, 0.3, 0.7, 2.2], abs=0.001)
    assert np.cov(sample.entries.T) / 0.02**2 == approx(np.eye(4), abs=0.07)


@pytest.mark.parametrize(
    ("truth", "sds_to_spare"), [([[0.01, 2.2], [0.3, 0.7]], 0.5), ([[0.38, 2.2], [0.6, 0.7]], 0.5**0.5)]
)
def test_entry_noise_drops_negative_rates_and_survival_above_one(truth, sds_to_spare):
    sample = matrix.entry_noise(fit_of(truth), 0.02, n=4000)
    assert sample.failed / 4000 == approx(stats.norm.sf(sds_to_spare), abs=0.02)


def test_entry_noise_leaves_a_zero_alone_and_allows_full_survival():
    without_stayers = matrix.entry_noise(sf.fit_matrix([[10, 10], [19, 7], [12.1, 8.5]]), 0.01, n=50)
    assert (without_stayers.failed, without_stayers.entries[:, 0].any()) == (0, False)
    immortal = fit_of([[0.2, 2.2], [0.3, 1.4]])
    assert matrix.entry_noise(immortal, 0, n=1).entries.tolist() == [immortal.entries.tolist()]


def test_weights_stand_for_repeated_transitions(fit, counts):
    weights = np.array([0, 3, 1, 0, 2, 0, 1, 1, 0, 2])
    rows = counts.to_numpy()
    repeated = np.vstack([(rows[t], rows[t + 1], rows[11]) for t in np.repeat(range(10), weights)])
    assert fit.problem.solve(weights[None].astype(float))[0] == approx(sf.fit_matrix(repeated).entries)


def test_failed_resamples_are_counted_and_left_out():
    # Of the 27 resamples of three transitions, the 3 that repeat one transition cannot be fitted.
    sample = sf.bootstrap([[10, 1], [4, 6], [9, 3], [5, 8]], n=4000)
    assert sample.failed / 4000 == approx(1 / 9, abs=0.02)
    assert len(sample.growth_rates) + sample.failed == 4000
    assert np.isfinite(sample.growth_rates).all()


def test_leave_one_out_marks_an_indispensable_transition():
    fit = sf.fit_matrix([[10, 0], [4, 0], [9, 3], [5, 8]])
    assert list(matrix.leave_one_out(fit).isna()) == [False, False, True]


@pytest.mark.parametrize("options", [{"n": 0}, {"n": 2.5}, {"seed": -1}, {"seed": None}])
def test_refusals(counts, options):
    with pytest.raises(sf.InputError, match=next(iter(options))):
        sf.bootstrap(counts, **options)
