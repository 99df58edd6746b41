"""Figures of the two-patch model through time and across parameters."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from smallfisheries.errors import InputError
from smallfisheries.figures import palette
from smallfisheries.figures.layout import Panels, Target, given_axes, titled, with_columns
from smallfisheries.figures.palette import COLLAPSE, GREY, INK, OPINIONS, PALE, STOCKS
from smallfisheries.figures.style import BookFigure, guide, styled
from smallfisheries.inputs import whole_number
from smallfisheries.patches import sweeps as sweeping
from smallfisheries.patches.equations import INPUTS
from smallfisheries.patches.stability import HopfPoint
from smallfisheries.prose import symbol
from smallfisheries.seam import on_demand

__all__ = ["bifurcation", "planes", "sweeps", "trajectories"]
__getattr__ = on_demand(__name__)

Tables: TypeAlias = pd.DataFrame | Sequence[pd.DataFrame] | Mapping[str, pd.DataFrame]

STOCK = "Stock (share of capacity)"
_LINES = {
    "F1": {"color": STOCKS[0], "linestyle": "-", "label": "Stock F₁", "linewidth": 2, "zorder": 3},
    "F2": {"color": STOCKS[1], "linestyle": "--", "label": "Stock F₂", "zorder": 4},
    "X1": {"color": OPINIONS[0], "linestyle": "-", "label": "Conservationists X₁", "linewidth": 1.3},
    "X2": {"color": OPINIONS[1], "linestyle": "--", "label": "Conservationists X₂", "linewidth": 0.9},
}
_AXIS_LABELS = {
    "m1": "Movement into patch 1, m₁ (per year)",
    "m2": "Movement into patch 2, m₂ (per year)",
    "rho1": "Influence of community 2 over community 1, ρ₁",
    "rho2": "Influence of community 1 over community 2, ρ₂",
}
_OUTCOMES = {
    "Both collapse": COLLAPSE,
    "Only patch 1 lasts": STOCKS[0],
    "Only patch 2 lasts": STOCKS[1],
    "Both last": palette.STOCK,
}


def _symbols(names: object) -> str:
    """The name that a sweep gives its index, such as rho1=rho2, in symbols. Other text is left alone."""
    parts = str(names or "").split("=")
    return " = ".join(map(symbol, parts)) if set(parts) <= set(INPUTS) else "=".join(parts)


def _axis_label(names: object) -> str:
    return _AXIS_LABELS.get(str(names), _symbols(names))


def _states(run: Any) -> pd.DataFrame:
    table = with_columns(run.to_frame() if isinstance(run, pd.Series) else run, [], "simulate")
    if table.index.nlevels > 1 or not any(name in _LINES for name in table):
        raise InputError("Expected a table as from simulate, with some of the columns F1, F2, X1 and X2.")
    return table[[name for name in table if name in _LINES]]


def _draw(axes: Axes, states: pd.DataFrame) -> None:
    for name, values in states.sort_index().items():
        axes.plot(values, **_LINES[name])  # type: ignore[arg-type]
    axes.margins(x=0)


@styled
def trajectories(runs: Tables, columns: int = 3, *, ax: Target = None) -> BookFigure:
    """Plot stocks and opinions through time, in a panel for each run.

    Parameters
    ----------
    runs : DataFrame, or a list or mapping of them
        From `simulate`, with any of its columns. A mapping's keys are the titles.
    columns : int
        The most panels in a row.
    ax : Axes or array of Axes, optional
        Where to draw: one for each panel.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> figure = trajectories(patches.simulate(patches.scenario("hierarchy"), range(101)))
    >>> figure.axes[0].get_xlim() == (0, 100)
    True
    """
    paths = {title: _states(run) for title, run in titled(runs).items()}
    rows = math.ceil(len(paths) / whole_number("columns", columns, 1))
    sheet = Panels(ax, len(paths), 1.0 + 1.45 * rows, columns, sharey=True)
    for number, (title, states) in enumerate(paths.items()):
        _draw(sheet.axes[number], states)
        sheet.title(number, title)
    for axes in sheet.axes:
        axes.set_ylim(-0.04, max(1.04, axes.get_ylim()[1]))
    opinions = any("X1" in states or "X2" in states for states in paths.values())
    sheet.label("Year", "Share of capacity or of people" if opinions else STOCK)
    sheet.legend()
    return sheet.figure


@styled
def sweeps(
    results: Tables,
    threshold: float = sweeping.COLLAPSE_THRESHOLD,
    years: float | None = None,
    *,
    ax: Target = None,
) -> BookFigure:
    """Plot the final stocks against a setting, in a panel for each sweep.

    Parameters
    ----------
    results : DataFrame, or a list or mapping of them
        From `sweep`. A mapping's keys label the x axes.
    threshold : float
        The stock at which to mark collapse.
    years : float, optional
        The length of the runs, for the label.
    ax : Axes or array of Axes, optional
        Where to draw: one for each panel.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> figure = sweeps(patches.sweep(patches.scenario("hierarchy"), "m2", [0, 0.5, 1]))
    >>> figure.axes[0].get_xlabel()
    'Movement into patch 2, m₂ (per year)'
    """
    tables = titled(results)
    sheet = Panels(ax, len(tables), 2.5, sharey=True)
    for number, (axes, (label, states)) in enumerate(zip(sheet.axes, tables.items(), strict=True)):
        _draw(axes, _states(with_columns(states, ["F1", "F2"], "sweep")[["F1", "F2"]]))
        axes.axhline(threshold, color=GREY, linewidth=0.8, linestyle=":", label="Collapse threshold")
        axes.set_xlabel(label if isinstance(results, Mapping) else _axis_label(states.index.name))
        sheet.title(number, "")
    stock = "Final stock" if years is None else f"Stock at year {years:g}"
    sheet.axes[0].set_ylabel(f"{stock}\n(share of capacity)")
    sheet.legend()
    return sheet.figure


def draw_classes(axes: Axes, classes: pd.DataFrame, colours: Mapping[str, str]) -> None:
    """Classes 0, 1, … as tiles, with the columns along x and the index along y."""
    shades = ListedColormap(list(colours.values()))
    axes.pcolormesh(classes.columns, classes.index, classes, cmap=shades, vmin=-0.5, vmax=len(colours) - 0.5)


def swatches(colours: Mapping[str, str]) -> list[Patch]:
    return [Patch(color=colour, label=label) for label, colour in colours.items()]


def draw_outcomes(axes: Axes, outcomes: pd.DataFrame) -> None:
    draw_classes(axes, outcomes, _OUTCOMES)
    axes.set(xlim=(outcomes.columns[0], outcomes.columns[-1]), ylim=(outcomes.index[0], outcomes.index[-1]))


def outcome_legend(figure: BookFigure) -> None:
    """The key to `draw_outcomes`, above the figure."""
    figure.legend(handles=swatches(_OUTCOMES), loc="outside upper center", ncols=4)


def _outcome_grid(plane: Any, threshold: float) -> pd.DataFrame:
    """Final states or their outcomes, as codes with a row for each y and a column for each x."""
    names = getattr(plane, "attrs", {})
    if isinstance(plane, pd.DataFrame) and "F1" in plane:
        plane = sweeping.outcomes(plane, threshold)
    if isinstance(plane, pd.Series) and plane.index.nlevels == 2:
        plane = plane[~plane.index.duplicated()].unstack(0)
    if not isinstance(plane, pd.DataFrame) or min(plane.shape) < 2 or not plane.isin(range(4)).all(axis=None):
        raise InputError("Expected the result of plane, or its outcomes, with two or more values each way.")
    grid = plane.sort_index().sort_index(axis=1)
    grid.attrs = names
    return grid


def _common_range(indexes: Iterable[pd.Index]) -> tuple[float, float] | None:
    """The range that all cover, to within a hundredth of it, if there is one."""
    ends = np.array([(index[0], index[-1]) for index in indexes], dtype=float)
    low, high = ends.min(), ends.max()
    return (low, high) if np.abs(ends - (low, high)).max() <= (high - low) / 100 else None


@styled
def planes(
    outcomes: Tables | pd.Series | Mapping[str, pd.Series],
    marked: float | None = None,
    *,
    threshold: float = sweeping.COLLAPSE_THRESHOLD,
    ax: Target = None,
) -> BookFigure:
    """Map which stocks persist over two settings, in a panel for each plane.

    Parameters
    ----------
    outcomes : DataFrame or Series, or a list or mapping of them
        From `plane`, or its `outcomes`. A mapping's keys are the titles. Outcomes with x unstacked take
        their labels from the names of their columns and index.
    marked : float, optional
        A value of x at which to draw a line.
    threshold : float
        The stock that counts as collapse, for states that `outcomes` has not classified.
    ax : Axes or array of Axes, optional
        Where to draw: one for each panel.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> states = patches.plane(patches.scenario("hierarchy"), "h1", [0.1, 2], "r2", [0.2, 0.6])
    >>> axes = planes(states).axes[0]
    >>> axes.get_xlabel(), axes.get_ylabel()
    ('h₁', 'r₂')
    """
    grids = {title: _outcome_grid(plane, threshold) for title, plane in titled(outcomes).items()}
    by_parameter = all(
        title in INPUTS and grid.attrs.get("y", title) == title for title, grid in grids.items()
    )
    # Unstacking loses the names of the axes. Eight such grids are the thesis's Figure 11, with ρ₁ along x.
    unnamed = "rho1" if by_parameter and len(grids) == 8 else None
    x_names = [grid.attrs.get("x", unnamed or grid.columns.name) for grid in grids.values()]
    x_range = _common_range(grid.columns for grid in grids.values())
    y_range = _common_range(grid.index for grid in grids.values())
    height = max(3.0, 0.9 + 1.4 * math.ceil(len(grids) / 4))
    sheet = Panels(ax, len(grids), height, 4, sharex=bool(x_range), sharey=bool(y_range))
    one_x, one_y = (len(grids) > 1 and sheet.own and same for same in (len(set(x_names)) == 1, by_parameter))
    for number, (axes, (title, grid)) in enumerate(zip(sheet.axes, grids.items(), strict=True)):
        draw_outcomes(axes, grid)
        sheet.title(number, _symbols(title))
        if marked is not None:
            axes.axvline(marked, color=INK, linewidth=0.8, linestyle="--")
        axes.set(xlim=x_range, ylim=y_range)
        if len(grids) > 1:
            ticks = np.linspace(*axes.get_xlim(), 3)
            axes.set_xticks(ticks, [f"{tick:.4g}" for tick in ticks])
        label = _axis_label if len(grids) == 1 else _symbols
        y_name = grid.attrs.get("y", title if by_parameter else grid.index.name)
        axes.set(xlabel="" if one_x else label(x_names[number]), ylabel="" if one_y else label(y_name))
    sheet.label(
        _axis_label(x_names[0]) if one_x else "",
        "Value of the parameter named above the panel" if one_y else "",
    )
    sheet.legend(dict(zip(_OUTCOMES, swatches(_OUTCOMES), strict=True)))
    return sheet.figure


@styled
def bifurcation(
    ranges: pd.DataFrame, hopf: float | HopfPoint | None = None, *, ax: Target = None
) -> BookFigure:
    """Plot each stock's lowest and highest value against a setting. Crosses mark ranges still changing.

    Parameters
    ----------
    ranges : DataFrame
        From `attractor`. The name of its index labels the x axis.
    hopf : float or HopfPoint, optional
        Where to draw a line.
    ax : Axes or array of two, optional
        Where to draw. A single one gets F₁.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> ranges = patches.attractor(patches.scenario("hierarchy"), "h2", [0.2, 0.4], transient=50, window=50)
    >>> bifurcation(ranges).axes[0].get_xlabel()
    'h₂'
    """
    ranges = with_columns(
        ranges, ["F1_min", "F1_max", "F2_min", "F2_max", "settled"], "attractor"
    ).sort_index()
    sheet = Panels(ax, 1 if len(given_axes(ax)) == 1 else 2, 2.7, sharey=True)
    drifting = ranges[~ranges["settled"]]
    for number, (axes, stock) in enumerate(zip(sheet.axes, ("F1", "F2"), strict=False)):
        ends = [f"{stock}_min", f"{stock}_max"]
        axes.fill_between(ranges.index, *ranges[ends].T.to_numpy(), color=PALE, linewidth=0)
        axes.plot(ranges[ends], "-", color=palette.STOCK, label=["Lowest and highest stock", "_"])
        if len(drifting):
            axes.plot(drifting[ends], "x", color=INK, ms=3, label=["Still drifting", "_"])
        if hopf is not None:
            value = hopf.value if isinstance(hopf, HopfPoint) else hopf
            axes.axvline(value, color=INK, linewidth=0.8, linestyle="--", label="Hopf point")
        sheet.title(number, symbol(stock))
        axes.set_xlabel(_axis_label(ranges.index.name))
        axes.locator_params(axis="x", nbins=5)
    sheet.axes[0].set_ylabel(STOCK)
    guide(sheet.axes[0], y=0)
    sheet.legend()
    return sheet.figure
