"""The figure of a trend: the totals as counted, and the stock that lies behind them."""

import math

import numpy as np
import pandas as pd

from smallfisheries.figures.layout import Panels, Target
from smallfisheries.figures.matrix import time_axis
from smallfisheries.figures.style import BLUE, GREY, INK, SKY, VERMILION, BookFigure, styled
from smallfisheries.inference import Level, TrendFit
from smallfisheries.inputs import instance

__all__ = ["totals"]

_MOST_DATES = 6
_VISIBLE_SEASON = 0.05  # a smaller swing would only blur the line of the stock
_TALLEST_BAND = 2  # times the largest total: a band that is wider would flatten the counts


@styled
def totals(
    trend: TrendFit,
    unit: str = "step",
    label: str = "Total count",
    *,
    reference: Level | None = None,
    ax: Target = None,
) -> BookFigure:
    """Plot the totals with the fitted stock and its 95 % band, and the season where there is one.

    Parameters
    ----------
    trend : TrendFit
        From `fit_trend`. The band is that of the stock, so noisy totals may well lie outside it.
    unit : str
        The name of a time step, such as "month".
    label : str
        What the totals are, such as "Catch per unit of effort".
    reference : Level, optional
        From `trend.level`. The fitted stock of that period is drawn as a line onward.
    ax : Axes, optional
        Where to draw.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> trend = sf.fit_trend([520, 470, 455, 390, 370, 310, 305, 260, 240, 205], period=1)
    >>> [text.get_text() for text in totals(trend, "year").legends[0].texts]
    ['Observed', 'Fitted stock', '95% band']
    """
    instance(trend, TrendFit, "fit_trend(counts)")
    table, sheet = trend.smoothed, Panels(ax, 1, 2.7)
    (axes,), steps = sheet.axes, np.arange(len(table))
    size = 3.5 if len(table) <= 120 else 1.5
    axes.plot(steps, table["observed"], "o", color=INK, ms=size, label="Observed", clip_on=False)
    axes.plot(steps, table["estimate"], "-", color=BLUE, zorder=3, label="Fitted stock")
    axes.fill_between(steps, table["low"], table["high"], color=SKY, alpha=0.35, lw=0, label="95% band")
    if np.abs(np.log(table["seasonal"] / table["estimate"])).max() > _VISIBLE_SEASON:
        axes.plot(steps, table["seasonal"], "--", color=GREY, lw=0.8, zorder=1, label="With the season")
    if reference is not None:
        instance(reference, Level, "trend.level()")
        height = np.exp(np.log(table["estimate"].iloc[reference.steps]).mean())
        axes.plot(
            [reference.steps[0], steps[-1]], [height] * 2, ":", color=VERMILION, label="Reference level"
        )
    largest = table[["observed", "estimate"]].max(axis=None)
    axes.set(ylim=(0, min(1.05 * table.max(axis=None), _TALLEST_BAND * largest)), ylabel=label)
    time_axis(axes, table.index, unit, ticks=8)
    if not pd.api.types.is_integer_dtype(table.index):
        axes.set_xticks(steps[:: math.ceil(len(steps) / _MOST_DATES)])
    sheet.legend()
    return sheet.figure
