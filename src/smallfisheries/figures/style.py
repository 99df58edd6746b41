"""The one style every figure shares: colour-blind-safe, and drawn at its printed size."""

import io
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from threading import RLock
from typing import Any, ParamSpec

import matplotlib as mpl
import matplotlib.style
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from smallfisheries.figures.palette import COLOURS, DASHES, GREY, INK
from smallfisheries.prose import one_line
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)

WIDTH = 6.3  # inches: the text width of the PDF
_DPI = 200
_SCREEN_PIXELS_PER_INCH = 120
_LONGEST_LABEL = 22

_STYLE: dict[str, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "figure.labelsize": 8.5,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "text.color": INK,
    # Stage names come from users; a dollar sign in one is not maths.
    "text.parse_math": False,
}

_Arguments = ParamSpec("_Arguments")
# All threads share rcParams, so a plot that overlapped another would restore the other's style for good.
_DRAWING = RLock()


@contextmanager
def _in_style() -> Iterator[None]:
    with _DRAWING, mpl.style.context(["default", _STYLE]):
        yield


class BookFigure(Figure):
    """A figure that displays as the same PNG in Jupyter, Quarto and the built-in renderer."""

    def png(self) -> bytes:
        buffer = io.BytesIO()
        with _in_style():
            self.savefig(buffer, format="png", dpi=_DPI, metadata={"Software": None})
        return buffer.getvalue()

    def _ipython_display_(self) -> None:
        # This hook outranks the printer that Quarto registers, which would redraw outside our style.
        from IPython.display import publish_display_data

        width, height = (round(inches * _SCREEN_PIXELS_PER_INCH) for inches in self.get_size_inches())
        publish_display_data(
            {"image/png": b64encode(self.png()).decode(), "text/plain": repr(self)},
            {"image/png": {"width": width, "height": height}},
        )


def styled(draw: Callable[_Arguments, BookFigure]) -> Callable[_Arguments, BookFigure]:
    @wraps(draw)
    def draw_in_style(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> BookFigure:
        with _in_style():
            return draw(*args, **kwargs)

    return draw_in_style


def panels(height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[BookFigure, Any]:
    figure = BookFigure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def legend_above(figure: Figure, axes: Axes, columns: int = 4) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def guide(axes: Axes, *, x: float | None = None, y: float | None = None) -> None:
    """A quiet reference line."""
    look: dict[str, Any] = {"color": GREY, "linewidth": 0.8, "linestyle": ":"}
    if x is not None:
        axes.axvline(x, **look)
    if y is not None:
        axes.axhline(y, **look)


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())


def stage_labels(stages: tuple[str, ...]) -> list[str]:
    """Stage names that fit a figure. One the font cannot draw gives way to its number."""
    labels = []
    for number, stage in enumerate(map(one_line, stages), 1):
        if not set(map(ord, stage)) <= _glyphs():
            stage = f"Stage {number}"
        labels.append(stage if len(stage) <= _LONGEST_LABEL else f"{stage[: _LONGEST_LABEL - 6]}… ({number})")
    return labels
