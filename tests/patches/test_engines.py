"""Both engines against DOP853 and closed forms, where the model is hard to integrate."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit, logit

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.patches import PARAMETERS, STATE, engines, final_states, runge_kutta, scenario, simulate

HIERARCHY, OSCILLATING = scenario("hierarchy"), scenario("oscillating")


def random_runs(count, seed):
    values = np.random.default_rng(seed).uniform(0.05, 1, (count, 22))
    return pd.DataFrame(values, columns=PARAMETERS + STATE).eval("omega1 = 3 * omega1\nomega2 = 3 * omega2")


@pytest.mark.parametrize("name", ["baseline", "hierarchy", "bauch", "oscillating", "sustainable", "uneven"])
def test_paths_match_dop853(engine, dop853, name):
    times = np.linspace(0, 200, 81)
    assert_allclose(simulate(scenario(name), times), dop853(scenario(name), times), rtol=1e-7)


@pytest.fixture(scope="module")
def solved_runs(dop853):
    varied = random_runs(20, seed=1)
    return varied, [dop853(HIERARCHY.replace(**row), [100])[0] for row in varied.to_dict("records")]


def test_ensembles_match_dop853(engine, solved_runs):
    varied, expected = solved_runs
    assert_allclose(final_states(HIERARCHY, varied), expected, rtol=0, atol=1e-6)


def test_unfished_stocks_and_unswayed_opinions_are_logistic(engine):
    times = np.linspace(0.5, 30, 60)
    run = simulate(HIERARCHY.both(h=0, m=0, d=0, rho=0).replace(F2=1), times)
    assert_allclose(run["F1"], expit(logit(0.406) + 0.4 * times), rtol=1e-9)
    assert_allclose(run["X2"], expit(logit(0.24) + 1.014 * (1 / 2.5 - 0.35) * times), rtol=1e-9)


def test_movement_alone_conserves_fish_and_m1_points_into_patch_1(engine):
    times = np.linspace(0, 20, 21)
    run = simulate(HIERARCHY.both(r=0, h=0).replace(m1=0.3, m2=0.1, F1=0, F2=0.8), times)
    assert_allclose(run["F1"], 0.6 * (1 - np.exp(-0.4 * times)), rtol=1e-9)
    assert_allclose(run["F1"] + run["F2"], 0.8, rtol=1e-9)


def test_the_saturating_run(engine):
    saturating, expected = OSCILLATING.replace(d1=0.5, k1=1.014), [3.360976e-12, 0.877617, 1, 0.890150]
    assert_allclose(simulate(saturating, [1000]).iloc[0], expected, rtol=1e-5)
    assert_allclose(final_states(saturating, pd.DataFrame({"m1": [0]}), 1000).iloc[0], expected, rtol=1e-5)


def test_a_step_does_not_leap_over_a_recovery(engine, dop853):
    # For eight centuries ln F1 rises in a straight line and nothing else moves.
    dormant, times = OSCILLATING.replace(F1=1e-60, F2=1, X1=1, X2=1), np.linspace(0, 1000, 11)
    assert_allclose(simulate(dormant, times), dop853(dormant, times), rtol=1e-7)


def test_a_patch_may_empty_for_good(engine):
    end = simulate(OSCILLATING.replace(m1=1), [10_000]).iloc[0]
    assert end["F2"] == 0
    assert 0.0099 < end["F1"] < 0.881


@pytest.mark.parametrize(
    "edge",
    [
        {"X1": 0, "X2": 1},
        {"F1": 0},
        {"F1": 0, "m1": 0},
        {"F1": 0, "F2": 0},
        {"F1": 1, "F2": 1, "X1": 1},
        {"F1": 3},
        {"c2": 0},
        {"s2": 0.01},
        {"k1": 0, "r2": 0},
    ],
    ids=str,
)
def test_the_edges_of_the_domain(engine, dop853, edge):
    run, times = HIERARCHY.replace(**edge), [0, 0.5, 5, 50]
    assert_allclose(simulate(run, times), dop853(run, times), rtol=1e-7)


def test_a_run_may_end_within_its_first_year(engine, dop853, generic):
    assert_allclose(simulate(generic, [0, 0.3]), dop853(generic, [0, 0.3]), rtol=1e-10)


def test_year_zero_is_the_start_exactly(engine):
    assert simulate(HIERARCHY.replace(F1=0), [0]).iloc[0].tolist() == [0, 0.406, 0.24, 0.24]


def test_symmetric_runs_stay_symmetric_to_the_last_bit(engine):
    varied = random_runs(100, seed=2)
    varied.iloc[:, 1::2] = varied.iloc[:, ::2].to_numpy()
    unstable = simulate(scenario("bauch").both(m=0.2), np.linspace(0, 3000, 301))
    for states in (final_states(HIERARCHY, varied), unstable):
        assert_array_equal(states[["F1", "X1"]], states[["F2", "X2"]])


@pytest.mark.parametrize(("name", "value"), [("F1", 1e200), ("r2", 1e300), ("r2", 1e7)])
def test_a_failed_run_is_named_and_its_neighbours_are_not(engine, name, value, monkeypatch):
    monkeypatch.setattr(runge_kutta, "_REVIEW_EVERY", 200)
    varied = pd.DataFrame({"rho2": [0.25, 0.5, 0.75], name: [0.4, value, 0.4]})
    with pytest.raises(ComputationError, match=r"did not reach year 100.*rho2=0\.5,"):
        final_states(HIERARCHY, varied)


def test_the_step_budget_is_enforced(engine):
    with pytest.raises(ComputationError, match=r"over 5 steps.*r1=0\.4,"):
        simulate(HIERARCHY, [1, 50, 100], max_steps=5)


@pytest.mark.parametrize(
    ("speed", "years", "max_steps", "handed_over"),
    [(1999.5, 0.3, 9000, False), (2000.5, 0.3, 9000, True), (49.9, 30, 300, False), (50.1, 30, 300, True)],
)
def test_heyoka_hands_over_a_run_whose_steps_would_be_too_short_or_too_many(
    monkeypatch, speed, years, max_steps, handed_over
):
    # Steps are capped at 10/speed years: the limits are 0.005 years, and half of the budget.
    pytest.importorskip("heyoka")
    handed, integrate = [], runge_kutta.integrate
    monkeypatch.setattr(runge_kutta, "integrate", lambda *given: handed.append(given) or integrate(*given))
    unfished = HIERARCHY.both(X=1, m=0, s=1).replace(h1=speed - HIERARCHY.r2)
    run = simulate(unfished, [years], engine="heyoka", max_steps=max_steps)
    assert bool(handed) == handed_over
    assert_allclose(run.F1, expit(logit(0.406) + 0.4 * years), rtol=1e-11)


def test_heyoka_batches_like_runs_together():
    taylor = pytest.importorskip("smallfisheries.patches.taylor", exc_type=ImportError)
    kinds = np.random.default_rng(1).permutation(64) % 2
    constants = np.ones((24, 64))
    by_speed = taylor._like_with_like(constants, 1.0 + kinds)
    constants[21] = kinds
    for order in (by_speed, taylor._like_with_like(constants, np.ones(64))):
        assert sorted(order) == list(range(64))
        assert not np.ptp(kinds[order].reshape(4, 16), axis=1).any()


def test_runs_beyond_a_century_get_the_tolerance_of_a_single_run(engine):
    def as_single_run(years, **options):
        found = final_states(OSCILLATING, pd.DataFrame({"m1": [0]}), years, **options)
        return np.array_equal(found, simulate(OSCILLATING, [years], **options))

    assert as_single_run(100.1) and not as_single_run(100)
    assert as_single_run(100, tolerance=1e-8)


def test_the_limits_of_the_tolerance_and_the_budget():
    for tolerance in (1e-15, 1e-4):
        assert engines.solver("numpy", tolerance, 1) == engines.Solver("numpy", tolerance, 1)
    for tolerance in (0.99e-15, 1.01e-4):
        with pytest.raises(InputError, match="tolerance must be between"):
            engines.solver("numpy", tolerance)


def test_the_environment_picks_the_engine(monkeypatch):
    monkeypatch.setenv("SMALLFISHERIES_ENGINE", "numpy")
    assert engines.solver().engine == "numpy"
    monkeypatch.setenv("SMALLFISHERIES_ENGINE", "fortran")
    with pytest.raises(InputError, match="Unknown engine 'fortran'"):
        simulate(HIERARCHY, [1])


def test_heyoka_is_the_default_where_it_is_installed(monkeypatch):
    pytest.importorskip("heyoka")
    monkeypatch.delenv("SMALLFISHERIES_ENGINE", raising=False)
    assert engines.solver().engine == "heyoka"


def test_without_heyoka_numpy_takes_over(monkeypatch):
    monkeypatch.delenv("SMALLFISHERIES_ENGINE", raising=False)
    monkeypatch.setitem(sys.modules, "heyoka", None)
    assert engines.solver().engine == "numpy"
    with pytest.raises(InputError, match="heyoka engine is not installed"):
        simulate(HIERARCHY, [1], engine="heyoka")


def test_the_import_is_light_and_a_run_is_silent_even_without_a_cache(tmp_path):
    not_a_folder = tmp_path / "file"
    not_a_folder.touch()
    script = (
        "import sys, smallfisheries.patches as p\n"
        "assert not {'heyoka', 'SALib', 'matplotlib'} & set(sys.modules)\n"
        "p.sweep(p.scenario('baseline'), 'm1', [0, 1])"
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(not_a_folder)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, env=environment, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
