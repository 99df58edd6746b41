"""Where does the stock stand? Its level at the last count, against its level at an earlier time."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from smallfisheries.inference.trend_model import Mixture, TrendModel
from smallfisheries.inputs import instance
from smallfisheries.matrix.checks import Floats, check_between
from smallfisheries.matrix.uncertainty import INTERVAL
from smallfisheries.seam import load

Status = Literal["fallen", "risen", "little change", "unclear"]
Reference = Hashable | tuple[Hashable, Hashable]

FALLS = (0.3, 0.5, 0.8)  # the thresholds of the IUCN's criterion A
_SLIGHT = 0.9  # a smaller change is little, however certain
_LIKELY = 0.95  # missing a large fall costs more, so it needs less proof than the interval's 97.5 %


@dataclass(frozen=True, eq=False)
class Level:
    """The stock at the last step counted, over the stock in a reference period. From `TrendFit.level`.

    Attributes
    ----------
    status : {"fallen", "risen", "little change", "unclear"}
        Fallen if the estimate is a fall of 10 % or more and the interval is below 1, or if it is a fall of
        30 % or more and some fall is 95 % likely. Risen if the estimate is at least 1/0.9 and the interval is
        above 1. Otherwise little change if the interval lies between 0.7 and 1/0.7.
    change, interval
        The ratio's posterior median and 95 % interval, with the season taken out.
    steps : range
        The positions of the reference period, whose level is the geometric mean of the stock.
    first, last
        Its labels.
    elapsed
        The steps from its middle to the last count.

    Examples
    --------
    >>> from smallfisheries import fit_trend
    >>> fit_trend([200, 310, 390, 520, 500, 510, 400, 300, 240, 205], period=1).level((3, 5))
    Level(fallen: ×0.43 (0.33 to 0.78) of the stock at 3 to 5)
    """

    steps: range
    _model: TrendModel

    def __repr__(self) -> str:
        (low, high), period = self.interval, " to ".join(dict.fromkeys(map(str, (self.first, self.last))))
        return f"Level({self.status}: ×{self.change:.2f} ({low:.2f} to {high:.2f}) of the stock at {period})"

    @property
    def first(self) -> Hashable:
        return self._model.observations.counts.index[self.steps[0]]

    @property
    def last(self) -> Hashable:
        return self._model.observations.counts.index[self.steps[-1]]

    @property
    def elapsed(self) -> float:
        return self._model.last - (self.steps[0] + self.steps[-1]) / 2

    @property
    def _contrast(self) -> Floats:
        contrast = np.zeros(len(self._model.seen))
        contrast[self.steps] = -1 / len(self.steps)
        contrast[self._model.last] += 1
        return contrast

    def _posteriors(self, contrast: Floats, ahead: float = 0) -> list[Mixture]:
        """Lower counts cannot mean more animals, so a fall is at least as likely as in any raised fit."""
        return [model.change(contrast, ahead) for model in (self._model, *self._model.raised)]

    @cached_property
    def _now(self) -> list[Mixture]:
        return self._posteriors(self._contrast)

    @cached_property
    def change(self) -> float:
        return _quantile(self._now, 0.5)

    @cached_property
    def interval(self) -> tuple[float, float]:
        return _quantile(self._now, INTERVAL[0]), _quantile(self._now, INTERVAL[1])

    @property
    def status(self) -> Status:
        low, high = self.interval
        if self._model.constant:
            return "unclear"
        large = self.change <= 1 - FALLS[0] and self.probability_of_fall() >= _LIKELY
        if large or (high < 1 and self.change <= _SLIGHT):
            return "fallen"
        if low > 1 and self.change >= 1 / _SLIGHT:
            return "risen"
        return "little change" if 1 - FALLS[0] <= low and high <= 1 / (1 - FALLS[0]) else "unclear"

    def probability_of_fall(self, share: float = 0.0) -> float:
        """The probability that the stock is down by `share` or more: 0.5 for half, 0 for any fall."""
        check_between(share, "share (0.5 for a fall of 50%)", 0, 1)
        return max(posterior.cdf(1 - share) for posterior in self._now)

    def growth_to_rebuild(self, steps: float, pace: "Level | None" = None) -> tuple[float, float, float]:
        """The factor by which each step's growth must be multiplied to regain the reference level.

        It is a what-if: the stock would otherwise keep to one rate, with no good or bad years.

        Parameters
        ----------
        steps
            The time allowed.
        pace : Level, optional
            The stock would otherwise keep its average rate since this reference. The default is λ.

        Returns
        -------
        The median, then the ends of its 95 % interval.
        """
        check_between(steps, "steps", 1)
        if pace is not None:
            instance(pace, Level, "trend.level()")
        contrast = self._contrast / steps + (pace._contrast / pace.elapsed if pace else 0)
        shortfall = self._posteriors(contrast, ahead=pace is None)
        best, least, most = (1 / _quantile(shortfall, share) for share in (0.5, *INTERVAL[::-1]))
        return best, least, most


def _quantile(posteriors: list[Mixture], share: float) -> float:
    return min(posterior.quantile(share) for posterior in posteriors)


def reference_steps(model: TrendModel, reference: Reference) -> range:
    """The positions of a reference period, in any form that `TrendFit.level` takes."""
    if isinstance(reference, str) and reference == "start":
        return range(model.first, model.first + 1)
    return load("periods").steps_of(model, reference)
