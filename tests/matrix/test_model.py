"""The projection matrix and its eigenanalysis."""

import copy
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf

NONE = np.zeros((2, 2))


def test_two_stages_solve_the_characteristic_equation():
    # λ² − 0.9λ − 0.52 = (λ − 1.3)(λ + 0.4)
    model = sf.MatrixModel([[0.2, 0], [0.3, 0.7]], [[0, 2.2], [0, 0]])
    assert (model.growth_rate, model.damping_ratio) == approx((1.3, 3.25))
    assert model.stage_survival == approx([0.5, 0.7])
    assert model.stable_stage == approx([2 / 3, 1 / 3])
    assert model.reproductive_value == approx([1, 11 / 3])


def test_sensitivity_and_elasticity_are_derivatives(uneven):
    slopes = np.zeros((3, 3))
    for entry in np.ndindex(3, 3):
        moved = uneven.matrix.copy()
        moved[entry] += 1e-7
        slopes[entry] = (max(abs(np.linalg.eigvals(moved))) - uneven.growth_rate) / 1e-7
    assert uneven.sensitivity == approx(slopes, rel=1e-5)
    assert uneven.elasticity == approx(slopes * uneven.matrix / uneven.growth_rate, rel=1e-5)


def test_repeated_root_gives_no_eigenvector_or_derivative():
    separate = sf.MatrixModel(np.eye(2) / 2, NONE)
    chained = sf.MatrixModel([[0.5, 0], [0.2, 0.5]], NONE)
    assert np.isnan(separate.stable_stage).all()
    assert chained.stable_stage == approx([0, 1])
    assert np.isnan(chained.sensitivity).all()


@pytest.mark.parametrize("size", [1e-12, 0.7, 1e12])
def test_roots_are_told_apart_unless_only_rounding_parts_them(size):
    def separate_stocks(ratio):
        return sf.MatrixModel(NONE, np.diag([size, size * ratio]))

    assert separate_stocks(1 + 1e-6).stable_stage.tolist() == [0, 1]
    assert np.isnan(separate_stocks(1 + 1e-12).stable_stage).all()


def test_a_very_rare_stage_keeps_its_share_and_its_derivative():
    model = sf.MatrixModel([[0, 0], [1e-11, 0]], [[0, 4e11], [0, 0]])
    assert model.stable_stage == approx([1, 5e-12], rel=1e-9, abs=0)
    assert model.elasticity == approx(np.array([[0, 0.5], [0.5, 0]]))


def test_value_is_relative_to_the_first_stage_that_has_any():
    model = sf.MatrixModel([[0.2, 0, 0], [0, 0, 0], [0, 0.5, 0]], [[0, 0, 0], [0, 0, 8], [0, 0, 0]])
    assert model.reproductive_value == approx([0, 1, 4])


@pytest.mark.parametrize("seed", range(2))
def test_rounding_gives_no_value_to_stages_that_never_lead_to_births(seed):
    spent = np.array([True, False, True, False, False])
    survival = np.random.default_rng(seed).uniform(0.05, 0.2, (5, 5)) * ~np.outer(~spent, spent)
    values = sf.MatrixModel(survival, np.diag([0, 0.9, 0, 0, 0])).reproductive_value
    assert values[:3].tolist() == [0, 1, 0]


@pytest.mark.filterwarnings("error")
def test_roots_of_zero():
    assert sf.MatrixModel([[0.5, 0], [0.2, 0]], NONE).damping_ratio == math.inf
    doomed = sf.MatrixModel([[0, 0], [0.2, 0]], NONE)
    assert doomed.growth_rate == 0
    assert doomed.stable_stage == approx([0, 1])
    assert np.isnan([doomed.damping_ratio, *doomed.elasticity.flat]).all()


@pytest.mark.parametrize("steps", [0, 5])
def test_a_projection_is_the_powers_of_the_matrix(uneven, steps):
    start = [7, 0, 0.4]
    path = uneven.project(start, steps)
    assert list(path.columns) == ["young", "grown", "old"]
    powers = [np.linalg.matrix_power(uneven.survival + uneven.fecundity, t) for t in range(steps + 1)]
    assert path.to_numpy() == approx(np.array(powers) @ start)


@pytest.mark.parametrize("start", [[1, 2], [1, 2, 3, 4], [1, -0.1, 2], [1, math.inf, 2], [1, math.nan, 2]])
def test_a_start_needs_a_count_of_each_stage(uneven, start):
    with pytest.raises(sf.InputError, match="start must be 3 counts"):
        uneven.project(start, 1)


def test_an_overflow_is_not_a_projection():
    with pytest.raises(sf.ComputationError, match="overflows at step 309"):
        sf.MatrixModel(NONE, 10 * np.eye(2)).project([1, 1], 400)


@pytest.mark.parametrize("name", ["fecundity", "survival", "matrix", "stages"])
def test_a_model_cannot_be_changed(model, name):
    fresh = pickle.loads(pickle.dumps(sf.MatrixModel(model.survival, model.fecundity)))
    with pytest.raises(AttributeError, match="Make a new one"):
        setattr(fresh, name, 2 * getattr(model, name))
    assert fresh.growth_rate == model.growth_rate


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda fit: pickle.loads(pickle.dumps(fit))])
def test_a_copy_of_a_model_is_read_only_too(fit, copied):
    elasticity = fit.model.elasticity  # so that cached arrays are copied as well
    model = copied(fit).model
    np.testing.assert_array_equal(model.elasticity, elasticity)
    for name in ("survival", "fecundity", "matrix", "stage_survival", "stable_stage", "elasticity"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(model, name)[0] = 0


def test_rates_may_pass_their_limits_by_rounding():
    model = sf.MatrixModel([[0.4, -1e-12], [0.6 + 1e-12, 0]], NONE)
    assert model.survival[0, 1] == 0


@pytest.mark.parametrize(
    ("survival", "fecundity", "message"),
    [
        ([[0.6, 0], [0.6, 0]], NONE, "Stage 1 sums to 1.2"),
        ([[0.2, 0.4], [0, 0.60000001]], NONE, "Stage 2 sums to 1.00000001"),
        (NONE, [[0, -1e-8], [-2, 0]], r"fecundity\[0, 1\] is -1e-08"),
        (NONE, [[0, -math.inf], [0, 0]], "finite"),
        (np.zeros((3, 2)), NONE, "square"),
        (np.zeros(2), NONE, "square"),
        (np.zeros((2, 2, 2)), NONE, "square"),
        (np.zeros((3, 3)), NONE, "survival has 3 stages but fecundity has 2"),
        ([[0.5]], [[0.5]], "2 to 50 stages, not 1"),
        ([[10**400, 0], [0, 0]], NONE, "numbers"),
        ([[1j, 0], [0, 0]], NONE, "numbers"),
        ([[math.nan, 0], [0, 0]], NONE, "finite"),
        (np.zeros((2, 3)), np.zeros((2, 3)), "square"),
        (NONE, np.zeros((3, 3)), "fecundity has 3"),
        (np.zeros((51, 51)), np.zeros((51, 51)), "2 to 50"),
        ("text", NONE, "numbers"),
    ],
)
def test_bad_matrices(survival, fecundity, message):
    with pytest.raises(sf.InputError, match=message):
        sf.MatrixModel(survival, fecundity)


@pytest.mark.parametrize(
    "name",
    ["growth_rate", "stable_stage", "reproductive_value", "sensitivity", "elasticity", "damping_ratio"],
)
def test_a_result_cannot_be_set_before_it_is_computed(uneven, name):
    with pytest.raises(AttributeError, match="Make a new one"):
        setattr(uneven, name, 2)


def test_stages_that_only_feed_each_other_have_no_reproductive_value():
    # Stages 1 and 3 never breed, and rounding must not give them a value to scale by. λ² = 2 × 0.36.
    survival = [[0.54, 0, 0.18, 0], [0, 0, 0, 0], [0.27, 0.18, 0.27, 0.18], [0, 0.36, 0, 0]]
    model = sf.MatrixModel(survival, np.diag([0, 2], 2))
    assert model.reproductive_value == approx([0, 1, 0, 2 / math.sqrt(0.72)])
