"""The one style every figure shares: colour-blind-safe, and drawn at its printed size."""

import io
import re
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from pathlib import Path
from threading import RLock
from typing import Any, ParamSpec

import matplotlib as mpl
import matplotlib.style
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from smallfisheries.figures.palette import DASHES, GREY, INK, STOCK_SHADES
from smallfisheries.prose import one_line
from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)

WIDTH = 6.3  # inches: the text width of the PDF
_DPI, _PRINT_DPI = 200, 300  # of a PNG, and of the dense parts of an SVG
_SCREEN_PIXELS_PER_INCH = 120
_LONGEST_LABEL = 22
_MOST_DOTS = 1000

for _weight in ("Regular", "Bold"):
    font_manager.fontManager.addfont(Path(__file__).with_name("fonts") / f"LibertinusSerif-{_weight}.otf")

_STYLE: dict[str, Any] = {
    "font.family": ["Libertinus Serif", "DejaVu Sans"],  # the text's typeface, then one for what it lacks
    "font.size": 9.5,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.prop_cycle": cycler(color=STOCK_SHADES) + cycler(linestyle=DASHES),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "xtick.major.pad": 1.5,  # The typeface leaves much room above its digits.
    "ytick.alignment": "center",
    "figure.labelsize": 9.5,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "text.color": INK,
    # Stage names come from users; a dollar sign in one is not maths.
    "text.parse_math": False,
    "svg.fonttype": "none",  # Words stay words, for the page or the PDF to set.
    "svg.hashsalt": "",  # The same figure gives the same file.
}

_Arguments = ParamSpec("_Arguments")
# All threads share rcParams, so a plot that overlapped another would restore the other's style for good.
_DRAWING = RLock()


@contextmanager
def _in_style() -> Iterator[None]:
    with _DRAWING, mpl.style.context(["default", _STYLE]):
        yield


def _is_a_cloud(line: Any) -> bool:
    return line.get_marker() != "None" and len(line.get_xydata()) > _MOST_DOTS


class BookFigure(Figure):
    """A figure that looks the same in Jupyter, Quarto and the built-in renderer."""

    def png(self) -> bytes:
        buffer = io.BytesIO()
        with _in_style():
            self.savefig(buffer, format="png", dpi=_DPI, metadata={"Software": None})
        return buffer.getvalue()

    def svg(self) -> str:
        """As vectors, except for maps of tiles and clouds of dots, which would be large and show seams."""
        for part in self.findobj(lambda each: isinstance(each, QuadMesh | Line2D)):
            part.set_rasterized(isinstance(part, QuadMesh) or _is_a_cloud(part))
        buffer = io.StringIO()
        with _in_style():
            self.savefig(buffer, format="svg", dpi=_PRINT_DPI, metadata={"Date": None, "Creator": None})
        svg = buffer.getvalue().replace("<text ", '<text xml:space="preserve" ')
        return re.sub(r"(?<=\w)'(?=[^<>]*</text>)", "’", svg)

    def shown(self) -> tuple[dict[str, str], dict[str, Any]]:
        """Jupyter's data and metadata."""
        width, height = (round(inches * _SCREEN_PIXELS_PER_INCH) for inches in self.get_size_inches())
        data = {"image/png": b64encode(self.png()).decode(), "text/plain": repr(self)}
        return data, {"image/png": {"width": width, "height": height}}

    def _ipython_display_(self) -> None:
        # This hook outranks the printer that Quarto registers, which would redraw outside our style.
        from IPython.display import publish_display_data

        publish_display_data(*self.shown())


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
