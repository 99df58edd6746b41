"""The two models as diagrams."""

from collections.abc import Sequence
from functools import partial

from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle, FancyArrowPatch, FancyBboxPatch

from smallfisheries.figures.palette import CATCH, GREY, INK, MOVEMENT, OPINION, STOCK
from smallfisheries.figures.style import BookFigure, panels, styled
from smallfisheries.prose import symbol

__all__ = ["life_cycle", "two_patches"]

Point = tuple[float, float]
_ARROW = partial(FancyArrowPatch, arrowstyle="-|>", mutation_scale=11)


def _canvas(height: float, width_units: float, bottom: float, top: float) -> tuple[BookFigure, Axes]:
    figure, axes = panels(height)
    axes.set(xlim=(0, width_units), ylim=(bottom, top), aspect="equal")
    axes.axis("off")
    return figure, axes


def _label(axes: Axes, at: Point, text: str, colour: str = INK, size: float = 9.5) -> None:
    axes.text(
        *at, symbol(text) if text.isalnum() else text, ha="center", va="center", color=colour, size=size
    )


def _arrow(axes: Axes, start: Point, end: Point, colour: str = INK, bend: float = 0) -> None:
    axes.add_patch(_ARROW(start, end, color=colour, connectionstyle=f"arc3,rad={bend}"))


@styled
def life_cycle(names: Sequence[str]) -> BookFigure:
    r"""Draw stages that stay (P), grow (G) and, from the last, breed (F).

    Parameters
    ----------
    names : sequence of str
        The stages, youngest first.

    Examples
    --------
    >>> [text.get_text() for text in life_cycle(["Young", "Adult"]).axes[0].texts][:3]
    ['1\nYoung', 'P₁', 'G₁']
    """
    figure, axes = _canvas(2.4, 3 * len(names), -2.4, 2.0)
    centres = [1.5 + 3 * position for position in range(len(names))]
    for number, (x, name) in enumerate(zip(centres, names, strict=True), 1):
        axes.add_patch(Circle((x, 0), 0.88, facecolor=to_rgba(STOCK, 0.12), edgecolor=STOCK))
        _label(axes, (x, 0), f"{number}\n" + name.replace(" ", "\n"))
        _arrow(axes, (x - 0.4, 0.78), (x + 0.4, 0.78), bend=-1.7)
        _label(axes, (x, 1.75), f"P{number}", size=11)
        if number < len(names):
            _arrow(axes, (x + 0.88, 0), (x + 2.12, 0))
            _label(axes, (x + 1.5, 0.32), f"G{number}", size=11)
    _arrow(axes, (centres[-1] - 0.35, -0.82), (centres[0] + 0.35, -0.82), bend=-0.25)
    _label(axes, (sum(centres) / len(names), -2.2), f"{symbol(f'F{len(names)}')}: eggs and larvae")
    return figure


@styled
def two_patches() -> BookFigure:
    """Draw two stocks linked by movement, each fished by a community that the other sways.

    Examples
    --------
    >>> picture = two_patches().png()
    """
    figure, axes = _canvas(3.0, 13, -0.2, 5.8)
    for patch, x, outward in ((1, 3.9, -1), (2, 9.1, 1)):
        for y, colour, text in ((4.4, OPINION, "Conservationists\nX"), (1.0, STOCK, "Fish stock\nF")):
            box = FancyBboxPatch((x - 1.15, y - 0.55), 2.3, 1.1, "round,pad=0.15")
            box.set(facecolor=to_rgba(colour, 0.12), edgecolor=colour)
            axes.add_patch(box)
            _label(axes, (x, y), symbol(f"{text}{patch}"))
        edge = x + 1.3 * outward
        for y, colour, text in ((4.4, OPINION, "Norms\nd"), (1.0, STOCK, "Growth\nr")):
            _arrow(axes, (edge, y - 0.4), (edge, y + 0.4), colour, bend=1.7 * outward)
            _label(axes, (edge + 1.45 * outward, y), symbol(f"{text}{patch}"))
        _arrow(axes, (x + 0.3 * outward, 3.7), (x + 0.3 * outward, 1.7), CATCH)
        _label(axes, (x + 1.15 * outward, 2.7), symbol(f"Harvest\nh{patch}, s{patch}"))
        _arrow(axes, (x - 0.3 * outward, 1.7), (x - 0.3 * outward, 3.7))
        _label(axes, (x - 1.0 * outward, 2.7), symbol(f"Rarity\nc{patch}"))
        _label(axes, (x, 5.55), f"Patch {patch}", GREY, 10.5)
        for y, colour, text in ((4.4, OPINION, "Influence rho"), (1.0, MOVEMENT, "Movement m")):
            lane = y - 0.18 * outward
            _arrow(axes, (6.5 - 1.3 * outward, lane), (6.5 + 1.3 * outward, lane), colour)
            _label(axes, (6.5, y - 0.5 * outward), symbol(f"{text}{patch}"))
    return figure
