"""Only classes of one thing are added up, rates are averaged, and sites keep their own levels."""

import io

import numpy as np
import pandas as pd
import pytest

from smallfisheries.errors import InputError
from smallfisheries.reading import read_counts


def table(headings, *columns):
    rows = (",".join(map(str, row)) for row in zip(range(2001, 2099), *columns, strict=False))
    return f"Year,{headings} / " + " / ".join(rows)


def values(survey):
    return survey.catch_per_effort.iloc[:, 0].tolist()


def commands(refusal):
    return [f"\n{line}" for line in str(refusal.value).splitlines()[1:]]


@pytest.mark.parametrize(
    ("headings", "read_as", "is_index"),
    [
        ("Landings,LPUE,Quota", "LPUE", True),
        ("Recruits,Spawning biomass,Catch", "Spawning biomass", True),
        ("Catch (kg),kg/trip,Trips", "kg/trip", True),
        ("Index spread,Index,Mean length", "Index", True),
        ("Catch,Stock,Mortality", "Stock", True),
        ("Habitat,Count,Catch", "Count", False),
        ("Price,Catch,Value", "Catch", False),
        ("Harvest,Spawners,Dead adults", "Spawners", False),
    ],
)
def test_the_best_evidence_is_read_alone(read, headings, read_as, is_index):
    survey = read(table(headings, [50, 70, 90], [8, 5, 2], [31, 17, 40]))
    assert survey.counts.to_dict("list") == {read_as: [8, 5, 2]}
    assert survey.is_index == is_index
    assert f'"{read_as}"' in survey.basis


def test_unlike_things_are_not_added_up_even_when_asked(ask):
    text = table("Catch,CPUE", [50, 70, 90], [8, 5, 2])
    assert values(ask(text, "different things", stages=["Catch", "CPUE"])) == [8, 5, 2]
    assert values(ask(",2001,2002,2003 / Catch,50,70,90 / CPUE,8,5,2", "different things")) == [8, 5, 2]


@pytest.mark.parametrize("effort", ["Hours", "Effort (1000 h)", "Effort/day", "Time (hours)"])
def test_effort_is_not_added_to_the_catch_even_when_asked(ask, effort):
    text = table(f"Catch,{effort}", [50, 70, 90], [8, 5, 2])
    survey = ask(text, "different things", stages=["Catch", effort], time_column="Year")
    assert survey.counts.to_dict("list") == {"Catch": [50, 70, 90]}


def test_effort_divides_the_catch_and_not_the_index(read):
    text = table("Catch,CPUE,Days", [50, 70, 90], [8, 5, 2], [10, 10, 30])
    assert not read(text).warnings
    assert values(read(text, effort="Days")) == [5, 7, 3]


def test_unknown_headings_are_stages_and_the_first_lines_say_so(read):
    assert "added up as stages" in read(table("green,ripe", [9, 8], [3, 2])).basis
    assert read(table("juvenile,adult", [9, 8], [3, 2])).basis is None


def test_a_column_of_years_is_no_stage(read):
    survey = read(table("Brood,Yearlings", range(1999, 2006), [9, 4, 8, 3, 7, 2, 6]))
    assert list(survey.counts) == ["Yearlings"]


def test_the_dead_are_not_proposed_and_a_stage_between_two_is(ask):
    text = table("Eggs,Zoeae,Adults,Dead adults,Tank", [9, 8], [5, 4], [3, 2], [0, 1], [7, 7])
    assert list(ask(text, '"Tank" is a stage').counts) == ["Eggs", "Zoeae", "Adults"]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Haul,CPUE / 2001,a,6 / 2001,b,NA / 2002,a,1 / 2002,b,3 / 2002,c,8",
        "Year,Haul,Age,CPUE / 2001,a,1,6 / 2001,a,2,1 / 2002,a,1,8 / 2002,a,2,1 / 2002,b,2,1",
    ],
)
def test_rates_are_averaged_over_the_hauls_that_were_made(read, text):
    survey = read(text, **({"count_column": "CPUE"} if "Age" in text else {}))
    assert (values(survey), survey.effort) == ([6, 4], None)


def test_a_haul_without_the_species_is_a_zero_but_another_stock_s_year_is_not(read):
    hauls = "Year,Haul,Species,CPUE / 2001,a,cod,6 / 2002,a,cod,8 / 2002,b,ling,1"
    assert values(read(hauls, where=["Species=cod"])) == [6, 4]
    stocks = "Year,Stock,CPUE / 2001,cod,6 / 2002,cod,8 / 2002,ling,1 / 2003,ling,1"
    assert values(read(stocks, where=["Stock=cod"])) == [6, 8]


def test_counts_over_a_changing_number_of_hauls_get_a_warning(read, follow):
    text = "Year,Tow,Count / 2001,a,6 / 2002,a,1 / 2002,b,3 / 2002,c,8"
    (warning,) = read(text).warnings
    assert "from 1 in 2001 to 3 in 2002" in warning
    assert values(follow(warning)) == [6, 4]


def test_samples_that_nothing_names_can_be_averaged(ask):
    assert values(ask("Year,Count / 2001,5 / 2001,7 / 2002,1 / 2002,3 / 2002,8", "--average")) == [6, 4]


# Three sites in the ratio 1 : 2 : 5, of a stock that goes 80, 64, 48, 32, 16.
VISITS = {"Ash": [10, 8, "NA", 4, "NA"], "Elm": [20, "NA", 12, 8, 4], "Oak": ["NA", 40, 30, "NA", 10]}
LONG = " / ".join(f"{2001 + t},{site},{n}" for site, row in VISITS.items() for t, n in enumerate(row))
TURNED = " / ".join(",".join(map(str, [site, *row])) for site, row in VISITS.items())


@pytest.mark.parametrize(
    "text",
    [
        table("Ash,Elm,Oak", *VISITS.values()),
        f"Year,Site,Count / {LONG}",
        f"Colony,2001,2002,2003,2004,2005 / {TURNED}",
    ],
    ids=["columns", "long", "turned"],
)
def test_a_missed_visit_costs_one_count_and_not_the_year(read, text):
    survey = read(text)
    assert values(survey) == pytest.approx([80, 64, 48, 32, 16])
    assert (list(survey.sites), survey.warnings) == (list(VISITS), ())


@pytest.mark.parametrize("text", [f"Year,Lake,Pairs / {LONG}", f",2001,2002,2003,2004,2005 / {TURNED}"])
def test_labels_that_miss_visits_are_proposed_as_sites(ask, text):
    assert values(ask(text, "--site-column")) == pytest.approx([80, 64, 48, 32, 16])


def test_headings_that_name_sites_hold_their_counts(read):
    survey = read(table("North reef,Site 2", [9, 8, 4], [3, 2, 1]))
    assert (values(survey), list(survey.sites)) == ([12, 10, 5], ["North reef", "Site 2"])


@pytest.mark.parametrize(
    "text",
    [
        table("old,new", [0.8, 0.4, 0.2, "", ""], ["", "", 500, 250, 125]),
        "Year,Fleet,CPUE / 2001,a,0.8 / 2002,a,0.4 / 2003,a,0.2 / 2003,b,500 / 2004,b,250 / 2005,b,125",
    ],
)
def test_indices_in_different_units_are_chained(read, text):
    index = np.array(values(read(text)))
    assert index / index[-1] == pytest.approx([16, 8, 4, 2, 1])


def test_indices_that_never_meet_are_offered_one_at_a_time(read, follow):
    with pytest.raises(InputError, match="cannot be compared") as refusal:
        read(table("CPUE old,CPUE new", [8, 4, 2, "", ""], ["", "", "", 50, 25]))
    assert [follow(command).counts.max().item() for command in commands(refusal)] == [8, 50]


@pytest.mark.parametrize("code", [9999, -9, -999])
def test_a_code_for_missing_is_a_question(read, ask, code):
    text = table("Count", [90, code, 70, 60])
    np.testing.assert_array_equal(values(ask(text, "code for a missing value")), [90, np.nan, 70, 60])


def test_nines_are_a_count_among_their_like_or_when_the_analyst_says_so(read):
    assert values(read(table("Count", [900, 999, 700]))) == [900, 999, 700]
    assert values(read(table("Count", [90, 999, 70]), missing=["NA"])) == [90, 999, 70]


def test_the_decimal_mark_that_is_proposed_keeps_the_numbers_together(ask):
    assert values(ask("Year;Count / 2001;1.400 / 2002;1.100 / 2003;900", "--decimal")) == [1400, 1100, 900]


def test_a_final_zero_is_first_offered_as_a_collapse(read, follow):
    with pytest.raises(InputError, match="may be a collapse") as refusal:
        read(table("Count", [90, 0, 80, 70, 0]))
    kept, closed = (values(follow(command)) for command in commands(refusal))
    np.testing.assert_array_equal([kept, closed], [[90, np.nan, 80, 70, 0], [90, np.nan, 80, 70, np.nan]])


def test_a_warning_has_no_command_that_would_fail(read):
    (warning,) = read(table("Juvenile,Adult,Days", [9, 8], [3, 2], [0, 5])).warnings
    assert "effort of zero" in warning
    assert "smallfisheries assess" not in warning


def test_a_matrix_from_r_has_its_stages_in_the_row_names(read):
    counts = read(",V1,V2,V3 / larva,9,8,7 / adult,3,2,1").counts
    assert counts.to_dict("list") == {"larva": [9, 8, 7], "adult": [3, 2, 1]}


def test_lengths_listed_under_their_years(ask):
    survey = ask("2001,2002,2003 / 10,10,30 / 30,10, / 30,,", "size of one animal")
    assert survey.counts.sum(axis=1).tolist() == [3, 2, 1]


def test_readings_of_individuals_are_not_counts(ask):
    rows = " / ".join(f"{n},{2001 + n // 4},{1 + n % 4},{200 + n},{203 + n}" for n in range(8))
    survey = ask(f"Specimen,Year,Weight,Reader 1,Reader 2 / {rows}", "--breaks")
    assert survey.counts.sum(axis=1).tolist() == [4, 4]


def test_a_census_of_tagged_animals_counts_the_living(ask):
    fates = ["small", "dead", "large", "small", "dead", "dead", "large", "small"]
    rows = " / ".join(f"{2001 + n // 4},{10 * (n % 4)},{fate},{7 * n % 5}" for n, fate in enumerate(fates))
    counts = ask(f"Year,Crab,Fate,Legs / {rows}", '"Fate" says which stage').counts
    assert counts.to_dict("list") == {"small": [2, 1], "large": [1, 1]}


def test_animals_that_were_aged_may_be_a_subsample(read):
    assert "were aged" in read("Year,Age / 2001,1 / 2001,2 / 2001,2 / 2002,1").warnings[0]


@pytest.mark.parametrize("counts", [pd.DataFrame({"Count": [1, 2]}), io.StringIO("Year,Count\n2001,1")])
def test_counts_that_are_not_in_a_file_are_refused(counts):
    with pytest.raises(InputError, match=f"path of a file, not a {type(counts).__name__}"):
        read_counts(counts)
