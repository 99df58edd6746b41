import numpy as np
import pytest

from smallfisheries.errors import InputError


def series(heading, times):
    return " / ".join([f"{heading};S1;S2", *(f"{time};{row};7" for row, time in enumerate(times.split("|")))])


@pytest.mark.parametrize(
    ("heading", "times", "step", "labels"),
    [
        ("Step", "3|4|6", None, [3, 4, 5, 6]),
        ("t", "0.0|1.0|2E+00", None, [0, 1, 2]),
        ("Time (weeks)", "1|2", "week", [1, 2]),
        ("Period", "Month 1|Month 2", "month", [1, 2]),
        ("Campagne", "1|2|3|4", None, [1, 2, 3, 4]),
        ("Saison", "2005|2006|2007", "year", [2005, 2006, 2007]),
        ("Year", "2005|2006", "year", [2005, 2006]),
        ("Time", "Week-1|Week-2", "week", [1, 2]),
        ("Time", "t-1|t0", None, [-1, 0]),
        ("timeI", "1996.25|1997.25|1999.25", "year", ["1996", "1997", "1998", "1999"]),
        ("Year", "1996,75|1997|1997,25", "quarter", ["1996-Q4", "1997-Q1", "1997-Q2"]),
        ("Year", "1996.08|1996.17|1996.25|1996.33", "month", ["1996-02", "1996-03", "1996-04", "1996-05"]),
        ("Month", "200512|200601", "month", ["2005-12", "2006-01"]),
        ("Date", "38384|38412", "month", ["2005-02", "2005-03"]),
        ("Quand", "Dec-99|Jan-00", "month", ["1999-12", "2000-01"]),
        ("Date", "1er juin 2005|Friday, July 1, 2005|01-Aug-05", "month", ["2005-06", "2005-07", "2005-08"]),
        ("Date", "2005-01-31|2005-02-28|2005-03-31", "month", ["2005-01", "2005-02", "2005-03"]),
        ("Date", "2005-01-12|2005-02-15|2005-03-14", "month", ["2005-01", "2005-02", "2005-03"]),
        ("Date", "2005-01-05|2005-01-12", "week", ["2005-01-03", "2005-01-10"]),
        ("Date", "2005-01-03|2005-01-17", "fortnight", ["2005-01-03", "2005-01-17"]),
        ("Date", "2005-02-28|2005-03-01", "day", ["2005-02-28", "2005-03-01"]),
        ("Date", "2005-11|2006-02", "quarter", ["2005-Q4", "2006-Q1"]),
        ("Date", "2005-06-03|2006-06-20", "year", ["2005", "2006"]),
        ("Trimestre", "T4 2005|2006-Q1", "quarter", ["2005-Q4", "2006-Q1"]),
        ("Year;Quarter", "2005;4|2006;Q1", "quarter", ["2005-Q4", "2006-Q1"]),
        ("Year;Week", "2004;53|2005;1", "week", ["2004-12-27", "2005-01-03"]),
        ("Year;Month;Day", "2005;1;31|2005;2;1", "day", ["2005-01-31", "2005-02-01"]),
        ("Year;Month", "2005;11|;12|2006;1", "month", ["2005-11", "2005-12", "2006-01"]),
        ("Mois", "nov.|déc.|février", "month", ["Nov", "Dec", "Jan (year 2)", "Feb (year 2)"]),
        ("Date", "01/11/2005|01/12/2005|01/01/2006", "month", ["2005-11", "2005-12", "2006-01"]),
        ("Date", "12/01/2005|02/01/2006|03/01/2006", "month", ["2005-12", "2006-01", "2006-02", "2006-03"]),
        ("Month", "01/02/2005|01/03/2005", "month", ["2005-02", "2005-03"]),
        ("Date (mm/dd/yyyy)", "01/02/2005|01/03/2005", "day", ["2005-01-02", "2005-01-03"]),
        ("Date (jj/mm/aaaa)", "01/02/2005|01/03/2005", "month", ["2005-02", "2005-03"]),
    ],
)
def test_times_give_the_step_and_the_labels(read, heading, times, step, labels):
    survey = read(series(heading, times))
    assert (survey.step, list(survey.counts.index)) == (step, labels)
    assert list(survey.counts["S1"].dropna()) == list(range(times.count("|") + 1))


@pytest.mark.parametrize(
    ("heading", "times", "message"),
    [
        ("Date", "01/02/2005|01/03/2005|01/04/2005", "line 2, column 1 is 2005-02-01 with --date-order dmy"),
        ("Date", "13/02/2005|14/02/2005|02/15/2005", "line 4, column 1 is not a date in the order dmy"),
        ("Date", "2005-01-30|2005-02-30|2005-03-30", "line 3, column 1 cannot be read as a time"),
        ("Year", "2005.1|2005.2|2005.3", "line 3, column 1 cannot be read as a time"),
        ("Month", "1|two|3", "line 3, column 1 cannot be read as a time"),
        ("Month", "02/05|03/05", "line 2, column 1 cannot be read as a time"),
        ("Month", "1||3", "empty cell at line 3, column 1 leaves its row without a time"),
        ("Month", "1|2|2", "line 4, column 1 repeats the time of line 3, column 1"),
        ("Month", "2005-01-03|2005-02-03|2005-02-20", "line 4, column 1 repeats the month .* --step month"),
        ("Month", "11|12|1|2", "line 4, column 1 seems to start a new year"),
        ("Month", "Apr|Feb|Jan|Mar", "line 3, column 1 has no year"),
        ("Year;Month", "2005;12|2005;13", "line 3, column 2 cannot be read as a time"),
        ("Year;Month", ";11|2005;12", "line 2, column 1 is not a year"),
        ("Date", "2005-01-03|2005-01-06|2005-01-25", "not evenly spaced.* --step month"),
        ("Step", "0|5|10", "No two rows .* one step apart"),
        ("Step", "1|2|10001", "line 4, column 1 there are 10,001 time steps"),
        ("Start date;End date", "2005-01-01;2005-01-31|2005-02-01;2005-02-28", "--time-column"),
    ],
)
def test_wrong_or_ambiguous_times_are_refused(read, heading, times, message):
    with pytest.raises(InputError, match=message):
        read(series(heading, times))


@pytest.mark.parametrize(("order", "second"), [("dmy", "2005-03"), ("mdy", "2005-01-03")])
def test_date_order_settles_day_against_month(read, order, second):
    assert read(series("Date", "01/02/2005|01/03/2005"), date_order=order).counts.index[1] == second


def test_time_column_chooses_between_clocks(read):
    text = series("Year;Month", "2005;12|2006;13")
    assert list(read(text, time_column="month").counts.index) == [12, 13]
    text = series("Year;Month", "2005;12|2006;1")
    assert list(read(text, time_column="month").counts.index) == ["2005-12", "2006-01"]


def test_step_names_the_unit_of_step_numbers(read):
    assert read(series("Step", "1|2"), step="fortnight").step == "fortnight"


def test_step_sums_dated_rows(read):
    survey = read(series("Date", "2005-01-03|2005-01-06|2005-02-25"), step="month")
    assert survey.counts.to_numpy().tolist() == [[1, 14], [2, 7]]
    assert any("summed" in note for note in survey.notes)


def test_a_quarter_that_lacks_a_month_is_a_gap(read):
    counts = read(series("Month", "2005-01|2005-02|2005-03|2005-04|2005-06"), step="quarter").counts
    np.testing.assert_array_equal(counts, [[3, 21], [np.nan, np.nan]])


def test_months_cannot_be_split_into_weeks(read):
    with pytest.raises(InputError, match="give only the month"):
        read(series("Month", "2005-01|2005-02"), step="week")


@pytest.mark.parametrize(("short", "year"), [(49, 2049), (50, 1950)])
def test_two_digit_years_lie_between_1950_and_2049(read, short, year):
    survey = read(series("Month", f"Jan-{short}|Feb-{short}"))
    assert list(survey.counts.index) == [f"{year}-01", f"{year}-02"]
    assert f"{short} was read as {year}" in " ".join(survey.notes)


def test_a_series_far_too_long_is_refused_before_its_times_are_read(read):
    with pytest.raises(InputError, match="150,001 different times"):
        read(series("Step", "|".join(map(str, range(150_001)))))


def test_the_longest_series_is_read(read):
    assert len(read(series("Step", "1|2|10000")).counts) == 10_000


@pytest.mark.parametrize(
    ("times", "note"),
    [
        ("Feb-05|Mar-05", "05 was read as 2005"),
        ("Jan|Feb", "no year"),
        ("2005-01|2005-02|2050-03", "between 2005-02 and 2050-03"),
        ("01/12/2005|01/01/2006", "read as 2005-12-01"),
    ],
)
def test_assumptions_about_time_are_noted(read, times, note):
    assert note in " ".join(read(series("Date", times)).notes)
