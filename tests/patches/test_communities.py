import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import expm

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.patches import STATE, communities, scenario, simulate, simulate_communities

HIERARCHY = scenario("hierarchy")
# Full, unfished and unconnected patches, in which each community is a birth–death chain by itself.
STILL = HIERARCHY.both(F=1, h=0, m=0, rho=0, k=1, c=1, omega=0.4, d=0.3)


def repeats(runs):
    return pd.DataFrame(index=range(runs))


def chain(people, rule, unprompted=0):
    """The rates at which STILL gains and loses a conservationist, from each number of them."""
    X = np.arange(people + 1) / people
    conserve, fish = 0.5 + 0.3 * X, 0.4 + 0.3 * (1 - X)
    if rule == "switch":
        conserve, fish = np.maximum(conserve - fish, 0), np.maximum(fish - conserve, 0)
    return people * (1 - X) * (X * conserve + unprompted), people * X * ((1 - X) * fish + unprompted)


@pytest.fixture
def means(monkeypatch):
    """Make each Poisson draw come out at its mean, and list the means: gains, then losses, at each step."""
    drawn = []
    generator = SimpleNamespace(poisson=lambda mean: drawn.append(mean) or mean)
    monkeypatch.setattr(np.random, "default_rng", lambda _: generator)
    return drawn


@pytest.mark.parametrize("rule", ["switch", "copy"])
@pytest.mark.parametrize("omega", [[0.13, 1.91], [1.53, 0.21]])
def test_people_change_sides_at_the_rates_that_their_payoffs_give(generic, means, rule, omega):
    s, instant = generic.both(omega=omega), 1e-9
    simulate_communities(s, repeats(1), [instant], 50, rule=rule, unprompted=0.03)
    for patch, (k, cost, c, d, rho, F, X, Y) in enumerate(
        [
            (s.k1, s.omega1, s.c1, s.d1, s.rho1, s.F1, s.X1, s.X2),
            (s.k2, s.omega2, s.c2, s.d2, s.rho2, s.F2, s.X2, s.X1),
        ]
    ):
        A, B = 1 / (F + c) + d * X + rho * Y, cost + d * (1 - X) + rho * (1 - Y)
        if rule == "switch":
            A, B = max(A - B, 0), max(B - A, 0)
        expected = 50 * (1 - X) * (k * X * A + 0.03), 50 * X * (k * (1 - X) * B + 0.03)
        assert [mean[patch].item() / instant for mean in means] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("change", "fastest"),
    [
        ({"k1": 3, "c1": 0.4}, 3 * (2.5 + 0.29 + 0.61)),
        ({"k2": 3, "omega2": 2.7}, 3 * (2.7 + 0.41 + 0.17)),
        ({"h2": 2.6, "s2": 0.4, "m1": 0.7, "m2": 1.6}, 0.31 + 6.5 + 0.7 + 1.6),
        ({"F1": 12.3, "r2": 0.6}, 0.6 * 23.6 + 0.47 / 0.59 + 0.07 + 0.19),
        ({"k1": 0, "k2": 0, "h1": 0, "h2": 0}, 0.43 + 0.07 + 0.19),
    ],
    ids=["rarity", "cost", "fishing", "crowding", "slow"],
)
def test_the_mean_takes_midpoint_steps_a_fifth_as_long_as_the_fastest_change(
    generic, printed_rates, means, change, fastest
):
    setting, unprompted = generic.replace(**change), 0.23

    def rates(state):
        return printed_rates(setting, state) + unprompted * (1 - 2 * state) * [0, 0, 1, 1]

    varied = pd.DataFrame([change])
    runs = simulate_communities(generic, varied, [0.7, 3.1], 50, unprompted=unprompted)
    state, taken = np.array([getattr(setting, name) for name in STATE]), 0
    for length, found in zip([0.7, 2.4], runs.to_numpy(), strict=True):
        steps = math.ceil(5 * (fastest + unprompted) * length)
        for _ in range(steps):
            state = state + length / steps * rates(state + length / steps / 2 * rates(state))
        taken += steps
        assert found == pytest.approx(state, rel=1e-11)
    assert len(means) == 2 * taken


def test_a_stock_far_above_capacity_falls_as_in_the_equations():
    crowded = HIERARCHY.both(k=0, h=0, m=0, F=10)
    runs = simulate_communities(crowded, repeats(1), [2], 50)
    assert runs.F1.item() == pytest.approx(1 / (1 - 0.9 * math.exp(-0.4 * 2)), rel=0.005)


def test_people_are_whole_and_never_fewer_than_none():
    runs = simulate_communities(STILL.both(X=[0.3, 0.8]), repeats(200), [0, 5], 2, unprompted=2)
    assert runs.loc[0, 0][["X1", "X2"]].tolist() == [0.5, 1]
    assert set(runs.loc[5].X1) == set(runs.loc[5].X2) == {0, 0.5, 1}


@pytest.mark.parametrize("rule", ["switch", "copy"])
def test_the_scatter_about_the_equations_falls_as_the_root_of_the_number_of_people(rule):
    start, times = HIERARCHY.replace(X1=0.6, X2=0.3, m1=0.4), [2, 5, 10]
    exact = simulate(start, times)

    def error(people):
        runs = simulate_communities(start, repeats(400), times, people, rule=rule)
        return np.sqrt((runs.sub(exact, level="time") ** 2).mean(axis=None))

    assert error(100) / error(10_000) == pytest.approx(10, rel=0.25)
    assert error(10**12) < 2e-4


def test_fixation_is_as_likely_as_in_the_exact_chain():
    people, conserving = 10, 3
    up, down = (rate[1:-1] for rate in chain(people, "copy"))
    weights = np.cumprod([1, *(down / up)])
    exact = weights[:conserving].sum() / weights.sum()

    runs = simulate_communities(STILL.both(X=conserving / people), repeats(2000), [120], people, rule="copy")
    ends = runs[["X1", "X2"]].stack()
    assert ends.isin([0, 1]).mean() > 0.998
    assert 0.2 < exact < 0.5
    assert (ends == 1).mean() == pytest.approx(exact, abs=0.025)


@pytest.mark.parametrize("rule", ["switch", "copy"])
def test_the_whole_distribution_follows_the_exact_chain_with_unprompted_changes(rule):
    people, start, year = 20, 7, 8
    up, down = chain(people, rule, unprompted=0.03)
    generator = np.diag(up[:-1], 1) + np.diag(down[1:], -1) - np.diag(up + down)
    exact = expm(generator * year)[start].cumsum()

    runs = simulate_communities(
        STILL.both(X=start / people), repeats(5000), [year], people, rule=rule, unprompted=0.03
    )
    counts = np.rint(runs[["X1", "X2"]].to_numpy().ravel() * people).astype(int)
    assert abs(np.bincount(counts, minlength=people + 1).cumsum() / len(counts) - exact).max() < 0.02


def test_unprompted_changes_alone_scatter_a_unanimous_community_like_coins():
    runs = simulate_communities(STILL.both(k=0, X=0), repeats(4000), [40], 50, unprompted=0.1)
    mean, variance = stats.binom(50, 0.5).stats()
    assert (50 * runs.X1).mean() == pytest.approx(mean, abs=0.2)
    assert (50 * runs.X1).var() == pytest.approx(variance, rel=0.08)


def test_a_seed_fixes_the_runs_and_each_row_keeps_its_label_and_settings():
    varied = pd.DataFrame({"X1": [0, 0.5, 1]}, index=list("abc"))
    first, again, other = (
        simulate_communities(HIERARCHY, varied, [0, 3], 500, seed=seed) for seed in (0, 0, 2)
    )
    pd.testing.assert_frame_equal(first, again)
    assert not first.equals(other)
    assert first.loc[0].X1.to_dict() == {"a": 0, "b": 0.5, "c": 1}
    assert first.loc[3].X1[["a", "c"]].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"people": 1}, "people must be a whole number"),
        ({"people": 10**12 + 1}, "use final_states"),
        ({"rule": "vote"}, "rule must be"),
        ({"unprompted": -1}, "unprompted must be at least 0"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"varied": pd.DataFrame({"X1": [1.5]})}, "X1 is a share"),
        ({"times": [5, 1]}, "increase"),
        ({"varied": 3}, "must be a DataFrame"),
        ({"varied": pd.DataFrame({"outside": [1]})}, "Unknown parameter 'outside'"),
        ({"varied": pd.DataFrame({"c1": [0]})}, "c must be above 0"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        simulate_communities(HIERARCHY, **{"varied": repeats(1), "times": [1], "people": 50} | change)


def test_a_run_that_would_take_too_many_steps_is_refused(monkeypatch):
    monkeypatch.setattr(communities, "MAX_STEPS", 130)
    # STILL changes at up to 1.3 a year, so 130 steps make 20 years.
    assert len(simulate_communities(STILL, repeats(1), [1, 2, 19.9], 50)) == 3
    with pytest.raises(ComputationError, match=r"year 20\.1 needs over 130 steps.* 1\.3 a year"):
        simulate_communities(STILL, repeats(1), [1, 2, 20.1], 50)
