"""The cells of a text file or a sheet, as text, with the place each came from."""

import re
import unicodedata
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from smallfisheries.reading.limits import check_extent

CACHED_TEXTS = 100_000
INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")


class StoredNumber(str):
    """A number that a workbook stored as one, so its point is a decimal point in any locale."""


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, padded with "" to one width."""

    cells: np.ndarray
    lines: np.ndarray
    source: str
    sheet: str | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    # The (line, position) of each cell that was filled from a merged cell above it.
    merged: frozenset[tuple[int, int]] = frozenset()

    @property
    def row_word(self) -> str:
        return "line" if self.sheet is None else "row"

    def column_label(self, position: int) -> str:
        return str(position + 1) if self.sheet is None else _letters(position)

    def place(self, line: int, position: int) -> str:
        label = self.column_label(position)
        return f"line {line}, column {label}" if self.sheet is None else f"cell {label}{line}"


class _TextCache(dict[object, str]):
    """Tidies each text once and makes equal cells one object, which keeps large files fast and small."""

    def __missing__(self, value: object) -> str:
        text = as_text(value)
        # Only text is kept, because as keys True and 1.0 are the same.
        if isinstance(value, str) and len(self) < CACHED_TEXTS:
            self[value] = text
        return text


def gather(rows: Iterable[tuple[int, Sequence[object]]], max_cells: int) -> tuple[np.ndarray, np.ndarray]:
    """Turn numbered, ragged rows into the `cells` and `lines` of a Grid."""
    tidy = _TextCache().__getitem__
    flat: list[str] = []
    lines, widths, widest = array("q"), array("q"), 0
    for line, row in rows:
        texts = list(map(tidy, row))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            flat += texts
            lines.append(line)
            widths.append(len(texts))
            widest = max(widest, len(texts))
    check_extent(len(lines), widest, max_cells)
    cells = np.full((len(lines), widest), "", dtype=object)
    cells[np.arange(widest) < np.array(widths)[:, None]] = np.array(flat, dtype=object)
    return cells, np.array(lines)


def as_text(value: object) -> str:
    if isinstance(value, str):
        if not (value.isascii() and value.isprintable()):
            value = unicodedata.normalize("NFC", INVISIBLE.sub("", value))
        return " ".join(value.split())
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else StoredNumber(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(value)


def _letters(position: int) -> str:
    higher, last = divmod(position, 26)
    return (_letters(higher - 1) if higher else "") + chr(ord("A") + last)
