"""Read the sheets of an xlsx, xls or ods workbook into grids."""

import io
import zipfile
import zlib
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.archive import check_archive
from smallfisheries.reading.cells.grid import Grid, gather
from smallfisheries.reading.limits import MAX_WORKBOOK_CELLS, check_extent
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.words import closest, name_key, quoted, quoted_list

ZIP_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_SIGNATURE, XLS_SIGNATURE))


def read_sheets(content: bytes, wanted: str | None) -> list[Grid]:
    """The sheet that was asked for, or else every visible one."""
    try:
        kind = check_archive(content) if content.startswith(ZIP_SIGNATURE) else "xls"
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            return [_grid(book.get_sheet_by_name(name), kind) for name in _sheet_names(book, wanted)]
    except InputError:
        raise
    except PasswordError as error:
        raise InputError("The workbook has a password. Save a copy without one.") from error
    except BaseException as error:
        # A panic in the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "The workbook is damaged or has a password. Open it in a spreadsheet and save a new copy."
        ) from error


def _sheet_names(book: CalamineWorkbook, wanted: str | None) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    if wanted in names:
        return [wanted]
    if alike := [name for name in names if name_key(name) == name_key(wanted)]:
        return alike
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return [names[int(wanted) - 1]]
    raise Question(
        f"There is no sheet {quoted(wanted)}. Give --sheet one of {quoted_list(names)}.",
        sheet=closest(wanted, names),
    )


def _grid(sheet: CalamineSheet, kind: str) -> Grid:
    last_row, last_column = sheet.end or (0, 0)
    check_extent(last_row + 1, last_column + 1, MAX_WORKBOOK_CELLS)
    rows = sheet.to_python(skip_empty_area=False)
    merged = _fill_merged(rows, sheet.merged_cell_ranges or [])
    cells, lines = gather(enumerate(rows, start=1), MAX_WORKBOOK_CELLS)
    return Grid(cells, lines, f"{kind} workbook, sheet {quoted(sheet.name)}", sheet=sheet.name, merged=merged)


def _fill_merged(
    rows: list[list[Any]], ranges: list[tuple[tuple[int, int], tuple[int, int]]]
) -> frozenset[tuple[int, int]]:
    """Copy each merged cell down the rows that it covers, if they hold anything else."""
    covered = {
        (row, left): rows[top][left]
        for (top, left), (bottom, _) in ranges
        for row in range(top + 1, min(bottom + 1, len(rows)))
        if left < len(rows[top]) and rows[top][left] != "" and any(cell != "" for cell in rows[row])
    }
    for (row, left), value in covered.items():
        rows[row][left] = value
    return frozenset((row + 1, left) for row, left in covered)
