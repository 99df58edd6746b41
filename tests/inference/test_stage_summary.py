"""What a `StageFit` reports, from draws that are laid out by hand."""

from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from smallfisheries.inference import StageFit, StagePriors
from smallfisheries.inference.sampler import Convergence
from smallfisheries.inference.stages import feasible_sample
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.uncertainty import ModelSample

# Two stages breed, so three entries fill the first stage, one the second and two the third.
SURVIVAL, FECUNDITY = [[1, 0, 0], [1, 0, 0], [0, 1, 1]], [[0, 1, 1], [0, 0, 0], [0, 0, 0]]
PATTERN = Pattern.checked(("Egg", "Young", "Adult"), SURVIVAL, FECUNDITY)
UNIFORM_SHARES = stats.beta(1, [2, 1, 1, 1, 2, 2])
EVEN = np.linspace(0, 1, 2048)[:, None]
UNDETERMINED, ASSUMED = "not determined by these counts", "needs equal catchability"


def fitted(widths=1.0, equal=1.0, entries=None, noise=None, pattern=PATTERN):
    """A fit whose shares are those of the prior, narrowed to these widths."""
    sample = ModelSample(pattern, EVEN * np.linspace(0.2, 0.7, 6) if entries is None else entries, 0)
    parameters = SimpleNamespace(shares=(UNIFORM_SHARES.ppf(EVEN) * widths).T, noise=noise)
    return StageFit(sample, Convergence(1, 900, 30), StagePriors(), equal, parameters)


def test_the_estimates_are_the_median_and_the_central_95_percent():
    fit = fitted(noise=(EVEN * [1, 2, 3, 4, 5]).T)
    for table, tops in ((fit.summary, np.linspace(0.2, 0.7, 6)), (fit.noise, [1, 2, 3, 4, 5])):
        assert table[["median", "low", "high"]].to_numpy() == approx(np.outer(tops, [0.5, 0.025, 0.975]))
    assert fit.noise.index.tolist() == ["recruitment", "environment", "effort", "stage", "start"]
    assert fit.summary.index[4] == "fecundity[0, 1] (Young → Egg)"
    assert fit.matrices[-1] == approx(np.array([[0.2, 0.6, 0.7], [0.3, 0, 0], [0, 0.4, 0.5]]))


def test_the_monte_carlo_error_is_the_largest_standard_error_among_the_islands():
    ends = np.random.default_rng(1).uniform(0, [[0.1, 0.4] * 3, [0.3, 0.2] * 3], (16, 2, 6))
    lowest, highest = ends[:, 0], 1 + ends[:, 1]
    draws = np.linspace(lowest, highest, 128).reshape(2, 64, 16, 6).swapaxes(1, 2)
    errors = [stats.sem(lowest + share * (highest - lowest)) for share in (0.025, 0.5, 0.975)]
    assert fitted(entries=draws.reshape(-1, 6)).summary["error"].to_numpy() == approx(np.max(errors, axis=0))


def test_the_prior_width_allows_for_the_number_of_entries_into_a_stage():
    widths = [0.9, 0.3, 0.5, 0.7, 1, 0.2]
    assert fitted(widths).summary["prior_width"].tolist() == approx(widths, rel=1e-4)


def test_an_entry_is_determined_at_six_tenths_of_the_prior_unless_births_and_staying_are_confounded():
    fit = fitted([0.1, 0.1, 0.601, 0.599, 0.1, 0.1])
    assert fit.summary["determined"].tolist() == [False, True, False, True, False, False]
    assert fit.summary["needs_equal_catchability"].tolist() == [False, True, True, False, True, True]
    assert fit.summary["note"].tolist() == [UNDETERMINED, ASSUMED, UNDETERMINED, "", *[UNDETERMINED] * 2]


def test_births_into_an_age_class_can_be_determined():
    ages = Pattern.checked(PATTERN.stages, [[0, 0, 0], [1, 1, 0], [0, 1, 1]], FECUNDITY)
    assert fitted(0.1, pattern=ages).summary["determined"].all()


@pytest.mark.parametrize(("equal", "more"), [(0.026, ""), (0.024, ", which these counts contradict")])
def test_equal_catchability_is_contradicted_outside_the_interval(equal, more):
    assert fitted(0.1, equal).summary["note"].iloc[1] == ASSUMED + more


def test_a_fit_cannot_be_altered():
    with pytest.raises(AttributeError):
        fitted().equal_catchability = 0


def test_a_fit_prints_its_growth_and_how_much_is_determined():
    steady = np.array([0.5, 0.5, 0.25, 0.5, 0.5, 1])  # its stable mix is 4 : 2 : 1
    fit = fitted(0.1, entries=steady * (0.7 + 0.4 * EVEN))
    assert repr(fit) == "StageFit(growth 0.90 a step (0.71 to 1.09), 3 of 6 entries determined)"


def test_a_stage_that_seems_to_gain_animals_is_read_as_losing_as_many():
    pattern = Pattern.checked(("Young", "Adult"), None, None)
    caught = np.array([[0.3, 0.5, 0.6, 1.2], [0.25, 0.75, 0.6, 1.2], [0.3, 0.9, 0.6, 1.2]])
    sample, equal = feasible_sample(pattern, caught)
    # In the last, 0.2 of the young die and 0.9 grow, of the 0.7 that leave: each caught stands for 11/7.
    assert sample.entries == approx(np.array([*caught[:2], [0.3, 0.9 * 7 / 11, 0.6, 1.2 * 11 / 7]]))
    assert equal.tolist() == [True, True, False]
