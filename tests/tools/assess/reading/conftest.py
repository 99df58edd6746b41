import csv
import io
import os
import shlex
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from smallfisheries import InputError, cli
from smallfisheries.reading import read_survey


def write_text(path, rows, separator=",", encoding="utf-8", newline="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(rows)
    path.write_bytes(text.getvalue().encode(encoding))


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    styles = {date: xlwt.easyxf(num_format_str="MMM-YY")}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(str(path))


def ods_cell(value):
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, int | float):
        return TableCell(valuetype="float", value=value)
    if not value:
        return TableCell()
    cell = TableCell(valuetype="string")
    cell.addElement(P(text=value))
    return cell


def write_ods(path, sheets):
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for values in rows:
            row = TableRow()
            for value in values:
                row.addElement(ods_cell(value))
            table.addElement(row)
        # LibreOffice pads every sheet out to its full size with repeated empty cells.
        padding = TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(TableCell(numbercolumnsrepeated=1024))
        table.addElement(padding)
        book.spreadsheet.addElement(table)
    book.save(str(path))


WORKBOOK_WRITERS = {"xlsx": write_xlsx, "xls": write_xls, "ods": write_ods}


@pytest.fixture(scope="session")
def save(tmp_path_factory):
    """Write bytes, text, rows or a dict of sheets to a file, and return its path."""
    folder = tmp_path_factory.mktemp("counts")

    def write(content, kind="csv", **text_options):
        path = folder / f"counts.{kind}"
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        elif kind in WORKBOOK_WRITERS:
            WORKBOOK_WRITERS[kind](path, content if isinstance(content, dict) else {"Counts": content})
        else:
            write_text(path, content, **text_options)
        return path

    return write


@pytest.fixture(scope="session")
def read(save):
    """Read a small CSV file written on one line, with " / " between its rows."""
    return lambda text, **options: read_survey(save(text.replace(" / ", "\n") + "\n"), **options)


@pytest.fixture(scope="session")
def landings():
    path = Path(__file__).parents[4] / "data" / "landings.csv"
    return pd.read_csv(path, index_col=0).to_numpy()


@pytest.fixture(scope="session")
def follow():
    """Read a file as the first command of a refusal or a warning says."""

    def run(message):
        words = shlex.split(str(message).splitlines()[1], posix=os.name != "nt")
        assert words[:2] == ["smallfisheries", "assess"], message
        options = cli._parser().parse_args([word.strip('"') for word in words[1:]])
        return read_survey(options.counts, **cli._reading_keywords(options))

    return run


@pytest.fixture(scope="session")
def ask(read, follow):
    """Expect a refusal that matches, and return what its command reads."""

    def run(text, match, **options):
        with pytest.raises(InputError, match=match) as refusal:
            read(text, **options)
        return follow(refusal.value)

    return run
