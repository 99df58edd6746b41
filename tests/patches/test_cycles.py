"""The thesis's Figure 7 and the late draft's Figures 2 to 4."""

import math

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

from smallfisheries.errors import InputError
from smallfisheries.patches import attractor, cycle, scenario, simulate

BAUCH, OSCILLATING = scenario("bauch"), scenario("oscillating")
YEARS = np.linspace(0, 1000, 1001)


@pytest.mark.parametrize(
    ("setting", "low", "high", "period"),
    [(BAUCH, 0.189, 0.908, 295), (BAUCH.both(m=0.2), 0.189, 0.908, 295), (OSCILLATING, 0.010, 0.881, 147)],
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
    assert (table["F1_max"] - table["F1_min"] > 0.01).tolist() == [
        True,
        True,
        False,
        False,
        False,
        True,
        True,
    ]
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
