import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries import matrix


def test_seed_decides_the_draws(counts):
    first, again, other = (sf.bootstrap(counts, n=50, seed=seed).growth_rates for seed in (0, 0, 1))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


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


def test_small_entry_noise_follows_the_delta_method(fit):
    slopes = fit.pattern.entries(fit.model.sensitivity)
    assert matrix.entry_noise(fit, 0.001).growth_rates.std() == approx(
        0.001 * np.linalg.norm(slopes), rel=0.03
    )


def test_large_entry_noise_drops_impossible_matrices(fit):
    sample = matrix.entry_noise(fit, 0.1, n=1000)
    assert sample.failed > 200
    assert sample.entries.min() >= 0
    assert (sample.entries[:, 0] + sample.entries[:, 1]).max() <= 1


def test_trend_keeps_a_gap_in_its_place():
    counts = np.outer(0.9 ** np.arange(6), [5, 2])
    counts[2] = np.nan
    assert matrix.total_trend(counts).growth_rate == approx(0.9)


def test_trend_has_its_stated_coverage(fit):
    trend = matrix.survey_study(fit, matrix.SurveyDesign(24, 130, 0.2, 0.98), 600, 0).loc["trend"]
    assert trend["coverage"] == approx(0.95, abs=0.025)
    assert trend["bias"] == approx(0, abs=0.001)


def test_surveys_too_sparse_to_fit_are_counted(fit):
    assert matrix.survey_study(fit, matrix.SurveyDesign(4, 2), 50, 10).loc["wood", "failed"] > 40


@pytest.mark.parametrize("options", [{"n": 0}, {"n": 2.5}, {"seed": -1}, {"seed": None}])
def test_refusals(counts, options):
    with pytest.raises(sf.InputError, match=next(iter(options))):
        sf.bootstrap(counts, **options)
