"""Identities for any life cycle, and closed forms for the awkward ones."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import smallfisheries as sf
from smallfisheries.matrix import life_table, stage_durations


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


@settings(max_examples=25)
@given(models())
def test_eigen_identities(model):
    growth, v, w = model.growth_rate, model.reproductive_value, model.stable_stage
    assert model.matrix @ w == approx(growth * w, abs=1e-9)
    assert v @ model.matrix == approx(growth * v, rel=1e-6)
    assert (w.sum(), v[0], model.elasticity.sum()) == approx((1, 1, 1))
    assert model.elasticity.sum(axis=0) == approx(model.elasticity.sum(axis=1), abs=1e-9)


@settings(max_examples=25)
@given(models())
def test_traits_agree_with_following_a_cohort(model):
    traits, alive = sf.life_history(model), life_table(model, 400)["lx"].to_numpy()
    assert traits.life_expectancy == approx(alive.sum())
    assert traits.life_expectancy_variance == approx(alive @ (2 * np.arange(401) + 1) - alive.sum() ** 2)
    assert traits.longevity == np.argmax(alive <= 0.01)
    # Dividing births by R₀ must leave a population that just replaces itself.
    replacing = sf.MatrixModel(model.survival, model.fecundity / traits.net_reproductive_rate)
    assert replacing.growth_rate == approx(1)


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
    assert traits.reasons["age_at_maturity"].endswith("reached from Stage 1")


def test_maturity_counts_either_breeding_stage_and_ignores_a_dead_end():
    survival = np.zeros((5, 5))
    survival[[1, 2, 4], 0], survival[3, 2], survival[4, 4] = (0.1, 0.4, 0.2), 0.5, 1
    fecundity = np.zeros((5, 5))
    fecundity[0, [1, 3]] = 1
    traits = sf.life_history(sf.MatrixModel(survival, fecundity))
    assert traits.probability_of_maturity == approx(0.3)
    assert traits.age_at_maturity == approx((0.1 * 2 + 0.2 * 3) / 0.3)


def cohort(survival, ages=400):
    """The share of the newborn that is in each stage at each age."""
    return np.array([np.linalg.matrix_power(survival, age)[:, 0] for age in range(ages)])


@pytest.mark.parametrize("last_age", [0, 6])
def test_life_table_follows_a_cohort(uneven, last_age):
    shares = cohort(uneven.survival, last_age + 2)
    alive, births = shares.sum(axis=1), (shares @ uneven.fecundity.T).sum(axis=1)[:-1]
    assert life_table(uneven, last_age).to_dict("list") == {
        "lx": approx(alive[:-1]),
        "dx": approx(-np.diff(alive)),
        "qx": approx(1 - alive[1:] / alive[:-1]),
        "mx": approx(births / alive[:-1]),
        "lxmx": approx(births),
    }


def test_maturity_is_the_first_arrival_in_a_breeding_stage():
    survival = np.array([[0.3, 0.1, 0, 0], [0.4, 0.2, 0.15, 0], [0.05, 0.35, 0.45, 0], [0, 0.12, 0.25, 0.6]])
    fecundity = np.zeros((4, 4))
    fecundity[0, 2:] = 0.7, 1.9
    arrivals = cohort(survival * [1, 1, 0, 0])[:, 2:].sum(axis=1)
    traits = sf.life_history(sf.MatrixModel(survival, fecundity))
    assert traits.probability_of_maturity == approx(arrivals.sum())
    assert traits.age_at_maturity == approx(np.average(np.arange(1, 401), weights=arrivals))


def test_the_newborn_may_be_mature():
    traits = sf.life_history(sf.MatrixModel([[0.2, 0], [0.3, 0.4]], [[0.6, 0], [0, 0]]))
    assert (traits.probability_of_maturity, traits.age_at_maturity) == (1, 1)
    assert traits.net_reproductive_rate == approx(0.6 / 0.8)


def test_maturity_ignores_what_follows_breeding():
    resting = [[0, 0, 0], [0.3, 0, 1e-12], [0, 0.5, 1 - 1e-12]]
    traits = sf.life_history(sf.MatrixModel(resting, [[0, 2, 0], [0, 0, 0], [0, 0, 0]]))
    assert (traits.probability_of_maturity, traits.age_at_maturity) == approx((0.3, 2))
    assert "nobody dies in some stage" in traits.reasons["life_expectancy"]


@pytest.mark.parametrize("stay", [0.005, 0.03, 0.15, 0.37, 0.83, 0.97, 1 - 1e-6])
def test_a_life_in_one_stage_is_geometric_whatever_the_other_stages_do(stay):
    model = sf.MatrixModel(np.diag([stay, 1]), np.zeros((2, 2)))
    traits, moments = sf.life_history(model), stats.geom.stats(1 - stay)
    assert (traits.life_expectancy, traits.life_expectancy_variance) == approx(moments)
    assert traits.longevity == stats.geom.ppf(0.99, 1 - stay)
    assert stage_durations(model).to_numpy() == approx(np.array([moments, [math.inf, math.inf]]))


@pytest.mark.parametrize("survivals", [[0.01], [0.5, 0.02], [0.5, 0.5, 0.04]])
def test_longevity_is_reached_when_just_one_in_a_hundred_is_left(survivals):
    survival = np.diag(survivals, -1)
    survival[-1, -1] = 1
    assert sf.life_history(sf.MatrixModel(survival, 0 * survival)).longevity == len(survivals)


def test_a_life_of_fixed_length_has_no_variance():
    traits = sf.life_history(leslie([1, 1], 3))
    assert (traits.life_expectancy, traits.life_expectancy_variance, traits.longevity) == approx((3, 0, 3))


def test_only_the_stages_that_trap_animals_are_named():
    # Nobody reaches a. All of b move on: to c, which has deaths, or to d and e, which have none.
    survival = np.zeros((6, 6))
    survival[[1, 2, 3, 4, 5, 4], [1, 0, 2, 2, 4, 5]] = 1, 1, 0.3, 0.7, 1, 1 - 1e-12
    traits = sf.life_history(sf.MatrixModel(survival, 0 * survival, ["egg", *"abcde"]))
    assert traits.reasons["life_expectancy"].startswith("nobody dies in d, e, so")


def with_a_spent_stage(growth, stay):
    """Breeders of age 2 that renew at this rate, and then move to a stage that does not breed."""
    fecundity = np.zeros((3, 3))
    fecundity[0, 1] = growth**2 / 0.3
    return sf.MatrixModel([[0, 0, 0], [0.3, 0, 0], [0, 0.4, stay]], fecundity)


@pytest.mark.parametrize(("growth", "stay"), [(0.6, 0.599), (1, 0.7), (1, 1), (1.7, 0.9)])
def test_generation_time_ignores_a_spent_stage(growth, stay):
    assert sf.life_history(with_a_spent_stage(growth, stay)).generation_time == approx(2)


def test_no_generation_time_if_the_spent_stage_sets_the_growth_rate():
    assert "takes no part" in sf.life_history(with_a_spent_stage(0.6, 0.601)).reasons["generation_time"]


@pytest.mark.parametrize("births", [0.2, 1 - 1e-3, 1, 1 + 1e-13, 1 + 1e-3, 3])
def test_generation_time_is_the_time_to_grow_by_the_lifetime_births(uneven, births):
    schedule = cohort(uneven.survival) @ [0, 0.4, 1.3]
    fecundity = np.outer([1, 0, 0], [0, 0.4, 1.3]) * births / schedule.sum()
    model = sf.MatrixModel(uneven.survival, fecundity)
    traits = sf.life_history(model)
    assert traits.net_reproductive_rate == approx(births)
    if births == approx(1):
        assert traits.generation_time == approx(np.average(np.arange(1, 401), weights=schedule))
    else:
        assert model.growth_rate**traits.generation_time == approx(births, rel=1e-10)


def test_no_generation_time_for_two_steady_stocks():
    model = sf.MatrixModel(np.diag([0.5, 0.25]), np.diag([0.5, 0.75]))
    assert "separate life cycles" in sf.life_history(model).reasons["generation_time"]


@pytest.mark.parametrize("stay", [0.3, 1])
def test_renewal_ignores_a_breeder_that_nobody_becomes_and_young_that_never_breed(stay):
    survival, fecundity = np.diag([0, 0, stay, 0.6]), np.zeros((4, 4))
    survival[1, 0], fecundity[[0, 0, 3], [1, 2, 1]] = 0.25, (4, 7, 5)
    traits = sf.life_history(sf.MatrixModel(survival, fecundity))
    assert (traits.net_reproductive_rate, traits.generation_time) == approx((1, 2))
