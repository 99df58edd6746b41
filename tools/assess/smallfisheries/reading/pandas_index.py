"""The order, the gaps and the steps in a year that a pandas index gives.

What a label means is left to the reader of files. An index is allowed more than a file: its step may be
any length, and its labels need not be times at all.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries.errors import InputError
from smallfisheries.matrix.checks import Floats, as_floats
from smallfisheries.reading.cells.grid import Grid, as_text
from smallfisheries.reading.options import DATE_ORDERS, STEPS_PER_YEAR, Options
from smallfisheries.reading.spelling import dates
from smallfisheries.reading.tables.table import Column, Table
from smallfisheries.reading.times.moments import Moments, read_moments
from smallfisheries.reading.times.timeline import calendar, sampling_step, step_label, whole_months

_MOST_SKIPPED = 100_000
_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ][\d:]+)?)?")
_YEAR = re.compile(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)|(?<=\d[QH])\d\d$")  # "Spring 2011", or "4Q20"
_REMEDY = "Index the rows by step number or by period, as with .to_period('M')."


class _Clock(NamedTuple):
    """Each row's time in whole ticks, the way back from ticks to labels, and the ticks in a year."""

    ticks: np.ndarray
    labels: Callable[[np.ndarray], Any] = pd.Index
    yearly: float | None = None


class _Labels(Column):
    """An index as the reader's time column. The remedies that suit a file are left out of a refusal."""

    def refuse_row(self, row: int, problem: str, **answer: Any) -> NoReturn:
        cause = "could have its day or its month first" if answer else problem.partition(". ")[0]
        raise InputError(f"The label {self.cells[row]!r}, in row {row + 1}, {cause}. {_REMEDY}")


def on_time_grid(table: pd.DataFrame) -> pd.DataFrame:
    """`matrix.on_time_grid`, for any index."""
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"Expected a DataFrame with a row per time, not a {type(table).__name__}.")
    index = table.index
    if index.nlevels > 1:
        raise InputError(f"An index of several levels does not say which rows are one step apart. {_REMEDY}")
    if index.hasnans:
        raise InputError(f"Row {index.isna().argmax() + 1} has no time in the index.")
    if len(index) < 2:
        return table
    if index.has_duplicates and not dates.month_number(str(index[0])):
        raise InputError(
            f"The time {index[index.duplicated()][0]} has more than one row. Sum them, or keep one."
        )
    ticks, labels, _ = _clock(index)
    order = np.argsort(ticks)
    spacings = np.diff(ticks[order])
    step = spacings.min()
    if not step or (spacings % step).any():
        _refuse_irregular(index[order], spacings)
    if (spacings == step).all():
        return table if (np.diff(order) == 1).all() else table.iloc[order]
    if spacings.sum() // step - len(spacings) > _MOST_SKIPPED:
        before, after = index[order][spacings.argmax() :][:2]
        raise InputError(f"Over {_MOST_SKIPPED:,} steps are skipped, most between {before} and {after}.")
    grid = np.arange(ticks.min(), ticks.max() + 1, step)
    return table.set_axis(ticks).reindex(grid).set_axis(pd.Index(labels(grid), name=index.name))


def steps_in_a_year(index: pd.Index) -> float | None:
    """The period of an index from `on_time_grid`, if its labels or its name give one."""
    ticks, _, yearly = _clock(index)
    if yearly is None:
        return None
    period = float(yearly / (ticks[1] - ticks[0]))
    # Steps of 30 days only come close to twelve a year.
    return float(round(period)) if period < 13 and abs(period - round(period)) < 0.05 * period else period


def _refuse_irregular(times: pd.Index | np.ndarray, spacings: np.ndarray) -> NoReturn:
    first, second = times[spacings.argmin() :][:2]
    raise InputError(f"The times are irregular: {first} to {second} is not a step that fits them. {_REMEDY}")


def _clock(index: pd.Index) -> _Clock:
    index = pd.Index(index.to_numpy(), name=index.name) if index.dtype == "category" else index
    kind, name = index.inferred_type, str(index.name or "")
    if kind == "period":
        starts = _clock(pd.PeriodIndex(index).to_timestamp())
        return starts._replace(labels=lambda ticks: pd.Index(starts.labels(ticks)).to_period(index[0].freq))
    if kind in ("datetime64", "datetime", "date"):
        times = pd.DatetimeIndex(index)
        days = times.tz_localize(None).to_numpy().astype("M8[D]")
        if len(np.unique(days)) == len(days):
            return _calendar_clock(Moments(days, "day", _column(tuple(days.astype(str)), name)))
        tick = pd.Timedelta(1, times.unit)
        yearly = pd.Timedelta(days=STEPS_PER_YEAR["day"]) / tick
        return _Clock(times.asi8, lambda ticks: times.min() + tick * pd.Index(ticks - ticks[0]), yearly)
    if kind == "timedelta64":
        return _Clock(index.asi8, lambda ticks: ticks.astype(index.dtype))
    if kind in ("integer", "floating", "mixed-integer-float"):
        return _number_clock(tuple(index.to_numpy(float).tolist()), name)
    return _text_clock(tuple(as_text(str(label)) for label in index), name)


def _column(cells: tuple[str, ...], name: str) -> Column:
    texts, rows = np.array(cells, object), np.arange(len(cells))
    return _Labels(name, 0, texts, rows, Grid(texts[:, None], rows, "an index"))


def _read(cells: tuple[str, ...], name: str, order: str | None = None) -> _Clock:
    column = _column(cells, name)
    table = Table(column.grid, [column], None, Options(date_order=order), column.lines)
    moments = read_moments(table, [column], records=False)
    unit = moments.unit or "step"
    if not moments.dated:
        return _Clock(moments.values, lambda ticks: list(map(moments.label, ticks)), STEPS_PER_YEAR.get(unit))
    ticks, starts, yearly = _calendar_clock(moments)
    return _Clock(ticks, lambda grid: [step_label(day, unit) for day in pd.Index(starts(grid))], yearly)


def _calendar_clock(moments: Moments) -> _Clock:
    days = moments.values
    if whole_months(days):
        times, months = pd.DatetimeIndex(days), days.astype("M8[M]").astype(int)
        day = pd.DateOffset(day=31 if times.is_month_end.all() else int(times.day.max()))
        return _Clock(
            months, lambda ticks: [pd.Timestamp(month) + day for month in ticks.astype("M8[M]")], 12
        )
    spacings = np.diff(np.sort(days)).astype(int)
    shortest = max(spacings.min(), 1)
    # Any fixed number of days is a step, but two visits on neighbouring days do not make a survey daily.
    if np.mean(spacings == shortest) >= 0.5 and not (spacings % shortest).any():
        yearly = STEPS_PER_YEAR["day"] if shortest % 7 else 7 * STEPS_PER_YEAR["week"]
        return _Clock(days.astype(int), lambda ticks: ticks.astype("M8[D]"), yearly)
    if (step := sampling_step(moments)) is None:
        _refuse_irregular(np.sort(days), spacings)
    timeline = calendar(moments, step)
    return _Clock(timeline.positions, np.asarray(timeline.edges).take, STEPS_PER_YEAR[step])


@lru_cache(maxsize=32)  # a study fits thousands of tables with one index
def _number_clock(numbers: tuple[float, ...], name: str) -> _Clock:
    times = np.array(numbers)
    if not (np.abs(times) < 2**62).all():
        raise InputError(f"The index holds a number too large to be a time. {_REMEDY}")
    cells = tuple(f"{number:.2f}".removesuffix(".00") for number in numbers)
    dated = np.array(list(map(dates.is_date, cells))) & (times == times.round(2))  # 200511, or 2005.11
    whole = not (times % 1).any()
    if dated.all() or (whole and not dated.any() and np.abs(times).max() < 1e9):
        return _read(cells, name)
    if whole:
        return _Clock(times.astype(np.int64))
    with suppress(InputError):  # decimal years, if they are whole months apart
        months = _read(tuple(map(str, numbers)), name)
        return months._replace(labels=lambda ticks: times.min() + (ticks - months.ticks.min()) / 12)
    # Fractions are rounded, so a twentieth of a step is let pass.
    ordered = np.sort(times)
    spacings = np.diff(ordered)
    step = np.ptp(times) / np.rint(spacings / spacings.min()).sum()
    steps = (times - ordered[0]) / step
    if np.abs(steps - np.rint(steps)).max() > 0.05:
        _refuse_irregular(ordered, spacings)
    return _Clock(np.rint(steps).astype(np.int64), lambda ticks: ordered[0] + step * ticks)


def _row_order(cells: tuple[str, ...]) -> _Clock:
    """For labels that the reader cannot place, unless the years in them show the rows to be upside down."""
    years = [int(found[0]) for cell in cells if (found := _YEAR.search(cell))]
    if len(years) == len(cells) and years[0] > years[-1] and years == sorted(years, reverse=True):
        raise InputError(f"The labels run backwards, from {cells[0]!r} to {cells[-1]!r}. Reverse the rows.")
    return _Clock(np.arange(len(cells)))


@lru_cache(maxsize=32)
def _text_clock(cells: tuple[str, ...], name: str) -> _Clock:
    words = {cell.rstrip("0123456789") for cell in cells}
    # Any one word may stand before a number. The hyphen is a dash in "Trip-1", and a minus in "t-1".
    numbered = all(re.fullmatch(r"(?!t-)\D*[0-9]{1,15}", cell) for cell in cells)
    if numbered and not any(dates.is_calendar(cell) for cell in cells if words != {""}):
        if len(words) > 1:
            return _row_order(cells)
        word = words.pop()
        clock = _number_clock(tuple(float(cell.removeprefix(word)) for cell in cells), word or name)
        return clock._replace(labels=lambda ticks: [f"{word}{label}" for label in clock.labels(ticks)])
    # Halves or quarters of a year, which the reader would take for the first months of each.
    parts = all(re.fullmatch(r"\d{4}\W[1-4]", cell) for cell in cells)
    if parts and 1 < len(words) < len(cells) and list(cells) == sorted(cells):
        return _row_order(cells)
    # The reader has no use for hours, or for the distant years of a simulation.
    if all(map(_ISO.fullmatch, cells)) and any(":" in cell or not dates.is_calendar(cell) for cell in cells):
        with suppress(ValueError):
            return _clock(pd.DatetimeIndex(np.array(cells, "M8[s]")))
    rows = np.flatnonzero(list(map(dates.is_time, cells)))
    if len(rows) <= len(cells) / 2:
        return _row_order(cells)
    try:
        return _read(cells, name)
    except InputError:
        # A stray label, or a doubt of day against month, does no harm if the times keep pace with the rows.
        for order in DATE_ORDERS:
            with suppress(InputError):
                pace = np.diff(_read(tuple(cells[row] for row in rows), name, order).ticks) / np.diff(rows)
                if pace.min() == pace.max() > 0:
                    return _row_order(cells)
        raise


def effort_on_grid(effort: ArrayLike, counts: ArrayLike, rows: int) -> Floats:
    """Effort for the rows of the counts as they were given, put on the same grid."""
    table = pd.DataFrame(counts) if isinstance(counts, pd.Series | pd.DataFrame) else None
    index = pd.RangeIndex(rows) if table is None else table.index
    given: pd.Series = effort.squeeze(axis=1) if isinstance(effort, pd.DataFrame) else effort
    if isinstance(given, pd.Series):
        if table is not None and not given.index.equals(index):
            for label in given.index[given.index.duplicated()]:
                raise InputError(f"effort has more than one value for {label}.")
            for label in index[table.notna().any(axis=1) & ~index.isin(given.index)]:
                raise InputError(f"effort has no value labelled {label}. Give it the index of the counts.")
            given = given.reindex(index)
        given = given.astype(object).where(given.notna(), np.nan)
    values = as_floats(given, "effort")
    if values.shape != (len(index),):
        raise InputError(f"effort needs one value for each of the {len(index)} rows, not {values.shape}.")
    values[np.ma.getmaskarray(given)] = np.nan
    for row in np.flatnonzero(np.isinf(values) | (values < 0)):
        raise InputError(
            f"The effort at {index[row]} is {values[row]:g}; it must be finite and not negative."
        )
    return on_time_grid(pd.DataFrame(values, index=index)).to_numpy()[:, 0]
