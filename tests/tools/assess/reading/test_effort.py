import numpy as np
import pandas as pd
import pytest

from smallfisheries.errors import InputError
from smallfisheries.reading import read_counts, read_survey

WIDE = "Month,S1,S2,Effort / 1,10,4,2 / 2,20,8,4"
LOG = (
    "Date,Trip,Gear,Hours,Species,Stage,Count"
    " / 2005-01-03,1,spear,4,Octopus,1,6 / 2005-01-03,1,spear,4,Octopus,2,2 / 2005-01-03,1,spear,4,Squid,1,50"
    " / 2005-01-03,2,spear,4,Squid,1,70 / 2005-01-20,3,net,9,Octopus,1,1"
    " / 2005-02-07,4,spear,5,Octopus,1,10 / 2005-02-15,5,spear,3,,,"
    " / 2005-03-15,6,spear,7,Squid,2,30"
)


def test_counts_stay_raw_and_read_counts_gives_catch_per_effort(read):
    survey = read(WIDE, effort="effort")
    assert survey.counts.to_numpy().tolist() == [[10, 4], [20, 8]]
    assert survey.effort.to_dict() == {1: 2, 2: 4}
    assert read_counts(survey.options.path, effort="Effort").to_numpy().tolist() == [[5, 2], [5, 2]]
    assert not survey.warnings


@pytest.mark.parametrize("heading", ["Effort", "Fisher days", "No. of trips", "Esfuerzo", "Upaya"])
def test_effort_is_never_passed_over_quietly(read, follow, heading):
    survey = read(WIDE.replace("Effort", heading))
    assert survey.effort is None
    assert list(follow(*survey.warnings).effort) == [2, 4]
    with pytest.warns(UserWarning, match="seems to record effort"):
        read_counts(survey.options.path)


def test_a_rate_is_not_effort(read):
    assert not read(WIDE.replace("Effort", "Catch per unit effort")).warnings


def test_a_trip_counts_once_and_even_if_it_caught_none_of_the_species(read):
    survey = read(LOG, effort="Hours", where={"Species": "Octopus"})
    assert list(survey.effort) == [4 + 4 + 9, 5 + 3, 7]
    assert survey.counts.to_numpy().tolist() == [[7, 2], [10, 0], [0, 0]]


def test_choosing_a_gear_leaves_out_the_effort_of_the_others(read, follow):
    (warning,) = read(LOG, effort="Hours", where=["Species=Octopus"]).warnings
    assert "different gears" in warning
    survey = follow(warning)
    assert list(survey.effort) == [8, 8, 7]
    assert list(survey.counts["1"]) == [6, 10, 0]


def test_a_column_that_varies_within_trips_picks_animals_whatever_its_heading(read):
    assert list(
        read(LOG.replace("Species", "Karazana"), effort="Hours", where=["Karazana=Octopus"]).effort
    ) == [17, 8, 7]


def test_one_refusal_settles_the_species_and_the_effort(ask):
    survey = ask(LOG, "2 species.*looks like effort")
    assert list(survey.catch_per_effort["1"]) == [7 / 17, 10 / 8, 0]


@pytest.mark.parametrize(
    ("text", "effort"),
    [
        ("Month,Stage,Count,Hours / 1,1,5,3 / 1,2,5,3 / 2,1,5,4 / 2,2,5,", [3, 4]),
        ("Month,Site,Stage,Count,Hours / 1,A,1,5,3 / 1,A,2,5,3 / 1,B,1,5,3 / 2,A,1,5,4", [6, 4]),
        ("Month,Site,S1,S2,Hours / 1,A,1,5,3 / 1,B,2,5,3 / 2,A,1,5,4", [6, 4]),
        ("Month,Sex,S1,S2,Hours / 1,M,1,5,3 / 1,F,2,5,3 / 2,M,1,5,4 / 2,F,1,5,4", [3, 4]),
        ("Stage,2005,2006,2007 / 1,9,8,7 / 2,3,2,1 / Hours,3,4,5", [3, 4, 5]),
        ("Date,Trip,Stage,Hours / 2005-01-03,1,1,3 / 2005-01-09,1,2,3 / 2005-02-04,1,1,4", [6, 4]),
    ],
    ids=["long", "long sites", "wide sites", "wide sexes", "a row", "numbers restart daily"],
)
def test_effort_in_each_layout(read, text, effort):
    survey = read(text, effort="Hours")
    assert list(survey.effort) == effort
    assert survey.counts.shape[1] == 2


def test_a_trip_over_the_end_of_a_month_is_shared(read):
    rows = " / ".join(f"2005-0{1 + trip % 2}-1{trip % 9},{trip},{1 + trip % 2},1" for trip in range(20))
    survey = read(f"Date,Trip,Stage,Days / {rows} / 2005-01-31,99,1,2 / 2005-02-01,99,2,2", effort="Days")
    assert list(survey.effort) == [11, 11]


def test_catch_without_effort_is_left_out_and_no_effort_is_a_gap(read):
    text = "Month,Site,S1,S2,Days / 1,A,6,2,2 / 1,B,90,9,NA / 2,A,0,0,0 / 3,A,0,0,5 / 4,A,5,5,NA"
    survey = read(text, effort="Days")
    np.testing.assert_array_equal(survey.catch_per_effort["S1"], [3, np.nan, 0, np.nan])
    np.testing.assert_array_equal(survey.effort, [2, np.nan, 5, np.nan])
    assert "effort is missing: lines 3, 6" in survey.warnings[0]


def test_trips_under_an_unknown_heading_are_proposed(ask):
    rows = " / ".join(
        f"2005-0{1 + trip // 2}-09,{trip},{stage},5,{trip + 1}" for trip in range(4) for stage in (1, 2)
    )
    assert list(
        ask(
            f"Date,Form,Stage,Count,Hours / {rows}",
            "--trip-column",
            effort="Hours",
        ).effort
    ) == [3, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Month,S1,S2,Hours / 1,5,5,0 / 2,5,5,1", "line 2, column 4 is an effort of zero"),
        ("Month,S1,S2,Hours / 1,5,5,-2 / 2,5,5,1", "line 2, column 4 is negative"),
        ("Month,Stage,n,Hours / 1,1,5,3 / 1,2,5,4 / 2,1,5,3", "line 3, column 4 differs from the effort"),
        ("Month,Stage,n,Hours / 1,1,5,3 / 1,1,6,3 / 2,2,5,3", "line 3, column 2 comes twice"),
        (
            "Month,Trip,Stage,Hours / 1,1,1,3 / 1,,2,3 / 2,2,1,3",
            "line 3, column 2 leaves its row without a trip",
        ),
    ],
)
def test_effort_that_cannot_be_added_up_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, effort="Hours")


def test_a_shuffled_log_agrees_with_sums_over_its_trips(tmp_path):
    generator = np.random.default_rng(1)
    trips = pd.DataFrame(
        {"Month": generator.integers(1, 9, 200) + 12, "Hours": generator.integers(1, 9, 200)}
    )
    fish = trips.loc[generator.integers(0, 200, 900)].rename_axis("Trip").reset_index()
    fish = fish.assign(
        Species=generator.choice(["a", "b"], 900), Length=generator.uniform(5, 30, 900).round(1)
    )
    fish.to_csv(tmp_path / "log.csv", index=False)
    survey = read_survey(tmp_path / "log.csv", where={"Species": "a"}, effort="Hours", breaks=[10, 20])
    chosen = fish[fish["Species"] == "a"]
    expected = pd.crosstab(chosen["Month"], pd.cut(chosen["Length"], [0, 10, 20, 99], right=False))
    np.testing.assert_array_equal(survey.counts, expected)
    np.testing.assert_array_equal(
        survey.effort, trips.loc[fish["Trip"].unique()].groupby("Month")["Hours"].sum()
    )


def test_each_row_of_a_wide_log_is_a_trip(ask):
    text = "Date,S1,S2,Hours / 2005-01-03,1,5,2 / 2005-01-03,1,5,2 / 2005-01-17,3,3,1 "
    text += "/ 2005-02-04,1,6,2 / 2005-02-09,1,6,3"
    assert list(ask(text, "If each row is a trip").effort) == [5, 5]
