import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import LinearConstraint, minimize

import smallfisheries as sf

seeds = st.integers(0, 2**32)


def separate_transitions(matrix, rng, pairs):
    """Exact transitions from unrelated starts, with a gap after each."""
    starts = rng.uniform(1, 100, (pairs, len(matrix)))
    return np.vstack([(start, matrix @ start, start * np.nan) for start in starts])


@given(st.integers(2, 50), seeds)
def test_recovers_a_noise_free_series(stages, seed):
    rng = np.random.default_rng(seed)
    truth = np.diag(rng.uniform(0.1, 0.5, stages)) + np.diag(rng.uniform(0.1, 0.5, stages - 1), -1)
    truth[0, -1] = rng.uniform(1, 5)
    start = rng.uniform(1, 100, stages)
    series = [np.linalg.matrix_power(truth, step) @ start for step in range(8)]
    assert sf.fit_matrix(series).model.matrix == approx(truth, abs=1e-6)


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


@given(seeds, st.sampled_from([1e-150, 1e-4, 1e6, 1e12, 1e150]))
def test_ignores_units(seed, unit):
    whole = np.random.default_rng(seed).integers(1, 200, (9, 4))
    assert sf.fit_matrix(whole * unit).model.matrix == approx(sf.fit_matrix(whole).model.matrix, abs=1e-8)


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
        (np.outer([1, 2, 4, 8], [3, 1]), {}, "same proportions"),
        ([[1, 2], [3, -1], [2, 2]], {}, "Stage 2 at 1 is -1"),
        ([[1, 2], [3, np.inf], [2, 2]], {}, "finite"),
        ([[1, 2], [3, "many"]], {}, "numbers"),
        ([1, 2, 3], {}, "a column per stage"),
        (np.ones((5, 1)), {}, "2 to 50"),
        (np.ones((5, 2)), {"survival_pattern": np.ones((3, 3))}, "2 × 2"),
        (np.ones((5, 2)), {"fecundity_pattern": np.eye(2)}, "survival from births"),
    ],
)
def test_refusals(series, options, message):
    with pytest.raises(sf.InputError, match=message):
        sf.fit_matrix(series, **options)
