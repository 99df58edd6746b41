"""The time index of a table decides which rows are one step apart."""

import numpy as np
import pandas as pd
import pytest

from smallfisheries import InputError, read_counts
from smallfisheries.matrix import bootstrap, fit_matrix, on_time_grid, total_trend
from smallfisheries.paths import data_file

MONTHS = pd.period_range("2003-11", periods=8, freq="M")
REGULAR = {
    "numbers": pd.Index(range(1, 9), name="Month"),
    "every second year": pd.Index(range(2000, 2016, 2)),
    "halves": pd.Index(np.arange(8) / 2),
    "decimal years": pd.Index(1996.25 + np.arange(8) / 4),
    "periods": MONTHS,
    **{
        frequency: pd.date_range("2003-11-01", periods=8, freq=frequency)
        for frequency in ("6h", "D", "W", "14D", "MS", "ME", "QS", "QE", "YS", "2YE")
    },
    "mid-month": MONTHS.to_timestamp() + pd.Timedelta(days=14),
    "durations": pd.to_timedelta(range(8), unit="D"),
    "text months": MONTHS.strftime("%Y-%m"),
    "text quarters": pd.period_range("2003Q3", periods=8, freq="Q").strftime("%Y-Q%q"),
    "text weeks": pd.date_range("2003-11-03", periods=8, freq="7D").strftime("%Y-%m-%d"),
    "ten days": pd.date_range("2003-11-01", periods=8, freq="10D"),
    "thirty days": pd.date_range("2003-01-01", periods=8, freq="30D"),
    "seconds since 1970": pd.Index(1_600_000_000 + 60 * np.arange(8)),
    "numbers that begin like months": pd.Index(range(201508, 201516)),
    "dashed text": pd.Index([f"T-{number}" for number in range(7, 15)]),
    "numbered text": pd.Index([f"Trip {number}" for number in range(7, 15)]),
}


def indexed(index):
    return pd.DataFrame({"a": np.arange(len(index), dtype=float)}, index=index)


@pytest.fixture(scope="module")
def landings():
    return read_counts(data_file("landings.csv"))


@pytest.mark.parametrize("index", REGULAR.values(), ids=REGULAR)
def test_shuffled_rows_are_sorted_and_skipped_steps_become_gaps(index):
    whole = indexed(index)
    assert on_time_grid(whole) is whole
    restored = on_time_grid(whole.iloc[[7, 0, 5, 1, 6, 2]])
    assert list(restored.index) == list(index)
    assert restored.index.name == index.name
    np.testing.assert_array_equal(restored["a"], [0, 1, 2, np.nan, np.nan, 5, 6, 7])


@pytest.mark.parametrize(
    "text",
    [
        "wet|dry|cool",
        "Marina|Mayotte|Junk",
        "Nov|Dec|Jan (year 2)",
        "Jan|Jul|Jan|Jul",
        "2011-12|2012-13|2013-14",
        "S1|W1|S2|W2",
        "2005-1|2005-2|2006-1|2006-2",
        "baseline|Jan 2021|Feb 2021|Mar 2021",
        "01/02/2005|01/03/2005|01/04/2005",
    ],
)
def test_other_text_keeps_its_order(text):
    table = indexed(text.split("|"))
    assert on_time_grid(table) is table


@pytest.mark.parametrize(
    "text", ["1700-04|1700-02|1700-01", "2020-01-01 18:00|2020-01-01 06:00|2020-01-01 00:00"]
)
def test_hours_and_distant_years_are_times_too(text):
    np.testing.assert_array_equal(on_time_grid(indexed(text.split("|")))["a"], [2, 1, np.nan, 0])


@pytest.mark.parametrize(
    ("index", "cause"),
    [
        ([1, 2, 2, 3], "2 has more than one row"),
        ([1, np.nan, 3], "Row 2 has no time"),
        ([0, 30, 61, 91], "irregular"),
        ([0.0, 0.4, 1.0], "irregular"),
        (pd.to_datetime(["2005-01-03", "2005-02-07", "2005-03-02"]), "irregular"),
        (pd.to_datetime(["2005-01-03", "2005-01-04", "2005-02-07", "2005-03-02"]), "irregular"),
        (["Mar", "Feb", "Jan"], "'Feb', in row 2, has no year"),
        (["Apr 2021", "Mar 2021", "Fbe 2021", "Jan 2021"], "'Fbe 2021', in row 3, cannot be read"),
        (["01/04/2005", "01/03/2005", "01/02/2005"], "its day or its month first"),
        (["01/02/2005", "01/03/2005", "01/05/2005"], "its day or its month first"),
        (pd.Index([11, 12, 1, 2], name="Month"), "seems to start a new year"),
        ([1, 2, 10**9], "between 2 and 1000000000"),
        (pd.MultiIndex.from_tuples([(2005, 11), (2006, 1)]), "several levels"),
    ],
)
def test_ambiguous_times_are_refused(index, cause):
    with pytest.raises(InputError, match=cause):
        on_time_grid(indexed(index))


@pytest.mark.parametrize(
    "times",
    [
        "1 2 4 5",
        "Nov Dec Feb Mar",
        "2005-11 2005-12 2006-02 2006-03",
        "2005-01-01 2005-04-01 2005-10-01 2006-01-01",
        "2005-01-03 2005-01-10 2005-01-24 2005-01-31",
        "2001-06-01 2002-06-01 2004-06-01 2005-06-01",
    ],
)
def test_what_read_counts_returns_passes_unchanged(tmp_path, times):
    path = tmp_path / "counts.csv"
    path.write_text("Time,Young,Old\n" + "".join(f"{time},30,12\n" for time in times.split()))
    counts = read_counts(path)
    assert len(counts) == 5
    assert on_time_grid(counts) is counts


@pytest.mark.parametrize("change", [pd.DataFrame.dropna, lambda counts: counts[::-1]])
def test_dropping_the_gap_or_reversing_the_rows_changes_no_estimate(landings, change):
    changed = change(landings)
    assert fit_matrix(changed).model.growth_rate == fit_matrix(landings).model.growth_rate < 1
    assert total_trend(changed) == total_trend(landings)
    assert bootstrap(changed, 50).interval == bootstrap(landings, 50).interval


def test_a_column_of_times_or_totals_is_not_a_stage(landings):
    with pytest.raises(InputError, match=r"set_index\('Month'\)"):
        fit_matrix(landings.rename_axis("Month").reset_index())
    with pytest.raises(InputError, match="'Total' is not a stage"):
        total_trend(landings.assign(Total=landings.sum(axis=1)))


def test_the_row_numbers_that_pandas_heads_index_are_no_index_of_abundance(landings):
    with pytest.raises(InputError, match=r"set_index\('index'\)"):
        fit_matrix(landings.rename_axis(None).reset_index())


def test_catches_by_gear_are_not_effort(landings):
    catches = landings.iloc[:, :2]
    assert total_trend(catches.set_axis(["Catch in traps", "Catch in nets"], axis=1)) == total_trend(catches)
    assert total_trend(catches.set_axis(["Fish in traps", "Fish from nets"], axis=1)) == total_trend(catches)


@pytest.mark.parametrize("name", ["Hooks (1000s)", "Hooks x1000", "Sea days (x100)", "Effort (medium)"])
def test_effort_is_still_effort_with_a_multiplier_or_a_remark(landings, name):
    with pytest.raises(InputError, match="looks like effort"):
        total_trend(landings.assign(**{name: 5.0}))
