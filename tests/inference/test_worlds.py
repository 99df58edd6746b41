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


def test_each_disturbance_has_its_stated_size(crab):
    def log_effort(world):
        survey = world.survey(crab, 3000, catch=1e7)
        return np.log(survey.counts.sum(axis=1, skipna=False) / survey.stock)

    wandering = log_effort(WORLDS["wandering effort"])
    assert [wandering.std(), wandering.autocorr()] == pytest.approx([0.25, 0.7], abs=0.03)
    assert np.exp(log_effort(World(catch_season=0.3))).max() == pytest.approx(1.3, abs=0.01)
    assert log_effort(World(missing=0.1)).isna().mean() == pytest.approx(0.1, abs=0.02)
    steps = np.diff(np.log(WORLDS["environment"].survey(crab, 3000).stock))
    assert [steps.mean(), steps.std()] == pytest.approx([0, 0.1], abs=0.005)


@pytest.mark.parametrize("effect", [0, 0.5])
def test_recruits_come_in_runs_and_follow_the_spawners_as_stated(effect):
    ages = MatrixModel([[0, 0], [0.5, 0.5]], [[0, 1], [0, 0]])
    world = World(recruitment_sd=0.6, recruitment_memory=0.6, spawner_effect=effect)
    survey = world.survey(ages, 4000, growth_rate=0.999, catch=1e10)
    young, old = np.log(survey.counts).sub(np.arange(4000) * np.log(0.999), axis=0).T.to_numpy()
    luck = young[1:] - effect * old[:-1]
    assert [luck.std(), np.corrcoef(luck[1:], luck[:-1])[0, 1]] == pytest.approx([0.6, 0.6], abs=0.03)
    assert survey.model.growth_rate == pytest.approx(0.999)


def test_bad_input_is_named(crab):
    with pytest.raises(InputError, match="missing"):
        World(missing=2)
    with pytest.raises(InputError, match="too large"):
        World().survey(crab, 100, growth_rate=1.2, catch=1e12)
