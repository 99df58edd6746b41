"""Read counts, with one decimal mark for the whole file."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import StoredNumber
from smallfisheries.reading.options import DECIMAL_MARKS
from smallfisheries.reading.spelling.dates import is_calendar
from smallfisheries.reading.spelling.words import CLOSED, COUNT, EFFORT, INDEX, fold, is_missing
from smallfisheries.reading.tables.table import Column, Table


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    group = f"[{thousands} '’]"
    # Groups of two before the last three are the Indian style, 1,23,456.
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}|\d*"
    return re.compile(rf"'?([-+−]?)(?=[{decimal}]?\d)({whole})(?:[{decimal}](\d*))?([eE][-+]?\d+)?")


CODES = np.array([-1, -9, *(sign * (10**digits - 1) for digits in range(2, 8) for sign in (1, -1))])
NUMBER = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
# As in "ln(CPUE)", "log10_n" and "logcpue", but not "Loggerhead" or "lognormal".
_AMOUNT = "|".join(COUNT | INDEX | EFFORT)
LOGARITHM = re.compile(rf"(?:^|[\W_])(?:ln|log)(10|2)?(?:{_AMOUNT})?(?![a-z]|.normal)", re.I)
# The "l" of "lcpue" may as well stand for a longline, or for landings.
MAYBE_LOGARITHM = re.compile(rf"(?!ln)l[._]?(?:{_AMOUNT})", re.I)
LARGEST_LOGARITHM = 30
GROWN = 1.2  # a `rough_change` that is more than noise


def to_number(cell: str, mark: str) -> float:
    """The number in a cell if `mark` is the decimal mark, or NaN."""
    if isinstance(cell, StoredNumber):
        return float(cell)
    if not (match := NUMBER[mark].fullmatch(cell)):
        return math.nan
    sign, whole, fraction, exponent = match.groups("")
    digits = "".join(filter(str.isdecimal, whole))
    return float(f"{sign.replace('−', '-')}{digits}.{fraction}0{exponent}")


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in NUMBER.values())


def is_value(cell: str) -> bool:
    return is_number(cell) or is_calendar(cell)


def rough_numbers(columns: list[Column]) -> np.ndarray:
    """The columns as numbers under the decimal mark that reads most of them, with nothing refused."""
    return min(_readings(columns).values(), key=lambda values: np.isnan(values).sum())


def rough_change(series: pd.Series) -> float:
    """The second half of a series over the first."""
    half = series.count() // 2
    return float(series.dropna().tail(half).sum() / (series.dropna().head(half).sum() or 1e-9))


def has_grown(column: Column) -> bool:
    return rough_change(pd.Series(rough_numbers([column])[:, 0])) > GROWN


def adds_up(total: np.ndarray, parts: np.ndarray) -> bool:
    """Whether `total` is the sum of each row of `parts`, allowing for rounding."""
    known = ~np.isnan(total) & ~np.isnan(parts).any(axis=1)
    agrees = np.allclose(total[known], parts[known].sum(axis=1), rtol=0.01)
    return parts.shape[1] > 1 and bool(total[known].any()) and agrees


def read_numbers(columns: list[Column], table: Table, what: str = "count") -> np.ndarray:
    """Counts, sizes or efforts as an array of rows by columns, with NaN where a cell is marked as missing."""
    decimal = table.options.decimal
    readings = _readings(columns)
    unread = {mark: np.isnan(values).sum() for mark, values in readings.items()}
    mark = decimal or min(unread, key=unread.__getitem__)
    base = _log_base(columns, readings[mark]) if what != "size" else None
    for column, values in zip(columns, readings[mark].T, strict=True):
        failed = np.isnan(values) & ~column.map(lambda cell: is_missing(cell) or fold(cell) in CLOSED)
        column.refuse(
            (failed & ~column.map(is_number)) | np.isinf(values),
            f"is not a {what}. Write a number, or NA for a gap, and keep remarks in a column of their own.",
        )
        column.refuse(
            failed,
            f"does not fit the decimal {mark} {'given with --decimal' if decimal else 'of other counts'}. "
            "Use one decimal mark throughout.",
            **({"decimal": None} if decimal else {}),
        )
        _question_codes(column, values, table.options.missing)
        column.refuse(
            (values < 0) & (not base),
            f"is negative, and a {what} cannot be. Correct it, or write NA for a gap."
            + " If these are logarithms, begin their heading with ln or log10." * (what == "count"),
        )
    if not decimal and unread["point"] == unread["comma"]:
        _refuse_two_readings(columns, readings["point"], readings["comma"])
    if np.isnan(readings[mark]).all():
        raise InputError(
            f"There are no {what}s in {columns[0].label}. Fill them in, or choose other columns."
        )
    if base:
        kind = "natural logarithms" if base == math.e else f"logarithms to base {base:g}"
        table.warn(f"The numbers in {columns[0].label} were read as {kind}, and undone.")
    return base ** readings[mark] if base else readings[mark]


def _log_base(columns: list[Column], values: np.ndarray) -> float | None:
    """Logarithms are small fractions, and either their headings say so or they are those of whole numbers."""
    fractions = np.unique(values[values > np.floor(values)])
    if not len(fractions) or np.nanmax(np.abs(values)) > LARGEST_LOGARITHM:
        return None
    for base in (math.e, 10):
        counts = base**fractions
        whole = counts[(np.abs(counts - counts.round()) < 0.01) & (counts < 1e9)]
        if len(np.unique(whole.round())) > max(3, len(counts) / 2):
            return base
    bases = {(said := LOGARITHM.search(column.name)) and float(said[1] or math.e) for column in columns}
    return bases.pop() if len(bases) == 1 else None


def without_codes(column: Column, codes: Sequence[str]) -> Column:
    """The column with an empty cell for each of the codes of --missing."""
    numbers = [to_number(code, "point") for code in codes]
    coded = column.map(lambda cell: cell in codes or to_number(cell.replace(",", "."), "point") in numbers)
    return replace(column, cells=np.where(coded, "", column.cells))


def _question_codes(column: Column, values: np.ndarray, given: Sequence[str]) -> None:
    """Nines far above every other value may stand for no value, and so may −1 or negative nines."""
    for code in CODES[np.isin(CODES, values)]:
        rest = values[(values != code) & ~np.isnan(values)]
        far = not given and len(rest) > 1 and 0 < 3 * rest.max() < code
        if far or (code < 0 and np.isin(rest[rest < 0], CODES).all()):
            column.refuse(
                values == code,
                f"looks like a code for a missing value, and is in {(values == code).sum():,} of "
                f"{len(values):,} rows. Name such codes with --missing."
                + " If it is a true value, give --missing NA."
                * bool(far),
                missing=[*given, f"{code:.0f}"],
            )


def _readings(columns: list[Column]) -> dict[str, np.ndarray]:
    return {
        mark: np.column_stack([column.map(partial(to_number, mark=mark), float) for column in columns])
        for mark in DECIMAL_MARKS
    }


def _refuse_two_readings(columns: list[Column], points: np.ndarray, commas: np.ndarray) -> None:
    for column, point, comma in zip(columns, points.T, commas.T, strict=True):
        # Programs that separate cells with commas write decimal points, so there only 1,234 is in doubt.
        doubtful = point > comma if column.grid.separator == "," else np.abs(point - comma) > 0
        row = doubtful.argmax()
        # The wrong mark puts some numbers a thousand times away from the rest.
        by_point, by_comma = (
            (np.log(values[values > 0]).var() for values in (point, comma)) if doubtful.any() else (0, 0)
        )
        column.refuse(
            doubtful,
            f"is {point[row]:g} with --decimal point and {comma[row]:g} with --decimal comma, and no other "
            "number settles it. Give one of the two.",
            decimal="comma" if by_comma < by_point - 1e-9 else "point",
        )
