"""Carries an explorer's data from a cell to the page."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Embedded:
    """The data of an explorer, as a Markdown comment that theme/shared.lua hands to the page's scripts.

    A comment shows nowhere else, so other formats keep the still figure and need no filter.

    Parameters
    ----------
    kind : str
        The script that reads it: "closures" or "patches".
    figure : str
        The label of the figure whose picture it replaces.
    content : dict
        What the script needs.

    Examples
    --------
    >>> Embedded("patches", "fig-x", {})._repr_markdown_()
    '<!-- explorer {"kind":"patches","figure":"fig-x"} -->'
    """

    kind: str
    figure: str
    content: dict[str, Any]

    def __repr__(self) -> str:
        return f"The data that make {self.figure} interactive in the HTML"

    def _repr_markdown_(self) -> str:
        data = {"kind": self.kind, "figure": self.figure, **self.content}
        text = json.dumps(data, separators=(",", ":"), allow_nan=False)
        # No name may end the comment early.
        return "<!-- explorer {} -->".format(text.replace("--", r"-\u002d"))


def stops(regular: Iterable[float], *also: float) -> list[float]:
    """The values at which a slider rests: the regular ones, and any others that it must show exactly.

    Examples
    --------
    >>> stops([0, 0.5, 1], 0.24, 0.5)
    [0.0, 0.24, 0.5, 1.0]
    """
    return sorted({float(value) for value in (*regular, *also)})
