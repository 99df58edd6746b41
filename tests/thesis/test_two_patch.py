"""The two-patch chapter's own tools."""

import numpy as np
import pandas as pd
import pytest

from smallfisheries import patches
from smallfisheries.assumptions import PUBLISHED
from smallfisheries.errors import InputError
from smallfisheries.experiments.patches import Experiments
from smallfisheries.thesis.margins import Margin
from smallfisheries.thesis.robustness import Robustness
from smallfisheries.thesis.two_patch import figures
from smallfisheries.thesis.two_patch.conclusions import MainScenario, neither_leads
from smallfisheries.thesis.two_patch.domains import Domain, tally
from smallfisheries.thesis.two_patch.experiments import nudged, sobol_by_start, titled

HIERARCHY = patches.scenario("hierarchy")


def test_a_sample_fills_the_domain_that_its_words_state():
    domain = Domain(
        HIERARCHY, {"rho1": (0, 1), "rho2": (0, 1), ("X1", "X2"): (0.2, 0.4)}, patches.PARAMETERS, 0.1
    )
    assert str(domain) == (
        "ρ₁ and ρ₂ from 0 to 1, X₁ = X₂ from 0.2 to 0.4, "
        "with every other parameter within ±10% of the scenario's values"
    )
    settings = domain.sample(256, seed=3)
    assert settings.X1.equals(settings.X2)
    for name, ends in {"rho1": (0, 1), "X1": (0.2, 0.4), "h2": HIERARCHY.h2 * np.array([0.9, 1.1])}.items():
        assert np.histogram(settings[name], 8, range=ends)[0].tolist() == [32] * 8
    assert settings.equals(domain.sample(256, seed=3))
    assert not settings.equals(domain.sample(256, seed=4))


def test_a_tally_recovers_a_known_area_and_a_real_counterexample():
    settings = Domain(HIERARCHY, {"m1": (0, 1), "m2": (0, 1)}).sample(1000, seed=1)
    result = tally(settings, settings.m1 > settings.m2, given=settings.m1 > 0.5)
    assert result.share == pytest.approx(0.75, abs=0.01)
    assert 0.5 < result.counterexample.m1 <= result.counterexample.m2


@pytest.mark.parametrize(
    ("held", "tested", "words"),
    [(1000, 1000, "all"), (999, 1000, "over 99%"), (1, 1000, "under 1%"), (0, 1000, "none"), (0, 0, "none")],
)
def test_a_tally_never_rounds_away_an_exception_or_passes_untested(held, tested, words):
    row = np.arange(1000)
    result = tally(pd.DataFrame({"row": row}), row < held, given=row < tested)
    assert str(result) == words
    assert (result.always, result.never) == (words == "all", words == "none" and tested > 0)


def test_a_tally_refuses_numbers_for_truths():
    with pytest.raises(InputError, match="True or False"):
        tally(pd.DataFrame({"m1": [0.1, 0.2]}), [np.nan, 1.0])


def test_a_title_follows_the_settings():
    runs = [HIERARCHY.both(rho=0.9), HIERARCHY.replace(m1=0, m2=0.1, rho1=0.1)]
    assert list(titled(runs, "m", "rho")) == ["m = 0.2, ρ = 0.9", "m₁ = 0, m₂ = 0.1, ρ = 0.1"]


def test_the_named_runs_have_the_settings_in_their_names():
    apart, movement = Experiments(PUBLISHED).couplings_apart(), Experiments(PUBLISHED).movement_runs()
    assert list(titled([apart["m = 0.2"], apart["ρ = 0.1"], apart["Both"]], "m", "rho")) == [
        "m = 0.2, ρ = 0",
        "m = 0, ρ = 0.1",
        "m = 0.2, ρ = 0.3",
    ]
    one_way = {title: run for title, run in movement.items() if title.endswith("m₂ = 0")}
    assert len(one_way) == 3
    assert titled(one_way.values(), "m") == one_way


@pytest.fixture(scope="module")
def scan():
    return sobol_by_start(HIERARCHY, dict.fromkeys(["m1", "m2", "rho1", "rho2"], (0, 1)), [0, 0.3, 1], 128, 1)


def test_influence_has_no_index_where_opinion_starts_unanimous(scan):
    assert scan["ST"].loc[[0, 1], ["rho1", "rho2"]].abs().max(axis=None) < 1e-6
    assert scan["ST"].loc[0.3].idxmax() == "rho1"
    assert scan["runs", "conserving"][[0, 1]].tolist() == [0, 1]
    assert scan["runs", "collapse"][0] > scan["runs", "collapse"][0.3] > scan["runs", "collapse"][1] == 0


def test_the_figure_by_start_draws_each_index_under_its_own_name(scan):
    lines = figures.sobol_by_start(scan, 0.24, 100).axes[0].lines
    drawn = {line.get_label()[-2:]: list(line.get_ydata()) for line in lines}
    assert drawn["m₂"] == list(scan["ST", "m2"])
    assert drawn["ρ₁"] == list(scan["ST", "rho1"])


def test_the_map_of_views_puts_community_1_across_and_community_2_up():
    frozen = patches.plane(HIERARCHY.both(k=0), "X1", [0.1, 0.9], "X2", [0.1, 0.9])
    figure = figures.final_views({"a": frozen, "b": frozen})
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    cells = figure.axes[0].collections[0].get_array()
    assert (legend[cells[0, 1]], legend[cells[1, 0]]) == ("Only 1 conserves", "Only 2 conserves")


def test_a_tipping_point_beyond_the_thesis_s_sweep_is_not_the_main_scenario_s():
    main = MainScenario(HIERARCHY.replace(X1=0.6, X2=0.3), 100, 0.2)
    assert (1 < main.tips_at() < 2, main.tips, main.tipping_survives_outside) == (True, False, False)


@pytest.mark.parametrize(("years", "threshold"), [(100, 0.1), (50, 0.2), (30, 0.2)])
def test_a_tipping_point_stays_where_it_is_if_the_collapse_is_judged_otherwise(years, threshold):
    main = MainScenario(HIERARCHY, years, threshold)
    assert (main.tips_at(), main.difference_delays_tipping) == (pytest.approx(0.075, abs=0.006), True)


def test_a_nudged_start_is_nearly_even_whatever_it_was():
    start = nudged(patches.scenario("bauch").replace(X1=0.6, X2=0.3))
    assert (start.X1, round(start.X2, 9)) == (0.6, 0.61)


@pytest.mark.parametrize(
    ("leads", "neither"), [([1, -1, -1], True), ([1] + [-1] * 9, False), ([1, -0.1], False)]
)
def test_one_exception_among_many_or_within_its_error_does_not_make_a_tie(leads, neither):
    own, *others = ({"movement": Margin(lead, lead - 0.2, lead + 0.2)} for lead in leads)
    study = Robustness({}, own, {("Start", str(number)): row for number, row in enumerate(others)})
    assert neither_leads(study) == neither
