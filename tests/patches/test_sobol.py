import dataclasses
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx
from SALib.analyze import sobol as salib
from scipy.special import expit, logit

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.patches import PARAMETERS, around, scenario, sobol, sobol_indices, sobol_study

HIERARCHY = scenario("hierarchy")
COUPLING = ("m1", "m2", "rho1", "rho2")
FULL_RANGE = dict.fromkeys(COUPLING, (0, 1))


@pytest.fixture(scope="module")
def full_study():
    return sobol_study(HIERARCHY, FULL_RANGE)


@pytest.fixture(scope="module")
def small():
    """Three inputs and no time, so that F1 ends where it was drawn."""
    return sobol_study(HIERARCHY, {"F1": (0.2, 0.7), "m2": (1, 3), "d1": (4, 5)}, 32, seed=7, years=0)


@pytest.fixture
def ishigami(monkeypatch):
    """A study whose model is Ishigami's function. The names are out of alphabetical order on purpose."""

    def model(_scenario, varied, _years, executor):
        x, y, z = (varied[name] - np.pi for name in ("rho1", "m2", "d1"))
        return pd.DataFrame({"F1": np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)})

    monkeypatch.setattr(sobol, "final_states", model)
    return sobol_study(HIERARCHY, dict.fromkeys(("rho1", "m2", "d1"), (0, 2 * np.pi)), n=4096)


def test_the_runs_of_each_base_sample_are_in_the_documented_order(small):
    runs, own = small.varied.to_numpy().reshape(32, 8, 3), np.eye(3, dtype=bool)
    A, B = runs[:, :1], runs[:, -1:]
    assert (runs == np.hstack([A, np.where(own, B, A), np.where(own, A, B), B])).all()
    # Sobol' points put one draw in each thirty-second of a range.
    cells = np.sort((A[:, 0] - [0.2, 1, 4]) / [0.5, 2, 1] * 32 // 1, axis=0)
    assert cells.T.tolist() == [list(range(32))] * 3


def test_every_index_and_interval_is_salib_s_own(small):
    output = small.varied.eval("F1 * m2 - F1 * d1 + m2 ** 2 / d1 - 9")
    problem = {"num_vars": 3, "names": list(small.varied)}
    expected, found = salib.analyze(problem, output.to_numpy(), seed=7), small.analyse(output)
    for key in ("S1", "S1_conf", "ST", "ST_conf"):
        assert found.indices[key].tolist() == approx(expected[key])
    for key in ("S2", "S2_conf"):
        assert found.second_order[key].tolist() == approx(expected[key][[0, 0, 1], [1, 2, 2]])
    assert small.totals(output) == approx(expected["ST"])


@pytest.mark.parametrize(("room", "batches"), [(1, [2] * 99), (12, [12] * 9), (99, [99] * 2), (500, [100])])
def test_a_bootstrap_in_batches_pools_at_least_99_degrees_of_freedom(small, monkeypatch, room, batches):
    sizes = []

    def analyse(*_, num_resamples, seed):
        sizes.append(num_resamples)
        one, pair = np.full(3, len(sizes)), np.full((3, 3), len(sizes))
        return dict.fromkeys(["S1", "S1_conf", "ST", "ST_conf"], one) | {"S2": pair, "S2_conf": pair}

    monkeypatch.setattr(salib, "analyze", analyse)
    monkeypatch.setattr(sobol, "_RESAMPLED_AT_ONCE", room * small.n)
    found, count = small.analyse().indices.loc["F1"], len(batches)
    assert sizes == batches
    # The root mean square of 1, 2, …, count.
    assert (found.ST, found.ST_conf) == approx((1, np.sqrt((count + 1) * (2 * count + 1) / 6)))


@pytest.mark.parametrize(("level", "least"), [(-30, 30 * 1e-7), (0.001, 1e-9)])
def test_an_output_must_vary_by_a_ten_millionth_of_its_size_and_by_a_billionth(small, level, least):
    step = small.varied.F1 > 0.45
    assert small.totals(level + 1.01 * least * step) == approx(small.totals(step))
    with pytest.raises(ComputationError, match=rf"F1 is constant.*{level}"):
        small.totals(level + 0.99 * least * step)


@pytest.mark.parametrize("row", range(8))
def test_only_the_independent_samples_count_as_variation(small, row):
    output = pd.Series(3.0, small.states.index)
    output[8 + row] = 5.5
    if row in (0, 7):
        assert small.spread(output) == 2.5 and len(small.totals(output)) == 3
    else:
        assert small.spread(output) == 0
        with pytest.raises(ComputationError, match=r"The output is constant \(3\)"):
            small.analyse(output)


def test_a_study_runs_for_the_years_and_on_the_executor_that_it_is_given():
    slow, bounds = HIERARCHY.both(h=0, m=0, F=0.01), {"r1": (0.01, 0.2), "r2": (0.01, 0.1)}
    for years, told in ((100, {}), (37, {"years": 37})):
        study = sobol_study(slow, bounds, 16, 5, threshold=0.3, **told)
        assert study.states.F1.tolist() == approx(expit(logit(0.01) + study.varied.r1 * years).tolist())
        found = sobol_indices(slow, bounds, "collapse", 16, 5, threshold=0.3, **told)
        assert_frame_equal(found.second_order, study.analyse("collapse").second_order)
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.raises(RuntimeError, match="after shutdown"):
        sobol_indices(slow, bounds, n=2, executor=closed)


def test_a_study_too_small_to_halve_converges_in_one_row(small):
    table = small.convergence()
    assert_frame_equal(table.loc[32], small.analyse().indices)
    assert (table.index.unique("n").tolist(), table.attrs) == ([32], {"output": "F1"})


def test_a_result_prints_its_eight_largest_totals_first():
    columns = {"S1": -0.001, "S1_conf": 0.02, "ST": np.arange(11) / 10, "ST_conf": 0.04}
    indices = pd.DataFrame(columns, list("abcdefghijk"))
    lines = repr(sobol.SobolResult(indices, pd.DataFrame(), "F2")).splitlines()
    assert lines[:2] == ["SobolResult for F2 (first order, total)", "  k    0.00 +/- 0.02, 1.00 +/- 0.04"]
    assert lines[9:] == ["  ...  3 more in .indices"]
    assert "more" not in repr(sobol.SobolResult(indices[:8], pd.DataFrame()))


def test_the_wiring_gives_ishigamis_analytic_indices(ishigami):
    x, y, xz = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * np.pi**8 * 8 / 225
    x, y, xz = np.array([x, y, xz]) / (x + y + xz)
    result = ishigami.analyse("F1")
    assert result.indices["S1"].to_dict() == approx({"rho1": x, "m2": y, "d1": 0}, abs=0.01)
    assert result.indices["ST"].to_dict() == approx({"rho1": x + xz, "m2": y, "d1": xz}, abs=0.01)
    pairs = {("rho1", "m2"): 0, ("rho1", "d1"): xz, ("m2", "d1"): 0}
    assert result.second_order["S2"].to_dict() == approx(pairs, abs=0.02)


@pytest.mark.parametrize(
    ("output", "first", "total"),
    [
        ("F1", [0.03, 0.30, 0.41, 0], [0.21, 0.52, 0.65, 0.05]),
        ("F2", [0.02, 0.01, 0.50, 0.01], [0.27, 0.30, 0.96, 0.17]),
    ],
)
def test_influence_leads_over_the_full_range(full_study, output, first, total):
    indices = full_study.analyse(output).indices
    assert indices["S1"].tolist() == approx(first, abs=0.02)
    assert indices["ST"].tolist() == approx(total, abs=0.02)


def test_movement_leads_near_table_3():
    result = sobol_indices(HIERARCHY, around(HIERARCHY, COUPLING), second_order=False)
    assert result.indices["S1"].tolist() == approx([0.10, 0.85, 0, 0], abs=0.02)
    assert result.indices["ST"].tolist() == approx([0.15, 0.90, 0, 0], abs=0.02)
    assert result.second_order.empty


def test_collapse_is_both_stocks_under_the_threshold():
    study = sobol_study(HIERARCHY, FULL_RANGE, 256, threshold=0.3)
    lost = (study.states[["F1", "F2"]].max(axis=1) < 0.3).astype(float)
    by_hand = dataclasses.replace(study, states=lost.to_frame("F1"))
    assert_frame_equal(study.analyse("collapse").indices, by_hand.analyse("F1").indices)


def test_convergence_repeats_smaller_studies(full_study):
    table = full_study.convergence("F1")
    assert table.index.unique("n").tolist() == [64, 128, 256, 512, 1024, 2048, 4096, 8192]
    assert_frame_equal(
        table.loc[256], sobol_indices(HIERARCHY, FULL_RANGE, n=256, second_order=False).indices
    )
    assert (table.loc[8192, "ST_conf"] < table.loc[64, "ST_conf"]).all()


def test_convergence_leaves_out_sizes_that_saw_no_variation(ishigami):
    states = ishigami.states.copy()
    states.iloc[: len(states) // 4] = 1.0
    assert dataclasses.replace(ishigami, states=states).convergence().index.unique("n").tolist() == [
        2048,
        4096,
    ]


def test_seed_zero_is_a_seed():
    first, again, other = (sobol_indices(HIERARCHY, FULL_RANGE, n=64, seed=seed) for seed in (0, 0, 1))
    assert_frame_equal(first.indices, again.indices, check_exact=True)
    assert_frame_equal(first.second_order, again.second_order, check_exact=True)
    assert not first.indices.equals(other.indices)


def test_one_nan_is_an_error(ishigami):
    ishigami.states.iloc[17] = np.nan
    with pytest.raises(ComputationError, match="F1 is not finite"):
        ishigami.analyse("F1")


@pytest.mark.parametrize("output", ["collapse", "F1"])
def test_a_constant_output_is_an_error(output):
    # The patches are uncoupled, so only solver error carries r2 into F1.
    with pytest.raises(ComputationError, match=f"{output} is constant"):
        sobol_indices(HIERARCHY.both(m=0, rho=0), {"r2": (0.1, 1)}, output, n=64)


def test_a_small_output_keeps_its_indices_but_a_vanished_one_has_none(ishigami):
    small, vanished = (
        dataclasses.replace(ishigami, states=ishigami.states * size) for size in (1e-8, 1e-200)
    )
    assert_frame_equal(small.analyse().indices, ishigami.analyse().indices)
    with pytest.raises(ComputationError, match="F1 is constant for any purpose"):
        vanished.analyse()


def test_one_input_explains_everything():
    result = sobol_indices(HIERARCHY, {"m2": (0, 1)}, n=1024)
    assert result.indices.loc["m2", ["S1", "ST"]].tolist() == approx([1, 1], abs=0.02)


def test_bounds_around_a_scenario():
    bounds = around(HIERARCHY.replace(X2=0.8), (*PARAMETERS, "X1", "X2"))
    assert len(bounds) == 20
    assert (*bounds["rho2"], *bounds["X2"]) == approx((0.05, 0.15, 0.4, 1))
    assert around(HIERARCHY.replace(X1=0.3), ["c1", "X1"], 0.2) == {
        "c1": approx((1.2, 1.8)),
        "X1": approx((0.24, 0.36)),
    }
    assert around(HIERARCHY, "c1", 1) == {"c1": (0, 3)}
    with pytest.raises(InputError, match="fraction must be above 0"):
        around(HIERARCHY, "m1", 0)
    with pytest.raises(InputError, match="m1 is 0"):
        around(scenario("bauch"), "m1")
    with pytest.raises(InputError, match="fraction must be at most 1"):
        around(HIERARCHY, "m1", 1.001)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"bounds": {}}, "at least one parameter"),
        ({"bounds": [(0, 1)]}, "bounds must map"),
        ({"bounds": {"m": (0, 1)}}, "Unknown parameter 'm'"),
        ({"bounds": {"m1": (1, 1)}}, "m1 must run from low to high"),
        ({"bounds": {"m1": (0.5,)}}, "m1 must be a pair"),
        ({"bounds": {"m1": (0, 1, 2)}}, "m1 must be a pair"),
        ({"bounds": {"m1": (-1, 1)}}, "m1 must be at least 0"),
        ({"bounds": {"X1": (0, 2)}}, "X1 is a share"),
        ({"output": "catch"}, "Unknown output 'catch'"),
        ({"n": 1000}, "power of two, such as 1024"),
        ({"n": 1}, "n must be a whole number"),
        ({"threshold": -0.1}, "threshold must be at least 0"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"seed": None}, "seed must be a whole number"),
    ],
)
def test_bad_studies_are_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        sobol_indices(HIERARCHY, **{"bounds": FULL_RANGE} | arguments)
