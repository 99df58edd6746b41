"""Closures as a repeating schedule of open and closed steps (Caswell 2001, chapter 13)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle, groupby, islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from smallfisheries.errors import InputError
from smallfisheries.inputs import fits_in_memory, flag, instance, whole_number
from smallfisheries.matrix.checks import ROUNDING, STEADY, Flags, Floats, check_between
from smallfisheries.matrix.model import MatrixModel, ModelLike, as_model, perron_root
from smallfisheries.matrix.uncertainty import ModelSample
from smallfisheries.prose import summary

Stages = Iterable[int | str | bool] | int | str | None

_HOPELESS_GAIN = 1e9  # where the search stops when no survival limit does


@dataclass(frozen=True)
class Chance:
    """Shares of a sample: those a closure sustains, those whose gain was cut back, and those both."""

    sustained: float
    capped: float
    sustained_and_capped: float

    def __repr__(self) -> str:
        return summary("Chance, as shares of the sample", vars(self))


def _as_schedule(schedule: Any) -> tuple[float, ...]:
    if isinstance(schedule, str | Mapping | set) or not np.iterable(schedule):
        raise InputError(
            "A schedule lists the closed share of each step, in order. "
            "For one closure a year, use Closure.lasting(months)."
        )
    shares = tuple(float(share) if isinstance(share, bool | np.bool_) else share for share in schedule)
    whole_number("The length of a schedule", len(shares), 1)
    for share in shares:
        check_between(share, "The closed share of a step", 0, 1)
    return shares


def _as_stages(stages: Any) -> tuple[Any, ...]:
    """Names, numbers or a mask, as a tuple. A labelled mask becomes the names that it picks."""
    if isinstance(stages, Mapping):
        stages = pd.Series(stages)
        if stages.dtype != bool:
            raise InputError("stages must be names, numbers from 1, or True or False for each stage.")
    if isinstance(stages, pd.Series) and stages.dtype == bool and stages.index.inferred_type == "string":
        return tuple(stages.index[stages])
    listed = [stages] if isinstance(stages, str) or not np.iterable(stages) else stages
    return tuple(stage.item() if isinstance(stage, np.generic) else stage for stage in listed)


@dataclass(frozen=True)
class Closure:
    """A schedule of open and closed steps that repeats for ever.

    A closed step multiplies the protected rates by 1 + gain. One closed for a share f uses (1 + gain)^f.

    Parameters
    ----------
    schedule : sequence of float or bool
        The share of each step that is closed, from 0 to 1.
    stages : int, str or iterable, optional
        The stages whose survival gains: names, numbers from 1, or True or False for each. By default all.
    fecundity : bool
        Whether every fecundity gains too.

    References
    ----------
    Caswell (2001), Matrix Population Models, chapter 13.

    Examples
    --------
    >>> Closure(np.arange(12) < 3, stages=["adult"], fecundity=False)
    Closure of 3 in every 12 steps
      survival gains in  ['adult']
      fecundity gains    no
    """

    schedule: Sequence[float]
    stages: Stages = None
    fecundity: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "schedule", _as_schedule(self.schedule))
        object.__setattr__(self, "stages", None if self.stages is None else _as_stages(self.stages))
        object.__setattr__(self, "fecundity", flag("fecundity", self.fecundity))

    def __repr__(self) -> str:
        stages = "every stage" if self.stages is None else list(_as_stages(self.stages))
        rows = {"survival gains in": stages, "fecundity gains": "yes" if self.fecundity else "no"}
        return summary(f"Closure of {sum(self.schedule):g} in every {len(self.schedule)} steps", rows)

    @classmethod
    def lasting(
        cls,
        months: float,
        period: int = 12,
        stages: Stages = None,
        fecundity: bool = True,
    ) -> "Closure":
        """One closure at the start of each period.

        Parameters
        ----------
        months : float
            The steps closed, which may end in a part step.
        period : int
            The steps from the start of one closure to the next.
        stages, fecundity : optional
            Which rates gain: see `Closure`. By default all.

        Examples
        --------
        >>> Closure.lasting(1.5, period=4).schedule
        (1.0, 0.5, 0.0, 0.0)
        """
        period = whole_number("period", period, 1)
        fits_in_memory(f"A period of {period:,} steps", 8 * period)
        check_between(months, "months", 0, period)
        return cls(np.clip(months - np.arange(period), 0, 1).tolist(), stages, fecundity)

    def _protected(self, names: tuple[str, ...]) -> Flags:
        if self.stages is None:
            return np.ones(len(names), dtype=bool)
        stages = _as_stages(self.stages)
        if any(isinstance(stage, bool) for stage in stages):
            if len(stages) != len(names) or not all(isinstance(stage, bool) for stage in stages):
                raise InputError(f"A mask of stages needs True or False for each of the {len(names)}.")
            return np.array(stages)
        protected = np.zeros(len(names), dtype=bool)
        for stage in stages:
            if np.ndim(stage) or stage not in (*names, *range(1, len(names) + 1)):
                raise InputError(f"There is no stage {stage!r}: use 1 to {len(names)} or one of {names}.")
            protected[names.index(stage) if isinstance(stage, str) else int(stage) - 1] = True
        if stages.count(1) > 1:
            raise InputError("stages names stage 1 more than once. Write a mask with True and False.")
        return protected

    def step_matrices(
        self, survival: Floats, fecundity: Floats, factors: Floats, births: float
    ) -> list[Floats]:
        """The matrix of each step, for stacks (..., n, n) and survival factors (..., n)."""
        matrices = {
            share: survival * factors[..., None, :] ** share + fecundity * births**share
            for share in set(self.schedule)
        }
        return [matrices[share] for share in self.schedule]

    def _rate(self, model: MatrixModel, gain: float, horizon: tuple[ArrayLike, int] | None) -> float:
        factors = 1 + gain * self._protected(model.stages)
        steps = self.step_matrices(model.survival, model.fecundity, factors, 1 + gain * self.fecundity)
        if horizon is None:
            return float(long_run_rate(steps))
        if not isinstance(horizon, tuple | list) or len(horizon) != 2:
            raise InputError("horizon must be a pair: the counts to start from, and the number of steps.")
        start = model.population(horizon[0])
        fits_in_memory("The horizon", 2 * whole_number("The number of steps", horizon[1], 1))
        if not start.any():
            raise InputError("A projection cannot start from no animals.")
        product, log_scale = _product(list(islice(cycle(steps), horizon[1])))
        return float(((product @ start).sum() / start.sum()) ** (1 / horizon[1]) * np.exp(log_scale))

    def largest_gain(self, model: ModelLike) -> float:
        """The gain at which the survival of some protected stage reaches 1.

        Parameters
        ----------
        model : MatrixModel or Fit
            The rates per step.

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
        >>> round(Closure.lasting(3).largest_gain(model), 3)
        0.25
        """
        model = as_model(model)
        best = model.stage_survival[self._protected(model.stages)].max(initial=0)
        return max(float(1 / best - 1), 0.0) if best else math.inf

    def growth_rate(
        self, model: ModelLike, gain: float, horizon: tuple[ArrayLike, int] | None = None
    ) -> float:
        """The growth factor per step under this closure.

        Parameters
        ----------
        model : MatrixModel or Fit
            The rates per step.
        gain : float
            The relative rise in a closed step: 0.1 is 10 %. One that pushes survival past 1 is refused.
        horizon : (start, steps), optional
            Gives (N_T / N₀)^(1/T) over T steps from the counts `start`, instead of the long-run rate.

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
        >>> round(Closure.lasting(3).growth_rate(model, 0.1, horizon=([100, 0], 24)), 4)
        0.9711
        """
        model = as_model(model)
        check_between(gain, "gain", -1)
        if gain > self.largest_gain(model) + ROUNDING:
            stage = model.stages[np.argmax(model.stage_survival * self._protected(model.stages))]
            raise InputError(
                f"A gain of {gain:g} would push the survival of {stage} past 1; "
                f"the largest feasible gain is {self.largest_gain(model):.4f}."
            )
        return self._rate(model, gain, horizon)

    def break_even(
        self, model: ModelLike, horizon: tuple[ArrayLike, int] | None = None, *, feasible: bool = True
    ) -> float:
        """The least gain at which growth reaches 1: 0 if none is needed, NaN if no gain is enough.

        Parameters
        ----------
        model : MatrixModel or Fit
            The rates per step.
        horizon : (start, steps), optional
            As for `growth_rate`.
        feasible : bool
            If false, the search goes on past survival of 1, to show how far out of reach the gain is.

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
        >>> short = Closure.lasting(1)
        >>> short.break_even(model), round(short.break_even(model, feasible=False), 2)
        (nan, 0.44)
        """
        fitted, feasible = as_model(model), flag("feasible", feasible)

        def surplus(gain: float) -> float:
            return self._rate(fitted, gain, horizon) - 1

        if self._rate(fitted, 0, horizon) >= STEADY:
            return 0.0
        most = min(self.largest_gain(model) if feasible else math.inf, _HOPELESS_GAIN)
        return float(brentq(surplus, 0, most, xtol=1e-13, maxiter=500)) if surplus(most) >= 0 else math.nan

    def chance(self, sample: ModelSample, gain: float) -> Chance:
        """How often the closure sustains the stock, across plausible matrices.

        Parameters
        ----------
        sample : ModelSample
            As from `bootstrap`.
        gain : float
            A stage that it would push past a survival of 1 stops at 1.

        Returns
        -------
        Chance
            The shares of the sample that are `sustained`, `capped` at 1, and `sustained_and_capped`.

        Examples
        --------
        >>> from smallfisheries.matrix import entry_noise, fit_matrix
        >>> growing = fit_matrix([[10, 10], [25, 9], [30.5, 12.9]])
        >>> Closure.lasting(3).chance(entry_noise(growing, 0.001, n=100), gain=0.1).sustained
        1.0
        """
        check_between(gain, "gain", 0)
        pattern = instance(sample, ModelSample, "bootstrap(counts)").pattern
        wanted = 1 + gain * self._protected(pattern.stages)
        with np.errstate(divide="ignore"):
            room = 1 / (sample.entries @ pattern.survival_sums)
        survival, fecundity = pattern.split(sample.entries)
        steps = self.step_matrices(survival, fecundity, np.minimum(wanted, room), 1 + gain * self.fecundity)
        sustained = long_run_rate(steps) >= STEADY
        capped = (wanted > room + ROUNDING).any(axis=1)
        return Chance(float(sustained.mean()), float(capped.mean()), float((sustained & capped).mean()))

    def growth_without_fishing(self, model: ModelLike, natural_mortality: float, area: float = 1.0) -> float:
        """Long-run growth per step when closing lifts the protected stages' survival to its natural level.

        A stage that already survives better is left as it is, and so is fecundity.

        Parameters
        ----------
        model : MatrixModel or Fit
            The rates per step.
        natural_mortality : float
            M, an instantaneous rate per step. Unfished survival is exp(−M).
        area : float
            The share of the animals inside the closure.

        Examples
        --------
        >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
        >>> round(Closure.lasting(3).growth_without_fishing(model, 0.05, area=0.25), 4)
        0.9826
        """
        model = as_model(model)
        check_between(natural_mortality, "natural_mortality", 0)
        check_between(area, "area", 0, 1)
        lifted = self._protected(model.stages) & (model.stage_survival > 0)
        unfished = math.exp(-natural_mortality) / np.where(lifted, model.stage_survival, math.inf)
        factors = 1 + area * (np.maximum(unfished, 1) - 1)
        return float(long_run_rate(self.step_matrices(model.survival, model.fecundity, factors, 1.0)))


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
        for place, bit in enumerate(reversed(f"{len(repeats):b}")):
            if place:
                power, log_power = _rescaled(power @ power, 2 * log_power)
            if bit == "1":
                product, log_scale = _rescaled(power @ product, log_scale + log_power)
    return product, log_scale / len(steps)


def long_run_rate(steps: list[Floats]) -> Floats:
    """The growth factor per step, when these matrices act in turn for ever."""
    product, log_scale = _product(steps)
    return np.maximum(perron_root(product), 0) ** (1 / len(steps)) * np.exp(log_scale)


def closure_growth_rate(
    model: ModelLike,
    months: float,
    gain: float,
    *,
    period: int = 12,
    stages: Stages = None,
    fecundity: bool = True,
) -> float:
    """The long-run growth factor per step, with one closure in each period.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.
    months : float
        The steps closed, which may end in a part step.
    gain : float
        The relative rise in a closed step: 0.1 is 10 %. One that pushes survival past 1 is refused.
    period : int
        The steps from the start of one closure to the next.
    stages, fecundity : optional
        Which rates gain: see `Closure`. By default all.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> round(model.growth_rate, 4), round(closure_growth_rate(model, months=3, gain=0.1), 4)
    (0.9702, 0.9936)
    """
    return Closure.lasting(months, period, stages, fecundity).growth_rate(model, gain)


def break_even_gain(
    model: ModelLike,
    months: float,
    *,
    period: int = 12,
    stages: Stages = None,
    fecundity: bool = True,
) -> float:
    """The gain at which `closure_growth_rate` is 1.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.
    months : float
        The steps closed, which may end in a part step.
    period : int
        The steps from the start of one closure to the next.
    stages, fecundity : optional
        Which rates gain: see `Closure`. By default all.

    Returns
    -------
    float
        0 if the stock does not decline, and NaN if survival would have to pass 1.

    Examples
    --------
    Closing half the year needs 1/λ² − 1:

    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> round(break_even_gain(model, months=6), 4), round(model.growth_rate**-2 - 1, 4)
    (0.0625, 0.0625)
    """
    return Closure.lasting(months, period, stages, fecundity).break_even(model)


def least_gains(model: ModelLike) -> pd.Series:
    """The lasting gain that brings λ to 1 when given to fecundity alone, or to one stage's survival.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.

    Returns
    -------
    Series
        Indexed by "Fecundity" and the stages. NaN where no feasible gain is enough.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> least_gains(model).round(3).to_dict()
    {'Fecundity': 0.25, 'young': 0.111, 'adult': 0.05}
    """
    model = as_model(model)
    gains = [Closure([1], stages=[], fecundity=True).break_even(model)]
    gains += [
        Closure([1], [stage], fecundity=False).break_even(model) for stage in range(1, len(model.stages) + 1)
    ]
    return pd.Series(gains, index=["Fecundity", *model.stages])
