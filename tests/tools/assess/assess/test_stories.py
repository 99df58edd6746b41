"""Columns that tell different stories get no single status, and every command that is shown works."""

import shlex
import sys

import numpy as np
import pytest
from pytest import approx

YEARS = np.arange(20)


def noisy(*series):
    return np.random.default_rng(4).poisson(np.column_stack(series)).astype(float)


FALL, RISE, LEVEL = 600 * 0.92**YEARS, 900 * 1.05**YEARS, np.full(20, 300)


def words(command):
    return [word.strip('"') for word in shlex.split(command, posix=sys.platform != "win32")[2:]]


def test_unknown_columns_that_disagree_are_each_shown_until_one_is_chosen(run, as_json, survey):
    path = survey(noisy(RISE, FALL), ["tangkap", "IBTS"], "Year")
    result = as_json(path)
    assert (result["status"], result["verdict"], result["trend"]["change"]) == ("unclear", "unclear", None)
    assert (result["rebuilding"], result["closure_advice"], result["reading"]["fixed_sample"]) == (
        None,
        [],
        False,
    )
    assert (result["matrix"], result["total_trend"]) == (None, None)
    stories = {story["name"]: story for story in result["stories"]}
    assert (stories['"IBTS"']["status"], stories["All, as stages"]["status"]) == ("fallen", "risen")
    for name in ('"IBTS"', "All, as stages"):
        chosen = as_json(*words(stories[name]["command"]))
        assert (chosen["status"], chosen["stories"]) == (stories[name]["status"], [])
    assert run(path)[1].startswith("No single status")


@pytest.mark.parametrize(
    ("headings", "other", "status"),
    [
        (["Tide", "Count"], LEVEL, "fallen"),
        (["Tide", "Count"], RISE, "unclear"),
        (["IBTS", "Catch"], LEVEL, "unclear"),
        (["Catch", "CPUE"], RISE, "fallen"),
        (["Price", "Count"], RISE, "fallen"),
        (["Days", "Catch"], FALL / 5, "unclear"),
        (["Juvenile", "Adult"], RISE, "risen"),
        (["green", "ripe"], 3 * FALL, "fallen"),
    ],
)
def test_which_other_columns_stop_the_headline(as_json, survey, headings, other, status):
    result = as_json(survey(noisy(other, FALL), headings, "Year"))
    assert (result["status"], bool(result["stories"])) == (status, status == "unclear")


def test_more_hauls_do_not_pass_for_more_fish(as_json, tmp_path):
    rows = (f"{2000 + t},{haul},30,{FALL[t]:.0f}" for t in YEARS for haul in range(1 + t))
    (path := tmp_path / "hauls.csv").write_text("\n".join(["Year,Haul,Minutes,Total", *rows]))
    first, second = as_json(path)["stories"]
    assert (first["growth_rate"], second["status"]) == (approx(0.92, abs=0.005), "risen")
    assert "--effort Minutes" in first["command"]


def test_a_command_is_suggested_only_if_the_assessment_runs(run, proposed, tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("Year,Species,Age 1,Age 2\n2001,a,9,4\n2001,b,1,1\n2002,a,8,3\n")
    status, _, err = run(path)
    assert (status, "needs 3 steps" in err, "smallfisheries assess" in err) == (2, True, False)
    path.write_text(path.read_text() + "2003,a,7,3\n")
    assert run(*proposed(run(path)[2]))[0] == 0


def test_a_suggested_sum_must_pass_the_guard_too(run, tmp_path):
    counts = noisy(RISE, FALL)
    rows = (f"{2000 + t},{name},{counts[t, at]}" for t in YEARS for at, name in enumerate(["aa", "bb"]))
    (path := tmp_path / "long.csv").write_text("\n".join(["Year,variable,n", *rows]))
    message, *commands = run(path)[2].splitlines()
    assert '("bb") tells another story' in message
    assert [run(*words(command))[1].split()[1].strip(",") for command in commands[:2]] == ["fallen", "risen"]


@pytest.mark.parametrize(("third", "disagree"), [(FALL / 2, False), (RISE / 20, True)])
def test_sites_share_a_trend_and_one_that_strays_is_named(as_json, survey, third, disagree):
    counts = noisy(FALL, 2 * FALL, third)
    counts[:8, 1] = np.nan
    result = as_json(survey(counts, "ABC", "Year"), "--sites", "A,B,C")
    assert (result["status"], result["reading"]["gaps"]) == ("fallen", [])
    assert any("sites disagree" in text and '"C" is up' in text for text in result["warnings"]) == disagree
    assert len(result["warnings"]) == disagree


def test_two_indices_that_have_lately_parted_get_a_warning(as_json, survey):
    apart = np.exp(np.interp(YEARS, [0, 9, 19], [0, -0.25, 0]))
    path = survey(noisy(20 * LEVEL * apart, 20 * LEVEL / apart), ["CPUE trawl", "CPUE line"], "Year")
    (warning,) = as_json(path)["warnings"]
    assert "indices disagree" in warning
    assert '"CPUE trawl" is up 2' in warning


def test_a_total_that_rests_on_a_few_small_sites_is_remarked_on(as_json, survey):
    counts = noisy(10 * LEVEL, FALL / 50, FALL / 60)
    counts[12:, 0] = np.nan
    warnings = as_json(survey(counts, "ABC", "Year"), "--sites", "A,B,C")["warnings"]
    assert "rests on filling in the sites that were not visited" in warnings[0]
    assert "Without that, it is down 0.2%" in warnings[0]


def test_the_report_of_a_disagreement_keeps_headings_as_text(run, survey, tmp_path):
    names, target = ["<i>up</i> $x$", "`{python} q` *down*"], tmp_path / "report.html"
    assert run(survey(noisy(RISE, FALL), names, "Year"), "--report", target)[0] == 0
    page = " ".join(target.read_text(encoding="utf-8").split())
    assert "No single status" in page
    assert "<i>up" not in page
    assert "<em>down" not in page
    assert page.count("<code>smallfisheries assess") == 3
