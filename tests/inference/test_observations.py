"""How counts, effort and the period are read before any fit."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from pytest import approx

from smallfisheries import InputError, fit_trend
from smallfisheries.inference.observations import observe, one_animal

QUARTERS = pd.period_range("2019Q3", periods=16, freq="Q")
YEARS = [2001, 2002, 2003, 2005, 2006]
COUNTS = pd.DataFrame({"Young": [31, 0, 25, 19, 12], "Adult": [7, 0, 9, 4, 6]}, YEARS)


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        pytest.param([6, 18, nan, 12], 1, id="whole numbers"),
        pytest.param([999_990, 3e6], 1, id="just under a million"),
        pytest.param([0.1 * 3 * 10, 7], 1, id="whole but for rounding"),
        pytest.param([5200, 2500, 2800, 0], 1, id="whole with a zero"),
        pytest.param([6, 0, 36, 9], 1, id="not all multiples of the smallest"),
        pytest.param([6, 0, nan, 42, 18], 6, id="scaled up"),
        pytest.param([1.9, 0, 0.31, 0.62, 0.3, 1.4, 0.33, 0], 0.3, id="an index with an early zero"),
        pytest.param([1.9, 0.33, 0, 0.31, 0.62, 0.3, 1.4, 0], 0.3 * 2 / 8, id="zeros only in the last five"),
        pytest.param([0, 0.33, 0.31, 0.62, 0.3, 1.4], 0.3, id="a zero in the first step"),
        pytest.param([7.5, 5.9, 4.1, 2.4, 0], 1.6, id="a last zero in a coarse index"),
    ],
)
def test_what_one_animal_adds(values, unit):
    assert one_animal(np.array(values, float)) == approx(unit, rel=1e-9)


@pytest.mark.parametrize("values", [[0.7, 2.3], [5.000001, 7], [4e9, 9e9]])
def test_an_index_without_zeros_has_next_to_no_counting_noise(values):
    assert 1e5 < values[0] / one_animal(np.array(values)) < 1e7


@pytest.mark.parametrize(("period", "waves"), [(None, 0), (1, 0), (2, 1), (3.9, 1), (4, 2), (26.1, 2)])
def test_a_wave_is_fitted_only_if_it_spans_two_steps(period, waves):
    turns = [np.exp(2j * np.pi * wave * np.arange(9) / period) for wave in range(1, waves + 1)]
    expected = np.reshape([part for turn in turns for part in (turn.real, turn.imag)], (-1, 9)).T
    observations = observe([5, 7, 6], None, period)
    assert observations.harmonics(2, 9) == approx(expected)
    assert observations.harmonics(2) == approx(expected[:3])


@pytest.mark.parametrize(
    "effort",
    [
        [2.5, 0, nan, 0.4, 3],
        np.ma.masked_equal([2.5, 0, -99, 0.4, 3], -99),
        pd.Series([2.5, 0, pd.NA, 0.4, 3], YEARS),
        pd.Series([3, 0.4, 8, nan, 0, 2.5], range(2006, 2000, -1)),
        pd.DataFrame({"Hours": [2.5, 0, nan, 0.4, 3]}, YEARS),
    ],
    ids=["list", "masked", "nullable", "by label", "table"],
)
def test_effort_follows_its_counts_and_a_step_without_any_is_a_gap(effort):
    seen = observe(COUNTS, effort, None)
    np.testing.assert_array_equal(seen.counts.T, [[31, nan, nan, nan, 19, 12], [7, nan, nan, nan, 4, 6]])
    assert seen.effort[[0, 4, 5]].tolist() == [2.5, 0.4, 3] and (seen.effort > 0).all()


def test_effort_needs_no_label_where_nothing_was_counted():
    counts = pd.Series([31, nan, 25, 19])
    assert observe(counts, pd.Series({0: 2, 2: 3, 3: 5}), None).effort[[0, 2, 3]].tolist() == [2, 3, 5]


def test_effort_goes_by_position_if_the_counts_have_no_labels():
    assert observe([31, 25, 19], pd.Series([2, 3, 5], [9, 8, 4]), None).effort.tolist() == [2, 3, 5]


@pytest.mark.parametrize("index", [QUARTERS, QUARTERS.strftime("%Y-Q%q")], ids=["periods", "text"])
def test_quarters_give_a_period_of_four_and_so_a_season(index):
    counts = np.tile([900, 400, 250, 600], 4) + np.arange(16)
    trend = fit_trend(pd.Series(counts, index))
    assert trend.period == 4 and trend.change == approx(1, abs=0.1)


def test_the_longest_series_has_twenty_thousand_steps():
    assert len(observe(np.ones((20_000, 2)), None, None).counts) == 20_000
    with pytest.raises(InputError, match="span 20,001 steps"):
        observe(np.ones((20_001, 2)), None, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "needs 3 steps .* have 2"),
        (([],), "needs 3 steps"),
        (([[1, nan]] * 5,), "needs 3 steps"),
        (([[0, 0], [0, 0], [4, nan], [0, 0]],), "total of zero"),
        (([1, -2, 3],), "not negative"),
        ((["a", "b", "c"],), "numbers"),
        ((np.ones((4, 1, 2)),), r"not shape \(4, 1, 2\)"),
        (([1, 2, 3], [1, 1]), "one value for each of the 3 rows"),
        (([1, 2, 3], [1, 1, 1, 1]), "one value for each"),
        ((COUNTS, [1, -0.5, 1, 1, 1]), "effort at 2002 is -0.5"),
        (([1, 2, 3], [1, 1, np.inf]), "effort at 2 is inf"),
        (([[4, 2], [0, 1], [3, 5]], [1, 0, 1]), "counted at 1 with an effort of 0"),
        (([1, 2, 3], None, 0), "period"),
        ((COUNTS.replace(7, nan), pd.Series(1, YEARS[1:])), "no value labelled 2001"),
        ((COUNTS, pd.Series(1, [*YEARS, 2003])), "more than one value for 2003"),
        ((pd.Series([1, 2, 3], index=[1, 2, 2]),), "more than one row"),
        ((pd.DataFrame({"Young": [1, 2, 3], "Effort": [1, 1, 1]}),), "not a stage"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        fit_trend(*arguments)
