"""Read the time columns as step numbers or as calendar dates."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from smallfisheries.reading.options import DATE_ORDERS, STEPS_PER_YEAR
from smallfisheries.reading.spelling import dates
from smallfisheries.reading.spelling.words import fold, time_role
from smallfisheries.reading.tables.table import Column, Table

SPREADSHEET_EPOCH = np.datetime64("1899-12-30")
SERIAL_DAYS = range(18_264, 73_051)  # 1950 to 2099
ROUNDED_MONTH = 0.15  # how far two decimals of a year may leave a month from its place
UNREADABLE = (
    "cannot be read as a time. Write every time in one way, such as 2005-02-28, 2005-02, Feb 2005 or a step "
    "number, or choose another column with --time-column."
)


@dataclass(frozen=True)
class Moments:
    """For each row a step number or a first day, and the unit that the file's spelling or heading gives."""

    values: np.ndarray
    unit: str | None
    column: Column
    label: Callable[[int], int | str] = int

    @property
    def dated(self) -> bool:
        return self.values.dtype.kind == "M"

    def take(self, rows: np.ndarray) -> "Moments":
        return replace(self, values=self.values[rows], column=self.column.take(rows))


def read_moments(table: Table, times: list[Column], *, records: bool) -> Moments:
    column = times[-1]
    starts = np.flatnonzero(column.cells != "")
    heights = np.diff(starts, append=len(column.cells))
    # What is left of merged cells in a CSV file: every time heads a block of rows of the same height.
    if len(starts) > 1 and starts[0] == 0 and heights.min() == heights.max() > 1:
        times = [*times[:-1], column := _filled_down(table, column, "time")]
    column.refuse(column.missing, "leaves its row without a time. Fill it in, or delete the row.")
    if len(times) > 1:
        return _dates(table, _joined(table, times))
    column = replace(column, cells=column.map(dates.without_clock, object))
    if column.share(dates.season_start) > 0.5 and (
        len(column.distinct) > 2 or not all(map(dates.is_date, column.distinct))
    ):
        column.refuse(~column.map(dates.season_start), "is not a season like the others, such as 2012/13.")
        return Moments(column.map(dates.season_start, int), "year", column, _season_label)
    if column.share(dates.is_date) > 0.5:
        return _dates(table, column)
    if column.share(dates.month_number) > 0.5:
        return _month_names(table, column, records)
    years = column.map(dates.decimal_year, float)
    return _decimal_years(column, years) if (years % 1 > 0).any() else _numbers(table, column)


def _decimal_years(column: Column, years: np.ndarray) -> Moments:
    """They must be whole months apart, since 2005.1, 2005.2 are likelier to number months or quarters."""
    first, later = 12 * (np.nanmin(years) - 1970), 12 * (years - np.nanmin(years))
    column.refuse(~(np.abs(later - later.round()) < ROUNDED_MONTH), UNREADABLE)
    months = np.floor(first + later.round() + ROUNDED_MONTH).astype(int)
    return Moments(months.astype("M8[M]").astype("M8[D]"), "month", column)


def _season_label(year: int) -> str:
    return f"{year}/{(year + 1) % 100:02}"


def _month_label(number: int) -> str:
    years, month = divmod(number - 1, 12)
    return dates.MONTH_NAMES[month][:3].title() + (f" (year {years + 1})" if years else "")


def _filled_down(table: Table, column: Column, what: str) -> Column:
    table.notes.append(f"Empty cells in {column.label} were given the {what} above them.")
    filled = np.where(column.cells == "", 0, np.arange(len(column.cells)))
    return replace(column, cells=column.cells[np.maximum.accumulate(filled)])


def _whole_numbers(column: Column, problem: str = UNREADABLE) -> np.ndarray:
    column.refuse(column.map(lambda cell: dates.step_number(cell) is None), problem)
    return column.map(dates.step_number, int)


def _numbers(table: Table, column: Column) -> Moments:
    numbers, role = _whole_numbers(column), column.time_role
    low, high = int(numbers.min()), int(numbers.max())
    if role in ("date", "month") and low in SERIAL_DAYS and high in SERIAL_DAYS:
        days = SPREADSHEET_EPOCH + numbers
        table.notes.append(f"The times are spreadsheet day numbers: {low} was read as {days.min()}.")
        return Moments(days, "day", column)
    if role == "month" and low >= 1 and high <= 12:
        _refuse_new_year(table, column, numbers)
    unit = role if role in STEPS_PER_YEAR else time_role(re.sub(r"\d", "", column.cells[0]))
    if unit not in STEPS_PER_YEAR:
        unit = "year" if low >= dates.FIRST_YEAR and high <= dates.LAST_YEAR else None
    return Moments(numbers, unit, column)


def _refuse_new_year(table: Table, column: Column, months: np.ndarray) -> None:
    """Sorting 11, 12, 1, 2 as step numbers would put January before November."""
    restarts = [*np.flatnonzero(np.diff(months) < 0) + 1, len(months)]
    if len(restarts) == 1:
        return
    row, end = restarts[:2]
    rolls_over = months[row - 1] > 9 and np.all(np.diff(months[:end]) % 12 <= 3)
    # Rows sorted by stage or site also go back to an earlier month, but with a new stage or site.
    new_group = months[row] in months[:row] and any(
        len(set(other.cells[:row])) == 1 and other.cells[row] != other.cells[0] for other in table.columns
    )
    if rolls_over and not new_group:
        column.refuse_row(
            row, "seems to start a new year. Add a Year column, or number the months on: 12, 13."
        )


def _month_names(table: Table, column: Column, records: bool) -> Moments:
    """Without years, only the order of the rows can say which January is meant."""
    column.refuse(~column.map(dates.month_number), UNREADABLE)
    months = column.map(dates.month_number, int)
    moves = np.diff(months, prepend=months[0]) % 12
    elapsed = np.cumsum(moves)
    # Records sorted by stage or site go through the same months twice, which looks like a second year.
    column.refuse(
        (moves > (6 if (moves[1:] == 6).all() else 5)) | (records & (elapsed > 11)),
        "has no year, and the order of the rows does not settle it. Add a Year column.",
    )
    table.notes.append("The months have no year, so the rows were taken to be in order of time.")
    return Moments(months[0] + elapsed, "month", column, _month_label)


def _joined(table: Table, times: list[Column]) -> Column:
    """Spell a year and its parts as one date, so that one reader checks both forms."""
    year, *parts = times
    blank = year.cells == ""
    if blank.any() and not blank[0]:
        year = _filled_down(table, year, "year")
    _whole_numbers(year, "is not a year. Write it in full, such as 2005.")
    text = year.map(lambda cell: str(dates.full_year(dates.step_number(cell) or 0)), object)
    for part in parts:
        prefix = {"quarter": "-Q", "week": "-W"}.get(part.time_role or "", "-")
        numbered = part.map(
            lambda cell: str(dates.month_number(cell) or dates.step_number(cell) or cell), object
        )
        text = text + prefix + numbered
    return replace(times[-1], cells=text)


def _dates(table: Table, column: Column) -> Moments:
    column.refuse(~column.map(dates.is_date), UNREADABLE)
    readings = {order: _first_days(column, order) for order in DATE_ORDERS}
    order = table.options.date_order or _date_order(table, column, readings)
    column.refuse(
        np.isnat(readings[order]),
        f"is not a date in the order {order}. Write all dates in one order, and check --date-order.",
        **({"date_order": None} if table.options.date_order else {}),
    )
    periods = [period for cell in column.distinct if (period := dates.read_period(cell, order))]
    if short := next((period for period in periods if period.short_year), None):
        table.notes.append(f"Years have two digits: {short.start:%y} was read as {short.start.year}.")
    unit = min({period.unit for period in periods}, key=STEPS_PER_YEAR.__getitem__)
    return Moments(_unswapped(table, column, readings[order]), unit, column)


def _unswapped(table: Table, column: Column, days: np.ndarray) -> np.ndarray:
    """Undo a spreadsheet that expected the other order: it took 03/01 for 1 March and left 17/01 as text."""
    if table.grid.sheet is None:
        return days
    stored = column.map(lambda cell: re.fullmatch(r"\d{4}-\d\d-\d\d", cell))
    text = column.map(lambda cell: re.fullmatch(r"\d\d?\W\d\d?\W\d+", cell))
    day = (days - days.astype("M8[M]")).astype(int)
    if not (stored.any() and text.any() and np.array_equal(day < 12, stored)):
        return days
    month = days.astype("M8[M]").astype(int) % 12
    swapped = np.where(stored, (days.astype("M8[M]") - month + day).astype("M8[D]") + month, days)

    def astray(reading: np.ndarray) -> int:
        return int((~np.isin(reading[stored].astype("M8[M]"), days[text].astype("M8[M]"))).sum())

    def in_order(reading: np.ndarray) -> bool:
        return bool((reading[1:] >= reading[:-1]).all())

    # Either sign will do: the swap puts the rows in order, or into the months of many dates left as text.
    if in_order(days) or not (in_order(swapped) or (text.mean() > 0.25 and astray(swapped) < astray(days))):
        return days
    row = int((swapped != days).argmax())
    table.warn(
        f"The spreadsheet swapped day and month in {column.label} where it could, and left the other dates "
        f"as text. They were swapped back: {column.describe(row)} was read as {swapped[row]}. If that is "
        "wrong, retype the dates that are text."
    )
    return swapped


def _first_days(column: Column, order: str) -> np.ndarray:
    return column.map(lambda cell: (period := dates.read_period(cell, order)) and period.start, "M8[D]")


def _date_order(table: Table, column: Column, readings: dict[str, np.ndarray]) -> str:
    failures = {order: np.isnat(days).sum() for order, days in readings.items()}
    differs = readings["dmy"] != readings["mdy"]
    if any(failures.values()) or not differs.any():
        return min(failures, key=failures.__getitem__)
    if stated := re.search(r"\b(?:([dj]+\W?m+)|m+\W?[dj]+)\W?[ya]+\b", fold(column.name)):
        return "dmy" if stated[1] else "mdy"
    said_monthly = (table.options.step or column.time_role) == "month"
    monthly = [order for order, days in readings.items() if _evidently_monthly(days, said_monthly)]
    row = differs.argmax()
    if len(monthly) != 1:
        column.refuse(
            differs,
            f"is {readings['dmy'][row]} with --date-order dmy and {readings['mdy'][row]} with mdy, "
            "and no other date settles it. Give one of the two.",
            date_order="dmy",
        )
    table.notes.append(
        f"The date {column.describe(int(row))} was read as {readings[monthly[0]][row]}, which makes "
        "the series monthly. If not, give --date-order."
    )
    return monthly[0]


def _evidently_monthly(days: np.ndarray, said_monthly: bool) -> bool:
    """The same day of every month, running on from one year into the next.

    Within one year, 01/02 to 01/12 could as well be eleven days of January.
    """
    distinct = np.unique(days)
    months = distinct.astype("M8[M]")
    same_day = len(np.unique(distinct - months)) == 1
    numbers = months.astype(int)
    crosses_new_year = np.any((np.diff(numbers) <= 3) & (np.diff(numbers // 12) == 1))
    return same_day and bool(said_monthly or crosses_new_year)
