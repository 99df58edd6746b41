"""The octopus matrix with seasonal recruitment, under a ban that can fall in any month."""

from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.matrix import MatrixModel
from smallfisheries.matrix.checks import Floats, check_between
from smallfisheries.matrix.closures import long_run_rate
from smallfisheries.matrix.measures import fishing_mortality

_MONTHS = np.arange(1, 13)


def ban_ending(month: int, length: float) -> Floats:
    """The closed share of each month from January, for a ban that ends with calendar `month`.

    Examples
    --------
    >>> ban_ending(1, 1.5).tolist()
    [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5]
    """
    check_between(length, "length", 0, 12)
    return np.clip(length - (month - _MONTHS) % 12, 0, 1).astype(float)


def with_larvae(model: MatrixModel, months: int) -> MatrixModel:
    """The same stock, with the same λ, whose young spend these months out of reach before stage 1.

    The larval months are its first stages, so its births come that long before its recruits.
    """
    survival, fecundity = (np.pad(each, (months, 0)) for each in (model.survival, model.fecundity))
    survival[1 : months + 1, :months] = np.eye(months)
    return MatrixModel(survival, np.roll(fecundity, -months, axis=0) * model.growth_rate**months)


def recruitment(month: ArrayLike, amplitude: ArrayLike, peak: ArrayLike, peaks: int = 1) -> Floats:
    """The factor on fecundity in a calendar month: a cosine with a mean of 1 over the year."""
    return np.asarray(1 + np.multiply(amplitude, np.cos(2 * np.pi * peaks * np.subtract(month, peak) / 12)))


def _survivals(model: MatrixModel, closed: ArrayLike, natural_mortality: ArrayLike) -> list[Floats]:
    fishing = fishing_mortality(model.survival, natural_mortality)
    return [model.survival * np.exp(fishing * share) for share in np.broadcast_to(closed, 12)]


def busiest_month(
    model: MatrixModel, amplitude: float, peak: float, closed: ArrayLike = 0, natural_mortality: float = 0
) -> int:
    """The calendar month in which most recruits arrive, in the long run and with the trend taken out.

    There is one `peak` a year of recruits per female. The rest is as for `seasonal_growth`.
    """
    births = [model.fecundity * recruitment(month, amplitude, peak) for month in _MONTHS]
    months = np.add(_survivals(model, closed, natural_mortality), births)
    values, vectors = np.linalg.eig(reduce(np.matmul, months[::-1]))
    stock, growth = np.abs(vectors[:, values.real.argmax()]), values.real.max() ** (1 / 12)
    recruits = []
    for month, born in zip(months, births, strict=True):
        recruits.append((born @ stock).sum())
        stock = month @ stock / growth
    return int(_MONTHS[np.argmax(recruits)])


def peak_for(model: MatrixModel, amplitude: float, month: int) -> int:
    """The peak of recruits per female that brings most recruits to an unclosed stock in calendar `month`.

    A survey sees the number of recruits, which peaks at another time because the breeders come in waves too.
    """
    return (month - busiest_month(model, amplitude, peak=12) - 1) % 12 + 1


def seasonal_growth(model: MatrixModel, seasons: pd.DataFrame, closed: ArrayLike, peaks: int) -> Floats:
    """Long-run growth per month when recruitment follows a cosine whose mean is the fitted value.

    A closed month has no deaths from fishing, as under `Measure` on all the grounds with effort removed.

    Parameters
    ----------
    model : MatrixModel
        The monthly rates.
    seasons : DataFrame
        A row for each setting: the `amplitude` of recruitment as a share of its mean, the calendar month of
        a `peak`, which need not be whole, and the monthly natural mortality `M`.
    closed : array_like, shape (12,)
        The closed share of each month from January.
    peaks : int
        How many there are in a year, evenly spaced.

    Examples
    --------
    >>> model = MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]])
    >>> seasons = pd.DataFrame({"amplitude": [0, 1], "peak": 3, "M": 0.1})
    >>> seasonal_growth(model, seasons, ban_ending(1, 1.5), peaks=1).round(3).tolist()
    [0.979, 0.963]
    """
    amplitude, peak, natural = (
        seasons[name].to_numpy()[:, None, None] for name in ("amplitude", "peak", "M")
    )
    for extreme in (amplitude.min(), amplitude.max()):
        check_between(float(extreme), "amplitude", 0, 1)
    births = [model.fecundity * recruitment(month, amplitude, peak, peaks) for month in _MONTHS]
    return long_run_rate(list(np.add(_survivals(model, closed, natural), births)))
