import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from smallfisheries.errors import InputError
from smallfisheries.reading import read_counts, read_survey

ROWS = [["Month", "S1", "S2"], [1, 10, 4], [2, 20, 7], [3, 30, 5]]
COUNTS = [row[1:] for row in ROWS[1:]]
README = [["Column", "Meaning"], ["Month", "when"], ["S1", "young"], ["Version", 2]]
WORKBOOKS = ["xlsx", "xls", "ods"]


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_the_survey_says_how_the_file_was_read(save):
    survey = read_survey(save([["Crabes, été 2005"], [], *ROWS], separator=";", encoding="cp1252"))
    assert survey.source == "CP1252 text separated by semicolons"
    assert (survey.title, survey.layout, survey.step) == ("Crabes, été 2005", "one column per stage", "month")
    assert "--encoding" in survey.notes[0]


@pytest.mark.parametrize(
    ("encoding", "names", "options"),
    [
        ("cp1252", ["œufs", "âgés"], {}),
        ("cp850", ["pré-adultes", "âgés"], {}),
        ("mac-roman", ["pré-adultes", "âgés"], {}),
        ("cp1251", ["молодые особи", "взрослые особи"], {}),
        ("cp1250", ["młode", "dorosłe"], {"encoding": "cp1250"}),
    ],
)
def test_names_survive_code_pages(save, encoding, names, options):
    path = save([["Month", *names], *ROWS[1:]], encoding=encoding)
    assert list(read_counts(path, **options).columns) == names


def test_content_decides_the_format(save):
    assert read_counts(save(save(ROWS, "xlsx").read_bytes(), "csv")).to_numpy().tolist() == COUNTS
    assert read_counts(save(save(ROWS).read_bytes(), "xls")).to_numpy().tolist() == COUNTS


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_sheet_of_notes_is_passed_over(save, kind):
    survey = read_survey(save({"Read me": README, "Empty": [], "Data": ROWS}, kind))
    assert survey.counts.to_numpy().tolist() == COUNTS
    assert survey.source == f'{kind} workbook, sheet "Data"'
    assert survey.ignored == ('sheet "Read me" (not a table of counts)',)


def test_a_hidden_sheet_is_read_only_when_it_is_named(save):
    path = save({"Data": ROWS, "Draft": [*ROWS, [4, 1, 1]]}, "xlsx")
    book = openpyxl.load_workbook(path)
    book["Draft"].sheet_state = "hidden"
    book.save(path)
    assert read_counts(path).to_numpy().tolist() == COUNTS
    assert read_counts(path, sheet="Draft").to_numpy().tolist() == [*COUNTS, [1, 1]]


def test_two_sheets_of_counts_need_a_choice(save):
    path = save({"North": [*ROWS, [4, 1, 1]], "South": ROWS}, "xlsx")
    with pytest.raises(InputError, match=r'"North", "South"\. Choose with --sheet'):
        read_counts(path)
    with pytest.raises(InputError, match='no sheet "East"'):
        read_counts(path, sheet="East")
    for sheet in ("South", "south", "2"):
        assert read_counts(path, sheet=sheet).to_numpy().tolist() == COUNTS


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbook_errors_name_the_cell(save, kind):
    rows = [[], [], *(["", *row] for row in [*ROWS, [4, -3, 2]])]
    with pytest.raises(InputError, match="cell C7 is negative"):
        read_counts(save(rows, kind))


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_stored_number_is_never_ambiguous(save, kind):
    assert list(read_counts(save([*ROWS, [4, 1.234, "2,5"]], kind)).loc[4]) == [1.234, 2.5]


def test_a_workbook_error_cell_is_missing_and_noted(save):
    survey = read_survey(save([*ROWS, [4, "#DIV/0!", 2]], "xlsx"))
    np.testing.assert_array_equal(survey.counts.loc[4], [np.nan, 2])
    assert "cell B5" in survey.notes[0]


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read_counts(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_counts(tmp_path)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "is empty"),
        (b"\xef\xbb\xbf\n,,\n", {}, "is empty"),
        (bytes(range(256)), {}, "not a table|not valid"),
        (b"%PDF-1.7\n1 0 obj", {}, "not a table"),
        (b"<html><table><tr><td>1", {}, "not a table"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "damaged"),
        (zipped({"counts.csv": "Month,S1,S2"}), {}, "Unpack it"),
        (b'Month,S1,S2,Notes\n1,10,4,"rough\n2,20,7,\n', {}, "quotation mark on line 2 is never closed"),
        (b'Month,S1,S2\n1,"' + b"10,4\n" * 30_000, {}, "line 2 is too long"),
        (b"Month,S1,S2\n" + b"1," * 2000, {}, "1,000 columns"),
        (b"Mois,\xe9t\xe9", {"encoding": "utf-8"}, "not valid utf-8"),
        (b"Month,S1,S2", {"encoding": "klingon"}, "--encoding klingon is not known"),
        (b"Month,S1,S2", {"sheet": "Data"}, "Leave out --sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_are_refused(save, content, options, message):
    with pytest.raises(InputError, match=message):
        read_counts(save(content), **options)


def test_a_large_file_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(101_000_000)
    with pytest.raises(InputError, match="over the limit of 100 MB"):
        read_counts(tmp_path / "large.csv")


def test_a_file_of_too_many_cells_is_refused(save):
    with pytest.raises(InputError, match="about 25,000,002 cells"):
        read_counts(save(b"Month,Stage\n" + b"1,1\n" * 12_500_000))


def test_a_workbook_that_unpacks_too_large_is_refused(save):
    with pytest.raises(InputError, match=r"Unpacked, the workbook is 101\.0 MB"):
        read_counts(save(zipped({"xl/workbook.xml": bytes(101_000_000)}), "xlsx"))


def test_a_far_cell_in_xlsx_is_refused_but_far_formatting_is_not(save):
    path = save(ROWS, "xlsx")
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert read_counts(path).to_numpy().tolist() == COUNTS
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read_counts(path)


def test_a_repeated_value_in_ods_is_refused(save):
    content = (
        '<table:table><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="900" office:value-type="float" office:value="1"/>'
    )
    with pytest.raises(InputError, match="row 1,000,000 and column 900"):
        read_counts(save(zipped({"content.xml": content}), "ods"))


HEADINGS = ["Month", "Year", "Date", "Stage", "Count", "S1", "S2", "adult", "Total", "1", ""]
CELLS = [
    "1",
    "2",
    "3",
    "-1",
    "1,234",
    "2005",
    "2005-02",
    "01/02/2005",
    "Mar",
    "II",
    "NA",
    "",
    "Total",
    "x",
    "²",
]


@seed(2023)
@settings(max_examples=300, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=5),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6),
)
def test_a_jumble_gives_counts_or_a_message_and_never_a_crash(save, header, rows):
    try:
        counts = read_counts(save([header, *rows]))
    except InputError:
        return
    assert counts.notna().any(axis=None)
    assert not (counts < 0).any(axis=None)
