import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import smallfisheries as sf
from smallfisheries.assumptions import PUBLISHED
from smallfisheries.matrix import Fishery, Measure
from smallfisheries.thesis.explorers.closures import ClosureExplorer
from smallfisheries.thesis.margins import Margin, ends
from smallfisheries.thesis.octopus import choices, data
from smallfisheries.thesis.octopus.conclusions import Conclusions
from smallfisheries.thesis.octopus.experiments import months_to_mature
from smallfisheries.thesis.octopus.figures import real_closures
from smallfisheries.thesis.octopus.tables import closure_ranges
from smallfisheries.thesis.open_questions.seasons import benefit_by_timing, season_at_same_growth
from smallfisheries.thesis.robustness import Robustness

COUNTS = data.landings()
MODEL, OWN = sf.fit_matrix(COUNTS).model, choices.Choices.usual(data.literature(), PUBLISHED)


def test_the_ban_against_a_separate_calculation():
    fishery = Fishery.behind(MODEL, 0.1358, 0.1)
    np.testing.assert_allclose(fishery.fishing, [0.170, 0.511, 0.300, 0.1], atol=5e-4)
    assert fishery.growth_rate(OWN.ban) == pytest.approx(1.0107, abs=5e-5)
    assert choices.if_spared_spawners_add_recruits(fishery, OWN.ban) == pytest.approx(1.0120, abs=5e-5)
    assert ends(choices.with_ban(COUNTS, OWN)) == pytest.approx((-0.0117, 0.0377), abs=5e-5)
    assert ends(choices.with_ban(COUNTS.loc[2:11], OWN)) == pytest.approx((-0.0409, -0.0062), abs=5e-5)


def test_rates_that_cannot_give_the_matrix_are_left_out_and_never_pass_as_a_number():
    # Stage 4 keeps a third of its animals, which allows a mortality of 1.1 in all.
    partly = replace(OWN, natural_mortality=[0.1, 0.1], spawner_fishing=[0.5, 2])
    assert max(last for _, last in partly.fisheries(MODEL)) == pytest.approx(1)
    impossible = replace(OWN, natural_mortality=[0.5, 0.6])
    assert choices.outcomes(impossible.fisheries(MODEL), {"Ban": OWN.ban}).empty
    for margin in (choices.with_ban(COUNTS, impossible), choices.trend(COUNTS.loc[6:7], "wood", 1, 10)):
        assert np.isnan([margin, *ends(margin)]).all()


@pytest.mark.parametrize("estimator", ["wood", "line", "trend"])
@pytest.mark.parametrize("growth", [0.8, 1.2])
def test_a_plain_trend_gets_its_sign_and_an_interval_clear_of_zero(estimator, growth):
    stock = sf.MatrixModel(*(each * 0.8 / MODEL.growth_rate for each in (MODEL.survival, MODEL.fecundity)))
    path = pd.DataFrame(stock.project([1e6, 1e6, 1e4, 1e5], 23)).mul((growth / 0.8) ** np.arange(24), axis=0)
    margin = choices.trend(path.round(), estimator, seed=1, resamples=200)
    assert margin == pytest.approx(growth - 1, abs=0.03)
    assert margin.low * margin.high > 0


def test_the_three_lengths_of_a_stage():
    assert months_to_mature(MODEL) == pytest.approx(
        {"stay": 5.82, "immortal": 11.99, "fixed": 7.65}, abs=0.02
    )
    # Half survive each month and move on after exactly two, so a third of the stage is in its second month.
    timed = sf.MatrixModel([[1 / 3, 0], [1 / 6, 0]], [[0, 1], [0, 0]])
    assert months_to_mature(timed) == pytest.approx({"stay": 1.5, "immortal": 3, "fixed": 2})
    deathless = sf.MatrixModel([[0.75, 0], [0.25, 0]], [[0, 1], [0, 0]])
    assert months_to_mature(deathless) == pytest.approx({"stay": 4, "immortal": 4, "fixed": 4})


def test_the_timing_of_a_ban_is_that_of_a_stock_followed_by_hand():
    fishery = Fishery.behind(MODEL, 0.1, 0.3)
    (survival, births), season = (
        (fishery.stock.survival, fishery.stock.fecundity),
        season_at_same_growth(MODEL, 1, 11),
    )

    def yearly_growth(closed_month):
        stock = np.ones(4)
        for _ in range(30):
            stock /= stock.sum()
            for month, factor in enumerate(season, 1):
                stock = (
                    survival * np.exp(fishery.fishing * (month == closed_month)) + factor * births
                ) @ stock
        return stock.sum()

    assert yearly_growth(None) == pytest.approx(MODEL.growth_rate**12)
    expected = {month: yearly_growth(month) / yearly_growth(None) - 1 for month in range(1, 13)}
    assert benefit_by_timing([fishery], Measure(1), 1, 11, delay=0)[0].to_dict() == pytest.approx(expected)


def test_a_larval_delay_discounts_the_recruits_of_a_growing_stock():
    fishery = Fishery.behind(MODEL, 0.1, 0.3)
    gain = (1 + benefit_by_timing([fishery], Measure(12), 0, 11, delay=2).loc[1, 0]) ** (1 / 12)
    unfished = fishery.stock.survival * np.exp(fishery.fishing) + fishery.stock.fecundity / gain**2
    assert max(np.linalg.eigvals(unfished).real) == pytest.approx(gain * MODEL.growth_rate)


@pytest.mark.parametrize(("lowest", "in_doubt"), [(0.93, True), (0.95, False)])
def test_a_ban_is_in_doubt_while_a_likely_trend_would_defeat_it(lowest, in_doubt):
    """The fitted stock grows by 8% a month, and the ban adds at least 6% to that."""
    own = {"grows": Margin.of_growth(1.1, (lowest, 1.2)), "ban_enough": Margin(0.15, 0.14, 0.16)}
    study = Robustness({}, own, {("Wood's fit", choices.AS_IN_THE_THESIS): {"grows": 0.08}})
    assert Conclusions(COUNTS, OWN, study).ban_is_in_doubt == in_doubt


def test_the_edit_that_the_readme_and_appendix_f_walk_through_overturns_what_they_say():
    longer = replace(PUBLISHED, closures={"ban_weeks": 12})
    assert not Conclusions.of(COUNTS, data.literature().under(longer), longer).ban_fails_on_preferred_months


def test_the_setting_for_mature_females_reaches_the_ban():
    heavy = replace(PUBLISHED, closures={"spawner_fishing": [0.3, 0.8]})
    own = choices.Choices.usual(data.literature().under(heavy), heavy)
    assert choices.with_ban(COUNTS, own).low == pytest.approx(0.0152, abs=5e-5)
    assert own.middle[1] == pytest.approx(math.sqrt(0.24))


@pytest.mark.parametrize(("effort_grows", "none_shown"), [(1, True), (1.15, False)])
def test_a_decline_that_only_the_chapter_on_counts_shows_is_a_decline_shown(effort_grows, none_shown):
    counts = COUNTS.mul(effort_grows ** (7.0 - COUNTS.index), axis=0)
    unsure = Robustness(choices.CONCLUSIONS, {"grows": Margin(0, -0.1, 0.1)}, {})
    assert Conclusions(counts, OWN, unsure).no_decline_shown == none_shown


def test_a_closure_with_no_fishery_behind_it_gets_no_verdict():
    none = choices.outcomes({}, {"Ban": OWN.ban})
    assert closure_ranges({"Ban": OWN.ban}, none, none).text.rstrip("| \n").endswith("| undefined")


@pytest.mark.parametrize(
    ("fishing", "wanted"), [([0.2, 0.8], "0.2 0.4 0.8"), ([0.05, 0.6], "0.05 0.173 0.6")]
)
def test_any_range_of_fishing_has_plain_numbers_on_its_axis(fishing, wanted):
    growth = choices.outcomes(replace(OWN, spawner_fishing=fishing).fisheries(MODEL, 2, 3), {"Ban": OWN.ban})
    figure = real_closures(growth, growth, MODEL.growth_rate)
    figure.png()
    labels = [each.get_text() for each in figure.axes[0].get_xticklabels(which="both")]
    assert " ".join(filter(None, labels)) == wanted


def test_the_explorer_follows_an_edit_to_what_a_closure_is(monkeypatch):
    monkeypatch.setattr(sf.Closure.lasting.__func__, "__defaults__", (12, None, False))
    fit = sf.fit_matrix(COUNTS)
    explorer = ClosureExplorer(fit, sf.bootstrap(fit, n=2), months=3, gain=0.08, share=1)
    assert explorer.growth_rate == pytest.approx(sf.closure_growth_rate(MODEL, 3, 0.08, fecundity=False))
