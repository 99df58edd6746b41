"""The verdict and the closure advice, on stocks whose growth is known."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import smallfisheries as sf
from smallfisheries.assess import Assessment, assess, wording

WOOD = "The thesis's method"


def test_a_decline_is_found_and_the_closures_follow_from_it(as_json, text, survey, stock):
    path = survey(stock(0.98), time="Month")
    result = as_json(path)
    assert (result["verdict"], result["steps_to_settle"]) == ("declining", 0)
    assert result["trend"]["growth_rate"] == approx(0.98, abs=0.003)
    assert result["trend"]["change"] == approx(0.98**59, rel=0.15)
    for row in result["closure_advice"]:
        needed = 0.98 ** (-12 / row["months_closed"]) - 1
        assert row["gain"] == approx(needed, rel=0.15)
        assert row["interval"][0] < needed < row["interval"][1]
    chances = [row["chance_of_success"] for row in result["closure_advice"]]
    assert chances[0] < 0.05 < 0.95 < chances[4]
    out = text(path)
    assert "Long-run trend: declining A fall of 2" in out
    assert re.search(rf"and {result['closure_advice'][2]['gain']:.1%} \(.*?\) just to hold", out)
    assert "out of reach" not in out


def test_a_decline_too_slight_to_rebuild_from_is_only_stopped(text, survey):
    out = text(survey((1e6 * 0.997 ** np.arange(20)).round(), ["Total"], "Year"))
    assert out.startswith("Status: little change")
    assert f"closing 3 months a year would need a gain of {0.997 ** (-1 / 3) - 1:.1%}" in out
    assert "rebuild" not in out


def test_the_chance_of_success_is_the_trend_s_chance_of_growth_once_the_gain_is_added(as_json, survey, stock):
    counts = stock(0.98, steps=24)
    helped = counts * 1.1 ** (np.arange(24) * 3 / 12)[:, None]
    advice = as_json(survey(counts, time="Month"))["closure_advice"][2]
    assert advice["chance_of_success"] == approx(
        1 - sf.fit_trend(helped.round(), period=12).probability_of_decline, abs=0.02
    )


def test_yearly_counts_give_the_gain_for_a_closed_month(as_json, survey, stock):
    advice = as_json(survey(stock(0.8, steps=15, noise=0.03), time="Year"))["closure_advice"]
    assert (advice[0]["gain"], advice[-1]["gain"]) == approx((0.25, 0.8 ** (-1 / 12) - 1), rel=0.1)


@pytest.mark.parametrize(("growth", "verdict"), [(1, "steady"), (1.03, "growing")])
def test_a_stock_that_holds_needs_no_closure(as_json, text, survey, stock, growth, verdict):
    path = survey(stock(growth, noise=0.08), time="Year")
    result, out = as_json(path), text(path)
    assert (result["verdict"], result["closure_advice"]) == (verdict, [])
    assert "Closures None needed" in out
    assert " gain" not in out


@pytest.mark.parametrize(("growth", "noise", "soon"), [(0.97, 0.15, True), (1, 0.5, False)])
def test_an_unclear_verdict_says_how_long_to_go_on_if_that_is_soon(
    as_json, text, survey, stock, growth, noise, soon
):
    path = survey(stock(growth, steps=18, noise=noise), time="Month")
    result, out = as_json(path), text(path).split(WOOD)[0]
    assert (result["verdict"], result["steps_to_settle"] <= 60) == ("unclear", soon)
    assert ("About another" in out) == soon
    assert "season from trend" in out
    assert "To stop the decline" not in out
    assert result["closure_advice"][0]["interval"][0] == 0


def test_wood_s_fit_is_flagged_only_when_it_disagrees_with_the_trend(as_json, survey, stock, exact_decline):
    noisy = as_json(survey(stock(0.98, noise=0.25), time="Month"))
    assert noisy["growth_rate"] < noisy["trend"]["interval"][0]
    assert "matrix and the trend in total counts disagree" in noisy["warnings"][0]
    assert "catchable" not in " ".join(noisy["warnings"])
    calm = as_json(survey(exact_decline, time="Month"))
    assert "disagree" not in " ".join(calm["warnings"])


def test_unused_effort_is_warned_of_beside_the_verdict_with_a_command(run, as_json, proposed, survey, stock):
    effort = 10 * 1.04 ** np.arange(36)
    rows = np.c_[(stock(0.98, 36, 0.03) * effort[:, None] / 10).round(), effort]
    path = survey(rows, ["small", "medium", "large", "Effort"], "Month", "two  spaces " + "x " * 40 + ".csv")
    out = run(path)[1]
    assert out.startswith("Status: risen, with a warning")
    result = as_json(*proposed(out.split("Best estimate")[0]))
    assert result["verdict"] == "declining"
    rates = (result["trend"]["growth_rate"], result["growth_rate"], result["total_trend"]["growth_rate"])
    assert rates == approx([0.98] * 3, abs=0.01)


def test_a_fixed_number_measured_gives_no_verdict(as_json, text, survey):
    rows = np.random.default_rng(1).multinomial(100, [0.5, 0.3, 0.2], 40)
    rows[7, 0] -= 1
    path = survey(rows, time="Year")
    result, out = as_json(path, stage_model=True), text(path)
    assert (result["verdict"], set(result["trend"].values())) == ("unclear", {None})
    assert (result["status"], set(result["levels"].values())) == ("unclear", {None})
    assert (result["closure_advice"], result["stage_rates"]["entries"]) == ([], [])
    assert out.startswith("No verdict on abundance The totals are constant")
    assert " gain" not in out
    assert "undefined to" not in out


@pytest.mark.parametrize(("shares", "why"), [([1], "totals only"), ([4, 2, 1], "same proportions")])
def test_the_trend_is_given_when_wood_s_fit_cannot_be_made(as_json, text, survey, stock, shares, why):
    counts = stock(0.9, steps=12, noise=0.05)
    whole = as_json(survey(counts, time="Year"))
    path = survey(np.outer(counts[:, 0], shares), ["small", "medium", "large"][: len(shares)], "Year")
    result = as_json(path)
    assert result.keys() == whole.keys()
    assert (result["verdict"], result["reading"]["transitions"]) == ("declining", 11)
    assert [result[key] for key in ("matrix", "growth_rate", "life_history", "closures")] == [None] * 4
    assert why in text(path).split(WOOD)[1]


def test_two_steps_are_refused(run, survey, stock):
    status, out, err = run(survey(stock(1, steps=2)))
    assert (status, out) == (2, "")
    assert "needs 3 steps" in err


@pytest.mark.parametrize(("time", "growth"), [("Day", 0.5), ("Day", 3), ("Year", 0.3)])
def test_no_percentage_is_absurd(text, survey, stock, time, growth):
    out = text(survey(stock(growth, steps=6, noise=0.02), time=time))
    assert not re.search(r"\d,\d{3}\.\d+%|\d{4}%|,\d{3},|∞|undefined to", out)


def test_changes_in_words():
    assert [wording.change(factor) for factor in (0.001, 0.8, 1.0001, 1.035, 15)] == [
        "a fall of over 99%",
        "a fall of 20%",
        "no change",
        "a rise of 3.5%",
        "a rise of 15-fold",
    ]
    assert [wording.moves(ends) for ends in ((0.3, 0.4), (0.8, 1.5), (0.001, 0.002))] == [
        "down 60% to 70%",
        "down 20% to up 50%",
        "down over 99%",
    ]


def test_an_assessment_built_as_in_the_first_release_has_a_verdict_and_prints_briefly(survey, stock):
    new = assess(sf.read_survey(survey(stock(0.98), time="Month")), resamples=100)
    old = Assessment(new.survey, new.fit, new.traits, new.sample, new.trend, 1)
    assert old.headline.startswith("The stock is declining. Wood's growth factor")
    assert repr(old).splitlines()[1].split() == ["status", "fallen"]
    assert len(repr(old).splitlines()) < 8


def test_a_copy_with_another_survey_has_that_survey_s_verdict(survey, stock):
    falling, rising = (sf.read_survey(survey(stock(rate), time="Month")) for rate in (0.98, 1.02))
    result = assess(falling, resamples=100, stage_model=False)
    assert (result.verdict, replace(result, survey=rising).verdict) == ("declining", "growing")


def test_numpy_s_whole_numbers_will_do_as_options(survey, stock):
    read = sf.read_survey(survey(stock(0.98), time="Month"), trip_column="", site_column="")
    result = assess(read, resamples=100, seed=np.int64(2), rebuild_years=np.int64(5), stage_model=False)
    assert sf.assess.as_json(result)["rebuilding"]["years"] == 5
