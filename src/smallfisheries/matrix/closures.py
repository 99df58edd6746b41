"""Closures as a repeating schedule of open and closed steps (Caswell 2001, chapter 13)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, groupby, islice

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from smallfisheries.errors import InputError
from smallfisheries.inputs import whole_number
from smallfisheries.matrix.checks import ROUNDING, STEADY, Flags, Floats, check_between
from smallfisheries.matrix.model import MatrixModel, perron_root
from smallfisheries.matrix.uncertainty import ModelSample

_HOPELESS_GAIN = 1e9  # where the search stops when no survival limit does


@dataclass(frozen=True)
class Chance:
    """Shares of a sample: those a closure sustains, those whose gain was cut back, and those both."""

    sustained: float
    capped: float
    sustained_and_capped: float


@dataclass(frozen=True)
class Closure:
    """`schedule` gives the share of each step that is closed, and repeats for ever.

    A closed step multiplies the survival of `stages` (numbers from 1, or names; all by default), and every
    fecundity unless `fecundity` is false, by 1 + gain. A step closed for a share f uses (1 + gain)^f.
    """

    schedule: Sequence[float]
    stages: Sequence[int | str] | None = None
    fecundity: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "schedule", tuple(self.schedule))
        whole_number("The length of a schedule", len(self.schedule), 1)
        for share in self.schedule:
            check_between(share, "The closed share of a step", 0, 1)

    @classmethod
    def lasting(
        cls,
        months: float,
        period: int = 12,
        stages: Sequence[int | str] | None = None,
        fecundity: bool = True,
    ) -> "Closure":
        """Closed for the first `months` steps of every `period`; the last may be a part step."""
        whole_number("period", period, 1)
        check_between(months, "months", 0, period)
        return cls(np.clip(months - np.arange(period), 0, 1).tolist(), stages, fecundity)

    def _protected(self, names: tuple[str, ...]) -> Flags:
        if self.stages is None:
            return np.ones(len(names), dtype=bool)
        protected = np.zeros(len(names), dtype=bool)
        for stage in self.stages:
            if stage not in (*names, *range(1, len(names) + 1)):
                raise InputError(f"There is no stage {stage!r}: use 1 to {len(names)} or one of {names}.")
            protected[names.index(stage) if isinstance(stage, str) else int(stage) - 1] = True
        return protected

    def _steps(self, survival: Floats, fecundity: Floats, factors: Floats, births: float) -> list[Floats]:
        """The matrix of each step, for stacks (..., n, n) and survival factors (..., n)."""
        matrices = {
            share: survival * factors[..., None, :] ** share + fecundity * births**share
            for share in set(self.schedule)
        }
        return [matrices[share] for share in self.schedule]

    def _steps_with_gain(self, model: MatrixModel, gain: float) -> list[Floats]:
        factors = 1 + gain * self._protected(model.stages)
        return self._steps(model.survival, model.fecundity, factors, 1 + gain * self.fecundity)

    def _rate(self, model: MatrixModel, gain: float, horizon: tuple[ArrayLike, int] | None) -> float:
        steps = self._steps_with_gain(model, gain)
        if horizon is None:
            return float(_long_run_rate(steps))
        start = model.population(horizon[0])
        whole_number("The number of steps", horizon[1], 1)
        if not start.any():
            raise InputError("A projection cannot start from no animals.")
        product, log_scale = _product(list(islice(cycle(steps), horizon[1])))
        return float(((product @ start).sum() / start.sum()) ** (1 / horizon[1]) * np.exp(log_scale))

    def largest_gain(self, model: MatrixModel) -> float:
        """The gain at which some protected stage's survival reaches 1."""
        best = model.stage_survival[self._protected(model.stages)].max(initial=0)
        return max(float(1 / best - 1), 0.0) if best else math.inf

    def growth_rate(
        self, model: MatrixModel, gain: float, horizon: tuple[ArrayLike, int] | None = None
    ) -> float:
        """Growth per step: in the long run, or (N_T / N₀)^(1/T) for `horizon` = (start, T)."""
        check_between(gain, "gain", -1)
        if gain > self.largest_gain(model) + ROUNDING:
            stage = model.stages[np.argmax(model.stage_survival * self._protected(model.stages))]
            raise InputError(
                f"A gain of {gain:g} would push the survival of {stage} past 1; "
                f"the largest feasible gain is {self.largest_gain(model):.4f}."
            )
        return self._rate(model, gain, horizon)

    def break_even(
        self, model: MatrixModel, horizon: tuple[ArrayLike, int] | None = None, *, feasible: bool = True
    ) -> float:
        """The least gain at which growth reaches 1: 0 if none is needed, NaN if no gain is enough.

        With `feasible=False` the search goes on past survival of 1, to show how far out of reach it is.
        """

        def surplus(gain: float) -> float:
            return self._rate(model, gain, horizon) - 1

        if self._rate(model, 0, horizon) >= STEADY:
            return 0.0
        most = min(self.largest_gain(model) if feasible else math.inf, _HOPELESS_GAIN)
        return float(brentq(surplus, 0, most, xtol=1e-13, maxiter=500)) if surplus(most) >= 0 else math.nan

    def chance(self, sample: ModelSample, gain: float) -> Chance:
        """How often the closure sustains the stock. A stage the gain would push past 1 stops at 1."""
        check_between(gain, "gain", 0)
        pattern = sample.pattern
        wanted = 1 + gain * self._protected(pattern.stages)
        with np.errstate(divide="ignore"):
            room = 1 / (sample.entries @ pattern.survival_sums)
        matrices = pattern.matrices(sample.entries)
        steps = self._steps(
            matrices * pattern.survival,
            matrices * pattern.fecundity,
            np.minimum(wanted, room),
            1 + gain * self.fecundity,
        )
        sustained = _long_run_rate(steps) >= STEADY
        capped = (wanted > room + ROUNDING).any(axis=1)
        return Chance(float(sustained.mean()), float(capped.mean()), float((sustained & capped).mean()))

    def growth_without_fishing(
        self, model: MatrixModel, natural_mortality: float, area: float = 1.0
    ) -> float:
        """Long-run growth when closing lifts the protected stages' survival to exp(−natural_mortality).

        Only the share `area` of the animals is inside the closure. A stage that already survives better is
        left as it is, and so is fecundity.
        """
        check_between(natural_mortality, "natural_mortality", 0)
        check_between(area, "area", 0, 1)
        lifted = self._protected(model.stages) & (model.stage_survival > 0)
        unfished = math.exp(-natural_mortality) / np.where(lifted, model.stage_survival, math.inf)
        factors = 1 + area * (np.maximum(unfished, 1) - 1)
        return float(_long_run_rate(self._steps(model.survival, model.fecundity, factors, 1.0)))


def _rescaled(matrices: Floats, log_scale: Floats) -> tuple[Floats, Floats]:
    size = np.maximum(matrices.max(axis=(-2, -1)), np.finfo(float).tiny)
    return matrices / size[..., None, None], log_scale + np.log(size)


def _product(steps: list[Floats]) -> tuple[Floats, Floats]:
    """The product of the steps, kept near 1 against overflow, and the log of the factor removed per step."""
    product, log_scale = np.eye(steps[0].shape[-1]), np.zeros(steps[0].shape[:-2])
    # Runs of one matrix are taken by repeated squaring, since a daily schedule has hundreds of steps.
    for _, run in groupby(steps, key=id):
        repeats = list(run)
        power, log_power = repeats[0], np.zeros_like(log_scale)
        for bit in reversed(f"{len(repeats):b}"):
            if bit == "1":
                product, log_scale = _rescaled(power @ product, log_scale + log_power)
            power, log_power = _rescaled(power @ power, 2 * log_power)
    return product, log_scale / len(steps)


def _long_run_rate(steps: list[Floats]) -> Floats:
    product, log_scale = _product(steps)
    return np.maximum(perron_root(product), 0) ** (1 / len(steps)) * np.exp(log_scale)


def closure_growth_rate(
    model: MatrixModel,
    months: float,
    gain: float,
    *,
    period: int = 12,
    stages: Sequence[int | str] | None = None,
    fecundity: bool = True,
) -> float:
    """Long-run growth per step when the first `months` of every `period` steps are closed. See `Closure`."""
    return Closure.lasting(months, period, stages, fecundity).growth_rate(model, gain)


def break_even_gain(
    model: MatrixModel,
    months: float,
    *,
    period: int = 12,
    stages: Sequence[int | str] | None = None,
    fecundity: bool = True,
) -> float:
    """The gain that brings `closure_growth_rate` to 1: 0 if none is needed, NaN if none is feasible."""
    return Closure.lasting(months, period, stages, fecundity).break_even(model)


def least_gains(model: MatrixModel) -> pd.Series:
    """The lasting gain that brings λ to 1 when given to fecundity alone, or to one stage's survival."""
    gains = [Closure([1], stages=[]).break_even(model)]
    gains += [
        Closure([1], [stage], fecundity=False).break_even(model) for stage in range(1, len(model.stages) + 1)
    ]
    return pd.Series(gains, index=["Fecundity", *model.stages])
