"""The step that an index implies: where its gaps are, what they are called, and how many make a year."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from smallfisheries import InputError
from smallfisheries.matrix import on_time_grid
from smallfisheries.reading.pandas_index import steps_in_a_year

pytestmark = pytest.mark.filterwarnings("error")


def text(labels):
    return labels.split("|")


def days(labels):
    return pd.to_datetime(labels.split())


def every(frequency, **options):
    return pd.date_range("2003-01-06", periods=4, freq=frequency, **options)


def placed(index):
    """For each step of the grid, the row that it came from, or None for a gap."""
    rows = on_time_grid(pd.DataFrame({"row": range(len(index))}, index=index))["row"]
    return [None if np.isnan(row) else row for row in rows], list(rows.index)


@pytest.mark.parametrize(
    ("index", "rows", "labels"),
    [
        ([], [], []),
        ([7], [0], [7]),
        ([9, 4], [1, 0], [4, 9]),
        ([3, -6, -3], [1, 2, None, 0], [-6, -3, 0, 3]),
        (pd.CategoricalIndex([10, 7, 8]), [1, 2, None, 0], [7, 8, 9, 10]),
        ([200511, 200512, 200602], [0, 1, None, 2], text("2005-11|2005-12|2006-01|2006-02")),
        ([2005.11, 2005.12, 2006.02], [0, 1, None, 2], text("2005-11|2005-12|2006-01|2006-02")),
        ([2005.011, 2005.021, 2005.041], [0, 1, None, 2], approx([2005.011, 2005.021, 2005.031, 2005.041])),
        ([2005.5, 2005.25, 2005.33], [1, 2, None, 0], approx(2005.25 + np.arange(4) / 12, abs=1e-9)),
        ([2.67, 1.33, 1.67, 2.33], [1, 2, None, 3, 0], approx(np.linspace(1.33, 2.67, 5))),
        ([0.5, 1.54, 3.5], [0, 1, None, 2], approx([0.5, 1.5, 2.5, 3.5])),
        (text("t-2|t-1|t1"), [0, 1, None, 2], [-2, -1, 0, 1]),
        (text("Haul 12|Haul 9|Haul 10"), [1, 2, None, 0], text("Haul 9|Haul 10|Haul 11|Haul 12")),
        (text("200511|200512|200602"), [0, 1, None, 2], text("2005-11|2005-12|2006-01|2006-02")),
        (text("May 2021|May 2022|May 2024"), [0, 1, None, 2], text("2021-05|2022-05|2023-05|2024-05")),
        (text("2005-1|2005-2|2005-4"), [0, 1, None, 2], text("2005-01|2005-02|2005-03|2005-04")),
        (text("2005-1|2006-1|2008-1"), [0, 1, None, 2], text("2005-01|2006-01|2007-01|2008-01")),
        (text("Nov|Dec|Feb"), [0, 1, None, 2], text("Nov|Dec|Jan (year 2)|Feb (year 2)")),
        (text("2011/12|2012/13|2014/15"), [0, 1, None, 2], text("2011/12|2012/13|2013/14|2014/15")),
    ],
)
def test_numbers_and_text_are_put_on_their_steps(index, rows, labels):
    assert placed(index) == (rows, labels)


@pytest.mark.parametrize(
    ("dates", "steps"),
    [
        ("2005-01-03 2005-01-06 2005-01-12", "2005-01-03 2005-01-06 2005-01-09 2005-01-12"),
        ("2005-01-03 2005-01-04 2005-01-06", "2005-01-03 2005-01-04 2005-01-05 2005-01-06"),
        ("2005-01-30 2005-02-28 2005-04-30", "2005-01-30 2005-02-28 2005-03-30 2005-04-30"),
        ("2005-04-30 2005-11-30 2007-01-31", "2005-04-30 2005-11-30 2006-06-30 2007-01-31"),
        ("2005-02-28 2005-09-30 2006-11-30", "2005-02-28 2005-09-30 2006-04-30 2006-11-30"),
        ("2005-06-30 2005-09-30 2006-06-30", "2005-06-30 2005-09-30 2005-12-31 2006-03-31 2006-06-30"),
        # Visits that wander are put in their months, or their weeks from Monday.
        ("2005-01-03 2005-02-07 2005-04-05", "2005-01-01 2005-02-01 2005-03-01 2005-04-01"),
        ("2005-01-04 2005-01-11 2005-01-26", "2005-01-03 2005-01-10 2005-01-17 2005-01-24"),
    ],
)
def test_a_gap_between_dates_gets_the_date_that_the_others_imply(dates, steps):
    rows, labels = placed(days(dates))
    assert labels == list(days(steps))
    assert rows == [0, 1, *[None] * (len(labels) - 3), 2]


@pytest.mark.parametrize(
    "index",
    [
        every("5h", tz="Indian/Antananarivo"),
        pd.date_range("1969-12-31 22:00", periods=4, freq="5h"),
        pd.period_range("2003-01-06", periods=4, freq="W"),
        pd.period_range("2003-01-06", periods=4, freq="h"),
        pd.to_timedelta([5, 8, 11, 14], "h"),
    ],
)
def test_a_gap_is_labelled_like_its_neighbours(index):
    assert placed(index[[3, 0, 1]]) == ([1, 2, None, 0], list(index))


def test_a_change_of_the_clocks_does_not_break_a_daily_series():
    index = pd.date_range("2021-03-26", periods=4, tz="Europe/London")
    assert placed(index)[0] == [0, 1, 2, 3]


def test_halves_of_years_out_of_order_are_months():
    assert placed(text("2006-1|2005-2|2005-1"))[0] == [2, 1, *[None] * 10, 0]


@pytest.mark.parametrize(
    "labels",
    [
        "Spring 2011|Autumn 2011|Spring 2012",
        "Spring 2011|Autumn 2011",
        "Wet 2012|Dry 2013|Wet 2011",
        "Wet 2013|Dry 2011|Wet 2012",
        "Wet 2012|Dry 2011|later",
        "B7|A3",
        "2005-1|2005-2|2006-1",
        "2005-3|2005-4|2006-1|2006-2|2007-1",
        "1700-12|1700-13|1700-14",
        "2005-03|rain|2005-01|wind",
        "Jan 2021|Fbe 2021|Mar 2021|Apr 2021",
        "Jan 2021|Apr 2021|Jly 2021|Oct 2021",
        "01/13/2005|storm|01/15/2005|01/16/2005",
    ],
)
def test_labels_that_do_not_contradict_the_rows_leave_them_in_order(labels):
    assert placed(text(labels)) == (list(range(len(text(labels)))), text(labels))


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        ([5, 6, np.nan, 8], "Row 3 has no time"),
        ([4, 7, 7, 9, 9], "The time 7 has more"),
        ([20, 12, 3, 10], "irregular: 10 to 12 is"),
        ([3.5, 0.5, 1.56, 2.5], "irregular: 1.56 to 2.5 is"),
        (days("2005-01-01 2005-01-21 2005-01-31 2005-02-20"), "irregular: 2005-01-21 to 2005-01-31 is"),
        (days("2005-01-01 2005-01-11 2005-01-21 2005-02-05"), "irregular: 2005-01-01 to 2005-01-11 is"),
        (text("2005-01|Jan 2005|2005-02"), "irregular"),
        (text("2005-01-03|3 Jan 2005|2005-01-04"), "irregular"),
        ([1, 2, np.inf], "too large to be a time"),
        ([-1e19, 1, 2], "too large to be a time"),
        (text("Autumn 2012|Spring 2012|Autumn 2011"), "backwards, from 'Autumn 2012' to 'Autumn 2011'"),
        (text("1Q21|4Q20|3Q20"), "backwards, from '1Q21' to '3Q20'"),
        (
            text("2005-05|rain|2005-02|wind|2005-01"),
            r"'rain', in row 2, cannot be read as a time\. Index the",
        ),
        (text("Jan 2021|Feb 2021|Mra 2021|May 2021"), "'Mra 2021', in row 3"),
        (text("Jan 2021|2021-01|rain"), "'rain', in row 3"),
    ],
)
def test_a_refusal_names_the_times_at_fault(index, cause):
    with pytest.raises(InputError, match=cause):
        placed(index)


def test_a_hundred_thousand_steps_may_be_skipped_and_no_more():
    def skipping(steps):
        return pd.DataFrame({"a": 1.0}, index=3 * np.array([steps + 4, 1, 2, steps + 3]))

    assert on_time_grid(skipping(100_000))["a"].isna().sum() == 100_000
    with pytest.raises(InputError, match=r"most between 6 and 300012\."):
        on_time_grid(skipping(100_001))


def test_only_a_table_is_put_on_a_grid():
    with pytest.raises(InputError, match="not a list"):
        on_time_grid([1, 2])


@pytest.mark.parametrize(
    ("index", "steps"),
    [
        (every("6h"), 4 * 365),
        (every("D"), 365),
        (every("10D"), 36.5),
        (every("7D"), 52),
        (every("14D"), 26),
        (every("27D"), 365 / 27),
        (every("MS"), 12),
        (every("5MS"), 2.4),
        (every("2YS"), 0.5),
        # Within a twentieth of a whole number of steps, and then not.
        (every("30D"), 12),
        (every("95D"), 4),
        (every("97D"), 365 / 97),
        (days("2005-01-03 2005-02-07 2005-03-08"), 12),
        ([date(2005, 1, 1), date(2005, 4, 1)], 4),
        (pd.period_range("2005", periods=3, freq="Q"), 4),
        (text("2020Q1|2020Q2"), 4),
        (text("Month 7|Month 9"), 6),
        (pd.Index(text("7|8"), name="Week"), 52),
        (pd.Index([70_000_000, 70_000_001], name="Week"), 52),
        ([2003, 2004], 1),
        ([2005.25, 2005.5], 4),
        ([1, 2], None),
        ([0.5, 1.0], None),
        ([1_600_000_000, 1_600_000_060], None),
        (text("wet|dry"), None),
    ],
)
def test_steps_in_a_year(index, steps):
    assert steps_in_a_year(pd.Index(index)) == approx(steps)
