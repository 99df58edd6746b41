"""Figures of the chapter on the thesis's open questions."""

import calendar
from collections.abc import Mapping

import pandas as pd
from matplotlib.ticker import PercentFormatter

from smallfisheries.figures.bars import SMALL, draw_opposed
from smallfisheries.figures.layout import Panels
from smallfisheries.figures.palette import CLOSURES, GREY, INK, LOSS, PALE
from smallfisheries.figures.style import BookFigure, guide, panels, styled
from smallfisheries.prose import pct
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)


@styled
def collapses_by_message(shares: pd.Series) -> BookFigure:
    """The first row is the thesis's message, and the name of a control starts with that word."""
    figure, axes = panels(2.35)
    colours = [PALE if name.startswith("Control") else LOSS for name in shares.index]
    axes.bar_label(
        axes.barh(shares.index, shares, 0.7, color=[INK, *colours[1:]]),
        [pct(share, int(shares.max() < 0.1)) for share in shares],
        padding=3,
        size=SMALL,
    )
    guide(axes, x=shares.iloc[0])
    axes.set(xlabel="Nearby settings that collapse", ylim=(len(shares) - 0.4, -0.6))
    axes.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    return figure


@styled
def forms_of_influence(sweeps: Mapping[str, pd.DataFrame], years: float) -> BookFigure:
    """The total stock against ρ, for each form."""
    figure, axes = panels(1.9)
    for name, states in sweeps.items():
        axes.plot(states.F1 + states.F2, label=name)
    axes.set(xlabel="Outside influence, ρ₁ = ρ₂", ylabel=f"Total stock at year {years:g}", ylim=(0, None))
    figure.legend(loc="outside right center")
    return figure


@styled
def recovery_with_ties(shares: Mapping[str, pd.DataFrame]) -> BookFigure:
    """A panel for each comparison, with the shares that a link slows and speeds, by species."""
    sheet = Panels(None, len(shares), 1.25, sharey=True)
    for number, (axes, (title, table)) in enumerate(zip(sheet.axes, shares.items(), strict=True)):
        draw_opposed(axes, table)
        sheet.title(number, title)
    reach = max(abs(end) for axes in sheet.axes for end in axes.get_xlim())
    for axes in sheet.axes:
        axes.set_xlim(-reach, reach)
    return sheet.figure


@styled
def ban_timing(relative: Mapping[str, pd.DataFrame]) -> BookFigure:
    """For each season: a row for each last month of the ban, and a column for each set of assumptions."""
    figure, axes = panels(2.0)
    for (name, table), colour, dash in zip(relative.items(), CLOSURES, ("-", "--"), strict=True):
        axes.plot(table.median(axis=1), dash, color=colour, label=name)
        axes.fill_between(
            table.index, *(table.quantile(q, axis=1) for q in (0.25, 0.75)), color=colour, alpha=0.2, lw=0
        )
    axes.axvline(1, color=GREY, linewidth=0.8, linestyle=":", label="The real ban")
    axes.set_xticks(range(1, 13), calendar.month_abbr[1:])
    axes.set(xlabel="The ban ends with", ylabel="Benefit, against\nthe best timing")
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(loc="outside upper center", ncols=3)
    return figure
