"""Open a file and tell from its content, not its name, what kind it is."""

from pathlib import Path

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid
from smallfisheries.reading.cells.text import read_text
from smallfisheries.reading.cells.workbook import is_workbook, read_sheets
from smallfisheries.reading.limits import check_bytes
from smallfisheries.reading.options import Question


def read_grids(path: Path, sheet: str | None, encoding: str | None) -> list[Grid]:
    """One grid for a text file, or one for each sheet that may hold the counts."""
    content = _content(path)
    if is_workbook(content):
        return read_sheets(content, sheet)
    if sheet is not None:
        raise Question(f"{path} is not a workbook, so it has no sheets. Leave out --sheet.", sheet=None)
    return [read_text(content, encoding)]


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the file of counts inside it.")
        if not path.exists():
            raise InputError(f"{path} does not exist. Check the name and the folder.")
        if not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Save the counts to a file and give its name.")
        check_bytes(path.stat().st_size, str(path), "Delete columns you do not need, or sum the records.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened: {error.strerror}. Check its permissions and close it elsewhere."
        ) from error
