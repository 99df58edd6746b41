"""Simulated stocks and surveys whose truth is known, to test the estimators on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from types import MappingProxyType

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.inference.observations import MOST_STEPS
from smallfisheries.inputs import fits_in_memory, whole_number
from smallfisheries.matrix.checks import Floats, check_between, seeded
from smallfisheries.matrix.model import MatrixModel, ModelLike, as_model

_SETTLING = 60  # steps run before a survey, so that it starts from a typical stage mix


@dataclass(frozen=True, eq=False)
class SimulatedSurvey:
    """Counts, and the truth behind them.

    Attributes
    ----------
    counts : DataFrame, shape (steps, stages)
        NaN in a missed step. The first and last steps are never missed.
    stock : Series, shape (steps,)
        The expected total catch at average effort and catchability.
    model
        The mean matrix. Where births vary, its λ is a little above `growth_rate`.
    growth_rate
        The median long-run growth per step.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.3, 0.6]], [[0, 1], [0, 0]])
    >>> WORLDS["effort"].survey(model, steps=11, growth_rate=0.9)
    SimulatedSurvey(11 steps, growth 0.9 a step, change ×0.35)
    """

    counts: pd.DataFrame
    stock: pd.Series
    model: MatrixModel
    growth_rate: float

    def __repr__(self) -> str:
        growth = f"growth {self.growth_rate:g} a step"
        return f"SimulatedSurvey({len(self.counts)} steps, {growth}, change ×{self.change:.2f})"

    @property
    def change(self) -> float:
        """The stock at the last step over that at the first."""
        return float(self.stock.iloc[-1] / self.stock.iloc[0])


@dataclass(frozen=True)
class World:
    """What disturbs a stock and its Poisson counts. Every SD is on the log scale, per step.

    Parameters
    ----------
    effort_sd, effort_memory
        Unrecorded effort is a first-order autoregression with this SD and this correlation between steps.
    recruitment_sd
        Births are multiplied by a lognormal factor with mean 1.
    environment_sd
        The whole stock is multiplied by a lognormal factor with median 1.
    birth_season, catch_season
        The shares by which births and catchability swing over the year.
    first_stage_catchability
        The rate at which the first stage is caught, relative to the others.
    missing
        The chance that a step is not sampled.
    recruitment_memory
        The correlation between steps of the log of the factor on births.
    spawner_effect
        Births go as this power of the spawners, about the long-run trend. At 0 they ignore the spawners, and
        the matrix's fecundity is only the ratio of the two means.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.3, 0.6]], [[0, 1], [0, 0]])
    >>> World(effort_sd=0.3, recruitment_sd=0.5).survey(model, steps=24).counts.shape
    (24, 2)
    """

    effort_sd: float = 0.0
    effort_memory: float = 0.0
    recruitment_sd: float = 0.0
    environment_sd: float = 0.0
    birth_season: float = 0.0
    catch_season: float = 0.0
    first_stage_catchability: float = 1.0
    missing: float = 0.0
    recruitment_memory: float = 0.0
    spawner_effect: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check_between(value, name, 0, 3 if name.endswith("_sd") else 1)

    def _stocks(
        self, model: MatrixModel, period: int, start: int, runs: int, rng: np.random.Generator
    ) -> Iterator[tuple[Floats, Floats]]:
        """For ever, from step `start` of the year: each run's stage mix and its growth over the step."""
        mix = np.tile(model.stable_stage, (runs, 1))
        usual_births, trend = (model.fecundity @ model.stable_stage).sum(), model.growth_rate
        luck, log_size = np.zeros((runs, 1)), np.zeros((runs, 1))  # the size is relative to the trend
        fresh_sd = self.recruitment_sd * np.sqrt(1 - self.recruitment_memory**2)
        while True:
            start += 1
            luck = self.recruitment_memory * luck + rng.normal(0, fresh_sd, (runs, 1))
            births = mix @ model.fecundity.T
            factor = np.exp(luck - self.recruitment_sd**2 / 2)
            factor *= 1 + self.birth_season * np.sin(2 * np.pi * start / period)
            if self.spawner_effect < 1:
                spawners = np.exp(log_size) * births.sum(axis=1, keepdims=True) / usual_births
                factor *= spawners ** (self.spawner_effect - 1)
            numbers = mix @ model.survival.T + factor * births
            growth = numbers.sum(axis=1)
            mix = numbers / growth[:, None]
            log_size += np.log(growth / trend)[:, None]
            yield mix, growth

    def survey(
        self,
        model: ModelLike,
        steps: int,
        growth_rate: float = 1.0,
        *,
        catch: float = 130.0,
        period: int = 12,
        seed: int = 1,
    ) -> SimulatedSurvey:
        """Simulate one survey, which starts at a random time of year.

        Parameters
        ----------
        model
            The life cycle. Every entry is rescaled by one factor to give `growth_rate`.
        steps
            The length of the survey.
        growth_rate
            The median long-run growth per step. Where births vary it is met to about 0.0001.
        catch
            The expected total count in the first step.
        period
            Steps in a year. With 1 there are no seasons.

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.3, 0.6]], [[0, 1], [0, 0]])
        >>> round(WORLDS["counting"].survey(model, steps=12, growth_rate=0.98).model.growth_rate, 6)
        0.98
        """
        model, steps = as_model(model), whole_number("steps", steps, 2)
        fits_in_memory(f"A survey of {steps:,} steps", steps * (50 + 8 * len(model.stages)))
        check_between(whole_number("period", period, 1), "period", 1, MOST_STEPS)
        check_between(growth_rate, "growth_rate", 1e-3)
        check_between(catch, "catch", 0)
        if not (model.stable_stage > 0).all():
            raise InputError("A simulated life cycle needs a stable mix with animals in every stage.")
        rng = seeded(seed)
        scale = growth_rate / _long_run_growth(self, model, period)
        start = int(rng.integers(period))
        run = islice(self._stocks(model, period, start - _SETTLING - 1, 1, rng), _SETTLING, _SETTLING + steps)
        mix, growth = (np.concatenate(part) for part in zip(*run, strict=True))
        numbers = mix * np.cumprod(scale * growth * rng.lognormal(0, self.environment_sd, steps))[:, None]
        numbers[:, 0] *= self.first_stage_catchability
        numbers *= catch / numbers[0].sum()

        log_effort = rng.normal(0, self.effort_sd, steps)
        for step in range(1, steps):
            log_effort[step] *= np.sqrt(1 - self.effort_memory**2)
            log_effort[step] += self.effort_memory * log_effort[step - 1]
        season = 1 + self.catch_season * np.sin(2 * np.pi * (start + np.arange(steps)) / period)
        expected = numbers * (season * np.exp(log_effort - self.effort_sd**2 / 2))[:, None]
        if not expected.max() < 1e18:
            raise InputError("The simulated stock grows too large to count; shorten the survey.")
        counts = rng.poisson(expected).astype(float)
        counts[1:-1][rng.random(steps - 2) < self.missing] = np.nan
        return SimulatedSurvey(
            pd.DataFrame(counts, columns=list(model.stages)),
            pd.Series(numbers.sum(axis=1), name="stock"),
            MatrixModel(scale * model.survival, scale * model.fecundity, model.stages),
            growth_rate,
        )


@lru_cache(maxsize=64)
def _long_run_growth(world: World, model: MatrixModel, period: int) -> float:
    """exp of the mean log growth, which has no closed form once births vary (Caswell 2001, chapter 14)."""
    if world.spawner_effect < 1 or not (world.recruitment_sd or world.birth_season):
        return model.growth_rate
    steps = period * -(-2000 // period)  # whole years
    run = islice(world._stocks(model, period, 0, 1000, seeded(0)), _SETTLING, _SETTLING + steps)
    return float(np.exp(np.mean([np.log(growth).mean() for _, growth in run])))


WORLDS: Mapping[str, World] = MappingProxyType(
    {
        "counting": World(),
        "effort": World(effort_sd=0.2),
        "recruitment": World(effort_sd=0.2, recruitment_sd=0.6),
        "environment": World(effort_sd=0.2, environment_sd=0.1),
        "seasons": World(effort_sd=0.2, birth_season=0.8, catch_season=0.3),
        "catchability": World(effort_sd=0.2, first_stage_catchability=0.15),
        "wandering effort": World(effort_sd=0.25, effort_memory=0.7),
        "everything": World(
            effort_sd=0.2,
            recruitment_sd=0.4,
            environment_sd=0.05,
            birth_season=0.5,
            catch_season=0.2,
            first_stage_catchability=0.4,
            missing=0.1,
        ),
    }
)
