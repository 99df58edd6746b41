"""Wood's fit, against known matrices and another solver."""

import numpy as np
import pandas as pd
import pytest
import quadprog
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import LinearConstraint, minimize

import smallfisheries as sf
from smallfisheries.matrix.wood import normal_equations

seeds, few = st.integers(0, 2**32), settings(max_examples=25)


def separate_transitions(matrix, rng, pairs):
    """Exact transitions from unrelated starts, with a gap after each."""
    starts = rng.uniform(1, 100, (pairs, len(matrix)))
    return np.vstack([(start, matrix @ start, start * np.nan) for start in starts])


@few
@given(st.integers(2, 50), seeds)
def test_recovers_a_noise_free_series(stages, seed):
    rng = np.random.default_rng(seed)
    truth = np.diag(rng.uniform(0.1, 0.5, stages)) + np.diag(rng.uniform(0.1, 0.5, stages - 1), -1)
    truth[0, -1] = rng.uniform(1, 5)
    start = rng.uniform(1, 100, stages)
    series = [np.linalg.matrix_power(truth, step) @ start for step in range(8)]
    assert sf.fit_matrix(series).model.matrix == approx(truth, abs=1e-6)


@few
@given(st.integers(2, 12), seeds)
def test_recovers_any_pattern(stages, seed):
    rng = np.random.default_rng(seed)
    kind = rng.integers(3, size=(stages, stages))
    kind[0, 0] = 1
    survival, fecundity = (
        rng.random(kind.shape) * (kind == 1) / stages,
        5 * rng.random(kind.shape) * (kind == 2),
    )
    series = separate_transitions(survival + fecundity, rng, 2 * stages)
    model = sf.fit_matrix(series, survival_pattern=kind == 1, fecundity_pattern=kind == 2).model
    assert model.survival == approx(survival, abs=1e-7)
    assert model.fecundity == approx(fecundity, abs=1e-7)


@few
@given(seeds, st.sampled_from([1e-150, 1e-4, 1e6, 1e12, 1e150]))
def test_ignores_units(seed, unit):
    whole = np.random.default_rng(seed).integers(1, 200, (9, 4))
    assert sf.fit_matrix(whole * unit).model.matrix == approx(sf.fit_matrix(whole).model.matrix, abs=1e-8)


@few
@given(seeds)
def test_agrees_with_another_solver_where_constraints_bind(seed):
    series = np.random.default_rng(seed).random((8, 3)) * [1, 3, 2]
    rows, columns = [0, 1, 1, 2, 2, 0], [0, 0, 1, 1, 2, 2]

    def error(entries):
        matrix = np.zeros((3, 3))
        matrix[rows, columns] = entries
        return ((series[1:] - series[:-1] @ matrix.T) ** 2).sum()

    sums = LinearConstraint([[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 1, 0]], ub=1)
    best = minimize(error, [0.3] * 6, method="SLSQP", bounds=[(0, None)] * 6, constraints=sums, tol=1e-13)
    assert sf.fit_matrix(series).model.matrix[rows, columns] == approx(best.x, abs=1e-4)


def test_stages_of_very_different_sizes():
    truth = np.array([[0.2, 0, 4e7], [1e-4, 0.5, 0], [0, 1e-3, 0.6]])
    series = [np.linalg.matrix_power(truth, step) @ [1e9, 1e3, 30] for step in range(8)]
    assert sf.fit_matrix(series).model.matrix == approx(truth, rel=1e-6)


def test_one_missing_cell_breaks_both_its_transitions(counts):
    holed, blank = counts.astype("Float64"), counts.copy()
    holed.iloc[4, 2], blank.iloc[4] = pd.NA, np.nan
    assert sf.fit_matrix(holed).transitions == 8
    assert sf.fit_matrix(holed).model.matrix == approx(sf.fit_matrix(blank).model.matrix)
    masked = np.ma.array(blank.fillna(-99), mask=blank.isna())
    assert sf.fit_matrix(masked).model.matrix == approx(sf.fit_matrix(blank).model.matrix)


def test_all_zero_stage_names_its_entries(counts):
    with pytest.raises(sf.InputError, match="Stage 3 is zero") as error:
        sf.fit_matrix(counts.assign(**{"Stage 3": 0}))
    assert "survival[2, 2] (Stage 3 → Stage 3), survival[3, 2] (Stage 3 → Stage 4):" in str(error.value)
    assert "Stage 1" not in str(error.value)


@pytest.mark.parametrize("rows", [0, 1, 2])
def test_too_few_transitions(counts, rows):
    with pytest.raises(sf.InputError, match=r"survival\[0, 0\].*at least 2 transitions"):
        sf.fit_matrix(counts.iloc[1 : 1 + rows])


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (np.outer([0, 2, 4, 8], [3, 1]), {}, "same proportions"),
        ([[1, 2], [3, -1], [2, 2]], {}, "Stage 2 at 1 is -1"),
        ([[1, 2], [3, np.inf], [2, 2]], {}, "finite"),
        ([[1, 2], [3, "many"]], {}, "numbers"),
        ([1, 2, 3], {}, "a column per stage"),
        (np.ones((5, 1)), {}, "2 to 50"),
        (np.ones((5, 2)), {"survival_pattern": np.ones((3, 3))}, "2 × 2"),
        (np.ones((5, 3)), {"survival_pattern": np.ones((2, 2))}, "3 × 3"),
        (np.ones((5, 2)), {"survival_pattern": [[1, 0], [0.5, 1]]}, "survival_pattern must be"),
        (np.ones((5, 2)), {"fecundity_pattern": [[0, 2], [0, 0]]}, "fecundity_pattern must be"),
        (
            np.ones((5, 2)),
            {"fecundity_pattern": [[0, 0], [1, 0]]},
            r"births in entry \[1, 0\] .Stage 1 → Stage 2",
        ),
        (
            np.ones((5, 2)),
            dict.fromkeys(["survival_pattern", "fecundity_pattern"], np.zeros((2, 2))),
            "no entry",
        ),
        (np.ones((3, 2)), {}, "same proportions"),
        (np.zeros((5, 2)), {}, "Stage 1, Stage 2 is zero"),
        (
            np.ones((3, 3)),
            {"fecundity_pattern": [[0, 1, 1], [0] * 3, [0] * 3]},
            "at least 3 transitions.* hold 2",
        ),
        (np.ones((2, 6)), {}, r"fecundity\[0, 5\] \(Stage 6 → Stage 1\): this"),
        (np.ones((2, 13)), {}, r"survival\[6, 5\] \(Stage 6 → Stage 7\), and 14 more: this"),
    ],
)
def test_refusals(series, options, message):
    with pytest.raises(sf.InputError, match=message):
        sf.fit_matrix(counts=series, **options)


def test_a_fit_reports_the_transitions_that_it_used():
    rows = np.array([[50, 20], [31, 27], [29, np.nan], [22, 29], [25, 25], [20, 27], [26, 25], [np.nan, 9]])
    fit = sf.fit_matrix(pd.DataFrame(rows, range(2001, 2009), ["young", "adult"]))
    observed, predicted = rows[[1, 4, 5, 6]], np.array([fit.model.matrix @ rows[t] for t in (0, 3, 4, 5)])
    assert (fit.positions.tolist(), fit.transitions) == ([1, 4, 5, 6], 4)
    assert fit.model.stages == ("young", "adult")
    assert fit.last_counts.to_dict() == {"young": 26, "adult": 25}
    for table, values in (
        (fit.observed, observed),
        (fit.fitted, predicted),
        (fit.residuals, observed - predicted),
    ):
        pd.testing.assert_frame_equal(
            table, pd.DataFrame(values, [2002, 2005, 2006, 2007], ["young", "adult"])
        )
    explained = 1 - np.mean((observed - predicted) ** 2, axis=0) / observed.var(axis=0)
    assert fit.r_squared.tolist() == approx(explained)
    assert f"{min(explained):.2f} to {max(explained):.2f}" in repr(fit)


def test_constant_counts_have_no_r_squared():
    assert sf.fit_matrix([[5, 0.1], [3, 0.1], [8, 0.1], [4, 0.1]]).r_squared.isna().tolist() == [False, True]


def test_entries_run_down_each_column_with_survival_first(uneven):
    series = separate_transitions(uneven.matrix, np.random.default_rng(1), 4)
    births = np.triu(np.ones((3, 3)), 2)
    fit = sf.fit_matrix(series, survival_pattern=[[1, 0, 0], [1, 1, 1], [1, 1, 1]], fecundity_pattern=births)
    assert fit.entries[1:-1] == approx([0.42, 0.05, 0.23, 0.38, 0.17, 0.51])
    assert fit.entries[[0, -1]].tolist() == fit.model.matrix[0, [0, 2]].tolist()


def test_the_nearest_possible_rates_stand_in_for_impossible_ones():
    # Each stage is seen alone, so each column is moved to the nearest point at which it is a set of chances.
    gap = [np.nan] * 2
    model = sf.fit_matrix([[10, 0], [9, 5], gap, [0, 200], [700, 260]]).model
    assert model.matrix == approx(np.array([[0.7, 3.5], [0.3, 1]]))
    assert model.stage_survival.max() <= 1


def test_a_rate_that_would_be_negative_is_exactly_zero():
    # Unconstrained, the young are −0.1 of the young and 2 of the adults before them.
    model = sf.fit_matrix([[10, 10], [19, 7], [12.1, 8.5]]).model
    assert model.matrix[0, 0] == 0
    assert model.matrix[0, 1] == approx((10 * 19 + 7 * 12.1) / (10**2 + 7**2))


def test_rounding_leaves_no_rate_a_hair_from_its_limit():
    rng = np.random.default_rng(1)
    fit = sf.fit_matrix(rng.random((8, 3)) * [1, 3, 9])
    entries = fit.problem.solve(rng.exponential(size=(200, 7)) ** 3)
    assert (entries == 0).any()
    assert entries[entries != 0].min() > 1e-9
    assert entries[:, 4].max() == 1  # the survival of the last stage


def test_a_stage_may_have_no_survivors_to_estimate():
    fit = sf.fit_matrix([[10, 4], [12, 15]], survival_pattern=[[0, 0], [1, 0]])
    assert fit.model.matrix == approx(np.array([[0, 3], [1, 0]]))


def test_nearly_constant_proportions_still_determine_the_matrix():
    truth = np.array([[0.2, 2.2], [0.3, 0.7]])  # its stable stages are as 2 to 1
    series = [np.linalg.matrix_power(truth, step) @ [200.02, 100] for step in range(4)]
    assert sf.fit_matrix(series).model.matrix == approx(truth, abs=1e-5)


def test_only_the_entries_that_cannot_be_told_apart_are_named():
    series = np.array([[3, 6, 5], [4, 8, 1], [7, 14, 2], [2, 4, 9]])
    with pytest.raises(sf.InputError, match=r"estimate survival\[1, 0\] [^,]*, survival\[1, 1\] [^,]*: the"):
        sf.fit_matrix(series)


def test_the_normal_equations_are_the_weighted_squared_error(fit):
    rng = np.random.default_rng(1)
    before, after, weights, entries = (rng.random(shape) for shape in [(6, 4), (6, 4), (1, 6), (3, 8)])
    after[2, 1] = 5  # the largest count is the unit
    (gram,), (products,) = normal_equations(before, after, weights, fit.pattern)
    for trial in entries:
        misses = after - before @ fit.pattern.matrices(trial).T
        above_no_matrix = (weights @ (misses**2 - after**2)).sum()
        assert trial @ gram @ trial - 2 * products @ trial == approx(above_no_matrix / 5**2)


def test_a_failure_of_the_solver_loses_only_that_fit(counts, fit, monkeypatch):
    solve, fails = quadprog.solve_qp, iter([True, False, True])

    def unreliable(*arguments):
        if next(fails):
            raise ValueError("constraints are inconsistent, no solution")
        return solve(*arguments)

    monkeypatch.setattr(quadprog, "solve_qp", unreliable)
    lost, kept = fit.problem.solve(np.ones((2, 10)))
    assert np.isnan(lost).all()
    assert kept == approx(fit.entries)
    with pytest.raises(sf.ComputationError, match="could not be solved"):
        sf.fit_matrix(counts)
