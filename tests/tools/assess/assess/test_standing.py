"""The status and the advice for a fallen stock, as the command gives them."""

import numpy as np
import pytest
from pypdf import PdfReader
from pytest import approx

import smallfisheries as sf
from smallfisheries.assess import assess

COLLAPSE = (0, 9e5), (15, 9e5), (18, 1.8e4), (39, 1.8e4)
SLOW_FALL = (0, 9e5), (25, 9e5), (55, 3e5), (74, 6e5)
RISE_AND_CRASH = (0, 1e3), (25, 8e5), (35, 2e5)
BRIEF_BOOM = (0, 2e5), (20, 2e5), (27, 9e5), (30, 2e5)


@pytest.fixture
def history(survey):
    """Yearly totals from 1950, of a stock that passes through each (year, level)."""

    def write(corners, noise=0.02):
        years, levels = zip(*corners, strict=True)
        logs = np.interp(np.arange(years[-1] + 1), years, np.log(levels))
        return survey(np.exp(np.random.default_rng(1).normal(logs, noise)).round(), ["Total"], "Year")

    return write


@pytest.mark.parametrize(
    ("corners", "opening"),
    [
        (COLLAPSE, "Status: fallen The stock has fallen by 98% since 1950."),
        (RISE_AND_CRASH, "Status: fallen recently The stock has fallen by 7"),
        (BRIEF_BOOM, "Status: fallen from a peak The stock has fallen by 7"),
        ([(0, 9e5), (20, 1e5), (30, 3e5)], "Status: fallen, but risen recently"),
        ([(0, 9e5), (30, 9e5)], "Status: little change The stock is close to where it was in 1950 and 1970."),
    ],
)
def test_the_answer_leads_with_the_status_and_fits_a_screen(run, history, corners, opening):
    out = run(history(corners, noise=0.002))[1]
    assert " ".join(out.split()).startswith(opening)
    assert len(out.splitlines()) <= 24 and max(map(len, out.splitlines())) <= 100
    assert ("rebuild" in out) == ("fallen" in opening)


@pytest.mark.parametrize(("corners", "verdict"), [(SLOW_FALL, "steady"), (RISE_AND_CRASH, "growing")])
def test_a_reassuring_trend_never_stands_alone_beside_a_fall(text, history, corners, verdict):
    path = history(corners, noise=0.15)
    out, result = text(path), assess(sf.read_survey(path))
    assert result.verdict == verdict
    assert f"Long-run trend: {verdict} on average, which hides the fall" in out
    assert "None needed" not in out and "Chance of holding" not in out
    assert result.headline.startswith("The stock has fallen")


def test_a_probable_fall_is_not_passed_over(text, survey):
    out = text(survey([1000, 600, 1100, 500, 550], ["Total"], "Year"))
    assert out.startswith("Status: unclear, with signs of a fall The stock has probably fallen since 1950")
    assert "to rebuild" in out


def test_an_old_collapse_does_not_hide_a_new_one(text, as_json, history):
    path = history([(0, 9e5), (20, 5e4), (24, 5e4), (29, 4e5), (34, 1.2e5)])
    assert text(path).startswith("Status: fallen, and again from a recent peak")
    result = as_json(path)
    assert (result["recent_status"], result["rebuilding"]["pace"]) == ("risen", "recent_peak")
    assert result["levels"]["recent_peak"]["change"] == approx(0.36, abs=0.04)
    assert result["rebuilding"]["closures"][2]["gain_to_hold"] > 0.05


def test_noise_alone_shows_no_fall_from_a_peak(as_json, history):
    result = as_json(history([(0, 5000), (40, 5000)], noise=0.4))
    assert [result["levels"]["peak"], result["levels"]["recent_peak"], result["rebuilding"]] == [None] * 3


def test_a_collapsed_stock_needs_nothing_to_hold_and_much_to_rebuild(as_json, history):
    plan = as_json(history(COLLAPSE, noise=0.002), "--rebuild-years", 20)["rebuilding"]
    assert (plan["target"], plan["pace"], plan["years"]) == ("reference", "recent", 20)
    for row in plan["closures"]:
        assert row["gain_to_hold"] == approx(0, abs=0.005)
        assert row["gain_to_rebuild"] == approx(50 ** (1 / 20 / row["months_closed"]) - 1, rel=0.03)
        assert row["rebuild_interval"][0] < row["gain_to_rebuild"] < row["rebuild_interval"][1]


def test_the_gain_to_rebuild_brings_a_declining_stock_back(as_json, survey):
    path = survey((1e6 * 0.98 ** np.arange(48)).round(), ["Total"], "Month")
    row = as_json(path, "--reference", "2011", "--rebuild-years", 4)["rebuilding"]["closures"][2]
    closed_months, months_since_mid_2011 = 3 * 4, 47 - 17.5
    regained = 0.98 ** (months_since_mid_2011 + 48) * (1 + row["gain_to_rebuild"]) ** closed_months
    assert (regained, 0.98**12 * (1 + row["gain_to_hold"]) ** 3) == approx((1, 1), rel=0.01)


def test_a_named_reference_sets_the_status_but_not_the_change_over_the_survey(as_json, history):
    result = as_json(history([(0, 1e5), (10, 8e5), (15, 8e5), (30, 3e5)]), "--reference", "1960..1965")
    level = result["levels"]["reference"]
    assert (result["status"], level["first"], level["last"]) == ("fallen", "1960", "1965")
    assert (level["change"], result["trend"]["change"]) == approx((3 / 8, 3), rel=0.08)
    assert level["probability_of_fall"] == approx({"0": 1, "0.3": 1, "0.5": 1, "0.8": 0}, abs=0.01)


def test_the_first_page_of_the_report_stands_alone(run, history, tmp_path):
    path, target = history([*RISE_AND_CRASH, (36, 2e4)]), tmp_path / "report.pdf"
    assert run(path, "--report", target)[0] == 0
    page = PdfReader(target).pages[0]
    words = " ".join(page.extract_text().split())
    assert len(page.images) == 1
    for expected in ("Status: fallen recently", "Is that count complete?", "Long-run trend", "to rebuild"):
        assert expected in words
