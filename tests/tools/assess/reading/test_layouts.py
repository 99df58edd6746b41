from datetime import date

import openpyxl
import pytest

from smallfisheries.errors import InputError
from smallfisheries.reading import read_survey

COUNTS = [[10, 4], [20, 7], [30, 5]]


@pytest.fixture
def merged(save):
    def read(rows, *ranges, **options):
        book = openpyxl.load_workbook(path := save(rows, "xlsx"))
        for cells in ranges:
            book.active.merge_cells(cells)
        book.save(path)
        return read_survey(path, **options)

    return read


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Stage,2005-01,2005-02,2005-03 / 1,10,20,30 / 2,4,7,5", "2005-01"),
        (
            "Crabs by year / ,2005,2006,2007,Total / adult,4,7,5,16 / juvenile,10,20,30,60 / All,14,27,35,76",
            2005,
        ),
        ("Stage,2007,2006,2005 / 1,30,20,10 / 2,5,7,4 / Source: port office", 2005),
        ('"","bin","X2005.01.01","X2005.02.01","X2005.03.01" / "1",8,10,20,30 / "2",12,4,7,5', "2005-01"),
        ('"X2005" "X2006" "X2007" / "1" 10 20 30 / "2" 4 7 5', 2005),
        ("Stage,Nov,Dec,Jan / 1,10,20,30 / 2,4,7,5", "Nov"),
        ("Stage,Month 1,Month 2,Month 3 / 1,10,20,30 / 2,4,7,5", 1),
        ("Stage,2004/05,2005/06,2006/07 / 1,10,20,30 / 2,4,7,5", "2004/05"),
        ("Year,Stage,Jan,Feb,Mar / 2005,1,10,20,30 / 2005,2,4,7,5", "2005-01"),
        (",2005,,2006 / Stage,Nov,Dec,Jan / 1,10,20,30 / 2,4,7,5", "2005-11"),
        ("Site,Stage,2005,2006,2007 / A,1,9,19,29 / B,1,1,1,1 / A,2,4,7,5 / B,2,0,0,0", 2005),
    ],
)
def test_time_across_the_columns(read, text, first):
    survey = read(text)
    assert (survey.counts.to_numpy().tolist(), survey.counts.index[0]) == (COUNTS, first)
    assert survey.layout == "time across the columns"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Stage,2005,2006,2007 / 1,10,20,30 / 2,4,-7,5", "line 3, column 3 is negative"),
        (
            "Stage,2005,2OO6,2007,2008,2009 / 1,1,2,3,4,5 / 2,4,7,5,1,1",
            "line 1, column 3 stands among the times",
        ),
    ],
)
def test_a_fault_in_a_turned_table_is_placed_in_the_file(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_merged_cell_covers_its_rows(merged):
    rows = [["Month", "Stage", "n"], [1, 1, 10], ["", 2, 4], [2, 1, 20], ["", 2, 3], ["", 3, 4]]
    assert merged(rows, "A2:A3", "A4:A6").counts.sum(axis=1).tolist() == [14, 27]
    with pytest.raises(InputError, match="cell C6 is merged"):
        merged(rows, "A2:A3", "A4:A6", "C5:C6")


def test_merged_cells_that_were_saved_as_text(read):
    text = "Month,Stage,n / 1,1,10 / ,2,4 / 2,1,20 / ,2,7 / 3,1,30 / ,2,5"
    assert read(text).counts.to_numpy().tolist() == COUNTS


def test_headings_merged_over_two_rows(merged):
    rows = [
        ["Month", "Catch", "", "Days"],
        ["", "small", "large", ""],
        *([t, *c, t] for t, c in enumerate(COUNTS, 1)),
    ]
    survey = merged(rows, "A1:A2", "B1:C1", "D1:D2", effort="Days")
    assert (survey.counts.to_numpy().tolist(), list(survey.effort)) == (COUNTS, [1, 2, 3])


def test_sexes_under_each_stage_are_summed_or_chosen(read):
    text = "Month,Juvenile,,Adult, / ,M,F,M,F / 1,9,1,3,1 / 2,18,2,5,2 / 3,27,3,2,3"
    assert read(text).counts.to_dict("list") == {"Juvenile": [10, 20, 30], "Adult": [4, 7, 5]}
    assert list(read(text, where={"Sex": "F"}).counts["Adult"]) == [1, 2, 3]


def test_stages_under_other_headings_are_a_question(read, ask):
    text = ",North,,South, / Month,S1,S2,S1,S2 / 1,9,3,1,1 / 2,18,5,2,2 / 3,27,2,3,3"
    assert list(ask(text, '"Group" tells the rows apart').counts["S1"]) == [9, 18, 27]
    assert read(text, where={"Group": "*"}).counts.to_numpy().tolist() == COUNTS


@pytest.mark.parametrize("seasons", ["2010/11 2011/12 2012/13", "2010-2011 2011-2012 2012-2013"])
def test_seasons_that_span_two_years(read, seasons):
    survey = read(
        "Season,S1,S2 / " + " / ".join(f"{season},5,{n}" for n, season in enumerate(seasons.split()))
    )
    assert (survey.step, list(survey.counts.index)) == ("year", ["2010/11", "2011/12", "2012/13"])


def test_dates_that_a_spreadsheet_half_converted(save):
    days = [date(2005, 4, 1), "20/01/2005", date(2005, 6, 2), "21/02/2005", date(2005, 9, 3), "22/03/2005"]
    survey = read_survey(save([["Date", "Stage"], *([day, 1 + n % 2] for n, day in enumerate(days))], "xlsx"))
    assert survey.counts.to_dict("index") == {f"2005-0{month}": {"1": 1, "2": 1} for month in (1, 2, 3)}
    assert "cell A2 was read as 2005-01-04" in survey.warnings[0]


def test_one_typed_date_among_true_ones_swaps_nothing(save):
    days = [date(2005, 1, 1), date(2005, 2, 1), "15/03/2005", date(2005, 4, 1), date(2005, 5, 1)]
    survey = read_survey(save([["Date", "Stage"], *([day, 1 + n % 2] for n, day in enumerate(days))], "xlsx"))
    assert list(survey.counts.sum(axis=1)) == [1] * 5


def test_headings_that_became_dates(save, follow):
    rows = [["Month", "0-5", date(2024, 5, 10), date(2024, 10, 15)], [1, 9, 5, 2], [2, 8, 4, 1]]
    with pytest.raises(InputError, match="headings at cell C1, cell D1 are dates") as refusal:
        read_survey(save(rows, "xlsx"))
    assert follow(refusal.value).counts.to_numpy().tolist() == [[9, 5, 2], [8, 4, 1]]


@pytest.mark.parametrize(
    "order",
    ["Juvenile,Sub-adult,Adult", "small,medium,large", "Larvas,Juveniles,Adultos", "kecil,sedang,besar"],
)
def test_known_names_are_put_in_order_of_age(read, order):
    names = sorted(order.split(","))
    counts = read(f"Month,{','.join(names)} / 1,0,1,2 / 2,5,5,5").counts
    assert list(counts.loc[1]) == [names.index(name) for name in order.split(",")]


def test_a_doubtful_order_is_a_warning(read, follow):
    assert "alphabetical" in read("Month,blue,green,red / 1,0,1,2 / 2,5,5,5").warnings[0]
    survey = follow(*read("Month,legal,sublegal,berried / 1,0,1,2 / 2,5,5,5").warnings)
    assert list(survey.counts) == ["sublegal", "legal", "berried"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Month,Landings / 1,10 / 2,20", {}),
        ("Month,Total,Notes / 1,10,calm / 2,20,", {}),
        ("Month,Catch (kg) / 1,10 / 2,20", {}),
        ("Month,Site,Count / 1,A,9 / 1,B,1 / 2,A,5 / 2,B,15", {}),
        ("Month,Crabs,Prawns / 1,10,3 / 2,20,4", {"count_column": "Crabs"}),
    ],
)
def test_a_single_column_of_totals(read, text, options):
    survey = read(text, **options)
    assert (survey.counts.to_numpy().tolist(), survey.layout) == ([[10], [20]], "one column of totals")


def test_stages_under_an_unknown_heading_are_not_summed_as_totals(ask):
    text = "Month,Dingana,Count / 1,1,10 / 1,2,4 / 2,1,20 / 2,2,7 / 3,1,30 / 3,2,5"
    assert ask(text, "give --stage-column").counts.to_numpy().tolist() == COUNTS


@pytest.mark.parametrize(
    "text",
    [
        "Año,Mes,Juveniles,Adultos / 2005,Agosto,10,4 / 2005,Septiembre,20,7 / 2005,Octubre,30,5",
        "Fecha,Estadio 1,Estadio 2 / 3 de agosto de 2005,10,4 / 3 de sept. de 2005,20,7 / 3-oct-2005,30,5",
        "Data,Ano,Juvenis,Adultos / ago/2005,2005,10,4 / set/2005,2005,20,7 / out/2005,2005,30,5",
        "Tahun,Bulan,Kecil,Besar / 2005,Agustus,10,4 / 2005,September,20,7 / 2005,Okt,30,5 / Jumlah,,60,16",
    ],
)
def test_other_languages(read, text):
    counts = read(text).counts
    assert (counts.to_numpy().tolist(), list(counts.index)) == (COUNTS, ["2005-08", "2005-09", "2005-10"])


def test_a_survey_form(read):
    rows = " / ".join(
        f"{day}T09:00,{day},stage_{n},2005-03-01T10:00"
        for day in ("2005-01-09", "2005-02-11")
        for n in (1, 2)
    )
    assert list(read(f"start,today,catch/stage,_submission_time / {rows}").counts.index) == [
        "2005-01",
        "2005-02",
    ]
