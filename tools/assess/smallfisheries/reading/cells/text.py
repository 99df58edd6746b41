"""Read delimited text into a grid."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.encodings import find_encoding
from smallfisheries.reading.cells.grid import Grid, as_text, gather
from smallfisheries.reading.cells.lowestoft import is_lowestoft, read_lowestoft
from smallfisheries.reading.limits import MAX_COLUMNS, MAX_TEXT_CELLS, check_text_cells
from smallfisheries.reading.spelling.numbers import is_value

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
SAMPLE_LINES = 200


def read_text(content: bytes, encoding: str | None) -> Grid:
    encoding, guessed = find_encoding(content, encoding)
    line_ends = max(content.count(b"\n"), content.count(b"\r"))
    check_text_cells(line_ends)
    sample = list(islice(filter(str.strip, _lines(content, encoding)), SAMPLE_LINES))
    if is_lowestoft(sample):
        return read_lowestoft(_lines(content, encoding))
    separator = _find_separator([line[: 10 * MAX_COLUMNS] for line in sample])
    check_text_cells(line_ends + content.count(separator.encode()))
    cells, lines = gather(_rows(_lines(content, encoding), separator), MAX_TEXT_CELLS)
    source = f"{encoding.upper()} text separated by {SEPARATORS[separator]}"
    note = f"The file is not UTF-8 and was read as {encoding}. If names look wrong, give --encoding."
    return Grid(cells, lines, source, separator=separator, notes=(note,) if guessed else ())


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(content), encoding=encoding)
    first = stream.readline().lstrip("\ufeff")
    # Excel's "sep=;" line is blanked, not dropped, so that line numbers stay true.
    return chain(["\n" if first.lower().lstrip('"').startswith("sep=") else first], stream)


def _find_separator(sample: list[str]) -> str:
    """The separator that cuts out the most numbers and dates: "1;2,5;3,5" has three, or one by commas."""

    def values(separator: str) -> int:
        rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in sample)
        return sum(is_value(as_text(cell)) for row in rows if len(row) > 1 for cell in row[:100])

    def lines_with(separator: str) -> int:
        return sum(separator in line for line in sample)

    best = max("\t;,|", key=lambda separator: (values(separator), lines_with(separator)))
    # Spaces also occur inside titles, dates and numbers, so they are the last resort.
    mostly_present = 2 * lines_with(best) > len(sample)
    return best if mostly_present or 4 * values(best) >= values(" ") else " "


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    # The added blank line comes back as an empty row unless an open quotation mark has swallowed it.
    reader = csv.reader(chain(lines, ["\n"]), delimiter=separator, skipinitialspace=True)
    start = following = 1
    try:
        for row in reader:
            start, following = following, reader.line_num + 1
            yield start, row
    except csv.Error as error:
        raise InputError(
            f"A cell on line {following} is too long. Check it for a quotation mark that is never closed."
        ) from error
    if row:
        raise InputError(f"A quotation mark on line {start} is never closed. Close it or delete it.")
