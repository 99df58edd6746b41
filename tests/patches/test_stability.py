import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq, root

from smallfisheries.errors import ComputationError
from smallfisheries.patches import (
    STATE,
    cycle,
    equilibria,
    fixed_effort,
    hopf_point,
    scenario,
    simulate,
    stability,
)

OSCILLATING = scenario("oscillating")
SETTINGS = [scenario("hierarchy"), scenario("uneven").both(d=0.3), OSCILLATING, OSCILLATING.replace(m1=0.1)]


def one_patch(d, k=0.17):
    """The Jacobian, F and X at the inner equilibrium of one of the patches of OSCILLATING."""
    r, s, h, omega, c = 0.16, 0.8, 0.25, 1.44, 0.5

    def share(F):
        return 1 - r * (1 - F) * (F + s) / h

    F = brentq(lambda F: 1 / (F + c) - omega + d * (2 * share(F) - 1), 0.01, 0.5, xtol=1e-15)
    X = share(F)
    fish = [F * (h * (1 - X) / (F + s) ** 2 - r), h * F / (F + s)]
    return np.array([fish, k * X * (1 - X) * np.array([-1 / (F + c) ** 2, 2 * d])]), F, X


def distance_to_nearest(table, state):
    return np.abs(table[list(STATE)].to_numpy() - state).max(axis=1).min()


@pytest.mark.parametrize("setting", [*SETTINGS, scenario("baseline")])
def test_each_row_is_at_rest_with_the_eigenvalue_of_finite_differences(printed_rates, setting):
    for row in equilibria(setting).itertuples(index=False):
        state = np.array(row[:4])
        assert printed_rates(setting, state) == approx(0, abs=1e-12)
        nudges = 1e-6 * np.eye(4)
        slopes = [
            (printed_rates(setting, state + e) - printed_rates(setting, state - e)) / 2e-6 for e in nudges
        ]
        leading = max(np.linalg.eigvals(slopes), key=np.real)
        assert (row.leading, row.frequency) == approx((leading.real, abs(leading.imag)), abs=1e-7)
        assert row.stable == (leading.real < -1e-7)


@pytest.mark.parametrize("setting", SETTINGS)
def test_minpack_finds_no_other_equilibrium(printed_rates, setting):
    table = equilibria(setting)
    guesses = np.random.default_rng(4).random((200, 4))
    found = [root(lambda state: printed_rates(setting, state), guess, tol=1e-13) for guess in guesses]
    feasible = [
        each.x
        for each in found
        if abs(each.fun).max() < 1e-13 and each.x.min() > -1e-9 and each.x[2:].max() < 1 + 1e-9
    ]
    assert len(feasible) > 20
    assert max(distance_to_nearest(table, state) for state in feasible) < 1e-6


def test_uncoupled_patches_pair_the_equilibria_of_one_patch():
    # One patch has four: empty with X = 0 or 1, full with X = 1, and the focus inside its cycle.
    assert len(equilibria(OSCILLATING)) == 4 * 4
    assert not equilibria(OSCILLATING)["stable"].any()


def test_hierarchy_has_three_stable_states():
    stable = equilibria(scenario("hierarchy")).query("stable")[list(STATE)].to_numpy()
    assert stable == approx(np.array([[0, 0, 0, 0], [0.7458, 0.3665, 1, 0], [1, 1, 1, 1]]), abs=5e-5)


def test_a_line_of_equilibria_is_listed_by_its_ends():
    # With d = ρ = ½ and no fish, opinions rest wherever X₁ + X₂ = 1 + ω − 1/c.
    empty = equilibria(scenario("baseline")).query("F1 == 0")
    on_the_line = empty[np.isclose(empty["X1"] + empty["X2"], 1.35 - 1 / 1.5)]
    assert (on_the_line["X1"] * on_the_line["X2"]).tolist() == [0, 0]


def test_frozen_opinions_leave_the_roots_of_a_quadratic():
    table = equilibria(fixed_effort(scenario("baseline"), 0.5, 0.5))
    upper = np.roots([1, -0.2, 0.25 / 0.35 - 0.8]).max()
    assert table[["F1", "X1"]].to_numpy() == approx(np.array([[0, 0.5], [upper, 0.5]]))
    assert table["stable"].tolist() == [False, True]


def test_one_opinion_may_be_frozen_and_the_rows_are_in_order():
    # Patch 1 has its four equilibria. Patch 2 is empty, or at the upper root of its quadratic.
    (_, F, X), X2 = one_patch(d=0.3), 0.7
    upper = np.roots([1, -0.2, 0.25 * (1 - X2) / 0.16 - 0.8]).max()
    expected = sorted((F1, F2, X1, X2) for F1, X1 in [(0, 0), (0, 1), (F, X), (1, 1)] for F2 in (0, upper))
    found = equilibria(OSCILLATING.replace(k2=0, X2=X2))
    assert found[list(STATE)].to_numpy() == approx(np.array(expected), abs=1e-12)
    mirrored = equilibria(OSCILLATING.replace(k1=0, X1=X2))
    assert sorted(mirrored.leading) == approx(sorted(found.leading))


def test_an_equilibrium_that_is_neither_drawn_to_nor_left_is_not_stable():
    # The empty patch's growth r − h/s is the leading eigenvalue.
    for growth, stable in ((-1e-8, True), (0, False), (1e-8, False)):
        fished = fixed_effort(OSCILLATING.both(r=0.25 + growth, s=2, h=0.5), 1, 1)
        empty = equilibria(fished).iloc[0]
        assert (empty.leading, empty.stable) == (approx(growth, abs=1e-15), stable)


def test_the_hopf_point_in_m1_is_where_simulated_cycles_end():
    point = hopf_point(OSCILLATING, "m1", 0, 0.1)
    assert point.value == approx(0.0441, abs=5e-5)
    before, after = (OSCILLATING.replace(m1=point.value + shift) for shift in (-0.0005, 0.0005))
    small_cycle = cycle(before, "F2", transient=30_000)
    assert small_cycle.low < point.state["F2"] < small_cycle.high and small_cycle.settled
    assert small_cycle.period == approx(point.period, rel=0.02)
    end = simulate(after, [60_000]).iloc[0].to_numpy()
    assert distance_to_nearest(equilibria(after).query("stable"), end) < 1e-4


def test_cycles_return_through_a_second_hopf_point():
    assert 0.15 < hopf_point(OSCILLATING, "m1", 0.14, 0.3).value < 0.16


def hopf_point_of_one_patch(k):
    """The d at which the trace vanishes, with the period and the equilibrium there."""
    d = brentq(lambda d: np.trace(one_patch(d, k)[0]), 0, 0.3, xtol=1e-15)
    slopes, F, X = one_patch(d, k)
    return d, 2 * np.pi / np.sqrt(np.linalg.det(slopes)), F, X


@pytest.mark.parametrize(("k", "first"), [([0.17, 0.16], "1"), ([0.16, 0.17], "2")])
def test_the_hopf_point_of_separate_patches_is_where_the_first_trace_vanishes(k, first):
    # Both lie in the first of the intervals searched, and the lower is the quicker learner's.
    d, period, F, X = hopf_point_of_one_patch(0.17)
    assert d < hopf_point_of_one_patch(0.16)[0] < 1.1 * d
    found = hopf_point(OSCILLATING.both(k=k), ("d1", "d2"), 0.9 * d, 6 * d)
    state = found.state[[f"F{first}", f"X{first}"]]
    assert (found.value, found.period, *state) == approx((d, period, F, X), rel=1e-9)


def test_a_hopf_point_outside_the_feasible_box_is_not_reported(monkeypatch):
    d, _, F, X = hopf_point_of_one_patch(0.17)
    monkeypatch.setattr(stability, "_HOPF_INTERVALS", 1)
    monkeypatch.setattr(stability, "steady_states", lambda _: np.array([[F], [F], [X], [X]]))
    assert hopf_point(OSCILLATING, ("d1", "d2"), 0.9 * d, 1.1 * d).value == approx(d)
    monkeypatch.setattr(stability, "_feasible", lambda _: False)
    with pytest.raises(ComputationError, match="No equilibrium"):
        hopf_point(OSCILLATING, ("d1", "d2"), 0.9 * d, 1.1 * d)


def test_a_real_eigenvalue_crossing_is_not_a_hopf_point(monkeypatch):
    monkeypatch.setattr(stability, "_HOPF_INTERVALS", 3)
    # An empty patch that everyone fishes loses its stability at r = h/s = 0.3125.
    with pytest.raises(ComputationError, match="No equilibrium has a Hopf point for r1=r2"):
        hopf_point(fixed_effort(OSCILLATING, 1, 1), ("r1", "r2"), 0.3, 0.33)
