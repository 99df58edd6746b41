"""Age-based traits of a stage matrix, from its absorbing Markov chain (Caswell 2001, section 5.3)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np
import pandas as pd

from smallfisheries.inputs import whole_number
from smallfisheries.matrix.checks import ROUNDING, Flags, Floats
from smallfisheries.matrix.model import MatrixModel, ModelLike, as_model, perron_root, reachable
from smallfisheries.prose import summary

_LAST_SURVIVORS = 0.01


class _UndefinedError(Exception):
    """A trait does not exist for this life cycle; the message says why."""


@dataclass(frozen=True)
class LifeHistory:
    """The traits of an animal that starts in stage 1, as `life_history` returns them. Times are in steps.

    Attributes
    ----------
    net_reproductive_rate : float
        R₀, the dominant eigenvalue of FN, where N = (I − U)⁻¹.
    generation_time : float
        ln R₀ / ln λ; at λ = 1 its limit, the mean age of parents.
    life_expectancy, life_expectancy_variance : float
        Of the number of steps alive, counting the first.
    longevity : float
        The first age at which at most 1 % are alive.
    age_at_maturity, probability_of_maturity : float
        The mean age of those that reach a breeding stage, and the chance of doing so.
    reasons : mapping
        For each trait that is NaN, why it does not exist.

    Examples
    --------
    >>> immortal = MatrixModel([[0.5, 0], [0.3, 1]], [[0, 1], [0, 0]])
    >>> life_history(immortal).reasons["life_expectancy"]
    'nobody dies in Stage 2, so some lives never end'
    """

    net_reproductive_rate: float
    generation_time: float
    life_expectancy: float
    life_expectancy_variance: float
    longevity: float
    age_at_maturity: float
    probability_of_maturity: float
    reasons: Mapping[str, str]

    def __repr__(self) -> str:
        undefined = {name: f"undefined: {reason}" for name, reason in self.reasons.items()}
        return summary(
            "LifeHistory, in time steps", {name: getattr(self, name) for name in TRAITS} | undefined
        )


class _Chain:
    """Each trait looks only at the stages that bear on it, so an oddity elsewhere does not undo it."""

    def __init__(self, model: MatrixModel) -> None:
        self.model = model
        self.survival = model.survival
        self.first = np.arange(len(model.stages)) == 0
        self.breeding = np.asarray(model.fecundity.any(axis=0))
        self.may_breed = reachable(self.survival.T, self.breeding)

    def _fundamental(self, stages: Flags) -> Floats:
        """N = (I − U)⁻¹ among these stages: the expected steps spent in each."""
        survival = self.survival[stages][:, stages]
        leaks = survival.sum(axis=0) <= 1 - ROUNDING
        if not leaks.all() and perron_root(survival) > 1 - ROUNDING:
            trapped = np.flatnonzero(stages)[~reachable(survival.T, leaks)]
            names = ", ".join(self.model.stages[stage] for stage in trapped) or "some stage"
            raise _UndefinedError(f"nobody dies in {names}, so some lives never end")
        return np.linalg.inv(np.eye(len(survival)) - survival).astype(float)

    def _renewing(self) -> Flags:
        """The stages on some path from birth to breeding."""
        return reachable(self.survival, np.asarray(self.model.fecundity.any(axis=1))) & self.may_breed

    def net_reproductive_rate(self) -> float:
        """R₀, the dominant eigenvalue of FN. Counting only stage 1's offspring is a rival definition."""
        stages = self._renewing()
        if not stages.any():
            return 0.0
        return float(perron_root(self.model.fecundity[stages][:, stages] @ self._fundamental(stages)))

    def generation_time(self) -> float:
        """ln R₀ / ln λ, the time to grow by R₀. The mean age of parents is a rival definition."""
        renewal = self.net_reproductive_rate()
        if renewal <= 0:
            raise _UndefinedError("no newborn can reach a breeding stage, so there is no next generation")
        model, stages = self.model, self._renewing()
        growth = model.growth_rate
        if not stages.all() and perron_root(model.matrix[stages][:, stages]) < growth * (1 - 1e-9):
            raise _UndefinedError("the growth rate is set by a stage that takes no part in reproduction")
        if abs(growth - 1) > 1e-8:
            return math.log(renewal) / math.log(growth)
        # At λ = 1 the ratio is 0/0. Its limit is the mean age of parents, 1 / (elasticity of births).
        core = MatrixModel(model.survival * np.outer(stages, stages), model.fecundity)
        births = (core.sensitivity * core.fecundity).sum()
        if not births > 0:
            raise _UndefinedError("separate life cycles share the growth rate of 1")
        return float(1 / births)

    def _lifespan(self) -> Floats:
        return self._fundamental(reachable(self.survival, self.first))

    def life_expectancy(self) -> float:
        """The first column sum of N. The step of birth counts as 1."""
        return float(self._lifespan()[:, 0].sum())

    def life_expectancy_variance(self) -> float:
        """[1ᵀ(2NN − N)]₁ − mean², where NN is the matrix product."""
        steps = self._lifespan()
        mean = steps[:, 0].sum()
        return max(float(2 * (steps @ steps)[:, 0].sum() - mean - mean**2), 0.0)

    def longevity(self) -> float:
        """The first age at which at most 1 % are alive, by bisection over powers of U."""
        powers = [self.survival]
        while powers[-1][:, 0].sum() > _LAST_SURVIVORS:
            if len(powers) > 32:
                raise _UndefinedError("more than 1 % of animals reach a stage in which nobody dies")
            powers.append(powers[-1] @ powers[-1])
        age, alive = 0, self.first.astype(float)
        for exponent in reversed(range(len(powers) - 1)):
            if (later := powers[exponent] @ alive).sum() > _LAST_SURVIVORS:
                age, alive = age + 2**exponent, later
        return float(age + 1)

    def _maturing(self) -> tuple[float, float]:
        """The chance of reaching a breeding stage, and the mean age of those that do."""
        if self.breeding[0]:
            return 1.0, 1.0
        if not self.may_breed[0]:
            return 0.0, math.nan
        young = reachable(self.survival * ~self.breeding, self.first) & self.may_breed & ~self.breeding
        steps = self._fundamental(young)
        maturing = self.survival[self.breeding][:, young].sum(axis=0) @ steps
        return float(maturing[0]), float(1 + (maturing @ steps)[0] / maturing[0])

    def probability_of_maturity(self) -> float:
        return self._maturing()[0]

    def age_at_maturity(self) -> float:
        if not self.may_breed[0]:
            raise _UndefinedError(f"no breeding stage can be reached from {self.model.stages[0]}")
        return self._maturing()[1]


TRAITS = tuple(field.name for field in fields(LifeHistory) if field.name != "reasons")


def life_history(model: ModelLike) -> LifeHistory:
    """Age-based traits of a stage matrix, from its absorbing Markov chain.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.

    Returns
    -------
    LifeHistory
        A trait that does not exist is NaN, with its reason.

    References
    ----------
    Caswell (2001), Matrix Population Models, section 5.3.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> life_history(model)
    LifeHistory, in time steps
      net_reproductive_rate     0.8
      generation_time           7.365
      life_expectancy           4
      life_expectancy_variance  16
      longevity                 19
      age_at_maturity           3
      probability_of_maturity   0.4
    """
    chain = _Chain(as_model(model))
    values, reasons = {}, {}
    for name in TRAITS:
        try:
            values[name] = getattr(chain, name)()
        except _UndefinedError as reason:
            values[name], reasons[name] = math.nan, str(reason)
    return LifeHistory(**values, reasons=reasons)


def stage_durations(model: ModelLike) -> pd.DataFrame:
    """The length of one stay in each stage, which is geometric in the chance P of staying.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.

    Returns
    -------
    DataFrame
        By stage, the `mean` 1/(1−P) in steps and the `variance` P/(1−P)². Infinite where nobody leaves.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> stage_durations(model)
           mean  variance
    young   2.0       2.0
    adult   5.0      20.0
    """
    model = as_model(model)
    stay = np.diag(model.survival)
    with np.errstate(divide="ignore"):
        moments = {"mean": 1 / (1 - stay), "variance": stay / (1 - stay) ** 2}
    return pd.DataFrame(moments, index=list(model.stages))


def life_table(model: ModelLike, last_age: int) -> pd.DataFrame:
    """Follow a cohort that starts in stage 1.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.
    last_age : int
        In steps.

    Returns
    -------
    DataFrame
        By age from 0: the shares alive `lx` and dying `dx`, the risk `qx`, births per survivor `mx`, and
        `lxmx`. `qx` and `mx` are NaN once nobody is left.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> life_table(model, 2).round(2)
         lx    dx    qx    mx  lxmx
    0  1.00  0.30  0.30  0.00  0.00
    1  0.70  0.19  0.27  0.11  0.08
    2  0.51  0.13  0.25  0.20  0.10
    """
    model = as_model(model)
    whole_number("last_age", last_age, 0)
    without_births = MatrixModel(model.survival, np.zeros_like(model.survival))
    cohort = without_births.project(np.eye(len(model.stages))[0], last_age)
    alive = cohort.sum(axis=1)
    deaths = cohort @ (1 - model.stage_survival)
    births = cohort @ model.fecundity.sum(axis=0)
    return pd.DataFrame(
        {"lx": alive, "dx": deaths, "qx": deaths / alive, "mx": births / alive, "lxmx": births}
    )
