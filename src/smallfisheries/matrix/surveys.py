"""The simplest trend in a survey: a straight line through the logarithms of its totals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import Floats
from smallfisheries.matrix.counts import as_counts
from smallfisheries.matrix.fit import Fit
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)


@dataclass(frozen=True)
class Trend:
    """Growth per step with its 95 % interval."""

    growth_rate: float
    low: float
    high: float

    def __repr__(self) -> str:
        return f"Trend(growth rate {self.growth_rate:.4g}, 95% interval {self.low:.4g} to {self.high:.4g})"


def lines_through(times: np.ndarray, totals: Floats) -> pd.DataFrame:
    """For each row of totals: λ, its interval and the SD about the line. NaN where a total is zero."""
    time, logs = times - times.mean(), np.log(np.where(totals > 0, totals, np.nan))
    slope = logs @ time / (time @ time)
    scatter = (logs - np.outer(slope, time)).std(axis=1, ddof=2)
    margin = stats.t.ppf(0.975, len(time) - 2) * scatter / np.sqrt(time @ time)
    ends = np.exp([slope, slope - margin, slope + margin]).T
    return pd.DataFrame(ends, columns=["median", "low", "high"]).assign(scatter=scatter)


def total_trend(counts: pd.DataFrame | ArrayLike | Fit) -> Trend:
    """Regress the logarithm of the total count on time.

    This ignores the stages. Its interval assumes independent errors about a steady trend, and is too narrow
    if the population itself fluctuates.

    Parameters
    ----------
    counts : DataFrame, array_like or Fit
        As for `fit_matrix`. Three steps must be complete, and none may total zero.

    Returns
    -------
    Trend
        The `growth_rate` per step, and the ends `low` and `high` of its 95 % interval.

    Examples
    --------
    >>> total_trend([[80, 20], [70, 22], [61, 19], [57, 16]])
    Trend(growth rate 0.8973, 95% interval 0.8688 to 0.9267)
    """
    totals = as_counts(counts.counts if isinstance(counts, Fit) else counts).to_numpy().sum(axis=1)
    times = np.flatnonzero(~np.isnan(totals))
    if len(times) < 3 or not totals[times].all():
        raise InputError("A trend needs three complete time steps, and none with a total of zero.")
    return Trend(*lines_through(times, totals[None, times]).iloc[0, :3].tolist())
