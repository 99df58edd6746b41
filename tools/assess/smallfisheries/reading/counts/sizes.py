"""Group lengths or weights, or the bins of a frequency table, into classes."""

import re
from itertools import pairwise

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.stages import rank
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.numbers import is_number, read_numbers
from smallfisheries.reading.spelling.words import quoted
from smallfisheries.reading.tables.table import Column, Table

# A frequency table with no more bins than this is fitted as it stands.
MOST_BINS = 12
UPPER_LIMIT = re.compile(r"[a-z ]*(?:[-–—,_]|to|a)\s*<?(\d+(?:[.,]\d+)?)")


def read_sizes(table: Table, column: Column) -> np.ndarray:
    """The size in each row: a measurement, or one that lies inside a bin such as 10-15."""
    if all(map(is_number, column.distinct)):
        return read_numbers([column], table, "size")[:, 0]
    is_bin = column.map(
        lambda cell: is_number(cell) or bool(re.match(r"[<>≤≥(\[]? ?\d", cell) and rank(cell))
    )
    column.refuse(~is_bin, "is not a size or a range of sizes. Write a number, or NA if it was not measured.")
    return column.map(lambda cell: bin_size(table, cell), float)


def bin_size(table: Table, label: str) -> float:
    """A size that stands for a bin, which no limit of --breaks may cut in two."""
    if (found := rank(label)) is None:
        raise Question(f"--breaks groups sizes, and {quoted(label)} is not one.", breaks=None)
    upper = UPPER_LIMIT.match(found.rest)
    low, high = found.number, float(upper[1].replace(",", ".")) if upper else found.number
    if found.side < 0:
        low, high = 0.0, found.number
    elif found.side > 0 or found.rest.startswith("+"):
        high = np.inf
    if cutting := [limit for limit in table.options.breaks if low < limit < high]:
        edge = low or high
        raise Question(
            f"--breaks cuts the bin {quoted(label)} in two at {cutting[0]:g}. Use the limits of the bins.",
            breaks=sorted({edge if limit in cutting else limit for limit in table.options.breaks}),
        )
    return low


def classify(table: Table, sizes: np.ndarray, numbers: np.ndarray, what: str) -> tuple[list[str], np.ndarray]:
    """The names of the classes that --breaks makes, and the class of each size. `numbers` are the animals."""
    breaks = np.array(table.options.breaks)
    classes = np.searchsorted(breaks, sizes, side="right")
    filled = np.flatnonzero(np.bincount(classes, np.nan_to_num(numbers)))
    if len(filled) < 2 or np.diff(filled).max() > 1:
        proposal = propose_breaks(sizes, np.nan_to_num(numbers))
        if not proposal:
            raise InputError(f"The animals in {what} are all of one size, so they make no classes.")
        held = sizes[numbers > 0]
        raise Question(
            f"The sizes in {what} run from {held.min():g} to {held.max():g}"
            + (
                ", and --breaks leaves a class empty. "
                if len(breaks)
                else " and need grouping into classes. "
            )
            + f"The limits {', '.join(f'{limit:g}' for limit in proposal)} share the animals about evenly, "
            "but limits that mean something, such as the size at maturity, are better. Give them with "
            "--breaks.",
            breaks=proposal,
        )
    # An outer class without animals is no class, so 0,10,20,30 may give the limits of three.
    names = [f"<{breaks[0]:g}", *(f"{low:g}-{high:g}" for low, high in pairwise(breaks)), f"{breaks[-1]:g}+"]
    table.notes.append(
        f"The sizes in {what} were grouped by --breaks. A size on a limit goes to the class above, and a bin "
        "goes whole to the class of its label."
    )
    return names[filled[0] : filled[-1] + 1], classes.clip(filled[0], filled[-1]) - filled[0]


def propose_breaks(sizes: np.ndarray, numbers: np.ndarray) -> list[float]:
    """Round limits near the quartiles, each with animals between it and the next."""
    sizes, numbers = sizes[numbers > 0], numbers[numbers > 0]
    if not len(sizes) or sizes.min() == sizes.max():
        return []
    quartiles = np.quantile(sizes, [0.25, 0.5, 0.75], weights=numbers / numbers.max(), method="inverted_cdf")
    spread = quartiles[2] - quartiles[0] or sizes.max() - sizes.min()
    rounded = quartiles.round(-int(np.floor(np.log10(spread / 3))))
    # Bins are cut at their own labels.
    limits = np.unique(quartiles if len(np.unique(sizes)) <= 3 * MOST_BINS else rounded)
    below = np.searchsorted(np.sort(sizes), limits)
    useful = (np.diff(below, prepend=0) > 0) & (below < len(sizes))
    return [float(limit) for limit in limits[useful]] or [float(sizes.max())]
