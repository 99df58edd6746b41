"""What the stocks do once the transient has gone, and whether it has."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.inputs import fits_in_memory
from smallfisheries.patches import checks
from smallfisheries.patches.checks import Names
from smallfisheries.patches.ensemble import NUMBERS_PER_TIME, run_ensemble, simulate
from smallfisheries.patches.equations import STATE, Array
from smallfisheries.patches.scenarios import Scenario
from smallfisheries.patches.sweeps import swept
from smallfisheries.prose import summary

TRANSIENT = 4000
WINDOW = 1000
# The least swing, or change of range, that counts: a thousandth of capacity.
RESOLUTION = 1e-3

_SAMPLES_IN_MEMORY = 500_000


@dataclass(frozen=True)
class Cycle:
    """The long-run behaviour of one variable, as `cycle` returns it.

    Attributes
    ----------
    low, high : float
        Its range within the window.
    period : float
        Mean years between rises through the middle of the range. NaN without two such rises.
    oscillates : bool
        It both rises and falls by more than 0.001 within the window.
    drift : float
        How far `low` or `high` has moved by the next window.
    settled : bool
        The drift is under 0.001.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> cycle(scenario("hierarchy").both(X=0.9), transient=1000, window=100)
    Cycle: none, the variable does not oscillate
      range    1 to 1
      period   undefined
      settled  yes
    """

    low: float
    high: float
    period: float
    oscillates: bool
    drift: float

    def __repr__(self) -> str:
        period = "undefined" if math.isnan(self.period) else f"{self.period:.4g} years"
        settled = "yes" if self.settled else f"no, it drifts by {self.drift:.2g}"
        rows = {"range": f"{self.low:.4g} to {self.high:.4g}", "period": period, "settled": settled}
        return summary("Cycle" if self.oscillates else "Cycle: none, the variable does not oscillate", rows)

    @property
    def settled(self) -> bool:
        return self.drift < RESOLUTION


def attractor(
    scenario: Scenario,
    names: Names,
    values: ArrayLike,
    *,
    transient: float = TRANSIENT,
    window: float = WINDOW,
) -> pd.DataFrame:
    """The long-run range of each stock as one setting moves: the data of a bifurcation diagram.

    Each run follows the scenario's own start, so it finds one attractor of possibly several.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start.
    names : str or sequence of str
        What moves. Names given together take the same value.
    values : array_like, shape (n,)
        A run for each.
    transient, window : float
        The years to discard, and then to watch. A window shorter than the period drifts.

    Returns
    -------
    DataFrame
        By value: `F1_min`, `F1_max`, `F2_min` and `F2_max`; `drift`, the largest change in those four by
        the next window; and `settled`, if that is under 0.001.

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> ranges = attractor(scenario("oscillating"), "m1", [0, 0.1], transient=1000, window=300)
    >>> ranges[["F1_min", "F1_max"]].round(2)  # doctest: +NORMALIZE_WHITESPACE
         F1_min  F1_max
    m1
    0.0    0.01    0.88
    0.1    0.33    0.33
    """
    varied, times = swept(names, values), _two_windows(transient, window)
    at_once = max(1, _SAMPLES_IN_MEMORY // len(times))
    ranges = run_ensemble(scenario, varied, times, chunk_size=at_once, summarise=_stock_ranges)
    first, second = ranges.swapaxes(1, 2).reshape(2, 4, len(varied))
    drift = np.abs(second - first).max(axis=0)
    table = pd.DataFrame(first.T, index=varied.index, columns=["F1_min", "F1_max", "F2_min", "F2_max"])
    return table.assign(drift=drift, settled=drift < RESOLUTION)


def cycle(
    scenario: Scenario, variable: str = "F1", *, transient: float = TRANSIENT, window: float = WINDOW
) -> Cycle:
    """The range and period of one variable, once the transient has gone.

    Parameters
    ----------
    scenario : Scenario
        The parameters and the start.
    variable : {"F1", "F2", "X1", "X2"}
        Which to follow.
    transient, window : float
        The years to discard, and then to watch. A window shorter than the period drifts.

    Returns
    -------
    Cycle

    Examples
    --------
    >>> from smallfisheries import scenario
    >>> round(cycle(scenario("oscillating"), transient=1000, window=400).period)
    147
    """
    if not isinstance(variable, str) or variable not in STATE:
        raise InputError(f"Unknown variable {variable!r}. Choose from {', '.join(STATE)}.")
    times = _two_windows(transient, window)
    path = simulate(scenario, times)[variable].to_numpy()
    first, second = _ranges(path)
    low, high = first.tolist()
    path = _halves(path)[0]
    rise, fall = (path - np.minimum.accumulate(path)).max(), (np.maximum.accumulate(path) - path).max()
    oscillates = bool(min(rise, fall) > RESOLUTION)

    above = path - (low + high) / 2
    before = np.flatnonzero((above[:-1] < 0) & (above[1:] >= 0))
    rises = times[before] + (times[1] - times[0]) * above[before] / (above[before] - above[before + 1])
    period = float(np.diff(rises).mean()) if oscillates and len(rises) > 1 else math.nan
    return Cycle(low, high, period, oscillates, float(np.abs(second - first).max()))


def _two_windows(transient: float, window: float) -> Array:
    """Sample times at least twice a year; the middle one ends the first window and starts the second."""
    transient, window = checks.number("transient", transient), checks.number("window", window, positive=True)
    fits_in_memory(f"A window of {window:g} years", NUMBERS_PER_TIME * 4 * window)
    return np.linspace(transient, transient + 2 * window, 2 * max(200, math.ceil(2 * window)) + 1)


def _halves(paths: Array) -> tuple[Array, Array]:
    middle = len(paths) // 2
    return paths[: middle + 1], paths[middle:]


def _stock_ranges(states: Array) -> Array:
    return _ranges(states[:, :2])


def _ranges(paths: Array) -> Array:
    """Shape (window, low or high, ...) from paths of shape (times, ...)."""
    return np.array([[half.min(axis=0), half.max(axis=0)] for half in _halves(paths)])
