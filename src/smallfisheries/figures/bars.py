"""Bars either side of zero, which are red on the negative side."""

import math
from collections.abc import Mapping, Sequence
from textwrap import fill

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from smallfisheries.figures.palette import GREY, INK, LOSS, PALE, STOCK
from smallfisheries.figures.style import WIDTH, BookFigure, styled
from smallfisheries.prose import num, pct

Estimate = tuple[float, float, float]  # the value, then its low and high ends

SMALL = 8.5  # points
_ROW, _HEADINGS, _SCALE = 0.155, 0.42, 0.24  # heights in inches
_KINDS, _LABELS, _NUMBERS = 0.84, 2.64, 0.38  # widths in inches; the labels include the kinds
_LETTERS_PER_INCH = 18


def draw_signed(axes: Axes, rows: Mapping[int, Estimate], reach: float, decimals: int) -> None:
    """A bar, whisker and number in each row. The bar is pale if the whisker reaches 0."""
    for row, (value, low, high) in rows.items():
        colour = LOSS if value < 0 else GREY
        axes.barh(row, np.nan_to_num(value), 0.72, color=colour, alpha=0.4 if low <= 0 <= high else 1, lw=0)
        axes.plot([low, high], [row, row], "-", color=INK, linewidth=0.7)
        missing = "none" if math.isnan(low) else "n/a"  # A range may have no value at its middle.
        words = missing if math.isnan(value) else "+" * (round(value, decimals) > 0) + num(value, decimals)
        ink = LOSS if words.startswith("−") else INK
        axes.text(1.02, row, words, transform=axes.get_yaxis_transform(), va="center", size=SMALL, color=ink)
    axes.axvline(0, color=GREY, linewidth=0.6)
    axes.set_xlim(-reach, reach)
    axes.xaxis.set_major_locator(MaxNLocator(3, symmetric=True, steps=[1, 2, 5]))
    axes.xaxis.set_major_formatter(lambda tick, _: f"{tick:zg}".replace("-", "−"))  # The panels are narrow.
    axes.spines["left"].set_visible(False)
    axes.tick_params(left=False, labelsize=SMALL)


@styled
def margins(
    labels: Sequence[tuple[str, str]], columns: Mapping[str, Mapping[int, Estimate]], decimals: int
) -> BookFigure:
    """A panel for each conclusion, all on one scale. `labels` are the kind and the name of each row."""
    width, rows_high = (WIDTH - _LABELS) / len(columns), _ROW * len(labels)
    figure = BookFigure(figsize=(WIDTH, height := _HEADINGS + rows_high + _SCALE))

    def panel(left: float, inches: float) -> Axes:
        return figure.add_axes((left / WIDTH, _SCALE / height, inches / WIDTH, rows_high / height))

    names = panel(0, WIDTH)
    row = [panel(_LABELS + number * width, width - _NUMBERS) for number in range(len(columns))]
    sizes = np.abs([each for rows in columns.values() for each in rows.values()])
    reach = 1.04 * sizes.max(initial=10.0**-decimals, where=np.isfinite(sizes))
    for axes, (title, rows) in zip(row, columns.items(), strict=True):
        draw_signed(axes, rows, reach, decimals)
        axes.set_title(fill(title, int(_LETTERS_PER_INCH * width), break_long_words=False), size=SMALL, pad=3)
        axes.set_facecolor("none")
    for number in range(len(columns)):
        names.axvline((_LABELS + number * width - 0.02) / WIDTH, color=PALE, linewidth=0.6, linestyle="-")
    for number, (kind, choice) in enumerate(labels):
        names.text(_KINDS / WIDTH, number, choice, va="center", size=SMALL)
        if number == 0 or kind != labels[number - 1][0]:
            names.text(0.002, number, kind, va="center", size=SMALL, weight="bold")
            names.axhline(number - 0.5, color=PALE, linewidth=0.6, linestyle="-")
    for axes in (names, *row):
        axes.set(ylim=(len(labels) - 0.4, -0.6), yticks=[])
    names.set_xlim(0, 1)
    names.set_axis_off()
    return figure


def draw_opposed(axes: Axes, shares: pd.DataFrame) -> None:
    """For each row, the first column's share to the left and the second's to the right, under their names."""
    rows, (bad, good) = np.arange(len(shares)), shares.fillna(0).to_numpy().T
    sides = ((-bad, LOSS, "right", "← {}  "), (good, STOCK, "left", "  {} →"))
    for (name, column), (lengths, colour, align, heading) in zip(shares.items(), sides, strict=True):
        axes.barh(rows, lengths, 0.7, color=colour)
        axes.text(0, -0.85, heading.format(name), ha=align, va="center", size=SMALL, color=colour)
        for row, share in enumerate(column):
            words = "<0.1%" if 0 < share < 0.0005 else pct(share, int(0 < share < 0.0995))
            axes.text(lengths[row], row, f" {words} ", ha=align, va="center", size=SMALL)
    room = 0.3 * max(bad.max() + good.max(), 0.01)
    axes.set(xlim=(-max(bad.max(), room) - room, max(good.max(), room) + room), xticks=[])
    axes.set_ylim(len(rows) - 0.5, -1.25)
    axes.set_yticks(rows, shares.index)
    axes.vlines(0, -0.5, len(rows), color=GREY, linewidth=0.6)
    axes.spines[:].set_visible(False)
    axes.tick_params(left=False, labelsize=SMALL)
