"""The thesis's Figure 7 and the late draft's Figures 2 to 4."""

import math

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx
from scipy.special import expit, logit

from smallfisheries.errors import InputError
from smallfisheries.patches import Cycle, attractor, cycle, cycles, scenario, simulate

BAUCH, OSCILLATING = scenario("bauch"), scenario("oscillating")
YEARS = np.linspace(0, 1000, 1001)


@pytest.fixture
def cycle_through(monkeypatch):
    """The cycle, in years 30 to 230, of a path that runs straight from each {year: value} to the next."""

    def measure(corners):
        def path(_, times):
            return pd.DataFrame({"X2": np.interp(times, list(corners), list(corners.values()))})

        monkeypatch.setattr(cycles, "simulate", path)
        return cycle(BAUCH, "X2", transient=30, window=200)

    return measure


def test_the_period_is_the_mean_time_between_rises_through_the_middle(cycle_through):
    first = {0: 0.95, 30: 0.2, 43: 0.9, 70: 0.25, 91: 0.7, 100: 0.4, 110: 0.5, 170: 0.3, 181: 0.7, 230: 0.3}
    found = cycle_through(first | {300: 0.23, 400: 0.83, 430: 0.5, 440: 0})
    # It rises through 0.55 in year 36.5, in year 84, and five eighths of the way from 170 to 181.
    assert found.period == approx((176.875 - 36.5) / 2, rel=1e-12)
    assert (found.low, found.high, found.drift) == approx((0.2, 0.9, 0.9 - 0.83))
    assert found.oscillates


def test_a_period_needs_two_rises(cycle_through):
    once = {30: 0.2, 37: 0.9, 70: 0.25}
    assert cycle_through(once).oscillates and math.isnan(cycle_through(once).period)
    assert cycle_through(once | {219: 0.25, 230: 0.65}).period == approx(227.25 - 33.5, rel=1e-12)


@pytest.mark.parametrize(("swing", "counts"), [(0.00099, False), (0.00101, True)])
def test_a_swing_or_a_drift_counts_from_a_thousandth(cycle_through, swing, counts):
    assert cycle_through({30: 0.3, 100: 0.6, 200: 0.6 - swing}).oscillates == counts
    assert cycle_through({30: 0.6, 100: 0.3, 200: 0.3 + swing}).oscillates == counts
    assert cycle_through({30: 0, 100: 0.6, 200: 0.6 - swing}).oscillates == counts
    ripple = cycle_through({30: 0.3, 50: 0.3 + swing, 70: 0.3, 90: 0.3 + swing})
    assert math.isnan(ripple.period) != counts
    assert cycle_through({230: 0.3, 430: 0.3 - swing}).settled != counts


@pytest.mark.parametrize(("window", "longest_gap"), [(3.7, 0.02), (333.3, 0.5)])
def test_both_windows_are_sampled_at_least_twice_a_year_and_finely_if_short(window, longest_gap):
    times = cycles._two_windows(17, window)
    assert times[[0, len(times) // 2, -1]] == approx([17, 17 + window, 17 + 2 * window], rel=1e-12)
    assert 0.9 * longest_gap < np.diff(times).max() <= longest_gap


def test_the_ranges_and_drift_of_logistic_stocks(generic):
    unfished, rates = generic.both(h=0, m=0).replace(F2=1.3, r2=3), np.array([0.2, 0.7, 1.9])
    table = attractor(unfished, "r1", rates, transient=3, window=2)
    start, middle, end = (expit(logit(generic.F1) + rates * year) for year in (3, 5, 7))
    high, low = (1 / (1 - 0.3 / 1.3 * math.exp(-3 * year)) for year in (3, 5))
    drift = np.maximum(middle - start, end - middle)
    expected = {"F1_min": start, "F1_max": middle, "F2_min": low, "F2_max": high, "drift": drift}
    expected = pd.DataFrame(expected, pd.Index(rates, name="r1")).assign(settled=False)
    assert_frame_equal(table, expected, rtol=1e-9, atol=0)
    # F1 starts the window 1.7 exp(−3r) short of capacity, which is a thousandth at r = 2.48.
    assert attractor(unfished, "r1", [2.45, 2.5], transient=3, window=2).settled.tolist() == [False, True]


def test_a_cycle_prints_its_range_and_period():
    lines = repr(Cycle(0.12345, 0.9, 147.26, True, 0.02)).splitlines()
    assert lines[:3] == ["Cycle", "  range    0.1235 to 0.9", "  period   147.3 years"]


@pytest.mark.parametrize(
    ("setting", "low", "high", "period"), [(BAUCH, 0.189, 0.908, 295), (OSCILLATING, 0.010, 0.881, 147)]
)
def test_the_cycles(engine, setting, low, high, period):
    found = cycle(setting)
    assert (found.low, found.high) == approx((low, high), abs=5e-4)
    assert found.period == approx(period, abs=0.5)
    assert found.oscillates and found.settled


def test_figure_7b_ends_with_everything_at_one(engine):
    assert simulate(BAUCH.both(m=0.2, rho=0.3), [1000]).to_numpy() == approx(1, abs=1e-6)


def test_influence_alone_ends_the_cycle():
    found = cycle(BAUCH.both(rho=0.1))
    assert not found.oscillates and found.settled and math.isnan(found.period)


def test_movement_alone_ends_the_cycle_from_a_nudged_start(engine):
    end = simulate(BAUCH.both(m=0.2).replace(X2=0.25), [3000]).iloc[0]
    assert end.tolist() == approx([0.2699, 0.3370, 0, 1], abs=5e-5)


@pytest.mark.parametrize("movement", [0.01, 0.05, 0.1])
def test_equal_movement_changes_nothing_from_the_symmetric_start(movement):
    assert_frame_equal(simulate(OSCILLATING.both(m=movement), YEARS), simulate(OSCILLATING, YEARS), rtol=1e-8)


def test_equal_movement_breaks_the_symmetry_of_a_nudged_start():
    late = simulate(OSCILLATING.both(m=0.1).replace(X2=0.25), YEARS).loc[800:]
    assert (late["X2"] - late["X1"]).abs().max() > 0.5


def test_the_bifurcation_diagram(engine):
    table = attractor(OSCILLATING, "m1", [0, 0.04, 0.05, 0.1, 0.15, 0.16, 0.2])
    assert table.query("F1_max - F1_min > 0.01").index.tolist() == [0, 0.04, 0.16, 0.2]
    assert table["settled"].all()
    assert table.loc[0.1, :"F2_max"].tolist() == approx([0.3287, 0.3287, 0.375, 0.375], abs=5e-5)
    assert table.loc[0.2, :"F2_max"].tolist() == approx([0.010, 0.881, 0, 0], abs=5e-4)


def test_the_late_drafts_window_is_all_transient(dop853):
    row = attractor(OSCILLATING, "m1", [0.1], transient=10, window=10).iloc[0]
    F1, F2, *_ = dop853(OSCILLATING.replace(m1=0.1), np.linspace(10, 20, 1001)).T
    assert row[:"F2_max"].tolist() == approx([F1.min(), F1.max(), F2.min(), F2.max()], abs=1e-5)
    assert row["drift"] > 0.05 and not row["settled"]


def test_a_trend_is_not_an_oscillation():
    found = cycle(scenario("baseline"), transient=0, window=20)
    assert found.high - found.low > 0.1
    assert not found.oscillates and not found.settled and math.isnan(found.period)


@pytest.mark.parametrize("d1", [0, 0.05, 0.1, 0.5])
def test_rho2_cannot_reach_patch_1(d1):
    alone, swayed = (
        simulate(OSCILLATING.replace(d1=d1, rho2=rho2), YEARS)[["F1", "X1"]] for rho2 in (0, 0.5)
    )
    assert_frame_equal(alone, swayed, rtol=1e-7)


def test_rho1_widens_the_swings():
    steady, swayed = (cycle(OSCILLATING.replace(d1=0, rho1=rho1)) for rho1 in (0, 0.5))
    assert not steady.oscillates and steady.low == approx(1 / 1.44 - 0.5, abs=1e-5)
    assert (swayed.low, swayed.high) == approx((0.005, 0.964), abs=5e-4)


@pytest.mark.parametrize("arguments", [{"variable": "F3"}, {"window": 0}, {"transient": -1}])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        cycle(BAUCH, **arguments)
