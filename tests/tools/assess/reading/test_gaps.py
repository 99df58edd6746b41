"""Closed months, months only partly recorded, and dates far from the rest."""

import numpy as np
import pandas as pd
import pytest


def monthly(totals):
    months = pd.period_range("2005-10", periods=len(totals), freq="M")
    return "Month,S1,S2 / " + " / ".join(f"{m},{n},{n // 2}" for m, n in zip(months, totals, strict=True))


def log(first, last, *more):
    days = [*pd.date_range(first, last, freq="3D").strftime("%Y-%m-%d"), *more]
    return "Date,Stage,n,Trap / " + " / ".join(
        f"{day},{stage},{5 + i % 4},1" for i, day in enumerate(days) for stage in (1, 2)
    )


def gaps(survey):
    return list(survey.counts.index[survey.counts.isna().all(axis=1)])


def test_no_catch_in_a_busy_fishery_is_a_question(read, ask):
    text = monthly([50, 60, 0, 0, 55, 0, 40])
    assert gaps(ask(text, r"Nothing was caught in 2005-12\.\.2006-01, 2006-03")) == [
        "2005-12",
        "2006-01",
        "2006-03",
    ]
    assert list(read(text, keep=["2005-12..2006-03"]).counts["S1"]) == [50, 60, 0, 0, 55, 0, 40]


def test_no_catch_in_a_dwindling_fishery_is_zero(read):
    assert list(read(monthly([90, 30, 4, 0, 2, 0])).counts["S1"]) == [90, 30, 4, 0, 2, 0]


@pytest.mark.parametrize("closed", [["Dec..Jan"], ["diciembre", "January"], ["2005-12..2006-01", "2006-12"]])
def test_closed_months_are_gaps_whatever_was_caught(read, closed):
    survey = read(monthly(range(30, 45)), closed=closed)
    assert gaps(survey) == ["2005-12", "2006-01", "2006-12"]
    assert "Their catch was left out" in survey.notes[-1]


def test_a_closure_outside_the_series_is_refused(ask):
    assert gaps(ask(monthly([50, 0, 55, 60]), "steps run from 2005-10 to 2006-01", closed=["2015-11"])) == [
        "2005-11"
    ]


@pytest.mark.parametrize(
    ("first", "last", "partial"),
    [
        ("2005-01-02", "2005-06-30", []),
        ("2005-01-02", "2005-07-08", ["2005-07"]),
        ("2005-01-19", "2005-06-30", ["2005-01"]),
    ],
)
def test_a_partial_first_or_last_month_is_a_gap(read, follow, first, last, partial):
    survey = read(log(first, last))
    assert gaps(survey) == partial
    assert len(survey.warnings) == len(partial)
    assert all(not gaps(follow(warning)) for warning in survey.warnings)


def test_a_pause_that_other_months_have_too_is_only_a_warning(read, follow):
    days = pd.date_range("2005-01-02", "2005-12-10", freq="3D")
    days = days[~days.month.isin([3, 6])].strftime("%Y-%m-%d")
    survey = read(log(days[0], days[0], *days[1:]))
    assert gaps(survey) == ["2005-03", "2005-06"]
    assert gaps(follow(*survey.warnings)) == ["2005-03", "2005-06", "2005-12"]


def test_effort_allows_for_a_partial_month(read):
    assert not gaps(read(log("2005-01-02", "2005-07-08"), effort="Trap"))


@pytest.mark.parametrize("typo", ["2050-03-04", "1995-03-04", "2006-03-04"])
def test_a_date_far_from_the_rest_is_left_out(read, follow, typo):
    clean = read(log("2005-01-02", "2005-06-30"))
    survey = read(log("2005-01-02", "2005-06-30", typo))
    assert survey.counts.equals(clean.counts)
    assert f'"{typo}" at line 122' in survey.warnings[0]
    assert typo[:7] in follow(survey.warnings[0]).counts.dropna().index


def test_a_whole_survey_long_before_the_rest_is_kept_with_a_warning(read):
    survey = read("Year,S1,S2 / " + " / ".join(f"{year},{year % 7},5" for year in [1980, *range(2000, 2008)]))
    np.testing.assert_array_equal(survey.counts.loc[1980], [1980 % 7, 5])
    assert "It was kept" in survey.warnings[0]


def test_the_word_closed_in_place_of_a_count_is_a_gap(read):
    assert gaps(read("Month,S1,S2 / 1,50,30 / 2,Closed,veda / 3,40,30")) == [2]
