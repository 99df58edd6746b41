"""Leave out the rows of a table that are not observations: totals, remarks and repeated headings."""

import re
from dataclasses import replace

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.limits import MAX_DISTINCT_TIMES, MAX_STEPS
from smallfisheries.reading.spelling.dates import is_time, without_clock
from smallfisheries.reading.spelling.numbers import adds_up, is_number, rough_numbers
from smallfisheries.reading.spelling.words import NOTES, STATISTICS, TOTAL, is_missing, name_key, words_in
from smallfisheries.reading.tables.table import Column, Table

REMARK = re.compile(rf"# |[*(\[]\D*$|({'|'.join(sorted(NOTES))})\b|[^:\d]+:", re.I)


def keep_observations(table: Table, times: list[Column], stage: Column | None) -> None:
    """A row with a readable time stays. So does one with data and no such time, to be refused later."""
    if times:
        timed = np.all([_timed(column, column is times[-1]) for column in times], axis=0)
    else:
        timed = np.all(
            [column.map(lambda c: is_number(c) or is_missing(c)) for column in table.columns], axis=0
        )
    reasons = np.full(len(timed), "", dtype=object)
    for row in np.flatnonzero(~timed).tolist():
        reasons[row] = _reason(table, row, times, stage)
        if not reasons[row] and times and row < len(timed) - 1:
            break  # This row will be refused, so the rest need no sorting.
    for why in sorted(set(reasons) - {""}):
        table.leave_out(reasons == why, why)
        reasons = reasons[reasons != why]
    if times and _ends_in_unnamed_total(table, [column.position for column in times]):
        table.leave_out(table.lines == table.lines[-1], "a total")


def _timed(column: Column, required: bool) -> np.ndarray:
    dates = replace(column, cells=column.map(without_clock, object))
    if len(dates.distinct) > MAX_DISTINCT_TIMES:
        raise InputError(
            f"There are {len(dates.distinct):,} different times in {column.label}, far over the limit of "
            f"{MAX_STEPS:,} time steps. Choose another column with --time-column, or shorten the series."
        )
    return dates.map(lambda cell: is_time(cell) or not (cell or required))


def _reason(table: Table, row: int, times: list[Column], stage: Column | None) -> str:
    cells = [column.cells[row] for column in table.columns]
    if all(
        name_key(cell) == name_key(c.name) for cell, c in zip(cells, table.columns, strict=True) if c.name
    ):
        return "the headings again"
    for column in times:
        if column.name and name_key(column.cells[row]) == name_key(column.name):
            column.refuse_row(row, "starts a second table. Keep one table to a file or sheet.")
    first = next(filter(None, cells), "")
    labels = [words_in(cell) for cell in (first, *(column.cells[row] for column in times))]
    if any(words & (TOTAL | STATISTICS) and len(words) < 5 for words in labels):
        return "a total or summary"
    data = [column.cells[row] for column in table.columns if column not in times]
    has_data = not is_missing(stage.cells[row]) if stage else any(map(is_number, data))
    return "" if has_data and not REMARK.match(first) else "a remark without counts"


def _ends_in_unnamed_total(table: Table, times: list[int]) -> bool:
    if any(table.at(position).cells[-1] for position in times):
        return False
    summed = [column for column in table.others(times) if is_number(column.cells[-1])]
    if not summed:
        return False
    values = rough_numbers(summed)
    return adds_up(values[-1], np.nan_to_num(values[:-1].T))
