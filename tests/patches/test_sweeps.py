"""The thesis's Figures 8 to 11 and the early draft's scenarios."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import expit, logit

from smallfisheries.errors import InputError
from smallfisheries.patches import (
    catch,
    final_states,
    outcomes,
    plane,
    scenario,
    simulate,
    sweep,
    tipping_point,
)

HIERARCHY = scenario("hierarchy")
EQUALS = HIERARCHY.replace(rho2=0.5)
RHO = ("rho1", "rho2")


def stocks(states):
    return states[["F1", "F2"]].to_numpy()


def test_figure_8_collapses(engine):
    run = simulate(HIERARCHY, [100, 1000])
    assert stocks(run)[0] == approx([0.030967, 0.013904], abs=5e-7)
    assert stocks(run)[1].max() < 1e-9


def test_figure_9_is_flat_until_it_tips(engine):
    states = sweep(HIERARCHY, RHO, np.arange(101) / 100)
    assert stocks(states.loc[:0.07]) == approx(np.tile([0.7458, 0.3665], (8, 1)), abs=5e-5)
    assert (outcomes(states.loc[0.08:]) == 0).all()
    assert stocks(states)[-1] == approx([0.0289, 0.0130], abs=5e-5)


def test_the_tipping_point_is_a_basin_boundary():
    assert tipping_point(HIERARCHY, RHO, 0, 1) == approx(0.0774, abs=5e-5)
    assert tipping_point(HIERARCHY.both(X=0.4), RHO, 0, 1) > 0.5
    assert math.isnan(tipping_point(HIERARCHY.both(X=0.5), RHO, 0, 1))
    assert (outcomes(sweep(HIERARCHY.both(X=0.5), RHO, np.linspace(0, 1, 101))) == 3).all()


def test_figure_10(engine):
    assert stocks(sweep(HIERARCHY, "m1", [0.5]))[0] == approx([0.228, 0.061], abs=5e-4)
    assert stocks(sweep(HIERARCHY, "m2", [0, 0.1])).ravel() == approx([0.530, 0, 0.286, 0.063], abs=5e-4)


def test_figure_11_hides_the_effect_of_rho():
    grid, differing = np.linspace(0, 1, 11), {}
    for name in ("r2", "s2", "h2", "k2", "omega2", "c2", "d2", "m2"):
        values = np.linspace(0.001, 1, 11) if name == "s2" else grid
        cells = outcomes(plane(HIERARCHY, "rho1", grid, name, values)).unstack("x")
        differing[name] = cells.ne(cells[0.5], axis=0).to_numpy().sum()
    assert sum(differing.values()) == 71
    assert [name for name, count in differing.items() if not count] == ["c2"]


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        (scenario("baseline"), [0, 0]),
        (scenario("sustainable"), [0.5301, 0.5301]),
        (scenario("uneven"), [0.0232, 0.1530]),
        (EQUALS, [0.0298, 0.0134]),
        (EQUALS.both(c=0.25), [1, 1]),
        (EQUALS.both(m=0), [0.5301, 0]),
        (EQUALS.both(m=0.1), [0.1985, 0.0564]),
    ],
)
def test_the_early_drafts_scenarios(engine, setting, expected):
    assert stocks(simulate(setting, [100]))[0] == approx(expected, abs=5e-5)


def test_a_plane_is_indexed_by_x_then_y(dop853):
    states = plane(HIERARCHY, RHO, [0, 0.3], "m1", [0.1, 0.5, 0.9], years=20)
    assert len(states) == 6
    expected = dop853(HIERARCHY.both(rho=0.3).replace(m1=0.1), [20])[0]
    assert states.loc[0.3, 0.1].to_numpy() == approx(expected, abs=1e-6)


def test_a_run_lasts_a_century_unless_told_otherwise():
    slow = HIERARCHY.both(h=0, m=0, r=0.013)
    for years, told in ((100, {}), (37, {"years": 37})):
        for states in (
            final_states(slow, pd.DataFrame({"r1": [0.02]}), **told),
            sweep(slow, "r1", [0.02], **told),
            plane(slow, "r1", [0.02], "r2", [0.03], **told),
        ):
            assert states.F1.item() == approx(expit(logit(0.406) + 0.02 * years), rel=1e-7)
        rate = tipping_point(slow, "r1", 0.001, 0.2, threshold=0.7, **told)
        assert rate == approx((logit(0.7) - logit(0.406)) / years, abs=1e-9)
    assert math.isnan(tipping_point(slow, "r1", 0.001, 0.002, threshold=0.7))


def test_the_outcomes_of_a_plane_keep_the_names_of_its_axes():
    assert outcomes(plane(HIERARCHY, RHO, [0], "m1", [0.1], 0)).attrs == {"x": "rho1=rho2", "y": "m1"}


def test_the_catch_of_a_case_worked_by_hand(generic):
    states = pd.DataFrame({"F1": [0.43], "F2": 0.21, "X1": 0.4, "X2": 0.7})
    first, second = 0.23 * 0.6 * 0.43 / 1.2, 0.47 * 0.3 * 0.21 / 0.8
    assert catch(generic, pd.DataFrame(index=[0]), states).item() == approx(first + second)
    # A start in `varied` is not the state, and a variant does not change what is landed.
    varied = pd.DataFrame({"h2": [3 * 0.47], "X1": 0.9, "warning": 1})
    assert catch(generic, varied, states).item() == approx(first + 3 * second)


def test_outcomes_say_which_stocks_persist():
    states = pd.DataFrame({"F1": [0.1, 0.2, 0.1, 0.9], "F2": [0.19, 0, 0.5, 0.3]}, index=list("abcd"))
    assert outcomes(states).to_dict() == {"a": 0, "b": 1, "c": 2, "d": 3}
    assert outcomes(states, threshold=0.4).tolist() == [0, 0, 2, 1]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sweep(HIERARCHY, "rho", [0]), "Unknown parameter 'rho'"),
        (lambda: sweep(HIERARCHY, "m1", 0.5), "flat sequence"),
        (lambda: plane(HIERARCHY, RHO, [0], "rho2", [0]), "rho2 is named more than once"),
        (lambda: tipping_point(HIERARCHY, RHO, 1, 0), "from low to high"),
        (lambda: catch(HIERARCHY, pd.DataFrame(), pd.DataFrame({"F1": [], "F2": []})), "X1 and X2"),
        (lambda: outcomes(pd.DataFrame({"F1": [0.5]})), "F1 and F2"),
        (lambda: outcomes(pd.DataFrame({"F1": [math.nan], "F2": [1]})), "F1 must be a finite number"),
    ],
)
def test_bad_sweeps_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
