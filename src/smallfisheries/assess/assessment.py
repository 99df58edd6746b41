"""Run the analysis on a survey, and say what its results can bear."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import whole_number
from smallfisheries.matrix import (
    Closure,
    Fit,
    LifeHistory,
    ModelSample,
    bootstrap,
    fit_matrix,
    life_history,
    total_trend,
)
from smallfisheries.matrix.checks import ROUNDING
from smallfisheries.matrix.pattern import breeding_pattern
from smallfisheries.matrix.surveys import Trend
from smallfisheries.prose import num, pct, series, span
from smallfisheries.reading import STEPS_PER_YEAR, Survey

_TWELFTHS_CLOSED = (1, 2, 3, 4, 6, 9, 12)
_FEW_TRANSITIONS = 20
_MANY_FAILURES = 0.05
_MANY_STAGES = 10


@dataclass(frozen=True)
class Assessment:
    """`sample` and `trend` are None when the counts are too few to give them."""

    survey: Survey
    fit: Fit
    traits: LifeHistory
    sample: ModelSample | None
    trend: Trend | None
    seed: int

    @property
    def unit(self) -> str:
        return self.survey.step or "step"

    @property
    def period(self) -> int:
        """Steps between one closure and the next: a year, or twelve steps of unknown length."""
        return STEPS_PER_YEAR[self.survey.step] if self.survey.step else 12

    @property
    def closures(self) -> dict[str, Closure]:
        noun, cycle = ("month", "a year") if self.survey.step else ("step", "in every 12")
        return {
            f"{twelfths} {noun}{'s' * (twelfths > 1)} {cycle}": Closure.lasting(
                self.period * twelfths / 12, self.period
            )
            for twelfths in _TWELFTHS_CLOSED
        }

    @property
    def gaps(self) -> list[str]:
        counts = self.survey.counts
        return [str(time) for time in counts.index[counts.isna().any(axis=1)]]

    @property
    def headline(self) -> str:
        growth = self.fit.model.growth_rate
        change = f"a {'fall' if growth < 1 else 'rise'} of {pct(abs(growth - 1), 1)}"
        estimate = f"The fitted growth factor λ is {num(growth, 5)} per {self.unit} ({change})"
        if self.sample is None:
            return f"{estimate}, with no interval."
        return f"{estimate}, with a 95% interval of {span(self.sample.interval, 3)}."

    @property
    def warnings(self) -> list[str]:
        return [*self._on_growth(), *self._on_fit()]

    def _on_growth(self) -> list[str]:
        sample, trend, warnings = self.sample, self.trend, []
        if sample is None:
            return ["There are too few transitions to judge the error of λ. Draw no conclusion from it."]
        low, high = sample.interval
        if low - ROUNDING <= 1 <= high + ROUNDING:
            warnings.append(
                "The interval includes 1: the matrix cannot tell decline from growth. "
                "The closure figures hold only if the fitted matrix is right."
            )
        elif high < 1 and not (trend and trend.high < 1):
            warnings.append(
                "The matrix declines, but the total counts show no clear fall. Noisy counts bias λ low, "
                "so do not take this as a decline without other evidence."
            )
        elif trend and not (trend.low - 1e-6 <= high and low <= trend.high + 1e-6):
            warnings.append("The matrix and the trend in total counts disagree on the rate of change.")
        if sample.failed > _MANY_FAILURES * sample.draws:
            warnings.append(
                f"{num(sample.failed)} of {num(sample.draws)} resamples could not be fitted, "
                "so the interval is probably too narrow."
            )
        return warnings

    def _on_fit(self) -> list[str]:
        fit, warnings = self.fit, []
        stages = np.array(fit.model.stages)
        if fit.transitions < _FEW_TRANSITIONS:
            warnings.append(
                f"Only {fit.transitions} transitions support {fit.pattern.size} estimated entries."
            )
        if len(poor := stages[fit.r_squared.to_numpy() < 0]):
            warnings.append(
                f"For {series(poor)}, the average count predicts better than the matrix (R² below 0)."
            )
        if len(immortal := stages[fit.model.stage_survival > 1 - ROUNDING]):
            warnings.append(
                f"Survival in {series(immortal)} is at its limit of 1, which suggests that stages are not "
                "equally catchable. No closure can raise it."
            )
        if self.traits.net_reproductive_rate == 0:
            warnings.append(
                "The fitted life cycle is broken: no recruit goes on to breed, so λ describes one stage "
                "alone. Check the order of the stages (--stages) and which of them breed (--breeding)."
            )
        if self.survey.step is None:
            warnings.append(
                "The file does not say how long a step is, so results are per step. Use --step to say."
            )
        return warnings


def _position(stage: str, stages: list[str]) -> int:
    names = [name.casefold() for name in stages]
    if stage.casefold() in names:
        position = names.index(stage.casefold())
    elif stage in map(str, range(1, len(stages) + 1)):
        position = int(stage) - 1
    else:
        raise InputError(
            f"--breeding names {stage!r}, but the stages are {series(stages)} (or 1 to {len(stages)})."
        )
    if position == 0:
        raise InputError(
            f"{stages[0]} is the first stage, and counts cannot tell its births from its survivors. "
            "Leave it out of --breeding; its staying rate is then read as survival alone."
        )
    return position


def assess(
    survey: Survey, *, breeding: Sequence[str] | None = None, resamples: int | None = None, seed: int = 1
) -> Assessment:
    """`breeding` gives the stages, by name or number, that produce recruits; by default the last."""
    stages = [str(name) for name in survey.counts.columns]
    pattern = (
        breeding_pattern(len(stages), [_position(name, stages) for name in breeding]) if breeding else None
    )
    fit = fit_matrix(survey.counts, fecundity_pattern=pattern)
    if resamples is None:
        resamples = 10_000 if len(stages) <= _MANY_STAGES else 1_000
    whole_number("--resamples", resamples, 100)
    whole_number("--seed", seed, 0)
    sample = trend = None
    # With no transition to spare, every resample that can be fitted is the data again.
    if fit.transitions > fit.pattern.transitions_needed:
        with suppress(ComputationError):
            sample = bootstrap(fit.counts, resamples, seed, fecundity_pattern=pattern)
    with suppress(InputError):
        trend = total_trend(fit.counts)
    return Assessment(survey, fit, life_history(fit.model), sample, trend, seed)
