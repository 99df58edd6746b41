"""Stack columns under one another, when their headings are data: times, or sites above a row of stages."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid
from smallfisheries.reading.spelling import dates
from smallfisheries.reading.spelling.numbers import is_number, is_value
from smallfisheries.reading.spelling.words import (
    CLASS,
    LIFE_STAGES,
    is_missing,
    name_key,
    quoted,
    time_role,
    vocabulary,
    words_in,
)
from smallfisheries.reading.tables.table import Column, Table

R_PREFIX = re.compile(r"^X(?=\d)")
TIME_PREFIX = re.compile(rf"{R_PREFIX.pattern}|^(?i:yr?)[._ ]?(?=\d{{4}}$)")


def times_across(grid: Grid, row: int) -> dict[int, str]:
    """The times along a row of headings, by position. It is empty if the row is anything else."""
    cells = {at: TIME_PREFIX.sub("", cell) for at, cell in enumerate(_headings(grid, row)) if cell}
    times = {position: cell for position, cell in cells.items() if _unit(cell)}
    # After a run of years, headings such as "date1" are details of the visits.
    if len(years := [position for position, cell in times.items() if _unit(cell) == "Year"]) > 2:
        times = {at: cell for at, cell in times.items() if at <= years[-1] or not cell[0].isalpha()}
    if len(times) < 2 or row + 1 == len(grid.cells) or (min(times) == 0 and len(times) < len(cells)):
        return {}
    labels = {position: cell for position, cell in cells.items() if position < min(times)}
    units = set(map(_unit, times.values()))
    below = [cell for cell in grid.cells[row + 1, list(times)] if not is_missing(cell)]
    if not labels and min(times) == 0 and units != {"Year"}:
        return {}
    if any(map(is_value, labels.values())) or 2 * sum(map(is_number, below)) < len(below) or len(units) > 1:
        return {}
    # Counts and weights can look like years, but they do not follow one another.
    if units == {"Year"} and (
        len(times) < 3 or np.median(np.abs(np.diff(list(map(int, times.values()))))) != 1
    ):
        return {}
    # Months may cross years. Any other time down the side means that the headings are not times.
    down = {time_role(cell) for cell in labels.values()} - {None}
    return times if not down or (units, down) in (({"Month"}, {"year"}), ({"Year"}, {"month"})) else {}


def _headings(grid: Grid, row: int) -> np.ndarray:
    """R writes X before a heading that is a number, and its write.table gives the row names no heading."""
    cells = grid.cells[row]
    # A matrix without column names gets V1, V2, …, and those are steps if the row names are words.
    if not cells[0] and all(cell == f"V{at}" for at, cell in enumerate(cells[1:], 1)):
        steps = np.array(["", *(f"Step {at}" for at in range(1, len(cells)))], dtype=object)
        return cells if any(map(is_value, grid.cells[row + 1 :, 0])) else steps
    from_r = cells[0] and not cells[-1] and any(map(R_PREFIX.match, cells)) and all(grid.cells[row + 1 :, -1])
    return np.roll(cells, 1) if from_r else cells


def _unit(heading: str) -> str | None:
    """The heading that a column of such times would have."""
    if is_number(heading) and not dates.is_calendar(heading):
        return "Year" if heading.isdecimal() and dates.decimal_year(heading) else None
    if dates.month_number(heading):
        return "Month"
    numbered = dates.step_number(heading) is not None and len(re.sub(r"[\d\W_]", "", heading)) > 2
    return "Time" if numbered or dates.is_calendar(heading) else None


def stack_times(table: Table, header: int) -> bool:
    """Turn a table whose time runs across into long form. Say whether the row above was a heading too."""
    grid = table.grid
    if not (times := times_across(grid, header)):
        return False
    table.columns = [
        replace(c, name=_headings(grid, header)[c.position] or "Row" * (c.position == 0))
        for c in table.columns
    ]
    unit, years = _unit(next(iter(times.values()))), _spread(grid, header)
    two_rows = unit == "Month" and all(_unit(years[position]) == "Year" for position in times)
    if two_rows:
        unit, times = "Time", {position: f"{month} {years[position]}" for position, month in times.items()}
    for column in table.others(times):
        if column.position < min(times):
            continue
        summary, numeric = column.says("total", "statistics"), column.share(is_number) > 0.5
        if numeric and not summary and (column.position < max(times) or not column.name):
            raise InputError(
                f"The heading {quoted(column.name)} at {grid.place(grid.lines[header], column.position)} "
                "stands among the times but cannot be read as one. Write it like the others."
            )
        if summary or numeric:
            table.ignored.append(f"{column.label} ({'a total or summary' if summary else 'not a time'})")
            table.columns.remove(column)
    table.leave_out(np.all([table.at(p).cells == "" for p in times], axis=0), "a remark without counts")
    amount = "Count" if min(times) else "Value"
    _stack(table, [(time, {amount: table.at(p)}) for p, time in times.items()], str(unit), header)
    table.turned = True
    return two_rows


def stack_groups(table: Table, header: int) -> bool:
    """Stack headings that repeat under others, such as stages under sites. Say whether there were any."""
    above = _spread(table.grid, header)
    names = [name_key(column.name) for column in table.columns]
    repeated = [c for c, name in zip(table.columns, names, strict=True) if name and names.count(name) > 1]
    pairs = [(above[column.position], column.name) for column in repeated]
    if not pairs or not all(upper for upper, _ in pairs) or len(set(pairs)) < len(pairs):
        return False
    classes = all(words_in(upper) & (CLASS | LIFE_STAGES) for upper, _ in pairs)
    if classes or _are_sexes(lower for _, lower in pairs):
        pairs = [(lower, upper) for upper, lower in pairs]
    blocks: dict[str, dict[str, Column]] = defaultdict(dict)
    for (group, stage), column in zip(pairs, repeated, strict=True):
        blocks[group][stage] = column
    for column in table.columns:
        if repeated[0].position < column.position < repeated[-1].position and column not in repeated:
            raise InputError(
                f"Only one of the groups of headings has {column.label}. Give each the same columns."
            )
    _stack(table, list(blocks.items()), "Sex" if _are_sexes(blocks) else "Group", header)
    return True


def _are_sexes(labels: Iterable[str]) -> bool:
    return set(map(name_key, labels)) <= vocabulary("sexes", "total")


def _spread(grid: Grid, header: int) -> np.ndarray:
    """The row above the headings, with each cell carried on over the empty ones to its right."""
    row = grid.cells[header - 1] if header else np.full(grid.cells.shape[1], "", dtype=object)
    return row[np.maximum.accumulate(np.where(row != "", np.arange(len(row)), 0))]


def _stack(table: Table, blocks: list[tuple[str, dict[str, Column]]], name: str, header: int) -> None:
    """Put labelled blocks of columns under one another, and their labels in a new column called `name`."""
    grid, height = table.grid, len(table.rows)
    headings = list(dict.fromkeys(heading for _, block in blocks for heading in block))
    for label, block in blocks:
        if absent := [heading for heading in headings if heading not in block]:
            raise InputError(
                f"There is no column {quoted(absent[0])} for {quoted(label)}. Add it, or correct it."
            )
    again = np.tile(np.arange(height), len(blocks))
    lines = table.lines[again]
    stacked = [column.position for _, block in blocks for column in block.values()]
    columns = [column.take(again, lines) for column in table.others(stacked)]
    for heading in headings:
        parts = [block[heading] for _, block in blocks]
        cells = np.concatenate([c.cells for c in parts])
        positions = np.repeat([c.position for c in parts], height)
        columns.append(Column(heading, parts[0].position, cells, lines, grid, positions))
    labels = np.repeat(np.array([label for label, _ in blocks], dtype=object), height)
    label_lines = np.full(len(lines), grid.lines[header])
    columns.append(Column(name, grid.cells.shape[1], labels, label_lines, grid, columns[-1].positions))
    table.columns, table.rows = columns, np.arange(len(lines))
