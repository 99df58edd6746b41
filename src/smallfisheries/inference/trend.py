"""Has the stock fallen, and is it declining? Both from the totals, with sampling noise kept apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from smallfisheries.inference.observations import Observations, observe
from smallfisheries.inference.status import Level, Reference, Status, reference_steps
from smallfisheries.inference.trend_model import TrendModel
from smallfisheries.matrix.checks import check_between
from smallfisheries.matrix.uncertainty import INTERVAL
from smallfisheries.seam import load

Verdict = Literal["declining", "growing", "steady", "unclear"]

STEADY_BAND = 0.05  # a year
USUAL_PERIOD = 12  # as for closures
Z = float(ndtri(INTERVAL[1]))  # half an interval, in SDs


@dataclass(frozen=True, eq=False)
class TrendFit:
    """What `fit_trend` found. Estimates are posterior medians, and intervals hold 95 %.

    Attributes
    ----------
    status, recent_status : {"fallen", "risen", "little change", "unclear"}
        The stock at the last step counted, against the start and against ten years earlier: see `level`.
    verdict : {"declining", "growing", "steady", "unclear"}
        On the long-run trend. A stock can have fallen far while this is unclear, or even steady.
    growth_rate, interval
        λ, the factor by which the stock changes each step in the long run.
    probability_of_decline
        The probability that λ is below 1.
    change, change_interval
        The stock at the last step counted over that at the first, with the season taken out.
    steady_interval
        The growth rates per step that count as steady.
    period
        The steps in a year, as given or read from the index; None if unknown.
    steps
        The number of steps whose totals were used.
    constant
        Whether every total per unit of effort is the same, as when a fixed number of animals is measured.
        Such totals say nothing of abundance, and the verdict is "unclear".

    Examples
    --------
    >>> trend = fit_trend([520, 470, 455, 390, 370, 310, 305, 260, 240, 205], period=1)
    >>> round(trend.change, 1), trend.probability_of_decline > 0.99
    (0.4, True)
    """

    growth_rate: float
    interval: tuple[float, float]
    probability_of_decline: float
    change: float
    change_interval: tuple[float, float]
    steady_interval: tuple[float, float]
    period: float | None
    steps: int
    constant: bool
    _model: TrendModel

    def __repr__(self) -> str:
        (low, high), (least, most) = self.interval, self.change_interval
        return (
            f"TrendFit({self.status}: ×{self.change:.2f} over the survey ({least:.2f} to {most:.2f}); "
            f"long-run trend {self.verdict}: growth {self.growth_rate:.3f} a step ({low:.3f} to {high:.3f}))"
        )

    def level(self, reference: Reference = "start") -> Level:
        """The stock at the last step counted, against its level in a reference period.

        Parameters
        ----------
        reference
            A label of the counts' index (a position, if they have none), or a pair `(first, last)`. A year
            stands for all its months. Or a name. "start" is the first step counted. "recent" is
            ten years before the last (ten steps if the period is unknown), or halfway through a survey no
            longer than that. "peak" is the highest three steps running, and "recent peak" the highest since
            "recent": being chosen for their height, they overstate a fall.

        Examples
        --------
        >>> trend = fit_trend([200, 310, 390, 520, 500, 510, 400, 300, 240, 205], period=1)
        >>> trend.level("recent").status, trend.level("peak").first
        ('fallen', 3)
        """
        return Level(reference_steps(self._model, reference), self._model)

    @property
    def status(self) -> Status:
        return self.level().status

    @property
    def recent_status(self) -> Status:
        return self.level("recent").status

    def probability_of_fall(self, share: float = 0.0, *, reference: Reference = "start") -> float:
        """The probability that the stock is down by `share` or more since the `reference` of `level`.

        Examples
        --------
        >>> trend = fit_trend([200, 310, 390, 520, 500, 510, 400, 300, 240, 205], period=1)
        >>> trend.probability_of_fall(0.3) < 0.1, trend.probability_of_fall(0.3, reference=(3, 5)) > 0.9
        (True, True)
        """
        return self.level(reference).probability_of_fall(share)

    @property
    def verdict(self) -> Verdict:
        """Declining or growing if the interval excludes 1; else steady if within the band; else unclear."""
        low, high = self.interval
        if self.constant:
            return "unclear"
        if high < 1 or low > 1:
            return "declining" if high < 1 else "growing"
        return "steady" if self.steady_interval[0] <= low and high <= self.steady_interval[1] else "unclear"

    @cached_property
    def smoothed(self) -> pd.DataFrame:
        """Totals per unit of effort, a row per step on the counts' index.

        The columns are `observed` (NaN at a gap); `estimate`, `low` and `high`, the stock with the season
        taken out and its 95 % band; and `seasonal`, the estimate with the season put back.
        """
        mean, sd, season = self._model.smooth()
        logs = {"estimate": mean, "low": mean - Z * sd, "high": mean + Z * sd, "seasonal": mean + season}
        columns = {"observed": self._model.index} | {name: np.exp(values) for name, values in logs.items()}
        return pd.DataFrame(columns, index=self._model.observations.counts.index)

    def quantile(self, share: float) -> float:
        """The growth rate per step below which `share` of the posterior lies.

        Parameters
        ----------
        share
            A probability, above 0 and below 1.

        Examples
        --------
        >>> trend = fit_trend([52, 47, 45, 39, 37, 31])
        >>> trend.quantile(0.5) == trend.growth_rate
        True
        """
        check_between(share, "share", 1e-9, 1 - 1e-9)
        return self._model.growth.quantile(share)

    def probability_below(self, growth_rate: float) -> float:
        """The posterior probability that the growth rate per step is below `growth_rate`.

        A closure that multiplies every rate by 1 + gain for L steps in each year sustains the stock with
        probability 1 − probability_below((1 + gain) ** (−L / period)).

        Examples
        --------
        >>> trend = fit_trend([52, 47, 45, 39, 37, 31])
        >>> round(trend.probability_below(trend.interval[1]), 3)
        0.975
        """
        check_between(growth_rate, "growth_rate", 0)
        return self._model.growth.cdf(growth_rate)

    def chance_of_settling(self, more: int) -> float:
        """The probability of a verdict other than "unclear" after `more` further steps, none of them missed.

        It averages over the growth rates and noise levels that the counts allow. A stock that is in truth
        close to steady takes longer.

        Examples
        --------
        >>> trend = fit_trend([52, 61, 45, 49, 57, 41], period=1)
        >>> trend.chance_of_settling(2) < trend.chance_of_settling(20)
        True
        """
        return load("settling").chance_of_settling(self._model, self.steady_interval[1], more)

    def steps_to_settle(self, chance: float = 0.8) -> int | None:
        """Roughly how many further steps give this `chance` of a verdict other than "unclear".

        Returns
        -------
        int or None
            0 if the verdict is clear already. None if the totals are constant, or if 50 years (or 5,000
            steps) would not do.

        Examples
        --------
        >>> fit_trend([52, 61, 45, 49, 57, 41], period=1).steps_to_settle() > 5
        True
        """
        return load("settling").steps_to_settle(self, chance)


def fit_trend(
    counts: ArrayLike,
    effort: ArrayLike | None = None,
    period: float | None = None,
    *,
    steady_band: float = STEADY_BAND,
) -> TrendFit:
    """Estimate how far a stock has fallen or risen, and its long-run growth, from noisy totals.

    The log of the stock is a random walk with drift ln λ. Each total is Poisson about the stock times
    effort, season and lognormal sampling noise. The unknown variances are averaged over, not fixed at their
    best values, which keeps the interval honest on short series. The cost is linear in the steps.

    Parameters
    ----------
    counts : shape (steps,) or (steps, stages)
        Counts or an index of abundance. A step with any NaN is a gap, and so is one that a pandas index of
        whole numbers, periods or dates skips.
    effort : shape (steps,), optional
        Sampling effort in any unit, matched by label when both are pandas objects. A step whose effort is
        NaN or 0 is a gap.
    period : optional
        Steps in a year: 12 for months, 1 for years. If not given, it is read from the index, as from a
        file. While unknown, no season is fitted and `steady_band` is converted as for months.
    steady_band
        The yearly change that counts as steady: 0.05 means between 1/1.05 and 1.05 a year.

    Returns
    -------
    TrendFit

    References
    ----------
    Dennis et al. (2006), Ecological Monographs 76; Humbert et al. (2009), Oikos 118.

    Examples
    --------
    >>> trend = fit_trend([520, 470, 455, 390, 370, 310, 305, 260, 240, 205], period=1)
    >>> trend.status, trend.verdict, round(trend.growth_rate, 2)
    ('fallen', 'declining', 0.9)
    """
    return fit_observations(observe(counts, effort, period), steady_band)


def fit_observations(observations: Observations, steady_band: float) -> TrendFit:
    check_between(steady_band, "steady_band", 0, 1)
    model = TrendModel(observations)
    period = model.observations.period
    growth, level = model.growth, Level(reference_steps(model, "start"), model)
    band = (1 + steady_band) ** (1 / (period or USUAL_PERIOD))
    return TrendFit(
        growth_rate=growth.quantile(0.5),
        interval=(growth.quantile(INTERVAL[0]), growth.quantile(INTERVAL[1])),
        probability_of_decline=growth.cdf(1),
        change=level.change,
        change_interval=level.interval,
        steady_interval=(1 / band, band),
        period=period,
        steps=int(model.seen.sum()),
        constant=model.constant,
        _model=model,
    )
