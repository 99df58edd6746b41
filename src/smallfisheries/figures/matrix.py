"""Figures for any stage matrix. The octopus chapter and an analyst's report share them."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from smallfisheries.figures.layout import Panels, Target, given_axes, with_columns
from smallfisheries.figures.palette import CLOSURE, DASHES, GREY, INK, LOSS, PALE, STOCK, STOCK_SHADES
from smallfisheries.figures.style import BookFigure, guide, stage_labels, styled
from smallfisheries.inputs import instance, whole_number
from smallfisheries.matrix import Closure, Fit, ModelSample, leave_one_out
from smallfisheries.matrix.checks import STEADY
from smallfisheries.matrix.fit import require_fit
from smallfisheries.matrix.model import ModelLike, as_model
from smallfisheries.prose import num, one_line

__all__ = [
    "break_even",
    "growth_uncertainty",
    "least_gains",
    "observed_and_fitted",
    "perturbations",
    "projection",
]

MOST_PANELS = 6  # stages drawn one by one; a larger model shows an even spread of them
_MOST_ANNOTATED = 6


def shown_stages(count: int) -> list[int]:
    """The positions of the stages that get a panel or a line."""
    return np.linspace(0, count - 1, min(count, MOST_PANELS)).round().astype(int).tolist()


def time_axis(axes: Axes, times: pd.Index, unit: str, ticks: int) -> None:
    """Label an axis of row positions with the times that the rows stand for."""
    wordy = max(len(str(time)) for time in times) > 4
    locator = MaxNLocator(3, integer=True, steps=range(1, 11)) if wordy else MaxNLocator(ticks, integer=True)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(lambda row, _: one_line(times[int(row)]) if 0 <= row < len(times) else "")
    axes.set_xlabel(unit.capitalize())


def _draw_counts(axes: Axes, fit: Fit, stage: int, colours: tuple[str, str], labels: tuple[str, str]) -> None:
    size = _marker_size(fit)
    axes.plot(fit.counts.iloc[:, stage].to_numpy(), "o-", color=colours[0], lw=0.8, ms=size, label=labels[0])
    axes.plot(fit.positions, fit.fitted.iloc[:, stage], "x", color=colours[1], ms=size + 1, label=labels[1])
    axes.set_ylabel("Count")


def _marker_size(fit: Fit) -> float:
    return 4 if len(fit.counts) < 60 else 1.5


@styled
def observed_and_fitted(fit: Fit, unit: str = "step", *, ax: Target = None) -> BookFigure:
    """Plot each stage's counts, their one-step predictions and the residuals.

    Parameters
    ----------
    fit : Fit
        Of more than six stages, an even spread of six is drawn.
    unit : str
        The name of a time step, such as "month".
    ax : Axes or array of Axes, optional
        One for all the stages together, one for each stage, or shape (stages, 2) to have the residuals too.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> fit = sf.fit_matrix([[10, 10], [25, 9], [30.5, 12.9]])
    >>> observed_and_fitted(fit, "month").axes[0].get_title("left")
    'Stage 1 (R² = 1.00)'
    """
    stages, labels = shown_stages(len(require_fit(fit).model.stages)), stage_labels(fit.model.stages)
    given, predicted = len(given_axes(ax)), f"Predicted from the {unit} before"
    count = given if given in (1, len(stages)) else 2 * len(stages)
    sheet = Panels(ax, count, 0.6 + 1.05 * len(stages), 2, sharex=True, width_ratios=[3, 2])
    width = max(count // len(stages), 1)
    for row, stage in enumerate(stages):
        if count == 1:
            names = (labels[stage], predicted if stage == stages[-1] else "_")
            _draw_counts(sheet.axes[0], fit, stage, (STOCK_SHADES[row],) * 2, names)
            continue
        counts = sheet.axes[width * row]
        _draw_counts(counts, fit, stage, (INK, STOCK), ("Observed", predicted))
        counts.set_title(f"{labels[stage]} (R² = {num(fit.r_squared.iloc[stage], 2)})", parse_math=False)
        if width == 2:
            residuals, misses = sheet.axes[2 * row + 1], fit.residuals.iloc[:, stage]
            residuals.vlines(fit.positions, 0, misses, color=GREY, linewidth=_marker_size(fit) / 1.5)
            residuals.set_ylabel("Residual")
            guide(residuals, y=0)
    for axes in sheet.axes[::width]:
        axes.set_ylim(bottom=0)
    for axes in sheet.axes[-2:] if sheet.own else sheet.axes:
        time_axis(axes, fit.counts.index, unit, ticks=7)
    sheet.legend()
    return sheet.figure


def heat_map(axes: Axes, shade: Any, cells: dict[tuple[int, int], str], stages: list[str]) -> None:
    """A matrix as tiles, with the text of `cells` written on them."""
    top = float(np.nanmax(shade, initial=1e-12))
    colours = mpl.colormaps["Blues"].with_extremes(bad="white")
    # Only the pale half of the scale, so that dark text reads on every tile.
    image = axes.imshow(shade, cmap=colours, vmin=-0.2 * top, vmax=2 * top, aspect="auto")
    ticks = shown_stages(len(stages))
    wordy = sum(len(stages[tick]) for tick in ticks) > 30
    axes.set_xticks(
        ticks, [stages[tick] for tick in ticks], rotation=40 * wordy, ha="right" if wordy else "center"
    )
    axes.set_yticks(ticks, [stages[tick] for tick in ticks])
    axes.set(xlabel="From", ylabel="To")
    axes.tick_params(length=0)
    axes.spines[:].set(visible=True, color=PALE)
    if len(stages) > _MOST_ANNOTATED:
        axes.figure.colorbar(image).ax.set_ylim(0, top)
        return
    for (i, j), text in cells.items():
        axes.text(j, i, text, ha="center", va="center")


@styled
def perturbations(fit: ModelLike, *, ax: Target = None) -> BookFigure:
    """Show the sensitivity and elasticity of λ to each entry, as tiles.

    Parameters
    ----------
    fit : Fit or MatrixModel
        The entries shown are those that a fit estimated, or those of a model that are not zero.
    ax : Axes or array of two, optional
        Where to draw. A single one gets the elasticities.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> model = sf.MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> [text.get_text() for text in perturbations(model).axes[1].texts]
    ['0.137', '0.129', '0.129', '0.605']
    """
    model = as_model(fit)
    allowed = fit.pattern.survival | fit.pattern.fecundity if isinstance(fit, Fit) else model.matrix > 0
    maps = [("Sensitivity", model.sensitivity), ("Elasticity", model.elasticity)]
    if len(given_axes(ax)) == 1:
        del maps[0]
    sheet = Panels(ax, len(maps), 2.7)
    for number, (title, values) in enumerate(maps):
        cells = {(i, j): num(values[i, j], 3 if len(values) < 5 else 2) for i, j in np.argwhere(allowed)}
        heat_map(sheet.axes[number], np.where(allowed, values, np.nan), cells, stage_labels(model.stages))
        sheet.title(number, title)
    return sheet.figure


def _draw_path(axes: Axes, path: pd.DataFrame) -> dict[str, Any]:
    labels, lines = stage_labels(tuple(path.columns)), {}
    steps = path.index if path.index.dtype.kind in "iuf" else np.arange(len(path))
    for stage, colour, dash in zip(shown_stages(len(labels)), STOCK_SHADES, DASHES, strict=False):
        (lines[labels[stage]],) = axes.plot(
            steps, path.iloc[:, stage].to_numpy(), color=colour, linestyle=dash
        )
    return lines


@styled
def projection(path: pd.DataFrame, unit: str = "step", *, ax: Target = None) -> BookFigure:
    """Plot projected counts on a linear and a logarithmic scale.

    Parameters
    ----------
    path : DataFrame
        From `MatrixModel.project`.
    unit : str
        The name of a time step, such as "month".
    ax : Axes or array of two, optional
        Where to draw. A single one gets the linear scale.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> model = sf.MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> projection(model.project([100, 20], 24), "month").get_supxlabel()
    'Months after the last count'
    """
    with_columns(path, [], "model.project(start, steps)")
    sheet = Panels(ax, 1 if len(given_axes(ax)) == 1 else 2, 2.7, sharex=True)
    lines = _draw_path(sheet.axes[0], path)
    sheet.axes[0].set_ylabel("Projected count")
    for logarithmic in sheet.axes[1:]:
        _draw_path(logarithmic, path.where(path > 0))
        if (positive := path.to_numpy()[path > 0]).size:
            logarithmic.set_yscale("log")
            logarithmic.yaxis.set_major_locator(
                LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(positive)) < 2 else (1,))
            )
            logarithmic.yaxis.set_major_formatter("{x:g}")
            logarithmic.yaxis.set_minor_formatter(NullFormatter())
        sheet.title(0, "Linear scale")
        sheet.title(1, "Logarithmic scale")
    sheet.label(f"{unit.capitalize()}s after the last count")
    sheet.legend(lines, 4 if len(lines) == 4 else 3)
    return sheet.figure


@styled
def least_gains(gains: pd.Series, *, ax: Target = None) -> BookFigure:
    """Plot as bars the gain that each rate would need on its own.

    Parameters
    ----------
    gains : Series
        From `smallfisheries.matrix.least_gains`.
    ax : Axes, optional
        Where to draw.

    Examples
    --------
    >>> figure = least_gains(pd.Series({"young": 0.05, "adult": math.nan}))
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['5.00%', 'out of reach']
    """
    instance(gains, pd.Series, "matrix.least_gains(model)")
    sheet = Panels(ax, 1, 2.3)
    (axes,) = sheet.axes
    bars = axes.bar(stage_labels(tuple(gains.index)), gains.fillna(0), color=STOCK, width=0.6)
    axes.bar_label(
        bars, ["out of reach" if math.isnan(gain) else f"{100 * gain:.2f}%" for gain in gains], padding=2
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_ylabel("Least gain that stops the decline")
    axes.margins(y=0.12)
    return sheet.figure


@styled
def growth_uncertainty(
    fit: Fit,
    sample: ModelSample,
    omissions: pd.Series | None = None,
    unit: str = "step",
    *,
    ax: Target = None,
) -> BookFigure:
    """Plot the bootstrap distribution of λ, and λ without each transition.

    Parameters
    ----------
    fit : Fit
        From `fit_matrix`.
    sample : ModelSample
        From `bootstrap`.
    omissions : Series, optional
        From `leave_one_out`, if it has been run already.
    unit : str
        The name of a time step, such as "month".
    ax : array of two Axes, optional
        Where to draw.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> counts = [[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]]
    >>> fit = sf.fit_matrix(counts)
    >>> growth_uncertainty(fit, sf.bootstrap(fit, n=200), unit="month").axes[0].get_xlabel()
    'λ per month'
    """
    require_fit(fit)
    instance(sample, ModelSample, "bootstrap(counts)")
    omissions = leave_one_out(fit) if omissions is None else omissions
    sheet = Panels(ax, 2, 2.6, width_ratios=[3, 2])
    spread, omitted = sheet.axes
    low, high = np.quantile(sample.growth_rates, [0.002, 0.998])
    # A bin starts at 1, so that no bar mixes decline with growth.
    width = max((high - low) / 50, 1e-4)
    edges = STEADY + width * np.arange(math.floor((low - 1) / width) - 1, math.ceil((high - 1) / width) + 2)
    heights, _ = np.histogram(sample.growth_rates, edges)
    spread.bar(edges[:-1], heights, width, align="edge", color=np.where(edges[1:] < 1, LOSS, STOCK))
    above = 1.08 * heights.max()
    spread.plot(sample.interval, [above, above], "|-", color=INK, ms=6, label="95% interval")
    spread.plot(
        fit.model.growth_rate, above, "o", color=INK, label=f"Estimate, {num(fit.model.growth_rate, 3)}"
    )
    spread.set(xlabel=f"λ per {unit}", ylabel="Resamples")
    guide(spread, x=1)
    omitted.plot(fit.positions, omissions, "o", color=STOCK, ms=4 if len(omissions) < 60 else 1.5)
    omitted.axhline(fit.model.growth_rate, color=INK, linewidth=0.8)
    omitted.set_ylabel(f"λ per {unit}")
    time_axis(omitted, fit.counts.index, f"{unit} in which it ends", ticks=6)
    guide(omitted, y=1)
    sheet.title(0, "Bootstrap")
    sheet.title(1, "One transition left out")
    sheet.legend()
    return sheet.figure


def draw_break_even(axes: Axes, model: ModelLike, period: int, unit: str) -> None:
    """The long-run break-even gain against closure length, under the ceiling where survival reaches 1."""
    lengths = np.linspace(period / 24, period, 47)
    for fecundity, label in ((True, "Survival and fecundity gain"), (False, "Survival alone gains")):
        closures = (Closure.lasting(length, period, fecundity=fecundity) for length in lengths)
        gains = [closure.break_even(model, feasible=False) for closure in closures]
        axes.plot(lengths, gains, "-" if fecundity else "--", color=CLOSURE, label=label)
    ceiling = Closure([1]).largest_gain(model)
    quarter = Closure.lasting(period / 4, period).break_even(model, feasible=False)
    top = 2.5 * quarter if quarter > 0 else 0.1
    if ceiling < top:
        axes.axhspan(ceiling, top, color=PALE, linewidth=0, label="Survival would pass 1")
    axes.set(
        xlim=(0, period),
        ylim=(0, top),
        ylabel="Break-even gain",
        xlabel=f"{unit.capitalize()}s closed in every {period}",
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1))


@styled
def break_even(model: ModelLike, period: int = 12, unit: str = "step", *, ax: Target = None) -> BookFigure:
    """Plot the break-even gain against the length of a closure, and shade the gains that are not feasible.

    Parameters
    ----------
    model : MatrixModel or Fit
        The rates per step.
    period : int
        The steps from the start of one closure to the next.
    unit : str
        The name of a time step, such as "month".
    ax : Axes, optional
        Where to draw.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> model = sf.MatrixModel([[0.5, 0], [0.2, 0.8]], [[0, 0.4], [0, 0]], ["young", "adult"])
    >>> break_even(model, 12, "month").axes[0].get_xlabel()
    'Months closed in every 12'
    """
    sheet = Panels(ax, 1, 2.7)
    draw_break_even(sheet.axes[0], model, whole_number("period", period, 1), unit)
    sheet.legend()
    return sheet.figure
