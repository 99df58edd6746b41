"""Identities for any life cycle, and closed forms for the awkward ones."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import smallfisheries as sf
from smallfisheries.matrix import life_table


@st.composite
def models(draw):
    """Irreducible, with shrinkage and with offspring born into several stages."""
    stages, rng = draw(st.integers(2, 50)), np.random.default_rng(draw(st.integers(0, 2**32)))
    survival = rng.random((stages, stages)) * (rng.random((stages, stages)) < 0.2) + np.eye(stages, k=-1)
    survival *= rng.uniform(0.3, 0.9, stages) / np.maximum(survival.sum(axis=0), 1)
    fecundity = np.zeros((stages, stages))
    fecundity[: 1 + stages // 4, -1] = rng.uniform(0.5, 20, 1 + stages // 4)
    return sf.MatrixModel(survival, fecundity)


def leslie(survivals, births):
    fecundity = np.zeros((len(survivals) + 1,) * 2)
    fecundity[0, -1] = births
    return sf.MatrixModel(np.diag(survivals, -1), fecundity)


@given(models())
def test_eigen_identities(model):
    growth, v, w = model.growth_rate, model.reproductive_value, model.stable_stage
    assert model.matrix @ w == approx(growth * w, abs=1e-9)
    assert v @ model.matrix == approx(growth * v, rel=1e-6)
    assert (w.sum(), v[0], model.elasticity.sum()) == approx((1, 1, 1))
    assert model.elasticity.sum(axis=0) == approx(model.elasticity.sum(axis=1), abs=1e-9)


@given(models())
def test_traits_agree_with_following_a_cohort(model):
    traits, alive = sf.life_history(model), life_table(model, 400)["lx"].to_numpy()
    assert traits.life_expectancy == approx(alive.sum())
    assert traits.life_expectancy_variance == approx(alive @ (2 * np.arange(401) + 1) - alive.sum() ** 2)
    assert traits.longevity == np.argmax(alive <= 0.01)
    # Dividing births by R₀ must leave a population that just replaces itself.
    replacing = sf.MatrixModel(model.survival, model.fecundity / traits.net_reproductive_rate)
    assert replacing.growth_rate == approx(1)


def test_sensitivity_is_the_derivative(model):
    step = np.zeros((4, 4))
    step[2, 0] = 1e-7
    moved = sf.MatrixModel(model.survival + step, model.fecundity)
    assert (moved.growth_rate - model.growth_rate) / 1e-7 == approx(model.sensitivity[2, 0], rel=1e-5)


@pytest.mark.parametrize("period", [2, 3, 4, 7, 12, 50])
@pytest.mark.parametrize("renewal", [0.2, 1, 6])
def test_periodic_matrix(period, renewal):
    model = leslie([0.75] * (period - 1), renewal / 0.75 ** (period - 1))
    growth, traits = renewal ** (1 / period), sf.life_history(model)
    shape = (0.75 / growth) ** np.arange(period)
    assert (model.growth_rate, model.damping_ratio) == approx((growth, 1))
    assert model.stable_stage == approx(shape / shape.sum())
    assert model.reproductive_value == approx(1 / shape)
    assert traits.net_reproductive_rate == approx(renewal)
    assert (traits.generation_time, traits.age_at_maturity) == approx((period, period))


def test_generation_time_is_continuous_through_a_growth_rate_of_one(model):
    replacing = model.fecundity / sf.life_history(model).net_reproductive_rate
    times = [
        sf.life_history(sf.MatrixModel(model.survival, replacing * factor)).generation_time
        for factor in (0.9999, 1, 1.0001)
    ]
    assert times[1] == approx((times[0] + times[2]) / 2)


def test_post_breeding_stage_has_no_value_even_if_immortal():
    for stay in (0.5, 1):
        model = sf.MatrixModel([[0, 0, 0], [0.5, 0, 0], [0, 0.4, stay]], [[0, 8, 0], [0, 0, 0], [0, 0, 0]])
        traits = sf.life_history(model)
        assert model.reproductive_value == approx([1, 4, 0])
        assert (model.growth_rate, traits.net_reproductive_rate, traits.generation_time) == approx((2, 4, 2))
    assert set(traits.reasons) == {"life_expectancy", "life_expectancy_variance", "longevity"}


def test_stage_nobody_dies_in():
    model = sf.MatrixModel([[0, 0], [0.5, 1]], [[0, 4], [0, 0]], ["young", "old"])
    traits = sf.life_history(model)
    assert model.growth_rate == approx(2)
    assert (traits.probability_of_maturity, traits.age_at_maturity) == approx((0.5, 2))
    for name in ("net_reproductive_rate", "generation_time", "life_expectancy"):
        assert math.isnan(getattr(traits, name))
        assert "nobody dies in old" in traits.reasons[name]


def test_unreachable_breeding_stage():
    model = sf.MatrixModel([[0.5, 0], [0, 0.2]], [[0, 3], [0, 0]])
    traits = sf.life_history(model)
    assert (model.growth_rate, traits.life_expectancy) == approx((0.5, 2))
    assert traits.net_reproductive_rate == traits.probability_of_maturity == 0
    assert set(traits.reasons) == {"generation_time", "age_at_maturity"}
    assert math.isnan(traits.age_at_maturity)


def test_maturity_counts_either_breeding_stage_and_ignores_a_dead_end():
    survival = np.zeros((5, 5))
    survival[[1, 2, 4], 0], survival[3, 2], survival[4, 4] = (0.1, 0.4, 0.2), 0.5, 1
    fecundity = np.zeros((5, 5))
    fecundity[0, [1, 3]] = 1
    traits = sf.life_history(sf.MatrixModel(survival, fecundity))
    assert traits.probability_of_maturity == approx(0.3)
    assert traits.age_at_maturity == approx((0.1 * 2 + 0.2 * 3) / 0.3)


def test_repeated_root_gives_no_eigenvector_or_derivative():
    separate = sf.MatrixModel(np.eye(2) / 2, np.zeros((2, 2)))
    chained = sf.MatrixModel([[0.5, 0], [0.2, 0.5]], np.zeros((2, 2)))
    assert np.isnan(separate.stable_stage).all()
    assert chained.stable_stage == approx([0, 1])
    assert np.isnan(chained.sensitivity).all()


@pytest.mark.parametrize(
    ("survival", "fecundity", "message"),
    [
        ([[0.6, 0], [0.6, 0]], np.zeros((2, 2)), "Stage 1 sums to 1.2"),
        (np.zeros((2, 2)), [[0, -1], [0, 0]], r"fecundity\[0, 1\]"),
        ([[math.nan, 0], [0, 0]], np.zeros((2, 2)), "finite"),
        (np.zeros((2, 3)), np.zeros((2, 3)), "square"),
        (np.zeros((2, 2)), np.zeros((3, 3)), "fecundity has 3"),
        (np.zeros((51, 51)), np.zeros((51, 51)), "2 to 50"),
        ("text", np.zeros((2, 2)), "numbers"),
    ],
)
def test_bad_matrices(survival, fecundity, message):
    with pytest.raises(sf.InputError, match=message):
        sf.MatrixModel(survival, fecundity)
