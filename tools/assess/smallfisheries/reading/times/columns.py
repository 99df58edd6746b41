"""Choose the column, or the year and month columns, that say when each row was counted."""

import numpy as np

from smallfisheries.reading.counts.stages import evident_stages
from smallfisheries.reading.spelling.dates import is_calendar, is_date, is_time, month_number, step_number
from smallfisheries.reading.spelling.numbers import is_number
from smallfisheries.reading.tables.table import Column, Table, only

CALENDARS = (("year", "month", "day"), ("year", "month"), ("year", "quarter"), ("year", "week"))


def find_time_columns(table: Table) -> list[Column]:
    """One column, or a year column followed by its parts, or none if rows are only in order."""
    headed = [column for column in table.columns if column.time_role and column.share(is_time) > 0]
    if chosen := table.given("time_column"):
        calendar = _calendar(headed)
        within_year = chosen.share(lambda cell: month_number(cell) or (step_number(cell) or 0) > 0) > 0.5
        runs_on = chosen.time_role == "month" and chosen.share(lambda cell: (step_number(cell) or 0) > 12)
        return calendar if chosen in calendar[1:] and within_year and not runs_on else [chosen]
    maybe = [c for c in table.columns if c.says("date_if_dated") and not c.time_role]
    if dated := [column for column in headed + maybe if column.share(is_date) > 0.5]:
        return only([c for c in dated if c.time_role == "date"] or dated, "time", "time_column")
    if headed:
        return _calendar(headed) or only(headed, "time", "time_column")
    if unreadable := [column for column in table.columns if column.time_role]:
        return unreadable[:1]
    return _by_content(table)


def _calendar(headed: list[Column]) -> list[Column]:
    roles = [column.time_role for column in headed]
    for parts in CALENDARS:
        if all(roles.count(part) == 1 for part in parts):
            return [headed[roles.index(part)] for part in parts]
    return []


def _by_content(table: Table) -> list[Column]:
    def spelled_out(cell: str) -> bool:
        return not is_number(cell) and is_calendar(cell)

    found = [column for column in table.columns if column.share(spelled_out) > 0.5]
    if not found:
        stages = evident_stages(table.columns)
        leading = [column for column in table.columns[:2] if column not in stages]
        # Row names come first and count rows, not steps, so a named column after them is the better clock.
        if len(leading) == 2 and leading[0].name:
            leading.pop()
        found = [column for column in leading if _counts_up(column)][-1:]
    if only(found, "time", "time_column"):
        table.notes.append(f"The time was taken from {found[0].label}. If not, give --time-column.")
    return found


def _counts_up(column: Column) -> bool:
    """Whether a column holds whole numbers that mostly follow one another, as step numbers do."""
    if column.share(lambda cell: step_number(cell) is not None) < 0.8:
        return False
    steps = np.diff(sorted({number for number in map(step_number, column.distinct) if number is not None}))
    return len(steps) > 1 and bool(np.mean(steps == 1) > 0.7)
