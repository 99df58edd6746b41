"""The figure of a trend: the totals as counted, and the stock that lies behind them."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from smallfisheries.figures.layout import Panels, Target
from smallfisheries.figures.matrix import time_axis
from smallfisheries.figures.palette import GREY, INK, STOCK
from smallfisheries.figures.style import BookFigure, stage_labels, styled
from smallfisheries.inference import Level, TrendFit
from smallfisheries.inputs import instance

__all__ = ["side_by_side", "totals"]

_DATES_PER_TICK = 0.75  # a date is wider than a number
_VISIBLE_SEASON = 0.05  # a smaller swing would only blur the line of the stock
_TALLEST_BAND = 2  # times the largest total: a band that is wider would flatten the counts


@styled
def totals(
    trend: TrendFit,
    unit: str = "step",
    label: str = "Total count",
    *,
    reference: Level | None = None,
    sites: pd.DataFrame | None = None,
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
    sites : DataFrame, shape (steps, sites), optional
        The sites or indices behind the totals. Each is drawn faintly, scaled to the level of the totals.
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
    _draw_stock(axes, table, unit, ticks=8)
    if np.abs(np.log(table["seasonal"] / table["estimate"])).max() > _VISIBLE_SEASON:
        axes.plot(steps, table["seasonal"], "--", color=GREY, lw=0.8, zorder=1, label="With the season")
    if sites is not None:
        scaled = sites * sites.notna().mul(table["observed"], axis=0).sum() / sites.sum()
        lines = axes.plot(steps, scaled, ".-", color=GREY, alpha=0.4, lw=0.5, ms=2, zorder=0)
        lines[0].set_label("Each series, rescaled")
    if reference is not None:
        instance(reference, Level, "trend.level()")
        height = np.exp(np.log(table["estimate"].iloc[reference.steps]).mean())
        axes.plot([reference.steps[0], steps[-1]], [height] * 2, ":", color=INK, label="Reference level")
    axes.set_ylabel(label)
    sheet.legend()
    return sheet.figure


def _draw_stock(axes: Axes, table: pd.DataFrame, unit: str, ticks: int) -> None:
    steps, size = np.arange(len(table)), 3.5 if len(table) <= 120 else 1.5
    axes.plot(steps, table["observed"], "o", color=INK, ms=size, label="Observed", clip_on=False)
    axes.plot(steps, table["estimate"], "-", color=STOCK, zorder=3, label="Fitted stock")
    axes.fill_between(steps, table["low"], table["high"], color=STOCK, alpha=0.2, lw=0, label="95% band")
    largest = table[["observed", "estimate"]].max(axis=None)
    axes.set_ylim(0, min(1.05 * table.max(axis=None), _TALLEST_BAND * largest))
    first, last = steps[table["observed"].notna()][[0, -1]]
    if last - first < steps[-1]:  # Beyond the counts the band would fill the panel.
        axes.set_xlim(first - 0.5, last + 0.5)
    time_axis(axes, table.index, unit, ticks=ticks)
    if not pd.api.types.is_integer_dtype(table.index):
        axes.set_xticks(steps[first : last + 1 : math.ceil((last + 1 - first) / (ticks * _DATES_PER_TICK))])


@styled
def side_by_side(trends: Mapping[str, TrendFit], unit: str = "step") -> BookFigure:
    """Plot several series in a panel each, with the fitted stock and its 95 % band.

    Parameters
    ----------
    trends : dict of TrendFit
        By the title of each panel.
    unit : str
        The name of a time step, such as "month".

    Examples
    --------
    >>> import smallfisheries as sf
    >>> trends = {"Catch": sf.fit_trend([20, 31, 39, 52]), "Survey": sf.fit_trend([52, 47, 35, 29])}
    >>> len(side_by_side(trends).axes)
    2
    """
    columns = 2 if len(trends) in (2, 4) else 3
    sheet = Panels(None, len(trends), 0.5 + 1.5 * math.ceil(len(trends) / columns), columns)
    for number, (name, trend) in enumerate(zip(stage_labels(tuple(trends)), trends.values(), strict=True)):
        instance(trend, TrendFit, "fit_trend(counts)")
        _draw_stock(sheet.axes[number], trend.smoothed, unit, ticks=4)
        sheet.title(number, name)
    sheet.legend()
    return sheet.figure
