import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import smallfisheries as sf
from smallfisheries.matrix import ModelSample


@given(st.floats(0, 1), st.floats(0, 0.105), st.sampled_from([1, 5, 12, 365]))
def test_equal_gains_follow_the_closed_form(model, share, gain, period):
    rate = sf.closure_growth_rate(model, months=share * period, gain=gain, period=period)
    assert rate == approx(model.growth_rate * (1 + gain) ** share)


def test_any_schedule_matches_a_long_projection(model):
    closed = model.survival * [1, 1.5, 1, 1.5] + model.fecundity
    cycle = model.matrix @ model.matrix @ closed @ model.matrix @ closed
    settled = np.linalg.matrix_power(cycle, 100) @ np.ones(4)
    closure = sf.Closure([1, 0, 1, 0, 0], stages=[2, "Stage 4"], fecundity=False)
    assert closure.growth_rate(model, 0.5) == approx(((cycle @ settled).sum() / settled.sum()) ** (1 / 5))


def test_long_schedule_does_not_overflow():
    booming = sf.MatrixModel([[0, 0], [0.5, 0]], [[0, 800], [0, 0]])
    assert sf.closure_growth_rate(booming, months=0, gain=0, period=365) == approx(20)


def test_break_even(model):
    assert sf.break_even_gain(model, months=3) == approx(model.growth_rate**-4 - 1)
    assert math.isnan(sf.break_even_gain(model, months=2))
    assert math.isnan(sf.break_even_gain(model, months=0))
    assert sf.break_even_gain(sf.MatrixModel(model.survival, 2 * model.fecundity), months=3) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"months": 3, "gain": 0.11}, r"Stage 1 past 1.*0\.1052"),
        ({"months": 13, "gain": 0.01}, "months"),
        ({"months": 3, "gain": math.nan}, "gain"),
        ({"months": 3, "gain": 0.01, "stages": [0]}, "no stage 0"),
        ({"months": 1, "gain": 0.01, "period": 2.5}, "period"),
    ],
)
def test_refusals(model, options, message):
    with pytest.raises(sf.InputError, match=message):
        sf.closure_growth_rate(model, **options)


def test_chance_caps_survival_and_says_so():
    pattern = sf.fit_matrix([[1, 5], [4, 2], [3, 3]]).pattern
    # With no staying, λ² = G·F. Uncapped, the second would reach 1.08 · 0.96 and pass.
    draws = np.array([[0, 0.5, 0, 1.6], [0, 0.9, 0, 0.8], [0, 0.9, 0, 0.9], [0, 0.5, 0, 1.0]])
    chance = sf.Closure([1]).chance(ModelSample(pattern, draws, 0), gain=0.2)
    assert (chance.sustained, chance.capped, chance.sustained_and_capped) == (0.5, 0.5, 0.25)


def test_removing_fishing_mortality():
    model = sf.MatrixModel([[0, 0], [0.4, 0]], [[0, 2], [0, 0]])
    closed = sf.Closure([1])
    assert closed.growth_without_fishing(model, -math.log(0.8)) == approx(math.sqrt(1.6))
    assert closed.growth_without_fishing(model, -math.log(0.8), area=0.25) == approx(1)
    assert closed.growth_without_fishing(model, 2.0) == approx(model.growth_rate)
