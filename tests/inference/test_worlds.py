"""Simulated surveys have the disturbances, and the truth, that they are said to have."""

import numpy as np
import pytest

from smallfisheries import InputError, MatrixModel
from smallfisheries.inference import WORLDS, World


def test_the_stated_growth_is_the_growth_of_a_long_independent_run(crab):
    model = World(recruitment_sd=1.0, birth_season=0.8).survey(crab, 12, growth_rate=0.98).model
    rng, numbers = np.random.default_rng(5), np.ones((3, 400))
    for step in range(1320):
        births = np.exp(rng.normal(size=400) - 0.5) * (1 + 0.8 * np.cos(step * np.pi / 6))
        numbers = model.survival @ numbers + births * (model.fecundity @ numbers)
        if step == 119:
            numbers /= numbers.sum(axis=0)
    assert np.median(numbers.sum(axis=0)) ** (1 / 1200) == pytest.approx(0.98, abs=0.001)
    assert model.growth_rate > 0.99


def test_counts_are_poisson_about_the_stock(crab):
    survey = WORLDS["catchability"].survey(crab, 2000, catch=200)
    caught = crab.stable_stage * [0.15, 1, 1]
    assert survey.counts.mean().to_numpy() == pytest.approx(200 * caught / caught.sum(), rel=0.02)
    assert WORLDS["counting"].survey(crab, 2000).counts.sum(axis=1).var() == pytest.approx(130, rel=0.1)


def test_an_undisturbed_stock_keeps_its_stable_mix_and_grows_as_asked(crab):
    model = MatrixModel(crab.survival, crab.fecundity, ["Egg", "Young", "Adult"])
    survey = World().survey(model, 5, 0.9, catch=1e16)
    stock = 1e16 * 0.9 ** np.arange(5)
    assert survey.stock.to_numpy() == pytest.approx(stock) and survey.change == pytest.approx(0.9**4)
    assert survey.counts.to_numpy() == pytest.approx(np.outer(stock, crab.stable_stage))
    assert survey.model.matrix == pytest.approx(crab.matrix * 0.9 / crab.growth_rate)
    assert tuple(survey.counts) == survey.model.stages == model.stages


@pytest.mark.parametrize(("options", "period"), [({"period": 7}, 7), ({}, 12)])
def test_births_and_catchability_swing_together_about_a_stock_that_grows_as_asked(crab, options, period):
    world, starts = World(birth_season=0.6, catch_season=0.3), set()
    for seed in range(4):
        survey = world.survey(crab, period + 1, 0.97, catch=1e16, seed=seed, **options)
        catchability = (survey.counts.sum(axis=1) / survey.stock).to_numpy()
        waves = np.sin(2 * np.pi * np.add.outer(range(period), range(period + 1)) / period)
        (start,) = np.flatnonzero(np.abs(1 + 0.3 * waves - catchability).max(axis=1) < 1e-6)
        numbers = survey.counts.to_numpy().T / catchability
        births = (1 + 0.6 * waves[start, 1:]) * (survey.model.fecundity @ numbers[:, :-1])
        assert numbers[:, 1:] == pytest.approx(survey.model.survival @ numbers[:, :-1] + births)
        assert survey.change == pytest.approx(0.97**period)
        starts.add(start)
    assert len(starts) > 1


def test_unrecorded_effort_has_a_mean_of_one_and_its_stated_spread_and_memory(crab):
    for world, sd, memory in ((World(0.8, 0.6), 0.8, 0.6), (WORLDS["wandering effort"], 0.25, 0.7)):
        survey = world.survey(crab, 8000, catch=1e9)
        logs = np.log(survey.counts.sum(axis=1) / survey.stock)
        assert [np.exp(logs).mean(), logs.std(), logs.autocorr()] == pytest.approx([1, sd, memory], rel=0.05)
    frozen = World(effort_sd=0.8, effort_memory=1).survey(crab, 4, catch=1e16).counts.sum(axis=1)
    assert frozen.to_numpy() == pytest.approx(frozen[0]) and frozen[0] != pytest.approx(1e16 / np.exp(0.32))


def test_the_environment_moves_the_whole_stock_with_a_median_of_one(crab):
    survey = WORLDS["environment"].survey(crab, 3000)
    steps = np.diff(np.log(survey.stock))
    assert [steps.mean(), steps.std()] == pytest.approx([0, 0.1], abs=0.005)


def test_steps_are_missed_at_the_stated_rate_but_never_the_first_or_last(crab):
    assert World(missing=0.2).survey(crab, 2000).counts.isna().mean().tolist() == pytest.approx(
        [0.2] * 3, abs=0.02
    )
    assert World(missing=1).survey(crab, 5).counts.dropna().index.tolist() == [0, 4]


@pytest.mark.parametrize("effect", [0, 0.4])
def test_births_go_as_a_power_of_the_spawners_about_the_trend(crab, effect):
    survey = World(birth_season=0.6, spawner_effect=effect).survey(crab, 9, 0.9, catch=1e16, period=4)
    numbers = survey.counts.to_numpy().T / 0.9 ** np.arange(9)
    births = 0.9 * numbers[0, 1:] - survey.model.survival[0, 0] * numbers[0, :-1]
    season = births / numbers[2, :-1] ** effect
    assert np.sort(season / season.mean()) == pytest.approx(np.repeat([0.4, 1, 1, 1.6], 2))


@pytest.mark.parametrize("effect", [0, 0.5])
def test_recruits_come_in_runs_and_follow_the_spawners_as_stated(effect):
    ages = MatrixModel([[0, 0], [0.5, 0.5]], [[0, 1], [0, 0]])
    world = World(recruitment_sd=0.6, recruitment_memory=0.6, spawner_effect=effect)
    survey = world.survey(ages, 4000, growth_rate=0.999, catch=1e10)
    young, old = np.log(survey.counts).sub(np.arange(4000) * np.log(0.999), axis=0).T.to_numpy()
    luck = young[1:] - effect * old[:-1]
    assert [luck.std(), np.corrcoef(luck[1:], luck[:-1])[0, 1]] == pytest.approx([0.6, 0.6], abs=0.03)
    assert survey.model.growth_rate == pytest.approx(0.999)


@pytest.mark.parametrize(
    ("name", "added"),
    [
        ("recruitment", {"recruitment_sd"}),
        ("environment", {"environment_sd"}),
        ("seasons", {"birth_season", "catch_season"}),
        ("catchability", {"first_stage_catchability"}),
    ],
)
def test_a_named_world_adds_only_its_own_disturbance_to_noisy_effort_and_everything_has_it_too(name, added):
    def changed(world):
        return {
            field for field, value in vars(WORLDS[world]).items() if value != vars(WORLDS["effort"])[field]
        }

    assert changed(name) == added and added < changed("everything")


@pytest.mark.parametrize(("name", "most"), [("effort_sd", 3), ("missing", 1)])
def test_a_disturbance_has_its_range(name, most):
    World(**{name: most})
    for value in (-0.1, most + 0.1):
        with pytest.raises(InputError, match=name):
            World(**{name: value})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 1}, "steps"),
        ({"period": 0}, "period"),
        ({"growth_rate": 0}, "growth_rate"),
        ({"catch": -0.5}, "catch"),
        ({"steps": 100, "growth_rate": 1.2, "catch": 1e12}, "too large"),
        ({"model": MatrixModel([[0.9, 0], [0, 0.2]], [[0, 1], [0, 0]])}, "animals in every stage"),
    ],
)
def test_bad_input_is_named(crab, options, message):
    least = {"model": crab, "steps": 2, "period": 1, "catch": 0.5}
    World().survey(**least)
    with pytest.raises(InputError, match=message):
        World().survey(**least | options)
