"""Where a plot's panels go: on a new figure in the book's style, or on axes that the user supplies."""

import math
from collections.abc import Mapping, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from smallfisheries.errors import InputError
from smallfisheries.figures.style import panels

Target = Axes | Sequence[Axes] | np.ndarray | None


def given_axes(ax: Target) -> list[Axes]:
    """The user's axes as a flat list, which is empty if there are none."""
    flat = [] if ax is None else list(np.ravel(np.array(ax, dtype=object)))
    if not all(isinstance(axes, Axes) for axes in flat):
        raise InputError("ax must be a matplotlib Axes, or an array of them.")
    return flat


def titled(results: Any) -> dict[str, Any]:
    """One result, a list of them or a mapping from titles, as a mapping."""
    if isinstance(results, list | tuple):
        results = {str(number): result for number, result in enumerate(results, 1)}
    named = (
        {str(key): value for key, value in results.items()} if isinstance(results, Mapping) else {"": results}
    )
    if not named:
        raise InputError("There is no result to draw.")
    return named


def with_columns(table: Any, columns: Sequence[str], source: str) -> pd.DataFrame:
    """`table`, if it has rows and the columns that the call `source` gives."""
    if not isinstance(table, pd.DataFrame) or table.empty or not set(columns) <= set(table.columns):
        raise InputError(f"Expected a table as from {source}, with at least one row.")
    return table


class Panels:
    """`count` axes. Shared labels and the legend go on a figure of ours, but only on the axes of a user's."""

    def __init__(
        self, ax: Target, count: int, height: float, columns: int | None = None, **options: Any
    ) -> None:
        self.own = ax is None
        self.figure: Any
        if self.own:
            columns = min(columns or count, count)
            self.figure, grid = panels(height, math.ceil(count / columns), columns, squeeze=False, **options)
            self.axes: list[Axes] = list(grid.flat[:count])
            for spare in range(count, grid.size):
                grid.flat[spare].remove()
                grid.flat[spare - columns].tick_params(labelbottom=True)
        else:
            self.axes = given_axes(ax)
            if len(self.axes) != count:
                raise InputError(f"This plot has {count} panels, but ax holds {len(self.axes)}.")
            self.figure = self.axes[0].figure.figure

    def title(self, number: int, text: str) -> None:
        """Panels are lettered when the figure is ours and has several."""
        lettered = self.own and 1 < len(self.axes) <= len(ascii_lowercase)
        self.axes[number].set_title(
            f"{ascii_lowercase[number]}) {text}" if lettered else text, parse_math=False
        )

    def label(self, x: str = "", y: str = "") -> None:
        for name, text in (("xlabel", x), ("ylabel", y)):
            if text and self.own:
                getattr(self.figure, f"sup{name}")(text)
            elif text:
                for axes in self.axes:
                    axes.set(**{name: text})

    def legend(self, entries: Mapping[str, Any] | None = None, columns: int = 4) -> None:
        """By default, an entry for each label in any panel."""
        if entries is None:
            found = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in self.axes)
            entries = {label: handle for pairs in found for handle, label in pairs}
        if entries and self.own:
            self.figure.legend(entries.values(), list(entries), loc="outside upper center", ncols=columns)
        elif entries:
            self.axes[0].legend(entries.values(), list(entries), frameon=True, framealpha=0.9)
