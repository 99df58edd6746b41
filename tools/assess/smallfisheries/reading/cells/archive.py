"""Measure a zipped workbook before it is loaded.

The workbook library lays each sheet out as a full rectangle, so one stray cell in the far corner of a tiny
file would exhaust memory and end the process without an exception.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from smallfisheries.errors import InputError
from smallfisheries.reading.limits import MAX_WORKBOOK_CELLS, check_bytes, check_extent

# A cell that closes itself, <c r="A1"/>, is formatting without a value and takes no room.
XLSX_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,12})[^<>]*(?<!/)>""")
ODS_TAG = re.compile(rb"<\w+:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
ODS_REPEAT = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d{1,18})""")


def check_archive(content: bytes) -> str:
    """Refuse a workbook that is over the limits. Return its format, xlsx or ods."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_bytes(unpacked, "Unpacked, the workbook", "Save the sheet of counts as CSV, which is smaller.")
        names = archive.namelist()
        if "content.xml" in names:
            kind, measure = "ods", _ods_extents
        elif "xl/workbook.xml" in names:
            kind, measure = "xlsx", _xlsx_extents
        else:
            raise InputError(
                "The file is a zip archive but not an xlsx or ods workbook. Unpack it, or save it as one."
            )
        cells = 0
        for name in names:
            for rows, columns in measure(archive.read(name)):
                check_extent(rows, columns, MAX_WORKBOOK_CELLS, elsewhere=cells)
                cells += rows * columns
    return kind


def _xlsx_extents(part: bytes) -> Iterator[tuple[int, int]]:
    rows, labels = 0, set()
    for cell in XLSX_CELL.finditer(part):
        labels.add(cell[1])
        rows = max(rows, int(cell[2]))
    yield rows, max(map(_column_number, labels), default=0)


def _column_number(label: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(label.upper())))


def _ods_extents(part: bytes) -> Iterator[tuple[int, int]]:
    row = column = height = width = 0
    for tag in ODS_TAG.finditer(part):
        name, attributes = tag.groups()
        repeat = ODS_REPEAT.search(attributes)
        times = int(repeat[1]) if repeat else 1
        if name == b"table":
            yield height, width
            row = height = width = 0
        elif name == b"table-row":
            row, column = row + times, 0
        else:
            column += times
            if b"value" in attributes or b"formula" in attributes:
                height, width = row, max(width, column)
    yield height, width
