"""Figures that belong to the two-patch study alone."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from smallfisheries.figures.bars import SMALL, draw_opposed
from smallfisheries.figures.dynamics import draw_classes, draw_outcomes, outcome_legend, swatches
from smallfisheries.figures.layout import Panels
from smallfisheries.figures.palette import (
    CATCH,
    COLLAPSE,
    GREY,
    INK,
    MOVEMENT,
    OPINION,
    OPINIONS,
    PALE,
    STOCK,
    STOCK_SHADES,
)
from smallfisheries.figures.style import BookFigure, legend_above, panels, styled
from smallfisheries.patches import Scenario, SobolStudy
from smallfisheries.prose import num, sig, symbol
from smallfisheries.seam import on_demand
from smallfisheries.thesis.two_patch.moderation import REVERSED, UNLINKED

__getattr__ = on_demand(__name__)

_MOST_POINTS = 2048
_UNVARIED = "#BBBBBB"
_VIEWS = {
    "Both fish": PALE,
    "Only 1 conserves": OPINIONS[0],
    "Only 2 conserves": OPINIONS[1],
    "Both conserve": OPINION,
}
_STOCKS = {"Collapse": COLLAPSE, "Lasting stocks": STOCK_SHADES[4], "Full stocks": STOCK_SHADES[3]}
_RIVALS = {REVERSED: "-", UNLINKED: "--"}
_COUPLINGS = {"Movement": MOVEMENT, "Influence": OPINION}


@styled
def influence_plane(classes: pd.DataFrame, published_edge: pd.Series) -> BookFigure:
    """Classes 0, 1 and 2 by ρ₂ (columns) and ρ₁ (rows), with the first ρ₂ of class 2 for each ρ₁."""
    figure, (whole, strip) = panels(2.9, 1, 2)
    for axes, title in ((whole, "a) The whole plane"), (strip, "b) Its lower edge, enlarged")):
        draw_classes(axes, classes, _STOCKS)
        axes.set(title=title, xlabel="Influence over community 2, ρ₂")
    whole.set_ylabel("Influence over community 1, ρ₁")
    marks = strip.plot(
        published_edge,
        published_edge.index,
        "o",
        color="white",
        mec=INK,
        label="Authors' edge of full stocks",
    )
    strip.set_ylim(top=1.5 * published_edge.index.max())
    figure.legend(handles=[*swatches(_STOCKS), *marks], loc="outside upper center", ncols=4)
    return figure


@styled
def final_views(planes: Mapping[str, pd.DataFrame]) -> BookFigure:
    """Who ends up conserving, from final states indexed by the initial X₁ and X₂."""
    figure, row = panels(2.45, 1, len(planes), sharex=True, sharey=True)
    for letter, axes, (title, states) in zip(ascii_lowercase, row, planes.items(), strict=False):
        views = (states["X1"] > 0.5) + 2 * (states["X2"] > 0.5)
        draw_classes(axes, views.unstack("x"), _VIEWS)
        axes.set(title=f"{letter}) {title}", xlim=(0, 1), ylim=(0, 1), aspect="equal")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_ticks([0, 0.5, 1], ["0", "0.5", "1"])
    figure.supxlabel("Conservationists in community 1 at the start, X₁")
    row[0].set_ylabel("In community 2, X₂")
    figure.legend(handles=swatches(_VIEWS), loc="outside upper center", ncols=4)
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
        axes.axvspan(*bounds, color=PALE, linewidth=0, label="The narrow study's range")
        axes.plot(values[points], stock[points], ".", color=GREY, ms=2, mew=0, label="_")
        bins = pd.cut(values, 25)
        axes.plot(
            values.groupby(bins, observed=True).mean(),
            stock.groupby(bins, observed=True).mean(),
            "-",
            color=STOCK,
            label="Mean over the other three",
        )
        axes.set_xlabel(symbol(name))
        ticks = np.linspace(min(values.min(), bounds[0]), max(values.max(), bounds[1]), 3).round(3)
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    row[0].set_ylabel(f"Stock F₁ at year {years:g}")
    legend_above(figure, row[0])
    return figure


@styled
def basins(outcomes: pd.DataFrame, start: float, tipping: float) -> BookFigure:
    figure, axes = panels(3.0)
    draw_outcomes(axes, outcomes)
    axes.axhline(start, color=INK, linewidth=0.9, linestyle="--")
    axes.plot(tipping, start, "o", color="white", markeredgecolor=INK, markersize=6)
    axes.set(xlabel="Outside influence, ρ₁ = ρ₂", ylabel="Initial share of conservationists")
    outcome_legend(figure)
    return figure


@styled
def norm_grid(paths: Mapping[tuple[float, float], pd.Series], influence: str) -> BookFigure:
    side = int(np.sqrt(len(paths)))
    figure, grid = panels(3.9, side, side, sharex=True, sharey=True)
    for axes, ((d1, rho), path) in zip(grid.flat, paths.items(), strict=True):
        axes.plot(path, color=STOCK, linewidth=1)
        axes.set_ylim(-0.05, 1.05)
        if axes in grid[0]:
            axes.set_title(f"{symbol(influence)} = {rho:g}", loc="center")
        if axes in grid[:, 0]:
            axes.set_ylabel(f"d₁ = {d1:g}")
    figure.supxlabel("Year")
    figure.supylabel("Stock F₁ (share of capacity)")
    return figure


def _draw_indices(axes: Axes, indices: pd.DataFrame) -> None:
    """For each coupling, a pale first-order bar beside a solid total one."""
    for place, (name, colour) in enumerate(_COUPLINGS.items()):
        for shift, index, alpha in ((-0.21, "S1", 0.4), (0.21, "ST", 1)):
            value, margin = indices.loc[name, [index, f"{index}_conf"]]
            axes.bar(place + shift, np.nan_to_num(value), 0.4, color=colour, alpha=alpha, lw=0)
            axes.plot([place + shift] * 2, [value - margin, value + margin], "-", color=INK, linewidth=0.8)
            words = "none" if np.isnan(value) else num(value, 2)
            axes.text(
                place + shift,
                np.nan_to_num(value + margin) + 0.01,
                words,
                ha="center",
                va="bottom",
                size=SMALL,
            )


@styled
def couplings(indices: Mapping[str, pd.DataFrame], local: Sequence[float]) -> BookFigure:
    """SALib's indices for each output, then the thesis's `local` measure of each coupling."""
    sheet = Panels(None, len(indices) + 1, 2.3)
    *row, last = sheet.axes
    for axes, table in zip(row, indices.values(), strict=True):
        _draw_indices(axes, table)
        axes.set(ylim=(0, 1.12), yticks=[0, 0.5, 1])
        axes.tick_params(labelleft=axes is row[0])
    row[0].set_ylabel("Share of the variance")
    bars = last.bar([0, 1], local, 0.5, color="white", hatch="////", ec=list(_COUPLINGS.values()))
    last.bar_label(bars, [sig(value, 2) for value in local], size=SMALL)
    last.set(xlim=(-0.5, 1.5), yticks=[])
    last.margins(y=0.15)
    last.set_ylabel("Local sensitivity, L₁")
    for number, (axes, title) in enumerate(zip(sheet.axes, [*indices, "Thesis Table 4"], strict=True)):
        axes.set_xticks([0, 1], ["Movement\nm", "Influence\nρ"], size=SMALL)
        sheet.title(number, title)
    keys = {
        "First order: alone": Patch(color=GREY, alpha=0.4, lw=0),
        "Total: alone and with the other": Patch(color=GREY),
    }
    sheet.legend(keys)
    return sheet.figure


def draw_totals(axes: Axes, totals: pd.DataFrame) -> None:
    """Total indices, by coupling (rows) and output (columns)."""
    places = np.arange(totals.shape[1])
    for shift, (name, colour) in zip((-0.2, 0.2), _COUPLINGS.items(), strict=True):
        axes.bar(places + shift, totals.loc[name].fillna(0), 0.38, color=colour, label=name)
    axes.set_xticks(places, totals.columns)
    axes.set(ylabel="Sobol index", ylim=(0, 1.05), yticks=[0, 1])
    axes.legend(loc="center left", bbox_to_anchor=(0.98, 0.5), fontsize=SMALL, handlelength=0.8)


@styled
def settling(by_size: Mapping[str, pd.DataFrame]) -> BookFigure:
    """For each output, the total indices by (base samples, coupling)."""
    sheet = Panels(None, len(by_size), 1.85, sharex=True, sharey=True)
    for number, (axes, (title, table)) in enumerate(zip(sheet.axes, by_size.items(), strict=True)):
        for (name, colour), dash in zip(_COUPLINGS.items(), ("-", "--"), strict=True):
            total, margin = (table.xs(name, level=1)[column] for column in ("ST", "ST_conf"))
            axes.plot(total, dash, color=colour, label=name)
            axes.fill_between(total.index, total - margin, total + margin, color=colour, alpha=0.2, lw=0)
        axes.set_xlim(total.index[0] / 1.1, total.index[-1] * 1.1)
        axes.set_xscale("log", base=2)
        axes.set_xticks(total.index[::-2], [num(size) for size in total.index[::-2]])
        sheet.title(number, title)
    sheet.axes[0].set_ylabel("Total index")
    sheet.label("Base samples")
    sheet.legend()
    return sheet.figure


@styled
def lead_maps(leads: pd.DataFrame, main: Scenario) -> BookFigure:
    """A map for each column of the leads of influence, which are by (X₁, X₂)."""
    figure, row = panels(2.45, 1, leads.shape[1], sharex=True, sharey=True)
    movement, influence = _COUPLINGS.values()
    shades = LinearSegmentedColormap.from_list("", [movement, "white", influence]).with_extremes(
        bad=_UNVARIED
    )
    for letter, axes, (title, lead) in zip(ascii_lowercase, row, leads.items(), strict=False):
        cells = lead.unstack(0)
        mesh = axes.pcolormesh(cells.columns, cells.index, cells, cmap=shades, vmin=-1, vmax=1)
        (mark,) = axes.plot(main.X1, main.X2, "o", color="white", mec=INK, ms=5, label="The main start")
        axes.set(title=f"{letter}) {title}", xticks=[0.2, 0.5, 0.8], yticks=[0.2, 0.5, 0.8])
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
    row[0].set_ylabel("In community 2")
    row[len(row) // 2].set_xlabel("Conservationists in community 1 at the start")
    bar = figure.colorbar(mesh, ax=row, ticks=[-1, -0.5, 0, 0.5, 1], aspect=18, pad=0.02)
    bar.set_ticklabels(["−1 Movement", "−0.5", "0 Equal", "+0.5", "+1 Influence"])
    unvaried = Patch(color=_UNVARIED, label="The same in nearly every run")
    figure.legend(handles=[mark, unvaried], loc="outside upper center", ncols=2)
    return figure


@styled
def pressure(shares: Mapping[str, pd.DataFrame]) -> BookFigure:
    """A row of panels for each domain, from its `Pressure.shares`."""
    figure, grid = panels(1.2 * len(shares), len(shares), 2, sharey=True, squeeze=False)
    headings = {
        "collapses": {"sinks": "Caused", "saves": "Averted"},
        "total stock": {"costs": "Fewer fish", "adds": "More fish"},
    }
    letters = iter(ascii_lowercase)
    for row, (domain, table) in zip(grid, shares.items(), strict=True):
        for axes, (output, names) in zip(row, headings.items(), strict=True):
            draw_opposed(axes, table[list(names)].rename(columns=names))
            axes.set_title(f"{next(letters)}) {domain}: {output}")
        left, right = np.transpose([axes.get_xlim() for axes in row])
        for axes in row:
            axes.set_xlim(left.min(), right.max())
    return figure


def draw_gains(axes: Axes, gains: pd.DataFrame) -> None:
    """The net shares of `moderation.gains`, against φ."""
    for rival, dash in _RIVALS.items():
        if rival not in gains:
            continue
        for output, colour, side in (("Total stock", STOCK, "bottom"), ("Catch", CATCH, "top")):
            net = gains[rival, output, "net"]
            axes.plot(net, dash, color=colour)
            if dash == "-":
                name = f" {output.split()[-1].capitalize()}"
                axes.text(net.index[-1], net.iloc[-1], name, color=colour, size=SMALL, va=side)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set_xlim(0, 1.05)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))


@styled
def moderation(gains: pd.DataFrame) -> BookFigure:
    figure, axes = panels(2.1)
    draw_gains(axes, gains)
    axes.set_xlabel("A conservationist's landings, against a fisher's")
    axes.set_ylabel("Settings that do better,\nless those that do worse")
    keys = [axes.plot([], [], dash, color=INK)[0] for dash in _RIVALS.values()]
    figure.legend(keys, list(_RIVALS), loc="outside right center")
    return figure
