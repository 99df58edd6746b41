"""Figures of global sensitivity."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from smallfisheries.figures.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    BookFigure,
    guide,
    legend_above,
    panels,
    styled,
)
from smallfisheries.patches import SobolStudy
from smallfisheries.prose import symbol

_MOST_POINTS = 2048


def _output_name(output: str) -> str:
    return "Collapse of both" if output == "collapse" else f"Stock {symbol(output)}"


def _say_constant(axes: Axes) -> None:
    axes.text(
        0.5, 0.5, "Undefined: the\noutput never varies", ha="center", va="center", transform=axes.transAxes
    )


def _bars(axes: Axes, indices: pd.DataFrame) -> None:
    rows = np.arange(len(indices))
    whiskers = {"linewidth": 0.7, "ecolor": INK}
    for shift, index, colour, label in ((-0.19, "S1", ORANGE, "First order"), (0.19, "ST", BLUE, "Total")):
        axes.barh(
            rows + shift,
            indices[index],
            0.38,
            xerr=indices[f"{index}_conf"],
            color=colour,
            label=label,
            error_kw=whiskers,
        )
    axes.set_yticks(rows, [symbol(name) for name in indices.index])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    guide(axes, x=0)
    if indices["ST"].isna().all():
        _say_constant(axes)


@styled
def indices(studies: Mapping[str, pd.DataFrame]) -> BookFigure:
    """A row of panels for each study and a column for each output."""
    first = next(iter(studies.values()))
    outputs = first.index.unique(0)
    height = 0.9 + len(studies) * (0.8 + 0.135 * len(first) / len(outputs))
    figure, grid = panels(height, len(studies), len(outputs), sharex=True, sharey=True, squeeze=False)
    for row, (title, table) in zip(grid, studies.items(), strict=True):
        row[0].set_ylabel(title)
        for axes, output in zip(row, outputs, strict=True):
            _bars(axes, table.loc[output])
    for axes, output in zip(grid[0], outputs, strict=True):
        axes.set_title(_output_name(output))
    figure.supxlabel("Sobol index (share of variance)")
    legend_above(figure, grid[0, 0])
    return figure


@styled
def convergence(studies: Mapping[str, pd.DataFrame | None]) -> BookFigure:
    figure, row = panels(2.5, 1, len(studies), sharey=True)
    for axes, (title, table) in zip(row, studies.items(), strict=True):
        axes.set(title=title, xlabel="Base samples")
        if table is None:
            _say_constant(axes)
            continue
        for name, steps in table.groupby(level=1, sort=False):
            sizes, total, margin = steps.index.get_level_values(0), steps["ST"], steps["ST_conf"]
            (line,) = axes.plot(sizes, total, label=symbol(name))
            axes.fill_between(sizes, total - margin, total + margin, color=line.get_color(), alpha=0.15, lw=0)
        axes.set_xscale("log", base=2)
        axes.set_xticks(sizes[::2], sizes[::2])
    row[0].set_ylabel("Total index for F₁")
    legend_above(figure, row[0])
    return figure


@styled
def response(study: SobolStudy, nearby: Mapping[str, tuple[float, float]], years: float) -> BookFigure:
    """F₁ against each input over the whole sample, with the range of the narrower study shaded."""
    figure, row = panels(2.4, 1, len(nearby), sharey=True)
    # The rows of a base sample share most of their inputs, so only its first is drawn.
    group = len(study.varied) // study.n
    points = slice(0, group * _MOST_POINTS, group)
    stock = study.states["F1"]
    for axes, (name, bounds) in zip(row, nearby.items(), strict=True):
        values = study.varied[name]
        axes.axvspan(*bounds, color=ORANGE, alpha=0.25, linewidth=0, label="±50% of the main scenario")
        axes.plot(values[points], stock[points], ".", color=GREY, ms=2, mew=0, label="_")
        bins = pd.cut(values, 25)
        axes.plot(
            values.groupby(bins, observed=True).mean(),
            stock.groupby(bins, observed=True).mean(),
            "-",
            color=BLUE,
            label="Mean over the other three",
        )
        axes.set_xlabel(symbol(name))
        axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    row[0].set_ylabel(f"Stock F₁ at year {years:g}")
    legend_above(figure, row[0])
    return figure
