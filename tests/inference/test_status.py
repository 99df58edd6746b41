"""Where a stock stands, on series whose level is known."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from smallfisheries import InputError, fit_trend
from smallfisheries.inference import Level
from smallfisheries.inference.trend_model import Mixture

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


def known_level(*posteriors):
    """A level whose fit, then each raised fit, is lognormal: a median, and a share below some value."""
    models = []
    for median, share, value in posteriors:
        mixture = Mixture(
            *np.array([[1], [np.log(median)], [np.log(value / median) / stats.norm.ppf(share)]])
        )
        models.append(SimpleNamespace(change=lambda *_, mixture=mixture: mixture))
    vars(models[0]).update(raised=models[1:], constant=False, seen=[True] * 3, last=2)
    return Level(range(1), models[0])


@pytest.mark.parametrize(
    ("median", "share", "value", "status"),
    [
        (0.898, 0.975, 0.998, "fallen"),
        (0.902, 0.975, 0.998, "little change"),
        (0.898, 0.975, 1.002, "little change"),
        (0.698, 0.951, 1, "fallen"),
        (0.702, 0.951, 1, "unclear"),
        (0.698, 0.949, 1, "unclear"),
        (1.113, 0.025, 1.002, "risen"),
        (1.109, 0.025, 1.002, "little change"),
        (1.113, 0.025, 0.998, "little change"),
        (0.95, 0.025, 0.702, "little change"),
        (0.95, 0.025, 0.698, "unclear"),
        (1.05, 0.975, 1.426, "little change"),
        (1.05, 0.975, 1.431, "unclear"),
    ],
)
def test_the_status_turns_at_the_documented_thresholds(median, share, value, status):
    assert known_level((median, share, value)).status == status


def test_of_the_plain_and_raised_fits_the_one_with_the_likeliest_fall_is_reported():
    level = known_level((0.5, 0.975, 2), (0.6, 0.975, 0.8), (0.7, 0.975, 0.9))
    assert [level.change, *level.interval, level.probability_of_fall(0.2)] == approx([0.5, 0.125, 0.8, 0.975])


@pytest.mark.parametrize(
    ("steps", "period", "back"),
    [(12, 1, 10), (11, 1, 5), (8, 1, 4), (30, None, 10), (150, 12, 120), (49, 12, 24), (9, 0.04, 1)],
)
def test_recent_is_ten_years_or_half_of_a_short_survey(steps, period, back):
    level = fit_trend(np.r_[[np.nan] * 3, 1e5 * 0.98 ** np.arange(steps), np.nan], period=period).level(
        "recent"
    )
    assert (level.elapsed, level.change) == (back, approx(0.98**back, rel=0.02))


def test_a_year_stands_for_its_months_and_its_level_is_their_geometric_mean():
    months = pd.period_range("2020-01", periods=48, freq="M")
    for index in (months, months.to_timestamp(), months.astype(str)):
        trend = fit_trend(pd.Series(1e5 * 0.97 ** np.arange(48), index))
        assert trend.level(2021).change == approx(0.97 ** (47 - 17.5), rel=0.01)
        assert trend.level((index[3], "2021-02")).steps == range(3, 14)


@pytest.mark.parametrize(
    ("corners", "peak", "recent_peak"),
    [
        ([(0, 1e3), (5, 9e3), (10, 1e3), (17, 4e3), (24, 1e3)], range(6, 9), range(18, 21)),
        ([(0, 9e3), (24, 1e3)], range(2, 5), range(16, 19)),
        ([(0, 1e3), (24, 9e3)], range(23, 26), range(23, 26)),
        ([(0, 9e3), (2, 4e3)], range(2, 4), range(3, 4)),
    ],
    ids=["two humps", "falling", "rising", "short"],
)
def test_a_peak_is_the_highest_three_steps_between_the_first_count_and_the_last(corners, peak, recent_peak):
    trend = fit_trend(np.r_[np.nan, np.nan, surveyed(*corners, noise=0), np.nan], period=1)
    assert (trend.level("peak").steps, trend.level("recent peak").steps) == (peak, recent_peak)


def test_a_reference_is_cut_to_the_steps_counted_and_keeps_their_labels():
    trend = fit_trend(surveyed((0, 9000), (8, 3000), noise=0).loc[1982:1987].reindex(range(1980, 1990)))
    start, whole, part = (trend.level(each) for each in ("start", (1980, 1989), [" 1983", 1986]))
    assert [(level.first, level.last, level.elapsed) for level in (start, whole, part)] == [
        (1982, 1982, 5),
        (1982, 1987, 2.5),
        (1983, 1986, 2.5),
    ]
    assert whole.change == approx(3 ** (-2.5 / 8), rel=0.01) and repr(start).endswith("of the stock at 1982)")


def test_a_day_is_not_taken_for_its_month():
    days = pd.date_range("2021-01-29", periods=8)
    trend = fit_trend(pd.Series(SLIDE[:8], days))
    assert (trend.level(days[1]).steps, trend.level("Jan 2021").steps) == (range(1, 2), range(3))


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


def test_a_last_count_of_zero_is_a_deeper_fall_than_a_low_one():
    zero, few = (fit_trend([*SLIDE, last], period=1) for last in (0, 250))
    assert zero.change < few.change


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
        ({"reference": 1990}, "earlier than the last"),
        ({"reference": 1983}, "needs a count"),
        ({"reference": (1985, 1984)}, "backwards, from 1985 to 1984"),
        ({"reference": [1980]}, "its first and its last"),
        ({"reference": [1980, 1981, 1982]}, "its first and its last"),
        ({"share": 50}, "0.5 for a fall of 50%"),
    ],
)
def test_bad_input_is_named(arguments, message):
    trend = fit_trend(surveyed((0, 900), (10, 300)).drop(1983), period=1)
    with pytest.raises(InputError, match=message):
        trend.probability_of_fall(**arguments)
