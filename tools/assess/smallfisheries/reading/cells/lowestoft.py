"""Read catch at age in the Lowestoft format of ICES.

Five lines come before the numbers: a title; a sex code and the kind of data; the first and last year; the
first and last age; and a layout code, which is 1 for a row to each year and a column to each age.
"""

import re
from collections.abc import Iterable

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid, gather
from smallfisheries.reading.limits import MAX_TEXT_CELLS

PREAMBLE = re.compile(r"\d \d\d?\n(\d{4}) (\d{4})\n(\d\d?) (\d\d?)\n(\d)")
TUNING = re.compile(r"1\d\d\n.*[a-zA-Z].*\n\d{4} \d{4}\n\d \d [\d.]+ [\d.]+")
# Weights, natural mortality, maturity and the like. Many files give 2, for catch numbers, whatever they hold.
OTHER_KINDS = range(3, 9)


def _fields(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _preamble(lines: list[str]) -> str:
    return "\n".join(" ".join(_fields(line)) for line in lines[1:5])


def is_lowestoft(first_lines: list[str]) -> bool:
    return any(form.fullmatch(_preamble(first_lines)) for form in (PREAMBLE, TUNING))


def read_lowestoft(text: Iterable[str]) -> Grid:
    """The file as a table headed Year, Age 1, Age 2 and so on."""
    numbers, lines = zip(*((n, line) for n, line in enumerate(text, start=1) if line.strip()), strict=True)
    preamble = PREAMBLE.fullmatch(_preamble(list(lines[:5])))
    if not preamble or preamble[5] != "1":
        raise InputError(
            "This Lowestoft file holds survey fleets or constants, not one table of years by ages. Give the "
            "file of catch numbers, often cn.dat, or save one fleet as CSV: Year, Effort, Age 1, Age 2."
        )
    first_year, last_year, first_age, last_age = map(int, preamble.groups()[:4])
    years, ages = range(first_year, last_year + 1), range(first_age, last_age + 1)
    if len(lines) - 5 != len(years):
        raise InputError(
            f"Line {numbers[2]} of this Lowestoft file promises {len(years)} years, but {len(lines) - 5} "
            "rows follow. Correct the years, or the rows."
        )
    rows = [(numbers[0], [lines[0]]), (numbers[4], ["Year", *(f"Age {age}" for age in ages)])]
    for number, year, line in zip(numbers[5:], years, lines[5:], strict=True):
        if len(counts := _fields(line)) != len(ages):
            raise InputError(
                f"Line {numbers[3]} of this Lowestoft file promises {len(ages)} ages, but line {number} has "
                f"{len(counts)} numbers. Correct the ages, or the row."
            )
        rows.append((number, [str(year), *counts]))
    if (kind := int(_fields(lines[1])[1])) in OTHER_KINDS:
        raise InputError(
            f"Line {numbers[1]} of this Lowestoft file gives its kind as {kind}, and catch numbers are kind "
            "2. Give the file of catch numbers, often cn.dat, or correct the line."
        )
    note = "The numbers were taken as catch at age. Lowestoft files of weights or maturity look the same."
    return Grid(*gather(rows, MAX_TEXT_CELLS), "Lowestoft text", separator=",", notes=(note,))
