"""Find the header row among titles and data, and so turn a grid into a table."""

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid
from smallfisheries.reading.options import Options, Question
from smallfisheries.reading.spelling.dates import is_date, step_number
from smallfisheries.reading.spelling.numbers import is_number, is_value
from smallfisheries.reading.spelling.words import (
    group_role,
    is_missing,
    listed,
    name_key,
    names_stage_column,
    quoted,
    time_role,
)
from smallfisheries.reading.tables.stacking import stack_groups, stack_times, times_across
from smallfisheries.reading.tables.table import Column, Table

SEARCHED_ROWS = 100


def find_table(grids: list[Grid], options: Options) -> Table:
    """The one table of counts in a file, which may have sheets of notes beside it."""
    filled = [grid for grid in grids if len(grid.cells)]
    if not filled:
        raise InputError("The file is empty. It needs a row of headings and then the counts.")
    grid = filled[0] if len(filled) == 1 else _sheet_of_counts(filled, options.time_column)
    table = _table(grid, options)
    table.notes += grid.notes
    table.ignored += [
        f"sheet {quoted(other.sheet or '')} (not a table of counts)" for other in filled if other is not grid
    ]
    return table


def _sheet_of_counts(grids: list[Grid], time_column: str | None) -> Grid:
    promises = [_promise(grid, time_column) for grid in grids]
    best = [grid for grid, promise in zip(grids, promises, strict=True) if promise == max(promises)]
    if len(best) > 1:
        names = listed(quoted(grid.sheet or "") for grid in best)
        raise Question(
            f"The counts could be on any of the sheets {names}. Choose with --sheet.", sheet=best[0].sheet
        )
    return best[0]


def _promise(grid: Grid, time_column: str | None) -> tuple[bool, bool]:
    """Whether a sheet has several rows of data under a header, and whether that header names a time."""
    header = _header_row(grid, time_column)
    if header is None:
        return False, False
    data = sum(any(map(is_value, row)) for row in grid.cells[header + 1 : header + SEARCHED_ROWS])
    if times_across(grid, header):
        return True, True
    return data > 2, any(_names_time(cell, time_column) for cell in grid.cells[header])


def _names_time(cell: str, time_column: str | None) -> bool:
    return name_key(cell) == name_key(time_column) if time_column else time_role(cell) is not None


def _header_row(grid: Grid, time_column: str | None) -> int | None:
    """The likeliest header: it names the time or the stage, has data under it and spans the table."""
    rows = [[cell for cell in row if not is_missing(cell)] for row in grid.cells[:SEARCHED_ROWS]]
    usual_width = np.median([len(row) for row in rows])
    scores = {}
    rows_of_data = 0
    for index, row in enumerate(rows):
        words = [cell for cell in row if not is_value(cell) or group_role(cell)]
        dates = sum(not is_number(cell) and is_date(cell) for cell in row)
        # "Date: …" and "Stage: …" belong to a block of details above the table.
        labels = [cell for cell in words if not cell.endswith(":")]
        named = any(_names_time(cell, time_column) or names_stage_column(cell) for cell in labels)
        # Stages may be headed 1, 2, 3, but a row that starts with a number or has a date in it is data,
        # unless a spreadsheet has made dates of headings such as 5-10.
        undated = dates not in (1, 2) or (
            len(row) > 2 and row[0] in labels and _names_time(row[0], time_column)
        )
        across = not rows_of_data and bool(times_across(grid, index))
        named = named or across
        if across or (len(row) > 1 and row[0] in words and undated and (named or words == row)):
            above_data = any(any(map(is_value, below)) for below in rows[index + 1 : index + 2])
            wide = 2 * len(row) > usual_width
            scores[index] = (named and wide, rows_of_data < 2, above_data, len(row), -rows_of_data, index)
        elif scores and len(row) > 1 and len(row) >= usual_width and any(map(is_value, row)):
            rows_of_data += 1
    return max(scores, key=scores.__getitem__, default=None)


def _table(grid: Grid, options: Options) -> Table:
    header = _header_row(grid, options.time_column)
    if header is None:
        raise InputError(
            "No row of headings was found. Put one above the counts, such as: Month, Stage 1, Stage 2."
        )
    names, first = grid.cells[header], header + 1
    if not times_across(grid, header) and first < len(grid.cells) and _continues(names, grid.cells[first]):
        names, first = np.where(grid.cells[first] != "", grid.cells[first], names), first + 1
    body, lines = grid.cells[first:], grid.lines[first:]
    if not len(body):
        raise InputError(f"Nothing follows the headings on {grid.row_word} {grid.lines[-1]}. Add the counts.")
    if grid.sheet is None and _lacks_row_name_heading(names, body):
        names = np.roll(names, 1)
    columns = [
        Column(name, position, body[:, position], lines, grid)
        for position, name in enumerate(names)
        if name or body[:, position].any()
    ]
    table = Table(grid, columns, _title(grid) if header else None, options, np.arange(len(lines)))
    two_rows = stack_times(table, first - 1) or stack_groups(table, first - 1)
    # Passing over rows of bare numbers as if they were titles would lose data.
    for row, line in zip(grid.cells[: header - (two_rows and first - 1 == header)], grid.lines, strict=False):
        if sum(map(is_number, row)) > 2 and all(is_value(cell) or is_missing(cell) for cell in row):
            table.notes.append(f"The numbers on {grid.row_word} {line}, above the headings, were left out.")
    return table


def _title(grid: Grid) -> str:
    joint = {",": ", ", ";": "; "}.get(grid.separator or "", " ")
    return joint.join(filter(None, grid.cells[0])).lstrip("# ")


def _continues(upper: np.ndarray, lower: np.ndarray) -> bool:
    """Whether a second header row names the stages under one merged heading."""
    # A heading that is merged down over both rows stands in each.
    under_time = [
        below not in ("", above) for above, below in zip(upper, lower, strict=True) if time_role(above)
    ]
    fills_in = any(below and not above for above, below in zip(upper[1:], lower[1:], strict=True))
    return bool(under_time) and not any(under_time) and fills_in


def _lacks_row_name_heading(names: np.ndarray, body: np.ndarray) -> bool:
    """R's write.table puts row names before every row but the header, which so ends one cell early."""
    if not names[0] or names[-1] or not all(body[:, -1]) or not all(map(str.isdecimal, body[:, 0])):
        return False
    position = next((position for position, name in enumerate(names) if time_role(name)), None)
    if position is None:
        return False
    # An unnamed last column looks the same, but there the times are not found one column to the right.
    shifted = body[:SEARCHED_ROWS, position + 1]
    numbers = [number for number in map(step_number, shifted) if number is not None]
    if len(numbers) < len(shifted):
        return all(map(is_date, shifted))
    return numbers == sorted(numbers) and numbers[-1] - numbers[0] < 2 * len(numbers)
