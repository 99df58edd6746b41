"""Figures for any stage matrix. The octopus chapter and an analyst's report share them."""

import math
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, PercentFormatter

from smallfisheries.figures.style import (
    BLUE,
    COLOURS,
    INK,
    PALE,
    SKY,
    VERMILION,
    BookFigure,
    guide,
    legend_above,
    panels,
    stage_labels,
    styled,
)
from smallfisheries.matrix import Closure, Fit, MatrixModel, ModelSample
from smallfisheries.matrix.checks import STEADY
from smallfisheries.prose import num, one_line

MOST_PANELS = 6  # stages drawn one by one; a larger model shows an even spread of them
_MOST_ANNOTATED = 6


def shown_stages(count: int) -> list[int]:
    return np.linspace(0, count - 1, min(count, MOST_PANELS)).round().astype(int).tolist()


def _time_axis(axes: Axes, times: pd.Index, unit: str, ticks: int) -> None:
    """Label an axis of row positions with the times that the rows stand for."""
    wordy = max(len(str(time)) for time in times) > 4
    axes.xaxis.set_major_locator(
        MaxNLocator(3, integer=True, steps=range(1, 11)) if wordy else MaxNLocator(ticks, integer=True)
    )
    axes.xaxis.set_major_formatter(
        FuncFormatter(
            lambda position, _: one_line(times[int(position)]) if 0 <= position < len(times) else ""
        )
    )
    axes.set_xlabel(unit.capitalize())


@styled
def observed_and_fitted(fit: Fit, unit: str) -> BookFigure:
    stages, labels = shown_stages(len(fit.model.stages)), stage_labels(fit.model.stages)
    figure, rows = panels(0.6 + 1.05 * len(stages), len(stages), 2, sharex=True, width_ratios=[3, 2])
    size = 4 if len(fit.counts) < 60 else 1.5
    for stage, (counts, residuals) in zip(stages, rows, strict=True):
        counts.plot(fit.counts.iloc[:, stage].to_numpy(), "o-", color=BLUE, lw=0.8, ms=size, label="Observed")
        counts.plot(
            fit.positions,
            fit.fitted.iloc[:, stage],
            "x",
            color=VERMILION,
            ms=size + 1,
            label=f"Predicted from the {unit} before",
        )
        counts.set(title=f"{labels[stage]} (R² = {num(fit.r_squared.iloc[stage], 2)})", ylabel="Count")
        counts.set_ylim(bottom=0)
        residuals.vlines(
            fit.positions, 0, fit.residuals.iloc[:, stage], color=VERMILION, linewidth=size / 1.5
        )
        residuals.set_ylabel("Residual")
        guide(residuals, y=0)
    for axes in rows[-1]:
        _time_axis(axes, fit.counts.index, unit, ticks=7)
    legend_above(figure, rows[0, 0])
    return figure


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
def perturbations(fit: Fit) -> BookFigure:
    """Sensitivity and elasticity of λ to the entries that the life cycle allows."""
    model, allowed = fit.model, fit.pattern.survival | fit.pattern.fecundity
    figure, pair = panels(2.7, 1, 2)
    for axes, title, values in zip(
        pair, ("a) Sensitivity", "b) Elasticity"), (model.sensitivity, model.elasticity), strict=True
    ):
        cells = {(i, j): num(values[i, j], 3 if len(values) < 5 else 2) for i, j in np.argwhere(allowed)}
        heat_map(axes, np.where(allowed, values, np.nan), cells, stage_labels(model.stages))
        axes.set_title(title)
    return figure


@styled
def projection(path: pd.DataFrame, unit: str) -> BookFigure:
    figure, (plain, logarithmic) = panels(2.7, 1, 2, sharex=True)
    labels = stage_labels(tuple(path.columns))
    stages = shown_stages(len(labels))
    for axes, counts in ((plain, path), (logarithmic, path.where(path > 0))):
        axes.plot(counts.iloc[:, stages].to_numpy())
    if (positive := path.to_numpy()[path > 0]).size:
        logarithmic.set_yscale("log")
        logarithmic.yaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(positive)) < 2 else (1,))
        )
        logarithmic.yaxis.set_major_formatter("{x:g}")
        logarithmic.yaxis.set_minor_formatter(NullFormatter())
    plain.set(title="a) Linear scale", ylabel="Projected count")
    logarithmic.set_title("b) Logarithmic scale")
    figure.supxlabel(f"{unit.capitalize()}s after the last count")
    names = [labels[stage] for stage in stages]
    figure.legend(plain.lines, names, loc="outside upper center", ncols=4 if len(names) == 4 else 3)
    return figure


@styled
def least_gains(gains: pd.Series) -> BookFigure:
    figure, axes = panels(2.3)
    bars = axes.bar(stage_labels(tuple(gains.index)), gains.fillna(0), color=COLOURS[0], width=0.6)
    axes.bar_label(
        bars, ["out of reach" if math.isnan(gain) else f"{100 * gain:.2f}%" for gain in gains], padding=2
    )
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set_ylabel("Least gain that stops the decline")
    axes.margins(y=0.12)
    return figure


@styled
def growth_uncertainty(fit: Fit, sample: ModelSample, omissions: pd.Series, unit: str) -> BookFigure:
    figure, (spread, omitted) = panels(2.6, 1, 2, width_ratios=[3, 2])
    low, high = np.quantile(sample.growth_rates, [0.002, 0.998])
    # A bin starts at 1, so that no bar mixes decline with growth.
    width = max((high - low) / 50, 1e-4)
    edges = STEADY + width * np.arange(math.floor((low - 1) / width) - 1, math.ceil((high - 1) / width) + 2)
    heights, _ = np.histogram(sample.growth_rates, edges)
    spread.bar(edges[:-1], heights, width, align="edge", color=np.where(edges[1:] < 1, VERMILION, SKY))
    above = 1.08 * heights.max()
    spread.plot(sample.interval, [above, above], "|-", color=INK, ms=6, label="95% interval")
    spread.plot(
        fit.model.growth_rate, above, "o", color=INK, label=f"Estimate, {num(fit.model.growth_rate, 3)}"
    )
    spread.set(title="a) Bootstrap", xlabel=f"λ per {unit}", ylabel="Resamples")
    guide(spread, x=1)
    omitted.plot(fit.positions, omissions, "o", color=BLUE, ms=4 if len(omissions) < 60 else 1.5)
    omitted.axhline(fit.model.growth_rate, color=INK, linewidth=0.8)
    omitted.set(title="b) One transition left out", ylabel=f"λ per {unit}")
    _time_axis(omitted, fit.counts.index, f"{unit} in which it ends", ticks=6)
    guide(omitted, y=1)
    legend_above(figure, spread)
    return figure


def draw_break_even(axes: Axes, model: MatrixModel, period: int, unit: str) -> None:
    """The long-run break-even gain against closure length, under the ceiling where survival reaches 1."""
    lengths = np.linspace(period / 24, period, 47)
    for fecundity, label in ((True, "Survival and fecundity gain"), (False, "Survival alone gains")):
        closures = (Closure.lasting(length, period, fecundity=fecundity) for length in lengths)
        gains = [closure.break_even(model, feasible=False) for closure in closures]
        axes.plot(lengths, gains, label=label)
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
def break_even(model: MatrixModel, period: int, unit: str) -> BookFigure:
    figure, axes = panels(2.7)
    draw_break_even(axes, model, period, unit)
    legend_above(figure, axes)
    return figure
