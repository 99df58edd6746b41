"""Figures that belong to the octopus study alone."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap, TwoSlopeNorm
from matplotlib.ticker import PercentFormatter

from smallfisheries.figures.matrix import draw_break_even, heat_map
from smallfisheries.figures.palette import CLOSURES, INK, LOSS, PALE, STOCK
from smallfisheries.figures.style import BookFigure, guide, legend_above, panels, styled
from smallfisheries.matrix import Fit, MatrixModel
from smallfisheries.prose import sig
from smallfisheries.seam import on_demand
from smallfisheries.thesis.octopus.experiments import ENTRY_NAMES, least_on_grid

__getattr__ = on_demand(__name__)


@styled
def fitted_matrix(fit: Fit) -> BookFigure:
    figure, axes = panels(2.1)
    pattern = fit.pattern
    cells = {
        (i, j): f"{name} = {sig(value)}"
        for i, j, name, value in zip(pattern.targets, pattern.sources, ENTRY_NAMES, fit.entries, strict=True)
    }
    shade = np.where(pattern.survival | pattern.fecundity, np.minimum(fit.model.matrix, 1), np.nan)
    heat_map(axes, shade, cells, list(fit.model.stages))
    return figure


@styled
def closures(grid: pd.DataFrame, model: MatrixModel) -> BookFigure:
    """The thesis's grid of growth rates beside the exact break-even curves."""
    figure, (tiles, curves) = panels(3.3, 1, 2, width_ratios=[5, 4])
    change = 100 * (grid - 1)
    norm = TwoSlopeNorm(0, min(change.min(axis=None), -0.1), max(change.max(axis=None), 0.1))
    colours = LinearSegmentedColormap.from_list("", [LOSS, "white", STOCK]).with_extremes(bad=PALE)
    mesh = tiles.pcolormesh(
        grid.columns, grid.index, change, cmap=colours, norm=norm, edgecolors="white", lw=0.3
    )
    half = grid.index[1] / 2
    boundary = least_on_grid(grid).fillna(grid.index[-1] + 2 * half) - half
    tiles.stairs(boundary, np.arange(0.5, len(grid.columns) + 1), baseline=None, color=INK, linewidth=1.8)
    tiles.set(
        title="a) The thesis's grid", xlabel="Months closed in every 12", ylabel="Gain in closed months"
    )
    tiles.set_xticks(grid.columns)
    tiles.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    bar = figure.colorbar(mesh, location="bottom", label="Change per month over ten years (%)", aspect=30)
    bar.ax.set_xscale("linear")
    draw_break_even(curves, model, 12, "month")
    curves.set_title("b) Exact, in the long run")
    figure.legend(*curves.get_legend_handles_labels(), loc="lower right", labelspacing=0.25, borderpad=0)
    return figure


@styled
def real_closures(growth: pd.DataFrame, catch: pd.DataFrame, unclosed: float) -> BookFigure:
    """Two tables of `choices.outcomes`, against the fishing of stage 4. A band spans natural mortality."""
    figure, (rates, landed) = panels(2.7, 1, 2, sharex=True)
    looks = list(product(CLOSURES, ("-", "--")))
    for axes, table in ((rates, growth), (landed, catch - 1)) if len(growth) else ():
        for (name, values), (colour, dash) in zip(table.items(), looks, strict=False):
            by_fishing = values.groupby("last")
            low, high = by_fishing.min(), by_fishing.max()
            axes.plot(by_fishing.median(), dash, color=colour, label=name)
            axes.fill_between(low.index, low, high, color=colour, alpha=0.2 * (dash == "-"), lw=0)
        axes.set_xscale("log")
        if low.index[-1] < 20 * low.index[0]:  # It may hold only one power of ten, or none.
            axes.set_xticks(np.geomspace(low.index[0], low.index[-1], 3))
        axes.xaxis.set_major_formatter("{x:.3g}")
        axes.xaxis.set_minor_formatter("")
    rates.axhline(unclosed, color=INK, linewidth=0.8, label="No closure")
    guide(rates, y=1)
    landed.axhline(0, color=INK, linewidth=0.8)
    landed.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    rates.set(title="a) The stock", ylabel="Long-run growth per month, λ")
    landed.set(title="b) The catch", ylabel="Change in the first year")
    figure.supxlabel("Fishing mortality of fully mature females, f₄ (per month)")
    legend_above(figure, rates, 5)
    return figure
