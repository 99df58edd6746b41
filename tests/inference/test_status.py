"""Where a stock stands, on series whose level is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smallfisheries import InputError, fit_trend
from smallfisheries.inference.observations import one_animal

SLIDE = [5200, 4900, 5100, 4700, 4200, 3900, 3600, 3100, 2800, 2500]


def surveyed(*corners, noise=0.05, seed=1):
    """Yearly counts from 1980, of a stock that passes through each (year, level)."""
    years, levels = zip(*corners, strict=True)
    logs = np.interp(np.arange(years[-1] + 1), years, np.log(levels))
    counts = np.exp(logs + np.random.default_rng(seed).normal(0, noise, len(logs)))
    return pd.Series(counts.round(), 1980 + np.arange(len(logs)))


@pytest.mark.parametrize(
    ("corners", "statuses"),
    [
        ([(0, 9e4), (12, 9e4), (15, 900), (30, 900)], ("fallen", "unclear")),
        ([(0, 2000), (30, 9000), (40, 3000)], ("risen", "fallen")),
        ([(0, 9000), (20, 1000), (30, 3000)], ("fallen", "risen")),
        ([(0, 5000), (30, 5000)], ("little change", "little change")),
    ],
)
def test_the_start_and_the_last_ten_years_are_judged_apart(corners, statuses):
    trend = fit_trend(surveyed(*corners), period=1)
    assert (trend.status, trend.recent_status) == statuses
    assert trend.level().change == approx(corners[-1][1] / corners[0][1], rel=0.15)


def test_a_slight_fall_is_little_change_however_certain():
    trend = fit_trend(surveyed((0, 1e5), (20, 9.5e4), noise=0.002), period=1)
    assert trend.change_interval[1] < 1 and trend.status == "little change"


def test_a_large_fall_needs_a_little_less_proof():
    likely, doubtful = (fit_trend([1000, 1350, 700, 950, 600, 720, last], period=1) for last in (600, 760))
    assert likely.change < doubtful.change < 0.7 and likely.change_interval[1] > 1
    assert (likely.status, doubtful.status) == ("fallen", "unclear")


@pytest.mark.parametrize(("steps", "period", "back"), [(40, 1, 10), (9, 1, 4), (150, 12, 120), (49, 12, 24)])
def test_recent_is_ten_years_or_half_of_a_short_survey(steps, period, back):
    level = fit_trend(np.r_[np.nan, 1e5 * 0.98 ** np.arange(steps), np.nan], period=period).level("recent")
    assert (level.elapsed, level.change) == (back, approx(0.98**back, rel=0.02))


def test_a_year_stands_for_its_months_and_its_level_is_their_geometric_mean():
    months = pd.period_range("2020-01", periods=48, freq="M")
    for index in (months, months.to_timestamp(), months.astype(str)):
        trend = fit_trend(pd.Series(1e5 * 0.97 ** np.arange(48), index))
        assert trend.level(2021).change == approx(0.97 ** (47 - 17.5), rel=0.01)
        assert trend.level((index[3], "2021-02")).steps == range(3, 14)


def test_the_peak_is_found():
    level = fit_trend(surveyed((0, 1000), (17, 8000), (22, 2000), noise=0.01), period=1).level("peak")
    assert level.first <= 1997 <= level.last and level.change == approx(2000 / 7200, rel=0.1)


def test_rebuilding_undoes_the_fall_and_the_pace_that_would_go_on():
    trend = fit_trend(surveyed((0, 8e4), (20, 8e4), (30, 2e4), noise=0.002), period=1)
    needed = trend.level().growth_to_rebuild(5, pace=trend.level("recent"))[0]
    assert needed == approx(4 ** (1 / 5 + 1 / 10), rel=0.01)


@pytest.mark.parametrize("unit", [1, 1 / 997])
@pytest.mark.parametrize("ending", [[250], [0], [0, 0, 0, 0], [0, 2000]])
def test_a_low_ending_does_not_erase_a_decline(ending, unit):
    trend = fit_trend(np.r_[SLIDE, ending] * unit, period=1)
    assert (trend.status, trend.recent_status) == ("fallen", "fallen")
    assert trend.change_interval[1] < 0.7


def test_a_zero_does_not_make_the_smallest_count_one_animal():
    assert one_animal(np.array([*SLIDE, 0.0])) == 1
    zero, few = (fit_trend([*SLIDE, last], period=1) for last in (0, 250))
    assert zero.change < few.change


def test_in_an_index_that_is_often_zero_the_smallest_value_is_one_animal():
    assert one_animal(np.array([0.9, 0, 0.31, 0.62, 0.3, 1.4, 0.33, 0.6, 0.95, 0])) == 0.3


def test_lowering_the_last_counts_of_a_fallen_stock_never_reassures():
    rng, tried = np.random.default_rng(18), 0
    for seed in range(60):
        years, start = rng.choice([7, 12, 25]), rng.choice([60, 5000])
        corners = (0, start), (years, start * rng.uniform(0.1, 0.6))
        counts = surveyed(*corners, noise=rng.uniform(0.05, 0.3), seed=seed).to_numpy()
        lowered, last = counts.copy(), rng.integers(1, 5 if years > 7 else 4)
        lowered[-last:] = np.floor(counts[-last:] * rng.choice([1, 0.8, 0.3, 0.02, 0], last))
        before, after = (fit_trend(series, period=1) for series in (counts, lowered))
        for reference in ("start", "recent"):
            if before.level(reference).status == "fallen":
                tried += 1
                assert after.level(reference).status == "fallen", (counts, lowered, reference)
    assert tried > 40


def test_constant_totals_have_no_status():
    assert fit_trend([100] * 30, period=1).status == "unclear"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"reference": 1970}, "'1970' is not among the steps, 1980 to 1990"),
        ({"reference": 198}, "not among"),
        ({"reference": (1985, 1982)}, "backwards"),
        ({"reference": 1990}, "earlier than the last"),
        ({"reference": 1983}, "needs a count"),
        ({"reference": [1980, 1981, 1982]}, "its first and its last"),
        ({"share": 50}, "0.5 for a fall of 50%"),
    ],
)
def test_bad_input_is_named(arguments, message):
    trend = fit_trend(surveyed((0, 900), (10, 300)).drop(1983), period=1)
    with pytest.raises(InputError, match=message):
        trend.probability_of_fall(**arguments)
