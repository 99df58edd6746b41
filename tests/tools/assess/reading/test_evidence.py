"""A column is read, or a command offered, only on evidence, and what is left out is named."""

import numpy as np
import pytest

from smallfisheries.assess.choices import check_proposal, stories_of
from smallfisheries.errors import InputError
from smallfisheries.reading.options import Options
from smallfisheries.reading.proposals import Trials

FALL = [900, 810, 700, 650, 570, 500, 460, 400, 350, 320, 270, 250]
RISE = [2 * count + 7 for count in reversed(FALL)]


def table(headings, *columns):
    rows = (",".join(map(str, row)) for row in zip(range(2001, 2099), *columns, strict=False))
    return f"Year,{headings} / " + " / ".join(rows)


def two_lakes(headings, row):
    rows = (f"{2001 + t},{row(t, lake)}" for lake in (0, 1) for t in range(len(FALL)))
    return f"Year,{headings} / " + " / ".join(rows)


@pytest.fixture
def refusal(save):
    """The message of `assess`, and the options of each command in it."""

    def run(text, **options):
        path = str(save(text.replace(" / ", "\n")))
        with pytest.raises(InputError) as error:
            Trials(path, check_proposal).read(Options(path, **options))
        message, *commands = str(error.value).splitlines()
        return message, [command[command.index(" --") + 1 :] for command in commands]

    return run


def test_value_beside_a_weight_is_money(read):
    survey = read(table("log tonnes,tonnes,Value", [2.2, 1.6], [9, 5], [40, 70]))
    assert survey.counts.to_dict("list") == {"tonnes": [9, 5]}
    assert ('"Value"' in survey.basis, survey.rivals) == (True, ())
    assert list(read(table("Value,Depth", [40, 70], [9, 5])).counts) == ["Value"]


def test_value_beside_a_weight_is_money_in_long_form(ask):
    text = "Year,Stage,Tonnes,Value / 2001,1,9,40 / 2001,2,4,50 / 2002,1,5,70 / 2002,2,2,80"
    assert ask(text, "--count-column").counts["1"].tolist() == [9, 5]


def test_a_weight_that_was_passed_over_is_named_and_compared(read):
    survey = read(table("Tonnes,Acoustic", RISE, FALL))
    assert 'Not used: "Tonnes"' in survey.basis
    assert survey.rivals[1].series.tolist() == RISE


def test_limits_of_an_estimate_are_not_compared(read):
    survey = read(table("SSB,SSB_lo,Rec,Rec_hi", [9, 5], [7, 3], [20, 40], [30, 60]))
    assert [rival.name for rival in survey.rivals] == ['"SSB"', '"Rec"']


@pytest.mark.parametrize("labels", [("1.1.1", "2.1.4"), ("Survey of spawners by Ash and Elm", "Oak")])
def test_codes_and_sources_are_not_offered_as_stages(refusal, labels):
    def row(t, lake):
        return f"{'AB'[lake]},{labels[lake]},{'foot' if lake or t < 2 else 'air'},{FALL[t] + lake},{RISE[t]}"

    message, offers = refusal(two_lakes("Lake,Key,Method,Number of spawners,Wild", row))
    assert '"Wild"' in message
    assert [offer.removeprefix("--count-column 'Number of spawners' ") for offer in offers] == [
        "--site-column Lake",
        "--where Lake=A",
    ]


def test_unknown_columns_that_disagree_are_not_offered_as_a_sum(refusal):
    text = two_lakes("aa,bb", lambda t, lake: f"{FALL[t] + lake},{RISE[t] + lake}")
    assert sorted(refusal(text)[1]) == ["--count-column aa --average", "--count-column bb --average"]


def test_nor_are_the_unknown_columns_of_hauls_that_happen_to_agree(refusal):
    rows = " / ".join(f"{2001 + n // 5},{500 + n * n % 7},{90 + n * n % 11}" for n in range(40))
    message, offers = refusal(f"Year,aa,bb / {rows}")
    assert "--count-column" in message
    assert not offers


@pytest.mark.parametrize(("value", "offered"), [("{}.0", False), ("{}.5", True)])
def test_an_index_that_only_numbers_the_animals_is_not_offered_as_their_count(read, value, offered):
    rows = " / ".join(
        f"{2001 + n // 9},{'adult' if n % 3 else 'larva'},{value.format(n * n % 7)}" for n in range(36)
    )
    assert any("--count-column" in text for text in read(f"Year,Stage,Index / {rows}").warnings) == offered


def test_a_question_is_put_once(refusal):
    def row(t, lake):
        return f"{'AB'[lake]},{FALL[t]},{RISE[t] * (lake or 0.01):.0f}"

    assert refusal(two_lakes("Lake,aa,bb", row))[0].count("tells another story") == 1


def test_of_two_numbered_series_neither_is_offered(refusal):
    message, offers = refusal(table("Day1,Day2,y1,y2", [20, 22], [40, 45], [3, 2], [5, 1]))
    assert ('"Day1" to "Day2", "y1" to "y2"' in message, offers) == (True, [])


def test_recruits_are_not_offered_with_their_spawners(refusal):
    offers = refusal(table("spawners,recruits,Tide", FALL, FALL, RISE))[1]
    assert offers == ["--count-column spawners", "--count-column recruits"]


def test_a_few_known_stages_show_the_column_of_stages(refusal):
    fates = ["small", "large", "resting", "moulting", "berried"]
    rows = " / ".join(f"{2001 + n // 10},{7 * (n % 10)},{fates[n % 5]},{n % 3}" for n in range(40))
    assert refusal(f"Year,Crab,Fate,Legs / {rows}")[1][0].startswith("--stage-column Fate")


def test_a_sum_of_unknown_columns_mentions_effort(read):
    stories = stories_of(read(table("Y,f", FALL, RISE)), 1)
    assert sum("--effort" in story.remarks for story in stories) == 1


HAULS = "Year,X,Y,Catch,Area swept / 2001,51,73,6,2 / 2001,58,71,2,2 / 2002,55,77,1,1 / 2002,52,79,2,2"


def test_coordinates_are_not_counts(read):
    assert read(HAULS, average=True).catch_per_effort.to_dict("list") == {"Catch": [4, 1.5]}


@pytest.mark.parametrize("effort", ["Area swept", "Area"])
def test_hauls_that_nothing_names_can_have_effort(read, effort):
    survey = read(HAULS.replace("Area swept", effort), count_column="Catch", effort=effort)
    assert (survey.catch_per_effort["Catch"].tolist(), survey.warnings) == ([2, 1], ())


def test_upper_and_lower_may_name_sites(read):
    survey = read(table("Upper reef,Lower reef,North reef", [9, 5], [7, 3], [2, 1]))
    assert survey.counts.iloc[:, 0].tolist() == pytest.approx([18, 9])


def test_numbers_left_out_for_one_word_are_named(read):
    assert 'Not used: "Upper", "Lower"' in read(table("Upper,Middle,Lower", [9, 5], [7, 3], [2, 1])).basis


def test_n_in_a_run_of_letters_is_a_label(read):
    assert list(read(table("L,M,N", [9, 5], [7, 3], [2, 1])).counts) == ["L", "M", "N"]
    assert list(read(table("r,n,C", [9, 5], [7, 3], [2, 1])).counts) == ["n"]


def test_years_across_may_have_a_prefix(read):
    survey = read("site,shore,yr2001,yr2002,yr2003 / 1,high,8,4,2 / 2,low,4,2,1 / 3,low,4,2,1")
    assert survey.counts.iloc[:, 0].to_dict() == pytest.approx({2001: 16, 2002: 8, 2003: 4})


def test_years_across_may_stand_among_details_of_the_visits(ask):
    text = "visits,2001,2002,2003,date1,date2 / 3,8,4,2,90,99 / 3,4,2,1,91,98 / 2,3,3,3,95,97 / 3,1,3,2,92,96"
    assert ask(text, "--average").catch_per_effort["Count"].tolist() == [4, 3, 2]


def test_rows_are_not_steps_if_the_headings_hold_years(refusal):
    message, offers = refusal("n.2001.a,n.2002.a / 8,4 / 4,2 / 3,1")
    assert ("The time seems to be in headings" in message, offers) == (True, [])


def test_surveys_two_years_apart_have_gaps_between(read):
    counts = read("Year,Count / 2001,9 / 2003,7 / 2005,4").counts
    np.testing.assert_array_equal(counts["Count"], [9, np.nan, 7, np.nan, 4])


def test_sites_with_levels_are_not_called_ignored_or_summed(read):
    survey = read(two_lakes("Site,Count", lambda t, lake: f"{'AB'[lake]},{FALL[t]}"))
    assert (survey.ignored, any("summed" in note for note in survey.notes)) == ((), False)
