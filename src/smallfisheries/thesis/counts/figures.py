"""Figures of the chapter on what counts can tell."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.ticker import PercentFormatter

from smallfisheries.figures.layout import Panels
from smallfisheries.figures.palette import GREY, INK, LOSS, PALE
from smallfisheries.figures.style import BookFigure, guide, styled
from smallfisheries.figures.trend import totals
from smallfisheries.inference import WORLDS, TrendFit
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)

_COVERED = {"drift": "Drift", "level": "Level", "rates": "Determined rates"}
_NAMED_WORLDS = {"counting": "o-", "effort": "^-.", "environment": "s--"}


@styled
def worst_coverage(worst: pd.DataFrame, enough: float) -> BookFigure:
    """A panel per column of `experiments.worst_coverage`, with a cross for each share below `enough`."""
    sheet = Panels(None, len(_COVERED), 2.7, sharey=True)
    rows = pd.Series(range(len(worst)), worst.index)
    for number, (axes, (measure, title)) in enumerate(zip(sheet.axes, _COVERED.items(), strict=True)):
        shares = worst[measure]
        for chosen, marker, colour in ((shares >= enough, "o", INK), (shares < enough, "X", LOSS)):
            axes.plot(shares[chosen], rows[chosen], marker, color=colour, markersize=6)
        guide(axes, x=0.95)
        axes.axhline(len(WORLDS) - 0.5, color=PALE, linewidth=1)
        axes.set(xlim=(min(0.5, worst.min(axis=None) - 0.05), 1.04), ylim=(len(worst) - 0.5, -0.5))
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        sheet.title(number, title)
    sheet.axes[0].set_yticks(rows, worst.index.str.capitalize())
    sheet.label(x="Intervals that hold the truth")
    return sheet.figure


@styled
def power(declining: pd.DataFrame, fallen: pd.DataFrame) -> BookFigure:
    """The share of surveys that find a true decline in the drift and in the level, by world and months."""
    sheet = Panels(None, 2, 2.5, sharey=True)
    found = {"Drift: called declining": declining, "Level: called fallen": fallen}
    for number, (axes, (title, shares)) in enumerate(zip(sheet.axes, found.items(), strict=True)):
        years = shares.columns / 12
        for world, look in _NAMED_WORLDS.items():
            axes.plot(years, shares.loc[world], look, color=INK, label=world.capitalize(), zorder=3)
        others = axes.plot(years, shares.drop(list(_NAMED_WORLDS)).T, "-", color=GREY, linewidth=0.6)
        others[0].set_label("The other worlds")
        axes.set(xlim=(0.5, years.max() + 0.5), ylim=(0, 1.04), xticks=years, xlabel="Years surveyed")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        sheet.title(number, title)
    sheet.axes[0].set_ylabel("Share of surveys")
    sheet.legend()
    return sheet.figure


@styled
def fitted_totals(trends: Mapping[str, TrendFit]) -> BookFigure:
    """Each trend with its band, side by side on one scale."""
    sheet = Panels(None, len(trends), 2.7)
    for number, (axes, (name, trend)) in enumerate(zip(sheet.axes, trends.items(), strict=True)):
        totals(trend, "month", "" if number else "Animals counted", ax=axes)
        axes.get_legend().remove()  # type: ignore[union-attr]
        sheet.title(number, name)
    top = max(axes.get_ylim()[1] for axes in sheet.axes)
    for axes in sheet.axes:
        axes.set_ylim(0, top)
    sheet.legend()
    return sheet.figure
