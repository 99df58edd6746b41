"""Closures, against closed forms and against multiplying out each step."""

import math

import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries.matrix import ModelSample, least_gains
from smallfisheries.matrix.pattern import Pattern

SCHEDULE = [0.3, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0.6, 0.6, 0]
# What a closure protects, with the stages whose survival then gains and whether births do.
PROTECTED = [
    ({}, [1, 1, 1], 1),
    ({"stages": ["old", 1], "fecundity": False}, [1, 0, 1], 0),
    ({"stages": [2, 3]}, [0, 1, 1], 1),
]


def product(model, schedule, survival_factors, birth_factor):
    result = np.eye(len(model.stages))
    for share in schedule:
        survival = model.survival @ np.diag(np.power(survival_factors, share))
        result = (survival + model.fecundity * birth_factor**share) @ result
    return result


def long_run(model, schedule, *factors):
    return max(abs(np.linalg.eigvals(product(model, schedule, *factors)))) ** (1 / len(schedule))


def factors(gain, stages, births):
    return 1 + gain * np.array(stages), 1 + gain * births


@pytest.mark.parametrize("gain", [-1, -0.4, 0.17])
@pytest.mark.parametrize(("options", "stages", "births"), PROTECTED)
def test_long_run_growth_is_that_of_the_product_of_the_steps(uneven, options, stages, births, gain):
    expected = long_run(uneven, SCHEDULE, *factors(gain, stages, births))
    assert sf.Closure(SCHEDULE, **options).growth_rate(uneven, gain) == approx(expected, rel=1e-10)


@pytest.mark.parametrize("steps", [1, 5, 30])
def test_growth_to_a_horizon_is_that_of_the_total(uneven, steps):
    start = np.array([7, 0, 2.5])
    end = product(uneven, (3 * SCHEDULE)[:steps], [1, 1.17, 1], 1.17) @ start
    rate = sf.Closure(SCHEDULE, "grown").growth_rate(uneven, 0.17, (start, steps))
    assert start.sum() * rate**steps == approx(end.sum(), rel=1e-10)


@pytest.mark.parametrize(("options", "stages", "births"), PROTECTED)
def test_one_closure_opens_each_period(uneven, options, stages, births):
    def expected(gain):
        return long_run(uneven, [1, 1, 1, 0.4, 0], *factors(gain, stages, births))

    assert sf.closure_growth_rate(uneven, 3.4, 0.17, period=5, **options) == approx(expected(0.17))
    assert expected(sf.break_even_gain(uneven, 3.4, period=5, **options)) == approx(1, abs=1e-11)


def test_the_period_is_a_year_of_months_unless_given(uneven):
    assert sf.Closure.lasting(2.5) == sf.Closure([1, 1, 0.5] + 9 * [0])
    assert sf.closure_growth_rate(uneven, 4, 0.2) == approx(uneven.growth_rate * 1.2 ** (1 / 3))


@pytest.mark.parametrize("period", [1, 5, 365])
@pytest.mark.parametrize(("share", "gain"), [(0, 0.1), (0.37, 0.08), (1, 0.03)])
def test_equal_gains_follow_the_closed_form(model, share, gain, period):
    rate = sf.closure_growth_rate(model, months=share * period, gain=gain, period=period)
    assert rate == approx(model.growth_rate * (1 + gain) ** share)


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


def test_removing_fishing_lifts_only_the_protected_stages_that_survive_worse(uneven):
    # Survival is 0.78, 0.68 and 0.62, and would be 0.73 with no fishing.
    closure = sf.Closure(SCHEDULE, ["young", "old"])
    expected = long_run(uneven, SCHEDULE, [1, 1, (0.3 * 0.73 + 0.7 * 0.62) / 0.62], 1)
    assert closure.growth_without_fishing(uneven, -math.log(0.73), area=0.3) == approx(expected, rel=1e-10)
    assert closure.growth_without_fishing(uneven, 0, area=0) == approx(uneven.growth_rate)


@pytest.mark.parametrize(
    ("stages", "best", "survival"), [(None, "young", 0.78), ([3, 2], "grown", 0.68), ("old", "old", 0.62)]
)
def test_the_best_protected_survival_limits_the_gain(uneven, stages, best, survival):
    closure, limit = sf.Closure(SCHEDULE, stages), 1 / survival - 1
    assert closure.largest_gain(uneven) == approx(limit)
    assert closure.growth_rate(uneven, limit + 1e-12) > uneven.growth_rate
    with pytest.raises(sf.InputError, match=f"survival of {best} past 1.* {limit:.4f}"):
        closure.growth_rate(uneven, limit + 1e-8)


def test_births_have_no_limit_and_full_survival_no_room(uneven):
    assert sf.Closure([1], stages=[]).largest_gain(uneven) == math.inf
    assert sf.Closure([1]).largest_gain(sf.MatrixModel(np.diag([0.5, 1 + 1e-12]), np.zeros((2, 2)))) == 0


def test_break_even_to_a_horizon_restores_the_total(uneven):
    start = np.array([7, 0, 9.5])
    gain = sf.Closure(SCHEDULE).break_even(uneven, (start, 30))
    assert (product(uneven, (3 * SCHEDULE)[:30], [1 + gain] * 3, 1 + gain) @ start).sum() == approx(16.5)
    assert (
        sf.Closure(SCHEDULE).break_even(uneven, ([0, 0, 1], 1)) == 0
    )  # the old more than replace themselves


def test_break_even_beyond_what_survival_allows(uneven):
    brief = sf.Closure.lasting(0.05)
    assert math.isnan(brief.break_even(uneven))
    assert brief.break_even(uneven, feasible=False) == approx(uneven.growth_rate**-240 - 1)
    assert math.isnan(sf.Closure([1], [], fecundity=False).break_even(uneven, feasible=False))


@pytest.mark.parametrize(("loss", "gain"), [(0, 0), (1e-14, 0), (1e-7, 1e-7), (0.5, 1)])
def test_the_least_decline_needs_a_gain_but_rounding_does_not(loss, gain):
    model = sf.MatrixModel([[0.25, 0], [0, 0]], [[0, 0], [0, 1 - loss]])
    assert sf.Closure([1]).break_even(model) == approx(gain, rel=1e-5, abs=0)


def test_each_least_gain_alone_steadies_the_stock(uneven):
    gains = least_gains(uneven)
    assert list(gains.index) == ["Fecundity", "young", "grown", "old"]
    for gain, (births, *stages) in zip(gains, np.eye(4), strict=True):
        assert long_run(uneven, [1], *factors(gain, stages, births)) == approx(1, abs=1e-11)


@pytest.mark.parametrize(("options", "stages", "births"), PROTECTED)
def test_chance_counts_the_draws_one_by_one(options, stages, births):
    pattern = Pattern.checked(("young", "grown", "old"), None, None)
    draws = np.random.default_rng(4).uniform([0.2] * 4 + [0.5, 0.3], [0.5] * 4 + [0.9, 0.9], (60, 6))
    wanted, birth_factor = factors(0.27, stages, births)
    sustained, capped = [], []
    for model in map(pattern.model, draws):
        allowed = np.minimum(wanted * model.stage_survival, 1) / model.stage_survival
        sustained.append(long_run(model, SCHEDULE, allowed, birth_factor) >= 1)
        capped.append(max(wanted * model.stage_survival) > 1)
    chance = sf.Closure(SCHEDULE, **options).chance(ModelSample(pattern, draws, failed=7), 0.27)
    assert (chance.sustained, chance.capped) == (np.mean(sustained), np.mean(capped))
    assert chance.sustained_and_capped == np.mean(np.logical_and(sustained, capped))


@pytest.mark.parametrize(("gain", "expected"), [(0, (0, 0)), (0.25 + 1e-12, (1, 0)), (0.25 + 1e-8, (1, 1))])
def test_a_gain_that_just_ends_all_deaths_sustains_and_is_not_capped(gain, expected):
    sample = ModelSample(Pattern.checked(("young", "old"), None, None), np.array([[0.1, 0.2, 0.8, 0]]), 0)
    chance = sf.Closure([1]).chance(sample, gain)
    assert (chance.sustained, chance.capped) == expected


def test_a_closure_prints_what_it_protects():
    assert repr(sf.Closure([0.5, 1, 0])).splitlines() == [
        "Closure of 1.5 in every 3 steps",
        "  survival gains in  every stage",
        "  fecundity gains    yes",
    ]
