import numpy as np
import pytest

from smallfisheries.errors import InputError

GAP = [np.nan, np.nan]
NAMED = "Month,Stage,Count / 1,adult,4 / 1,juvenile,10 / 2,Adult,7 / 2,juvenile,20"


def test_an_absent_stage_is_zero_among_animals_and_an_absent_month_is_a_gap(read):
    survey = read("Date,Stage / 2005-01-03,1 / 2005-01-20,1 / 2005-02-11,2 / 2005-04-30,1 / 2005-04-02,2")
    np.testing.assert_array_equal(survey.counts, [[2, 0], [0, 1], GAP, [1, 1]])
    assert (survey.layout, survey.step) == ("one row per animal", "month")


def test_an_absent_stage_is_missing_in_long_form(read):
    survey = read("Month,Stage,Count / 1,1,10 / 1,2,4 / 2,1,20")
    np.testing.assert_array_equal(survey.counts, [[10, 4], [20, np.nan]])
    assert '"2" in 2' in survey.notes[0]


def test_animals_are_summed_to_the_given_step(read):
    counts = read("Date,Stage / 2005-01-03,1 / 2005-01-09,2 / 2005-01-10,2", step="week").counts
    assert counts.to_dict("index") == {"2005-01-03": {"1": 1, "2": 1}, "2005-01-10": {"1": 0, "2": 1}}


def test_animals_without_a_stage_are_left_out_and_reported(read):
    survey = read("Month,Stage / 1,I / 1,? / 1,indéterminé / 2,II / 2,ii.")
    assert survey.counts.to_dict("list") == {"I": [1, 0], "II": [0, 2]}
    assert survey.ignored == ("lines 3, 4 (without a stage)",)


def test_a_serial_number_is_not_a_count(read):
    rows = " / ".join(f"{number},{1 + number // 4},{1 + number % 2}" for number in range(8))
    assert read(f"Number,Month,Stage / {rows}").counts.to_numpy().tolist() == [[2, 2], [2, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "Mois,Stade de maturité,Effectif,Poids / 1,1,10,3 / 1,2,4,3 / 2,1,20,3 / 2,2,7,3",
        "Month,variable,value / 1,S1,10 / 2,S1,20 / 1,S2,4 / 2,S2,7",
        "Month,Stage,Crabs / 1,1,10 / 1,2,4 / 2,1,20 / 2,2,7",
        "Month,Stage,n / Dec,1,10 / Dec,2,4 / Jan,1,20 / Jan,2,7",
        "Date,Stage,n / 2005-01-03,1,6 / 2005-01-04,1,4 / 2005-01-04,2,4 / 2005-02-09,1,20 / 2005-02-09,2,7",
        "Month,Site,Stage,n / 1,A,1,6 / 1,B,1,4 / 1,All,1,10 / 1,A,2,4 / 2,A,1,20 / 2,B,2,7",
    ],
)
def test_long_forms(read, text):
    assert read(text).counts.to_numpy().tolist() == [[10, 4], [20, 7]]


def test_animals_timed_to_the_minute_are_not_mistaken_for_long_form(read):
    rows = " / ".join(f"2005-0{1 + n // 4}-10 08:0{n},{1 + n % 2},{7 * n}" for n in range(8))
    survey = read(f"Landed,Stage,Girth / {rows}")
    assert survey.counts.to_numpy().tolist() == [[2, 2], [2, 2]]
    assert 'If column "Girth" counts them' in " ".join(survey.notes)


def test_months_that_restart_with_each_stage_are_one_year(read):
    rows = " / ".join(f"{month},{stage},{month * stage}" for stage in (1, 2) for month in range(1, 13))
    assert read(f"Month,Stage,n / {rows}").counts.loc[12].tolist() == [12, 24]


def test_months_that_restart_without_a_year_are_not_summed(read):
    rows = " / ".join(f"{month % 12 + 1},{stage},5" for month in range(24) for stage in (1, 2))
    with pytest.raises(InputError, match="line 26, column 1 seems to start a new year"):
        read(f"Month,Stage,n / {rows}")


@pytest.mark.parametrize(
    ("days", "step"), [(("01-25", "02-01", "02-08"), "week"), (("01-25", "02-02", "02-09"), "month")]
)
def test_dated_counts_are_summed_to_months_unless_strictly_weekly(read, days, step):
    rows = " / ".join(f"2005-{day},{stage},5" for day in days for stage in (1, 2))
    assert read(f"Date,Stage,n / {rows}").step == step


def test_a_missing_count_makes_its_sum_missing(read):
    counts = read("Month,Site,Stage,n / 1,A,1,6 / 1,B,1,NA / 1,A,2,4 / 2,A,1,20 / 2,B,2,7").counts
    np.testing.assert_array_equal(counts, [[np.nan, 4], [20, 7]])


def test_named_stages_take_the_order_given(read):
    counts = read(NAMED, stages=["Juvenile", "adult"]).counts
    assert list(counts.columns) == ["juvenile", "adult"]
    assert counts.to_numpy().tolist() == [[10, 4], [20, 7]]


def test_options_name_columns_with_unknown_headings(read):
    text = "Volana,Dingana,Isa / 1,1,10 / 1,2,4 / 2,1,20 / 2,2,7"
    counts = read(text, time_column="Volana", stage_column="Dingana", count_column="Isa").counts
    assert counts.to_numpy().tolist() == [[10, 4], [20, 7]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Month,Stage / 1,ripe / 2,green", {}, '"ripe", "green", which do not say their order.*--stages'),
        (NAMED, {"stages": ["egg", "juvenile", "adult"]}, 'stages that are in column "Stage", each once'),
        (NAMED, {"count_column": "Stage"}, "a column each"),
        ("Month,Stage,n / 1,1,10 / 1,2,4 / 2,1,20 / 2,2,7 / 2,2,7", {}, "line 6, column 1 repeats"),
        ("Month,Stage,n / 1,1,10 / 1,2,-4 / 2,1,20", {}, "line 3, column 3 is negative"),
        ("Month,Stage,Count / 1,1,few / 1,2,some / 2,1,20", {}, "line 2, column 3 is not a count"),
        ("Month,Stage,n / 1,1,few / 1,2,some / 2,1,20", {}, '--count-column one of "n"'),
        ("Month,Stage,n / 1,1,10 / ,2,4 / 2,1,20", {}, "line 3, column 1 leaves its row without a time"),
        ("Month,Stage,n / Jan,1,1 / Feb,1,2 / Jan,2,3 / Feb,2,4", {}, "line 4, column 1 has no year"),
        ("Month,Stage,Weight / 1,1,10 / 1,2,4 / 2,1,20 / 2,2,7", {}, '--count-column one of "Weight"'),
        ("Month,Stage,Count,Catch / 1,1,1,2 / 2,2,3,4", {}, '--count-column one of "Count", "Catch"'),
        ("Month,Age,Class / 1,1,1 / 2,2,2", {}, "--stage-column"),
        ("Month,Stage / 1,1 / 2,1", {}, "The only stage"),
        ("Month,Stage / 1,NA / 2,NA", {}, "every row is without a stage"),
        ("Stage,Count / 1,10 / 2,4", {}, "--time-column"),
        ("Month,Stage / " + " / ".join(f"1,{stage}" for stage in range(51)), {}, "51 stages"),
    ],
)
def test_wrong_or_ambiguous_records_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
