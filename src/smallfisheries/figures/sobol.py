"""Figures of global sensitivity."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from smallfisheries.errors import InputError
from smallfisheries.figures.layout import Panels, Target, titled, with_columns
from smallfisheries.figures.palette import COLOURS, DASHES, GREY, INK, MOVEMENT, OPINION
from smallfisheries.figures.style import BookFigure, guide, styled
from smallfisheries.patches.sobol import INDICES, SobolResult, SobolStudy
from smallfisheries.prose import symbol
from smallfisheries.seam import on_demand

__all__ = ["convergence", "indices"]
__getattr__ = on_demand(__name__)

Indices: TypeAlias = SobolResult | SobolStudy | pd.DataFrame

_ORDERS = {"First order": 0.4, "Total": 1.0}  # how solid their bars are
_COUPLINGS = {"m1": (MOVEMENT, "-"), "m2": (MOVEMENT, "--"), "rho1": (OPINION, "-."), "rho2": (OPINION, ":")}


def _output_name(output: str) -> str:
    kind = {"F1": "Stock ", "F2": "Stock ", "X1": "Conservationists ", "X2": "Conservationists "}
    return "Collapse of both" if output == "collapse" else kind.get(output, "") + symbol(output)


def _say_constant(axes: Axes) -> None:
    axes.text(
        0.5, 0.5, "Undefined: the\noutput never varies", ha="center", va="center", transform=axes.transAxes
    )


def _bars(axes: Axes, indices: pd.DataFrame) -> None:
    rows = np.arange(len(indices))
    whiskers = {"linewidth": 0.7, "ecolor": INK}
    colours = [_COUPLINGS.get(name, (GREY,))[0] for name in indices.index]
    for shift, index, (label, alpha) in zip((-0.19, 0.19), ("S1", "ST"), _ORDERS.items(), strict=True):
        shares, margins = indices[index], indices[f"{index}_conf"]
        axes.barh(
            rows + shift,
            shares,
            0.38,
            xerr=margins,
            color=colours,
            alpha=alpha,
            label=label,
            error_kw=whiskers,
        )
    axes.set_yticks(rows, [symbol(name) for name in indices.index])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    guide(axes, x=0)
    if indices["ST"].isna().all():
        _say_constant(axes)


def _by_output(result: Any, output: str) -> dict[str, pd.DataFrame]:
    """A table of indices for each output that the result holds."""
    if isinstance(result, SobolStudy):
        result = result.analyse(output)
    if isinstance(result, SobolResult):
        return {result.output: result.indices}
    table = with_columns(result, INDICES, "sobol_indices")
    return (
        {name: table.loc[name] for name in table.index.unique(0)} if table.index.nlevels > 1 else {"": table}
    )


@styled
def indices(
    studies: Indices | Sequence[Indices] | Mapping[str, Indices], *, output: str = "F1", ax: Target = None
) -> BookFigure:
    """Plot first-order and total Sobol indices as bars, with their 95 % intervals.

    Parameters
    ----------
    studies : SobolResult, SobolStudy or DataFrame, or a list or mapping of them
        A row of panels for each, titled by a mapping's keys. A table of indices by (output, parameter) has
        a panel for each output.
    output : str
        What to analyse in a `SobolStudy`.
    ax : Axes or array of Axes, optional
        Where to draw: one for each panel.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> result = patches.sobol_indices(patches.scenario("hierarchy"), {"m2": (0, 1)}, "F2", n=64)
    >>> indices(result).axes[0].get_title("left")
    'Stock F₂'
    """
    rows = {title: _by_output(result, output) for title, result in titled(studies).items()}
    tables = [table for row in rows.values() for table in row.values()]
    columns = max(map(len, rows.values()))
    height = 0.9 + math.ceil(len(tables) / columns) * (0.8 + 0.135 * max(map(len, tables)))
    alike = all(table.index.equals(tables[0].index) for table in tables)
    sheet = Panels(ax, len(tables), height, columns, sharex=True, sharey=alike)
    same_outputs = sheet.own and len({tuple(row) for row in rows.values()}) == 1
    free = iter(sheet.axes)
    for number, (title, row) in enumerate(rows.items()):
        for position, (name, table) in enumerate(row.items()):
            axes = next(free)
            _bars(axes, table)
            axes.set_ylabel("" if position else title)
            axes.set_title("" if number and same_outputs else _output_name(name))
    sheet.label("Sobol index (share of variance)")
    sheet.legend({label: Patch(color=GREY, alpha=alpha, lw=0) for label, alpha in _ORDERS.items()})
    return sheet.figure


@styled
def convergence(
    studies: SobolStudy | pd.DataFrame | Mapping[str, SobolStudy | pd.DataFrame | None],
    *,
    output: str = "F1",
    ax: Target = None,
) -> BookFigure:
    """Plot total Sobol indices against the number of base samples, in a panel for each study.

    Parameters
    ----------
    studies : SobolStudy or DataFrame, or a mapping of them
        A study, or the table from its `convergence`. In a mapping, None stands for a constant output.
    output : str
        What to analyse in a `SobolStudy`.
    ax : Axes or array of Axes, optional
        Where to draw: one for each panel.

    Examples
    --------
    >>> from smallfisheries import patches
    >>> study = patches.sobol_study(patches.scenario("hierarchy"), {"m2": (0, 1)}, n=128)
    >>> convergence(study, output="F2").axes[0].get_ylabel()
    'Total index for F₂'
    """
    named = titled(studies)
    sheet = Panels(ax, len(named), 2.5, sharey=True)
    looks: dict[str, int] = {}  # so that a parameter looks the same in every panel
    shown = None
    for axes, (title, study) in zip(sheet.axes, named.items(), strict=True):
        axes.set(title=title, xlabel="Base samples")
        if study is None:
            _say_constant(axes)
            continue
        table = study.convergence(output) if isinstance(study, SobolStudy) else study
        if with_columns(table, ["ST", "ST_conf"], "SobolStudy.convergence").index.nlevels != 2:
            raise InputError(
                "Expected a table as from SobolStudy.convergence, indexed by size and parameter."
            )
        couplings_only = set(table.index.unique(1)) <= _COUPLINGS.keys()
        for name, steps in table.groupby(level=1, sort=False):
            sizes, total, margin = steps.index.get_level_values(0), steps["ST"], steps["ST_conf"]
            lap, look = divmod(looks.setdefault(name, len(looks)), len(COLOURS))
            any_other = COLOURS[look], DASHES[(look + lap) % len(DASHES)]
            colour, dash = _COUPLINGS[name] if couplings_only else any_other
            axes.plot(sizes, total, color=colour, linestyle=dash, label=symbol(name))
            axes.fill_between(sizes, total - margin, total + margin, color=colour, alpha=0.15, lw=0)
        axes.set_xscale("log", base=2)
        axes.set_xticks(sizes[::2], sizes[::2])
        if (analysed := table.attrs.get("output", output)) != shown:
            (axes if shown else sheet.axes[0]).set_ylabel(f"Total index for {symbol(analysed)}")
            shown = analysed
    sheet.legend()
    return sheet.figure
